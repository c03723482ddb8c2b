// SPDX-License-Identifier: GPL-2.0
/*
 * This file creates the debugfs files, which root can read without being DRM master, and
 * implements the smallest of them.
 */

#include <linux/debugfs.h>
#include <linux/hdmi.h>
#include <linux/seq_buf.h>
#include <linux/seq_file.h>

#include "debug.h"

static const char *const vckms_eotf_names[] = {
	[HDMI_EOTF_TRADITIONAL_GAMMA_SDR] = "sdr",
	[HDMI_EOTF_TRADITIONAL_GAMMA_HDR] = "hdr",
	[HDMI_EOTF_SMPTE_ST2084] = "pq",
	[HDMI_EOTF_BT_2100_HLG] = "hlg",
};

static const char *const vckms_extra_keys[VCKMS_SIGNAL_EXTRAS] = {
	[VCKMS_SIGNAL_LINK] = "link",
	[VCKMS_SIGNAL_FRL] = "frl",
	[VCKMS_SIGNAL_DSC] = "dsc",
	[VCKMS_SIGNAL_FORMAT] = "format",
	[VCKMS_SIGNAL_RANGE] = "range",
	[VCKMS_SIGNAL_CONTENT_TYPE] = "content_type",
	[VCKMS_SIGNAL_ORIENTATION] = "orientation",
};

static const char *vckms_eotf_name(const struct vckms_signal *signal)
{
	u8 eotf = signal->metadata.eotf;

	if (!signal->has_metadata)
		return "none";
	return eotf < ARRAY_SIZE(vckms_eotf_names) ? vckms_eotf_names[eotf] : "reserved";
}

/* Prints the main facts of a signal, as keys of a line in "snapshot" or "trace". */
void vckms_print_signal_keys(struct seq_file *file, u32 width, u32 height,
			     const struct vckms_signal *signal)
{
	const struct hdr_metadata_infoframe *hdr = &signal->metadata;
	const struct vckms_fit *fit = &signal->fit;

	seq_printf(file, " mode=\"%ux%u@%u\" bpc=%u colorspace=\"%s\" eotf=\"%s\"", width, height,
		   signal->refresh, signal->bpc, signal->colorspace, vckms_eotf_name(signal));
	seq_printf(file, " millihertz=%u", signal->millihertz);
	if (signal->vrr_min)
		seq_printf(file, " vrr=\"%u-%u\"", signal->vrr_min, signal->refresh);
	for (int i = 0; i < VCKMS_SIGNAL_EXTRAS; i++)
		if (signal->extras[i])
			vckms_print_string(file, vckms_extra_keys[i], signal->extras[i]);
	if (fit->width)
		seq_printf(file, " timing=\"%ux%u\" window=\"%ux%u+%u+%u\"", fit->timing_width,
			   fit->timing_height, fit->width, fit->height, fit->x, fit->y);
	if (signal->has_metadata)
		seq_printf(file, " max_luminance=%u max_cll=%u max_fall=%u",
			   hdr->max_display_mastering_luminance, hdr->max_cll, hdr->max_fall);
}

/* Prints the lines of the "signal" file, each after @prefix. */
void vckms_print_signal(struct seq_buf *out, const char *prefix, u32 width, u32 height,
			const struct vckms_signal *signal)
{
	const struct hdr_metadata_infoframe *hdr = &signal->metadata;
	const struct vckms_fit *fit = &signal->fit;

	seq_buf_printf(out, "%sactive 1\n", prefix);
	seq_buf_printf(out, "%smode %ux%u@%u\n", prefix, width, height, signal->refresh);
	seq_buf_printf(out, "%sbpc %u\n", prefix, signal->bpc);
	seq_buf_printf(out, "%scolorspace %s\n", prefix, signal->colorspace);
	seq_buf_printf(out, "%seotf %s\n", prefix, vckms_eotf_name(signal));
	if (signal->vrr_min)
		seq_buf_printf(out, "%svrr %u-%u\n", prefix, signal->vrr_min, signal->refresh);
	for (int i = 0; i < VCKMS_SIGNAL_EXTRAS; i++)
		if (signal->extras[i])
			seq_buf_printf(out, "%s%s %s\n", prefix, vckms_extra_keys[i],
				       signal->extras[i]);
	if (fit->width)
		seq_buf_printf(out, "%stiming %ux%u\n%swindow %ux%u+%u+%u\n", prefix,
			       fit->timing_width, fit->timing_height, prefix, fit->width, fit->height,
			       fit->x, fit->y);
	if (!signal->has_metadata)
		return;

	seq_buf_printf(out, "%sprimaries", prefix);
	for (int i = 0; i < ARRAY_SIZE(hdr->display_primaries); i++)
		seq_buf_printf(out, " %u %u", hdr->display_primaries[i].x,
			       hdr->display_primaries[i].y);
	seq_buf_printf(out, "\n%swhite_point %u %u\n", prefix, hdr->white_point.x,
		       hdr->white_point.y);
	seq_buf_printf(out, "%smax_luminance %u\n", prefix, hdr->max_display_mastering_luminance);
	seq_buf_printf(out, "%smin_luminance %u\n", prefix, hdr->min_display_mastering_luminance);
	seq_buf_printf(out, "%smax_cll %u\n", prefix, hdr->max_cll);
	seq_buf_printf(out, "%smax_fall %u\n", prefix, hdr->max_fall);
}

