// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The timings of a built-in monitor
 *
 * An EDID gives no refresh rate, only a pixel clock in units of 10 kHz and the
 * totals of pixels and lines. A virtual monitor may have any blanking, so the
 * totals are chosen to make the clock a whole number of units:
 *
 * - For a whole rate, both totals are multiples of 100.
 * - For an NTSC rate, 1000/1001 of a whole one, they are multiples of 91 and 110,
 *   whose product is 10010.
 * - For any other, the best of 100 line lengths is taken.
 *
 * The modes that a monitor has anyway keep their standard timings, so that the
 * DRM core does not list one mode with two timings.
 *
 * HDMI demands version 1.3 of the base block, whose range descriptor must hold
 * every timing. Its fields end at 2550 MHz, and at 255 Hz and 255 kHz, which
 * edid-decode takes to stand for up to twice that. A faster mode stays out of
 * the EDID, and the connector lists it by itself.
 */
#include "edid.h"

#define CLOCK_UNIT		10000000	/* mHz */
/* Parsers take a detailed timing with a slower clock for a mistake. */
#define MIN_CLOCK		1000

#define MAX_DETAILED_ACTIVE	4095
#define MAX_DETAILED_PORCH	1023
#define MAX_DETAILED_CLOCK	65535

#define MAX_RANGE_HZ		510
#define MAX_RANGE_KHZ		510
#define MAX_RANGE_CLOCK		255000

#define TOTAL_STEP		100
#define NTSC_H_STEP		91
#define NTSC_V_STEP		110

#define RATE_60			60000
#define RATE_59_94		59940

/* From this clock up, the core takes a standard clock and its rounded copy for equal. */
#define MIN_MERGED_CLOCK	10000

enum { VGA, FULL_HD, ULTRA_HD, FIRST_OF_TV };

#define LINES_720		{ 720, 5, 5, 750 }
#define LINES_1080		{ 1080, 4, 5, 1125 }
#define LINES_2160		{ 2160, 8, 10, 2250 }

/* These are formats of CTA-861. Those whose rate is a multiple of 6 Hz have 1000/1001 of it too. */
static const struct standard_timing {
	u8 hz;
	struct vckms_timing timing;
} standard[] = {
	[VGA] = { 60, { { 640, 16, 96, 800 }, { 480, 10, 2, 525 }, .negative_syncs = true } },
	[FULL_HD] = { 60, { { 1920, 88, 44, 2200 }, LINES_1080 } },
	[ULTRA_HD] = { 60, { { 3840, 176, 88, 4400 }, LINES_2160 } },
	[FIRST_OF_TV] = { 60, { { 1280, 110, 40, 1650 }, LINES_720 } },
	{ 50, { { 1280, 440, 40, 1980 }, LINES_720 } },
	{ 50, { { 1920, 528, 44, 2640 }, LINES_1080 } },
	{ 30, { { 1920, 88, 44, 2200 }, LINES_1080 } },
	{ 25, { { 1920, 528, 44, 2640 }, LINES_1080 } },
	{ 24, { { 1920, 638, 44, 2750 }, LINES_1080 } },
	{ 50, { { 3840, 1056, 88, 5280 }, LINES_2160 } },
	{ 30, { { 3840, 176, 88, 4400 }, LINES_2160 } },
	{ 25, { { 3840, 1056, 88, 5280 }, LINES_2160 } },
	{ 24, { { 3840, 1276, 88, 5500 }, LINES_2160 } },
	{ 60, { { 4096, 88, 88, 4400 }, LINES_2160 } },
	{ 50, { { 4096, 968, 88, 5280 }, LINES_2160 } },
};

static const struct standard_timing *find_standard(enum vckms_edid_kind kind,
						   const struct vckms_mode *mode)
{
	unsigned int count = kind == VCKMS_EDID_TV ? ARRAY_SIZE(standard) : FIRST_OF_TV;
	unsigned int ntsc = vckms_mode_ntsc_rate(mode);

	for (const struct standard_timing *known = standard; known < standard + count; known++)
		if (known->timing.h.active == mode->width && known->timing.v.active == mode->height &&
		    (mode->millihertz == known->hz * 1000 || (ntsc == known->hz && ntsc % 6 == 0)))
			return known;
	return NULL;
}

