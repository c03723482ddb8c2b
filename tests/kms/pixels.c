// SPDX-License-Identifier: GPL-2.0
/* The default device and "next" against the model, through atomic commits, writeback and debugfs CRCs. */
#include <sys/utsname.h>

#include "kms.h"
#include "model/cases.h"

/* The primary and the overlays. */
#define PLANES		4
#define PIPELINES	3
/* Waiting for vblanks is then quick, and their interrupts are still cheap under emulation. */
#define REFRESH		240

static struct plane {
	const struct kms_object *object;
	/* The same plane as a client without pipelines sees it, with COLOR_ENCODING. */
	struct kms_object legacy;
	struct kms_pipeline *pipelines[PIPELINES];
	struct kms_fb *shown;
} planes[PLANES];

static struct kms *kms;
static const char *device = "vckms";
/* Only "next" has a third pipeline on its planes, and any on its CRTC. */
static unsigned int n_pipelines = 2;
static struct kms_pipeline *crtc_pipelines[PIPELINES];

/* Each test has its own process, and so opens the device for itself. */
static void open_device(void)
{
	struct kms_req *req;

	kms = kms_open(device);
	for (unsigned int i = 0; i < PLANES; i++) {
		struct plane *plane = &planes[i];

		plane->object = i ? kms_plane(kms, 0, DRM_PLANE_TYPE_OVERLAY, i - 1) :
				    kms_plane(kms, 0, DRM_PLANE_TYPE_PRIMARY, 0);
		check(plane->object, "the device has only %u planes", i);
		for (unsigned int n = 0; n < n_pipelines; n++) {
			plane->pipelines[n] = kms_pipeline(plane->object, n);
			check(plane->pipelines[n], "plane %u has only %u pipelines", i, n);
		}
		check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 0), "cap: %m");
		kms_object_load(&plane->legacy, kms->fd, plane->object->id, DRM_MODE_OBJECT_PLANE);
		check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1), "cap: %m");
	}

	req = kms_req(kms);
	kms_set_defaults(req);
	kms_commit(req, 0);
}

/* A framebuffer with the offsets, pitches and bytes of @image, a buffer for each memory plane. */
static struct kms_fb *upload(const struct model_image *image)
{
	struct kms_layout layout = { .separate = true };
	struct kms_fb *fb;

	for (unsigned int i = 0; i < image->format->n_memory; i++) {
		layout.gap[i] = image->memory[i].offset;
		layout.padding[i] = image->memory[i].pitch - model_row_bytes(image, i);
	}
	fb = kms_fb(kms, image->format->fourcc, image->width, image->height, &layout);
	for (unsigned int i = 0; i < image->format->n_memory; i++) {
		check(fb->pitch[i] == image->memory[i].pitch && fb->rows[i] == model_rows(image, i),
		      "the tests disagree on the shape of %s", image->format->name);
		memcpy(fb->buffer[i].map, image->memory[i].base, image->memory[i].size);
	}
	return fb;
}

static bool op_fits(const struct kms_colorop *slot, const struct model_op *op)
{
	switch (op->type) {
	case MODEL_CURVE:
		return slot->type == DRM_COLOROP_1D_CURVE;
	case MODEL_MULTIPLIER:
		return slot->type == DRM_COLOROP_MULTIPLIER;
	case MODEL_MATRIX:
		return slot->type == DRM_COLOROP_CTM_3X4;
	case MODEL_LUT:
		return slot->type == DRM_COLOROP_1D_LUT && slot->size == op->value;
	case MODEL_LUT3D:
		return slot->type == DRM_COLOROP_3D_LUT && slot->size == op->value;
	case MODEL_FIXED_MATRIX:
		return slot->type == KMS_FIXED_MATRIX;
	case MODEL_SEGMENTED_LUT:
		return slot->type == KMS_SEGMENTED_LUT && slot->size == op->value;
	default:
		return false;
	}
}

/* Gives each operation the first colorop that can take it; false if they run out. */
static bool place_ops(const struct kms_pipeline *pipeline, const struct model_op *ops,
		      unsigned int n_ops, const struct kms_object **slots)
{
	unsigned int placed = 0;

	for (unsigned int i = 0; i < pipeline->n_ops && placed < n_ops; i++)
		if (op_fits(&pipeline->ops[i], &ops[placed]))
			slots[placed++] = &pipeline->ops[i].object;
	return placed == n_ops;
}

