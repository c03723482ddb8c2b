/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: EDIDs
 *
 * The DRM core learns a monitor's modes and HDR capabilities from its EDID, so a virtual
 * monitor has a real one. It comes from one of two places.
 *
 * A user can give the EDID of any monitor. read.c finds the bytes in a binary file or a hex
 * dump. repair.c and cta.c correct once what the core would complain of at every probe, and
 * list those flaws for the user.
 *
 * A built-in EDID is made by build.c and displayid.c, for the modes that mode_list.c parses
 * and with the timings that timing.c chooses. range.c finds the range of variable refresh in
 * an EDID of either origin.
 */
#ifndef VCKMS_EDID_H
#define VCKMS_EDID_H

#include "config/describe.h"

#define VCKMS_EDID_HEADER_SIZE	sizeof(vckms_edid_header)
#define VCKMS_EDID_CHECKSUM_AT	(VCKMS_EDID_BLOCK - 1)
#define VCKMS_EDID_TAG_CTA	0x02
#define VCKMS_EDID_TAG_DISPLAYID 0x70
#define VCKMS_EDID_TAG_BLOCK_MAP 0xf0

#define REVISION_AT		19
#define FEATURES_AT		24
#define FEATURE_CONTINUOUS	BIT(0)
#define DESCRIPTORS_AT		54
#define DESCRIPTORS		4
#define DESCRIPTOR_SIZE		18
#define DESCRIPTOR_RANGE	0xfd
#define RANGE_LIMITS_ONLY	1
#define EXTENSIONS_AT		126

#define CTA_BLOCKS_AT		4
#define CTA_VENDOR		3
#define CTA_EXTENDED		7

/* The extension's tag and the section's header come before the first DisplayID data block. */
#define DISPLAYID_BLOCKS_AT	5
#define DISPLAYID_BLOCK_HEADER	3
#define DISPLAYID_TAG_CTA	0x81

/* Returns the size of the CTA data block at @data, with its header; 0 if none fits before @end. */
unsigned int vckms_cta_block_size(const u8 *data, const u8 *end);
/*
 * Returns the offset in DisplayID extension @block of the data block after the one at @at, or
 * of the first if @at is 0. Returns 0 if no whole data block is left.
 */
unsigned int vckms_displayid_next(const u8 *block, unsigned int at);

/* Adds a line to the VCKMS_EDID_FLAWS_SIZE bytes of text at @flaws. */
__printf(2, 3) void vckms_edid_flaw(char *flaws, const char *format, ...);
/* Returns how many bytes of the header that @bytes should start with are wrong. */
unsigned int vckms_edid_header_errors(const u8 *bytes, size_t size);
/* Returns whether @bytes start with the header, or with one that the DRM core would correct. */
bool vckms_edid_has_header(const u8 *bytes, size_t size);
/*
 * Returns whether an EDID starts at @bytes. With a damaged header, its checksum must confirm
 * that.
 */
bool vckms_edid_starts(const u8 *bytes, size_t size);
/* Returns how many bytes the DRM core would ask for, from a monitor whose first @size are @edid. */
size_t vckms_edid_declared_size(const u8 *edid, size_t size);
/*
 * Turns @size bytes from a monitor into the EDID that the DRM core would keep, and
 * returns its size. @stop is the line of text that ended those bytes, or 0.
 */
int vckms_edid_repair(u8 *edid, size_t size, unsigned int stop, char *flaws, char *reason);
/* Removes from the CTA data of extension @block, number @index, what the core would warn of. */
void vckms_edid_repair_data_blocks(u8 *block, unsigned int index, char *flaws);

/* The DRM core skips a detailed timing with fewer pixels or lines. */
#define MIN_ACTIVE		64

/* These give the size of every built-in monitor, and the refresh range of the vrr one. */
#define WIDTH_MM		600
#define HEIGHT_MM		340
#define VRR_MIN_HZ		48
#define VRR_MAX_HZ		200

/**
 * struct vckms_model - a built-in monitor
 * @kind: which monitor it is
 * @input: what it is made for
 */
struct vckms_model {
	enum vckms_edid_kind kind;
	enum vckms_input input;
};

static inline struct vckms_model vckms_model(enum vckms_edid_kind kind, enum vckms_input input)
{
	return (struct vckms_model){ kind, kind == VCKMS_EDID_TV ? VCKMS_INPUT_HDMI : input };
}

static inline bool vckms_model_is_hdmi(struct vckms_model model)
{
	return model.input == VCKMS_INPUT_HDMI;
}

/* Returns whether the base block has a range descriptor. */
static inline bool vckms_model_has_range(struct vckms_model model)
{
	return model.kind == VCKMS_EDID_VRR || vckms_model_is_hdmi(model);
}

struct vckms_timing_axis {
	u16 active, front_porch, sync, total;
};

/**
 * struct vckms_timing - a mode as an EDID gives it
 * @h: a line, in pixels
 * @v: a frame, in lines
 * @clock: the pixel clock, in units of 10 kHz
 * @negative_syncs: both sync pulses are negative rather than positive
 */
struct vckms_timing {
	struct vckms_timing_axis h, v;
	u32 clock;
	bool negative_syncs;
};

/**
 * struct vckms_timings - the timings that a built-in EDID spells out
 * @count: the length of @of
 * @of: the user's modes, the preferred one first, and at most one of the monitor's own
 * @n_undeclared: the length of @undeclared
 * @undeclared: the modes that are left out of @of, being too fast for an HDMI monitor's EDID
 * @prefers_undeclared: the preferred mode is the first of those
 * @displayid: the base block cannot hold all the timings, so DisplayID extensions do
 * @placeholder: the base block cannot even hold the first timing
 */
struct vckms_timings {
	unsigned int count;
	struct vckms_timing of[VCKMS_MAX_LISTED_MODES + 1];
	unsigned int n_undeclared;
	struct vckms_timing undeclared[VCKMS_MAX_LISTED_MODES + 1];
	bool prefers_undeclared, displayid, placeholder;
};

/* Returns the whole rate of which @mode has 1000/1001, or 0 if it has no such rate. */
unsigned int vckms_mode_ntsc_rate(const struct vckms_mode *mode);
bool vckms_mode_list_has(const struct vckms_mode_list *list, const struct vckms_mode *mode);
void vckms_timings_choose(struct vckms_timings *timings, struct vckms_model model,
			  const struct vckms_mode_list *list);
/* Returns a valid detailed timing that is smaller than MIN_ACTIVE. */
struct vckms_timing vckms_timing_placeholder(void);
/* Writes into zeroed memory the extensions for a monitor of @bpc bits, and returns how many. */
unsigned int vckms_displayid_build(u8 *out, const u8 *base, unsigned int bpc,
				   const struct vckms_timings *timings);

#endif
