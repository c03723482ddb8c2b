// SPDX-License-Identifier: GPL-2.0
/* The built-in EDIDs as edid-decode and libdisplay-info see them, and the reader of any other. */
#include "common.h"

static u8 built[VCKMS_MAX_EDID_SIZE + VCKMS_EDID_BLOCK], found[VCKMS_MAX_EDID_SIZE];
static size_t built_size;
static char text[8 * sizeof(built)], flaws[VCKMS_EDID_FLAWS_SIZE];

static void build_for(enum vckms_input input, enum vckms_edid_kind kind, const char *preferred)
{
	struct vckms_mode_list mode;

	check(!vckms_mode_list_read(&mode, preferred, strlen(preferred), reason), "%s", reason);
	built_size = vckms_edid_build(built, kind, input, &mode, 1);
}

static void build(enum vckms_edid_kind kind, const char *preferred)
{
	build_for(VCKMS_INPUT_GENERIC, kind, preferred);
}

static const char *decode(const char *command)
{
	int status;
	const char *output = run_on(built, built_size, command, &status);

	check(!status, "%s failed:\n%s", command, output);
	return output;
}

static void check_says(const char *output, const char *part)
{
	check(strstr(output, part), "no \"%s\" in:\n%s", part, output);
}

static void hdr_monitor(void)
{
	static const char *const parts[] = {
		"Bits per primary color channel: 10", "1920x1080   60.0", "3840x2160   60.0",
		"BT2020RGB", "SMPTE ST2084", "Hybrid Log-Gamma", "Static metadata type 1",
		"max luminance: 138 (993.", "Manufacturer: LNX",
	};
	static const char *const commands[] = { "edid-decode $FILE", "di-edid-decode $FILE" };

	build(VCKMS_EDID_HDR, "1024x768");
	for (size_t c = 0; c < ARRAY_SIZE(commands); c++) {
		const char *output = decode(commands[c]);

		for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
			check_says(output, parts[i]);
	}
}

static void sdr_monitor(void)
{
	const char *output;

	build(VCKMS_EDID_SDR, "1024x768");
	output = decode("di-edid-decode $FILE");
	check_says(output, "Bits per primary color channel: 8");
	check_says(output, "1920x1080   60.0");
	check(!strstr(output, "HDR"), "it mentions HDR:\n%s", output);
}

static void vrr_monitor(void)
{
	const char *output;

	build(VCKMS_EDID_VRR, "1024x768");
	output = decode("di-edid-decode $FILE");
	check_says(output, "(Range Limits Only): 48-200 Hz V");
	check_says(output, "supports continuous frequencies");
	check_says(output, "1024x768   200.000000 Hz");
	check_says(output, "SMPTE ST2084");
}

static void tv_monitor(void)
{
	static const char *const parts[] = {
		"Supports YCbCr 4:4:4", "Supports YCbCr 4:2:2", "DC_36bit", "DC_30bit", "DC_Y444",
		"Maximum TMDS Character Rate: 600 MHz", "12-bits/component Deep Color 4:2:0",
		"10-bits/component Deep Color 4:2:0", "BT2020YCC", "BT2020RGB", "SMPTE ST2084",
		"Hybrid Log-Gamma", "RGB quantization: Selectable", "Graphics", "Photo", "Cinema",
		"Game", "1920x1080   24.0", "1920x1080   25.0", "1920x1080   30.0", "1920x1080   50.0",
		"1920x1080   60.0", "1280x720    50.0", "1280x720    60.0", "3840x2160   24.0",
		"3840x2160   25.0", "3840x2160   30.0",
	};
	unsigned int vics[4], min_hz, max_hz;
	const char *output;

	build(VCKMS_EDID_TV, "1024x768");
	output = decode("edid-decode --check $FILE");
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		check_says(output, parts[i]);
	check(sscanf(strstr(output, "4:2:0 Capability Map") ?: "", "%*[^\n] VIC %u%*[^\n] VIC %u%*[^\n] YCbCr 4:2:0 Video Data Block: VIC %u%*[^\n] VIC %u",
		     &vics[0], &vics[1], &vics[2], &vics[3]) == 4 &&
	      vics[0] == 97 && vics[1] == 96 && vics[2] == 102 && vics[3] == 101,
	      "other modes have 4:2:0:\n%s", output);
	check(!vckms_edid_refresh_range(built, built_size, VCKMS_VRR_ANY_SOURCE, &min_hz, &max_hz),
	      "it has VRR");
}

