// SPDX-License-Identifier: GPL-2.0
/* Module parameters that must never change a pixel. The module is left freshly loaded. */
#include "kms.h"

static uint32_t scene_crc(struct kms *kms)
{
	struct kms_fb *video = kms_fb(kms, DRM_FORMAT_P010, 50, 40, NULL);
	struct kms_fb *bar = kms_fb(kms, DRM_FORMAT_ARGB8888, 90, 90, NULL);
	struct kms_fb *target = kms_fb(kms, DRM_FORMAT_XRGB16161616, 131, 150, NULL);
	struct kms_req *req = kms_req_lit(kms, 131, 150, 100);
	struct kms_object *plane = kms_primary(kms);

	kms_fb_noise(video, 1);
	kms_fb_noise(bar, 2);
	kms_set_plane_scaled(req, plane, 0, video, 120, 150);
	kms_set_busy_pipeline(req, plane, kms_pipeline(plane, 0), 3);
	kms_set_plane(req, kms_overlay(kms, 0), 0, bar, 60, 30);
	kms_set(req, kms_overlay(kms, 0), "rotation", DRM_MODE_ROTATE_90);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 256, 0.5);
	kms_commit_writeback(req, 0, kms_fb_mark(target));
	check(kms_fb_written(target), "the scene was not written back");
	return kms_fb_crc(target) ^ kms_crc(kms, 0);
}

static void check_parameter(const char *name, const char *value)
{
	char *text = kms_try_read(NULL, "/sys/module/vckms/parameters/%s", name);

	check(text, "parameter %s: %m", name);
	text[strcspn(text, "\n")] = '\0';
	check(!strcmp(text, value), "%s is %s, not %s", name, text, value);
	free(text);
}

static void any_number_of_workers(void)
{
	static const char *const counts[] = { "1", "2", "3", "0" };
	struct kms *kms = kms_open(NULL);
	uint32_t expected = scene_crc(kms);

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		kms_param_set("workers", counts[i]);
		check_parameter("workers", counts[i]);
		check(scene_crc(kms) == expected, "workers=%s gives other pixels", counts[i]);
	}
}

/* False also where the test cannot tell. */
static bool cpu_runs(const char *path)
{
#ifdef __x86_64__
	if (!strcmp(path, "avx2"))
		return __builtin_cpu_supports("avx2");
#endif
	return !strcmp(path, "portable");
}

static void every_path(void)
{
	static const char *const paths[] = { KMS_PATHS };
	char *chosen = kms_try_read(NULL, "/sys/module/vckms/parameters/path");
	struct kms *kms = kms_open(NULL);
	uint32_t expected = scene_crc(kms);

	check(chosen, "the path parameter: %m");
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		if (kms_try_write(paths[i], "/sys/module/vckms/parameters/path")) {
			check(!cpu_runs(paths[i]), "path=%s is refused", paths[i]);
			continue;
		}
		check_parameter("path", paths[i]);
		check(scene_crc(kms) == expected, "path=%s gives other pixels", paths[i]);
		test_note("path %s", paths[i]);
	}
	check(kms_try_write("none", "/sys/module/vckms/parameters/path") == -EINVAL,
	      "an unknown path was accepted");
	kms_param_set("path", chosen);
}

/* Mappings hold the device open, so only the end of a process lets the module go. */
static uint32_t scene_crc_under(const char *name)
{
	int result[2];
	uint32_t crc;

	check(!pipe(result), "pipe: %m");
	if (!fork()) {
		struct kms *kms = kms_open(name);

		check(!strcmp(drmGetVersion(kms->fd)->name, name), "the driver is not %s", name);
		crc = scene_crc(kms);
		_exit(write(result[1], &crc, sizeof(crc)) != sizeof(crc));
	}
	close(result[1]);
	check(read(result[0], &crc, sizeof(crc)) == sizeof(crc), "no frame from %s", name);
	return crc;
}

static void identity_vkms(void)
{
	uint32_t expected = scene_crc_under("vckms");

	/* A device that a failed test left behind would hold the module. */
	kms_remove("test");
	kms_reload("identity=vkms");
	check(kms_find("vckms") < 0 && !access("/sys/kernel/config/vkms", F_OK), "wrong names");
	check(scene_crc_under("vkms") == expected, "the name changes pixels");
}

