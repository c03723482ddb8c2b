// SPDX-License-Identifier: GPL-2.0
/* Inputs: their text, and the decisions that they give while they run. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "guide.h"

static struct fuzz_input *running;
static struct fuzz_step *step;
static unsigned int (*count_edges)(void);
static unsigned int edges_at_start;

void fuzz_input_from_seed(struct fuzz_input *input, uint64_t seed)
{
	*input = (struct fuzz_input){ .n_steps = FUZZ_MAX_STEPS, .steps[0].seed = seed };
	for (unsigned int i = 1; i < input->n_steps; i++)
		input->steps[i].seed = (uint32_t)splitmix(&seed);
}

void fuzz_input_print(const struct fuzz_input *input, char text[FUZZ_TEXT_SIZE])
{
	for (const struct fuzz_step *s = input->steps; s < input->steps + input->n_steps; s++) {
		text += sprintf(text, "%s%lx", s == input->steps ? "" : "/", s->seed);
		for (unsigned int i = 0; i < s->n_changes; i++)
			text += sprintf(text, ",%x=%x", s->changes[i].decision, s->changes[i].seed);
	}
}

static bool parse_number(const char **text, uint64_t most, uint64_t *number)
{
	if (!isxdigit((unsigned char)**text))
		return false;
	errno = 0;
	*number = strtoull(*text, (char **)text, 16);
	return !errno && *number <= most;
}

static bool parse_step(const char **text, struct fuzz_step *s)
{
	uint64_t decision, seed;

	if (!parse_number(text, UINT64_MAX, &s->seed))
		return false;
	while (**text == ',') {
		++*text;
		if (s->n_changes == FUZZ_MAX_CHANGES || !parse_number(text, UINT16_MAX, &decision) ||
		    *(*text)++ != '=' || !parse_number(text, UINT16_MAX, &seed))
			return false;
		s->changes[s->n_changes].decision = decision;
		s->changes[s->n_changes++].seed = seed;
	}
	return true;
}

bool fuzz_input_parse(struct fuzz_input *input, const char *text)
{
	*input = (struct fuzz_input){};
	do {
		if (input->n_steps == FUZZ_MAX_STEPS ||
		    !parse_step(&text, &input->steps[input->n_steps++]))
			return false;
	} while (*text++ == '/');
	return !text[-1];
}

void fuzz_start(struct fuzz_input *input, unsigned int (*edges)(void))
{
	for (unsigned int i = 0; i < input->n_steps; i++) {
		input->steps[i].decisions = 0;
		input->steps[i].found = 0;
	}
	running = input;
	step = input->steps;
	count_edges = edges;
	edges_at_start = edges();
}

void fuzz_finish(void)
{
	unsigned int found = count_edges() - edges_at_start;

	/* Another process may have run steps meanwhile, so only the input knows what is credited. */
	for (unsigned int i = 0; i < running->n_steps; i++)
		found -= running->steps[i].found;
	step->found += found;
	step = running->steps;
}

bool fuzz_next_step(enum fuzz_phase phase)
{
	struct fuzz_step *next = step + 1, *end = running->steps + running->n_steps;

	fuzz_finish();
	while (next < end && next->seed % 2 != phase)
		next++;
	if (next < end)
		step = next;
	return next < end;
}

uint64_t fuzz_bits(void)
{
	uint64_t state = step->seed, decision = step->decisions++;

	state = splitmix(&state) + decision;
	for (unsigned int i = 0; i < step->n_changes; i++)
		if (step->changes[i].decision == decision)
			state += (step->changes[i].seed + 1ull) << 32;
	return splitmix(&state);
}
