// SPDX-License-Identifier: GPL-2.0
/* These functions move packets through the port and through sockets. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "agent.h"

/*
 * A serial port of User-Mode Linux stops reading for good once its buffer of 4 KiB has been full.
 * So the host sends no more than this many pieces that the guest has not read.
 */
#define PIECE_SIZE	1024
#define PIECES		3
#define PIPE_SIZE	(1 << 20)
/* Such a port writes 2 KiB at a time. To wake up for each costs the host more than the data does. */
#define GATHER_US	100

static pthread_mutex_t port_lock = PTHREAD_MUTEX_INITIALIZER;
static bool in_guest;
static sem_t room;
/* This is how much of the current piece the host has written, or the guest has read. */
static size_t in_piece;

/* The port is a pipe on the host, and may be a terminal in the guest. */
void open_port(bool guest)
{
	struct termios raw;

	in_guest = guest;
	sem_init(&room, 0, PIECES);
	fcntl(STDIN_FILENO, F_SETPIPE_SZ, PIPE_SIZE);
	if (tcgetattr(STDIN_FILENO, &raw))
		return;
	cfmakeraw(&raw);
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

/* The machine, or another user of a terminal, may have made @fd non-blocking. */
static bool may_retry(int fd, short event)
{
	return errno == EINTR || (errno == EAGAIN && poll(&(struct pollfd) { fd, event }, 1, -1));
}

bool write_all(int fd, const void *data, size_t size)
{
	while (size) {
		ssize_t done = write(fd, data, size);

		if (done < 0 && !may_retry(fd, POLLOUT))
			return false;
		data += done > 0 ? done : 0;
		size -= done > 0 ? done : 0;
	}
	return true;
}

static void make_room(size_t size)
{
	for (in_piece += size; in_piece >= PIECE_SIZE; in_piece -= PIECE_SIZE)
		tell_port(0, ROOM, 0);
}

static void read_exactly(void *data, size_t size)
{
	while (size) {
		ssize_t done = read(STDIN_FILENO, data, size);

		if (done < 0 && may_retry(STDIN_FILENO, POLLIN))
			continue;
		if (done <= 0)
			errx(EXIT_TROUBLE, "the agent's port has closed");
		data += done;
		size -= done;
		if (in_guest)
			make_room(done);
		else if (size > PIECE_SIZE)
			usleep(GATHER_US);
	}
}

void read_port(struct packet *packet)
{
	do {
		read_exactly(packet, HEADER_SIZE);
		if (packet->size > MAX_DATA || packet->kind > EXIT)
			errx(EXIT_TROUBLE, "something else has written to the agent's port");
		read_exactly(packet->data, packet->size);
	} while (packet->kind == ROOM && !sem_post(&room));
}

/* Returns how much of @size the guest has room for, once it has any. */
static size_t take_room(size_t size)
{
	if (!in_piece)
		TEMP_FAILURE_RETRY(sem_wait(&room));
	size = MIN(size, PIECE_SIZE - in_piece);
	in_piece = (in_piece + size) % PIECE_SIZE;
	return size;
}

static void write_locked(const void *data, size_t size)
{
	pthread_mutex_lock(&port_lock);
	for (size_t part; size; data += part, size -= part) {
		part = in_guest ? size : take_room(size);
		if (!write_all(STDOUT_FILENO, data, part))
			err(EXIT_TROUBLE, "the agent's port");
	}
	pthread_mutex_unlock(&port_lock);
}

void write_port(const struct packet *packet)
{
	write_locked(packet, HEADER_SIZE + packet->size);
}

void tell_port(uint32_t session, enum kind kind, int number)
{
	uint32_t packet[] = { session, kind, sizeof(number), number };

	write_locked(packet, sizeof(packet));
}

bool receive_packet(int socket, struct packet *packet)
{
	ssize_t size = TEMP_FAILURE_RETRY(recv(socket, packet, sizeof(*packet), 0));

	return size >= (ssize_t)HEADER_SIZE && size == HEADER_SIZE + packet->size;
}

/* A signal's handler may call this. */
bool send_packet(int socket, uint32_t kind, const void *data, size_t size)
{
	uint32_t header[] = { 0, kind, size };
	struct iovec parts[] = { { header, sizeof(header) }, { (void *)data, size } };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = 2 };

	return TEMP_FAILURE_RETRY(sendmsg(socket, &message, MSG_NOSIGNAL)) > 0;
}

void start_thread(void *(*function)(void *), void *argument)
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, function, argument);
	if (errno)
		err(EXIT_TROUBLE, "cannot start a thread");
	pthread_detach(thread);
}
