// SPDX-License-Identifier: GPL-2.0
/* This file finds a signal that contradicts itself or its monitor. */
#include <string.h>

#include "mistakes.h"
#include "picture/monitor.h"

static bool has_eotf(json_object *crtc, const char *eotf)
{
	return !strcmp(get_text(crtc, "eotf"), eotf);
}

void check_signal(json_object *crtc)
{
	if (has_eotf(crtc, "pq") && get_number(crtc, "bpc") <= 8)
		report_mistake("pq-8-bit", crtc,
			       "PQ is signalled on a link of %s bits, which will show bands; set \"max bpc\" to 10 or more",
			       get_text(crtc, "bpc"));
}

static void check_metadata(json_object *connector, json_object *crtc)
{
	if (has_eotf(crtc, "reserved"))
		report_mistake("unknown-metadata", connector,
			       "its HDR_OUTPUT_METADATA has an eotf that CTA-861 does not define; use 2 for PQ, or 3 for HLG");
	else if (get_number(connector, "metadata_type"))
		report_mistake("unknown-metadata", connector,
			       "its HDR_OUTPUT_METADATA has the metadata_type %s, which CTA-861 does not define; Static Metadata Type 1 has the value 0, in both fields of that name",
			       get_text(connector, "metadata_type"));
}

static void check_monitor(json_object *connector, json_object *crtc)
{
	const char *colorspace = get_text(connector, "Colorspace");
	struct monitor monitor = monitor_from_edid(edid_of_connector(get_text(connector, "name")));

	if (has_eotf(crtc, "pq") && !get_number(connector, "takes_pq"))
		report_mistake("pq-unsupported", connector,
			       "PQ is signalled to a monitor whose EDID has no PQ, so it will look washed out; send it SDR");
	if (has_eotf(crtc, "hlg") && !monitor.hlg)
		report_mistake("hlg-unsupported", connector,
			       "HLG is signalled to a monitor whose EDID has no HLG; send it a signal that its EDID lists");
	if (!strncmp(colorspace, "BT2020", strlen("BT2020")) && !monitor.bt2020)
		report_mistake("bt2020-unsupported", connector,
			       "its Colorspace is %s, but the monitor's EDID has no BT.2020, so colours will look pale; use Default, and convert to the EDID's primaries",
			       colorspace);
}

void check_reception(json_object *connector, json_object *crtc)
{
	/* A writeback connector has no status. */
	if (!get(connector, "status"))
		return;

	if (get_number(connector, "HDR_OUTPUT_METADATA")) {
		check_metadata(connector, crtc);
		if ((has_eotf(crtc, "pq") || has_eotf(crtc, "hlg")) &&
		    !strcmp(get_text(connector, "Colorspace"), "Default"))
			report_mistake("hdr-default-colorspace", connector,
				       "%s is signalled with the Colorspace Default, so BT.2020 colours will look pale; set Colorspace to BT2020_RGB",
				       has_eotf(crtc, "pq") ? "PQ" : "HLG");
	}
	if (!strcmp(get_text(connector, "status"), "connected"))
		check_monitor(connector, crtc);
}
