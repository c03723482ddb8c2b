// SPDX-License-Identifier: GPL-2.0
/* This file finds state that KMS accepts, but that almost surely is not what its client meant. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "debug.h"

static struct json_object *records, *master, *mistakes;

static void report(const char *kind, json_object *object, const char *text)
{
	json_object *mistake = allocated(json_object_new_object());

	set_text(mistake, "kind", kind);
	set_number(mistake, "object", get_number(object, "id"));
	set_text(mistake, "text", text);
	json_object_array_add(mistakes, mistake);
}

static json_object *find_object(int64_t id)
{
	json_object *record;

	for_each_element(record, records)
		if (id && get_number(record, "id") == id)
			return record;
	return NULL;
}

const char *name_of(json_object *object)
{
	const char *name = get_text(object, "name"), *monitor = get_text(object, "monitor");
	int64_t id = get_number(object, "id");

	if (is_record(object, "colorop"))
		return format("Colorop %" PRId64 " (%s of plane %" PRId64 ")", id,
			      get_text(object, "type"), get_number(object, "plane"));
	if (*monitor && strcmp(monitor, name))
		name = format("%s, %s", name, monitor);
	if (is_record(object, "connector"))
		return format("Connector %" PRId64 " (%s)", id, name);
	return format("%s %" PRId64, is_record(object, "crtc") ? "CRTC" : "Plane", id);
}

/* @property is "" for a colorop. */
static json_object *author_of(json_object *object, const char *property)
{
	json_object *author;

	for_each_element(author, get(object, "author"))
		if (!strcmp(get_text(author, "property"), property))
			return author;
	return NULL;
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

bool is_at_work_on(json_object *record, json_object *plane)
{
	return is_record(record, "colorop") && get_number(record, "plane") == get_number(plane, "id") &&
	       get_number(record, "selected") && colorop_is_active(record);
}

/*
 * Reports a property that is not at its default, if an earlier master set it. On an
 * object that is not @in_use, a master that can see the property may yet set it in time.
 */
static void check_leftover(json_object *object, json_object *author, bool in_use, bool visible)
{
	const char *property = get_text(author, "property");
	const char *present = "there is no master now, and the next one will inherit it";

	if (!author || get_number(author, "default") || get_number(author, "present") ||
	    (master && visible && !in_use))
		return;

	if (master)
		present = format("the present master, %s[%" PRId64 "], %s", get_text(master, "process"),
				 get_number(master, "pid"), visible ? "has never set it" :
				 "cannot see it without DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE");
	report("leftover", object,
	       format("%s: its %s was left by %s[%" PRId64 "]; %s.", name_of(object),
		      *property ? property : "state", get_text(author, "process"),
		      get_number(author, "pid"), present));
}

/* The driver gives an object an author for each of its colour properties that has been set. */
static void check_leftovers(json_object *object)
{
	json_object *author;
	/* Apart from its pipeline, the colour state of a plane tells how to convert YCbCr. */
	bool converts = get_number(object, "ycbcr") && !get_number(object, "unconverted");

	for_each_element(author, get(object, "author")) {
		bool pipeline = !strcmp(get_text(author, "property"), "COLOR_PIPELINE");

		check_leftover(object, author,
			       is_lit(object) && (pipeline || converts || !is_record(object, "plane")),
			       !pipeline || get_number(master, "pipelines"));
	}
}

static void check_crtc(json_object *crtc)
{
	check_leftovers(crtc);
	if (is_lit(crtc) && !strcmp(get_text(crtc, "eotf"), "pq") && get_number(crtc, "bpc") <= 8)
		report("pq-8-bit", crtc,
		       format("%s: PQ is signalled on a link of %" PRId64
			      " bits, which will show bands; set \"max bpc\" to 10 or more.",
			      name_of(crtc), get_number(crtc, "bpc")));
}

static void check_connector(json_object *connector)
{
	json_object *crtc = find_object(get_number(connector, "CRTC_ID"));
	bool metadata = get_number(connector, "HDR_OUTPUT_METADATA");

	check_leftovers(connector);
	if (metadata && is_lit(connector) && !strcmp(get_text(crtc, "eotf"), "pq") &&
	    !strcmp(get_text(connector, "status"), "connected") && !get_number(connector, "takes_pq"))
		report("pq-unsupported", connector,
		       format("%s: PQ is signalled to a monitor whose EDID has no PQ, so it will look washed out.",
			      name_of(connector)));

	if (get_number(connector, "gone")) {
		if (is_lit(connector))
			report("port-gone", connector,
			       format("%s still drives %s, a port of a dock that has been unplugged; switch it off.",
				      name_of(crtc), name_of(connector)));
	} else if (!strcmp(get_text(connector, "link-status"), "Bad")) {
		report("bad-link", connector,
		       format("%s: its link-status is Bad; probe it again, then set a mode with link-status Good.",
			      name_of(connector)));
	}
}

/*
 * Whatever its encoding, a matrix from YCbCr gives luma to all three channels, and takes both
 * chromas from green. One between two sets of primaries keeps red mostly to red.
 */
static bool is_ycbcr_matrix(json_object *matrix)
{
	double red = from_s31_32(element(matrix, 0)), green = from_s31_32(element(matrix, 4));
	double blue = from_s31_32(element(matrix, 8));

	return fmin(red, fmin(green, blue)) > fmax(red, fmax(green, blue)) / 2 &&
	       from_s31_32(element(matrix, 5)) < 0 && from_s31_32(element(matrix, 6)) < 0;
}

/* Zero luma and chromas stand for a green, where a LUT for RGB has black or a grey. */
static bool is_ycbcr_cube(json_object *cube)
{
	json_object *first = get(cube, "first");

	return json_object_get_int64(element(first, 1)) >
	       2 * json_object_get_int64(element(first, 0)) + UINT16_MAX;
}

static bool converts_ycbcr(json_object *plane)
{
	json_object *op;

	for_each_element(op, records) {
		json_object *data = element(get(op, "data"), 0);

		if (is_at_work_on(op, plane) &&
		    (!strcmp(get_text(op, "type"), "3D LUT") ? is_ycbcr_cube(data) :
							       is_ycbcr_matrix(get(data, "matrix"))))
			return true;
	}
	return false;
}

static void check_plane(json_object *plane)
{
	bool piped = get(plane, "COLOR_PIPELINE") &&
		     strcmp(get_text(plane, "COLOR_PIPELINE"), "Bypass");

	check_leftovers(plane);
	if (is_lit(plane) && get_number(plane, "unconverted") && !converts_ycbcr(plane))
		report("ycbcr-without-matrix", plane,
		       format("%s: its %s buffer is YCbCr, but %s, so Y, Cb and Cr show as red, green and blue.",
			      name_of(plane), get_text(plane, "format"),
			      piped ? "enters a pipeline in which nothing converts it" :
				      "this hardware leaves its conversion to a pipeline, and none is selected"));
	if (is_lit(plane) && get_number(plane, "visible") && get_number(plane, "ycbcr") &&
	    !get_number(plane, "unconverted") && converts_ycbcr(plane))
		report("ycbcr-converted-twice", plane,
		       format("%s: this hardware converts its %s buffer to RGB by COLOR_ENCODING, and the pipeline then converts it again.",
			      name_of(plane), get_text(plane, "format")));
}

static void check_colorop(json_object *op)
{
	json_object *plane = find_object(get_number(op, "plane")), *author = author_of(op, "");
	json_object *lut = element(get(op, "data"), 0);
	int64_t largest = get_number(lut, "largest");

	if (!colorop_is_active(op))
		return;

	if (!get_number(op, "selected")) {
		if (get_number(op, "never_selected") && author &&
		    (!master || get_number(author, "present")))
			report("unselected-pipeline", op,
			       format("%s is set, but does nothing: it is in pipeline %" PRId64
				      ", and the plane's COLOR_PIPELINE is \"%s\".", name_of(op),
				      get_number(op, "pipeline"), get_text(plane, "COLOR_PIPELINE")));
		return;
	}

	/* If an earlier master chose the pipeline, all of it has been reported already. */
	if (get_number(author_of(plane, "COLOR_PIPELINE"), "present"))
		check_leftover(op, author, is_lit(plane), true);

	if (largest && largest <= UINT16_MAX)
		report("16-bit-lut", op,
		       format("%s: its entries have 32 bits, but the largest is %" PRId64
			      ", so white shows as black; scale 16-bit values by 65537.",
			      name_of(op), largest));
}

json_object *find_mistakes(json_object *snapshot)
{
	json_object *record;

	records = snapshot;
	master = is_record(element(records, 0), "master") ? element(records, 0) : NULL;
	mistakes = allocated(json_object_new_array());

	for_each_element(record, records) {
		if (is_record(record, "crtc"))
			check_crtc(record);
		else if (is_record(record, "connector"))
			check_connector(record);
		else if (is_record(record, "plane"))
			check_plane(record);
		else if (is_record(record, "colorop"))
			check_colorop(record);
	}
	return mistakes;
}
