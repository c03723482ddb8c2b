// SPDX-License-Identifier: GPL-2.0
/* The range of a variable refresh rate, from each place where an EDID can give it. */
#include "common.h"

static u8 edid[VCKMS_BUILT_EDID_SIZE];
static unsigned int sources = VCKMS_VRR_ANY_SOURCE;
static u8 *const extension = edid + VCKMS_EDID_BLOCK;

static const u8 freesync[] = { 0x68, 0x1a, 0, 0, 1, 1, 40, 144, 0 };
static const u8 hdmi_forum[] = { 0x6a, 0xd8, 0x5d, 0xc4, 1, 120, 0x80, 0, 0, 0x40 | 48, 104 };

static void build(enum vckms_edid_kind kind)
{
	vckms_edid_build(edid, kind, VCKMS_INPUT_GENERIC, &VCKMS_DEFAULT_MODES, 1);
}

/* A @min of 0 stands for no range. The copy lets the sanitizer see a read past @size. */
static void check_range_in(size_t size, unsigned int min, unsigned int max)
{
	u8 *copy = memcpy(malloc(size), edid, size);
	unsigned int low = 0, high = 0;
	bool found = vckms_edid_refresh_range(copy, size, sources, &low, &high);

	free(copy);
	check(found == !!min && low == min && high == max, "found %u to %u Hz, not %u to %u", low,
	      high, min, max);
}

static void check_range(unsigned int min, unsigned int max)
{
	check_range_in(2 * VCKMS_EDID_BLOCK, min, max);
}

/* Replaces the extension. Returns where @data went. */
static u8 *put_cta(const u8 *data, u8 size)
{
	memset(extension, 0, VCKMS_EDID_BLOCK);
	memcpy(extension, (u8[]){ 0x02, 3, 4 + size, 0 }, 4);
	return memcpy(extension + 4, data, size);
}

static u8 *put_displayid(u8 tag, u8 revision, const u8 *data, u8 size)
{
	memset(extension, 0, VCKMS_EDID_BLOCK);
	memcpy(extension, (u8[]){ 0x70, 0x20, 3 + size, 2, 0, tag, revision, size }, 8);
	return memcpy(extension + 8, data, size);
}

static void built_in_monitors(void)
{
	build(VCKMS_EDID_VRR);
	check_range(48, 200);
	check_range_in(VCKMS_EDID_BLOCK - 1, 0, 0);
	build(VCKMS_EDID_HDR);
	check_range(0, 0);
	build(VCKMS_EDID_SDR);
	check_range_in(VCKMS_EDID_BLOCK, 0, 0);
}

static void range_descriptor(void)
{
	u8 *limits = edid + 54 + 2 * 18;

	build(VCKMS_EDID_VRR);
	check(limits[3] == 0xfd, "the third descriptor is not the range");
	limits[6] = 58;
	check_range(0, 0);
	limits[6] = 59;
	check_range(48, 59);
	limits[4] = 2;
	check_range(48, 314);

	/* The core wants "range limits only", EDID 1.4 and continuous frequencies. */
	limits[10] = 0;
	check_range(0, 0);
	limits[10] = 1;
	edid[19] = 3;
	check_range(0, 0);
	edid[19] = 4;
	edid[24] &= ~1;
	check_range(0, 0);
	edid[24] |= 1;

	/* It takes the last descriptor, even from a CTA extension. */
	memcpy(extension + extension[2], limits, 18);
	extension[extension[2] + 5] = 30;
	check_range(30, 314);
}

static void freesync_block(void)
{
	static const u8 version3[] = { 0x6f, 0x1a, 0, 0, 3, 1, 48, 240, 0, 0, 0, 0, 0, 0, 104, 1 };

	build(VCKMS_EDID_HDR);
	put_cta(version3, sizeof(version3));
	check_range(48, 360);
	put_cta(freesync, sizeof(freesync));
	check_range(40, 144);
	check_range_in(2 * VCKMS_EDID_BLOCK - 1, 0, 0);
	put_cta(freesync, sizeof(freesync) - 1);
	check_range(0, 0);
	put_displayid(0x81, 0, freesync, sizeof(freesync));
	check_range(40, 144);
	edid[126] = 0;
	check_range(0, 0);
}

static void hdmi_forum_block(void)
{
	u8 *data;

	build(VCKMS_EDID_HDR);
	data = put_cta(hdmi_forum, sizeof(hdmi_forum));
	check_range(48, 360);
	memcpy(data, (u8[]){ 0xea, 0x79, 0, 0 }, 4);
	check_range(48, 360);
	data[9] = 48;
	data[10] = 0;
	check_range(48, VCKMS_MAX_REFRESH);
	data[9] = 0;
	check_range(0, 0);
}

static void displayid_blocks(void)
{
	static const u8 range[] = { 0, 0, 0, 0xff, 0xff, 0x0f, 30, 104, 0x81 };
	static const u8 adaptive[] = { 4, 0, 48, 59, 0, 0, 5, 0, 48, 223, 1, 0 };

	build(VCKMS_EDID_HDR);
	put_displayid(0x25, 0, range, sizeof(range));
	check_range(30, 104);
	put_displayid(0x25, 1, range, sizeof(range));
	check_range(30, 360);
	put_displayid(0x2b, 0, adaptive, sizeof(adaptive) - 1);
	check_range(48, 60);
	put_displayid(0x2b, 0, adaptive, sizeof(adaptive));
	check_range(48, 480);
	extension[2]--;
	check_range(0, 0);
}

static void precedence(void)
{
	build(VCKMS_EDID_VRR);
	memcpy(put_cta(hdmi_forum, sizeof(hdmi_forum)) + sizeof(hdmi_forum), freesync,
	       sizeof(freesync));
	extension[2] += sizeof(freesync);
	check_range(48, 200);
	edid[24] &= ~1;
	check_range(40, 144);
}

static void only_the_chosen_sources_count(void)
{
	build(VCKMS_EDID_VRR);
	put_cta(freesync, sizeof(freesync));
	sources = BIT(VCKMS_VRR_FREESYNC);
	check_range(40, 144);
	sources = BIT(VCKMS_VRR_HDMI_FORUM);
	check_range(0, 0);
	sources = VCKMS_VRR_ANY_SOURCE;
	check_range(48, 200);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(built_in_monitors),
		TEST(range_descriptor),
		TEST(freesync_block),
		TEST(hdmi_forum_block),
		TEST(displayid_blocks),
		TEST(precedence),
		TEST(only_the_chosen_sources_count),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
