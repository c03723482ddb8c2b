// SPDX-License-Identifier: GPL-2.0
/*
 * usage: commands [commands] [targets] [light]
 *
 * Times vckmsctl in the guest, from its start to its exit. EARLIER_MODULE and EARLIER_TOOL may name
 * the files of another revision, which the targets then have as their base.
 */
#include <fcntl.h>
#include <png.h>
#include <signal.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "guest_pictures.h"
#include "kms.h"

/* A figure is the median of this many runs, or of those that begin within the budget. */
#define RUNS		7
#define BUDGET_MS	700
#define RECORD_MS	1500

enum content { FLAT, GRAINY, NOISE };

static const char *const content_names[] = { "flat", "grainy", "noise" };

/* @before and @after, if there are any, make the command repeatable and are not timed. */
static const struct row {
	const char *command, *before, *after;
} rows[] = {
	{ .command = "list" },
	{ .command = "profiles" },
	{ .command = "create other", .after = "remove other" },
	{ .command = "remove other", .before = "create other" },
	{ .command = "describe" },
	{ .command = "-d spare load spare.yaml" },
	{ .command = "-d spare unplug", .after = "-d spare plug" },
	{ .command = "-d spare plug", .before = "-d spare unplug" },
	{ .command = "-d spare modes list.txt", .after = "-d spare modes none" },
	{ .command = "-d spare edid sdr", .after = "-d spare edid hdr" },
	{ .command = "-d spare mode 3840x2160", .after = "-d spare mode 640x480" },
	{ .command = "-d spare link dp-hbr2x4", .after = "-d spare link none" },
	{ .command = "-d spare inject commit-error", .after = "-d spare inject clear" },
	{ .command = "why" },
	{ .command = "log" },
	{ .command = "show" },
	{ .command = "reset" },
	{ .command = "wait active=1" },
	{ .command = "pixel 100 100" },
	{ .command = "measure 100 100" },
	{ .command = "crc" },
	{ .command = "wait steady=0" },
	{ .command = "trace 100 100" },
	{ .command = "screenshot screen.ppm" },
	{ .command = "screenshot screen.png" },
	{ .command = "screenshot --sdr sdr.png" },
	{ .command = "screenshot --received received.png" },
	{ .command = "compare screen.ppm" },
	{ .command = "compare screen.png" },
	{ .command = "compare screen.png --delta-e 1" },
	{ .command = "compare screen.png --diff diff.png" },
	{ .command = "compare part.png --region 10x10+100+100" },
	{ .command = "record --frames 1 video.mkv" },
};

static const char *tool = "vckmsctl";
/* Other files go into the guest's own /tmp. */
static char *shared_video;
static struct kms *kms;
static struct kms_fb *fbs[2];

static double now_ms(void)
{
	return kms_now_ns() / 1e6;
}

/* A shell would take longer to start than most commands. */
static pid_t spawn(const char *program, const char *command, const char *output)
{
	char *text = strdupa(command), *words[256] = { (char *)program };
	posix_spawn_file_actions_t actions;
	pid_t pid;

	for (int i = 1; text; i++)
		words[i] = strsep(&text, " ");
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, 1, output, O_WRONLY | O_CREAT | O_TRUNC, 0600);
	posix_spawn_file_actions_addopen(&actions, 2, "errors", O_WRONLY | O_CREAT | O_TRUNC, 0600);
	check(!posix_spawnp(&pid, program, &actions, NULL, words, environ), "cannot run %s", program);
	posix_spawn_file_actions_destroy(&actions);
	return pid;
}

static void finish(pid_t pid, const char *command)
{
	int status;

	check(waitpid(pid, &status, 0) == pid && !status, "'%s' failed: %s", command,
	      kms_try_read(NULL, "errors"));
}

static void run(const char *command)
{
	if (command)
		finish(spawn(tool, command, "output"), command);
}

