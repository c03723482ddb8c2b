// SPDX-License-Identifier: GPL-2.0
/*
 * This file tells, for the "snapshot" file, which colour operations a plane or a CRTC really
 * applies, and what they do to a few sample colours. vckmsctl judges a client's chain by those.
 */

#include <linux/cleanup.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "composer/program.h"
#include "debug.h"

/* Each is a grey in quarters of white, from whose second and third channel eighths are taken. */
static const struct {
	const char *name;
	u8 grey, less_second, less_third;
} vckms_samples[] = {
	{ "black", 0 }, { "dark", 1 }, { "middle", 2 }, { "light", 3 }, { "white", 4 },
	{ "less_second", 2, 1, 0 }, { "less_third", 2, 0, 1 },
};

#define VCKMS_SAMPLES ARRAY_SIZE(vckms_samples)

/**
 * struct vckms_sampler - the memory in which the samples are composed as a frame of one row
 * @layer: shows @input through the operations of the plane
 * @input: the samples, in XBGR16161616 or XVYU16161616
 * @blended: what the plane gives to the blending, in XBGR16161616
 * @output: what the CRTC makes of that, in the same format
 * @memory: a job, its scratch memory, an empty program and the plane's
 */
struct vckms_sampler {
	struct vckms_layer layer;
	__le16 input[VCKMS_SAMPLES][4], blended[VCKMS_SAMPLES][4], output[VCKMS_SAMPLES][4];
	u8 memory[];
};

static struct vckms_image vckms_sample_row(u32 fourcc, __le16 (*pixels)[4])
{
	return (struct vckms_image) {
		.format = vckms_format_find(fourcc), .width = VCKMS_SAMPLES, .height = 1,
		.data = { (u8 *)pixels }, .pitch = { VCKMS_SAMPLES * sizeof(*pixels) },
	};
}

/* YCbCr gets the limited range, and in memory its Cb comes before its Y. */
static void vckms_sampler_fill(struct vckms_sampler *sampler, bool ycbcr)
{
	for (int i = 0; i < VCKMS_SAMPLES; i++) {
		u16 grey = ycbcr ? (16 << 8) + (219 << 8) / 4 * vckms_samples[i].grey :
				   U16_MAX * vckms_samples[i].grey / 4;
		u16 rest = ycbcr ? 128 << 8 : grey;

		sampler->input[i][ycbcr] = cpu_to_le16(grey);
		sampler->input[i][!ycbcr] = cpu_to_le16(rest - vckms_samples[i].less_second * SZ_8K);
		sampler->input[i][2] = cpu_to_le16(rest - vckms_samples[i].less_third * SZ_8K);
		sampler->input[i][3] = 0;
	}
}

static void vckms_sampler_compose(struct vckms_sampler *sampler, const struct vckms_program *after,
				  __le16 (*pixels)[4])
{
	const struct vckms_image target = vckms_sample_row(DRM_FORMAT_XBGR16161616, pixels);
	const struct vckms_scene scene = {
		.width = VCKMS_SAMPLES, .height = 1, .program = after,
		.n_layers = 1, .layers = &sampler->layer,
	};
	const struct vckms_job_request request = { .scene = &scene, .target = &target };

	vckms_job_run(vckms_job_prepare(sampler->memory, &request), 0,
		      sampler->memory + vckms_job_size());
}

static void vckms_print_sample(struct seq_file *file, const char *key, const __le16 *rgb)
{
	seq_printf(file, " %s=%u,%u,%u", key, le16_to_cpu(rgb[0]), le16_to_cpu(rgb[1]),
		   le16_to_cpu(rgb[2]));
}

/* Prints a line for each operation of @program, which may be NULL. */
void vckms_print_applied(struct seq_file *file, const struct vckms_shared_program *program)
{
	for (unsigned int i = 0; program && i < program->desc.n_ops; i++) {
		const struct vckms_op_origin *origin = &program->op_list.origins[i];

		seq_puts(file, " applied");
		vckms_print_string(file, "name", origin->name);
		if (origin->colorop)
			seq_printf(file, " colorop=%u", origin->colorop);
		seq_putc(file, '\n');
	}
}

/* Prints a line for each sample, if the plane is on screen. Returns 0 or -ENOMEM. */
int vckms_print_samples(struct seq_file *file, const struct drm_plane_state *state)
{
	static const struct vckms_program_desc nothing;
	const struct vckms_shared_program *own = to_vckms_plane_state(state)->program, *after;
	size_t working = vckms_job_size() + vckms_scratch_size(VCKMS_SAMPLES);
	size_t empty = vckms_program_size(&nothing);
	struct vckms_program_desc desc;
	u32 fourcc;

	/* A file that has overflowed will be made again. */
	if (!own || !state->visible || !state->crtc || seq_has_overflowed(file))
		return 0;
	after = to_vckms_crtc_state(state->crtc->state)->program;
	if (!after)
		return 0;

	fourcc = state->fb->format->is_yuv ? DRM_FORMAT_XVYU16161616 : DRM_FORMAT_XBGR16161616;
	desc = own->desc;
	desc.format = vckms_format_find(fourcc);
	desc.full_range = false;
	desc.filtered = false;

	struct vckms_sampler *sampler __free(kvfree) =
		kvmalloc(struct_size(sampler, memory, working + empty + vckms_program_size(&desc)),
			 GFP_KERNEL_ACCOUNT);
	if (!sampler)
		return -ENOMEM;

	vckms_sampler_fill(sampler, state->fb->format->is_yuv);
	sampler->layer = (struct vckms_layer) {
		.image = vckms_sample_row(fourcc, sampler->input),
		.program = vckms_program_compile(sampler->memory + working + empty, &desc),
		.src_w = VCKMS_SAMPLES << 16, .src_h = 1 << 16, .dst_w = VCKMS_SAMPLES, .dst_h = 1,
		.rotation = DRM_MODE_ROTATE_0, .alpha = U16_MAX, .blend = VCKMS_BLEND_NONE,
		.late = to_vckms_plane(state->plane)->caps.color.misses == VCKMS_MISSES_CRTC_COLOR,
	};
	vckms_sampler_compose(sampler, vckms_program_compile(sampler->memory + working, &nothing),
			      sampler->blended);
	vckms_sampler_compose(sampler, after->compiled, sampler->output);

	for (int i = 0; i < VCKMS_SAMPLES; i++) {
		seq_printf(file, " sample name=\"%s\"", vckms_samples[i].name);
		vckms_print_sample(file, "plane", sampler->blended[i]);
		vckms_print_sample(file, "output", sampler->output[i]);
		seq_putc(file, '\n');
	}
	return 0;
}
