// SPDX-License-Identifier: GPL-2.0
/* What src/kms/standin/ offers, and each fact about the DRM core that its overview relies on. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/klog.h>

#include "kms.h"
#include "model/model.h"

enum { WIDTH = 32, HEIGHT = 16, HZ = 100 };

#define COLOR	0xff204060
#define DOUBLED	0xff4080c0
#define FLIP	(DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT)

static const double swap_red_and_blue[12] = { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0 };

static struct kms *kms;
static struct kms_fb *flat, *target;
/* The CRTC's first pipeline and its multiplier; and the CRTC as a client without the cap sees it. */
static struct kms_pipeline *after;
static struct kms_object *multiplier, legacy;

static struct kms *load(const char *description)
{
	kms_remove("test");
	kms_ctl(0, "create test --from - <<'END'\nversion: 2\n%s\nEND", description);
	return kms_open("test");
}

static void light(void)
{
	flat = kms_fb_noisy(kms, WIDTH, HEIGHT, 1);
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 2);
	kms_fb_fill(flat, COLOR);
	kms_show(kms, flat, HZ);
}

static void start_with(struct kms *device)
{
	kms = device;
	kms_object_load(&legacy, kms->fd, kms->crtcs->id, DRM_MODE_OBJECT_CRTC);
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	after = kms_pipeline(kms->crtcs, 0);
	multiplier = kms_op(after, DRM_COLOROP_MULTIPLIER, 0);
	light();
}

static void start(void)
{
	start_with(kms_create("test", "next"));
}

static void set_cap(bool on)
{
	check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, on), "the cap: %m");
}

static void check_shows_at(int line, struct kms_req *req, uint32_t pixel)
{
	kms_commit_writeback(req, 0, kms_fb_mark(target));
	if (kms_fb_pixel(target, 0, 0) != pixel)
		test_fail(__FILE__, line, "%08x, not %08x", kms_fb_pixel(target, 0, 0), pixel);
}

#define check_shows(req, pixel) check_shows_at(__LINE__, req, pixel)

static struct kms_req *doubling(void)
{
	struct kms_req *req = kms_req_with(kms, kms->crtcs, "COLOR_PIPELINE", after->id);

	kms_set_multiplier(req, multiplier, 2);
	return req;
}

static struct kms_req *inverting_gamma(void)
{
	static const struct drm_color_lut lut[] = { { 0xffff, 0xffff, 0xffff, 0 }, {} };
	struct kms_req *req = kms_req(kms);

	kms_set_blob(req, &legacy, "GAMMA_LUT", lut, sizeof(lut));
	return req;
}

/* Unlike a writeback, a screenshot needs no commit. */
static void check_screen(uint32_t pixel)
{
	kms_fb_fill(target, pixel);
	check(kms_screenshot_crc(kms, 0) == kms_fb_crc(target), "the screen is not %08x", pixel);
}

static const char *names_of(const struct kms_object *object)
{
	static char text[1024];
	char *end = text;

	for (unsigned int i = 0; i < object->n_props; i++)
		end += sprintf(end, "%s%s", i ? " " : "", object->props[i]->name);
	return text;
}

static void types_have_their_names(void)
{
	struct kms_pipeline *pipeline;
	struct kms_object *fixed, *lut;

	kms = kms_create("test", "next");
	pipeline = kms_pipeline(kms_primary(kms), 2);
	fixed = &pipeline->ops[0].object;
	lut = &pipeline->ops[1].object;

	check(kms_get(fixed, "TYPE") == 5 && kms_enum(fixed, "TYPE", "Fixed Matrix") == 5 &&
	      kms_enum(fixed, "TYPE", "3D LUT") == DRM_COLOROP_3D_LUT, "the TYPE of Fixed Matrix");
	check(!strcmp(names_of(fixed), "TYPE BYPASS NEXT FIXED_MATRIX_TYPE"), "%s", names_of(fixed));
	for (unsigned int i = 0; i < 6; i++)
		check(kms_enum(fixed, "FIXED_MATRIX_TYPE", model_fixed_matrix_name(i)) == i, "matrix %u", i);

	check(kms_get(lut, "TYPE") == kms_enum(lut, "TYPE", "1D LUT Multi Segmented"), "the LUT's TYPE");
	check(!strcmp(names_of(lut), "TYPE BYPASS NEXT DATA HW_CAPS"), "%s", names_of(lut));

	pipeline = kms_pipeline(kms_primary(kms), 0);
	for (unsigned int i = 0; i < MODEL_ALL_CURVES; i++)
		check(kms_enum(kms_op(pipeline, DRM_COLOROP_1D_CURVE, 0), "CURVE_1D_TYPE",
			       model_curve_name(i)) == i, "curve %u", i);
}

