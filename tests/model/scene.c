// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "model.h"

#define ONE 65536

/* A source rectangle along one axis, 16.16, and the pixels that it is stretched over. */
struct axis {
	int64_t start, length;
	bool reversed;
	int64_t pixels;
};

/* Two source pixels, and the weight of the second. */
struct taps {
	uint32_t at[2];
	double weight;
};

static int64_t divide_down(int64_t a, int64_t b)
{
	return a / b - (a % b < 0);
}

/* Positions are exact fractions: which side of a pixel's edge they fall on must not be luck. */
static struct taps find_taps(const struct axis *axis, int64_t i, bool nearest)
{
	/* Mirrored about 0, pixel k becomes pixel -1 - k. */
	int64_t start = axis->reversed ? -(axis->start + axis->length) : axis->start;
	int64_t first = divide_down(start, ONE), last = divide_down(start + axis->length - 1, ONE);
	int64_t unit = 2 * axis->pixels * ONE;
	int64_t position = 2 * axis->pixels * start + (2 * i + 1) * axis->length -
			   (nearest ? 0 : unit / 2);
	int64_t below = divide_down(position, unit);
	struct taps taps = { .weight = nearest ? 0 : (double)(position - below * unit) / unit };

	for (int t = 0; t < 2; t++) {
		int64_t k = below + t < first ? first : below + t > last ? last : below + t;

		taps.at[t] = axis->reversed ? -1 - k : k;
	}
	return taps;
}

typedef void (*sampler)(const void *source, uint32_t x, uint32_t y, double *value);

static void filter(sampler sample, const void *source, struct taps x, struct taps y,
		   unsigned int channels, double *sum)
{
	for (unsigned int c = 0; c < channels; c++)
		sum[c] = 0;
	for (int row = 0; row < 2; row++) {
		for (int column = 0; column < 2; column++) {
			double weight = (column ? x.weight : 1 - x.weight) *
					(row ? y.weight : 1 - y.weight);
			double value[4];

			if (!weight)
				continue;
			sample(source, x.at[column], y.at[row], value);
			for (unsigned int c = 0; c < channels; c++)
				sum[c] += weight * value[c];
		}
	}
}

struct plane_source {
	const struct model_hardware *hardware;
	const struct model_plane *plane;
};

static bool converts(const struct model_hardware *hardware, const struct model_plane *plane)
{
	return plane->image.format->ycbcr && hardware->conversion != MODEL_NEVER_CONVERTS &&
	       (!plane->pipeline || hardware->conversion != MODEL_CONVERTS_ON_BYPASS);
}

static void sample_plane(const void *source, uint32_t x, uint32_t y, double *rgba)
{
	const struct model_hardware *hardware = ((const struct plane_source *)source)->hardware;
	const struct model_plane *plane = ((const struct plane_source *)source)->plane;
	const struct model_image *image = &plane->image;
	const struct model_format *format = image->format;
	bool convert = converts(hardware, plane);
	bool full_range = plane->full_range ||
			  (hardware->bt2020_is_full_range && plane->encoding == MODEL_BT2020);

	for (unsigned int c = 0; c < 3; c++) {
		unsigned int channel = format->grey ? 0 : c;
		uint32_t code = model_get(image, x, y, channel);

		rgba[c] = convert ? code : model_code_value(format, channel, code);
	}
	if (convert)
		model_ycbcr_to_rgb(plane->encoding, full_range, format->channel[0].bits, rgba);

	rgba[3] = 1;
	if (format->channel[MODEL_ALPHA].bits)
		rgba[3] = model_code_value(format, MODEL_ALPHA,
					   model_get(image, x, y, MODEL_ALPHA));
}

static void note_reading(const struct model_plane *plane, struct taps x, struct taps y)
{
	const struct model_hardware raw = { .conversion = MODEL_NEVER_CONVERTS };
	const struct model_format *format = plane->image.format;
	const unsigned int channels = format->channel[MODEL_ALPHA].bits ? 4 : 3;
	double values[4];

	for (int i = 0; i < 4; i++) {
		struct model_step *step = model_note(MODEL_SAMPLE, NULL, channels);

		if (!step)
			return;
		step->x = x.at[i % 2];
		step->y = y.at[i / 2];
		step->weight = (i % 2 ? x.weight : 1 - x.weight) * (i / 2 ? y.weight : 1 - y.weight);
		for (unsigned int c = 0; c < channels; c++)
			step->value[c] = model_get(&plane->image, step->x, step->y,
						   format->grey ? 0 : c);
	}
	filter(sample_plane, &(struct plane_source){ &raw, plane }, x, y, 4, values);
	model_note(MODEL_READ, values, channels);
}

