# SPDX-License-Identifier: GPL-2.0
"""Monitors, docks, cards and sessions that come and go, and commits that fail."""

from collections.abc import Callable
from itertools import pairwise

import pytest
from vckms_check.errors import Failure
from vckms_check.run import Run
from vckms_check.window import OTHER_COLOURS

# A program may wait this long to see whether a monitor that has gone returns.
DEBOUNCE = 1


def unplug(run: Run, name: str = "") -> None:
    run.ctl("-m", name or run.card.monitor, "unplug")
    run.within(DEBOUNCE, lambda: not run.card.signal())
    run.settle()


def plug(run: Run, name: str = "") -> None:
    run.ctl("-m", name or run.card.monitor, "plug")
    run.settle()


def inject_into_monitor(run: Run, *failure: str) -> None:
    run.ctl("-m", run.card.monitor, "inject", *failure)


def start_with_cable(run: Run) -> None:
    run.hardware.need_cable()
    run.start()


def await_return(run: Run) -> None:
    run.until("the monitor to return", lambda: not run.card.armed(run.card.monitor), 60)
    run.settle()


def draws(run: Run, done: Callable[[], object]) -> bool:
    """Gives the program reason to commit, and returns whether that has led to `done`."""
    if run.reference.wayland:
        run.animate(10, wait=False)
    return bool(run.within(DEBOUNCE, done))


def breaks_a_promise(run: Run) -> bool:
    """Returns whether the injected failure is one that the kernel's docs rule out: EBUSY for a
    blocking commit, or EINVAL for one that has passed its test."""
    log = run.card.log("--only=commits,tests,injected")
    for before, entry in pairwise(log):
        if entry.get("injected") and entry.get("error") == "EBUSY":
            return entry["ioctl"] != "PAGE_FLIP" and "NONBLOCK" not in entry["flags"]
        if entry.get("injected") and entry.get("error") == "EINVAL":
            return "TEST_ONLY" in before["flags"] and not before["errno"]
    return False


def survive(run: Run, *failure: str) -> None:
    run.start()
    run.ctl("inject", *failure)
    with run.unless_it_crashes(excused=lambda: breaks_a_promise(run)):
        meet_failure(run)


def meet_failure(run: Run) -> None:
    """Has the program meet the armed failure: in a flip if it makes any, or else in the modeset
    after a hotplug."""

    def met() -> bool:
        return not run.card.armed()

    if draws(run, met):
        run.settle()
        run.recover()
        return

    run.hardware.need_cable()
    unplug(run)
    plug(run)
    if not run.within(DEBOUNCE, met):
        pytest.skip("the program made no commit that this failure applies to")
    try:
        run.recover()
    except Failure as failure_to_return:
        run.settle(0)
        unplug(run)
        plug(run)
        run.recover()
        run.warn(f"until the monitor was plugged in once more, {failure_to_return}")


def hold_a_flip(run: Run) -> None:
    run.ctl("inject", "hold-flip")
    if not draws(run, lambda: "held" in run.card.armed()):
        pytest.skip("the program made no flip")


def test_hotplug(run: Run) -> None:
    """A second monitor is plugged in, and unplugged again. The program must live, and the first
    monitor must get its picture. The kernel announces each change with a hotplug uevent
    (drm_sysfs_hotplug_event()), and leaves all else to the program."""
    second = run.hardware.second_monitor()
    run.start()
    plug(run, second)
    run.within(DEBOUNCE, lambda: run.card.signal(second))
    run.ctl("-m", second, "unplug")
    run.within(DEBOUNCE, lambda: not run.card.signal(second))
    run.settle()
    run.recover()


def test_last_monitor_gone(run: Run) -> None:
    """The only monitor is unplugged, and plugged in again. The program must live without one, and
    the picture must return. The kernel only reports the change (drm_sysfs_hotplug_event()); the
    requirement is the check's own, since many monitors disconnect whenever they go to sleep."""
    start_with_cable(run)
    unplug(run)
    plug(run)
    run.recover()


def test_hotplug_burst(run: Run) -> None:
    """The monitor comes and goes as with a loose cable: twice while the program is busy, and then
    five times in 200 ms. The program must live, and the picture must return. A uevent says only
    that something has changed (drm_sysfs_hotplug_event()), so a connector may have changed again
    when it is read."""
    start_with_cable(run)
    unplug(run)
    with run.paused():
        for command in ("plug", "unplug", "plug"):
            run.ctl("-m", run.card.monitor, command)
    run.settle()
    inject_into_monitor(run, "hotplug-burst", "ms=20", "count=5")
    await_return(run)
    run.recover()


