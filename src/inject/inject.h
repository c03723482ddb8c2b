/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Failure on demand
 *
 * Root writes a failure to an "inject" file in configfs, to send a client down an error path.
 * commit.c fails or delays commits, buffer.c refuses imports, and monitor.c disturbs monitors and
 * their links. Only a client's commits are affected, since the core warns if one of the kernel's
 * own fails. Every wait is bounded and ends with the device, and each failure is marked in the log.
 */
#ifndef VCKMS_INJECT_H
#define VCKMS_INJECT_H

#include <linux/spinlock.h>
#include <linux/wait.h>

#include "kms/kms.h"

/**
 * struct vckms_failures - the injected failures of a device's commits
 * @lock: guards @armed, @tested, @releases, @blocking and @mistimed, and a part of each port's failures
 * @armed: by kind; one is armed while its count is not 0
 * @tested: a test commit has passed since "error-after-test" was armed or last struck
 * @releases: counts the orders to let delayed flips go
 * @released: is woken by each of them
 * @held: how many flips and modesets are being delayed
 * @blocking: the blocking commits that are in the helpers, perhaps waiting for such a flip
 * @mistimed: the failure that last upset the timing of a commit; 0 ms if none has since "clear"
 */
struct vckms_failures {
	spinlock_t lock;
	struct vckms_failure armed[VCKMS_FAIL_RELEASE_FLIP];
	bool tested;
	unsigned int releases;
	wait_queue_head_t released;
	atomic_t held;
	struct list_head blocking;
	struct vckms_delay mistimed;
};

/* buffer.c */
struct drm_gem_object *vckms_failures_import(struct drm_device *drm, struct dma_buf *dma_buf);
struct drm_framebuffer *vckms_failures_create_fb(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd);

/* commit.c */
int vckms_failures_take_error(struct drm_device *drm, enum vckms_failure_kind kind);
struct vckms_delay vckms_failures_mistimed(struct drm_device *drm);
void vckms_failures_init(struct vckms_failures *failures);
void vckms_failures_inject(struct vckms_failures *failures, const struct vckms_failure *failure);
void vckms_failures_print(struct vckms_failures *failures, struct vckms_printer *out);
int vckms_failures_check(struct drm_atomic_commit *state);
int vckms_failures_commit(struct drm_atomic_commit *state, bool nonblock);
void vckms_failures_delay_tail(struct drm_atomic_commit *state);

/* monitor.c */
void vckms_port_failures_init(struct vckms_port *port);
int vckms_port_inject(struct vckms_port *port, const struct vckms_failure *failure,
		      char *reason);
void vckms_port_failures_print(struct vckms_port *port, struct vckms_printer *out);
void vckms_port_failures_after_commit(struct drm_atomic_commit *state);

static inline void vckms_print_armed(const struct vckms_failure *failure,
				     struct vckms_printer *out)
{
	if (!failure->count)
		return;
	vckms_failure_print(failure, out);
	vckms_print(out, "\n");
}

#endif
