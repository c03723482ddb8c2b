/* SPDX-License-Identifier: GPL-2.0 */
/* Users write a failure on demand as a name, then KEY=VALUE for each parameter. */
#ifndef VCKMS_FAILURE_H
#define VCKMS_FAILURE_H

#include "link.h"

/*
 * This is the longest that a flip is held or a monitor is away, and the longest pause in a
 * burst.
 */
#define VCKMS_MAX_FAILURE_MS	30000
#define VCKMS_MAX_FAILURE_COUNT	1000000

enum vckms_failure_kind {
	/* The first kinds apply to a device. */
	VCKMS_FAIL_COMMIT,
	VCKMS_FAIL_TEST,
	VCKMS_FAIL_AFTER_TEST,
	VCKMS_FAIL_LATE_FLIP,
	VCKMS_FAIL_HOLD_FLIP,
	VCKMS_FAIL_EARLY_FLIP,
	VCKMS_FAIL_SLOW_MODESET,
	VCKMS_FAIL_IMPORT,
	VCKMS_FAIL_IMPORTED_FB,
	VCKMS_FAIL_RELEASE_FLIP,
	/* Clearing applies to a device or a monitor, and the kinds after it to a monitor. */
	VCKMS_FAIL_CLEAR,
	VCKMS_FAIL_BAD_LINK,
	VCKMS_FAIL_DROPOUT,
	VCKMS_FAIL_UNREADABLE_EDID,
	VCKMS_FAIL_HOTPLUG_BURST,
	VCKMS_FAIL_SILENT_UNPLUG,
	VCKMS_FAIL_NO_HDCP,
	VCKMS_FAILURE_KINDS
};

/**
 * struct vckms_failure - one failure. Its kind says which of the parameters it uses.
 * @kind: what fails
 * @count: how many more times the failure happens; 0 if it is not armed
 * @error: the errno of a request, as a positive number
 * @after: the milliseconds from a modeset to a dropout
 * @ms: how late a flip or a modeset is, how early a flip's event is, how long a dropout lasts,
 *	or the time between the events of a burst
 * @link: what a bad link falls back to; VCKMS_LINK_AUTO if it stays as it is
 */
struct vckms_failure {
	enum vckms_failure_kind kind;
	u32 count;
	u8 error;
	u32 after, ms;
	u8 link;
};

static inline bool vckms_failure_releases_flips(const struct vckms_failure *failure)
{
	return failure->kind == VCKMS_FAIL_RELEASE_FLIP || failure->kind == VCKMS_FAIL_CLEAR;
}

struct vckms_printer;

/* Reads one line, which must suit a @monitor, or else a device. */
int vckms_failure_read(struct vckms_failure *failure, bool monitor, const void *data,
		       size_t size, char *reason);
/* Checks that a monitor's failure can happen to what is, or is not, @plugged in. */
int vckms_failure_check(const struct vckms_failure *failure, struct vckms_socket socket, bool plugged,
			char *reason);
const char *vckms_failure_name(enum vckms_failure_kind kind);
/* Prints a failure as vckms_failure_read() takes it, without a newline. */
void vckms_failure_print(const struct vckms_failure *failure, struct vckms_printer *out);

#endif
