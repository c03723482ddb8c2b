// SPDX-License-Identifier: GPL-2.0
/* The wait command looks at the screen again and again, until all of its conditions are met. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "conditions.h"

#define DEFAULT_TIMEOUT 60

/* The pauses differ, or else a picture that comes every second frame could be all that is seen. */
static const unsigned int pauses_ms[] = { 17, 67, 33, 83, 0, 50 };

/* Looks once. Returns what it saw, and whether that @met all the conditions. */
static json_object *look(const struct condition *conditions, size_t count, double deadline, bool *met)
{
	json_object *signal = read_signal(), *seen = NULL, *after;
	char *mode = describe_mode(signal);
	bool has_frame = false;

	json_object_deep_copy(signal, &seen, NULL);
	allocated(seen);
	if (*mode)
		set_text(seen, "mode", mode);
	free(mode);

	*met = state_matches(conditions, count, seen, deadline);
	*met &= frame_matches(conditions, count, seen);

	/* A frame that came after a change of the state was never shown with the old one. */
	for (size_t i = 0; i < count; i++)
		has_frame |= conditions[i].kind >= PIXEL;
	*met = *met && (!has_frame || state_matches(conditions, count, seen, deadline));
	if (*met) {
		after = read_signal();
		*met = json_object_equal(signal, after);
		json_object_put(after);
	}
	json_object_put(signal);
	return seen;
}

static void report(bool met, json_object *seen)
{
	json_object *result = allocated(json_object_new_object());

	json_object_object_del(seen, "connectors");
	if (options.json) {
		json_object_object_add(result, "met", json_object_new_boolean(met));
		json_object_object_add(result, "seen", seen);
		name_screen(result);
		print_json(result);
	} else if (!met) {
		fprintf(stderr, "vckmsctl: timed out; %s; last saw", name_screen(result));
		json_object_object_del(seen, "millihertz");
		json_object_object_foreach(seen, key, value) {
			const char *text = json_object_get_string(value);

			fprintf(stderr, strchr(text, ' ') ? " %s='%s'" : " %s=%s", key, text);
		}
		fputc('\n', stderr);
	}
	if (!met)
		exit(EXIT_FAILURE);
}

void run_wait(char **arguments)
{
	double deadline = parse_deadline(DEFAULT_TIMEOUT);
	struct condition *conditions = NULL;
	size_t count;

	/* A wrong option is refused even if no condition uses it. */
	parse_delta_e(parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX));
	parse_white();
	for (count = 0; arguments[count]; count++) {
		conditions = allocated(reallocarray(conditions, count + 1, sizeof(*conditions)));
		conditions[count] = parse_condition(arguments[count]);
	}

	for (size_t looks = 0; ; looks++) {
		bool met;
		json_object *seen = look(conditions, count, deadline, &met);

		if (met || seconds_now() >= deadline) {
			report(met, seen);
			return;
		}
		json_object_put(seen);
		usleep(1000 * pauses_ms[looks % ARRAY_SIZE(pauses_ms)]);
	}
}
