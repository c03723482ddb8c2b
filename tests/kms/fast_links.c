// SPDX-License-Identifier: GPL-2.0
/* DSC, HDMI 2.1, and the rules that limit a link or change its order of negotiation. */
#include "kms.h"

#define MONITOR KMS_CONFIGFS "/test/connectors/monitor0"
#define FAST_TV "type: HDMI-A, edid: tv, preferred_mode: 3840x2160@120"
#define WIDE	"type: DP, preferred_mode: 4896x2448@90"

static struct kms *kms;

static void start(const char *keys)
{
	char yaml[512];

	test_context("%s", keys);
	snprintf(yaml, sizeof(yaml), "connectors: {monitor0: {%s}}", keys);
	kms = kms_create_from("test", "full", yaml);
}

static struct kms_req *light(drmModeModeInfo mode, unsigned int max_bpc)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_commit(req, 0);
	req = kms_req_with(kms, kms->connectors, "max bpc", max_bpc);
	kms_set_mode(req, 0, mode);
	return req;
}

/* A mode of 64x64 whose blanking makes it as costly as one with this pixel @clock. */
static drmModeModeInfo costly(uint32_t clock)
{
	drmModeModeInfo mode = kms_mode(64, 64, 60);

	mode.hsync_start = 66;
	mode.hsync_end = 68;
	mode.htotal = 4000;
	mode.vtotal = 1000;
	mode.clock = clock;
	return mode;
}

/* A mode with the lines of CTA-861's 3840x2160, which has 1188 MHz at 120 Hz. */
static drmModeModeInfo ultra_hd(uint32_t clock)
{
	drmModeModeInfo mode = kms_mode(3840, 64, 60);

	mode.htotal = 4400;
	mode.vtotal = 2250;
	mode.clock = clock;
	return mode;
}

static void gives(struct kms_req *req, const char *signal)
{
	kms_commit(req, 0);
	kms_ctl(0, "-d test wait --timeout 0 %s", signal);
}

static unsigned int preferred_rate(void)
{
	drmModeModeInfo *first = kms_probe(kms->connectors)->modes;

	return first->type & DRM_MODE_TYPE_PREFERRED ? first->vrefresh : 0;
}

static void a_wide_monitor_needs_dsc(void)
{
	drmModeModeInfo mode;

	start(WIDE ", link: dp-hbr3x4-dsc");
	check(preferred_rate() == 90, "the mode is hidden");
	mode = kms_probe(kms->connectors)->modes[0];
	gives(light(mode, 8), "mode=4896x2448@90 bpc=8 dsc=on");
	check(kms_json(kms_ctl_json("-d test show"), "/crtcs/0/dsc"), "show has no DSC");

	kms_write("dp-hbr3x4", MONITOR "/link");
	check(preferred_rate() != 90, "the mode is offered without DSC");
	kms_refused(light(mode, 8), EINVAL, kms->connectors, "25920000");
	kms_remove("test");
}

/* HBR3 has 25920 Mbit/s, of which error correction leaves 97.2261%, and DSC needs 8 bits a pixel. */
static void dsc_has_its_limits(void)
{
	start("type: DP, link: dp-hbr3x4-dsc");
	gives(light(costly(1080000), 10), "bpc=8 dsc=off");
	gives(light(costly(1080001), 10), "bpc=10 dsc=on");
	gives(light(costly(3150125), 10), "bpc=10 dsc=on");
	kms_refused(light(costly(3150126), 10), EINVAL, kms->connectors, "DSC");
	kms_remove("test");
}

static struct kms_req *with_pq(struct kms_req *req)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = 2 };

	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	return req;
}

static void dsc_comes_in_the_drivers_order(void)
{
	start("type: DP, link: dp-hbr3x4-dsc, rules: {dsc_order: first}");
	gives(light(costly(864000), 10), "bpc=10 dsc=off");
	gives(light(costly(864001), 10), "bpc=10 dsc=on");

	start("type: DP, link: dp-hbr3x4-dsc, rules: {dsc_order: first_for_pq}");
	gives(light(costly(864001), 10), "bpc=8 dsc=off");
	gives(with_pq(light(costly(864001), 10)), "bpc=10 dsc=on");
	kms_write("dp-hbr3x4", MONITOR "/link");
	gives(with_pq(light(costly(864001), 10)), "bpc=8 dsc=off");
	kms_remove("test");
}

/* HDMI's own table has 32, 40 and 48 Gbit/s for 3840x2160 at 120 Hz in 8, 10 and 12 bits. */
static void ultra_hd_at_120_hz_needs_frl(void)
{
	static const char *const cases[][2] = {
		{ "hdmi-2.1", "bpc=12 dsc=off" }, { "hdmi-frl40", "bpc=10 dsc=off" },
		{ "hdmi-frl32", "bpc=8 dsc=off" },
	};

	start(FAST_TV);
	check(preferred_rate() != 120, "HDMI 2.0 offers the mode");
	kms_refused(light(ultra_hd(1188000), 10), EINVAL, kms->connectors, "600000");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		kms_write(cases[i][0], MONITOR "/link");
		check(preferred_rate() == 120, "%s hides the mode", cases[i][0]);
		gives(light(ultra_hd(1188000), 12), cases[i][1]);
		kms_ctl(0, "-d test wait --timeout 0 frl=on format=rgb");
	}
	kms_write("hdmi-frl24", MONITOR "/link");
	kms_refused(light(ultra_hd(1188000), 8), EINVAL, kms->connectors, "hdmi-frl24");
	gives(light(ultra_hd(594000), 8), "frl=off");
	gives(light(ultra_hd(594000), 10), "frl=on bpc=10");
	kms_remove("test");
}

