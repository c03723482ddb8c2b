// SPDX-License-Identifier: GPL-2.0
/* Devices made from description files. It runs from the top of the tree. */
#include <sys/stat.h>
#include <zlib.h>

#include "kms.h"

#define SAMPLE "tests/config/seeds/description/version1.yaml"

/* The two devices are made in the same order, so even their IDs must be equal. */
static void list_object(FILE *out, const struct kms_object *object)
{
	fprintf(out, "object %u for CRTCs %#x\n", object->id, object->possible_crtcs);
	for (unsigned int i = 0; i < object->n_props; i++) {
		const drmModePropertyRes *prop = object->props[i];
		drmModePropertyBlobRes *blob = NULL;

		if (prop->flags & DRM_MODE_PROP_BLOB)
			blob = drmModeGetPropertyBlob(object->fd, kms_get(object, prop->name));
		fprintf(out, "%s %#x = %lx:", prop->name, prop->flags,
			blob ? crc32(0, blob->data, blob->length) : object->value[i]);
		for (int n = 0; n < prop->count_values; n++)
			fprintf(out, " %lx", prop->values[n]);
		fputc('\n', out);
	}
}

static char *inventory(struct kms *kms)
{
	drmModeRes *all = drmModeGetResources(kms->fd);
	struct kms_pipeline *pipeline;
	uint64_t cursor;
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	check(all && !drmGetCap(kms->fd, DRM_CAP_CURSOR_WIDTH, &cursor), "resources: %m");
	fprintf(out, "sizes %u %u %lu\n", all->min_width, all->max_width, cursor);
	for (int i = 0; i < all->count_encoders; i++) {
		drmModeEncoder *encoder = drmModeGetEncoder(kms->fd, all->encoders[i]);

		fprintf(out, "encoder %u %#x %#x\n", encoder->encoder_type, encoder->possible_crtcs,
			encoder->possible_clones);
	}
	for (int i = 0; i < all->count_connectors; i++) {
		drmModeConnector *info = drmModeGetConnector(kms->fd, all->connectors[i]);

		fprintf(out, "connector %u %d %lx\n", info->connector_type, info->connection,
			crc32(0, (void *)info->modes, info->count_modes * sizeof(*info->modes)));
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(kms->planes); i++) {
		list_object(out, &kms->crtcs[i]);
		list_object(out, &kms->connectors[i]);
		list_object(out, &kms->writebacks[i]);
		list_object(out, &kms->planes[i]);
		for (unsigned int nth = 0; (pipeline = kms_pipeline(&kms->planes[i], nth)); nth++)
			fprintf(out, "pipeline %s\n", kms_pipeline_text(pipeline));
	}
	fclose(out);
	kms_close(kms);
	return text;
}

/* The copy is not strict, which must not show in what a client is offered. */
static void compare(const char *profile)
{
	const char *wanted, *found;

	test_context("%s", profile);
	wanted = inventory(kms_create("test", profile));
	kms_close(kms_create_strict("test", profile, false));
	kms_ctl(0, "-d test describe | vckmsctl -d test load -");
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/profile"), "none");
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/strict"), "0");
	found = inventory(kms_open("test"));

	for (int length; *wanted || *found; wanted += length + 1, found += length + 1) {
		length = strcspn(wanted, "\n");
		check(!strncmp(wanted, found, length + 1), "it has \"%.*s\" for \"%.*s\"",
		      (int)strcspn(found, "\n"), found, length, wanted);
	}
	kms_remove("test");
}

/* DESCRIBE_ALL=1 takes each profile. */
static void same_as_profiles(void)
{
	char *names = kms_try_read(NULL, KMS_CONFIGFS "/profiles");

	if (!getenv("DESCRIBE_ALL")) {
		compare("komeda-d71");
		return;
	}
	check(names && *names, "profiles: %m");
	for (char *name = strtok(names, "\n"); name; name = strtok(NULL, "\n"))
		compare(name);
}

static void check_sample_objects(struct kms *kms)
{
	drmModeRes *all = drmModeGetResources(kms->fd);
	drmModeConnector *monitor = drmModeGetConnector(kms->fd, all->connectors[0]);
	drmModeEncoder *tmds = drmModeGetEncoder(kms->fd, all->encoders[0]);
	uint64_t height;

	check(!all->min_width && all->max_width == 4096 && all->max_height == 2160 &&
	      !drmGetCap(kms->fd, DRM_CAP_CURSOR_HEIGHT, &height) && height == 64, "wrong sizes");
	check(tmds->encoder_type == DRM_MODE_ENCODER_TMDS && tmds->possible_clones == 3 &&
	      drmModeGetEncoder(kms->fd, all->encoders[2])->possible_clones == 4, "wrong encoders");
	check(all->connectors[1] == kms->writebacks[0].id && kms->writebacks[0].possible_crtcs == 3,
	      "wrong writeback connector");
	check(monitor->mmWidth == 350 && monitor->count_modes == 2 &&
	      monitor->modes[0].clock == 25175 && monitor->modes[1].flags == DRM_MODE_FLAG_INTERLACE,
	      "%u mm wide, with %d modes", monitor->mmWidth, monitor->count_modes);
	check(drmModeGetCrtc(kms->fd, all->crtcs[1])->gamma_size == 512 &&
	      kms_prop(&kms->crtcs[0], "CTM") && !kms_prop(&kms->crtcs[1], "CTM"), "wrong CRTCs");
	check(kms_get(&kms->connectors[0], "max bpc") == 10 &&
	      !kms_prop(&kms->connectors[0], "Colorspace") &&
	      kms_has_enum(&kms->connectors[1], "Colorspace", "BT2020_RGB"), "wrong signals");
	check(!kms_prop(&kms->planes[0], "pixel blend mode") &&
	      kms_get(&kms->planes[3], "zpos") == 200 &&
	      kms_prop(&kms->planes[3], "zpos")->values[1] == 255, "wrong planes");
}

