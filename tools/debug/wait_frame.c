// SPDX-License-Identifier: GPL-2.0
/* This file judges the conditions of wait that are about the picture, all by the same frame. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "conditions.h"

/* A picture that alternates with another would look the same twice in a row too easily. */
#define STEADY_LOOKS 4

/**
 * struct history - what the looks at the whole screen have seen
 * @begun: there has been a look
 * @first: the checksum of the pixels at the first look, or -1 if the CRTC was off
 * @pixels: the same for the last look
 * @whole: the checksum of its pixels and its signal
 * @blank: its pixels are all black in 8 bits
 * @looks: how many looks in a row have seen @whole
 * @since: when the first of those ended
 * @seconds: the time from then to the start of the last
 */
static struct history {
	bool begun;
	int64_t first, pixels, whole;
	bool blank;
	unsigned int looks;
	double since, seconds;
} history;

/* Adds a look that began at @start. @frame is NULL if the CRTC was off. */
static void remember(struct frame *frame, double start)
{
	int64_t whole = -1;

	history.pixels = frame ? (int64_t)frame->width : -1;
	history.blank = true;
	for (unsigned int y = 0; frame && y < frame->height; y++) {
		const uint8_t *row = frame_row(frame, y);

		history.pixels = crc32(history.pixels, row, frame->width * BYTES_PER_PIXEL);
		for (size_t i = 0; history.blank && i < 3 * frame->width; i++)
			history.blank = !to_8_bits(row_code(row, 0, i));
	}
	if (frame)
		whole = crc32(history.pixels, (const Bytef *)frame->comments, strlen(frame->comments));

	if (!history.begun)
		history.first = history.pixels;
	if (history.begun && whole == history.whole) {
		history.looks++;
		history.seconds = start - history.since;
	} else {
		history.looks = 1;
		history.since = seconds_now();
		history.seconds = 0;
	}
	history.whole = whole;
	history.begun = true;
}

static bool picture_matches(const struct condition *condition, json_object *seen)
{
	bool changed = history.pixels != history.first;
	char text[32];

	if (condition->kind == STEADY) {
		snprintf(text, sizeof(text), "%.2f", history.seconds);
		set_text(seen, condition->key, history.blank ? "blank" : text);
		return !history.blank && history.seconds >= condition->seconds &&
		       (!condition->seconds || history.looks >= STEADY_LOOKS);
	}
	if (!strcmp(condition->value, "changed")) {
		set_text(seen, condition->key, changed ? "changed" : "unchanged");
		return changed;
	}
	set_text(seen, condition->key, history.blank ? "blank" : "drawn");
	return history.blank != condition->differs;
}

/* Adds the pixel's colour to @seen, in the form in which it was asked for. */
static bool pixel_matches(const struct condition *condition, unsigned int codes[3],
			  struct decoder *decoder, json_object *seen)
{
	bool matches = true;
	char text[64];

	if (condition->bits) {
		for (int c = 0; c < 3; c++) {
			codes[c] = condition->bits == 8 ? to_8_bits(codes[c]) : codes[c];
			matches &= abs((int)(codes[c] - condition->codes[c])) <= condition->tolerance;
		}
		snprintf(text, sizeof(text), condition->bits == 8 ? "#%02x%02x%02x" : "%u,%u,%u",
			 codes[0], codes[1], codes[2]);
	} else {
		colour_t light = decode(decoder, codes);
		struct xy xy = chromaticity(light);

		matches = delta_e_itp(light, condition->light) <= condition->tolerance;
		snprintf(text, sizeof(text), "%.5gnits@%.4f,%.4f", light[1] + 0.0, xy.x, xy.y);
	}
	set_text(seen, condition->key, text);
	return matches != condition->differs;
}

/* Judges the pixels that are given as codes, or else those given as light. The link changes @samples. */
static bool pixels_match(const struct condition *conditions, size_t count, const struct point *points,
			 struct frame *samples, bool as_light, json_object *seen)
{
	struct decoder *decoder = NULL;
	size_t index = 0;
	bool met = true;

	for (const struct condition *condition = conditions; condition < conditions + count; condition++) {
		unsigned int codes[3];

		index += condition->kind == PIXEL;
		if (condition->kind != PIXEL || as_light != !condition->bits)
			continue;
		if (as_light && !decoder) {
			struct monitor monitor = chosen_monitor();
			struct space space = send_to_monitor(samples, &monitor);

			decoder = allocated(new_decoder(&space, 16, parse_white()));
		}
		if (read_sample(samples, points, index - 1, codes)) {
			met &= pixel_matches(condition, codes, decoder, seen);
		} else {
			set_text(seen, condition->key, "outside");
			met = false;
		}
	}
	free(decoder);
	return met;
}

/* Returns false if the CRTC is off. */
static bool look_at_all(struct frame *samples, const struct point *points, size_t n_points)
{
	double start = seconds_now();
	static struct frame frame;
	bool on = capture_frame(&frame, NULL);

	remember(on ? &frame : NULL, start);
	if (on && n_points)
		pick_samples(samples, &frame, points, n_points);
	release_frame(&frame);
	return on;
}

bool frame_matches(const struct condition *conditions, size_t count, json_object *seen)
{
	static struct point points[MAX_POINTS];
	bool whole = false, met = true, on;
	static struct frame samples;
	size_t n_points = 0;

	for (size_t i = 0; i < count; i++) {
		whole |= conditions[i].kind > PIXEL;
		if (conditions[i].kind != PIXEL)
			continue;
		if (n_points == MAX_POINTS)
			errx(EXIT_USAGE, "a command takes at most %d points", MAX_POINTS);
		points[n_points++] = conditions[i].place;
	}
	if (!whole && !n_points)
		return true;

	on = whole ? look_at_all(&samples, points, n_points) : capture_samples(&samples, points, n_points);
	for (size_t i = 0; i < count; i++) {
		if (!on && conditions[i].kind >= PIXEL)
			set_text(seen, conditions[i].key, "off");
		else if (conditions[i].kind > PIXEL)
			met &= picture_matches(&conditions[i], seen);
	}
	if (!on)
		return false;
	met &= pixels_match(conditions, count, points, &samples, false, seen);
	return pixels_match(conditions, count, points, &samples, true, seen) && met;
}
