/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Explaining the DRM core's refusals
 *
 * The DRM core refuses most bad requests before the driver sees them, and does not say why. So
 * each vckms_explain_*() function examines a failed call for the faults that the core looks
 * for, in the core's order. At the first that it finds, it writes a sentence and returns the
 * error that the core gives for that fault. If it finds none, it returns 0.
 *
 * The sentence is used only if its error is the one that the client got. So a check that a
 * later kernel adds or drops gives "unknown", and not a wrong cause.
 */
#ifndef VCKMS_EXPLAIN_H
#define VCKMS_EXPLAIN_H

#include <drm/drm_ioctl.h>

#include "debug/debug.h"

/**
 * struct vckms_call - a request, with what the debugger gathers of it
 * @drm: the device
 * @file: the client, or NULL for the kernel
 * @argument: the ioctl's argument, as it was before the core wrote its answers into it
 * @unreadable: the argument could not be read
 * @record: the call's entry in the log
 * @checked: the atomic state that the driver's check has seen
 * @passed_core: the check has seen the last state that was built
 * @changes: room for VCKMS_MAX_CHANGES, or NULL until there is an atomic state
 * @n_crtcs: how many CRTCs are in a state that the check has not seen
 * @inactive_crtcs: a mask of the CRTCs in that state that are off and stay off
 * @request: the part that the driver sees, with the sentence
 */
struct vckms_call {
	struct drm_device *drm;
	struct drm_file *file;
	union {
		u32 id;
		struct drm_auth auth;
		struct drm_get_cap get_cap;
		struct drm_crtc_queue_sequence queue_sequence;
		struct drm_mode_atomic atomic;
		struct drm_mode_closefb close_fb;
		struct drm_mode_connector_set_property connector_property;
		struct drm_mode_create_blob create_blob;
		struct drm_mode_create_dumb create_dumb;
		struct drm_mode_create_lease create_lease;
		struct drm_mode_crtc crtc;
		struct drm_mode_crtc_lut gamma;
		struct drm_mode_crtc_page_flip_target flip;
		struct drm_mode_cursor cursor;
		struct drm_mode_fb_cmd fb;
		struct drm_mode_fb_cmd2 fb2;
		struct drm_mode_fb_dirty_cmd dirty;
		struct drm_mode_list_lessees lessees;
		struct drm_mode_get_connector get_connector;
		struct drm_mode_get_property get_property;
		struct drm_mode_obj_get_properties get_properties;
		struct drm_mode_obj_set_property object_property;
		struct drm_mode_set_plane plane;
		struct drm_prime_handle prime;
		struct drm_set_client_cap cap;
		struct drm_set_version version;
		struct drm_syncobj_array syncobj_array;
		struct drm_syncobj_create syncobj_create;
		struct drm_syncobj_destroy syncobj_destroy;
		struct drm_syncobj_eventfd syncobj_eventfd;
		struct drm_syncobj_handle syncobj_fd;
		struct drm_syncobj_timeline_array syncobj_points;
		struct drm_syncobj_timeline_wait timeline_wait;
		struct drm_syncobj_transfer syncobj_transfer;
		struct drm_syncobj_wait syncobj_wait;
		union drm_wait_vblank vblank;
	} argument;
	bool unreadable;
	struct vckms_log_record record;
	const struct drm_atomic_commit *checked;
	bool passed_core;
	struct vckms_change *changes;
	unsigned int n_crtcs;
	u32 inactive_crtcs;
	struct vckms_request request;
};

/**
 * struct vckms_setting - one property that a request sets
 * @object: the ID of the object, not yet looked up
 * @property: the ID of the property, not yet looked up
 * @value: the value
 * @empty: this names only the object, without @property and @value
 * @no_value: @value could not be read
 */
struct vckms_setting {
	u32 object, property;
	u64 value;
	bool empty, no_value;
};

/* Begins the sentence of @call anew, and evaluates to @error. */
#define vckms_because(call, error, ...) ({			\
	struct vckms_call *because_ = (call);			\
								\
	seq_buf_clear(&because_->request.cause);			\
	seq_buf_printf(&because_->request.cause, __VA_ARGS__);		\
	because_->request.rule = NULL;				\
	because_->request.predicted = (error);				\
})

/* Appends to the sentence of @call. */
#define vckms_append(call, ...) seq_buf_printf(&(call)->request.cause, __VA_ARGS__)

