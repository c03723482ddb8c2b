// SPDX-License-Identifier: GPL-2.0
/* This file creates CRTCs, validates their modes, and hands their frames to the composer. */

#include <linux/cleanup.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_color_mgmt.h>
#include <drm/drm_drv.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_vblank.h>

#include "composer/pool.h"
#include "composer/program.h"
#include "kms/kms.h"

/*
 * Returns the length of a frame in ns. drm_mode_vrefresh() rounds to whole Hz, and wraps for
 * absurd clocks.
 */
static u64 vckms_mode_period(const struct drm_display_mode *mode)
{
	u64 pixels = vckms_frame_pixels(mode->htotal, mode->vtotal, mode->vscan, mode->flags);

	if (pixels > VCKMS_MAX_FRAME_PIXELS || mode->clock <= 0)
		return U64_MAX;
	return div_u64(pixels * NSEC_PER_MSEC, mode->clock);
}

static enum drm_mode_status vckms_crtc_mode_valid(struct drm_crtc *crtc,
						  const struct drm_display_mode *mode)
{
	u64 period = vckms_mode_period(mode);

	if (mode->hdisplay > VCKMS_MAX_SIZE)
		return MODE_BAD_HVALUE;
	if (mode->vdisplay > VCKMS_MAX_SIZE)
		return MODE_BAD_VVALUE;
	if (mode->flags & DRM_MODE_FLAG_3D_MASK)
		return MODE_NO_STEREO;
	if (mode->flags & DRM_MODE_FLAG_INTERLACE && to_vckms_crtc(crtc)->caps.rules.progressive)
		return MODE_NO_INTERLACE;
	if (mode->flags & DRM_MODE_FLAG_DBLSCAN && to_vckms_crtc(crtc)->caps.rules.single_scan)
		return MODE_NO_DBLESCAN;
	/* A clock in whole kHz cannot meet a rate exactly: allow half a Hz, and 1%. */
	if (period < 2 * NSEC_PER_SEC / (2 * VCKMS_MAX_REFRESH + 1))
		return MODE_CLOCK_HIGH;
	if (period > NSEC_PER_SEC / VCKMS_MIN_REFRESH / 100 * 101)
		return MODE_CLOCK_LOW;
	return MODE_OK;
}

/* This runs before the helpers' own check of the mode, to say what is wrong with it. */
int vckms_crtc_check_mode(struct drm_crtc_state *state)
{
	struct drm_display_mode *mode = &state->mode;
	struct drm_crtc *crtc = state->crtc;
	enum drm_mode_status status;

	/* An ioctl can overlap the removal; nothing would switch the CRTC off again. */
	if (state->active && !crtc->state->active && drm_dev_is_unplugged(crtc->dev))
		return -ENODEV;

	if (state->enable != !!state->connector_mask)
		return vckms_refuse(crtc->dev, -EINVAL,
				    "CRTC %u must have both a mode and a connector, or neither.",
				    crtc->base.id);

	status = state->enable ? vckms_crtc_mode_valid(crtc, mode) : MODE_OK;
	if (status == MODE_NO_INTERLACE || status == MODE_NO_DBLESCAN)
		return vckms_forbid(crtc->dev,
				    status == MODE_NO_INTERLACE ? "progressive" : "single_scan",
				    -EINVAL, "CRTC %u cannot show %s mode.", crtc->base.id,
				    status == MODE_NO_INTERLACE ? "an interlaced" : "a double-scan");
	if (status != MODE_OK)
		return vckms_refuse(crtc->dev, -EINVAL,
				    "CRTC %u cannot show %ux%u at %d Hz: its limits are %ux%u and %u to %u Hz, without stereo.",
				    crtc->base.id, mode->hdisplay, mode->vdisplay,
				    drm_mode_vrefresh(mode), VCKMS_MAX_SIZE, VCKMS_MAX_SIZE,
				    VCKMS_MIN_REFRESH, VCKMS_MAX_REFRESH);
	return 0;
}