/* The second CRTC shows the first one's primary plane, and shares its writeback connector. */
static void sample(void)
{
	struct kms_fb *fb, *target;
	struct kms_req *req;
	drmModeModeInfo mode = kms_mode(64, 48, 60);
	struct kms *kms;
	int fence;

	kms_remove("test");
	kms_ctl(0, "create test --from " SAMPLE);
	kms = kms_open("test");
	check_sample_objects(kms);

	fb = kms_fb_noisy(kms, 64, 48, 1);
	target = kms_fb_noisy(kms, 64, 48, 2);
	req = kms_req(kms);
	kms_set_defaults(req);
	kms_set_blob(req, &kms->crtcs[1], "MODE_ID", &mode, sizeof(mode));
	kms_set(req, &kms->crtcs[1], "ACTIVE", 1);
	kms_set(req, &kms->connectors[0], "CRTC_ID", kms->crtcs[1].id);
	kms_set(req, &kms->writebacks[0], "CRTC_ID", kms->crtcs[1].id);
	kms_set_plane(req, &kms->planes[1], 1, fb, 0, 0);
	kms_commit(req, 0);

	req = kms_req_with(kms, kms->writebacks, "WRITEBACK_FB_ID", target->id);
	kms_set(req, kms->writebacks, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)&fence);
	kms_commit(req, 0);
	kms_fence_wait(fence);
	check(kms_fb_crc(target) == kms_fb_shown_crc(fb), "a wrong writeback");
	kms_remove("test");
}

/* The last of 32 planes reaches the screen. */
static void most_objects(void)
{
	struct kms_fb *fb;
	struct kms_req *req;
	struct kms *kms;

	kms_describe("test", 1, VCKMS_MAX_OBJECTS - 1);
	kms_write("2", KMS_CONFIGFS "/test/connectors/0/status");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	fb = kms_fb_noisy(kms, 16, 8, 1);
	req = kms_req_lit(kms, 16, 8, 60);
	for (unsigned int i = 0; i < VCKMS_MAX_OBJECTS - 1; i++)
		kms_set_plane(req, &kms->planes[i], 0, fb, 1, 1);
	kms_set_plane(req, &kms->planes[VCKMS_MAX_OBJECTS - 1], 0, fb, 0, 0);
	kms_commit(req, 0);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "the top plane does not show");
	kms_remove("test");
}

/* Makes a device with @monitors connectors, each of which reaches all @crtcs. */
static bool crossbar_has_console(unsigned int crtcs, unsigned int monitors)
{
	kms_describe("test", crtcs, 0);
	for (unsigned int i = 0; i < monitors; i++) {
		char path[2][80];

		snprintf(path[0], sizeof(path[0]), KMS_CONFIGFS "/test/encoders/%u", i);
		snprintf(path[1], sizeof(path[1]), KMS_CONFIGFS "/test/connectors/%u", i);
		if (i >= crtcs) {
			check(!mkdir(path[0], 0755) && !mkdir(path[1], 0755), "%m");
			kms_link("test", "connectors", i, "encoders", i);
		}
		for (unsigned int crtc = 0; crtc < crtcs; crtc++)
			if (crtc != i)
				kms_link("test", "encoders", i, "crtcs", crtc);
		kms_write("sdr", "%s/edid", path[1]);
		kms_write("64x64", "%s/preferred_mode", path[1]);
	}
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	return !access("/sys/bus/faux/devices/test/graphics", F_OK);
}

/* With a console, the core would warn of the second device and never finish the third. */
static void many_monitors(void)
{
	check(crossbar_has_console(1, 8), "8 monitors have no console");
	check(!crossbar_has_console(1, 9), "9 monitors have a console");
	check(!crossbar_has_console(8, 8), "a crossbar of 8 by 8 has a console");
	kms_remove("test");
}

static void modes_that_no_framebuffer_fits(void)
{
	drmModeConnector *info;
	struct kms *kms;

	kms_describe("test", 1, 0);
	kms_write("1200x16", KMS_CONFIGFS "/test/min_framebuffer");
	kms_write("sdr", KMS_CONFIGFS "/test/connectors/0/edid");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	info = drmModeGetConnector(kms->fd, kms->connectors->id);
	check(info->count_modes == 1 && info->modes->hdisplay == 1920, "%d modes", info->count_modes);
	kms_says(kms_ctl(1, "-d test modes - <<END\n1000 1920 1921 1922 1923 31 32 33 34\nEND"),
		 "from 32 to 8192 pixels a side");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(same_as_profiles), TEST(sample), TEST(most_objects), TEST(many_monitors),
		TEST(modes_that_no_framebuffer_fits),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
