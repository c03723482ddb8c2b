// SPDX-License-Identifier: GPL-2.0
/* This file finds state that KMS accepts, but that almost surely is not what its client meant. */
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "mistakes.h"

struct json_object *snapshot, *snapshot_master;
static json_object *mistakes;

void report_mistake(const char *kind, json_object *object, const char *template, ...)
{
	json_object *mistake = allocated(json_object_new_object());
	va_list arguments;
	char *text;

	va_start(arguments, template);
	text = allocated(vasprintf(&text, template, arguments) < 0 ? NULL : text);
	va_end(arguments);

	set_text(mistake, "kind", kind);
	set_number(mistake, "object", get_number(object, "id"));
	set_text(mistake, "text", format("%s: %s.", name_of(object), text));
	json_object_array_add(mistakes, mistake);
}

json_object *find_object(int64_t id)
{
	json_object *record;

	for_each_element(record, snapshot)
		if (id && get_number(record, "id") == id)
			return record;
	return NULL;
}

json_object *find_line(json_object *record, const char *word, const char *key, const char *value)
{
	json_object *line;

	for_each_element(line, get(record, word))
		if (!strcmp(get_text(line, key), value))
			return line;
	return NULL;
}

const char *name_of(json_object *object)
{
	const char *name = get_text(object, "name"), *monitor = get_text(object, "monitor");
	int64_t id = get_number(object, "id");

	if (is_record(object, "colorop"))
		return format("Colorop %" PRId64 " (%s of %s %s)", id, get_text(object, "type"),
			      get(object, "crtc") ? "CRTC" : "plane",
			      get_text(object, get(object, "crtc") ? "crtc" : "plane"));
	if (*monitor && strcmp(monitor, name))
		name = format("%s, %s", name, monitor);
	if (is_record(object, "connector"))
		return format("Connector %" PRId64 " (%s)", id, name);
	return format("%s %" PRId64, is_record(object, "crtc") ? "CRTC" : "Plane", id);
}

bool set_by_master(json_object *object, const char *property)
{
	return get_number(find_line(object, "author", "property", property), "present");
}

static bool is_lit(json_object *object)
{
	return get_number(is_record(object, "crtc") ? object :
			  find_object(get_number(object, "CRTC_ID")), "ACTIVE");
}

static bool colorop_is_active(json_object *colorop)
{
	return !get_number(colorop, "BYPASS") && (!get(colorop, "DATA") || get_number(colorop, "DATA"));
}

/* Returns the ID of the plane or the CRTC that has a colorop. */
static int64_t owner_of(json_object *colorop)
{
	return get_number(colorop, "crtc") ?: get_number(colorop, "plane");
}

bool is_at_work_on(json_object *record, json_object *owner)
{
	return is_record(record, "colorop") && owner_of(record) == get_number(owner, "id") &&
	       get_number(record, "selected") && colorop_is_active(record);
}

static bool is_encoding(const char *property)
{
	return !strcmp(property, "COLOR_ENCODING") || !strcmp(property, "COLOR_RANGE");
}

/* Says why the master cannot see a colour property, or returns NULL if it can. */
static const char *why_hidden(json_object *object, const char *property)
{
	bool pipeline = !strcmp(property, "COLOR_PIPELINE"), cap = get_number(snapshot_master, "pipelines");

	if (is_record(object, "plane") && (cap ? is_encoding(property) : pipeline))
		return format("%s DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE", cap ? "with" : "without");
	if (is_record(object, "crtc") && pipeline && !get_number(snapshot_master, "crtc_pipelines"))
		return "without DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE";
	return NULL;
}

/*
 * Reports a property that is not at its default, if an earlier master set it. While it is not
 * @in_force, the present master may yet set it in time, unless that is a pipeline it cannot see.
 */