/* Changes a byte of the HDMI Forum's block, counted from its header. */
static void set_forum_byte(unsigned int index, uint8_t value)
{
	size_t size;
	uint8_t *edid = (uint8_t *)kms_try_read(&size, MONITOR "/edid_data");
	uint8_t *byte = memmem(edid, size, "\xd8\x5d\xc4", 3) + index - 1;

	edid[(byte - edid) | 127] += *byte - value;
	*byte = value;
	check(!kms_try_write_data(edid, size, MONITOR "/edid"), "the EDID was refused");
}

static void the_edid_limits_frl_and_dsc(void)
{
	start("type: HDMI-A, edid: vrr, preferred_mode: 3840x2160@120, link: hdmi-2.1");
	gives(light(ultra_hd(1188000), 12), "bpc=10 dsc=off");
	set_forum_byte(7, 0x40);	/* 32 Gbit/s */
	gives(light(ultra_hd(1188000), 12), "bpc=8 dsc=off");
	gives(light(ultra_hd(2376000), 12), "bpc=10 frl=on dsc=on");
	set_forum_byte(11, 0x80);	/* DSC of only 8 bits */
	gives(light(ultra_hd(2376000), 12), "bpc=8 dsc=on");
	set_forum_byte(12, 0x63);	/* four slices of 340 MHz */
	kms_refused(light(ultra_hd(2376000), 12), EINVAL, kms->connectors, NULL);

	/* Without a fast mode, the television has HDMI 2.0 alone. */
	start("type: HDMI-A, edid: tv, link: hdmi-2.1");
	gives(light(ultra_hd(594000), 12), "bpc=8 frl=off");
	kms_remove("test");
}

static void auto_is_the_cards_own_link(void)
{
	start(FAST_TV ", rules: {real_link: true, hdmi_link: hdmi-2.1}");
	gives(light(ultra_hd(1188000), 10), "link=hdmi-2.1 bpc=10");
	check(kms_try_write("7680x4320@60", MONITOR "/preferred_mode") == -EINVAL, "tv has DSC");
	kms_write("vrr", MONITOR "/edid");
	kms_write("7680x4320@60", MONITOR "/preferred_mode");
	check(preferred_rate() == 60, "the mode is hidden");

	start(WIDE ", rules: {real_link: true, dp_link: dp-hbr3x4-dsc}");
	gives(light(costly(1125000), 10), "link=dp-hbr3x4-dsc dsc=on");
	kms_write("1920x1080", MONITOR "/preferred_mode");
	gives(light(costly(148500), 10), "link=dp-hbr3x4");

	start("type: DP, rules: {real_link: true, dp_link: dp-hbr2x4}");
	gives(light(costly(148500), 10), "link=dp-hbr2x4");
	check(kms_try_write("3840x2160@120", MONITOR "/preferred_mode") == -EINVAL, "HBR2 took it");
	kms_remove("test");
}

static void an_old_card_has_less_of_hdmi(void)
{
	drmModeModeInfo odd = costly(100000);

	start("type: HDMI-A, edid: tv, rules: {real_link: true, max_tmds_clock: 300,\n"
	      "  no_hdmi_10_bits: true, no_ycbcr420: true, even_timings: true}");
	check(!kms_offered(kms->connectors, 3840, 2160, 594000), "4:2:0 is offered");
	gives(light(costly(200000), 12), "bpc=12");
	gives(light(costly(200001), 12), "bpc=8");
	gives(light(costly(300000), 8), "bpc=8");
	kms_refused(light(costly(300001), 8), EINVAL, kms->connectors, "300000");
	check(kms_try_write("3840x2160@60", MONITOR "/preferred_mode") == -EINVAL, "it took 594 MHz");

	odd.htotal++;
	kms_refused(light(odd, 8), EINVAL, kms->connectors, RULE(even_timings));
	kms_write("1365x768,1280x720", MONITOR "/preferred_mode");
	check(!preferred_rate(), "an odd mode is offered");
	kms_remove("test");
}

static struct kms_req *with_bt2020(struct kms_req *req)
{
	kms_set_enum(req, kms->connectors, "Colorspace", "BT2020_RGB");
	return req;
}

static void bt2020_keeps_its_depth(void)
{
	const drmModeModeInfo *only_420;

	start("type: HDMI-A, edid: tv, rules: {fallbacks: [ycbcr422], bt2020_keeps_depth: true}");
	gives(light(costly(594000), 10), "bpc=8 format=rgb");
	gives(with_bt2020(kms_req(kms)), "bpc=10 format=ycbcr422");
	only_420 = kms_offered(kms->connectors, 4096, 2160, 594000);
	gives(light(*only_420, 10), "format=ycbcr420");
	kms_refused(with_bt2020(kms_req(kms)), EINVAL, kms->connectors, RULE(bt2020_keeps_depth));

	kms_write("hdr", MONITOR "/edid");
	kms_write("hdmi-2.0", MONITOR "/link");
	gives(with_bt2020(light(costly(480000), 10)), "bpc=10 format=rgb");
	kms_refused(with_bt2020(light(costly(480001), 10)), EINVAL, kms->connectors, "10-bit rgb");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(a_wide_monitor_needs_dsc),
		TEST(dsc_has_its_limits),
		TEST(dsc_comes_in_the_drivers_order),
		TEST(ultra_hd_at_120_hz_needs_frl),
		TEST(the_edid_limits_frl_and_dsc),
		TEST(auto_is_the_cards_own_link),
		TEST(an_old_card_has_less_of_hdmi),
		TEST(bt2020_keeps_its_depth),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
