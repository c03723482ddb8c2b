// SPDX-License-Identifier: GPL-2.0
/* The commands of vckmsctl that watch the screen: pixel, trace, wait, compare and record. */
#include <fcntl.h>
#include <png.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "kms.h"

enum { WIDTH = 40, HEIGHT = 30, ORANGE = 0xff8001, PQ_OF_203_NITS = 594 };

static struct kms *kms;
static struct kms_fb *shown;

static struct kms_fb *filled(uint32_t format, uint32_t pixel)
{
	struct kms_fb *fb = kms_fb(kms, format, WIDTH, HEIGHT, NULL);

	kms_fb_fill(fb, pixel);
	return fb;
}

static void start_on(struct kms *device)
{
	char directory[] = "/tmp/screen-XXXXXX";

	check(mkdtemp(directory) && !chdir(directory), "%s: %m", directory);
	alarm(KMS_HANG_MS / 1000);
	kms = device;
	shown = filled(DRM_FORMAT_XRGB8888, ORANGE);
	kms_show(kms, shown, 200);
}

static void start(void)
{
	start_on(kms_open(NULL));
}

static void flip_to(const struct kms_fb *fb)
{
	kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id), 0);
}

static void switch_off(void)
{
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
}

/* Signals PQ, and shows the reference white of HDR in red, the code @green, and no blue. */
static void show_pq(uint32_t green)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = 2 };
	struct kms_fb *fb = filled(DRM_FORMAT_XRGB2101010, PQ_OF_203_NITS << 20 | green << 10);
	struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id);

	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	kms_commit(req, 0);
}

static void check_output(const char *output, const char *wanted)
{
	check(!strcmp(output, wanted), "it printed \"%s\", not \"%s\"", output, wanted);
}

/* Runs a command with --json, and checks the text of what @pointer leads to in its report. */
static void check_report(int status, const char *command, const char *pointer, const char *wanted)
{
	json_object *found = kms_json(json_tokener_parse(kms_ctl(status, "--json %s", command)), pointer);

	test_context("%s, at %s", command, pointer);
	check(found, "the report lacks it");
	if (wanted)
		check_output(json_object_get_string(found), wanted);
}

static void pixel_in_codes_and_light(void)
{
	start();
	check_output(kms_ctl(0, "pixel 39 29"), "65535 32896 257\n");
	kms_ctl(1, "pixel 0 0 40 0");
	kms_ctl(2, "pixel 1x 0");
	((uint32_t *)shown->data[0])[1] = 2;
	check_output(kms_ctl(0, "pixel 1 0 1 1 1 0"), "0 0 514\n65535 32896 257\n0 0 514\n");
	check_report(0, "pixel 0 0 1 0", "/points/1/codes/2", "514");
	check_output(kms_ctl(0, "pixel $(yes 1 | head -n 4096) | uniq -c | tr -s ' '"), " 2048 65535 32896 257\n");
	json_object_object_foreach(kms_ctl_json("trace 1 0"), key, value)
		check(!strcmp(key, "step") ||
		      json_object_equal(value, json_object_object_get(kms_ctl_json("pixel 1 0"), key)),
		      "pixel and trace differ in %s", key);
	show_pq(1023);
	check_output(kms_ctl(0, "pixel 0 0"), "38053 65535 0 (202.93 10000 0 cd/m²)\n");
	check(json_object_get_int(kms_json(kms_ctl_json("pixel 0 0"), "/nits/1")) == 10000, "JSON");
	switch_off();
	kms_ctl(1, "pixel 0 0");
}

/* tests/model/ checks the numbers of random scenes. This is about what a person reads. */
static void trace_in_words(void)
{
	struct kms_pipeline *pipeline;
	struct kms_object *multiplier;
	struct kms_req *req;
	char *wanted;

	start();
	pipeline = kms_pipeline(kms_primary(kms), 0);
	multiplier = kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0);
	req = kms_req(kms);
	kms_set_pipeline(req, kms_primary(kms), pipeline);
	kms_set_multiplier(req, multiplier, 1.5);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 2, 1);
	kms_commit(req, 0);

	check(asprintf(&wanted,
		       "CRTC 0 drives monitor0 (Virtual-1)\n"
		       "Pixel 3,4 of 40x30@200, 8 bpc, colorspace Default, eotf none\n"
		       "Background 0.000000 0.000000 0.000000\n"
		       "Plane %u, framebuffer %u in XR24 (R G B)\n"
		       " codes at 3,4 255 128 1\n"
		       " as values 1.000000 0.501961 0.003922\n"
		       " colorop %u: Multiplier 1.500000 0.752941 0.005882\n"
		       " blended: Pre-multiplied, plane alpha 1 1.000000 0.752941 0.005882 input clamped: R\n"
		       "GAMMA_LUT 1.000000 0.752941 0.005882\n"
		       "Output, in 16 bits\n%s",
		       kms_primary(kms)->id, shown->id, multiplier->id, kms_ctl(0, "pixel 3 4")) > 0,
	      "out of memory");
	check_output(kms_ctl(0, "trace 3 4 | tr -s ' '"), wanted);
}

