// SPDX-License-Identifier: GPL-2.0
/* This file describes each format that the engine can read, in one row of a table. */
#include "format.h"

#define WRITABLE	.writable = true
#define YCBCR		.ycbcr = true
#define HALF_FLOAT	.half_float = true

#define FORMAT(id, ...) { .name = #id, .fourcc = DRM_FORMAT_##id, __VA_ARGS__ }

/* This is the field at bit @at of a pixel that is read 32 bits at a time. */
#define FIELD(at, bits) { (at) / 32, (at) % 32, bits }

/*
 * A packed pixel has one to eight @bytes. Its colours have @n bits and its alpha @m, and @r, @g,
 * @b and @a are their positions.
 */
#define PIXEL_WORDS(bytes) .words = { \
	{ 0, (bytes) == 8 ? 4 : (bytes), bytes, 0, 0, 0 }, \
	{ 0, (bytes) == 8 ? 4 : 0, bytes, 4, 0, 0 } }
#define PACKED(name, bytes, n, m, r, g, b, a, ...) FORMAT(name, PIXEL_WORDS(bytes), \
	.fields = { FIELD(r, n), FIELD(g, n), FIELD(b, n), FIELD(a, m) }, __VA_ARGS__)

/* An uneven format has colours of unequal widths, and no alpha. */
#define UNEVEN(name, bytes, r, r_bits, g, g_bits, b, b_bits, ...) FORMAT(name, PIXEL_WORDS(bytes), \
	.fields = { FIELD(r, r_bits), FIELD(g, g_bits), FIELD(b, b_bits) }, __VA_ARGS__)

