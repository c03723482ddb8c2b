// SPDX-License-Identifier: GPL-2.0
/*
 * This file saves the frames of a recording. A second thread writes each one, so that the main
 * thread can take and compress the next, and still sees signals and its time limit when a pipe
 * blocks.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "video.h"

/* A frame that is shown this soon after the last was saved is from a client that had to wait. */
#define HURRY_SECONDS	0.05
/* A pipe that takes no piece of this size for this long has stalled. */
#define PIECE_SIZE	(64 << 10)
#define STALL_SECONDS	1
#define POLL_NS		100000000

/* A frame goes into the file as Matroska's @head, and then its @png. */
struct packet {
	struct bytes head, png;
};

/**
 * struct video - the file, and what the two threads share
 * @blocked_since: when the writer began a call that a reader can block, or 0
 * @error: the errno of a write that has failed, or 0
 * @name: the name of the file
 * @must_end: tells whether a reader that has stalled is given up
 * @count: how many frames have been added
 * @start_ns: the time of the first
 * @added_at: when the last was added
 * @packets: the one being written and the one being made; they take turns
 * @packet: the one to write next, or NULL to close the file
 * @start: this is posted for the writer to take @packet
 * @done: the writer posts this each time that it is ready
 */
static struct video {
	double _Atomic blocked_since;
	int _Atomic error;
	const char *name;
	bool (*must_end)(void);
	unsigned int count;
	unsigned long long start_ns;
	double added_at;
	struct packet packets[2], *packet;
	sem_t start, done;
} video;

/* A regular file may be slow, but does not stall. */
static void send_bytes(int fd, bool regular, const struct bytes *bytes)
{
	for (size_t sent = 0; sent < bytes->size && !video.error;) {
		size_t left = bytes->size - sent;
		ssize_t written;

		video.blocked_since = regular ? 0 : seconds_now();
		written = write(fd, bytes->data + sent, regular || left < PIECE_SIZE ? left : PIECE_SIZE);
		video.blocked_since = 0;
		if (written < 0)
			video.error = errno;
		sent += written;
	}
}

static void *write_packets(void *unused)
{
	struct stat status;
	bool regular;
	FILE *file;

	/* A FIFO opens only once it has a reader. */
	if (!stat(video.name, &status) && S_ISFIFO(status.st_mode))
		video.blocked_since = seconds_now();
	file = open_output(video.name);
	video.blocked_since = 0;
	regular = !fstat(fileno(file), &status) && S_ISREG(status.st_mode);

	while (true) {
		sem_post(&video.done);
		while (sem_wait(&video.start))
			;
		if (!video.packet)
			break;
		send_bytes(fileno(file), regular, &video.packet->head);
		send_bytes(fileno(file), regular, &video.packet->png);
		/* In a guest, pages that have been used before are much cheaper than new ones. */
		if (video.packet->png.size > PIECE_SIZE)
			posix_fadvise(fileno(file), 0, 0, POSIX_FADV_DONTNEED);
	}
	close_output(file, video.name);
	sem_post(&video.done);
	return NULL;
}

void check_video(void)
{
	if (video.error)
		errx(EXIT_FAILURE, "%s: %s", video.name, strerror(video.error));
}

static void wait_for_writer(void)
{
	struct timespec until;

	do {
		double blocked_since = video.blocked_since;

		if (blocked_since && seconds_now() > blocked_since + STALL_SECONDS && video.must_end())
			errx(EXIT_FAILURE, "%s: nobody is reading it, so the video is cut short", video.name);
		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_sec += (until.tv_nsec + POLL_NS) / 1000000000;
		until.tv_nsec = (until.tv_nsec + POLL_NS) % 1000000000;
	} while (sem_clockwait(&video.done, CLOCK_MONOTONIC, &until));
	check_video();
}

static void hand_over(struct packet *packet)
{
	wait_for_writer();
	video.packet = packet;
	sem_post(&video.start);
}

void open_video(const char *name, bool (*must_end)(void))
{
	pthread_t thread;

	video.name = name;
	video.must_end = must_end;
	sem_init(&video.start, 0, 0);
	sem_init(&video.done, 0, 0);
	errno = pthread_create(&thread, NULL, write_packets, NULL);
	if (errno)
		die_at(name);
	wait_for_writer();
	sem_post(&video.done);
}

void add_to_video(struct frame *frame)
{
	struct packet *packet = &video.packets[video.count % 2];
	FILE *head = allocated(open_bytes(&packet->head)), *png = allocated(open_bytes(&packet->png));
	struct picture picture = frame_picture(frame);
	const char *error;

	packet->head.size = 0;
	packet->png.size = 0;
	picture.hurried = frame->time_ns / 1e9 < video.added_at + HURRY_SECONDS;
	error = write_png(&picture, png);
	if (!video.count++) {
		video.start_ns = frame->time_ns;
		write_video_header(head, frame->width, frame->height);
	}
	start_video_frame(head, (frame->time_ns - video.start_ns) / 1000, packet->png.size);
	if (error || ferror(head))
		errx(EXIT_FAILURE, "%s: %s", video.name, error ?: strerror(ENOMEM));
	fclose(head);
	fclose(png);

	hand_over(packet);
	video.added_at = seconds_now();
}

void close_video(void)
{
	hand_over(NULL);
	wait_for_writer();
}
