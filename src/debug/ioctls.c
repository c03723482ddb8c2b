// SPDX-License-Identifier: GPL-2.0
/*
 * This table gives each ioctl of the DRM core its name, its flags, and the function that
 * explains its failures.
 */

#include <linux/nospec.h>

#include "explain/explain.h"

static const struct vckms_flag vckms_commit_flags[] = {
	{ DRM_MODE_ATOMIC_TEST_ONLY, "TEST_ONLY" },
	{ DRM_MODE_ATOMIC_NONBLOCK, "NONBLOCK" },
	{ DRM_MODE_ATOMIC_ALLOW_MODESET, "ALLOW_MODESET" },
	{ DRM_MODE_PAGE_FLIP_EVENT, "PAGE_FLIP_EVENT" },
	{ DRM_MODE_PAGE_FLIP_ASYNC, "PAGE_FLIP_ASYNC" },
	{}
};

static const struct vckms_flag vckms_flip_flags[] = {
	{ DRM_MODE_PAGE_FLIP_EVENT, "PAGE_FLIP_EVENT" },
	{ DRM_MODE_PAGE_FLIP_ASYNC, "PAGE_FLIP_ASYNC" },
	{ DRM_MODE_PAGE_FLIP_TARGET_ABSOLUTE, "TARGET_ABSOLUTE" },
	{ DRM_MODE_PAGE_FLIP_TARGET_RELATIVE, "TARGET_RELATIVE" },
	{}
};

static const struct vckms_flag vckms_cursor_flags[] = {
	{ DRM_MODE_CURSOR_BO, "BO" },
	{ DRM_MODE_CURSOR_MOVE, "MOVE" },
	{}
};

static const struct vckms_flag vckms_framebuffer_flags[] = {
	{ DRM_MODE_FB_INTERLACED, "INTERLACED" },
	{ DRM_MODE_FB_MODIFIERS, "MODIFIERS" },
	{}
};

