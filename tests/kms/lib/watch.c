// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <zlib.h>

#include "kms.h"

struct kms_capture {
	struct kms *kms;
	unsigned int crtc;
	int fd;
	pthread_t thread;
	atomic_bool stop;
	atomic_uint count;		/* an entry is written before it is counted */
	unsigned int gaps;
	struct kms_crc ring[1 << 14];
};

static struct kms_crc *entry(struct kms_capture *capture, unsigned int index)
{
	return &capture->ring[index % ARRAY_SIZE(capture->ring)];
}

static void *read_crcs(void *argument)
{
	struct kms_capture *capture = argument;
	struct pollfd waiter = { .fd = capture->fd, .events = POLLIN };

	while (!capture->stop) {
		unsigned int count = capture->count;

		if (poll(&waiter, 1, 20) < 1)
			continue;
		/* The file dies with its device. */
		if (kms_try_crc_read(capture->fd, entry(capture, count)))
			break;
		if (count && entry(capture, count)->frame != entry(capture, count - 1)->frame + 1)
			capture->gaps++;
		capture->count++;
	}
	close(capture->fd);
	return NULL;
}

struct kms_capture *kms_capture_start(struct kms *kms, unsigned int crtc)
{
	struct kms_capture *capture = calloc(1, sizeof(*capture));

	capture->kms = kms;
	capture->crtc = crtc;
	capture->fd = kms_crc_open(kms, crtc);
	check(!pthread_create(&capture->thread, NULL, read_crcs, capture), "no thread");
	for (int ms = 0; !capture->count; ms++) {
		check(ms < KMS_HANG_MS, "no CRC arrived");
		usleep(1000);
	}
	return capture;
}

uint32_t kms_capture_at(struct kms_capture *capture, uint32_t frame)
{
	unsigned int index;

	for (int ms = 0; (int32_t)(entry(capture, capture->count - 1)->frame - frame) < 0; ms++) {
		check(ms < KMS_HANG_MS, "the CRC of frame %u never arrived", frame);
		usleep(1000);
	}
	index = capture->count - 1;
	while (index && (int32_t)(entry(capture, index)->frame - frame) > 0)
		index--;
	check(entry(capture, index)->frame == frame, "there is no CRC for frame %u; nearest is %u",
	      frame, entry(capture, index)->frame);
	return entry(capture, index)->value;
}

uint32_t kms_capture_next(struct kms_capture *capture)
{
	return kms_capture_at(capture, kms_vblank(capture->kms, capture->crtc, 0) + 2);
}

unsigned int kms_capture_stop(struct kms_capture *capture, unsigned int *count)
{
	unsigned int gaps;

	capture->stop = true;
	pthread_join(capture->thread, NULL);
	gaps = capture->gaps;
	if (count)
		*count = capture->count;
	free(capture);
	return gaps;
}

void kms_check_working(struct kms *kms)
{
	struct kms_fb *fb = kms_fb_noisy(kms, 24, 16, 1), *target = kms_fb_noisy(kms, 24, 16, 2);

	kms_show(kms, fb, 250);
	kms_commit_writeback(kms_req(kms), 0, target);
	check(kms_fb_crc(target) == kms_fb_shown_crc(fb), "a plain frame is written back wrongly");
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "a plain frame has a wrong CRC");
	kms_fb_free(target);
	kms_fb_free(fb);
}

static uint32_t sum_objects(uint32_t sum, const struct kms_object *objects, unsigned int count)
{
	for (const struct kms_object *object = objects; object < objects + count; object++) {
		drmModeObjectProperties *list =
			drmModeObjectGetProperties(object->fd, object->id, object->type);

		check(list, "properties of object %u: %m", object->id);
		sum = crc32(sum, (uint8_t *)list->prop_values,
			    list->count_props * sizeof(*list->prop_values));
		drmModeFreeObjectProperties(list);
	}
	return sum;
}

uint32_t kms_state_sum(struct kms *kms)
{
	uint32_t sum = sum_objects(0, kms->crtcs, kms->n_crtcs);

	sum = sum_objects(sum, kms->planes, kms->n_planes);
	sum = sum_objects(sum, kms->connectors, kms->n_connectors);
	return sum_objects(sum, kms->writebacks, kms->n_writebacks);
}

static bool holds_number(const char *text, uint32_t number)
{
	for (char *end; *text; text = end) {
		end = (char *)text + 1;
		if (isdigit(*text) && strtoul(text, &end, 10) == number)
			return true;
	}
	return false;
}

/* The mode is the first thing that the driver checks, on any device in any state. */
char *kms_displace_refusal(struct kms *kms)
{
	enum { ABSURD_WIDTH = 54321 };
	struct kms_req *req = kms_req(kms);
	int error;

	kms_set_mode(req, 0, kms_mode(ABSURD_WIDTH, 1, 60));
	error = kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET | DRM_MODE_ATOMIC_TEST_ONLY);
	kms_req_free(req);
	check(error == -EINVAL && holds_number(kms_refusal(kms), ABSURD_WIDTH),
	      "a mode %d wide gave \"%s\" and the sentence: %s", ABSURD_WIDTH, strerror(-error),
	      kms_refusal(kms));
	return strdup(kms_refusal(kms));
}

static bool refusal_matches(struct kms *kms, const char *why, const char *word)
{
	if (!strncmp(word, RULE(), strlen(RULE())))
		return !strcmp(word + strlen(RULE()), kms_last_failure(kms).rule);
	return strstr(why, word);
}

void kms_refused_at(const char *file, int line, struct kms_req *req, int error,
		    const struct kms_object *object, const char *word)
{
	uint32_t before = kms_state_sum(req->kms);

	for (int test = 1; test >= 0; test--) {
		char *stale = kms_displace_refusal(req->kms);
		int result = kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET |
					    (test ? DRM_MODE_ATOMIC_TEST_ONLY : 0));
		const char *why = kms_refusal(req->kms);
		bool fresh = strcmp(why, stale);

		free(stale);
		if (result != -error)
			test_fail(file, line, "%s, not %s; the driver's last refusal: %s",
				  strerror(-result), strerror(error), fresh ? why : "none");
		if (!fresh || !kms_last_failure(req->kms).explained)
			test_fail(file, line, "the refusal left no cause: %s", why);
		if ((object && !holds_number(why, object->id)) ||
		    (word && !refusal_matches(req->kms, why, word)) ||
		    strchr(why, '\n') != why + strlen(why) - 1)
			test_fail(file, line, "not one line with object %u and \"%s\": %s",
				  object ? object->id : 0, word ?: "", why);
	}
	if (kms_state_sum(req->kms) != before)
		test_fail(file, line, "a refused commit changed the state");
	kms_req_free(req);
}
