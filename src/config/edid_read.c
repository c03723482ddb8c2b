// SPDX-License-Identifier: GPL-2.0
/* Finds a monitor's EDID in what a user gives, and checks its framing. */
#include "describe.h"

#define HEADER_SIZE		sizeof(vckms_edid_header)
#define VERSION_AT		18
#define EXTENSIONS_AT		126

const u8 vckms_edid_header[8] = { 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00 };

static const char *const kind_names[] = {
	[VCKMS_EDID_NONE] = "none",
	[VCKMS_EDID_SDR] = "sdr",
	[VCKMS_EDID_HDR] = "hdr",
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

static bool has_header(const u8 *bytes, size_t size)
{
	return size >= HEADER_SIZE && !memcmp(bytes, vckms_edid_header, HEADER_SIZE);
}

/*
 * Consumes a line. If it holds only hex bytes, stores as many as there is @room
 * for and returns how many it holds; if not, returns -1. With @label, whatever
 * stands before its last colon is ignored.
 */
static int read_hex_line(struct vckms_text *text, u8 *out, size_t room, bool label)
{
	int c, count = 0, high = -1;
	bool hex = true;

	while ((c = vckms_text_next(text)) != VCKMS_TEXT_END && c != '\n') {
		int digit = hex_to_bin(c);

		if (c == ':' && label) {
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
			if (count < room)
				out[count] = high << 4 | digit;
			count++;
			high = -1;
		}
	}
	return hex && high < 0 ? count : -1;
}

/* Moves to the next line that begins with the EDID header. */
static bool find_header(struct vckms_text *text)
{
	while (vckms_text_peek(text) != VCKMS_TEXT_END) {
		struct vckms_text start = *text;
		u8 bytes[HEADER_SIZE];
		int count = read_hex_line(text, bytes, sizeof(bytes), true);

		if (count > 0 && has_header(bytes, count)) {
			*text = start;
			return true;
		}
	}
	return false;
}

static int refuse_size(char *reason)
{
	return vckms_config_refuse(reason, "an EDID has at most %u bytes", VCKMS_MAX_EDID_SIZE);
}

/* Returns the size. @stop is the line that ended the hex, or 0 if the text ended. */
static int read_hex(u8 *edid, struct vckms_text *text, unsigned int *stop, char *reason)
{
	size_t size = 0;

	if (!find_header(text))
		return vckms_config_refuse(reason,
			"this is not hdr, sdr, none or a raw EDID, and no line that holds only hex bytes starts with 00 ff ff ff ff ff ff 00");

	while (vckms_text_peek(text) != VCKMS_TEXT_END) {
		struct vckms_text start = *text;
		int count = read_hex_line(text, edid + size, VCKMS_MAX_EDID_SIZE - size, !size);

		if (count > (int)(VCKMS_MAX_EDID_SIZE - size))
			return refuse_size(reason);
		if (count < 0 ||
		    (size && !(size % VCKMS_EDID_BLOCK) && has_header(edid + size, count))) {
			*text = start;
			*stop = text->line;
			break;
		}
		size += count;
	}

	if (find_header(text))
		return vckms_config_refuse(reason,
					   "line %u starts a second EDID; give only one monitor's",
					   text->line);
	return size;
}

/* HDMI 2.1 overrides the count of extensions in the first data block of a CTA extension. */
static size_t declared_size(const u8 *edid, size_t size)
{
	const u8 *cta = edid + VCKMS_EDID_BLOCK;
	unsigned int extensions;

	if (size < VCKMS_EDID_BLOCK)
		return VCKMS_EDID_BLOCK;
	extensions = edid[EXTENSIONS_AT];
	if (extensions && size >= 2 * VCKMS_EDID_BLOCK && cta[0] == 0x02 && cta[1] >= 3 &&
	    cta[2] >= 7 && cta[2] <= 127 && cta[4] >> 5 == 7 && (cta[4] & 0x1f) >= 2 &&
	    cta[5] == 0x78 && cta[6])
		extensions = cta[6];
	return (extensions + 1) * VCKMS_EDID_BLOCK;
}

/* A dump of a whole EEPROM goes on with blank memory, or wraps round. */
static bool is_padding(const u8 *edid, size_t declared, size_t size)
{
	const u8 *rest = edid + declared;

	size -= declared;
	return !memcmp(rest, edid, size) ||
	       ((*rest == 0x00 || *rest == 0xff) && !memcmp(rest, rest + 1, size - 1));
}

static int check_blocks(const u8 *edid, size_t size, unsigned int stop, char *reason)
{
	size_t declared = declared_size(edid, size);

	if (size < declared && stop)
		return vckms_config_refuse(reason,
			"the EDID needs %zu bytes, but has %zu before line %u, which is not hex bytes",
			declared, size, stop);
	if (size < declared || (size > declared && !is_padding(edid, declared, size)))
		return vckms_config_refuse(reason, "the EDID needs %zu bytes, but has %zu",
					   declared, size);

	for (size_t at = 0; at < declared; at += VCKMS_EDID_BLOCK) {
		u8 found = edid[at + VCKMS_EDID_BLOCK - 1], right = vckms_edid_checksum(edid + at);

		if (found != right)
			return vckms_config_refuse(reason,
				"the checksum of EDID block %zu is 0x%02x, but its bytes need 0x%02x",
				at / VCKMS_EDID_BLOCK, found, right);
	}
	if (edid[VERSION_AT] != 1)
		return vckms_config_refuse(reason, "the EDID has version %u, not 1",
					   edid[VERSION_AT]);
	return declared;
}

int vckms_edid_read(u8 *edid, const void *data, size_t size, char *reason)
{
	struct vckms_text text;
	unsigned int stop = 0;
	int ret;

	if (has_header(data, size)) {
		if (size > VCKMS_MAX_EDID_SIZE)
			return refuse_size(reason);
		memcpy(edid, data, size);
		return check_blocks(edid, size, 0, reason);
	}

	vckms_text_open(&text, data, size);
	ret = read_hex(edid, &text, &stop, reason);
	return ret < 0 ? ret : check_blocks(edid, ret, stop, reason);
}
