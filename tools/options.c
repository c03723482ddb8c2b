// SPDX-License-Identifier: GPL-2.0
/* These functions parse the numbers and times that the command line gives. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "vckmsctl.h"

unsigned int parse_number(const char *what, const char *text, unsigned int most)
{
	unsigned long long number = strtoull(text, NULL, 10);

	if (!*text || text[strspn(text, "0123456789")] || number > most)
		errx(EXIT_USAGE, "%s must be a number from 0 to %u, not '%s'", what, most, text);
	return number;
}

double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

double parse_deadline(double otherwise)
{
	const char *text = options.timeout;
	double seconds;
	char *end;

	if (!text)
		return seconds_now() + otherwise;
	seconds = strtod(text, &end);
	if (end == text || *end || text[strspn(text, "0123456789.")])
		errx(EXIT_USAGE, "--timeout takes seconds, such as 30 or 0.5, not '%s'", text);
	return seconds_now() + seconds;
}