/* Updates a colour program, and counts a rebuild in the statistics of @crtc. */
int vckms_crtc_update_program(struct drm_crtc *crtc, struct vckms_shared_program **program,
			      const struct vckms_op_list *op_list)
{
	int built = vckms_shared_program_update(program, op_list);

	if (built < 0)
		return built;
	atomic_long_add(built, &to_vckms_crtc(crtc)->table_builds);
	return 0;
}

static int vckms_crtc_prepare_color(struct vckms_crtc_state *state)
{
	struct vckms_op_list op_list = {};

	vckms_crtc_list_color_ops(&state->base, &op_list);
	return vckms_crtc_update_program(state->base.crtc, &state->program, &op_list);
}

/* Returns the signal of a CRTC whose mode has passed the atomic check. */
struct vckms_signal vckms_crtc_signal(const struct drm_crtc_state *state)
{
	struct vckms_signal signal = to_vckms_crtc_state(state)->signal;

	signal.refresh = drm_mode_vrefresh(&state->mode);
	signal.millihertz = DIV64_U64_ROUND_CLOSEST(1000ULL * NSEC_PER_SEC,
						    vckms_mode_period(&state->mode));
	signal.connectors = state->connector_mask;
	return signal;
}

static void vckms_crtc_describe(const struct vckms_crtc_state *state)
{
	u64 background = vckms_background(&state->base);
	struct vckms_frame_crtc output = {
		.width = state->base.mode.hdisplay,
		.height = state->base.mode.vdisplay,
		.scanout_ns = div_u64(vckms_mode_period(&state->base.mode) * state->base.mode.vdisplay,
				      state->base.mode.vtotal),
		.background = { DRM_ARGB64_GETR(background), DRM_ARGB64_GETG(background),
				DRM_ARGB64_GETB(background) },
		.sharpness = state->base.sharpness_strength,
		.signal = vckms_crtc_signal(&state->base),
		.program = state->program,
		.pool = state->pool,
	};

	vckms_frame_set_crtc(state->frame, &output);
}

/* Begins the frame of a CRTC in a commit, if the CRTC will be on. */
int vckms_crtc_prepare(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state)
{
	struct drm_framebuffer *target = vckms_writeback_buffer(state, crtc_state->crtc);
	struct vckms_crtc_state *own = to_vckms_crtc_state(crtc_state);
	int ret;

	if (drm_atomic_crtc_needs_modeset(crtc_state)) {
		vckms_pool_put(own->pool);
		own->pool = NULL;
		own->tears = false;
	}
	if (!crtc_state->active) {
		vckms_shared_program_put(own->program);
		own->program = NULL;
		return 0;
	}

	own->frame = vckms_frame_create(state->dev->mode_config.num_total_plane);
	if (!own->frame)
		return -ENOMEM;
	/* A cursor update may overtake commits, and must not bring their CRTC state along. */
	if (state->async_update)
		return 0;

	ret = vckms_crtc_prepare_color(own);
	/* The CRC of the rows above a tear is in the memory of the pool that made them. */
	if (!ret && !own->tears)
		ret = vckms_pool_update(&own->pool, max(crtc_state->mode.hdisplay,
							target ? target->width : 0));
	if (!ret)
		vckms_crtc_describe(own);
	return ret;
}

/* Hands the frame that vckms_crtc_prepare() began to the composer. */
void vckms_crtc_submit(struct drm_crtc_state *crtc_state)
{
	struct vckms_crtc_state *own = to_vckms_crtc_state(crtc_state);
	struct drm_crtc *crtc = crtc_state->crtc;

	if (own->frame) {
		vckms_composer_commit(&to_vckms_crtc(crtc)->composer, own->frame,
				      crtc_state->event, own->writeback, own->tears);
	} else if (crtc_state->event) {
		guard(spinlock_irq)(&crtc->dev->event_lock);
		drm_crtc_send_vblank_event(crtc, crtc_state->event);
	}
	own->frame = NULL;
	own->writeback = NULL;
	crtc_state->event = NULL;
}

static void vckms_crtc_atomic_flush(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	vckms_crtc_submit(drm_atomic_get_new_crtc_state(state, crtc));
}

