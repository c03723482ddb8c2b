// SPDX-License-Identifier: GPL-2.0
/*
 * Whatever is accepted as an EDID, or as modes to build one round, is one that the DRM core
 * takes unchanged, and reads back the same. No raw EDID changes without a flaw that says so.
 * Any bytes at all can be searched for a range of refresh rates.
 */
#include <assert.h>

#include "config/describe.h"

static void check_core_keeps(const u8 *edid, size_t size)
{
	const u8 *cta = edid + VCKMS_EDID_BLOCK;
	unsigned int extensions = edid[126];

	assert(!memcmp(edid, vckms_edid_header, sizeof(vckms_edid_header)) && edid[18] == 1);
	if (size > VCKMS_EDID_BLOCK && extensions && cta[0] == 2 && cta[1] >= 3 && cta[2] >= 7 &&
	    cta[2] < 128 && cta[4] >= 0xe2 && cta[5] == 0x78 && cta[6] > extensions)
		extensions = cta[6];
	assert(size == (extensions + 1) * VCKMS_EDID_BLOCK);
	for (const u8 *block = edid; block < edid + size; block += VCKMS_EDID_BLOCK)
		assert(block[0] == 2 || block[127] == vckms_edid_checksum(block));
}

static void check_range(const u8 *edid, size_t size)
{
	unsigned int min = 0, max = 0;

	if (vckms_edid_refresh_range(edid, size, VCKMS_VRR_ANY_SOURCE, &min, &max))
		assert(min && max > min + 10 && max <= 1024);
	else
		assert(!min && !max);
}

static void check_reads_back(const struct vckms_mode_list *modes)
{
	char text[VCKMS_MODE_LIST_TEXT_SIZE], reason[VCKMS_REASON_SIZE];
	struct vckms_mode_list again;

	assert(!vckms_mode_list_read(&again, text, vckms_mode_list_print(modes, text), reason));
	assert(!memcmp(&again, modes, sizeof(again)));
}

static void check_input(const u8 *data, size_t size)
{
	static u8 edid[VCKMS_MAX_EDID_SIZE], again[VCKMS_MAX_EDID_SIZE];
	char reason[VCKMS_REASON_SIZE], flaws[VCKMS_EDID_FLAWS_SIZE] = "";
	struct vckms_mode_list modes;
	int length;

	if (!vckms_mode_list_read(&modes, data, size, reason)) {
		check_reads_back(&modes);
		length = vckms_edid_build(edid, VCKMS_EDID_SDR + size % 4, size / 4 % 3, &modes, 1);
	} else {
		*reason = '\0';
		length = vckms_edid_read(edid, data, size, flaws, reason);
	}
	if (length < 0) {
		assert(*reason);
		return;
	}

	check_core_keeps(edid, length);
	check_range(edid, length);
	if (*flaws)
		assert(flaws[strlen(flaws) - 1] == '\n');
	else if (size >= 8 && !memcmp(data + 2, edid + 2, 4))
		assert(length == size && !memcmp(data, edid, size));

	assert(vckms_edid_read(again, edid, length, flaws, reason) == length);
	assert(!memcmp(edid, again, length));
	assert(!strstr(flaws, "dropped") && !strstr(flaws, "missing"));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 raw[VCKMS_MAX_EDID_SIZE];

	check_input(data, size);
	check_range(data, size);

	/* Mutations seldom keep a checksum right, so the input also follows a sound base block. */
	if (size && size <= sizeof(raw) - VCKMS_EDID_BLOCK) {
		vckms_edid_build(raw, VCKMS_EDID_SDR, VCKMS_INPUT_GENERIC, &VCKMS_DEFAULT_MODES, 1);
		raw[126] = data[size - 1] % 8;
		raw[127] = vckms_edid_checksum(raw);
		memcpy(raw + VCKMS_EDID_BLOCK, data, size);
		check_input(raw, VCKMS_EDID_BLOCK + size - size % VCKMS_EDID_BLOCK);
	}
	return 0;
}
