// SPDX-License-Identifier: GPL-2.0
/*
 * This file follows one pixel from its buffers to the output.
 *
 * A program joins operations and never holds the values between them. So here each operation
 * runs by itself, on wide values, through the stages that programs use. Only the last step comes
 * from an ordinary job, and has exactly a screenshot's bits.
 */
#ifdef __KERNEL__
#include <linux/sched.h>
#endif

#include "linear.h"
#include "scratch.h"
#include "trace.h"

/* A value that leaves its range by less than this was rounded there, and is not marked. */
#define CLAMP_SLACK (WIDE_ONE >> 24)

/**
 * struct tracer - the start of a trace's memory
 * @run: the first of its wide values are the colour so far
 * @trace: the steps so far
 * @request: what is wanted
 * @layer: the index of the layer being followed, or -1
 * @x: the column of the scene that is being followed, which may be that of a neighbour
 * @y: its row
 * @quiet: a neighbour is being followed, whose steps are not kept
 * @dropped: where such a step goes
 * @alpha: the alpha of the layer, once it has been read
 * @job: memory for the job that makes the last step
 * @scratch: scratch memory for that job
 * @program: memory for the program of one LUT
 */
struct tracer {
	struct vckms_run run;
	struct vckms_trace trace;
	const struct vckms_trace_request *request;
	int layer;
	s32 x, y;
	bool quiet;
	struct vckms_step dropped;
	s64 alpha;
	void *job, *scratch, *program;
};

static size_t largest_program(void)
{
	const struct vckms_program_desc desc = {
		.n_ops = 2,
		.ops = { { VCKMS_OP_LUT3D, VCKMS_MAX_LUT3D_SIZE },
			 { VCKMS_OP_LUT1D_32, VCKMS_MAX_LUT1D_SIZE } },
	};

	return vckms_program_size(&desc);
}

size_t vckms_trace_size(void)
{
	return CACHE_LINE + sizeof(struct tracer) + vckms_job_size() + vckms_scratch_size(1) +
	       largest_program();
}

/* Adds a step whose result is the colour so far. */
static struct vckms_step *add_step(struct tracer *tracer, enum vckms_step_type type)
{
	struct vckms_step *step = tracer->quiet ? &tracer->dropped :
						  &tracer->trace.steps[tracer->trace.n_steps++];

	*step = (struct vckms_step) { .type = type, .layer = tracer->layer, .n_values = COLORS };
	for (int c = 0; c < COLORS; c++)
		step->value[c] = tracer->run.wide[c][0];
	return step;
}

/* Clamps the first @count channels to [@low, @high], and returns a mask of those that it changed. */
static u8 clamp_between(struct vckms_run *run, int count, s64 low, s64 high)
{
	u8 clamped = 0;

	for (int c = 0; c < count; c++) {
		s64 value = run->wide[c][0];

		clamped |= (value < low - CLAMP_SLACK || value > high + CLAMP_SLACK) << c;
		run->wide[c][0] = clamp_t(s64, value, low, high);
	}
	return clamped;
}

static u8 clamp_channels(struct vckms_run *run, int count, s64 limit)
{
	return clamp_between(run, count, 0, limit);
}

static void apply_matrix(struct vckms_run *run, const struct vckms_wide_matrix *matrix)
{
	const struct vckms_stage stage = { .wide_matrix = *matrix };

	vckms_wide_matrix(&stage, run, 1);
}

static noinline void apply_lut(struct tracer *tracer, const struct vckms_op *op)
{
	const struct vckms_program_desc desc = { .n_ops = 1, .ops = { *op } };
	const struct vckms_program *program = vckms_program_compile(tracer->program, &desc);
	struct vckms_run *run = &tracer->run;
	u32 narrow[COLORS];

	for (int c = 0; c < COLORS; c++)
		narrow[c] = shift_round(run->wide[c][0], WIDE_EXTRA_BITS);
	vckms_path_portable.fill(run, narrow, RUN_ALIGN);
	vckms_run_stages(&vckms_path_portable, program->stages, program->n_stages, run, RUN_ALIGN);
	vckms_widen(NULL, run, 1);
	cond_resched();
}

