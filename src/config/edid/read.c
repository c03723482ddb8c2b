// SPDX-License-Identifier: GPL-2.0
/* This file finds the bytes of a monitor's EDID in what a user gives. repair.c checks them. */
#include "edid.h"

/* No tool prints an EDID with fewer bytes on a line. */
#define MIN_ROW 8

const u8 vckms_edid_header[8] = { 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00 };

static const char *const kind_names[] = {
	[VCKMS_EDID_NONE] = "none",
	[VCKMS_EDID_SDR] = "sdr",
	[VCKMS_EDID_HDR] = "hdr",
	[VCKMS_EDID_VRR] = "vrr",
	[VCKMS_EDID_TV] = "tv",
	[VCKMS_EDID_CUSTOM] = "custom",
};

const char *vckms_edid_kind_name(enum vckms_edid_kind kind)
{
	return kind_names[kind];
}

enum vckms_edid_kind vckms_edid_kind_find(const void *data, size_t size)
{
	enum vckms_edid_kind kind = VCKMS_EDID_NONE;

	while (kind < VCKMS_EDID_CUSTOM && !vckms_text_is(data, size, kind_names[kind]))
		kind++;
	return kind;
}

u8 vckms_edid_checksum(const u8 *block)
{
	u8 sum = 0;

	for (unsigned int i = 0; i < VCKMS_EDID_BLOCK - 1; i++)
		sum -= block[i];
	return sum;
}

/*
 * Consumes a line. If it holds only hex bytes, returns how many and sets @bytes
 * to where next_byte() finds them; if not, returns -1. With @label, whatever
 * stands before its last colon is ignored.
 */
static int scan_line(struct vckms_text *text, struct vckms_text *bytes, bool label)
{
	int c, count = 0, high = -1;
	bool hex = true;

	*bytes = *text;
	while ((c = vckms_text_next(text)) != VCKMS_TEXT_END && c != '\n') {
		int digit = hex_to_bin(c);

		if (c == ':' && label) {
			*bytes = *text;
			count = 0;
			high = -1;
			hex = true;
		} else if (c == 'x' && high == 0) {
			high = -1;
		} else if (digit < 0) {
			hex &= high < 0 && (c == ' ' || c == ',');
		} else if (high < 0) {
			high = digit;
		} else {
			count++;
			high = -1;
		}
	}
	return hex && high < 0 ? count : -1;
}

/* Consumes one of the bytes that scan_line() has counted. The x of a 0x undoes its 0. */
static u8 next_byte(struct vckms_text *bytes)
{
	int high, low = -1;

	do {
		high = low;
		low = hex_to_bin(vckms_text_next(bytes));
	} while (high < 0 || low < 0);
	return high << 4 | low;
}

/*
 * Copies up to a block of hex bytes from @text, and returns how many. It returns
 * 0 unless the first line starts with a header, sound or not.
 */
static size_t peek_base_block(struct vckms_text text, u8 *block, bool label)
{
	struct vckms_text bytes;
	size_t size = 0;

	do {
		int count = scan_line(&text, &bytes, label && !size);

		if (count < 0)
			break;
		while (count-- && size < VCKMS_EDID_BLOCK)
			block[size++] = next_byte(&bytes);
		if (!vckms_edid_has_header(block, size))
			return 0;
	} while (size < VCKMS_EDID_BLOCK && vckms_text_peek(&text) != VCKMS_TEXT_END);
	return size;
}

/* Moves to the next line that starts an EDID. Only with @damaged may its header be wrong. */
static bool find_header(struct vckms_text *text, bool damaged)
{
	struct vckms_text bytes;
	u8 block[VCKMS_EDID_BLOCK];

	while (vckms_text_peek(text) != VCKMS_TEXT_END) {
		size_t size = peek_base_block(*text, block, true);

		if (damaged ? vckms_edid_starts(block, size) :
			      !vckms_edid_header_errors(block, size))
			return true;
		scan_line(text, &bytes, false);
	}
	return false;
}

static int refuse_size(char *reason)
{
	return vckms_config_refuse(reason, "an EDID has at most %u bytes", VCKMS_MAX_EDID_SIZE);
}

/**
 * struct vckms_edid_dump - the bytes of an EDID that a text prints once or more
 * @edid: the bytes of the longest copy so far
 * @size: how many there are
 * @stop: the line that ended that copy, or 0 if the text ended
 */