static void monitors_have_the_input_that_they_are_made_for(void)
{
	for (int kind = VCKMS_EDID_SDR; kind <= VCKMS_EDID_VRR; kind++) {
		bool hdr = kind != VCKMS_EDID_SDR;
		const char *output;

		build_for(VCKMS_INPUT_DISPLAYPORT, kind, "1024x768");
		output = decode("edid-decode --check $FILE");
		check_says(output, "DisplayPort interface");
		check(!strstr(output, "HDMI"), "it mentions HDMI:\n%s", output);

		build_for(VCKMS_INPUT_HDMI, kind, "1024x768");
		output = decode("edid-decode --check $FILE");
		check_says(output, "Vendor-Specific Data Block (HDMI),");
		check_says(output, "Maximum TMDS Character Rate: 600 MHz");
		check_says(output, "1920x1080   60.0");
		check(!strstr(output, "DC_36bit") && !!strstr(output, "DC_30bit") == hdr &&
		      !!strstr(output, "SMPTE ST2084") == hdr && !!strstr(output, "3840x2160") == hdr,
		      "wrong colours or modes:\n%s", output);
		check(!!strstr(output, "VRRmax: 200 Hz") == (kind == VCKMS_EDID_VRR) &&
		      !!strstr(output, "Minimum Refresh Rate: 48 Hz") == (kind == VCKMS_EDID_VRR),
		      "a wrong range:\n%s", output);
	}
}

static enum vckms_edid_kind kind_of(const char *name)
{
	return vckms_edid_kind_find(name, strlen(name));
}

static void names(void)
{
	check(kind_of("hdr\n") == VCKMS_EDID_HDR, "hdr");
	check(kind_of(" SDR\r\n") == VCKMS_EDID_SDR, "sdr");
	check(kind_of("vrr") == VCKMS_EDID_VRR, "vrr");
	check(kind_of("tv") == VCKMS_EDID_TV, "tv");
	check(kind_of("none") == VCKMS_EDID_NONE, "none");
	check(kind_of("hdr10") == VCKMS_EDID_CUSTOM, "hdr10");
}

static int read_text(const char *string)
{
	return vckms_edid_read(found, string, strlen(string), flaws, reason);
}

static int read_raw(size_t size)
{
	return vckms_edid_read(found, built, size, flaws, reason);
}

static void check_bytes(int result, const char *form)
{
	check(result == built_size && !memcmp(found, built, built_size), "%s: %d, %s", form, result,
	      result < 0 ? reason : "other bytes");
}

static void check_found(int result, const char *form)
{
	check_bytes(result, form);
	check(!*flaws, "%s has flaws:\n%s", form, flaws);
}

/* The built bytes were found, with @count flaws, of which one says @part. */
static void check_flawed(int result, unsigned int count, const char *part)
{
	check_bytes(result, part);
	check_says(flaws, part);
	for (const char *c = flaws; *c; c++)
		count -= *c == '\n';
	check(!count, "another number of flaws:\n%s", flaws);
}

/* Writes @size of the built bytes at @out, 16 to a line. Returns the end. */
static char *put_hex(char *out, size_t size, const char *indent, const char *byte_format)
{
	for (size_t i = 0; i < size; i++) {
		out = stpcpy(out, i % 16 ? "" : indent);
		out += sprintf(out, byte_format, built[i]);
		out = stpcpy(out, i % 16 == 15 ? "\n" : "");
	}
	return out;
}

static void as_tools_print_it(void)
{
	static const char *const commands[] = {
		"edid-decode --check $FILE",
		"edid-decode -o carray $FILE -",
		"edid-decode -o hex $FILE - | tr -d ' \\n' | tr a-f A-F",
		"edid-decode $FILE | sed 's/$/\\r/'",
		"printf '\\357\\273\\277'; od -An -v -tx1 $FILE",
	};

	build(VCKMS_EDID_HDR, "1024x768");
	check_found(read_raw(built_size), "raw");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		check_found(read_text(decode(commands[i])), commands[i]);
}

