// SPDX-License-Identifier: GPL-2.0
/*
 * This file writes a Matroska stream (RFC 9559) with one track of PNGs. Every frame is a
 * cluster, and the segment has no size, so the file is whole after each frame and can be a
 * pipe.
 */
#include <string.h>

#include "picture.h"

enum {
	EBML = 0x1a45dfa3, DOC_TYPE = 0x4282, DOC_TYPE_VERSION = 0x4287,
	DOC_TYPE_READ_VERSION = 0x4285,
	SEGMENT = 0x18538067,
	INFO = 0x1549a966, TIMESTAMP_SCALE = 0x2ad7b1, MUXING_APP = 0x4d80, WRITING_APP = 0x5741,
	TRACKS = 0x1654ae6b, TRACK_ENTRY = 0xae, TRACK_NUMBER = 0xd7, TRACK_UID = 0x73c5,
	TRACK_TYPE = 0x83, CODEC_ID = 0x86, CODEC_PRIVATE = 0x63a2,
	VIDEO = 0xe0, PIXEL_WIDTH = 0xb0, PIXEL_HEIGHT = 0xba,
	CLUSTER = 0x1f43b675, TIMESTAMP = 0xe7, SIMPLE_BLOCK = 0xa3,
};

/* Every size and number takes 8 bytes here. A size has a marker in its first byte. */
#define SIZE_MARKER	(1ull << 56)
#define UNKNOWN_SIZE	(SIZE_MARKER - 1)

/* Elements are put together in memory, because their parent starts with their size. */
struct elements {
	uint8_t bytes[256];
	size_t size;
};

static void put(struct elements *to, uint64_t value, int bytes)
{
	while (bytes--)
		to->bytes[to->size++] = value >> 8 * bytes;
}

static void put_start(struct elements *to, uint32_t id, uint64_t size)
{
	put(to, id, 4 - __builtin_clz(id) / 8);
	put(to, SIZE_MARKER | size, 8);
}

static void put_data(struct elements *to, uint32_t id, const void *data, size_t size)
{
	put_start(to, id, size);
	memcpy(to->bytes + to->size, data, size);
	to->size += size;
}

static void put_number(struct elements *to, uint32_t id, uint64_t value)
{
	put_start(to, id, 8);
	put(to, value, 8);
}

static void put_text(struct elements *to, uint32_t id, const char *text)
{
	put_data(to, id, text, strlen(text));
}

static void write_element(FILE *file, uint32_t id, uint64_t size, const struct elements *first)
{
	struct elements start = {};

	put_start(&start, id, size);
	fwrite(start.bytes, 1, start.size, file);
	fwrite(first->bytes, 1, first->size, file);
}

static void write_track(FILE *file, unsigned int width, unsigned int height)
{
	/* Matroska has no name of its own for PNG, and takes Windows' BITMAPINFOHEADER. */
	const uint8_t bitmap[40] = {
		[0] = sizeof(bitmap), [4] = width, width >> 8, [8] = height, height >> 8,
		[12] = 1, [14] = 8 * BYTES_PER_PIXEL, [16] = 'M', 'P', 'N', 'G',
	};
	struct elements video = {}, track = {}, tracks = {};

	put_number(&video, PIXEL_WIDTH, width);
	put_number(&video, PIXEL_HEIGHT, height);
	put_number(&track, TRACK_NUMBER, 1);
	put_number(&track, TRACK_UID, 1);
	put_number(&track, TRACK_TYPE, 1 /* video */);
	put_text(&track, CODEC_ID, "V_MS/VFW/FOURCC");
	put_data(&track, CODEC_PRIVATE, bitmap, sizeof(bitmap));
	put_data(&track, VIDEO, video.bytes, video.size);
	put_data(&tracks, TRACK_ENTRY, track.bytes, track.size);
	write_element(file, TRACKS, tracks.size, &tracks);
}

void write_video_header(FILE *file, unsigned int width, unsigned int height)
{
	struct elements header = {}, info = {};

	put_text(&header, DOC_TYPE, "matroska");
	put_number(&header, DOC_TYPE_VERSION, 2);
	put_number(&header, DOC_TYPE_READ_VERSION, 2);
	write_element(file, EBML, header.size, &header);
	write_element(file, SEGMENT, UNKNOWN_SIZE, &(struct elements) {});

	put_number(&info, TIMESTAMP_SCALE, 1000 /* ns */);
	put_text(&info, MUXING_APP, "vckmsctl");
	put_text(&info, WRITING_APP, "vckmsctl");
	write_element(file, INFO, info.size, &info);
	write_track(file, width, height);
}

void start_video_frame(FILE *file, uint64_t microseconds, size_t size)
{
	/* The block is in track 1, has the time of its cluster, and is a key frame. */
	const uint32_t block_header = 0x81000080;
	struct elements cluster = {};

	put_number(&cluster, TIMESTAMP, microseconds);
	put_start(&cluster, SIMPLE_BLOCK, sizeof(block_header) + size);
	put(&cluster, block_header, sizeof(block_header));
	write_element(file, CLUSTER, cluster.size + size, &cluster);
}
