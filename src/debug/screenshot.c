// SPDX-License-Identifier: GPL-2.0
/*
 * The file "frame" gives the frame on screen, "region" a part of it, and "record" every frame from
 * now on.
 */

#include <linux/seq_buf.h>
#include <linux/uaccess.h>

#include <drm/drm_drv.h>

#include "composer/canvas.h"
#include "composer/pool.h"
#include "debug.h"

/**
 * struct vckms_camera - an open "frame", "region" or "record" file, which holds one PPM at a time
 * @crtc: the CRTC; a recording holds a reference to its device
 * @lock: guards the members below
 * @capture: the wait for a frame, whose target has the canvas for the PPM's pixels
 * @header: the PPM's header
 * @header_size: the length of @header, or 0 while there is no PPM
 * @position: how much of the PPM the reader of a recording has had
 */
struct vckms_camera {
	struct vckms_crtc *crtc;
	struct mutex lock;
	struct vckms_capture capture;
	char header[2 * VCKMS_SIGNAL_TEXT_SIZE];
	size_t header_size;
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

static void vckms_camera_describe(struct vckms_camera *camera, bool timed)
{
	const struct vckms_target *target = &camera->capture.target;
	const struct drm_rect *area = &target->canvas->area;
	struct seq_buf header;

	seq_buf_init(&header, camera->header, sizeof(camera->header));
	seq_buf_puts(&header, "P6\n");
	vckms_print_signal(&header, "# ", target->image.width, target->image.height, &target->signal);
	if (timed)
		seq_buf_printf(&header, "# time_ns %lld\n", target->time);
	seq_buf_printf(&header, "%d %d\n%u\n", drm_rect_width(area), drm_rect_height(area), U16_MAX);
	camera->header_size = seq_buf_used(&header);
}

static int vckms_camera_try(struct vckms_camera *camera, enum vckms_pass_id pass,
			    const struct drm_rect *region)
{
	struct vckms_target *target = &camera->capture.target;
	struct vckms_image *screen = &target->image;
	struct drm_rect area;

	if (!vckms_composer_output(&camera->crtc->composer, &screen->width, &screen->height,
				   &target->signal))
		return -ENODATA;
	area = region ? *region : DRM_RECT_INIT(0, 0, screen->width, screen->height);
	if (area.x2 > screen->width || area.y2 > screen->height)
		return -ERANGE;

	if (!target->canvas || !drm_rect_equals(&target->canvas->area, &area)) {
		vckms_canvas_destroy(target->canvas);
		target->canvas = vckms_canvas_create(&area, vckms_pool_workers());
		if (!target->canvas)
			return -ENOMEM;
	}
	return vckms_capture(&camera->crtc->base, pass, &camera->capture);
}

/* Replaces the PPM with one of the next frame: of all of it, if @region is NULL. */
static int vckms_camera_take(struct vckms_camera *camera, enum vckms_pass_id pass,
			     const struct drm_rect *region)
{
	int ret;

	camera->header_size = 0;
	/* The mode can change between the allocation and the frame. */
	do {
		ret = vckms_camera_try(camera, pass, region);
	} while (ret == -EAGAIN && !fatal_signal_pending(current));

	if (!ret)
		vckms_camera_describe(camera, pass == VCKMS_PASS_RECORD);
	return ret;
}

static int vckms_camera_screenshot(struct vckms_camera *camera, const struct drm_rect *region)
{
	int ret;

	if (mutex_lock_killable(&camera->crtc->screenshot_lock))
		return -EINTR;
	ret = vckms_camera_take(camera, VCKMS_PASS_SCREENSHOT, region);
	mutex_unlock(&camera->crtc->screenshot_lock);
	return ret;
}

static loff_t vckms_camera_size(const struct vckms_camera *camera)
{
	return camera->header_size + camera->capture.target.canvas->size;
}

static ssize_t vckms_camera_copy(struct vckms_camera *camera, char __user *to, size_t count,
				 loff_t *position)
{
	ssize_t text, pixels;

	if (!camera->header_size)
		return -EINVAL;
	text = simple_read_from_buffer(to, count, position, camera->header, camera->header_size);
	if (text < 0 || *position < camera->header_size || *position >= vckms_camera_size(camera))
		return text;

	pixels = vckms_canvas_read(camera->capture.target.canvas, to + text, count - text,
				   *position - camera->header_size);
	if (pixels < 0)
		return text ?: pixels;
	*position += pixels;
	return text + pixels;
}

static int vckms_camera_open(struct inode *inode, struct file *file)
{
	struct vckms_camera *camera = kzalloc_obj(*camera);

	if (!camera)
		return -ENOMEM;
	camera->crtc = inode->i_private;
	mutex_init(&camera->lock);
	file->private_data = camera;
	return 0;
}

static ssize_t vckms_camera_read(struct file *file, char __user *to, size_t count, loff_t *position)
{
	struct vckms_camera *camera = file->private_data;
	ssize_t ret;

	if (mutex_lock_killable(&camera->lock))
		return -EINTR;
	ret = vckms_camera_copy(camera, to, count, position);
	mutex_unlock(&camera->lock);
	return ret;
}

static int vckms_camera_close(struct inode *inode, struct file *file)
{
	struct vckms_camera *camera = file->private_data;

	vckms_canvas_destroy(camera->capture.target.canvas);
	mutex_destroy(&camera->lock);
	kfree(camera);
	return 0;
}

static int vckms_frame_open(struct inode *inode, struct file *file)
{
	int ret = vckms_camera_open(inode, file);

	if (ret)
		return ret;
	ret = vckms_camera_screenshot(file->private_data, NULL);
	if (ret)
		vckms_camera_close(inode, file);
	return ret;
}

const struct file_operations vckms_frame_fops = {
	.owner = THIS_MODULE,
	.open = vckms_frame_open,
	.read = vckms_camera_read,
	.llseek = default_llseek,
	.release = vckms_camera_close,
};

/* Takes a picture of "X Y WIDTH HEIGHT", and puts the file's position at its start. */
static ssize_t vckms_region_write(struct file *file, const char __user *from, size_t count,
				  loff_t *position)
{
	struct vckms_camera *camera = file->private_data;
	char text[32] = {}, *rest = text;
	u16 n[4];
	int ret;

	if (count >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, count))
		return -EFAULT;
	for (int i = 0; i < ARRAY_SIZE(n); i++)
		if (!rest || kstrtou16(strsep(&rest, " "), 10, &n[i]))
			return -EINVAL;
	if (rest || !n[2] || !n[3])
		return -EINVAL;

