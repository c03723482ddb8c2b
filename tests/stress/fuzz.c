// SPDX-License-Identifier: GPL-2.0
/*
 * usage: fuzz [--seconds N] [--seed S] [--device NAME]
 *
 * Sends the driver random and extreme requests. Round i uses seed S + i and
 * starts from the defaults, so the seed that a failure prints repeats its round.
 * Given another device of the full profile, it leaves the default one to other tests.
 */
#include <getopt.h>
#include <sys/mman.h>
#include <time.h>

#include "fuzz.h"

struct fuzz_counts *fuzz_counts;

static uint64_t state, seconds = 20, first_seed = 1;
static const char *device;
/* Shared with the parent, which reports it however the test ends. */
static uint64_t *round_seed;

uint64_t fuzz_bits(void)
{
	return kms_random(&state);
}

int64_t fuzz_range(int64_t low, int64_t high)
{
	uint64_t count = (uint64_t)high - low + 1;

	return low + (count ? fuzz_bits() % count : fuzz_bits());
}

int64_t fuzz_edge(int64_t low, int64_t high)
{
	for (int tries = 0; tries < 4; tries++) {
		uint64_t power = 1ull << fuzz_range(0, 62 - __builtin_clzll(high | 2) + 1);
		const uint64_t edges[] = { low, high, 0, power, power, -power };
		int64_t value = pick(edges);

		value = (uint64_t)value + fuzz_range(-1, 1);
		if (value >= low && value <= high)
			return value;
	}
	return fuzz_range(low, high);
}

static time_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec;
}

static void run_round(uint64_t seed)
{
	struct kms *kms;

	*round_seed = seed;
	state = seed;
	if (seed % 2 == 0) {
		fuzz_device();
		return;
	}
	kms = one_in(4) ? kms_open_without_pipelines(device) : kms_open(device);
	fuzz_commits(kms, 60, NULL);
	kms_close(kms);

	/* Only a client that sees pipelines can deselect them. */
	kms = kms_open(device);
	kms_check_working(kms);
	kms_close(kms);
}

static void interfaces(void)
{
	const struct fuzz_counts *n = fuzz_counts;
	time_t end = now() + seconds;
	uint64_t seed = first_seed;

	/* However slow the machine, a timed run has a round of each kind. */
	do
		run_round(seed++);
	while (now() < end || (seconds && seed - first_seed < 2));

	test_note("seeds %lu to %lu: %lu commits, %lu accepted, %lu writebacks, %lu events",
		  first_seed, seed - 1, n->commits, n->accepted, n->writebacks, n->events);
	test_note("%lu CRCs, %lu screenshots, %lu devices, %lu configfs writes, %lu accepted, %lu EDIDs",
		  n->crcs, n->screenshots, n->devices, n->writes, n->writes_accepted, n->edids);
	test_note("%lu other ioctls; %lu failures in all, %lu of them unexplained", n->ioctls,
		  n->failures, n->unexplained);
	check(!n->unexplained, "the driver does not know every cause");
	check(n->failures * 5 >= n->ioctls, "too few ioctls failed to test much");
	check(n->commits < 100 || (n->accepted * 5 > n->commits && n->writebacks),
	      "too few commits got through to test much");
	check(n->writes < 100 || n->writes_accepted * 10 > n->writes,
	      "too few configfs writes got through to test much");
}

static bool read_number(const char *text, uint64_t *number)
{
	char *end;

	errno = 0;
	*number = strtoull(text, &end, 0);
	return *text >= '0' && *text <= '9' && !*end && !errno;
}

static void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	check(memory != MAP_FAILED, "mmap: %m");
	return memory;
}

int main(int argc, char **argv)
{
	static const struct test tests[] = { TEST(interfaces) };
	static const struct option options[] = {
		{ "seconds", required_argument, NULL, 't' },
		{ "seed", required_argument, NULL, 's' },
		{ "device", required_argument, NULL, 'd' },
		{}
	};
	bool understood = true;
	int option, status;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'd')
			device = optarg;
		else
			understood &= option != '?' &&
				      read_number(optarg, option == 's' ? &first_seed : &seconds);
	}
	if (!understood || optind < argc) {
		fprintf(stderr, "usage: %s [--seconds N] [--seed S] [--device NAME]\n", argv[0]);
		return 2;
	}

	round_seed = shared_memory(sizeof(*round_seed));
	fuzz_counts = shared_memory(sizeof(*fuzz_counts));
	status = test_main(1, argv, tests, ARRAY_SIZE(tests));
	if (status)
		test_note("to repeat the last round: --seconds 0 --seed %lu", *round_seed);
	kms_remove("fuzz");
	return status;
}