struct vckms_edid_dump {
	u8 *edid;
	size_t size;
	unsigned int stop;
};

/*
 * Whether the next line, @at bytes into a copy, starts another copy. A monitor
 * whose memory wraps round sends its base block again as an extension, so that
 * block is part of this copy while the EDID has extensions to come.
 */
static bool starts_copy(const struct vckms_edid_dump *dump, size_t at, struct vckms_text text)
{
	u8 block[VCKMS_EDID_BLOCK];
	size_t size;

	if (!at || at % VCKMS_EDID_BLOCK)
		return false;
	size = peek_base_block(text, block, false);
	if (vckms_edid_header_errors(block, size))
		return false;
	return at >= vckms_edid_declared_size(dump->edid, at) || size < VCKMS_EDID_BLOCK ||
	       memcmp(block, dump->edid, size);
}

/*
 * Moves past a caption between two blocks, if the EDID has blocks to come after @at bytes and
 * more rows of hex follow. Returns whether it did. Stray numbers are too short to be a row.
 */
static bool skip_caption(const struct vckms_edid_dump *dump, size_t at, struct vckms_text *text)
{
	struct vckms_text ahead = *text, bytes;
	u8 block[VCKMS_EDID_BLOCK];

	if (at % VCKMS_EDID_BLOCK || at >= vckms_edid_declared_size(dump->edid, at))
		return false;
	while (vckms_text_peek(&ahead) != VCKMS_TEXT_END) {
		if (scan_line(&ahead, &bytes, true) < MIN_ROW)
			continue;
		if (peek_base_block(bytes, block, false))
			return false;
		*text = bytes;
		return true;
	}
	return false;
}

/* Reads one copy, which must agree with those before it as far as both go. */
static int read_copy(struct vckms_edid_dump *dump, struct vckms_text *text, char *reason)
{
	unsigned int first = text->line, stop = 0;
	size_t at = 0;

	while (vckms_text_peek(text) != VCKMS_TEXT_END) {
		struct vckms_text start = *text, bytes;
		int count = scan_line(text, &bytes, !at);

		if (count < 0 || starts_copy(dump, at, start)) {
			*text = start;
			if (count < 0 && skip_caption(dump, at, text))
				continue;
			stop = text->line;
			break;
		}
		if (count > VCKMS_MAX_EDID_SIZE - at)
			return refuse_size(reason);
		for (; count; count--) {
			u8 byte = next_byte(&bytes);

			if (at < dump->size && byte != dump->edid[at])
				return vckms_config_refuse(reason,
					"line %u starts a second EDID, unlike the first; give only one monitor's",
					first);
			dump->edid[at++] = byte;
		}
	}
	if (at > dump->size) {
		dump->size = at;
		dump->stop = stop;
	}
	return 0;
}

static int read_hex(struct vckms_edid_dump *dump, struct vckms_text *text, char *flaws,
		    char *reason)
{
	struct vckms_text ahead = *text;
	/* Other hex can pass for a damaged header, so a sound one anywhere rules those out. */
	bool damaged = !find_header(&ahead, false);
	unsigned int copies;

	for (copies = 0; find_header(text, damaged); copies++) {
		int ret = read_copy(dump, text, reason);

		if (ret)
			return ret;
	}
	if (!copies)
		return vckms_config_refuse(reason,
			"this is not hdr, sdr, vrr, tv, none or a raw EDID, and no line that holds only hex bytes starts with 00 ff ff ff ff ff ff 00");
	if (copies > 1)
		vckms_edid_flaw(flaws, "the text holds the same EDID %u times; it was loaded once",
				copies);
	return 0;
}

int vckms_edid_read(u8 *edid, const void *data, size_t size, char *flaws, char *reason)
{
	struct vckms_edid_dump dump = { .edid = edid };
	struct vckms_text text;

	*flaws = '\0';
	if (vckms_edid_has_header(data, size)) {
		if (size > VCKMS_MAX_EDID_SIZE)
			return refuse_size(reason);
		memcpy(edid, data, size);
		return vckms_edid_repair(edid, size, 0, flaws, reason);
	}

	vckms_text_open(&text, data, size);
	return read_hex(&dump, &text, flaws, reason) ?:
	       vckms_edid_repair(edid, dump.size, dump.stop, flaws, reason);
}
