/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_RECORDING_H
#define VCKMS_RECORDING_H

#include <linux/ktime.h>

/**
 * struct vckms_recording - what a reader that wants every frame has yet to see
 * @on: there is such a reader
 * @late: the reader has missed a frame, and no frame waits for it until it asks again
 * @started: the reader has had a frame
 * @held: a vblank has passed over the new frame
 * @fresh_since: when a commit made the frame that the reader has not had, or 0
 * @asked: when the reader last asked for a frame
 * @lost: how many frames the readers of this CRTC have lost in all
 *
 * The composer's lock guards it.
 */
struct vckms_recording {
	bool on, late, started, held;
	ktime_t fresh_since, asked;
	u64 lost;
};

void vckms_recording_restart(struct vckms_recording *recording, bool on);
void vckms_recording_ask(struct vckms_recording *recording);
void vckms_recording_commit(struct vckms_recording *recording);
bool vckms_recording_holds_back(const struct vckms_recording *recording, bool ready);
void vckms_recording_pass_over(struct vckms_recording *recording);
bool vckms_recording_takes(struct vckms_recording *recording, bool ready, ktime_t vblank);

#endif