static void vckms_crtc_atomic_enable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);
	struct drm_connector_state *conn_state;
	struct drm_connector *connector;
	bool link_bad = false;
	int i;

	for_each_new_connector_in_state(state, connector, conn_state, i)
		link_bad |= conn_state->crtc == crtc && conn_state->link_status == DRM_LINK_STATUS_BAD;
	WRITE_ONCE(to_vckms_crtc(crtc)->link_bad, link_bad);

	vckms_composer_start(&to_vckms_crtc(crtc)->composer, vckms_mode_period(&new->mode));
}

static void vckms_crtc_atomic_disable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);

	vckms_composer_stop(&to_vckms_crtc(crtc)->composer, to_vckms_crtc_state(new)->tail_began);
}

/* The core derives the length of a frame from these timings. */
static bool vckms_crtc_mode_fixup(struct drm_crtc *crtc, const struct drm_display_mode *mode,
				  struct drm_display_mode *adjusted)
{
	drm_mode_set_crtcinfo(adjusted, 0);
	return true;
}

static const struct drm_crtc_helper_funcs vckms_crtc_helpers = {
	.mode_valid = vckms_crtc_mode_valid,
	.mode_fixup = vckms_crtc_mode_fixup,
	.atomic_check = vckms_crtc_atomic_check,
	.atomic_flush = vckms_crtc_atomic_flush,
	.atomic_enable = vckms_crtc_atomic_enable,
	.atomic_disable = vckms_crtc_atomic_disable,
};

static struct vckms_clock *vckms_crtc_clock(struct drm_crtc *crtc)
{
	return &to_vckms_crtc(crtc)->composer.clock;
}

static int vckms_crtc_enable_vblank(struct drm_crtc *crtc)
{
	vckms_clock_enable(vckms_crtc_clock(crtc), true);
	return 0;
}

static void vckms_crtc_disable_vblank(struct drm_crtc *crtc)
{
	vckms_clock_enable(vckms_crtc_clock(crtc), false);
}

static u32 vckms_crtc_get_vblank_counter(struct drm_crtc *crtc)
{
	return vckms_clock_read(vckms_crtc_clock(crtc), NULL);
}

static bool vckms_crtc_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
					    bool in_vblank_irq)
{
	vckms_clock_read(vckms_crtc_clock(crtc), time);
	return true;
}

static struct drm_crtc_state *vckms_crtc_duplicate_state(struct drm_crtc *crtc)
{
	struct vckms_crtc_state *old = to_vckms_crtc_state(crtc->state);
	struct vckms_crtc_state *state = kzalloc_obj(*state);

	if (!state)
		return NULL;
	__drm_atomic_helper_crtc_duplicate_state(crtc, &state->base);
	state->signal = old->signal;
	state->standin_pipeline = old->standin_pipeline;
	bitmap_copy(state->unused_colorops, old->unused_colorops, VCKMS_MAX_OWNED_COLOROPS);
	state->share = old->share;
	state->cursor_has_pipe = old->cursor_has_pipe;
	state->full_scalers = old->full_scalers;
	state->horizontal_scalers = old->horizontal_scalers;
	state->program = vckms_shared_program_get(old->program);
	state->pool = vckms_pool_get(old->pool);
	vckms_inert_copy_state(&state->inert, &old->inert);
	return &state->base;
}

static void vckms_crtc_destroy_state(struct drm_crtc *crtc, struct drm_crtc_state *base)
{
	struct vckms_crtc_state *state = to_vckms_crtc_state(base);

	vckms_frame_put(state->frame);
	vckms_pool_put(state->pool);
	vckms_shared_program_put(state->program);
	vckms_inert_destroy_state(&state->inert);
	__drm_atomic_helper_crtc_destroy_state(base);
	kfree(state);
}

static struct drm_crtc_state *vckms_crtc_create_state(struct drm_crtc *crtc)
{
	struct vckms_crtc_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_crtc_state_init(&state->base, crtc);
	vckms_inert_init_state(&state->inert, &to_vckms_crtc(crtc)->inert);
	return &state->base;
}