/* explain.c */
void vckms_explain(struct vckms_call *call);
int vckms_explain_id(struct vckms_call *call, int error, const char *role, u64 id, u32 type);
int vckms_explain_flags(struct vckms_call *call, u32 flags, u32 known);
const char *vckms_call_name(const struct vckms_call *call);
struct vckms_name vckms_role(const struct vckms_call *call, const char *field);
int vckms_explain_event_space(struct vckms_call *call, unsigned int count);
bool vckms_has_room(struct vckms_call *call, unsigned int left_out);

/* property.c */
struct drm_property *vckms_property_with_id(const struct drm_mode_object *object, u32 id);
int vckms_explain_setting(struct vckms_call *call, const struct vckms_setting *setting,
			  bool atomic);
int vckms_explain_mode(struct vckms_call *call, const char *role,
		       const struct drm_mode_modeinfo *mode);

/* state.c */
int vckms_explain_state(struct vckms_call *call, struct drm_atomic_commit *state);
int vckms_explain_format(struct vckms_call *call, struct drm_plane *plane,
			 const struct drm_framebuffer *fb);
int vckms_explain_source(struct vckms_call *call, const struct drm_plane_state *state);
int vckms_explain_destination(struct vckms_call *call, const struct drm_plane_state *state);
int vckms_explain_plane(struct vckms_call *call, const struct drm_plane_state *state);

/* atomic.c */
typedef int vckms_visit_fn(struct vckms_call *call, const struct vckms_setting *setting,
			   void *context);
int vckms_visit_settings(struct vckms_call *call, vckms_visit_fn *visit, void *context);
int vckms_explain_async(struct vckms_call *call, struct drm_mode_object *object,
			struct drm_property *property, u64 value);
int vckms_explain_atomic(struct vckms_call *call);

/* legacy.c */
int vckms_explain_set_crtc(struct vckms_call *call);
int vckms_explain_set_plane(struct vckms_call *call);
int vckms_explain_cursor(struct vckms_call *call);
int vckms_explain_page_flip(struct vckms_call *call);
int vckms_explain_gamma(struct vckms_call *call);
struct vckms_setting vckms_legacy_setting(const struct vckms_call *call);
int vckms_explain_set_property(struct vckms_call *call);

/* buffer.c */
int vckms_explain_layout(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd);
int vckms_explain_add_fb(struct vckms_call *call);
int vckms_explain_add_fb2(struct vckms_call *call);
int vckms_explain_get_fb(struct vckms_call *call);
int vckms_explain_close_fb(struct vckms_call *call);
int vckms_explain_dirty_fb(struct vckms_call *call);
int vckms_explain_create_dumb(struct vckms_call *call);
int vckms_explain_handle(struct vckms_call *call);
int vckms_explain_import(struct vckms_call *call);
int vckms_explain_open_name(struct vckms_call *call);

/* client.c */
int vckms_explain_permission(struct vckms_call *call);
int vckms_explain_master(struct vckms_call *call);
int vckms_explain_magic(struct vckms_call *call);
int vckms_explain_version(struct vckms_call *call);
int vckms_explain_get_client(struct vckms_call *call);
int vckms_explain_get_cap(struct vckms_call *call);
int vckms_explain_set_cap(struct vckms_call *call);
int vckms_explain_create_lease(struct vckms_call *call);
int vckms_explain_list_lease(struct vckms_call *call);
int vckms_explain_revoke_lease(struct vckms_call *call);

/* query.c */
int vckms_explain_queried(struct vckms_call *call, const char *field, u32 id, u32 type);
int vckms_explain_query(struct vckms_call *call);
int vckms_explain_create_blob(struct vckms_call *call);
int vckms_explain_destroy_blob(struct vckms_call *call);
int vckms_explain_wait_vblank(struct vckms_call *call);
int vckms_explain_sequence(struct vckms_call *call);

/* syncobj.c */
int vckms_precheck_syncobj_list(struct vckms_call *call);
int vckms_precheck_syncobj_import(struct vckms_call *call);
int vckms_explain_syncobj_list(struct vckms_call *call);
int vckms_explain_syncobj_create(struct vckms_call *call);
int vckms_explain_syncobj_destroy(struct vckms_call *call);
int vckms_explain_syncobj_fd(struct vckms_call *call);
int vckms_explain_syncobj_transfer(struct vckms_call *call);
int vckms_explain_syncobj_eventfd(struct vckms_call *call);

/* Returns whether @call is this ioctl, whatever size its client gave the argument. */
static inline bool vckms_call_is(const struct vckms_call *call, unsigned int command)
{
	return DRM_IOCTL_NR(call->record.command) == DRM_IOCTL_NR(command);
}

#endif
