// SPDX-License-Identifier: GPL-2.0
/* Commits that fail on demand, and flips and modesets whose timing is off. */

#include <linux/cleanup.h>

#include <drm/drm_drv.h>

#include "inject.h"

/* How long a delayed flip may keep a blocking commit waiting. The core logs an error at 10 s. */
#define VCKMS_DELAY_TIMEOUT	(2 * HZ)
/* A slow modeset gets longer, so that it can last the seconds that some monitors take. */
#define VCKMS_MODESET_TIMEOUT	(5 * HZ)

/**
 * struct vckms_blocking_commit - a blocking commit that is in the helpers
 * @node: the entry in &vckms_failures.blocking
 * @crtcs: a mask of the CRTCs whose flips it waits for
 * @since: when it began, in jiffies
 */
struct vckms_blocking_commit {
	struct list_head node;
	u32 crtcs;
	unsigned long since;
};

static struct vckms_failures *vckms_failures_of(struct drm_device *drm)
{
	return to_vckms_device(drm)->failures;
}

void vckms_failures_init(struct vckms_failures *failures)
{
	spin_lock_init(&failures->lock);
	init_waitqueue_head(&failures->released);
	INIT_LIST_HEAD(&failures->blocking);
}

/* A failure replaces any that is armed of its kind. */
void vckms_failures_inject(struct vckms_failures *failures, const struct vckms_failure *failure)
{
	guard(spinlock)(&failures->lock);

	if (failure->kind == VCKMS_FAIL_AFTER_TEST)
		failures->tested = false;
	if (failure->kind < ARRAY_SIZE(failures->armed)) {
		failures->armed[failure->kind] = *failure;
		return;
	}
	if (failure->kind == VCKMS_FAIL_CLEAR) {
		memset(failures->armed, 0, sizeof(failures->armed));
		failures->mistimed.ms = 0;
	}
	WRITE_ONCE(failures->releases, failures->releases + 1);
	wake_up_all(&failures->released);
}

void vckms_failures_print(struct vckms_failures *failures, struct vckms_printer *out)
{
	int held = atomic_read(&failures->held);

	guard(spinlock)(&failures->lock);
	for (unsigned int kind = 0; kind < ARRAY_SIZE(failures->armed); kind++)
		vckms_print_armed(&failures->armed[kind], out);
	if (held)
		vckms_print(out, "held count=%d\n", held);
}

/* Takes no lock, so that commits cost no more while nothing is armed. */
static bool vckms_any_armed(struct vckms_failures *failures)
{
	for (unsigned int kind = 0; kind < ARRAY_SIZE(failures->armed); kind++)
		if (READ_ONCE(failures->armed[kind].count))
			return true;
	return false;
}

/* Uses up one of the armed failures of a @kind. Returns its errno, or 0 if there is none. */
int vckms_failures_take_error(struct drm_device *drm, enum vckms_failure_kind kind)
{
	struct vckms_failures *failures = vckms_failures_of(drm);
	struct vckms_failure *armed = &failures->armed[kind];

	guard(spinlock)(&failures->lock);

	if (!armed->count || (kind == VCKMS_FAIL_AFTER_TEST && !failures->tested))
		return 0;
	if (kind == VCKMS_FAIL_AFTER_TEST)
		failures->tested = false;
	armed->count--;
	return -armed->error;
}

/* Runs the driver's check for a request, and fails only a test that would have passed. */
int vckms_failures_check(struct drm_atomic_commit *state)
{
	struct vckms_failures *failures = vckms_failures_of(state->dev);
	int error = vckms_atomic_check(state);

	if (error || !vckms_any_armed(failures) || !vckms_request_current(state->dev)->test_only)
		return error;
	error = vckms_failures_take_error(state->dev, VCKMS_FAIL_TEST);
	if (error)
		return vckms_injected(state->dev, error,
				      "This valid test commit failed because test-error was injected.");

	guard(spinlock)(&failures->lock);
	failures->tested = true;
	return 0;
}

static int vckms_fail_commit(struct drm_device *drm)
{
	int error = vckms_failures_take_error(drm, VCKMS_FAIL_COMMIT);

	if (error)
		return vckms_injected(drm, error,
				      "This valid commit failed because commit-error was injected.");
	error = vckms_failures_take_error(drm, VCKMS_FAIL_AFTER_TEST);
	if (error)
		return vckms_injected(drm, error,
				      "This valid commit failed because error-after-test was injected.");
	return 0;
}

