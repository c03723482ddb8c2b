// SPDX-License-Identifier: GPL-2.0
/* What the video player draws over the film. */
#include <math.h>

#include "art.h"

static void set_font(cairo_t *cr, double size, cairo_font_weight_t weight)
{
	cairo_font_options_t *options = cairo_font_options_create();

	cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
	cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
	cairo_set_font_options(cr, options);
	cairo_font_options_destroy(options);
	cairo_select_font_face(cr, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, weight);
	cairo_set_font_size(cr, size);
}

static void centred_text(cairo_t *cr, double x, double baseline, const char *text)
{
	cairo_text_extents_t extents;

	cairo_text_extents(cr, text, &extents);
	cairo_move_to(cr, round(x - extents.x_advance / 2), baseline);
	cairo_show_text(cr, text);
	cairo_new_path(cr);
}

static void rounded_box(cairo_t *cr, double x, double y, double width, double height, double r)
{
	cairo_new_sub_path(cr);
	cairo_arc(cr, x + width - r, y + r, r, -M_PI_2, 0);
	cairo_arc(cr, x + width - r, y + height - r, r, 0, M_PI_2);
	cairo_arc(cr, x + r, y + height - r, r, M_PI_2, M_PI);
	cairo_arc(cr, x + r, y + r, r, M_PI, 3 * M_PI_2);
	cairo_fill(cr);
}

/* Points to the right, or with a negative @width to the left. */
static void triangle(cairo_t *cr, double x, double y, double width, double height)
{
	cairo_move_to(cr, x, y - height / 2);
	cairo_line_to(cr, x + width, y);
	cairo_line_to(cr, x, y + height / 2);
	cairo_fill(cr);
}

void draw_subtitles(cairo_t *cr)
{
	cairo_set_source_rgba(cr, 0, 0, 0, 0.88);
	rounded_box(cr, 0, 0, SUBTITLES_WIDTH, SUBTITLES_HEIGHT, 9);
	cairo_set_source_rgb(cr, 1, 0.98, 0.92);
	set_font(cr, 20, CAIRO_FONT_WEIGHT_NORMAL);
	centred_text(cr, SUBTITLES_WIDTH / 2, 27,
		     "Three planes, three colour spaces, and no GPU in sight.");
}

void draw_controls(cairo_t *cr)
{
	const double y = CONTROLS_HEIGHT / 2, start = 196, position = 560, end = 772;

	cairo_set_source_rgb(cr, 0.01, 0.012, 0.03);
	cairo_paint(cr);

	cairo_set_source_rgb(cr, 1, 1, 1);
	rounded_box(cr, 26, y - 6, 2, 12, 0.5);
	triangle(cr, 39, y, -11, 13);
	rounded_box(cr, 61, y - 9, 5, 18, 1.5);
	rounded_box(cr, 70, y - 9, 5, 18, 1.5);
	triangle(cr, 97, y, 11, 13);
	rounded_box(cr, 108, y - 6, 2, 12, 0.5);

	set_font(cr, 14, CAIRO_FONT_WEIGHT_NORMAL);
	centred_text(cr, start - 36, y + 5, "12:38");
	centred_text(cr, end + 36, y + 5, "20:00");

	cairo_rectangle(cr, 850, y - 3, 5, 6);
	cairo_fill(cr);
	triangle(cr, 860, y, -9, 16);
	cairo_set_line_width(cr, 1.6);
	for (int radius = 5; radius <= 9; radius += 4) {
		cairo_arc(cr, 860, y, radius, -0.8, 0.8);
		cairo_stroke(cr);
	}

	cairo_set_source_rgb(cr, 0.3, 0.3, 0.34);
	rounded_box(cr, start, y - 2, end - start, 4, 2);
	cairo_set_source_rgb(cr, 1, 0.68, 0.25);
	rounded_box(cr, start, y - 2, position - start, 4, 2);
	rounded_box(cr, 890, y - 10, 46, 20, 4);
	cairo_set_source_rgb(cr, 1, 1, 1);
	rounded_box(cr, position - 7, y - 7, 14, 14, 7);
	cairo_set_source_rgb(cr, 0, 0, 0);
	set_font(cr, 13, CAIRO_FONT_WEIGHT_BOLD);
	centred_text(cr, 913, y + 5, "HDR");
}
