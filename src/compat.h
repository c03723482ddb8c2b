/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between the supported kernels. The driver is written for the newest, and this
 * file supplies what an older one lacks. Kbuild includes it first in every file outside
 * src/pixel/, and no other file may test a VCKMS_HAS_ macro.
 *
 * The probes in src/probes/ define those macros. The versions in the comments are those of
 * mainline Linux, and nothing depends on them.
 */
#ifndef VCKMS_COMPAT_H
#define VCKMS_COMPAT_H

/* This must come before the first of the kernel's headers. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>

#include <vckms_probed.h>

/* Linux 7.0: allocations by type. The callers set a flexible array's counter themselves. */
#ifndef kzalloc_obj
#define kzalloc_obj(object)		kzalloc(sizeof(object), GFP_KERNEL)
#define kmalloc_objs(object, count)	kmalloc_array(count, sizeof(object), GFP_KERNEL)
#define kzalloc_flex(object, array, count) \
	kzalloc(struct_size_t(typeof(object), array, count), GFP_KERNEL)
#endif

/* Linux 7.0: GEM aligns its mappings for huge pages. */
#if !VCKMS_HAS_GEM_UNMAPPED_AREA
#define drm_gem_get_unmapped_area NULL
#endif

/* Linux 7.1: a fence can hold its own lock, and forgets its operations once it has signalled. */
#if VCKMS_HAS_FENCE_INLINE_LOCK
#define vckms_fence_init_standalone(fence, ops, context, seqno) \
	dma_fence_init(fence, ops, NULL, context, seqno)
#else
#include <linux/dma-fence.h>

/*
 * A fence uses its lock and its operations for as long as a client holds it, which can be
 * after the module is unloaded. Those of the kernel's stub fence are never freed.
 */
static inline void vckms_fence_init_standalone(struct dma_fence *fence,
					       const struct dma_fence_ops *ops, u64 context,
					       u64 seqno)
{
	struct dma_fence *stub = dma_fence_get_stub();

	dma_fence_init(fence, stub->ops, stub->lock, context, seqno);
	dma_fence_put(stub);
}
#endif

/* Linux 7.1: BACKGROUND_COLOR. Without it, the background is opaque black. */
#if VCKMS_HAS_BACKGROUND_COLOR
#define vckms_background(crtc_state)		((crtc_state)->background_color)
#define VCKMS_IF_BACKGROUND_COLOR(...)		__VA_ARGS__,
#else
#include <drm/drm_crtc.h>

#ifdef DRM_ARGB64_PREP
#error "This kernel has BACKGROUND_COLOR, but not in drm_crtc_state.background_color"
#endif

#define DRM_ARGB64_GETA(color)	((u16)((color) >> 48))
#define DRM_ARGB64_GETR(color)	((u16)((color) >> 32))
#define DRM_ARGB64_GETG(color)	((u16)((color) >> 16))
#define DRM_ARGB64_GETB(color)	((u16)(color))

#define vckms_background(crtc_state) ((void)(crtc_state), 0xffff000000000000ULL)
#define VCKMS_IF_BACKGROUND_COLOR(...)

static inline void drm_crtc_attach_background_color_property(struct drm_crtc *crtc)
{
}
#endif

/* Linux 7.1: colorops have hooks, and the core destroys them with the device. */
#if VCKMS_HAS_COLOROP_FUNCS
#define vckms_colorops_manage(drm) ((void)(drm), 0)
#else
#include <drm/drm_colorop.h>
#include <drm/drm_managed.h>

struct drm_colorop_funcs {
	void (*destroy)(struct drm_colorop *colorop);
};

#define drm_colorop_destroy NULL

#define vckms_without_funcs(init, drm, colorop, plane, funcs, ...) \
	((void)(funcs), (init)(drm, colorop, plane, __VA_ARGS__))
#define drm_plane_colorop_curve_1d_init(...) \
	vckms_without_funcs(drm_plane_colorop_curve_1d_init, __VA_ARGS__)
#define drm_plane_colorop_curve_1d_lut_init(...) \
	vckms_without_funcs(drm_plane_colorop_curve_1d_lut_init, __VA_ARGS__)
