// SPDX-License-Identifier: GPL-2.0
/* The record command saves each frame that differs from the one before. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "video.h"

/* The recorder looks this often whether a CRTC has come on, whose first frame waits for it. */
#define OFF_INTERVAL_US	10000
/* After a failure of the recorder, its command has this long to heed SIGTERM. */
#define STOP_SECONDS	5

/**
 * struct source - a CRTC that may be recorded
 * @path: the path of the driver's stream of its frames
 * @stream: that stream, or NULL
 * @lost_before: how many frames earlier recordings of the CRTC have lost
 * @used: the video has a frame of it
 */
struct source {
	const char *path;
	FILE *stream;
	int64_t lost_before;
	bool used;
};

/**
 * struct recording - a video in the making
 * @sources: each CRTC of the device
 * @n_sources: how many there are
 * @source: the one that is recorded, or NULL until the chosen screen is on
 * @screen: its name and that of its monitor
 * @frames: the frame last saved, and the memory for the next; they take turns
 * @start_ns: the time of the first frame
 * @saved: how many frames have been saved
 */
struct recording {
	struct source sources[VCKMS_MAX_OBJECTS], *source;
	unsigned int n_sources;
	const char *screen;
	struct frame frames[2];
	unsigned long long start_ns;
	unsigned int saved;
};

/* This is the PID of the command, until it has been waited for. */
static _Atomic pid_t child;
static _Atomic bool interrupted;
static double deadline;

/* A terminal's signal reaches the command by itself. */
static void interrupt(int number, siginfo_t *info, void *unused)
{
	interrupted = true;
	if (child && info->si_code != SI_KERNEL)
		kill(child, number);
}

/* Unlike SIG_IGN, a handler does not pass to the command. */
static void ignore(int number)
{
}

static bool must_end(void)
{
	return interrupted || seconds_now() >= deadline;
}

static int64_t frames_lost(unsigned int crtc)
{
	return get_number(read_keys(allocated(crtc_file_at(crtc, "stats"))), "unrecorded");
}

static bool is_on(unsigned int crtc)
{
	char *path = allocated(crtc_file_at(crtc, "signal"));
	json_object *signal = read_keys(path);
	bool on = get_number(signal, "active");

	json_object_put(signal);
	free(path);
	return on;
}

/* Returns false if another recorder has the stream. */
static bool hold(struct source *source, bool wanted)
{
	if (source->stream && !wanted) {
		fclose(source->stream);
		source->stream = NULL;
	} else if (!source->stream && wanted) {
		source->stream = fopen(source->path, "re");
		if (!source->stream && errno != EBUSY)
			die_in_debugfs(source->path);
	}
	return source->stream || !wanted;
}

/*
 * While the chosen screen is off, any CRTC that is off may come to drive it. Their streams are
 * all held open, so that its first frame waits.
 */
static void choose_source(struct recording *recording)
{
	int chosen = choose_crtc();
	struct source *source = chosen < 0 ? NULL : &recording->sources[chosen];

	for (int i = 0; i < recording->n_sources; i++) {
		bool on = chosen < 0 && is_on(i);

		/* The screen may have come on since the choice. */
		if (i != chosen && !(on && choose_crtc() == i))
			hold(&recording->sources[i], chosen < 0 && !on);
	}
	/* Another recorder that has waited for its own screen lets go in a moment. */
	for (double end = seconds_now() + 1; source && !hold(source, true); usleep(OFF_INTERVAL_US))
		if (seconds_now() >= end)
			errx(EXIT_FAILURE, "CRTC %d is being recorded already", chosen);

	if (source && source != recording->source)
		recording->screen = name_screen(allocated(json_object_new_object()));
	recording->source = source;
}

static bool same_picture(const struct frame *a, const struct frame *b)
{
	return a->width == b->width && a->height == b->height &&
	       !memcmp(&a->signal, &b->signal, sizeof(a->signal)) &&
	       !memcmp(a->pixels, b->pixels, (size_t)a->width * a->height * BYTES_PER_PIXEL);
}

