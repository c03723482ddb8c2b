// SPDX-License-Identifier: GPL-2.0
/* vckmsctl wait, and which screen a command looks at. */
#include <signal.h>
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
		"content_type=none", "orientation=normal", "'pixel:0,0!=#000000'", "pixel:0,0!=0nits",
		"steady=0", "picture!=blank", "plane!=NV12", "pipeline!=active", "crc!=0",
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

static void wrong_conditions(void)
{
	static const char *const wrong[] = {
		"steady=yes", "steady!=1", "steady:1=1", "picture=steady", "picture!=changed", "crc=xyz",
		"crc=123456789", "crc:0=1", "plane=nv12", "plane!=XRGB8888", "plane:top=any", "plane:=any",
		"plane:crtc=any", "pipeline=1", "pixel=1nits", "=1", "!=1",
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		kms_ctl(2, "wait '%s'", wrong[i]);
}

/* Each frame is all red or all blue, and the two take turns. */
static void pixels_are_of_one_frame(void)
{
	struct kms_fb *fbs[2];
	FILE *waiter;
	pid_t client;
	int status;

	start();
	light(0, kms_mode(SIZE, SIZE, 100), RED);
	fbs[0] = filled(BLUE);
	fbs[1] = filled(RED);
	client = fork();
	for (int i = 0; !client; i ^= 1)
		kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[i]->id), 0);

	waiter = popen("exec vckmsctl -d test wait -t 0.5 'pixel:0,0=#ff0000' 'pixel:9,9=#0000ff' 2>/dev/null", "r");
	status = pclose(waiter);
	kill(client, SIGKILL);
	waitpid(client, NULL, 0);
	check(WIFEXITED(status) && WEXITSTATUS(status) == 1, "it ended with %#x", status);
}

static FILE *start_waiting(const char *conditions)
{
	uint64_t frames = kms_stat(kms, 0, "frames");
	char command[128];
	FILE *waiter;

	snprintf(command, sizeof(command), "exec vckmsctl -d test wait -t 100 %s", conditions);
	waiter = popen(command, "r");
	while (kms_stat(kms, 0, "frames") == frames)
		usleep(1000);
	return waiter;
}

static void steady_and_changed(void)
{
	uint64_t flipped;
	FILE *waiter;

	start();
	light(0, kms_mode(SIZE, SIZE, 500), 0);
	looks(0, "picture=blank");
	kms_ctl(1, "-d test wait -t 0.4 steady=0.01");
	kms_ctl(1, "-d test wait -t 0.1 picture=changed");

	waiter = start_waiting("picture=changed");
	light(0, kms_mode(SIZE, SIZE, 500), 1);
	check(!pclose(waiter), "it missed the change");
	looks(1, "picture=blank");

	waiter = start_waiting("steady=0.4 'pixel:63,63=#ff0000'");
	usleep(300000);
	flipped = kms_now_ns();
	light(0, kms_mode(SIZE, SIZE, 500), RED);
	check(!pclose(waiter) && kms_now_ns() - flipped >= 400000000, "it did not wait for long enough");
}

static void planes_and_pipelines(void)
{
	struct kms_pipeline *pipeline;
	struct kms_object *overlay;
	struct kms_req *req;

	kms = kms_create("test", "full");
	overlay = kms_overlay(kms, 0);
	pipeline = kms_pipeline(overlay, 0);
	light(0, kms_mode(SIZE, SIZE, 500), RED);
	looks(0, "plane=XR24 plane:primary=any plane:overlay!=any plane!=NV12 pipeline:crtc!=active");
	looks(1, "plane=NV12");
	looks(1, "plane:999999!=any");

	req = kms_req(kms);
	kms_set_plane(req, overlay, 0, kms_fb(kms, DRM_FORMAT_NV12, 8, 8, NULL), 0, 0);
	kms_set_pipeline(req, overlay, pipeline);
	kms_commit(req, 0);
	looks(0, "plane=NV12 plane:overlay=NV12 plane:%u=NV12 pipeline!=active", overlay->id);
	looks(1, "plane:primary=NV12");

	req = kms_req(kms);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 2);
	kms_commit(req, 0);
	looks(0, "pipeline=active pipeline:overlay=active pipeline:primary!=active pipeline:crtc!=active");
	looks(1, "pipeline:cursor=active");

	/* A plane that lies beside the screen shows nothing. */
	kms_commit(kms_req_with(kms, overlay, "CRTC_X", SIZE), 0);
	looks(0, "plane!=NV12 pipeline!=active");
}

static void pipeline_of_a_crtc(void)
{
	struct kms_pipeline *pipeline;
	struct kms_req *req;

	kms = kms_create("test", "next");
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	pipeline = kms_pipeline(kms->crtcs, 0);
	kms_show(kms, filled(RED), 500);
	looks(1, "pipeline:crtc=active");
	req = kms_req_with(kms, kms->crtcs, "COLOR_PIPELINE", pipeline->id);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 2);
	kms_commit(req, 0);
	looks(0, "pipeline:crtc=active pipeline!=active");
}

static void crcs(void)
{
	struct kms_capture *other;
	char condition[32];
	uint32_t red, blue;
	FILE *waiter;

	start();
	kms_ctl(1, "-d test crc");
	kms_ctl(1, "-d test -c 1 crc");
	red = kms_fb_shown_crc(filled(RED));
	blue = kms_fb_shown_crc(filled(BLUE));
	light(1, kms_mode(SIZE, SIZE, 500), BLUE);
	light(0, kms_mode(SIZE, SIZE, 500), RED);
	kms_says(kms_ctl(0, "-d test crc"), "0x%08x\n", red);
	kms_says(json_object_get_string(kms_json(kms_ctl_json("-d test -m 1 crc"), "/crc")), "0x%08x", blue);
	looks(0, "crc=0x%X crc!=%x 'pixel:0,0=#ff0000'", red, blue);
	looks(1, "crc=%x", blue);
	looks(1, "crc!=%x", red);

	other = kms_capture_start(kms, 0);
	looks(1, "crc!=%x", blue);
	kms_capture_stop(other, NULL);

	snprintf(condition, sizeof(condition), "-c 0 crc=%x", blue);
	waiter = start_waiting(condition);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	light(0, kms_mode(SIZE, SIZE, 500), BLUE);
	check(!pclose(waiter), "it missed the change");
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
	/* The planes are locked, and a wait for one must end all the same. */
	looks(1, "plane=any");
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
		TEST(wrong_conditions), TEST(pixels_are_of_one_frame), TEST(steady_and_changed),
		TEST(planes_and_pipelines), TEST(pipeline_of_a_crtc), TEST(crcs),
		TEST(only_the_second_crtc_is_on), TEST(looks_while_a_flip_is_held),
		TEST(crtc_comes_on_later),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
