// SPDX-License-Identifier: GPL-2.0
/* The depth, colour format and range that a link negotiates, and the modes that it refuses. */
#include <sys/stat.h>

#include "kms.h"

#define MONITOR KMS_CONFIGFS "/test/monitor0"

static struct kms *kms;
static drmModeModeInfo full_hd, uhd, cinema;

static drmModeModeInfo offered(uint32_t width, uint32_t height, uint32_t clock)
{
	const drmModeModeInfo *mode = kms_offered(kms->connectors, width, height, clock);

	check(mode, "there is no %ux%u at %u kHz", width, height, clock);
	return *mode;
}

static void plug(const char *edid, const char *link)
{
	kms_write(edid, MONITOR "/edid");
	kms_write(link, MONITOR "/link");
}

static void start(void)
{
	kms = kms_create("test", "full");
	plug("tv", "auto");
	full_hd = offered(1920, 1080, 148500);
	uhd = offered(3840, 2160, 594000);
	cinema = offered(4096, 2160, 594000);
}

/* Switches the CRTC off first, so that the request is a modeset whatever came before. */
static struct kms_req *modeset(drmModeModeInfo mode, unsigned int max_bpc)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_commit(req, 0);
	req = kms_req(kms);
	kms_set_mode(req, 0, mode);
	kms_set(req, kms->connectors, "max bpc", max_bpc);
	return req;
}

/* @line is NULL if the signal must have no line with the @key. */
static void check_signal(const char *key, const char *line)
{
	const char *signal = kms_crtc_file(kms, 0, "signal");

	if (line)
		kms_says(signal, "\n%s %s\n", key, line);
	else
		check(!strstr(signal, key), "the signal has a %s: %s", key, signal);
}

static void check_stream(unsigned int bpc, const char *format)
{
	kms_says(kms_crtc_file(kms, 0, "signal"), "\nbpc %u\n", bpc);
	check_signal("format", format);
}

static void depth_falls_before_the_format(void)
{
	static const struct {
		const char *edid, *link;
		const drmModeModeInfo *mode;
		unsigned int max_bpc, bpc;
		const char *format;
	} cases[] = {
		{ "sdr", "auto", &full_hd, 13, 13, NULL },
		{ "tv", "none", &uhd, 16, 16, NULL },
		{ "sdr", "dp-hbr2x4", &full_hd, 16, 8, NULL },
		{ "hdr", "dp-hbr2x4", &full_hd, 16, 10, NULL },
		{ "hdr", "dp-hbr2x4", &full_hd, 9, 8, NULL },
		{ "hdr", "dp-hbr2x4", &uhd, 10, 8, NULL },	/* 17.82 of 17.28 Gbit/s at 10 bits */
		{ "hdr", "dp-hbr3x4", &uhd, 10, 10, NULL },
		{ "hdr", "dp-hbrx2", &full_hd, 10, 8, NULL },	/* 4.455 of 4.32 Gbit/s at 10 bits */
		{ "hdr", "hdmi-2.0", &full_hd, 10, 8, NULL },	/* as DVI */
		{ "hdr", "unlimited", &uhd, 16, 10, NULL },
		{ "tv", "dvi", &full_hd, 12, 8, NULL },
		{ "tv", "auto", &full_hd, 16, 12, NULL },
		{ "tv", "auto", &full_hd, 11, 10, NULL },
		{ "tv", "hdmi-2.0", &uhd, 12, 8, NULL },	/* 742.5 of 600 MHz at 10 bits */
		{ "tv", "hdmi-1.4", &uhd, 12, 8, "ycbcr420" },
		{ "tv", "dp-hbr3x2", &uhd, 12, 12, "ycbcr420" },
		{ "tv", "hdmi-2.0", &cinema, 12, 12, "ycbcr420" },
		{ "tv", "dp-uhbr20x4", &cinema, 10, 10, "ycbcr420" },
	};

	start();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		test_context("case %zu, %s over %s", i, cases[i].edid, cases[i].link);
		plug(cases[i].edid, cases[i].link);
		kms_commit(modeset(*cases[i].mode, cases[i].max_bpc), 0);
		check_stream(cases[i].bpc, cases[i].format);
	}
	kms_remove("test");
}

