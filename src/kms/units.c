// SPDX-License-Identifier: GPL-2.0
/*
 * Planes and CRTCs share some hardware: scalers, units of layers, pipes, and budgets.
 *
 * Each CRTC owns a unit of layers and scalers, and may borrow the unit of a CRTC that
 * is not active. Pipes and budgets belong to the device. What each CRTC takes is kept in
 * private state, so that a commit on one CRTC is checked against the others without locking
 * them. Only a commit that changes a share or needs line memory takes that state: a blocking
 * commit holds its locks until its flip, and would make flips on every other CRTC wait.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_managed.h>

#include "kms.h"

/**
 * struct vckms_units_state - what each CRTC takes
 * @base: the DRM core's structure, which this one extends
 * @shares: what each CRTC takes, by its index
 */
struct vckms_units_state {
	struct drm_private_state base;
	struct vckms_share shares[VCKMS_MAX_OBJECTS];
};

#define to_vckms_units_state(x) container_of(x, struct vckms_units_state, base)

static struct drm_private_state *vckms_units_create_state(struct drm_private_obj *obj)
{
	struct vckms_units_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_private_obj_create_state(obj, &state->base);
	return &state->base;
}

static struct drm_private_state *vckms_units_duplicate_state(struct drm_private_obj *obj)
{
	struct vckms_units_state *state;

	state = kmemdup(to_vckms_units_state(obj->state), sizeof(*state), GFP_KERNEL);
	if (!state)
		return NULL;
	__drm_atomic_helper_private_obj_duplicate_state(obj, &state->base);
	return &state->base;
}

static void vckms_units_destroy_state(struct drm_private_obj *obj, struct drm_private_state *state)
{
	if (state)
		kfree(to_vckms_units_state(state));
}

static const struct drm_private_state_funcs vckms_units_funcs = {
	VCKMS_PRIVATE_STATE_HOOK(vckms_units_create_state),
	.atomic_duplicate_state = vckms_units_duplicate_state,
	.atomic_destroy_state = vckms_units_destroy_state,
};

static void vckms_units_release(struct drm_device *drm, void *units)
{
	drm_atomic_private_obj_fini(units);
}

int vckms_units_init(struct vckms_device *device)
{
	struct drm_device *drm = &device->drm;
	const struct vckms_budgets *budgets = &device->rules.budgets;
	bool shared = device->rules.pipes || budgets->line_memory || budgets->memory_bandwidth ||
		      budgets->compositor_clock;
	struct drm_crtc *crtc;
	int ret;

	drm_for_each_crtc(crtc, drm)
		shared |= !!to_vckms_crtc(crtc)->caps.scalers;
	if (!shared)
		return 0;

	ret = vckms_private_obj_init(drm, &device->units, &vckms_units_funcs,
				     vckms_units_create_state);
	return ret ?: drmm_add_action_or_reset(drm, vckms_units_release, &device->units);
}

/* Returns how many scalers the signal of a CRTC takes. */
static unsigned int vckms_signal_scalers(const struct vckms_crtc_state *own)
{
	const struct vckms_crtc_rules *rules = &to_vckms_crtc(own->base.crtc)->caps.rules;

	return (rules->ycbcr420_takes_scaler && vckms_signal_is_420(&own->signal)) ||
	       (rules->fitter_takes_scaler && own->signal.fit.width);
}

static bool vckms_sharpness_takes_scaler(const struct drm_crtc_state *state)
{
	return to_vckms_crtc(state->crtc)->caps.rules.sharpness_takes_scaler && state->active &&
	       state->sharpness_strength;
}

/* Checks a CRTC's sharpening, once its signal is known and its planes have their scalers. */
static int vckms_sharpness_check(const struct vckms_crtc_state *own)
{
	struct drm_crtc *crtc = own->base.crtc;
	const struct vckms_crtc_rules *rules = &to_vckms_crtc(crtc)->caps.rules;
	const char *format = own->signal.extras[VCKMS_SIGNAL_FORMAT];
	const struct drm_display_mode *mode = &own->base.mode;
	const struct vckms_fit *fit = &own->signal.fit;

	if (rules->sharpness_needs_rgb && own->base.active && own->base.sharpness_strength && format)
		return vckms_forbid(crtc->dev, "sharpness_needs_rgb", -EINVAL,
				    "CRTC %u cannot have a SHARPNESS_STRENGTH while its signal is %s.",
				    crtc->base.id, format);
	if (!vckms_sharpness_takes_scaler(&own->base))
		return 0;

	if (fit->width && (fit->width != mode->hdisplay || fit->height != mode->vdisplay))
		return vckms_forbid(crtc->dev, "sharpness_takes_scaler", -EINVAL,
				    "CRTC %u cannot have a SHARPNESS_STRENGTH while its mode of %ux%u is scaled to %ux%u.",
				    crtc->base.id, mode->hdisplay, mode->vdisplay, fit->width,
				    fit->height);
	if (own->horizontal_scalers &&
	    hweight32(own->horizontal_scalers) >= rules->scaler.horizontal_only)
		return vckms_forbid(crtc->dev, "sharpness_takes_scaler", -EINVAL,
				    "CRTC %u needs its last scaler for SHARPNESS_STRENGTH, but plane %u holds that one.",
				    crtc->base.id,
				    drm_plane_from_index(crtc->dev, __ffs(own->horizontal_scalers))->base.id);
	return 0;
}

