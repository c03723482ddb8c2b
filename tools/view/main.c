// SPDX-License-Identifier: GPL-2.0
/* This file parses the command line of vckms-view, starts its helpers, and takes connections. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <libgen.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "view.h"

#define EXIT_USAGE	2
#define FIRST_PORT	5900
#define LAST_PORT	5999
#define MAX_VIEWERS	16
/* VNC's authentication uses no more of a password. */
#define PASSWORD_SIZE	8
#define PIPE_SIZE	(1 << 20)
#define HELPER_OPTIONS	3

static const char help[] =
	"usage: vckms-view [OPTION]... [-- COMMAND [ARGUMENT]...]\n"
	"Shows a monitor of vckms to VNC viewers, and passes their keys and pointer back.\n"
	"If the driver is on another machine, COMMAND leads there, as in '-- ssh root@box'.\n"
	"\n"
	"  -d, --device NAME    the device (default: the default device, or the only one)\n"
	"  -m, --monitor NAME   its monitor, by either name (default: the first that is on)\n"
	"  -p, --port NUMBER    the port on 127.0.0.1 (default: the first free one from 5900)\n"
	"      --any-seat       pass input on even if the machine's own desktop or console gets it\n"
	"      --exchange DIR   pass pictures through DIR, which is also COMMAND's current directory\n"
	"  -h, --help           show this text\n";

static char *device, *monitor, *any_seat, *exchange;
static char **prefix;

static char *joined(const char *first, const char *second)
{
	char *text;

	if (asprintf(&text, "%s%s", first, second) < 0)
		errx(EXIT_FAILURE, "out of memory");
	return text;
}

/* On this machine, it is the one beside this program. */
static char *vckmsctl(void)
{
	static char *path;

	if (*prefix)
		return "vckmsctl";
	path = path ?: joined(dirname(realpath("/proc/self/exe", NULL)), "/vckmsctl");
	return path;
}

/* Any of the @options may be NULL. */
static struct helper start_helper(char *command, char *options[static HELPER_OPTIONS], bool quiet)
{
	char *own[2 + HELPER_OPTIONS + 1] = { vckmsctl(), command }, **last = own + 2;
	posix_spawn_file_actions_t actions;
	struct helper helper = {};
	int to[2], from[2];
	size_t count = 0;
	char **words;

	for (int i = 0; i < HELPER_OPTIONS; i++)
		if (options[i])
			*last++ = options[i];
	while (prefix[count])
		count++;
	words = malloc(count * sizeof(*words) + sizeof(own));
	if (!words || pipe2(to, O_CLOEXEC) || pipe2(from, O_CLOEXEC))
		err(EXIT_FAILURE, "cannot start vckmsctl");
	memcpy(mempcpy(words, prefix, count * sizeof(*words)), own, sizeof(own));
	fcntl(from[0], F_SETPIPE_SZ, PIPE_SIZE);

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, to[0], STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, from[1], STDOUT_FILENO);
	if (quiet)
		posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	errno = posix_spawnp(&helper.pid, words[0], &actions, NULL, words, environ);
	if (errno)
		err(EXIT_FAILURE, "%s", words[0]);
	posix_spawn_file_actions_destroy(&actions);
	free(words);

	close(to[0]);
	close(from[1]);
	helper.to = to[1];
	helper.from = fdopen(from[0], "r");
	if (!helper.from)
		err(EXIT_FAILURE, "cannot start vckmsctl");
	return helper;
}

struct helper start_frames(bool quiet)
{
	char *path = exchange ? joined(exchange, "/view.XXXXXX") : NULL, *option = NULL;
	struct helper helper;

	if (path && close(mkstemp(path)))
		errx(EXIT_FAILURE, "cannot make a file in %s", exchange);
	if (path)
		option = joined("--exchange=", strrchr(path, '/') + 1);
	helper = start_helper("frames", (char *[]) { device, monitor, option }, quiet);
	helper.exchange = path;
	free(option);
	return helper;
}

bool finish_helper(struct helper *helper)
{
	int status = -1;

	close(helper->to);
	fclose(helper->from);
	waitpid(helper->pid, &status, 0);
	if (helper->exchange)
		unlink(helper->exchange);
	free(helper->exchange);
	*helper = (struct helper) { .to = -1 };
	return !status;
}

