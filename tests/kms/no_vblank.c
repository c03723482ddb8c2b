// SPDX-License-Identifier: GPL-2.0
/* Devices without a vblank interrupt. Times are held only to their lower bounds. */
#include "kms.h"

#define MS 1000000ull

static struct kms *kms;
static struct kms_fb *fbs[2];

static void start(const char *yaml, uint32_t hz)
{
	kms = kms_create_from("test", "full", yaml);
	for (int i = 0; i < 2; i++)
		fbs[i] = kms_fb_noisy(kms, 64, 64, 1 + i);
	kms_show(kms, fbs[0], hz);
}

static uint32_t flip(int index)
{
	return kms_flip(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[index]->id));
}

static void check_unsupported(int result)
{
	int error = errno;
	struct kms_failure failure = kms_last_failure(kms);

	check(result && error == EOPNOTSUPP && failure.error == EOPNOTSUPP &&
	      !strcmp(failure.rule, "no_vblank"), "errno is %d: %s", error, failure.cause);
}

static void vblanks_cannot_be_asked_for(void)
{
	drmVBlank vblank = { .request = { DRM_VBLANK_RELATIVE, 1 } };
	uint64_t sequence, time;

	start("rules: {no_vblank: true}", 200);
	check_unsupported(drmWaitVBlank(kms->fd, &vblank));
	check_unsupported(drmCrtcGetSequence(kms->fd, kms->crtcs->id, &sequence, &time));
	check_unsupported(drmCrtcQueueSequence(kms->fd, kms->crtcs->id, 0, 1, &sequence, 0));
	check(kms_json(kms_ctl_json("-d test show"), "/crtcs/0/no_vblank"), "show does not know");
	kms_remove("test");
}

static void flips_keep_the_modes_rate(void)
{
	uint64_t before;

	start("rules: {no_vblank: true}", 100);
	before = kms_now_ns();
	for (int i = 1; i <= 11; i++)
		check(!flip(i % 2), "an event has a sequence");
	check(kms_now_ns() >= before + 100 * MS, "the flips were not paced");
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[1]) &&
	      kms_screenshot_crc(kms, 0) == kms_fb_shown_crc(fbs[1]), "the last flip does not show");
	kms_remove("test");
}

/* At the mode's rate, these flips would outlast any test. */
static void instant_flips_are_not_paced(void)
{
	uint64_t before;

	start("rules: {no_vblank: true, instant_flips: true}", 4);
	before = kms_now_ns();
	for (int i = 1; i <= 999; i++)
		check(!flip(i % 2) && kms_now_ns() < before + KMS_HANG_MS * MS, "flip %d", i);
	check(kms_screenshot_crc(kms, 0) == kms_fb_shown_crc(fbs[1]), "the last flip does not show");
	kms_remove("test");
}

/* Each buffer is spoilt as soon as an event has freed it, and no frame may show that. */
static void an_instant_flip_frees_the_old_buffer(void)
{
	uint32_t crcs[2];
	int fd;

	/* A frame takes longer to compose than it lasts, so nearly every flip meets a composition. */
	start("rules: {no_vblank: true, instant_flips: true}", 1000);
	for (int i = 0; i < 2; i++)
		fbs[i] = kms_fb_noisy(kms, 2048, 1024, 1 + i);
	crcs[0] = kms_fb_shown_crc(fbs[0]);
	crcs[1] = kms_fb_shown_crc(fbs[1]);
	kms_show(kms, fbs[0], 1000);
	fd = kms_crc_open(kms, 0);
	for (int i = 1; i <= 20; i++) {
		struct kms_fb *old = fbs[!(i % 2)];
		uint8_t *last = old->data[0] + (old->height - 1) * old->pitch[0];
		uint32_t crc;

		flip(i % 2);
		*last = ~*last;
		crc = kms_crc_read(fd).value;
		usleep(2000);
		*last = ~*last;
		check(crc == crcs[0] || crc == crcs[1], "frame %d shows a buffer that was free", i);
	}
	close(fd);
	kms_remove("test");
}

static void writeback_works(void)
{
	struct kms_fb *target;

	start("rules: {no_vblank: true, instant_flips: true}", 200);
	target = kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL);
	for (int i = 1; i <= 3; i++) {
		int fence = kms_queue_writeback(kms_req_with(kms, kms_primary(kms), "FB_ID",
							     fbs[1]->id), 0, target);

		/* This commit waits for the one before, and must not overtake its job. */
		kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[0]->id), 0);
		kms_fence_wait(fence);
		check(kms_fb_shown_crc(target) == kms_fb_shown_crc(fbs[1]), "job %d has another frame", i);
	}
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(vblanks_cannot_be_asked_for),
		TEST(flips_keep_the_modes_rate),
		TEST(instant_flips_are_not_paced),
		TEST(an_instant_flip_frees_the_old_buffer),
		TEST(writeback_works),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
