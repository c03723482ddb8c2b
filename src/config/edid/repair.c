// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Repairing an EDID
 *
 * The DRM core forgives a monitor some flaws. It corrects a header with one or
 * two wrong bytes, uses a CTA extension whatever its checksum, and drops any
 * other extension whose checksum is wrong. Only a bad base block costs the
 * whole EDID.
 *
 * This file does the same once, when the EDID is loaded, so that the user can
 * be told and the core has nothing to log at each probe. A block that a dump
 * lacks counts as a bad one, which is how blank memory in a monitor reads.
 * Passing the gap on would be a failed transfer to the core, and would leave
 * the connector without an EDID.
 */
#include "edid.h"

#define VERSION_AT		18
/* An HF-EEODB has its count at this offset in the first extension. */
#define OVERRIDE_AT		6

/* The core corrects this many wrong bytes of a header, unless drm.edid_fixup is set. */
#define MAX_HEADER_ERRORS	2

void vckms_edid_flaw(char *flaws, const char *format, ...)
{
	static const char more[] = "there are more flaws than fit in this list\n";
	size_t used = strlen(flaws), limit = VCKMS_EDID_FLAWS_SIZE - sizeof(more);
	va_list args;
	int length;

	if (strstr(flaws, more))
		return;
	va_start(args, format);
	length = vsnprintf(flaws + used, limit - used, format, args);
	va_end(args);
	if (used + length < limit)
		memcpy(flaws + used + length, "\n", 2);
	else
		memcpy(flaws + used, more, sizeof(more));
}

unsigned int vckms_edid_header_errors(const u8 *bytes, size_t size)
{
	unsigned int errors = 0;

	for (size_t i = 0; i < VCKMS_EDID_HEADER_SIZE; i++)
		errors += i >= size || bytes[i] != vckms_edid_header[i];
	return errors;
}

bool vckms_edid_has_header(const u8 *bytes, size_t size)
{
	return size >= VCKMS_EDID_HEADER_SIZE &&
	       vckms_edid_header_errors(bytes, size) <= MAX_HEADER_ERRORS;
}

bool vckms_edid_starts(const u8 *bytes, size_t size)
{
	u8 sum = 0;

	if (!vckms_edid_header_errors(bytes, size))
		return true;
	if (size < VCKMS_EDID_BLOCK || !vckms_edid_has_header(bytes, size) ||
	    bytes[VERSION_AT] != 1)
		return false;
	for (size_t i = 0; i < VCKMS_EDID_BLOCK; i++)
		sum += i < VCKMS_EDID_HEADER_SIZE ? vckms_edid_header[i] : bytes[i];
	return !sum;
}

static bool checksum_is_right(const u8 *block)
{
	return block[VCKMS_EDID_CHECKSUM_AT] == vckms_edid_checksum(block);
}

/* The checksum of @block stays as right or as wrong as it was. */
static void change_byte(u8 *block, unsigned int at, u8 value)
{
	block[VCKMS_EDID_CHECKSUM_AT] += block[at] - value;
	block[at] = value;
}

/*
 * Returns the count of extensions that HDMI 2.1 gives in a data block, the HF-EEODB, or 0 if
 * there is none.
 */
static unsigned int override_count(const u8 *edid, size_t size)
{
	const u8 *cta = edid + VCKMS_EDID_BLOCK;

	if (size >= 2 * VCKMS_EDID_BLOCK && edid[EXTENSIONS_AT] && cta[0] == VCKMS_EDID_TAG_CTA &&
	    cta[1] >= 3 && cta[2] >= 7 && cta[2] <= 127 && cta[4] >> 5 == 7 &&
	    (cta[4] & 0x1f) >= 2 && cta[5] == 0x78)
		return cta[OVERRIDE_AT];
	return 0;
}

