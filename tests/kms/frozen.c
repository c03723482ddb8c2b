// SPDX-License-Identifier: GPL-2.0
/*
 * Holds every path of the module to the recorded checksums of tests/frozen/. Each scene gets a
 * device with just its planes and pipelines. Run it from the top of the tree.
 */
#include "frozen/records.h"
#include "kms.h"

#define DEVICE KMS_CONFIGFS "/test"
#define PATH_PARAMETER "/sys/module/vckms/parameters/path"

/* Devices take long to make, so unless FROZEN_ALL is set, one scene in this many is checked. */
enum { NATIVE_STRIDE = 11, EMULATED_STRIDE = 59 };

static void describe_pipeline(unsigned int plane, const struct frozen_ops *ops)
{
	/* A scene may select a pipeline with nothing to do, which leaves YCbCr unconverted. */
	char text[16 * FROZEN_MAX_OPS] = "multiplier", *end = text;

	for (const struct frozen_op *op = ops->op; op < ops->op + ops->count; op++) {
		if (op->type == FROZEN_LUT || op->type == FROZEN_LUT3D)
			end += sprintf(end, "lut%dd:%d ", op->type == FROZEN_LUT ? 1 : 3,
				       (int)op->value);
		else
			end = stpcpy(end, op->type == FROZEN_MULTIPLIER ? "multiplier " :
					  op->type == FROZEN_MATRIX ? "matrix " : "curve ");
	}
	kms_write(text, DEVICE "/planes/%u/pipelines", plane);
}

static struct kms *create_device(const struct frozen_scene *scene)
{
	kms_describe("test", 1, scene->n_planes - 1);
	for (unsigned int i = 0; i < scene->n_planes; i++)
		describe_pipeline(i, &scene->planes[i].ops);
	/* Without a monitor there is no console, whose buffer would take most of the time. */
	kms_write("2", DEVICE "/connectors/0/status");
	return kms_enable("test");
}

static struct kms_fb *upload(struct kms *kms, const struct frozen_image *image)
{
	const struct frozen_format *format = image->format;
	struct kms_layout layout = { .separate = true };
	struct kms_fb *fb;

	for (int i = 0; i < FROZEN_MEMORY_PLANES && image->size[i]; i++)
		layout.padding[i] = image->pitch[i] - format->blocks[i].bytes *
				    ((image->width - 1) / format->blocks[i].pixels + 1);
	fb = kms_fb(kms, format->fourcc, image->width, image->height, &layout);
	for (unsigned int i = 0; i < fb->n_planes; i++)
		memcpy(fb->data[i], image->data[i], image->size[i]);
	return fb;
}

static void set_ops(struct kms_req *req, const struct kms_object *plane,
		    const struct frozen_ops *ops)
{
	static const char *const curves[] = {
		[FROZEN_SRGB] = "sRGB EOTF", [FROZEN_SRGB_INV] = "sRGB Inverse EOTF",
		[FROZEN_PQ] = "PQ 125 EOTF", [FROZEN_PQ_INV] = "PQ 125 Inverse EOTF",
		[FROZEN_BT2020_INV_OETF] = "BT.2020 Inverse OETF",
		[FROZEN_BT2020_OETF] = "BT.2020 OETF",
		[FROZEN_GAMMA22] = "Gamma 2.2", [FROZEN_GAMMA22_INV] = "Gamma 2.2 Inverse",
	};
	struct kms_pipeline *pipeline = kms_pipeline(plane, 0);

	kms_set_pipeline(req, plane, pipeline);
	for (unsigned int i = 0; i < ops->count; i++) {
		const struct kms_object *slot = &pipeline->ops[i].object;
		const struct frozen_op *op = &ops->op[i];

		kms_set(req, slot, "BYPASS", 0);
		if (op->type < ARRAY_SIZE(curves))
			kms_set_enum(req, slot, "CURVE_1D_TYPE", curves[op->type]);
		else if (op->type == FROZEN_MULTIPLIER)
			kms_set(req, slot, "MULTIPLIER", op->value);
		else
			kms_set_blob(req, slot, "DATA", op->data, op->size);
	}
	kms_pipeline_free(pipeline);
}

static void set_conversion(struct kms_req *req, const struct kms_object *plane,
			   const struct frozen_plane *p)
{
	static const char *const encodings[] = {
		"ITU-R BT.601 YCbCr", "ITU-R BT.709 YCbCr", "ITU-R BT.2020 YCbCr",
	};
	struct kms_object legacy;

	/* Only a client without pipelines sees these properties. */
	check(!drmSetClientCap(plane->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 0), "cap: %m");
	kms_object_load(&legacy, plane->fd, plane->id, DRM_MODE_OBJECT_PLANE);
	check(!drmSetClientCap(plane->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1), "cap: %m");
	kms_set_enum(req, &legacy, "COLOR_ENCODING", encodings[p->encoding]);
	kms_set_enum(req, &legacy, "COLOR_RANGE",
		     p->full_range ? "YCbCr full range" : "YCbCr limited range");
	kms_object_unload(&legacy);
}

