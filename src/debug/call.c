// SPDX-License-Identifier: GPL-2.0
/*
 * A call follows each ioctl from its start to its entry in the log. A commit outside any ioctl
 * is the kernel's own, such as the console's, and gets a call for as long as a hook runs.
 */

#include <linux/compat.h>
#include <linux/uaccess.h>

#include <drm/drm_ioctl.h>
#include <drm/drm_print.h>

#include "explain/explain.h"
#include "inject/inject.h"

static struct vckms_call *vckms_call_current(struct drm_device *drm)
{
	struct vckms_request *request = vckms_request_current(drm);

	return request ? container_of(request, struct vckms_call, request) : NULL;
}

static void vckms_call_begin(struct vckms_call *call, struct drm_device *drm, struct drm_file *file)
{
	memset(call, 0, offsetof(struct vckms_call, request));
	call->drm = drm;
	call->file = file;
	call->record.by_kernel = !file;
	if (vckms_request_begin(drm, &call->request, file))
		call->changes = vckms_debug_of(drm)->first_changes;
}

/* A failure always enters the log, an injected one too, and a success if it is @logged. */
static void vckms_call_end(struct vckms_call *call, int error, bool logged)
{
	struct vckms_debug *debug = vckms_debug_of(call->drm);

	call->record.error = error;
	call->record.injected = call->request.injected;
	if (error)
		vckms_explain(call);
	call->record.rule = call->request.rule;
	if (error || call->record.injected) {
		seq_buf_str(&call->request.cause);
		drm_dbg_atomic(call->drm, "%s\n", call->request.text);
	}
	if (error || call->record.injected || (logged && READ_ONCE(vckms_request_log)))
		vckms_log_add(&debug->log, &call->record, call->request.text, call->changes);

	vckms_request_end(call->drm, &call->request);
	if (call->changes != debug->first_changes)
		kfree(call->changes);
}

static void vckms_call_read_argument(struct vckms_call *call, const struct vckms_ioctl *ioctl,
				     const void __user *argument)
{
	unsigned int command = call->record.command;
	size_t size = command & IOC_IN ? min(_IOC_SIZE(command), sizeof(call->argument)) : 0;
	struct drm_mode_fb_cmd2 *fb = &call->argument.fb2;

	/* A constant size spares the commonest ioctl the checks of a hardened kernel. */
	if (command == DRM_IOCTL_MODE_ATOMIC)
		call->unreadable = copy_from_user(&call->argument.atomic, argument,
						  sizeof(call->argument.atomic));
	else
		call->unreadable = copy_from_user(&call->argument, argument, size);

	/* A 32-bit x86 client has no padding before the modifiers. */
	if (in_compat_syscall() && vckms_call_is(call, DRM_IOCTL_MODE_ADDFB2) &&
	    size == sizeof(*fb) - sizeof(u32))
		memmove(fb->modifier, (u8 *)fb + offsetofend(typeof(*fb), offsets),
			sizeof(fb->modifier));
	if (ioctl->flags)
		call->record.flags = *(u32 *)((u8 *)&call->argument + ioctl->flags_offset);
	if (vckms_call_is(call, DRM_IOCTL_MODE_ATOMIC))
		call->request.atomic = &call->argument.atomic;
	if (vckms_call_is(call, DRM_IOCTL_MODE_OBJ_SETPROPERTY))
		call->request.setting = &call->argument.object_property;
	call->request.test_only = call->request.atomic &&
				  call->record.flags & DRM_MODE_ATOMIC_TEST_ONLY;
}

static long vckms_call_ioctl(struct file *filp, unsigned int command, unsigned long argument,
			     vckms_ioctl_fn *core)
{
	const struct vckms_ioctl *ioctl = vckms_ioctl_find(command);
	struct drm_file *file = filp->private_data;
	struct vckms_call call __uninitialized;
	long ret;

	vckms_call_begin(&call, file->minor->dev, file);
	call.record.command = command;
	if (ioctl)
		vckms_call_read_argument(&call, ioctl, (void __user *)argument);

	ret = ioctl && ioctl->precheck && !call.unreadable ? ioctl->precheck(&call) : 0;
	call.request.certain = ret;
	if (!ret)
		ret = vckms_standin_ioctl(filp, command, argument, core);
	vckms_call_end(&call, min(ret, 0), ioctl && ioctl->logged);
	return ret;
}