static void trace_file_refuses_bad_input(void)
{
	static const char *const bad[] = { "1", "1 2 3", "-1 0", "0 65536", "a b", "1  2", " " };
	char path[64], text[8];
	int fd;

	start();
	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/trace", kms->minor);
	fd = open(path, O_RDWR);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		check(write(fd, bad[i], strlen(bad[i])) < 0 && errno == EINVAL, "\"%s\": %m", bad[i]);
	check(read(fd, text, sizeof(text)) < 0 && errno == EINVAL, "a read with no pixel: %m");
}

static void wait_for_signal_and_pixel(void)
{
	FILE *waiter;

	start();
	check_output(kms_ctl(0, "wait -t 0 active=1 mode=40x30 mode=40x30@200 'pixel:1,2=#FF8001'"), "");
	kms_ctl(0, "wait -t 0 pixel:1,2=65535,32890,257 --tolerance 6");
	check_report(1, "wait -t 0 pixel:1,2=65535,32890,257 --tolerance 5", "/seen/pixel:1,2",
		     "65535,32896,257");
	kms_says(kms_ctl(1, "wait -t 0.3 mode=40x3 'pixel:99,0=#000000'"),
		 "last saw active=1 mode=40x30@200 bpc=8 colorspace=Default eotf=none pixel:99,0=outside");
	check_report(1, "wait -t 0 bpc=10", "/met", "false");
	kms_ctl(2, "wait eotf=pq colour=red");
	kms_ctl(2, "wait pixel:1,2=red");
	kms_ctl(2, "wait -t -1 active=1");

	switch_off();
	waiter = popen("exec vckmsctl wait -t 100 eotf=pq 'pixel:0,0=#94ff00'", "r");
	check_report(1, "wait -t 0.5 eotf=pq 'pixel:0,0=#94ff00'", "/seen/pixel:0,0", "off");
	kms_show(kms, shown, 200);
	show_pq(1023);
	check(!pclose(waiter), "it missed the change");
}

/* Orange, but for one pixel at 5,6. */
static void write_picture(const char *name, uint32_t width, uint32_t height, uint32_t odd_argb)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION, .width = width, .height = height,
		.format = PNG_FORMAT_BGRA,
	};
	uint32_t pixels[WIDTH * HEIGHT];

	for (uint32_t i = 0; i < width * height; i++)
		pixels[i] = i == 6 * width + 5 ? odd_argb : 0xff000000 | ORANGE;
	check(png_image_write_to_file(&image, name, false, pixels, 0, NULL), "%s", image.message);
}

/* Gives 0xAARRGGBB. */
static uint32_t *read_picture(const void *png, size_t size)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	uint32_t *pixels = malloc(4 * WIDTH * HEIGHT);

	check(png && png_image_begin_read_from_memory(&image, png, size) &&
	      image.width * image.height <= WIDTH * HEIGHT, "a bad PNG: %s", image.message);
	image.format = PNG_FORMAT_BGRA;
	check(png_image_finish_read(&image, NULL, pixels, 0, NULL), "%s", image.message);
	return pixels;
}

static uint32_t *read_picture_file(const char *name)
{
	size_t size = 0;
	char *png = kms_try_read(&size, "%s", name);

	return read_picture(png, size);
}

