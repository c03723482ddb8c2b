// SPDX-License-Identifier: GPL-2.0
/* Tests the fuzzer's inputs and corpus on the host, against a mock of the driver. */
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guide.h"
#include "harness.h"

enum { DEPTH = 5, DECISIONS = 12, CHOICES = 32, ROUNDS = 1500 };

static struct fuzz_corpus corpus;
static unsigned int *edges;

static unsigned int count_edges(void)
{
	return *edges;
}

static void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	check(memory != MAP_FAILED, "mmap: %m");
	return memory;
}

/*
 * The mock has an edge behind each of DEPTH nested conditions. A request of the second phase
 * meets them, but only if one of the first has opened the way. Returns a sum of the decisions.
 */
static uint64_t run_mock(struct fuzz_input *input)
{
	bool open = false;
	uint64_t sum;

	fuzz_start(input, count_edges);
	sum = fuzz_bits();
	while (fuzz_next_step(FUZZ_COMMITS))
		open |= fuzz_bits() % CHOICES == 0;
	while (fuzz_next_step(FUZZ_IOCTLS)) {
		unsigned int depth = 0;

		for (unsigned int i = 0; i < DECISIONS; i++) {
			uint64_t bits = fuzz_bits();

			sum = sum * 31 + bits;
			depth += open && depth == i && i < DEPTH && bits % CHOICES == i;
		}
		if (depth > *edges)
			*edges = depth;
	}
	fuzz_finish();
	return sum;
}

/* Returns how deep it got. */
static unsigned int campaign(uint64_t first_seed, bool guided)
{
	struct fuzz_input input;

	corpus.n_kept = 0;
	*edges = 0;
	for (uint64_t seed = first_seed; seed < first_seed + ROUNDS && *edges < DEPTH; seed++) {
		fuzz_corpus_next(&corpus, &input, seed);
		run_mock(&input);
		if (guided)
			fuzz_corpus_offer(&corpus, &input);
	}
	return *edges;
}

/* A blind campaign has about one chance in a thousand. */
static void goes_deeper_than_chance(void)
{
	for (uint64_t seed = 0; seed < 10 * ROUNDS; seed += ROUNDS) {
		check(campaign(seed, true) == DEPTH, "from seed %lu, only to depth %u", seed, *edges);
		check(corpus.n_kept <= DEPTH, "%lu inputs kept for %u edges", corpus.n_kept, DEPTH);
		check(campaign(seed, false) < DEPTH, "the mock is too easy");
	}
}

/* Every mutant is kept, so that the changes pile up and the corpus wraps around. */
static void text_repeats_a_run(void)
{
	struct fuzz_input input, copy;
	char text[FUZZ_TEXT_SIZE];
	unsigned int fullest = 0;

	for (uint64_t seed = UINT64_MAX; corpus.n_kept < 2 * FUZZ_MAX_CORPUS; seed--) {
		fuzz_corpus_next(&corpus, &input, seed);
		fuzz_input_print(&input, text);
		check(fuzz_input_parse(&copy, text), "refused: %s", text);
		check(run_mock(&input) == run_mock(&copy), "other decisions from %s", text);
		for (unsigned int i = 0; i < input.n_steps; i++) {
			input.steps[i].found = seed % 7 == i % 7;
			fullest += input.steps[i].n_changes == FUZZ_MAX_CHANGES;
		}
		fuzz_corpus_offer(&corpus, &input);
	}
	check(fullest, "no step had all the changes that it can hold");
}

static void a_change_is_one_decision(void)
{
	uint64_t plain[8];
	struct fuzz_input input;

	check(fuzz_input_parse(&input, "9f3c"), "refused");
	fuzz_start(&input, count_edges);
	for (size_t i = 0; i < ARRAY_SIZE(plain); i++)
		plain[i] = fuzz_bits();
	check(fuzz_input_parse(&input, "9f3c,3=0"), "refused");
	fuzz_start(&input, count_edges);
	for (size_t i = 0; i < ARRAY_SIZE(plain); i++)
		check((fuzz_bits() != plain[i]) == (i == 3), "decision %zu", i);
}

static void bad_text_is_refused(void)
{
	static const char *const texts[] = {
		"", "/", "1/", "1//2", "-1", "1 ", "1,", "1,2", "1,2=", "1,10000=1", "1,1=10000", "g",
		"10000000000000000", "1,0=0,1=0,2=0,3=0,4=0,5=0,6=0,7=0,8=0",
	};
	char text[FUZZ_TEXT_SIZE];
	struct fuzz_input input;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		check(!fuzz_input_parse(&input, texts[i]), "accepted: %s", texts[i]);
	fuzz_input_from_seed(&input, 1);
	fuzz_input_print(&input, text);
	check(!fuzz_input_parse(&input, strcat(text, "/1")), "accepted a step too many");
}

static void a_child_credits_its_steps(void)
{
	struct fuzz_input *input = shared_memory(sizeof(*input));

	check(fuzz_input_parse(input, "0/1/2/3"), "refused");
	*edges = 1000;
	fuzz_start(input, count_edges);
	*edges += 1;
	while (fuzz_next_step(FUZZ_COMMITS))
		*edges += 10;
	if (!fork()) {
		while (fuzz_next_step(FUZZ_IOCTLS))
			*edges += 100;
		_exit(0);
	}
	wait(NULL);
	*edges += 2;
	fuzz_finish();
	for (unsigned int i = 0; i < input->n_steps; i++)
		check(input->steps[i].found == ((unsigned int[]){ 3, 100, 10, 100 })[i],
		      "step %u found %u edges", i, input->steps[i].found);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(goes_deeper_than_chance), TEST(text_repeats_a_run), TEST(a_change_is_one_decision),
		TEST(bad_text_is_refused), TEST(a_child_credits_its_steps),
	};

	edges = shared_memory(sizeof(*edges));
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
