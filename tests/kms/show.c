// SPDX-License-Identifier: GPL-2.0
/* vckmsctl show, with the mistakes that it points out and their nearest misses; and reset. */
#include <math.h>

#include "kms.h"

enum { SIZE = 64, EOTF_PQ = 2, EOTF_HLG = 3 };

#define LEFT "leftover "

static const double swap_red_and_blue[12] = { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, -0.25 };

static const double bt709_to_bt2020[12] = {
	0.627, 0.329, 0.043, 0, 0.069, 0.920, 0.011, 0, 0.016, 0.088, 0.896, 0,
};

static const double ycbcr_to_rgb[12] = {
	1.164, 0, 1.793, -0.973, 1.164, -0.213, -0.533, 0.301, 1.164, 2.112, 0, -1.133,
};

static struct kms *kms;
static struct kms_object *plane;
static struct kms_pipeline *pipeline;
static struct kms_fb *shown;

static void take_over(struct kms *device)
{
	struct kms_req *req = kms_req(device);

	kms = device;
	plane = kms_primary(kms);
	pipeline = kms_pipeline(plane, 0);
	shown = kms_fb_noisy(kms, SIZE, SIZE, 1);
	kms_set_mode(req, 0, kms_mode(SIZE, SIZE, 200));
	kms_set_plane(req, plane, 0, shown, 0, 0);
	kms_commit(req, 0);
}

static void start(void)
{
	take_over(kms_create("test", "full"));
}

/* The kinds of the warnings, each followed by a space. */
#define check_warnings(kinds) check_warnings_at(__LINE__, kinds)
static void check_warnings_at(int line, const char *kinds)
{
	json_object *warnings = kms_json(kms_ctl_json("-d test show"), "/warnings");
	char found[256] = "";

	for (size_t i = 0, at = 0; i < json_object_array_length(warnings) && at < sizeof(found); i++)
		at += snprintf(found + at, sizeof(found) - at, "%s ", json_object_get_string(
			       kms_json(json_object_array_get_idx(warnings, i), "/kind")));
	if (strcmp(found, kinds))
		test_fail(__FILE__, line, "not \"%s\": %s", kinds, json_object_get_string(warnings));
}

static const char *shown_state(void)
{
	return kms_ctl(0, "-d test show");
}

static void set_hdr(struct kms_req *req, uint8_t eotf, unsigned int bpc)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = eotf };

	kms_set(req, kms->connectors, "max bpc", bpc);
	kms_set_enum(req, kms->connectors, "Colorspace", "BT2020_RGB");
	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
}

static void commit_hdr(uint8_t eotf, unsigned int bpc)
{
	struct kms_req *req = kms_req(kms);

	set_hdr(req, eotf, bpc);
	kms_commit(req, 0);
}

/* A straight line from 0 to @white. */
static void set_ramp(struct kms_req *req, const struct kms_object *op, uint32_t white)
{
	static struct drm_color_lut32 lut[4096];

	for (size_t i = 0; i < ARRAY_SIZE(lut); i++)
		lut[i].red = lut[i].green = lut[i].blue = (uint64_t)white * i / 4095;
	kms_set(req, op, "BYPASS", 0);
	kms_set_blob(req, op, "DATA", lut, sizeof(lut));
}

static struct kms_object *op(enum drm_colorop_type type)
{
	return kms_op(pipeline, type, 0);
}

static void commit_much_color(void)
{
	struct kms_req *req = kms_req(kms);

	kms_set_pipeline(req, plane, pipeline);
	kms_set_curve(req, op(DRM_COLOROP_1D_CURVE), "PQ 125 EOTF");
	kms_set_multiplier(req, op(DRM_COLOROP_MULTIPLIER), 0.125);
	kms_set_matrix(req, op(DRM_COLOROP_CTM_3X4), swap_red_and_blue);
	set_ramp(req, op(DRM_COLOROP_1D_LUT), UINT32_MAX);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 257, 2);
	kms_set(req, kms->crtcs, "BACKGROUND_COLOR", 0xffff000100020003);
	set_hdr(req, EOTF_PQ, 10);
	kms_commit(req, 0);
}

