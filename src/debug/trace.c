// SPDX-License-Identifier: GPL-2.0
/* A write to the "trace" file names a pixel, and a read gives each step of its making. */

#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "composer/program.h"
#include "debug.h"
#include "pixel/trace.h"

/* This many bytes hold the line of any step. */
#define VCKMS_STEP_TEXT_SIZE 256

/**
 * struct vckms_tracer - an open "trace" file; its seq_file's lock guards it
 * @crtc: the CRTC whose pixel is traced
 * @chosen: a write has given @request a pixel
 * @request: the pixel that src/pixel/ is asked to trace
 * @capture: the wait for a frame
 * @memory: the working memory of src/pixel/, during a read
 * @frame: the frame that was traced, until the end of that read
 * @trace: the result, in @memory; NULL if the pixel lies outside @frame
 */
struct vckms_tracer {
	struct vckms_crtc *crtc;
	bool chosen;
	struct vckms_trace_request request;
	struct vckms_capture capture;
	void *memory;
	struct vckms_frame *frame;
	const struct vckms_trace *trace;
};

static const char *const vckms_step_names[] = {
	[VCKMS_STEP_BACKGROUND] = "background",
	[VCKMS_STEP_SAMPLE] = "sample",
	[VCKMS_STEP_READ] = "read",
	[VCKMS_STEP_YCBCR] = "ycbcr",
	[VCKMS_STEP_OPERATION] = "operation",
	[VCKMS_STEP_BLEND] = "blend",
	[VCKMS_STEP_NEIGHBOURS] = "neighbours",
	[VCKMS_STEP_SHARPEN] = "sharpen",
	[VCKMS_STEP_OUTPUT] = "output",
};

/* Adds the keys that say how a framebuffer in AFBC shows. */
void vckms_print_afbc(struct seq_file *file, u64 modifier, enum vckms_superblock superblock)
{
	static const char *const names[] = {
		[VCKMS_SUPERBLOCK_SOLID] = "solid",
		[VCKMS_SUPERBLOCK_COMPRESSED] = "compressed",
		[VCKMS_SUPERBLOCK_MODIFIER] = "modifier",
		[VCKMS_SUPERBLOCK_FORMAT] = "format",
	};

	seq_printf(file, " modifier=\"%#llx\" afbc=\"%s\"", modifier, names[superblock]);
}

static const struct vckms_frame_plane *vckms_layer_plane(const struct vckms_frame *frame, int layer)
{
	return &frame->planes[frame->layer_planes[layer]];
}

/* A trace runs in place of a composition, so no flip can free the buffers meanwhile. */
static void vckms_tracer_inspect(struct vckms_target *target, struct vckms_frame *frame)
{
	struct vckms_tracer *tracer = container_of(target, struct vckms_tracer, capture.target);
	struct vckms_trace_request *request = &tracer->request;

	tracer->frame = vckms_frame_get(frame);
	if (request->x >= frame->scene.width || request->y >= frame->scene.height)
		return;

	request->scene = &frame->scene;
	request->output = &frame->crtc.program->desc;
	for (unsigned int i = 0; i < frame->scene.n_layers; i++)
		request->layers[i] = &vckms_layer_plane(frame, i)->program->desc;
	tracer->trace = vckms_trace_pixel(tracer->memory, request);
}

static void vckms_print_values(struct seq_file *file, const char *key, const s64 *values, int count)
{
	seq_printf(file, " %s", key);
	for (int i = 0; i < count; i++)
		seq_printf(file, "%c%lld", i ? ',' : '=', values[i]);
}

static void vckms_print_plane_step(struct seq_file *file, const struct vckms_step *step,
				   const struct vckms_frame_plane *plane)
{
	static const char *const encodings[] = { "BT.601", "BT.709", "BT.2020" };
	static const char *const blends[] = {
		[VCKMS_BLEND_PREMULTIPLIED] = "Pre-multiplied",
		[VCKMS_BLEND_COVERAGE] = "Coverage",
		[VCKMS_BLEND_NONE] = "None",
	};
	const struct vckms_program_desc *desc = &plane->program->desc;
	const struct drm_format_info *info = plane->fb->format;

	if (step->type == VCKMS_STEP_SAMPLE) {
		seq_printf(file, " fb=%u", plane->fb->base.id);
		vckms_print_string(file, "format", vckms_format_name(info->format).text);
		seq_printf(file, " ycbcr=%d x=%u y=%u weight=%lld", info->is_yuv && !plane->fb->modifier,
			   step->x, step->y, step->weight);
		if (plane->fb->modifier)
			vckms_print_afbc(file, plane->fb->modifier, step->superblock);
	} else if (step->type == VCKMS_STEP_YCBCR) {
		vckms_print_string(file, "encoding", encodings[desc->encoding]);
		vckms_print_string(file, "range", desc->full_range ? "full" : "limited");
	} else if (step->type == VCKMS_STEP_BLEND) {
		vckms_print_string(file, "mode", blends[plane->layer.blend]);
		seq_printf(file, " plane_alpha=%u", plane->layer.alpha);
	}
}

