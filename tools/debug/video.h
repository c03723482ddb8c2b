/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_VIDEO_H
#define VCKMSCTL_VIDEO_H

#include "debug.h"

/*
 * Each of these exits if a write has failed. They also exit, where they would wait for the reader
 * of a pipe that has stalled, once @must_end returns true.
 */
void open_video(const char *name, bool (*must_end)(void));
void add_to_video(struct frame *frame);
void check_video(void);
void close_video(void);

#endif
