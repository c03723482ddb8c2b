// SPDX-License-Identifier: GPL-2.0
/* Async flips: their events, and where they tear the CRC, writeback and screenshots. */
#include <pthread.h>

#include "kms.h"

enum { WIDTH = 32, HEIGHT = 150, HZ = 10, PERIOD_NS = 1000000000 / HZ };

#define ASYNC (DRM_MODE_PAGE_FLIP_ASYNC | DRM_MODE_PAGE_FLIP_EVENT)

/* A busy machine can miss the frame that a test aims at. It then tries again. */
#define until_it_fits() \
	for (uint64_t end = kms_now_ns() + KMS_HANG_MS * 1000000ull; \
	     ({ check(kms_now_ns() < end, "no flip ever landed within a frame"); true; });)

/* The times between which the driver took a flip, and its event. */
struct flip {
	uint64_t from, until;
	struct kms_event event;
};

static struct kms *kms;
static struct kms_fb *fbs[3], *expected;

static void start(void)
{
	kms = kms_open(NULL);
	expected = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	for (int i = 0; i < 3; i++)
		fbs[i] = kms_fb_noisy(kms, WIDTH, HEIGHT, 1 + i);
	kms_show(kms, fbs[0], HZ);
}

static struct kms_req *request(int index)
{
	return kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[index]->id);
}

static struct flip flip_async(int index, bool legacy)
{
	struct flip flip = { .from = kms_now_ns() };

	if (legacy)
		check(!drmModePageFlip(kms->fd, kms->crtcs->id, fbs[index]->id, ASYNC, NULL), "%m");
	else
		kms_commit(request(index), ASYNC | DRM_MODE_ATOMIC_NONBLOCK);
	flip.event = kms_event_read(kms);
	flip.until = kms_now_ns();
	return flip;
}

/* The row that scanout has reached at a time, in the frame of a flip. */
static int64_t row_at(const struct flip *flip, uint64_t time)
{
	return (int64_t)(time - flip->event.time_ns) * kms_mode(WIDTH, HEIGHT, HZ).vtotal / PERIOD_NS;
}

static bool lands_on_screen(const struct flip *flip, uint32_t frame)
{
	return flip->event.frame == frame && row_at(flip, flip->until) < HEIGHT - 2;
}

static void splice(int index, int64_t first_row)
{
	for (int64_t y = first_row; y < HEIGHT; y++)
		memcpy(expected->data[0] + y * expected->pitch[0],
		       fbs[index]->data[0] + y * fbs[index]->pitch[0], WIDTH * 4);
}

/* Whether @crc is that of the first buffer, torn by each of @count flips at a row of its time. */
static bool is_torn_by(uint32_t crc, const struct flip *flips, int count, int done)
{
	static int64_t rows[3];

	if (done == count) {
		for (int i = 0; i <= count; i++)
			splice(i, rows[i]);
		return kms_fb_shown_crc(expected) == crc;
	}
	for (int64_t row = row_at(&flips[done], flips[done].until) + 2;
	     row >= row_at(&flips[done], flips[done].from) && row > rows[done]; row--) {
		rows[done + 1] = row;
		if (is_torn_by(crc, flips, count, done + 1))
			return true;
	}
	return false;
}

static void the_event_does_not_wait_for_a_vblank(void)
{
	start();
	until_it_fits() {
		uint32_t frame = kms_vblank(kms, 0, 1);
		struct flip first = flip_async(1, false), second = flip_async(2, true);

		if (second.event.frame != frame)
			continue;
		check(first.event.frame == frame && first.event.time_ns == second.event.time_ns &&
		      first.event.time_ns <= first.from, "the events do not name the last vblank");
		break;
	}
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[2]), "the last flip is not on screen");
}