static void what_does_not_fit_is_not_offered_and_refused(void)
{
	drmModeModeInfo edge = kms_mode(1920, 1080, 60);

	start();
	check(kms_offered(kms->connectors, 1920, 1080, 74176), "the tv has no film rate");
	plug("tv", "none");
	check(!kms_offered(kms->connectors, 4096, 2160, 594000), "4:2:0 is offered without a link");
	plug("tv", "dp-hbrx2");
	check(!kms_offered(kms->connectors, 3840, 2160, 594000), "4K is offered on two lanes");
	kms_refused(modeset(uhd, 8), EINVAL, kms->connectors, "7128000");

	plug("hdr", "hdmi-2.0");
	check(!kms_offered(kms->connectors, 3840, 2160, 594000), "4K is offered to DVI");
	kms_refused(modeset(uhd, 8), EINVAL, kms->connectors, "165000");

	plug("tv", "hdmi-1.4");
	edge.clock = 340001;
	kms_refused(modeset(edge, 8), EINVAL, kms->connectors, "340001");
	edge.clock = 340000;
	kms_commit(modeset(edge, 8), 0);
	check_signal("link", "hdmi-1.4");

	check(kms_try_write("hdmi-9", MONITOR "/link") == -EINVAL, "an unknown link was taken");
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/refusal"), "dp-uhbr20x4-dsc\n");
	kms_remove("test");
}

/* As on a card, a stream stays as it is until the next modeset, and can always be switched off. */
static void a_slower_link_spares_a_lit_screen(void)
{
	start();
	kms_commit(modeset(uhd, 8), 0);
	plug("sdr", "dp-rbrx1");
	kms_flip(kms_req_with(kms, kms->connectors, "CRTC_ID", kms->crtcs->id));
	check_signal("link", "hdmi-2.0");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	kms_refused(kms_req_with(kms, kms->crtcs, "ACTIVE", 1), EINVAL, kms->connectors, "dp-rbrx1");
	kms_remove("test");
}

static void crcs_have_the_negotiated_depth(void)
{
	struct kms_req *req;
	struct kms_fb *fb;

	start();
	fb = kms_fb_noisy(kms, 64, 64, 1);
	plug("sdr", "dp-hbr2x4");
	req = modeset(kms_mode(64, 64, 100), 16);
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	kms_commit(req, 0);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "the CRC is not that of 8 bits");
	kms_remove("test");
}

static void displayport_goes_down_to_six_bits(void)
{
	drmModeModeInfo mode = kms_mode(1920, 1080, 180);

	kms_describe("test", 1, 0);
	kms_write("6-12", KMS_CONFIGFS "/test/connectors/0/max_bpc");
	kms_write("dp-hbr2x2", KMS_CONFIGFS "/test/connectors/0/link");
	kms = kms_enable("test");
	kms_commit(modeset(mode, 12), 0);
	check_stream(6, NULL);

	start();
	plug("hdr", "dp-hbr2x2");
	kms_refused(modeset(mode, 12), EINVAL, kms->connectors, "8-bit rgb");
	kms_remove("test");
}

static void attaching_writeback_does_not_hide_a_new_depth(void)
{
	struct kms_req *req;

	kms_describe("test", 1, 0);
	kms_write("0", KMS_CONFIGFS "/test/crtcs/0/writeback");
	check(!mkdir(KMS_CONFIGFS "/test/encoders/1", 0755) &&
	      !mkdir(KMS_CONFIGFS "/test/connectors/1", 0755), "mkdir: %m");
	kms_write("1", KMS_CONFIGFS "/test/connectors/1/writeback");
	kms_write("1", KMS_CONFIGFS "/test/connectors/1/attaches_live");
	kms_link("test", "encoders", 1, "crtcs", 0);
	kms_link("test", "connectors", 1, "encoders", 1);
	kms = kms_enable("test");
	req = modeset(kms_mode(64, 64, 100), 8);
	kms_set(req, kms->writebacks, "CRTC_ID", 0);
	kms_commit(req, 0);

	req = kms_req_with(kms, kms->writebacks, "CRTC_ID", kms->crtcs->id);
	kms_set_writeback(req, 0, kms_fb_noisy(kms, 64, 64, 0), NULL);
	check(!kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY), "attaching needs a modeset");
	kms_set(req, kms->connectors, "max bpc", 10);
	kms_explained(kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY), EINVAL, "ALLOW_MODESET");
	kms_remove("test");
}

static void set_choice(const char *name, const char *entry)
{
	kms_commit(kms_req_with(kms, kms->connectors, name, kms_enum(kms->connectors, name, entry)), 0);
}

static void range_follows_broadcast_rgb_and_the_mode(void)
{
	start();
	kms_commit(modeset(full_hd, 8), 0);
	check_signal("range", "limited");
	set_choice("Broadcast RGB", "Full");
	check_signal("range", NULL);
	kms_says(kms_ctl(0, "-d test log"), "Broadcast");
	kms_ctl(0, "-d test reset");
	check_signal("range", "limited");

	kms_commit(modeset(kms_mode(1024, 768, 60), 8), 0);
	check_signal("range", NULL);
	set_choice("Broadcast RGB", "Limited 16:235");
	check_signal("range", "limited");
	set_choice("Broadcast RGB", "Full");
	kms_commit(modeset(cinema, 8), 0);
	check_signal("range", "limited");

	plug("hdr", "auto");
	set_choice("Broadcast RGB", "Automatic");
	kms_commit(modeset(full_hd, 8), 0);
	check_signal("range", NULL);
	check_signal("link", NULL);
	kms_remove("test");
}

