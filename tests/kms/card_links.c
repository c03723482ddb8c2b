// SPDX-License-Identifier: GPL-2.0
/* The links that the profiles of real cards choose, and the rules by which each drives them. */
#include "kms.h"

#define MONITOR KMS_CONFIGFS "/test/monitor%u"
#define PORT	KMS_CONFIGFS "/test/connectors/%s"
#define AMDGPU	"amdgpu-dcn3"
#define INTEL	"intel-xe3p"

/* Both cards have these connectors. A dock comes after their own four, and then its ports. */
enum { HDMI = 1, DP = 2, PORT1 = 5, PORT2 = 6 };

static struct kms *kms;

static void all_off(void)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_commit(req, 0);
}

static void start(const char *profile, unsigned int monitor, const char *edid)
{
	kms = kms_create("test", profile);
	kms_write(edid, MONITOR "/edid", monitor);
	kms_write("1", MONITOR "/status", monitor);
	all_off();
}

static void start_docked(const char *profile)
{
	kms_remove("test");
	kms_ctl(0, "create test %s --dock 2", profile);
	kms = kms_open("test");
	all_off();
}

/* A mode of 64x64 whose blanking makes it as costly as one with this pixel @clock. */
static drmModeModeInfo costly(uint32_t clock)
{
	drmModeModeInfo mode = kms_mode(64, 64, 60);

	mode.htotal = 4000;
	mode.vtotal = 1000;
	mode.clock = clock;
	return mode;
}

static drmModeModeInfo offered(unsigned int monitor, uint32_t width, uint32_t height, uint32_t clock)
{
	const drmModeModeInfo *mode = kms_offered(&kms->connectors[monitor], width, height, clock);

	check(mode, "there is no %ux%u at %u kHz", width, height, clock);
	return *mode;
}

static struct kms_req *light_on(unsigned int crtc, unsigned int monitor, drmModeModeInfo mode)
{
	struct kms_req *req = kms_req_with(kms, &kms->connectors[monitor], "CRTC_ID",
					   kms->crtcs[crtc].id);

	kms_set_blob(req, &kms->crtcs[crtc], "MODE_ID", &mode, sizeof(mode));
	kms_set(req, &kms->crtcs[crtc], "ACTIVE", 1);
	kms_set_plane(req, kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0), crtc,
		      kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL), 0, 0);
	return req;
}

/* Lights CRTC 0 alone, with the highest "max bpc". */
static struct kms_req *light(unsigned int monitor, drmModeModeInfo mode)
{
	drmModePropertyRes *max_bpc = kms_prop(&kms->connectors[monitor], "max bpc");
	struct kms_req *req;

	all_off();
	req = light_on(0, monitor, mode);
	if (max_bpc)
		kms_set(req, &kms->connectors[monitor], "max bpc", max_bpc->values[1]);
	return req;
}

static bool signals(unsigned int crtc, const char *line)
{
	char wanted[64];

	snprintf(wanted, sizeof(wanted), "\n%s\n", line);
	return strstr(kms_crtc_file(kms, crtc, "signal"), wanted);
}

#define check_signal(crtc, line) \
	check(signals(crtc, line), "no \"%s\" in:\n%s", line, kms_crtc_file(kms, crtc, "signal"))

static void check_link(unsigned int monitor, const char *link)
{
	kms_commit(light(monitor, costly(100000)), 0);
	kms_says(kms_crtc_file(kms, 0, "signal"), "\nlink %s\n", link);
}