/* Where several pipelines would do, any may be taken, so the search begins at @n. */
static void set_pipeline(struct kms_req *req, const struct kms_object *owner,
			 struct kms_pipeline *const *pipelines, unsigned int n,
			 const struct model_op *ops, unsigned int n_ops)
{
	const struct kms_object *slots[MODEL_MAX_OPS];

	for (unsigned int end = n + n_pipelines; !place_ops(pipelines[n % n_pipelines], ops, n_ops, slots);)
		check(++n < end, "no pipeline fits");
	kms_set_pipeline(req, owner, pipelines[n % n_pipelines]);

	for (unsigned int i = 0; i < n_ops; i++) {
		const struct model_op *op = &ops[i];

		kms_set(req, slots[i], "BYPASS", 0);
		if (op->type == MODEL_CURVE)
			kms_set_enum(req, slots[i], "CURVE_1D_TYPE", model_curve_name(op->value));
		else if (op->type == MODEL_FIXED_MATRIX)
			kms_set_enum(req, slots[i], "FIXED_MATRIX_TYPE", model_fixed_matrix_name(op->value));
		else if (op->type == MODEL_MULTIPLIER)
			kms_set(req, slots[i], "MULTIPLIER", op->value);
		else
			kms_set_blob(req, slots[i], "DATA", op->data, op->size);
	}
}

static void set_plane(struct kms_req *req, struct plane *plane, const struct model_plane *from,
		      unsigned int zpos)
{
	static const char * const blends[] = { "Pre-multiplied", "Coverage", "None" };
	static const char * const encodings[] = {
		"ITU-R BT.601 YCbCr", "ITU-R BT.709 YCbCr", "ITU-R BT.2020 YCbCr",
	};
	struct kms_rect src = { from->src_x, from->src_y, from->src_w, from->src_h };
	struct kms_rect dst = { from->dst_x, from->dst_y, from->dst_w, from->dst_h };
	const struct kms_object *object = plane->object;

	plane->shown = upload(&from->image);
	kms_set_plane_rects(req, object, 0, plane->shown, src, dst);
	kms_set(req, object, "zpos", zpos);
	kms_set(req, object, "rotation", DRM_MODE_ROTATE_0 << from->quarter_turns |
		from->reflect_x * DRM_MODE_REFLECT_X | from->reflect_y * DRM_MODE_REFLECT_Y);
	kms_set_enum(req, object, "SCALING_FILTER", from->nearest ? "Nearest Neighbor" : "Default");
	kms_set(req, object, "alpha", from->alpha);
	kms_set_enum(req, object, "pixel blend mode", blends[from->blend]);
	/* These are set beside a pipeline too, which must then ignore them. */
	kms_set_enum(req, &plane->legacy, "COLOR_ENCODING", encodings[from->encoding]);
	kms_set_enum(req, &plane->legacy, "COLOR_RANGE",
		     from->full_range ? "YCbCr full range" : "YCbCr limited range");
	if (from->pipeline)
		set_pipeline(req, object, plane->pipelines, from->image.width, from->ops, from->n_ops);
	else
		kms_set(req, object, "COLOR_PIPELINE", 0);
}

static void set_crtc(struct kms_req *req, const struct model_scene *scene)
{
	static const char * const names[MODEL_CRTC_OPS] = { "DEGAMMA_LUT", "CTM", "GAMMA_LUT" };
	const uint16_t *rgb = scene->background;

	kms_set_mode(req, 0, kms_mode(scene->width, scene->height, REFRESH));
	/* The background's alpha must be ignored, so it gets any value. */
	if (!test_backend->no_background)
		kms_set(req, &kms->crtcs[0], "BACKGROUND_COLOR", (uint64_t)(rgb[0] ^ rgb[2]) << 48 |
			(uint64_t)rgb[0] << 32 | (uint64_t)rgb[1] << 16 | rgb[2]);
	else if (rgb[0] || rgb[1] || rgb[2])
		test_skip("the kernel has no BACKGROUND_COLOR");
	if (scene->pipeline)
		set_pipeline(req, kms->crtcs, crtc_pipelines, scene->width, scene->ops, scene->n_ops);
	for (unsigned int i = 0; i < MODEL_CRTC_OPS && !scene->pipeline; i++) {
		const struct model_op *op = &scene->crtc[i];

		if (op->data)
			kms_set_blob(req, &kms->crtcs[0], names[i], op->data, op->size);
		else
			kms_set(req, &kms->crtcs[0], names[i], 0);
	}
}

