// SPDX-License-Identifier: GPL-2.0
/* Failures on demand. All are short, so that a wait that does not end is still a finding. */
#include <pthread.h>

#include "fuzz.h"

#define INJECT FUZZ_DEVICE "/inject"

static pthread_t releaser;
static bool holding;

/* The fuzzer itself may be waiting for the flip. */
static void *release_later(void *unused)
{
	usleep(200000);
	kms_try_write("release-flip", INJECT);
	return NULL;
}

static void wait_for_release(void)
{
	if (holding)
		pthread_join(releaser, NULL);
	holding = false;
}

static void hold_flip(void)
{
	wait_for_release();
	holding = !kms_try_write("hold-flip", INJECT);
	check(!holding || !pthread_create(&releaser, NULL, release_later, NULL), "no thread");
	fuzz_counts->injections += holding;
}

/* Each word that ends in "=" gets a value. */
static void fill_in(char *line, const char *form)
{
	/* libdrm repeats after EINTR and EAGAIN, and the fuzzer takes some others for findings. */
	static const char *const errors[] = { "EBUSY", "EINVAL", "ENOSPC", "ERANGE", "EIO", "0" };
	static const char *const links[] = { "dp-rbrx2", "dp-rbrx1", "hdmi-1.4", "tmds-225", "none" };

	while (*form) {
		size_t length = strcspn(form + 1, " ") + 1;
		const char *word = form;

		form += length;
		if (word[length - 1] == '=' && one_in(8))
			continue;
		line = mempcpy(line, word, length);
		if (!strncmp(word, " errno=", length))
			line = stpcpy(line, pick(errors));
		else if (!strncmp(word, " link=", length))
			line = stpcpy(line, pick(links));
		else if (!strncmp(word, " connector=", length))
			line += sprintf(line, "%ld", one_in(3) ? fuzz_edge(-1, 33) : 0);
		else if (!strncmp(word, " count=", length))
			line += sprintf(line, "%ld", fuzz_range(0, 5));
		else if (word[length - 1] == '=')
			line += sprintf(line, "%ld", fuzz_range(0, 50));
	}
	*line = '\0';
}

void fuzz_inject(void)
{
	static const char *const forms[] = {
		"commit-error errno= count=", "test-error errno= count=", "late-flip ms= count=",
		"bad-link connector= link=", "dropout connector= after= ms=",
		"unreadable-edid connector= count=", "hotplug-burst connector= count= ms=",
		"release-flip", "clear", "late-flip connector= errno=", "unknown count=",
	};
	char line[128];

	if (one_in(12)) {
		hold_flip();
		return;
	}
	fill_in(line, pick(forms));
	if (one_in(12))
		line[fuzz_range(0, strlen(line) - 1)] = pick("=\n#x ");
	fuzz_counts->injections += !kms_try_write(line, INJECT);
	free(kms_try_read(NULL, INJECT));
}

void fuzz_clear_injections(void)
{
	kms_try_write("clear", INJECT);
	wait_for_release();
}