/* Sets COLOR_ENCODING and COLOR_RANGE, or only the first, by IDs that the cap has hidden. */
static void set_encoding(struct kms_req *req, const struct kms_object *on, bool range_too)
{
	struct kms_object *visible = &kms_open_without_pipelines("test")->planes[on->index];

	kms_set_enum(req, visible, "COLOR_ENCODING", "ITU-R BT.709 YCbCr");
	if (range_too)
		kms_set_enum(req, visible, "COLOR_RANGE", "YCbCr limited range");
}

static void describes_the_state(void)
{
	struct kms_object *overlay;
	struct kms_req *req;
	const char *text;

	start();
	overlay = kms_overlay(kms, 0);
	commit_much_color();
	req = kms_req_with(kms, plane, "zpos", 3);
	kms_set_plane_scaled(req, overlay, 0, kms_fb(kms, DRM_FORMAT_NV12, 8, 4, NULL), 16, 12);
	kms_set(req, overlay, "alpha", 100);
	set_encoding(req, overlay, true);
	kms_commit(req, 0);

	text = shown_state();
	kms_says(text, "Master: show[%d], atomic, with colour pipelines\n", getpid());
	kms_says(text, "CRTC %u (index 0): 64x64@200, 10 bpc, colorspace BT2020_RGB, eotf pq\n",
		 kms->crtcs->id);
	kms_says(text, "Background: 1 2 3\n  Plane %u (Overlay)", overlay->id);
	kms_says(text, "NV12 8x4\n    8x4 at 0,0 shown as 16x12 at 0,0, alpha 100\n");
	kms_says(text, "YCbCr limited range\n  Plane %u (Primary): framebuffer %u, XR24 64x64\n",
		 plane->id, shown->id);
	kms_says(text, "Color Pipeline %u:\n      Colorop %u, ", pipeline->id, pipeline->id);
	kms_says(text, "Colorop %u, 1D Curve: PQ 125 EOTF\n", op(DRM_COLOROP_1D_CURVE)->id);
	kms_says(text, "Multiplier: 0.125\n");
	kms_says(text, "3x4 Matrix: [0 0 1 0] [0 1 0 0] [1 0 0 -0.25]\n");
	kms_says(text, "1D LUT: 4096 entries; black to 0, middle grey to 0.4999, white to 1\n");
	kms_says(text, "GAMMA_LUT: 257 entries; black to 0, middle grey to 0.25, white to 1\n");
	check(!strstr(text, "3D LUT") && !strstr(text, "Warning"), "too much in:\n%s", text);
	kms_says(kms_ctl(1, "-d test show -c 1"), "there is no CRTC 1");
}

static void left_by_an_earlier_master(void)
{
	struct kms_req *req;

	start();
	commit_much_color();
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	kms_says(shown_state(), "its GAMMA_LUT was left by show[%d]; there is no master now", getpid());

	take_over(kms_open_without_pipelines("test"));
	check_warnings(LEFT LEFT LEFT LEFT LEFT LEFT);
	kms_says(shown_state(), "Plane %u: its COLOR_PIPELINE was left by show[%d]; the present master, show[%d], cannot see it",
		 plane->id, getpid(), getpid());
	kms_says(shown_state(), "its HDR_OUTPUT_METADATA was left by show[%d]; the present master, show[%d], has never set it. ",
		 getpid(), getpid());

	/* A test sets nothing; a commit does, even if it keeps the value. */
	req = kms_req_with(kms, kms->crtcs, "GAMMA_LUT", kms_get(kms->crtcs, "GAMMA_LUT"));
	check(!kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY), "%s", kms_refusal(kms));
	check_warnings(LEFT LEFT LEFT LEFT LEFT LEFT);
	kms_commit(req, 0);
	check(!drmModeConnectorSetProperty(kms->fd, kms->connectors->id,
					   kms_prop(kms->connectors, "Colorspace")->prop_id,
					   kms_get(kms->connectors, "Colorspace")), "%m");
	check_warnings(LEFT LEFT LEFT LEFT);
}

