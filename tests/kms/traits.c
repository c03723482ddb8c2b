// SPDX-License-Identifier: GPL-2.0
/*
 * What a description can say so that a clone keeps it: inert properties, the ranges and values of
 * standard ones, and a cursor's hotspot. It runs from the top of the tree.
 */
#include "kms.h"

#define SAMPLE			"tests/config/seeds/description/inert.yaml"
#define CLIENT_CAP_HOTSPOT	6

static struct kms *sample_device(void)
{
	kms_remove("test");
	kms_ctl(0, "create test --from " SAMPLE);
	return kms_open("test");
}

/* Unlike kms_show(), this sets no other property. */
static struct kms_req *showing(struct kms *kms, const struct kms_fb *fb)
{
	struct kms_req *req = kms_req(kms);

	kms_set_mode(req, 0, kms_mode(64, 64, 240));
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	return req;
}

static const char *state_text(struct kms *kms)
{
	return kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor);
}

static void check_blob(const struct kms_object *object, const char *name, const char *text)
{
	drmModePropertyBlobRes *blob = drmModeGetPropertyBlob(object->fd, kms_get(object, name));

	check(blob && !strcmp(blob->data, text), "%s does not hold '%s'", name, text);
}

static void set_all(struct kms *kms)
{
	struct kms_req *req = kms_req(kms);

	kms_set_enum(req, kms_primary(kms), "VENDOR_TF", "PQ EOTF");
	kms_set(req, kms_primary(kms), "VENDOR_GAIN", UINT64_MAX);
	kms_set_blob(req, kms_primary(kms), "VENDOR_LUT", "plane", 6);
	kms_set_blob(req, kms_primary(kms), "COLOR_ENCODING", "name", 5);
	kms_set_blob(req, &kms->crtcs[0], "VENDOR_LUT", "crtc", 5);
	kms_set(req, &kms->connectors[0], "name", -50);
	kms_set(req, &kms->connectors[0], "sides", 1ULL << 63);
	kms_set_enum(req, &kms->connectors[2], "audio", "off");
	kms_set_blob(req, &kms->connectors[2], "VENDOR_KEY", "port", 5);
	kms_commit(req, 0);
}

static void check_initial(struct kms *kms)
{
	check(kms_get(kms_primary(kms), "VENDOR_GAIN") == 1ULL << 32 &&
	      !kms_get(kms_primary(kms), "VENDOR_TF") && !kms_get(kms_primary(kms), "VENDOR_LUT") &&
	      !kms_get(&kms->crtcs[0], "VENDOR_LUT") && kms_get(&kms->connectors[0], "name") == -7 &&
	      !kms_get(&kms->connectors[2], "audio") && !kms_get(&kms->connectors[2], "VENDOR_KEY"),
	      "a property is not as it starts");
	check(!strstr(state_text(kms), "default=0"), "the snapshot has: %s", state_text(kms));
}

static void inert_properties_are_as_described(void)
{
	struct kms *kms = sample_device();
	const struct kms_object *primary = kms_primary(kms), *crtc = &kms->crtcs[0];

	check_initial(kms);
	check(kms_prop(primary, "VENDOR_TF")->flags == (DRM_MODE_PROP_ENUM | DRM_MODE_PROP_ATOMIC) &&
	      kms_enum(primary, "VENDOR_TF", "4:3") == -1, "wrong enum");
	check(kms_get(crtc, "VENDOR_LUT_SIZE") == 33, "wrong size");
	check(kms_prop(primary, "zpos")->flags & DRM_MODE_PROP_RANGE, "the real zpos has given way");
	kms_refused(kms_req_with(kms, primary, "VENDOR_TF", 1), EINVAL, primary, "VENDOR_TF");
	kms_refused(kms_req_with(kms, crtc, "VENDOR_LUT_SIZE", 17), EINVAL, crtc, "VENDOR_LUT_SIZE");
	kms_refused(kms_req_with(kms, &kms->connectors[0], "name", 51), EINVAL, NULL, "-50");

	kms_ctl(0, "-d test describe >/tmp/live.yaml");
	kms_says(kms_try_read(NULL, "/tmp/live.yaml"), "PQ EOTF: 3");
	kms_close(kms);
	kms_ctl(0, "-d test load /tmp/live.yaml");
	kms_ctl(0, "-d test describe | cmp - /tmp/live.yaml");
	kms_remove("test");
}

static void inert_properties_hold_their_values(void)
{
	struct kms *kms = sample_device();
	struct kms_fb *fb = kms_fb_noisy(kms, 64, 64, 1);
	struct kms_req *req = kms_req_with(kms, kms_primary(kms), "VENDOR_TF", 3);

	check(!kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY), "the test failed");
	check_initial(kms);
	kms_commit(showing(kms, fb), 0);
	set_all(kms);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "the picture has changed");

	drmDropMaster(kms->fd);
	kms = kms_open("test");
	kms_commit(showing(kms, kms_fb_noisy(kms, 64, 64, 2)), 0);
	check(kms_get(kms_primary(kms), "VENDOR_TF") == 3 &&
	      kms_get(kms_primary(kms), "VENDOR_GAIN") == UINT64_MAX &&
	      kms_get(&kms->connectors[0], "name") == -50 &&
	      kms_get(&kms->connectors[2], "audio") == -1, "the next master finds other values");
	check_blob(kms_primary(kms), "VENDOR_LUT", "plane");
	check_blob(&kms->crtcs[0], "VENDOR_LUT", "crtc");
	check_blob(&kms->connectors[2], "VENDOR_KEY", "port");
	kms_close(kms);
	kms_remove("test");
}

