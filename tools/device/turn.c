// SPDX-License-Identifier: GPL-2.0
/*
 * Commands take turns, so that any two give the result of some order of them.
 *
 * There are two kinds of lock, each an flock() on a directory of configfs. The tree's is held to
 * look a device up, and for as long as one is being made, replaced or removed. A device's is held
 * to read or change it. Its holder may wait 30 s for a held flip, so nobody waits for a device's
 * lock while holding the tree's.
 *
 * A process can be stopped or killed, or its output can stall, and none of that may keep a lock
 * or leave half a device. So the locks are taken by a worker: a child in a session of its own,
 * which prints into memory. The process that the user started waits for it, and then prints.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device.h"

/* Only another program keeps a lock for this many seconds. */
#define LONGEST_WAIT	120
/* The worker gets this signal when its parent has been killed. */
#define SIGORPHAN	SIGUSR1

static bool is_worker;

static bool same_file(int fd, const char *path)
{
	struct stat one, other;

	return !fstat(fd, &one) && !stat(path, &other) && one.st_dev == other.st_dev &&
	       one.st_ino == other.st_ino;
}

/* The file must not take the number of a standard stream that is closed. */
static int new_memory_file(void)
{
	int low = memfd_create("output", MFD_CLOEXEC);
	int fd = low < 0 ? low : fcntl(low, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	if (fd < 0)
		err(EXIT_FAILURE, "cannot make a file in memory");
	close(low);
	return fd;
}

static void pass_on(int fd, FILE *stream)
{
	ssize_t size;
	char *text = lseek(fd, 0, SEEK_SET) ? NULL : read_all(fd, SIZE_MAX, &size);

	fwrite(allocated(text), 1, size, stream);
}

/* Hands signals on to the worker. They end this process only once the worker has ended. */
[[gnu::noreturn]] static void follow(pid_t worker, const sigset_t *awaited, const sigset_t *mask,
				     int output, int errors)
{
	int status, interruption = 0;

	while (!waitpid(worker, &status, WNOHANG)) {
		int number = sigwaitinfo(awaited, NULL);

		if (number > 0 && number != SIGCHLD) {
			interruption = number;
			kill(worker, number);
		}
	}
	sigprocmask(SIG_SETMASK, mask, NULL);
	if (interruption)
		raise(interruption);

	if (errors != output)
		pass_on(errors, stderr);
	pass_on(output, stdout);
	close_output(stdout, "standard output");
	if (WIFSIGNALED(status))
		raise(WTERMSIG(status));
	exit(WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE);
}

void start_worker(void)
{
	static const int signals[] = { SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM };
	/* Two streams that go to one place keep their order. */
	bool joined = same_file(STDOUT_FILENO, "/proc/self/fd/2");
	int output = new_memory_file(), errors = joined ? output : new_memory_file();
	pid_t parent = getpid(), worker;
	sigset_t awaited, mask;

	sigemptyset(&awaited);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&awaited, signals[i]);
	signal(SIGCHLD, SIG_DFL);
	fflush(stdout);
	sigprocmask(SIG_BLOCK, &awaited, &mask);
	worker = fork();
	if (worker < 0)
		err(EXIT_FAILURE, "cannot start a process");
	if (worker)
		follow(worker, &awaited, &mask, output, errors);

	is_worker = true;
	setsid();
	dup2(output, STDOUT_FILENO);
	dup2(errors, STDERR_FILENO);
	if (joined)
		setlinebuf(stdout);
	signal(SIGORPHAN, SIG_DFL);
	sigdelset(&mask, SIGORPHAN);
	sigprocmask(SIG_SETMASK, &mask, NULL);
	if (prctl(PR_SET_PDEATHSIG, SIGORPHAN) || getppid() != parent)
		exit(EXIT_FAILURE);
}

/* From here on, the worker finishes whatever becomes of its parent. */
static void begin_change(void)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
}

static void wake_up(int number)
{
}

static void lock(int fd, const char *path)
{
	struct sigaction before;
	int error;

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake_up }, &before);
	alarm(LONGEST_WAIT);
	error = flock(fd, LOCK_EX) ? errno : 0;
	alarm(0);
	sigaction(SIGALRM, &before, NULL);

	if (error == EINTR)
		errx(EXIT_FAILURE, "%s has been locked for %u s; 'lslocks' shows by whom", path,
		     LONGEST_WAIT);
	errno = error;
	if (error)
		die_at(path);
}

int lock_tree(void)
{
	const char *path = own_tree();
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		die_at(path);
	lock(fd, path);
	return fd;
}

int lock_device(const char *path)
{
	int tree = lock_tree(), fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 && errno != ENOENT)
		die_at(path);
	close(tree);
	if (fd < 0)
		return fd;

	lock(fd, path);
	if (same_file(fd, path))
		return fd;
	close(fd);
	return -1;
}

void await_whole_devices(void)
{
	if (!is_worker)
		close(lock_tree());
}

void take_turn(enum turn turn)
{
	const char *path;

	start_worker();
	if (turn == TURN_TO_GLANCE || turn == TURN_TO_CREATE) {
		lock_tree();
	} else {
		do {
			int tree = lock_tree();

			path = find_device(options.device);
			close(tree);
		} while (lock_device(path) < 0);
		options.device = basename(path);
	}

	if (turn == TURN_TO_REPLACE)
		lock_tree();
	if (turn >= TURN_TO_CHANGE)
		begin_change();
}
