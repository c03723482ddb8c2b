// SPDX-License-Identifier: GPL-2.0
/* vckmsctl wait, and which screen a command looks at. */
#include <sys/wait.h>

#include "kms.h"

enum { SIZE = 64, RED = 0xff0000, BLUE = 0x0000ff };

static struct kms *kms;
/* This is DRM's name for the second connector. */
static char second[32];

static struct kms_fb *filled(uint32_t pixel)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_XRGB8888, SIZE, SIZE, NULL);

	kms_fb_fill(fb, pixel);
	return fb;
}

/* The device has two heads, whose monitors are named "0" and "1". The console goes off. */
static void start(void)
{
	struct kms_req *req;

	alarm(KMS_HANG_MS / 1000);
	kms_describe("test", 2, 0);
	kms = kms_enable("test");
	snprintf(second, sizeof(second), "Virtual-%u", kms_probe(&kms->connectors[1])->connector_type_id);
	req = kms_req(kms);
	kms_set_defaults(req);
	kms_commit(req, 0);
}

static void light(unsigned int crtc, drmModeModeInfo mode, uint32_t pixel)
{
	struct kms_req *req = kms_req(kms);

	kms_set_mode(req, crtc, mode);
	kms_set_plane(req, kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0), crtc, filled(pixel), 0, 0);
	kms_commit(req, 0);
}

#define looks(status, arguments, ...) kms_ctl(status, "-d test wait -t 0 " arguments, ##__VA_ARGS__)

static void nothing_is_met_while_off(void)
{
	static const char *const usual[] = {
		"vrr=off", "link=none", "link_status=good", "format=rgb", "range=full",
		"content_type=none", "orientation=normal", "'pixel:0,0!=#000000'",
	};

	start();
	for (int on = 0; on < 2; on++) {
		for (size_t i = 0; i < ARRAY_SIZE(usual); i++) {
			looks(!on, "%s", usual[i]);
			looks(!on, "-c 0 %s", usual[i]);
		}
		looks(on, "active=0");
		light(0, kms_mode(SIZE, SIZE, 100), RED);
	}
}

static void colours(void)
{
	start();
	light(0, kms_mode(SIZE, SIZE, 100), 0x000002);
	looks(0, "'pixel:0,0!=#000000' --tolerance 1");
	looks(1, "'pixel:0,0!=#000000' --tolerance 2");
	looks(1, "'pixel:%d,0!=#000000'", SIZE);
	/* A tolerance that is meant for 16 bits would let any colour of 8 bits pass. */
	looks(2, "'pixel:0,0=#ff8000' --tolerance 385");
	looks(1, "pixel:0,0=65535,32896,0 --tolerance 385");
	looks(2, "'eotf!=pq'");
}

/* Whatever rate "vckmsctl mode" takes, "wait" takes too, and tells from its neighbour. */
static void rates(void)
{
	static const char *const rates[][2] = {
		{ "59.94", "60" }, { "60", "59.94" }, { "23.976", "24" }, { "23.98", "23.97" },
		{ "119.88", "120" }, { "75.5", "75.4" }, { "143.912", "143.915" }, { "999", "999.5" },
	};

	kms = kms_create("test", "full");
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		kms_ctl(0, "-d test mode 640x400@%s", rates[i][0]);
		light(0, kms_probe(kms->connectors)->modes[0], RED);
		looks(0, "mode=640x400 mode=640x400@%s", rates[i][0]);
		looks(1, "mode=640x400@%s", rates[i][1]);
		if (!i)
			kms_says(kms_ctl(0, "-d test show"), ": 640x400@59.94, ");
	}
	looks(1, "mode=640x40");
	looks(2, "mode=640x400@59,94");
}

static void check_names(json_object *report, const char *monitor, const char *connector)
{
	check(!strcmp(json_object_get_string(kms_json(report, monitor)) ?: "", "1") &&
	      !strcmp(json_object_get_string(kms_json(report, connector)) ?: "", second),
	      "not both names: %s", json_object_get_string(report));
}

