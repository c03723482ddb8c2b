/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A thin layer over libdrm for the tests that run in the guest. A function with
 * "try" in its name returns 0 or a negative errno; any other ends the running
 * test when it fails. Each test has its own process, so freeing is optional.
 */
#ifndef TESTS_KMS_H
#define TESTS_KMS_H

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <drm_fourcc.h>
#include <json.h>
#include <uapi/vckms.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <uapi/vckms_proposed.h>

#include "harness.h"

/* What has not happened after this long is taken never to happen. */
#define KMS_HANG_MS		120000
#define KMS_MAX_PROPS		32
#define KMS_MEMORY_PLANES	3
/* The values of the "path" parameter. A CPU may lack all but the first. */
#define KMS_PATHS		"portable", "avx2", "avx512", "neon"

/* device.c: objects and properties */

/* A property's definition is read once; @value is what it held at that time. */
struct kms_object {
	int fd;
	uint32_t id, type;
	unsigned int index;		/* in its array of struct kms */
	uint32_t possible_crtcs;
	unsigned int n_props;
	drmModePropertyPtr props[KMS_MAX_PROPS];
	uint64_t value[KMS_MAX_PROPS];
};

struct kms {
	int fd;
	unsigned int minor;
	unsigned int n_crtcs, n_planes, n_connectors, n_writebacks;
	struct kms_object crtcs[32], planes[32], connectors[32], writebacks[32];
};

/* The minor of the card whose device is called @name, or -1. */
int kms_find(const char *name);
/* Opens it with the atomic, writeback and colour pipeline caps. NULL means "vckms". */
struct kms *kms_open(const char *name);
/* The same without colour pipelines, which hide COLOR_ENCODING and COLOR_RANGE. */
struct kms *kms_open_without_pipelines(const char *name);
void kms_close(struct kms *kms);
/* The @nth plane of a DRM_PLANE_TYPE_* that CRTC number @crtc can use, or NULL. */
struct kms_object *kms_plane(struct kms *kms, unsigned int crtc, int type, unsigned int nth);
#define kms_primary(kms) kms_plane(kms, 0, DRM_PLANE_TYPE_PRIMARY, 0)
#define kms_overlay(kms, nth) kms_plane(kms, 0, DRM_PLANE_TYPE_OVERLAY, nth)
#define kms_cursor(kms) kms_plane(kms, 0, DRM_PLANE_TYPE_CURSOR, 0)
/* A plane's formats, ending with 0. */
uint32_t *kms_plane_formats(const struct kms_object *plane);
/* Both lists of a writeback connector as one, to be freed. */
uint32_t *kms_writeback_formats(struct kms *kms, const struct kms_object *connector, size_t *count);

void kms_object_load(struct kms_object *object, int fd, uint32_t id, uint32_t type);
void kms_object_unload(struct kms_object *object);
/* NULL if there is no such property. */
drmModePropertyRes *kms_prop(const struct kms_object *object, const char *name);
/* Asks the kernel for the present value. */
uint64_t kms_get(const struct kms_object *object, const char *name);
uint64_t kms_enum(const struct kms_object *object, const char *name, const char *entry);
bool kms_has_enum(const struct kms_object *object, const char *name, const char *entry);
uint32_t kms_blob(struct kms *kms, const void *data, size_t size);

/* The types that DRM's headers may lack. A segmented LUT is found by its name. */
enum { KMS_FIXED_MATRIX = 5, KMS_SEGMENTED_LUT };

struct kms_colorop {
	struct kms_object object;
	unsigned int type;
	unsigned int size;		/* of a LUT, else 0 */
};

struct kms_pipeline {
	uint32_t id;			/* the value for COLOR_PIPELINE */
	unsigned int n_ops;
	struct kms_colorop ops[VCKMS_MAX_PIPELINE_OPS];
};

/* The @nth pipeline of a plane or a CRTC, found by walking NEXT, or NULL. */
struct kms_pipeline *kms_pipeline(const struct kms_object *plane, unsigned int nth);
void kms_pipeline_free(struct kms_pipeline *pipeline);
/* Such as "curve:ff, matrix!, lut3d:17": curves on offer are a mask, and ! means no BYPASS. */
const char *kms_pipeline_text(const struct kms_pipeline *pipeline);
/* Its @nth operation of @type. */
struct kms_object *kms_op(struct kms_pipeline *pipeline, unsigned int type, unsigned int nth);

