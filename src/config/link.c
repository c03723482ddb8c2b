// SPDX-License-Identifier: GPL-2.0
/* This file computes the bandwidth of HDMI and DisplayPort links, without compression. */
#include "describe.h"

/* A multi-stream packet has this many time slots. With 8b/10b coding the first is its header. */
#define MST_SLOTS	64
/* A stream reserves 0.6% more than it needs, for the spreading of the link's clock. */
#define MST_MARGIN	1006

const char *const vckms_link_names[] = {
	[VCKMS_LINK_AUTO] = "auto",
	[VCKMS_LINK_NONE] = "none",
	[VCKMS_LINK_HDMI_1_4] = "hdmi-1.4", "hdmi-2.0",
	[VCKMS_LINK_RBR_1] = "dp-rbrx1", "dp-rbrx2", "dp-rbrx4",
	[VCKMS_LINK_HBR_1] = "dp-hbrx1", "dp-hbrx2", "dp-hbrx4",
	[VCKMS_LINK_HBR2_1] = "dp-hbr2x1", "dp-hbr2x2", "dp-hbr2x4",
	[VCKMS_LINK_HBR3_1] = "dp-hbr3x1", "dp-hbr3x2", "dp-hbr3x4",
	[VCKMS_LINK_UHBR10_4] = "dp-uhbr10x4", "dp-uhbr13.5x4", "dp-uhbr20x4",
};

const char *const vckms_color_format_names[] = { "rgb", "ycbcr444", "ycbcr422", "ycbcr420" };

/* Gives the payload in kbit/s, from a lane's rate in Mbit/s. */
#define CODED_8B10B(rate, lanes)	((rate) * (lanes) * 800)
/* With its error correction, 128b/132b coding leaves 96.71%. */
#define FOUR_UHBR_LANES(rate)		((rate) * 4 / 10 * 9671)

static const u32 capacities[VCKMS_LINKS] = {
	[VCKMS_LINK_HDMI_1_4] = 340000, 600000,
	[VCKMS_LINK_RBR_1] = CODED_8B10B(1620, 1), CODED_8B10B(1620, 2), CODED_8B10B(1620, 4),
	[VCKMS_LINK_HBR_1] = CODED_8B10B(2700, 1), CODED_8B10B(2700, 2), CODED_8B10B(2700, 4),
	[VCKMS_LINK_HBR2_1] = CODED_8B10B(5400, 1), CODED_8B10B(5400, 2), CODED_8B10B(5400, 4),
	[VCKMS_LINK_HBR3_1] = CODED_8B10B(8100, 1), CODED_8B10B(8100, 2), CODED_8B10B(8100, 4),
	[VCKMS_LINK_UHBR10_4] = FOUR_UHBR_LANES(10000),
	[VCKMS_LINK_UHBR13_5_4] = FOUR_UHBR_LANES(13500),
	[VCKMS_LINK_UHBR20_4] = FOUR_UHBR_LANES(20000),
};

enum vckms_link vckms_link_choose(const struct vckms_monitor *monitor, u8 type, bool dock)
{
	if (monitor->link != VCKMS_LINK_AUTO)
		return monitor->link;
	if (dock)
		return VCKMS_LINK_HBR2_4;
	if (monitor->kind != VCKMS_EDID_TV)
		return VCKMS_LINK_NONE;
	return vckms_is_displayport(type) ? VCKMS_LINK_HBR2_4 : VCKMS_LINK_HDMI_2_0;
}

u32 vckms_link_capacity(enum vckms_link link)
{
	return capacities[link];
}

u64 vckms_link_load(enum vckms_link link, u32 clock, enum vckms_color_format format,
		    unsigned int bpc)
{
	/* Two pixels have this many samples in each colour format. */
	static const u8 samples[] = { 6, 6, 4, 3 };

	if (!vckms_link_is_hdmi(link))
		return (u64)clock * samples[format] * bpc / 2;
	/* HDMI gives 4:2:2 of any depth the 24 bits a pixel that one TMDS character holds. */
	if (format == VCKMS_YCBCR422)
		return clock;
	return div_u64((u64)clock * samples[format] * bpc, 2 * 24);
}

unsigned int vckms_link_slots(enum vckms_link link)
{
	return link >= VCKMS_LINK_UHBR10_4 ? MST_SLOTS : MST_SLOTS - 1;
}

unsigned int vckms_link_slots_for(enum vckms_link link, u64 load)
{
	u32 capacity = capacities[link];

	return div_u64(div_u64(load * MST_SLOTS * MST_MARGIN, 1000) + capacity - 1, capacity);
}
