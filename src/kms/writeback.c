// SPDX-License-Identifier: GPL-2.0
/* This file implements writeback connectors and their jobs. */

#include <linux/cleanup.h>
#include <linux/dma-fence.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_edid.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_writeback.h>

#include "composer/buffer.h"
#include "kms.h"

/**
 * struct vckms_writeback - a writeback connector
 * @base: the DRM core's structure, which this one extends
 * @extra_formats: what the connector writes beyond the core's list; the core frees the blob
 * @scale: the limits of its scaling
 * @rules: when the connector scales, and what it refuses
 */
struct vckms_writeback {
	struct drm_writeback_connector base;
	struct drm_property_blob *extra_formats;
	struct vckms_scale_limits scale;
	struct vckms_writeback_rules rules;
};

#define to_vckms_writeback(x) container_of(x, struct vckms_writeback, base.base)

#define to_vckms_writeback_state(x) container_of_const(x, struct vckms_writeback_state, base)

struct vckms_writeback_job {
	struct vckms_target target;
	struct drm_writeback_job *base;
};

/* Returns the buffer that a commit writes @crtc back to, or NULL. */
struct drm_framebuffer *vckms_writeback_buffer(struct drm_atomic_commit *state,
					       struct drm_crtc *crtc)
{
	struct drm_connector_state *conn_state;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, conn_state, i)
		if (conn_state->crtc == crtc && conn_state->writeback_job)
			return conn_state->writeback_job->fb;
	return NULL;
}

static bool vckms_blob_has_format(const struct drm_property_blob *blob, u32 fourcc)
{
	for (size_t i = 0; blob && i < blob->length / sizeof(u32); i++)
		if (((const u32 *)blob->data)[i] == fourcc)
			return true;
	return false;
}

static bool vckms_writeback_writes(struct drm_connector *connector, u32 fourcc)
{
	struct vckms_writeback *writeback = to_vckms_writeback(connector);

	return vckms_blob_has_format(writeback->base.pixel_formats_blob_ptr, fourcc) ||
	       vckms_blob_has_format(writeback->extra_formats, fourcc);
}

/* Returns whether any writeback connector of the device advertises a format. */
bool vckms_writeback_has_format(struct drm_device *drm, u32 fourcc)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	bool found = false;

	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter)
		found |= connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK &&
			 vckms_writeback_writes(connector, fourcc);
	drm_connector_list_iter_end(&iter);
	return found;
}

/* This runs after the helpers' check, which takes every new connector of a CRTC for a modeset. */
void vckms_writeback_avoid_modeset(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_crtc_state *old, *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, conn_state, i) {
		if (!conn_state->writeback_job || !to_vckms_writeback(connector)->rules.attaches_live)
			continue;
		old = drm_atomic_get_old_crtc_state(state, conn_state->crtc);
		new = drm_atomic_get_new_crtc_state(state, conn_state->crtc);
		if (!new->mode_changed && !vckms_links_need_modeset(state, conn_state->crtc) &&
		    (old->connector_mask ^ new->connector_mask) == drm_connector_mask(connector))
			new->connectors_changed = false;
	}
}

static int vckms_writeback_check_size(const struct drm_connector_state *conn_state,
				      struct drm_crtc_state *crtc_state)
{
	const struct vckms_crtc_caps *caps = &to_vckms_crtc(crtc_state->crtc)->caps;
	const struct vckms_writeback *writeback = to_vckms_writeback(conn_state->connector);
	const struct drm_framebuffer *fb = conn_state->writeback_job->fb;
	const struct drm_display_mode *mode = &crtc_state->mode;
	struct vckms_picture picture = {
		.drm = fb->dev,
		.kind = "Writeback connector",
		.id = conn_state->connector->base.id,
		.src_w = mode->hdisplay,
		.src_h = mode->vdisplay,
		.dst_w = fb->width,
		.dst_h = fb->height,
	};
	int ret;

	if ((fb->width != mode->hdisplay || fb->height != mode->vdisplay) &&
	    !to_vckms_writeback_state(conn_state)->scaling)
		return vckms_refuse(fb->dev, -EINVAL,
				    "Writeback connector %u needs a buffer of %ux%u, not %ux%u, unless "
				    VCKMS_PROP_WRITEBACK_SCALING " is set.", picture.id,
				    mode->hdisplay, mode->vdisplay, fb->width, fb->height);

	ret = vckms_size_check(&picture, "a buffer", fb->width, fb->height,
			       writeback->rules.min_size, "min_buffer", (struct vckms_size) {}, NULL) ?:
	      vckms_scale_check(&picture, &writeback->scale, picture.src_w << 16,
				picture.src_h << 16) ?:
	      vckms_scaler_count(&picture, &writeback->scale, &caps->rules.scaler);
	if (ret < 0)
		return ret;
	to_vckms_crtc_state(crtc_state)->writeback_scalers = ret;

