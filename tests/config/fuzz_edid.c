// SPDX-License-Identifier: GPL-2.0
/* Whatever is accepted as an EDID, or as a mode to build one round, reads back the same. */
#include <assert.h>

#include "config/describe.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 edid[VCKMS_MAX_EDID_SIZE], again[VCKMS_MAX_EDID_SIZE];
	char reason[VCKMS_REASON_SIZE];
	struct vckms_mode mode;
	int length;

	if (!vckms_mode_read(&mode, data, size, reason)) {
		length = vckms_edid_build(edid, VCKMS_EDID_HDR, &mode, 1);
	} else {
		*reason = '\0';
		length = vckms_edid_read(edid, data, size, reason);
	}
	if (length < 0) {
		assert(*reason);
		return 0;
	}

	assert(length && length % VCKMS_EDID_BLOCK == 0);
	assert(vckms_edid_read(again, edid, length, reason) == length);
	assert(!memcmp(edid, again, length));
	return 0;
}
