// SPDX-License-Identifier: GPL-2.0
/* The file "frame" gives the frame on screen, and "record" gives every frame from now on. */

#include <linux/cleanup.h>
#include <linux/seq_buf.h>
#include <linux/unaligned.h>

#include <drm/drm_drv.h>

#include "kms/kms.h"

/**
 * struct vckms_screenshot - one frame as a PPM
 * @capture: the wait for the frame
 * @size: the size of the PPM
 * @data: the PPM. The pixels are composed behind the room for the header, in
 *	XBGR16161616, and then packed towards the front.
 */
struct vckms_screenshot {
	struct vckms_capture capture;
	size_t size;
	u8 data[];
};

/**
 * struct vckms_recorder - an open "record" file
 * @crtc: the CRTC that is recorded; the recorder holds a reference to its device
 * @lock: guards the other members
 * @shot: the frame being read, or NULL
 * @position: how much of @shot has been read
 */
struct vckms_recorder {
	struct drm_crtc *crtc;
	struct mutex lock;
	struct vckms_screenshot *shot;
	loff_t position;
};

static void vckms_capture_done(struct vckms_target *target, int status)
{
	struct vckms_capture *capture = container_of(target, struct vckms_capture, target);

	capture->status = status;
	complete(&capture->done);
}

/**
 * vckms_capture - give a target to the composer, and wait until it is done
 * @crtc: the CRTC
 * @pass: the composer's pass to use, which the caller must have to itself
 * @capture: the wait, whose target already has its image or hook
 *
 * A frame can take minutes, so a fatal signal or the device's removal ends the wait.
 *
 * Return: 0, or an error of vckms_composer_capture() or of the composition.
 */
int vckms_capture(struct drm_crtc *crtc, enum vckms_pass_id pass, struct vckms_capture *capture)
{
	struct vckms_composer *composer = &to_vckms_crtc(crtc)->composer;
	long ret;

	capture->target.done = vckms_capture_done;
	init_completion(&capture->done);
	ret = vckms_composer_capture(composer, pass, &capture->target);
	if (ret)
		return ret;

	do {
		ret = wait_for_completion_killable_timeout(&capture->done, HZ / 10);
	} while (!ret && !drm_dev_is_unplugged(crtc->dev));

	if (ret <= 0) {
		vckms_composer_cancel_capture(composer, pass, ret ? -EINTR : -ENODEV);
		wait_for_completion(&capture->done);
	}
	return capture->status;
}

static void vckms_screenshot_pack(struct vckms_screenshot *shot, bool timed)
{
	const struct vckms_target *target = &shot->capture.target;
	const struct vckms_image *image = &target->image;
	const u8 *from = image->data[0];
	struct seq_buf header;
	u8 *to;

	seq_buf_init(&header, shot->data, VCKMS_SIGNAL_TEXT_SIZE);
	seq_buf_puts(&header, "P6\n");
	vckms_print_signal(&header, "# ", image->width, image->height, &target->signal);
	if (timed)
		seq_buf_printf(&header, "# time_ns %lld\n", target->time);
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

static struct vckms_screenshot *vckms_screenshot_try(struct drm_crtc *crtc, enum vckms_pass_id pass)
{
	struct vckms_image image = { .format = vckms_format_find(DRM_FORMAT_XBGR16161616) };
	struct vckms_screenshot *shot;
	struct vckms_signal signal;
	int ret;

	if (!vckms_composer_output(&to_vckms_crtc(crtc)->composer, &image.width, &image.height,
				   &signal))
		return ERR_PTR(-ENODATA);

	image.pitch[0] = image.width * sizeof(u64);
	shot = kvzalloc(struct_size(shot, data,
				    VCKMS_SIGNAL_TEXT_SIZE + image.pitch[0] * image.height),
			GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!shot)
		return ERR_PTR(-ENOMEM);
	image.data[0] = shot->data + VCKMS_SIGNAL_TEXT_SIZE;
	shot->capture.target.image = image;

	ret = vckms_capture(crtc, pass, &shot->capture);
	if (ret) {
		kvfree(shot);
		return ERR_PTR(ret);
	}
	vckms_screenshot_pack(shot, pass == VCKMS_PASS_RECORD);
	return shot;
}

/* The mode can change between the allocation and the frame. */
static struct vckms_screenshot *vckms_screenshot_take(struct drm_crtc *crtc, enum vckms_pass_id pass)
{
	struct vckms_screenshot *shot;

	do {
		shot = vckms_screenshot_try(crtc, pass);
	} while (shot == ERR_PTR(-EAGAIN) && !fatal_signal_pending(current));
	return shot;
}

static int vckms_frame_open(struct inode *inode, struct file *file)
{
	struct vckms_crtc *crtc = inode->i_private;

	if (mutex_lock_killable(&crtc->screenshot_lock))
		return -EINTR;
	file->private_data = vckms_screenshot_take(&crtc->base, VCKMS_PASS_SCREENSHOT);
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

const struct file_operations vckms_frame_fops = {
	.owner = THIS_MODULE,
	.open = vckms_frame_open,
	.read = vckms_frame_read,
	.llseek = default_llseek,
	.release = vckms_frame_close,
};

static int vckms_record_open(struct inode *inode, struct file *file)
{
	struct vckms_recorder *recorder __free(kfree) = kzalloc_obj(*recorder);
	struct vckms_crtc *crtc = inode->i_private;

	if (!recorder)
		return -ENOMEM;
	if (!vckms_composer_set_recording(&crtc->composer, true))
		return -EBUSY;

	/* The file can be closed after the device has been removed. */
	drm_dev_get(crtc->base.dev);
	recorder->crtc = &crtc->base;
	mutex_init(&recorder->lock);
	file->private_data = no_free_ptr(recorder);
	return nonseekable_open(inode, file);
}

static ssize_t vckms_record_read(struct file *file, char __user *to, size_t count, loff_t *unused)
{
	struct vckms_recorder *recorder = file->private_data;
	struct vckms_screenshot *shot;
	ssize_t ret;

	if (mutex_lock_killable(&recorder->lock))
		return -EINTR;

	shot = recorder->shot ?: vckms_screenshot_take(recorder->crtc, VCKMS_PASS_RECORD);
	ret = PTR_ERR_OR_ZERO(shot);
	if (!ret) {
		recorder->shot = shot;
		ret = simple_read_from_buffer(to, count, &recorder->position, shot->data, shot->size);
	}
	if (recorder->shot && recorder->position == shot->size) {
		kvfree(shot);
		recorder->shot = NULL;
		recorder->position = 0;
	}
	mutex_unlock(&recorder->lock);
	return ret;
}

static int vckms_record_close(struct inode *inode, struct file *file)
{
	struct vckms_recorder *recorder = file->private_data;

	vckms_composer_set_recording(&to_vckms_crtc(recorder->crtc)->composer, false);
	drm_dev_put(recorder->crtc->dev);
	mutex_destroy(&recorder->lock);
	kvfree(recorder->shot);
	kfree(recorder);
	return 0;
}

const struct file_operations vckms_recording_fops = {
	.owner = THIS_MODULE,
	.open = vckms_record_open,
	.read = vckms_record_read,
	.release = vckms_record_close,
};
