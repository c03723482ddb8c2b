// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"
#include "pixel/trace.h"

enum engine_order engine_order;
unsigned int engine_threads = 1, engine_bands;

const struct vckms_lut_layout *const engine_layouts[MODEL_LAYOUTS] = {
	&vckms_layout_intel, &vckms_layout_log,
};

static void *dirty_memory(struct engine_frame *frame, size_t size)
{
	static unsigned int calls;
	size_t skew = calls++ % 61;
	u8 *block = malloc(skew + size);

	assert(block && frame->n_blocks < ARRAY_SIZE(frame->blocks));
	frame->blocks[frame->n_blocks++] = block;
	memset(block, 0xa5 + 29 * calls, skew + size);
	return block + skew;
}

static struct vckms_image convert_image(const struct model_image *image)
{
	struct vckms_image out = {
		.format = vckms_format_find(image->format->fourcc),
		.width = image->width, .height = image->height,
	};

	assert(out.format);
	if (image->modifier) {
		out.data[0] = image->memory[0].base;
		vckms_image_set_afbc(&out, image->fourcc, image->modifier);
		return out;
	}
	for (unsigned int i = 0; i < image->format->n_memory; i++) {
		out.data[i] = model_row(image, i, 0);
		out.pitch[i] = image->memory[i].pitch;
	}
	return out;
}

/* @desc is a copy, which is gone by the time the tables are used. */
static const struct vckms_program *compile_program(struct engine_frame *frame, unsigned int index,
						   struct vckms_program_desc desc,
						   const struct model_op *ops, unsigned int count)
{
	static const enum vckms_op_type types[MODEL_OP_TYPES] = {
		[MODEL_CURVE] = VCKMS_OP_CURVE,
		[MODEL_MULTIPLIER] = VCKMS_OP_MULTIPLIER,
		[MODEL_MATRIX] = VCKMS_OP_MATRIX_3X4,
		[MODEL_LUT] = VCKMS_OP_LUT1D_32,
		[MODEL_LUT3D] = VCKMS_OP_LUT3D,
		[MODEL_CRTC_MATRIX] = VCKMS_OP_MATRIX_3X3,
		[MODEL_CRTC_LUT] = VCKMS_OP_LUT1D_16,
		[MODEL_FIXED_MATRIX] = VCKMS_OP_FIXED_MATRIX,
		[MODEL_SEGMENTED_LUT] = VCKMS_OP_LUT1D_SEGMENTED,
	};

	/* Both number their curves and their fixed matrices as the kernel does. */
	for (const struct model_op *op = ops; op < ops + count; op++)
		if (op->type != MODEL_NO_OP)
			desc.ops[desc.n_ops++] = (struct vckms_op){
				types[op->type], op->value, op->data, engine_layouts[op->layout],
			};
	frame->descs[index] = desc;
	return vckms_program_compile(dirty_memory(frame, vckms_program_size(&desc)), &desc);
}

static struct vckms_layer convert_plane(struct engine_frame *frame, unsigned int index,
					const struct model_plane *p)
{
	static const enum vckms_blend blends[MODEL_BLENDS] = {
		VCKMS_BLEND_PREMULTIPLIED, VCKMS_BLEND_COVERAGE, VCKMS_BLEND_NONE,
	};
	static const enum vckms_encoding encodings[MODEL_ENCODINGS] = {
		VCKMS_ENCODING_BT601, VCKMS_ENCODING_BT709, VCKMS_ENCODING_BT2020,
	};
	struct vckms_layer layer = {
		.image = convert_image(&p->image),
		.src_x = p->src_x, .src_y = p->src_y, .src_w = p->src_w, .src_h = p->src_h,
		.dst_x = p->dst_x, .dst_y = p->dst_y, .dst_w = p->dst_w, .dst_h = p->dst_h,
		.rotation = DRM_MODE_ROTATE_0 << p->quarter_turns |
			    p->reflect_x * DRM_MODE_REFLECT_X | p->reflect_y * DRM_MODE_REFLECT_Y,
		.nearest = p->nearest, .alpha = p->alpha, .blend = blends[p->blend],
		.sharpness = p->sharpness, .late = p->late,
	};
	struct vckms_program_desc desc = {
		.format = layer.image.format,
		.encoding = p->pipeline ? VCKMS_ENCODING_RAW : encodings[p->encoding],
		.full_range = p->full_range,
		.filtered = vckms_layer_filtered(&layer),
	};

	layer.program = compile_program(frame, index, desc, p->ops, p->n_ops);
	return layer;
}

