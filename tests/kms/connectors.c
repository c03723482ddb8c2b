// SPDX-License-Identifier: GPL-2.0
/* The panel fitter, Content Protection, and what else a connector says of its monitor or drops. */
#include <math.h>

#include "kms.h"

#define MONITOR KMS_CONFIGFS "/test/connectors/monitor0"
#define FITTER	"scaling_modes: [off, full, center, full_aspect], underscan: true, preferred_mode: 320x180"
#define AMDGPU	"amdgpu-dcn3"
#define INTEL	"intel-xe3p"

static struct kms *kms;

static void start(const char *profile, const char *keys)
{
	char yaml[512];

	snprintf(yaml, sizeof(yaml), "connectors: {monitor0: {%s}}", keys);
	kms = kms_create_from("test", profile, yaml);
}

static struct kms_req *choose(const char *name, const char *entry)
{
	struct kms_req *req = kms_req(kms);

	kms_set_enum(req, kms->connectors, name, entry);
	return req;
}

static struct kms_req *with_borders(unsigned int horizontal, unsigned int vertical)
{
	struct kms_req *req = choose("underscan", "on");

	kms_set(req, kms->connectors, "underscan hborder", horizontal);
	kms_set(req, kms->connectors, "underscan vborder", vertical);
	return req;
}

static void check_signal(const char *conditions)
{
	kms_ctl(0, "-d test wait --timeout 0 %s", conditions);
}

static bool shows(const char *key)
{
	json_object *connector = kms_json(kms_ctl_json("-d test show"), "/crtcs/0/connectors/0");

	return json_object_object_get(connector, key);
}

/* Shows 128x96 pixels, whose red is twice their x and whose green is twice their y. */
static struct kms_fb *show_ramps(void)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_XRGB8888, 128, 96, NULL);

	for (uint32_t y = 0; y < fb->height; y++)
		for (uint32_t x = 0; x < fb->width; x++)
			((uint32_t *)(fb->data[0] + y * fb->pitch[0]))[x] = 2 * x << 16 | 2 * y << 8 | 255;
	kms_show(kms, fb, 200);
	return fb;
}

/* Interpolation leaves a ramp a ramp, but for the half pixel at each end. */
static double ramp_at(int index, int size, int source)
{
	return 2 * fmin(fmax((index + 0.5) * source / size - 0.5, 0), source - 1);
}

static void check_received(int width, int height, struct kms_rect window)
{
	size_t size;
	uint8_t *ppm, *sample;

	kms_ctl(0, "-d test screenshot --received /tmp/received.ppm");
	ppm = (uint8_t *)kms_try_read(&size, "/tmp/received.ppm");
	kms_says((char *)ppm, "\n%d %d\n65535\n", width, height);
	sample = ppm + size - 6 * width * height;
	for (int i = 0; i < width * height; i++) {
		int x = i % width - window.x, y = i / width - window.y;
		bool inside = x >= 0 && x < window.w && y >= 0 && y < window.h;
		double wanted[] = { ramp_at(x, window.w, 128), ramp_at(y, window.h, 96), 255 };

		for (int c = 0; c < 3; c++, sample += 2)
			check(fabs((sample[0] << 8 | sample[1]) / 257.0 - inside * wanted[c]) <= 0.51,
			      "channel %d at %d,%d is %d", c, i % width, i / width, sample[0]);
	}
}

static void the_monitor_receives_a_fitted_picture(void)
{
	static const struct {
		const char *mode;
		struct kms_rect window;
	} cases[] = {
		{ "Full", { 0, 0, 320, 180 } }, { "Center", { 96, 42, 128, 96 } },
		{ "Full aspect", { 40, 0, 240, 180 } },
	};
	struct kms_fb *fb;

	start("full", FITTER);
	fb = show_ramps();
	check_received(128, 96, (struct kms_rect){ 0, 0, 128, 96 });
	check_signal("timing=none window=none");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		test_context("%s", cases[i].mode);
		kms_commit(choose("scaling mode", cases[i].mode), 0);
		check_received(320, 180, cases[i].window);
	}
	kms_commit(with_borders(20, 10), 0);
	check_signal("timing=320x180 window=220x170+50+5");
	check_received(320, 180, (struct kms_rect){ 50, 5, 220, 170 });
	check(kms_get(kms->connectors, "underscan hborder") == 20, "the border reads otherwise");
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "the fitter has changed the CRC");

	kms_commit(choose("scaling mode", "None"), 0);
	check_received(128, 96, (struct kms_rect){ 10, 5, 108, 86 });
	kms_commit(choose("underscan", "off"), 0);
	check_signal("window=none");
	kms_remove("test");
}

static void the_picture_must_fit(void)
{
	struct kms_req *req;

	start("full", FITTER);
	show_ramps();
	kms_refused(with_borders(128, 0), EINVAL, kms->connectors, NULL);
	kms_refused(with_borders(0, 96), EINVAL, kms->connectors, NULL);
	kms_commit(with_borders(127, 95), 0);

	req = kms_req_lit(kms, 322, 180, 200);
	kms_set_enum(req, kms->connectors, "scaling mode", "Full aspect");
	kms_commit(req, 0);
	check_signal("window=320x178+0+1");
	kms_refused(choose("scaling mode", "Center"), EINVAL, kms->connectors, NULL);
	kms_remove("test");
}