static void every_choice_is_kept(void)
{
	static const char *const names[] = { "FIXED_MATRIX_TYPE", "CURVE_1D_TYPE", "CURVE_1D_TYPE" };
	static const uint64_t first[] = { 3, 9, 2 }, second[] = { 5, 10, 11 };
	struct kms_pipeline *pipeline;

	kms = load("profile: full\nplanes: {primary0: {pipelines: [fixed_matrix:bt709_limited+bt2020_limited curve:gamma24_inv+gamma26 curve:pq125+gamma26_inv]}}");
	pipeline = kms_pipeline(kms_primary(kms), 0);
	for (int i = 0; i < 3; i++) {
		struct kms_object *op = &pipeline->ops[i].object;

		test_context("operation %d", i);
		check(kms_prop(op, names[i])->count_enums == 2 && kms_get(op, names[i]) == first[i],
		      "it starts at %lu", kms_get(op, names[i]));
		kms_refused(kms_req_with(kms, op, names[i], 0), EINVAL, op, NULL);
		kms_commit(kms_req_with(kms, op, names[i], second[i]), 0);
		check(kms_get(op, names[i]) == second[i], "it has %lu", kms_get(op, names[i]));
		kms_ctl(0, "-d test reset");
		check(kms_get(op, names[i]) == first[i], "reset leaves %lu", kms_get(op, names[i]));
	}
}

static void state_file_does_not_warn(void)
{
	static char log[1 << 20];
	struct kms_req *req;
	char *state, *mark;

	start();
	req = kms_req_with(kms, kms->crtcs, "COLOR_PIPELINE", after->id);
	kms_set_curve(req, kms_op(after, DRM_COLOROP_1D_CURVE, 0), "Gamma 2.6 Inverse");
	kms_commit(req, 0);

	kms_write("reading the state\n", "/dev/kmsg");
	state = kms_try_read(NULL, KMS_DEBUGFS "/state", kms->minor);
	kms_says(state, "colorop[%u]", after->id);
	check(!strstr(state, "=unknown\n\tnext=") && !strstr(state, "\ttype=unknown"), "%s", state);
	check(klogctl(3, log, sizeof(log) - 1) > 0, "the kernel's log: %m");
	mark = strstr(log, "reading the state");
	check(mark && !strstr(mark, "WARNING"), "%s", mark ?: "the log lacks the mark");
}

static void segments_are_the_models(void)
{
	struct kms_pipeline *pipeline;

	kms = kms_create("test", "next");
	pipeline = kms_pipeline(kms_primary(kms), 2);
	for (enum model_layout layout = 0; layout < MODEL_LAYOUTS; layout++) {
		drmModePropertyBlobRes *blob = drmModeGetPropertyBlob(kms->fd,
			kms_get(kms_op(pipeline, KMS_SEGMENTED_LUT, layout), "HW_CAPS"));
		const struct drm_color_lut_range *got = blob->data;
		unsigned int count;
		const struct model_segment *want = model_segments(layout, &count);

		check(blob->length == count * sizeof(*got), "HW_CAPS has %u bytes", blob->length);
		for (; count--; got++, want++)
			check(got->flags == want->flags && got->count == want->count &&
			      got->start == want->start && got->end == want->end &&
			      got->norm_factor == want->norm_factor &&
			      got->precision.intp == want->intp && got->precision.fracp == want->fracp,
			      "layout %u differs %u segments before its end", layout, count);
	}
}