static void inert_properties_are_logged_and_reset(void)
{
	struct kms *kms = sample_device();
	uint32_t blob;

	set_all(kms);
	kms_says(kms_ctl(0, "-d test log --json"), "\"VENDOR_TF\":\"PQ EOTF\"");
	kms_says(kms_ctl(0, "-d test log --json"), "\"audio\":\"off\"");
	kms_says(state_text(kms), "\n inert property=\"sides\" default=0 value=\"right\"\n");
	kms_says(state_text(kms), "\n author property=\"name\" default=0");

	blob = kms_get(&kms->crtcs[0], "VENDOR_LUT");
	kms_ctl(0, "-d test reset");
	check_initial(kms);
	check(!drmModeGetPropertyBlob(kms->fd, blob), "the blob is still there");
	kms_close(kms);
	kms_remove("test");
}

static void a_new_port_starts_afresh(void)
{
	struct kms *kms = sample_device();

	set_all(kms);
	kms_close(kms);
	kms_ctl(0, "-d test -m dock unplug");
	kms_ctl(0, "-d test -m dock plug");
	kms = kms_open("test");
	check(!kms_get(&kms->connectors[2], "audio") && !kms_get(&kms->connectors[2], "VENDOR_KEY"),
	      "the port has the values of the last one");
	set_all(kms);
	kms_close(kms);
	kms_remove("test");
}

static void bad_records_change_nothing(void)
{
	const char *path = KMS_CONFIGFS "/test/crtcs/crtc/inert_properties";
	struct vckms_inert_property record = { "OTHER", DRM_MODE_PROP_ENUM, .n_entries = 1 };
	const char *hardware;

	kms_close(sample_device());
	hardware = kms_try_read(NULL, KMS_CONFIGFS "/test/hardware");
	kms_try_write("none", "%s", path);
	kms_write("0", KMS_CONFIGFS "/test/enabled");
	kms_try_write_data(&record, sizeof(record), "%s", path);
	check(*kms_try_read(NULL, KMS_CONFIGFS "/test/refusal"), "there is no refusal");
	check(!strcmp(hardware, kms_try_read(NULL, KMS_CONFIGFS "/test/hardware")), "it has changed");

	kms_write("none\n", "%s", path);
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	check(!kms_prop(&kms_open("test")->crtcs[0], "VENDOR_LUT"), "the properties are still there");
	kms_remove("test");
}

static void standard_properties_keep_their_ranges(void)
{
	struct kms *kms = sample_device();
	const struct kms_object *overlay = kms_overlay(kms, 0);
	struct kms_fb *under = kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL);
	struct kms_fb *over = kms_fb(kms, DRM_FORMAT_ARGB8888, 64, 64, NULL);
	struct kms_fb *expected = kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL);
	struct kms_req *req = showing(kms, under);

	check(kms_prop(kms_primary(kms), "zpos")->values[1] == 3, "wrong range of zpos");
	check(kms_get(overlay, "alpha") == 255, "the plane does not start opaque");
	kms_refused(kms_req_with(kms, overlay, "alpha", 256), EINVAL, overlay, "alpha");
	kms_refused(kms_req_with(kms, overlay, "pixel blend mode", 0), EINVAL, overlay, "Coverage");
	kms_refused(kms_req_with(kms, overlay, "COLOR_RANGE", 1), EINVAL, overlay, "COLOR_RANGE");

	/* With Coverage, white at a pixel alpha of 2/3 and a plane alpha of 1/5 gives 34/255. */
	kms_fb_fill(over, 0xaaffffff);
	kms_fb_fill(expected, 0x222222);
	kms_set_plane(req, overlay, 0, over, 0, 0);
	kms_set(req, overlay, "alpha", 51);
	kms_commit(req, 0);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(expected), "the overlay is blended otherwise");
	kms_close(kms);
	kms_remove("test");
}

static void a_cursor_with_a_hotspot_needs_the_cap(void)
{
	struct kms *kms = sample_device();
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_ARGB8888, 64, 64, NULL);
	struct kms_object cursor;
	drmModePlaneRes *planes;

	check(!kms_cursor(kms), "an atomic client sees the cursor without the cap");
	check(!drmSetClientCap(kms->fd, CLIENT_CAP_HOTSPOT, 1), "the cap: %m");
	planes = drmModeGetPlaneResources(kms->fd);
	check(planes->count_planes == 3, "there are %u planes", planes->count_planes);
	kms_object_load(&cursor, kms->fd, planes->planes[2], DRM_MODE_OBJECT_PLANE);

	kms_commit(showing(kms, kms_fb_noisy(kms, 64, 64, 1)), 0);
	kms_commit(kms_req_with(kms, &cursor, "HOTSPOT_X", -3), 0);
	check(kms_get(&cursor, "HOTSPOT_X") == -3, "the hotspot is not kept");
	kms_says(kms_ctl(0, "-d test log --json"), "\"HOTSPOT_X\":-3");
	check(!drmModeSetCursor2(kms->fd, kms->crtcs[0].id, fb->handle[0], 64, 64, 5, 9), "cursor: %m");
	check(kms_get(&cursor, "HOTSPOT_X") == 5 && kms_get(&cursor, "HOTSPOT_Y") == 9,
	      "the legacy hotspot is not kept");
	kms_close(kms);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(inert_properties_are_as_described), TEST(inert_properties_hold_their_values),
		TEST(inert_properties_are_logged_and_reset), TEST(a_new_port_starts_afresh),
		TEST(bad_records_change_nothing), TEST(standard_properties_keep_their_ranges),
		TEST(a_cursor_with_a_hotspot_needs_the_cap),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
