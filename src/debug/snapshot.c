// SPDX-License-Identifier: GPL-2.0
/* The "snapshot" file gives the whole atomic state at one moment, for vckmsctl to present. */

#include <linux/cleanup.h>
#include <linux/hdmi.h>
#include <linux/seq_file.h>

#include <drm/drm_colorop.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_vblank.h>

#include "composer/program.h"
#include "debug.h"
#include "inject/inject.h"

/* An entry of a LUT is four values of @bits: red, green, blue and one that is unused. */
static u32 vckms_lut_value(const struct drm_property_blob *lut, unsigned int bits, size_t index)
{
	return bits == 16 ? ((const u16 *)lut->data)[index] : ((const u32 *)lut->data)[index];
}

/* @side is 0 for a 1D LUT. In a 3D LUT the three samples lie on the grey diagonal. */
static void vckms_print_lut(struct seq_file *file, const char *property,
			    const struct drm_property_blob *lut, unsigned int bits, u32 side,
			    const struct vckms_lut_layout *layout)
{
	static const char *const samples[] = { "first", "middle", "last" };
	size_t entries, size, step = side * side + side + 1;
	u32 largest = 0;

	if (!lut)
		return;

	entries = lut->length / (4 * bits / BITS_PER_BYTE);
	size = side ?: entries;
	seq_printf(file, " data property=\"%s\" bits=%u size=%zu", property, bits, size);
	if (layout)
		seq_printf(file, " one=%lu", BIT(layout->segments->fracp));
	for (int i = 0; i < ARRAY_SIZE(samples); i++) {
		size_t at = 4 * step * ((size - 1) * i / 2);

		seq_printf(file, " %s=%u,%u,%u", samples[i], vckms_lut_value(lut, bits, at),
			   vckms_lut_value(lut, bits, at + 1), vckms_lut_value(lut, bits, at + 2));
	}
	for (size_t i = 0; i < 4 * entries; i++)
		largest = max(largest, i % 4 < 3 ? vckms_lut_value(lut, bits, i) : 0);
	seq_printf(file, " largest=%u\n", largest);
	cond_resched();
}

static void vckms_print_matrix(struct seq_file *file, const char *property,
			       const struct drm_property_blob *matrix)
{
	if (!matrix)
		return;

	seq_printf(file, " data property=\"%s\" matrix", property);
	for (size_t i = 0; i < matrix->length / sizeof(u64); i++)
		seq_printf(file, "%c%llu", i ? ',' : '=', ((const u64 *)matrix->data)[i]);
	seq_putc(file, '\n');
}

/* An inert property has a line of its own, since its name may be that of any key. */
static void vckms_print_inert(struct seq_file *file, struct drm_mode_object *object,
			      const struct vckms_property *row)
{
	u64 value = vckms_present_value(object, row);

	seq_printf(file, " inert property=\"%s\" default=%d value=", row->name,
		   value == vckms_default_value(object, row));
	vckms_value_print(file, vckms_property_named(object, row->name), value);
	seq_putc(file, '\n');
}

/* Ends the line of an object with its properties, and adds who set them. */
static void vckms_print_rest(struct seq_file *file, struct drm_mode_object *object)
{
	vckms_for_each_property(row, object)
		if (!row->inert)
			vckms_change_print(file, &(struct vckms_change) {
				object, row->name, vckms_present_value(object, row)
			});
	seq_putc(file, '\n');
	vckms_for_each_property(row, object)
		if (row->inert)
			vckms_print_inert(file, object, row);
	vckms_authors_print(file, file->private, object);
}

static void vckms_print_pipeline(struct seq_file *file, struct drm_colorop *first, const char *name,
				 bool selected)
{
	const struct drm_mode_object *owner = vckms_colorop_owner(first);

	for (struct drm_colorop *colorop = first; colorop; colorop = colorop->next) {
		const struct vckms_colorop *own = to_vckms_colorop(colorop);
		const struct drm_property_blob *data = colorop->state->data;

		seq_printf(file, "colorop id=%u %s=%u pipeline=%u selected=%d never_selected=%d",
			   colorop->base.id, own->crtc ? "crtc" : "plane", owner->id, first->base.id,
			   selected, vckms_colorop_never_selected(colorop));
		vckms_print_string(file, "pipeline_name", name);
		vckms_print_string(file, "type", vckms_colorop_type_name(colorop));
		vckms_print_rest(file, &colorop->base);

		if (own->type == DRM_COLOROP_CTM_3X4)
			vckms_print_matrix(file, "DATA", data);
		else
			vckms_print_lut(file, "DATA", data, 32,
					own->type == DRM_COLOROP_3D_LUT ? colorop->size : 0, own->layout);
	}
}

