// SPDX-License-Identifier: GPL-2.0
/*
 * Decides which frames go into a recording, and when a frame must wait for its reader.
 *
 * The reader has one buffer at a time, and is "ready" while the composer holds it. A new
 * frame stays off the screen until the reader is ready, which delays its flip event and so
 * slows the client down. A frame that cannot wait is counted as lost.
 */

#include "recording.h"

/* A new frame waits this long for the reader. The composer gives a flip 6 s. */
#define VCKMS_READER_TIMEOUT_MS	4000
/* The reader waits this long for a new frame, and then the old one's buffers are read again. */
#define VCKMS_READER_IDLE_MS	250

/* Starts afresh when a reader comes or goes, or the CRTC is switched off. */
void vckms_recording_restart(struct vckms_recording *recording, bool on)
{
	*recording = (struct vckms_recording) { .on = on, .lost = recording->lost + recording->held };
}

/* The reader has become ready. */
void vckms_recording_ask(struct vckms_recording *recording)
{
	recording->late = false;
	recording->asked = ktime_get();
}

/* A commit has made a new frame. A legacy cursor update can replace one that was held back. */
void vckms_recording_commit(struct vckms_recording *recording)
{
	recording->lost += recording->held;
	recording->held = false;
	if (recording->on && !recording->fresh_since)
		recording->fresh_since = ktime_get();
}

/* Tells whether the next vblank must leave the new frame off the screen. */
bool vckms_recording_holds_back(const struct vckms_recording *recording, bool ready)
{
	return recording->fresh_since && !ready && !recording->late &&
	       ktime_ms_delta(ktime_get(), recording->fresh_since) < VCKMS_READER_TIMEOUT_MS;
}

/* A vblank has not taken the last frame committed. */
void vckms_recording_pass_over(struct vckms_recording *recording)
{
	recording->held = recording->fresh_since;
}

/* A vblank has taken the last frame committed. Returns whether the reader gets it. */
bool vckms_recording_takes(struct vckms_recording *recording, bool ready, ktime_t vblank)
{
	bool fresh = recording->fresh_since;

	recording->fresh_since = 0;
	recording->held = false;
	if (fresh && !ready) {
		recording->late = true;
		recording->lost++;
	}
	if (!ready || (!fresh && recording->started &&
		       ktime_ms_delta(vblank, recording->asked) < VCKMS_READER_IDLE_MS))
		return false;
	recording->started = true;
	return true;
}