static struct kms_req *with_data(struct kms_pipeline *pipeline, const struct kms_object *op,
				 const void *data, size_t size)
{
	struct kms_req *req = kms_req_with(kms, kms_primary(kms), "COLOR_PIPELINE", pipeline->id);

	kms_set_blob(req, op, "DATA", data, size);
	return req;
}

static void segmented_data_has_one_size(void)
{
	struct drm_color_lut32 lut[258] = {};
	struct kms_pipeline *pipeline;
	struct kms_object *intel, *log;

	kms = kms_create("test", "next");
	pipeline = kms_pipeline(kms_primary(kms), 2);
	intel = kms_op(pipeline, KMS_SEGMENTED_LUT, 0);
	log = kms_op(pipeline, KMS_SEGMENTED_LUT, 1);
	kms_refused(with_data(pipeline, intel, lut, 41 * sizeof(*lut)), EINVAL, intel, NULL);
	kms_refused(with_data(pipeline, intel, lut, 43 * sizeof(*lut)), EINVAL, intel, NULL);
	kms_refused(with_data(pipeline, log, lut, sizeof(struct drm_color_ctm_3x4)), EINVAL, log, NULL);
	kms_commit(with_data(pipeline, intel, lut, 42 * sizeof(*lut)), 0);

	/* Only Intel's layout must not fall. */
	lut[20].red = 1;
	kms_refused(with_data(pipeline, intel, lut, 42 * sizeof(*lut)), EINVAL, intel, " 21 ");
	kms_commit(with_data(pipeline, log, lut, 257 * sizeof(*lut)), 0);
}

/* The card's own conversion, if it has one beside a pipeline, must not apply as well. */
static void fixed_matrix_converts_once(void)
{
	static const char *const profiles[] = { "next", "amdgpu-dcn3", "vkms" };

	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++) {
		struct kms_pipeline *pipeline;
		struct kms_fb *video;
		struct kms_req *req;
		uint32_t converted;

		test_context("%s", profiles[i]);
		kms_close(kms_create_strict("test", profiles[i], false));
		kms = kms_open_without_pipelines("test");
		video = kms_fb(kms, DRM_FORMAT_NV12, 64, 64, NULL);
		memset(video->data[0], 100, 64 * 64);
		memset(video->data[1], 150, 64 * 32);
		kms_show(kms, video, HZ);
		req = kms_req(kms);
		kms_set_enum(req, kms_primary(kms), "COLOR_ENCODING", "ITU-R BT.709 YCbCr");
		kms_set_enum(req, kms_primary(kms), "COLOR_RANGE", "YCbCr limited range");
		kms_commit(req, 0);
		converted = kms_screenshot_crc(kms, 0);
		kms_ctl(0, "-d test reset");

		check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1), "cap: %m");
		kms_object_load(&legacy, kms->fd, kms_primary(kms)->id, DRM_MODE_OBJECT_PLANE);
		pipeline = kms_pipeline(&legacy, 0);
		kms_commit(kms_req_with(kms, &legacy, "COLOR_PIPELINE", pipeline->id), 0);
		check(kms_screenshot_crc(kms, 0) != converted, "it converts while it is bypassed");
		req = kms_req_with(kms, &pipeline->ops[0].object, "BYPASS", 0);
		kms_set_enum(req, &pipeline->ops[0].object, "FIXED_MATRIX_TYPE", "YCbCr 709 Limited to RGB");
		kms_commit(req, 0);
		check(kms_screenshot_crc(kms, 0) == converted, "it differs from COLOR_ENCODING");
	}
}