	if (mutex_lock_killable(&camera->lock))
		return -EINTR;
	ret = vckms_camera_screenshot(camera, &DRM_RECT_INIT(n[0], n[1], n[2], n[3]));
	mutex_unlock(&camera->lock);
	if (ret)
		return ret;
	*position = 0;
	return count;
}

const struct file_operations vckms_region_fops = {
	.owner = THIS_MODULE,
	.open = vckms_camera_open,
	.read = vckms_camera_read,
	.write = vckms_region_write,
	.llseek = default_llseek,
	.release = vckms_camera_close,
};

static int vckms_record_open(struct inode *inode, struct file *file)
{
	struct vckms_crtc *crtc = inode->i_private;
	int ret = vckms_camera_open(inode, file);

	if (ret)
		return ret;
	if (!vckms_composer_set_recording(&crtc->composer, true)) {
		vckms_camera_close(inode, file);
		return -EBUSY;
	}

	/* The file can be closed after the device has been removed. */
	drm_dev_get(crtc->base.dev);
	return nonseekable_open(inode, file);
}

static ssize_t vckms_record_read(struct file *file, char __user *to, size_t count, loff_t *unused)
{
	struct vckms_camera *camera = file->private_data;
	ssize_t ret = 0;

	if (mutex_lock_killable(&camera->lock))
		return -EINTR;

	if (!camera->header_size || camera->position == vckms_camera_size(camera)) {
		camera->position = 0;
		ret = vckms_camera_take(camera, VCKMS_PASS_RECORD, NULL);
	}
	if (!ret)
		ret = vckms_camera_copy(camera, to, count, &camera->position);
	mutex_unlock(&camera->lock);
	return ret;
}

static int vckms_record_close(struct inode *inode, struct file *file)
{
	struct vckms_camera *camera = file->private_data;

	vckms_composer_set_recording(&camera->crtc->composer, false);
	drm_dev_put(camera->crtc->base.dev);
	return vckms_camera_close(inode, file);
}

const struct file_operations vckms_recording_fops = {
	.owner = THIS_MODULE,
	.open = vckms_record_open,
	.read = vckms_record_read,
	.release = vckms_record_close,
};
