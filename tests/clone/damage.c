// SPDX-License-Identifier: GPL-2.0
/*
 * A dump in which any one line is lost, repeated, garbled or joined to the next, or has a log's
 * line before it or at its end, gives the same clone or a message with a line. can_hide() has the
 * exceptions.
 *
 * DAMAGE_SEED chooses other lines, DAMAGE_ROUNDS how many, and DAMAGE_FILE another dump.
 */
#include <ctype.h>

#include "common.h"

enum damage { LOST, REPEATED, GARBLED, OVERRUN, JOINED, LOGGED, DAMAGES };

static const char *const damage_names[] = {
	"lost", "repeated", "garbled", "overrun", "joined", "logged",
};

/* Most of these have words that a card's line could have. */
static const char *const log_lines[] = {
	"[   12.345678] usb 1-2: new high-speed USB device number 4",
	"[   12.3] [drm] setting mode 1280x720@60.00 on pipe A",
	"00:00:01.2 [backend/drm] 1024x768@75.03",
	"kwin: using format XBGR2101010 (0x30334258)",
	"DRM_CAP_CURSOR_WIDTH = 32",
	"eglinfo: Type: VGA",
	"Status: disconnected",
	"Physical size: 10x10 mm",
	"Gamma size: 16",
	"Width: [1, 2]",
	"weston: Connector 1",
	"Plane 1",
	"Planes",
	"Modes",
	"set \"alpha\": range [0, 255] = 0",
	"{\"level\": \"info\", \"type\": 3}",
	"lease for 875713089,",
};

static unsigned int setting(const char *name, unsigned int otherwise)
{
	return getenv(name) ? atoi(getenv(name)) : otherwise;
}

/*
 * Returns whether the line at @start is an item that nothing else in the dump counts or repeats,
 * so that no reader could notice @damage to it. docs/cloning.md has the same list.
 */
static bool can_hide(const char *text, const char *start, const char *line, enum damage damage)
{
	bool is_json = *text == '{', version_1 = !strncmp(text, "Device:", strlen("Device:"));
	bool in_connector = start < strstr(text, is_json ? "\"crtcs\": [" : "─Encoders\n");
	const char *words = line + strspn(line, " │├└─");

	/* modetest's output may start at any table, and its connectors may name only some encoders. */
	if (!strncmp(text, "opened", strlen("opened")))
		return start < strstr(text, damage == LOST ? "Connectors:" : "possible crtcs");
	/* In JSON, a connector's encoders and formats are bare numbers. */
	if (is_json)
		return damage == LOST && in_connector && isdigit(*words);
	if (!strstr(line, "├"))
		return false;
	if (in_connector && strchr(line, '@'))
		return damage == LOST || damage == REPEATED;
	if (damage != LOST)
		return false;
	/* IN_FORMATS repeats the formats of a plane, from drm_info 2 on. */
	return *words == '"' || (version_1 ? !strchr(words, ' ') && !strpbrk(words, "aeiou") :
					     in_connector && strstr(line, "(0x"));
}

static char *damaged(const char *text, const char *start, size_t length, enum damage damage)
{
	const char *end = start + length, *log = log_lines[rand() % ARRAY_SIZE(log_lines)];
	int before = start - text;

	switch (damage) {
	case LOST:
		return format("%.*s%s", before, text, end);
	case REPEATED:
		return format("%.*s%s", (int)(end - text), text, start);
	case GARBLED:
		/* Most of a line is its indentation, which says little. */
		before += length - 1 - rand() % (length - strspn(start, " │"));
		return format("%.*s\ufffd%s", before, text, text + before);
	case OVERRUN:
		return format("%.*s%s%s", (int)(end - text - 1), text, log, end - 1);
	case JOINED:
		return format("%.*s%s", (int)(end - text - 1), text, end);
	default:
		return format("%.*s%s\n%s", before, text, log, start);
	}
}

static bool names_a_line(const char *message)
{
	for (const char *at = message; (at = strstr(at, "line ")); at++)
		if (isdigit(at[strlen("line ")]))
			return true;
	return false;
}

/* A dump that has lost its only start has no line to blame. */
static bool is_told(struct result result)
{
	if (result.description)
		return strstr(result.message, "cut short at line ");
	return names_a_line(result.message) || strstr(result.message, "no card starts here");
}

static void try_damage(const char *name, const char *text, unsigned int rounds)
{
	const char *whole = json_object_to_json_string(cloned(text).description);
	unsigned int count = 0, misread = 0, refused = 0;
	const char **lines = calloc(strlen(text), sizeof(*lines));

	for (const char *at = text; strchr(at, '\n'); at = strchr(at, '\n') + 1)
		lines[count++] = at;

	srand(setting("DAMAGE_SEED", 1));
	for (unsigned int round = 0; round < setting("DAMAGE_ROUNDS", rounds); round++) {
		unsigned int number = rand() % count;
		enum damage damage = round % DAMAGES;
		const char *start = lines[number];
		char *line = strndup(start, strcspn(start, "\n"));
		char *copy = damaged(text, start, strlen(line) + 1, damage);
		struct result result = try_clone(copy, NULL, NULL);
		const char *shown = copy + (start - text);

		refused += !result.description;
		if (!is_told(result) &&
		    strcmp(json_object_to_json_string(result.description), whole) &&
		    !can_hide(text, start, line, damage)) {
			test_note("%s:%u was %s: '%s' became '%.*s': %.*s", name, number + 1,
				  damage_names[damage], line, (int)strcspn(shown, "\n"), shown,
				  (int)strcspn(result.message, "\n"), result.message);
			misread++;
		}
		json_object_put(result.description);
		free(result.message);
		free(copy);
	}
	check(!misread, "%u damaged copies of %s were misread", misread, name);
	check(refused, "no damage to %s was refused", name);
}

static void damaged_trees(void)
{
	static const char *const names[] = { "docked.txt", "recent.txt", "board.txt", "desktop-1.0.txt" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		try_damage(names[i], sample(names[i]), 150);
}

static void damaged_json(void)
{
	try_damage("docked.json", sample("docked.json"), 150);
	try_damage("recent.json", sample("recent.json"), 50);
}

static void damaged_modetest(void)
{
	try_damage("docked.modetest", sample("docked.modetest"), 150);
	try_damage("vendor.modetest", sample("vendor.modetest"), 150);
}

static void damaged_file(void)
{
	try_damage(getenv("DAMAGE_FILE"), sample(getenv("DAMAGE_FILE")), 1000);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(damaged_trees), TEST(damaged_json), TEST(damaged_modetest),
	};
	static const struct test one[] = { TEST(damaged_file) };

	if (getenv("DAMAGE_FILE"))
		return test_main(argc, argv, one, ARRAY_SIZE(one));
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