static void commit_scene(struct kms_req *req, const struct model_scene *scene)
{
	int error = kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (error) {
		model_scene_print(scene);
		case_print_repeat();
	}
	check(!error, "commit: %s; the driver's last refusal: %s", strerror(-error),
	      kms_refusal(kms));
	kms_req_free(req);
}

static uint32_t render(const struct model_scene *scene, struct model_image *target,
		       unsigned int bpc)
{
	struct kms_fb *previous[PLANES], *output = NULL;
	struct kms_req *req;
	int fence;

	if (!kms)
		open_device();
	req = kms_req(kms);
	set_crtc(req, scene);
	if (bpc)
		kms_set(req, &kms->connectors[0], "max bpc", bpc);

	/* Which plane is at the bottom varies with the scene, so zpos must do the stacking. */
	for (unsigned int z = 0; z < PLANES; z++) {
		struct plane *plane = &planes[(scene->width + z) % PLANES];

		previous[z] = plane->shown;
		plane->shown = NULL;
		if (z < scene->n_planes)
			set_plane(req, plane, &scene->planes[z], z);
		else if (previous[z])
			kms_set_plane(req, plane->object, 0, NULL, 0, 0);
	}
	if (target) {
		output = upload(target);
		kms_set(req, &kms->writebacks[0], VCKMS_PROP_WRITEBACK_SCALING,
			target->width != scene->width || target->height != scene->height);
		kms_set_writeback(req, 0, output, &fence);
	}
	commit_scene(req, scene);

	if (target) {
		kms_fence_wait(fence);
		for (unsigned int i = 0; i < output->n_planes; i++)
			memcpy(target->memory[i].base, output->buffer[i].map,
			       target->memory[i].size);
		kms_fb_free(output);
	}
	for (unsigned int z = 0; z < PLANES; z++)
		kms_fb_free(previous[z]);
	return bpc ? kms_crc(kms, 0) : 0;
}

static unsigned int trace(const struct model_scene *scene, uint32_t x, uint32_t y,
			  struct model_step *steps)
{
	return kms_trace(device, x, y, steps);
}

static void formats_offered(void)
{
	const struct model_format *format;

	open_device();
	for (unsigned int i = 0; i < PLANES; i++) {
		uint32_t *offered = kms_plane_formats(planes[i].object);
		unsigned int count = 0;

		for (; offered[count]; count++)
			check(model_format_find(offered[count]), "the model lacks %.4s",
			      (char *)&offered[count]);
		for_each_model_format(format)
			count--;
		check(!count, "plane %u has %d formats more than the model", i, (int)count);
	}
}

/* Every scene must then have a pipeline on its CRTC. */
static void open_next(void)
{
	kms_close(kms_create("test", "next"));
	device = "test";
	n_pipelines = PIPELINES;
	open_device();
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	for (unsigned int n = 0; n < PIPELINES; n++)
		crtc_pipelines[n] = kms_pipeline(kms->crtcs, n);
}

static void fixed_matrices(void)
{
	static const char *const formats[] = { "NV12", "P010", "P016", "XRGB8888" };
	struct model_scene scene;

	open_next();
	for (unsigned int i = 0; i < 6 * ARRAY_SIZE(formats); i++) {
		model_add_op(case_show(&scene, case_noise(formats[i / 6], 64, 8)),
			     model_fixed_matrix_op(i % 3, i % 2));
		scene.pipeline = true;
		case_expect(&scene, 1);
	}
	kms_remove(device);
	case_finish();
}

static struct model_op proposed_op(unsigned int i)
{
	if (i < MODEL_LAYOUTS)
		return model_random_segmented(i, &case_rng);
	return model_curve_op(MODEL_GAMMA24 + i - MODEL_LAYOUTS);
}

static void proposed_operations(void)
{
	struct model_scene scene;

	open_next();
	for (unsigned int i = 0; i < 2 * (MODEL_LAYOUTS + MODEL_ALL_CURVES - MODEL_GAMMA24); i++) {
		struct model_plane *plane = case_show(&scene, case_noise("XRGB16161616", 64, 8));

		scene.pipeline = true;
		if (i % 2)
			model_add_crtc_op(&scene, proposed_op(i / 2));
		else
			model_add_op(plane, proposed_op(i / 2));
		case_expect(&scene, 1);
	}
	kms_remove(device);
	case_finish();
}

static struct model_op gentle_lut(enum model_op_type type, unsigned int size)
{
	struct model_op op = model_lut_op(type, size);

	for (size_t i = 0; i < model_lut_entries(&op); i++)
		for (unsigned int c = 0; c < 3; c++)
			model_lut_set(&op, i, c, 0.1 * c + 0.7 * i / model_lut_entries(&op));
	return op;
}

