// SPDX-License-Identifier: GPL-2.0
/*
 * Times src/pixel/ against its targets. The two sides of a ratio run in turn,
 * so that whatever else the machine does falls on both.
 */
#include <err.h>
#include <getopt.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"

#define WIDTH		1920
#define HEIGHT		1080
#define MAX_ROUNDS	1000
#define MAX_WORKERS	2

/**
 * struct work - one frame to time
 * @bench: its scene
 * @peer: who makes it, or NULL for src/pixel/
 * @path: of src/pixel/, or NULL for the selected one
 * @crc_bpc: of the CRC to compute as well, or 0
 * @workers: 0 for the calling thread on its CPU clock; otherwise threads, on the wall clock
 */
struct work {
	const struct bench_scene *bench;
	void (*peer)(const struct bench_scene *bench);
	const char *path;
	unsigned int crc_bpc, workers;
};

struct spread {
	double median, low, high;
};

static unsigned int rounds = 21;
static void *job_memory, *scratch[MAX_WORKERS];
static struct vckms_job *job;
static atomic_uint next_band;

static void *run_bands(void *memory)
{
	for (unsigned int band; (band = next_band++) < vckms_job_bands(job);)
		vckms_job_run(job, band, memory);
	return NULL;
}

static void compose(const struct work *work)
{
	const struct vckms_job_request request = {
		.scene = &work->bench->scene,
		.target = &work->bench->target,
		.crc_bpc = work->crc_bpc,
	};
	const char *selected = vckms_path_selected();
	pthread_t helper;

	vckms_path_select(work->path ?: selected);
	job = vckms_job_prepare(job_memory, &request);
	vckms_path_select(selected);
	next_band = 0;
	if (work->workers > 1 && pthread_create(&helper, NULL, run_bands, scratch[1]))
		errx(1, "cannot start a thread");
	run_bands(scratch[0]);
	if (work->workers > 1)
		pthread_join(helper, NULL);
	if (work->crc_bpc)
		vckms_job_crc(job);
}

static double milliseconds(const struct work *work)
{
	const clockid_t clock = work->workers ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID;
	struct timespec start, end;

	clock_gettime(clock, &start);
	if (work->peer)
		work->peer(work->bench);
	else
		compose(work);
	clock_gettime(clock, &end);
	return (end.tv_sec - start.tv_sec) * 1e3 + (end.tv_nsec - start.tv_nsec) / 1e6;
}

