/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_VIDEO_H
#define VCKMSCTL_VIDEO_H

#include "debug.h"

/* Each of the first three starts a job, which wait_for_video() must see done before the next. */
void open_video(const char *name);
/* @frame must stay as it is until the job is done. */
void add_to_video(struct frame *frame, uint64_t microseconds);
void close_video(void);
/*
 * Waits for the job, and exits if it has failed. It also exits if the reader of a pipe has stalled
 * and @must_end returns true.
 */
void wait_for_video(bool (*must_end)(void));
/* Exits if a job has failed, and does not wait. */
void check_video(void);

#endif