/* SETGAMMA replaces the CRTC's LUTs and CTM, and nothing else of its colour state. */
static void legacy_gamma_leaves_the_background(void)
{
	uint16_t ramp[256] = {};

	start();
	kms_commit(kms_req_with(kms, kms->crtcs, "BACKGROUND_COLOR", 0xffff000100020003), 0);
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	take_over(kms_open("test"));
	check(!drmModeCrtcSetGamma(kms->fd, kms->crtcs->id, 256, ramp, ramp, ramp), "gamma: %m");
	check_warnings(LEFT);
}

static void encoding_left_counts_only_for_ycbcr(void)
{
	struct kms_req *req;

	kms_close(kms_create("test", "full"));
	take_over(kms_open_without_pipelines("test"));
	req = kms_req(kms);
	kms_set_enum(req, plane, "COLOR_ENCODING", "ITU-R BT.2020 YCbCr");
	kms_commit(req, 0);
	check(!drmDropMaster(kms->fd), "dropping master: %m");

	take_over(kms_open_without_pipelines("test"));
	check_warnings("");
	req = kms_req(kms);
	kms_set_plane(req, plane, 0, kms_fb(kms, DRM_FORMAT_NV12, SIZE, SIZE, NULL), 0, 0);
	kms_commit(req, 0);
	check_warnings(LEFT);
}

static void limited_range_left_behind(void)
{
	struct kms_req *req;

	start();
	req = kms_req(kms);
	kms_set_enum(req, kms->connectors, "Broadcast RGB", "Limited 16:235");
	kms_commit(req, 0);
	check_warnings("");
	check(!drmDropMaster(kms->fd), "dropping master: %m");

	take_over(kms_open("test"));
	check_warnings(LEFT);
	kms_says(shown_state(), "its Broadcast RGB was left by show[%d]", getpid());

	req = kms_req(kms);
	kms_set_enum(req, kms->connectors, "Broadcast RGB", "Automatic");
	kms_commit(req, 0);
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	check_warnings("");
}

static void operation_left_in_a_pipeline(void)
{
	struct kms_req *req;

	start();
	req = kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id);
	kms_set_multiplier(req, op(DRM_COLOROP_MULTIPLIER), 0.5);
	kms_commit(req, 0);
	check(!drmDropMaster(kms->fd), "dropping master: %m");

	take_over(kms_open("test"));
	kms_commit(kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id), 0);
	check_warnings(LEFT);
	kms_says(shown_state(), "Colorop %u (Multiplier of plane %u): its state was left by",
		 op(DRM_COLOROP_MULTIPLIER)->id, plane->id);
	kms_commit(kms_req_with(kms, op(DRM_COLOROP_MULTIPLIER), "BYPASS", 0), 0);
	check_warnings("");
}

static void lut_of_16_bits(void)
{
	start();
	for (uint32_t white = UINT16_MAX; white <= UINT16_MAX + 1; white++) {
		struct kms_req *req = kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id);

		set_ramp(req, op(DRM_COLOROP_1D_LUT), white);
		kms_commit(req, 0);
		check_warnings(white == UINT16_MAX ? "16-bit-lut " : "");
	}
}

static void ycbcr_without_a_matrix(void)
{
	struct kms_req *req;

	take_over(kms_create("test", "next"));
	req = kms_req(kms);
	kms_set_plane(req, plane, 0, kms_fb(kms, DRM_FORMAT_NV12, SIZE, SIZE, NULL), 0, 0);
	kms_commit(req, 0);
	check_warnings("hidden-encoding ");

	req = kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id);
	kms_set_curve(req, op(DRM_COLOROP_1D_CURVE), "sRGB EOTF");
	kms_commit(req, 0);
	check_warnings("ycbcr-without-matrix ");
	kms_says(shown_state(), "convert it with colorop %u, the Fixed Matrix of", pipeline->id);

	req = kms_req(kms);
	kms_set_matrix(req, op(DRM_COLOROP_CTM_3X4), bt709_to_bt2020);
	kms_commit(req, 0);
	check_warnings("ycbcr-without-matrix ");

	req = kms_req(kms);
	kms_set_matrix(req, op(DRM_COLOROP_CTM_3X4), ycbcr_to_rgb);
	kms_commit(req, 0);
	check_warnings("");

	req = kms_req_with(kms, &pipeline->ops[0].object, "BYPASS", 0);
	kms_set_enum(req, &pipeline->ops[0].object, "FIXED_MATRIX_TYPE", "YCbCr 709 Limited to RGB");
	kms_commit(req, 0);
	check_warnings("ycbcr-converted-twice ");
	kms_commit(kms_req_with(kms, op(DRM_COLOROP_CTM_3X4), "BYPASS", 1), 0);
	check_warnings("");
	kms_says(shown_state(), "Colorop %u, Fixed Matrix: YCbCr 709 Limited to RGB\n", pipeline->id);
}

