/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Requests
 *
 * A request is an ioctl, or a commit that the kernel makes by itself. The core passes nothing
 * from an ioctl down to the driver's hooks, so a hook finds its request by the task that runs it.
 *
 * This is all that the driver sees of the debugger and of failure on demand: it gives the cause
 * of a refusal with vckms_refuse(), and reports a few events through &struct vckms_hooks.
 */
#ifndef VCKMS_REQUEST_H
#define VCKMS_REQUEST_H

#include <linux/seq_buf.h>

#include <drm/drm_atomic.h>
#include <drm/drm_device.h>

/* This is the size of the longest sentence, with its NUL. */
#define VCKMS_CAUSE_SIZE 400

/**
 * struct vckms_request - a request in progress
 * @link: the entry in &vckms_requests.others
 * @task: the task that makes the request
 * @file: the client whose ioctl it is, or NULL
 * @atomic: the argument of the ioctl, if that is ATOMIC
 * @setting: the argument of the ioctl, if that is OBJ_SETPROPERTY
 * @amended: the driver's check has changed a property that the client did not set
 * @test_only: it is a TEST_ONLY commit
 * @injected: a failure on demand refused or delayed it
 * @predicted: the error that @cause accounts for, or 0
 * @certain: if the request fails with @predicted, nothing else can be the cause
 * @rule: the key in descriptions of the rule that @cause is about, or NULL
 * @cause: a sentence, in @text
 * @text: the memory of @cause
 */
struct vckms_request {
	struct list_head link;
	struct task_struct *task;
	struct drm_file *file;
	const struct drm_mode_atomic *atomic;
	const struct drm_mode_obj_set_property *setting;
	bool amended, test_only, injected;
	int predicted;
	bool certain;
	const char *rule;
	struct seq_buf cause;
	char text[VCKMS_CAUSE_SIZE];
};

/**
 * struct vckms_hooks - the events that are reported upward
 * @crtc_registered: a CRTC has its directory in debugfs
 * @connector_replaced: the @proxy of a dock's port is to stand for the new connector @id
 * @commit_ready: the tail of a commit has waited for its fences
 * @event_injected: an injected failure has struck outside any request
 */
struct vckms_hooks {
	int (*crtc_registered)(struct drm_crtc *crtc);
	void (*connector_replaced)(struct drm_device *drm, struct drm_mode_object *proxy, u32 id);
	void (*commit_ready)(struct drm_atomic_commit *state);
	void (*event_injected)(struct drm_device *drm, const char *sentence);
};

/**
 * struct vckms_requests - the requests in progress on a device
 * @hooks: the device's hooks
 * @first_task: the task that has claimed @first, or NULL
 * @first: the request of @first_task. Nearly always it is the only one, and it takes no lock.
 * @lock: guards @others, and the debugger's record of who made requests
 * @others: the other requests
 */
struct vckms_requests {
	const struct vckms_hooks *hooks;
	struct task_struct *first_task;
	struct vckms_request *first;
	spinlock_t lock;
	struct list_head others;
};

static inline struct vckms_requests *vckms_requests_of(struct drm_device *drm)
{
	return drm->dev_private;
}

/* request.c */
void vckms_requests_init(struct drm_device *drm, struct vckms_requests *requests,
			 const struct vckms_hooks *hooks);
bool vckms_request_begin(struct drm_device *drm, struct vckms_request *request,
			 struct drm_file *file);
void vckms_request_end(struct drm_device *drm, struct vckms_request *request);
struct vckms_request *vckms_request_current(struct drm_device *drm);
bool vckms_request_is_from_client(struct drm_device *drm);
__printf(5, 6) int vckms_request_say(struct drm_device *drm, bool injected, const char *rule,
				     int error, const char *format, ...);

/* Gives the sentence for a request that the driver refuses, and evaluates to @error. */
#define vckms_refuse(drm, error, ...) vckms_request_say(drm, false, NULL, error, __VA_ARGS__)
/* The same for a request that breaks the rule whose key in descriptions is @rule. */
#define vckms_forbid(drm, rule, error, ...) vckms_request_say(drm, false, rule, error, __VA_ARGS__)
/* Gives the sentence for an injected failure. @error is 0 if that only delays the request. */
#define vckms_injected(drm, error, ...) vckms_request_say(drm, true, NULL, error, __VA_ARGS__)

/* names.c */
struct vckms_name {
	char text[64];
};

const char *vckms_object_type_name(u32 type);
const char *vckms_enum_name(const struct drm_property *property, u64 value);
const char *vckms_colorop_type_name(const struct drm_colorop *colorop);
struct vckms_name vckms_object_name(const struct drm_mode_object *object);

#endif