#define drm_plane_colorop_ctm_3x4_init(...) \
	vckms_without_funcs(drm_plane_colorop_ctm_3x4_init, __VA_ARGS__)
#define drm_plane_colorop_mult_init(...) \
	vckms_without_funcs(drm_plane_colorop_mult_init, __VA_ARGS__)
#define drm_plane_colorop_3dlut_init(...) \
	vckms_without_funcs(drm_plane_colorop_3dlut_init, __VA_ARGS__)

static inline void vckms_colorops_release(struct drm_device *drm, void *unused)
{
	drm_colorop_pipeline_destroy(drm);
}

/* Comes after drmm_mode_config_init(), so that the colorops go before the blobs they hold. */
static inline int vckms_colorops_manage(struct drm_device *drm)
{
	return drmm_add_action(drm, vckms_colorops_release, NULL);
}
#endif

/*
 * Linux 7.1: the core asks a private object for its first state.
 * If vckms_private_obj_init() fails, it leaves nothing to undo.
 */
#if VCKMS_HAS_PRIVATE_CREATE_STATE
#define VCKMS_PRIVATE_STATE_HOOK(create) .atomic_create_state = (create)

#define vckms_private_obj_init(drm, object, funcs, create) ({			\
	struct drm_private_obj *__object = (object);				\
	int __ret = drm_atomic_private_obj_init(drm, __object, funcs);		\
										\
	/* Even a failed initialisation leaves the object on the core's list. */ \
	if (__ret)								\
		drm_atomic_private_obj_fini(__object);				\
	(void)(create);								\
	__ret;									\
})
#else
#include <drm/drm_atomic.h>
#include <drm/drm_atomic_state_helper.h>

/* There is no such hook, so this gives an optional one its default. */
#define VCKMS_PRIVATE_STATE_HOOK(...) .atomic_print_state = NULL

#define __drm_atomic_helper_private_obj_create_state(object, state) ((state)->obj = (object))

static inline int
vckms_private_obj_init(struct drm_device *drm, struct drm_private_obj *object,
		       const struct drm_private_state_funcs *funcs,
		       struct drm_private_state *(*create)(struct drm_private_obj *object))
{
	struct drm_private_state *state = create(object);

	if (IS_ERR(state))
		return PTR_ERR(state);
	drm_atomic_private_obj_init(drm, object, state, funcs);
	return 0;
}
#endif

/* Linux 7.2: struct drm_atomic_state becomes struct drm_atomic_commit. */
#if !VCKMS_HAS_ATOMIC_COMMIT
#include <drm/drm_atomic.h>
#include <drm/drm_colorop.h>

/*
 * The macro below also renames calls of the function drm_atomic_commit(), which arrive here.
 * Renaming the kernel's structure instead would change the type hashes that kCFI checks.
 */
static inline int drm_atomic_state(struct drm_atomic_state *state)
{
	return drm_atomic_commit(state);
}

#define drm_atomic_commit	drm_atomic_state
#define drm_atomic_commit_alloc	drm_atomic_state_alloc
#define drm_atomic_commit_put	drm_atomic_state_put

/*
 * No probe can see the bug below, which Linux 7.1 fixed. Every kernel that has the new name
 * has the fix, and the workaround does no harm on one that has only the fix.
 */

/* The core destroys a colorop's state without dropping its reference to DATA. */
static inline void drm_atomic_commit_default_clear(struct drm_atomic_state *state)
{
	for (int i = 0; i < state->dev->mode_config.num_colorop; i++)
		if (state->colorops[i].ptr)
			drm_property_replace_blob(&state->colorops[i].state->data, NULL);
	drm_atomic_state_default_clear(state);
}
#endif

/* Linux 7.3: the property "color format". Without it, the format is always automatic. */
#if VCKMS_HAS_COLOR_FORMAT
#define vckms_color_format_wanted(conn_state)		((conn_state)->color_format)
#define VCKMS_IF_COLOR_FORMAT(...)			__VA_ARGS__,
#define vckms_color_format_property(connector)		((connector)->color_format_property)
#define vckms_set_color_format_property(connector, property) \
	((connector)->color_format_property = (property))
#else
#define vckms_color_format_wanted(conn_state)				0
#define VCKMS_IF_COLOR_FORMAT(...)
#define vckms_color_format_property(connector)				((void)(connector), NULL)
#define vckms_set_color_format_property(connector, property) \
	((void)(connector), (void)(property))
