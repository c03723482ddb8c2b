// SPDX-License-Identifier: GPL-2.0
/* The commands why and log tell of past requests. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "debug.h"

#define FOLLOW_INTERVAL_US 100000

/* The driver keeps each kind of request in a ring of its own. */
static struct ring {
	const char *name, *holds;
	int64_t seen, dropped;
} rings[] = {
	{ .name = "accepted", .holds = "accepted requests" },
	{ .name = "refused", .holds = "refused requests and marks" },
	{ .name = "tests", .holds = "TEST_ONLY commits and probes" },
};

enum kind { COMMITS, MODESETS, REFUSALS, INJECTED, TESTS, PROBES, MARKS, KINDS };

static const char *const kind_names[KINDS] = {
	"commits", "modesets", "refusals", "injected", "tests", "probes", "marks",
};

static const char *result_of(json_object *request)
{
	if (get_number(request, "errno"))
		return get_text(request, "error");
	if (!get_number(request, "injected"))
		return "ok";
	if (!strcmp(get_text(request, "ioctl"), "kernel"))
		return "event";
	return strstr(get_text(request, "cause"), "early-flip") ? "early" : "delayed";
}

static void print_request(FILE *out, json_object *request)
{
	const char *flags = get_text(request, "flags");

	fprintf(out, "%s[%" PRId64 "] %s%s%s: %s%s", get_text(request, "process"),
		get_number(request, "pid"), get_text(request, "ioctl"), *flags ? " " : "", flags,
		result_of(request), get_number(request, "injected") ? " (injected)" : "");
}

static void print_context(json_object *request, json_object *now)
{
	int64_t later = get_number(now, "number") - get_number(request, "number");

	fputs("vckmsctl: ", stderr);
	print_request(stderr, request);
	fprintf(stderr, ", %.1f s ago", (get_number(now, "time_ns") -
					 get_number(request, "time_ns")) / 1e9);
	if (later)
		fprintf(stderr, "; the log has %" PRId64 " later request%s", later,
			later > 1 ? "s" : "");
	fputc('\n', stderr);
}

static void mention(json_object *request, bool since, const char *deed)
{
	if (request)
		warnx("%s[%" PRId64 "] has %s%s, with %s%s: %s", get_text(request, "process"),
		      get_number(request, "pid"), since ? "since " : "", deed,
		      get_text(request, "error"), get_number(request, "injected") ? " (injected)" : "",
		      get_text(request, "cause"));
}

/*
 * Compositors try layouts with TEST_ONLY all the time, so a refused test leads only if nothing
 * else has failed. Standard output gets the sentence alone, for scripts.
 */
void run_why(char **arguments)
{
	json_object *records = read_records(device_file("why")), *record;
	json_object *now = element(records, 0), *refusal = NULL, *test = NULL, *probe = NULL;

	for_each_element(record, records) {
		if (get_number(record, "probe"))
			probe = record;
		else if (strstr(get_text(record, "flags"), "TEST_ONLY"))
			test = record;
		else if (is_record(record, "request"))
			refusal = record;
	}
	if (options.test_only || !refusal)
		refusal = test;
	if (get_number(test, "number") <= get_number(refusal, "number"))
		test = NULL;

	if (options.json) {
		json_object *report = allocated(json_object_new_object());

		json_object_object_add(report, "refusal", refusal);
		json_object_object_add(report, "later_test", test);
		json_object_object_add(report, "later_probe", probe);
		json_object_object_add(report, "now", now);
		print_json(report);
		return;
	}

	if (refusal) {
		print_context(refusal, now);
		puts(get_text(refusal, "cause"));
		close_output(stdout, "standard output");
	} else {
		warnx("the driver has refused no %scommit", options.test_only ? "TEST_ONLY " : "");
	}
	mention(test, true, "had a TEST_ONLY commit refused");
	mention(probe, refusal, "probed in vain");
}

static void print_value(const char *key, json_object *value)
{
	const char *text = json_object_get_string(value);

	if (!strncmp(key, "SRC_", strlen("SRC_")))
		printf("%.10g", json_object_get_uint64(value) / 65536.0);
	else if (!strcmp(key, "MULTIPLIER"))
		printf("%.7g", from_s31_32(value));
	else if (!strcmp(key, "BACKGROUND_COLOR"))
		printf("0x%016" PRIx64, json_object_get_uint64(value));
	else
		printf(strchr(text, ' ') ? "\"%s\"" : "%s", text);
}

static void print_entry(json_object *request)
{
	json_object *change;

	printf("%12.6f ", get_number(request, "time_ns") / 1e9);
	if (is_record(request, "mark")) {
		printf("--- %s\n", get_text(request, "text"));
		return;
	}
	print_request(stdout, request);
	putchar('\n');

	for_each_element(change, get(request, "change")) {
		printf("%14s %s %" PRId64 ":", "", get_text(change, "kind"), get_number(change, "id"));
		json_object_object_foreach(change, key, value) {
			if (strcmp(key, "kind") && strcmp(key, "id")) {
				printf(" %s=", key);
				print_value(key, value);
			}
		}
		putchar('\n');
	}
	if (get_number(request, "omitted"))
		printf("%14s and %" PRId64 " more changes\n", "", get_number(request, "omitted"));
	if (get_number(request, "errno") || get_number(request, "injected"))
		printf("%14s %s\n", "", get_text(request, "cause"));
}

