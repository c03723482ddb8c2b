/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_POOL_H
#define VCKMS_POOL_H

#include "pixel/pixel.h"

struct vckms_canvas;
struct vckms_pool;
struct workqueue_struct;

unsigned int vckms_pool_workers(void);
int vckms_pool_update(struct vckms_pool **pool, u32 width);
u32 vckms_pool_run(struct vckms_pool *pool, struct workqueue_struct *queue,
		   const struct vckms_job_request *request);
void vckms_pool_paint(struct vckms_pool *pool, struct workqueue_struct *queue,
		      const struct vckms_job_request *request, struct vckms_canvas *canvas);

/* Both of these accept a NULL pool. */
struct vckms_pool *vckms_pool_get(struct vckms_pool *pool);
void vckms_pool_put(struct vckms_pool *pool);

#endif