static void check_leftover(json_object *object, json_object *author, bool in_force)
{
	const char *property = get_text(author, "property"), *hidden = why_hidden(object, property);
	const char *present = "there is no master now, and the next one will inherit it";

	if (!author || get_number(author, "default") || get_number(author, "present") ||
	    (snapshot_master && !in_force && !(hidden && !strcmp(property, "COLOR_PIPELINE"))))
		return;

	if (snapshot_master)
		present = format("the present master, %s[%s], %s%s",
				 get_text(snapshot_master, "process"), get_text(snapshot_master, "pid"),
				 hidden ? "cannot see it " : "has never set it", hidden ?: "");
	report_mistake("leftover", object,
		       "its %s was left by %s[%s]; %s. Set it on becoming master, or run 'vckmsctl reset'",
		       *property ? property : "state", get_text(author, "process"),
		       get_text(author, "pid"), present);
}

/* The driver gives an object an author for each of its colour properties that has been set. */
static void check_leftovers(json_object *object)
{
	json_object *author;
	bool converts = get_number(object, "ycbcr") && !get_number(object, "unconverted");

	for_each_element(author, get(object, "author"))
		check_leftover(object, author,
			       is_lit(object) && (converts || !is_encoding(get_text(author, "property"))));
}

static void check_inert(json_object *object)
{
	json_object *inert;

	for_each_element(inert, get(object, "inert"))
		if (!get_number(inert, "default"))
			report_mistake("inert-property", object,
				       "its %s is set, but vckms does not model that property, so the picture lacks its effect; check that on the real card",
				       get_text(inert, "property"));
}

static void check_link(json_object *connector)
{
	if (get_number(connector, "gone")) {
		if (is_lit(connector))
			report_mistake("port-gone", connector,
				       "it is a port of a dock that has been unplugged, but CRTC %s still drives it; switch that off",
				       get_text(connector, "CRTC_ID"));
	} else if (!strcmp(get_text(connector, "link-status"), "Bad")) {
		report_mistake("bad-link", connector,
			       "its link-status is Bad; probe it again, then set a mode with link-status Good");
	}
}

static void check_colorop(json_object *op)
{
	json_object *owner = find_object(owner_of(op));
	json_object *author = find_line(op, "author", "property", "");
	json_object *lut = element(get(op, "data"), 0);
	int64_t largest = get_number(lut, "largest");

	if (!colorop_is_active(op))
		return;

	if (!get_number(op, "selected")) {
		if (get_number(op, "never_selected") && author &&
		    (!snapshot_master || get_number(author, "present")))
			report_mistake("unselected-pipeline", op,
				       "it is set, but does nothing: it is in \"%s\", and COLOR_PIPELINE is \"%s\"; select its pipeline",
				       get_text(op, "pipeline_name"), get_text(owner, "COLOR_PIPELINE"));
		return;
	}

	/* If an earlier master chose the pipeline, all of it has been reported already. */
	if (set_by_master(owner, "COLOR_PIPELINE"))
		check_leftover(op, author, is_lit(owner));

	if (largest && largest <= UINT16_MAX)
		report_mistake("16-bit-lut", op,
			       "its entries have %s, but the largest is %" PRId64
			       ", so white shows as black; scale 16-bit values by %s",
			       get(lut, "one") ? format("%s for 1.0", get_text(lut, "one")) : "32 bits",
			       largest, get(lut, "one") ? "that over 65535" : "65537");
}

static void check_object(json_object *object)
{
	check_leftovers(object);
	if (is_record(object, "connector"))
		check_link(object);
	if (!is_lit(object))
		return;

	check_inert(object);
	if (get(object, "misses"))
		report_mistake("missed-colour", object,
			       "on this hardware it does not go through the %s of CRTC %s; apply that to its pixels, or draw them on another plane",
			       get_text(object, "misses"), get_text(object, "CRTC_ID"));
	if (is_record(object, "crtc"))
		check_signal(object);
	else if (is_record(object, "connector"))
		check_reception(object, find_object(get_number(object, "CRTC_ID")));
	else if (get(object, "sample"))
		check_chain(object);
}

json_object *find_mistakes(json_object *records)
{
	json_object *record;

	snapshot = records;
	snapshot_master = is_record(element(records, 0), "master") ? element(records, 0) : NULL;
	mistakes = allocated(json_object_new_array());

	for_each_element(record, records) {
		if (is_record(record, "colorop"))
			check_colorop(record);
		else if (record != snapshot_master)
			check_object(record);
	}
	return mistakes;
}