static void compare_in_8_bits(void)
{
	uint32_t *diff;

	start();
	write_picture("odd.png", WIDTH, HEIGHT, 0xffff8304);
	kms_says(kms_ctl(1, "compare odd.png --tolerance 2 --diff diff.png"),
		 "1 of 1200 pixels differ (0.0833%%); in steps of 8 bits, the mean is 0.0025, the 99th percentile 0 and the worst 3: at 5,6 the screen has 255 128 1 and the picture 255 131 4");
	diff = read_picture_file("diff.png");
	for (int i = 0; i < WIDTH * HEIGHT; i++)
		check((diff[i] == 0xffff0000) == (i == 6 * WIDTH + 5), "the diff has %08x", diff[i]);
	check(json_object_get_int(kms_json(kms_ctl_json("compare odd.png --tolerance 3"),
					   "/largest")) == 3, "JSON");
	kms_ctl(0, "compare odd.png --region 34x30+6+0");
	kms_ctl(1, "compare odd.png --region 1x1+5+6");

	write_picture("part.png", 8, 8, 0xff000000);
	check_report(1, "compare part.png --region 8x8+10+20", "/x", "15");
	check_report(1, "compare part.png --region 8x8+11+21", "/y", "27");
	check_report(1, "compare part.png", "/obstacle", NULL);
	check_report(1, "compare part.png --region 8x8+33+0", "/obstacle", NULL);
	check_report(1, "compare odd.png --region 8x8+0+23", "/obstacle", NULL);
	kms_ctl(2, "compare part.png --region 8x8");
	kms_ctl(1, "compare /dev/zero");
	kms_ctl(2, "compare odd.png --tolerance 255");
	kms_ctl(1, "list >/dev/null; yes | vckmsctl compare -");
	kms_ctl(1, "list >/dev/null; head -c -20 odd.png | vckmsctl compare --tolerance 3 -");

	write_picture("masked.png", WIDTH, HEIGHT, 0);
	kms_ctl(0, "compare masked.png");
	check_report(1, "compare masked.png --region 1x1+5+6", "/compared", "0");
}

static void compare_waits_for_16_bits(void)
{
	FILE *waiter;

	start();
	show_pq(513);
	kms_ctl(0, "screenshot deep.png");
	show_pq(512);
	waiter = popen("exec vckmsctl compare deep.png --timeout 100", "r");
	check_report(1, "compare deep.png --timeout 0.5", "/largest", "64");
	show_pq(513);
	check(!pclose(waiter), "it missed the change");
}

/* tests/config/screenshot.c has each kind of tag. */
static void compare_notices_that_hdr_is_lost(void)
{
	struct kms_req *req;

	start();
	show_pq(513);
	kms_ctl(0, "screenshot hdr.png && vckmsctl compare hdr.png && cat hdr.png | vckmsctl compare -");
	kms_ctl(0, "screenshot hdr.ppm && vckmsctl compare hdr.ppm && cat hdr.ppm | vckmsctl compare -");

	req = kms_req_with(kms, kms->connectors, "HDR_OUTPUT_METADATA", 0);
	kms_commit(req, 0);
	check_report(1, "compare hdr.png", "/obstacle", NULL);
	kms_ctl(1, "compare hdr.ppm --region 1x1+0+0");
	kms_ctl(0, "screenshot sdr.png && vckmsctl compare sdr.png");
	show_pq(513);
	kms_ctl(1, "compare sdr.png");
	kms_ctl(0, "compare hdr.png && cmp hdr.ppm " KMS_DEBUGFS "/crtc-0/frame", kms->minor);
}

/* tests/config/pictures.c checks the conversion. */
static void screenshot_in_sdr(void)
{
	start();
	kms_ctl(0, "screenshot --sdr plain.png");
	check(*read_picture_file("plain.png") == (0xff000000 | ORANGE), "an SDR frame changed");
	show_pq(0);
	kms_ctl(0, "screenshot --sdr hdr.png");
	check(*read_picture_file("hdr.png") == 0xffff0000, "reference white is not full red");
}

/* Gives the blue of the first pixel of each frame. */
static unsigned int read_video(const char *name, uint8_t *blues, unsigned int room)
{
	size_t size;
	char *video = kms_try_read(&size, "%s", name), *at = video;
	unsigned int count = 0;

	check(video, "%s: %m", name);
	while ((at = memmem(at + 1, video + size - at - 1, "\x89PNG", 4))) {
		check(count < room, "too many frames");
		blues[count++] = *read_picture(at, video + size - at);
	}
	return count;
}