/* Sets the clock that is nearest to the rate of @mode, and returns by how many mHz it is off. */
static u32 set_clock(struct vckms_timing *timing, const struct vckms_mode *mode)
{
	u64 pixels = (u64)timing->h.total * timing->v.total, exact, rounded;
	unsigned int ntsc = vckms_mode_ntsc_rate(mode);

	exact = ntsc ? div_u64(pixels * ntsc * 1000000, 1001) : pixels * mode->millihertz;
	timing->clock = div_u64(exact + CLOCK_UNIT / 2, CLOCK_UNIT);
	rounded = (u64)timing->clock * CLOCK_UNIT;
	return exact > rounded ? exact - rounded : rounded - exact;
}

static struct vckms_timing_axis make_axis(u16 active, u16 front_porch, u16 sync, u16 back_porch,
					  unsigned int step)
{
	unsigned int least = active + front_porch + sync + back_porch;

	return (struct vckms_timing_axis){ active, front_porch, sync, roundup(least, step) };
}

/*
 * The core compares clocks as whole picoseconds, so it would merge two fast modes whose
 * rates are close. Each @shift moves the sync pulse by a pixel, which keeps them apart.
 */
static struct vckms_timing make_timing(const struct vckms_mode *mode, unsigned int shift)
{
	bool ntsc = vckms_mode_ntsc_rate(mode);
	unsigned int h_step = ntsc ? NTSC_H_STEP : TOTAL_STEP;
	unsigned int v_step = ntsc ? NTSC_V_STEP : TOTAL_STEP;
	struct vckms_timing best, timing = {
		.h = make_axis(mode->width, 8 + shift, 32, 40 - shift, h_step),
		.v = make_axis(mode->height, 3, 4, 6, v_step),
	};
	u32 least = set_clock(&timing, mode);

	while (timing.clock < MIN_CLOCK) {
		timing.h.total += h_step;
		timing.v.total += v_step;
		least = set_clock(&timing, mode);
	}

	best = timing;
	for (unsigned int i = 1; least && i < TOTAL_STEP; i++) {
		u32 error;

		timing.h.total++;
		error = set_clock(&timing, mode);
		if (error < least) {
			least = error;
			best = timing;
		}
	}
	return best;
}

/* @first says that @mode is the preferred one. */
static struct vckms_timing choose_timing(struct vckms_model model, const struct vckms_mode *mode,
					 bool first, unsigned int shift)
{
	const struct standard_timing *known = find_standard(model.kind, mode);
	struct vckms_timing timing;

	/*
	 * The standard clocks for NTSC rates are no whole number of units. The core corrects
	 * them in the base block, where only the first mode is sure to be. VGA's own rate is
	 * 59.94 Hz, so 640x480 at 60 Hz counts as a mode like any other.
	 */
	if (!known || (vckms_mode_ntsc_rate(mode) ? !first : known == &standard[VGA]))
		return make_timing(mode, shift);
	timing = known->timing;
	set_clock(&timing, mode);
	return timing;
}

static bool is_in_range(const struct vckms_timing *timing)
{
	return timing->clock <= MAX_RANGE_CLOCK &&
	       timing->clock * 10 <= MAX_RANGE_KHZ * timing->h.total &&
	       timing->clock * 10000ULL <= (u64)MAX_RANGE_HZ * timing->h.total * timing->v.total;
}

static void add_timing(struct vckms_timings *timings, struct vckms_model model,
		       const struct vckms_mode *mode)
{
	unsigned int index = timings->count + timings->n_undeclared;
	struct vckms_timing timing = choose_timing(model, mode, !index, index);

	if (!vckms_model_is_hdmi(model) || is_in_range(&timing)) {
		timings->of[timings->count++] = timing;
	} else {
		timings->undeclared[timings->n_undeclared++] = timing;
		timings->prefers_undeclared |= !index;
	}
}