static void vckms_print_pipelines(struct seq_file *file, const struct drm_property *pipelines,
				  const struct drm_colorop *selected)
{
	/* The first value of COLOR_PIPELINE is Bypass. */
	for (int i = 1; pipelines && i < pipelines->num_values; i++) {
		struct drm_colorop *first = drm_colorop_find(file->private, NULL, pipelines->values[i]);

		vckms_print_pipeline(file, first, vckms_enum_name(pipelines, first->base.id),
				     first == selected);
	}
}

static void vckms_print_crtc(struct seq_file *file, struct drm_crtc *crtc)
{
	const struct drm_crtc_state *state = crtc->state;

	seq_printf(file, "crtc id=%u index=%u", crtc->base.id, crtc->index);
	if (!drm_dev_has_vblank(crtc->dev))
		seq_puts(file, " no_vblank=1");
	if (to_vckms_crtc(crtc)->composer.instant)
		seq_puts(file, " instant_flips=1");
	if (state->enable) {
		struct vckms_signal signal = vckms_crtc_signal(state);

		vckms_print_signal_keys(file, state->mode.hdisplay, state->mode.vdisplay, &signal);
	}
	vckms_print_rest(file, &crtc->base);

	vckms_print_lut(file, "DEGAMMA_LUT", state->degamma_lut, 16, 0, NULL);
	vckms_print_matrix(file, "CTM", state->ctm);
	vckms_print_lut(file, "GAMMA_LUT", state->gamma_lut, 16, 0, NULL);
	vckms_print_applied(file, to_vckms_crtc_state(state)->program);
	if (to_vckms_crtc(crtc)->caps.pipelines.count)
		vckms_print_pipelines(file, vckms_property_named(&crtc->base, "COLOR_PIPELINE"),
				      vckms_crtc_pipeline(state));
}

static void vckms_print_monitor(struct seq_file *file, struct drm_connector *connector)
{
	u32 eotfs = connector->display_info.hdr_sink_metadata.hdmi_type1.eotf;
	const struct vckms_port *port = vckms_port_of(connector);
	unsigned int slots =
		vckms_stream_slots(port, &to_vckms_connector_state(connector->state)->stream);
	const struct drm_property_blob *blob = connector->state->hdr_output_metadata;
	const struct hdr_output_metadata *metadata = blob ? blob->data : NULL;
	enum vckms_link link = vckms_port_link(port);

	vckms_print_string(file, "status", drm_get_connector_status_name(connector->status));
	seq_printf(file, " takes_pq=%d", !!(eotfs & BIT(HDMI_EOTF_SMPTE_ST2084)));
	if (metadata)
		seq_printf(file, " metadata_type=%u",
			   metadata->metadata_type ?: metadata->hdmi_metadata_type1.metadata_type);
	if (READ_ONCE(port->failures.unnoticed))
		seq_puts(file, " unplugged_silently=1");
	if (READ_ONCE(port->failures.no_hdcp))
		seq_puts(file, " no_hdcp=1");
	if (port->signal.rules.unsent & VCKMS_UNSENT_COLORSPACE)
		seq_puts(file, " drops_colorspace=1");
	if (port->signal.rules.unsent & VCKMS_UNSENT_HDR_METADATA)
		seq_puts(file, " drops_metadata=1");
	if (connector->display_info.non_desktop)
		seq_puts(file, " non_desktop=1");
	if (link != VCKMS_LINK_NONE)
		vckms_print_string(file, "link", vckms_link_names[link]);
	if (connector->path_blob_ptr)
		vckms_print_string(file, "path", connector->path_blob_ptr->data);
	if (READ_ONCE(to_vckms_connector(connector)->gone))
		seq_puts(file, " gone=1");
	else if (slots)
		seq_printf(file, " slots=%u", slots);
}

