// SPDX-License-Identifier: GPL-2.0
/*
 * The inputs that found new edges, and the making of others from them.
 *
 * Setting up a device costs as much as many requests, so a mutant tries many things at once.
 * It keeps its parent's steps that found something and most of the others, which built the
 * state. Variants follow each step that found something. New steps, and variants from other
 * inputs, fill the rest.
 */
#include <string.h>
#include <sys/param.h>

#include "guide.h"

enum { RECENT = 16 };

static uint64_t state;

static unsigned int below(unsigned int limit)
{
	return splitmix(&state) % limit;
}

void fuzz_corpus_offer(struct fuzz_corpus *corpus, const struct fuzz_input *input)
{
	for (unsigned int i = 0; i < input->n_steps; i++) {
		if (input->steps[i].found) {
			corpus->inputs[corpus->n_kept++ % FUZZ_MAX_CORPUS] = *input;
			return;
		}
	}
}

/* What was found late is rare, and its neighbours have been tried least. */
static const struct fuzz_input *any_input(const struct fuzz_corpus *corpus)
{
	unsigned int span = below(2) ? RECENT : FUZZ_MAX_CORPUS;
	unsigned int age = below(MIN(corpus->n_kept, span));

	return &corpus->inputs[(corpus->n_kept - 1 - age) % FUZZ_MAX_CORPUS];
}

static struct fuzz_step variant(struct fuzz_step step)
{
	for (int count = below(3) ? 1 : 3; count-- && step.decisions;) {
		unsigned int decision = below(MIN(step.decisions, UINT16_MAX)), slot = 0;

		while (slot < step.n_changes && step.changes[slot].decision != decision)
			slot++;
		if (slot == FUZZ_MAX_CHANGES)
			slot = below(FUZZ_MAX_CHANGES);
		step.n_changes = MAX(step.n_changes, slot + 1);
		step.changes[slot].decision = decision;
		step.changes[slot].seed = splitmix(&state);
	}
	return step;
}

/* A variant of a step of @donor that found something, or a new step if it has none. */
static struct fuzz_step borrowed_step(const struct fuzz_input *donor)
{
	struct fuzz_step step = { .seed = (uint32_t)splitmix(&state) };
	unsigned int candidates = 0;

	for (unsigned int i = 1; donor && i < donor->n_steps; i++)
		if (donor->steps[i].found && !below(++candidates))
			step = donor->steps[i];
	return variant(step);
}

/* Does nothing if the input is full. */
static void insert(struct fuzz_input *input, unsigned int at, struct fuzz_step step)
{
	if (input->n_steps == FUZZ_MAX_STEPS)
		return;
	memmove(&input->steps[at + 1], &input->steps[at], (input->n_steps++ - at) * sizeof(step));
	input->steps[at] = step;
}

static void inherit(struct fuzz_input *input, const struct fuzz_input *parent)
{
	unsigned int last = parent->n_steps - 1, fruitful = 0, room;

	while (last && !parent->steps[last].found)
		last--;
	for (unsigned int i = 1; i <= last; i++) {
		fruitful += !!parent->steps[i].found;
		if (parent->steps[i].found || below(3))
			insert(input, input->n_steps, parent->steps[i]);
	}

	room = (FUZZ_MAX_STEPS - input->n_steps) / 2;
	for (unsigned int i = input->n_steps - 1; i; i--)
		for (unsigned int n = 0; input->steps[i].found && n <= room / fruitful; n++)
			insert(input, i + 1, variant(input->steps[i]));
}

void fuzz_corpus_next(const struct fuzz_corpus *corpus, struct fuzz_input *input, uint64_t seed)
{
	const struct fuzz_input *parent;

	state = ~seed;
	fuzz_input_from_seed(input, seed);
	if (!corpus->n_kept || !below(4))
		return;

	/* Mostly the parent's device, else a similar one or a new one. */
	parent = any_input(corpus);
	input->n_steps = 1;
	if (below(6))
		input->steps[0] = below(3) ? parent->steps[0] : variant(parent->steps[0]);

	inherit(input, parent);
	while (input->n_steps < FUZZ_MAX_STEPS)
		insert(input, below(2) ? input->n_steps : 1 + below(input->n_steps),
		       borrowed_step(below(2) ? any_input(corpus) : NULL));
}
