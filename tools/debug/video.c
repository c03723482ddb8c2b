// SPDX-License-Identifier: GPL-2.0
/*
 * A thread compresses and writes the frames of a recording. The main thread takes the next frame
 * meanwhile, and still sees signals and its time limit when a pipe blocks.
 */
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "video.h"

/* A frame that comes this soon after the last was written is from a client that had to wait. */
#define HURRY_SECONDS	0.05
/* A pipe that takes no piece of this size for this long has stalled. */
#define PIECE_SIZE	(64 << 10)
#define STALL_SECONDS	1
#define POLL_NS		100000000

/**
 * struct video - the file, and the job that the thread has
 * @name: the name of the file
 * @file: the file, which is written past its buffer
 * @regular: it is a regular file, which may be slow but does not stall
 * @frame: the frame to add, or NULL to close the file
 * @microseconds: its time
 * @start: this is posted to start a job
 * @done: this is posted once it is done
 * @busy: the main thread has yet to see a job done
 * @blocked_since: when the thread began a call that a reader can block, or 0
 * @error: why a job has failed, or NULL
 * @head: what precedes the PNG in the file
 * @png: the PNG of @frame
 */
static struct video {
	const char *name;
	FILE *file;
	bool regular;
	struct frame *frame;
	uint64_t microseconds;
	sem_t start, done;
	bool busy;
	_Atomic double blocked_since;
	const char *_Atomic error;
	struct bytes head, png;
} video;

static const char *send_bytes(const struct bytes *bytes)
{
	for (size_t sent = 0; sent < bytes->size;) {
		size_t left = bytes->size - sent;
		ssize_t written;

		video.blocked_since = video.regular ? 0 : seconds_now();
		written = write(fileno(video.file), bytes->data + sent,
				video.regular || left < PIECE_SIZE ? left : PIECE_SIZE);
		video.blocked_since = 0;
		if (written < 0)
			return strerror(errno);
		sent += written;
	}
	return NULL;
}

static const char *write_frame(bool first, bool hurried)
{
	FILE *head = allocated(open_bytes(&video.head)), *png = allocated(open_bytes(&video.png));
	struct picture picture = frame_picture(video.frame);
	const char *error;

	video.head.size = 0;
	video.png.size = 0;
	picture.hurried = hurried;
	error = write_png(&picture, png);
	if (first)
		write_video_header(head, picture.width, picture.height);
	start_video_frame(head, video.microseconds, video.png.size);
	if (ferror(head))
		error = strerror(ENOMEM);
	fclose(head);
	fclose(png);
	return error ?: send_bytes(&video.head) ?: send_bytes(&video.png);
}

static void *do_jobs(void *unused)
{
	struct stat status;

	/* A FIFO opens only once it has a reader. */
	if (!stat(video.name, &status) && S_ISFIFO(status.st_mode))
		video.blocked_since = seconds_now();
	video.file = open_output(video.name);
	video.blocked_since = 0;
	video.regular = !fstat(fileno(video.file), &status) && S_ISREG(status.st_mode);

	for (bool first = true; ; first = false) {
		double idle_since = seconds_now();

		sem_post(&video.done);
		while (sem_wait(&video.start))
			;
		if (!video.frame)
			break;
		video.error = write_frame(first, !first && seconds_now() < idle_since + HURRY_SECONDS);
	}
	close_output(video.file, video.name);
	sem_post(&video.done);
	return NULL;
}

void open_video(const char *name)
{
	pthread_t thread;

	video.name = name;
	video.busy = true;
	sem_init(&video.start, 0, 0);
	sem_init(&video.done, 0, 0);
	errno = pthread_create(&thread, NULL, do_jobs, NULL);
	if (errno)
		die_at(name);
}

void add_to_video(struct frame *frame, uint64_t microseconds)
{
	video.frame = frame;
	video.microseconds = microseconds;
	video.busy = true;
	sem_post(&video.start);
}

void close_video(void)
{
	add_to_video(NULL, 0);
}

void check_video(void)
{
	if (video.error)
		errx(EXIT_FAILURE, "%s: %s", video.name, video.error);
}

void wait_for_video(bool (*must_end)(void))
{
	while (video.busy) {
		double blocked_since = video.blocked_since;
		struct timespec until;

		if (blocked_since && seconds_now() > blocked_since + STALL_SECONDS && must_end())
			errx(EXIT_FAILURE, "%s: nobody is reading it, so the video is cut short", video.name);

		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_sec += (until.tv_nsec + POLL_NS) / 1000000000;
		until.tv_nsec = (until.tv_nsec + POLL_NS) % 1000000000;
		video.busy = sem_clockwait(&video.done, CLOCK_MONOTONIC, &until);
	}
	check_video();
}