static void pipeline_on_a_crtc(void)
{
	struct kms_object *lut;
	struct kms_req *req;
	uint32_t (*entries)[4];
	size_t size;

	take_over(kms_create("test", "next"));
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	pipeline = kms_pipeline(kms->crtcs, 2);
	lut = kms_op(pipeline, KMS_SEGMENTED_LUT, 1);
	size = pipeline->ops[3].size;
	entries = calloc(size, sizeof(*entries));
	for (int scale = 1; scale <= 512; scale *= 512) {
		entries[size - 1][0] = entries[size - 1][1] = entries[size - 1][2] = scale << 15;
		req = kms_req(kms);
		kms_set_pipeline(req, kms->crtcs, pipeline);
		kms_set(req, lut, "BYPASS", 0);
		kms_set_blob(req, lut, "DATA", entries, size * sizeof(*entries));
		kms_commit(req, 0);
		check_warnings(scale == 1 ? "16-bit-lut " : "");
	}
	kms_says(shown_state(), "\n  Color Pipeline %u:\n    Colorop %u, 1D LUT Multi Segmented: %zu entries in segments; the first is 0, and the last 1\n",
		 pipeline->id, lut->id, size);

	/* A master that has not committed yet inherits the pipeline. */
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	kms_open("test");
	check_warnings(LEFT);
	kms_says(shown_state(), "cannot see it without DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE");
}

static void pipeline_with_a_name(void)
{
	kms_remove("test");
	kms_ctl(0, "create test --from - <<EOF\n{version: 2, profile: full, planes: {all: {pipelines: [Lite = matrix]}}}\nEOF");
	take_over(kms_open("test"));
	kms_commit(kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id), 0);
	kms_says(shown_state(), "\n    Lite, with no operation at work\n");
	kms_ctl(0, "remove test");
}

static void show_format(struct kms_req *req, const struct kms_object *on, uint32_t format)
{
	kms_set_plane(req, on, 0, kms_fb(kms, format, SIZE, SIZE, &(struct kms_layout){ .alignment = 256 }),
		      0, 0);
}

static void set_cube(struct kms_req *req, const double matrix[12])
{
	size_t n = kms_get(op(DRM_COLOROP_3D_LUT), "SIZE");
	uint32_t (*cube)[4] = calloc(n * n * n, sizeof(*cube));

	for (size_t i = 0; i < n * n * n; i++) {
		for (int c = 0; c < 3; c++) {
			const double *row = matrix + 4 * c;
			double sum = row[0] * (i % n) + row[1] * (i / n % n) + row[2] * (i / n / n);

			cube[i][c] = fmin(fmax(sum / (n - 1) + row[3], 0), 1) * UINT32_MAX;
		}
	}
	kms_set(req, op(DRM_COLOROP_3D_LUT), "BYPASS", 0);
	kms_set_blob(req, op(DRM_COLOROP_3D_LUT), "DATA", cube, n * n * n * sizeof(*cube));
}

/* A 3D LUT converts YCbCr only if it is made for that. */
static void ycbcr_through_a_cube(void)
{
	start();
	for (int converts = 0; converts < 2; converts++) {
		struct kms_req *req = kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id);

		show_format(req, plane, DRM_FORMAT_NV12);
		set_cube(req, converts ? ycbcr_to_rgb : bt709_to_bt2020);
		kms_commit(req, 0);
		check_warnings(converts ? "" : "ycbcr-without-matrix ");
	}
}

