// SPDX-License-Identifier: GPL-2.0
/*
 * This file writes PNGs.
 *
 * zlib shrinks flat areas a hundred times at little cost, but on noise it takes 25 times as long
 * and gains next to nothing. libpng cannot stop compressing within a picture, so it only frames
 * the chunks here. The rows go to zlib in bands, and a small sample of each band decides whether
 * it is compressed or stored.
 */
#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include <uapi/vckms.h>

#include "tags.h"

#define MAX_ROW_SIZE	(VCKMS_MAX_SIZE * BYTES_PER_PIXEL)
#define BAND_SIZE	(192 << 10)
#define CHUNK_SIZE	(128 << 10)
/* A band's sample has this many pieces of this many bytes. */
#define PIECES		8
#define PIECE_SIZE	192
#define SAMPLE_SIZE	(PIECES * PIECE_SIZE)
/* The compiler makes vectors of a loop over this many bytes. */
#define VECTOR_SIZE	32

/**
 * struct writer - a PNG in the making
 * @png: frames its chunks
 * @stream: compresses its rows into @chunk
 * @probe: compresses samples
 * @storing: @stream is set not to compress
 * @above: the last row, as it came
 * @band: filtered rows, each behind the byte that names its filter
 * @chunk: the next IDAT
 */
struct writer {
	png_structp png;
	z_stream stream, probe;
	bool storing;
	uint8_t above[MAX_ROW_SIZE], band[BAND_SIZE], chunk[CHUNK_SIZE];
};

/* Writes out what @stream has made, and gives it the whole of @chunk again. */
static void write_chunk(struct writer *writer)
{
	z_stream *stream = &writer->stream;

	if (stream->next_out > writer->chunk)
		png_write_chunk(writer->png, (png_const_bytep)"IDAT", writer->chunk,
				stream->next_out - writer->chunk);
	stream->next_out = writer->chunk;
	stream->avail_out = CHUNK_SIZE;
}

static void compress_bytes(struct writer *writer, size_t size, int flush)
{
	z_stream *stream = &writer->stream;

	stream->next_in = writer->band;
	stream->avail_in = size;
	do {
		if (!stream->avail_out)
			write_chunk(writer);
	} while (deflate(stream, flush) == Z_OK && !stream->avail_out);
}

static bool is_worth_compressing(struct writer *writer, size_t size, size_t row_size, bool hurried)
{
	uint8_t sample[SAMPLE_SIZE], packed[2 * SAMPLE_SIZE];
	size_t rows = size / row_size;
	z_stream *probe = &writer->probe;

	if (size < 4 * SAMPLE_SIZE)
		return true;
	/* The pieces lie on a diagonal, so as to meet each part of the screen's width. */
	for (size_t i = 0; i < PIECES; i++) {
		size_t at = rows * i / PIECES * row_size + row_size * (2 * i + 1) / (2 * PIECES);

		memcpy(sample + i * PIECE_SIZE, writer->band + at - (at < size / 2 ? 0 : PIECE_SIZE),
		       PIECE_SIZE);
	}

	deflateReset(probe);
	probe->next_in = sample;
	probe->avail_in = sizeof(sample);
	probe->next_out = packed;
	probe->avail_out = sizeof(packed);
	deflate(probe, Z_FINISH);
	return probe->total_out <= (hurried ? SAMPLE_SIZE / 4 : SAMPLE_SIZE * 3 / 4);
}

static void add_band(struct writer *writer, size_t size, bool storing)
{
	if (storing != writer->storing) {
		compress_bytes(writer, 0, Z_BLOCK);
		deflateParams(&writer->stream, storing ? Z_NO_COMPRESSION : Z_BEST_SPEED,
			      Z_DEFAULT_STRATEGY);
		writer->storing = storing;
	}
	/* Trying two earlier places, and noting none within a match, saves 15% of the time on grain. */
	deflateTune(&writer->stream, 4, 0, 8, 2);
	compress_bytes(writer, size, Z_NO_FLUSH);
}

/* Applies PNG's filter "Up". */
static void filter_row(uint8_t *restrict out, const uint8_t *restrict row, uint8_t *restrict above,
		       size_t size)
{
	size_t i = 0;

	*out++ = PNG_FILTER_VALUE_UP;
	for (; i + VECTOR_SIZE <= size; i += VECTOR_SIZE)
		for (size_t j = 0; j < VECTOR_SIZE; j++)
			out[i + j] = row[i + j] - above[i + j];
	for (; i < size; i++)
		out[i] = row[i] - above[i];
	memcpy(above, row, size);
}

static void write_rows(struct writer *writer, const struct picture *picture)
{
	size_t row_size = 1 + picture->width * 3 * picture->bits / 8, size = 0;

	for (unsigned int y = 0; y < picture->height; y++) {
		filter_row(writer->band + size, picture->row(picture->source, y), writer->above,
			   row_size - 1);
		size += row_size;
		if (size + row_size > BAND_SIZE || y + 1 == picture->height) {
			add_band(writer, size, !is_worth_compressing(writer, size, row_size, picture->hurried));
			size = 0;
		}
	}
	compress_bytes(writer, 0, Z_FINISH);
	write_chunk(writer);
}

static void give_up(png_structp png, const char *message)
{
	png_longjmp(png, 1);
}

static const char *write_chunks(struct writer *writer, png_infop info, const struct picture *picture)
{
	struct tags tags = tags_of(picture->signal ?: &(struct signal) {});
	png_structp png = writer->png;

	if (setjmp(png_jmpbuf(png)))
		return strerror(errno);

	png_set_IHDR(png, info, picture->width, picture->height, picture->bits, PNG_COLOR_TYPE_RGB,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_write_info(png, info);
	for (enum tag tag = 0; tag < TAG_COUNT; tag++)
		if (tags.has[tag])
			png_write_chunk(png, (png_const_bytep)tag_kinds[tag].name, tags.data[tag],
					tag_kinds[tag].size);
	write_rows(writer, picture);
	png_write_chunk(png, (png_const_bytep)"IEND", NULL, 0);
	return NULL;
}

const char *write_png(const struct picture *picture, FILE *out)
{
	/* The next frame of a recording finds these pages mapped already. */
	static struct writer writer;
	const char *error = strerror(ENOMEM);
	png_infop info;

	memset(&writer, 0, offsetof(struct writer, band));
	writer.stream.next_out = writer.chunk;
	writer.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
	info = png_create_info_struct(writer.png);
	/* The probe has a window of 2 KiB and small tables, which are quick to reset. */
	if (info && deflateInit(&writer.stream, Z_BEST_SPEED) == Z_OK &&
	    deflateInit2(&writer.probe, Z_BEST_SPEED, Z_DEFLATED, -11, 5, Z_DEFAULT_STRATEGY) == Z_OK) {
		png_init_io(writer.png, out);
		error = write_chunks(&writer, info, picture);
	}
	deflateEnd(&writer.stream);
	deflateEnd(&writer.probe);
	png_destroy_write_struct(&writer.png, &info);
	return error;
}

static const uint8_t *own_row(void *frame, unsigned int y)
{
	return frame_row(frame, y);
}

struct picture frame_picture(struct frame *frame)
{
	return (struct picture) {
		.width = frame->width, .height = frame->height, .bits = 16,
		.signal = &frame->signal, .row = own_row, .source = frame,
	};
}
