/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TRANSFORMS_H
#define TRANSFORMS_H

#include "pipeline.h"

/* Each ends in the blending space: linear light, BT.709 primaries, 1.0 the monitor's white. */
extern const struct step video_steps[], subtitle_steps[], control_steps[];

/* From the blending space to the signal for an sRGB monitor. */
double encode_output(double light, int channel);

#endif