/* No curve, tint or change of primaries hides how often the colours are converted from YCbCr. */
static void conversions_are_counted_in_any_chain(void)
{
	static const char *const curves[][2] = {
		{ "sRGB EOTF", "sRGB Inverse EOTF" }, { "PQ 125 EOTF", "PQ 125 Inverse EOTF" },
		{ "Gamma 2.2", "PQ 125 Inverse EOTF" }, { "BT.2020 Inverse OETF", "Gamma 2.2 Inverse" },
	};
	static const struct {
		uint32_t format;
		int conversions;
		const char *warning;
	} cases[] = {
		{ DRM_FORMAT_P010, 0, "ycbcr-without-matrix " }, { DRM_FORMAT_NV12, 1, "" },
		{ DRM_FORMAT_YUYV, 2, "ycbcr-converted-twice " },
		{ DRM_FORMAT_XRGB8888, 0, "" }, { DRM_FORMAT_XRGB2101010, 1, "rgb-converted " },
	};
	uint64_t seed = 1;
	struct kms_req *req;

	start();
	for (size_t i = 0; i < ARRAY_SIZE(cases) * ARRAY_SIZE(curves); i++) {
		typeof(*cases) *one = &cases[i % ARRAY_SIZE(cases)];
		const char *const *curve = curves[i / ARRAY_SIZE(cases)];
		uint64_t ctm[9];

		test_context("%.4s through %s", (char *)&one->format, curve[0]);
		req = kms_req(kms);
		show_format(req, plane, one->format);
		kms_set_pipeline(req, plane, pipeline);
		for (int n = 0; n < one->conversions; n++)
			kms_set_matrix(req, kms_op(pipeline, DRM_COLOROP_CTM_3X4, n), ycbcr_to_rgb);
		kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), curve[0]);
		kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 2), curve[1]);
		for (int row = 0; row < 3; row++) {
			double gain = 0.5 + kms_random(&seed) % 500 / 1000.0;

			for (int column = 0; column < 3; column++)
				ctm[3 * row + column] = kms_fixed(gain * bt709_to_bt2020[4 * row + column]);
		}
		kms_set_blob(req, kms->crtcs, "CTM", ctm, sizeof(ctm));
		kms_commit(req, 0);
		check_warnings(one->warning);
	}
}

/* Intel's planes convert YCbCr before their pipelines. */
static void ycbcr_converted_twice(void)
{
	struct kms_req *req;

	take_over(kms_create_strict("test", "intel-xe3p", true));
	for (int again = 0; again < 2; again++) {
		req = kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id);
		show_format(req, plane, DRM_FORMAT_NV12);
		set_encoding(req, plane, true);
		kms_set_matrix(req, op(DRM_COLOROP_CTM_3X4), again ? ycbcr_to_rgb : bt709_to_bt2020);
		kms_commit(req, 0);
		check_warnings(again ? "ycbcr-converted-twice " : "");
	}
}

static void encoding_that_the_client_cannot_see(void)
{
	take_over(kms_create_strict("test", "intel-xe3p", true));
	check_warnings("");
	for (int set = 0; set < 3; set++) {
		struct kms_req *req = kms_req(kms);

		show_format(req, plane, DRM_FORMAT_P010);
		if (set)
			set_encoding(req, plane, set == 2);
		kms_commit(req, 0);
		check_warnings(set == 2 ? "" : "hidden-encoding ");
	}
}

static void premultiplied_alpha_through_a_curve(void)
{
	static const struct {
		uint32_t format;
		const char *mode, *decode, *encode;
		double gain;
		const char *warning;
	} cases[] = {
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", "sRGB EOTF", NULL, 1, "premultiplied-curve " },
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", "sRGB EOTF", "PQ 125 Inverse EOTF", 2.5, "premultiplied-curve " },
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", "sRGB EOTF", NULL, 2.5, "premultiplied-curve " },
		{ DRM_FORMAT_ARGB8888, "Coverage", "sRGB EOTF", NULL, 1, "" },
		{ DRM_FORMAT_ARGB8888, "None", "sRGB EOTF", NULL, 1, "" },
		{ DRM_FORMAT_XRGB8888, "Pre-multiplied", "sRGB EOTF", NULL, 1, "" },
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", "Gamma 2.2", "Gamma 2.2 Inverse", 0.5, "" },
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", NULL, NULL, 1.2, "" },
		{ DRM_FORMAT_ARGB8888, "Pre-multiplied", NULL, NULL, 1.8, "" },
	};
	struct kms_object *overlay;
	struct kms_req *req;

	start();
	overlay = kms_overlay(kms, 0);
	pipeline = kms_pipeline(overlay, 0);
	for (int i = ARRAY_SIZE(cases) - 1; i >= 0; i--) {
		test_context("case %d", i);
		req = kms_req(kms);
		show_format(req, overlay, cases[i].format);
		kms_set_enum(req, overlay, "pixel blend mode", cases[i].mode);
		kms_set_pipeline(req, overlay, pipeline);
		kms_set_multiplier(req, op(DRM_COLOROP_MULTIPLIER), cases[i].gain);
		if (cases[i].decode)
			kms_set_curve(req, op(DRM_COLOROP_1D_CURVE), cases[i].decode);
		if (cases[i].encode)
			kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), cases[i].encode);
		kms_commit(req, 0);
		check_warnings(cases[i].warning);
	}

	/* Over nothing but black, alpha has no effect. */
	req = kms_req(kms);
	kms_set_plane(req, plane, 0, NULL, 0, 0);
	kms_commit(req, 0);
	check_warnings("");
}

