// SPDX-License-Identifier: GPL-2.0
/* vckmsctl log. Each test has a new device, and so an empty log. */
#include <sys/prctl.h>
#include <sys/wait.h>

#include "kms.h"

static struct kms *kms;
static struct kms_object *plane;
static struct kms_fb *shown;

static void start(void)
{
	kms = kms_create("test", "full");
	plane = kms_primary(kms);
	shown = kms_fb_noisy(kms, 64, 64, 1);
	kms_show(kms, shown, 500);
}

static int set_alpha(uint64_t alpha, uint32_t flags)
{
	struct kms_req *req = kms_req_with(kms, plane, "alpha", alpha);
	int error = kms_try_commit(req, flags);

	kms_req_free(req);
	return error;
}

/* Returns how many entries "log" lists with these @options. */
static size_t count_entries(const char *options)
{
	return json_object_array_length(kms_json(kms_ctl_json("-d test log %s", options), "/requests"));
}

static void lists_what_changed(void)
{
	struct kms_pipeline *pipeline;
	struct kms_req *req;
	const char *log;

	start();
	pipeline = kms_pipeline(plane, 0);
	req = kms_req(kms);
	kms_set_plane(req, plane, 0, shown, -3, 0);
	kms_set(req, plane, "rotation", DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_X);
	kms_set_pipeline(req, plane, pipeline);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), -2.5);
	kms_flip(req);
	check(set_alpha(70000, DRM_MODE_ATOMIC_TEST_ONLY) == -EINVAL, "alpha was accepted");
	check(!drmModeSetCrtc(kms->fd, kms->crtcs->id, 0, 0, 0, NULL, 0, NULL), "SETCRTC: %m");

	log = kms_ctl(0, "-d test log");
	/* The properties that kept their values are not there. */
	kms_says(log, " log[%d] ATOMIC NONBLOCK|ALLOW_MODESET|PAGE_FLIP_EVENT: ok\n%14s plane %u: %s %u\"\n",
		 getpid(), "", plane->id,
		 "CRTC_X=-3 rotation=rotate-180|reflect-x COLOR_PIPELINE=\"Color Pipeline",
		 pipeline->id);
	kms_says(log, "colorop %u: BYPASS=0 MULTIPLIER=-2.5\n",
		 kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0)->id);
	kms_says(log, "ATOMIC TEST_ONLY: EINVAL\n%14s Plane %u: alpha is 70000", "", plane->id);
	kms_says(log, "SETCRTC: ok\n%14s CRTC %u: ACTIVE=0 MODE_ID=0\n", "", kms->crtcs->id);
	kms_says(log, "ADDFB2: ok");
	check(!strstr(log, "dropped") && !strstr(log, "GETPROP"), "too much in:\n%s", log);
}

static void flood_of_tests_spares_the_rest(void)
{
	enum { FLOOD = 3000 };
	json_object *report, *requests;
	int64_t tests = 0, time = 0;

	start();
	check(!set_alpha(1234, 0) && set_alpha(77777, 0), "the first two commits");
	for (int i = 0; i < FLOOD; i++)
		set_alpha(i % 4 ? i : 99999, DRM_MODE_ATOMIC_TEST_ONLY);

	report = kms_ctl_json("-d test log");
	requests = kms_json(report, "/requests");
	for (size_t i = 0; i < json_object_array_length(requests); i++) {
		json_object *request = json_object_array_get_idx(requests, i);
		int64_t now = json_object_get_int64(kms_json(request, "/time_ns"));

		check(now >= time, "entry %zu is out of order", i);
		time = now;
		tests += !strcmp(json_object_get_string(kms_json(request, "/flags")), "TEST_ONLY");
	}
	check(tests > 100 && tests < FLOOD &&
	      tests + json_object_get_int64(kms_json(report, "/dropped/tests")) == FLOOD,
	      "%ld tests were kept, and the drops are %s", tests,
	      json_object_get_string(kms_json(report, "/dropped")));
	kms_says(json_object_get_string(requests), "\"alpha\": 1234 ");
	check(json_object_get_int(kms_json(kms_ctl_json("-d test log --only refusals"),
					   "/requests/0/errno")) == EINVAL, "the refusal is gone");
	kms_says(kms_ctl(0, "-d test log"), "(dropped: %ld earlier TEST_ONLY commits", FLOOD - tests);
}

static void counts_the_changes_that_it_omits(void)
{
	struct kms_req *req;

	start();
	req = kms_req(kms);
	for (unsigned int i = 0; i < 4; i++) {
		struct kms_object *each = i ? kms_overlay(kms, i - 1) : plane;

		kms_set_plane(req, each, 0, shown, 1, 1);
		kms_set_busy_pipeline(req, each, kms_pipeline(each, 1), 1);
		kms_set_busy_pipeline(req, each, kms_pipeline(each, 0), 1);
	}
	kms_ctl(0, "-d test log --mark busy");
	kms_commit(req, 0);
	check(json_object_get_int(kms_json(kms_ctl_json("-d test log --since busy"),
					   "/requests/0/omitted")) > 0, "nothing was omitted");
}