size_t vckms_edid_declared_size(const u8 *edid, size_t size)
{
	if (size < VCKMS_EDID_BLOCK)
		return VCKMS_EDID_BLOCK;
	return (1 + max_t(size_t, edid[EXTENSIONS_AT], override_count(edid, size))) *
	       VCKMS_EDID_BLOCK;
}

/* A dump of a whole EEPROM goes on with blank memory, or wraps round. */
static bool is_padding(const u8 *edid, size_t declared, size_t size)
{
	const u8 *rest = edid + declared;

	size -= declared;
	return !memcmp(rest, edid, size) ||
	       ((*rest == 0x00 || *rest == 0xff) && !memcmp(rest, rest + 1, size - 1));
}

static int check_base(u8 *edid, char *flaws, char *reason)
{
	unsigned int errors = vckms_edid_header_errors(edid, VCKMS_EDID_BLOCK);

	if (errors)
		vckms_edid_flaw(flaws, "the header is wrong in %u of its 8 bytes; it was corrected",
				errors);
	memcpy(edid, vckms_edid_header, VCKMS_EDID_HEADER_SIZE);

	if (!checksum_is_right(edid))
		return vckms_config_refuse(reason,
			"the checksum of EDID block 0 is 0x%02x, but its bytes need 0x%02x",
			edid[VCKMS_EDID_CHECKSUM_AT], vckms_edid_checksum(edid));
	if (edid[VERSION_AT] != 1)
		return vckms_config_refuse(reason, "the EDID has version %u, not 1",
					   edid[VERSION_AT]);
	return 0;
}

/* Returns whether all @declared bytes are there, with right checksums. */
static bool is_whole(const u8 *edid, size_t declared, size_t size)
{
	if (size < declared)
		return false;
	for (size_t at = 0; at < declared; at += VCKMS_EDID_BLOCK)
		if (!checksum_is_right(edid + at))
			return false;
	return true;
}

/* Returns whether the @size bytes at @at, header apart, are those that @edid starts with. */
static bool repeats(const u8 *edid, size_t at, size_t size)
{
	return !memcmp(edid + at + VCKMS_EDID_HEADER_SIZE, edid + VCKMS_EDID_HEADER_SIZE,
		       size - VCKMS_EDID_HEADER_SIZE);
}

/* Another monitor's EDID may follow this one's, or stand where this one's extensions should. */
static int check_one_monitor(const u8 *edid, size_t declared, size_t size, char *reason)
{
	for (size_t at = VCKMS_EDID_BLOCK; at < size; at += at < declared ? VCKMS_EDID_BLOCK : 1) {
		size_t span = at < declared ? EXTENSIONS_AT : declared;

		if (vckms_edid_starts(edid + at, size - at) &&
		    !repeats(edid, at, min_t(size_t, span, size - at)))
			return vckms_config_refuse(reason,
				"byte %zu starts a second EDID, unlike the first; give only one monitor's",
				at);
	}
	return 0;
}

static int refuse_length(size_t declared, size_t size, unsigned int stop, char *reason)
{
	if (size < declared && stop)
		return vckms_config_refuse(reason,
			"the EDID needs %zu bytes, but has %zu before line %u, which is not hex bytes",
			declared, size, stop);
	return vckms_config_refuse(reason, "the EDID needs %zu bytes, but has %zu", declared, size);
}

static bool is_usable(const u8 *extension)
{
	return checksum_is_right(extension) || extension[0] == VCKMS_EDID_TAG_CTA;
}

static void note_missing(unsigned int first, unsigned int last, unsigned int stop, char *flaws)
{
	char where[48] = "";

	if (stop)
		scnprintf(where, sizeof(where), " (the hex ends before line %u)", stop);
	if (first == last)
		vckms_edid_flaw(flaws,
				"extension block %u is missing%s; the EDID was loaded without it",
				first, where);
	else
		vckms_edid_flaw(flaws,
				"extension blocks %u to %u are missing%s; the EDID was loaded without them",
				first, last, where);
}

