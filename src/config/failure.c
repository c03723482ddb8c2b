// SPDX-License-Identifier: GPL-2.0
/* This file parses and prints a failure on demand, such as "commit-error errno=EBUSY count=2". */
#include "fields.h"

#define WORD_SIZE 32

/* EDEADLK cannot be injected: within the kernel it asks for a retry, and never reaches a client. */
static const char *const errnos[] = {
	[EPERM] = "EPERM", [ENOENT] = "ENOENT", [EINTR] = "EINTR", [EIO] = "EIO", [E2BIG] = "E2BIG",
	[EAGAIN] = "EAGAIN", [ENOMEM] = "ENOMEM", [EACCES] = "EACCES", [EBUSY] = "EBUSY",
	[ENODEV] = "ENODEV", [EINVAL] = "EINVAL", [ENOSPC] = "ENOSPC", [ERANGE] = "ERANGE",
	[EOPNOTSUPP] = "EOPNOTSUPP", [ETIMEDOUT] = "ETIMEDOUT",
};

enum { ERRNO, AFTER, MS, LINK, COUNT, PARAMETERS };

#define PARAMETER(key, ...) VCKMS_FIELD_SPEC(key, struct vckms_failure, __VA_ARGS__)

static const struct vckms_field_spec parameters[] = {
	[ERRNO] = PARAMETER("errno", error, VCKMS_CHOICE(errnos)),
	[AFTER] = PARAMETER("after", after, VCKMS_NUMBER(0, VCKMS_MAX_FAILURE_MS)),
	[MS] = PARAMETER("ms", ms, VCKMS_NUMBER(1, VCKMS_MAX_FAILURE_MS)),
	[LINK] = PARAMETER("link", link, VCKMS_CHOICE(vckms_link_names)),
	[COUNT] = PARAMETER("count", count, VCKMS_NUMBER(1, VCKMS_MAX_FAILURE_COUNT)),
};

/* Each kind has a name, a mask of the parameters that it takes, and their defaults. */
static const struct {
	const char *name;
	u8 parameters;
	struct vckms_failure defaults;
} kinds[VCKMS_FAILURE_KINDS] = {
	[VCKMS_FAIL_COMMIT] = { "commit-error", BIT(ERRNO) | BIT(COUNT), { .error = EINVAL } },
	[VCKMS_FAIL_TEST] = { "test-error", BIT(ERRNO) | BIT(COUNT), { .error = EINVAL } },
	[VCKMS_FAIL_AFTER_TEST] = { "error-after-test", BIT(ERRNO) | BIT(COUNT), { .error = EINVAL } },
	[VCKMS_FAIL_LATE_FLIP] = { "late-flip", BIT(MS) | BIT(COUNT), { .ms = 100 } },
	[VCKMS_FAIL_HOLD_FLIP] = { "hold-flip", BIT(COUNT) },
	[VCKMS_FAIL_EARLY_FLIP] = { "early-flip", BIT(MS) | BIT(COUNT), { .ms = 100 } },
	[VCKMS_FAIL_SLOW_MODESET] = { "slow-modeset", BIT(MS) | BIT(COUNT), { .ms = 3000 } },
	[VCKMS_FAIL_IMPORT] = { "import-error", BIT(ERRNO) | BIT(COUNT), { .error = EINVAL } },
	[VCKMS_FAIL_IMPORTED_FB] = { "imported-fb-error", BIT(ERRNO) | BIT(COUNT), { .error = EINVAL } },
	[VCKMS_FAIL_RELEASE_FLIP] = { "release-flip" },
	[VCKMS_FAIL_CLEAR] = { "clear" },
	[VCKMS_FAIL_BAD_LINK] = { "bad-link", BIT(LINK) },
	[VCKMS_FAIL_DROPOUT] = {
		"dropout", BIT(AFTER) | BIT(MS) | BIT(COUNT), { .after = 500, .ms = 1000 }
	},
	[VCKMS_FAIL_UNREADABLE_EDID] = { "unreadable-edid" },
	[VCKMS_FAIL_HOTPLUG_BURST] = {
		"hotplug-burst", BIT(MS) | BIT(COUNT), { .ms = 20, .count = 5 }
	},
	[VCKMS_FAIL_SILENT_UNPLUG] = { "silent-unplug" },
	[VCKMS_FAIL_NO_HDCP] = { "no-hdcp" },
};

const char *vckms_failure_name(enum vckms_failure_kind kind)
{
	return kinds[kind].name;
}