static void name_cannot_forge(void)
{
	static const char *const commands[] = {
		"log", "why", "show", "log --json", "why --json", "show --json",
	};
	struct kms *other;

	check(!prctl(PR_SET_NAME, "a\n\033[2J\r\"\\\x9b\xff z=1"), "prctl: %m");
	start();
	other = kms_open("test");
	check(drmModeSetCrtc(other->fd, kms->crtcs->id, 0, 0, 0, NULL, 0, NULL), "SETCRTC worked");

	kms_says(kms_refusal(kms), "the master is a??[2J?\"\\?? z=1[%d].\n", getpid());
	kms_says(kms_ctl(0, "-d test log"), " a??[2J?\"\\?? z=1[%d] SETCRTC: EACCES\n", getpid());
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		check(!strpbrk(kms_ctl(0, "-d test %s", commands[i]), "\033\r\x9b\xff"),
		      "'%s' passes a control character on", commands[i]);
	check(!strcmp(json_object_get_string(kms_json(kms_ctl_json("-d test why"), "/refusal/process")),
		      "a??[2J?\"\\?? z=1"), "the name changed in JSON");
}

/* Reads until a line has @text. */
static void await_line(FILE *pipe, const char *text)
{
	char line[1024];

	do
		check(fgets(line, sizeof(line), pipe), "the log ended before \"%s\"", text);
	while (!strstr(line, text));
}

static void follows_until_the_device_goes(void)
{
	char line[1024], wanted[32];
	FILE *pipe;

	start();
	check(!set_alpha(1, 0), "%s", kms_refusal(kms));
	alarm(KMS_HANG_MS / 1000);
	pipe = popen("exec vckmsctl -d test log --follow --json 2>&1", "r");
	await_line(pipe, "\"alpha\":1}");
	for (int alpha = 2; alpha < 5; alpha++) {
		check(!set_alpha(alpha, 0), "%s", kms_refusal(kms));
		snprintf(wanted, sizeof(wanted), "\"alpha\":%d}", alpha);
		kms_says(fgets(line, sizeof(line), pipe), "%s", wanted);
	}
	kms_remove("test");
	while (fgets(line, sizeof(line), pipe))
		;
	check(WEXITSTATUS(pclose(pipe)) == 1, "it did not fail");
}

static void can_be_switched_off(void)
{
	int accepted, refused;

	start();
	kms_ctl(0, "-d test log --mark off");
	kms_param_set("request_log", "0");
	accepted = set_alpha(4321, 0);
	refused = set_alpha(88888, 0);
	kms_param_set("request_log", "1");

	check(!accepted && refused && count_entries("--since off") == 1 &&
	      count_entries("--since off --only refusals") == 1, "the log has:\n%s",
	      kms_ctl(0, "-d test log"));
	kms_remove("test");
}

static void marks_and_filters(void)
{
	static const struct {
		const char *options;
		size_t count;
	} cases[] = {
		{ "--since here", 7 }, { "--since here --only commits", 3 },
		{ "--since here --only modesets", 1 }, { "--since here --only refusals", 1 },
		{ "--since here --only tests,refusals", 3 }, { "--since here --only injected", 0 },
		{ "--only marks", 3 }, { "--since 'a \"b\"' --process log", 1 },
		{ "--since here --process nobody", 1 },
	};
	json_object *modeset;

	start();
	kms_ctl(0, "-d test log --mark here");
	check(!set_alpha(1, 0), "%s", kms_refusal(kms));
	kms_ctl(0, "-d test log --mark here");
	check(!set_alpha(2, 0) && !set_alpha(3, DRM_MODE_ATOMIC_ALLOW_MODESET) &&
	      !set_alpha(4, DRM_MODE_ATOMIC_TEST_ONLY), "%s", kms_refusal(kms));
	check(set_alpha(70000, 0) && set_alpha(70000, DRM_MODE_ATOMIC_TEST_ONLY), "alpha was accepted");
	kms_ctl(0, "-d test log --mark 'a \"b\"'");
	check(!drmModeSetCrtc(kms->fd, kms->crtcs->id, 0, 0, 0, NULL, 0, NULL), "SETCRTC: %m");

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check(count_entries(cases[i].options) == cases[i].count, "%s lists:\n%s",
		      cases[i].options, kms_ctl(0, "-d test log %s", cases[i].options));
	modeset = kms_ctl_json("-d test log --since here --only modesets --process %d", getpid());
	check(json_object_get_int(kms_json(modeset, "/requests/0/modesets")) == 1, "the mask of CRTCs");
	kms_says(kms_ctl(0, "-d test log"), " --- a \"b\"\n");

	kms_ctl(1, "-d test log --since her");
	kms_ctl(2, "-d test log --only commit");
	kms_ctl(2, "-d test log --mark x --since here");
	kms_ctl(2, "-d test log --mark ''");
	kms_ctl(2, "-d test log --mark '\033[2J'");
	kms_ctl(2, "-d test log --mark %0201d", 0);
	kms_ctl(0, "-d test log --mark %0200d", 0);
	check(count_entries("--only marks") == 4, "a refused mark is in the log");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(lists_what_changed), TEST(flood_of_tests_spares_the_rest),
		TEST(counts_the_changes_that_it_omits), TEST(name_cannot_forge),
		TEST(follows_until_the_device_goes), TEST(can_be_switched_off),
		TEST(marks_and_filters),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
