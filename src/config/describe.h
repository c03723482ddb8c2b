/* SPDX-License-Identifier: GPL-2.0 */
/*
 * These functions parse, build and check configurations. Nothing declared here locks or
 * allocates, so it also builds for vckmsctl and the host tests.
 *
 * A function that takes @reason returns a negative errno when it refuses, with a
 * sentence in those VCKMS_REASON_SIZE bytes.
 */
#ifndef VCKMS_DESCRIBE_H
#define VCKMS_DESCRIBE_H

#include "config.h"

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/ctype.h>
#include <linux/hex.h>
#include <linux/unaligned.h>

#include <drm/drm_blend.h>
#include <drm/drm_color_mgmt.h>
#include <drm/drm_colorop.h>
#include <drm/drm_connector.h>
#include <drm/drm_plane.h>
#else
#include "host/standins.h"
#endif

/* Writes a sentence to @reason and returns -EINVAL. */
__printf(2, 3) int vckms_config_refuse(char *reason, const char *format, ...);

/**
 * struct vckms_text - a place in text that a user wrote
 * @at: the next byte
 * @end: past the last byte
 * @line: the line number of the next character, from 1
 */
struct vckms_text {
	const u8 *at, *end;
	unsigned int line;
};

#define VCKMS_TEXT_END (-1)

void vckms_text_open(struct vckms_text *text, const void *data, size_t size);
/*
 * Consumes a character and returns it as lower-case ASCII. Any line end becomes '\n', any
 * blank ' ', and what is not ASCII '?'.
 */
int vckms_text_next(struct vckms_text *text);
int vckms_text_peek(const struct vckms_text *text);
void vckms_text_skip(struct vckms_text *text, const char *characters);
/* Consumes @character if it comes next, after any blanks. */
bool vckms_text_accept(struct vckms_text *text, int character);
/* Reads letters, digits, '_', '-' and '.' after any blanks. What does not fit is dropped. */
void vckms_text_word(struct vckms_text *text, char *word, size_t size);
/* Reads a decimal number after any blanks; false if there is none or it is huge. */
bool vckms_text_number(struct vckms_text *text, unsigned int *value);
/* Returns whether only blanks and line ends remain. */
bool vckms_text_done(struct vckms_text *text);
/* Returns whether @data holds @name and nothing else, in any case. */
bool vckms_text_is(const void *data, size_t size, const char *name);

/**
 * struct vckms_printer - text that is being written
 * @data: gets as much as fits, with a terminator; may be NULL if @size is 0
 * @size: the size of @data
 * @length: the length of all the text so far, even if it does not fit
 */
struct vckms_printer {
	char *data;
	size_t size, length;
};

__printf(2, 3) void vckms_print(struct vckms_printer *out, const char *format, ...);

/* Sets @pipelines, which a refusal leaves as they were. */
int vckms_pipelines_read(struct vckms_pipelines *pipelines, const void *data, size_t size,
			 char *reason);
/* Does the same from @text. A refusal leaves @text at the mistake, and names no line. */
int vckms_pipelines_scan(struct vckms_pipelines *pipelines, struct vckms_text *text, char *reason);
/* Prints @pipelines as one line, without a newline. */
void vckms_pipelines_print(const struct vckms_pipelines *pipelines, struct vckms_printer *out);

#define VCKMS_EDID_BLOCK	128
/*
 * The largest built-in EDID has a base block, a block map, a CTA extension and four DisplayID
 * extensions.
 */
#define VCKMS_BUILT_EDID_SIZE	(7 * VCKMS_EDID_BLOCK)
#define VCKMS_EDID_FLAWS_SIZE	2048

/* These sizes hold the longest mode with the character after it, and the longest list. */
#define VCKMS_MODE_TEXT_SIZE		sizeof("8192x8192@999.999")
#define VCKMS_MODE_LIST_TEXT_SIZE	(VCKMS_MAX_LISTED_MODES * VCKMS_MODE_TEXT_SIZE + 1)

