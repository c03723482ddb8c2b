// SPDX-License-Identifier: GPL-2.0
/* In the guest, each session has a thread that runs its command and passes its streams on. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent.h"

#define PIPE_SIZE	(1 << 20)
#define LOG_SIZE	(16 << 20)
/* A command whose client has gone has this long to heed SIGHUP. */
#define HANGUP_MS	5000

/* These are the places of a session's descriptors. The first three are in the order of enum kind. */
enum { FD_OUTPUT, FD_ERRORS, FD_LOG, STREAMS, FD_INPUT = STREAMS, FD_PROCESS, FD_CLIENT, FDS };

/**
 * struct session - a command that is running
 * @number: the number in its packets
 * @pid: the command, which leads a session of the kernel's too
 * @fds: its descriptors, each -1 once it is closed
 * @status: its exit status, or -1
 * @rest: once it has ended, how much more of each stream may be its own
 * @window: how many more packets the client takes
 * @input: the input that the command has not yet taken, from @taken on
 * @taken: how much of @input it has
 * @packet: any other packet, while it is being handled
 */
struct session {
	uint32_t number;
	pid_t pid;
	int fds[FDS];
	int status;
	ssize_t rest[STREAMS];
	int window;
	struct packet input;
	size_t taken;
	struct packet packet;
};

static void close_fd(struct session *session, int place)
{
	if (session->fds[place] >= 0)
		close(session->fds[place]);
	session->fds[place] = -1;
}

[[gnu::noreturn]] static void execute(const struct start *start, const char *end)
{
	static const char *words[MAX_DATA + 1];
	size_t count = 0;

	close_range(STDERR_FILENO + 1, ~0U, 0);
	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	for (const char *word = start->words; word < end; word += strlen(word) + 1)
		words[count++] = word;

	refresh_files(start->new_root);
	if (count < 3 || chdir(words[0]) || setenv("PWD", words[0], 1) || setenv("TERM", words[1], 1))
		err(EXIT_TROUBLE, "%s", words[0]);
	execvp(words[2], (char **)words + 2);
	if (errno == ENOENT && !strchr(words[2], '/'))
		errx(127, "%s: command not found", words[2]);
	err(errno == ENOENT ? 127 : 126, "%s", words[2]);
}

/* Makes the pipe for one of the command's streams, and returns the command's end of it. */
static int make_pipe(struct session *session, int place)
{
	int ends[2];

	if (pipe(ends))
		return -1;
	session->fds[place] = ends[place == FD_INPUT];
	return ends[place != FD_INPUT];
}

static bool start_command(struct session *session)
{
	const struct start *start = (void *)session->packet.data;
	int *fds = session->fds, own[3] = { -1, -1, -1 };

	fds[FD_LOG] = open("/dev/kmsg", O_RDONLY);
	lseek(fds[FD_LOG], 0, SEEK_END);
	if (!start->terminal) {
		own[0] = make_pipe(session, FD_INPUT);
		own[1] = make_pipe(session, FD_OUTPUT);
		fcntl(own[1], F_SETPIPE_SZ, PIPE_SIZE);
	} else if (!openpty(&fds[FD_OUTPUT], &own[0], NULL, NULL, &start->size)) {
		fds[FD_INPUT] = dup(fds[FD_OUTPUT]);
		own[1] = dup(own[0]);
	}
	own[2] = start->terminal || start->merged ? dup(own[1]) : make_pipe(session, FD_ERRORS);

	session->pid = fds[FD_LOG] < 0 || own[0] < 0 || own[1] < 0 || own[2] < 0 ? -1 : fork();
	if (!session->pid) {
		setsid();
		if (start->terminal)
			ioctl(own[0], TIOCSCTTY, 0);
		for (int i = 0; i < 3; i++)
			dup2(own[i], i);
		execute(start, session->packet.data + session->packet.size);
	}
	if (session->pid > 0)
		fds[FD_PROCESS] = syscall(SYS_pidfd_open, session->pid, 0);
	session->packet.size = sprintf(session->packet.data, "vm: cannot start the command: %m\n");

	for (int i = 0; i < 3; i++)
		close(own[i]);
	for (int place = 0; place <= FD_INPUT; place++)
		fcntl(fds[place], F_SETFL, O_NONBLOCK);
	return fds[FD_PROCESS] >= 0;
}

/* Just after the fork, the command has no process group yet. */
static void signal_command(struct session *session, int number)
{
	if (session->pid > 0 && session->status < 0 && kill(-session->pid, number))
		kill(session->pid, number);
}

/* Returns false if the client has gone. */
static bool hear_client(struct session *session)
{
	struct packet *packet = &session->packet;

	if (!receive_packet(session->fds[FD_CLIENT], packet))
		return false;
	if (packet->kind == TAKEN)
		session->window++;
	else if (packet->kind == SIGNAL)
		signal_command(session, packet->number);
	else if (packet->kind == RESIZE)
		ioctl(session->fds[FD_OUTPUT], TIOCSWINSZ, &packet->window);
	else if (packet->kind == INPUT && packet->size)
		memcpy(&session->input, packet, HEADER_SIZE + packet->size);
	else if (packet->kind == INPUT)
		close_fd(session, FD_INPUT);
	return true;
}