static void a_monitor_gets_no_more_depth_than_it_has(void)
{
	static const struct {
		const char *profile, *type, *edid, *link, *depth;
	} cases[] = {
		{ AMDGPU, "DP", "sdr", "dp-hbr3x4", "bpc 8" },
		{ AMDGPU, "eDP", "hdr", "dp-hbr3x4", "bpc 10" },
		{ AMDGPU, "HDMI-A", "hdr", "hdmi-2.0", "bpc 10" },
		{ "amdgpu-dcn2", "DVI-D", "hdr", "dvi", "bpc 8" },
		{ INTEL, "HDMI-A", "sdr", "hdmi-2.0", "bpc 8" },
		{ INTEL, "DSI", "hdr", "unlimited", "bpc 10" },
		{ INTEL, "VGA", "none", "unlimited", "bpc 8" },
		{ "komeda-d71", "HDMI-A", "tv", "hdmi-2.0", "bpc 8" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		test_context("%s with %s on %s", cases[i].profile, cases[i].edid, cases[i].type);
		start(cases[i].profile, 0, cases[i].edid);
		kms_write("0", KMS_CONFIGFS "/test/enabled");
		kms_write(cases[i].type, MONITOR "/type", 0);
		kms = kms_enable("test");
		check_link(0, cases[i].link);
		check_signal(0, cases[i].depth);
	}
	kms_remove("test");
}

static void hdmi_monitors_keep_4k(void)
{
	static const char *const edids[] = { "hdr", "sdr", "vrr" };

	for (size_t i = 0; i < ARRAY_SIZE(edids); i++) {
		start(AMDGPU, HDMI, edids[i]);
		kms_write("3840x2160", MONITOR "/preferred_mode", HDMI);
		kms_commit(light(HDMI, offered(HDMI, 3840, 2160, 594000)), 0);
		check_signal(0, "bpc 8");
	}
	kms_remove("test");
}

static void a_mode_gets_the_slowest_link_that_carries_it(void)
{
	static const char *const cases[][2] = {
		{ "3840x2160@120", "dp-hbr3x4" }, { "800x600 3840x2160@144", "dp-uhbr10x4" },
		{ "5120x1440@240", "dp-uhbr13.5x4" }, { "7680x4320@90", "dp-uhbr20x4" },
		{ "7680x4320@120", "dp-uhbr20x4-dsc" }, { "1920x1080", "dp-hbr3x4" },
	};
	size_t size;
	char *edid;

	start(AMDGPU, DP, "hdr");
	kms_write("5120x1440@240", MONITOR "/preferred_mode", DP);
	check_link(DP, "dp-hbr3x4-dsc");

	start(INTEL, DP, "hdr");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		kms_write(cases[i][0], MONITOR "/preferred_mode", DP);
		check_link(DP, cases[i][1]);
	}
	kms_write("5120x1440@240", MONITOR "/preferred_mode", DP);
	check(kms_probe(&kms->connectors[DP])->modes[0].vrefresh == 240, "the mode is hidden");

	/* The same monitor as a user's EDID, and then a list in place of its modes. */
	edid = kms_try_read(&size, MONITOR "/edid_data", DP);
	kms_write("1920x1080", MONITOR "/preferred_mode", DP);
	check(!kms_try_write_data(edid, size, MONITOR "/edid", DP), "the EDID was refused");
	check_link(DP, "dp-uhbr13.5x4");
	kms_write("1080001 64 64 64 4000 64 64 64 1000", MONITOR "/modes", DP);
	check_link(DP, "dp-uhbr10x4");
	offered(DP, 64, 64, 1080001);
	kms_remove("test");
}

static void check_lacks_bandwidth(int result, const char *words)
{
	check(result == -EINVAL, "%s: %s", words, strerror(-result));
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/refusal"), "%s", words);
}

static void a_mode_that_no_link_carries_is_refused(void)
{
	start(AMDGPU, DP, "hdr");
	check_lacks_bandwidth(kms_try_write("7680x4320@120", MONITOR "/preferred_mode", DP),
			      "33887196");
	check_lacks_bandwidth(kms_try_write("3840x2160@120", MONITOR "/preferred_mode", HDMI),
			      "1056000");

	/* A device that is off takes any mode, and checks the monitors that are plugged in. */
	kms_write("0", KMS_CONFIGFS "/test/enabled");
	kms_write("3840x2160@120", MONITOR "/preferred_mode", HDMI);
	kms_write("1", MONITOR "/status", HDMI);
	check_lacks_bandwidth(kms_try_write("1", KMS_CONFIGFS "/test/enabled"), "600000");
	kms_write("2", MONITOR "/status", HDMI);
	kms = kms_enable("test");
	check_lacks_bandwidth(kms_try_write("1", MONITOR "/status", HDMI), "600000");

	kms_write("unlimited", MONITOR "/link", HDMI);
	kms_write("1", MONITOR "/status", HDMI);
	offered(HDMI, 3840, 2160, 1056000);
	kms_remove("test");
}