static void premultiplied_alpha_through_degamma(void)
{
	struct kms_req *req;

	take_over(kms_create_strict("test", "amdgpu-dcn3", true));
	for (int gamma = 1; gamma <= 2; gamma++) {
		req = kms_req(kms);
		show_format(req, kms_overlay(kms, 0), DRM_FORMAT_ARGB8888);
		kms_set_power_lut(req, 0, "DEGAMMA_LUT", 4096, gamma);
		kms_commit(req, 0);
		check_warnings(gamma == 1 ? "" : "premultiplied-curve ");
	}
}

static void curve_that_amdgpu_implies(void)
{
	struct kms_req *req;
	json_object *report;

	take_over(kms_create_strict("test", "amdgpu-dcn3", true));
	for (int i = 0; i < 4; i++) {
		bool piped = i & 1, legacy = i & 2;

		req = kms_req_with(kms, plane, "COLOR_PIPELINE", piped ? pipeline->id : 0);
		kms_set_power_lut(req, 0, "GAMMA_LUT", legacy ? 256 : 4096, 1);
		kms_commit(req, 0);
		check_warnings(piped && legacy ? "implied-curve " : "");

		report = kms_ctl_json("-d test show");
		check(!!kms_json(report, "/crtcs/0/operations/0") == legacy &&
		      !!kms_json(report, "/crtcs/0/planes/0/operations/0") == (legacy && !piped),
		      "%s", json_object_get_string(report));
	}
	kms_says(shown_state(), "  Implied by the driver: sRGB Inverse EOTF\n  GAMMA_LUT: 256 entries");
}

static void sdr_white_at_the_peak(void)
{
	static const struct {
		uint32_t format, pixel;
		double gain;	/* between the sRGB and the PQ curve; 0 for no curves */
		const char *warning;
	} cases[] = {
		{ DRM_FORMAT_XRGB8888, 0xffffff, 0, "sdr-white-at-peak " },
		{ DRM_FORMAT_XRGB8888, 0x949494, 0, "" },
		{ DRM_FORMAT_XRGB8888, 0xffffff, 203 / 80.0, "" },
		{ DRM_FORMAT_XRGB2101010, ~0, 0, "" },
		{ DRM_FORMAT_XRGB2101010, ~0, 125, "sdr-white-at-peak " },
	};

	start();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct kms_fb *fb = kms_fb(kms, cases[i].format, SIZE, SIZE, NULL);
		struct kms_req *req = kms_req(kms);

		test_context("case %zu", i);
		memcpy(fb->data[0] + 40 * fb->pitch[0] + 4 * 50, &cases[i].pixel, 4);
		kms_set_plane(req, plane, 0, fb, 0, 0);
		set_hdr(req, EOTF_PQ, 10);
		kms_set_pipeline(req, plane, pipeline);
		if (cases[i].gain) {
			kms_set_curve(req, op(DRM_COLOROP_1D_CURVE), "sRGB EOTF");
			kms_set_multiplier(req, op(DRM_COLOROP_MULTIPLIER), cases[i].gain);
			kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), "PQ 125 Inverse EOTF");
		}
		kms_commit(req, 0);
		check_warnings(cases[i].warning);
	}
}

