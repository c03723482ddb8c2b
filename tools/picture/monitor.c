// SPDX-License-Identifier: GPL-2.0
/*
 * This file is the ideal monitor, which does exactly what its EDID says. It keeps to the calls
 * that libdisplay-info 0.1 has.
 */
#include <libdisplay-info/cta.h>
#include <libdisplay-info/edid.h>
#include <libdisplay-info/info.h>
#include <string.h>

#include "monitor.h"
#include "tags.h"

#define BLOCK_SIZE	128
#define EXTENSION_COUNT	126
#define DISPLAYID	0x70
#define DISPLAYID_CTA	0x81
#define USUAL_GAMMA	2.2

/* Linux also reads CTA's data blocks inside DisplayID, so such an extension becomes one of CTA. */
static void unwrap_cta(uint8_t *block)
{
	for (int at = 5; *block == DISPLAYID && at + 3 < BLOCK_SIZE; at += 3 + block[at + 2]) {
		int size = block[at + 2];

		if (block[at] != DISPLAYID_CTA || at + 3 + size >= BLOCK_SIZE)
			continue;
		memmove(block + 4, block + at + 3, size);
		memset(block + 4 + size, 0, BLOCK_SIZE - 4 - size);
		memcpy(block, (uint8_t[]) { DI_EDID_EXT_CEA, 3, 4 + size, 0 }, 4);
	}
}

/* Linux takes a CTA block with a wrong checksum, and the blocks that only an HF-EEODB counts. */
struct di_info *parse_edid(uint8_t *data, size_t size)
{
	if (size >= BLOCK_SIZE)
		data[EXTENSION_COUNT] = size / BLOCK_SIZE - 1;
	for (uint8_t *block = data; block + BLOCK_SIZE <= data + size; block += BLOCK_SIZE) {
		unwrap_cta(block);
		block[BLOCK_SIZE - 1] = 0;
		for (int i = 0; i < BLOCK_SIZE - 1; i++)
			block[BLOCK_SIZE - 1] -= block[i];
	}
	return di_info_parse_edid(data, size);
}

static void read_data_block(struct monitor *monitor, const struct di_cta_data_block *block)
{
	const struct di_cta_hdr_static_metadata_block *hdr = di_cta_data_block_get_hdr_static_metadata(block);
	const struct di_cta_colorimetry_block *colorimetry = di_cta_data_block_get_colorimetry(block);

	if (hdr) {
		monitor->pq = hdr->eotfs->pq;
		monitor->hlg = hdr->eotfs->hlg;
		monitor->peak = hdr->desired_content_max_luminance;
	}
	if (colorimetry) {
		monitor->bt2020 = colorimetry->bt2020_rgb || colorimetry->bt2020_ycc ||
				  colorimetry->bt2020_cycc;
		monitor->p3 = colorimetry->st2113_rgb;
		monitor->oprgb = colorimetry->oprgb;
	}
}

struct monitor monitor_from_edid(const struct di_info *info)
{
	struct monitor monitor = { .primaries = bt709, .gamma = USUAL_GAMMA };
	const struct di_edid *edid = info ? di_info_get_edid(info) : NULL;
	const struct di_edid_chromaticity_coords *at;
	struct primaries primaries;

	if (!edid)
		return (struct monitor) {
			.primaries = bt709, .gamma = USUAL_GAMMA,
			.pq = true, .hlg = true, .bt2020 = true, .p3 = true, .oprgb = true,
		};

	at = di_edid_get_chromaticity_coords(edid);
	primaries = (struct primaries) {
		{ at->white_x, at->white_y },
		{ { at->red_x, at->red_y }, { at->green_x, at->green_y }, { at->blue_x, at->blue_y } },
	};
	monitor.has_gamut = matrix_of_primaries(&primaries, &(cmsMAT3) {});
	if (monitor.has_gamut)
		monitor.primaries = primaries;
	monitor.gamma = di_edid_get_basic_gamma(edid) ?: USUAL_GAMMA;

	for (const struct di_edid_ext *const *ext = di_edid_get_extensions(edid); *ext; ext++) {
		const struct di_edid_cta *cta = di_edid_ext_get_cta(*ext);
		const struct di_cta_data_block *const *block = cta ? di_edid_cta_get_data_blocks(cta) : NULL;

		for (; block && *block; block++)
			read_data_block(&monitor, *block);
	}
	return monitor;
}

static bool knows_primaries(const struct monitor *monitor, const char *colorspace)
{
	return (monitor->bt2020 && strstr(colorspace, "BT2020")) ||
	       (monitor->p3 && strstr(colorspace, "DCI-P3")) ||
	       (monitor->oprgb && strstr(colorspace, "opRGB"));
}

/* Like a real monitor, it ignores a Colorspace or an EOTF that it does not know. */
struct space space_on_monitor(const struct monitor *monitor, const struct signal *signal)
{
	struct space space = space_of_signal(signal);
	bool hdr = (space.curve == CURVE_PQ && monitor->pq) || (space.curve == CURVE_HLG && monitor->hlg);

	if (!knows_primaries(monitor, signal->colorspace))
		matrix_of_primaries(&monitor->primaries, &space.to_xyz);
	if (!hdr) {
		space.curve = CURVE_POWER;
		space.gamma = monitor->gamma;
	}

	space.clips = true;
	space.peak = hdr ? monitor->peak : 0;
	space.panel = space.to_xyz;
	if (monitor->has_gamut)
		matrix_of_primaries(&monitor->primaries, &space.panel);
	return space;
}