/* buffer.c: framebuffers */

enum kms_memory { KMS_DUMB, KMS_UDMABUF, KMS_VGEM };

/* All zeroes gives tightly packed planes in one dumb buffer. */
struct kms_layout {
	enum kms_memory memory;
	bool separate;				/* a buffer for each memory plane */
	uint32_t gap[KMS_MEMORY_PLANES];	/* bytes before each memory plane */
	uint32_t padding[KMS_MEMORY_PLANES];	/* bytes after each row */
	uint32_t alignment;			/* pitches are then rounded up to this */
};

struct kms_fb {
	int fd;
	uint32_t id, format, width, height;
	unsigned int n_planes, n_buffers;
	uint8_t *data[KMS_MEMORY_PLANES];	/* the first pixel of each memory plane */
	uint32_t pitch[4], offset[4], handle[4];
	uint32_t row_bytes[KMS_MEMORY_PLANES], rows[KMS_MEMORY_PLANES];
	struct {
		uint8_t *map;
		size_t size;
		int dmabuf;			/* -1 for a dumb buffer */
	} buffer[KMS_MEMORY_PLANES];
};

/* A mapped framebuffer full of zeroes. @layout may be NULL. */
struct kms_fb *kms_fb(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
		      const struct kms_layout *layout);
int kms_try_fb(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
	       const struct kms_layout *layout, struct kms_fb **fb);
/* Removes it, which also takes it off the screen. */
void kms_fb_free(struct kms_fb *fb);
/* A framebuffer of XRGB8888 noise. */
struct kms_fb *kms_fb_noisy(struct kms *kms, uint32_t width, uint32_t height, uint64_t seed);
/* Fills the rows, not their padding. Equal seeds give equal pixels in any layout. */
void kms_fb_noise(struct kms_fb *fb, uint64_t seed);
/* These two are for formats of four bytes a pixel. */
void kms_fb_fill(struct kms_fb *fb, uint32_t pixel);
uint32_t kms_fb_pixel(const struct kms_fb *fb, uint32_t x, uint32_t y);
/* zlib's CRC-32 of the first memory plane's rows. */
uint32_t kms_fb_crc(const struct kms_fb *fb);
/* The CRC of an 8-bit link that shows this XRGB8888 buffer unchanged. */
uint32_t kms_fb_shown_crc(const struct kms_fb *fb);
/* The next number from a generator whose whole state is @state. */
uint64_t kms_random(uint64_t *state);
/* Opens the vgem device, loading its module if need be. */
int kms_open_vgem(void);
/* An ioctl of exporter/exporter.h, whose module is loaded if need be. */
int kms_exporter(unsigned long request, unsigned long argument);

/* commit.c: atomic requests. The last value set for a property wins. */

struct kms_req {
	struct kms *kms;
	drmModeAtomicReq *atomic;
	unsigned int n_blobs;
	uint32_t blobs[512];
};

struct kms_rect {
	int64_t x, y, w, h;
};

/* A mode of any size and rate. */
drmModeModeInfo kms_mode(uint32_t width, uint32_t height, uint32_t hz);
struct kms_req *kms_req(struct kms *kms);
void kms_req_free(struct kms_req *req);
void kms_set(struct kms_req *req, const struct kms_object *object, const char *name,
	     uint64_t value);
/* Does nothing if the object lacks the property, or it is immutable. */
void kms_set_optional(struct kms_req *req, const struct kms_object *object, const char *name,
		      uint64_t value);
void kms_set_enum(struct kms_req *req, const struct kms_object *object, const char *name,
		  const char *entry);
/* The client's handle on the blob goes away with the request. */
void kms_set_blob(struct kms_req *req, const struct kms_object *object, const char *name,
		  const void *data, size_t size);
/* Switches everything off and gives every property its default. Later settings override it. */
void kms_set_defaults(struct kms_req *req);
/* Lights CRTC number @crtc, with the monitor and the writeback connector of that number. */
void kms_set_mode(struct kms_req *req, unsigned int crtc, drmModeModeInfo mode);
/* Shows @src (16.16) of @fb at @dst. */
void kms_set_plane_rects(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
			 const struct kms_fb *fb, struct kms_rect src, struct kms_rect dst);