	if (ret == 1 && writeback->rules.only_split_enlarges &&
	    (fb->width > mode->hdisplay || fb->height > mode->vdisplay))
		return vckms_forbid(fb->dev, "only_split_enlarges", -EINVAL,
				    "Writeback connector %u cannot enlarge %ux%u to %ux%u with one scaler.",
				    picture.id, mode->hdisplay, mode->vdisplay, fb->width,
				    fb->height);
	return 0;
}

int vckms_writeback_check(struct drm_atomic_commit *state, struct drm_connector_state *conn_state)
{
	struct drm_connector *connector = conn_state->connector;
	struct drm_framebuffer *fb;
	int ret;

	/* The core has dropped a job without a buffer, and refused one without a CRTC. */
	if (!conn_state->writeback_job)
		return 0;
	fb = conn_state->writeback_job->fb;

	if (!vckms_writeback_writes(connector, fb->format->format))
		return vckms_refuse(state->dev, -EINVAL,
				    "Writeback connector %u cannot write %p4cc: see WRITEBACK_PIXEL_FORMATS.",
				    connector->base.id, &fb->format->format);

	if (fb->modifier)
		return vckms_refuse(fb->dev, -EINVAL,
				    "Writeback connector %u writes only linear buffers, not the modifier %#llx.",
				    connector->base.id, fb->modifier);

	ret = vckms_buffer_try_imports(fb);
	if (ret)
		return vckms_refuse_buffer(fb, ret, "writeback connector", connector->base.id);

	return vckms_writeback_check_size(conn_state,
					  drm_atomic_get_new_crtc_state(state, conn_state->crtc));
}

static void vckms_writeback_free_job(struct work_struct *work)
{
	drm_writeback_cleanup_job(container_of(work, struct drm_writeback_job, cleanup_work));
}

/*
 * drm_writeback_signal_completion() would free the job on a system workqueue,
 * which nothing can wait for before the device or the module goes. So jobs
 * bypass the core's queue, and are freed on the device's own.
 */
static void vckms_writeback_done(struct vckms_target *target, int status)
{
	struct drm_writeback_job *job = container_of(target, struct vckms_writeback_job,
						     target)->base;

	if (job->out_fence) {
		if (status)
			dma_fence_set_error(job->out_fence, status);
		dma_fence_signal(job->out_fence);
	}
	INIT_WORK(&job->cleanup_work, vckms_writeback_free_job);
	queue_work(to_vckms_device(job->connector->base.dev)->queues.cleanup, &job->cleanup_work);
}

static int vckms_writeback_prepare_job(struct drm_writeback_connector *connector,
				       struct drm_writeback_job *base)
{
	struct vckms_writeback_job *job = kzalloc_obj(*job);
	int ret;

	if (!job)
		return -ENOMEM;

	ret = vckms_buffer_map(base->fb, &job->target.image);
	if (ret) {
		kfree(job);
		return vckms_refuse_buffer(base->fb, ret, "writeback connector",
					   connector->base.base.id);
	}
	job->target.fb = base->fb;
	job->target.done = vckms_writeback_done;
	job->base = base;
	base->priv = job;
	return 0;
}

static void vckms_writeback_cleanup_job(struct drm_writeback_connector *connector,
					struct drm_writeback_job *base)
{
	vckms_buffer_unmap(base->fb);
	kfree(base->priv);
}

/* The job goes to the composer with its frame, when the CRTC is flushed. */
static void vckms_writeback_commit(struct drm_connector *connector, struct drm_atomic_commit *state)
{
	struct drm_connector_state *new = drm_atomic_get_new_connector_state(state, connector);
	struct drm_crtc_state *crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);
	struct vckms_writeback_job *job = new->writeback_job->priv;

	to_vckms_crtc_state(crtc_state)->writeback = &job->target;
	new->writeback_job = NULL;
}