#define VCKMS_DEFAULT_MODES_INIT	{ 1, { { 1024, 768, 60000 } } }
#define VCKMS_DEFAULT_MODES	((struct vckms_mode_list)VCKMS_DEFAULT_MODES_INIT)

extern const u8 vckms_edid_header[8];

const char *vckms_edid_kind_name(enum vckms_edid_kind kind);
/* Returns the kind that @data names, or VCKMS_EDID_CUSTOM if it is no such name. */
enum vckms_edid_kind vckms_edid_kind_find(const void *data, size_t size);
/* Returns the last byte that @block should have. */
u8 vckms_edid_checksum(const u8 *block);
/*
 * Decodes a raw or hex EDID into VCKMS_MAX_EDID_SIZE bytes at @edid, repairs it and
 * returns its size. The VCKMS_EDID_FLAWS_SIZE bytes at @flaws get a line for each flaw.
 */
int vckms_edid_read(u8 *edid, const void *data, size_t size, char *flaws, char *reason);
/* Reads one or more of WIDTHxHEIGHT[@HZ]. A refusal leaves @list as it was. */
int vckms_mode_list_read(struct vckms_mode_list *list, const void *data, size_t size, char *reason);
/* Writes one line into VCKMS_MODE_LIST_TEXT_SIZE bytes at @out, and returns its length. */
size_t vckms_mode_list_print(const struct vckms_mode_list *list, char *out);
/* Writes a built-in EDID into VCKMS_BUILT_EDID_SIZE bytes at @edid, and returns its size. */
size_t vckms_edid_build(u8 *edid, enum vckms_edid_kind kind, enum vckms_input input,
			const struct vckms_mode_list *modes, u32 serial);
/*
 * A built-in monitor may have modes that its EDID cannot declare. This sets @mode to number
 * @index of those, or returns false past the last.
 */
bool vckms_edid_undeclared_mode(const struct vckms_monitor *monitor, enum vckms_input input,
				unsigned int index, struct drm_mode_modeinfo *mode);
/* Returns the pixel clock in kHz of mode @index in the list of a built-in monitor. */
u32 vckms_edid_mode_clock(const struct vckms_monitor *monitor, enum vckms_input input,
			  unsigned int index);
/*
 * Finds the range of a monitor's variable refresh rate in any @size bytes, in the @sources that
 * are a mask of enum vckms_vrr_source. Returns false, and sets nothing, unless they give one
 * that is wider than 10 Hz. The limits are the monitor's, and may lie beyond VCKMS_MIN_REFRESH
 * and VCKMS_MAX_REFRESH.
 */
bool vckms_edid_refresh_range(const u8 *edid, size_t size, unsigned int sources,
			      unsigned int *min_hz, unsigned int *max_hz);

/* Reads a mode from each line into VCKMS_MAX_MODES at @modes, and returns how many. */
int vckms_modes_read(struct drm_mode_modeinfo *modes, const void *data, size_t size, char *reason);
/* Reads one line of such a list into modes[@count], which must differ from those before it. */
int vckms_modes_add(struct drm_mode_modeinfo *modes, unsigned int count, struct vckms_text *text,
		    char *reason);
void vckms_modeline_print(const struct drm_mode_modeinfo *mode, struct vckms_printer *out);

#define VCKMS_PROFILE_MAX_MONITORS 4

/**
 * struct vckms_profile_planes - planes that are alike
 * @count: how many each CRTC brings
 * @type: an enum drm_plane_type
 * @caps: what they can do
 * @zpos: how they stack
 * @pipelines: the text of their pipelines, as vckms_pipelines_read() takes it, or NULL
 * @crtcs: a mask of the CRTCs that bring them; 0 for all
 * @shared: any CRTC may use them
 * @place: if the profile is @placed, the zpos that the first of them starts with
 * @partner: how many planes further on the partner for a split is; 0 for none
 */