void engine_prepare(struct engine_frame *frame, const struct model_scene *scene,
		    const struct model_image *target, unsigned int bpc)
{
	*frame = (struct engine_frame){
		.scene = {
			.width = scene->width, .height = scene->height,
			.n_layers = scene->n_planes, .layers = frame->layers,
			.sharpness = scene->sharpness,
		},
		.request = { .scene = &frame->scene, .crc_bpc = bpc },
	};
	memcpy(frame->scene.background, scene->background, sizeof(scene->background));
	frame->scene.program = compile_program(frame, MODEL_MAX_PLANES,
					       (struct vckms_program_desc){},
					       scene->pipeline ? scene->ops : scene->crtc,
					       scene->pipeline ? scene->n_ops : MODEL_CRTC_OPS);
	for (unsigned int i = 0; i < scene->n_planes; i++)
		frame->layers[i] = convert_plane(frame, i, &scene->planes[i]);
	if (target) {
		frame->target = convert_image(target);
		frame->request.target = &frame->target;
	}
	/* The flag is optional, so go without it now and then. */
	if (bpc || !target)
		frame->request.cancel = &frame->cancel;
	frame->job_memory = dirty_memory(frame, vckms_job_size());
	frame->job = vckms_job_prepare(frame->job_memory, &frame->request);
}

void *engine_scratch(struct engine_frame *frame)
{
	return dirty_memory(frame,
			    vckms_scratch_size(MAX(frame->scene.width, frame->target.width)));
}

void engine_release(struct engine_frame *frame)
{
	while (frame->n_blocks)
		free(frame->blocks[--frame->n_blocks]);
}

struct worker {
	pthread_t thread;
	struct vckms_job *job;
	atomic_uint *next;
	void *scratch;
};

static void *work(void *argument)
{
	const struct worker *worker = argument;
	unsigned int bands = vckms_job_bands(worker->job), i;

	while ((i = (*worker->next)++) < bands) {
		if (engine_order == ENGINE_BACKWARDS)
			i = bands - 1 - i;
		else if (engine_order == ENGINE_ODD_FIRST)
			i = i < bands / 2 ? 2 * i + 1 : 2 * (i - bands / 2);
		vckms_job_run(worker->job, i, worker->scratch);
	}
	return NULL;
}

uint32_t engine_render(const struct model_scene *scene, struct model_image *target,
		       unsigned int bpc)
{
	struct worker workers[ENGINE_MAX_THREADS];
	struct engine_frame frame;
	atomic_uint next = 0;
	uint32_t crc;

	engine_prepare(&frame, scene, target, bpc);
	for (unsigned int i = 0; i < engine_threads; i++)
		workers[i] = (struct worker){
			.job = frame.job, .next = &next, .scratch = engine_scratch(&frame),
		};
	for (unsigned int i = 1; i < engine_threads; i++)
		if (pthread_create(&workers[i].thread, NULL, work, &workers[i]))
			abort();
	work(&workers[0]);
	for (unsigned int i = 1; i < engine_threads; i++)
		pthread_join(workers[i].thread, NULL);

	engine_bands = vckms_job_bands(frame.job);
	crc = bpc ? vckms_job_crc(frame.job) : 0;
	engine_release(&frame);
	return crc;
}

static struct model_step convert_step(const struct vckms_step *from)
{
	static const enum model_step_type types[] = {
		[VCKMS_STEP_BACKGROUND] = MODEL_BACKGROUND, [VCKMS_STEP_SAMPLE] = MODEL_SAMPLE,
		[VCKMS_STEP_READ] = MODEL_READ, [VCKMS_STEP_YCBCR] = MODEL_YCBCR,
		[VCKMS_STEP_OPERATION] = MODEL_OPERATION, [VCKMS_STEP_BLEND] = MODEL_BLEND,
		[VCKMS_STEP_NEIGHBOURS] = MODEL_NEIGHBOURS, [VCKMS_STEP_SHARPEN] = MODEL_SHARPEN,
		[VCKMS_STEP_OUTPUT] = MODEL_OUTPUT,
	};
	struct model_step step = {
		.type = types[from->type], .n_values = from->n_values, .x = from->x, .y = from->y,
		.weight = (double)from->weight / VCKMS_TRACE_ONE,
		.clamped_before = from->clamped_before, .clamped_after = from->clamped_after,
	};
	double one = step.type == MODEL_SAMPLE || step.type == MODEL_OUTPUT ? 1 : VCKMS_TRACE_ONE;

	for (unsigned int c = 0; c < step.n_values; c++)
		step.value[c] = from->value[c] / one;
	return step;
}

unsigned int engine_trace(const struct model_scene *scene, uint32_t x, uint32_t y,
			  struct model_step *steps)
{
	struct engine_frame frame;
	struct vckms_trace_request request = {
		.scene = &frame.scene, .x = x, .y = y, .output = &frame.descs[MODEL_MAX_PLANES],
	};
	const struct vckms_trace *trace;
	unsigned int count;

	engine_prepare(&frame, scene, NULL, 0);
	for (unsigned int i = 0; i < scene->n_planes; i++)
		request.layers[i] = &frame.descs[i];
	trace = vckms_trace_pixel(dirty_memory(&frame, vckms_trace_size()), &request);
	for (count = 0; count < trace->n_steps; count++)
		steps[count] = convert_step(&trace->steps[count]);
	engine_release(&frame);
	return count;
}