/* Shows all of @fb, unscaled. A NULL @fb switches the plane off. */
void kms_set_plane(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
		   const struct kms_fb *fb, int x, int y);
/* Selects @pipeline with every operation bypassed. */
void kms_set_pipeline(struct kms_req *req, const struct kms_object *plane,
		      const struct kms_pipeline *pipeline);
/* The commit stores a fence in @fence, which may be NULL. */
void kms_set_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb,
		       int *fence);
/* Shows all of @fb at the origin, scaled to this size. */
void kms_set_plane_scaled(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
			  const struct kms_fb *fb, uint32_t width, uint32_t height);
/* Leaves the request as it is. */
int kms_try_commit(struct kms_req *req, uint32_t flags);
/* These commit with ALLOW_MODESET added, and free the request. */
void kms_commit(struct kms_req *req, uint32_t flags);
void kms_commit_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb);
/* Commits a writeback job without blocking, frees the request and returns the job's fence. */
int kms_queue_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb);
/* Commits with an event, without blocking, frees the request and returns the event's frame. */
uint32_t kms_flip(struct kms_req *req);
/* A request that only sets one property. */
struct kms_req *kms_req_with(struct kms *kms, const struct kms_object *object, const char *name,
			     uint64_t value);
/* A request that starts from the defaults and lights CRTC 0. */
struct kms_req *kms_req_lit(struct kms *kms, uint32_t width, uint32_t height, uint32_t hz);
/* From the defaults, lights CRTC 0 at the size of @fb and shows it on the primary plane. */
void kms_show(struct kms *kms, const struct kms_fb *fb, uint32_t hz);

/* Closes @fence. Gives 1 if it signalled, its error, or 0 after @timeout_ms. */
int kms_fence_status(int fence, int timeout_ms);
/* Closes @fence, which must signal without an error. */
void kms_fence_wait(int fence);

struct kms_event {
	uint32_t frame;
	uint64_t time_ns;
};

/* These wait for a flip or vblank event. The second returns only its frame number. */
struct kms_event kms_event_read(struct kms *kms);
uint32_t kms_event_wait(struct kms *kms);
/* Waits for @count vblanks, which may be 0, and returns the frame number. */
uint32_t kms_vblank(struct kms *kms, unsigned int crtc, unsigned int count);

/* color.c: switching colour operations on */

/* Sets the cap for pipelines on CRTCs and reads the CRTCs again, or fails with errno. */
bool kms_try_crtc_pipelines(struct kms *kms);
/* S31.32 sign-magnitude. */
uint64_t kms_fixed(double value);
void kms_set_curve(struct kms_req *req, const struct kms_object *op, const char *curve);
void kms_set_multiplier(struct kms_req *req, const struct kms_object *op, double factor);
void kms_set_matrix(struct kms_req *req, const struct kms_object *op, const double rows[12]);
/* Gives a LUT noise, which in a segmented one never falls. */
void kms_set_noise_lut(struct kms_req *req, const struct kms_colorop *op, uint64_t seed);
/* Sets the CRTC's GAMMA_LUT or DEGAMMA_LUT to x to the power of @exponent. */
void kms_set_power_lut(struct kms_req *req, unsigned int crtc, const char *name,
		       unsigned int size, double exponent);
/* Selects @pipeline with every operation at work, each with other data for another @seed. */
void kms_set_busy_pipeline(struct kms_req *req, const struct kms_object *plane,
			   const struct kms_pipeline *pipeline, uint64_t seed);
/* Lights CRTC 0 with noise scaled through a busy pipeline, which is slow to compose. */
void kms_show_busy(struct kms *kms, uint32_t width, uint32_t height, uint32_t hz);

/* jobs.c: how writeback jobs end */

uint64_t kms_now_ns(void);
/* Fills the rows with a mark, and returns @fb. It is written once none of the mark is left. */
struct kms_fb *kms_fb_mark(struct kms_fb *fb);
bool kms_fb_written(const struct kms_fb *fb);
/*
 * Closes the fence of a job that a commit or removal, begun at @since, has waited for. It must
 * report success, or give @error (ECANCELED or ETIMEDOUT) no sooner than the driver may.
 */