/* The clone of a dump has a list of modes and no EDID, which by itself would mean 165 MHz. */
static void a_listed_mode_needs_no_edid(void)
{
	start(AMDGPU, HDMI, "none");
	kms_refused(light(HDMI, costly(594000)), ENOMEM, &kms->connectors[HDMI], "165000");
	kms_write("594000 64 64 64 4000 64 64 64 1000", MONITOR "/modes", HDMI);
	kms_commit(light(HDMI, offered(HDMI, 64, 64, 594000)), 0);
	check_signal(0, "bpc 8");
	kms_remove("test");
}

static void amdgpu_tries_6_bits_and_then_422(void)
{
	start(AMDGPU, DP, "tv");
	kms_write("dp-hbr2x2", MONITOR "/link", DP);
	kms_commit(light(DP, costly(480000)), 0);
	check_signal(0, "bpc 6");
	kms_commit(light(DP, costly(540000)), 0);
	check_signal(0, "format ycbcr422");
	kms_refused(light(DP, costly(540001)), ENOMEM, &kms->connectors[DP], "8-bit ycbcr422");

	start(INTEL, DP, "tv");
	kms_write("dp-hbr2x2", MONITOR "/link", DP);
	kms_refused(light(DP, costly(480001)), EINVAL, &kms->connectors[DP], "6-bit rgb");
	kms_remove("test");
}

static void intel_drives_a_monitor_past_its_limit(void)
{
	start(INTEL, HDMI, "none");
	check(!kms_offered(&kms->connectors[HDMI], 1920, 1200, 193250), "the mode is offered");
	kms_commit(light(HDMI, costly(600000)), 0);
	kms_refused(light(HDMI, costly(600001)), EINVAL, &kms->connectors[HDMI], "hdmi-2.0");
	kms_remove("test");
}

/* The television takes every format, and 12 bits. A case without a signal is refused. */
static void each_driver_has_its_order(void)
{
	static const struct {
		const char *profile;
		unsigned int monitor;
		uint32_t clock;
		const char *colorspace, *signal;
	} cases[] = {
		{ "nvidia-ada", HDMI, 480000, "Default", "bpc=10 format=rgb range=full link=hdmi-2.1" },
		{ "nvidia-ada", HDMI, 480001, "Default", "bpc=8 format=rgb" },
		{ "nvidia-ada", HDMI, 480001, "BT2020_RGB", "bpc=10 format=ycbcr422" },
		{ "nvidia-ada", DP, 1080001, "Default", "bpc=6 format=rgb" },
		{ "nvidia-ada", DP, 1440001, "Default", "bpc=8 format=ycbcr422" },
		{ "nvidia-ada", DP, 1440001, "BT2020_RGB", NULL },
		{ "vc4-pi4", HDMI, 226000, NULL, "bpc=12" },
		{ "vc4-pi4", HDMI, 272000, NULL, "bpc=10" },
		{ "vc4-pi4", HDMI, 340000, NULL, "bpc=8 format=rgb" },
		{ "vc4-pi4", HDMI, 340001, NULL, NULL },
		{ "rockchip-rk3588", HDMI, 226000, NULL, "bpc=10" },
		{ "rockchip-rk3588", HDMI, 340000, NULL, "bpc=8 format=rgb" },
		{ "rockchip-rk3588", HDMI, 340001, NULL, NULL },
		{ "intel-gen9", HDMI, 200000, NULL, "bpc=12" },
		{ "intel-gen9", HDMI, 200001, NULL, "bpc=8" },
		{ "intel-gen9", HDMI, 300001, NULL, NULL },
		{ "intel-gen9", DP, 960000, NULL, "bpc=6 link=dp-hbr2x4" },
		{ "intel-gen9", DP, 960001, NULL, NULL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned int monitor = cases[i].monitor;
		drmModeModeInfo mode = costly(cases[i].clock);
		struct kms_req *req;

		test_context("%s at %u kHz", cases[i].profile, cases[i].clock);
		if (!i || monitor != cases[i - 1].monitor || strcmp(cases[i].profile, cases[i - 1].profile))
			start(cases[i].profile, monitor, "tv");
		mode.hsync_start = 66;
		mode.hsync_end = 68;
		all_off();
		/* On the boards, each connector has a CRTC of its own. */
		req = light_on(monitor, monitor, mode);
		if (kms_prop(&kms->connectors[monitor], "max bpc"))
			kms_set(req, &kms->connectors[monitor], "max bpc",
				kms_prop(&kms->connectors[monitor], "max bpc")->values[1]);
		if (cases[i].colorspace)
			kms_set_enum(req, &kms->connectors[monitor], "Colorspace", cases[i].colorspace);
		if (!cases[i].signal) {
			kms_refused(req, EINVAL, &kms->connectors[monitor], NULL);
			continue;
		}
		kms_commit(req, 0);
		kms_ctl(0, "-d test wait --timeout 0 %s", cases[i].signal);
	}
	kms_remove("test");
}

/* VIC 118 is 3840x2160 at 120 Hz, or 1188 MHz. It replaces a mode that tv has only in 4:2:0. */
static void intel_hides_420_above_600_mhz(void)
{
	for (int intel = 0; intel < 2; intel++) {
		uint8_t *edid, *vics;
		size_t size;

		start(intel ? INTEL : AMDGPU, HDMI, "tv");
		edid = (uint8_t *)kms_try_read(&size, MONITOR "/edid_data", HDMI);
		vics = memmem(edid, size, (uint8_t[]){ 0x0e, 102, 101 }, 3);
		check(vics, "tv has no modes for 4:2:0 alone");
		vics[1] = 118;
		edid[size - 1] -= 118 - 102;
		check(!kms_try_write_data(edid, size, MONITOR "/edid", HDMI), "the EDID was refused");
		check(intel == !kms_offered(&kms->connectors[HDMI], 3840, 2160, 1188000),
		      "intel is %d", intel);
	}
	kms_remove("test");
}

static struct kms_req *with_scaled(struct kms_req *req, unsigned int overlay, uint32_t height)
{
	kms_set_plane_scaled(req, kms_plane(kms, 0, DRM_PLANE_TYPE_OVERLAY, overlay), 0,
			     kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL), 128, height);
	return req;
}