long vckms_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	return vckms_call_ioctl(filp, command, argument, drm_ioctl);
}

#ifdef CONFIG_COMPAT
long vckms_compat_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	return vckms_call_ioctl(filp, command, argument, drm_compat_ioctl);
}
#endif

/* Without memory for the list, the log only counts the changes. */
static void vckms_call_list_changes(struct vckms_call *call, struct drm_atomic_commit *state)
{
	unsigned int room, count;

	if (!READ_ONCE(vckms_request_log))
		return;
	if (!call->changes)
		call->changes = kmalloc_array(VCKMS_MAX_CHANGES, sizeof(*call->changes),
					      GFP_KERNEL | __GFP_NOWARN);

	room = call->changes ? VCKMS_MAX_CHANGES : 0;
	count = vckms_changes_list(state, call->changes, room);
	call->record.n_changes = min(count, room);
	call->record.n_omitted = count - call->record.n_changes;
}

static noinline_for_stack int vckms_kernel_check(struct drm_atomic_commit *state)
{
	struct vckms_call call;
	int ret;

	vckms_call_begin(&call, state->dev, NULL);
	ret = vckms_failures_check(state);
	if (ret && ret != -EDEADLK)
		vckms_call_list_changes(&call, state);
	/* EDEADLK only has the caller take its locks again in another order. */
	vckms_call_end(&call, ret == -EDEADLK ? 0 : ret, false);
	return ret;
}

/* Runs the driver's atomic check as a part of the current call. */
int vckms_call_check(struct drm_device *drm, struct drm_atomic_commit *state)
{
	struct vckms_call *call = vckms_call_current(state->dev);
	int ret;

	if (!call)
		return vckms_kernel_check(state);

	call->checked = state;
	vckms_call_list_changes(call, state);
	ret = vckms_failures_check(state);
	if (call->request.amended)
		vckms_call_list_changes(call, state);
	return ret;
}

static noinline_for_stack int vckms_kernel_commit(struct drm_atomic_commit *state, bool nonblock)
{
	struct vckms_call call;
	int ret;

	vckms_call_begin(&call, state->dev, NULL);
	vckms_call_list_changes(&call, state);
	vckms_log_note_commit(&call.record, state);
	ret = vckms_failures_commit(state, nonblock);
	vckms_call_end(&call, ret, call.record.n_changes);
	return ret;
}

/* Runs the driver's commit as a part of the current call. */
int vckms_call_commit(struct drm_device *drm, struct drm_atomic_commit *state, bool nonblock)
{
	struct vckms_call *call = vckms_call_current(state->dev);
	int ret;

	if (!call)
		return vckms_kernel_commit(state, nonblock);

	vckms_log_note_commit(&call->record, state);
	ret = vckms_failures_commit(state, nonblock);
	if (!ret)
		vckms_authors_note(call);
	return ret;
}

/*
 * If the driver's check never saw an atomic state, the core refused it or must build it
 * again. This is the only moment at which that state can be examined: it is still whole,
 * and its locks are still held.
 */
void vckms_call_clear_state(struct drm_atomic_commit *state)
{
	struct vckms_call *call = vckms_call_current(state->dev);

	if (call && call->checked == state) {
		call->checked = NULL;
		call->passed_core = true;
	} else if (call && call->file) {
		call->passed_core = false;
		vckms_call_list_changes(call, state);
		call->request.predicted = vckms_explain_state(call, state);
		/* The atomic ioctl also gives up on a state that it has built only in part. */
		call->request.certain = !vckms_call_is(call, DRM_IOCTL_MODE_ATOMIC);
	}
	drm_atomic_commit_default_clear(state);
}