static bool vckms_monitor_is_gone(struct drm_connector *connector)
{
	return READ_ONCE(to_vckms_connector(connector)->gone) ||
	       vckms_port_status(vckms_port_of(connector)) == connector_status_disconnected;
}

/*
 * Prints a line of the "signal" file: the names of the monitors' connectors in a @mask, or only of
 * those whose monitor is @unplugged.
 */
static void vckms_print_connectors(struct seq_file *file, struct drm_device *drm, u32 mask,
				   bool unplugged)
{
	const char *key = unplugged ? "unplugged" : "connectors";
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	bool any = false;

	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		if (!(mask & drm_connector_mask(connector)) || !vckms_port_of(connector) ||
		    (unplugged && !vckms_monitor_is_gone(connector)))
			continue;
		seq_printf(file, "%s %s", any ? "" : key, connector->name);
		any = true;
	}
	drm_connector_list_iter_end(&iter);
	if (any)
		seq_putc(file, '\n');
}

static int vckms_signal_show(struct seq_file *file, void *unused)
{
	DECLARE_SEQ_BUF(text, VCKMS_SIGNAL_TEXT_SIZE);
	struct vckms_crtc *crtc = file->private;
	struct vckms_signal signal;
	u32 width, height;

	if (!vckms_composer_output(&crtc->composer, &width, &height, &signal)) {
		seq_puts(file, "active 0\n");
		return 0;
	}
	vckms_print_signal(&text, "", width, height, &signal);
	seq_puts(file, seq_buf_str(&text));
	if (READ_ONCE(crtc->link_bad))
		seq_puts(file, "link_status bad\n");
	seq_printf(file, "millihertz %u\n", signal.millihertz);
	vckms_print_connectors(file, crtc->base.dev, signal.connectors, false);
	vckms_print_connectors(file, crtc->base.dev, signal.connectors, true);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vckms_signal);

static int vckms_stats_show(struct seq_file *file, void *unused)
{
	struct vckms_crtc *crtc = file->private;
	struct vckms_stats stats = vckms_composer_stats(&crtc->composer);

	seq_printf(file, "frames %llu\n", stats.frames);
	seq_printf(file, "compose_ns %llu\n", stats.compose_ns);
	seq_printf(file, "last_compose_ns %llu\n", stats.last_compose_ns);
	seq_printf(file, "writebacks %llu\n", stats.writebacks);
	seq_printf(file, "table_builds %ld\n", atomic_long_read(&crtc->table_builds));
	seq_printf(file, "unrecorded %llu\n", READ_ONCE(crtc->composer.recording.lost));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vckms_stats);

DEFINE_SHOW_ATTRIBUTE(vckms_refusal);
DEFINE_SHOW_ATTRIBUTE(vckms_why);
DEFINE_SHOW_ATTRIBUTE(vckms_snapshot);

int vckms_debugfs_add_crtc(struct drm_crtc *base)
{
	struct vckms_crtc *crtc = to_vckms_crtc(base);

	/* Without a directory the files would land at the top of debugfs. */
	if (IS_ERR_OR_NULL(base->debugfs_entry))
		return 0;

	debugfs_create_file("frame", 0400, base->debugfs_entry, crtc, &vckms_frame_fops);
	debugfs_create_file("region", 0600, base->debugfs_entry, crtc, &vckms_region_fops);
	debugfs_create_file("points", 0600, base->debugfs_entry, crtc, &vckms_points_fops);
	debugfs_create_file("record", 0400, base->debugfs_entry, crtc, &vckms_recording_fops);
	debugfs_create_file("live", 0400, base->debugfs_entry, crtc, &vckms_live_fops);
	debugfs_create_file("trace", 0600, base->debugfs_entry, crtc, &vckms_trace_fops);
	debugfs_create_file("signal", 0400, base->debugfs_entry, crtc, &vckms_signal_fops);
	debugfs_create_file("stats", 0400, base->debugfs_entry, crtc, &vckms_stats_fops);
	return 0;
}

void vckms_debugfs_add_device(struct drm_device *drm)
{
	struct vckms_log *log = &vckms_debug_of(drm)->log;

	debugfs_create_file("refusal", 0400, drm->debugfs_root, log, &vckms_refusal_fops);
	debugfs_create_file("why", 0400, drm->debugfs_root, log, &vckms_why_fops);
	debugfs_create_file("log", 0600, drm->debugfs_root, log, &vckms_log_fops);
	debugfs_create_file("snapshot", 0400, drm->debugfs_root, drm, &vckms_snapshot_fops);
	debugfs_create_file("reset", 0200, drm->debugfs_root, drm, &vckms_reset_fops);
}