static void intel_420_takes_a_scaler(void)
{
	start(INTEL, HDMI, "tv");
	kms_commit(with_scaled(with_scaled(light(HDMI, offered(HDMI, 3840, 2160, 594000)), 0, 32),
			       1, 128), 0);
	kms_commit(light(HDMI, offered(HDMI, 4096, 2160, 594000)), 0);
	check_signal(0, "format ycbcr420");
	kms_refused(with_scaled(kms_req(kms), 0, 32), EINVAL, NULL, RULE(vertical_limited_scalers));
	kms_commit(with_scaled(kms_req(kms), 0, 128), 0);
	kms_refused(with_scaled(kms_req(kms), 1, 128), EINVAL, kms->crtcs, RULE(scalers));
	kms_remove("test");
}

static void amdgpu_has_limited_range_on_hdmi_alone(void)
{
	for (unsigned int monitor = HDMI; monitor <= DP; monitor++) {
		start(AMDGPU, monitor, "hdr");
		kms_commit(light(monitor, offered(monitor, 1920, 1080, 148500)), 0);
		check(signals(0, "range limited") == (monitor == HDMI), "connector %u", monitor);
	}
	check(!kms_prop(&kms->connectors[DP], "content type"), "DisplayPort has a content type");
	check(!kms_prop(&kms->connectors[3], "Broadcast RGB"), "the panel has Broadcast RGB");
	kms_remove("test");
}

static int try_live(unsigned int monitor, const char *name, const char *entry, uint32_t flags)
{
	struct kms_req *req = kms_req(kms);

	kms_set_enum(req, &kms->connectors[monitor], name, entry);
	return kms_try_commit(req, flags);
}