/* A plane keeps its scaler while it needs one, and new ones take the better kind first. */
static int vckms_units_assign_scalers(struct vckms_crtc_state *own, u32 scaled)
{
	struct drm_crtc *crtc = own->base.crtc;
	const struct vckms_crtc_caps *caps = &to_vckms_crtc(crtc)->caps;
	unsigned int taken = caps->rules.scaler.horizontal_only;
	const struct drm_plane_state *plane_state;
	struct drm_plane *plane;

	/* The signal gets its scaler at the modeset, after the planes of that commit. */
	if (!drm_atomic_crtc_needs_modeset(&own->base))
		taken += vckms_signal_scalers(own);
	own->full_scalers &= scaled;
	own->horizontal_scalers &= scaled;
	drm_atomic_crtc_state_for_each_plane_state(plane, plane_state, &own->base) {
		u32 mask = drm_plane_mask(plane);

		if (mask & scaled & ~(own->full_scalers | own->horizontal_scalers)) {
			if (hweight32(own->full_scalers) + taken < caps->scalers)
				own->full_scalers |= mask;
			else
				own->horizontal_scalers |= mask;
		}
		if (mask & own->horizontal_scalers &&
		    to_vckms_plane_state(plane_state)->needs.shrinks_vertically)
			return vckms_forbid(crtc->dev, "vertical_limited_scalers", -EINVAL,
					    "Plane %u has a scaler of CRTC %u that cannot shrink vertically; another plane, a 4:2:0 signal or the panel fitter was first to take the one that can.",
					    plane->base.id, crtc->base.id);
	}
	return 0;
}

/* Works out the units that a CRTC needs, and checks that their scalers are enough. */
static int vckms_units_claim(struct vckms_crtc_state *own)
{
	struct drm_crtc *crtc = own->base.crtc, *owner;
	const struct drm_plane_state *plane_state;
	u8 scalers[VCKMS_MAX_OBJECTS] = {};
	u32 units = drm_crtc_mask(crtc), scaled = 0;
	struct drm_plane *plane;

	scalers[crtc->index] = own->writeback_scalers +
			       (vckms_signal_scalers(own) || vckms_sharpness_takes_scaler(&own->base));
	drm_atomic_crtc_state_for_each_plane_state(plane, plane_state, &own->base) {
		unsigned int unit = to_vckms_plane(plane)->unit;
		u8 count = to_vckms_plane_state(plane_state)->needs.scalers;

		units |= BIT(unit);
		scalers[unit] += count;
		scaled |= count ? drm_plane_mask(plane) : 0;
	}
	own->share.units = own->base.active ? units : 0;

	drm_for_each_crtc(owner, crtc->dev) {
		unsigned int limit = to_vckms_crtc(owner)->caps.scalers;

		if (scalers[owner->index] > limit)
			return vckms_forbid(crtc->dev, "scalers", -EINVAL,
					    "CRTC %u needs %u scalers from the unit of CRTC %u, which has %u%s.",
					    crtc->base.id, scalers[owner->index], owner->base.id,
					    limit,
					    vckms_signal_scalers(own) ?
					    own->signal.fit.width ? "; its panel fitter takes one" :
								    "; its 4:2:0 signal takes one" :
					    vckms_sharpness_takes_scaler(&own->base) ?
					    "; its SHARPNESS_STRENGTH takes one" : "");
	}
	return to_vckms_crtc(crtc)->caps.rules.scaler.horizontal_only ?
	       vckms_units_assign_scalers(own, scaled) : 0;
}

/* Each plane takes a pipe, except a cursor that the pipes below it draw. */
static unsigned int vckms_pipes_needed(const struct drm_crtc_state *state)
{
	struct drm_plane *plane;
	unsigned int pipes = 0;

	drm_for_each_plane_mask(plane, state->crtc->dev, state->plane_mask)
		pipes += plane->type != DRM_PLANE_TYPE_CURSOR ||
			 to_vckms_crtc_state(state)->cursor_has_pipe;
	return state->active ? pipes : 0;
}

static void vckms_units_sum_load(struct vckms_crtc_state *own)
{
	const struct drm_plane_state *plane_state;
	struct drm_plane *plane;

	memset(own->share.load, 0, sizeof(own->share.load));
	drm_atomic_crtc_state_for_each_plane_state(plane, plane_state, &own->base)
		for (int i = 0; i < VCKMS_LOADS; i++)
			own->share.load[i] += to_vckms_plane_state(plane_state)->needs.load[i];
}

static u64 vckms_total_load(struct drm_device *drm, const struct vckms_share *shares,
			    enum vckms_load load)
{
	u64 total = 0;

	for (int i = 0; i < drm->mode_config.num_crtc; i++)
		total += shares[i].load[load];
	return total;
}