/* Returns whether the core gets @mode from the established timings, or from the CTA extension. */
static bool is_implied(struct vckms_model model, const struct vckms_mode *mode)
{
	const struct standard_timing *known = find_standard(model.kind, mode);

	if (model.kind != VCKMS_EDID_SDR)
		return known;
	if (vckms_model_is_hdmi(model))
		return known && known != &standard[ULTRA_HD];
	return known == &standard[VGA] && mode->millihertz == RATE_59_94;
}

static bool is_detailed(const struct vckms_timing *timing)
{
	return timing->h.active <= MAX_DETAILED_ACTIVE && timing->v.active <= MAX_DETAILED_ACTIVE &&
	       timing->h.front_porch <= MAX_DETAILED_PORCH && timing->clock <= MAX_DETAILED_CLOCK;
}

void vckms_timings_choose(struct vckms_timings *timings, struct vckms_model model,
			  const struct vckms_mode_list *list)
{
	const struct vckms_mode *first = &list->modes[0];
	const struct vckms_mode full_hd = { 1920, 1080, RATE_60 };
	const struct vckms_mode fastest = { first->width, first->height, VRR_MAX_HZ * 1000 };

	memset(timings, 0, sizeof(*timings));
	for (unsigned int i = 0; i < list->count; i++)
		if (!i || !is_implied(model, &list->modes[i]))
			add_timing(timings, model, &list->modes[i]);
	if (model.kind == VCKMS_EDID_VRR && !vckms_mode_list_has(list, &fastest))
		add_timing(timings, model, &fastest);
	/* The base block must have a timing, even if it can declare none of the list. */
	if (!timings->count || (!is_implied(model, &full_hd) && !vckms_mode_list_has(list, &full_hd)))
		add_timing(timings, model, &full_hd);

	/* The name takes one descriptor, and a range another. */
	timings->displayid = timings->count > DESCRIPTORS - 1 - vckms_model_has_range(model);
	for (unsigned int i = 0; i < timings->count; i++)
		timings->displayid |= !is_detailed(&timings->of[i]);

	/* The core would not merge a slow corrected clock with its rounded copy in DisplayID. */
	if (timings->displayid && find_standard(model.kind, first) && vckms_mode_ntsc_rate(first) &&
	    timings->of[0].clock < MIN_MERGED_CLOCK)
		timings->of[0] = make_timing(first, 0);

	timings->placeholder = !is_detailed(&timings->of[0]);
}

bool vckms_edid_undeclared_mode(const struct vckms_monitor *monitor, enum vckms_input input,
				unsigned int index, struct drm_mode_modeinfo *mode)
{
	const struct vckms_timing *timing;
	struct vckms_timings timings;

	vckms_timings_choose(&timings, vckms_model(monitor->kind, input), &monitor->preferred);
	if (index >= timings.n_undeclared)
		return false;

	timing = &timings.undeclared[index];
	*mode = (struct drm_mode_modeinfo){
		.clock = timing->clock * 10,
		.hdisplay = timing->h.active,
		.hsync_start = timing->h.active + timing->h.front_porch,
		.hsync_end = timing->h.active + timing->h.front_porch + timing->h.sync,
		.htotal = timing->h.total,
		.vdisplay = timing->v.active,
		.vsync_start = timing->v.active + timing->v.front_porch,
		.vsync_end = timing->v.active + timing->v.front_porch + timing->v.sync,
		.vtotal = timing->v.total,
		.flags = DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC,
		.type = DRM_MODE_TYPE_DRIVER,
	};
	if (!index && timings.prefers_undeclared)
		mode->type |= DRM_MODE_TYPE_PREFERRED;
	return true;
}

u32 vckms_edid_mode_clock(const struct vckms_monitor *monitor, enum vckms_input input,
			  unsigned int index)
{
	struct vckms_model model = vckms_model(monitor->kind, input);
	const struct vckms_mode *mode = &monitor->preferred.modes[index];

	/* A mode that the monitor has anyway keeps its standard clock, as the first one does. */
	return choose_timing(model, mode, !index || is_implied(model, mode), 0).clock * 10;
}

struct vckms_timing vckms_timing_placeholder(void)
{
	return make_timing(&(struct vckms_mode){ 48, 27, RATE_60 }, 0);
}
