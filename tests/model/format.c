// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include <drm_fourcc.h>

#include "model.h"

#define FORMAT(id, h, v, ...) \
	{ .fourcc = DRM_FORMAT_##id, .name = #id, .hsub = h, .vsub = v, .layout = { __VA_ARGS__ } }

/*
 * The layouts read as the comments of drm_fourcc.h do: the fields of a
 * little-endian block from its top bit, each a letter and a width. U is Cb, V is
 * Cr and K is grey. X stands in the place of alpha, x is padding that readers
 * ignore, and z is padding that must be zero.
 */
static struct model_format formats[] = {
	FORMAT(R1, 1, 1, "K1 K1 K1 K1 K1 K1 K1 K1"),
	FORMAT(R2, 1, 1, "K2 K2 K2 K2"),
	FORMAT(R4, 1, 1, "K4 K4"),
	FORMAT(R8, 1, 1, "K8"),
	FORMAT(RGB332, 1, 1, "R3 G3 B2"),
	FORMAT(XRGB4444, 1, 1, "X4 R4 G4 B4"),
	FORMAT(XBGR4444, 1, 1, "X4 B4 G4 R4"),
	FORMAT(ARGB4444, 1, 1, "A4 R4 G4 B4"),
	FORMAT(ABGR4444, 1, 1, "A4 B4 G4 R4"),
	FORMAT(RGBX4444, 1, 1, "R4 G4 B4 X4"),
	FORMAT(BGRX4444, 1, 1, "B4 G4 R4 X4"),
	FORMAT(RGBA4444, 1, 1, "R4 G4 B4 A4"),
	FORMAT(BGRA4444, 1, 1, "B4 G4 R4 A4"),
	FORMAT(XRGB1555, 1, 1, "X1 R5 G5 B5"),
	FORMAT(XBGR1555, 1, 1, "X1 B5 G5 R5"),
	FORMAT(ARGB1555, 1, 1, "A1 R5 G5 B5"),
	FORMAT(ABGR1555, 1, 1, "A1 B5 G5 R5"),
	FORMAT(RGBX5551, 1, 1, "R5 G5 B5 X1"),
	FORMAT(BGRX5551, 1, 1, "B5 G5 R5 X1"),
	FORMAT(RGBA5551, 1, 1, "R5 G5 B5 A1"),
	FORMAT(BGRA5551, 1, 1, "B5 G5 R5 A1"),
	FORMAT(RGB565, 1, 1, "R5 G6 B5"),
	FORMAT(BGR565, 1, 1, "B5 G6 R5"),
	FORMAT(RGB888, 1, 1, "R8 G8 B8"),
	FORMAT(BGR888, 1, 1, "B8 G8 R8"),
	FORMAT(XRGB8888, 1, 1, "X8 R8 G8 B8"),
	FORMAT(XBGR8888, 1, 1, "X8 B8 G8 R8"),
	FORMAT(ARGB8888, 1, 1, "A8 R8 G8 B8"),
	FORMAT(ABGR8888, 1, 1, "A8 B8 G8 R8"),
	FORMAT(RGBX8888, 1, 1, "R8 G8 B8 X8"),
	FORMAT(BGRX8888, 1, 1, "B8 G8 R8 X8"),
	FORMAT(RGBA8888, 1, 1, "R8 G8 B8 A8"),
	FORMAT(BGRA8888, 1, 1, "B8 G8 R8 A8"),
	FORMAT(XRGB2101010, 1, 1, "X2 R10 G10 B10"),
	FORMAT(XBGR2101010, 1, 1, "X2 B10 G10 R10"),
	FORMAT(ARGB2101010, 1, 1, "A2 R10 G10 B10"),
	FORMAT(ABGR2101010, 1, 1, "A2 B10 G10 R10"),
	FORMAT(RGBX1010102, 1, 1, "R10 G10 B10 X2"),
	FORMAT(BGRX1010102, 1, 1, "B10 G10 R10 X2"),
	FORMAT(RGBA1010102, 1, 1, "R10 G10 B10 A2"),
	FORMAT(BGRA1010102, 1, 1, "B10 G10 R10 A2"),
	FORMAT(XRGB16161616, 1, 1, "X16 R16 G16 B16"),
	FORMAT(XBGR16161616, 1, 1, "X16 B16 G16 R16"),
	FORMAT(ARGB16161616, 1, 1, "A16 R16 G16 B16"),
	FORMAT(ABGR16161616, 1, 1, "A16 B16 G16 R16"),
	FORMAT(XRGB16161616F, 1, 1, "X16 R16 G16 B16"),
	FORMAT(XBGR16161616F, 1, 1, "X16 B16 G16 R16"),
	FORMAT(ARGB16161616F, 1, 1, "A16 R16 G16 B16"),
	FORMAT(ABGR16161616F, 1, 1, "A16 B16 G16 R16"),

	FORMAT(YUYV, 2, 1, "V8 Y8 U8 Y8"),
	FORMAT(YVYU, 2, 1, "U8 Y8 V8 Y8"),
	FORMAT(UYVY, 2, 1, "Y8 V8 Y8 U8"),
	FORMAT(VYUY, 2, 1, "Y8 U8 Y8 V8"),
	FORMAT(Y210, 2, 1, "V10 x6 Y10 x6 U10 x6 Y10 x6"),
	FORMAT(Y212, 2, 1, "V12 x4 Y12 x4 U12 x4 Y12 x4"),
	FORMAT(Y216, 2, 1, "V16 Y16 U16 Y16"),
	FORMAT(AYUV, 1, 1, "A8 Y8 U8 V8"),
	FORMAT(XYUV8888, 1, 1, "X8 Y8 U8 V8"),
	FORMAT(XVYU2101010, 1, 1, "X2 V10 Y10 U10"),
	FORMAT(XVYU12_16161616, 1, 1, "X12 x4 V12 x4 Y12 x4 U12 x4"),
	FORMAT(XVYU16161616, 1, 1, "X16 V16 Y16 U16"),
	FORMAT(Y410, 1, 1, "A2 V10 Y10 U10"),
	FORMAT(Y412, 1, 1, "A12 x4 V12 x4 Y12 x4 U12 x4"),
	FORMAT(Y416, 1, 1, "A16 V16 Y16 U16"),

	FORMAT(NV12, 2, 2, "Y8", "V8 U8"),
	FORMAT(NV21, 2, 2, "Y8", "U8 V8"),
	FORMAT(NV16, 2, 1, "Y8", "V8 U8"),
	FORMAT(NV61, 2, 1, "Y8", "U8 V8"),
	FORMAT(NV24, 1, 1, "Y8", "V8 U8"),
	FORMAT(NV42, 1, 1, "Y8", "U8 V8"),
	FORMAT(NV15, 2, 2, "Y10 Y10 Y10 Y10", "V10 U10 V10 U10"),
	FORMAT(NV20, 2, 1, "Y10 Y10 Y10 Y10", "V10 U10 V10 U10"),
	FORMAT(NV30, 1, 1, "Y10 Y10 Y10 Y10", "V10 U10 V10 U10"),
	FORMAT(P010, 2, 2, "Y10 x6", "V10 x6 U10 x6"),
	FORMAT(P210, 2, 1, "Y10 x6", "V10 x6 U10 x6"),
	FORMAT(P012, 2, 2, "Y12 x4", "V12 x4 U12 x4"),
	FORMAT(P016, 2, 2, "Y16", "V16 U16"),
	FORMAT(P030, 2, 2, "x2 Y10 Y10 Y10", "x2 V10 U10 V10 x2 U10 V10 U10"),

	FORMAT(YUV410, 4, 4, "Y8", "U8", "V8"),
	FORMAT(YVU410, 4, 4, "Y8", "V8", "U8"),
	FORMAT(YUV411, 4, 1, "Y8", "U8", "V8"),
	FORMAT(YVU411, 4, 1, "Y8", "V8", "U8"),
	FORMAT(YUV420, 2, 2, "Y8", "U8", "V8"),
	FORMAT(YVU420, 2, 2, "Y8", "V8", "U8"),
	FORMAT(YUV422, 2, 1, "Y8", "U8", "V8"),
	FORMAT(YVU422, 2, 1, "Y8", "V8", "U8"),
	FORMAT(YUV444, 1, 1, "Y8", "U8", "V8"),
	FORMAT(YVU444, 1, 1, "Y8", "V8", "U8"),
	FORMAT(S010, 2, 2, "z6 Y10", "z6 U10", "z6 V10"),
	FORMAT(S210, 2, 1, "z6 Y10", "z6 U10", "z6 V10"),
	FORMAT(S410, 1, 1, "z6 Y10", "z6 U10", "z6 V10"),
	FORMAT(S012, 2, 2, "z4 Y12", "z4 U12", "z4 V12"),
	FORMAT(S212, 2, 1, "z4 Y12", "z4 U12", "z4 V12"),
	FORMAT(S412, 1, 1, "z4 Y12", "z4 U12", "z4 V12"),
	FORMAT(S016, 2, 2, "Y16", "U16", "V16"),
	FORMAT(S216, 2, 1, "Y16", "U16", "V16"),
	FORMAT(S416, 1, 1, "Y16", "U16", "V16"),
};

#define N_FORMATS (sizeof(formats) / sizeof(struct model_format))

static void add_field(struct model_format *format, unsigned int memory, char letter,
		      unsigned int shift, unsigned int bits)
{
	static const char * const letters[MODEL_CHANNELS] = { "RYK", "GU", "BV", "A", "X" };

	format->ycbcr |= letter == 'Y';
	format->grey |= letter == 'K';
	for (unsigned int c = 0; c < MODEL_CHANNELS; c++) {
		struct model_channel *channel = &format->channel[c];

		if (!strchr(letters[c], letter))
			continue;
		channel->memory = memory;
		channel->bits = bits;
		/* Grey starts at the top of a block, and all else at the bottom. */
		if (format->grey) {
			channel->shift[channel->per_block++] = shift;
			continue;
		}
		for (unsigned int i = channel->per_block++; i; i--)
			channel->shift[i] = channel->shift[i - 1];
		channel->shift[0] = shift;
	}
}

static void parse_layout(struct model_format *format, unsigned int memory)
{
	const char *layout = format->layout[memory];
	unsigned int shift = 0;

	for (const char *at = layout; *at; at++)
		if (*at >= 'A')
			shift += atoi(at + 1);
	format->block_bytes[memory] = shift / 8;

	for (const char *at = layout; *at; at++) {
		if (*at >= 'A') {
			shift -= atoi(at + 1);
			add_field(format, memory, *at, shift, atoi(at + 1));
		}
	}
}

[[gnu::constructor]] static void parse_formats(void)
{
	for (struct model_format *f = formats; f < formats + N_FORMATS; f++) {
		while (f->n_memory < MODEL_MEMORY_PLANES && f->layout[f->n_memory])
			parse_layout(f, f->n_memory++);
		f->half = strstr(f->name, "16F");
		if (f->ycbcr)
			f->writable = f->fourcc == DRM_FORMAT_NV12 || f->fourcc == DRM_FORMAT_P010;
		else
			f->writable = f->block_bytes[0] >= 4 || strstr(f->name, "565");
	}
}

const struct model_format *model_format_at(unsigned int index)
{
	return index < N_FORMATS ? &formats[index] : NULL;
}

const struct model_format *model_format_find(uint32_t fourcc)
{
	for (size_t i = 0; i < N_FORMATS; i++)
		if (formats[i].fourcc == fourcc)
			return &formats[i];
	return NULL;
}

const struct model_format *model_format_named(const char *name)
{
	for (size_t i = 0; i < N_FORMATS; i++)
		if (!strcmp(formats[i].name, name))
			return &formats[i];
	return NULL;
}