/* Each plane of a commit gets new line memory, while what is on screen still holds its own. */
static u64 vckms_new_line_words(struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state;
	struct drm_plane *plane;
	u64 words = 0;
	int i;

	/* The kernel's own commits need no more than is held, and must not be refused. */
	if (!vckms_request_is_from_client(state->dev))
		return 0;

	for_each_new_plane_in_state(state, plane, plane_state, i)
		words += to_vckms_plane_state(plane_state)->needs.load[VCKMS_LOAD_LINE_WORDS];
	return words;
}

static int vckms_units_check_budgets(struct drm_device *drm, const struct vckms_share *before,
				     const struct vckms_share *now, u64 new_words)
{
	const struct vckms_budgets *budgets = &to_vckms_device(drm)->rules.budgets;
	u64 held_words = vckms_total_load(drm, before, VCKMS_LOAD_LINE_WORDS);
	u64 mib = DIV_ROUND_UP_ULL(vckms_total_load(drm, now, VCKMS_LOAD_KIB_PER_SECOND), SZ_1K);
	u64 mhz = DIV_ROUND_UP_ULL(vckms_total_load(drm, now, VCKMS_LOAD_KHZ), 1000);
	int error = -(budgets->error ?: ENOSPC);

	if (held_words + new_words > budgets->line_memory)
		return vckms_forbid(drm, "line_memory", error,
				    "The device has %u words of line memory for planes that are YCbCr or scaled vertically. Those of this commit need %llu, while those on screen still hold %llu.",
				    budgets->line_memory, new_words, held_words);
	if (mib > budgets->memory_bandwidth)
		return vckms_forbid(drm, "memory_bandwidth", error,
				    "The device reads at most %u MiB/s, but its planes need %llu together.",
				    budgets->memory_bandwidth, mib);
	if (mhz > budgets->compositor_clock)
		return vckms_forbid(drm, "compositor_clock", error,
				    "The device composes at %u MHz, but its planes need %llu together.",
				    budgets->compositor_clock, mhz);
	return 0;
}

/* Checks the shares that a commit leaves, @now, given those that it found, @before. */
static int vckms_units_check_shares(struct vckms_device *device, const struct vckms_share *before,
				    const struct vckms_share *now)
{
	bool exclusive = device->rules.exclusive_units;
	struct drm_device *drm = &device->drm;
	struct drm_crtc *crtc, *other;
	unsigned int pipes = 0;

	drm_for_each_crtc(crtc, drm) {
		pipes += now[crtc->index].pipes;
		drm_for_each_crtc(other, drm) {
			u32 both = other == crtc ? 0 : now[crtc->index].units;

			if (both & now[other->index].units & ~drm_crtc_mask(crtc))
				return vckms_refuse(drm, exclusive ? -EBUSY : -EINVAL,
						    "CRTC %u cannot borrow layers that CRTC %u holds while it is active.",
						    crtc->base.id, other->base.id);
			if (exclusive && both & before[other->index].units & ~now[other->index].units)
				return vckms_forbid(drm, "exclusive_units", -EBUSY,
						    "CRTC %u cannot take layers from CRTC %u in the commit that frees them.",
						    crtc->base.id, other->base.id);
		}
	}

	if (pipes > device->rules.pipes)
		return vckms_forbid(drm, "pipes", -EINVAL,
				    "The device has %u pipes, but needs %u: one for each plane, and one for each cursor unless it is over a full-screen plane that is not YCbCr, scaled or colour-managed.",
				    device->rules.pipes, pipes);
	return 0;
}

int vckms_units_check(struct drm_atomic_commit *state)
{
	struct vckms_device *device = to_vckms_device(state->dev);
	u64 new_words = vckms_new_line_words(state);
	const struct vckms_share *before, *now;
	struct drm_private_state *private = NULL;
	struct drm_crtc_state *old, *new;
	struct drm_crtc *crtc;
	int i, ret;

	for_each_oldnew_crtc_in_state(state, crtc, old, new, i) {
		struct vckms_crtc_state *own = to_vckms_crtc_state(new);

		ret = to_vckms_crtc(crtc)->caps.scalers ? vckms_units_claim(own) : 0;
		ret = ret ?: vckms_sharpness_check(own);
		if (ret)
			return ret;
		if (device->rules.pipes)
			own->share.pipes = vckms_pipes_needed(new);
		vckms_units_sum_load(own);
		if (!new_words &&
		    !memcmp(&own->share, &to_vckms_crtc_state(old)->share, sizeof(own->share)))
			continue;

		private = drm_atomic_get_private_obj_state(state, &device->units);
		if (IS_ERR(private))
			return PTR_ERR(private);
		to_vckms_units_state(private)->shares[crtc->index] = own->share;
	}
	if (!private)
		return 0;

	before = to_vckms_units_state(device->units.state)->shares;
	now = to_vckms_units_state(private)->shares;
	return vckms_units_check_shares(device, before, now) ?:
	       vckms_units_check_budgets(state->dev, before, now, new_words);
}