static int by_value(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static struct spread summarize(double *samples)
{
	qsort(samples, rounds, sizeof(*samples), by_value);
	return (struct spread){ samples[rounds / 2], samples[rounds / 4], samples[rounds * 3 / 4] };
}

static struct spread measure(struct work work)
{
	double samples[MAX_ROUNDS];

	milliseconds(&work);
	for (unsigned int i = 0; i < rounds; i++)
		samples[i] = milliseconds(&work);
	return summarize(samples);
}

/* Ends a line. A positive @target is the most that @value may be, a negative one the least. */
static void judge(double value, double target)
{
	if (target)
		printf("  at %s %g: %s", target > 0 ? "most" : "least", fabs(target),
		       (target > 0 ? value <= target : value >= -target) ? "met" : "MISSED");
	putchar('\n');
}

static void compare(const char *name, struct work a, struct work b, double target)
{
	double first[MAX_ROUNDS], second[MAX_ROUNDS], ratios[MAX_ROUNDS];
	struct spread ratio;

	milliseconds(&a);
	milliseconds(&b);
	for (unsigned int i = 0; i < rounds; i++) {
		first[i] = milliseconds(&a);
		second[i] = milliseconds(&b);
		ratios[i] = first[i] / second[i];
	}
	ratio = summarize(ratios);
	printf("%-34s %7.2f ms / %6.2f ms = %5.2f (%.2f to %.2f)", name, summarize(first).median,
	       summarize(second).median, ratio.median, ratio.low, ratio.high);
	judge(ratio.median, target);
}

static const struct bench_scene *scene(enum scene_kind kind)
{
	static struct bench_scene *scenes[SCENE_KINDS];

	if (!scenes[kind])
		scenes[kind] = scene_create(kind, WIDTH, HEIGHT);
	return scenes[kind];
}

#define OURS(kind, ...)		((struct work){ .bench = scene(SCENE_##kind), __VA_ARGS__ })
#define PEER(kind, name)	OURS(kind, .peer = peer_##name)

static bool has_path(const char *name)
{
	for (unsigned int i = 0; vckms_path_name(i); i++)
		if (!strcmp(vckms_path_name(i), name))
			return true;
	return false;
}

static void report_hdr_ratios(void)
{
	compare("film / zimg", OURS(FILM), PEER(FILM, zimg), 2);
	compare("game / zimg", OURS(GAME), PEER(GAME, zimg), 2);
	compare("upscale / zimg", OURS(UPSCALE), PEER(UPSCALE, zimg), 1.3);
	compare("amd / film", OURS(AMD), OURS(FILM), 1.6);
	compare("film-4k / zimg", OURS(FILM_4K), PEER(FILM_4K, zimg), 0);
	if (!has_path("avx2"))
		return;
	compare("avx2: film / zimg", OURS(FILM, .path = "avx2"), PEER(FILM, zimg_avx2), 1.6);
	compare("avx2: game / zimg", OURS(GAME, .path = "avx2"), PEER(GAME, zimg_avx2), 2);
	compare("avx2: upscale / zimg", OURS(UPSCALE, .path = "avx2"), PEER(UPSCALE, zimg_avx2), 3);
	compare("avx2: amd / film", OURS(AMD, .path = "avx2"), OURS(FILM, .path = "avx2"), 0);
	compare("avx2: film-4k / zimg", OURS(FILM_4K, .path = "avx2"), PEER(FILM_4K, zimg_avx2), 0);
}

static void report_feature_ratios(void)
{
	compare("film-fixed / film", OURS(FILM_FIXED), OURS(FILM), 1.05);
	compare("crtc-pipeline / crtc-legacy", OURS(CRTC_PIPELINE), OURS(CRTC_LEGACY), 1.1);
	compare("video+segments / video+gamma", OURS(VIDEO_SEGMENTED), OURS(VIDEO_GAMMA), 1.5);
	compare("film+segments / film+lut", OURS(FILM_SEGMENTED), OURS(FILM_LUT), 1.5);
	compare("sharpened / upscale", OURS(SHARPENED), OURS(UPSCALE), 3);
	compare("upscale+sharp / upscale", OURS(UPSCALE_SHARPENED), OURS(UPSCALE), 3);
	compare("enhanced / upscale", OURS(ENHANCED), OURS(UPSCALE), 3);
}

static void report_ratios(void)
{
	compare("desktop / memcpy", OURS(DESKTOP), PEER(DESKTOP, memcpy), 1.5);
	compare("blend / pixman", OURS(BLEND), PEER(BLEND, pixman), 1.5);
	compare("video / libyuv", OURS(VIDEO), PEER(VIDEO, libyuv), 3);
	compare("lcms2 / managed", PEER(MANAGED, lcms2), OURS(MANAGED), -4);
	compare("hdr / memcpy", OURS(HDR), PEER(DESKTOP, memcpy), 25);
	compare("hdr, one worker / two", OURS(HDR, .workers = 1), OURS(HDR, .workers = 2), -1.7);
	compare("desktop, with 8-bit CRC / without", OURS(DESKTOP, .crc_bpc = 8), OURS(DESKTOP), 0);
	compare("hdr, with 10-bit CRC / without", OURS(HDR, .crc_bpc = 10), OURS(HDR), 0);
	compare("desktop, turned 90 degrees / not", OURS(ROTATED), OURS(DESKTOP), 0);
}

static void report_sizes(enum scene_kind kind)
{
	static const u32 sizes[][2] = { { 640, 480 }, { WIDTH, HEIGHT }, { 7680, 4320 } };
	double least = 0, most = 0;

	printf("\n%s, ns a pixel, and scratch memory of a worker\n", scene_names[kind]);
	for (unsigned int i = 0; i < ARRAY_SIZE(sizes); i++) {
		const u32 width = sizes[i][0], height = sizes[i][1];
		const double scale = 1e6 / width / height;
		const struct work work = { .bench = scene_create(kind, width, height) };
		struct spread time = measure(work);

		printf("%4ux%-4u %6.2f (%.2f to %.2f) %5zu KiB\n", width, height,
		       time.median * scale, time.low * scale, time.high * scale,
		       vckms_scratch_size(width) / 1024);
		if (!i || time.median * scale < least)
			least = time.median * scale;
		if (time.median * scale > most)
			most = time.median * scale;
	}
	printf("slowest / fastest = %.2f", most / least);
	judge(most / least, 1.5);
}

static void report_scene(enum scene_kind kind, bool all_paths)
{
	const char *selected = vckms_path_selected(), *path;

	printf("%-14s", scene_names[kind]);
	for (unsigned int i = 0; (path = vckms_path_name(i)); i++) {
		struct spread time;

		if (!all_paths && strcmp(path, selected))
			continue;
		time = measure((struct work){ .bench = scene(kind), .path = path });
		printf("  %s %6.2f (%.2f to %.2f)", path, time.median, time.low, time.high);
	}
	putchar('\n');
}

static const char usage[] =
	"usage: host [--rounds N] [--path NAME] [SCENE | zimg | features | loops]...\n"
	"Times src/pixel/ at 1920x1080 against its targets, or only the named scenes,\n"
	"or only those that zimg can do against it, or each feature against the\n"
	"scene without it, or each loop by itself.\n";

/* Returns whether a path was forced. */
static bool parse_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "rounds", required_argument, NULL, 'r' },
		{ "path", required_argument, NULL, 'p' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	bool forced = false;
	char *end;

	for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
		if (option == 'r') {
			unsigned long value = strtoul(optarg, &end, 10);

			if (*end || value < 1 || value > MAX_ROUNDS)
				errx(2, "--rounds takes a number from 1 to %d", MAX_ROUNDS);
			rounds = value;
		} else if (option == 'p') {
			if (!vckms_path_select(optarg))
				errx(2, "this CPU has no path '%s'", optarg);
			forced = true;
		} else {
			fputs(usage, option == 'h' ? stdout : stderr);
			exit(option == 'h' ? 0 : 2);
		}
	}
	return forced;
}

