// SPDX-License-Identifier: GPL-2.0
/* These functions find why the core refuses an ioctl on a framebuffer or a GEM buffer. */

#include <linux/dma-buf.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>

#include "composer/buffer.h"
#include "explain.h"

static int vckms_explain_end(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd, int plane,
			     u32 rows)
{
	if ((u64)rows * cmd->pitches[plane] + cmd->offsets[plane] <= UINT_MAX)
		return 0;
	return vckms_because(call, -ERANGE,
			     "Memory plane %d of the framebuffer has an offset of %u and a pitch of %u, but must end within 4 GiB.",
			     plane, cmd->offsets[plane], cmd->pitches[plane]);
}

static int vckms_explain_pitch(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd,
			       int plane, u64 row)
{
	if (cmd->pitches[plane] >= row)
		return 0;
	return vckms_because(call, -EINVAL,
			     "Memory plane %d of the framebuffer has a pitch of %u bytes, but a row of %u pixels of %p4cc needs %llu.",
			     plane, cmd->pitches[plane], cmd->width, &cmd->pixel_format, row);
}

static int vckms_explain_memory_plane(struct vckms_call *call, const struct drm_format_info *info,
				      const struct drm_mode_fb_cmd2 *cmd, int plane)
{
	u32 width = drm_format_info_plane_width(info, cmd->width, plane);
	u64 modifier = cmd->modifier[plane];
	int ret;

	if (!cmd->handles[plane])
		return vckms_because(call, -EINVAL,
				     "Memory plane %d of the framebuffer has the handle 0, but %p4cc needs a buffer there.",
				     plane, &cmd->pixel_format);

	ret = vckms_explain_end(call, cmd, plane,
				drm_format_info_plane_height(info, cmd->height, plane)) ?:
	      vckms_explain_pitch(call, cmd, plane, drm_format_info_min_pitch(info, plane, width));
	if (ret)
		return ret;

	if (modifier && !(cmd->flags & DRM_MODE_FB_MODIFIERS))
		return vckms_because(call, -EINVAL,
				     "Memory plane %d of the framebuffer has the modifier %#llx, but the flags lack DRM_MODE_FB_MODIFIERS.",
				     plane, modifier);
	if (modifier != cmd->modifier[0])
		return vckms_because(call, -EINVAL,
				     "Memory plane %d of the framebuffer has the modifier %#llx, but must have that of memory plane 0, %#llx.",
				     plane, modifier, cmd->modifier[0]);
	/* The core has rules of its own for this modifier, which vckms never accepts anyway. */
	if (modifier == DRM_FORMAT_MOD_SAMSUNG_64_32_TILE && call->record.error == -EINVAL)
		return vckms_because(call, -EINVAL,
				     "A framebuffer must be linear, and cannot have the modifier %#llx.",
				     modifier);
	return 0;
}

static int vckms_explain_unused_plane(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd,
				      int plane)
{
	bool strict = cmd->flags & DRM_MODE_FB_MODIFIERS;

	if (!cmd->modifier[plane] &&
	    !(strict && (cmd->handles[plane] || cmd->pitches[plane] || cmd->offsets[plane])))
		return 0;
	return vckms_because(call, -EINVAL,
			     "Memory plane %d of the framebuffer has the handle %u, pitch %u, offset %u and modifier %#llx, but %p4cc does not use it, so all must be 0.",
			     plane, cmd->handles[plane], cmd->pitches[plane], cmd->offsets[plane],
			     cmd->modifier[plane], &cmd->pixel_format);
}

/* Looks for the faults that vckms_buffer_create() refuses. */
static int vckms_explain_memory(struct vckms_call *call, const struct drm_format_info *info,
				const struct drm_mode_fb_cmd2 *cmd, int plane)
{
	struct drm_gem_object *object = drm_gem_object_lookup(call->file, cmd->handles[plane]);
	u32 rows = drm_format_info_plane_height(info, cmd->height, plane);
	u64 row = vckms_buffer_row_bytes(info, cmd->width, plane);
	u64 needed = cmd->offsets[plane] + (u64)cmd->pitches[plane] * (rows - 1) + row;
	size_t size;

	if (!object)
		return vckms_because(call, -ENOENT,
				     "Memory plane %d of the framebuffer has the handle %u, but the client has no such buffer.",
				     plane, cmd->handles[plane]);
	size = object->size;
	drm_gem_object_put(object);

	if (vckms_explain_pitch(call, cmd, plane, row))
		return -EINVAL;
	if (size < needed)
		return vckms_because(call, -EINVAL,
				     "Memory plane %d of the framebuffer needs %llu bytes for %u rows with a pitch of %u at the offset %u, but its buffer has %zu.",
				     plane, needed, rows, cmd->pitches[plane], cmd->offsets[plane],
				     size);
	return 0;
}

