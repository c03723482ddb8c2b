// SPDX-License-Identifier: GPL-2.0
/*
 * This file judges the colour operations of a plane by what they do to the driver's sample
 * colours, so it does not matter whether a matrix, a LUT or a fixed block does the work. Each test
 * looks for a pattern that no tint, gain or change of primaries makes.
 */
#include <math.h>
#include <string.h>

#include "mistakes.h"
#include "pixel/format.h"

enum { RED, GREEN, BLUE };

/* A difference of less than this may come from rounding to 16 bits. */
#define NOISE		(4.0 / UINT16_MAX)
/* In cd/m2, light above this is the top of PQ's range. */
#define PQ_TOP		9000

/* Returns a channel of a sample from 0 to 1, as it leaves the "plane" or at the CRTC's "output". */
static double sample(json_object *plane, const char *name, const char *stage, int channel)
{
	json_object *rgb = get(find_line(plane, "sample", "name", name), stage);

	return json_object_get_double(element(rgb, channel)) / UINT16_MAX;
}

static double output(json_object *plane, const char *name, int channel)
{
	return sample(plane, name, "output", channel);
}

static const struct vckms_format *format_of(json_object *plane)
{
	const char *name = format("%-4s", get_text(plane, "format"));

	return vckms_format_find(fourcc_code(name[0], name[1], name[2], name[3]));
}

static json_object *crtc_of(json_object *plane)
{
	return find_object(get_number(plane, "CRTC_ID"));
}

static bool has_pipeline(json_object *plane)
{
	return get(plane, "COLOR_PIPELINE") && strcmp(get_text(plane, "COLOR_PIPELINE"), "Bypass");
}

/* Tells whether a sample has less of one channel than middle grey has, and little less of another. */
static bool darkens(json_object *plane, const char *name, int channel, int not_channel)
{
	double loss = output(plane, "middle", channel) - output(plane, name, channel);

	return loss > NOISE &&
	       loss > output(plane, "middle", not_channel) - output(plane, name, not_channel);
}

/* Less Cb should take away blue, and less Cr red. Unconverted, they take green and blue. */
static bool shows_chroma_as_it_is(json_object *plane)
{
	return darkens(plane, "less_second", GREEN, BLUE) && darkens(plane, "less_third", BLUE, RED);
}

/* A tint changes this alike for all greys. */
static double greenness(json_object *plane, const char *name)
{
	return output(plane, name, GREEN) / (output(plane, name, RED) + output(plane, name, BLUE) + NOISE);
}

/* Read as YCbCr, a dark grey in RGB has negative chromas and is green. A light one is purple. */
static bool converts_rgb(json_object *plane)
{
	return output(plane, "black", GREEN) > NOISE &&
	       fmin(greenness(plane, "black"), greenness(plane, "dark")) > 1.4 * greenness(plane, "light");
}

/* Tells how to use a Fixed Matrix of the plane, if it has one, and returns @otherwise if not. */
static const char *how_to_convert(json_object *plane, const char *otherwise)
{
	json_object *op, *fixed = NULL;

	for_each_element(op, snapshot)
		if (is_record(op, "colorop") && get_number(op, "plane") == get_number(plane, "id") &&
		    get(op, "FIXED_MATRIX_TYPE") && (!fixed || get_number(op, "selected")))
			fixed = op;
	if (!fixed)
		return otherwise;
	return format("convert it with colorop %s, the Fixed Matrix of \"%s\"", get_text(fixed, "id"),
		      get_text(fixed, "pipeline_name"));
}

static void check_ycbcr(json_object *plane)
{
	const char *name = get_text(plane, "format");
	bool ycbcr = get_number(plane, "ycbcr"), raw = get_number(plane, "unconverted");

	if (raw && shows_chroma_as_it_is(plane))
		report_mistake("ycbcr-without-matrix", plane,
			       "its %s buffer is YCbCr, but %s, so Y, Cb and Cr show as red, green and blue; %s",
			       name, has_pipeline(plane) ? "enters a pipeline in which nothing converts it" :
			       "this hardware leaves its conversion to a pipeline, and none is selected",
			       how_to_convert(plane, "convert it with a 3x4 Matrix before any curve, or use COLOR_ENCODING without DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE"));
	else if (ycbcr && converts_rgb(plane))
		report_mistake("ycbcr-converted-twice", plane,
			       "%s converts its %s buffer to RGB, and a later operation converts it again, so dark greys show green and light ones purple; bypass that operation",
			       raw ? "the pipeline" : "by COLOR_ENCODING, this hardware", name);
	else if (converts_rgb(plane))
		report_mistake("rgb-converted", plane,
			       "its %s buffer is RGB, but an operation converts it as if it were YCbCr, so dark greys show green and light ones purple; bypass that operation",
			       name);

	if (ycbcr && !raw && get(plane, "COLOR_ENCODING") && get_number(snapshot_master, "pipelines") &&
	    !(set_by_master(plane, "COLOR_ENCODING") && set_by_master(plane, "COLOR_RANGE")))
		report_mistake("hidden-encoding", plane,
			       "its %s buffer is converted as %s, %s, by COLOR_ENCODING and COLOR_RANGE, which DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE hides; %s",
			       name, get_text(plane, "COLOR_ENCODING"), get_text(plane, "COLOR_RANGE"),
			       how_to_convert(plane, "look both up before setting that cap, and set them by their IDs"));
}

static bool overlap_along(json_object *one, json_object *other, const char *start, const char *size)
{
	return get_number(one, start) < get_number(other, start) + get_number(other, size) &&
	       get_number(other, start) < get_number(one, start) + get_number(one, size);
}