static void only_some_changes_need_a_modeset(void)
{
	static const struct {
		const char *profile, *edid;
		unsigned int monitor;
		const char *colorspace, *name, *entry;
		bool modeset;
	} cases[] = {
		{ AMDGPU, "hdr", HDMI, "Default", "Broadcast RGB", "Full", false },
		{ AMDGPU, "hdr", HDMI, "Default", "content type", "Game", true },
		{ AMDGPU, "hdr", DP, "Default", "Colorspace", "opRGB", true },
		{ INTEL, "hdr", HDMI, "Default", "Broadcast RGB", "Full", true },
		{ INTEL, "hdr", HDMI, "Default", "Broadcast RGB", "Limited 16:235", false },
		{ INTEL, "hdr", HDMI, "Default", "content type", "Game", true },
		{ INTEL, "none", HDMI, "Default", "content type", "Game", false },
		{ INTEL, "hdr", HDMI, "Default", "Colorspace", "opRGB", true },
		{ INTEL, "hdr", DP, "Default", "Broadcast RGB", "Full", false },
		{ INTEL, "hdr", DP, "BT2020_RGB", "Broadcast RGB", "Full", true },
		{ INTEL, "hdr", DP, "Default", "Colorspace", "opRGB", false },
		{ INTEL, "hdr", DP, "BT2020_RGB", "Colorspace", "opRGB", true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned int monitor = cases[i].monitor;
		struct kms_req *req;

		test_context("case %zu", i);
		start(cases[i].profile, monitor, cases[i].edid);
		req = light(monitor, offered(monitor, 1920, 1080, 148500));
		kms_set_enum(req, &kms->connectors[monitor], "Colorspace", cases[i].colorspace);
		kms_commit(req, 0);
		check(try_live(monitor, cases[i].name, cases[i].entry, 0) == -EINVAL * cases[i].modeset,
		      "%s", kms_refusal(kms));
		check(!try_live(monitor, cases[i].name, cases[i].entry, DRM_MODE_ATOMIC_ALLOW_MODESET),
		      "%s", kms_refusal(kms));
		check(strcmp(cases[i].entry, "Full") || !signals(0, "range limited"), "still limited");
	}
	kms_remove("test");
}

/* 400 MHz gives 100 Hz with 1000 lines. */
static int try_retime(uint32_t clock, uint16_t vtotal)
{
	struct kms_req *req = kms_req(kms);
	drmModeModeInfo mode = costly(clock);

	mode.vtotal = vtotal;
	kms_set_blob(req, kms->crtcs, "MODE_ID", &mode, sizeof(mode));
	return kms_try_commit(req, 0);
}

static void intel_changes_vtotal_within_the_range(void)
{
	start(INTEL, DP, "vrr");
	kms_commit(light(DP, costly(400000)), 0);
	check(!try_retime(400000, 2000), "%s", kms_refusal(kms));
	check_signal(0, "mode 64x64@50");
	check(try_retime(400000, 2500) == -EINVAL, "40 Hz is within the range");
	check(try_retime(440000, 2000) == -EINVAL, "the clock changed");

	for (int intel = 0; intel < 2; intel++) {
		start(intel ? INTEL : AMDGPU, DP, intel ? "hdr" : "vrr");
		kms_commit(light(DP, costly(400000)), 0);
		check(try_retime(400000, 2000) == -EINVAL, "intel is %d", intel);
	}
	kms_remove("test");
}

/* Each of the two vrr monitors gives its range only where its own kind of link has it. */
static void the_range_comes_from_where_the_driver_looks(void)
{
	char *edids[DP + 1];
	size_t sizes[DP + 1];

	start(AMDGPU, HDMI, "vrr");
	kms_write("vrr", MONITOR "/edid", DP);
	kms_write("1", MONITOR "/status", DP);
	for (unsigned int monitor = HDMI; monitor <= DP; monitor++) {
		check(kms_get(&kms->connectors[monitor], "vrr_capable"), "connector %u", monitor);
		edids[monitor] = kms_try_read(&sizes[monitor], MONITOR "/edid_data", monitor);
	}
	for (unsigned int monitor = HDMI; monitor <= DP; monitor++) {
		unsigned int other = HDMI + DP - monitor;

		check(!kms_try_write_data(edids[other], sizes[other], MONITOR "/edid", monitor), "%m");
		check(!kms_get(&kms->connectors[monitor], "vrr_capable"), "connector %u", monitor);
	}

	start_docked(AMDGPU);
	kms_write("vrr", PORT "/edid", "port1");
	check(!kms_get(&kms->connectors[PORT1], "vrr_capable"), "a dock's port is capable");
	kms_remove("test");
}

static void ports_have_fewer_properties(void)
{
	static const struct {
		const char *name;
		bool has[2];	/* on amdgpu, and on Intel */
	} cases[] = {
		{ "Colorspace", { true, false } }, { "HDR_OUTPUT_METADATA", { true, false } },
		{ "vrr_capable", { true, false } }, { "Broadcast RGB", { false, true } },
		{ "color format", { false, false } }, { "max bpc", { true, true } },
	};

	for (int intel = 0; intel < 2; intel++) {
		start_docked(intel ? INTEL : AMDGPU);
		for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
			bool has = kms_prop(&kms->connectors[PORT1], cases[i].name);

			check(has == cases[i].has[intel], "%s", cases[i].name);
		}
	}
	kms_remove("test");
}

