/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_CREW_H
#define VCKMS_CREW_H

#include "pixel/pixel.h"

struct vckms_crew;
struct workqueue_struct;

int vckms_crew_update(struct vckms_crew **crew, u32 width);
u32 vckms_crew_run(struct vckms_crew *crew, struct workqueue_struct *queue,
		   const struct vckms_request *request);

/* Both take NULL. */
struct vckms_crew *vckms_crew_get(struct vckms_crew *crew);
void vckms_crew_put(struct vckms_crew *crew);

#endif