/* The core may or may not know such a format, and warns if it is asked about one that it lacks. */
static int vckms_explain_foreign_format(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd)
{
	int ret = 0;

	if (call->record.error != -ERANGE)
		return vckms_because(call, -EINVAL,
				     "No plane or writeback connector takes a framebuffer in %p4cc with the modifier %#llx.",
				     &cmd->pixel_format, cmd->modifier[0]);

	for (int i = 0; !ret && i < DRM_FORMAT_MAX_PLANES; i++)
		ret = vckms_explain_end(call, cmd, i, cmd->height);
	return ret;
}

int vckms_explain_layout(struct vckms_call *call, const struct drm_mode_fb_cmd2 *cmd)
{
	const struct drm_mode_config *config = &call->drm->mode_config;
	u32 min_width = max(config->min_width, 1), min_height = max(config->min_height, 1);
	const struct drm_format_info *info;
	int ret = 0;

	if (vckms_explain_flags(call, cmd->flags, DRM_MODE_FB_INTERLACED | DRM_MODE_FB_MODIFIERS))
		return -EINVAL;
	if (cmd->width < min_width || cmd->width > config->max_width ||
	    cmd->height < min_height || cmd->height > config->max_height)
		return vckms_because(call, -EINVAL,
				     "The framebuffer is %ux%u, but must be from %ux%u to %ux%u.",
				     cmd->width, cmd->height, min_width, min_height,
				     config->max_width, config->max_height);
	if (!vckms_framebuffer_takes(call->drm, cmd->pixel_format, cmd->modifier[0]))
		return vckms_explain_foreign_format(call, cmd);

	info = drm_format_info(cmd->pixel_format);
	for (int i = 0; !ret && i < DRM_FORMAT_MAX_PLANES; i++)
		ret = i < info->num_planes ? vckms_explain_memory_plane(call, info, cmd, i) :
					     vckms_explain_unused_plane(call, cmd, i);
	for (int i = 0; !ret && i < info->num_planes; i++)
		ret = vckms_explain_memory(call, info, cmd, i);
	return ret;
}

int vckms_explain_add_fb(struct vckms_call *call)
{
	const struct drm_mode_fb_cmd *old = &call->argument.fb;
	const struct drm_mode_fb_cmd2 cmd = {
		.width = old->width,
		.height = old->height,
		.pixel_format = drm_driver_legacy_fb_format(call->drm, old->bpp, old->depth),
		.pitches = { old->pitch },
		.handles = { old->handle },
	};

	if (cmd.pixel_format == DRM_FORMAT_INVALID)
		return vckms_because(call, -EINVAL,
				     "ADDFB: bpp is %u and depth is %u, which is no format; XRGB8888 has 32 and 24.",
				     old->bpp, old->depth);
	return vckms_explain_layout(call, &cmd);
}

int vckms_explain_add_fb2(struct vckms_call *call)
{
	return vckms_explain_layout(call, &call->argument.fb2);
}

/* Explains an ioctl whose argument starts with the ID of a framebuffer. */
static int vckms_explain_fb_id(struct vckms_call *call)
{
	return vckms_explain_queried(call, "fb_id", call->argument.id, DRM_MODE_OBJECT_FB);
}

int vckms_explain_get_fb(struct vckms_call *call)
{
	struct drm_framebuffer *fb = drm_framebuffer_lookup(call->drm, call->file, call->argument.id);
	unsigned int planes;

	if (!fb)
		return vckms_explain_fb_id(call);
	planes = fb->format->num_planes;
	drm_framebuffer_put(fb);

	if (planes > 1 && vckms_call_is(call, DRM_IOCTL_MODE_GETFB))
		return vckms_because(call, -EINVAL,
				     "Framebuffer %u has %u memory planes, and so needs GETFB2 in place of GETFB.",
				     call->argument.id, planes);
	return 0;
}

int vckms_explain_close_fb(struct vckms_call *call)
{
	if (vckms_call_is(call, DRM_IOCTL_MODE_CLOSEFB) && call->argument.close_fb.pad)
		return vckms_because(call, -EINVAL, "CLOSEFB: pad is %u, but must be 0.",
				     call->argument.close_fb.pad);

	/* The core's only other check is of the owner. */
	return vckms_explain_fb_id(call) ?:
	       vckms_because(call, -ENOENT,
			     "Framebuffer %u belongs to another client, or this one has closed it already.",
			     call->argument.id);
}