/* (@x, @y) counts from the corner of the destination. */
static void plane_pixel(const struct model_scene *scene, const struct model_plane *plane, int64_t x,
			int64_t y, double rgba[4])
{
	const struct plane_source source = { &scene->hardware, plane };
	/* A quarter turn takes the source's x upwards and its y to the right. */
	unsigned int turns = plane->quarter_turns;
	bool sideways = turns % 2;
	const struct axis across = {
		plane->src_x, plane->src_w, plane->reflect_x != (turns == 1 || turns == 2),
		sideways ? plane->dst_h : plane->dst_w,
	};
	const struct axis down = {
		plane->src_y, plane->src_h, plane->reflect_y != (turns == 2 || turns == 3),
		sideways ? plane->dst_w : plane->dst_h,
	};
	const struct taps columns = find_taps(&across, sideways ? y : x, plane->nearest);
	const struct taps rows = find_taps(&down, sideways ? x : y, plane->nearest);

	note_reading(plane, columns, rows);
	filter(sample_plane, &source, columns, rows, 4, rgba);
	if (converts(&scene->hardware, plane))
		model_note(MODEL_YCBCR, rgba, 3);
	model_plane_color(scene, plane, rgba);
}

/* Gives the colour at a place, which for a plane counts from the corner of its destination. */
static void unsharpened(const struct model_scene *scene, const struct model_plane *plane, int64_t x,
			int64_t y, double *color);

/* The same after the sharpening of @plane, or of the CRTC if that is NULL. */
static void sharpened(const struct model_scene *scene, const struct model_plane *plane, int64_t x,
		      int64_t y, double *color)
{
	const int64_t width = plane ? plane->dst_w : scene->width;
	const int64_t height = plane ? plane->dst_h : scene->height;
	const double gain = (plane ? plane->sharpness : scene->sharpness) / 128.0;
	const int64_t around[4][2] = {
		{ x - (x > 0), y }, { x + (x < width - 1), y },
		{ x, y - (y > 0) }, { x, y + (y < height - 1) },
	};
	double mean[3] = {}, in[3], sum[3];
	struct model_step *step;

	unsharpened(scene, plane, x, y, color);
	if (!gain)
		return;

	model_note_quietly(true);
	for (int i = 0; i < 4; i++) {
		double neighbour[4];

		unsharpened(scene, plane, around[i][0], around[i][1], neighbour);
		for (unsigned int c = 0; c < 3; c++)
			mean[c] += model_clamp(neighbour[c]) / 4;
	}
	model_note_quietly(false);
	model_note(MODEL_NEIGHBOURS, mean, 3);

	for (unsigned int c = 0; c < 3; c++) {
		in[c] = color[c];
		sum[c] = model_clamp(in[c]) + gain * (model_clamp(in[c]) - mean[c]);
		color[c] = model_clamp(sum[c]);
	}
	step = model_note(MODEL_SHARPEN, color, 3);
	if (step) {
		model_note_clamp(step->excess_before, in, 3, 1);
		model_note_clamp(step->excess_after, sum, 3, 1);
	}
}

static void blend(const struct model_plane *plane, const double fg[4], double bg[3])
{
	double plane_alpha = plane->alpha / 65535.0;
	double cover = plane_alpha * (plane->blend == MODEL_BLEND_NONE ? 1 : model_clamp(fg[3]));
	double weight = plane->blend == MODEL_COVERAGE ? cover : plane_alpha;
	struct model_step *step;
	double sum[3];

	for (unsigned int c = 0; c < 3; c++) {
		sum[c] = weight * model_clamp(fg[c]) + (1 - cover) * model_clamp(bg[c]);
		bg[c] = model_clamp(sum[c]);
	}

	step = model_note(MODEL_BLEND, bg, 3);
	if (step) {
		model_note_clamp(step->excess_before, fg, plane->blend == MODEL_BLEND_NONE ? 3 : 4, 1);
		model_note_clamp(step->excess_after, sum, 3, 1);
	}
}

static void blend_planes(const struct model_scene *scene, bool late, int64_t x, int64_t y,
			 double rgb[3])
{
	for (unsigned int i = 0; i < scene->n_planes; i++) {
		const struct model_plane *plane = &scene->planes[i];
		int64_t dx = x - plane->dst_x, dy = y - plane->dst_y;
		double rgba[4];

		if (plane->late != late || dx < 0 || dy < 0 || dx >= plane->dst_w ||
		    dy >= plane->dst_h)
			continue;
		sharpened(scene, plane, dx, dy, rgba);
		blend(plane, rgba, rgb);
	}
}

static void unsharpened(const struct model_scene *scene, const struct model_plane *plane, int64_t x,
			int64_t y, double *color)
{
	if (plane) {
		plane_pixel(scene, plane, x, y, color);
		return;
	}
	for (unsigned int c = 0; c < 3; c++)
		color[c] = scene->background[c] / 65535.0;
	model_note(MODEL_BACKGROUND, color, 3);
	blend_planes(scene, false, x, y, color);
	model_crtc_color(scene, color);
	blend_planes(scene, true, x, y, color);
}

void model_pixel(const struct model_scene *scene, uint32_t x, uint32_t y, double rgb[3])
{
	struct model_step *output;

	sharpened(scene, NULL, x, y, rgb);
	output = model_note(MODEL_OUTPUT, NULL, 3);
	if (output)
		model_note_clamp(output->excess_before, rgb, 3, 1);
	for (unsigned int c = 0; c < 3; c++) {
		rgb[c] = model_clamp(rgb[c]);
		if (output)
			output->value[c] = 65535 * rgb[c];
	}
}