/* 3840x2160 at 60 Hz has only 8 bits on HDMI 2.0, and so has any mode that is scaled to it. */
static void amdgpu_sends_the_native_timing(void)
{
	start(AMDGPU, "type: HDMI-A, preferred_mode: 3840x2160");
	show_ramps();
	kms_commit(kms_req_with(kms, kms->connectors, "max bpc", 10), 0);
	check_signal("bpc=10");
	check(kms_try_commit(choose("scaling mode", "Full"), 0) == -EINVAL, "it needed no modeset");
	kms_commit(choose("scaling mode", "Full"), 0);
	check_signal("bpc=8 timing=3840x2160");
	check(!kms_try_commit(with_borders(64, 32), 0), "underscan needed a modeset");
	check_signal("window=3776x2128+32+16");
	kms_remove("test");
}

static int try_mode(uint32_t width, uint32_t height, uint32_t hz)
{
	struct kms_req *req = kms_req(kms);

	kms_set_mode(req, 0, kms_mode(width, height, hz));
	return kms_try_commit(req, 0);
}

static void intel_fits_small_modes_to_its_panel(void)
{
	start(INTEL, "preferred_mode: 320x180");
	check(!kms_has_enum(kms->connectors, "scaling mode", "None") &&
	      kms_get(kms->connectors, "scaling mode") == DRM_MODE_SCALE_ASPECT &&
	      !kms_prop(&kms->connectors[2], "scaling mode"), "these are not the card's properties");
	show_ramps();
	check_signal("window=240x180+40+0");
	check(!kms_try_commit(choose("scaling mode", "Center"), 0), "it needed a modeset");
	check_signal("window=128x96+96+42");
	check(!try_mode(160, 120, 200), "another size needed a modeset: %s", kms_refusal(kms));
	check_signal("window=160x120+80+30");
	check(try_mode(128, 96, 100) == -EINVAL && try_mode(640, 480, 200) == -EINVAL,
	      "another timing needed no modeset");
	kms_commit(kms_req_lit(kms, 640, 480, 200), 0);
	check_signal("window=none");
	kms_remove("test");
}

static struct kms_req *with_two_scaled_planes(uint32_t width, uint32_t height)
{
	struct kms_req *req = kms_req_lit(kms, width, height, 200);

	for (int i = 0; i < 2; i++)
		kms_set_plane_scaled(req, kms_overlay(kms, i), 0,
				     kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL), 96, 96);
	return req;
}

static void intels_fitter_takes_a_scaler(void)
{
	start(INTEL, "preferred_mode: 320x180");
	kms_commit(with_two_scaled_planes(320, 180), 0);
	kms_refused(with_two_scaled_planes(318, 180), EINVAL, kms->crtcs, RULE(scalers));
	kms_remove("test");
}

enum { UNDESIRED, DESIRED, ENABLED };

static void check_protection(int value)
{
	uint64_t present = kms_get(kms->connectors, "Content Protection");

	check(present == value, "Content Protection is %lu, not %d", present, value);
}

/* Waits for the next uevent that names the property. */
static void protection_event(int uevents)
{
	char text[2048], wanted[64];
	int length = sprintf(wanted, "CONNECTOR=%u%cPROPERTY=%u", kms->connectors->id, 0,
			     kms_prop(kms->connectors, "Content Protection")->prop_id) + 1;
	ssize_t size;

	alarm(KMS_HANG_MS / 1000);
	do
		size = read(uevents, text, sizeof(text));
	while (size > 0 && !memmem(text, size, wanted, length));
	check(size > 0, "reading a uevent: %m");
}

static void content_is_protected_while_the_monitor_is_lit(void)
{
	int uevents;

	start(AMDGPU, "");
	show_ramps();
	uevents = kms_uevents_open();
	kms_refused(choose("Content Protection", "Enabled"), EINVAL, kms->connectors, "Desired");
	check(!kms_try_commit(choose("Content Protection", "Desired"), 0), "it needed a modeset");
	protection_event(uevents);
	check_protection(ENABLED);
	kms_commit(choose("Content Protection", "Desired"), 0);
	check_protection(ENABLED);
	kms_commit(choose("HDCP Content Type", "HDCP Type1"), 0);
	protection_event(uevents);

	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(kms_try_hotplug(uevents, 200) < 0, "there was an event with the CRTC off");
	check_protection(DESIRED);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 1), 0);
	protection_event(uevents);
	check_protection(ENABLED);

	kms_commit(choose("Content Protection", "Undesired"), 0);
	check_protection(UNDESIRED);
	/* The device goes while it authenticates. */
	kms_commit(choose("Content Protection", "Desired"), 0);
	kms_remove("test");
}

static bool sink_has(const char *versions)
{
	const char *text = kms_try_read(NULL, KMS_DEBUGFS "/DP-%u/hdcp_sink_capability", kms->minor,
					kms_probe(kms->connectors)->connector_type_id);

	return text && strstr(text, versions);
}