static void signal_that_contradicts_itself(void)
{
	static const struct hdr_output_metadata unknown[] = {
		{ .hdmi_metadata_type1.eotf = 4 },
		{ .metadata_type = 1, .hdmi_metadata_type1.eotf = EOTF_PQ },
		{ .hdmi_metadata_type1 = { .eotf = EOTF_PQ, .metadata_type = 1 } },
	};
	struct kms_req *req;

	start();
	for (uint8_t eotf = 0; eotf <= EOTF_HLG; eotf++) {
		commit_hdr(eotf, 10);
		check_warnings("");
		kms_commit(kms_req_with(kms, kms->connectors, "Colorspace", 0), 0);
		check_warnings(eotf >= EOTF_PQ ? "hdr-default-colorspace " : "");
	}
	commit_hdr(EOTF_PQ, 10);
	for (size_t i = 0; i < ARRAY_SIZE(unknown); i++) {
		req = kms_req(kms);
		kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &unknown[i], sizeof(*unknown));
		kms_commit(req, 0);
		check_warnings("unknown-metadata ");
	}
}

static void pq_that_cannot_work(void)
{
	start();
	commit_hdr(EOTF_PQ, 8);
	check_warnings("pq-8-bit ");
	commit_hdr(EOTF_PQ, 10);
	check_warnings("");
	kms_write("sdr", KMS_CONFIGFS "/test/%s/edid", kms_monitor0());
	check_warnings("pq-unsupported bt2020-unsupported ");
	commit_hdr(EOTF_HLG, 8);
	check_warnings("hlg-unsupported bt2020-unsupported ");
	kms_write("tv", KMS_CONFIGFS "/test/%s/edid", kms_monitor0());
	check_warnings("");
}

static void pipeline_not_selected(void)
{
	struct kms_req *req;

	start();
	req = kms_req_with(kms, plane, "COLOR_PIPELINE", kms_pipeline(plane, 1)->id);
	kms_set_multiplier(req, op(DRM_COLOROP_MULTIPLIER), 0.5);
	kms_commit(req, 0);
	check_warnings("unselected-pipeline ");
	kms_says(shown_state(), "it is set, but does nothing: it is in \"Color Pipeline %u\"", pipeline->id);

	/* A compositor leaves a pipeline as it is when it moves on to another. */
	kms_commit(kms_req_with(kms, plane, "COLOR_PIPELINE", pipeline->id), 0);
	kms_commit(kms_req_with(kms, plane, "COLOR_PIPELINE", 0), 0);
	check_warnings("");
}

static void check_defaults(const struct kms_object *object)
{
	static const char *const colors[] = {
		"COLOR_PIPELINE", "COLOR_ENCODING", "COLOR_RANGE", "BYPASS", "DATA", "MULTIPLIER",
		"CURVE_1D_TYPE", "DEGAMMA_LUT", "CTM", "GAMMA_LUT", "BACKGROUND_COLOR", "max bpc",
		"Colorspace", "HDR_OUTPUT_METADATA", "Broadcast RGB", "content type", "color format",
	};

	for (unsigned int i = 0; i < object->n_props; i++)
		for (size_t n = 0; n < ARRAY_SIZE(colors); n++)
			check(strcmp(object->props[i]->name, colors[n]) ||
			      kms_get(object, colors[n]) == object->value[i],
			      "%s of object %u was not reset", colors[n], object->id);
}

/* Takes every colour property from its default. @legacy is a plane as seen without pipelines. */
static void commit_all_color(const struct kms_object *legacy)
{
	static const uint64_t ctm[9] = { 1 };
	struct kms_req *req;

	commit_much_color();
	req = kms_req_with(kms, legacy, "COLOR_RANGE", 1);
	kms_set_enum(req, legacy, "COLOR_ENCODING", "ITU-R BT.2020 YCbCr");
	kms_set_enum(req, kms->connectors, "Broadcast RGB", "Full");
	kms_set_optional(req, kms->connectors, "content type", DRM_MODE_CONTENT_TYPE_GAME);
	if (kms_prop(kms->connectors, "color format"))
		kms_set_enum(req, kms->connectors, "color format", "RGB");
	kms_set_power_lut(req, 0, "DEGAMMA_LUT", 16, 2);
	kms_set_blob(req, kms->crtcs, "CTM", ctm, sizeof(ctm));
	kms_commit(req, 0);
}

