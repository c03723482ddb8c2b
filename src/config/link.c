// SPDX-License-Identifier: GPL-2.0
/* This file computes the bandwidth of links, without compression, and chooses a link. */
#include "describe.h"

/* A multi-stream packet has this many time slots. With 8b/10b coding the first is its header. */
#define MST_SLOTS	64
/* A stream reserves 0.6% more than it needs, for the spreading of the link's clock. */
#define MST_MARGIN	1006

const char *const vckms_link_names[] = {
	[VCKMS_LINK_AUTO] = "auto",
	[VCKMS_LINK_NONE] = "none",
	[VCKMS_LINK_UNLIMITED] = "unlimited",
	[VCKMS_LINK_DVI] = "dvi", "dvi-dual",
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
	[VCKMS_LINK_DVI] = 165000, 330000,
	[VCKMS_LINK_HDMI_1_4] = 340000, 600000,
	[VCKMS_LINK_RBR_1] = CODED_8B10B(1620, 1), CODED_8B10B(1620, 2), CODED_8B10B(1620, 4),
	[VCKMS_LINK_HBR_1] = CODED_8B10B(2700, 1), CODED_8B10B(2700, 2), CODED_8B10B(2700, 4),
	[VCKMS_LINK_HBR2_1] = CODED_8B10B(5400, 1), CODED_8B10B(5400, 2), CODED_8B10B(5400, 4),
	[VCKMS_LINK_HBR3_1] = CODED_8B10B(8100, 1), CODED_8B10B(8100, 2), CODED_8B10B(8100, 4),
	[VCKMS_LINK_UHBR10_4] = FOUR_UHBR_LANES(10000),
	[VCKMS_LINK_UHBR13_5_4] = FOUR_UHBR_LANES(13500),
	[VCKMS_LINK_UHBR20_4] = FOUR_UHBR_LANES(20000),
};

u32 vckms_link_capacity(enum vckms_link link)
{
	return capacities[link];
}

const char *vckms_link_unit(enum vckms_link link)
{
	return vckms_link_is_tmds(link) ? "kHz of TMDS rate" : "kbit/s";
}

u64 vckms_bit_rate(u32 clock, enum vckms_color_format format, unsigned int bpc)
{
	/* Two pixels have this many samples in each colour format. */
	static const u8 samples[] = { 6, 6, 4, 3 };

	return (u64)clock * samples[format] * bpc / 2;
}

u64 vckms_link_load(enum vckms_link link, u32 clock, enum vckms_color_format format,
		    unsigned int bpc)
{
	if (!vckms_link_is_tmds(link))
		return vckms_link_is_displayport(link) ? vckms_bit_rate(clock, format, bpc) : 0;
	/* HDMI gives 4:2:2 of any depth the 24 bits a pixel that one TMDS character holds. */
	return format == VCKMS_YCBCR422 ? clock : div_u64(vckms_bit_rate(clock, format, bpc), 24);
}

unsigned int vckms_link_lanes(enum vckms_link link)
{
	return link >= VCKMS_LINK_UHBR10_4 ? 4 : BIT((link - VCKMS_LINK_RBR_1) % 3);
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

/* Returns whether @link carries a pixel @clock as 8-bit RGB, which every monitor takes. */
static bool carries(enum vckms_link link, bool for_dock, u32 clock)
{
	u64 load = vckms_link_load(link, clock, VCKMS_RGB, 8);

	if (for_dock && vckms_link_is_displayport(link))
		return vckms_link_slots_for(link, load) <= vckms_link_slots(link);
	return load <= capacities[link];
}

/* Returns the usual link of a connector @type, or the next that carries @clock, or the fastest. */
static enum vckms_link suit(u8 type, bool for_dock, u32 clock)
{
	enum vckms_link link = for_dock ? VCKMS_LINK_HBR2_4 : VCKMS_LINK_HBR3_4;

	if (vckms_is_hdmi(type))
		return VCKMS_LINK_HDMI_2_0;
	if (type == DRM_MODE_CONNECTOR_DVID || type == DRM_MODE_CONNECTOR_DVII)
		return carries(VCKMS_LINK_DVI, false, clock) ? VCKMS_LINK_DVI : VCKMS_LINK_DVI_DUAL;
	if (!vckms_is_displayport(type))
		return VCKMS_LINK_UNLIMITED;

	while (link < VCKMS_LINK_UHBR20_4 && !carries(link, for_dock, clock))
		link++;
	return link;
}

enum vckms_link vckms_link_choose(struct vckms_socket socket, const struct vckms_monitor *monitor,
				  u32 clock)
{
	if (monitor->link != VCKMS_LINK_AUTO)
		return monitor->link;
	if (socket.caps->real_link)
		return socket.on_dock ? VCKMS_LINK_NONE : suit(socket.type, socket.has_dock, clock);
	if (socket.has_dock)
		return VCKMS_LINK_HBR2_4;
	if (monitor->kind != VCKMS_EDID_TV)
		return VCKMS_LINK_NONE;
	return vckms_is_displayport(socket.type) ? VCKMS_LINK_HBR2_4 : VCKMS_LINK_HDMI_2_0;
}

/* Returns the clock of the fastest mode that the user gave @monitor, and sets @size to its size. */
static u32 find_fastest(struct vckms_socket socket, const struct vckms_monitor *monitor,
			struct vckms_size *size)
{
	enum vckms_input input = vckms_input_of(socket.type);
	unsigned int count = vckms_edid_is_built_in(monitor->kind) ? monitor->preferred.count : 0;
	u32 fastest = 0;

	for (unsigned int i = 0; i < (monitor->n_modes ?: count); i++) {
		u32 clock = monitor->n_modes ? monitor->modes[i].clock :
					       vckms_edid_mode_clock(monitor, input, i);

		if (clock <= fastest)
			continue;
		fastest = clock;
		if (monitor->n_modes)
			*size = (struct vckms_size){ monitor->modes[i].hdisplay,
						     monitor->modes[i].vdisplay };
		else
			*size = (struct vckms_size){ monitor->preferred.modes[i].width,
						     monitor->preferred.modes[i].height };
	}
	return fastest;
}

u32 vckms_link_asked_clock(struct vckms_socket socket, const struct vckms_monitor *monitor)
{
	struct vckms_size unused;

	return find_fastest(socket, monitor, &unused);
}

int vckms_link_check_modes(struct vckms_socket socket, const struct vckms_monitor *monitor,
			   char *reason)
{
	struct vckms_size size = {};
	enum vckms_link link;
	u32 clock, limit;

	if (monitor->link != VCKMS_LINK_AUTO || !socket.caps->real_link || socket.has_dock)
		return 0;
	clock = find_fastest(socket, monitor, &size);
	link = suit(socket.type, socket.on_dock, clock);
	if (carries(link, socket.on_dock, clock))
		return 0;

	limit = socket.on_dock ? div_u64(capacities[link] * 1000ULL, MST_MARGIN) : capacities[link];
	return vckms_config_refuse(reason,
		"%ux%u with a pixel clock of %u kHz needs %llu %s, but the connector's fastest link, %s, has %u; choose a slower mode, or the link 'unlimited'",
		size.width, size.height, clock, vckms_link_load(link, clock, VCKMS_RGB, 8),
		vckms_link_unit(link), vckms_link_names[link], limit);
}
