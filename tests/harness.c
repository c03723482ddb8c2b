// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"

enum { STATUS_SKIPPED = 77 };

static const char *running;
static char context[128];

void test_context(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
}

void test_fail(const char *file, int line, const char *format, ...)
{
	va_list args;

	printf("# %s:%d: %s%s", file, line, context, *context ? ": " : "");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);
	_exit(EXIT_FAILURE);
}

void test_skip(const char *reason)
{
	printf("skip %s.%s: %s\n", program_invocation_short_name, running, reason);
	fflush(stdout);
	_exit(STATUS_SKIPPED);
}

void test_note(const char *format, ...)
{
	va_list args;

	fputs("# ", stdout);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
}

static bool run(const struct test *test)
{
	int status;
	pid_t child;

	running = test->name;
	child = fork();
	check(child >= 0, "fork: %m");
	if (!child) {
		test->run();
		exit(EXIT_SUCCESS);
	}
	check(waitpid(child, &status, 0) == child, "waitpid: %m");

	if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_SKIPPED)
		return true;
	if (WIFSIGNALED(status))
		test_note("%s", strsignal(WTERMSIG(status)));
	printf("%s %s.%s\n", status ? "not ok" : "ok", program_invocation_short_name, test->name);
	return !status;
}

int test_main(int argc, char **argv, const struct test *tests, size_t count)
{
	bool passed = true;

	setvbuf(stdout, NULL, _IOLBF, 0);
	for (size_t i = 0; argc == 1 && i < count; i++)
		passed &= run(&tests[i]);

	for (int arg = 1; arg < argc; arg++) {
		size_t i = 0;

		while (i < count && strcmp(tests[i].name, argv[arg]))
			i++;
		check(i < count, "no test is named %s", argv[arg]);
		passed &= run(&tests[i]);
	}
	return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