/* Uses up one of the armed delays of a @kind. Without one, the result has 0 ms. */
static struct vckms_delay vckms_take_delay(struct vckms_failures *failures,
					   enum vckms_failure_kind kind)
{
	struct vckms_failure *armed = &failures->armed[kind];

	guard(spinlock)(&failures->lock);

	if (!armed->count)
		return (struct vckms_delay) {};
	armed->count--;
	if (kind != VCKMS_FAIL_EARLY_FLIP)
		atomic_inc(&failures->held);
	return (struct vckms_delay) { armed->ms ?: VCKMS_MAX_FAILURE_MS, kind, failures->releases };
}

/*
 * Takes the delay of a commit, and sets @lit to the CRTC that is to carry it. A flip is a commit
 * to a lit CRTC that is neither a modeset nor a legacy cursor update.
 */
static struct vckms_delay vckms_choose_delay(struct drm_atomic_commit *state,
					     struct vckms_crtc_state **lit)
{
	struct vckms_failures *failures = vckms_failures_of(state->dev);
	bool is_flip = !state->legacy_cursor_update;
	struct drm_crtc_state *new;
	struct vckms_delay delay;
	struct drm_crtc *crtc;
	int i;

	for_each_new_crtc_in_state(state, crtc, new, i) {
		if (new->active)
			*lit = to_vckms_crtc_state(new);
		if (new->active && drm_atomic_crtc_needs_modeset(new))
			return vckms_take_delay(failures, VCKMS_FAIL_SLOW_MODESET);
		is_flip &= !drm_atomic_crtc_needs_modeset(new);
	}
	if (!is_flip || !*lit)
		return (struct vckms_delay) {};

	delay = vckms_take_delay(failures, VCKMS_FAIL_HOLD_FLIP);
	if (!delay.ms)
		delay = vckms_take_delay(failures, VCKMS_FAIL_LATE_FLIP);
	if (!delay.ms && !vckms_writeback_buffer(state, (*lit)->base.crtc))
		delay = vckms_take_delay(failures, VCKMS_FAIL_EARLY_FLIP);
	return delay;
}

/* Takes back a delay that never took effect, unless "clear" has wiped its kind since. */
static void vckms_return_delay(struct vckms_failures *failures, const struct vckms_delay *delay)
{
	guard(spinlock)(&failures->lock);

	if (delay->kind != VCKMS_FAIL_EARLY_FLIP)
		atomic_dec(&failures->held);
	if (failures->armed[delay->kind].kind == delay->kind)
		failures->armed[delay->kind].count++;
}

static void vckms_log_delay(struct drm_device *drm, const struct vckms_delay *delay)
{
	struct vckms_failures *failures = vckms_failures_of(drm);

	if (delay->kind == VCKMS_FAIL_HOLD_FLIP)
		vckms_injected(drm, 0, "This flip was held because hold-flip was injected.");
	else if (delay->kind == VCKMS_FAIL_EARLY_FLIP)
		vckms_injected(drm, 0,
			       "The old buffers stayed on screen for up to %u ms after this flip's event, because early-flip was injected.",
			       delay->ms);
	else
		vckms_injected(drm, 0, "This %s was delayed by %u ms because %s was injected.",
			       delay->kind == VCKMS_FAIL_SLOW_MODESET ? "modeset" : "flip", delay->ms,
			       vckms_failure_name(delay->kind));

	guard(spinlock)(&failures->lock);
	failures->mistimed = *delay;
}

struct vckms_delay vckms_failures_mistimed(struct drm_device *drm)
{
	struct vckms_failures *failures = vckms_failures_of(drm);

	guard(spinlock)(&failures->lock);
	return failures->mistimed;
}

/* Returns whether a blocking commit has waited for a flip on @crtcs as long as it may. */
static bool vckms_hinders_too_long(struct vckms_failures *failures, u32 crtcs,
				   unsigned long timeout)
{
	struct vckms_blocking_commit *blocking;

	guard(spinlock)(&failures->lock);
	list_for_each_entry(blocking, &failures->blocking, node)
		if (blocking->crtcs & crtcs &&
		    time_is_before_eq_jiffies(blocking->since + timeout))
			return true;
	return false;
}

/*
 * Waits until a held flip may go, and counts it out. Of signals, only a fatal one ends the wait:
 * after any other, the restarted ioctl would wait anew.
 */
