/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the C test programs share. A program prints "ok NAME", "not ok NAME" or
 * "skip NAME: REASON" for each test, and other lines behind "# ".
 */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <stdbool.h>
#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif

struct test {
	const char *name;
	void (*run)(void);
};

#define TEST(function) { #function, function }

/* Ends the running test as failed, with a printf-style message, unless @condition holds. */
#define check(condition, ...) \
	((condition) ? (void)0 : test_fail(__FILE__, __LINE__, __VA_ARGS__))

[[noreturn, gnu::format(printf, 3, 4)]]
void test_fail(const char *file, int line, const char *format, ...);
/* Names the case that the running test is at, for the message of a failure. */
[[gnu::format(printf, 1, 2)]] void test_context(const char *format, ...);
[[noreturn]] void test_skip(const char *reason);
[[gnu::format(printf, 1, 2)]] void test_note(const char *format, ...);

/*
 * Runs the tests named on the command line, or all of them. Each has a process
 * of its own, so whatever it leaves open is closed. Returns main()'s status.
 */
int test_main(int argc, char **argv, const struct test *tests, size_t count);

#endif
