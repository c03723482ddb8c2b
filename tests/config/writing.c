// SPDX-License-Identifier: GPL-2.0
/* A description is written into a mock of configfs, in which each write fails in turn. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"
#include "description/internal.h"

static const char text[] =
	"version: 1\nprofile: amdgpu-dcn2\ncrtcs:\n  crtc0:\n    ctm: no\n"
	"connectors: {monitor0: {inject: bad-link, link: dp-hbrx2, panel_orientation: normal}}\n"
	"inject: [late-flip ms=5, hold-flip]\n";
/* Each write of the latest attempt, as a line of "DIRECTORY/FILE=TEXT". */
static char journal[1 << 16];
static size_t journal_length;
static unsigned int writes, failing;
static const char *tree, *device;

/* The tool leaves its memory to the exit. */
int __lsan_is_turned_off(void)
{
	return 1;
}

static const char *const subdirectories[] = {
	"planes", "crtcs", "encoders", "connectors", "possible_crtcs", "possible_encoders",
};

static int remove_directory(const char *path)
{
	return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

/* A directory comes with others in it, and goes only when they are empty. */
int __wrap_mkdir(const char *path, mode_t mode)
{
	int ret = mkdirat(AT_FDCWD, path, mode);

	for (size_t i = 0; !ret && i < ARRAY_SIZE(subdirectories); i++)
		ret = mkdirat(AT_FDCWD, format("%s/%s", path, subdirectories[i]), mode);
	return ret;
}

int __wrap_rmdir(const char *path)
{
	unlink(format("%s/refusal", path));
	for (size_t i = 0; i < ARRAY_SIZE(subdirectories); i++)
		remove_directory(format("%s/%s", path, subdirectories[i]));
	return remove_directory(path);
}

bool __wrap_write_file(const char *directory, const char *name, const void *data, size_t size)
{
	FILE *refusal;

	journal_length += snprintf(journal + journal_length, sizeof(journal) - journal_length,
				   "%s/%s=%.*s\n", basename(directory), name, (int)size, (char *)data);
	if (++writes != failing)
		return true;
	refusal = fopen(format("%s/refusal", device), "w");
	check(refusal && fprintf(refusal, "no %s\n", name) > 0 && !fclose(refusal), "refusal: %m");
	errno = EINVAL;
	return false;
}

static bool create(struct diagnostic *diag)
{
	writes = 0;
	journal_length = 0;
	return description_create(description_read(text, strlen(text), NULL, diag), device, diag);
}

static void a_failure_leaves_nothing(void)
{
	struct diagnostic diag;
	unsigned int ctm_line = 0;

	tree = mkdtemp(format("/tmp/vckms-configfs-XXXXXX"));
	device = format("%s/new", tree);
	for (failing = 1; !create(&diag); failing++) {
		check(!exists(device), "write %u: the device stays: %s", failing, diag.text);
		check(strstr(diag.text, "the driver refuses this: no "), "%s", diag.text);
		if (!strcmp(strrchr(diag.text, ' '), " ctm"))
			ctm_line = diag.line;
	}
	check(ctm_line == 5, "the refusal of ctm has line %u", ctm_line);
	check(strstr(journal, "monitor0/link=dp-hbrx2\nmonitor0/panel_orientation=normal\n") &&
	      !strcmp(strstr(journal, "new/enabled"),
		      "new/enabled=1\nnew/inject=late-flip ms=5\nnew/inject=hold-flip\nmonitor0/inject=bad-link\n"),
	      "other writes:\n%s", journal);
	check(exists(format("%s/planes/cursor0/possible_crtcs/crtc0", device)), "no link");
	check(!remove_objects(device) && !rmdir(device) && !remove_directory(tree), "removing: %m");
}

/* Loading would first unplug the device, so this must be found without asking the driver. */
static void an_impossible_failure_is_refused_before_any_write(void)
{
	static const char *const cases[][3] = {
		{ "inject: unreadable-edid", "", "no EDID" },
		{ "inject: bad-link link=hdmi-2.0", "", "cannot be HDMI" },
		{ "inject: bad-link link=dvi", "", "or DVI" },
		{ "status: disconnected, inject: bad-link", "", "unplugged" },
		{ "", "status: disconnected, inject: bad-link", "unplugged" },
		{ "status: unknown", "inject: bad-link", "unplugged" },
		{ "inject: bad-link link=dp-hbr3x4-dsc", "", "DSC" },
		{ "inject: silent-unplug", "", "silent-unplug" },
		{ "", "inject: [silent-unplug, bad-link]", "unplugged" },
		{ "", "content_protection: none, inject: no-hdcp", "content_protection" },
	};
	struct diagnostic diag;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *dock = format("version: 2\nprofile: amdgpu-dcn2\nconnectors:\n"
					  "  monitor0: {type: DP, %s}\n"
					  "  monitor1: {type: DP, dock: monitor0, %s}\n",
					  cases[i][0], cases[i][1]);
		json_object *description = description_read(dock, strlen(dock), NULL, &diag);

		check(description && !description_load(description, "/nowhere", &diag) && !writes &&
		      strstr(diag.text, cases[i][2]) && diag.line == 4 + !!*cases[i][1],
		      "case %zu, line %u: %s", i, diag.line, diag.text);
	}
}

/* Returns what @fail prints before it ends its process. */
static const char *last_words(void (*fail)(void))
{
	int ends[2], status;
	ssize_t size;

	check(!pipe(ends), "pipe: %m");
	if (!fork()) {
		dup2(ends[1], STDERR_FILENO);
		fail();
		_exit(0);
	}
	close(ends[1]);
	check(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 1, "%#x", status);
	return read_all(ends[0], 4096, &size);
}

static void close_after_a_failed_write(void)
{
	FILE *file = fopen("/dev/full", "w");

	fputs("lost", file);
	fflush(file);
	errno = 0;
	close_output(file, "out");
}

static void meet_lockdown(void)
{
	errno = EPERM;
	die_at("/sys/kernel/debug/dri/vckms/reset");
}

static void a_failed_write_names_its_cause(void)
{
	const char *words = last_words(close_after_a_failed_write);

	check(strstr(words, "out: No space left"), "%s", words);
	words = last_words(meet_lockdown);
	check(strstr(words, "lockdown"), "%s", words);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(a_failure_leaves_nothing),
		TEST(an_impossible_failure_is_refused_before_any_write),
		TEST(a_failed_write_names_its_cause),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