static void as_xrandr_prints_it(void)
{
	const char *label = "\tEDID:\x20\n";
	char *end = text + sprintf(text, "DP-1 connected\n\tClones:\n\tCRTC: 00\n\t\t00 00\n%s",
				   label);

	build(VCKMS_EDID_HDR, "1024x768");
	end = put_hex(end, built_size, "\t\t", "%02x");
	end += sprintf(end, "\tmax bpc: 12\n\t\trange: (8, 16)\nDP-2 connected\n%s", label);
	check_found(read_text(text), "one monitor");

	put_hex(end, built_size, "\t\t", "%02x");
	check_flawed(read_text(text), 1, "the same EDID 2 times");
	build(VCKMS_EDID_HDR, "800x600");
	put_hex(end, built_size, "\t\t", "%02x");
	check_refused(read_text(text), "line 26 starts a second EDID");

	put_hex(stpcpy(text, "EDID: "), built_size, "", "%02x");
	check_found(read_text(text), "a label");
}

static void seal(size_t size)
{
	for (size_t at = 0; at < size; at += VCKMS_EDID_BLOCK)
		built[at + VCKMS_EDID_BLOCK - 1] = vckms_edid_checksum(built + at);
}

static void damage(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	check_refused(read_text(""), "starts with 00 ff");
	check_refused(read_raw(100), "needs 128 bytes, but has 100");
	check_refused(read_raw(200), "needs 256 bytes, but has 200");

	put_hex(text, built_size, "", "%02x");
	text[2 * 33 + 5] = 'o';
	check_refused(read_text(text), "has 32 before line 3");

	put_hex(text, built_size, "", "%02x");
	text[10 * 33 + 5] = 'o';
	check_refused(read_text(text), "has 160 before line 11");

	/* Bytes that slipped in must not pass for a CTA block with a wrong checksum. */
	built[200]++;
	built[260] = 1;
	check_refused(read_raw(272), "needs 256 bytes, but has 272");
	built[100]++;
	check_refused(read_raw(256), "checksum of EDID block 0");
	built[18] = 2;
	seal(256);
	check_refused(read_raw(256), "version 2");
}

static void whole_eeprom(void)
{
	build(VCKMS_EDID_SDR, "1024x768");
	memset(built + 128, 0xff, 128);
	check_flawed(read_raw(256), 1, "needs 128 bytes, but has 256; the rest was ignored");
	built[140] = 1;
	check_flawed(read_raw(256), 1, "the rest was ignored");
	check_flawed(read_raw(129), 1, "the rest was ignored");
	memcpy(built + 128, built, 128);
	check_flawed(read_raw(256), 1, "the rest was ignored");
}

static void printed_twice(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	check_flawed(read_text(decode("od -An -v -tx1 $FILE | tr -d ' '; edid-decode $FILE")), 1,
		     "same EDID 2 times");
	put_hex(put_hex(put_hex(text, 256, "", "%02x"), 256, "", "%02x"), 256, "", "0x%02x,");
	check_flawed(read_text(text), 1, "same EDID 3 times");

	/* Some tools print only the base block. */
	put_hex(stpcpy(put_hex(text, 128, "", "%02x"), "again\n"), 256, "", "%02x");
	check_flawed(read_text(text), 1, "same EDID 2 times");
	put_hex(stpcpy(put_hex(text, 256, "", "%02x"), "again\n"), 128, "", "%02x");
	check_flawed(read_text(text), 1, "same EDID 2 times");
}

static void two_monitors(void)
{
	static const struct vckms_mode_list mode = { 1, { { 800, 600, 60000 } } };
	char *end;

	build(VCKMS_EDID_HDR, "1024x768");
	end = put_hex(text, 256, "", "%02x");
	built[250]++;
	seal(256);
	put_hex(end, 256, "", "%02x");
	check_refused(read_text(text), "line 17 starts a second EDID");

	vckms_edid_build(built + 256, VCKMS_EDID_HDR, VCKMS_INPUT_GENERIC, &mode, 2);
	check_refused(read_raw(512), "byte 256 starts a second EDID");
	built[257] = 0;
	check_refused(read_raw(512), "byte 256 starts a second EDID");
	vckms_edid_build(built + 257, VCKMS_EDID_HDR, VCKMS_INPUT_GENERIC, &mode, 2);
	check_refused(read_raw(513), "byte 257 starts a second EDID");

	/* The second stands where the first lacks its extension. */
	vckms_edid_build(built + 128, VCKMS_EDID_HDR, VCKMS_INPUT_GENERIC, &mode, 2);
	check_refused(read_raw(384), "byte 128 starts a second EDID");
	put_hex(text, 256, "", "%02x");
	check_refused(read_text(text), "line 9 starts a second EDID");
}