static void check_answer(const char *device, const char *wanted)
{
	struct kms *kms = kms_open(device);
	drmVersion *version = drmGetVersion(kms->fd);
	char *found;

	check(asprintf(&found, "%s %d.%d.%d", version->name, version->version_major,
		       version->version_minor, version->version_patchlevel) > 0, "no memory");
	check(!strcmp(found, wanted), "%s answers %s, not %s", device, found, wanted);
	kms_close(kms);
}

static void check_created(const char *arguments, const char *wanted)
{
	kms_ctl(0, "create test %s", arguments);
	check_answer("test", wanted);
	kms_ctl(0, "-d test describe | vckmsctl -d test load -");
	check_answer("test", wanted);
	kms_ctl(0, "remove test");
}

static void identity_card(void)
{
	kms_reload("identity=card profile=intel-gen9");
	check_answer("vckms", "i915 1.6.0");
	check(access("/sys/module/card", F_OK) && access("/sys/kernel/config/card", F_OK),
	      "the module goes by 'card'");
	kms_ctl(0, "show");
	check_created("amdgpu-dcn3", "amdgpu 3.64.0");
	check_created("vc4-pi4 --identity vckms", "vckms 1.0.0");
	check_created("full", "vckms 1.0.0");
	kms_reload("");
}

static void identity_of_one_device(void)
{
	check_created("rockchip-rk3588", "vckms 1.0.0");
	check_created("rockchip-rk3588 --identity card", "rockchip 1.0.0");
	check_created("vc4-pi4 --identity card --dock 1", "vc4 0.0.0");
	check_created("--from - <<END\nversion: 2\nprofile: full\nidentity: card\ndriver: msm 1.13.2\nEND\n",
		      "msm 1.13.2");
	kms_ctl(1, "create test full --identity card");
	kms_ctl(1, "create test vc4-pi4 --identity other");
	check(kms_find("test") < 0, "a refused device exists");
	check_answer("vckms", "vckms 1.0.0");
}

static void unknown_identity(void)
{
	int error;

	kms_unload("vckms");
	error = kms_try_load("VCKMS_MODULE", "identity=other");
	kms_reload("");
	check(error == -EINVAL, "loading gave: %s", strerror(-error));
}

static void no_refusal_at_first(void)
{
	const char *text;

	kms_reload("");
	text = kms_refusal(kms_open(NULL));
	check(!*text, "it says: %s", text);
}

/* Writeback can be added to a profile whose planes lack some of its formats. */
static void added_writeback_takes_what_it_advertises(void)
{
	static const char *const loads[] = {
		"profile=intel-xe3p enable_writeback=1 strict=0",
		"profile=amdgpu-dcn2 enable_writeback=1 strict=0",
	};

	for (size_t i = 0; i < ARRAY_SIZE(loads); i++) {
		struct kms_fb *shown, *fb;
		uint32_t *formats;
		struct kms *kms;
		size_t count;

		kms_reload(loads[i]);
		kms = kms_open(NULL);
		shown = kms_fb_noisy(kms, 32, 32, 1);
		kms_show(kms, shown, 250);
		formats = kms_writeback_formats(kms, kms->writebacks, &count);
		check(count, "there are no writeback formats");
		while (count--) {
			fb = kms_fb_mark(kms_fb(kms, formats[count], 32, 32, NULL));
			kms_commit_writeback(kms_req(kms), 0, fb);
			check(kms_fb_written(fb), "%.4s was not written", (char *)&formats[count]);
			kms_fb_free(fb);
		}
		check(kms_try_fb(kms, DRM_FORMAT_NV24, 32, 32, NULL, &fb) == -EINVAL &&
		      strstr(kms_refusal(kms), "NV24"), "a format that nothing takes");
		kms_fb_free(shown);
		kms_close(kms);
	}
	kms_reload("");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(any_number_of_workers),
		TEST(every_path),
		TEST(identity_vkms),
		TEST(identity_card),
		TEST(identity_of_one_device),
		TEST(unknown_identity),
		TEST(added_writeback_takes_what_it_advertises),
		TEST(no_refusal_at_first),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