static void vckms_wait_out(struct drm_atomic_commit *state, const struct vckms_delay *delay)
{
	struct vckms_failures *failures = vckms_failures_of(state->dev);
	unsigned long end = jiffies + msecs_to_jiffies(delay->ms) + 1;
	unsigned long timeout = delay->kind == VCKMS_FAIL_SLOW_MODESET ? VCKMS_MODESET_TIMEOUT :
									 VCKMS_DELAY_TIMEOUT;
	u32 crtcs = vckms_crtcs_in(state);
	long left;

	while ((left = end - jiffies) > 0 && !drm_dev_is_unplugged(state->dev) &&
	       !vckms_hinders_too_long(failures, crtcs, timeout))
		if (wait_event_killable_timeout(failures->released,
						READ_ONCE(failures->releases) != delay->releases,
						min(left, HZ / 10)))
			break;
	atomic_dec(&failures->held);
}

/* The last commit to a plane or connector that had no CRTC may have been to any CRTC. */
static u32 vckms_crtcs_behind(struct drm_crtc_commit *last)
{
	if (!last || completion_done(&last->flip_done))
		return 0;
	return last->crtc ? drm_crtc_mask(last->crtc) : U32_MAX;
}

/* The helpers wait for the last commit to each CRTC, plane and connector of a state. */
static u32 vckms_crtcs_awaited(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_plane_state *plane_state;
	struct drm_connector *connector;
	u32 crtcs = vckms_crtcs_in(state);
	struct drm_plane *plane;
	int i;

	drm_for_each_plane(plane, state->dev) {
		plane_state = drm_atomic_get_old_plane_state(state, plane);
		if (plane_state)
			crtcs |= vckms_crtcs_behind(plane_state->commit);
	}
	for_each_old_connector_in_state(state, connector, conn_state, i)
		crtcs |= vckms_crtcs_behind(conn_state->commit);
	return crtcs;
}

static int vckms_commit_blocking(struct drm_atomic_commit *state)
{
	struct vckms_blocking_commit blocking = { .crtcs = vckms_crtcs_awaited(state), .since = jiffies };
	struct vckms_failures *failures = vckms_failures_of(state->dev);
	int ret;

	scoped_guard(spinlock, &failures->lock)
		list_add(&blocking.node, &failures->blocking);
	ret = vckms_atomic_commit(state, false);
	scoped_guard(spinlock, &failures->lock)
		list_del(&blocking.node);
	return ret;
}

/**
 * vckms_failures_commit - commit a state, unless a failure is injected
 * @state: has been checked
 * @nonblock: as for the driver's commit hook
 *
 * A blocking commit waits out its delay here, before anything is swapped, and any other in its
 * tail. A non-blocking commit that is refused, as with EBUSY, does not use its delay up.
 *
 * Return: the injected errno, or the result of vckms_atomic_commit().
 */
int vckms_failures_commit(struct drm_atomic_commit *state, bool nonblock)
{
	struct vckms_failures *failures = vckms_failures_of(state->dev);
	struct vckms_crtc_state *lit = NULL;
	struct vckms_delay delay = {};
	bool in_tail;
	int ret;

	if (vckms_any_armed(failures) && vckms_request_is_from_client(state->dev)) {
		ret = vckms_fail_commit(state->dev);
		if (ret)
			return ret;
		delay = vckms_choose_delay(state, &lit);
	}
	in_tail = delay.ms && (nonblock || delay.kind == VCKMS_FAIL_EARLY_FLIP);
	if (in_tail)
		lit->delay = delay;
	else if (delay.ms)
		vckms_wait_out(state, &delay);

	ret = nonblock ? vckms_atomic_commit(state, true) : vckms_commit_blocking(state);
	if (ret && in_tail)
		vckms_return_delay(failures, &delay);
	if (ret)
		return ret;

	if (delay.ms)
		vckms_log_delay(state->dev, &delay);
	vckms_port_failures_after_commit(state);
	return 0;
}

void vckms_failures_delay_tail(struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new;
	struct drm_crtc *crtc;
	int i;

	for_each_new_crtc_in_state(state, crtc, new, i) {
		const struct vckms_delay *delay = &to_vckms_crtc_state(new)->delay;

		if (delay->kind == VCKMS_FAIL_EARLY_FLIP)
			vckms_composer_linger(&to_vckms_crtc(crtc)->composer, delay->ms);
		else if (delay->ms)
			vckms_wait_out(state, delay);
	}
}
