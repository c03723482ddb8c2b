// SPDX-License-Identifier: GPL-2.0
/*
 * usage: agent run [-i] [-r] [-t SECONDS] [-x SCRIPT] HUB DIRECTORY COMMAND [ARGUMENT]...
 *
 * Runs COMMAND in the guest's DIRECTORY, through the hub that listens in the directory HUB, and
 * ends with its status. Input, output and signals are passed on.
 *
 *   -i  give it a terminal that stands for ours
 *   -r  first have the guest forget what it has cached of its root
 *   -t  kill it after this long, and end with 124
 *   -x  end by having bash run SCRIPT. Its arguments are the status, or "gone" if the guest has
 *       ended first, and a descriptor for the kernel's messages
 */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include "agent.h"

#define EXIT_TIMEOUT	124
#define GONE		(-1)
/* A guest that hangs does not answer. The client leaves after this many signals, or seconds. */
#define LAST_SIGNAL	3
#define GRACE_SECONDS	5

static int hub;
static sem_t input_taken;
static struct termios terminal;
static bool interactive, new_root;
static _Atomic bool timed_out;
/* This is the status, once the client has stopped waiting for the guest. */
static _Atomic int given_up;

static void restore_terminal(void)
{
	if (interactive)
		tcsetattr(STDIN_FILENO, TCSANOW, &terminal);
}

/* The main thread goes on to tell of the kernel's messages, unless its output is stalled. */
static void give_up(int status)
{
	if (given_up) {
		restore_terminal();
		_exit(given_up);
	}
	given_up = status;
	shutdown(hub, SHUT_RDWR);
	alarm(1);
}

static void pass_signal(int number)
{
	static _Atomic int count;
	int error = errno;
	struct winsize size;

	if (number == SIGWINCH) {
		if (!ioctl(STDIN_FILENO, TIOCGWINSZ, &size))
			send_packet(hub, RESIZE, &size, sizeof(size));
	} else if (number == SIGALRM && (timed_out || given_up)) {
		give_up(EXIT_TIMEOUT);
	} else if (number == SIGALRM) {
		timed_out = true;
		alarm(GRACE_SECONDS);
		send_packet(hub, SIGNAL, &(int) { SIGKILL }, sizeof(int));
	} else if (number == SIGPIPE) {
		/* The write fails too. */
	} else if (++count >= LAST_SIGNAL) {
		give_up(128 + number);
	} else {
		send_packet(hub, SIGNAL, &number, sizeof(number));
	}
	errno = error;
}

static void *pass_input(void *unused)
{
	static char data[MAX_DATA];
	ssize_t size;

	do {
		poll(&(struct pollfd) { STDIN_FILENO, POLLIN }, 1, -1);
		size = read(STDIN_FILENO, data, sizeof(data));
		if (size < 0 && (errno == EAGAIN || errno == EINTR))
			continue;
		if (!send_packet(hub, INPUT, data, size > 0 ? size : 0) || size <= 0)
			break;
		TEMP_FAILURE_RETRY(sem_wait(&input_taken));
	} while (true);
	return NULL;
}

static bool streams_are_merged(void)
{
	struct stat out, errors;

	return !fstat(STDOUT_FILENO, &out) && !fstat(STDERR_FILENO, &errors) &&
	       out.st_dev == errors.st_dev && out.st_ino == errors.st_ino;
}

static size_t add_word(char *data, size_t size, const char *word)
{
	if (strlen(word) >= MAX_DATA - size)
		errx(EXIT_TROUBLE, "the command is longer than %d KiB", MAX_DATA >> 10);
	return stpcpy(data + size, word) + 1 - data;
}

static bool start_command(const char *hub_directory, const char *directory, char **command)
{
	static struct packet packet;
	struct sockaddr_un address = { AF_UNIX, SOCKET_NAME };
	struct start start = { interactive, streams_are_merged(), new_root };
	size_t size = offsetof(struct start, words);

	ioctl(STDIN_FILENO, TIOCGWINSZ, &start.size);
	memcpy(packet.data, &start, size);
	size = add_word(packet.data, size, directory);
	size = add_word(packet.data, size, getenv("TERM") ?: "dumb");
	while (*command)
		size = add_word(packet.data, size, *command++);

	hub = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	return !chdir(hub_directory) && !connect(hub, &address, sizeof(address)) &&
	       send_packet(hub, START, packet.data, size);
}

static int output_failed(void)
{
	if (errno == EPIPE)
		return 128 + SIGPIPE;
	warn("cannot write the command's output");
	return EXIT_TROUBLE;
}

/* Returns the command's status, or GONE. */
static int attend(int log)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGWINCH, 0 };
	static struct packet packet;
	struct termios raw = terminal;

	/* SIGHUP stays ignored under nohup. */
	for (size_t i = 0; signals[i]; i++)
		if (signal(signals[i], pass_signal) == SIG_IGN && signals[i] == SIGHUP)
			signal(SIGHUP, SIG_IGN);
	cfmakeraw(&raw);
	if (interactive)
		tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	/* In the background, the terminal is then an input that has ended. */
	signal(SIGTTIN, SIG_IGN);
	sem_init(&input_taken, 0, 0);
	start_thread(pass_input, NULL);

	while (receive_packet(hub, &packet)) {
		int fd = packet.kind == OUTPUT ? STDOUT_FILENO : packet.kind == LOG ? log : STDERR_FILENO;

		if (packet.kind == EXIT)
			return timed_out ? EXIT_TIMEOUT : packet.number;
		if (packet.kind == TAKEN)
			sem_post(&input_taken);
		else if (write_all(fd, packet.data, packet.size))
			send_packet(hub, TAKEN, NULL, 0);
		else
			return output_failed();
	}
	return given_up ?: GONE;
}

int run_client(int argc, char **argv)
{
	int log = memfd_create("log", 0), status = GONE, option;
	const char *script = NULL;
	unsigned int timeout = 0;
	char text[16] = "gone", fd[16];

	while ((option = getopt(argc, argv, "+irt:x:")) != -1) {
		if (option == 'i')
			interactive = !tcgetattr(STDIN_FILENO, &terminal);
		else if (option == 'r')
			new_root = true;
		else if (option == 't')
			timeout = strtoul(optarg, NULL, 10);
		else if (option == 'x')
			script = optarg;
	}
	if (log < 0 || argc - optind < 3)
		errx(EXIT_TROUBLE, "the agent cannot run a command");

	if (start_command(argv[optind], argv[optind + 1], argv + optind + 2)) {
		alarm(timeout);
		status = attend(log);
		alarm(0);
		restore_terminal();
	}
	if (timed_out)
		warnx("stopped the command after %u s", timeout);
	if (!script)
		return status == GONE ? EXIT_TROUBLE : status;

	if (status != GONE)
		sprintf(text, "%d", status);
	sprintf(fd, "%d", log);
	lseek(log, 0, SEEK_SET);
	execlp("bash", "bash", "-c", script, "vm", text, fd, NULL);
	err(EXIT_TROUBLE, "bash");
}