static void content_type_reaches_the_monitor(void)
{
	start();
	kms_commit(modeset(full_hd, 8), 0);
	check_signal("content_type", NULL);
	set_choice("content type", "Game");
	check_signal("content_type", "Game");
	kms_remove("test");
}

static void a_monitor_has_the_input_of_its_connector(void)
{
	kms_describe("test", 1, 0);
	kms_write("hdr", KMS_CONFIGFS "/test/connectors/0/edid");
	kms_write("hdmi-2.0", KMS_CONFIGFS "/test/connectors/0/link");
	kms_write("HDMI-A", KMS_CONFIGFS "/test/connectors/0/type");
	kms = kms_enable("test");
	offered(3840, 2160, 594000);
	kms_commit(modeset(offered(1920, 1080, 148500), 12), 0);
	check_stream(10, NULL);
	kms_remove("test");
}

static void any_static_metadata_is_passed_on(void)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1 = { 200, 1, .max_cll = 321 } };
	struct kms_req *req;

	start();
	req = modeset(full_hd, 8);
	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	kms_commit(req, 0);
	check_signal("eotf", "reserved");
	check_signal("max_cll", "321");
	kms_remove("test");
}

/* The EDID of an HDMI monitor ends at 2550 MHz. */
static void a_mode_beyond_the_edid_is_offered(void)
{
	const drmModeConnector *found;

	start();
	plug("tv", "none");
	kms_write("7680x4320@120 800x600", MONITOR "/preferred_mode");
	found = kms_probe(kms->connectors);
	check(found->modes[0].hdisplay == 7680 && found->modes[0].vrefresh == 120 &&
	      found->modes[0].type & DRM_MODE_TYPE_PREFERRED &&
	      !(found->modes[1].type & DRM_MODE_TYPE_PREFERRED), "another mode is preferred");
	kms_remove("test");
}

static struct kms_req *modeset_as(drmModeModeInfo mode, const char *format)
{
	struct kms_req *req = modeset(mode, 12);

	kms_set_enum(req, kms->connectors, "color format", format);
	return req;
}

static void color_format_is_obeyed_or_refused(void)
{
	start();
	if (!kms_prop(kms->connectors, "color format")) {
		kms_remove("test");
		test_skip("the kernel has no \"color format\"");
	}
	kms_commit(modeset_as(uhd, "YUV 4:2:2"), 0);
	check_stream(12, "ycbcr422");
	kms_commit(modeset_as(uhd, "YUV 4:4:4"), 0);
	check_stream(8, "ycbcr444");
	kms_commit(modeset_as(uhd, "YUV 4:2:0"), 0);
	check_stream(12, "ycbcr420");
	kms_refused(modeset_as(cinema, "RGB"), EINVAL, kms->connectors, "ycbcr420");
	kms_refused(modeset_as(full_hd, "YUV 4:2:0"), EINVAL, kms->connectors, "ycbcr420");
	plug("tv", "hdmi-1.4");
	kms_refused(modeset_as(uhd, "RGB"), EINVAL, kms->connectors, "8-bit rgb");
	kms_remove("test");
}

static void a_panel_has_its_orientation(void)
{
	start();
	check(!kms_prop(kms->connectors, "panel orientation"), "a monitor has an orientation");
	check(kms_try_write("normal", MONITOR "/panel_orientation") == -EBUSY, "it changed live");
	kms_write("0", KMS_CONFIGFS "/test/enabled");
	kms_write("right-side-up", MONITOR "/panel_orientation");
	kms = kms_enable("test");
	check(kms_get(kms->connectors, "panel orientation") ==
	      kms_enum(kms->connectors, "panel orientation", "Right Side Up"), "another orientation");
	kms_commit(modeset(full_hd, 8), 0);
	check_signal("orientation", "right-side-up");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(depth_falls_before_the_format),
		TEST(what_does_not_fit_is_not_offered_and_refused),
		TEST(a_slower_link_spares_a_lit_screen),
		TEST(crcs_have_the_negotiated_depth),
		TEST(displayport_goes_down_to_six_bits),
		TEST(attaching_writeback_does_not_hide_a_new_depth),
		TEST(range_follows_broadcast_rgb_and_the_mode),
		TEST(content_type_reaches_the_monitor),
		TEST(a_monitor_has_the_input_of_its_connector),
		TEST(any_static_metadata_is_passed_on),
		TEST(a_mode_beyond_the_edid_is_offered),
		TEST(color_format_is_obeyed_or_refused),
		TEST(a_panel_has_its_orientation),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