static u8 apply_segmented(struct tracer *tracer, const struct vckms_op *op)
{
	struct vckms_stage stage = { .type = STAGE_WIDE_SEGMENTED };
	struct vckms_segmented *lut = &stage.segmented;
	u8 clamped;

	vckms_segmented_init(lut, PTR_ALIGN(tracer->program, CACHE_LINE), op);
	lut->takes_wide = true;
	clamped = clamp_between(&tracer->run, COLORS, lut->reflects ? -lut->limit : 0, lut->limit);
	vckms_run_stages(&vckms_path_portable, &stage, 1, &tracer->run, 1);
	return clamped;
}

static u8 apply_curve(struct vckms_run *run, enum vckms_curve curve)
{
	const struct vckms_stage stage = { .curve = vckms_wide_curve(curve) };
	u8 clamped = clamp_channels(run, COLORS, stage.curve->limit);

	vckms_wide_apply_curve(&stage, run, 1);
	clamp_channels(run, COLORS, stage.curve->peak);
	return clamped;
}

static void follow_operations(struct tracer *tracer, const struct vckms_program_desc *desc)
{
	for (unsigned int i = 0; i < desc->n_ops; i++) {
		const struct vckms_op *op = &desc->ops[i];
		struct vckms_wide_matrix matrix;
		struct vckms_step *step;
		u8 clamped = 0;

		if (op->type == VCKMS_OP_CURVE) {
			clamped = apply_curve(&tracer->run, op->value);
		} else if (vckms_op_is_linear(op)) {
			vckms_linear_from_op(&matrix, op, desc->format);
			apply_matrix(&tracer->run, &matrix);
		} else if (op->type == VCKMS_OP_LUT1D_SEGMENTED) {
			clamped = apply_segmented(tracer, op);
		} else {
			clamped = clamp_channels(&tracer->run, COLORS, WIDE_ONE);
			apply_lut(tracer, op);
		}
		step = add_step(tracer, VCKMS_STEP_OPERATION);
		step->op = i;
		step->clamped_before = clamped;
	}
}

/* Adds one source pixel to @sum, as aligned codes or as the values of half floats. */
static void add_sample(struct tracer *tracer, const struct vckms_image *image, u32 x, u32 y,
		       s64 weight, s64 *sum)
{
	struct vckms_step *step = add_step(tracer, VCKMS_STEP_SAMPLE);
	const struct vckms_format *format = image->format;
	u32 columns[RUN_ALIGN];
	const u8 *words[VCKMS_WORDS];

	for (int i = 0; i < RUN_ALIGN; i++)
		columns[i] = x;
	vckms_fetch_scattered(PTR_ALIGN(tracer->scratch, CACHE_LINE), words, image, columns, y,
			      false, 1);

	step->x = x;
	step->y = y;
	step->weight = weight;
	if (image->afbc)
		step->superblock = vckms_afbc_superblock(image, x, y);
	step->n_values = format_has_alpha(format) ? CHANNELS : COLORS;
	for (int c = 0; c < step->n_values; c++) {
		const struct vckms_bitfield field = format->fields[c];
		s64 value;

		step->value[c] = get_unaligned_le32(words[field.word]) >> field.shift &
				 ((1U << field.bits) - 1);
		if (format->half_float)
			vckms_wide_from_half(&value, words[field.word], field.shift, 1);
		else
			value = step->value[c] << (WIDE_BITS - field.bits);
		sum[c] += mul_round(value, weight, WIDE_BITS);
	}
}

static void add_samples(struct tracer *tracer, const struct vckms_layer *layer, s64 *sum)
{
	struct vckms_visible_layer visible = { .layer = layer };
	u32 across[2], down[2], right, lower;

	vckms_plan_geometry(&visible);
	right = vckms_axis_taps(&visible.across, tracer->x - layer->dst_x,
				visible.filtered, &across[0], &across[1]);
	lower = vckms_axis_taps(&visible.down, tracer->y - layer->dst_y, visible.filtered,
				&down[0], &down[1]);
	/* At an edge both taps are one pixel. */
	if (!visible.filtered || across[0] == across[1])
		right = 0;
	if (!visible.filtered || down[0] == down[1])
		lower = 0;

	for (int i = 0; i < 4; i++) {
		s64 weight = mul_round(i % 2 ? right : NARROW_ONE - right,
				       i / 2 ? lower : NARROW_ONE - lower,
				       2 * NARROW_BITS - WIDE_BITS);
		u32 x = across[i % 2], y = down[i / 2];

		if (weight)
			add_sample(tracer, &layer->image, visible.transposed ? y : x,
				   visible.transposed ? x : y, weight, sum);
	}
}