VCKMS_DEFINE_STATE_HOOK(crtc, vckms_crtc_create_state);

static int vckms_crtc_set_property(struct drm_crtc *crtc, struct drm_crtc_state *state,
				   struct drm_property *property, u64 value)
{
	struct drm_colorop *first;

	if (property != to_vckms_crtc(crtc)->pipeline_property)
		return vckms_inert_set(&to_vckms_crtc_state(state)->inert, property, value);

	/* The core has held the value to those of the enum. */
	first = drm_colorop_find(crtc->dev, NULL, value);
	state->color_mgmt_changed |= first != vckms_crtc_pipeline(state);
	vckms_crtc_pipeline(state) = first;
	return 0;
}

static int vckms_crtc_get_property(struct drm_crtc *crtc, const struct drm_crtc_state *state,
				   struct drm_property *property, u64 *value)
{
	if (property != to_vckms_crtc(crtc)->pipeline_property)
		return vckms_inert_get(&to_vckms_crtc_state(state)->inert, property, value);

	*value = vckms_crtc_pipeline(state) ? vckms_crtc_pipeline(state)->base.id : 0;
	return 0;
}

static int vckms_crtc_late_register(struct drm_crtc *crtc)
{
	return vckms_requests_of(crtc->dev)->hooks->crtc_registered(crtc);
}

static const struct drm_crtc_funcs vckms_crtc_funcs = {
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	VCKMS_STATE_HOOK(vckms_crtc_create_state),
	.atomic_duplicate_state = vckms_crtc_duplicate_state,
	.atomic_destroy_state = vckms_crtc_destroy_state,
	.atomic_set_property = vckms_crtc_set_property,
	.atomic_get_property = vckms_crtc_get_property,
	.late_register = vckms_crtc_late_register,
	.get_crc_sources = vckms_crc_sources,
	.verify_crc_source = vckms_crc_verify_source,
	.set_crc_source = vckms_crc_set_source,
	.enable_vblank = vckms_crtc_enable_vblank,
	.disable_vblank = vckms_crtc_disable_vblank,
	.get_vblank_counter = vckms_crtc_get_vblank_counter,
	.get_vblank_timestamp = vckms_crtc_get_vblank_timestamp,
};

struct drm_crtc *vckms_crtc_create(struct drm_device *drm, const struct vckms_crtc_caps *caps,
				   struct drm_plane *primary, struct drm_plane *cursor)
{
	struct vckms_crtc *crtc = drmm_kzalloc(drm, sizeof(*crtc), GFP_KERNEL);
	int ret;

	if (!crtc)
		return ERR_PTR(-ENOMEM);

	ret = drmm_crtc_init_with_planes(drm, &crtc->base, primary, cursor, &vckms_crtc_funcs, NULL);
	if (ret) {
		/*
		 * With no memory for the CRC source, the core fails but keeps the CRTC listed.
		 * This relies on it leaving the list entry zero if it fails earlier.
		 */
		if (crtc->base.head.next)
			drm_crtc_cleanup(&crtc->base);
		return ERR_PTR(ret);
	}

	crtc->caps = *caps;
	drm_crtc_helper_add(&crtc->base, &vckms_crtc_helpers);
	vckms_composer_init(&crtc->composer, &crtc->base, &to_vckms_device(drm)->queues);

	drm_crtc_enable_color_mgmt(&crtc->base, caps->degamma_size, caps->ctm, caps->gamma_size);
	if (caps->background)
		drm_crtc_attach_background_color_property(&crtc->base);

	ret = drmm_mutex_init(drm, &crtc->screenshot_lock) ?: vckms_crc_init(crtc) ?:
	      vckms_crtc_create_pipelines(&crtc->base, &caps->pipelines);
	if (!ret && caps->sharpness)
		ret = drm_crtc_create_sharpness_strength_property(&crtc->base);
	if (!ret && caps->legacy_gamma_size)
		ret = drm_mode_crtc_set_gamma_size(&crtc->base, caps->legacy_gamma_size);
	return ret ? ERR_PTR(ret) : &crtc->base;
}
