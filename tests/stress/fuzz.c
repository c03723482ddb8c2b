// SPDX-License-Identifier: GPL-2.0
/*
 * usage: fuzz [--seconds N] [--seed S] [--device NAME] [--last FILE] [--replay INPUT]
 *
 * Sends the driver random and extreme requests. Each round runs one input, and starts from the
 * defaults, so the input that a failure prints repeats its round. With the instrumented module
 * of coverage/, the inputs that reach new edges are kept and mutated. Otherwise round i has the
 * input of seed S + i.
 *
 * --last writes each input to a file before it runs, in case the kernel does not survive it.
 * Given another device of the profile full or next, it leaves the default one to other tests.
 */
#include <fcntl.h>
#include <getopt.h>
#include <sys/mman.h>
#include <time.h>

#include "fuzz.h"

struct fuzz_counts *fuzz_counts;

static uint64_t seconds = 20, first_seed = 1;
static const char *device, *last_file, *replay;
/* Shared with the parent, which reports it however the test ends. */
static struct fuzz_input *input;
static struct fuzz_corpus corpus;
static int edges_fd, log_fd;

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

/* Without the instrumented module, no input finds anything and the corpus stays empty. */
static unsigned int count_edges(void)
{
	uint32_t count = 0;

	check(edges_fd < 0 || pread(edges_fd, &count, sizeof(count), 0) == sizeof(count), "edges: %m");
	return count;
}

/* scripts/vm judges the whole log. This only ties a warning to the input that caused it. */
static void check_kernel_log(void)
{
	char record[8192];
	ssize_t size;

	while ((size = read(log_fd, record, sizeof(record) - 1)) > 0) {
		record[size] = '\0';
		check(!strstr(record, "Call Trace:") && !strstr(record, "*ERROR*"),
		      "the kernel warned: %s", record);
	}
}

static void save_input(void)
{
	char text[FUZZ_TEXT_SIZE];
	FILE *file = fopen(last_file, "w");

	fuzz_input_print(input, text);
	check(file && fprintf(file, "%s\n", text) > 0 && !fclose(file), "%s: %m", last_file);
}

static void use_default_device(void)
{
	struct kms *kms = one_in(4) ? kms_open_without_pipelines(device) : kms_open(device);

	fuzz_commits(kms, NULL);
	kms_close(kms);

	/* Only a client that sees pipelines can deselect them. */
	kms = kms_open(device);
	fuzz_defaults(kms);
	kms_check_working(kms);
	kms_close(kms);
}

/* Changes one of the module's parameters for the length of @use. */
static void with_parameter(void (*use)(void))
{
	static const char *const settings[][2] = {
		{ "path", "portable" }, { "path", "avx2" }, { "workers", "1" }, { "workers", "5" },
		{ "workers", "33" }, { "request_log", "0" },
	};
	const char *const *setting = pick(settings);
	char *before = kms_try_read(NULL, "/sys/module/vckms/parameters/%s", setting[0]);

	check(before, "parameter %s: %m", setting[0]);
	kms_try_write(setting[1], "/sys/module/vckms/parameters/%s", setting[0]);
	use();
	kms_param_set(setting[0], before);
	free(before);
}

static void run_input(void)
{
	void (*use)(void) = input->steps[0].seed % 2 ? use_default_device : fuzz_device;
	unsigned long unexplained = fuzz_counts->unexplained;

	if (last_file)
		save_input();
	fuzz_start(input, count_edges);
	if (one_in(3) && !device)
		with_parameter(use);
	else
		use();
	fuzz_finish();
	check_kernel_log();

	/* An unknown cause harms nothing, so a long run goes on and fails at its end. */
	if (fuzz_counts->unexplained > unexplained) {
		char text[FUZZ_TEXT_SIZE];

		fuzz_input_print(input, text);
		test_note("to repeat that: --replay %s", text);
	}
}

static void check_causes(void)
{
	check(!fuzz_counts->unexplained, "the driver does not know every cause");
}

static void interfaces(void)
{
	const struct fuzz_counts *n = fuzz_counts;
	time_t end = now() + seconds;
	uint64_t seed = first_seed;

	edges_fd = open("/sys/kernel/debug/vckms-coverage/edges", O_RDONLY);
	log_fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	check(log_fd >= 0 && lseek(log_fd, 0, SEEK_END) >= 0, "/dev/kmsg: %m");
	fuzz_learn_settings();
	if (replay) {
		run_input();
		check_causes();
		return;
	}

	/* However slow the machine, a timed run has a round of each kind. */
	do {
		if (seed - first_seed < 2)
			fuzz_input_from_seed(input, seed++);
		else
			fuzz_corpus_next(&corpus, input, seed++);
		run_input();
		fuzz_corpus_offer(&corpus, input);
	} while (now() < end || (seconds && seed - first_seed < 2));
	/* No input is to blame for what fails from here on. */
	input->n_steps = 0;

	if (edges_fd >= 0)
		test_note("guided by coverage: %u edges, %lu inputs kept", count_edges(),
			  corpus.n_kept);
	test_note("seeds %lu to %lu: %lu commits, %lu accepted, %lu writebacks, %lu events",
		  first_seed, seed - 1, n->commits, n->accepted, n->writebacks, n->events);
	test_note("%lu CRCs, %lu screenshots, %lu devices, %lu configfs writes, %lu accepted, %lu EDIDs",
		  n->crcs, n->screenshots, n->devices, n->writes, n->writes_accepted, n->edids);
	test_note("%lu injected failures, %lu debugfs files, %lu other ioctls; %lu failures in all",
		  n->injections, n->debug_files, n->ioctls, n->failures);
	test_note("of %ld s, the steps with commits took %.0f and those with other ioctls %.0f",
		  now() - end + seconds, n->commit_ns / 1e9, n->ioctl_ns / 1e9);
	check_causes();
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
		{ "last", required_argument, NULL, 'l' },
		{ "replay", required_argument, NULL, 'r' },
		{}
	};
	char text[FUZZ_TEXT_SIZE];
	bool understood = true;
	int option, status;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'd')
			device = optarg;
		else if (option == 'l')
			last_file = optarg;
		else if (option == 'r')
			replay = optarg;
		else
			understood &= option != '?' &&
				      read_number(optarg, option == 's' ? &first_seed : &seconds);
	}
	input = shared_memory(sizeof(*input));
	if (!understood || optind < argc || (replay && !fuzz_input_parse(input, replay))) {
		fprintf(stderr,
			"usage: %s [--seconds N] [--seed S] [--device NAME] [--last FILE] [--replay INPUT]\n",
			argv[0]);
		return 2;
	}

	fuzz_counts = shared_memory(sizeof(*fuzz_counts));
	status = test_main(1, argv, tests, ARRAY_SIZE(tests));
	if (status && input->n_steps) {
		fuzz_input_print(input, text);
		test_note("to repeat the last round: --replay %s", text);
	}
	if (last_file)
		unlink(last_file);
	fuzz_remove_device();
	return status;
}
