// SPDX-License-Identifier: GPL-2.0
/*
 * This file works out what a plane takes of its device's budgets, which units.c adds up. The
 * model is that of vc4, whose compositor goes through the planes of all CRTCs line by line.
 */

#include <drm/drm_blend.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "kms/kms.h"

/* Below two thirds, a scaler averages its input. It interpolates otherwise, from more lines. */
static bool vckms_averages(u32 source, u32 destination)
{
	return 3 * destination < 2 * source;
}

static u32 vckms_line_words(const struct vckms_picture *picture)
{
	bool planar = picture->format->num_planes > 1;
	u32 width = vckms_averages(picture->src_w, picture->dst_w) ? picture->dst_w : picture->src_w;

	if (!planar && picture->src_h == picture->dst_h)
		return 0;
	return round_up(width * (!planar && vckms_averages(picture->src_h, picture->dst_h) ? 2 : 4), 64);
}

/* A plane that shrinks reads several rows in the time of one, and that peak is what counts. */
static u64 vckms_bytes_per_frame(const struct vckms_picture *picture)
{
	const struct drm_format_info *info = picture->format;
	u64 bytes = 0;

	for (int i = 0; i < info->num_planes; i++) {
		u32 rows = picture->src_h / (i ? info->vsub : 1);

		bytes += drm_format_info_min_pitch(info, i, picture->src_w / (i ? info->hsub : 1)) *
			 rows * DIV_ROUND_UP(rows, picture->dst_h);
	}
	return bytes;
}

static u64 vckms_cycles_per_frame(const struct vckms_picture *picture)
{
	unsigned int planes = picture->format->num_planes;
	bool scaled = planes > 1 || picture->src_w != picture->dst_w || picture->src_h != picture->dst_h;

	return (u64)picture->dst_w * picture->dst_h * planes >> (scaled ? 1 : 2);
}

static u32 vckms_per_second(u64 per_frame, const struct drm_crtc_state *state, u32 unit)
{
	return min_t(u64, DIV_ROUND_UP_ULL(per_frame * drm_mode_vrefresh(&state->mode), unit), U32_MAX);
}

/* A budget that the device lacks gets no load, so that it never makes a commit take a lock. */
void vckms_plane_note_load(struct vckms_plane_state *own, const struct drm_crtc_state *crtc_state)
{
	const struct drm_plane_state *state = &own->base;
	const struct vckms_budgets *budgets = &to_vckms_device(state->plane->dev)->rules.budgets;
	struct vckms_picture picture = vckms_plane_picture(state, true);
	u32 *load = own->needs.load;

	if (!state->visible || !crtc_state->active)
		return;
	if (drm_rotation_90_or_270(state->rotation))
		swap(picture.src_w, picture.src_h);

	if (budgets->line_memory)
		load[VCKMS_LOAD_LINE_WORDS] = vckms_line_words(&picture);
	if (budgets->memory_bandwidth)
		load[VCKMS_LOAD_KIB_PER_SECOND] =
			vckms_per_second(vckms_bytes_per_frame(&picture), crtc_state, SZ_1K);
	if (budgets->compositor_clock)
		load[VCKMS_LOAD_KHZ] =
			vckms_per_second(vckms_cycles_per_frame(&picture), crtc_state, 1000);
}