/* The driver gives a frame at least four times a second, so this does not block for long. */
static bool read_next_frame(struct source *source, struct frame *frame)
{
	const char *error = read_frame(source->stream, frame);

	if (ferror(source->stream)) {
		/*
		 * ECANCELED and ETIMEDOUT are for a slow frame that a modeset or a flip has
		 * cut short.
		 */
		if (errno != ENODATA && errno != ECANCELED && errno != ETIMEDOUT)
			die_in_debugfs(source->path);
		clearerr(source->stream);
		return false;
	}
	if (error)
		errx(EXIT_FAILURE, "%s: %s", source->path, error);
	return true;
}

static void record_frame(struct recording *recording)
{
	struct frame *frame = &recording->frames[recording->saved % 2];

	check_video();
	/* A monitor can move to another CRTC. */
	if (!recording->source || options.monitor)
		choose_source(recording);
	if (!recording->source || !read_next_frame(recording->source, frame)) {
		usleep(OFF_INTERVAL_US);
		return;
	}
	if (same_picture(frame, &recording->frames[!(recording->saved % 2)]))
		return;

	if (!recording->saved++)
		recording->start_ns = frame->time_ns;
	recording->source->used = true;
	add_to_video(frame);
}

/* Returns whether the command has ended, and leaves it to be waited for. */
static bool command_has_ended(void)
{
	siginfo_t info = {};

	return child && (waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid);
}

/* A failure of ours must not leave the command behind as DRM master. */
static void stop_command(void)
{
	double end = seconds_now() + STOP_SECONDS;

	if (!child)
		return;
	kill(child, SIGTERM);
	while (!command_has_ended() && seconds_now() < end)
		usleep(OFF_INTERVAL_US);
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

/*
 * The command gets SIGTERM even if a signal kills the recorder, which posix_spawn() cannot ask
 * for. After fork(), each page of the frames would fault again.
 */
static void start_command(char **command)
{
	static _Atomic int error;
	pid_t pid = vfork();

	if (!pid) {
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		execvp(command[0], command);
		error = errno;
		_exit(EXIT_FAILURE);
	}
	if (pid < 0 || error) {
		errno = error ?: errno;
		die_at(command[0]);
	}
	child = pid;
	atexit(stop_command);
	/* The signal may have come before the handler knew of the command. */
	if (interrupted)
		kill(child, SIGTERM);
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
	long long missed = 0;

	for (unsigned int i = 0; i < recording->n_sources; i++)
		if (recording->sources[i].used)
			missed += frames_lost(i) - recording->sources[i].lost_before;

	if (!recording->saved)
		warnx("no frame was shown: %s", screen_is_off());
	else
		warnx("saved %u frame%s; the first was shown at %.6f, by the clock of 'vckmsctl log'; %s",
		      recording->saved, recording->saved > 1 ? "s" : "", recording->start_ns / 1e9,
		      recording->screen);
	if (missed)
		warnx("missed %lld frame%s that could not wait", missed, missed > 1 ? "s" : "");
}

void run_record(char **arguments)
{
	unsigned int most = options.frames ? parse_number("--frames", options.frames, INT_MAX) :
					     UINT_MAX;
	struct sigaction action = { .sa_sigaction = interrupt, .sa_flags = SA_RESTART | SA_SIGINFO };
	struct recording recording = {};
	bool ended = false;
	const char *path;
	int status;

	deadline = parse_deadline(INFINITY);
	if (!most)
		errx(EXIT_USAGE, "--frames must be at least 1");
	if (arguments[1] && !strcmp(arguments[0], "-"))
		errx(EXIT_USAGE, "the video and the command cannot share standard output");
	for (unsigned int i = 0; i < VCKMS_MAX_OBJECTS && (path = crtc_file_at(i, "record")); i++)
		recording.sources[recording.n_sources++] =
			(struct source) { .path = path, .lost_before = frames_lost(i) };
	choose_source(&recording);

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	signal(SIGPIPE, ignore);
	open_video(arguments[0], must_end);
	record_frame(&recording);
	if (arguments[1])
		start_command(arguments + 1);

	/* One more frame after the end takes what was committed just before it. */
	while (!ended && recording.saved < most) {
		ended = must_end() || command_has_ended();
		record_frame(&recording);
	}
	for (unsigned int i = 0; i < recording.n_sources; i++)
		hold(&recording.sources[i], false);
	close_video();
	summarise(&recording);

	status = child ? finish_command() : EXIT_SUCCESS;
	if (status || !recording.saved)
		exit(status ?: EXIT_FAILURE);
}