def test_dropout(run: Run) -> None:
    """The monitor disconnects for 300 ms just after the program's first modeset, as some do when
    they wake up. The program must live, and the picture must come. The kernel only reports each
    change (drm_sysfs_hotplug_event()); the requirement is the check's own, since such a monitor
    would otherwise never show a picture."""
    run.hardware.need_cable()
    run.start_after(lambda: inject_into_monitor(run, "dropout", "after=50", "ms=300"))
    await_return(run)
    run.recover()


def test_unreadable_edid(run: Run) -> None:
    """The monitor's EDID can no longer be read, and it is then plugged in anew without one. The
    program must live, and the picture must return when the monitor comes with its EDID again. The
    EDID property is 0 for such a monitor, and the kernel offers modes of its own
    (drm_helper_probe_single_connector_modes())."""
    start_with_cable(run)
    inject_into_monitor(run, "unreadable-edid")
    run.settle(DEBOUNCE)
    unplug(run)
    plug(run)
    unplug(run)
    inject_into_monitor(run, "clear")
    run.settle()
    plug(run)
    run.recover()


def test_silent_unplug(run: Run) -> None:
    """The monitor is unplugged with no uevent, and plugged in again with one. The program must
    live, and the picture must return. A connector may be polled for a connection but not for its
    end (&drm_connector.polled without DRM_CONNECTOR_POLL_DISCONNECT), so a program can hear of a
    monitor that it believes it has."""
    start_with_cable(run)
    inject_into_monitor(run, "silent-unplug")
    draws(run, lambda: True)
    run.settle()
    plug(run)
    run.recover()


def test_bad_link(run: Run) -> None:
    """The link to the monitor fails, and the kernel sets link-status to Bad. The monitor gets no
    pixels until the program makes a modeset that sets it to Good, which the kernel expects it to do
    (Documentation/gpu/drm-kms.rst, "Standard Connector Properties", link-status)."""
    run.start()
    inject_into_monitor(run, "bad-link")
    run.until("a modeset that sets link-status to Good",
              lambda: (signal := run.card.signal()) and "link_status" not in signal)
    run.recover()


def test_dock_gone_during_flip(run: Run) -> None:
    """The dock of the only monitor is unplugged while a flip is pending, and plugged in again. The
    program must live, and the picture must return. The connectors of DisplayPort MST come and go
    at any time, and a new one is another object (Documentation/gpu/drm-kms.rst, "Connector
    Abstraction")."""
    dock = run.hardware.add_dock()
    run.start()
    hold_a_flip(run)
    run.ctl("-m", dock, "unplug")
    run.settle()
    run.ctl("inject", "clear")
    run.settle(DEBOUNCE)
    with run.paused():
        run.ctl("-m", dock, "plug")
    run.settle()
    run.recover()


@pytest.mark.parametrize("errno", ["ebusy", "einval", "enospc"])
def test_commit_error(run: Run, errno: str) -> None:
    """One valid commit fails with this errno. The program must live, and show what comes next. A
    commit may fail for a busy CRTC, a limit of the hardware or a lack of resources, and then
    changes nothing (&drm_mode_config_funcs.atomic_commit and .atomic_check). It is a warning if
    the failure hits a modeset, and the monitor must be plugged in once more. Those docs rule out
    EBUSY for a blocking commit and EINVAL after a passed test, so then only a crash fails."""
    survive(run, "commit-error", f"errno={errno.upper()}")


def test_test_error(run: Run) -> None:
    """One valid TEST_ONLY commit fails, with E2BIG as on some Arm cards. The program must live, and
    show what comes next. A refusal is the normal answer to a test (DRM_MODE_ATOMIC_TEST_ONLY),
    and drivers differ in their errno."""
    survive(run, "test-error", "errno=E2BIG")


def test_error_after_test(run: Run) -> None:
    """A commit fails although its TEST_ONLY has passed. The program must live, and show what comes
    next. A test reserves nothing, so pinning the buffers can still fail
    (&drm_mode_config_funcs.atomic_commit)."""
    survive(run, "error-after-test", "errno=ENOMEM")


def test_late_flip(run: Run) -> None:
    """A flip takes 200 ms. The program must live, and show what comes next. The event comes when
    the flip is done (DRM_MODE_PAGE_FLIP_EVENT), and the kernel promises no time for that."""
    run.start()
    run.ctl("inject", "late-flip", "ms=200")
    if not draws(run, lambda: run.card.log("--only=injected")):
        pytest.skip("the program made no flip")
    run.recover()