static void pipelines_have_their_names(void)
{
	const drmModePropertyRes *names;
	char unnamed[32];

	kms = load("profile: full\nplanes: {primary0: {pipelines: [NVIDIA FP Lite = matrix, matrix, c=curve, d=curve, e=curve, f=curve, g=curve, h=lut3d:2]}}\ncrtcs: {crtc0: {pipelines: [After (1) = matrix]}}");
	names = kms_prop(kms_primary(kms), "COLOR_PIPELINE");
	sprintf(unnamed, "Color Pipeline %llu", names->enums[2].value);
	check(names->count_enums == 9 && !strcmp(names->enums[1].name, "NVIDIA FP Lite") &&
	      !strcmp(names->enums[2].name, unnamed) && !strcmp(names->enums[8].name, "h"),
	      "the plane's names");
	check(kms_try_crtc_pipelines(kms) && kms_has_enum(kms->crtcs, "COLOR_PIPELINE", "After (1)"),
	      "the CRTC's name");
	kms_says(kms_ctl(0, "-d test describe"), "NVIDIA FP Lite = matrix");
}

static void only_next_has_the_cap(void)
{
	int other;

	kms = kms_create("test", "full");
	check(!kms_try_crtc_pipelines(kms) && errno == EINVAL, "full: %m");
	check(kms_last_failure(kms).probe && kms_last_failure(kms).explained, "it is no probe");

	start();
	check(drmSetClientCap(kms->fd, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, 2) && errno == EINVAL &&
	      kms_last_failure(kms).explained, "a value of 2: %m");
	other = kms_open("test")->fd;
	kms_object_load(&legacy, other, kms->crtcs->id, DRM_MODE_OBJECT_CRTC);
	check(kms_prop(&legacy, "CTM") && !kms_prop(&legacy, "COLOR_PIPELINE"), "a new client has it");
	check(!drmSetClientCap(other, DRM_CLIENT_CAP_ATOMIC, 0) &&
	      drmSetClientCap(other, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, 1) && errno == EINVAL &&
	      kms_last_failure(kms).explained, "without atomic: %m");
}

/* Gives each property of a lit CRTC that has all its colour set, with a blob's ID as 1. */
static char *listing(const char *profile, bool atomic)
{
	static const struct drm_color_ctm ctm;
	struct kms_req *req;
	char *text = calloc(1, 2048), *end = text;

	kms = kms_create("test", profile);
	light();
	req = kms_req_with(kms, kms->crtcs, "VRR_ENABLED", 1);
	kms_set_optional(req, kms->crtcs, "BACKGROUND_COLOR", 0xffff000100020003);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 8, 2);
	kms_set_blob(req, kms->crtcs, "CTM", &ctm, sizeof(ctm));
	kms_commit(req, 0);

	check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, atomic), "cap: %m");
	kms_object_load(&legacy, kms->fd, kms->crtcs->id, DRM_MODE_OBJECT_ANY);
	for (unsigned int i = 0; i < legacy.n_props; i++)
		end += sprintf(end, "%s=%lx ", legacy.props[i]->name,
			       legacy.props[i]->flags & DRM_MODE_PROP_BLOB ? !!legacy.value[i] :
									     legacy.value[i]);
	return text;
}

static void crtc_lists_what_the_core_would(void)
{
	static const char *const hidden[] = {
		"DEGAMMA_LUT", "DEGAMMA_LUT_SIZE", "CTM", "GAMMA_LUT", "GAMMA_LUT_SIZE",
	};
	struct drm_mode_obj_get_properties get = { .count_props = 1 };
	uint64_t values[2] = { 7, 7 };
	uint32_t ids[2] = { 7, 7 };

	for (int atomic = 0; atomic < 2; atomic++) {
		char *core = listing("full", atomic), *ours = listing("next", atomic);

		check(!strcmp(core, ours), "the core has %s, and the stand-in %s", core, ours);
	}

	start();
	check(kms->crtcs->n_props == legacy.n_props + 1 - ARRAY_SIZE(hidden), "%s", names_of(kms->crtcs));
	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++)
		check(!kms_prop(kms->crtcs, hidden[i]), "the cap leaves %s", hidden[i]);

	get.obj_id = kms->crtcs->id;
	check(ioctl(kms->fd, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &get) && errno == EFAULT, "NULL: %m");
	get.props_ptr = (uintptr_t)ids;
	get.prop_values_ptr = (uintptr_t)values;
	check(!ioctl(kms->fd, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &get) &&
	      get.count_props == kms->crtcs->n_props && ids[0] == kms->crtcs->props[0]->prop_id &&
	      ids[1] == 7 && values[1] == 7, "room for one property");
	get.obj_type = DRM_MODE_OBJECT_PLANE;
	check(ioctl(kms->fd, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &get) && errno == ENOENT, "type: %m");
}