int vckms_explain_dirty_fb(struct vckms_call *call)
{
	const struct drm_mode_fb_dirty_cmd *dirty = &call->argument.dirty;

	if (vckms_explain_fb_id(call))
		return -ENOENT;
	if (!dirty->num_clips != !dirty->clips_ptr)
		return vckms_because(call, -EINVAL,
				     "DIRTYFB: num_clips is %u and clips_ptr is %#llx, but both or neither must be 0.",
				     dirty->num_clips, dirty->clips_ptr);
	if (dirty->flags & DRM_MODE_FB_DIRTY_ANNOTATE_COPY && dirty->num_clips % 2)
		return vckms_because(call, -EINVAL,
				     "DIRTYFB: num_clips is %u, but must be even with ANNOTATE_COPY.",
				     dirty->num_clips);
	if (dirty->num_clips > DRM_MODE_FB_DIRTY_MAX_CLIPS)
		return vckms_because(call, -EINVAL, "DIRTYFB: num_clips is %u, but the limit is %u.",
				     dirty->num_clips, DRM_MODE_FB_DIRTY_MAX_CLIPS);

	call->record.probe = call->record.error == -ENOSYS;
	return vckms_because(call, -ENOSYS,
			     "DIRTYFB is not needed on this device, which reads its buffers for each frame.");
}

int vckms_explain_create_dumb(struct vckms_call *call)
{
	const struct drm_mode_create_dumb *dumb = &call->argument.create_dumb;
	u32 alignment = vckms_dumb_alignment(&to_vckms_device(call->drm)->rules.buffer, dumb->bpp) ?: 1;
	u64 pitch = (u64)dumb->width * DIV_ROUND_UP_ULL(dumb->bpp, BITS_PER_BYTE);

	if (!dumb->width || !dumb->height || !dumb->bpp)
		return vckms_because(call, -EINVAL,
				     "CREATE_DUMB: the buffer is %ux%u with a bpp of %u, but none of them may be 0.",
				     dumb->width, dumb->height, dumb->bpp);
	if (dumb->bpp > U32_MAX - BITS_PER_BYTE || pitch > U32_MAX ||
	    DIV_ROUND_UP_ULL(pitch, alignment) * alignment * dumb->height > U32_MAX - PAGE_SIZE + 1)
		return vckms_because(call, -EINVAL,
				     "CREATE_DUMB: the buffer is %ux%u with a bpp of %u, but must be smaller than 4 GiB.",
				     dumb->width, dumb->height, dumb->bpp);
	return 0;
}

/* Explains an ioctl whose argument starts with a GEM handle. */
int vckms_explain_handle(struct vckms_call *call)
{
	bool closes = vckms_call_is(call, DRM_IOCTL_GEM_CLOSE) ||
		      vckms_call_is(call, DRM_IOCTL_MODE_DESTROY_DUMB);
	u32 handle = call->argument.id;
	struct drm_gem_object *object;
	bool imported;

	if (vckms_call_is(call, DRM_IOCTL_PRIME_HANDLE_TO_FD) &&
	    vckms_explain_flags(call, call->argument.prime.flags, DRM_CLOEXEC | DRM_RDWR))
		return -EINVAL;

	object = drm_gem_object_lookup(call->file, handle);
	if (!object)
		return vckms_because(call, closes ? -EINVAL : -ENOENT,
				     "%s: handle is %u, but the client has no such buffer.",
				     vckms_call_name(call), handle);
	imported = drm_gem_is_imported(object);
	drm_gem_object_put(object);

	if (imported && vckms_call_is(call, DRM_IOCTL_MODE_MAP_DUMB))
		return vckms_because(call, -EINVAL,
				     "MAP_DUMB: handle %u is an imported buffer, which must be mapped through its dma-buf.",
				     handle);
	return 0;
}

int vckms_explain_import(struct vckms_call *call)
{
	int fd = call->argument.prime.fd;
	struct dma_buf *buffer = dma_buf_get(fd);

	if (IS_ERR(buffer))
		return vckms_because(call, PTR_ERR(buffer),
				     "PRIME_FD_TO_HANDLE: fd is %d, but must be the descriptor of a dma-buf.",
				     fd);
	dma_buf_put(buffer);
	return 0;
}

int vckms_explain_open_name(struct vckms_call *call)
{
	return vckms_because(call, -ENOENT, "GEM_OPEN: name is %u, but no buffer has that name.",
			     call->argument.id);
}

MODULE_IMPORT_NS("DMA_BUF");
