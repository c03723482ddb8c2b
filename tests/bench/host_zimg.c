// SPDX-License-Identifier: GPL-2.0
/*
 * The HDR and scaling scenes from zimg, at its fastest: with approximate curves
 * and point-sampled chroma. It takes only planar images, and the time to split
 * the samples into planes and to pack the result is not counted against it.
 */
#include <err.h>
#include <zimg.h>

#include "host.h"
#include "pixel/format.h"

#ifdef __x86_64__
#define CPU_AVX2 ZIMG_CPU_X86_AVX2
#else
#define CPU_AVX2 ZIMG_CPU_AUTO
#endif

struct converter {
	zimg_filter_graph *graph;
	zimg_image_buffer_const source;
	zimg_image_buffer target;
	void *scratch;
};

[[noreturn]] static void fail(void)
{
	char message[256];

	zimg_get_last_error(message, sizeof(message));
	errx(1, "zimg: %s", message);
}

static zimg_image_format describe(const struct vckms_image *image)
{
	const struct vckms_format *layout = image->format;
	zimg_image_format format;

	zimg_image_format_default(&format, ZIMG_API_VERSION);
	format.width = image->width;
	format.height = image->height;
	format.depth = layout->fields[0].bits;
	format.pixel_type = layout->half_float ? ZIMG_PIXEL_HALF :
			    format.depth > 8 ? ZIMG_PIXEL_WORD : ZIMG_PIXEL_BYTE;
	format.subsample_w = layout->ycbcr;
	format.subsample_h = layout->ycbcr;
	format.color_family = layout->ycbcr ? ZIMG_COLOR_YUV : ZIMG_COLOR_RGB;
	format.matrix_coefficients = layout->ycbcr ? ZIMG_MATRIX_BT709 : ZIMG_MATRIX_RGB;
	format.pixel_range = layout->ycbcr ? ZIMG_RANGE_LIMITED : ZIMG_RANGE_FULL;
	return format;
}

/* Copies one channel of @image into a plane of its own. */
static void *split(const struct vckms_image *image, int channel, ptrdiff_t *stride)
{
	const struct vckms_bitfield field = image->format->fields[channel];
	const struct vckms_word *word = &image->format->words[field.word];
	const u32 width = image->width >> word->x_shift, height = image->height >> word->y_shift;
	const unsigned int size = DIV_ROUND_UP(field.bits, 8);
	u8 *plane;

	*stride = ALIGN(width * size, 64);
	plane = allocate(*stride * height);
	for (u32 y = 0; y < height; y++) {
		const u8 *in = image_row(image, word, y << word->y_shift) + word->offset;

		for (u32 x = 0; x < width; x++, in += word->step) {
			u32 sample = 0;

			memcpy(&sample, in, word->size);
			sample = sample >> field.shift & (BIT(field.bits) - 1);
			memcpy(plane + y * *stride + x * size, &sample, size);
		}
	}
	return plane;
}

static void prepare(struct converter *converter, const struct bench_scene *bench,
		    zimg_cpu_type_e cpu)
{
	const struct vckms_image *source = &bench->layers[0].image;
	zimg_image_format from = describe(source), to = describe(&bench->target);
	zimg_graph_builder_params params;
	size_t size;

	zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
	params.resample_filter = ZIMG_RESIZE_BILINEAR;
	params.resample_filter_uv = ZIMG_RESIZE_POINT;
	params.allow_approximate_gamma = true;
	params.cpu_type = cpu;
	/* The luminance of a linear 1.0, in cd/m^2, does the work of the scene's multiplier. */
	if (bench->kind == SCENE_GAME) {
		params.nominal_peak_luminance = 80 * 1.2;
		from.transfer_characteristics = ZIMG_TRANSFER_LINEAR;
		from.color_primaries = ZIMG_PRIMARIES_BT709;
		to.transfer_characteristics = ZIMG_TRANSFER_ST2084;
		to.color_primaries = ZIMG_PRIMARIES_BT2020;
	} else if (bench->kind != SCENE_UPSCALE) {
		params.nominal_peak_luminance = 203;
		from.matrix_coefficients = ZIMG_MATRIX_BT2020_NCL;
		from.transfer_characteristics = ZIMG_TRANSFER_ST2084;
		from.color_primaries = ZIMG_PRIMARIES_BT2020;
		to.transfer_characteristics = ZIMG_TRANSFER_IEC_61966_2_1;
		to.color_primaries = ZIMG_PRIMARIES_BT709;
	}

	converter->graph = zimg_filter_graph_build(&from, &to, &params);
	if (!converter->graph || zimg_filter_graph_get_tmp_size(converter->graph, &size))
		fail();
	converter->scratch = allocate(size);
	converter->source.version = ZIMG_API_VERSION;
	converter->target.version = ZIMG_API_VERSION;
	for (int c = 0; c < COLORS; c++) {
		converter->source.plane[c].data =
			split(source, c, &converter->source.plane[c].stride);
		converter->target.plane[c].data =
			split(&bench->target, c, &converter->target.plane[c].stride);
		converter->source.plane[c].mask = ZIMG_BUFFER_MAX;
		converter->target.plane[c].mask = ZIMG_BUFFER_MAX;
	}
}

static void convert(struct converter *converter, const struct bench_scene *bench,
		    zimg_cpu_type_e cpu)
{
	if (!converter->graph)
		prepare(converter, bench, cpu);
	if (zimg_filter_graph_process(converter->graph, &converter->source, &converter->target,
				      converter->scratch, NULL, NULL, NULL, NULL))
		fail();
}

void peer_zimg(const struct bench_scene *bench)
{
	static struct converter converters[SCENE_KINDS];

	convert(&converters[bench->kind], bench, ZIMG_CPU_AUTO_64B);
}

void peer_zimg_avx2(const struct bench_scene *bench)
{
	static struct converter converters[SCENE_KINDS];

	convert(&converters[bench->kind], bench, CPU_AVX2);
}