/* Sets the colour so far to what filtered codes stand for under @desc. */
static void decode(struct tracer *tracer, const s64 *codes, const struct vckms_program_desc *desc)
{
	struct vckms_wide_matrix matrix;

	for (int c = 0; c < COLORS; c++)
		tracer->run.wide[c][0] = codes[c];
	if (desc->format->half_float)
		return;
	vckms_linear_from_codes(&matrix, desc);
	apply_matrix(&tracer->run, &matrix);
}

/* Reads the layer's colour, and returns its alpha. */
static s64 follow_reading(struct tracer *tracer, const struct vckms_layer *layer,
			  const struct vckms_program_desc *desc)
{
	const struct vckms_format *format = desc->format;
	const struct vckms_program_desc raw = { .format = format, .encoding = VCKMS_ENCODING_RAW };
	const s64 alpha_codes = 1LL << format->fields[ALPHA].bits;
	s64 sum[CHANNELS] = {}, alpha = WIDE_ONE;
	struct vckms_step *step;

	add_samples(tracer, layer, sum);
	decode(tracer, sum, &raw);
	step = add_step(tracer, VCKMS_STEP_READ);
	if (format_has_alpha(format)) {
		alpha = format->half_float ? sum[ALPHA] :
					     vckms_ratio(sum[ALPHA] * alpha_codes, alpha_codes - 1, 0);
		step->value[step->n_values++] = alpha;
	}

	if (format->ycbcr && desc->encoding != VCKMS_ENCODING_RAW) {
		decode(tracer, sum, desc);
		add_step(tracer, VCKMS_STEP_YCBCR);
	}
	return alpha;
}

static s64 from_u16(u16 code)
{
	return vckms_ratio(code, U16_MAX, WIDE_BITS);
}

static void follow_blend(struct tracer *tracer, const struct vckms_layer *layer, const s64 *below)
{
	struct vckms_run *run = &tracer->run;
	s64 weight = from_u16(layer->alpha), cover;
	struct vckms_step *step;
	u8 before, after;

	run->wide[ALPHA][0] = layer->blend == VCKMS_BLEND_NONE ? WIDE_ONE : tracer->alpha;
	before = clamp_channels(run, CHANNELS, WIDE_ONE);
	cover = mul_round(weight, run->wide[ALPHA][0], WIDE_BITS);
	if (layer->blend == VCKMS_BLEND_COVERAGE)
		weight = cover;

	for (int c = 0; c < COLORS; c++)
		run->wide[c][0] = mul_round(weight, run->wide[c][0], WIDE_BITS) +
				  mul_round(WIDE_ONE - cover, below[c], WIDE_BITS);
	after = clamp_channels(run, COLORS, WIDE_ONE);

	step = add_step(tracer, VCKMS_STEP_BLEND);
	step->clamped_before = before;
	step->clamped_after = after;
}

/*
 * Follows the pixel with @follow, and sharpens the result by @strength. The pixel lies at
 * (@x, @y) in an area of @width by @height, which its neighbours do not leave.
 */
