// SPDX-License-Identifier: GPL-2.0
/* The scenes that are timed. */
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "host.h"

#define GAMMA_SIZE	4096
#define CUBE_SIZE	17
#define SHARPNESS	128

const char *const scene_names[SCENE_KINDS] = {
	[SCENE_DESKTOP] = "desktop",
	[SCENE_BLEND] = "blend",
	[SCENE_VIDEO] = "video",
	[SCENE_VIDEO_GAMMA] = "video+gamma",
	[SCENE_MANAGED] = "managed",
	[SCENE_HDR] = "hdr",
	[SCENE_HDR_DIMMED] = "hdr+dimming",
	[SCENE_ROTATED] = "rotated",
	[SCENE_SCALED] = "scaled",
	[SCENE_FILM] = "film",
	[SCENE_FILM_4K] = "film-4k",
	[SCENE_GAME] = "game",
	[SCENE_UPSCALE] = "upscale",
	[SCENE_AMD] = "amd",
	[SCENE_FILM_FIXED] = "film-fixed",
	[SCENE_FILM_LUT] = "film+lut",
	[SCENE_FILM_SEGMENTED] = "film+segments",
	[SCENE_VIDEO_SEGMENTED] = "video+segments",
	[SCENE_CRTC_LEGACY] = "crtc-legacy",
	[SCENE_CRTC_PIPELINE] = "crtc-pipeline",
	[SCENE_SHARPENED] = "sharpened",
	[SCENE_UPSCALE_SHARPENED] = "upscale+sharp",
	[SCENE_ENHANCED] = "enhanced",
};

void *allocate(size_t size)
{
	void *memory = aligned_alloc(4096, ALIGN(size, 4096));

	if (!memory)
		err(1, "no memory for %zu bytes", size);
	return memory;
}

static u8 *noise(size_t size)
{
	static u64 state = 1;
	u32 *words = allocate(size);

	for (size_t i = 0; i < size / sizeof(*words); i++) {
		state = state * 6364136223846793005 + 1442695040888963407;
		words[i] = state >> 32;
	}
	return (u8 *)words;
}

/* Turns 16-bit noise into half floats that are spread evenly from 0 to 8. */
static void spread_halves(u16 *samples, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		int exponent;
		const double mantissa = frexp(samples[i] / 8192.0, &exponent);

		if (samples[i])
			samples[i] = (exponent + 13) * 1024 + (int)(mantissa * 2048);
	}
}

static struct vckms_image image(u32 fourcc, u32 width, u32 height)
{
	const u32 bytes = fourcc == DRM_FORMAT_NV12 ? 1 : fourcc == DRM_FORMAT_P010 ? 2 :
			  fourcc == DRM_FORMAT_XBGR16161616F ? 8 : 4;
	struct vckms_image image = {
		.format = vckms_format_find(fourcc),
		.width = width,
		.height = height,
		.data = { noise((size_t)bytes * width * height) },
		.pitch = { bytes * width, bytes * width },
	};

	if (bytes < 4)
		image.data[1] = noise((size_t)bytes * width * height / 2);
	if (bytes == 8)
		spread_halves((u16 *)image.data[0], (size_t)4 * width * height);
	return image;
}

static u64 sign_magnitude(double value)
{
	return llround(fabs(value) * 0x1p32) | (u64)(value < 0) << 63;
}

static struct vckms_op matrix(const double values[12])
{
	u64 *data = allocate(12 * sizeof(*data));

	for (int i = 0; i < 12; i++)
		data[i] = sign_magnitude(values[i]);
	return (struct vckms_op){ .type = VCKMS_OP_MATRIX_3X4, .data = data };
}

static struct vckms_op bt709_to_bt2020(void)
{
	return matrix((double[]){ 0.627404, 0.329283, 0.043313, 0,
				  0.069097, 0.919540, 0.011362, 0,
				  0.016391, 0.088013, 0.895595, 0 });
}

static struct vckms_op bt2020_to_bt709(void)
{
	return matrix((double[]){ 1.660491, -0.587641, -0.072850, 0,
				  -0.124550, 1.132900, -0.008349, 0,
				  -0.018151, -0.100579, 1.118730, 0 });
}

