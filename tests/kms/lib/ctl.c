// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <sys/wait.h>

#include "kms.h"
#include "model/model.h"

static const char *run(int status, const char *suffix, const char *format, va_list args)
{
	char *arguments, *command, *output = NULL;
	size_t size = 0;
	FILE *pipe;
	int result;

	check(vasprintf(&arguments, format, args) >= 0 &&
	      asprintf(&command, suffix, arguments) >= 0, "out of memory");
	pipe = popen(command, "r");
	check(pipe, "popen: %m");
	if (getdelim(&output, &size, '\0', pipe) < 0)
		output = "";
	result = pclose(pipe);
	check(WIFEXITED(result) && WEXITSTATUS(result) == status,
	      "'vckmsctl %s' ended with %#x, not with status %d:\n%s", arguments, result, status,
	      output);
	return output;
}

const char *kms_ctl(int status, const char *arguments, ...)
{
	const char *output;
	va_list args;

	va_start(args, arguments);
	output = run(status, "exec 2>&1; vckmsctl %s", arguments, args);
	va_end(args);
	return output;
}

json_object *kms_ctl_json(const char *arguments, ...)
{
	json_tokener *tokener = json_tokener_new();
	json_object *parsed;
	const char *output;
	va_list args;

	va_start(args, arguments);
	output = run(0, "exec vckmsctl --json %s", arguments, args);
	va_end(args);

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	parsed = json_tokener_parse_ex(tokener, output, strlen(output) + 1);
	check(parsed, "not JSON: %s", output);
	json_tokener_free(tokener);
	return parsed;
}

json_object *kms_json(json_object *root, const char *pointer)
{
	json_object *found;

	return json_pointer_get(root, pointer, &found) ? NULL : found;
}

void kms_says_at(const char *file, int line, const char *text, const char *format, ...)
{
	char *wanted;
	va_list args;

	va_start(args, format);
	check(vasprintf(&wanted, format, args) >= 0, "out of memory");
	va_end(args);
	if (!text || !strstr(text, wanted))
		test_fail(file, line, "no \"%s\" in:\n%s", wanted, text);
	free(wanted);
}

static struct model_step parse_step(json_object *from)
{
	static const char *const kinds[] = {
		"background", "sample", "read", "ycbcr", "operation", "blend", "neighbours", "sharpen",
		"output",
	};
	json_object *values = kms_json(from, "/values") ?: kms_json(from, "/codes");
	struct model_step step = {
		.n_values = json_object_array_length(values),
		.x = json_object_get_int(kms_json(from, "/x")),
		.y = json_object_get_int(kms_json(from, "/y")),
		.weight = json_object_get_double(kms_json(from, "/weight")),
		.clamped_before = json_object_get_int(kms_json(from, "/clamped_before")),
		.clamped_after = json_object_get_int(kms_json(from, "/clamped_after")),
	};

	while (strcmp(kinds[step.type], json_object_get_string(kms_json(from, "/kind"))))
		check(++step.type < ARRAY_SIZE(kinds), "an unknown kind of step");
	check(step.n_values <= ARRAY_SIZE(step.value), "a step has %u values", step.n_values);
	for (unsigned int c = 0; c < step.n_values; c++)
		step.value[c] = json_object_get_double(json_object_array_get_idx(values, c));
	return step;
}

unsigned int kms_trace(const char *device, uint32_t x, uint32_t y, struct model_step *steps)
{
	json_object *trace = kms_ctl_json("-d %s trace %u %u", device, x, y);
	json_object *list = kms_json(trace, "/step");
	unsigned int count = json_object_array_length(list);

	check(count <= MODEL_MAX_STEPS, "the trace has %u steps", count);
	for (unsigned int i = 0; i < count; i++)
		steps[i] = parse_step(json_object_array_get_idx(list, i));
	json_object_put(trace);
	return count;
}

struct kms_failure kms_last_failure(struct kms *kms)
{
	char *text = kms_try_read(NULL, KMS_DEBUGFS "/why", kms->minor), *last = NULL;
	struct kms_failure failure = {};
	int probe, explained;

	check(text, "debugfs why: %m");
	for (char *line = text; (line = strstr(line, "\nrequest ")); line++)
		last = line;
	if (last) {
		check(sscanf(last, " request number=%lu", &failure.number) == 1 &&
		      sscanf(strstr(last, "\" errno="),
			     "\" errno=%d error=\"%*[^\"]\" probe=%d explained=%d cause=\"%511[^\"]",
			     &failure.error, &probe, &explained, failure.cause) == 4,
		      "debugfs why has: %s", text);
		if (strstr(last, " rule=\""))
			check(sscanf(strstr(last, " rule=\""), " rule=\"%63[^\"]", failure.rule) == 1,
			      "debugfs why has: %s", text);
		failure.probe = probe;
		failure.explained = explained;
	}
	free(text);
	return failure;
}

const char *kms_new_cause(const char *file, int line, struct kms *kms, unsigned long before,
			  int got, int wanted)
{
	static struct kms_failure failure;

	failure = kms_last_failure(kms);
	if (got != wanted)
		test_fail(file, line, "%s, not %s; the last cause: %s", strerror(got),
			  strerror(wanted), failure.cause);
	if (failure.number <= before || failure.error != wanted || !failure.explained)
		test_fail(file, line, "no new record that knows the cause of %s: %s",
			  strerror(wanted), failure.cause);
	return failure.cause;
}