static void vckms_print_connector(struct seq_file *file, struct drm_connector *connector)
{
	seq_printf(file, "connector id=%u", connector->base.id);
	vckms_print_string(file, "name", connector->name);
	if (vckms_port_of(connector))
		vckms_print_monitor(file, connector);
	vckms_print_rest(file, &connector->base);
}

static int vckms_print_plane(struct seq_file *file, struct drm_plane *plane)
{
	const struct drm_plane_state *state = plane->state;
	const struct vckms_shared_program *program = to_vckms_plane_state(state)->program;
	const struct drm_framebuffer *fb = state->fb;
	const char *missed = state->visible ? vckms_plane_missed_color(plane, state->crtc->state) : NULL;
	int ret;

	seq_printf(file, "plane id=%u place=%u", plane->base.id,
		   plane->zpos_property ? state->zpos : to_vckms_plane(plane)->zpos);
	vckms_print_string(file, "type",
			   vckms_enum_name(plane->dev->mode_config.plane_type_property, plane->type));
	if (fb) {
		vckms_print_string(file, "format", vckms_format_name(fb->format->format).text);
		seq_printf(file, " width=%u height=%u visible=%d ycbcr=%d unconverted=%d",
			   fb->width, fb->height, state->visible, fb->format->is_yuv,
			   state->visible && program &&
				   program->desc.encoding == VCKMS_ENCODING_RAW);
		if (fb->modifier)
			vckms_print_afbc(file, fb->modifier,
					 vckms_afbc_at_best(fb->format->format, fb->modifier));
		if (vckms_plane_sharpness(state))
			seq_printf(file, " sharpness=%u", vckms_plane_sharpness(state));
		if (missed)
			vckms_print_string(file, "misses", missed);
	}
	if (to_vckms_plane(plane)->caps.max_alpha)
		seq_printf(file, " max_alpha=%u", to_vckms_plane(plane)->caps.max_alpha);
	vckms_print_rest(file, &plane->base);
	vckms_print_applied(file, state->visible ? program : NULL);
	ret = vckms_print_samples(file, state);
	vckms_print_pipelines(file, plane->color_pipeline_property, state->color_pipeline);
	return ret;
}

static void vckms_print_master(struct seq_file *file, struct drm_device *drm)
{
	struct vckms_author master = vckms_authors_master(drm);
	struct drm_file *client;

	guard(mutex)(&drm->filelist_mutex);

	list_for_each_entry(client, &drm->filelist, lhead) {
		if (client->client_id != master.master)
			continue;
		seq_puts(file, "master");
		vckms_print_process(file, &master.process);
		seq_printf(file, " atomic=%d pipelines=%d crtc_pipelines=%d\n", client->atomic,
			   client->plane_color_pipeline, vckms_has_crtc_pipeline_cap(client));
	}
}

static void vckms_print_mistimed(struct seq_file *file, struct drm_device *drm)
{
	struct vckms_delay delay = vckms_failures_mistimed(drm);

	if (delay.ms)
		seq_printf(file, "mistimed failure=\"%s\" ms=%u\n", vckms_failure_name(delay.kind),
			   delay.ms);
}

static int vckms_print_objects(struct seq_file *file, struct drm_device *drm)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int ret = 0;

	drm_for_each_crtc(crtc, drm)
		vckms_print_crtc(file, crtc);
	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter)
		vckms_print_connector(file, connector);
	drm_connector_list_iter_end(&iter);
	drm_for_each_plane(plane, drm)
		ret = ret ?: vckms_print_plane(file, plane);
	return ret;
}

int vckms_snapshot_show(struct seq_file *file, void *unused)
{
	struct drm_device *drm = file->private;
	struct drm_modeset_acquire_ctx ctx;
	int ret;

	vckms_print_master(file, drm);
	vckms_print_mistimed(file, drm);

	/* A probe holds the mutex while it writes what the monitor can do. */
	ret = mutex_lock_interruptible(&drm->mode_config.mutex);
	if (ret)
		return ret;
	DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, DRM_MODESET_ACQUIRE_INTERRUPTIBLE, ret);
	ret = vckms_print_objects(file, drm);
	DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);
	mutex_unlock(&drm->mode_config.mutex);
	return ret;
}
