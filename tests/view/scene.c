// SPDX-License-Identifier: GPL-2.0
/*
 * usage: scene WIDTH HEIGHT [pq] [moving] [crcs]
 *
 * Shows a window of the screen's size, prints "shown", and ends with its input.
 *
 *   pq		the signal is BT.2100 PQ of 10 bits
 *   moving	the window moves at each vblank, and the flips a second are printed at the end
 *   crcs	it flips 60 times, and prints the CRC that each flip gets instead
 */
#include <math.h>
#include <poll.h>

#include "kms.h"

static struct kms *kms;

static bool given(char **argv, const char *word)
{
	while (*argv && strcmp(*argv, word))
		argv++;
	return *argv;
}

/* The window is smooth like a photograph, with a little grain. */
static struct kms_fb *paint(uint32_t width, uint32_t height)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_XRGB8888, width, height, NULL);
	uint64_t seed = 1;

	for (uint32_t y = 0; y < height; y++)
		for (uint32_t x = 0; x < 4 * width; x++)
			fb->data[0][y * fb->pitch[0] + x] = kms_random(&seed) % 4 + 125 +
				120 * sin(x / (300.0 + x % 4 * 70)) * cos(y / (90.0 + x % 4 * 40));
	return fb;
}

static uint32_t move(const struct kms_fb *fb, int step)
{
	struct kms_req *req = kms_req(kms);

	kms_set_plane(req, kms_primary(kms), 0, fb, abs(step % 64 - 32), abs(step % 48 - 24));
	return kms_flip(req);
}

int main(int argc, char **argv)
{
	struct hdr_output_metadata pq = { .hdmi_metadata_type1.eotf = 2 };
	struct kms_capture *capture;
	struct kms_req *req;
	struct kms_fb *fb;
	uint64_t start;
	int step = 0;

	check(argc >= 3, "no size");
	kms = kms_open(NULL);
	fb = paint(atoi(argv[1]), atoi(argv[2]));
	req = kms_req_lit(kms, fb->width, fb->height, 60);
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	if (given(argv, "pq")) {
		kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &pq, sizeof(pq));
		kms_set_enum(req, kms->connectors, "Colorspace", "BT2020_RGB");
		kms_set(req, kms->connectors, "max bpc", 10);
	}
	kms_commit(req, 0);
	setlinebuf(stdout);

	if (given(argv, "crcs")) {
		capture = kms_capture_start(kms, 0);
		while (step < 60)
			printf("%08x\n", kms_capture_at(capture, move(fb, step++) + 1));
		return !!kms_capture_stop(capture, NULL);
	}
	puts("shown");
	start = kms_now_ns();
	while (!poll(&(struct pollfd) { STDIN_FILENO, POLLIN, 0 }, 1, given(argv, "moving") ? 0 : -1))
		move(fb, step++);
	printf("%.1f\n", step * 1e9 / (kms_now_ns() - start));
	return EXIT_SUCCESS;
}