static void base_block_as_extension(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	memcpy(built + 128, built, 128);
	put_hex(text, 256, "", "%02x");
	check_flawed(read_text(text), 1, "block 1 holds a base block; it was kept");
	built[140]++;
	seal(256);
	check_flawed(read_raw(256), 1, "block 1 holds a base block; it was kept");
}

static void damaged_header(void)
{
	int result;

	build(VCKMS_EDID_HDR, "1024x768");
	built[0] = built[7] = 0xff;
	put_hex(stpcpy(text, "blank: ff ff ff ff ff ff ff ff\nEDID:\n"), 256, "", "%02x");
	result = read_raw(256);
	build(VCKMS_EDID_HDR, "1024x768");
	check_flawed(result, 1, "wrong in 2 of its 8 bytes; it was corrected");
	check_flawed(read_text(text), 1, "wrong in 2 of its 8 bytes; it was corrected");

	built[1] = built[2] = built[3] = 0;
	check_refused(read_raw(256), "starts with 00 ff");
}

/* The HDR EDID with @blocks in all, of which the base block counts @extensions. */
static void build_long(unsigned int blocks, u8 extensions, u8 override)
{
	build(VCKMS_EDID_HDR, "1024x768");
	built[126] = extensions;
	if (override)
		memcpy(built + 132, (u8[]){ 0xe2, 0x78, override }, 3);
	for (unsigned int i = 2; i < blocks; i++)
		memset(built + i * VCKMS_EDID_BLOCK, 0x40, VCKMS_EDID_BLOCK);
	built_size = blocks * VCKMS_EDID_BLOCK;
	seal(built_size);
}

static void missing_extension(void)
{
	int result;

	build(VCKMS_EDID_HDR, "1024x768");
	stpcpy(put_hex(text, 128, "", "%02x"), "----\n");
	result = read_raw(128);
	build_long(1, 0, 0);
	check_flawed(result, 1, "extension block 1 is missing;");
	check_flawed(read_text(text), 1, "block 1 is missing (the hex ends before line 9)");

	build_long(2, 3, 0);
	result = read_raw(256);
	build_long(2, 1, 0);
	check_flawed(result, 1, "extension blocks 2 to 3 are missing");
}

static void caption_between_blocks(void)
{
	static const char *const captions[] = {
		"Block 1:\n", "\n-- page 2 --\n\n", "Extension: ", "CRTC: 00\n00 00\nnext\n",
	};
	char rest[1024], *end;

	build(VCKMS_EDID_HDR, "1024x768");
	put_hex(text, 256, "", "%02x");
	end = text + 8 * 33;
	stpcpy(rest, end);
	for (size_t i = 0; i < ARRAY_SIZE(captions); i++) {
		stpcpy(stpcpy(end, captions[i]), rest);
		check_found(read_text(text), captions[i]);
	}
	stpcpy(stpcpy(end, "Block 1:\n"), rest + 33);
	check_refused(read_text(text), "needs 256 bytes, but has 240");
}

static void wrong_cta_checksum(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	built[255]++;
	check_flawed(read_raw(256), 1, "the block was kept as it is");
}

static void wrong_extension_checksum(void)
{
	int result;

	/* The CTA block comes second, and moves up. */
	build_long(3, 2, 0);
	memcpy(built + 256, built + 128, 128);
	memset(built + 128, 0xff, 128);
	result = read_raw(384);
	build_long(2, 1, 0);
	check_flawed(result, 1, "block 1 is 0xff, but its bytes need 0x7f; the block was dropped");
}

static void override_with_lost_blocks(void)
{
	int result;

	build_long(2, 1, 3);
	result = read_raw(256);
	build_long(2, 1, 1);
	check_flawed(result, 2, "counts 3 extension blocks; it was changed to 1");

	build_long(4, 1, 3);
	built[511]++;
	result = read_raw(512);
	build_long(2, 1, 1);
	check_flawed(result, 3, "only the HF-EEODB counts extension block 2");

	/* The DRM core reads as many blocks as the higher count gives. */
	build_long(4, 3, 1);
	check_found(read_raw(512), "a lower override");
}

/* The HDR EDID with other CTA data blocks, in a CTA extension or else in a DisplayID one. */
static void build_with(const u8 *blocks, u8 size, bool displayid)
{
	u8 *block = built + VCKMS_EDID_BLOCK;

	build(VCKMS_EDID_HDR, "1024x768");
	memset(block, 0, VCKMS_EDID_BLOCK);
	if (displayid) {
		memcpy(block, (u8[]){ 0x70, 0x20, 3 + size, 0, 0, 0x81, 0, size }, 8);
		memcpy(block + 8, blocks, size);
		block[8 + size] = vckms_edid_checksum(block) + 0x70;
	} else {
		memcpy(block, (u8[]){ 0x02, 3, 4 + size, 0 }, 4);
		memcpy(block + 4, blocks, size);
	}
	seal(built_size);
}