static void pass_input(struct session *session)
{
	struct packet *input = &session->input;
	ssize_t done = write(session->fds[FD_INPUT], input->data + session->taken,
			     input->size - session->taken);

	if (done < 0 && errno != EAGAIN)
		close_fd(session, FD_INPUT);
	session->taken += done > 0 ? done : 0;
	if (session->taken < input->size)
		return;
	input->size = 0;
	session->taken = 0;
	tell_port(session->number, TAKEN, 0);
}

static void send_stream(struct session *session, enum kind kind)
{
	session->packet.session = session->number;
	session->packet.kind = kind;
	session->window--;
	write_port(&session->packet);
}

/* Once the command has ended, so has a stream that is empty, whoever else may hold it open. */
static void pass_stream(struct session *session, int place)
{
	ssize_t size = read(session->fds[place], session->packet.data, MAX_DATA);

	if (size < 0 && errno == EPIPE)
		size = sprintf(session->packet.data, "WARNING: a part of the kernel's log is lost\n");
	if (size > 0) {
		session->packet.size = size;
		send_stream(session, OUTPUT + place);
		session->rest[place] -= session->status < 0 ? 0 : size;
	} else if (!size || errno != EAGAIN || session->status >= 0) {
		session->rest[place] = 0;
	}
}

static void reap(struct session *session)
{
	int status;

	waitpid(session->pid, &status, 0);
	session->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
	close_fd(session, FD_PROCESS);
}

/* Returns false if the client has gone before the command's end and the last of its streams. */
static bool attend(struct session *session)
{
	while (true) {
		bool ended = session->status >= 0, more = false;
		struct pollfd fds[FDS];

		for (int place = 0; place < FDS; place++)
			fds[place] = (struct pollfd) { session->fds[place], POLLIN };
		fds[FD_INPUT] = (struct pollfd) { session->input.size ? fds[FD_INPUT].fd : -1, POLLOUT };
		for (int place = 0; place < STREAMS; place++) {
			bool open = fds[place].fd >= 0 && session->rest[place] > 0;

			more |= open;
			if (!open || !session->window)
				fds[place].fd = -1;
		}
		if (ended && !more)
			return true;

		if (poll(fds, FDS, ended && session->window ? 0 : -1) < 0)
			continue;
		if (fds[FD_CLIENT].revents && !hear_client(session))
			return false;
		if (fds[FD_INPUT].revents && session->fds[FD_INPUT] >= 0)
			pass_input(session);
		/* Ample output must not starve the other streams. */
		for (int place = STREAMS - 1; place >= 0; place--)
			if (session->window && fds[place].fd >= 0 && (fds[place].revents || ended))
				pass_stream(session, place);
		if (fds[FD_PROCESS].revents)
			reap(session);
	}
}

/* What the command has left running in the background may go on writing. */
static void discard_output(struct session *session)
{
	int *fds = session->fds;

	while (fds[FD_OUTPUT] >= 0 || fds[FD_ERRORS] >= 0) {
		struct pollfd streams[] = { { fds[FD_OUTPUT], POLLIN }, { fds[FD_ERRORS], POLLIN } };

		poll(streams, 2, -1);
		for (int place = FD_OUTPUT; place <= FD_ERRORS; place++)
			if (streams[place].revents && read(fds[place], session->packet.data, MAX_DATA) <= 0)
				close_fd(session, place);
	}
}

static void hang_up(struct session *session)
{
	signal_command(session, SIGHUP);
	for (int place = 0; place <= FD_INPUT; place++)
		close_fd(session, place);
	if (session->pid <= 0 || session->status >= 0)
		return;
	if (poll(&(struct pollfd) { session->fds[FD_PROCESS], POLLIN }, 1, HANGUP_MS) < 1)
		signal_command(session, SIGKILL);
	reap(session);
}

static void *run_session(void *argument)
{
	struct session *session = argument;

	if (!start_command(session)) {
		send_stream(session, ERRORS);
		tell_port(session->number, EXIT, EXIT_TROUBLE);
	} else if (attend(session)) {
		tell_port(session->number, EXIT, session->status);
		for (int place = FD_LOG; place < FDS; place++)
			close_fd(session, place);
		discard_output(session);
	}
	hang_up(session);
	close_fd(session, FD_CLIENT);
	free(session);
	return NULL;
}

/* Returns the socket that takes the session's packets. */
static int start_session(const struct packet *start)
{
	struct session *session = malloc(sizeof(*session));
	int ends[2];

	if (!session || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends)) {
		free(session);
		tell_port(start->session, EXIT, EXIT_TROUBLE);
		return 0;
	}
	*session = (struct session) {
		.number = start->session, .fds = { -1, -1, -1, -1, -1, ends[0] }, .status = -1,
		.rest = { PIPE_SIZE, PIPE_SIZE, LOG_SIZE }, .window = WINDOW, .packet = *start,
	};
	start_thread(run_session, session);
	return ends[1];
}

void run_guest(void)
{
	static int sockets[MAX_SESSIONS];
	static struct packet packet;

	signal(SIGPIPE, SIG_IGN);
	open_port(true);
	tell_port(0, READY, 0);

	while (true) {
		int *socket;

		read_port(&packet);
		socket = &sockets[packet.session % MAX_SESSIONS];
		if (packet.kind == START && !*socket) {
			*socket = start_session(&packet);
		} else if (packet.kind == HANGUP && *socket) {
			close(*socket);
			*socket = 0;
		} else if (*socket) {
			send_packet(*socket, packet.kind, packet.data, packet.size);
		}
	}
}