static void protection_is_lost_with_the_monitor(void)
{
	static const char *const cases[][2] = {
		{ "unplug", "plug" }, { "inject no-hdcp", "inject clear" },
	};
	int uevents;

	start(AMDGPU, "");
	show_ramps();
	uevents = kms_uevents_open();
	kms_commit(choose("Content Protection", "Desired"), 0);
	protection_event(uevents);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		kms_ctl(0, "-d test %s", cases[i][0]);
		protection_event(uevents);
		usleep(200000);
		check_protection(DESIRED);
		check(shows("no_hdcp") == i, "show has another cause");
		check(!sink_has("HDCP1.4"), "debugfs says that the monitor has HDCP");
		kms_ctl(0, "-d test %s", cases[i][1]);
		protection_event(uevents);
		check_protection(ENABLED);
		check(sink_has("HDCP1.4 HDCP2.2"), "debugfs has other versions");
	}
	start("full", "");
	check(kms_try_write("no-hdcp", MONITOR "/inject") == -EINVAL, "it has no HDCP to lose");
	kms_remove("test");
}

static void a_docks_ports_have_the_properties_each_time(void)
{
	kms_remove("test");
	kms_ctl(0, "create test " AMDGPU " --dock 1");
	kms_ctl(0, "-d test -m dock unplug");
	kms_ctl(0, "-d test -m dock plug");
	kms = kms_open("test");
	kms->connectors[0] = kms->connectors[kms->n_connectors - 1];
	kms->n_connectors = 1;
	check(kms_prop(kms->connectors, "PATH") && !kms_prop(kms->connectors, "subconnector"),
	      "this is no port");
	kms_commit(choose("scaling mode", "Center"), 0);
	kms_commit(with_borders(8, 6), 0);
	check(kms_get(kms->connectors, "scaling mode") == DRM_MODE_SCALE_CENTER &&
	      kms_get(kms->connectors, "underscan vborder") == 6, "the values are lost");
	kms_remove("test");
}

static void the_monitor_says_what_it_is(void)
{
	start("full", "type: DP, subconnector: hdmi, non_desktop: true");
	for (int plugged = 1; plugged >= 0; plugged--) {
		check(kms_get(kms->connectors, "subconnector") ==
		      kms_enum(kms->connectors, "subconnector", plugged ? "HDMI" : "Unknown"),
		      "plugged is %d", plugged);
		check(kms_get(kms->connectors, "non-desktop") == plugged, "plugged is %d", plugged);
		kms_ctl(0, "-d test unplug");
	}

	/* A file may give a profile's connector another type. */
	start(AMDGPU, "type: HDMI-A");
	check(!kms_prop(kms->connectors, "subconnector") &&
	      kms_prop(&kms->connectors[2], "subconnector"), "only DisplayPort has a subconnector");
	kms_remove("test");
}

static void an_hdmi_adapter_has_no_6_bits(void)
{
	start("full", "type: DP, subconnector: hdmi, link: dp-hbr2x4, max_bpc: 6-10");
	show_ramps();
	kms_commit(kms_req_with(kms, kms->connectors, "max bpc", 6), 0);
	check_signal("bpc=8");
	kms_remove("test");
}

static void hdr_is_accepted_and_never_sent(void)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = 2 };

	for (int metadata_lost = 0; metadata_lost < 2; metadata_lost++) {
		struct kms_req *req;

		start("full", metadata_lost ? "rules: {unsent: [hdr_metadata]}" :
					      "rules: {unsent: [colorspace]}");
		show_ramps();
		req = choose("Colorspace", "BT2020_RGB");
		kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
		kms_commit(req, 0);
		check_signal(metadata_lost ? "colorspace=BT2020_RGB eotf=none" :
					     "colorspace=Default eotf=pq");
		check(shows("drops_metadata") == metadata_lost &&
		      shows("drops_colorspace") != metadata_lost, "show has another cause");
	}
	kms_remove("test");
}

static void an_advertised_colorspace_is_refused(void)
{
	start("full", "rules: {unusable_colorspaces: [BT2020_RGB]}");
	show_ramps();
	kms_refused(choose("Colorspace", "BT2020_RGB"), EINVAL, kms->connectors,
		    RULE(unusable_colorspaces));
	kms_commit(choose("Colorspace", "BT2020_YCC"), 0);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(the_monitor_receives_a_fitted_picture),
		TEST(the_picture_must_fit),
		TEST(amdgpu_sends_the_native_timing),
		TEST(intel_fits_small_modes_to_its_panel),
		TEST(intels_fitter_takes_a_scaler),
		TEST(content_is_protected_while_the_monitor_is_lit),
		TEST(protection_is_lost_with_the_monitor),
		TEST(a_docks_ports_have_the_properties_each_time),
		TEST(the_monitor_says_what_it_is),
		TEST(an_hdmi_adapter_has_no_6_bits),
		TEST(hdr_is_accepted_and_never_sent),
		TEST(an_advertised_colorspace_is_refused),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
