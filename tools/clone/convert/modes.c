// SPDX-License-Identifier: GPL-2.0
/*
 * This file converts the modes of a monitor. A tree shows only the size, the rate and the
 * flags of each, so it gets timings with reduced blanking that are then stretched until three
 * things hold: drm_info prints the same rate; no two modes are equal, or the core would merge
 * them; and the core, which sorts modes of one size and rate by their clocks, keeps the order.
 */
#include <stdlib.h>
#include <string.h>

#include "convert.h"
#include "config/config.h"

/* A panel whose driver gives no true rate gets this one. */
#define USUAL_CENTIHERTZ 6000

/* These values give reduced blanking, as in VESA's CVT. */
#define H_FRONT_PORCH	48
#define H_SYNC		32
#define H_BLANK		160
#define V_FRONT_PORCH	3
#define V_SYNC		5
#define MIN_V_BLANK	14
#define V_BLANK_US	460

/* A description can have these flags, beside the aspect ratio. */
#define PLAIN_FLAGS (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC |	\
		     DRM_MODE_FLAG_NVSYNC | DRM_MODE_FLAG_INTERLACE | DRM_MODE_FLAG_DBLSCAN |	\
		     DRM_MODE_FLAG_CSYNC | DRM_MODE_FLAG_PCSYNC | DRM_MODE_FLAG_NCSYNC |	\
		     DRM_MODE_FLAG_DBLCLK | DRM_MODE_FLAG_CLKDIV2)

/* Returns how many pixel clocks two refreshes take. One field can end on half a clock. */
static uint64_t clocks_of_two(const drmModeModeInfo *mode)
{
	uint64_t frame = vckms_frame_pixels(mode->htotal, mode->vtotal, mode->vscan,
					    mode->flags & ~DRM_MODE_FLAG_INTERLACE);

	return mode->flags & DRM_MODE_FLAG_INTERLACE ? frame : 2 * frame;
}

static uint64_t microhertz(const drmModeModeInfo *mode)
{
	return mode->clock * 2000000000ULL / clocks_of_two(mode);
}

static uint64_t hertz(const drmModeModeInfo *mode)
{
	return (microhertz(mode) + 500000) / 1000000;
}

/* Returns a negative number if the core puts @a before @b. */
static int64_t order(const drmModeModeInfo *a, const drmModeModeInfo *b, bool by_clock)
{
	return (int64_t)(b->type & DRM_MODE_TYPE_PREFERRED) - (a->type & DRM_MODE_TYPE_PREFERRED) ?:
	       (int64_t)b->hdisplay * b->vdisplay - (int64_t)a->hdisplay * a->vdisplay ?:
	       (int64_t)(hertz(b) - hertz(a)) ?: by_clock * ((int64_t)b->clock - a->clock);
}

/* The core compares clocks by their periods in picoseconds. */
static bool is_among(const drmModeModeInfo *mode, const struct mode *others, size_t count)
{
	for (const struct mode *other = others; other < others + count; other++) {
		drmModeModeInfo same = other->info;

		same.type = mode->type;
		if (same.clock && 1000000000 / same.clock == 1000000000 / mode->clock)
			same.clock = mode->clock;
		if (other->timed && !memcmp(&same, mode, sizeof(same)))
			return true;
	}
	return false;
}

static bool has_sound_timings(const drmModeModeInfo *mode)
{
	return mode->hdisplay <= mode->hsync_start &&
	       mode->hsync_start <= mode->hsync_end && mode->hsync_end <= mode->htotal &&
	       mode->vdisplay <= mode->vsync_start && mode->vsync_start <= mode->vsync_end &&
	       mode->vsync_end <= mode->vtotal &&
	       clocks_of_two(mode) / 2 <= VCKMS_MAX_FRAME_PIXELS &&
	       microhertz(mode) >= VCKMS_MIN_REFRESH * 1000000ULL;
}

/* Times the first of @count modes, of which the others have their timings already. */
static void make_timings(struct mode *mode, size_t count)
{
	uint64_t wanted = mode->centihertz * 10000ULL, rate = (mode->centihertz + 50) / 100;
	drmModeModeInfo *info = &mode->info;
	uint64_t blank = info->vdisplay * rate * V_BLANK_US / (1000000 - rate * V_BLANK_US) + 1;
	const drmModeModeInfo *next = count > 1 && mode[1].timed ? &mode[1].info : NULL;

	info->vscan = 0;
	info->hsync_start = info->hdisplay + H_FRONT_PORCH;
	info->hsync_end = info->hsync_start + H_SYNC;
	info->vsync_start = info->vdisplay + V_FRONT_PORCH;
	info->vsync_end = info->vsync_start + V_SYNC;
	info->vtotal = info->vdisplay + (blank > MIN_V_BLANK ? blank : MIN_V_BLANK);

	for (uint32_t total = info->hdisplay + H_BLANK; total <= UINT16_MAX; total += 8) {
		uint64_t clock;

		info->htotal = total;
		clock = (wanted * clocks_of_two(info) + 1000000000) / 2000000000;
		if (!clock || clock > INT32_MAX)
			continue;
		info->clock = clock;
		/* drm_info rounds twice, so stay well within the 0.005 Hz that it shows. */
		if (llabs((int64_t)(microhertz(info) - wanted)) > 2000 || !has_sound_timings(info) ||
		    is_among(info, mode + 1, count - 1))
			continue;
		if (!next || order(info, next, false) || order(info, next, true) <= 0) {
			mode->timed = true;
			return;
		}
	}
}

static const char *label(struct clone *clone, const struct mode *mode)
{
	return pool_format(clone->pool, "%ux%u@%u.%02u", mode->info.hdisplay, mode->info.vdisplay,
			   mode->centihertz / 100, mode->centihertz % 100);
}

