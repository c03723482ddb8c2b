// SPDX-License-Identifier: GPL-2.0
/* This file reads a picture that a user has given, a row at a time. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <uapi/vckms.h>

#include "reference.h"

static bool fail(struct reference *reference, const char *cause)
{
	snprintf(reference->error, sizeof(reference->error), "%s", cause);
	return false;
}

static void give_up(png_structp png, const char *message)
{
	struct reference *reference = png_get_error_ptr(png);

	snprintf(reference->error, sizeof(reference->error), "not a PNG that can be read: %s", message);
	png_longjmp(png, 1);
}

/* libpng drops a profile that it finds wrong, with a mere warning. */
static void note_warning(png_structp png, const char *message)
{
	struct reference *reference = png_get_error_ptr(png);

	reference->doubts_profile |= !strncmp(message, "iCCP", 4);
}

static int read_tag(png_structp png, png_unknown_chunkp chunk)
{
	struct reference *reference = png_get_error_ptr(png);

	for (enum tag tag = 0; tag < TAG_COUNT; tag++) {
		if (memcmp(chunk->name, tag_kinds[tag].name, sizeof(chunk->name)))
			continue;
		if (chunk->size != tag_kinds[tag].size || reference->tags.has[tag])
			png_chunk_error(png, "it has the wrong length, or comes twice");
		reference->tags.has[tag] = true;
		memcpy(reference->tags.data[tag], chunk->data, chunk->size);
	}
	/* Other chunks are skipped, unless the small letter is missing that allows it. */
	return chunk->name[0] >= 'a';
}

/* libpng knows the tags only since 1.6.46, and drops a damaged one, so that it would not count. */
static void read_header(struct reference *reference)
{
	png_structp png = reference->png;
	png_uint_32 size;
	png_bytep profile;
	png_charp name;
	int method;

	for (enum tag tag = 0; tag < TAG_COUNT; tag++)
		png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS,
					    (png_const_bytep)tag_kinds[tag].name, 1);
	png_set_read_user_chunk_fn(png, NULL, read_tag);
	png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
	png_read_info(png, reference->info);

	if (png_get_iCCP(png, reference->info, &name, &method, &profile, &size))
		add_icc_profile(&reference->tags, profile, size);
	else if (reference->doubts_profile && !reference->tags.has[TAG_CICP] &&
		 !reference->tags.has[TAG_SRGB])
		png_error(png, "its ICC profile is damaged, or is for other channels than it has");
	reference->width = png_get_image_width(png, reference->info);
	reference->height = png_get_image_height(png, reference->info);
	reference->deep = png_get_bit_depth(png, reference->info) == 16;
}

static bool open_png(struct reference *reference, FILE *file)
{
	png_structp png = reference->png;

	if (setjmp(png_jmpbuf(png)))
		return false;
	png_init_io(png, file);
	read_header(reference);
	if (reference->width > VCKMS_MAX_SIZE || reference->height > VCKMS_MAX_SIZE) {
		snprintf(reference->error, sizeof(reference->error), "%ux%u is larger than any screen",
			 reference->width, reference->height);
		return false;
	}

	png_set_expand(png);
	png_set_gray_to_rgb(png);
	reference->passes = png_set_interlace_handling(png);
	png_read_update_info(png, reference->info);
	reference->channels = png_get_channels(png, reference->info);
	return true;
}

void adopt_frame(struct reference *reference)
{
	reference->width = reference->frame.width;
	reference->height = reference->frame.height;
	reference->deep = true;
	reference->channels = 3;
	if (*reference->frame.signal.eotf)
		reference->tags = tags_of(&reference->frame.signal);
}

static bool open_ppm(struct reference *reference, FILE *file)
{
	if (open_frame(file, &reference->frame))
		return fail(reference, "not a PNG, nor a PPM of 16 bits");
	adopt_frame(reference);
	return true;
}

bool open_reference(struct reference *reference, FILE *file)
{
	*reference = (struct reference) {};
	if (ungetc(getc(file), file) == 'P')
		return open_ppm(reference, file);
	if (ferror(file))
		return fail(reference, strerror(errno));

	reference->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reference, give_up,
						note_warning);
	reference->info = png_create_info_struct(reference->png);
	return reference->info ? open_png(reference, file) : fail(reference, strerror(ENOMEM));
}

/* Each pass of an interlaced PNG adds to all rows, so it is decoded whole. */
static const uint8_t *decode_row(struct reference *reference, unsigned int y)
{
	size_t size = png_get_rowbytes(reference->png, reference->info);
	size_t pitch = reference->passes > 1 ? size : 0;
	unsigned int rows = (reference->passes - 1) * reference->height + y + 1;

	if (!reference->pixels)
		reference->pixels = resize_memory(NULL, 0, size + pitch * (reference->height - 1));
	if (!reference->pixels) {
		fail(reference, strerror(errno));
		return NULL;
	}
	for (; reference->decoded < rows; reference->decoded++)
		png_read_row(reference->png,
			     reference->pixels + reference->decoded % reference->height * pitch, NULL);
	return reference->pixels + y * pitch;
}

const uint8_t *reference_row(struct reference *reference, unsigned int y)
{
	if (!reference->png) {
		const uint8_t *row = frame_row(&reference->frame, y);

		return !reference->frame.error || fail(reference, reference->frame.error) ? row : NULL;
	}
	if (setjmp(png_jmpbuf(reference->png)))
		return NULL;
	return decode_row(reference, y);
}

void close_reference(struct reference *reference)
{
	png_destroy_read_struct(&reference->png, &reference->info, NULL);
	free(reference->pixels);
	free(reference->frame.pixels);
}