static int by_value(const void *a, const void *b)
{
	return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static double time_program(const char *program, struct row row)
{
	double times[RUNS], end = now_ms() + BUDGET_MS;
	int n = 0;

	for (; n < RUNS && (n < 3 || now_ms() < end); n++) {
		run(row.before);
		times[n] = -now_ms();
		finish(spawn(program, row.command, "output"), row.command);
		times[n] += now_ms();
		run(row.after);
	}
	qsort(times, n, sizeof(*times), by_value);
	return times[n / 2];
}

static double time_command(const char *command)
{
	return time_program(tool, (struct row) { .command = command });
}

/* The grain is that of film: 4 bits of noise on a gradient, which no two frames share. */
static void draw(struct kms_fb *fb, enum content content, unsigned int seed)
{
	if (content == FLAT)
		picture_draw_xrgb8888(PICTURE_RECTANGLES, fb->data, fb->pitch, fb->width, fb->height);
	else
		kms_fb_noise(fb, seed);

	for (uint32_t y = 0; content == GRAINY && y < fb->height; y++) {
		uint32_t *row = (uint32_t *)(fb->data[0] + y * fb->pitch[0]);

		for (uint32_t x = 0; x < fb->width; x++)
			row[x] = (240 * x / fb->width << 16 | 240 * y / fb->height << 8 | 120) +
				 (row[x] & 0x0f0f0f);
	}
	*fb->data[0] = seed;
}

/* Shows a picture at 60 Hz, and saves 10x10 pixels of it as part.png. */
static void show(uint32_t width, uint32_t height, enum content content)
{
	png_image part = {
		.version = PNG_IMAGE_VERSION, .width = 10, .height = 10, .format = PNG_FORMAT_BGR,
	};
	uint8_t pixels[100][3];

	for (int i = 0; i < 2; i++) {
		if (fbs[i])
			kms_fb_free(fbs[i]);
		fbs[i] = kms_fb(kms, DRM_FORMAT_XRGB8888, width, height, NULL);
		draw(fbs[i], content, 1 + i);
	}
	kms_show(kms, fbs[0], 60);

	for (int i = 0; i < 100; i++)
		memcpy(pixels[i], &(uint32_t) { kms_fb_pixel(fbs[0], 100 + i % 10, 100 + i / 10) }, 3);
	check(png_image_write_to_file(&part, "part.png", false, pixels, 0, NULL), "%s", part.message);
}

static void flip(unsigned int n)
{
	kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[n % 2]->id), 0);
}

static double file_size(const char *name)
{
	struct stat status;

	return stat(name, &status) ? 0 : status.st_size;
}

/* Returns the flips a second of a client that is being recorded. */
static double time_recording(const char *video, double *megabytes_a_frame)
{
	uint64_t lost = kms_stat(kms, 0, "unrecorded");
	unsigned int flips = 0;
	double start, rate;
	pid_t recorder;

	unlink(video);
	recorder = spawn(tool, "record -", video);
	for (start = now_ms(); !file_size(video); usleep(10000))
		check(now_ms() < start + KMS_HANG_MS, "the recording did not begin");
	/* The recorder's buffers fill during the first flips. */
	for (int i = 1; i <= 4; i++)
		flip(i);
	for (start = now_ms(); now_ms() < start + RECORD_MS;)
		flip(++flips);
	rate = flips * 1000 / (now_ms() - start);

	kill(recorder, SIGINT);
	finish(recorder, "record");
	check(kms_stat(kms, 0, "unrecorded") == lost, "the recording has lost frames");
	*megabytes_a_frame = file_size(video) / 1e6 / (flips + 5);
	unlink(video);
	return rate;
}

static void load(const char *variable)
{
	if (kms) {
		kms_fb_free(fbs[0]);
		kms_fb_free(fbs[1]);
		fbs[0] = NULL;
		fbs[1] = NULL;
		kms_close(kms);
	}
	kms_unload("vckms");
	check(!kms_try_load(variable, ""), "cannot load %s", getenv(variable));
	kms = kms_open(NULL);
}