#define drm_connector_attach_color_format_property(connector, formats)	0
#endif

/*
 * Linux 7.3: planes, CRTCs and connectors have atomic_create_state, which replaces reset.
 *
 * VCKMS_DEFINE_STATE_HOOK() follows the function that creates the state of a "plane", "crtc"
 * or "connector", and VCKMS_STATE_HOOK() enters it in that object's funcs.
 */
#if VCKMS_HAS_CREATE_STATE
#define VCKMS_DEFINE_STATE_HOOK(kind, create) \
	static struct drm_##kind##_state *create(struct drm_##kind *object)
#define VCKMS_STATE_HOOK(create) .atomic_create_state = (create)
#else
#define __drm_atomic_helper_plane_state_init		__drm_atomic_helper_plane_state_reset
#define __drm_atomic_helper_crtc_state_init		__drm_atomic_helper_crtc_state_reset
#define __drm_atomic_helper_connector_state_init	__drm_atomic_helper_connector_state_reset

#define VCKMS_DEFINE_STATE_HOOK(kind, create)						\
static void create##_as_reset(struct drm_##kind *object)				\
{											\
	struct drm_##kind##_state *state = create(object);				\
											\
	if (object->state)								\
		object->funcs->atomic_destroy_state(object, object->state);		\
	/* Given the state, the helper would initialise it again. */			\
	__drm_atomic_helper_##kind##_reset(object, NULL);				\
	object->state = IS_ERR(state) ? NULL : state;					\
}
#define VCKMS_STATE_HOOK(create) .reset = create##_as_reset
#endif

/* Linux 7.4: the colorop Fixed Matrix. VCKMS_FIXED_MATRIX is the member of its state. */
#if VCKMS_HAS_FIXED_MATRIX
#define vckms_fixed_matrix_init			drm_plane_colorop_fixed_matrix_init
#define vckms_fixed_matrix_property(colorop)	((colorop)->fixed_matrix_type_property)
#define VCKMS_FIXED_MATRIX			fixed_matrix_type
#else
#define vckms_fixed_matrix_init			vckms_standin_fixed_matrix_init
#define vckms_fixed_matrix_property(colorop)	((colorop)->curve_1d_type_property)
#define VCKMS_FIXED_MATRIX			curve_1d_type
#endif

/* Proposed: Gamma 2.4 and 2.6. The core has the driver's first VCKMS_CORE_CURVES curves. */
#if VCKMS_HAS_GAMMA26
#define VCKMS_CORE_CURVES (DRM_COLOROP_1D_CURVE_GAMMA24 == 8 && \
			   DRM_COLOROP_1D_CURVE_GAMMA26_INV == 11 ? 12 : 8)
#else
#define VCKMS_CORE_CURVES 8
#endif

/* Proposed: pipelines on CRTCs. VCKMS_CRTC_PIPELINE is the member of &struct vckms_crtc_state. */
#if VCKMS_HAS_CRTC_PIPELINE
#define vckms_crtc_pipeline_property_create	drm_crtc_create_color_pipeline_property
#define vckms_has_crtc_pipeline_cap(file)	((file)->crtc_color_pipeline)
#define vckms_colorop_move_to_crtc(colorop, to)	((colorop)->plane = NULL, (colorop)->crtc = (to))
#define VCKMS_CRTC_PIPELINE			base.color_pipeline
#else
#define vckms_crtc_pipeline_property_create	vckms_standin_crtc_property_create
#define vckms_has_crtc_pipeline_cap(file)	vckms_standin_has_cap(file)
#define vckms_colorop_move_to_crtc(colorop, to)	((void)(colorop), (void)(to))
#define VCKMS_CRTC_PIPELINE			standin_pipeline
#endif

/*
 * Linux 7.4: configfs takes const binary attributes, and hands const attributes to the hooks
 * is_visible and is_bin_visible. These types are const where the kernel's are.
 */
#define vckms_configfs_bin_attribute	typeof(**((struct config_item_type *)0)->ct_bin_attrs)
#define vckms_configfs_attribute	typeof(((vckms_configfs_bin_attribute *)0)->cb_attr)

#endif
