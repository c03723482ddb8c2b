/* SPDX-License-Identifier: GPL-2.0 */
/* The ordinary KMS that the examples need. Any failure ends the program with a message. */
#ifndef KMS_H
#define KMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define MAX_PLANES 8

struct kms {
	int fd;
	uint32_t crtc, monitor, writeback;	/* the last is 0 if there is none */
	uint32_t planes[MAX_PLANES];	/* of the CRTC, in the driver's order, without cursors */
	unsigned int n_planes;
	drmModeAtomicReq *request;	/* the commit being put together */
	size_t n_properties;
	struct _drmModeProperty **properties;	/* those that have been looked up */
	char name[64];			/* of the device, for vckmsctl and in debugfs */
};

struct buffer {
	uint32_t fb, pitch, width, height;
	uint8_t *pixels;
};

/* Opens @path, or if that is NULL the first vckms device. Finds its first CRTC and its parts. */
void kms_open(struct kms *kms, const char *path);
/* Switches a client cap on or off. False if the driver lacks it. */
bool kms_cap(struct kms *kms, uint64_t cap, bool on);
/* Tells whether a plane can show linear buffers of a format. */
bool kms_has_format(struct kms *kms, uint32_t plane, uint32_t format);

/* False if @object has no such property. @value may be NULL. */
bool kms_get(struct kms *kms, uint32_t object, const char *name, uint64_t *value);
/* Describes a property, or returns NULL if @object has none of that name. */
const drmModePropertyRes *kms_property(struct kms *kms, uint32_t object, const char *name);
/* False unless the enum property @name offers @choice. @value may be NULL. */
bool kms_find_enum(struct kms *kms, uint32_t object, const char *name, const char *choice,
		   uint64_t *value);

/* These add to the next commit. A blob lasts until the device is closed. */
void kms_set(struct kms *kms, uint32_t object, const char *name, uint64_t value);
/* Does nothing if @object lacks the property, or it is immutable. */
void kms_set_optional(struct kms *kms, uint32_t object, const char *name, uint64_t value);
void kms_set_enum(struct kms *kms, uint32_t object, const char *name, const char *choice);
void kms_set_blob(struct kms *kms, uint32_t object, const char *name, const void *data,
		  size_t size);
void kms_set_mode(struct kms *kms, uint16_t width, uint16_t height);
/* Shows @buffer unscaled and at full alpha on the plane of that @index, above those before it. */
void kms_set_plane(struct kms *kms, unsigned int index, const struct buffer *buffer, int x, int y);
/* Undoes the colour state and the planes that an earlier client left. Sets the pipeline cap. */
void kms_set_defaults(struct kms *kms);

void kms_commit(struct kms *kms);
/* Commits if the driver accepts a test of the commit, and drops it otherwise. */
bool kms_try_commit(struct kms *kms);
void kms_drop_commit(struct kms *kms);
/* Commits, and waits until the frame has been written to @target. */
void kms_commit_and_capture(struct kms *kms, const struct buffer *target);
/* The kernel's CRC of the frame on screen. */
uint32_t kms_read_crc(struct kms *kms);

/*
 * @format is 32-bit RGB, ABGR16161616F, or NV12 or P010 of even size. @pixels has no padding, or
 * is NULL.
 */
struct buffer kms_create_buffer(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
				const uint8_t *pixels);

/* For a buffer of 32 bits a pixel. */
static inline uint32_t *buffer_pixel(const struct buffer *buffer, size_t x, size_t y)
{
	return (uint32_t *)(buffer->pixels + y * buffer->pitch) + x;
}

/* Runs a command that ends with NULL, and returns its exit status. */
int run_command(char *const *command);

#endif
