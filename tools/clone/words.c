// SPDX-License-Identifier: GPL-2.0
/* These tables map the words of drm_info and of descriptions to the numbers of DRM. */
#include "card.h"
#include "words.h"

#define CONNECTOR_WORD(name, type) { name, DRM_MODE_CONNECTOR_##type }

const struct word connector_words[] = {
	CONNECTOR_WORD("Unknown", Unknown), CONNECTOR_WORD("VGA", VGA),
	CONNECTOR_WORD("DVI-I", DVII), CONNECTOR_WORD("DVI-D", DVID), CONNECTOR_WORD("DVI-A", DVIA),
	CONNECTOR_WORD("Composite", Composite), CONNECTOR_WORD("SVIDEO", SVIDEO),
	CONNECTOR_WORD("S-VIDEO", SVIDEO), CONNECTOR_WORD("LVDS", LVDS),
	CONNECTOR_WORD("Component", Component), CONNECTOR_WORD("DIN", 9PinDIN),
	CONNECTOR_WORD("DP", DisplayPort), CONNECTOR_WORD("DisplayPort", DisplayPort),
	CONNECTOR_WORD("HDMI-A", HDMIA), CONNECTOR_WORD("HDMI-B", HDMIB), CONNECTOR_WORD("TV", TV),
	CONNECTOR_WORD("eDP", eDP), CONNECTOR_WORD("Virtual", VIRTUAL), CONNECTOR_WORD("DSI", DSI),
	CONNECTOR_WORD("DPI", DPI), CONNECTOR_WORD("Writeback", WRITEBACK),
	CONNECTOR_WORD("SPI", SPI), CONNECTOR_WORD("USB", USB), {}
};

#define ENCODER_WORD(type) { #type, DRM_MODE_ENCODER_##type }

const struct word encoder_words[] = {
	ENCODER_WORD(NONE), ENCODER_WORD(DAC), ENCODER_WORD(TMDS), ENCODER_WORD(LVDS),
	ENCODER_WORD(TVDAC), ENCODER_WORD(VIRTUAL), ENCODER_WORD(DSI), ENCODER_WORD(DPMST),
	ENCODER_WORD(DPI), { "unknown", DRM_MODE_ENCODER_NONE }, {}
};

const struct word status_words[] = {
	{ "connected", DRM_MODE_CONNECTED },
	{ "disconnected", DRM_MODE_DISCONNECTED },
	{ "unknown", DRM_MODE_UNKNOWNCONNECTION },
	{}
};

const struct word subpixel_words[] = {
	{ "unknown", DRM_MODE_SUBPIXEL_UNKNOWN },
	{ "horizontal RGB", DRM_MODE_SUBPIXEL_HORIZONTAL_RGB },
	{ "horizontal BGR", DRM_MODE_SUBPIXEL_HORIZONTAL_BGR },
	{ "vertical RGB", DRM_MODE_SUBPIXEL_VERTICAL_RGB },
	{ "vertical BGR", DRM_MODE_SUBPIXEL_VERTICAL_BGR },
	{ "none", DRM_MODE_SUBPIXEL_NONE },
	{}
};

const struct word mode_type_words[] = {
	{ "preferred", DRM_MODE_TYPE_PREFERRED },
	{ "userdef", DRM_MODE_TYPE_USERDEF },
	{ "driver", DRM_MODE_TYPE_DRIVER },
	{}
};

const struct word mode_flag_words[] = {
	{ "phsync", DRM_MODE_FLAG_PHSYNC },
	{ "nhsync", DRM_MODE_FLAG_NHSYNC },
	{ "pvsync", DRM_MODE_FLAG_PVSYNC },
	{ "nvsync", DRM_MODE_FLAG_NVSYNC },
	{ "interlace", DRM_MODE_FLAG_INTERLACE },
	{ "dblscan", DRM_MODE_FLAG_DBLSCAN },
	{ "csync", DRM_MODE_FLAG_CSYNC },
	{ "pcsync", DRM_MODE_FLAG_PCSYNC },
	{ "ncsync", DRM_MODE_FLAG_NCSYNC },
	{ "hskew", DRM_MODE_FLAG_HSKEW },
	{ "dblclk", DRM_MODE_FLAG_DBLCLK },
	{ "clkdiv2", DRM_MODE_FLAG_CLKDIV2 },
	{ "4:3", DRM_MODE_FLAG_PIC_AR_4_3 },
	{ "16:9", DRM_MODE_FLAG_PIC_AR_16_9 },
	{ "64:27", DRM_MODE_FLAG_PIC_AR_64_27 },
	{ "256:135", DRM_MODE_FLAG_PIC_AR_256_135 },
	{ "3d-frame-packing", DRM_MODE_FLAG_3D_FRAME_PACKING },
	{ "3d-field-alternative", DRM_MODE_FLAG_3D_FIELD_ALTERNATIVE },
	{ "3d-line-alternative", DRM_MODE_FLAG_3D_LINE_ALTERNATIVE },
	{ "3d-side-by-side-full", DRM_MODE_FLAG_3D_SIDE_BY_SIDE_FULL },
	{ "3d-l-depth", DRM_MODE_FLAG_3D_L_DEPTH },
	{ "3d-l-depth-gfx-gfx-depth", DRM_MODE_FLAG_3D_L_DEPTH_GFX_GFX_DEPTH },
	{ "3d-top-and-bottom", DRM_MODE_FLAG_3D_TOP_AND_BOTTOM },
	{ "3d-side-by-side-half", DRM_MODE_FLAG_3D_SIDE_BY_SIDE_HALF },
	{}
};

const struct word *find_word(const struct word *words, const char *name)
{
	for (; words->name; words++)
		if (same_name(words->name, name))
			return words;
	return NULL;
}

const char *word_for(const struct word *words, uint32_t value)
{
	while (words->name && words->value != value)
		words++;
	return words->name;
}