static void time_commands(void)
{
	double times[ARRAY_SIZE(rows)][4], rates[4], size;
	FILE *modes = fopen("list.txt", "w");

	check(modes && fputs("594000 3840 4016 4104 4400 2160 2168 2178 2250\n", modes) >= 0 &&
	      !fclose(modes), "list.txt: %m");
	load("VCKMS_MODULE");
	run("create spare");
	finish(spawn(tool, "-d spare describe", "spare.yaml"), "describe");
	for (int c = 0; c < 4; c++) {
		show(c < 2 ? 640 : 3840, c < 2 ? 480 : 2160, c % 2 ? GRAINY : FLAT);
		for (size_t r = 0; r < ARRAY_SIZE(rows); r++)
			times[r][c] = time_program(tool, rows[r]);
		rates[c] = time_recording("video.mkv", &size);
	}
	run("remove spare");

	printf("%-42s %17s %17s\n%-42s %8s %8s %8s %8s\n", "vckmsctl, median in ms", "640x480",
	       "3840x2160", "", "flat", "grainy", "flat", "grainy");
	for (size_t r = 0; r < ARRAY_SIZE(rows); r++)
		printf("  %-40s %8.1f %8.1f %8.1f %8.1f\n", rows[r].command, times[r][0], times[r][1],
		       times[r][2], times[r][3]);
	printf("  %-40s %8.1f %8.1f %8.1f %8.1f\n", "flips a second of 60, under record", rates[0],
	       rates[1], rates[2], rates[3]);
}

struct figures {
	double ppm, cat, png, png_size, pixel, region, region_of_whole, reading;
	double flips, shared_flips, frame_size;
};

/* Returns how long libpng takes to decode a file, in ms. */
static double time_reading(const char *name)
{
	static png_byte row[VCKMS_MAX_SIZE * 8];
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	double start = now_ms();
	FILE *file = fopen(name, "r");

	check(info && file, "%s: %m", name);
	png_init_io(png, file);
	png_read_info(png, info);
	for (uint32_t y = 0; y < png_get_image_height(png, info); y++)
		png_read_row(png, row, NULL);
	png_destroy_read_struct(&png, &info, NULL);
	fclose(file);
	return now_ms() - start;
}

static struct figures measure(enum content content)
{
	struct figures figures;

	show(1920, 1080, content);
	figures.ppm = time_command("screenshot screen.ppm");
	figures.cat = time_program("cat", (struct row) {
		.command = "/sys/kernel/debug/dri/vckms/crtc-0/frame",
	});
	figures.png = time_command("screenshot screen.png");
	figures.png_size = file_size("screen.png") / 1e6;
	figures.pixel = time_command("pixel 100 100");
	figures.region = time_command("compare part.png --region 10x10+100+100");
	figures.region_of_whole = time_command("compare screen.png --region 10x10+1900+1060");
	figures.reading = time_reading("screen.png");
	figures.shared_flips = time_recording(shared_video, &figures.frame_size);
	figures.flips = time_recording("video.mkv", &figures.frame_size);
	return figures;
}

/* @earlier is 0 if it is unknown. A time shows how many times faster it has become. */
static void print_figure(const char *label, double now, double earlier, const char *target, bool met)
{
	printf("  %-40s %8.1f", label, now);
	if (earlier)
		printf(" %8.1f %6.2f times", earlier, strstr(label, ", ms") ? earlier / now : now / earlier);
	if (target)
		printf("  %s: %s", target, met ? "met" : "MISSED");
	putchar('\n');
}

