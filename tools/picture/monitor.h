/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_MONITOR_H
#define VCKMSCTL_MONITOR_H

#include "light.h"

struct di_info;

/**
 * struct monitor - the ideal monitor that an EDID describes
 * @has_gamut: the EDID gives @primaries, so the monitor can show no colour beyond them
 * @primaries: those of its panel
 * @gamma: the exponent with which it shows SDR
 * @peak: its brightest white in HDR, in cd/m2; or 0 for no limit
 * @pq: it knows that EOTF
 * @hlg: it knows that EOTF
 * @bt2020: it knows the Colorspace values of BT.2020
 * @p3: it knows those of DCI-P3
 * @oprgb: it knows opRGB
 */
struct monitor {
	bool has_gamut;
	struct primaries primaries;
	double gamma, peak;
	bool pq, hlg, bt2020, p3, oprgb;
};

/* Parses an EDID that the driver has accepted, and changes its bytes. Returns NULL on failure. */
struct di_info *parse_edid(uint8_t *data, size_t size);
/* @edid is NULL for a monitor that has none. */
struct monitor monitor_from_edid(const struct di_info *edid);
/* Returns how @monitor turns the full-range RGB of @signal into light. */
struct space space_on_monitor(const struct monitor *monitor, const struct signal *signal);

#endif