/* Each of these makes four formats, with the alpha or padding at the top or at the bottom. */
#define ROWS(...) __VA_ARGS__
#define ALPHA_HIGH(digits, bytes, n, m, ...) ROWS( \
	PACKED(XRGB##digits, bytes, n, 0, 2 * (n), n, 0, 0, __VA_ARGS__), \
	PACKED(XBGR##digits, bytes, n, 0, 0, n, 2 * (n), 0, __VA_ARGS__), \
	PACKED(ARGB##digits, bytes, n, m, 2 * (n), n, 0, 3 * (n), __VA_ARGS__), \
	PACKED(ABGR##digits, bytes, n, m, 0, n, 2 * (n), 3 * (n), __VA_ARGS__))
#define ALPHA_LOW(digits, bytes, n, m, ...) ROWS( \
	PACKED(RGBX##digits, bytes, n, 0, (m) + 2 * (n), (m) + (n), m, 0, __VA_ARGS__), \
	PACKED(BGRX##digits, bytes, n, 0, m, (m) + (n), (m) + 2 * (n), 0, __VA_ARGS__), \
	PACKED(RGBA##digits, bytes, n, m, (m) + 2 * (n), (m) + (n), m, 0, __VA_ARGS__), \
	PACKED(BGRA##digits, bytes, n, m, m, (m) + (n), (m) + 2 * (n), 0, __VA_ARGS__))

#define GREY(name, n) FORMAT(name, .packing = PACKING_BITS_MSB, \
	.words = { { 0, n, n, 0, 0, 0 } }, \
	.fields = { FIELD(0, n), FIELD(0, n), FIELD(0, n) })

/*
 * In the YCbCr families, a sample takes @bytes and has @n bits, @sx and @sy are the logarithms
 * of the subsampling, and @y, @cb and @cr give each sample's place.
 */
#define TOP(bytes, n, place) (8 * (bytes) * ((place) + 1) - (n))

#define PAIRED(name, bytes, n, y, cb, cr) FORMAT(name, YCBCR, \
	.words = { { 0, bytes, 2 * (bytes), (y) * (bytes), 0, 0 }, \
		   { 0, bytes, 4 * (bytes), (cb) * (bytes), 1, 0 }, \
		   { 0, bytes, 4 * (bytes), (cr) * (bytes), 1, 0 } }, \
	.fields = { { 0, TOP(bytes, n, 0), n }, { 1, TOP(bytes, n, 0), n }, \
		    { 2, TOP(bytes, n, 0), n } })

#define SEMIPLANAR(name, bytes, n, sx, sy, cb, cr, ...) FORMAT(name, YCBCR, \
	.words = { { 0, bytes, bytes, 0, 0, 0 }, { 1, 2 * (bytes), 2 * (bytes), 0, sx, sy } }, \
	.fields = { { 0, TOP(bytes, n, 0), n }, { 1, TOP(bytes, n, cb), n }, \
		    { 1, TOP(bytes, n, cr), n } }, __VA_ARGS__)

/*
 * A dense format is semiplanar, with unpadded samples of 10 bits that are @unit long in the
 * packing's units.
 */
#define DENSE(name, how, unit, sx, sy) FORMAT(name, YCBCR, .packing = how, \
	.words = { { 0, unit, unit, 0, 0, 0 }, { 1, unit, 2 * (unit), 0, sx, sy }, \
		   { 1, unit, 2 * (unit), unit, sx, sy } }, \
	.fields = { { 0, 0, 10 }, { 1, 0, 10 }, { 2, 0, 10 } })

#define PLANAR(name, bytes, n, sx, sy, cb, cr) FORMAT(name, YCBCR, \
	.words = { { 0, bytes, bytes, 0, 0, 0 }, { cb, bytes, bytes, 0, sx, sy }, \
		   { cr, bytes, bytes, 0, sx, sy } }, \
	.fields = { { 0, 0, n }, { 1, 0, n }, { 2, 0, n } })

static const struct vckms_format formats[] = {
	ALPHA_HIGH(8888, 4, 8, 8, WRITABLE),
	ALPHA_LOW(8888, 4, 8, 8, WRITABLE),
	ALPHA_HIGH(2101010, 4, 10, 2, WRITABLE),
	ALPHA_LOW(1010102, 4, 10, 2, WRITABLE),
	ALPHA_HIGH(16161616, 8, 16, 16, WRITABLE),
	ALPHA_HIGH(16161616F, 8, 16, 16, WRITABLE, HALF_FLOAT),
	ALPHA_HIGH(1555, 2, 5, 1),
	ALPHA_LOW(5551, 2, 5, 1),
	ALPHA_HIGH(4444, 2, 4, 4),
	ALPHA_LOW(4444, 2, 4, 4),
	PACKED(RGB888, 3, 8, 0, 16, 8, 0, 0),
	PACKED(BGR888, 3, 8, 0, 0, 8, 16, 0),
	UNEVEN(RGB565, 2, 11, 5, 5, 6, 0, 5, WRITABLE),
	UNEVEN(BGR565, 2, 0, 5, 5, 6, 11, 5, WRITABLE),
	UNEVEN(RGB332, 1, 5, 3, 2, 3, 0, 2),
	PACKED(R8, 1, 8, 0, 0, 0, 0, 0),
	GREY(R4, 4),
	GREY(R2, 2),
	GREY(R1, 1),

	PACKED(AYUV, 4, 8, 8, 16, 8, 0, 24, YCBCR),
	PACKED(XYUV8888, 4, 8, 0, 16, 8, 0, 0, YCBCR),
	PACKED(Y410, 4, 10, 2, 10, 0, 20, 30, YCBCR),
	PACKED(XVYU2101010, 4, 10, 0, 10, 0, 20, 0, YCBCR),
	PACKED(Y412, 8, 12, 12, 20, 4, 36, 52, YCBCR),
	PACKED(XVYU12_16161616, 8, 12, 0, 20, 4, 36, 0, YCBCR),
	PACKED(Y416, 8, 16, 16, 16, 0, 32, 48, YCBCR),
	PACKED(XVYU16161616, 8, 16, 0, 16, 0, 32, 0, YCBCR),

	PAIRED(YUYV, 1, 8, 0, 1, 3),
	PAIRED(YVYU, 1, 8, 0, 3, 1),
	PAIRED(UYVY, 1, 8, 1, 0, 2),
	PAIRED(VYUY, 1, 8, 1, 2, 0),
	PAIRED(Y210, 2, 10, 0, 1, 3),
	PAIRED(Y212, 2, 12, 0, 1, 3),
	PAIRED(Y216, 2, 16, 0, 1, 3),

	SEMIPLANAR(NV12, 1, 8, 1, 1, 0, 1, WRITABLE),
	SEMIPLANAR(NV21, 1, 8, 1, 1, 1, 0),
	SEMIPLANAR(NV16, 1, 8, 1, 0, 0, 1),
	SEMIPLANAR(NV61, 1, 8, 1, 0, 1, 0),
	SEMIPLANAR(NV24, 1, 8, 0, 0, 0, 1),
	SEMIPLANAR(NV42, 1, 8, 0, 0, 1, 0),
	SEMIPLANAR(P010, 2, 10, 1, 1, 0, 1, WRITABLE),
	SEMIPLANAR(P012, 2, 12, 1, 1, 0, 1),
	SEMIPLANAR(P016, 2, 16, 1, 1, 0, 1),
	SEMIPLANAR(P210, 2, 10, 1, 0, 0, 1),

	DENSE(NV15, PACKING_BITS_LSB, 10, 1, 1),
	DENSE(NV20, PACKING_BITS_LSB, 10, 1, 0),
	DENSE(NV30, PACKING_BITS_LSB, 10, 0, 0),
	DENSE(P030, PACKING_THIRDS, 1, 1, 1),

	PLANAR(YUV410, 1, 8, 2, 2, 1, 2),
	PLANAR(YVU410, 1, 8, 2, 2, 2, 1),
	PLANAR(YUV411, 1, 8, 2, 0, 1, 2),
	PLANAR(YVU411, 1, 8, 2, 0, 2, 1),
	PLANAR(YUV420, 1, 8, 1, 1, 1, 2),
	PLANAR(YVU420, 1, 8, 1, 1, 2, 1),
	PLANAR(YUV422, 1, 8, 1, 0, 1, 2),
	PLANAR(YVU422, 1, 8, 1, 0, 2, 1),
	PLANAR(YUV444, 1, 8, 0, 0, 1, 2),
	PLANAR(YVU444, 1, 8, 0, 0, 2, 1),
	PLANAR(S010, 2, 10, 1, 1, 1, 2),
	PLANAR(S210, 2, 10, 1, 0, 1, 2),
	PLANAR(S410, 2, 10, 0, 0, 1, 2),
	PLANAR(S012, 2, 12, 1, 1, 1, 2),
	PLANAR(S212, 2, 12, 1, 0, 1, 2),
	PLANAR(S412, 2, 12, 0, 0, 1, 2),
	PLANAR(S016, 2, 16, 1, 1, 1, 2),
	PLANAR(S216, 2, 16, 1, 0, 1, 2),
	PLANAR(S416, 2, 16, 0, 0, 1, 2),
};

u32 vckms_format_at(unsigned int index)
{
	return index < ARRAY_SIZE(formats) ? formats[index].fourcc : 0;
}

const struct vckms_format *vckms_format_find(u32 fourcc)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].fourcc == fourcc)
			return &formats[i];
	return NULL;
}

const char *vckms_format_label(const struct vckms_format *format)
{
	return format->name;
}

bool vckms_format_has_alpha(const struct vckms_format *format)
{
	return format_has_alpha(format);
}

bool vckms_format_writable(const struct vckms_format *format)
{
	return format->writable;
}