/* It returns once the recording has begun. Its command ends when @pipe is closed. */
static FILE *start_recorder(void)
{
	FILE *pipe;

	check(!mkfifo("begun", 0600), "mkfifo: %m");
	pipe = popen("exec vckmsctl record video.mkv -- sh -c ': >begun; cat; exit 7' 2>errors", "w");
	check(!close(open("begun", O_RDONLY)), "begun: %m");
	return pipe;
}

/* At 200 Hz the client is much faster than the recorder, and a modeset comes in between. */
static void record_each_flip(bool with_crcs)
{
	enum { FLIPS = 30 };
	struct kms_capture *capture;
	uint8_t blues[FLIPS + 8];
	unsigned int count;
	FILE *recorder;

	start();
	capture = with_crcs ? kms_capture_start(kms, 0) : NULL;
	recorder = start_recorder();
	kms_ctl(1, "record other.mkv");
	for (int i = 1; i <= FLIPS; i++) {
		struct kms_fb *fb = filled(DRM_FORMAT_XRGB8888, 1 + i);

		if (i == FLIPS / 2 && !with_crcs)
			kms_show(kms, fb, 100);
		else
			flip_to(fb);
		/* The same picture again is left out. */
		flip_to(fb);
	}
	check(!capture || !kms_capture_stop(capture, NULL), "a frame had no CRC");
	check(WEXITSTATUS(pclose(recorder)) == 7, "the command's status is lost");

	count = read_video("video.mkv", blues, sizeof(blues));
	check(count == 1 + FLIPS, "%u frames; %s", count, kms_try_read(NULL, "errors"));
	for (unsigned int i = 0; i < count; i++)
		check(blues[i] == 1 + i, "frame %u is number %u", i, blues[i] - 1);
	check(!strstr(kms_try_read(NULL, "errors"), "missed"), "it says that it missed frames");
}

static void record_misses_nothing(void)
{
	record_each_flip(false);
}

static void record_beside_crcs(void)
{
	record_each_flip(true);
}

static void record_ends(void)
{
	uint8_t blues[4];
	FILE *recorder;

	start();
	kms_ctl(0, "record still.mkv --timeout 0.6");
	check(read_video("still.mkv", blues, sizeof(blues)) == 1, "a still picture was repeated");
	kms_ctl(0, "record one.mkv --frames 1");
	check(read_video("one.mkv", blues, sizeof(blues)) == 1, "not one frame");
	kms_ctl(0, "record stopped.mkv -- sh -c 'trap \"exit 0\" TERM; kill $PPID; while sleep 1; do :; done'");

	/* Drawing to the front buffer needs no commit. */
	recorder = start_recorder();
	kms_fb_fill(shown, 9);
	pclose(recorder);
	check(read_video("video.mkv", blues, sizeof(blues)) >= 2, "the drawing was not recorded");

	switch_off();
	kms_ctl(1, "record dark.mkv --timeout 0.1");
}

/* The command saves its PID, and the recorder's. */
#define LASTING_COMMAND "sh -c 'echo $$ $PPID >pids; : >begun; exec sleep 1000'"

static void read_pids(pid_t *command, pid_t *recorder)
{
	check(!close(open("begun", O_RDONLY)), "begun: %m");
	check(sscanf(kms_try_read(NULL, "pids"), "%d %d", command, recorder) == 2, "no PIDs");
}