static void print_targets(struct figures now, struct figures old)
{
	print_figure("screenshot as PPM, ms", now.ppm, old.ppm, old.ppm ? "at least 6" : NULL,
		     old.ppm >= 6 * now.ppm);
	print_figure("cat of debugfs's frame, ms", now.cat, old.cat, NULL, false);
	print_figure("screenshot as PNG, ms", now.png, old.png, old.png ? "at least 2.5" : NULL,
		     old.png >= 2.5 * now.png);
	print_figure("the PNG, MB", now.png_size, old.png_size, NULL, false);
	print_figure("decoding that with libpng, ms", now.reading, old.reading, NULL, false);
	print_figure("pixel, ms", now.pixel, old.pixel, NULL, false);
	print_figure("compare of 10x10, ms", now.region, old.region, "at most twice pixel",
		     now.region <= 2 * now.pixel);
	print_figure("the same, in the whole PNG, ms", now.region_of_whole, old.region_of_whole,
		     "plus decoding", now.region_of_whole <= 2 * now.pixel + now.reading);
	print_figure("flips a second of 60, under record", now.flips, old.flips, "at least 30",
		     now.flips >= 30);
	print_figure("the same, into the host's directory", now.shared_flips, old.shared_flips, NULL, false);
	print_figure("a frame of that video, MB", now.frame_size, old.frame_size, NULL, false);
}

static void time_targets(void)
{
	const char *earlier_tool = getenv("EARLIER_TOOL");

	for (enum content content = GRAINY; content <= NOISE; content++) {
		struct figures earlier = {};

		if (earlier_tool) {
			load("EARLIER_MODULE");
			tool = earlier_tool;
			earlier = measure(content);
		}
		load("VCKMS_MODULE");
		tool = "vckmsctl";
		printf("1920x1080, %-31s %8s%s\n", content_names[content], "now",
		       earlier_tool ? "  earlier" : "");
		print_targets(measure(content), earlier);
	}
}

/* The points are spread over the whole screen. */
static void time_measure(uint32_t width, uint32_t height)
{
	char command[1200] = "measure";
	double one, many;

	show(width, height, GRAINY);
	for (int i = 0; i < 100; i++)
		sprintf(command + strlen(command), " %u %u", i % 10 * (width - 1) / 9,
			i / 10 * (height - 1) / 9);
	one = time_command("measure 100 100");
	many = time_command(command);
	printf("%ux%u, grainy\n", width, height);
	print_figure("measure of 1 point, ms", one, 0, NULL, false);
	print_figure("of 100 points, ms", many, 0, "at most twice that", many <= 2 * one);
}

static void time_comparison(const char *label, const char *in_codes, const char *in_light)
{
	double codes = time_command(in_codes), light = time_command(in_light);
	char text[64];

	snprintf(text, sizeof(text), "compare with %s, ms", label);
	print_figure(text, codes, 0, NULL, false);
	print_figure("the same as light, ms", light, 0, "at most 4 times that", light <= 4 * codes);
}

/* Another frame has other grain, so nearly every pixel differs, as in another program's rendering. */
static void time_light(void)
{
	load("VCKMS_MODULE");
	time_measure(3840, 2160);
	time_measure(1920, 1080);
	run("screenshot screen.ppm");
	run("screenshot screen.png");
	time_comparison("its own PPM", "compare screen.ppm", "compare screen.ppm --delta-e 1");
	flip(1);
	time_comparison("another frame's PPM", "compare screen.ppm --tolerance 4000",
			"compare screen.ppm --delta-e 300");
	time_comparison("another frame's PNG", "compare screen.png --tolerance 4000",
			"compare screen.png --delta-e 300");
}

int main(int argc, char **argv)
{
	char directory[] = "/tmp/commands-XXXXXX";

	setlinebuf(stdout);
	check(asprintf(&shared_video, "%s.mkv", realpath(argv[0], NULL)) > 0, "out of memory");
	check(mkdtemp(directory) && !chdir(directory), "%s: %m", directory);
	for (int i = 1; i < argc; i++) {
		if (!strcmp(argv[i], "commands"))
			time_commands();
		else if (!strcmp(argv[i], "targets"))
			time_targets();
		else if (!strcmp(argv[i], "light"))
			time_light();
		else
			check(false, "no part '%s'", argv[i]);
	}
	return 0;
}
