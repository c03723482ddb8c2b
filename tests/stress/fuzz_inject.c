// SPDX-License-Identifier: GPL-2.0
/* Failures on demand. All are short, so that a wait that does not end is still a finding. */
#include <glob.h>
#include <pthread.h>

#include "fuzz.h"

#define INJECT FUZZ_DEVICE "/inject"
#define MONITORS_INJECT FUZZ_MONITORS "/inject"

static pthread_t releaser;
static bool holding;

/* The fuzzer itself may be waiting for the flip. A hold that no flip has met is withdrawn. */
static void *release_later(void *unused)
{
	usleep(200000);
	kms_try_write("release-flip", INJECT);
	kms_try_write("clear", INJECT);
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
	static const char *const errors[] = { "EBUSY", "EINVAL", "ENOSPC", "ERANGE", "EIO", "E2BIG", "0" };
	static const char *const links[] = {
		"dp-rbrx2", "dp-rbrx1", "hdmi-1.4", "tmds-225", "none", "hdmi-frl24", "dp-hbr2x4-dsc",
	};
	const char *start = form;

	while (*form) {
		size_t length = strcspn(form + 1, " ") + 1;
		const char *word = form;

		form += length;
		/* Without its "ms", a slow modeset would take seconds. */
		if (word[length - 1] == '=' && one_in(12) && strncmp(start, "slow", 4))
			continue;
		line = mempcpy(line, word, length);
		if (!strncmp(word, " errno=", length))
			line = stpcpy(line, pick(errors));
		else if (!strncmp(word, " link=", length))
			line = stpcpy(line, pick(links));
		else if (!strncmp(word, " count=", length))
			line += sprintf(line, "%ld", fuzz_range(0, 5));
		else if (word[length - 1] == '=')
			line += sprintf(line, "%ld", fuzz_range(0, 50));
	}
	*line = '\0';
}

static void write_line(const char *line, const char *pattern)
{
	const char *path;
	glob_t found;

	if (glob(pattern, GLOB_BRACE, NULL, &found))
		return;
	path = found.gl_pathv[one_in(2) ? 0 : fuzz_range(0, found.gl_pathc - 1)];
	fuzz_counts->injections += !kms_try_write(line, "%s", path);
	free(kms_try_read(NULL, "%s", path));
	globfree(&found);
}

void fuzz_inject(void)
{
	static const char *const of_device[] = {
		"commit-error errno= count=", "test-error errno= count=",
		"error-after-test errno= count=", "late-flip ms= count=", "release-flip", "clear",
		"late-flip errno=", "unknown count=", "early-flip ms= count=",
		"slow-modeset ms= count=", "import-error errno= count=",
		"imported-fb-error errno= count=",
	};
	static const char *const of_monitor[] = {
		"bad-link link=", "dropout after= ms= count=", "unreadable-edid",
		"hotplug-burst count= ms=", "silent-unplug", "no-hdcp", "clear",
	};
	bool monitor = one_in(2);
	char line[128];

	if (one_in(12)) {
		hold_flip();
		return;
	}
	fill_in(line, monitor ? pick(of_monitor) : pick(of_device));
	if (one_in(12))
		line[fuzz_range(0, strlen(line) - 1)] = pick("=\n#x ");
	write_line(line, monitor != one_in(16) ? MONITORS_INJECT : INJECT);
}

void fuzz_clear_injections(void)
{
	glob_t found;

	kms_try_write("clear", INJECT);
	wait_for_release();
	if (glob(MONITORS_INJECT, GLOB_BRACE, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++)
		kms_try_write("clear", "%s", found.gl_pathv[i]);
	globfree(&found);
}
