/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the tests of a profile's rules share. Each sends a request that breaks a rule, and the
 * nearest one that does not. It runs again with strict=0, where the card must take both.
 */
#ifndef TESTS_RULES_H
#define TESTS_RULES_H

#include "kms.h"

/* The device under test, its setting, and the mode that scene() gives CRTC 0. */
extern struct kms *kms;
extern bool strict;
extern uint32_t mode_width, mode_height;

/* Runs @body on a new device of each profile named, once for each setting. */
void rules_run(void (*body)(void), const char *const *profiles);
#define RULE_TEST(name, ...) \
	static void name##_body(void); \
	static void name(void) { rules_run(name##_body, (const char *[]){ __VA_ARGS__, NULL }); } \
	static void name##_body(void)
/* Replaces the device with one whose first connector has this type. */
void retype_connector(const char *type);

/* A framebuffer that every profile's ADDFB2 takes. */
struct kms_fb *buffer(uint32_t format, uint32_t width, uint32_t height);
/* From the defaults: CRTC 0 is lit and covered by its primary, and planes stack by index. */
struct kms_req *scene(void);
/* These add to a request and return it. Rectangles are in whole pixels. */
struct kms_req *with(struct kms_req *req, const struct kms_object *object, const char *name,
		     uint64_t value);
struct kms_req *with_crop(struct kms_req *req, const struct kms_object *plane,
			  const struct kms_fb *fb, struct kms_rect src, struct kms_rect dst);
/* Shows all of a new buffer of @width by @height at @dst. */
struct kms_req *with_plane(struct kms_req *req, const struct kms_object *plane, uint32_t format,
			   uint32_t width, uint32_t height, struct kms_rect dst);
struct kms_req *with_lut(struct kms_req *req, const char *name, unsigned int size);
#define AT(x, y, w, h) ((struct kms_rect){ x, y, w, h })

/* TEST_ONLY must accept the request, which is freed. */
#define accepted(req) accepted_at(__FILE__, __LINE__, req)
void accepted_at(const char *file, int line, struct kms_req *req);
/* As kms_refused() with "strict", and as accepted() without. */
#define strictly_refused(req, ...) (strict ? kms_refused(req, __VA_ARGS__) : accepted(req))
/* Without ALLOW_MODESET, the request must be refused with @word, or be accepted if that is NULL. */
#define without_modeset(req, word) without_modeset_at(__FILE__, __LINE__, req, word)
void without_modeset_at(const char *file, int line, struct kms_req *req, const char *word);

#endif
