/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that read, repair and build EDIDs share. */
#ifndef VCKMS_EDID_H
#define VCKMS_EDID_H

#include "describe.h"

#define VCKMS_EDID_HEADER_SIZE	sizeof(vckms_edid_header)
#define VCKMS_EDID_CHECKSUM_AT	(VCKMS_EDID_BLOCK - 1)
#define VCKMS_EDID_TAG_CTA	0x02
#define VCKMS_EDID_TAG_DISPLAYID 0x70

#define REVISION_AT		19
#define FEATURES_AT		24
#define FEATURE_CONTINUOUS	BIT(0)
#define DESCRIPTORS_AT		54
#define DESCRIPTOR_SIZE		18
#define DESCRIPTOR_RANGE	0xfd
#define RANGE_LIMITS_ONLY	1

#define CTA_BLOCKS_AT		4
#define CTA_VENDOR		3
#define CTA_EXTENDED		7

/* The extension's tag and the section's header come before the first DisplayID data block. */
#define DISPLAYID_BLOCKS_AT	5
#define DISPLAYID_BLOCK_HEADER	3
#define DISPLAYID_TAG_CTA	0x81

/* The size of the CTA data block at @data, with its header; 0 if none fits before @end. */
unsigned int vckms_cta_block_size(const u8 *data, const u8 *end);
/*
 * The offset in DisplayID extension @block of the data block after the one at @at, or
 * of the first if @at is 0. Returns 0 if no whole data block is left.
 */
unsigned int vckms_displayid_next(const u8 *block, unsigned int at);

/* Adds a line to the VCKMS_EDID_FLAWS_SIZE bytes of text at @flaws. */
__printf(2, 3) void vckms_edid_flaw(char *flaws, const char *format, ...);
/* How many bytes of the header that @bytes should start with are wrong. */
unsigned int vckms_edid_header_errors(const u8 *bytes, size_t size);
/* Whether @bytes start with the header, or with one that the DRM core would correct. */
bool vckms_edid_has_header(const u8 *bytes, size_t size);
/* Whether an EDID starts at @bytes. With a damaged header, its checksum must confirm that. */
bool vckms_edid_starts(const u8 *bytes, size_t size);
/* How many bytes the DRM core would ask for, from a monitor whose first @size are @edid. */
size_t vckms_edid_declared_size(const u8 *edid, size_t size);
/*
 * Turns @size bytes from a monitor into the EDID that the DRM core would keep, and
 * returns its size. @stop is the line of text that ended those bytes, or 0.
 */
int vckms_edid_repair(u8 *edid, size_t size, unsigned int stop, char *flaws, char *reason);
/* Removes from the CTA data of extension @block, number @index, what the core would warn of. */
void vckms_edid_repair_data_blocks(u8 *block, unsigned int index, char *flaws);

#endif
