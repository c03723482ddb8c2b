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
 */
#include "edid.h"

#define CLOCK_UNIT		10000000	/* mHz */
/* Parsers take a detailed timing with a slower clock for a mistake. */
#define MIN_CLOCK		1000

#define MAX_DETAILED_ACTIVE	4095
#define MAX_DETAILED_CLOCK	65535

#define TOTAL_STEP		100
#define NTSC_H_STEP		91
#define NTSC_V_STEP		110

#define RATE_60			60000
#define RATE_59_94		59940

enum { VGA, FULL_HD, ULTRA_HD };

/* CTA-861's formats 1, 16 and 97, each of which has both those rates. */
static const struct vckms_timing standard[] = {
	[VGA] = { { 640, 16, 96, 800 }, { 480, 10, 2, 525 }, .negative_syncs = true },
	[FULL_HD] = { { 1920, 88, 44, 2200 }, { 1080, 4, 5, 1125 } },
	[ULTRA_HD] = { { 3840, 176, 88, 4400 }, { 2160, 8, 10, 2250 } },
};

static const struct vckms_timing *find_standard(const struct vckms_mode *mode)
{
	if (mode->millihertz != RATE_60 && mode->millihertz != RATE_59_94)
		return NULL;
	for (unsigned int i = 0; i < ARRAY_SIZE(standard); i++)
		if (standard[i].h.active == mode->width && standard[i].v.active == mode->height)
			return &standard[i];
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

static void add_timing(struct vckms_timings *timings, const struct vckms_mode *mode)
{
	const struct vckms_timing *known = find_standard(mode);
	unsigned int index = timings->count++;
	struct vckms_timing *timing = &timings->of[index];
	bool use_known;

	/*
	 * The standard clocks for 59.94 Hz are no whole number of units. The core corrects
	 * them in the base block, where only the first mode is sure to be. VGA's own rate is
	 * 59.94 Hz, so 640x480 at 60 Hz counts as a mode like any other.
	 */
	if (mode->millihertz == RATE_59_94)
		use_known = known && !index;
	else
		use_known = known && known != &standard[VGA];

	if (use_known) {
		*timing = *known;
		set_clock(timing, mode);
	} else {
		*timing = make_timing(mode, index);
	}
}

/* Whether the core gets @mode from the established timings, or from the CTA extension. */
static bool is_implied(enum vckms_edid_kind kind, const struct vckms_mode *mode)
{
	const struct vckms_timing *known = find_standard(mode);

	if (kind != VCKMS_EDID_SDR)
		return known;
	return known == &standard[VGA] && mode->millihertz == RATE_59_94;
}

static bool is_detailed(const struct vckms_timing *timing)
{
	return timing->h.active <= MAX_DETAILED_ACTIVE && timing->v.active <= MAX_DETAILED_ACTIVE &&
	       timing->clock <= MAX_DETAILED_CLOCK;
}

void vckms_timings_choose(struct vckms_timings *timings, enum vckms_edid_kind kind,
			  const struct vckms_mode_list *list, unsigned int descriptors)
{
	const struct vckms_mode *first = &list->modes[0];
	const struct vckms_mode full_hd = { 1920, 1080, RATE_60 };
	const struct vckms_mode fastest = { first->width, first->height, VRR_MAX_HZ * 1000 };

	timings->count = 0;
	for (unsigned int i = 0; i < list->count; i++)
		if (!i || !is_implied(kind, &list->modes[i]))
			add_timing(timings, &list->modes[i]);
	if (kind == VCKMS_EDID_SDR && !vckms_mode_list_has(list, &full_hd))
		add_timing(timings, &full_hd);
	if (kind == VCKMS_EDID_VRR && !vckms_mode_list_has(list, &fastest))
		add_timing(timings, &fastest);

	timings->displayid = timings->count > descriptors;
	for (unsigned int i = 0; i < timings->count; i++)
		timings->displayid |= !is_detailed(&timings->of[i]);

	/* The core would not merge VGA's corrected clock with its rounded copy in DisplayID. */
	if (timings->displayid && find_standard(first) == &standard[VGA])
		timings->of[0] = make_timing(first, 0);

	timings->placeholder = !is_detailed(&timings->of[0]);
}

struct vckms_timing vckms_timing_placeholder(void)
{
	return make_timing(&(struct vckms_mode){ 48, 27, RATE_60 }, 0);
}