/* From raw 10-bit codes of limited range. */
static struct vckms_op bt2020_to_rgb(void)
{
	const double y = 1023.0 / 876, c = 1023.0 / 896, black = 64.0 / 876, grey = 512.0 / 896;

	return matrix((double[]){ y, 0, 1.4746 * c, -black - 1.4746 * grey,
				  y, -0.16455 * c, -0.57135 * c, -black + 0.7359 * grey,
				  y, 1.8814 * c, 0, -black - 1.8814 * grey });
}

static struct vckms_op multiplier(double value)
{
	return (struct vckms_op){ .type = VCKMS_OP_MULTIPLIER, .value = sign_magnitude(value) };
}

static struct vckms_op curve(enum vckms_curve curve)
{
	return (struct vckms_op){ .type = VCKMS_OP_CURVE, .value = curve };
}

/* Each channel has a curve of its own, as after a calibration. */
static struct vckms_op gamma_lut(void)
{
	u16 *data = allocate(4 * GAMMA_SIZE * sizeof(*data));

	for (int i = 0; i < 4 * GAMMA_SIZE; i++)
		data[i] = lround(U16_MAX * pow(i / 4 / (GAMMA_SIZE - 1.0), 0.9 + i % 4 * 0.05));
	return (struct vckms_op){ .type = VCKMS_OP_LUT1D_16, .value = GAMMA_SIZE, .data = data };
}

/* The same curves in a plane's LUT. */
static struct vckms_op plane_lut(void)
{
	const u16 *codes = gamma_lut().data;
	u32 *data = allocate(4 * GAMMA_SIZE * sizeof(*data));

	for (int i = 0; i < 4 * GAMMA_SIZE; i++)
		data[i] = codes[i] * 0x10001U;
	return (struct vckms_op){ .type = VCKMS_OP_LUT1D_32, .value = GAMMA_SIZE, .data = data };
}

static struct vckms_op segmented_lut(void)
{
	const u32 entries = vckms_layout_entries(&vckms_layout_log);
	u32 *data = allocate(4 * entries * sizeof(*data));

	for (u32 i = 0; i < 4 * entries; i++)
		data[i] = lround(0x1p24 * pow(i / 4 / (entries - 1.0), 4 + i % 4 * 0.05));
	return (struct vckms_op){ VCKMS_OP_LUT1D_SEGMENTED, entries, data, &vckms_layout_log };
}

/* The same matrix as a CRTC's CTM. */
static struct vckms_op without_offsets(struct vckms_op op)
{
	u64 *data = allocate(9 * sizeof(*data));

	for (int i = 0; i < 9; i++)
		data[i] = ((const u64 *)op.data)[i + i / 3];
	return (struct vckms_op){ .type = VCKMS_OP_MATRIX_3X3, .data = data };
}

static struct vckms_op cube(void)
{
	return (struct vckms_op){
		.type = VCKMS_OP_LUT3D, .value = CUBE_SIZE,
		.data = noise(4 * CUBE_SIZE * CUBE_SIZE * CUBE_SIZE * sizeof(u32)),
	};
}

static const struct vckms_program *build(const struct vckms_program_desc *desc)
{
	return vckms_program_compile(allocate(vckms_program_size(desc)), desc);
}

/* Adds a layer that shows its whole buffer unscaled, at the top left. */
static struct vckms_layer *add_layer(struct bench_scene *bench, u32 fourcc, u32 width, u32 height)
{
	struct vckms_layer *layer = &bench->layers[bench->scene.n_layers++];

	*layer = (struct vckms_layer){
		.image = image(fourcc, width, height),
		.src_w = width << 16,
		.src_h = height << 16,
		.dst_w = width,
		.dst_h = height,
		.rotation = DRM_MODE_ROTATE_0,
		.alpha = U16_MAX,
	};
	return layer;
}