static bool covers_something(json_object *plane)
{
	json_object *other;

	for_each_element(other, snapshot)
		if (get(other, "sample") && crtc_of(other) == crtc_of(plane) &&
		    compare_places(&other, &plane) < 0 &&
		    overlap_along(plane, other, "CRTC_X", "CRTC_W") &&
		    overlap_along(plane, other, "CRTC_Y", "CRTC_H"))
			return true;
	return json_object_get_uint64(get(crtc_of(plane), "BACKGROUND_COLOR")) << 16;
}

/*
 * A pre-multiplied pixel that is half transparent holds half of its colour, and must still do so
 * when it is blended. Over nothing but black, it is just a darker pixel.
 */
static void check_alpha(json_object *plane)
{
	const char *mode = get(plane, "pixel_blend_mode") ? get_text(plane, "pixel_blend_mode") :
							    "Pre-multiplied";
	double whole = sample(plane, "middle", "plane", GREEN);
	double share = sample(plane, "dark", "plane", GREEN) / whole;

	/* A curve that the driver implies is none of the client's choosing. */
	if (!has_pipeline(plane) && !find_line(plane, "applied", "name", "DEGAMMA_LUT"))
		return;
	if (strcmp(mode, "Pre-multiplied") || !format_has_alpha(format_of(plane)) ||
	    !covers_something(plane))
		return;

	/* A grey that is clipped, or nearly black, says nothing of a curve. */
	if (whole > 10 * NOISE && whole < 1 && fabs(share - 0.5) > 0.05)
		report_mistake("premultiplied-curve", plane,
			       "its pre-multiplied %s buffer goes through a curve, so a pixel that is half transparent adds %.0f%% of its colour and not 50%%; store straight alpha and set \"pixel blend mode\" to Coverage, or to None if the buffer is opaque, or convert the pixels while drawing them",
			       get_text(plane, "format"), 100 * share);
}

bool is_implied(json_object *applied)
{
	return !strncmp(get_text(applied, "name"), "implied ", strlen("implied "));
}

/* An implied curve does no harm to an opaque pixel where its inverse comes just before it. */
static void check_implied_curve(json_object *plane)
{
	json_object *crtc = crtc_of(plane), *own = get(plane, "applied"), *step, *curve = NULL;
	const char *before = own ? get_text(element(own, json_object_array_length(own) - 1), "name") : "";

	for_each_element(step, get(crtc, "applied")) {
		if (is_implied(step))
			curve = step;
		else if (!curve)
			before = get_text(step, "name");
	}
	if (curve && !get(plane, "misses") && strcmp(before, "implied sRGB EOTF"))
		report_mistake("implied-curve", plane,
			       "with a GAMMA_LUT of %s entries, this driver puts its colours through an %s after blending, which nothing just before undoes; give GAMMA_LUT as many entries as GAMMA_LUT_SIZE says",
			       get_text(find_line(crtc, "data", "property", "GAMMA_LUT"), "size"),
			       get_text(curve, "name"));
}

/* Tells whether the rectangle of a plane has a white pixel at the top of PQ's range. */
static bool shows_top_white(json_object *plane)
{
	const char *path = crtc_file_at(get_number(crtc_of(plane), "index"), "frame");
	int64_t left = get_number(plane, "CRTC_X"), right = left + get_number(plane, "CRTC_W");
	int64_t top = get_number(plane, "CRTC_Y"), bottom = top + get_number(plane, "CRTC_H");
	/* The CRTC may have gone off since the snapshot. */
	FILE *file = path ? fopen(path, "re") : NULL;
	struct frame frame = {};
	unsigned int brightest = 0;

	if (!file)
		return false;
	if (open_frame(file, &frame))
		bottom = 0;
	for (int64_t y = fmax(top, 0); y < bottom && y < frame.height; y++) {
		const uint8_t *row = frame_row(&frame, y);

		for (int64_t x = fmax(left, 0); x < right && x < frame.width; x++)
			if (row_code(row, x, RED) > brightest && row_code(row, x, GREEN) > brightest &&
			    row_code(row, x, BLUE) > brightest)
				brightest = fmin(row_code(row, x, RED),
						 fmin(row_code(row, x, GREEN), row_code(row, x, BLUE)));
	}
	fclose(file);
	return pq_to_nits(brightest / (double)UINT16_MAX) > PQ_TOP;
}

/*
 * A buffer is taken for SDR if it has 8 bits, or if its middle grey gets about a fifth of white's
 * light. It may still hold HDR, as a cursor does, but then it is hardly ever full white.
 */
static void check_white(json_object *plane)
{
	double white = pq_to_nits(output(plane, "white", GREEN));
	double middle = pq_to_nits(output(plane, "middle", GREEN)) / white;

	if (!strcmp(get_text(crtc_of(plane), "eotf"), "pq") && white > PQ_TOP &&
	    (format_of(plane)->fields[RED].bits <= 8 || (middle > 0.15 && middle < 0.3)) &&
	    shows_top_white(plane))
		report_mistake("sdr-white-at-peak", plane,
			       "the white of its %s buffer is sent as %.0f cd/m²; decode SDR to linear light, scale white to about 203 cd/m², and then encode it as PQ",
			       get_text(plane, "format"), white);
}

void check_chain(json_object *plane)
{
	check_ycbcr(plane);
	check_implied_curve(plane);
	/* The module may be newer than the tool, and have more formats. */
	if (!format_of(plane))
		return;
	check_alpha(plane);
	check_white(plane);
}