static void hidden_model_cannot_be_set(void)
{
	static const char *const names[] = { "DEGAMMA_LUT", "CTM", "GAMMA_LUT" };
	struct kms_req *req;

	start();
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		req = doubling();
		kms_set(req, kms_primary(kms), "CRTC_X", 0);
		kms_set(req, &legacy, names[i], 0);
		kms_refused(req, EINVAL, kms->crtcs, names[i]);
		kms_explained(drmModeObjectSetProperty(kms->fd, legacy.id, legacy.type,
						       kms_prop(&legacy, names[i])->prop_id, 0),
			      EINVAL, "%s", names[i]);
	}
	set_cap(false);
	kms_explained(kms_try_commit(doubling(), 0), EINVAL, "COLOR_PIPELINE");
	check_screen(COLOR);
}

static void hidden_model_is_reset(void)
{
	struct kms_req *req;

	start();
	set_cap(false);
	check_shows(inverting_gamma(), 0xffdfbf9f);
	set_cap(true);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 1), DRM_MODE_ATOMIC_TEST_ONLY);
	kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", flat->id), DRM_MODE_PAGE_FLIP_ASYNC);
	kms_vblank(kms, 0, 2);
	check_screen(0xffdfbf9f);
	check_shows(kms_req(kms), COLOR);
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/log", kms->minor), " GAMMA_LUT=0");

	check_shows(doubling(), DOUBLED);
	set_cap(false);
	check(!kms_get(&legacy, "GAMMA_LUT"), "the LUT is only superseded");
	check_shows(kms_req(kms), COLOR);
	set_cap(true);
	check(!kms_get(kms->crtcs, "COLOR_PIPELINE"), "the pipeline is still selected");
	req = kms_req_with(kms, kms->crtcs, "COLOR_PIPELINE", after->id);
	check_shows(req, DOUBLED);
}

/* The legacy ioctls and the console reset nothing, in the proposal as here. */
static void pipeline_outlasts_its_client(void)
{
	uint16_t black[256] = {};
	json_object *show;

	start();
	kms_commit(doubling(), 0);
	check(!drmModeCrtcSetGamma(kms->fd, legacy.id, 256, black, black, black), "ramp: %m");
	check_screen(DOUBLED);

	/* Closing the last client brings the console back. */
	kms_close(kms);
	show = kms_ctl_json("-d test show");
	kms_says(json_object_to_json_string(show), "Color Pipeline %u", after->id);
	kms = kms_open("test");
	check(kms_try_crtc_pipelines(kms) && kms_get(kms->crtcs, "COLOR_PIPELINE") == after->id,
	      "the pipeline has gone");
	kms_object_load(multiplier, kms->fd, multiplier->id, multiplier->type);
	kms_ctl(0, "-d test reset");
	check(!kms_get(kms->crtcs, "COLOR_PIPELINE") && kms_get(multiplier, "BYPASS"), "reset leaves it");
}

/* On this card the planes apply DEGAMMA_LUT and CTM, and a legacy ramp changes the blending. */
static void pipeline_supersedes_a_cards_luts(void)
{
	uint16_t black[256] = {};

	start_with(load("profile: amdgpu-dcn3\nstrict: false\ncrtcs: {all: {pipelines: [multiplier]}}"));
	kms_commit(doubling(), 0);
	check(!drmModeCrtcSetGamma(kms->fd, legacy.id, 256, black, black, black), "ramp: %m");
	check_screen(DOUBLED);
	check(!drmModeObjectSetProperty(kms->fd, legacy.id, legacy.type,
					kms_prop(kms->crtcs, "COLOR_PIPELINE")->prop_id, 0), "Bypass: %m");
	check_screen(0xff000000);
}