static void sample_scene(const void *scene, uint32_t x, uint32_t y, double *rgb)
{
	model_pixel(scene, x, y, rgb);
}

void model_scaled_pixel(const struct model_scene *scene, uint32_t width, uint32_t height,
			uint32_t x, uint32_t y, double rgb[3])
{
	const struct axis across = { .length = (int64_t)scene->width * ONE, .pixels = width };
	const struct axis down = { .length = (int64_t)scene->height * ONE, .pixels = height };

	filter(sample_scene, scene, find_taps(&across, x, false), find_taps(&down, y, false), 3,
	       rgb);
}

struct model_plane *model_add_plane(struct model_scene *scene, struct model_image image)
{
	assert(scene->n_planes < MODEL_MAX_PLANES);
	scene->planes[scene->n_planes] = (struct model_plane){
		.image = image,
		.src_w = image.width * ONE, .src_h = image.height * ONE,
		.dst_w = image.width, .dst_h = image.height,
		.alpha = UINT16_MAX,
	};
	return &scene->planes[scene->n_planes++];
}

void model_add_op(struct model_plane *plane, struct model_op op)
{
	assert(plane->n_ops < MODEL_MAX_OPS);
	plane->pipeline = true;
	plane->ops[plane->n_ops++] = op;
}

void model_add_crtc_op(struct model_scene *scene, struct model_op op)
{
	assert(scene->n_ops < MODEL_MAX_OPS);
	scene->pipeline = true;
	scene->ops[scene->n_ops++] = op;
}

void model_scene_free(struct model_scene *scene)
{
	while (scene->n_planes) {
		struct model_plane *plane = &scene->planes[--scene->n_planes];

		model_image_free(&plane->image);
		while (plane->n_ops)
			model_op_free(&plane->ops[--plane->n_ops]);
	}
	for (unsigned int i = 0; i < MODEL_CRTC_OPS; i++)
		model_op_free(&scene->crtc[i]);
	while (scene->n_ops)
		model_op_free(&scene->ops[--scene->n_ops]);
}

static void print_ops(const struct model_op *ops, unsigned int count)
{
	for (const struct model_op *op = ops; op < ops + count; op++) {
		if (op->type == MODEL_CURVE) {
			printf("#     %s\n", model_curve_name(op->value));
		} else if (op->type == MODEL_FIXED_MATRIX) {
			printf("#     %s\n", model_fixed_matrix_name(op->value));
		} else if (op->type == MODEL_MULTIPLIER || op->type == MODEL_MATRIX ||
			   op->type == MODEL_CRTC_MATRIX) {
			double white[3] = { 1, 1, 1 };

			model_apply(op, white);
			printf("#     %s taking white to %g %g %g\n",
			       op->data ? "matrix" : "multiplier", white[0], white[1], white[2]);
		} else if (op->type != MODEL_NO_OP) {
			printf("#     %s LUT of %" PRIu64 "\n", op->type == MODEL_LUT3D ? "3D" :
			       op->type == MODEL_SEGMENTED_LUT ? "segmented" : "1D", op->value);
		}
	}
}

void model_scene_print(const struct model_scene *scene)
{
	static const char * const blends[] = { "pre-multiplied", "coverage", "none" };
	static const char * const encodings[] = { "BT.601", "BT.709", "BT.2020" };

	for (unsigned int i = 0; i < scene->n_planes; i++) {
		const struct model_plane *p = &scene->planes[i];

		printf("#   plane %u: %s %ux%u, %.5fx%.5f%+.5f%+.5f to %ux%u%+d%+d\n", i,
		       p->image.format->name, p->image.width, p->image.height,
		       (double)p->src_w / ONE, (double)p->src_h / ONE, (double)p->src_x / ONE,
		       (double)p->src_y / ONE, p->dst_w, p->dst_h, p->dst_x, p->dst_y);
		printf("#     %s%srotate %u, %s, alpha %#x, blend %s, %s %s%s\n",
		       p->reflect_x ? "reflect x, " : "", p->reflect_y ? "reflect y, " : "",
		       90 * p->quarter_turns, p->nearest ? "nearest" : "bilinear", p->alpha,
		       blends[p->blend], encodings[p->encoding], p->full_range ? "full" : "limited",
		       p->pipeline ? ", pipeline" : "");
		if (p->image.modifier || p->sharpness || p->late)
			printf("#     modifier %#" PRIx64 ", sharpness %u%s\n", p->image.modifier,
			       p->sharpness, p->late ? ", late" : "");
		print_ops(p->ops, p->n_ops);
	}
	printf("#   CRTC: %ux%u, background %#x %#x %#x, sharpness %u\n", scene->width, scene->height,
	       scene->background[0], scene->background[1], scene->background[2], scene->sharpness);
	print_ops(scene->crtc, MODEL_CRTC_OPS);
	print_ops(scene->ops, scene->n_ops);
}