static int vckms_writeback_get_modes(struct drm_connector *connector)
{
	return drm_add_modes_noedid(connector, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
}

static const struct drm_connector_helper_funcs vckms_writeback_helpers = {
	.get_modes = vckms_writeback_get_modes,
	.prepare_writeback_job = vckms_writeback_prepare_job,
	.cleanup_writeback_job = vckms_writeback_cleanup_job,
	.atomic_commit = vckms_writeback_commit,
};

static struct drm_connector_state *vckms_writeback_duplicate_state(struct drm_connector *connector)
{
	struct vckms_writeback_state *state = kzalloc_obj(*state);

	if (!state)
		return NULL;
	__drm_atomic_helper_connector_duplicate_state(connector, &state->base);
	state->scaling = to_vckms_writeback_state(connector->state)->scaling;
	return &state->base;
}

static void vckms_writeback_destroy_state(struct drm_connector *connector,
					  struct drm_connector_state *state)
{
	__drm_atomic_helper_connector_destroy_state(state);
	kfree(to_vckms_writeback_state(state));
}

static struct drm_connector_state *vckms_writeback_create_state(struct drm_connector *connector)
{
	struct vckms_writeback_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_connector_state_init(&state->base, connector);
	state->scaling = to_vckms_writeback(connector)->rules.scaling != VCKMS_SCALES_ON_REQUEST;
	return &state->base;
}

VCKMS_DEFINE_STATE_HOOK(connector, vckms_writeback_create_state);

static int vckms_writeback_set_property(struct drm_connector *connector,
					struct drm_connector_state *state,
					struct drm_property *property, u64 value)
{
	if (property != to_vckms_device(connector->dev)->writeback_scaling)
		return -EINVAL;
	to_vckms_writeback_state(state)->scaling = value;
	return 0;
}

static int vckms_writeback_get_property(struct drm_connector *connector,
					const struct drm_connector_state *state,
					struct drm_property *property, u64 *value)
{
	if (property != to_vckms_device(connector->dev)->writeback_scaling)
		return -EINVAL;
	*value = to_vckms_writeback_state(state)->scaling;
	return 0;
}

static const struct drm_connector_funcs vckms_writeback_funcs = {
	.fill_modes = drm_helper_probe_single_connector_modes,
	VCKMS_STATE_HOOK(vckms_writeback_create_state),
	.atomic_duplicate_state = vckms_writeback_duplicate_state,
	.atomic_destroy_state = vckms_writeback_destroy_state,
	.atomic_set_property = vckms_writeback_set_property,
	.atomic_get_property = vckms_writeback_get_property,
};

static int vckms_writeback_add_scaling(struct drm_connector *connector)
{
	struct vckms_device *device = to_vckms_device(connector->dev);

	if (!device->writeback_scaling)
		device->writeback_scaling = drm_property_create_bool(connector->dev,
								     DRM_MODE_PROP_ATOMIC,
								     VCKMS_PROP_WRITEBACK_SCALING);
	if (!device->writeback_scaling)
		return -ENOMEM;
	drm_object_attach_property(&connector->base, device->writeback_scaling, 0);
	return 0;
}

static int vckms_writeback_add_extra(struct vckms_writeback *writeback, const u32 *formats,
				     unsigned int count)
{
	struct drm_connector *connector = &writeback->base.base;
	struct drm_property *property;

	property = drm_property_create(connector->dev, DRM_MODE_PROP_BLOB | DRM_MODE_PROP_ATOMIC |
				       DRM_MODE_PROP_IMMUTABLE,
				       VCKMS_PROP_WRITEBACK_EXTRA_FORMATS, 0);
	if (!property)
		return -ENOMEM;
	drm_object_attach_property(&connector->base, property, 0);
	return drm_property_replace_global_blob(connector->dev, &writeback->extra_formats,
						count * sizeof(*formats), formats,
						&connector->base, property);
}

/* Moves the formats of WRITEBACK_PIXEL_FORMATS to the front, and counts them. */
static unsigned int vckms_writeback_sort_formats(u32 *formats, unsigned int count)
{
	unsigned int standard = 0;

	for (unsigned int i = 0; i < count; i++) {
		if (!vckms_format_is_extra(formats[i])) {
			swap(formats[standard], formats[i]);
			standard++;
		}
	}
	return standard;
}

int vckms_writeback_create(struct drm_encoder *encoder, const struct vckms_writeback_caps *caps)
{
	struct drm_writeback_connector *connector;
	struct drm_device *drm = encoder->dev;
	struct vckms_writeback *writeback;
	unsigned int count, standard;
	int ret;

	u32 *formats __free(kfree) = vckms_formats_list(caps->formats, true, &count);

	writeback = drmm_kzalloc(drm, sizeof(*writeback), GFP_KERNEL);
	if (!formats || !writeback)
		return -ENOMEM;
	standard = vckms_writeback_sort_formats(formats, count);

	writeback->scale = caps->scale;
	writeback->rules = caps->rules;
	connector = &writeback->base;
	ret = drmm_writeback_connector_init(drm, connector, &vckms_writeback_funcs, encoder, formats,
					    standard);
	if (ret)
		return ret;
	drm_connector_helper_add(&connector->base, &vckms_writeback_helpers);

	if (standard < count)
		ret = vckms_writeback_add_extra(writeback, formats + standard, count - standard);
	if (!ret && vckms_scale_possible(&caps->scale) && caps->rules.scaling != VCKMS_SCALES_ALWAYS)
		ret = vckms_writeback_add_scaling(&connector->base);
	return ret;
}