static void crtc_colorop_alone_shows_on_next_frame(void)
{
	struct kms_capture *capture;
	uint32_t frame;

	start();
	kms_commit(doubling(), 0);
	capture = kms_capture_start(kms, 0);
	frame = kms_flip(kms_req_with(kms, multiplier, "BYPASS", 1));
	kms_fb_fill(target, DOUBLED);
	check(kms_capture_at(capture, frame) == kms_fb_crc(target), "it ended early");
	kms_fb_fill(target, COLOR);
	check(kms_capture_at(capture, frame + 1) == kms_fb_crc(target), "it is late");
	kms_capture_stop(capture, NULL);
}

static void crtc_without_its_primary(void)
{
	struct kms_req *req;

	start();
	req = doubling();
	kms_set_plane(req, kms_primary(kms), 0, NULL, 0, 0);
	kms_set_plane(req, kms_overlay(kms, 0), 0, flat, 0, 0);
	kms_commit(req, 0);
	check(!kms_try_commit(kms_req_with(kms, multiplier, "BYPASS", 1), 0), "a colorop alone");
	check_screen(COLOR);

	req = kms_req_with(kms, multiplier, "BYPASS", 0);
	check(kms_try_commit(req, FLIP) == -EINVAL && kms_last_failure(kms).explained,
	      "an event without its CRTC");
	kms_set(req, kms->crtcs, "ACTIVE", 1);
	kms_flip(req);
	check_screen(DOUBLED);
}

#define TWO_HEADS "profile: amdgpu-dcn3\nstrict: false\ncrtcs: {all: {pipelines: [multiplier], rules: none}}"

/* The client would wait for ever for the second CRTC's event. */
static void no_event_is_lost(void)
{
	struct kms_object *second;
	struct kms_req *req;

	start_with(load(TWO_HEADS));
	second = kms_op(kms_pipeline(&kms->crtcs[1], 0), DRM_COLOROP_MULTIPLIER, 0);
	req = kms_req_with(kms, kms->crtcs, "ACTIVE", 1);
	kms_set_multiplier(req, second, 2);
	kms_explained(kms_try_commit(req, FLIP), EINVAL, "Colorop %u", second->id);
}

static void async_flip_keeps_the_pipeline(void)
{
	struct kms_fb *other;
	struct kms_req *req;

	start();
	kms_commit(doubling(), 0);
	other = kms_fb_noisy(kms, WIDTH, HEIGHT, 1);
	kms_fb_fill(other, 0xff102030);
	req = kms_req_with(kms, kms_primary(kms), "FB_ID", other->id);
	kms_set(req, kms->crtcs, "COLOR_PIPELINE", after->id);
	kms_commit(req, DRM_MODE_PAGE_FLIP_ASYNC);
	check_shows(kms_req(kms), COLOR);

	req = kms_req_with(kms, kms_primary(kms), "FB_ID", flat->id);
	kms_set_multiplier(req, multiplier, 0.5);
	kms_commit(req, DRM_MODE_PAGE_FLIP_ASYNC);
	check_shows(kms_req(kms), 0xff102030);
	kms_explained(kms_try_commit(kms_req_with(kms, kms->crtcs, "COLOR_PIPELINE", 0),
				     DRM_MODE_PAGE_FLIP_ASYNC), EINVAL, "COLOR_PIPELINE");
}