def test_held_flip(run: Run) -> None:
    """A flip takes more than a second, as behind a GPU that is being reset. The program must live,
    and show what comes next. Until the event has come, another non-blocking commit gets EBUSY
    (&drm_mode_config_funcs.atomic_commit)."""
    run.start()
    hold_a_flip(run)
    run.settle(1.2)
    run.ctl("inject", "release-flip")
    run.recover()


def test_slow_modeset(run: Run) -> None:
    """The program's first modeset takes 3 s, as when a link is hard to train. The program must
    live, and the picture must come. A modeset may take much longer than a flip
    (DRM_MODE_ATOMIC_ALLOW_MODESET)."""
    run.start_after(lambda: run.ctl("inject", "slow-modeset", "ms=3000"))
    run.recover()


def test_no_vblank(run: Run) -> None:
    """The CRTCs have no vblank interrupt, as with NVIDIA's driver and USB displays. The program
    must show its picture all the same. Vblanks are optional for a driver
    (Documentation/gpu/drm-kms.rst, "Vertical Blanking"): waiting for one gives EOPNOTSUPP, and
    the events of flips have no sequence number."""
    hardware = run.hardware.copy()
    hardware.description.setdefault("rules", {})["no_vblank"] = "true"
    run.start_after(hardware=hardware)
    run.recover()


def test_colorspace_refused(run: Run) -> None:
    """The card advertises the Colorspace BT2020_RGB but refuses it, and the user switches HDR on.
    The compositor must not crash. A property lists the values that a driver knows, and only a test
    tells which it takes (DRM_MODE_ATOMIC_TEST_ONLY). It is a warning if the compositor exits or
    stays dark, and does not go on without that value."""
    connector = run.hardware.connector
    if "BT2020_RGB" not in connector.get("colorspaces", []) or not run.subject.settings.hdr:
        pytest.skip("the card has no BT2020_RGB, or no settings say how to switch HDR on")
    run.hardware.set_edid("hdr")
    connector.setdefault("rules", {})["unusable_colorspaces"] = ["BT2020_RGB"]
    with run.unless_it_crashes():
        run.start_compositor(hdr=True, must=False)
        if not run.within(run.patience, lambda: any(entry.get("rule") == "unusable_colorspaces"
                                                    for entry in run.card.log())):
            pytest.skip("the compositor did not try that Colorspace")
        before = run.steady()
        run.window(colours=OTHER_COLOURS)
        run.until("a new window to show", lambda: run.steady() != before)


def test_second_card(run: Run) -> None:
    """A second card with a monitor appears and goes again, as a USB display does. The program must
    live, and the first card must show its picture. The kernel has userspace learn of the removal
    from a uevent and from ENODEV (Documentation/gpu/drm-uapi.rst, "Device Hot-Unplug")."""
    run.start()
    run.card.mark("a second card appears")
    second = run.add_card("second")
    run.within(DEBOUNCE, second.signal)
    run.settle()
    run.card.mark("the second card is removed")
    second.remove()
    run.settle()
    run.recover()


def test_card_removed(run: Run) -> None:
    """The only card is removed, and a new one appears. The program must not crash. To go on with
    the new card is the ideal of Documentation/gpu/drm-uapi.rst, "Device Hot-Unplug", which does not
    demand it; so it is a warning if the program exits, or leaves the new card dark."""
    run.start()
    run.remove_card()
    with run.unless_it_crashes():
        run.settle()
        run.card = run.add_card("card")
        run.until("the program to take the new card", run.card.has_master, 2 * DEBOUNCE)
        run.recover()


def test_vt_switch(run: Run) -> None:
    """Another session becomes active, and its master shows a picture of its own. When the program
    is master again, it must show its picture. logind drops and sets master for it (PauseDevice and
    ResumeDevice in org.freedesktop.login1), and the kernel restores nothing."""
    run.start()
    with run.switched_away():
        run.take_over()
    run.recover()


def test_vt_switch_gamma(run: Run) -> None:
    """As vt-switch, but the other master leaves a GAMMA_LUT, as a night light does. The program
    must set its whole state again, and not only what it has changed itself, because atomic updates
    are incremental (Documentation/gpu/drm-kms.rst, "Atomic Mode Setting")."""
    run.start()
    with run.switched_away():
        run.take_over(lambda master: master.darken("GAMMA_LUT"))
    run.recover()