static void set_ops(struct vckms_layer *layer, const struct vckms_op *ops, unsigned int count)
{
	struct vckms_program_desc desc = {
		.format = layer->image.format,
		.encoding = count ? VCKMS_ENCODING_RAW : VCKMS_ENCODING_BT709,
		.filtered = vckms_layer_filtered(layer),
		.n_ops = count,
	};

	for (unsigned int i = 0; i < count; i++)
		desc.ops[i] = ops[i];
	layer->program = build(&desc);
}

static void add_hdr_layers(struct bench_scene *bench, u32 width, u32 height, bool dimmed)
{
	struct vckms_op video_ops[5] = { bt2020_to_rgb(), curve(VCKMS_CURVE_PQ_125_EOTF) };
	unsigned int n_ops = 2;
	const struct vckms_op bar_ops[] = {
		curve(VCKMS_CURVE_SRGB_EOTF), multiplier(203 / 80.0), bt709_to_bt2020(),
		curve(VCKMS_CURVE_PQ_125_INV_EOTF),
	};
	struct vckms_layer *video = add_layer(bench, DRM_FORMAT_P010, width, height);
	struct vckms_layer *bar = add_layer(bench, DRM_FORMAT_ARGB8888, width, height / 4);

	bar->dst_y = height - height / 4;
	if (dimmed)
		video_ops[n_ops++] = multiplier(0.6);
	video_ops[n_ops++] = curve(VCKMS_CURVE_PQ_125_INV_EOTF);
	video_ops[n_ops++] = cube();
	set_ops(video, video_ops, n_ops);
	set_ops(bar, bar_ops, ARRAY_SIZE(bar_ops));
}

static void add_film_layer(struct bench_scene *bench, u32 width, u32 height)
{
	struct vckms_layer *layer = add_layer(bench, DRM_FORMAT_P010, width, height);
	struct vckms_op ops[] = {
		bt2020_to_rgb(), curve(VCKMS_CURVE_PQ_125_EOTF), multiplier(80 / 203.0),
		bt2020_to_bt709(), curve(VCKMS_CURVE_SRGB_INV_EOTF),
	};

	/* The last Fixed Matrix is for BT.2020 in the limited range. */
	if (bench->kind == SCENE_FILM_FIXED)
		ops[0] = (struct vckms_op){ .type = VCKMS_OP_FIXED_MATRIX,
					    .value = VCKMS_FIXED_MATRICES - 1 };
	else if (bench->kind == SCENE_FILM_LUT)
		ops[ARRAY_SIZE(ops) - 1] = plane_lut();
	else if (bench->kind == SCENE_FILM_SEGMENTED)
		ops[ARRAY_SIZE(ops) - 1] = segmented_lut();
	layer->dst_w = bench->scene.width;
	layer->dst_h = bench->scene.height;
	set_ops(layer, ops, ARRAY_SIZE(ops));
}

static void add_amd_layer(struct bench_scene *bench, u32 width, u32 height)
{
	const struct vckms_op ops[] = {
		curve(VCKMS_CURVE_PQ_125_EOTF), multiplier(80 / 203.0), bt2020_to_bt709(),
		curve(VCKMS_CURVE_PQ_125_INV_EOTF), plane_lut(), cube(),
		curve(VCKMS_CURVE_GAMMA22), plane_lut(),
	};

	set_ops(add_layer(bench, DRM_FORMAT_XRGB2101010, width, height), ops, ARRAY_SIZE(ops));
}

