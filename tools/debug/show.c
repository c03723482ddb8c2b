// SPDX-License-Identifier: GPL-2.0
/* The show command arranges the driver's snapshot by CRTC, and prints it. */
#include <err.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "device/device.h"
#include "mistakes.h"

/* A pixel clock is rounded, so a mode has an NTSC rate only to within this part of it. */
#define NTSC_TOLERANCE 5e-5

static const char *describe_sample(json_object *lut, const char *key)
{
	double full = get_number(lut, "one") ?: (1ll << get_number(lut, "bits")) - 1, rgb[3];

	for (int c = 0; c < 3; c++)
		rgb[c] = json_object_get_uint64(element(get(lut, key), c)) / full;
	if (rgb[0] == rgb[1] && rgb[1] == rgb[2])
		return format("%.4g", rgb[0]);
	return format("(%.4g %.4g %.4g)", rgb[0], rgb[1], rgb[2]);
}

static const char *describe_matrix(json_object *matrix)
{
	size_t columns = json_object_array_length(matrix) / 3;
	const char *text = "";

	for (size_t i = 0; i < 3 * columns; i++)
		text = format("%s%s%.5g%s", text, i % columns ? " " : i ? " [" : "[",
			      from_s31_32(element(matrix, i)), (i + 1) % columns ? "" : "]");
	return text;
}

static const char *describe_data(json_object *data, bool cube)
{
	int64_t size = get_number(data, "size");

	if (get(data, "matrix"))
		return describe_matrix(get(data, "matrix"));
	if (get(data, "one"))
		return format("%" PRId64 " entries in segments; the first is %s, and the last %s", size,
			      describe_sample(data, "first"), describe_sample(data, "last"));
	return format("%s entries; black to %s, middle grey to %s, white to %s",
		      cube ? format("%" PRId64 "x%" PRId64 "x%" PRId64, size, size, size) :
			     get_text(data, "size"),
		      describe_sample(data, "first"), describe_sample(data, "middle"),
		      describe_sample(data, "last"));
}

static const char *describe_colorop(json_object *op)
{
	if (get(op, "CURVE_1D_TYPE"))
		return get_text(op, "CURVE_1D_TYPE");
	if (get(op, "FIXED_MATRIX_TYPE"))
		return get_text(op, "FIXED_MATRIX_TYPE");
	if (get(op, "MULTIPLIER"))
		return format("%.7g", from_s31_32(get(op, "MULTIPLIER")));
	return describe_data(element(get(op, "data"), 0), !strcmp(get_text(op, "type"), "3D LUT"));
}

/* Adds ", BEFORE VALUE AFTER" to @text if @object has @key. */
static const char *add_key(const char *text, json_object *object, const char *key,
			   const char *before, const char *after)
{
	return get(object, key) ? format("%s, %s%s%s", text, before, get_text(object, key), after) :
				  text;
}

char *describe_mode(json_object *signal)
{
	double hz = get_number(signal, "millihertz") / 1000.0, ntsc = round(hz * 1.001) / 1.001;
	const char *mode = get_text(signal, "mode");
	double slack = fmax(hz * NTSC_TOLERANCE, 0.0005);

	if (fabs(hz - ntsc) > slack || fabs(hz - round(hz)) <= slack)
		return format("%s", mode);
	return format("%.*s@%g", (int)strcspn(mode, "@"), mode, round(ntsc * 1000) / 1000);
}

const char *describe_signal(json_object *object)
{
	const char *text = format("%s, %" PRId64 " bpc, colorspace %s, eotf %s",
				  describe_mode(object), get_number(object, "bpc"),
				  get_text(object, "colorspace"), get_text(object, "eotf"));

	text = add_key(text, object, "vrr", "variable refresh ", " Hz");
	if (get_number(object, "max_luminance") || get_number(object, "max_cll"))
		text = format("%s (peak %" PRId64 ", MaxCLL %" PRId64 ", MaxFALL %" PRId64 " cd/m²)",
			      text, get_number(object, "max_luminance"),
			      get_number(object, "max_cll"), get_number(object, "max_fall"));
	text = add_key(text, object, "link", "link ", "");
	text = add_key(text, object, "frl", "FRL ", "");
	text = add_key(text, object, "dsc", "DSC ", "");
	text = add_key(text, object, "timing", "sent as ", "");
	text = add_key(text, object, "window", "picture at ", "");
	text = add_key(text, object, "format", "", "");
	text = add_key(text, object, "range", "", " range");
	text = add_key(text, object, "content_type", "content type ", "");
	return add_key(text, object, "orientation", "panel ", "");
}