static void record_leaves_no_command_behind(void)
{
	pid_t command, recorder;
	int viewer, status;
	FILE *pipe;

	start();
	check(!mkfifo("begun", 0600) && !mkfifo("video", 0600), "mkfifo: %m");
	pipe = popen("exec vckmsctl record video -- " LASTING_COMMAND " 2>errors", "w");
	viewer = open("video", O_RDONLY);
	read_pids(&command, &recorder);
	close(viewer);
	flip_to(filled(DRM_FORMAT_XRGB8888, 1));
	status = pclose(pipe);
	check(WIFEXITED(status) && WEXITSTATUS(status) == 1, "the recorder ended with %#x", status);
	check(kill(command, 0) && errno == ESRCH, "the command outlived a broken pipe");

	/* The command of a recorder that is killed becomes this process's child. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	pipe = popen("exec vckmsctl record video.mkv -- " LASTING_COMMAND, "w");
	read_pids(&command, &recorder);
	kill(recorder, SIGKILL);
	pclose(pipe);
	check(waitpid(command, &status, 0) == command && WTERMSIG(status) == SIGTERM, "it ended with %#x",
	      status);
}

/* If any of these hung, the alarm would go off. */
static void record_ends_while_its_reader_stalls(void)
{
	pid_t command, recorder;
	FILE *pipe;

	start();
	kms_show(kms, kms_fb_noisy(kms, 256, 256, 1), 60);
	check(!mkfifo("begun", 0600) && !mkfifo("video", 0600), "mkfifo: %m");
	kms_ctl(1, "record video --timeout 0.1");

	check(open("video", O_RDONLY | O_NONBLOCK) >= 0, "video: %m");
	kms_ctl(1, "record - --timeout 0.1 >video");
	pipe = popen("exec vckmsctl record video -- " LASTING_COMMAND " 2>errors", "w");
	read_pids(&command, &recorder);
	kill(recorder, SIGTERM);
	check(WEXITSTATUS(pclose(pipe)) == 1, "a video that is cut short counts as saved");
}

/* The recording begins while all is off, and CRTC 0 then shows another monitor. */
static void record_waits_for_its_screen(void)
{
	uint8_t blues[4];
	FILE *recorder;

	kms_describe("test", 2, 0);
	start_on(kms_enable("test"));
	switch_off();
	check(!mkfifo("begun", 0600), "mkfifo: %m");
	recorder = popen("exec vckmsctl -d test -m 1 record video.mkv -- sh -c ': >begun; cat' 2>errors", "w");
	check(!close(open("begun", O_RDONLY)), "begun: %m");

	for (unsigned int i = 0; i < 3; i++) {
		struct kms_req *req = kms_req(kms);

		kms_set_mode(req, !!i, kms_mode(WIDTH, HEIGHT, 200));
		kms_set_plane(req, kms_plane(kms, !!i, DRM_PLANE_TYPE_PRIMARY, 0), !!i,
			      filled(DRM_FORMAT_XRGB8888, 10 + i), 0, 0);
		kms_commit(req, 0);
	}
	check(!pclose(recorder), "%s", kms_try_read(NULL, "errors"));
	check(read_video("video.mkv", blues, sizeof(blues)) == 2 && blues[0] == 11 && blues[1] == 12,
	      "the frames are wrong; %s", kms_try_read(NULL, "errors"));
	kms_close(kms);
	kms_remove("test");
}

static void stopped_reader_holds_one_flip(void)
{
	char path[64], header[256] = "";
	int fd;

	start_on(kms_create("test", "full"));
	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/record", kms->minor);
	fd = open(path, O_RDONLY);
	check(fd >= 0, "%s: %m", path);
	/* If each of these waited, the alarm would go off. */
	for (int i = 0; i < 50; i++)
		flip_to(shown);
	check(read(fd, header, sizeof(header) - 1) > 0, "reading: %m");
	kms_says(header, "# time_ns ");
	check(kms_stat(kms, 0, "unrecorded") == 50, "%s", kms_crtc_file(kms, 0, "stats"));

	/* The reader is back, and busy: each cursor move but the last is replaced unseen. */
	check(!drmModeSetCursor(kms->fd, kms->crtcs->id, shown->handle[0], 8, 8), "cursor: %m");
	for (int i = 0; i < 3; i++) {
		kms_vblank(kms, 0, 2);
		check(!drmModeMoveCursor(kms->fd, kms->crtcs->id, i, i), "cursor: %m");
	}
	check(kms_stat(kms, 0, "unrecorded") >= 53, "%s", kms_crtc_file(kms, 0, "stats"));

	/* The file is the last to hold the device. */
	kms_fb_free(shown);
	kms_close(kms);
	kms_remove("test");
	check(read(fd, header, 1) < 0 && !close(fd), "the file outlived its device");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(pixel_in_codes_and_light), TEST(trace_in_words),
		TEST(trace_file_refuses_bad_input), TEST(wait_for_signal_and_pixel), TEST(compare_in_8_bits),
		TEST(compare_waits_for_16_bits), TEST(compare_notices_that_hdr_is_lost),
		TEST(screenshot_in_sdr), TEST(record_misses_nothing), TEST(record_beside_crcs),
		TEST(record_ends), TEST(record_leaves_no_command_behind),
		TEST(record_ends_while_its_reader_stalls), TEST(record_waits_for_its_screen),
		TEST(stopped_reader_holds_one_flip),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
