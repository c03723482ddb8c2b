// SPDX-License-Identifier: GPL-2.0
/* Variable refresh. Timestamps are held to exact bounds, however slow the machine is. */
#include "kms.h"

enum { SIZE = 64, LOWEST_HZ = 48 };

/* Timestamps of events are in whole microseconds. */
#define SLACK_NS	1000
#define IDLE_NS		(1000000000 / LOWEST_HZ)

static struct kms *kms;
static struct kms_fb *fbs[2];
static int64_t period_ns;

static void set_vrr(bool on)
{
	kms_flip(kms_req_with(kms, kms->crtcs, "VRR_ENABLED", on));
}

static void start(const char *monitor, uint32_t hz)
{
	kms = kms_create("test", "full");
	kms_write(monitor, KMS_CONFIGFS "/test/monitor0/edid");
	for (int i = 0; i < 2; i++)
		fbs[i] = kms_fb_noisy(kms, SIZE, SIZE, 1 + i);
	kms_show(kms, fbs[0], hz);
	period_ns = 1000000000 / hz;
	set_vrr(true);
}

static struct kms_event flip(int index)
{
	kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[index % 2]->id),
		   DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	return kms_event_read(kms);
}

/* The length of the frame that a flip ended, if the frames before it were idle ones. */
static int64_t last_frame_ns(struct kms_event before, struct kms_event after, int64_t idle_ns)
{
	return after.time_ns - before.time_ns - (after.frame - before.frame - 1) * idle_ns;
}

static void check_fixed_rate(void)
{
	struct kms_event before = flip(0), after;

	check(!strstr(kms_crtc_file(kms, 0, "signal"), "vrr"), "the signal has variable refresh");
	for (int i = 1; i <= 8; i++, before = after) {
		usleep(period_ns / 1000 + 1300 * i);
		after = flip(i);
		check(llabs(last_frame_ns(before, after, period_ns) - period_ns) <= SLACK_NS,
		      "a frame lasted %ld ns", last_frame_ns(before, after, period_ns));
	}
}

static void capable_follows_the_edid(void)
{
	static const char *const monitors[] = { "vrr", "hdr", "vrr", "none", "vrr" };

	kms = kms_create("test", "full");
	for (size_t i = 0; i < ARRAY_SIZE(monitors); i++) {
		kms_write(monitors[i], KMS_CONFIGFS "/test/monitor0/edid");
		check(kms_get(kms->connectors, "vrr_capable") == !(i % 2), "%s", monitors[i]);
	}
	kms_write("2", KMS_CONFIGFS "/test/monitor0/status");
	check(!kms_get(kms->connectors, "vrr_capable"), "an empty connector is capable");
	kms_remove("test");
}

static void an_idle_screen_repeats_at_the_lowest_rate(void)
{
	uint64_t frames[2], times[2];

	start("vrr", 200);
	kms_says(kms_crtc_file(kms, 0, "signal"), "vrr 48-200\n");
	kms_says(json_object_get_string(kms_json(kms_ctl_json("-d test show"), "/crtcs/0/vrr")), "48-200");
	kms_ctl(0, "-d test wait --timeout 0 vrr=48-200");
	kms_ctl(1, "-d test wait --timeout 0 vrr=off");
	for (int i = 0; i < 2; i++) {
		kms_vblank(kms, 0, 5);
		check(!drmCrtcGetSequence(kms->fd, kms->crtcs->id, &frames[i], &times[i]), "%m");
	}
	check(times[1] - times[0] == (frames[1] - frames[0]) * IDLE_NS, "%lu frames took %lu ns",
	      frames[1] - frames[0], times[1] - times[0]);
	kms_remove("test");
}

/* A late flip must end its frame there and then, and an early one after the mode's period. */
static void a_flip_shows_as_soon_as_the_range_allows(void)
{
	uint64_t end = kms_now_ns() + KMS_HANG_MS * 1000000ull;
	struct kms_event before, after;
	int shortest = 0, between = 0;

	start("vrr", 100);
	before = flip(0);
	for (int i = 1; shortest < 3 || between < 3; i++, before = after) {
		uint64_t committed;
		int64_t length;

		check(kms_now_ns() < end, "%d shortest frames, and %d of a length between the limits",
		      shortest, between);
		usleep(i % 2 * 12000);
		committed = kms_now_ns();
		after = flip(i);
		length = last_frame_ns(before, after, IDLE_NS);
		check(length >= period_ns - SLACK_NS && length <= IDLE_NS + SLACK_NS,
		      "a frame lasted %ld ns", length);
		check(after.time_ns + SLACK_NS >= committed && after.time_ns <= kms_now_ns(),
		      "the flip's time is not between its commit and its event");
		shortest += length <= period_ns + SLACK_NS;
		between += length > period_ns + SLACK_NS && length < IDLE_NS - SLACK_NS;
	}

	set_vrr(false);
	kms_ctl(0, "-d test wait --timeout 0 vrr=off");
	check_fixed_rate();
	kms_remove("test");
}

static void needs_a_range_that_holds_the_mode(void)
{
	start("hdr", 100);
	check_fixed_rate();
	start("vrr", 250);
	check_fixed_rate();
	start("vrr", 40);
	check_fixed_rate();
	kms_remove("test");
}

static void crcs_and_writeback_follow_the_flips(void)
{
	struct kms_capture *capture;
	struct kms_fb *target;

	start("vrr", 200);
	target = kms_fb_noisy(kms, SIZE, SIZE, 0);
	capture = kms_capture_start(kms, 0);
	for (int i = 0; i < 12; i++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[i % 2]->id);
		uint32_t expected = kms_fb_shown_crc(fbs[i % 2]), frame;
		int fence;

		usleep(2500 * i);
		kms_set_writeback(req, 0, target, &fence);
		frame = kms_flip(req);
		kms_fence_wait(fence);
		check(kms_fb_crc(target) == expected, "writeback %d has another frame", i);
		check(kms_capture_at(capture, frame + 1) == expected, "flip %d has another CRC", i);
		check(!i || kms_capture_at(capture, frame) != expected, "flip %d showed early", i);
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(capable_follows_the_edid),
		TEST(an_idle_screen_repeats_at_the_lowest_rate),
		TEST(a_flip_shows_as_soon_as_the_range_allows),
		TEST(needs_a_range_that_holds_the_mode),
		TEST(crcs_and_writeback_follow_the_flips),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
