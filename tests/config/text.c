// SPDX-License-Identifier: GPL-2.0
/* What vckmsctl makes of a file before any parser sees it. glibc's iconv encodes the samples. */
#include <iconv.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common.h"
#include "vckmsctl.h"

#define MARKED	"\ufeffversion: 2 # 64\u00d764 \u2502 \U0001f5b5\r\n"

static char *read_with(typeof(read_utf8) read, const void *data, size_t length, ssize_t *size)
{
	int fd = memfd_create("text", 0);

	check(pwrite(fd, data, length, 0) == length, "cannot write the sample: %m");
	return read(fd, length, size);
}

static void check_read(typeof(read_utf8) read, const void *data, size_t length,
		       const void *expected, size_t expected_size)
{
	ssize_t size;
	char *text = read_with(read, data, length, &size);

	check(text, "refused: %m");
	check(size == expected_size && !memcmp(text, expected, size) && !text[size],
	      "got %zd bytes: %s", size, text);
	free(text);
}

#define check_literal(read, data, expected) \
	check_read(read, data, sizeof(data) - 1, expected, sizeof(expected) - 1)

static void a_mark_gives_the_encoding(void)
{
	static const char *const encodings[] = {
		"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE",
	};

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		char data[4 * sizeof(MARKED)], *in = MARKED, *out = data;
		size_t left = strlen(MARKED), room = sizeof(data);
		iconv_t converter = iconv_open(encodings[i], "UTF-8");

		test_context("%s", encodings[i]);
		check(converter != (iconv_t)-1 && !iconv(converter, &in, &left, &out, &room), "%m");
		iconv_close(converter);
		check_read(read_utf8, data, out - data, MARKED, strlen(MARKED));
		check_read(read_monitor_file, data, out - data, MARKED, strlen(MARKED));
	}
}

static void nothing_is_guessed(void)
{
	check_literal(read_utf8, "", "");
	check_literal(read_utf8, "\xff", "\xff");
	check_literal(read_utf8, "h\0d\0r\0", "h\0d\0r\0");
	check_literal(read_utf8, "caf\xe9", "caf\xe9");
}

static void damaged_utf16(void)
{
	ssize_t size;

	check_literal(read_utf8, "\xff\xfeh\0d", "\ufeffh");
	check(!read_with(read_utf8, "\xff\xfe\0\xdch\0", 6, &size) && errno == EILSEQ, "%m");
}

static void a_monitors_file_loses_its_colours(void)
{
	check_literal(read_monitor_file, "\033[01;31m\033[K00ff\033[m ff\033[", "00ff ff");
	check_literal(read_monitor_file, "\xfe\xff\0\033\0[\0m\0h", "\ufeffh");
}

static void a_raw_edid_stays_raw(void)
{
	check_literal(read_monitor_file, "\0\xff\xff\xff\xff\xff\xff\0\033[m",
		      "\0\xff\xff\xff\xff\xff\xff\0\033[m");
	check_literal(read_monitor_file, "\xfe\xff\xff\xff\xff\xff\xff\0",
		      "\xfe\xff\xff\xff\xff\xff\xff\0");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(a_mark_gives_the_encoding),
		TEST(nothing_is_guessed),
		TEST(damaged_utf16),
		TEST(a_monitors_file_loses_its_colours),
		TEST(a_raw_edid_stays_raw),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