bool kms_job_survived(int fence, int error, uint64_t since);
/* The most work that a client can ask of the full profile, and a marked buffer to receive it. */
void kms_show_worst(struct kms *kms);
struct kms_fb *kms_worst_target(struct kms *kms);
/* Checks that @interrupt ends a writeback of that frame with ECANCELED. */
void kms_check_cancels(struct kms *kms, void (*interrupt)(struct kms *kms));

/* watch.c: checks that run beside a test */

/*
 * The kernel logs an error when CRCs go unread, so a thread reads them. The one
 * numbered N covers the frame that vblank N ends: a flip whose event says N
 * first shows in CRC N + 1.
 */
struct kms_capture;
struct kms_capture *kms_capture_start(struct kms *kms, unsigned int crtc);
/* Waits for the CRC of exactly this frame. */
uint32_t kms_capture_at(struct kms_capture *capture, uint32_t frame);
/* Waits for the CRC of a frame that was begun after this call. */
uint32_t kms_capture_next(struct kms_capture *capture);
/* Returns how many entries did not follow the one before. @count may be NULL. */
unsigned int kms_capture_stop(struct kms_capture *capture, unsigned int *count);

/* Checks that the device can still be lit, and gives the right CRC and writeback. */
void kms_check_working(struct kms *kms);
/* A checksum of the properties of every CRTC, plane and connector. */
uint32_t kms_state_sum(struct kms *kms);
/* Replaces the driver's sentence with one that no test expects, and returns a copy. */
char *kms_displace_refusal(struct kms *kms);
/*
 * Checks that the request fails with @error, as a test and for real, and changes
 * nothing, then frees it. The driver must write a new sentence that knows the cause,
 * names @object and holds @word. Either may be NULL. A @word of RULE(key) asks
 * instead that the refusal is by the rule with that key.
 */
#define RULE(key) "rule=" #key
#define kms_refused(...) kms_refused_at(__FILE__, __LINE__, __VA_ARGS__)
void kms_refused_at(const char *file, int line, struct kms_req *req, int error,
		    const struct kms_object *object, const char *word);

/* hotplug.c: monitors */

/* Listens to the kernel's uevents from now on. */
int kms_uevents_open(void);
/* The connector that the next hotplug event names, 0 if it names none, or -ETIMEDOUT. */
int64_t kms_try_hotplug(int uevents, int timeout_ms);
/* Checks that the next hotplug event names this connector. */
void kms_hotplug_wait(int uevents, uint32_t connector);
drmModeConnector *kms_probe(const struct kms_object *connector);
/* The first mode that a probe finds with this size and pixel clock in kHz, or NULL. */
const drmModeModeInfo *kms_offered(const struct kms_object *connector, uint32_t width,
				   uint32_t height, uint32_t clock);

/* ctl.c: the debugger */

struct model_step;

/* Runs "vckmsctl ARGUMENTS" in a shell, which must end with @status. Gives both its outputs. */
[[gnu::format(printf, 2, 3)]] const char *kms_ctl(int status, const char *arguments, ...);
/* The same with --json, which must succeed. Gives its standard output, parsed strictly. */
[[gnu::format(printf, 1, 2)]] struct json_object *kms_ctl_json(const char *arguments, ...);
/* What a JSON pointer such as "/crtcs/0/id" leads to, or NULL. */
json_object *kms_json(json_object *root, const char *pointer);
/* Ends the test unless @text has what the printf-style arguments make. */
#define kms_says(text, ...) kms_says_at(__FILE__, __LINE__, text, __VA_ARGS__)
[[gnu::format(printf, 4, 5)]]
void kms_says_at(const char *file, int line, const char *text, const char *format, ...);
/* Follows a pixel of CRTC 0 with "vckmsctl trace". Returns the number of steps. */
unsigned int kms_trace(const char *device, uint32_t x, uint32_t y, struct model_step *steps);

/* The device's last failed request, probes included, from debugfs "why". */
struct kms_failure {
	unsigned long number;
	int error;
	bool probe, explained;
	char cause[512], rule[64];
};