static void lessee_has_only_its_crtc(void)
{
	uint32_t objects[3], id;
	struct kms_object *second;
	struct kms_req *req;
	int lessor;

	start_with(load(TWO_HEADS));
	second = kms_op(kms_pipeline(&kms->crtcs[1], 0), DRM_COLOROP_MULTIPLIER, 0);
	objects[0] = kms->crtcs->id;
	objects[1] = kms->connectors->id;
	objects[2] = kms_primary(kms)->id;
	lessor = kms->fd;
	kms->fd = drmModeCreateLease(lessor, objects, 3, O_CLOEXEC, &id);
	check(kms->fd >= 0 && !drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1), "the lease: %m");

	check(kms_try_commit(doubling(), 0) == -EINVAL, "a lessee inherits the cap");
	set_cap(true);
	kms_commit(doubling(), 0);
	check_screen(DOUBLED);
	check(!drmModeObjectGetProperties(kms->fd, kms->crtcs[1].id, DRM_MODE_OBJECT_CRTC) &&
	      errno == ENOENT, "another CRTC's properties: %m");
	req = kms_req_with(kms, second, "BYPASS", 0);
	check(kms_try_commit(req, 0) == -EACCES && kms_last_failure(kms).explained &&
	      kms_get(second, "BYPASS"), "another CRTC's colorop");

	check(!drmModeRevokeLease(lessor, id), "revoking: %m");
	check(kms_try_commit(kms_req_with(kms, multiplier, "BYPASS", 1), 0) == -EACCES, "it lasts");
}

static void crtc_needs_a_primary_of_its_own(void)
{
	kms_remove("test");
	kms_ctl(1, "create test --from - <<'END'\nversion: 2\nprofile: komeda-d71\ncrtcs: {crtc0: {pipelines: [matrix]}}\nEND");
	check(kms_find("test") < 0, "the device was made");
}

static void unselected_colorops_are_refused(void)
{
	drmModeModeInfo mode = kms_mode(WIDTH, HEIGHT, HZ);
	struct kms_pipeline *first, *second;
	struct kms_object *plane, *op;
	struct kms_req *req;

	start();
	plane = kms_primary(kms);
	first = kms_pipeline(plane, 0);
	second = kms_pipeline(plane, 1);
	op = kms_op(first, DRM_COLOROP_MULTIPLIER, 0);
	kms_refused(kms_req_with(kms, op, "BYPASS", 1), EINVAL, op, RULE(colorops_need_selection));
	check(drmModeObjectSetProperty(kms->fd, op->id, op->type, kms_prop(op, "BYPASS")->prop_id, 1) ==
	      -EINVAL, "the legacy ioctl");

	/* It can be set as its pipeline is selected, while it is, and as it is left. */
	req = kms_req_with(kms, plane, "COLOR_PIPELINE", first->id);
	kms_set_multiplier(req, op, 2);
	check_shows(req, DOUBLED);
	check_shows(kms_req_with(kms, op, "BYPASS", 1), COLOR);
	/* For a modeset, the core adds all the plane's colorops. */
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(!drmModeSetCrtc(kms->fd, legacy.id, flat->id, 0, 0, &kms->connectors->id, 1,
			      &mode), "SETCRTC: %m");
	req = kms_req_with(kms, plane, "COLOR_PIPELINE", second->id);
	kms_set(req, op, "BYPASS", 0);
	kms_commit(req, 0);
	kms_refused(kms_req_with(kms, op, "BYPASS", 1), EINVAL, op, RULE(colorops_need_selection));

	kms_commit(kms_req_with(kms, multiplier, "BYPASS", 0), 0);
	kms_ctl(0, "-d test reset");
	kms = kms_create_strict("test", "next", false);
	op = kms_op(kms_pipeline(kms_primary(kms), 0), DRM_COLOROP_CTM_3X4, 0);
	kms_commit(kms_req_with(kms, op, "BYPASS", 0), 0);
}

static void check_needs_data(const struct kms_object *owner, bool always)
{
	struct kms_pipeline *pipeline = kms_pipeline(owner, 0);
	struct kms_object *matrix = kms_op(pipeline, DRM_COLOROP_CTM_3X4, 0);
	struct kms_req *req = kms_req_with(kms, matrix, "BYPASS", 0);

	if (always) {
		kms_refused(req, EINVAL, matrix, RULE(colorops_need_data));
	} else {
		kms_commit(req, 0);
		kms_refused(kms_req_with(kms, owner, "COLOR_PIPELINE", pipeline->id), EINVAL, matrix,
			    RULE(colorops_need_data));
	}
	req = kms_req_with(kms, owner, "COLOR_PIPELINE", pipeline->id);
	kms_set_matrix(req, matrix, swap_red_and_blue);
	check_shows(req, 0xff604020);
	kms_refused(kms_req_with(kms, matrix, "DATA", 0), EINVAL, matrix, RULE(colorops_need_data));
	req = kms_req_with(kms, matrix, "DATA", 0);
	kms_set(req, matrix, "BYPASS", 1);
	check_shows(req, COLOR);
}

