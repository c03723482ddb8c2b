/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The part of the fuzzer that knows nothing of the driver: what an input is, and how the next
 * one is chosen.
 *
 * The generators of requests take each decision from fuzz_bits(). An input is a list of steps,
 * and a step is the stream of decisions for one request, or a few. A seed gives the stream, and
 * a change replaces one decision in it. So a step still means much the same in another input,
 * and with one change it makes a neighbouring request. In the text of an input,
 *
 *	2/9f3c,11=7b/e001
 *
 * has three steps, and decision 0x11 of the second one comes from the seed 0x7b.
 */
#ifndef TESTS_GUIDE_H
#define TESTS_GUIDE_H

#include <stdbool.h>
#include <stdint.h>

#include "splitmix.h"

enum {
	FUZZ_MAX_STEPS = 64,
	FUZZ_MAX_CHANGES = 8,
	FUZZ_MAX_CORPUS = 2048,
	FUZZ_TEXT_SIZE = FUZZ_MAX_STEPS * (17 + FUZZ_MAX_CHANGES * 10) + 1,
};

struct fuzz_step {
	uint64_t seed;
	unsigned int n_changes;
	struct {
		uint16_t decision, seed;
	} changes[FUZZ_MAX_CHANGES];
	/* A run fills these in: how many decisions the step took, and how many edges were new. */
	unsigned int decisions, found;
};

/* The first step sets up the device. The lowest bit of any other's seed is its phase. */
struct fuzz_input {
	unsigned int n_steps;
	struct fuzz_step steps[FUZZ_MAX_STEPS];
};

enum fuzz_phase { FUZZ_COMMITS, FUZZ_IOCTLS };

/* input.c */

/* An input of full length without changes, whose first step has @seed. */
void fuzz_input_from_seed(struct fuzz_input *input, uint64_t seed);
void fuzz_input_print(const struct fuzz_input *input, char text[FUZZ_TEXT_SIZE]);
bool fuzz_input_parse(struct fuzz_input *input, const char *text);

/*
 * Begins the first step. @edges gives the number of edges reached so far. If @input is in shared
 * memory, a child process can run a phase of it.
 */
void fuzz_start(struct fuzz_input *input, unsigned int (*edges)(void));
/* Ends the running step and begins the next of @phase. If there is none, the first step goes on. */
bool fuzz_next_step(enum fuzz_phase phase);
/* Ends the running step. */
void fuzz_finish(void);
/* The next decision of the running step. */
uint64_t fuzz_bits(void);

/* corpus.c */

/* All zeroes is an empty corpus. */
struct fuzz_corpus {
	unsigned long n_kept;
	struct fuzz_input inputs[FUZZ_MAX_CORPUS];
};

/* Keeps an input that has run, in place of the oldest if need be, if it found a new edge. */
void fuzz_corpus_offer(struct fuzz_corpus *corpus, const struct fuzz_input *input);
/* Makes the input of round @seed. It is fuzz_input_from_seed()'s while the corpus is empty. */
void fuzz_corpus_next(const struct fuzz_corpus *corpus, struct fuzz_input *input, uint64_t seed);

#endif
