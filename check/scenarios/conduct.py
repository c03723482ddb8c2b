# SPDX-License-Identifier: GPL-2.0
"""Good conduct. What these scenarios find is a warning, unless the program dies or goes dark."""

import pytest
from vckms_check.run import Run

COMMITS = ("ATOMIC", "SETCRTC", "PAGE_FLIP", "SETPLANE", "CURSOR", "CURSOR2", "SETGAMMA",
           "SETPROPERTY", "OBJ_SETPROPERTY")


def picture_changes(run: Run) -> bool:
    first = run.card.picture()
    return bool(run.within(1, lambda: run.card.picture() != first))


def test_idle(run: Run) -> None:
    """While the picture does not change, the program should stop committing. A CRTC shows its last
    state for ever, and each commit keeps a panel out of self refresh
    (Documentation/gpu/drm-kms-helpers.rst, "Panel Self Refresh Helper Reference")."""
    run.start()
    for _ in range(3):
        run.card.mark("nothing happens")
        changed = picture_changes(run)
        if not run.card.log("--since=nothing happens", "--only=commits"):
            return
    if changed:
        pytest.skip("the program's picture keeps changing")
    run.warn("the program keeps committing a picture that does not change")


def test_no_needless_modeset(run: Run) -> None:
    """When a second monitor is plugged in, the first should get no modeset, which blanks it for a
    second or more. The kernel makes one only if the commit needs it, and refuses that without
    DRM_MODE_ATOMIC_ALLOW_MODESET."""
    second = run.hardware.second_monitor()
    run.start()
    crtc = run.card.layout()["index"]
    run.card.mark("a second monitor comes")
    run.ctl("-m", second, "plug")
    if not run.within(run.patience, lambda: run.card.signal(second)):
        pytest.skip("the program does not light a second monitor")
    run.settle()
    modesets = run.card.log("--since=a second monitor comes", "--only=modesets")
    if any(entry["modesets"] >> crtc & 1 for entry in modesets):
        run.warn("the first monitor got a modeset")


def test_no_refused_commit(run: Run) -> None:
    """While the program starts and draws, the card should refuse none of its real commits. A
    program can learn what a card takes with DRM_MODE_ATOMIC_TEST_ONLY, which costs no frame."""
    run.start()
    run.recover()
    refused = [entry for entry in run.card.log("--only=refusals") if entry["ioctl"] in COMMITS]
    if refused:
        run.warn(f"{refused[0]['ioctl']} failed with {refused[0]['error']}: {refused[0]['cause']}")


@pytest.mark.parametrize("monitor", ["sdr", "hdr"], ids="on-{}".format)
def test_no_mistakes(run: Run, monitor: str) -> None:
    """'vckmsctl show' should warn of nothing in the program's state. Its warnings are about state
    that the kernel accepts, but that almost surely shows wrong colours, such as PQ over a link of
    8 bits (Documentation/gpu/drm-kms.rst, "Standard Connector Properties")."""
    if monitor == "hdr":
        run.hardware.set_edid("hdr")
        run.start_compositor(hdr=True)
        run.steady()
    else:
        run.start()
    for warning in run.card.json("show")["warnings"]:
        run.warn(warning["text"])