static void drop_unknown_flags(struct clone *clone, struct part *connector, drmModeModeInfo *info)
{
	uint32_t aspect = info->flags & DRM_MODE_FLAG_PIC_AR_MASK;

	if (info->type & DRM_MODE_TYPE_USERDEF)
		note(clone, LEFT_OUT, connector, "flags of modes", "userdef");
	if (info->flags & DRM_MODE_FLAG_HSKEW)
		note(clone, LEFT_OUT, connector, "flags of modes", "hskew");
	info->type &= DRM_MODE_TYPE_PREFERRED | DRM_MODE_TYPE_DRIVER;
	info->flags = (info->flags & PLAIN_FLAGS) | (word_for(mode_flag_words, aspect) ? aspect : 0);
	info->vrefresh = 0;
	memset(info->name, 0, sizeof(info->name));
}

/* Changes @mode to one that vckms can show, or returns false. */
static bool fit_mode(struct clone *clone, struct part *connector, struct mode *mode)
{
	const struct card *card = clone->card;
	drmModeModeInfo *info = &mode->info;
	const char *why = NULL;

	if (mode->timed && info->htotal && info->vtotal) {
		uint64_t centihertz = (microhertz(info) + 5000) / 10000;

		mode->centihertz = centihertz < UINT32_MAX ? centihertz : UINT32_MAX;
	}

	if (info->flags & DRM_MODE_FLAG_3D_MASK) {
		note(clone, LEFT_OUT, connector, "stereo modes", NULL);
		return false;
	}
	if (info->hdisplay < VCKMS_MIN_MODE_SIZE || info->hdisplay > VCKMS_MAX_SIZE ||
	    info->vdisplay < VCKMS_MIN_MODE_SIZE || info->vdisplay > VCKMS_MAX_SIZE)
		why = "modes of a size that vckms cannot show";
	else if (card->max_width && card->max_height &&
		 (info->hdisplay > card->max_width || info->vdisplay > card->max_height))
		why = "modes that are larger than a framebuffer";
	else if (info->hdisplay < card->min_width || info->vdisplay < card->min_height)
		why = "modes that are smaller than a framebuffer";
	else if (mode->centihertz > 100 * VCKMS_MAX_REFRESH)
		why = "modes that are too fast for vckms";
	if (why) {
		note(clone, LEFT_OUT, connector, why, label(clone, mode));
		return false;
	}

	if (mode->centihertz < 100 * VCKMS_MIN_REFRESH) {
		note(clone, CHANGED, connector, "modes that are too slow for vckms run at 60 Hz",
		     label(clone, mode));
		mode->centihertz = USUAL_CENTIHERTZ;
		mode->timed = false;
	}
	mode->timed &= has_sound_timings(info);
	drop_unknown_flags(clone, connector, info);
	return true;
}

static const char *mode_text(struct pool *pool, const drmModeModeInfo *mode)
{
	uint32_t aspect = mode->flags & DRM_MODE_FLAG_PIC_AR_MASK;
	const char *text = pool_format(pool, "%u %u %u %u %u %u %u %u %u", mode->clock,
				       mode->hdisplay, mode->hsync_start, mode->hsync_end,
				       mode->htotal, mode->vdisplay, mode->vsync_start,
				       mode->vsync_end, mode->vtotal);

	if (mode->hskew)
		text = pool_format(pool, "%s hskew=%u", text, mode->hskew);
	if (mode->vscan)
		text = pool_format(pool, "%s vscan=%u", text, mode->vscan);
	for (const struct word *word = mode_flag_words; word->name; word++)
		if (word->value & mode->flags & PLAIN_FLAGS || word->value == aspect)
			text = pool_format(pool, "%s %s", text, word->name);
	for (const struct word *word = mode_type_words; word->name; word++)
		if (word->value & mode->type)
			text = pool_format(pool, "%s %s", text, word->name);
	return text;
}

void convert_modes(struct clone *clone, struct part *connector)
{
	DECLARE_LIST(struct mode, modes) = {};
	const struct mode *previous = NULL;

	for_each(original, connector->object->modes) {
		struct mode mode = *original;

		if (!fit_mode(clone, connector, &mode))
			continue;
		if (mode.guessed)
			note(clone, ASSUMED, connector, mode.guessed, NULL);
		if (modes.count == VCKMS_MAX_MODES)
			note(clone, LEFT_OUT, connector, "modes after the first 256", NULL);
		else if (mode.timed && is_among(&mode.info, modes.at, modes.count))
			note(clone, LEFT_OUT, connector, "modes that repeat another", label(clone, &mode));
		else
			*push(clone->pool, modes) = mode;
	}

	for (size_t i = modes.count; i--;) {
		if (modes.at[i].timed)
			continue;
		make_timings(&modes.at[i], modes.count - i);
		note(clone, ASSUMED, connector, "the timings of the modes are made up", NULL);
	}

	for_each(mode, modes) {
		if (!mode->timed || is_among(&mode->info, modes.at, mode - modes.at)) {
			note(clone, LEFT_OUT, connector, "modes for which no timings were found",
			     label(clone, mode));
			continue;
		}
		if (previous && order(&previous->info, &mode->info, true) > 0)
			note(clone, CHANGED, connector, "the order of the modes, which the DRM core sorts",
			     NULL);
		append_text(connector->json, "modes", mode_text(clone->pool, &mode->info));
		previous = mode;
		connector->fastest_clock = max_t(uint32_t, connector->fastest_clock, mode->info.clock);
	}

	if (!previous && connector->object->status != DRM_MODE_DISCONNECTED)
		note(clone, ADDED, connector, "modes, since the monitor has none", NULL);
}
