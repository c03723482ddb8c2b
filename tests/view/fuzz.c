// SPDX-License-Identifier: GPL-2.0
/* Gives the reader of "vckmsctl frames" damaged answers, under the sanitizers. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "splitmix.h"
#include "view/view.h"

enum { WIDTH = 20, HEIGHT = 12, PATCH_WIDTH = 5, PATCH_HEIGHT = 2 };

static const struct {
	struct view_record size, patch;
	uint8_t pixels[3 * PATCH_WIDTH * PATCH_HEIGHT];
	struct view_record end;
} sound = {
	{ VIEW_SIZE, 0, 0, WIDTH, HEIGHT },
	{ VIEW_PATCH, WIDTH - PATCH_WIDTH, HEIGHT - PATCH_HEIGHT, PATCH_WIDTH, PATCH_HEIGHT },
	{ [sizeof(sound.pixels) - 3] = 1, 2, 3 },
	{ VIEW_END },
};

static bool reads(const void *answer, size_t size)
{
	static rfbScreenInfo *screen;
	FILE *file = fmemopen((void *)answer, size, "r");
	bool whole;

	rfbLogEnable(false);
	screen = screen ?: create_screen();
	whole = read_changes(file, screen);
	fclose(file);
	if (whole && answer == &sound)
		check(((uint32_t *)screen->frameBuffer)[WIDTH * HEIGHT - 1] == 0x030201, "a wrong pixel");
	return whole;
}

static void only_a_whole_answer_counts(void)
{
	check(reads(&sound, sizeof(sound)), "it is refused");
	for (size_t size = 1; size < sizeof(sound); size++)
		check(!reads(&sound, size), "%zu bytes pass", size);
}

static void damaged_answers(void)
{
	static const uint16_t values[] = {
		0, 1, HEIGHT - 1, HEIGHT, WIDTH - 4, WIDTH, 8193, 0x8000, 0xffff,
		VIEW_SIZE, VIEW_PATCH, VIEW_NO_SIGNAL, VIEW_END,
	};
	uint16_t words[sizeof(sound) / 2];
	unsigned int refused = 0;
	uint64_t seed = 1;

	for (int round = 0; round < 20000; round++) {
		memcpy(words, &sound, sizeof(sound));
		for (int i = 0; i <= round % 4; i++)
			words[splitmix(&seed) % ARRAY_SIZE(words)] = values[splitmix(&seed) % ARRAY_SIZE(values)];
		refused += !reads(words, sizeof(words));
	}
	check(refused, "no damage was noticed");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = { TEST(only_a_whole_answer_counts), TEST(damaged_answers) };

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
