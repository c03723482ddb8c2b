// SPDX-License-Identifier: GPL-2.0
/*
 * This file parses and prints modelines, such as "25175 640 656 752 800 480 490 492 525 nhsync
 * nvsync".
 */
#include "describe.h"

#define WORD_SIZE 16

static const struct {
	const char *name;
	u32 flag, type;
} words[] = {
	{ "phsync", DRM_MODE_FLAG_PHSYNC },
	{ "nhsync", DRM_MODE_FLAG_NHSYNC },
	{ "pvsync", DRM_MODE_FLAG_PVSYNC },
	{ "nvsync", DRM_MODE_FLAG_NVSYNC },
	{ "interlace", DRM_MODE_FLAG_INTERLACE },
	{ "dblscan", DRM_MODE_FLAG_DBLSCAN },
	{ "csync", DRM_MODE_FLAG_CSYNC },
	{ "pcsync", DRM_MODE_FLAG_PCSYNC },
	{ "ncsync", DRM_MODE_FLAG_NCSYNC },
	{ "dblclk", DRM_MODE_FLAG_DBLCLK },
	{ "clkdiv2", DRM_MODE_FLAG_CLKDIV2 },
	{ "preferred", .type = DRM_MODE_TYPE_PREFERRED },
	{ "driver", .type = DRM_MODE_TYPE_DRIVER },
};

static const struct {
	unsigned int width, height;
	u32 flags;
} aspects[] = {
	{ 4, 3, DRM_MODE_FLAG_PIC_AR_4_3 },
	{ 16, 9, DRM_MODE_FLAG_PIC_AR_16_9 },
	{ 64, 27, DRM_MODE_FLAG_PIC_AR_64_27 },
	{ 256, 135, DRM_MODE_FLAG_PIC_AR_256_135 },
};

static bool read_timing(struct vckms_text *text, u16 *timing)
{
	unsigned int value;

	if (!vckms_text_number(text, &value) || value > U16_MAX)
		return false;
	*timing = value;
	return true;
}

static int read_aspect(struct drm_mode_modeinfo *mode, struct vckms_text *text, char *reason)
{
	unsigned int width, height;

	if (!(mode->flags & DRM_MODE_FLAG_PIC_AR_MASK) && vckms_text_number(text, &width) &&
	    vckms_text_accept(text, ':') && vckms_text_number(text, &height)) {
		for (unsigned int i = 0; i < ARRAY_SIZE(aspects); i++) {
			if (width == aspects[i].width && height == aspects[i].height) {
				mode->flags |= aspects[i].flags;
				return 0;
			}
		}
	}
	return vckms_config_refuse(reason,
		"after its nine numbers, a mode may have one aspect ratio: 4:3, 16:9, 64:27 or 256:135");
}

static int read_word(struct drm_mode_modeinfo *mode, struct vckms_text *text, char *reason)
{
	char word[WORD_SIZE];

	if (isdigit(vckms_text_peek(text)))
		return read_aspect(mode, text, reason);

	vckms_text_word(text, word, sizeof(word));
	for (unsigned int i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcmp(word, words[i].name)) {
			mode->flags |= words[i].flag;
			mode->type |= words[i].type;
			return 0;
		}
	}
	if (!strcmp(word, "hskew") && vckms_text_accept(text, '=') &&
	    read_timing(text, &mode->hskew)) {
		mode->flags |= DRM_MODE_FLAG_HSKEW;
		return 0;
	}
	if (!strcmp(word, "vscan") && vckms_text_accept(text, '=') && read_timing(text, &mode->vscan))
		return 0;
	return vckms_config_refuse(reason,
		"a mode cannot have '%s'; it takes phsync, nhsync, pvsync, nvsync, csync, pcsync, ncsync, interlace, dblscan, dblclk, clkdiv2, hskew=N, vscan=N, preferred and driver",
		word);
}