#define CORE(ioctl, ...) \
	[DRM_IOCTL_NR(DRM_IOCTL_##ioctl)] = { .name = #ioctl, __VA_ARGS__ }
#define MODE(ioctl, ...) \
	[DRM_IOCTL_NR(DRM_IOCTL_MODE_##ioctl)] = { .name = #ioctl, __VA_ARGS__ }
#define SYNCOBJ_LIST(ioctl) \
	CORE(SYNCOBJ_##ioctl, .explain = vckms_explain_syncobj_list, \
	     .precheck = vckms_precheck_syncobj_list)

static const struct vckms_ioctl vckms_ioctls[] = {
	CORE(VERSION),
	CORE(GET_UNIQUE),
	CORE(GET_MAGIC),
	CORE(GET_CLIENT, .explain = vckms_explain_get_client),
	CORE(GET_STATS),
	CORE(GET_CAP, .explain = vckms_explain_get_cap),
	CORE(SET_CLIENT_CAP, .explain = vckms_explain_set_cap),
	CORE(SET_VERSION, .explain = vckms_explain_version),
	CORE(AUTH_MAGIC, .explain = vckms_explain_magic),
	CORE(SET_MASTER, .explain = vckms_explain_master, .logged = true),
	CORE(DROP_MASTER, .explain = vckms_explain_master, .logged = true),

	CORE(GEM_CLOSE, .explain = vckms_explain_handle),
	CORE(GEM_FLINK, .explain = vckms_explain_handle),
	CORE(GEM_OPEN, .explain = vckms_explain_open_name),
	CORE(PRIME_HANDLE_TO_FD, .explain = vckms_explain_handle),
	CORE(PRIME_FD_TO_HANDLE, .explain = vckms_explain_import),
	MODE(CREATE_DUMB, .explain = vckms_explain_create_dumb),
	MODE(MAP_DUMB, .explain = vckms_explain_handle),
	MODE(DESTROY_DUMB, .explain = vckms_explain_handle),

	MODE(ADDFB, .explain = vckms_explain_add_fb, .logged = true),
	MODE(ADDFB2, .explain = vckms_explain_add_fb2, .logged = true,
	     .flags = vckms_framebuffer_flags,
	     .flags_offset = offsetof(struct drm_mode_fb_cmd2, flags)),
	MODE(GETFB, .explain = vckms_explain_get_fb),
	MODE(GETFB2, .explain = vckms_explain_get_fb),
	MODE(RMFB, .explain = vckms_explain_close_fb, .logged = true),
	MODE(CLOSEFB, .explain = vckms_explain_close_fb, .logged = true),
	MODE(DIRTYFB, .explain = vckms_explain_dirty_fb),

	MODE(ATOMIC, .explain = vckms_explain_atomic, .logged = true, .flags = vckms_commit_flags,
	     .flags_offset = offsetof(struct drm_mode_atomic, flags)),
	MODE(SETCRTC, .explain = vckms_explain_set_crtc, .logged = true),
	MODE(SETPLANE, .explain = vckms_explain_set_plane, .logged = true),
	MODE(CURSOR, .explain = vckms_explain_cursor, .logged = true, .flags = vckms_cursor_flags,
	     .flags_offset = offsetof(struct drm_mode_cursor, flags)),
	MODE(CURSOR2, .explain = vckms_explain_cursor, .logged = true, .flags = vckms_cursor_flags,
	     .flags_offset = offsetof(struct drm_mode_cursor2, flags)),
	MODE(PAGE_FLIP, .explain = vckms_explain_page_flip, .logged = true,
	     .flags = vckms_flip_flags,
	     .flags_offset = offsetof(struct drm_mode_crtc_page_flip, flags)),
	MODE(GETGAMMA, .explain = vckms_explain_gamma),
	MODE(SETGAMMA, .explain = vckms_explain_gamma, .logged = true),
	MODE(SETPROPERTY, .explain = vckms_explain_set_property, .logged = true),
	MODE(OBJ_SETPROPERTY, .explain = vckms_explain_set_property, .logged = true),

	MODE(GETRESOURCES),
	MODE(GETPLANERESOURCES),
	MODE(GETCRTC, .explain = vckms_explain_query),
	MODE(GETPLANE, .explain = vckms_explain_query),
	MODE(GETENCODER, .explain = vckms_explain_query),
	MODE(GETCONNECTOR, .explain = vckms_explain_query),
	MODE(GETPROPERTY, .explain = vckms_explain_query),
	MODE(GETPROPBLOB, .explain = vckms_explain_query),
	MODE(OBJ_GETPROPERTIES, .explain = vckms_explain_query),
	MODE(CREATEPROPBLOB, .explain = vckms_explain_create_blob),
	MODE(DESTROYPROPBLOB, .explain = vckms_explain_destroy_blob),

	CORE(WAIT_VBLANK, .explain = vckms_explain_wait_vblank),
	CORE(CRTC_GET_SEQUENCE, .explain = vckms_explain_sequence),
	CORE(CRTC_QUEUE_SEQUENCE, .explain = vckms_explain_sequence),

	CORE(SYNCOBJ_CREATE, .explain = vckms_explain_syncobj_create),
	CORE(SYNCOBJ_DESTROY, .explain = vckms_explain_syncobj_destroy),
	CORE(SYNCOBJ_HANDLE_TO_FD, .explain = vckms_explain_syncobj_fd),
	CORE(SYNCOBJ_FD_TO_HANDLE, .explain = vckms_explain_syncobj_fd,
	     .precheck = vckms_precheck_syncobj_import),
	CORE(SYNCOBJ_TRANSFER, .explain = vckms_explain_syncobj_transfer),
	CORE(SYNCOBJ_EVENTFD, .explain = vckms_explain_syncobj_eventfd),
	SYNCOBJ_LIST(WAIT),
	SYNCOBJ_LIST(TIMELINE_WAIT),
	SYNCOBJ_LIST(RESET),
	SYNCOBJ_LIST(SIGNAL),
	SYNCOBJ_LIST(TIMELINE_SIGNAL),
	SYNCOBJ_LIST(QUERY),

	MODE(CREATE_LEASE, .explain = vckms_explain_create_lease, .logged = true),
	MODE(LIST_LESSEES, .explain = vckms_explain_list_lease),
	MODE(GET_LEASE, .explain = vckms_explain_list_lease),
	MODE(REVOKE_LEASE, .explain = vckms_explain_revoke_lease, .logged = true),
};

/*
 * Returns NULL for an ioctl that is obsolete, another driver's, or for a feature that vckms
 * lacks.
 */
const struct vckms_ioctl *vckms_ioctl_find(unsigned int command)
{
	unsigned int nr = DRM_IOCTL_NR(command);

	if (DRM_IOCTL_TYPE(command) != DRM_IOCTL_BASE || nr >= ARRAY_SIZE(vckms_ioctls))
		return NULL;
	nr = array_index_nospec(nr, ARRAY_SIZE(vckms_ioctls));
	return vckms_ioctls[nr].name ? &vckms_ioctls[nr] : NULL;
}
