// SPDX-License-Identifier: GPL-2.0
/*
 * usage: VNC_PASSWORD=WORD client PORT
 *
 * A VNC viewer on LibVNCClient, which does each line of its input and answers with one line:
 * "ok", a figure, or what it has seen instead. It asks for JPEG, as viewers do by default.
 *
 *   match FILE		waits until its picture is this PNG
 *   pixel X Y RRGGBB	waits until a pixel has this colour
 *   save FILE		saves its picture as a PNG
 *   type TEXT		presses the key of each character, without Shift
 *   down SYM, up SYM	a key, by its keysym in hexadecimal
 *   point X Y BUTTONS
 *   stall		asks for the whole picture, and reads nothing until the next line
 *   rate SECONDS	gives the pictures a second
 *   drag SECONDS	gives them while it moves the pointer, with its first button down
 *   echo SYM		gives the milliseconds from that key to the next picture
 */
#include <png.h>
#include <rfb/rfbclient.h>
#include <stdbool.h>
#include <time.h>

/* What has not happened after this long is taken never to happen. */
#define HANG_SECONDS 120

static rfbClient *client;
static unsigned int pictures;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static char *password(rfbClient *unused)
{
	return strdup(getenv("VNC_PASSWORD") ?: "");
}

static void count_picture(rfbClient *unused)
{
	pictures++;
}

/* Handles a message if one comes soon. Returns false after @deadline. */
static bool receive(double deadline)
{
	int ready = client->buffered ? 1 : WaitForMessage(client, 4000);

	if (ready < 0 || (ready && !HandleRFBServerMessage(client))) {
		puts("disconnected");
		exit(EXIT_FAILURE);
	}
	return now() < deadline;
}

static uint32_t colour_at(const uint8_t *pixels, size_t index)
{
	return pixels[4 * index] << 16 | pixels[4 * index + 1] << 8 | pixels[4 * index + 2];
}

static bool shows(const png_image *image, const uint8_t *pixels, char *seen)
{
	sprintf(seen, "the size is %dx%d", client->width, client->height);
	if (client->width != image->width || client->height != image->height)
		return false;
	for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
		if (colour_at(client->frameBuffer, i) != colour_at(pixels, i)) {
			sprintf(seen, "pixel %zu,%zu is %06x, not %06x", i % image->width, i / image->width,
				colour_at(client->frameBuffer, i), colour_at(pixels, i));
			return false;
		}
	}
	sprintf(seen, "ok");
	return true;
}

static void match(const char *name, double deadline)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	char seen[128] = "the PNG cannot be read";
	uint8_t *pixels = NULL;

	if (png_image_begin_read_from_file(&image, name)) {
		image.format = PNG_FORMAT_RGBA;
		pixels = malloc(PNG_IMAGE_SIZE(image));
	}
	if (pixels && png_image_finish_read(&image, NULL, pixels, 0, NULL))
		while (!shows(&image, pixels, seen) && receive(deadline))
			;
	free(pixels);
	puts(seen);
}

static bool has_pixel(int x, int y, uint32_t colour)
{
	return x < client->width && y < client->height &&
	       colour_at(client->frameBuffer, y * client->width + x) == colour;
}

static bool save(const char *name)
{
	png_image image = { NULL, PNG_IMAGE_VERSION, client->width, client->height, PNG_FORMAT_RGBA };

	for (size_t i = 0; i < (size_t)image.width * image.height; i++)
		client->frameBuffer[4 * i + 3] = UINT8_MAX;
	return png_image_write_to_file(&image, name, 0, client->frameBuffer, 0, NULL);
}

static bool press(uint32_t keysym)
{
	return SendKeyEvent(client, keysym, true) && SendKeyEvent(client, keysym, false);
}

static void run_for(double seconds)
{
	double deadline = now() + seconds;

	while (receive(deadline))
		;
}

static double time_drag(double seconds)
{
	double start = now();

	pictures = 0;
	do {
		int step = abs((int)((now() - start) * 300) % 400 - 200);

		SendPointerEvent(client, client->width / 3 + step, client->height / 3 + step, 1);
		run_for(0.008);
	} while (now() < start + seconds);
	SendPointerEvent(client, 0, 0, 0);
	return pictures / seconds;
}

static double time_echo(uint32_t keysym, double deadline)
{
	double start;

	run_for(0.3);
	pictures = 0;
	start = now();
	press(keysym);
	while (!pictures && receive(deadline))
		;
	return 1000 * (now() - start);
}

/* Does a line whose answer is whether it has worked. */
static bool act(const char *line, double deadline)
{
	unsigned int number;
	int x, y;

	if (sscanf(line, "pixel %d %d %x", &x, &y, &number) == 3) {
		while (!has_pixel(x, y, number) && receive(deadline))
			;
		return has_pixel(x, y, number);
	}
	if (sscanf(line, "point %d %d %u", &x, &y, &number) == 3)
		return SendPointerEvent(client, x, y, number);
	if (sscanf(line, "down %x", &number) == 1 || sscanf(line, "up %x", &number) == 1)
		return SendKeyEvent(client, number, *line == 'd');
	if (!strcmp(line, "stall"))
		return SendFramebufferUpdateRequest(client, 0, 0, client->width, client->height, false);
	if (!strncmp(line, "save ", 5))
		return save(line + 5);
	if (strncmp(line, "type ", 5))
		return false;
	for (line += 5; *line && press((uint8_t)*line); line++)
		usleep(20000);
	return !*line;
}

int main(int argc, char **argv)
{
	unsigned int keysym;
	char line[512];
	double seconds;

	if (argc != 2)
		return 2;
	rfbEnableClientLogging = false;
	client = rfbGetClient(8, 3, 4);
	client->serverHost = strdup("127.0.0.1");
	client->serverPort = atoi(argv[1]);
	client->GetPassword = password;
	client->FinishedFrameBufferUpdate = count_picture;
	client->canHandleNewFBSize = true;
	client->appData.encodingsString = "tight";
	client->appData.compressLevel = 2;
	client->appData.qualityLevel = 8;
	setlinebuf(stdout);
	if (!rfbInitClient(client, NULL, NULL)) {
		puts("refused");
		return EXIT_FAILURE;
	}
	puts("ok");

	while (fgets(line, sizeof(line), stdin)) {
		double deadline = now() + HANG_SECONDS;

		line[strcspn(line, "\n")] = '\0';
		if (!strncmp(line, "match ", 6)) {
			match(line + 6, deadline);
		} else if (sscanf(line, "rate %lf", &seconds) == 1) {
			run_for(1);
			pictures = 0;
			run_for(seconds);
			printf("%.1f\n", pictures / seconds);
		} else if (sscanf(line, "drag %lf", &seconds) == 1) {
			printf("%.1f\n", time_drag(seconds));
		} else if (sscanf(line, "echo %x", &keysym) == 1) {
			printf("%.1f\n", time_echo(keysym, deadline));
		} else {
			puts(act(line, deadline) ? "ok" : "failed");
		}
	}
	return EXIT_SUCCESS;
}