static void set_plane(struct kms_req *req, const struct kms_object *plane,
		      const struct frozen_plane *p, const struct kms_fb *fb)
{
	static const char *const blends[] = { "Pre-multiplied", "Coverage", "None" };

	kms_set_plane_rects(req, plane, 0, fb,
			    (struct kms_rect){ p->src_x, p->src_y, p->src_w, p->src_h },
			    (struct kms_rect){ p->dst_x, p->dst_y, p->dst_w, p->dst_h });
	kms_set(req, plane, "rotation", p->rotation);
	kms_set_enum(req, plane, "SCALING_FILTER", p->nearest ? "Nearest Neighbor" : "Default");
	kms_set(req, plane, "alpha", p->alpha);
	kms_set_enum(req, plane, "pixel blend mode", blends[p->blend]);
	if (p->encoding == FROZEN_PIPELINE)
		set_ops(req, plane, &p->ops);
	else
		set_conversion(req, plane, p);
}

static void set_crtc(struct kms_req *req, const struct frozen_scene *scene)
{
	const struct kms_object *crtc = req->kms->crtcs;
	const uint16_t *rgb = scene->background;

	if (!kms_prop(crtc, "BACKGROUND_COLOR"))
		test_skip("the kernel has no BACKGROUND_COLOR");
	kms_set_mode(req, 0, kms_mode(scene->width, scene->height, VCKMS_MAX_REFRESH));
	kms_set(req, req->kms->connectors, "max bpc", scene->bpc);
	kms_set(req, crtc, "BACKGROUND_COLOR",
		0xffffULL << 48 | (uint64_t)rgb[0] << 32 | (uint64_t)rgb[1] << 16 | rgb[2]);
	for (unsigned int i = 0; i < scene->crtc.count; i++) {
		const struct frozen_op *op = &scene->crtc.op[i];

		kms_set_blob(req, crtc, op->type == FROZEN_CTM ? "CTM" :
			     i ? "GAMMA_LUT" : "DEGAMMA_LUT", op->data, op->size);
	}
}

/* Writes the frame back into a copy of @blank, and returns the checksum of that. */
static uint64_t write_back(struct kms *kms, const struct frozen_scene *scene,
			   const struct frozen_image *blank)
{
	const bool scales = blank->width != scene->width || blank->height != scene->height;
	struct kms_fb *fb = upload(kms, blank);
	struct frozen_image result = *blank;
	uint64_t sum;

	kms_commit_writeback(kms_req_with(kms, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING,
					  scales), 0, fb);
	memcpy(result.data, fb->data, sizeof(result.data));
	sum = frozen_sum_image(0, &result);
	kms_fb_free(fb);
	return sum;
}

static void check_paths(struct kms *kms, const struct frozen_scene *scene,
			const struct record *want)
{
	static const char *const paths[] = { KMS_PATHS };
	struct frozen_image deep;

	frozen_image_init(&deep, frozen_format("XRGB16161616"), scene->width, scene->height, 0);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		/* The module refuses a path that this CPU cannot run. */
		if (kms_try_write(paths[i], PATH_PARAMETER))
			continue;
		if (want == records)
			test_note("path %s", paths[i]);
		test_context("%s on %s", scene->name, paths[i]);
		check(write_back(kms, scene, &deep) == want->deep, "the 16-bit writeback changed");
		check(write_back(kms, scene, &scene->target) == want->target,
		      "the writeback changed");
		check(kms_crc(kms, 0) == want->crc, "the CRC changed");
	}
	frozen_image_free(&deep);
}

/* Returns whether the scene could be checked. */
static bool check_scene(unsigned int index)
{
	struct kms_fb *fbs[FROZEN_MAX_PLANES];
	struct frozen_scene scene;
	struct kms_req *req;
	struct kms *kms;

	frozen_make(&scene, index);
	if (scene.host_only) {
		frozen_free(&scene);
		return false;
	}
	test_context("%s", scene.name);
	kms = create_device(&scene);
	req = kms_req(kms);
	set_crtc(req, &scene);
	for (unsigned int i = 0; i < scene.n_planes; i++) {
		fbs[i] = upload(kms, &scene.planes[i].image);
		set_plane(req, &kms->planes[i], &scene.planes[i], fbs[i]);
	}
	kms_commit(req, 0);

	check_paths(kms, &scene, &records[index]);

	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	for (unsigned int i = 0; i < scene.n_planes; i++)
		kms_fb_free(fbs[i]);
	kms_close(kms);
	frozen_free(&scene);
	return true;
}

static void every_path(void)
{
	char *chosen = kms_try_read(NULL, PATH_PARAMETER);
	unsigned int stride, checked = 0;

	check(chosen, "the path parameter: %m");
	stride = getenv("FROZEN_ALL") ? 1 :
		 strstr(chosen, "portable") ? EMULATED_STRIDE : NATIVE_STRIDE;
	read_records();
	for (unsigned int i = 0; i < n_records; i += stride)
		checked += check_scene(i);
	test_note("%u of %u scenes", checked, n_records);
	kms_param_set("path", chosen);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = { TEST(every_path) };

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