/* Of two planes with the same zpos, the later is nearer to the viewer. */
int compare_places(const void *a, const void *b)
{
	json_object *one = *(json_object *const *)a, *other = *(json_object *const *)b;

	return get_number(one, "place") - get_number(other, "place") ?:
	       get_number(one, "id") - get_number(other, "id");
}

/* Lists the colorops that are at work on a plane or a CRTC, and the curves that its driver implies. */
static void list_operations(json_object *owner, json_object *records)
{
	json_object *op;

	append(owner, "operations", NULL);
	for_each_element(op, records) {
		if (!is_at_work_on(op, owner))
			continue;
		set_text(op, "summary", describe_colorop(op));
		append(owner, "operations", json_object_get(op));
	}
	for_each_element(op, get(owner, "applied")) {
		if (!is_implied(op))
			continue;
		set_text(op, "type", "Implied by the driver");
		set_text(op, "summary", get_text(op, "name") + strlen("implied "));
		append(owner, "operations", json_object_get(op));
	}
}

static void arrange_crtc(json_object *crtc, json_object *records)
{
	json_object *record;

	append(crtc, "connectors", NULL);
	append(crtc, "planes", NULL);
	list_operations(crtc, records);
	for_each_element(record, get(crtc, "data"))
		set_text(record, "summary", describe_data(record, false));
	for_each_element(record, records) {
		if (get_number(record, "CRTC_ID") != get_number(crtc, "id"))
			continue;
		if (is_record(record, "plane"))
			list_operations(record, records);
		append(crtc, is_record(record, "plane") ? "planes" : "connectors",
		       json_object_get(record));
	}
	json_object_array_sort(get(crtc, "planes"), compare_places);
}

/* Gives each connector the name of its monitor. Returns the ID of --monitor's CRTC, or 0. */
static int64_t name_monitors(json_object *records)
{
	const char *wanted = options.monitor ? chosen_connector() : NULL, *monitor;
	json_object *record;
	int64_t crtc = 0;

	for_each_element(record, records) {
		if (!is_record(record, "connector"))
			continue;
		monitor = monitor_of_connector(options.device, get_text(record, "name"));
		if (monitor)
			set_text(record, "monitor", monitor);
		if (wanted && !strcmp(get_text(record, "name"), wanted))
			crtc = get_number(record, "CRTC_ID");
	}
	if (options.monitor && !crtc)
		errx(EXIT_FAILURE, "%s", screen_is_off());
	return crtc;
}

static json_object *arrange(json_object *records)
{
	json_object *report = allocated(json_object_new_object()), *record;
	int64_t only = name_monitors(records);

	json_object_object_add(report, "master", NULL);
	for_each_element(record, records) {
		if (is_record(record, "master"))
			json_object_object_add(report, "master", json_object_get(record));
		if (is_record(record, "mistimed"))
			json_object_object_add(report, "mistimed", json_object_get(record));
		if (!is_record(record, "crtc") || (only && get_number(record, "id") != only) ||
		    (options.crtc && get_number(record, "index") != strtoll(options.crtc, NULL, 10)))
			continue;
		arrange_crtc(record, records);
		append(report, "crtcs", json_object_get(record));
	}
	if (!get(report, "crtcs"))
		errx(EXIT_FAILURE, "there is no CRTC %s", options.crtc);
	json_object_object_add(report, "warnings", find_mistakes(records));
	return report;
}

static double source_pixels(json_object *plane, const char *key)
{
	return get_number(plane, key) / 65536.0;
}

