// SPDX-License-Identifier: GPL-2.0
/* This file keeps track of the requests in progress, and records why one is refused. */

#include <linux/cleanup.h>
#include <linux/sched.h>

#include "request.h"

void vckms_requests_init(struct drm_device *drm, struct vckms_requests *requests,
			 const struct vckms_hooks *hooks)
{
	requests->hooks = hooks;
	spin_lock_init(&requests->lock);
	INIT_LIST_HEAD(&requests->others);
	drm->dev_private = requests;
}

/* Returns whether @request is the device's first, which only one request is at a time. */
bool vckms_request_begin(struct drm_device *drm, struct vckms_request *request,
			 struct drm_file *file)
{
	struct vckms_requests *requests = vckms_requests_of(drm);

	memset(request, 0, offsetof(struct vckms_request, text));
	request->task = current;
	request->file = file;
	seq_buf_init(&request->cause, request->text, sizeof(request->text));

	if (!cmpxchg(&requests->first_task, NULL, current)) {
		requests->first = request;
		return true;
	}
	guard(spinlock)(&requests->lock);
	list_add(&request->link, &requests->others);
	return false;
}

void vckms_request_end(struct drm_device *drm, struct vckms_request *request)
{
	struct vckms_requests *requests = vckms_requests_of(drm);

	if (READ_ONCE(requests->first_task) == current && requests->first == request) {
		/* The next task to be first must find us done with the memory that goes with it. */
		smp_store_release(&requests->first_task, NULL);
		return;
	}
	guard(spinlock)(&requests->lock);
	list_del(&request->link);
}

/* Returns the request that the current task is making, or NULL. */
struct vckms_request *vckms_request_current(struct drm_device *drm)
{
	struct vckms_requests *requests = vckms_requests_of(drm);
	struct vckms_request *request;

	if (READ_ONCE(requests->first_task) == current)
		return requests->first;

	guard(spinlock)(&requests->lock);
	list_for_each_entry(request, &requests->others, link)
		if (request->task == current)
			return request;
	return NULL;
}

bool vckms_request_is_from_client(struct drm_device *drm)
{
	struct vckms_request *request = vckms_request_current(drm);

	return request && request->file;
}

int vckms_request_say(struct drm_device *drm, bool injected, const char *rule, int error,
		      const char *format, ...)
{
	struct vckms_request *request = vckms_request_current(drm);
	va_list args;

	if (!request)
		return error;

	va_start(args, format);
	seq_buf_clear(&request->cause);
	seq_buf_printf(&request->cause, "%pV", &(struct va_format) { format, &args });
	va_end(args);
	request->predicted = error;
	request->certain = true;
	request->rule = rule;
	request->injected = injected;
	return error;
}