static int check_mode(const struct drm_mode_modeinfo *mode, char *reason)
{
	u64 pixels = vckms_frame_pixels(mode->htotal, mode->vtotal, mode->vscan, mode->flags);
	u64 rate = mode->clock * 1000ULL;

	if (mode->hdisplay < VCKMS_MIN_MODE_SIZE || mode->hdisplay > VCKMS_MAX_SIZE ||
	    mode->vdisplay < VCKMS_MIN_MODE_SIZE || mode->vdisplay > VCKMS_MAX_SIZE)
		return vckms_config_refuse(reason, "a mode has from %u to %u pixels a side, not %ux%u",
					   VCKMS_MIN_MODE_SIZE, VCKMS_MAX_SIZE, mode->hdisplay,
					   mode->vdisplay);
	if (mode->hsync_start < mode->hdisplay || mode->hsync_end < mode->hsync_start ||
	    mode->htotal < mode->hsync_end || mode->vsync_start < mode->vdisplay ||
	    mode->vsync_end < mode->vsync_start || mode->vtotal < mode->vsync_end)
		return vckms_config_refuse(reason,
			"along each axis of a mode, the size, the start of sync, its end and the total must not fall");

	if (pixels > VCKMS_MAX_FRAME_PIXELS)
		return vckms_config_refuse(reason, "a mode has at most %u pixels with its blanking",
					   VCKMS_MAX_FRAME_PIXELS);
	/* A clock in whole kHz cannot meet the highest rate exactly. */
	if (!rate || rate < pixels * VCKMS_MIN_REFRESH ||
	    2 * rate > pixels * (2 * VCKMS_MAX_REFRESH + 1))
		return vckms_config_refuse(reason,
			"a mode has from %u to %u Hz; its first number is the clock in kHz",
			VCKMS_MIN_REFRESH, VCKMS_MAX_REFRESH);
	return 0;
}

/* Returns whether the DRM core would merge two modes. It compares clocks in picoseconds. */
static bool same_mode(const struct drm_mode_modeinfo *one, const struct drm_mode_modeinfo *other)
{
	struct drm_mode_modeinfo timings = *one;

	timings.clock = other->clock;
	timings.type = other->type;
	return 1000000000 / one->clock == 1000000000 / other->clock &&
	       !memcmp(&timings, other, sizeof(timings));
}

static bool at_line_end(struct vckms_text *text)
{
	vckms_text_skip(text, " ");
	return vckms_text_peek(text) == '\n' || vckms_text_peek(text) == VCKMS_TEXT_END;
}

int vckms_modes_add(struct drm_mode_modeinfo *modes, unsigned int count, struct vckms_text *text,
		    char *reason)
{
	struct drm_mode_modeinfo mode = {};

	if (count == VCKMS_MAX_MODES)
		return vckms_config_refuse(reason, "a monitor has at most %u modes", VCKMS_MAX_MODES);
	if (!vckms_text_number(text, &mode.clock) ||
	    !read_timing(text, &mode.hdisplay) || !read_timing(text, &mode.hsync_start) ||
	    !read_timing(text, &mode.hsync_end) || !read_timing(text, &mode.htotal) ||
	    !read_timing(text, &mode.vdisplay) || !read_timing(text, &mode.vsync_start) ||
	    !read_timing(text, &mode.vsync_end) || !read_timing(text, &mode.vtotal))
		return vckms_config_refuse(reason,
			"a mode starts with its clock in kHz and eight timings, as in 148500 1920 2008 2052 2200 1080 1084 1089 1125");
	while (!at_line_end(text))
		if (read_word(&mode, text, reason))
			return -EINVAL;
	if (check_mode(&mode, reason))
		return -EINVAL;

	for (unsigned int i = 0; i < count; i++)
		if (same_mode(&mode, &modes[i]))
			return vckms_config_refuse(reason,
				"this mode has the timings and flags of mode %u in the list; list it once",
				i + 1);
	modes[count] = mode;
	return 0;
}

int vckms_modes_read(struct drm_mode_modeinfo *modes, const void *data, size_t size, char *reason)
{
	char cause[VCKMS_REASON_SIZE];
	struct vckms_text text;
	unsigned int count;

	vckms_text_open(&text, data, vckms_text_is(data, size, "none") ? 0 : size);
	for (count = 0; !vckms_text_done(&text); count++)
		if (vckms_modes_add(modes, count, &text, cause))
			return vckms_config_refuse(reason, "line %u: %s", text.line, cause);
	return count;
}

void vckms_modeline_print(const struct drm_mode_modeinfo *mode, struct vckms_printer *out)
{
	vckms_print(out, "%u %u %u %u %u %u %u %u %u", mode->clock, mode->hdisplay,
		    mode->hsync_start, mode->hsync_end, mode->htotal, mode->vdisplay,
		    mode->vsync_start, mode->vsync_end, mode->vtotal);
	if (mode->flags & DRM_MODE_FLAG_HSKEW)
		vckms_print(out, " hskew=%u", mode->hskew);
	if (mode->vscan)
		vckms_print(out, " vscan=%u", mode->vscan);
	for (unsigned int i = 0; i < ARRAY_SIZE(aspects); i++)
		if ((mode->flags & DRM_MODE_FLAG_PIC_AR_MASK) == aspects[i].flags)
			vckms_print(out, " %u:%u", aspects[i].width, aspects[i].height);
	for (unsigned int i = 0; i < ARRAY_SIZE(words); i++)
		if (mode->flags & words[i].flag || mode->type & words[i].type)
			vckms_print(out, " %s", words[i].name);
}