static void only_the_second_crtc_is_on(void)
{
	char choices[][48] = { "-m ", "", "-c 1", "-m 1" };

	start();
	strcat(choices[0], second);
	light(1, kms_mode(SIZE, SIZE, 100), BLUE);
	for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
		check_names(kms_ctl_json("-d test %s wait -t 0 'pixel:0,0=#0000ff'", choices[i]),
			    "/monitors/0/name", "/monitors/0/drm_name");
		check_names(kms_ctl_json("-d test %s pixel 0 0", choices[i]), "/monitors/0/name",
			    "/monitors/0/drm_name");
		kms_ctl(0, "-d test %s screenshot /tmp/second.png", choices[i]);
		kms_ctl(0, "-d test %s compare /tmp/second.png", choices[i]);
		kms_ctl(0, "-d test %s record --frames 1 /tmp/second.mkv", choices[i]);
	}
	check_names(kms_ctl_json("-d test -m 1 show"), "/crtcs/0/connectors/0/monitor",
		    "/crtcs/0/connectors/0/name");
	kms_says(kms_ctl(0, "-d test show"), "(%s, 1): connected", second);
	kms_says(kms_ctl(0, "-d test trace 0 0"), "CRTC 1 drives 1 (%s)\n", second);

	/* The other monitor must not be given this one's picture. */
	looks(0, "-m 0 active=0");
	looks(1, "-m 0 'pixel:0,0=#0000ff'");
	kms_ctl(1, "-d test -m 0 pixel 0 0");
	kms_ctl(1, "-d test -m 0 show");
	kms_ctl(1, "-d test -m 0 compare /tmp/second.png");
	kms_ctl(1, "-d test -m 0 screenshot /tmp/second.png");
	looks(1, "-m nobody active=0");
	looks(1, "-c 2 active=0");
	looks(2, "-m 0 -m 1 active=1");
	looks(2, "-m 0 -c 1 active=1");
}

/* A blocking commit holds the modeset locks, which the choice of a screen must not need. */
static void looks_while_a_flip_is_held(void)
{
	struct kms_req *req;
	int status;

	start();
	light(0, kms_mode(SIZE, SIZE, 100), RED);
	req = kms_req_with(kms, kms_primary(kms), "FB_ID", filled(BLUE)->id);
	kms_ctl(0, "-d test inject hold-flip");
	if (!fork())
		_exit(!!kms_try_commit(req, 0));
	while (strstr(kms_try_read(NULL, KMS_CONFIGFS "/test/inject"), "hold-flip"))
		usleep(1000);

	looks(0, "-m 0 'pixel:0,0=#ff0000'");
	kms_ctl(0, "-d test inject release-flip");
	check(wait(&status) > 0 && !status, "the flip failed");
	looks(0, "-m 0 'pixel:0,0=#0000ff'");
}

static void crtc_comes_on_later(void)
{
	FILE *any, *named;

	start();
	any = popen("exec vckmsctl -d test wait -t 100 'pixel:0,0=#0000ff'", "r");
	named = popen("exec vckmsctl -d test -m 1 wait -t 100 'pixel:0,0=#0000ff'", "r");
	kms_ctl(1, "-d test wait -t 0.3 active=1");
	light(1, kms_mode(SIZE, SIZE, 100), BLUE);
	check(!pclose(any) && !pclose(named), "one missed it");

	light(0, kms_mode(SIZE, SIZE, 100), RED);
	looks(0, "'pixel:0,0=#ff0000'");
	looks(0, "-m 1 'pixel:0,0=#0000ff'");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(nothing_is_met_while_off), TEST(colours), TEST(rates),
		TEST(only_the_second_crtc_is_on), TEST(looks_while_a_flip_is_held),
		TEST(crtc_comes_on_later),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