/* The objects remember the values that they had when the device was new. */
static void reset_gives_the_defaults(void)
{
	uint16_t first[256], ramp[256] = { 1 }, unused[256];
	struct kms_object *legacy;

	start();
	legacy = kms_primary(kms_open_without_pipelines("test"));
	check(!drmModeCrtcGetGamma(kms->fd, kms->crtcs->id, 256, first, unused, unused) &&
	      !drmModeCrtcSetGamma(kms->fd, kms->crtcs->id, 256, ramp, ramp, ramp), "gamma: %m");
	commit_all_color(legacy);
	check(kms_screenshot_crc(kms, 0) != kms_fb_shown_crc(shown), "the state does nothing");

	kms_ctl(0, "-d test reset");
	check_defaults(plane);
	check_defaults(legacy);
	check_defaults(kms->crtcs);
	check_defaults(kms->connectors);
	for (unsigned int i = 0; i < pipeline->n_ops; i++)
		check_defaults(&pipeline->ops[i].object);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(shown), "the buffer does not show as it is");
	check(!drmModeCrtcGetGamma(kms->fd, kms->crtcs->id, 256, ramp, unused, unused) &&
	      !memcmp(ramp, first, sizeof(ramp)), "GETGAMMA gives the old ramp");
	check(kms_try_write("0", KMS_DEBUGFS "/reset", kms->minor) == -EINVAL, "0 resets too");
}

/* Whatever "reset" would change, the next master is warned of. */
static void every_colour_property_is_a_leftover(void)
{
	struct kms_req *req;
	bool color_format;

	start();
	color_format = kms_prop(kms->connectors, "color format");
	commit_all_color(kms_overlay(kms_open_without_pipelines("test"), 0));
	check(!drmDropMaster(kms->fd), "dropping master: %m");

	take_over(kms_open_without_pipelines("test"));
	req = kms_req(kms);
	show_format(req, kms_overlay(kms, 0), DRM_FORMAT_NV12);
	kms_commit(req, 0);
	/* The CRTC has four, the connector five or six, and the planes three. */
	check_warnings(color_format ? LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT :
				      LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT LEFT);
}

static void reset_on_each_profile(void)
{
	static const char *const profiles[] = {
		"amdgpu-dcn3", "amdgpu-dcn2", "intel-xe3p", "komeda-d71", "vkms",
	};

	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++) {
		struct kms_req *req;

		test_context("%s", profiles[i]);
		take_over(kms_create("test", profiles[i]));
		req = kms_req(kms);
		kms_set_power_lut(req, 0, "GAMMA_LUT", kms_get(kms->crtcs, "GAMMA_LUT_SIZE"), 2);
		kms_commit(req, 0);
		check(!drmDropMaster(kms->fd), "dropping master: %m");
		check_warnings(LEFT);
		kms_ctl(0, "-d test reset");
		check_warnings("");
		check_defaults(kms->crtcs);
	}
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(describes_the_state), TEST(left_by_an_earlier_master),
		TEST(limited_range_left_behind),
		TEST(legacy_gamma_leaves_the_background),
		TEST(encoding_left_counts_only_for_ycbcr),
		TEST(operation_left_in_a_pipeline), TEST(lut_of_16_bits),
		TEST(ycbcr_without_a_matrix), TEST(ycbcr_through_a_cube), TEST(ycbcr_converted_twice),
		TEST(conversions_are_counted_in_any_chain), TEST(encoding_that_the_client_cannot_see),
		TEST(premultiplied_alpha_through_a_curve), TEST(premultiplied_alpha_through_degamma),
		TEST(curve_that_amdgpu_implies),
		TEST(sdr_white_at_the_peak), TEST(signal_that_contradicts_itself),
		TEST(every_colour_property_is_a_leftover),
		TEST(pipeline_on_a_crtc), TEST(pipeline_with_a_name),
		TEST(pq_that_cannot_work), TEST(pipeline_not_selected),
		TEST(reset_gives_the_defaults), TEST(reset_on_each_profile),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
