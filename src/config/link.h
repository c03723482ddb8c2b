/* SPDX-License-Identifier: GPL-2.0 */
/* A link joins a connector to its monitor, and carries only so much. */
#ifndef VCKMS_LINK_H
#define VCKMS_LINK_H

#include "pixel/env.h"

/*
 * These are the four encodings of a signal, in the order of the kernel's enum
 * drm_output_color_format.
 */
enum vckms_color_format {
	VCKMS_RGB,
	VCKMS_YCBCR444,
	VCKMS_YCBCR422,
	VCKMS_YCBCR420,
	VCKMS_COLOR_FORMATS
};

#define VCKMS_ALL_COLOR_FORMATS (BIT(VCKMS_COLOR_FORMATS) - 1)

enum vckms_link {
	VCKMS_LINK_AUTO,	/* vckms_link_choose() picks the link. */
	VCKMS_LINK_NONE,	/* Any signal passes, whatever the monitor takes. */
	VCKMS_LINK_UNLIMITED,	/* Any signal passes that the monitor takes. */
	VCKMS_LINK_DVI,
	VCKMS_LINK_DVI_DUAL,
	VCKMS_LINK_HDMI_1_4,
	VCKMS_LINK_HDMI_2_0,
	VCKMS_LINK_FRL_24,	/* HDMI 2.1 has TMDS as HDMI 2.0 does, and a fixed rate link too. */
	VCKMS_LINK_FRL_32,
	VCKMS_LINK_FRL_40,
	VCKMS_LINK_HDMI_2_1,
	VCKMS_LINK_RBR_1,
	VCKMS_LINK_RBR_2,
	VCKMS_LINK_RBR_4,
	VCKMS_LINK_HBR_1,
	VCKMS_LINK_HBR_2,
	VCKMS_LINK_HBR_4,
	VCKMS_LINK_HBR2_1,
	VCKMS_LINK_HBR2_2,
	VCKMS_LINK_HBR2_4,
	VCKMS_LINK_HBR3_1,
	VCKMS_LINK_HBR3_2,
	VCKMS_LINK_HBR3_4,
	VCKMS_LINK_UHBR10_4,
	VCKMS_LINK_UHBR13_5_4,
	VCKMS_LINK_UHBR20_4,
	VCKMS_LINK_HBR2_4_DSC,	/* No EDID says whether DisplayPort has DSC, so its link does. */
	VCKMS_LINK_HBR3_2_DSC,
	VCKMS_LINK_HBR3_4_DSC,
	VCKMS_LINK_UHBR20_4_DSC,
	VCKMS_LINKS
};

extern const char *const vckms_link_names[VCKMS_LINKS];
extern const char *const vckms_color_format_names[VCKMS_COLOR_FORMATS];

static inline bool vckms_link_is_hdmi(enum vckms_link link)
{
	return link >= VCKMS_LINK_HDMI_1_4 && link <= VCKMS_LINK_HDMI_2_1;
}

static inline bool vckms_link_is_tmds(enum vckms_link link)
{
	return link >= VCKMS_LINK_DVI && link <= VCKMS_LINK_HDMI_2_1;
}

static inline bool vckms_link_is_displayport(enum vckms_link link)
{
	return link >= VCKMS_LINK_RBR_1;
}

/* Returns the Gbit/s of HDMI's fixed rate link on all lanes together, or 0 if there is none. */
static inline unsigned int vckms_link_frl_rate(enum vckms_link link)
{
	return link >= VCKMS_LINK_FRL_24 && link <= VCKMS_LINK_HDMI_2_1 ?
	       24 + 8 * (link - VCKMS_LINK_FRL_24) : 0;
}

static inline bool vckms_link_has_dsc(enum vckms_link link)
{
	return link >= VCKMS_LINK_HBR2_4_DSC || vckms_link_frl_rate(link);
}

static inline bool vckms_link_suits_dock(enum vckms_link link)
{
	return !vckms_link_is_tmds(link) && !vckms_link_has_dsc(link);
}

struct vckms_monitor;
struct vckms_signal_caps;

/**
 * struct vckms_socket - the connector at one end of a link
 * @type: a DRM_MODE_CONNECTOR_*
 * @caps: what it can signal
 * @has_dock: a dock is plugged into it
 * @on_dock: it is a port of a dock
 */
struct vckms_socket {
	u8 type;
	const struct vckms_signal_caps *caps;
	bool has_dock, on_dock;
};

/* Returns the fastest pixel clock in kHz of the modes that the user gave @monitor, or 0. */
u32 vckms_link_asked_clock(struct vckms_socket socket, const struct vckms_monitor *monitor);
/* Returns the link of @monitor, whose modes need a pixel @clock in kHz. It is never AUTO. */
enum vckms_link vckms_link_choose(struct vckms_socket socket, const struct vckms_monitor *monitor,
				  u32 clock);
/* Refuses @monitor if its link is left to a real_link that cannot carry the user's modes. */
int vckms_link_check_modes(struct vckms_socket socket, const struct vckms_monitor *monitor,
			   char *reason);
/* Refuses a link that a dock cannot have. */
int vckms_link_check_dock(enum vckms_link link, char *reason);
/* Returns the highest TMDS character rate in kHz, or for DisplayPort the payload in kbit/s. */
u32 vckms_link_capacity(enum vckms_link link);
/* Returns the same, within the limits of a connector with @caps. */
u32 vckms_link_limit(enum vckms_link link, const struct vckms_signal_caps *caps);
/* Returns the unit of that, for a sentence. */
const char *vckms_link_unit(enum vckms_link link);
/* Returns the kbit/s of a signal with a pixel @clock in kHz. */
u64 vckms_bit_rate(u32 clock, enum vckms_color_format format, unsigned int bpc);
/* Returns how much of a link's capacity such a signal takes. */
u64 vckms_link_load(enum vckms_link link, u32 clock, enum vckms_color_format format,
		    unsigned int bpc);
/* Returns the payload in kbit/s of a fixed rate link of @rate Gbit/s. */
u32 vckms_frl_capacity(unsigned int rate);
/* Returns the fewest kbit/s that a signal with a pixel @clock in kHz takes of @link with DSC. */
u64 vckms_dsc_load(enum vckms_link link, u32 clock, enum vckms_color_format format);
unsigned int vckms_link_lanes(enum vckms_link link);
/* Returns how many of its time slots a DisplayPort link has for the streams of a dock. */
unsigned int vckms_link_slots(enum vckms_link link);
/* Returns how many time slots a stream with this @load takes. */
unsigned int vckms_link_slots_for(enum vckms_link link, u64 load);

#endif