static void check_data_repair(const u8 *before, const u8 *after, u8 size, unsigned int count,
			      const char *part)
{
	for (int displayid = 0; displayid < 2; displayid++) {
		int result;

		build_with(before, size, displayid);
		result = read_raw(built_size);
		build_with(after, size, displayid);
		check_flawed(result, count, part);
		check_found(read_raw(built_size), "the repaired EDID");
	}
}

static void unknown_hdmi_vics(void)
{
	/* An HDMI block before and after, each followed by a video block that must not move. */
	static const u8 full[2][21] = {
		{ 0x72, 0x03, 0x0c, 0, 0x10, 0, 0, 60, 0xa0, 1, 1, 0x80,
		  4 << 5 | 2, 0, 4, 5, 1, 6, 0x16, 0x41, 16 },
		{ 0x72, 0x03, 0x0c, 0, 0x10, 0, 0, 60, 0xa0, 1, 1, 0x80,
		  2 << 5 | 2, 4, 1, 6, 0x16, 0, 0, 0x41, 16 },
	};
	static const u8 overrun[2][15] = {
		{ 0x6c, 0x03, 0x0c, 0, 0x10, 0, 0, 60, 0x20, 0x80, 7 << 5 | 1, 95, 2, 0x41, 16 },
		{ 0x6c, 0x03, 0x0c, 0, 0x10, 0, 0, 60, 0x20, 0x80, 1 << 5, 2, 0, 0x41, 16 },
	};

	check_data_repair(full[0], full[1], sizeof(*full), 2, "HDMI VIC 5, which is no mode");
	check_data_repair(overrun[0], overrun[1], sizeof(*overrun), 1, "HDMI VIC 95");
}

static void long_420_map(void)
{
	static const u8 map[2][14] = {
		{ 0xeb, 0x0f, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0x41, 16 },
		{ 0xe9, 0x0f, 1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0x41, 16 },
	};

	check_data_repair(map[0], map[1], sizeof(*map), 1, "has 10 bytes; it was cut to the 8");
}

static void many_flaws(void)
{
	int result;

	build_long(256, 255, 0);
	memset(built + 256, 0xff, built_size - 256);
	result = read_raw(built_size);
	build_long(2, 1, 0);
	check_bytes(result, "254 blank blocks");
	check_says(flaws, "dropped\nthere are more flaws than fit in this list\n");
}

static void hdmi_extension_override(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	memcpy(built + 132, "\xe2\x78\x03", 3);
	built_size = 512;
	seal(built_size);
	check_found(read_raw(built_size), "four blocks");
}

static void largest(void)
{
	build(VCKMS_EDID_HDR, "1024x768");
	built[126] = 255;
	built_size = VCKMS_MAX_EDID_SIZE;
	seal(built_size);
	put_hex(text, built_size, "", "%02x ");
	check_found(read_text(text), "hex");
	put_hex(text + strlen(text), built_size, "", "%02x ");
	check_flawed(read_text(text), 1, "same EDID 2 times");

	put_hex(text, sizeof(built), "", "%02x ");
	check_refused(read_text(text), "at most 32768 bytes");
	check_refused(read_raw(sizeof(built)), "at most 32768 bytes");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(hdr_monitor),
		TEST(sdr_monitor),
		TEST(vrr_monitor),
		TEST(tv_monitor),
		TEST(monitors_have_the_input_that_they_are_made_for),
		TEST(names),
		TEST(as_tools_print_it),
		TEST(as_xrandr_prints_it),
		TEST(damage),
		TEST(whole_eeprom),
		TEST(printed_twice),
		TEST(two_monitors),
		TEST(base_block_as_extension),
		TEST(damaged_header),
		TEST(missing_extension),
		TEST(caption_between_blocks),
		TEST(wrong_cta_checksum),
		TEST(wrong_extension_checksum),
		TEST(override_with_lost_blocks),
		TEST(unknown_hdmi_vics),
		TEST(long_420_map),
		TEST(many_flaws),
		TEST(hdmi_extension_override),
		TEST(largest),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