struct vckms_profile_planes {
	u8 count, type;
	const struct vckms_plane_caps *caps;
	enum vckms_zpos zpos;
	const char *pipelines;
	u8 crtcs;
	bool shared;
	u8 place;
	u8 partner;
};

/**
 * struct vckms_profile - a model of hardware
 * @name: the name by which users choose the profile
 * @driver: the card's driver, if there is one
 * @n_crtcs: the number of CRTCs, each of which brings @planes
 * @crtc: what each CRTC can do
 * @last_scalers: if not 0, how many scalers the last CRTC has instead
 * @crtc_pipelines: the text of the pipelines of each CRTC, or NULL
 * @n_writebacks: this many CRTCs, from the first, have a writeback connector; with
 *	@crossbar, there is at most one, which reaches them all
 * @writeback: what each writeback connector can do
 * @cursor_size: the largest cursor
 * @min_size: the smallest width and height of a framebuffer; 0 for 1
 * @max_size: the largest width and height of a framebuffer; 0 for VCKMS_MAX_SIZE
 * @max_height: if not 0, the largest height instead
 * @zpos_range: the zpos that a plane which can move may have; if left out, as for "auto"
 * @placed: @planes give the zpos that each plane starts with
 * @sync_objects: the device has sync objects
 * @preferred_depth: the depth that the device prefers for dumb buffers, or 0
 * @prefers_shadow: the device prefers them behind a shadow buffer
 * @hdr_needs_dp: the profile's HDMI and eDP connectors have no HDR_OUTPUT_METADATA
 * @vrr_needs_displayport: the profile's HDMI connectors have no variable refresh
 * @rules: what the device as a whole refuses
 * @n_monitors: the number of monitors, each with a connector and an encoder
 * @n_connected: this many monitors, from the first, start out plugged in
 * @connector_types: the DRM_MODE_CONNECTOR_* that each starts with; 0 for Virtual
 * @crossbar: any encoder reaches any CRTC, and not only the one of its own index
 * @signal: what the connectors can signal, or NULL. Each gets the colorspaces that its type has.
 * @port_signal: if not NULL, takes the place of @signal on the ports of a dock
 * @min_displayport_bpc: if not 0, the least max bpc on DP and eDP
 * @panel_is_full_range: the profile's eDP connectors have no Broadcast RGB
 * @only_panels_scale: only its eDP, LVDS and DSI connectors have scaling mode, and they lack HDCP
 * @edid: the kind of EDID that the monitors start with
 * @planes: the groups of planes, up to the first whose count is 0
 */
struct vckms_profile {
	const char *name;
	struct vckms_driver_id driver;
	u8 n_crtcs;
	struct vckms_crtc_caps crtc;
	u8 last_scalers;
	const char *crtc_pipelines;
	u8 n_writebacks;
	struct vckms_writeback_caps writeback;
	u16 cursor_size, min_size, max_size, max_height;
	struct vckms_range zpos_range;
	bool placed;
	bool sync_objects;
	u8 preferred_depth;
	bool prefers_shadow;
	bool hdr_needs_dp;
	bool vrr_needs_displayport;
	struct vckms_device_rules rules;
	u8 n_monitors, n_connected;
	u8 connector_types[VCKMS_PROFILE_MAX_MONITORS];
	bool crossbar;
	const struct vckms_signal_caps *signal, *port_signal;
	u8 min_displayport_bpc;
	bool panel_is_full_range;
	bool only_panels_scale;
	enum vckms_edid_kind edid;
	struct vckms_profile_planes planes[8];
};

enum vckms_choice {
	VCKMS_AS_PROFILE,
	VCKMS_WITHOUT,
	VCKMS_WITH,
};

struct vckms_profile_options {
	enum vckms_choice cursor, overlay, writeback, pipelines;
};

/* Returns a profile, or NULL past the last. The first is the default. */
const struct vckms_profile *vckms_profile_at(unsigned int index);
int vckms_profile_find(const struct vckms_profile **profile, const void *data, size_t size,
		       char *reason);