/* Video and a translucent plane are blended in linear light, and encoded in PQ after blending. */
static void crtc_pipeline(void)
{
	static const double mix[3][4] = { { .6, .3, .1, .01 }, { .1, .8, .1, 0 }, { 0, .1, .9, .02 } };
	static struct model_step steps[MODEL_MAX_STEPS];
	struct model_scene scene;
	struct model_plane *plane = case_show(&scene, case_noise("P010", 64, 8));
	const char *wrong;

	open_next();
	model_add_op(plane, model_fixed_matrix_op(MODEL_BT2020, false));
	model_add_op(plane, model_curve_op(MODEL_GAMMA24));
	model_add_op(model_add_plane(&scene, case_noise("ARGB8888", 40, 6)),
		     model_curve_op(MODEL_SRGB_EOTF));
	model_add_crtc_op(&scene, model_matrix_op(MODEL_MATRIX, mix));
	model_add_crtc_op(&scene, model_multiplier_op(2.5));
	model_add_crtc_op(&scene, model_curve_op(MODEL_PQ_125_INV_EOTF));
	model_add_crtc_op(&scene, gentle_lut(MODEL_LUT, 4096));
	model_add_crtc_op(&scene, gentle_lut(MODEL_LUT3D, 17));
	case_expect_in(&scene, "XRGB16161616", MODEL_BOUND_CHAIN);
	wrong = model_check_trace(&scene, 3, 2, steps, trace(&scene, 3, 2, steps));
	check(!wrong, "the trace: %s", wrong);
	model_scene_free(&scene);

	case_show(&scene, case_noise("XRGB8888", 64, 8));
	model_add_crtc_op(&scene, model_fixed_matrix_op(MODEL_BT709, true));
	case_expect(&scene, 1);
	kms_remove(device);
	case_finish();
}

/* The parameters outlive a test, so each is put back. */
static char *read_parameter(const char *name)
{
	char *value = kms_try_read(NULL, "/sys/module/vckms/parameters/%s", name);

	check(value, "parameter %s: %m", name);
	value[strcspn(value, "\n")] = '\0';
	return value;
}

static void each_path(uint64_t seed)
{
	static const char * const others[] = { "avx2", "avx512", "neon" };
	unsigned int tried = 0;
	struct model_case c;
	uint32_t crc;

	if (seed % 2)
		model_random_case(&c, seed, 150, 12);
	else
		model_everyday_case(&c, seed, 150, 6);
	kms_param_set("path", "portable");
	crc = case_render(&c.scene, &c.target, c.bpc);
	case_compare(&c.scene, &c.target, 1, MODEL_BOUND_CHAIN);
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		/* The module refuses a path that this CPU cannot run. */
		if (kms_try_write(others[i], "/sys/module/vckms/parameters/path"))
			continue;
		case_expect_same(&c, crc, others[i]);
		tried++;
	}
	if (!tried)
		test_skip("this CPU runs only the portable path");
	model_case_free(&c);
}

static void paths(void)
{
	char *before = read_parameter("path");

	case_each_seed(__func__, 40, each_path);
	kms_param_set("path", before);
	case_finish();
}

static void each_worker_count(uint64_t seed)
{
	static const char * const counts[] = { "2", "3", "0" };
	struct model_case c;
	uint32_t crc;

	model_random_case(&c, seed, 96, 500);
	kms_param_set("workers", "1");
	crc = case_render(&c.scene, &c.target, c.bpc);
	case_compare(&c.scene, &c.target, 31, MODEL_BOUND_CHAIN);
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		kms_param_set("workers", counts[i]);
		case_expect_same(&c, crc, "with more workers");
	}
	model_case_free(&c);
}

static void workers(void)
{
	char *before = read_parameter("workers");

	case_each_seed(__func__, 6, each_worker_count);
	kms_param_set("workers", before);
	case_finish();
}

int main(int argc, char **argv)
{
	static struct test_backend backend = {
		.render = render, .trace = trace, .launcher = "scripts/vm", .scenes = 300,
	};
	static const struct test tests[] = {
		TEST(formats_offered), TEST(paths), TEST(workers), TEST(fixed_matrices),
		TEST(proposed_operations), TEST(crtc_pipeline),
	};
	struct utsname system;

	backend.no_background = !uname(&system) && strverscmp(system.release, "7.1") < 0;
	test_backend = &backend;
	return cases_main(argc, argv, tests, ARRAY_SIZE(tests));
}