struct kms_failure kms_last_failure(struct kms *kms);
/*
 * Checks that @call returns -1 with errno @error or returns -@error, and leaves a new record
 * whose cause has what the printf-style arguments make. It needs a variable "kms".
 */
#define kms_explained(call, error, ...) do {						\
	unsigned long before_ = kms_last_failure(kms).number;				\
	int result_ = (call);								\
											\
	kms_says(kms_new_cause(__FILE__, __LINE__, kms, before_,			\
			       result_ == -1 ? errno : -result_, error), __VA_ARGS__);	\
} while (0)
const char *kms_new_cause(const char *file, int line, struct kms *kms, unsigned long before,
			  int got, int wanted);

/* files.c: debugfs, sysfs and configfs. Paths are printf formats. */

struct kms_crc {
	uint32_t frame, value;
};

/* Starts capture, which lasts until the descriptor is closed. */
int kms_crc_open(struct kms *kms, unsigned int crtc);
struct kms_crc kms_crc_read(int fd);
int kms_try_crc_read(int fd, struct kms_crc *crc);
/* Skips entries before @frame. The kernel keeps 127 unread entries, so do not dawdle. */
struct kms_crc kms_crc_from(int fd, uint32_t frame);
/* Captures one CRC of what is on screen now. */
uint32_t kms_crc(struct kms *kms, unsigned int crtc);

/* The whole file with a NUL after it, or NULL with errno. @size may be NULL. */
[[gnu::format(printf, 2, 3)]] char *kms_try_read(size_t *size, const char *path, ...);
[[gnu::format(printf, 3, 4)]]
int kms_try_write_data(const void *data, size_t size, const char *path, ...);
#define kms_try_write(text, ...) kms_try_write_data(text, strlen(text), __VA_ARGS__)
[[gnu::format(printf, 2, 3)]] void kms_write(const char *text, const char *path, ...);

/* Followed by a minor. */
#define KMS_DEBUGFS "/sys/kernel/debug/dri/%u"
/* These return text that the thread's next such call frees. */
const char *kms_crtc_file(struct kms *kms, unsigned int crtc, const char *name);
const char *kms_refusal(struct kms *kms);
/* debugfs "frame". @text is the whole file, to be freed. */
struct kms_screenshot {
	char *text;
	uint32_t width, height;
	const uint8_t *samples;		/* red, green and blue, big-endian */
};

struct kms_screenshot kms_screenshot(struct kms *kms, unsigned int crtc);
/* The CRC that an 8-bit link would give for the screenshot. */
uint32_t kms_screenshot_crc(struct kms *kms, unsigned int crtc);
uint64_t kms_stat(struct kms *kms, unsigned int crtc, const char *key);

void kms_param_set(const char *name, const char *value);
/* Loads the file that environment variable @variable names, such as VCKMS_MODULE. */
int kms_try_load(const char *variable, const char *parameters);
/* Waits for the module's last user to go. */
void kms_unload(const char *module);
/* Unloads vckms if it is there, and loads it. */
void kms_reload(const char *parameters);

#define KMS_CONFIGFS "/sys/kernel/config/vckms"
/* Creates and opens a device, which is removed when the next one of that name is made. */
struct kms *kms_create(const char *name, const char *profile);
struct kms *kms_create_strict(const char *name, const char *profile, bool strict);
/* The same from a description, whose @yaml changes the profile. */
struct kms *kms_create_from(const char *name, const char *profile, const char *yaml);
/*
 * Enables and opens a device that has a profile, as those two do. With KMS_FROM_DESCRIPTION in
 * the environment, the profile's description takes its place first.
 */
struct kms *kms_enable(const char *name);
/* The directory of such a device's first monitor. */
const char *kms_monitor0(void);
/* Describes a device without enabling it: each CRTC has a primary, and all share the overlays. */
void kms_describe(const char *name, unsigned int crtcs, unsigned int overlays);
/* Lets item number @from of @group use item number @to of @target_group. */
void kms_link(const char *name, const char *group, unsigned int from, const char *target_group,
	      unsigned int to);
/* Disables the device and removes its directory, if there is one. */
void kms_remove(const char *name);

#endif