static enum scene_kind find_scene(const char *name)
{
	for (int kind = 0; kind < SCENE_KINDS; kind++)
		if (!strcmp(name, scene_names[kind]))
			return kind;
	errx(2, "there is no scene '%s'", name);
}

int main(int argc, char **argv)
{
	bool forced;

	setlinebuf(stdout);
	vckms_pixel_init();
	forced = parse_options(argc, argv);
	job_memory = allocate(vckms_job_size());
	for (int i = 0; i < MAX_WORKERS; i++)
		scratch[i] = allocate(vckms_scratch_size(VCKMS_MAX_SIZE));

	printf("Path %s, %dx%d of noise; medians of %u rounds, with their quartiles.\n\n",
	       vckms_path_selected(), WIDTH, HEIGHT, rounds);
	if (optind < argc) {
		for (int i = optind; i < argc; i++) {
			if (!strcmp(argv[i], "loops"))
				report_loops(rounds);
			else if (!strcmp(argv[i], "zimg"))
				report_hdr_ratios();
			else if (!strcmp(argv[i], "features"))
				report_feature_ratios();
			else
				report_scene(find_scene(argv[i]), !forced);
		}
		return 0;
	}

	report_hdr_ratios();
	report_ratios();
	report_feature_ratios();
	report_sizes(SCENE_HDR);
	puts("\nms a frame");
	for (int kind = 0; kind < SCENE_KINDS; kind++)
		report_scene(kind, !forced);
	putchar('\n');
	report_loops(rounds);
	return 0;
}
