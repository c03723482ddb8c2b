// SPDX-License-Identifier: GPL-2.0
/* The record command saves each frame that differs from the one before. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "debug.h"

/* The recorder looks this often whether a CRTC has come on, whose first frame waits for it. */
#define OFF_INTERVAL_US 10000

/**
 * struct recording - a video in the making
 * @name: the name of the video's file
 * @video: that file
 * @path: the path of the driver's stream of frames
 * @stream: that stream
 * @last: the frame last saved
 * @next: the memory for the frame after @last
 * @start_ns: the time of the first frame
 * @saved: how many frames have been saved
 * @lost_before: how many frames earlier recordings of the CRTC have lost
 */
struct recording {
	const char *name;
	FILE *video;
	const char *path;
	FILE *stream;
	struct frame last, next;
	unsigned long long start_ns;
	unsigned int saved;
	int64_t lost_before;
};

/* This is the PID of the command, until it has been waited for. */
static _Atomic pid_t child;
static _Atomic bool interrupted;

/* A terminal's signal reaches the command by itself. */
static void interrupt(int number, siginfo_t *info, void *unused)
{
	interrupted = true;
	if (child && info->si_code != SI_KERNEL)
		kill(child, number);
}

/* A failure of ours must not leave the command behind as DRM master. */
static void stop_command(void)
{
	if (child)
		kill(child, SIGTERM);
}

static int64_t frames_lost(void)
{
	return get_number(read_keys(crtc_file("stats")), "unrecorded");
}

static bool same_picture(const struct frame *a, const struct frame *b)
{
	return a->width == b->width && a->height == b->height &&
	       !memcmp(&a->signal, &b->signal, sizeof(a->signal)) &&
	       !memcmp(a->pixels, b->pixels, (size_t)a->width * a->height * BYTES_PER_PIXEL);
}

static void save_frame(struct recording *recording)
{
	struct frame frame = recording->next;
	const char *error;
	char *png = NULL;
	size_t size = 0;
	FILE *memory = allocated(open_memstream(&png, &size));

	error = write_screenshot(&frame, memory);
	if (fclose(memory) || error)
		errx(EXIT_FAILURE, "%s: %s", recording->name, error ?: "out of memory");

	if (!recording->saved++) {
		recording->start_ns = frame.time_ns;
		write_video_header(recording->video, frame.width, frame.height);
	}
	write_video_frame(recording->video, (frame.time_ns - recording->start_ns) / 1000, png, size);
	if (ferror(recording->video))
		die_at(recording->name);
	free(png);
	recording->next = recording->last;
	recording->last = frame;
}

/* The driver gives a frame at least four times a second, so this does not block for long. */
static void record_frame(struct recording *recording)
{
	const char *error = read_frame(recording->stream, &recording->next);

	if (ferror(recording->stream)) {
		/*
		 * ECANCELED and ETIMEDOUT are for a slow frame that a modeset or a flip has
		 * cut short.
		 */
		if (errno != ENODATA && errno != ECANCELED && errno != ETIMEDOUT)
			die_in_debugfs(recording->path);
		clearerr(recording->stream);
		usleep(OFF_INTERVAL_US);
		return;
	}
	if (error)
		errx(EXIT_FAILURE, "%s: %s", recording->path, error);

	if (!same_picture(&recording->last, &recording->next))
		save_frame(recording);
}

static void start_command(char **command)
{
	pid_t pid;

	errno = posix_spawnp(&pid, command[0], NULL, NULL, command, environ);
	if (errno)
		die_at(command[0]);
	child = pid;
	atexit(stop_command);
	/* The signal may have come before the handler knew of the command. */
	if (interrupted)
		stop_command();
}

/* Returns whether the command has ended, and leaves it to be waited for. */
static bool command_has_ended(void)
{
	siginfo_t info = {};

	return child && (waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid);
}

/* Waits for the command, and returns its status as a shell would give it. */
static int finish_command(void)
{
	int status = 0;

	waitpid(child, &status, 0);
	child = 0;
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void summarise(const struct recording *recording)
{
	long long missed = frames_lost() - recording->lost_before;

	if (!recording->saved)
		warnx("no frame was shown, because the CRTC was off");
	else
		warnx("saved %u frame%s; the first was shown at %.6f, by the clock of 'vckmsctl log'",
		      recording->saved, recording->saved > 1 ? "s" : "", recording->start_ns / 1e9);
	if (missed)
		warnx("missed %lld frame%s that could not wait", missed, missed > 1 ? "s" : "");
}

void run_record(char **arguments)
{
	unsigned int most = options.frames ? parse_number("--frames", options.frames, INT_MAX) :
					     UINT_MAX;
	struct sigaction action = { .sa_sigaction = interrupt, .sa_flags = SA_RESTART | SA_SIGINFO };
	struct recording recording = { .name = arguments[0] };
	double deadline = parse_deadline(INFINITY);
	bool ended = false;
	int status;

	if (!most)
		errx(EXIT_USAGE, "--frames must be at least 1");
	if (arguments[1] && !strcmp(recording.name, "-"))
		errx(EXIT_USAGE, "the video and the command cannot share standard output");
	recording.lost_before = frames_lost();
	recording.path = crtc_file("record");
	recording.stream = fopen(recording.path, "re");
	if (!recording.stream && errno == EBUSY)
		errx(EXIT_FAILURE, "CRTC %s is being recorded already", options.crtc ?: "0");
	if (!recording.stream)
		die_in_debugfs(recording.path);

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	recording.video = open_output(recording.name);
	record_frame(&recording);
	if (arguments[1])
		start_command(arguments + 1);

	/* One more frame after the end takes what was committed just before it. */
	while (!ended && recording.saved < most) {
		ended = interrupted || seconds_now() >= deadline || command_has_ended();
		record_frame(&recording);
	}
	fclose(recording.stream);
	close_output(recording.video, recording.name);
	summarise(&recording);

	status = child ? finish_command() : EXIT_SUCCESS;
	if (status || !recording.saved)
		exit(status ?: EXIT_FAILURE);
}
