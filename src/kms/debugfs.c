// SPDX-License-Identifier: GPL-2.0
/* What root can see without being DRM master. docs/configuration.md has the formats. */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/hdmi.h>
#include <linux/seq_buf.h>
#include <linux/seq_file.h>
#include <linux/unaligned.h>

#include <drm/drm_drv.h>

#include "kms.h"

/* More than the longest description of a signal, in bytes. */
#define VCKMS_HEADER_SIZE 512

/**
 * struct vckms_screenshot - an open "frame" file
 * @target: the composer's
 * @done: completed with @status
 * @status: 0 or an error
 * @size: of the file
 * @data: the file. The pixels are composed behind the room for the header, in
 *	XBGR16161616, and then packed towards the front.
 */
struct vckms_screenshot {
	struct vckms_target target;
	struct completion done;
	int status;
	size_t size;
	u8 data[];
};

static const char *const vckms_eotf_names[] = {
	[HDMI_EOTF_TRADITIONAL_GAMMA_SDR] = "sdr",
	[HDMI_EOTF_TRADITIONAL_GAMMA_HDR] = "hdr",
	[HDMI_EOTF_SMPTE_ST2084] = "pq",
	[HDMI_EOTF_BT_2100_HLG] = "hlg",
};

static void vckms_print_signal(struct seq_buf *out, const char *prefix, u32 width, u32 height,
			       const struct vckms_signal *signal)
{
	const struct hdr_metadata_infoframe *hdr = &signal->metadata;

	seq_buf_printf(out, "%sactive 1\n", prefix);
	seq_buf_printf(out, "%smode %ux%u@%u\n", prefix, width, height, signal->refresh);
	seq_buf_printf(out, "%sbpc %u\n", prefix, signal->bpc);
	seq_buf_printf(out, "%scolorspace %s\n", prefix, signal->colorspace);
	seq_buf_printf(out, "%seotf %s\n", prefix,
		       signal->has_metadata ? vckms_eotf_names[hdr->eotf] : "none");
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

static int vckms_signal_show(struct seq_file *file, void *unused)
{
	DECLARE_SEQ_BUF(text, VCKMS_HEADER_SIZE);
	struct vckms_crtc *crtc = file->private;
	struct vckms_signal signal;
	u32 width, height;

	if (vckms_composer_output(&crtc->composer, &width, &height, &signal))
		vckms_print_signal(&text, "", width, height, &signal);
	else
		seq_buf_puts(&text, "active 0\n");
	seq_puts(file, seq_buf_str(&text));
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
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vckms_stats);

static int vckms_refusal_show(struct seq_file *file, void *unused)
{
	struct vckms_device *device = file->private;

	guard(mutex)(&device->refusal_lock);

	if (device->refusal[0])
		seq_printf(file, "%s\n", device->refusal);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vckms_refusal);

static void vckms_screenshot_done(struct vckms_target *target, int status)
{
	struct vckms_screenshot *shot = container_of(target, struct vckms_screenshot, target);

	shot->status = status;
	complete(&shot->done);
}

/* A frame can take minutes, and neither a signal nor the device's removal should wait. */
static int vckms_screenshot_wait(struct vckms_crtc *crtc, struct vckms_screenshot *shot)
{
	long ret;

	do {
		ret = wait_for_completion_killable_timeout(&shot->done, HZ / 10);
	} while (!ret && !drm_dev_is_unplugged(crtc->base.dev));

	if (ret <= 0) {
		vckms_composer_cancel_screenshot(&crtc->composer, ret ? -EINTR : -ENODEV);
		wait_for_completion(&shot->done);
	}
	return shot->status;
}

static void vckms_screenshot_pack(struct vckms_screenshot *shot)
{
	const struct vckms_image *image = &shot->target.image;
	const u8 *from = image->data[0];
	struct seq_buf header;
	u8 *to;

	seq_buf_init(&header, shot->data, VCKMS_HEADER_SIZE);
	seq_buf_puts(&header, "P6\n");
	vckms_print_signal(&header, "# ", image->width, image->height, &shot->target.signal);
	seq_buf_printf(&header, "%u %u\n%u\n", image->width, image->height, U16_MAX);

	to = shot->data + seq_buf_used(&header);
	for (u32 y = 0; y < image->height; y++) {
		for (u32 x = 0; x < image->width; x++, from += sizeof(u64))
			for (int channel = 0; channel < 3; channel++, to += sizeof(u16))
				put_unaligned_be16(get_unaligned_le16(from + 2 * channel), to);
		cond_resched();
	}
	shot->size = to - shot->data;
}

static struct vckms_screenshot *vckms_screenshot_take(struct vckms_crtc *crtc)
{
	struct vckms_image image = { .format = vckms_format_find(DRM_FORMAT_XBGR16161616) };
	struct vckms_screenshot *shot;
	struct vckms_signal signal;
	int ret;

	if (!vckms_composer_output(&crtc->composer, &image.width, &image.height, &signal))
		return ERR_PTR(-ENODATA);

	image.pitch[0] = image.width * sizeof(u64);
	shot = kvzalloc(struct_size(shot, data, VCKMS_HEADER_SIZE + image.pitch[0] * image.height),
			GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!shot)
		return ERR_PTR(-ENOMEM);
	image.data[0] = shot->data + VCKMS_HEADER_SIZE;
	shot->target = (struct vckms_target) { .image = image, .done = vckms_screenshot_done };
	init_completion(&shot->done);

	ret = vckms_composer_screenshot(&crtc->composer, &shot->target) ?:
	      vckms_screenshot_wait(crtc, shot);
	if (ret) {
		kvfree(shot);
		return ERR_PTR(ret);
	}
	vckms_screenshot_pack(shot);
	return shot;
}

static int vckms_frame_open(struct inode *inode, struct file *file)
{
	struct vckms_crtc *crtc = inode->i_private;

	if (mutex_lock_killable(&crtc->screenshot_lock))
		return -EINTR;
	do {
		file->private_data = vckms_screenshot_take(crtc);
	} while (file->private_data == ERR_PTR(-EAGAIN) && !fatal_signal_pending(current));
	mutex_unlock(&crtc->screenshot_lock);

	return PTR_ERR_OR_ZERO(file->private_data);
}

static ssize_t vckms_frame_read(struct file *file, char __user *to, size_t count, loff_t *position)
{
	struct vckms_screenshot *shot = file->private_data;

	return simple_read_from_buffer(to, count, position, shot->data, shot->size);
}

static int vckms_frame_close(struct inode *inode, struct file *file)
{
	kvfree(file->private_data);
	return 0;
}

static const struct file_operations vckms_frame_fops = {
	.owner = THIS_MODULE,
	.open = vckms_frame_open,
	.read = vckms_frame_read,
	.llseek = default_llseek,
	.release = vckms_frame_close,
};

int vckms_debugfs_add_crtc(struct drm_crtc *base)
{
	struct vckms_crtc *crtc = to_vckms_crtc(base);

	/* Without a directory the files would land at the top of debugfs. */
	if (IS_ERR_OR_NULL(base->debugfs_entry))
		return 0;

	debugfs_create_file("frame", 0400, base->debugfs_entry, crtc, &vckms_frame_fops);
	debugfs_create_file("signal", 0400, base->debugfs_entry, crtc, &vckms_signal_fops);
	debugfs_create_file("stats", 0400, base->debugfs_entry, crtc, &vckms_stats_fops);
	return 0;
}

void vckms_debugfs_add_device(struct vckms_device *device)
{
	debugfs_create_file("refusal", 0400, device->drm.debugfs_root, device, &vckms_refusal_fops);
}