/* Each buffer is overwritten as soon as its event frees it. */
static void the_crc_tears_at_the_line_of_each_flip(void)
{
	struct kms_capture *capture;

	start();
	capture = kms_capture_start(kms, 0);
	until_it_fits() {
		uint32_t frame = kms_flip(request(0));
		struct flip flips[2];

		for (int i = 0; i < 2; i++) {
			usleep(PERIOD_NS / 4000);
			flips[i] = flip_async(1 + i, i);
			kms_fb_fill(fbs[i], 0);
		}
		kms_vblank(kms, 0, 1);
		for (int i = 0; i < 2; i++)
			kms_fb_noise(fbs[i], 1 + i);
		if (!lands_on_screen(&flips[1], frame))
			continue;

		check(is_torn_by(kms_capture_at(capture, frame + 1), flips, 2, 0),
		      "the frame is not torn at rows %ld to %ld, and %ld to %ld",
		      row_at(flips, flips[0].from), row_at(flips, flips[0].until),
		      row_at(flips, flips[1].from), row_at(flips, flips[1].until));
		check(kms_capture_at(capture, frame + 2) == kms_fb_shown_crc(fbs[2]),
		      "the next frame is not whole");
		break;
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

/* Writes a frame back, with an async flip in its middle. Its CRC must agree with the buffer. */
static struct flip flip_during_writeback(struct kms_fb *target, uint32_t *frame)
{
	struct kms_capture *capture = kms_capture_start(kms, 0);
	struct kms_req *req = request(0);
	struct flip flip;
	int fence;

	kms_set_writeback(req, 0, target, &fence);
	*frame = kms_flip(req);
	usleep(PERIOD_NS / 3000);
	flip = flip_async(1, false);
	kms_fence_wait(fence);
	check(kms_capture_at(capture, *frame + 1) == kms_fb_crc(target), "the CRC is of another picture");
	kms_capture_stop(capture, NULL);
	return flip;
}

static void writeback_agrees_with_the_crc(void)
{
	struct kms_fb *target;
	struct flip flip;
	uint32_t frame;

	start();
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	/* A test before this one may have made an async flip. */
	sleep(1);
	flip = flip_during_writeback(target, &frame);
	check(flip.event.frame != frame && kms_fb_crc(target) == kms_fb_shown_crc(fbs[0]),
	      "the first async flip tore a frame that had been written back");

	until_it_fits() {
		flip = flip_during_writeback(target, &frame);
		if (lands_on_screen(&flip, frame))
			break;
	}
	check(is_torn_by(kms_fb_crc(target), &flip, 1, 0), "the buffer is not torn at rows %ld to %ld",
	      row_at(&flip, flip.from), row_at(&flip, flip.until));
}

static void switching_off_delivers_an_open_writeback(void)
{
	struct kms_req *req;
	struct kms_fb *target;
	int fence;

	start();
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	flip_async(1, false);
	req = request(2);
	kms_set_writeback(req, 0, target, &fence);
	kms_flip(req);
	req = kms_req(kms);
	kms_set_defaults(req);
	kms_commit(req, 0);
	check(kms_fence_status(fence, 0) == 1 && kms_fb_crc(target) == kms_fb_shown_crc(fbs[2]),
	      "the job is lost");
}

static void *flip_on(void *stop)
{
	for (int i = 0; !__atomic_load_n((bool *)stop, __ATOMIC_SEQ_CST); i++) {
		flip_async(i % 2, i % 3);
		usleep(PERIOD_NS / 5000);
	}
	return NULL;
}

/* How often the colour changes down a PPM's first column. It may be only red or blue. */
static unsigned int count_tears(const uint8_t *samples)
{
	unsigned int tears = 0;

	for (const uint8_t *row = samples; row < samples + HEIGHT * WIDTH * 6; row += WIDTH * 6) {
		check(row[0] + row[4] == 255 && !row[2], "a row is from neither buffer");
		tears += row > samples && row[0] != row[-WIDTH * 6];
	}
	return tears;
}

static void screenshots_and_recordings_show_tears(void)
{
	static uint8_t samples[HEIGHT * WIDTH * 6];
	bool stop = false;
	pthread_t flipper;
	char line[256];
	FILE *record;

	start();
	kms_fb_fill(fbs[0], 0xff0000);
	kms_fb_fill(fbs[1], 0x0000ff);
	check(!pthread_create(&flipper, NULL, flip_on, &stop), "no thread");
	until_it_fits()
		if (count_tears(kms_screenshot(kms, 0).samples))
			break;

	snprintf(line, sizeof(line), KMS_DEBUGFS "/crtc-0/record", kms->minor);
	record = fopen(line, "r");
	check(record, "%s: %m", line);
	until_it_fits() {
		while (fgets(line, sizeof(line), record) && strcmp(line, "65535\n"))
			;
		check(fread(samples, sizeof(samples), 1, record), "the recording ended: %m");
		if (count_tears(samples))
			break;
	}
	fclose(record);
	__atomic_store_n(&stop, true, __ATOMIC_SEQ_CST);
	pthread_join(flipper, NULL);
}

static void *read_recording(void *record)
{
	static char data[1 << 16];

	while (read(fileno(record), data, sizeof(data)) > 0)
		;
	return NULL;
}

/* A vblank that owes a CRC waits for the recorder, whose frame stays open until that vblank. */
static void a_recording_beside_crcs_has_every_flip(void)
{
	struct kms_capture *capture;
	pthread_t reader;
	char path[64];
	uint64_t lost;
	FILE *record;

	start();
	capture = kms_capture_start(kms, 0);
	lost = kms_stat(kms, 0, "unrecorded");
	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/record", kms->minor);
	record = fopen(path, "r");
	check(record && !pthread_create(&reader, NULL, read_recording, record), "%s: %m", path);
	for (int i = 0; i < 4; i++) {
		flip_async(1, false);
		flip_async(2, true);
		kms_flip(request(0));
		check(kms_stat(kms, 0, "unrecorded") == lost, "a flip gave up on the recorder");
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(the_event_does_not_wait_for_a_vblank),
		TEST(the_crc_tears_at_the_line_of_each_flip),
		TEST(writeback_agrees_with_the_crc),
		TEST(switching_off_delivers_an_open_writeback),
		TEST(screenshots_and_recordings_show_tears),
		TEST(a_recording_beside_crcs_has_every_flip),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