static void vckms_print_step(struct seq_file *file, const struct vckms_tracer *tracer,
			     const struct vckms_step *step)
{
	const struct vckms_frame *frame = tracer->frame;
	const struct vckms_shared_program *program = frame->crtc.program;
	bool codes = step->type == VCKMS_STEP_SAMPLE || step->type == VCKMS_STEP_OUTPUT;

	seq_printf(file, " step kind=\"%s\"", vckms_step_names[step->type]);
	if (step->layer >= 0) {
		const struct vckms_frame_plane *plane = vckms_layer_plane(frame, step->layer);
		int index = frame->layer_planes[step->layer];

		seq_printf(file, " plane=%u",
			   drm_plane_from_index(tracer->crtc->base.dev, index)->base.id);
		vckms_print_plane_step(file, step, plane);
		program = plane->program;
	}
	if (step->type == VCKMS_STEP_SHARPEN)
		seq_printf(file, " strength=%u", step->layer < 0 ? frame->scene.sharpness :
			   frame->scene.layers[step->layer].sharpness);
	if (step->type == VCKMS_STEP_OPERATION) {
		const struct vckms_op_origin *origin = &program->op_list.origins[step->op];

		vckms_print_string(file, "name", origin->name);
		if (origin->colorop)
			seq_printf(file, " colorop=%u", origin->colorop);
	}

	vckms_print_values(file, codes ? "codes" : "values", step->value, step->n_values);
	if (step->clamped_before)
		seq_printf(file, " clamped_before=%u", step->clamped_before);
	if (step->clamped_after)
		seq_printf(file, " clamped_after=%u", step->clamped_after);
	seq_putc(file, '\n');
}

static void vckms_tracer_print(struct seq_file *file, const struct vckms_tracer *tracer)
{
	const struct vckms_frame_crtc *output = &tracer->frame->crtc;

	seq_printf(file, "pixel x=%u y=%u one=%lld", tracer->request.x, tracer->request.y,
		   VCKMS_TRACE_ONE);
	vckms_print_signal_keys(file, output->width, output->height, &output->signal);
	seq_putc(file, '\n');
	for (unsigned int i = 0; i < tracer->trace->n_steps; i++)
		vckms_print_step(file, tracer, &tracer->trace->steps[i]);
}

static int vckms_trace_show(struct seq_file *file, void *unused)
{
	struct vckms_tracer *tracer = file->private;
	struct vckms_crtc *crtc = tracer->crtc;
	int ret;

	if (!tracer->chosen)
		return -EINVAL;
	if (mutex_lock_killable(&crtc->screenshot_lock))
		return -EINTR;

	tracer->memory = kvmalloc(vckms_trace_size(), GFP_KERNEL_ACCOUNT);
	tracer->frame = NULL;
	tracer->trace = NULL;
	tracer->capture.target.inspect = vckms_tracer_inspect;
	ret = tracer->memory ? vckms_capture(&crtc->base, VCKMS_PASS_SCREENSHOT, &tracer->capture) :
			       -ENOMEM;
	mutex_unlock(&crtc->screenshot_lock);

	if (!ret && tracer->trace)
		vckms_tracer_print(file, tracer);
	else if (!ret)
		ret = -ERANGE;
	vckms_frame_put(tracer->frame);
	kvfree(tracer->memory);
	return ret;
}

static ssize_t vckms_trace_write(struct file *filp, const char __user *from, size_t count,
				 loff_t *position)
{
	struct seq_file *file = filp->private_data;
	struct vckms_tracer *tracer = file->private;
	char text[32] = {}, *rest = text;
	u16 x, y;

	if (count >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, count))
		return -EFAULT;
	if (kstrtou16(strsep(&rest, " "), 10, &x) || !rest || kstrtou16(rest, 10, &y))
		return -EINVAL;

	if (mutex_lock_killable(&file->lock))
		return -EINTR;
	tracer->request.x = x;
	tracer->request.y = y;
	tracer->chosen = true;
	mutex_unlock(&file->lock);
	return count;
}

/* With room for any trace, the file is never made twice for one read. */
static int vckms_trace_open(struct inode *inode, struct file *file)
{
	struct vckms_tracer *tracer = kzalloc_obj(*tracer);
	int ret;

	if (!tracer)
		return -ENOMEM;
	tracer->crtc = inode->i_private;
	ret = single_open_size(file, vckms_trace_show, tracer,
			       VCKMS_SIGNAL_TEXT_SIZE + VCKMS_MAX_STEPS * VCKMS_STEP_TEXT_SIZE);
	if (ret)
		kfree(tracer);
	return ret;
}

static int vckms_trace_close(struct inode *inode, struct file *file)
{
	kfree(((struct seq_file *)file->private_data)->private);
	return single_release(inode, file);
}

const struct file_operations vckms_trace_fops = {
	.owner = THIS_MODULE,
	.open = vckms_trace_open,
	.read = seq_read,
	.write = vckms_trace_write,
	.llseek = seq_lseek,
	.release = vckms_trace_close,
};
