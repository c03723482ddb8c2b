// SPDX-License-Identifier: GPL-2.0
/*
 * Holds every path of src/pixel/ to the recorded checksums of the scenes in
 * tests/frozen/. Run it from the top of the tree. With --new it prints the lines
 * of the scenes that come after the file's last line.
 */
#include <stdio.h>
#include <stdlib.h>

#include "frozen/records.h"
#include "harness.h"
#include "pixel/pixel.h"

#define MAX_REPORTS	20

/* What src/pixel/ needs for a scene. @blocks is the memory to free. */
struct frame {
	struct vckms_layer layers[FROZEN_MAX_PLANES];
	struct vckms_scene scene;
	void *job, *scratch;
	unsigned int n_blocks;
	void *blocks[FROZEN_MAX_PLANES + 3];
};

static void *allocate(struct frame *frame, size_t size)
{
	void *memory = malloc(size);

	check(memory, "out of memory");
	frame->blocks[frame->n_blocks++] = memory;
	return memory;
}

static struct vckms_image convert_image(const struct frozen_image *image)
{
	struct vckms_image out = {
		.format = vckms_format_find(image->format->fourcc),
		.width = image->width, .height = image->height,
	};

	check(out.format, "the driver has lost the format %s", image->format->name);
	for (int i = 0; i < FROZEN_MEMORY_PLANES; i++) {
		out.data[i] = image->data[i];
		out.pitch[i] = image->pitch[i];
	}
	if (image->modifier)
		vckms_image_set_afbc(&out, image->format->fourcc, image->modifier);
	return out;
}

static const struct vckms_program *compile_program(struct frame *frame,
						   struct vckms_program_desc desc,
						   const struct frozen_ops *ops)
{
	static const struct {
		enum vckms_op_type type;
		enum vckms_curve curve;
	} types[] = {
		[FROZEN_SRGB] = { VCKMS_OP_CURVE, VCKMS_CURVE_SRGB_EOTF },
		[FROZEN_SRGB_INV] = { VCKMS_OP_CURVE, VCKMS_CURVE_SRGB_INV_EOTF },
		[FROZEN_PQ] = { VCKMS_OP_CURVE, VCKMS_CURVE_PQ_125_EOTF },
		[FROZEN_PQ_INV] = { VCKMS_OP_CURVE, VCKMS_CURVE_PQ_125_INV_EOTF },
		[FROZEN_BT2020_INV_OETF] = { VCKMS_OP_CURVE, VCKMS_CURVE_BT2020_INV_OETF },
		[FROZEN_BT2020_OETF] = { VCKMS_OP_CURVE, VCKMS_CURVE_BT2020_OETF },
		[FROZEN_GAMMA22] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA22 },
		[FROZEN_GAMMA22_INV] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA22_INV },
		[FROZEN_MULTIPLIER] = { .type = VCKMS_OP_MULTIPLIER },
		[FROZEN_MATRIX] = { .type = VCKMS_OP_MATRIX_3X4 },
		[FROZEN_LUT] = { .type = VCKMS_OP_LUT1D_32 },
		[FROZEN_LUT3D] = { .type = VCKMS_OP_LUT3D },
		[FROZEN_CTM] = { .type = VCKMS_OP_MATRIX_3X3 },
		[FROZEN_CRTC_LUT] = { .type = VCKMS_OP_LUT1D_16 },
		[FROZEN_GAMMA24] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA24 },
		[FROZEN_GAMMA24_INV] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA24_INV },
		[FROZEN_GAMMA26] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA26 },
		[FROZEN_GAMMA26_INV] = { VCKMS_OP_CURVE, VCKMS_CURVE_GAMMA26_INV },
		[FROZEN_FIXED_MATRIX] = { .type = VCKMS_OP_FIXED_MATRIX },
		[FROZEN_INTEL_LUT] = { .type = VCKMS_OP_LUT1D_SEGMENTED },
		[FROZEN_LOG_LUT] = { .type = VCKMS_OP_LUT1D_SEGMENTED },
	};

	for (const struct frozen_op *op = ops->op; op < ops->op + ops->count; op++) {
		const enum vckms_op_type type = types[op->type].type;

		desc.ops[desc.n_ops++] = (struct vckms_op){
			.type = type, .data = op->data,
			.value = type == VCKMS_OP_CURVE ? types[op->type].curve : op->value,
			.layout = op->type == FROZEN_LOG_LUT ? &vckms_layout_log : &vckms_layout_intel,
		};
	}
	return vckms_program_compile(allocate(frame, vckms_program_size(&desc)), &desc);
}

