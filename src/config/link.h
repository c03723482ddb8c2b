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
	VCKMS_LINK_HDMI_1_4,
	VCKMS_LINK_HDMI_2_0,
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
	VCKMS_LINKS
};

extern const char *const vckms_link_names[VCKMS_LINKS];
extern const char *const vckms_color_format_names[VCKMS_COLOR_FORMATS];

static inline bool vckms_link_is_hdmi(enum vckms_link link)
{
	return link == VCKMS_LINK_HDMI_1_4 || link == VCKMS_LINK_HDMI_2_0;
}

static inline bool vckms_link_is_displayport(enum vckms_link link)
{
	return link >= VCKMS_LINK_RBR_1;
}

struct vckms_monitor;

/* Returns the link of @monitor on a connector of @type that may be a @dock. It is never AUTO. */
enum vckms_link vckms_link_choose(const struct vckms_monitor *monitor, u8 type, bool dock);
/*
 * Returns the highest TMDS character rate in kHz for HDMI, and the payload in kbit/s for
 * DisplayPort.
 */
u32 vckms_link_capacity(enum vckms_link link);
/* Returns how much of a link's capacity a signal with a pixel @clock in kHz takes. */
u64 vckms_link_load(enum vckms_link link, u32 clock, enum vckms_color_format format,
		    unsigned int bpc);
/* Returns how many of its time slots a DisplayPort link has for the streams of a dock. */
unsigned int vckms_link_slots(enum vckms_link link);
/* Returns how many time slots a stream with this @load takes. */
unsigned int vckms_link_slots_for(enum vckms_link link, u64 load);

#endif