/* Takes the first free port from *@port to @last. */
static int listen_on_loopback(int *port, int last)
{
	struct sockaddr_in address = { AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };

	for (;; ++*port) {
		int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

		address.sin_port = htons(*port);
		if (fd >= 0 && !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int) { 1 }, sizeof(int)) &&
		    !bind(fd, &address, sizeof(address)) && !listen(fd, MAX_VIEWERS))
			return fd;
		if (errno != EADDRINUSE || *port == last)
			err(EXIT_FAILURE, "cannot listen on port %d", *port);
		close(fd);
	}
}

static void make_password(char *password)
{
	/* These are 64, so each is as likely as any other. No shell treats one specially. */
	static const char letters[] = "abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789+-_.,/@";

	if (getrandom(password, PASSWORD_SIZE, 0) != PASSWORD_SIZE)
		err(EXIT_FAILURE, "cannot make a password");
	for (int i = 0; i < PASSWORD_SIZE; i++)
		password[i] = letters[(unsigned char)password[i] % (sizeof(letters) - 1)];
}

/* Returns the port that was asked for, or 0. */
static int parse_options(int argc, char **argv)
{
	static const struct option names[] = {
		{ "device", required_argument, NULL, 'd' }, { "monitor", required_argument, NULL, 'm' },
		{ "port", required_argument, NULL, 'p' }, { "any-seat", no_argument, NULL, 's' },
		{ "exchange", required_argument, NULL, 'x' }, { "help", no_argument, NULL, 'h' }, {},
	};
	long port = 0;
	char *end;
	int found;

	while ((found = getopt_long(argc, argv, "+d:m:p:h", names, NULL)) != -1) {
		switch (found) {
		case 'd':
			device = joined("--device=", optarg);
			break;
		case 'm':
			monitor = joined("--monitor=", optarg);
			break;
		case 'p':
			port = strtol(optarg, &end, 10);
			if (*end || port < 1 || port > UINT16_MAX)
				errx(EXIT_USAGE, "--port takes a number from 1 to 65535, not '%s'", optarg);
			break;
		case 's':
			any_seat = "--any-seat";
			break;
		case 'x':
			exchange = optarg;
			break;
		case 'h':
			exit(fputs(help, stdout) < 0 || fflush(stdout));
		default:
			errx(EXIT_USAGE, "see --help");
		}
	}
	if (optind < argc && strcmp(argv[optind - 1], "--"))
		errx(EXIT_USAGE, "unknown argument '%s'; a command goes after --", argv[optind]);
	prefix = argv + optind;
	return port;
}

static void take_viewer(int listener, char *password)
{
	static int viewers;
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
	pid_t server = getpid(), pid;

	while (waitpid(-1, NULL, WNOHANG) > 0)
		viewers--;
	if (fd < 0)
		return;
	pid = viewers < MAX_VIEWERS ? fork() : -1;
	if (!pid) {
		close(listener);
		if (prctl(PR_SET_PDEATHSIG, SIGTERM) || getppid() != server)
			exit(EXIT_FAILURE);
		serve_viewer(fd, password, monitor ? joined("vckms ", strchr(monitor, '=') + 1) : "vckms");
	}
	if (pid < 0)
		warnx("turned a viewer away; there is room for %d connections", MAX_VIEWERS);
	viewers += pid > 0;
	close(fd);
}

int main(int argc, char **argv)
{
	int wanted = parse_options(argc, argv), port = wanted ?: FIRST_PORT;
	struct pollfd fds[] = { { listen_on_loopback(&port, wanted ?: LAST_PORT), POLLIN }, { -1 } };
	char password[PASSWORD_SIZE + 1] = "";
	struct helper input, trial = start_frames(false);

	/* With no request to answer, it only checks the names of the device and the monitor. */
	if (!finish_helper(&trial))
		return EXIT_FAILURE;
	signal(SIGPIPE, SIG_IGN);
	rfbLogEnable(false);

	input = start_helper("input", (char *[]) { monitor, any_seat, NULL }, false);
	if (getc(input.from) == EOF) {
		finish_helper(&input);
		warnx("viewers can only watch");
	} else {
		fds[1].fd = fileno(input.from);
	}
	prepare_events(input.to);

	make_password(password);
	if (printf("VNC_PASSWORD=%s vncviewer 127.0.0.1::%d\n", password, port) < 0 || fflush(stdout))
		err(EXIT_FAILURE, "standard output");
	while (poll(fds, 2, -1) < 0 || !fds[1].revents)
		if (fds[0].revents)
			take_viewer(fds[0].fd, password);
	errx(EXIT_FAILURE, "vckmsctl has ended, or its machine has stopped");
}