/* Prints ", VALUE" if the plane has the property with another value than the @usual one. */
static void print_unusual(json_object *plane, const char *key, const char *usual, const char *label)
{
	if (get(plane, key) && strcmp(get_text(plane, key), usual))
		printf(", %s%s", label, get_text(plane, key));
}

static void print_operations(json_object *owner, const char *indent)
{
	const char *pipeline = get_text(owner, "COLOR_PIPELINE");
	json_object *op;

	if (*pipeline && strcmp(pipeline, "Bypass"))
		printf("%s%s%s\n", indent, pipeline,
		       get(element(get(owner, "operations"), 0), "id") ? ":" :
		       ", with no operation at work");
	for_each_element(op, get(owner, "operations"))
		printf("%s%s%s: %s\n", indent,
		       get(op, "id") ? format("  Colorop %s, ", get_text(op, "id")) : "",
		       get_text(op, "type"), get_text(op, "summary"));
}

static void print_plane(json_object *plane)
{
	printf("  Plane %s (%s): framebuffer %s, %s %sx%s\n", get_text(plane, "id"),
	       get_text(plane, "type"), get_text(plane, "FB_ID"), get_text(plane, "format"),
	       get_text(plane, "width"), get_text(plane, "height"));
	printf("    %.10gx%.10g at %.10g,%.10g shown as %sx%s at %s,%s",
	       source_pixels(plane, "SRC_W"), source_pixels(plane, "SRC_H"),
	       source_pixels(plane, "SRC_X"), source_pixels(plane, "SRC_Y"),
	       get_text(plane, "CRTC_W"), get_text(plane, "CRTC_H"),
	       get_text(plane, "CRTC_X"), get_text(plane, "CRTC_Y"));
	print_unusual(plane, "rotation", "rotate-0", "");
	print_unusual(plane, "SCALING_FILTER", "Default", "");
	print_unusual(plane, "alpha", get(plane, "max_alpha") ? get_text(plane, "max_alpha") : "65535",
		      "alpha ");
	print_unusual(plane, "pixel_blend_mode", "Pre-multiplied", "blend mode ");
	if (get(plane, "sharpness"))
		printf(", sharpened by %s", get_text(plane, "sharpness"));
	puts(get_number(plane, "visible") ? "" : ", not visible");
	if (get(plane, "afbc"))
		printf("    AFBC, modifier %s: %s shows as a marker of magenta and green squares, since %s.\n",
		       get_text(plane, "modifier"),
		       marker_reason(plane) ? "all of it" : "each superblock that is not one colour",
		       marker_reason(plane) ?: "Arm keeps the compression secret");

	if (get_number(plane, "ycbcr") && !get_number(plane, "unconverted") &&
	    get(plane, "COLOR_ENCODING"))
		printf("    %s, %s\n", get_text(plane, "COLOR_ENCODING"),
		       get_text(plane, "COLOR_RANGE"));
	print_operations(plane, "    ");
}

/* Tells where the monitor or the driver lets a client down, which is not the client's mistake. */
static void print_letdowns(json_object *connector)
{
	if (get(connector, "drops_colorspace") && get(connector, "Colorspace") &&
	    strcmp(get_text(connector, "Colorspace"), "Default"))
		printf("    Its Colorspace is %s, but the driver does not send that to the monitor.\n",
		       get_text(connector, "Colorspace"));
	if (get(connector, "drops_metadata") && get_number(connector, "HDR_OUTPUT_METADATA"))
		puts("    It has HDR_OUTPUT_METADATA, but the driver does not send that to the monitor.");
	if (get(connector, "unplugged_silently"))
		puts("    Its monitor is gone, and only a probe can tell, because silent-unplug was injected.");
	if (get(connector, "no_hdcp"))
		puts("    Content Protection cannot become Enabled, because no-hdcp was injected.");
}