static void follow_sharpened(struct tracer *tracer, void (*follow)(struct tracer *tracer),
			     u8 strength, u32 x, u32 y, u32 width, u32 height)
{
	const int moves[4][2] = {
		{ -(x > 0), 0 }, { x + 1 < width, 0 }, { 0, -(y > 0) }, { 0, y + 1 < height },
	};
	struct vckms_run *run = &tracer->run;
	const bool quiet = tracer->quiet;
	struct vckms_step *step;
	s64 mean[COLORS] = {};
	u8 before, after;

	tracer->quiet = true;
	for (int i = 0; strength && i < 4; i++) {
		tracer->x += moves[i][0];
		tracer->y += moves[i][1];
		follow(tracer);
		clamp_channels(run, COLORS, WIDE_ONE);
		for (int c = 0; c < COLORS; c++)
			mean[c] += run->wide[c][0] >> 2;
		tracer->x -= moves[i][0];
		tracer->y -= moves[i][1];
	}
	tracer->quiet = quiet;
	follow(tracer);
	if (!strength)
		return;

	memcpy(add_step(tracer, VCKMS_STEP_NEIGHBOURS)->value, mean, sizeof(mean));
	before = clamp_channels(run, COLORS, WIDE_ONE);
	for (int c = 0; c < COLORS; c++)
		run->wide[c][0] += (run->wide[c][0] - mean[c]) * strength >> SHARPNESS_BITS;
	after = clamp_channels(run, COLORS, WIDE_ONE);
	step = add_step(tracer, VCKMS_STEP_SHARPEN);
	step->clamped_before = before;
	step->clamped_after = after;
}

static void follow_color(struct tracer *tracer)
{
	const struct vckms_program_desc *desc = tracer->request->layers[tracer->layer];

	tracer->alpha = follow_reading(tracer, &tracer->request->scene->layers[tracer->layer], desc);
	follow_operations(tracer, desc);
}

static void follow_layers(struct tracer *tracer, bool late)
{
	const struct vckms_scene *scene = tracer->request->scene;

	for (tracer->layer = 0; tracer->layer < scene->n_layers; tracer->layer++) {
		const struct vckms_layer *layer = &scene->layers[tracer->layer];
		s64 x = (s64)tracer->x - layer->dst_x, y = (s64)tracer->y - layer->dst_y;
		s64 below[COLORS];

		if (layer->late != late || x < 0 || x >= layer->dst_w || y < 0 || y >= layer->dst_h)
			continue;

		for (int c = 0; c < COLORS; c++)
			below[c] = clamp_t(s64, tracer->run.wide[c][0], 0, WIDE_ONE);
		follow_sharpened(tracer, follow_color, vckms_layer_filtered(layer) * layer->sharpness,
				 x, y, layer->dst_w, layer->dst_h);
		follow_blend(tracer, layer, below);
	}
	tracer->layer = -1;
}

static void follow_scene(struct tracer *tracer)
{
	for (int c = 0; c < COLORS; c++)
		tracer->run.wide[c][0] = from_u16(tracer->request->scene->background[c]);
	add_step(tracer, VCKMS_STEP_BACKGROUND);
	follow_layers(tracer, false);
	follow_operations(tracer, tracer->request->output);
	follow_layers(tracer, true);
}

static void follow_output(struct tracer *tracer)
{
	const struct vckms_job_request frame = { .scene = tracer->request->scene };
	u8 clamped = clamp_channels(&tracer->run, COLORS, WIDE_ONE);
	struct vckms_step *step = add_step(tracer, VCKMS_STEP_OUTPUT);
	u8 pixel[sizeof(u64)];

	vckms_job_pixel(vckms_job_prepare(tracer->job, &frame), tracer->request->x,
			tracer->request->y, tracer->scratch, pixel);
	for (int c = 0; c < COLORS; c++)
		step->value[c] = get_unaligned_le16(pixel + 2 * c);
	step->clamped_before = clamped;
}

const struct vckms_trace *vckms_trace_pixel(void *memory, const struct vckms_trace_request *request)
{
	struct tracer *tracer = PTR_ALIGN(memory, CACHE_LINE);
	const struct vckms_scene *scene = request->scene;

	static_assert(VCKMS_TRACE_ONE == WIDE_ONE);

	tracer->trace.n_steps = 0;
	tracer->request = request;
	tracer->job = tracer + 1;
	tracer->scratch = tracer->job + vckms_job_size();
	tracer->program = tracer->scratch + vckms_scratch_size(1);

	tracer->layer = -1;
	tracer->x = request->x;
	tracer->y = request->y;
	tracer->quiet = false;
	follow_sharpened(tracer, follow_scene, scene->sharpness, request->x, request->y, scene->width,
			 scene->height);
	follow_output(tracer);
	return &tracer->trace;
}