static struct vckms_layer convert_plane(struct frame *frame, const struct frozen_plane *p)
{
	static const enum vckms_blend blends[] = {
		[FROZEN_PREMULTIPLIED] = VCKMS_BLEND_PREMULTIPLIED,
		[FROZEN_COVERAGE] = VCKMS_BLEND_COVERAGE,
		[FROZEN_NO_BLEND] = VCKMS_BLEND_NONE,
	};
	static const enum vckms_encoding encodings[] = {
		[FROZEN_BT601] = VCKMS_ENCODING_BT601,
		[FROZEN_BT709] = VCKMS_ENCODING_BT709,
		[FROZEN_BT2020] = VCKMS_ENCODING_BT2020,
		[FROZEN_PIPELINE] = VCKMS_ENCODING_RAW,
	};
	struct vckms_layer layer = {
		.image = convert_image(&p->image),
		.src_x = p->src_x, .src_y = p->src_y, .src_w = p->src_w, .src_h = p->src_h,
		.dst_x = p->dst_x, .dst_y = p->dst_y, .dst_w = p->dst_w, .dst_h = p->dst_h,
		.rotation = p->rotation, .nearest = p->nearest,
		.alpha = p->alpha, .blend = blends[p->blend],
		.sharpness = p->sharpness, .late = p->late,
	};
	const struct vckms_program_desc desc = {
		.format = layer.image.format,
		.encoding = encodings[p->encoding], .full_range = p->full_range,
		.filtered = vckms_layer_filtered(&layer),
	};

	layer.program = compile_program(frame, desc, &p->ops);
	return layer;
}

static void prepare(struct frame *frame, const struct frozen_scene *scene)
{
	*frame = (struct frame){
		.scene = {
			.width = scene->width, .height = scene->height,
			.n_layers = scene->n_planes, .layers = frame->layers,
			.sharpness = scene->sharpness,
		},
	};
	memcpy(frame->scene.background, scene->background, sizeof(scene->background));
	frame->scene.program = compile_program(frame, (struct vckms_program_desc){}, &scene->crtc);
	for (unsigned int i = 0; i < scene->n_planes; i++)
		frame->layers[i] = convert_plane(frame, &scene->planes[i]);
	frame->job = allocate(frame, vckms_job_size());
	frame->scratch = allocate(frame, vckms_scratch_size(max_t(u32, scene->width,
								  scene->target.width)));
}

/* Returns the CRC. @target may be NULL and @bpc 0. */
static uint32_t compose(struct frame *frame, const struct frozen_image *target, unsigned int bpc)
{
	struct vckms_job_request request = { .scene = &frame->scene, .crc_bpc = bpc };
	struct vckms_image image;
	struct vckms_job *job;

	if (target) {
		image = convert_image(target);
		check(vckms_format_writable(image.format), "the driver no longer writes %s",
		      target->format->name);
		request.target = &image;
	}
	job = vckms_job_prepare(frame->job, &request);
	for (unsigned int band = 0; band < vckms_job_bands(job); band++)
		vckms_job_run(job, band, frame->scratch);
	return vckms_job_crc(job);
}

/* A frame that is saturated or flat would hide most changes to the arithmetic. */
static void check_varied(const char *name, const struct frozen_image *deep)
{
	const size_t pixels = deep->size[0] / 8;
	size_t changes = 0;

	for (size_t i = 1; i < pixels; i++)
		changes += !!memcmp(deep->data[0] + 8 * i, deep->data[0] + 8 * (i - 1), 8);
	check(changes >= pixels / 64, "%s is nearly constant: %zu changes in %zu pixels", name,
	      changes, pixels);
}