/*
 * A gap in the ordinals of a ring is what it dropped before we could read it. Gaps do not count
 * until the part of the log that is @wanted has begun.
 */
static void note_drops(json_object *request, bool wanted)
{
	for (struct ring *ring = rings; ring < rings + ARRAY_SIZE(rings); ring++) {
		int64_t gap = get_number(request, "ordinal") - ring->seen - 1;

		if (strcmp(ring->name, get_text(request, "ring")))
			continue;
		ring->seen += gap + 1;
		if (!wanted)
			continue;
		ring->dropped += gap;
		set_number(request, "dropped_before", gap);
		if (gap && !options.json)
			printf("%12s (dropped: %" PRId64 " earlier %s)\n", "", gap, ring->holds);
	}
}

static void print_report(json_object *report)
{
	json_object *dropped = allocated(json_object_new_object());

	for (size_t i = 0; i < ARRAY_SIZE(rings); i++)
		set_number(dropped, rings[i].name, rings[i].dropped);
	json_object_object_add(report, "dropped", dropped);
	print_json(report);
}

static void add_mark(void)
{
	const char *path;
	int fd;

	if (options.json || options.follow || options.since || options.only || options.process)
		errx(EXIT_USAGE, "--mark only adds a mark, and lists nothing; see --help");
	path = device_file("log");
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd >= 0 && write(fd, options.mark, strlen(options.mark)) > 0)
		return;
	if (errno == EINVAL)
		errx(EXIT_USAGE, "a mark has 1 to 200 printable ASCII characters");
	die_in_debugfs(path);
}

/* Returns the mask of the kinds that --only names, or 0 without that option. */
static unsigned int parse_kinds(void)
{
	char *list = options.only ? format("%s", options.only) : NULL;
	unsigned int kinds = 0;

	while (list) {
		const char *name = strsep(&list, ","), *all = "";
		enum kind kind;

		for (kind = 0; kind < KINDS && strcmp(name, kind_names[kind]); kind++)
			all = format("%s %s", all, kind_names[kind]);
		if (kind == KINDS)
			errx(EXIT_USAGE, "--only has no kind '%s'; the kinds are%s", name, all);
		kinds |= 1 << kind;
	}
	return kinds;
}

static unsigned int kinds_of(json_object *entry)
{
	bool test = strstr(get_text(entry, "flags"), "TEST_ONLY"), probe = get_number(entry, "probe");

	return !!get_number(entry, "commit") << COMMITS | !!get_number(entry, "modesets") << MODESETS |
	       (get_number(entry, "errno") && !test && !probe) << REFUSALS |
	       !!get_number(entry, "injected") << INJECTED | test << TESTS | probe << PROBES |
	       is_record(entry, "mark") << MARKS;
}

static bool passes_filters(json_object *entry, unsigned int kinds)
{
	if (kinds && !(kinds & kinds_of(entry)))
		return false;
	return !options.process || is_record(entry, "mark") ||
	       !strcmp(options.process, get_text(entry, "process")) ||
	       !strcmp(options.process, get_text(entry, "pid"));
}

/* Returns the number of the last mark up to entry @last that has the text of --since. */
static int64_t find_mark(const char *path, int64_t last)
{
	FILE *file = open_in_debugfs(path, "r");
	int64_t found = 0, at = 0;
	json_object *entry;

	while (at < last && (entry = read_record(file))) {
		at = get_number(entry, "number");
		if (is_record(entry, "mark") && !strcmp(get_text(entry, "text"), options.since))
			found = at;
		json_object_put(entry);
	}
	if (ferror(file))
		die_in_debugfs(path);
	if (!found)
		errx(EXIT_FAILURE, "the log has no mark '%s'", options.since);
	fclose(file);
	return found;
}

static void list_entries(void)
{
	unsigned int kinds = parse_kinds();
	/* A busy client can write faster than we read, so the log ends where it ends now. */
	int64_t last = get_number(element(read_records(device_file("why")), 0), "number"), at = 0;
	json_object *report = allocated(json_object_new_object());
	const char *path = device_file("log");
	int64_t mark = options.since ? find_mark(path, last) : 0;
	FILE *file = open_in_debugfs(path, "r");

	append(report, "requests", NULL);
	while (options.follow || at < last) {
		json_object *request = read_record(file);

		if (ferror(file))
			die_in_debugfs(path);
		if (!request && !options.follow)
			break;
		if (!request) {
			close_output(stdout, "standard output");
			usleep(FOLLOW_INTERVAL_US);
			clearerr(file);
			continue;
		}

		at = get_number(request, "number");
		note_drops(request, at > mark);
		append(request, "change", NULL);
		if (at > mark && passes_filters(request, kinds)) {
			if (!options.json)
				print_entry(request);
			else if (options.follow)
				print_json(request);
			else
				append(report, "requests", json_object_get(request));
		}
		json_object_put(request);
	}
	if (options.json)
		print_report(report);
}

void run_log(char **arguments)
{
	if (options.mark)
		add_mark();
	else
		list_entries();
}
