// SPDX-License-Identifier: GPL-2.0
/* This file computes the bandwidth of links, and chooses a link. */
#include "describe.h"

/* A multi-stream packet has this many time slots. With 8b/10b coding the first is its header. */
#define MST_SLOTS	64
/* A stream reserves 0.6% more than it needs, for the spreading of the link's clock. */
#define MST_MARGIN	1006
/* With 8b/10b coding, DSC needs error correction, which leaves this many millionths. */
#define FEC_EFFICIENCY	972261

const char *const vckms_link_names[] = {
	[VCKMS_LINK_AUTO] = "auto",
	[VCKMS_LINK_NONE] = "none",
	[VCKMS_LINK_UNLIMITED] = "unlimited",
	[VCKMS_LINK_DVI] = "dvi", "dvi-dual",
	[VCKMS_LINK_HDMI_1_4] = "hdmi-1.4", "hdmi-2.0",
	[VCKMS_LINK_FRL_24] = "hdmi-frl24", "hdmi-frl32", "hdmi-frl40", "hdmi-2.1",
	[VCKMS_LINK_RBR_1] = "dp-rbrx1", "dp-rbrx2", "dp-rbrx4",
	[VCKMS_LINK_HBR_1] = "dp-hbrx1", "dp-hbrx2", "dp-hbrx4",
	[VCKMS_LINK_HBR2_1] = "dp-hbr2x1", "dp-hbr2x2", "dp-hbr2x4",
	[VCKMS_LINK_HBR3_1] = "dp-hbr3x1", "dp-hbr3x2", "dp-hbr3x4",
	[VCKMS_LINK_UHBR10_4] = "dp-uhbr10x4", "dp-uhbr13.5x4", "dp-uhbr20x4",
	[VCKMS_LINK_HBR2_4_DSC] = "dp-hbr2x4-dsc", "dp-hbr3x2-dsc", "dp-hbr3x4-dsc", "dp-uhbr20x4-dsc",
};

const char *const vckms_color_format_names[] = { "rgb", "ycbcr444", "ycbcr422", "ycbcr420" };

/* Gives the payload in kbit/s, from a lane's rate in Mbit/s. */
#define CODED_8B10B(rate, lanes)	((rate) * (lanes) * 800)
/* With its error correction, 128b/132b coding leaves 96.71%. */
#define FOUR_UHBR_LANES(rate)		((rate) * 4 / 10 * 9671)

static const u32 capacities[VCKMS_LINKS] = {
	[VCKMS_LINK_DVI] = 165000, 330000,
	[VCKMS_LINK_HDMI_1_4] = 340000, 600000,
	[VCKMS_LINK_FRL_24] = 600000, 600000, 600000, 600000,
	[VCKMS_LINK_RBR_1] = CODED_8B10B(1620, 1), CODED_8B10B(1620, 2), CODED_8B10B(1620, 4),
	[VCKMS_LINK_HBR_1] = CODED_8B10B(2700, 1), CODED_8B10B(2700, 2), CODED_8B10B(2700, 4),
	[VCKMS_LINK_HBR2_1] = CODED_8B10B(5400, 1), CODED_8B10B(5400, 2), CODED_8B10B(5400, 4),
	[VCKMS_LINK_HBR3_1] = CODED_8B10B(8100, 1), CODED_8B10B(8100, 2), CODED_8B10B(8100, 4),
	[VCKMS_LINK_UHBR10_4] = FOUR_UHBR_LANES(10000),
	[VCKMS_LINK_UHBR13_5_4] = FOUR_UHBR_LANES(13500),
	[VCKMS_LINK_UHBR20_4] = FOUR_UHBR_LANES(20000),
};

static enum vckms_link without_dsc(enum vckms_link link)
{
	static const u8 plain[VCKMS_LINKS] = {
		[VCKMS_LINK_HBR2_4_DSC] = VCKMS_LINK_HBR2_4,
		[VCKMS_LINK_HBR3_2_DSC] = VCKMS_LINK_HBR3_2,
		[VCKMS_LINK_HBR3_4_DSC] = VCKMS_LINK_HBR3_4,
		[VCKMS_LINK_UHBR20_4_DSC] = VCKMS_LINK_UHBR20_4,
	};

	return plain[link] ?: link;
}

u32 vckms_link_capacity(enum vckms_link link)
{
	return capacities[without_dsc(link)];
}