static bool suits(enum vckms_failure_kind kind, bool monitor)
{
	return monitor ? kind >= VCKMS_FAIL_CLEAR : kind <= VCKMS_FAIL_CLEAR;
}

static void print_kinds(bool monitor, struct vckms_printer *out)
{
	const char *separator = "";

	for (enum vckms_failure_kind kind = 0; kind < VCKMS_FAILURE_KINDS; kind++) {
		if (suits(kind, monitor)) {
			vckms_print(out, "%s%s", separator, kinds[kind].name);
			separator = ", ";
		}
	}
}

static int refuse_kind(char *reason)
{
	struct vckms_printer out = { reason, VCKMS_REASON_SIZE };

	vckms_print(&out, "a device's inject takes one of ");
	print_kinds(false, &out);
	vckms_print(&out, "; a monitor's takes one of ");
	print_kinds(true, &out);
	return -EINVAL;
}

static int refuse_parameter(enum vckms_failure_kind kind, char *reason)
{
	struct vckms_printer out = { reason, VCKMS_REASON_SIZE };

	vckms_print(&out, "a write is one failure, and %s takes %s", kinds[kind].name,
		    kinds[kind].parameters ? "only these, each at most once:" : "no parameter");
	for (unsigned int i = 0; i < PARAMETERS; i++)
		if (kinds[kind].parameters & BIT(i))
			vckms_print(&out, " %s=", parameters[i].name);
	return -EINVAL;
}

int vckms_failure_read(struct vckms_failure *failure, bool monitor, const void *data,
		       size_t size, char *reason)
{
	enum vckms_failure_kind kind = 0;
	struct vckms_failure result;
	struct vckms_text text;
	char name[WORD_SIZE];
	unsigned int open;

	vckms_text_open(&text, data, size);
	vckms_text_skip(&text, "\n ");
	vckms_text_word(&text, name, sizeof(name));
	while (kind < VCKMS_FAILURE_KINDS && strcmp(kinds[kind].name, name))
		kind++;
	if (kind == VCKMS_FAILURE_KINDS || !suits(kind, monitor))
		return refuse_kind(reason);
	result = kinds[kind].defaults;
	result.kind = kind;
	result.count = result.count ?: 1;

	for (open = kinds[kind].parameters; !vckms_text_done(&text);) {
		char key[WORD_SIZE], value[WORD_SIZE];
		unsigned int i = 0;

		vckms_text_word(&text, key, sizeof(key));
		while (i < PARAMETERS && strcmp(parameters[i].name, key))
			i++;
		if (!(open & BIT(i)) || !vckms_text_accept(&text, '='))
			return refuse_parameter(kind, reason);
		open &= ~BIT(i);
		vckms_text_word(&text, value, sizeof(value));
		if (vckms_field_read(&parameters[i], &result, value, strlen(value), reason))
			return -EINVAL;
	}
	*failure = result;
	return 0;
}

int vckms_failure_check(const struct vckms_failure *failure, struct vckms_socket socket, bool plugged,
			char *reason)
{
	bool dock = socket.has_dock;

	if (failure->kind == VCKMS_FAIL_UNREADABLE_EDID && dock)
		return vckms_config_refuse(reason, "a dock has no EDID; choose one of its ports");
	if (dock && (failure->kind == VCKMS_FAIL_SILENT_UNPLUG || failure->kind == VCKMS_FAIL_NO_HDCP))
		return vckms_config_refuse(reason, "%s is for a monitor; choose one of the dock's ports",
					   kinds[failure->kind].name);
	if (failure->kind == VCKMS_FAIL_NO_HDCP && !socket.caps->content_protection)
		return vckms_config_refuse(reason, "no-hdcp needs a connector with content_protection");
	if (failure->kind != VCKMS_FAIL_BAD_LINK && failure->kind != VCKMS_FAIL_SILENT_UNPLUG)
		return 0;
	if (dock && vckms_link_check_dock(failure->link, reason))
		return -EINVAL;
	if (plugged)
		return 0;
	vckms_config_refuse(reason, "%s", failure->kind == VCKMS_FAIL_BAD_LINK ?
			    "a link cannot go bad while it is unplugged" :
			    "the monitor is unplugged already");
	return -ENOLINK;
}

void vckms_failure_print(const struct vckms_failure *failure, struct vckms_printer *out)
{
	vckms_print(out, "%s", kinds[failure->kind].name);
	for (unsigned int i = 0; i < PARAMETERS; i++) {
		if (kinds[failure->kind].parameters & BIT(i)) {
			vckms_print(out, " %s=", parameters[i].name);
			vckms_field_print(&parameters[i], failure, out);
		}
	}
}