/* Returns whether to keep extension block @index. @last is the last one that may be kept. */
static bool judge_extension(const u8 *block, unsigned int index, unsigned int last, char *flaws)
{
	bool keep = is_usable(block);

	if (keep && index > last) {
		vckms_edid_flaw(flaws,
				"only the HF-EEODB counts extension block %u, and another block is bad or missing; the block was dropped",
				index);
		return false;
	}
	if (!checksum_is_right(block))
		vckms_edid_flaw(flaws,
				"the checksum of extension block %u is 0x%02x, but its bytes need 0x%02x; %s",
				index, block[VCKMS_EDID_CHECKSUM_AT], vckms_edid_checksum(block),
				keep ? "the block was kept as it is, because Linux accepts that of a CTA block" :
				       "the block was dropped");
	else if (!vckms_edid_header_errors(block, VCKMS_EDID_BLOCK))
		vckms_edid_flaw(flaws,
				"extension block %u holds a base block; it was kept, but Linux takes nothing from it",
				index);
	return keep;
}

/* Of @declared blocks, @present are there. Returns the size of those that remain. */
static size_t filter_extensions(u8 *edid, unsigned int declared, unsigned int present, char *flaws)
{
	bool complete = present == declared;
	unsigned int kept = 1, last, override;

	for (unsigned int i = 1; i < present; i++)
		complete &= is_usable(edid + i * VCKMS_EDID_BLOCK);
	/* Once it has to drop a block, the core goes by the base block's count alone. */
	last = complete ? declared - 1 : edid[EXTENSIONS_AT];

	for (unsigned int i = 1; i < present; i++) {
		u8 *block = edid + i * VCKMS_EDID_BLOCK;

		if (!judge_extension(block, i, last, flaws))
			continue;
		vckms_edid_repair_data_blocks(block, i, flaws);
		memmove(edid + kept++ * VCKMS_EDID_BLOCK, block, VCKMS_EDID_BLOCK);
	}
	if (!complete)
		change_byte(edid, EXTENSIONS_AT, kept - 1);

	/* The core leaves this count too high, but then it need not read the result again. */
	override = override_count(edid, kept * VCKMS_EDID_BLOCK);
	if (override >= kept) {
		vckms_edid_flaw(flaws,
				"the HF-EEODB counts %u extension blocks; it was changed to %u",
				override, kept - 1);
		change_byte(edid + VCKMS_EDID_BLOCK, OVERRIDE_AT, kept - 1);
	}
	return kept * VCKMS_EDID_BLOCK;
}

int vckms_edid_repair(u8 *edid, size_t size, unsigned int stop, char *flaws, char *reason)
{
	size_t declared = vckms_edid_declared_size(edid, size);
	bool fits = size == declared || (size > declared && is_padding(edid, declared, size));
	unsigned int blocks = declared / VCKMS_EDID_BLOCK;
	unsigned int present = min_t(size_t, size, declared) / VCKMS_EDID_BLOCK;
	bool whole;
	int ret;

	if (!present)
		return refuse_length(declared, size, stop, reason);
	ret = check_base(edid, flaws, reason);
	if (ret)
		return ret;

	/* Some monitors do send another base block as their extension, and the core keeps it. */
	whole = is_whole(edid, declared, size);
	if (!whole || !fits) {
		ret = check_one_monitor(edid, declared, size, reason);
		if (ret)
			return ret;
	}
	/* A monitor sends whole blocks, so here it is the file that has lost or gained bytes. */
	if (!whole && !fits && size % VCKMS_EDID_BLOCK)
		return refuse_length(declared, size, stop, reason);

	if (size > declared)
		vckms_edid_flaw(flaws, "the EDID needs %zu bytes, but has %zu; the rest was ignored",
				declared, size);
	if (size < declared)
		note_missing(present, blocks - 1, stop, flaws);
	return filter_extensions(edid, blocks, present, flaws);
}