/* Makes a scene and composes it on the selected path. */
static struct record measure(unsigned int index)
{
	struct frozen_scene scene;
	struct frozen_image deep;
	struct record record;
	struct frame frame;

	frozen_make(&scene, index);
	memcpy(record.name, scene.name, sizeof(record.name));
	record.inputs = frozen_sum_scene(&scene);

	prepare(&frame, &scene);
	record.crc = compose(&frame, scene.apart ? NULL : &scene.target, scene.bpc);
	if (scene.apart)
		compose(&frame, &scene.target, 0);
	record.target = frozen_sum_image(0, &scene.target);

	frozen_image_init(&deep, frozen_format("XRGB16161616"), scene.width, scene.height, 0);
	compose(&frame, &deep, 0);
	record.deep = frozen_sum_image(0, &deep);
	if (index >= n_records)
		check_varied(scene.name, &deep);

	while (frame.n_blocks)
		free(frame.blocks[--frame.n_blocks]);
	frozen_image_free(&deep);
	frozen_free(&scene);
	return record;
}

static void check_path(const char *path)
{
	unsigned int scenes = 0, frames = 0;

	if (!vckms_path_select(path))
		test_skip("this CPU cannot run the path");

	for (unsigned int i = 0; i < n_records; i++) {
		const struct record *want = &records[i], got = measure(i);
		const bool crc = got.crc != want->crc, target = got.target != want->target;
		const bool deep = got.deep != want->deep;

		if (got.inputs != want->inputs) {
			if (scenes++ < MAX_REPORTS)
				test_note("%s: the scene itself changed, in tests/frozen/",
					  got.name);
		} else if ((crc || target || deep) && frames++ < MAX_REPORTS) {
			test_note("%s: the pixels changed:%s%s%s", got.name, crc ? " CRC" : "",
				  target ? " writeback" : "", deep ? " 16-bit-writeback" : "");
		}
	}
	check(!scenes && !frames, "%s: of %u scenes, %u have other inputs and %u other pixels",
	      path, n_records, scenes, frames);
}

#define PATH_TEST(name) \
static void name(void) \
{ \
	read_records(); \
	check_path(#name); \
}

PATH_TEST(portable)
#if defined(__x86_64__)
PATH_TEST(avx2)
PATH_TEST(avx512)
#elif defined(__aarch64__)
PATH_TEST(neon)
#endif

static void every_path_has_a_test(void);

static const struct test tests[] = {
	TEST(every_scene_is_recorded), TEST(every_path_has_a_test), TEST(portable),
#if defined(__x86_64__)
	TEST(avx2), TEST(avx512),
#elif defined(__aarch64__)
	TEST(neon),
#endif
};

static void every_path_has_a_test(void)
{
	for (unsigned int i = 0; vckms_path_name(i); i++) {
		bool found = false;

		for (unsigned int k = 0; k < ARRAY_SIZE(tests); k++)
			found |= !strcmp(tests[k].name, vckms_path_name(i));
		check(found, "the path %s has no test", vckms_path_name(i));
	}
}

/* Prints nothing unless the recorded scenes hold, and all paths agree on the new ones. */
static void print_new(void)
{
	read_records();
	for (unsigned int i = 0; vckms_path_name(i); i++)
		check_path(vckms_path_name(i));

	for (unsigned int i = n_records; i < frozen_count(); i++) {
		char line[LINE_SIZE];

		for (unsigned int k = 0; vckms_path_name(k); k++) {
			vckms_path_select(vckms_path_name(k));
			records[i] = measure(i);
			check(!k || !strcmp(line, format_record(&records[i])),
			      "%s: the paths disagree", records[i].name);
			snprintf(line, sizeof(line), "%s", format_record(&records[i]));
		}
	}
	for (unsigned int i = n_records; i < frozen_count(); i++)
		fputs(format_record(&records[i]), stdout);
}

int main(int argc, char **argv)
{
	vckms_pixel_init();
	if (argc == 2 && !strcmp(argv[1], "--new")) {
		print_new();
		return 0;
	}
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
