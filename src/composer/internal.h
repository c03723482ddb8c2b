/* SPDX-License-Identifier: GPL-2.0 */
/* These parts of the composer are not for use outside this directory. */
#ifndef VCKMS_COMPOSER_INTERNAL_H
#define VCKMS_COMPOSER_INTERNAL_H

#include "composer.h"

/* pass.c */
void vckms_pass_run(struct vckms_composer *composer, struct vckms_frame *frame,
		    struct vckms_pass *pass);
void vckms_pass_cancel(struct vckms_pass *pass, int error);
bool vckms_pass_is_open(const struct vckms_pass *pass);
void vckms_pass_close(struct vckms_composer *composer, struct vckms_pass *pass);
void vckms_passes_cancel(struct vckms_composer *composer, int error);
bool vckms_passes_are_open(const struct vckms_composer *composer);
bool vckms_passes_close(struct vckms_composer *composer);
void vckms_passes_deliver(struct vckms_composer *composer);

/* tear.c */
bool vckms_tear_is_expected(const struct vckms_composer *composer,
			    const struct vckms_target *target, ktime_t vblank);
u32 vckms_tear_row(const struct vckms_composer *composer);
bool vckms_tear_is_possible(const struct vckms_composer *composer, u32 row);
bool vckms_tear_is_watched(const struct vckms_composer *composer, u32 row);

/* watch.c */
extern struct wait_queue_head vckms_watchers;

#endif