static void a_mode_speeds_up_its_dock(void)
{
	start_docked(AMDGPU);
	check_link(PORT2, "dp-hbr2x4");
	kms_write("3840x2160@120", PORT "/preferred_mode", "port1");
	offered(PORT1, 3840, 2160, 1056000);
	check_link(PORT2, "dp-hbr3x4");
	check_lacks_bandwidth(kms_try_write("7680x4320@120", PORT "/preferred_mode", "port1"),
			      "dp-uhbr20x4");
	kms_remove("test");
}

/* HBR2 has 63 time slots. 400 MHz takes 36 at 8 bits and 27 at 6, and 720 MHz 49 at 6. */
static void intel_lowers_running_streams(void)
{
	start_docked(INTEL);
	kms_commit(light(PORT1, costly(400000)), 0);
	check_signal(0, "bpc 8");
	kms_commit(light_on(1, PORT2, costly(480000)), 0);
	check_signal(0, "bpc 6");
	check_signal(1, "bpc 6");
	kms_refused(light_on(1, PORT2, costly(720000)), ENOSPC, &kms->connectors[PORT2], " 76 ");
	kms_refused(light(PORT1, costly(960000)), EINVAL, &kms->connectors[PORT1], "dp-hbr2x4");

	/* On two lanes, 148.5 MHz needs 27 slots and takes 28. */
	kms_write("dp-hbr2x2", PORT "/link", "dock");
	kms_commit(light(PORT1, costly(148500)), 0);
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor), " slots=28 ");
	kms_write("tv", PORT "/edid", "port1");
	check(!kms_offered(&kms->connectors[PORT1], 3840, 2160, 594000), "4:2:0 is offered");
	kms_remove("test");
}

/* Two lanes of HBR2 have 63 slots, and 171 MHz needs 31 at 8 bits. Rounded up, two do not fit. */
static void intel_sends_the_same_depth_without_strict(void)
{
	for (int strict = 1; strict >= 0; strict--) {
		kms_remove("test");
		kms_ctl(0, "create test %s --strict=%d --dock 2", INTEL, strict);
		kms = kms_open("test");
		all_off();
		kms_write("dp-hbr2x2", PORT "/link", "dock");
		kms_commit(light(PORT1, costly(171000)), 0);
		kms_commit(light_on(1, PORT2, costly(171000)), 0);
		check_signal(0, "bpc 6");
	}
	kms_remove("test");
}

/* 594 MHz takes 54 slots at 8 bits, and 67 at 10. */
static void amdgpu_reserves_the_full_depth(void)
{
	struct kms_req *req;

	start_docked(AMDGPU);
	kms_refused(light(PORT1, costly(594000)), ENOSPC, &kms->connectors[PORT1], " 67 ");
	req = light(PORT1, costly(594000));
	kms_set(req, &kms->connectors[PORT1], "max bpc", 8);
	kms_commit(req, 0);
	kms_refused(light(PORT1, costly(960000)), ENOMEM, &kms->connectors[PORT1], "dp-hbr2x4");

	kms_ctl(0, "remove test");
	kms_ctl(0, "create test %s --strict=0 --dock 2", AMDGPU);
	kms = kms_open("test");
	kms_commit(light(PORT1, costly(594000)), 0);
	check_signal(0, "bpc 8");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(a_monitor_gets_no_more_depth_than_it_has),
		TEST(hdmi_monitors_keep_4k),
		TEST(a_mode_gets_the_slowest_link_that_carries_it),
		TEST(a_mode_that_no_link_carries_is_refused),
		TEST(a_listed_mode_needs_no_edid),
		TEST(amdgpu_tries_6_bits_and_then_422),
		TEST(intel_drives_a_monitor_past_its_limit),
		TEST(each_driver_has_its_order),
		TEST(intel_hides_420_above_600_mhz),
		TEST(intel_420_takes_a_scaler),
		TEST(amdgpu_has_limited_range_on_hdmi_alone),
		TEST(only_some_changes_need_a_modeset),
		TEST(intel_changes_vtotal_within_the_range),
		TEST(the_range_comes_from_where_the_driver_looks),
		TEST(ports_have_fewer_properties),
		TEST(a_mode_speeds_up_its_dock),
		TEST(intel_lowers_running_streams),
		TEST(intel_sends_the_same_depth_without_strict),
		TEST(amdgpu_reserves_the_full_depth),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
