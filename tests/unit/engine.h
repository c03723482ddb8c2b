/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the model's scenes through src/pixel/. */
#ifndef TESTS_UNIT_ENGINE_H
#define TESTS_UNIT_ENGINE_H

#include "model/model.h"
#include "pixel/pixel.h"

#define ENGINE_MAX_THREADS 8

/* Memory is misaligned, full of rubbish, and ends exactly where src/pixel/ said it may. */
struct engine_frame {
	struct vckms_layer layers[MODEL_MAX_PLANES];
	/* Those of the layers, and then the CRTC's. Only traces need them. */
	struct vckms_program_desc descs[MODEL_MAX_PLANES + 1];
	struct vckms_scene scene;
	struct vckms_image target;
	struct vckms_job_request request;
	void *job_memory;
	struct vckms_job *job;
	bool cancel;
	unsigned int n_blocks;
	void *blocks[MODEL_MAX_PLANES + 2 + ENGINE_MAX_THREADS];
};

/* Builds the tables and prepares the job. @target may be NULL and @bpc 0. */
void engine_prepare(struct engine_frame *frame, const struct model_scene *scene,
		    const struct model_image *target, unsigned int bpc);
/* Scratch memory for one more worker. */
void *engine_scratch(struct engine_frame *frame);
void engine_release(struct engine_frame *frame);

extern const struct vckms_lut_layout *const engine_layouts[MODEL_LAYOUTS];

enum engine_order { ENGINE_FORWARDS, ENGINE_BACKWARDS, ENGINE_ODD_FIRST };

/* How engine_render() shares out the bands. */
extern enum engine_order engine_order;
extern unsigned int engine_threads;
/* How many bands it last ran. */
extern unsigned int engine_bands;

uint32_t engine_render(const struct model_scene *scene, struct model_image *target,
		       unsigned int bpc);
unsigned int engine_trace(const struct model_scene *scene, uint32_t x, uint32_t y,
			  struct model_step *steps);

#endif
