// SPDX-License-Identifier: GPL-2.0
/*
 * The file "frame" gives the frame on screen, "region" a part of it, "points" some of its pixels,
 * "record" every frame from now on, and "live" the screen as it is at each read.
 */

#include <linux/cleanup.h>
#include <linux/seq_buf.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include <drm/drm_drv.h>

#include "composer/canvas.h"
#include "composer/pool.h"
#include "debug.h"

/* This many bytes hold the text of the most points that a PPM can have in a row. */
#define VCKMS_POINTS_TEXT_SIZE (VCKMS_MAX_SIZE * sizeof("8191 8191"))

/**
 * struct vckms_points - the pixels that a write to the "points" file asks for
 * @count: how many there are
 * @probe: a canvas of one pixel, which is moved to each in turn
 * @scratch: the memory for painting @probe
 * @outside: the frame lacks one of them
 * @places: the X and the Y of each
 */
struct vckms_points {
	unsigned int count;
	struct vckms_canvas *probe;
	void *scratch;
	bool outside;
	u16 places[VCKMS_MAX_SIZE][2];
};

/**
 * struct vckms_camera - an open file of pictures, which holds one PPM at a time
 * @crtc: the CRTC; a recording holds a reference to its device
 * @lock: guards the members below
 * @capture: the wait for a frame, whose target has the canvas for the PPM's pixels
 * @header: the PPM's header
 * @header_size: the length of @header, or 0 while there is no PPM
 * @position: how much of the PPM the reader of a stream has had
 * @points: what is being sampled, during a write to "points"
 * @watcher: composes the pictures of "live"; in any other file it has no memory
 */
struct vckms_camera {
	struct vckms_crtc *crtc;
	struct mutex lock;
	struct vckms_capture capture;
	char header[2 * VCKMS_SIGNAL_TEXT_SIZE];
	size_t header_size;
	loff_t position;
	struct vckms_points *points;
	struct vckms_watcher watcher;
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
	if (camera->watcher.scratch)
		return vckms_composer_watch(&camera->crtc->composer, &camera->watcher, target);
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
	kvfree(camera->watcher.scratch);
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

/* This runs in place of a composition, so that all points are of one frame. */
static void vckms_points_inspect(struct vckms_target *target, struct vckms_frame *frame)
{
	struct vckms_camera *camera = container_of(target, struct vckms_camera, capture.target);
	struct vckms_points *points = camera->points;
	struct vckms_canvas *probe = points->probe;
	struct vckms_job_request request = {
		.scene = &frame->scene,
		.cancel = &camera->crtc->composer.passes[VCKMS_PASS_SCREENSHOT].cancel,
	};
	size_t to = 0;

	target->image.width = frame->crtc.width;
	target->image.height = frame->crtc.height;
	for (unsigned int i = 0; i < points->count; i++) {
		u16 x = points->places[i][0], y = points->places[i][1];

		points->outside = x >= frame->crtc.width || y >= frame->crtc.height;
		if (points->outside)
			return;
		drm_rect_init(&probe->area, x, y, 1, 1);
		vckms_canvas_paint(probe, &request, 0, 0, points->scratch);
		for (size_t from = 0; from < probe->size; from++, to++)
			target->canvas->pages[to / PAGE_SIZE][to % PAGE_SIZE] = probe->pages[0][from];
		cond_resched();
	}
}

static int vckms_points_parse(struct vckms_points *points, const char __user *from, size_t size)
{
	char *text __free(kvfree) = kvzalloc(size + 1, GFP_KERNEL_ACCOUNT);
	char *rest = text;

	if (!text)
		return -ENOMEM;
	if (copy_from_user(text, from, size))
		return -EFAULT;
	for (points->count = 0; rest; points->count++) {
		if (points->count == ARRAY_SIZE(points->places))
			return -E2BIG;
		for (int i = 0; i < 2; i++)
			if (!rest || kstrtou16(strsep(&rest, " "), 10, &points->places[points->count][i]))
				return -EINVAL;
	}
	return 0;
}

/* Replaces the PPM with one that has the @points of the next frame in a row. */
static int vckms_camera_sample(struct vckms_camera *camera, struct vckms_points *points)
{
	struct vckms_target *target = &camera->capture.target;
	int ret = -ENOMEM;

	camera->header_size = 0;
	camera->points = points;
	target->inspect = vckms_points_inspect;
	vckms_canvas_destroy(target->canvas);
	target->canvas = vckms_canvas_create(&DRM_RECT_INIT(0, 0, points->count, 1), 0);
	points->probe = vckms_canvas_create(&DRM_RECT_INIT(0, 0, 1, 1), 1);
	/* A pixel of a sharpened frame is composed with a neighbour on each side. */
	points->scratch = kvmalloc(vckms_scratch_size(3), GFP_KERNEL_ACCOUNT);
	points->outside = false;

	if (target->canvas && points->probe && points->scratch)
		ret = mutex_lock_killable(&camera->crtc->screenshot_lock);
	if (!ret) {
		ret = vckms_capture(&camera->crtc->base, VCKMS_PASS_SCREENSHOT, &camera->capture);
		mutex_unlock(&camera->crtc->screenshot_lock);
	}
	vckms_canvas_destroy(points->probe);
	kvfree(points->scratch);
	if (ret || points->outside)
		return ret ?: -ERANGE;

	vckms_camera_describe(camera, false);
	return 0;
}

/* Takes a picture of the pixels "X Y X Y ...", and puts the file's position at its start. */
static ssize_t vckms_points_write(struct file *file, const char __user *from, size_t count,
				  loff_t *position)
{
	struct vckms_points *points __free(kvfree) = kvmalloc(sizeof(*points), GFP_KERNEL_ACCOUNT);
	struct vckms_camera *camera = file->private_data;
	int ret;

	if (count > VCKMS_POINTS_TEXT_SIZE)
		return -E2BIG;
	ret = points ? vckms_points_parse(points, from, count) : -ENOMEM;
	if (ret)
		return ret;

	if (mutex_lock_killable(&camera->lock))
		return -EINTR;
	ret = vckms_camera_sample(camera, points);
	mutex_unlock(&camera->lock);
	if (ret)
		return ret;
	*position = 0;
	return count;
}

const struct file_operations vckms_points_fops = {
	.owner = THIS_MODULE,
	.open = vckms_camera_open,
	.read = vckms_camera_read,
	.write = vckms_points_write,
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

static ssize_t vckms_stream_read(struct file *file, char __user *to, size_t count, loff_t *unused)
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
	.read = vckms_stream_read,
	.release = vckms_record_close,
};

static int vckms_live_open(struct inode *inode, struct file *file)
{
	int ret = vckms_camera_open(inode, file);
	struct vckms_camera *camera = file->private_data;

	if (ret)
		return ret;
	camera->watcher.scratch = kvmalloc(vckms_scratch_size(VCKMS_MAX_SIZE), GFP_KERNEL_ACCOUNT);
	if (camera->watcher.scratch)
		return nonseekable_open(inode, file);
	vckms_camera_close(inode, file);
	return -ENOMEM;
}

static __poll_t vckms_live_poll(struct file *file, struct poll_table_struct *table)
{
	struct vckms_camera *camera = file->private_data;

	return vckms_composer_poll(&camera->crtc->composer, &camera->watcher, file, table);
}

const struct file_operations vckms_live_fops = {
	.owner = THIS_MODULE,
	.open = vckms_live_open,
	.read = vckms_stream_read,
	.poll = vckms_live_poll,
	.release = vckms_camera_close,
};