static void print_connector(json_object *connector, json_object *crtc)
{
	const char *text = get(connector, "status") ? format(": %s", get_text(connector, "status")) : "";

	if (get_number(connector, "gone"))
		text = ": gone";
	text = add_key(text, connector, "path", "port ", "");
	text = add_key(text, connector, "link", "link ", "");
	text = add_key(text, connector, "slots", "", " time slots");
	printf("  %s%s", name_of(connector), text);
	print_unusual(connector, "Broadcast_RGB", "Automatic", "Broadcast RGB ");
	print_unusual(connector, "color_format", "AUTO", "color format ");
	print_unusual(connector, "scaling_mode", "None", "scaling mode ");
	print_unusual(connector, "underscan", "off", "underscan ");
	print_unusual(connector, "Content_Protection", "Undesired", "Content Protection ");
	puts(get(connector, "non_desktop") ? ", non-desktop" : "");
	print_letdowns(connector);
	if (get_number(crtc, "ACTIVE") && get_number(crtc, "bpc") < get_number(connector, "max_bpc"))
		printf("    The signal has %s bpc, although \"max bpc\" is %s.\n",
		       get_text(crtc, "bpc"), get_text(connector, "max_bpc"));
}

static void print_property(json_object *crtc, const char *property)
{
	json_object *data = find_line(crtc, "data", "property", property), *plane;
	const char *where = "";

	for_each_element(plane, get(crtc, "planes"))
		if (find_line(plane, "applied", "name", property))
			where = ", applied by each plane before blending";
	if (data)
		printf("  %s: %s%s\n", property, get_text(data, "summary"), where);
}

static void print_crtc(json_object *crtc)
{
	uint64_t background = json_object_get_uint64(get(crtc, "BACKGROUND_COLOR"));
	json_object *item;

	printf("\nCRTC %s (index %s): %s\n", get_text(crtc, "id"), get_text(crtc, "index"),
	       get_number(crtc, "ACTIVE") ? describe_signal(crtc) : "off");
	if (get_number(crtc, "ACTIVE") && get(crtc, "no_vblank"))
		puts("  It has no vblank interrupt, so its flip events all have the sequence 0.");
	if (get_number(crtc, "ACTIVE") && get(crtc, "instant_flips"))
		puts("  Its flip events come at once, and do not pace a client.");
	for_each_element(item, get(crtc, "connectors"))
		print_connector(item, crtc);
	if (background << 16)
		printf("  Background: %u %u %u\n", (uint16_t)(background >> 32),
		       (uint16_t)(background >> 16), (uint16_t)background);
	for_each_element(item, get(crtc, "planes"))
		print_plane(item);
	print_property(crtc, "DEGAMMA_LUT");
	print_property(crtc, "CTM");
	print_operations(crtc, "  ");
	print_property(crtc, "GAMMA_LUT");
	if (get_number(crtc, "SHARPNESS_STRENGTH"))
		printf("  SHARPNESS_STRENGTH: %s\n", get_text(crtc, "SHARPNESS_STRENGTH"));
}

static void print_mistimed(json_object *record)
{
	const char *failure = get_text(record, "failure");

	printf("Injected: %s has %s up to %s ms; 'vckmsctl log' marks each such commit.\n", failure,
	       strcmp(failure, "early-flip") ? "delayed a commit by" :
					       "kept old buffers on screen after a flip's event, for",
	       get_text(record, "ms"));
}

void run_show(char **arguments)
{
	json_object *report = arrange(read_records(device_file("snapshot")));
	json_object *master = get(report, "master"), *item;

	if (options.json) {
		print_json(report);
		return;
	}

	if (master)
		printf("Master: %s[%s], %s, %s colour pipelines%s\n", get_text(master, "process"),
		       get_text(master, "pid"), get_number(master, "atomic") ? "atomic" : "legacy",
		       get_number(master, "pipelines") ? "with" : "without",
		       get_number(master, "crtc_pipelines") ? ", and with those of CRTCs" : "");
	else
		puts("Master: none");
	if (get(report, "mistimed"))
		print_mistimed(get(report, "mistimed"));
	for_each_element(item, get(report, "crtcs"))
		print_crtc(item);
	if (element(get(report, "warnings"), 0))
		putchar('\n');
	for_each_element(item, get(report, "warnings"))
		printf("Warning: %s\n", get_text(item, "text"));
}