/* Fills a zeroed @config. Each monitor gets the kind of its EDID, but not the bytes. */
int vckms_profile_expand(struct vckms_config *config, const struct vckms_profile *profile,
			 const struct vckms_profile_options *options, char *reason);
void vckms_profile_device(struct vckms_device_caps *device, const struct vckms_profile *profile);
/* Gives a connector of @profile a @type, and what it can signal with that type and its dock. */
void vckms_profile_connector(struct vckms_connector_config *connector,
			     const struct vckms_profile *profile, u8 type);
/* Returns the first of the profile's planes that has @type, or NULL. */
const struct vckms_profile_planes *vckms_profile_planes(const struct vckms_profile *profile,
							u8 type);

/**
 * struct vckms_kind_words - what a kind of object is called
 * @key: the kind's name as a directory of configfs and a key of a description
 * @noun: the kind's name in a sentence
 */
struct vckms_kind_words {
	const char *key, *noun;
};

extern const struct vckms_kind_words vckms_kind_words[VCKMS_KINDS + 1];
extern const char *const vckms_plane_types[DRM_PLANE_TYPE_CURSOR + 1];
extern const char *const vckms_orientation_names[VCKMS_ORIENTATIONS];

#define VCKMS_LETTERS		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define VCKMS_NAME_CHARACTERS	VCKMS_LETTERS "0123456789-_"

/* A longer name of an object is cut short, so that the rest of a sentence always fits. */
#define VCKMS_MAX_OBJECT_NAME 40

struct vckms_config_names {
	char of[VCKMS_KINDS][VCKMS_MAX_OBJECTS][VCKMS_MAX_OBJECT_NAME + 1];
};

/* Drops the rules that refuse requests, which leaves what a client is offered and its pixels. */
void vckms_config_drop_refusals(struct vckms_config *config);

unsigned int vckms_config_count(const struct vckms_config *config, enum vckms_kind kind);
/* Returns the structure that the fields of @kind describe. */
const void *vckms_config_object(const struct vckms_config *config, enum vckms_kind kind,
				unsigned int index);
/* Returns an object with the defaults of a description file, which offer next to nothing. */
const void *vckms_bare_object(enum vckms_kind kind);
void vckms_object_init(void *object, enum vckms_kind kind);
/*
 * Appends an object with the defaults of vckms_bare_object(), for which there must be room,
 * and returns it.
 */
void *vckms_config_add(struct vckms_config *config, enum vckms_kind kind);
/* Appends a writeback connector and its encoder for each CRTC in the mask @crtcs. */
int vckms_config_add_writeback(struct vckms_config *config, u32 crtcs,
			       const struct vckms_writeback_caps *caps, char *reason);
/* Names each object that has no name yet after its type: crtc0, overlay2, monitor0. */
void vckms_config_name(const struct vckms_config *config, struct vckms_config_names *names);
/* Returns BIT() of each enum drm_colorspace that the DRM core offers on a type of connector. */
u32 vckms_colorspaces_of(u8 connector_type);

/* Prints the text of DEVICE/hardware, which docs/configfs.md defines. */
void vckms_config_print(const struct vckms_config *config, const struct vckms_config_names *names,
			const char *device, struct vckms_printer *out);

/**
 * struct vckms_fault - where a configuration is wrong
 * @kind: the kind of the object at fault
 * @index: the index of that object
 * @key: the name of the field to change, or NULL for the object as a whole
 */
struct vckms_fault {
	enum vckms_kind kind;
	unsigned int index;
	const char *key;
};

#define VCKMS_MAX_NAME 63

int vckms_config_check_count(enum vckms_kind kind, unsigned int count, unsigned int limit,
			     char *reason);
/* Checks how the fields go together. Each by itself must be as vckms_field_read() leaves it. */
int vckms_config_check(const struct vckms_config *config, const struct vckms_config_names *names,
		       struct vckms_fault *fault, char *reason);
int vckms_config_check_name(const char *name, char *reason);

#endif
