/* SPDX-License-Identifier: GPL-2.0 */
/* The ordinary KMS that the demo needs. Any failure ends the program with a message. */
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
	uint32_t crtc, monitor, writeback;
	uint32_t planes[MAX_PLANES];	/* of the CRTC, in the driver's order, without cursors */
	unsigned int n_planes;
	drmModeAtomicReq *request;	/* the commit being put together */
	char debugfs[64];		/* the device's directory */
};

struct buffer {
	uint32_t fb, pitch;
	uint8_t *pixels;
};

/* Opens the first vckms device, and finds its first CRTC and what belongs to it. */
void kms_open(struct kms *kms);

/* False if @object has no such property. @value may be NULL. */
bool kms_get(struct kms *kms, uint32_t object, const char *name, uint64_t *value);
/* Describes a property, for drmModeFreeProperty(); NULL if there is none. */
drmModePropertyRes *kms_property(struct kms *kms, uint32_t object, const char *name);
/* False unless the enum property @name offers @choice. @value may be NULL. */
bool kms_find_enum(struct kms *kms, uint32_t object, const char *name, const char *choice,
		   uint64_t *value);

/* These add to the next commit. A blob lasts until the device is closed. */
void kms_set(struct kms *kms, uint32_t object, const char *name, uint64_t value);
void kms_set_enum(struct kms *kms, uint32_t object, const char *name, const char *choice);
void kms_set_blob(struct kms *kms, uint32_t object, const char *name, const void *data,
		  size_t size);
void kms_set_mode(struct kms *kms, uint16_t width, uint16_t height);

void kms_commit(struct kms *kms);
/* Commits, and waits until the frame has been written to @target. */
void kms_commit_and_capture(struct kms *kms, const struct buffer *target);
/* The kernel's CRC of the frame on screen. */
uint32_t kms_read_crc(struct kms *kms);

/* @format is 32-bit RGB, or NV12 or P010 of even size. @pixels has no padding, or is NULL. */
struct buffer kms_create_buffer(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
				const uint8_t *pixels);

#endif
