// SPDX-License-Identifier: GPL-2.0
/* Times each loop by itself, on one run of pixels that is in the cache. */
#include <math.h>
#include <stdio.h>

#include "host.h"
#include "loops/loops.h"

#define CALLS 50

static double nanoseconds(void)
{
	struct timespec now;

	/* The thread's CPU clock takes a system call, which is longer than most loops. */
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec % 1000000 * 1e9 + now.tv_nsec;
}

/* The least of @rounds means. Most loops work in place, so each call gets its input anew. */
static double time_calls(const struct loop *loop, const struct vckms_path *path,
			 const struct loop_data *input, unsigned int rounds)
{
	static struct loop_data data;
	double least = INFINITY;

	data = *input;
	while (rounds--) {
		double sum = 0;

		for (int i = 0; i < CALLS; i++) {
			double start;

			data.run = input->run;
			start = nanoseconds();
			if (path)
				loop->call(loop, path, &data, RUN);
			sum += nanoseconds() - start;
		}
		least = fmin(least, sum / CALLS);
	}
	return least;
}

void report_loops(unsigned int rounds)
{
	static struct loop_data input;
	const struct vckms_path *path;

	printf("ns a pixel in each loop, least of %u rounds, and how many times faster than %s\n",
	       rounds, loop_path(0)->name);
	for (const struct loop *loop = loops; loop < loops + n_loops; loop++) {
		double idle, scalar = 0;

		loop_prepare(loop, &input, 0);
		idle = time_calls(loop, NULL, &input, rounds);
		printf("%-26s", loop->name);
		for (unsigned int i = 0; (path = loop_path(i)); i++) {
			const double time = (time_calls(loop, path, &input, rounds) - idle) / RUN;

			printf("  %s %6.3f", path->name, time);
			if (i)
				printf(" (%4.1f)", scalar / time);
			else
				scalar = time;
		}
		putchar('\n');
	}
}