u32 vckms_link_limit(enum vckms_link link, const struct vckms_signal_caps *caps)
{
	u32 capacity = vckms_link_capacity(link), most = caps->rules.max_tmds_clock * 1000;

	return most && most < capacity && vckms_link_is_hdmi(link) ? most : capacity;
}

/* The coding is 16b/18b, and error correction and the clocks' tolerances take 3% of the rest. */
u32 vckms_frl_capacity(unsigned int rate)
{
	return rate * 1000000 / 18 * 16 / 100 * 97;
}

u64 vckms_dsc_load(enum vckms_link link, u32 clock, enum vckms_color_format format)
{
	u64 load = (u64)clock * (format == VCKMS_YCBCR420 ? 6 : 8);

	if (vckms_link_is_displayport(link) && without_dsc(link) < VCKMS_LINK_UHBR10_4)
		return div_u64(load * 1000000, FEC_EFFICIENCY);
	return load;
}

int vckms_link_check_dock(enum vckms_link link, char *reason)
{
	if (!vckms_link_suits_dock(link))
		return vckms_config_refuse(reason,
					   "the link of a dock cannot be HDMI or DVI, or have DSC");
	return 0;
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

/* Returns the usual link of a connector, or the next that carries @clock, or its fastest. */
static enum vckms_link suit(struct vckms_socket socket, bool for_dock, u32 clock)
{
	enum vckms_link fastest = socket.caps->rules.dp_link ?: VCKMS_LINK_UHBR20_4;
	enum vckms_link link = for_dock ? VCKMS_LINK_HBR2_4 : VCKMS_LINK_HBR3_4;

	if (vckms_is_hdmi(socket.type))
		return socket.caps->rules.hdmi_link ?: VCKMS_LINK_HDMI_2_0;
	if (socket.type == DRM_MODE_CONNECTOR_DVID || socket.type == DRM_MODE_CONNECTOR_DVII)
		return carries(VCKMS_LINK_DVI, false, clock) ? VCKMS_LINK_DVI : VCKMS_LINK_DVI_DUAL;
	if (!vckms_is_displayport(socket.type))
		return VCKMS_LINK_UNLIMITED;

	/* The streams of a dock are never compressed, so faster links stand in for that. */
	if (for_dock && vckms_link_has_dsc(fastest))
		fastest = VCKMS_LINK_UHBR20_4;
	if (vckms_link_capacity(fastest) < capacities[link])
		link = without_dsc(fastest);
	for (; !carries(link, for_dock, clock); link++)
		if (link >= without_dsc(fastest))
			return fastest;
	return link;
}

enum vckms_link vckms_link_choose(struct vckms_socket socket, const struct vckms_monitor *monitor,
				  u32 clock)
{
	if (monitor->link != VCKMS_LINK_AUTO)
		return monitor->link;
	if (socket.caps->real_link)
		return socket.on_dock ? VCKMS_LINK_NONE : suit(socket, socket.has_dock, clock);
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
	bool dsc;
	u64 load;

	if (monitor->link != VCKMS_LINK_AUTO || !socket.caps->real_link || socket.has_dock)
		return 0;
	clock = find_fastest(socket, monitor, &size);
	link = suit(socket, socket.on_dock, clock);
	/* Of the built-in monitors, only "vrr" has DSC on HDMI. */
	dsc = vckms_link_has_dsc(link) &&
	      (!vckms_link_is_hdmi(link) || monitor->n_modes || monitor->kind == VCKMS_EDID_VRR);
	load = dsc ? vckms_dsc_load(link, clock, VCKMS_RGB) :
	       vckms_link_frl_rate(link) ? vckms_bit_rate(clock, VCKMS_RGB, 8) :
					   vckms_link_load(link, clock, VCKMS_RGB, 8);
	limit = vckms_frl_capacity(vckms_link_frl_rate(link)) ?: vckms_link_limit(link, socket.caps);
	if (socket.on_dock ? carries(link, true, clock) : load <= limit)
		return 0;

	if (socket.on_dock)
		limit = div_u64(limit * 1000ULL, MST_MARGIN);
	return vckms_config_refuse(reason,
		"%ux%u with a pixel clock of %u kHz needs %llu %s, but the connector's fastest link, %s, has %u; choose a slower mode, or the link 'unlimited'",
		size.width, size.height, clock, load,
		dsc ? "kbit/s with DSC" : vckms_link_frl_rate(link) ? "kbit/s" : vckms_link_unit(link),
		vckms_link_names[link], limit);
}