static void active_colorops_need_data(void)
{
	for (int always = 0; always < 2; always++) {
		start_with(always ? kms_create("test", "next") :
			   load("profile: next\nrules: {colorops_need_data: when_selected, colorops_need_selection: false}"));
		check_needs_data(kms_primary(kms), always);
		check_needs_data(kms->crtcs, always);
	}
}

static void debugger_knows_crtc_colorops(void)
{
	struct kms_pipeline *segmented;
	struct kms_req *req;
	const char *text;

	start();
	segmented = kms_pipeline(kms->crtcs, 2);
	req = kms_req(kms);
	kms_set_busy_pipeline(req, kms->crtcs, segmented, 1);
	kms_set_multiplier(req, multiplier, 2);
	kms_commit(req, 0);

	text = kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor);
	kms_says(text, " crtc_pipelines=1\n");
	kms_says(text, "colorop id=%u crtc=%u pipeline=%u selected=0 never_selected=1", multiplier->id,
		 legacy.id, after->id);
	kms_says(text, "colorop id=%1$u crtc=%2$u pipeline=%1$u selected=1 never_selected=0 pipeline_name=\"Color Pipeline %1$u\" type=\"Fixed Matrix\" BYPASS=0 FIXED_MATRIX_TYPE=\"YCbCr ",
		 segmented->id, legacy.id);
	kms_says(text, " bits=32 size=257 one=16777216 ");
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/log", kms->minor),
		 " COLOR_PIPELINE=\"Color Pipeline %u\"", segmented->id);
	kms_says(json_object_to_json_string(kms_ctl_json("-d test trace 0 0")), "\"colorop\": %u",
		 segmented->ops[3].object.id);
}

static void amds_proposed_pipeline(void)
{
	kms_remove("test");
	kms_ctl(0, "create test --from examples/amd-crtc-pipeline.yaml");
	kms = kms_open("test");
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	check(!strcmp(kms_pipeline_text(kms_pipeline(kms->crtcs, 0)), "matrix, curve:aaa, lut:4096"),
	      "the CRTC has %s", kms_pipeline_text(kms_pipeline(kms->crtcs, 0)));
	kms_says(kms_pipeline_text(kms_pipeline(kms_primary(kms), 0)), "fixed, curve:555, multiplier");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(types_have_their_names),
		TEST(every_choice_is_kept),
		TEST(state_file_does_not_warn),
		TEST(segments_are_the_models),
		TEST(segmented_data_has_one_size),
		TEST(fixed_matrix_converts_once),
		TEST(pipelines_have_their_names),
		TEST(only_next_has_the_cap),
		TEST(crtc_lists_what_the_core_would),
		TEST(hidden_model_cannot_be_set),
		TEST(hidden_model_is_reset),
		TEST(pipeline_outlasts_its_client),
		TEST(pipeline_supersedes_a_cards_luts),
		TEST(crtc_colorop_alone_shows_on_next_frame),
		TEST(crtc_without_its_primary),
		TEST(no_event_is_lost),
		TEST(async_flip_keeps_the_pipeline),
		TEST(lessee_has_only_its_crtc),
		TEST(crtc_needs_a_primary_of_its_own),
		TEST(unselected_colorops_are_refused),
		TEST(active_colorops_need_data),
		TEST(debugger_knows_crtc_colorops),
		TEST(amds_proposed_pipeline),
	};
	int status = test_main(argc, argv, tests, ARRAY_SIZE(tests));

	kms_remove("test");
	return status;
}