static void add_layers(struct bench_scene *bench, enum scene_kind kind, u32 width, u32 height)
{
	struct vckms_layer *layer;

	switch (kind) {
	case SCENE_BLEND:
		add_layer(bench, DRM_FORMAT_XRGB8888, width, height);
		add_layer(bench, DRM_FORMAT_ARGB8888, width, height);
		layer = add_layer(bench, DRM_FORMAT_ARGB8888, width / 2, height / 2);
		layer->dst_x = width / 4;
		layer->dst_y = height / 4;
		break;
	case SCENE_VIDEO:
	case SCENE_VIDEO_GAMMA:
	case SCENE_VIDEO_SEGMENTED:
	case SCENE_CRTC_LEGACY:
	case SCENE_CRTC_PIPELINE:
		add_layer(bench, DRM_FORMAT_NV12, width, height);
		break;
	case SCENE_MANAGED:
		set_ops(add_layer(bench, DRM_FORMAT_XRGB8888, width, height), (struct vckms_op[]){
			curve(VCKMS_CURVE_SRGB_EOTF), bt709_to_bt2020(),
			curve(VCKMS_CURVE_SRGB_INV_EOTF) }, 3);
		break;
	case SCENE_HDR:
	case SCENE_HDR_DIMMED:
		add_hdr_layers(bench, width, height, kind == SCENE_HDR_DIMMED);
		break;
	case SCENE_ROTATED:
		add_layer(bench, DRM_FORMAT_XRGB8888, height, width)->rotation = DRM_MODE_ROTATE_90;
		break;
	case SCENE_SCALED:
		add_layer(bench, DRM_FORMAT_XRGB8888, width * 2 / 3, height * 2 / 3);
		break;
	case SCENE_FILM:
	case SCENE_FILM_FIXED:
	case SCENE_FILM_LUT:
	case SCENE_FILM_SEGMENTED:
		add_film_layer(bench, width, height);
		break;
	case SCENE_FILM_4K:
		add_film_layer(bench, 2 * width, 2 * height);
		break;
	case SCENE_GAME:
		set_ops(add_layer(bench, DRM_FORMAT_XBGR16161616F, width, height),
			(struct vckms_op[]){ multiplier(1.2), bt709_to_bt2020(),
					     curve(VCKMS_CURVE_PQ_125_INV_EOTF) }, 3);
		break;
	case SCENE_UPSCALE:
	case SCENE_UPSCALE_SHARPENED:
	case SCENE_ENHANCED:
		layer = add_layer(bench, DRM_FORMAT_NV12, width * 2 / 3, height * 2 / 3);
		layer->sharpness = kind == SCENE_ENHANCED ? SHARPNESS : 0;
		break;
	case SCENE_AMD:
		add_amd_layer(bench, width, height);
		break;
	default:
		add_layer(bench, DRM_FORMAT_XRGB8888, width, height);
	}
	bench->layers[0].dst_w = width;
	bench->layers[0].dst_h = height;
}

static const struct vckms_program *crtc_program(enum scene_kind kind)
{
#define PROGRAM(...) build(&(struct vckms_program_desc){ \
	.ops = { __VA_ARGS__ }, .n_ops = ARRAY_SIZE(((struct vckms_op[]){ __VA_ARGS__ })) })

	switch (kind) {
	case SCENE_VIDEO_GAMMA:
	case SCENE_HDR:
	case SCENE_HDR_DIMMED:
		return PROGRAM(gamma_lut());
	case SCENE_VIDEO_SEGMENTED:
		return PROGRAM(segmented_lut());
	case SCENE_AMD:
	case SCENE_CRTC_LEGACY:
		return PROGRAM(gamma_lut(), without_offsets(bt709_to_bt2020()), gamma_lut());
	case SCENE_CRTC_PIPELINE:
		return PROGRAM(plane_lut(), bt709_to_bt2020(), plane_lut());
	default:
		return build(&(struct vckms_program_desc){});
	}
}

struct bench_scene *scene_create(enum scene_kind kind, u32 width, u32 height)
{
	struct bench_scene *bench = allocate(sizeof(*bench));
	const bool hdr = kind == SCENE_HDR || kind == SCENE_HDR_DIMMED;
	const bool deep = hdr || kind == SCENE_GAME || kind == SCENE_AMD;

	bench->kind = kind;
	bench->scene = (struct vckms_scene){
		.width = width,
		.height = height,
		.program = crtc_program(kind),
		.layers = bench->layers,
		.sharpness = kind == SCENE_SHARPENED || kind == SCENE_UPSCALE_SHARPENED ? SHARPNESS : 0,
	};
	bench->target = image(deep ? DRM_FORMAT_XRGB2101010 : DRM_FORMAT_XRGB8888, width, height);

	add_layers(bench, kind, width, height);
	for (unsigned int i = 0; i < bench->scene.n_layers; i++)
		if (!bench->layers[i].program)
			set_ops(&bench->layers[i], NULL, 0);
	return bench;
}
