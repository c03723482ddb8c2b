# SPDX-License-Identifier: GPL-2.0
"""The tests of the Wayland compositors that start with or without a session."""

import os
from pathlib import Path

import pytest
from bars import COLOURS, PQ_COLOURS, codes, expect_hdr, expect_signal, srgb_in_pq
from common import check_hotplug, check_srgb_in_hdr, show_bars, switch_to_hdr
from vckms_check.hardware import MODE
from vckms_check.settings import Launch
from vckms_check.window import OTHER_COLOURS

IN_SESSION = "XDG_SESSION_ID" in os.environ
CLIENTS = {"pipeline": ((), COLOURS, srgb_in_pq), "pq-pipeline": (("--pq",), PQ_COLOURS, codes)}


def start_weston(run, renderer, core="", output=""):
    run.renew()
    run.launch(Launch(
        ["weston", "--backend=drm", f"--drm-device={Path(run.card.node).name}", "--shell=kiosk",
         f"--renderer={renderer}", "--idle-time=0", "--continue-without-input"],
        files={".config/weston.ini": f"[core]\n{core}\n[output]\nname={{connector}}\n{output}\n"}))


def start_weston_hdr(run, core=""):
    start_weston(run, "gl", f"color-management=true\n{core}",
                 "eotf-mode=st2084\ncolorimetry-mode=bt2020rgb")


def start_sway(run, renderer, setting=""):
    devices = {} if IN_SESSION else {"WLR_BACKENDS": "drm", "WLR_DRM_DEVICES": "{card}"}
    if renderer == "vulkan":
        devices["WLR_RENDERER_FORCE_SOFTWARE"] = "1"
    run.renew()
    run.launch(Launch(["sway"], devices | {"WLR_RENDERER": renderer},
                      {".config/sway/config": f"xwayland disable\nswaybg_command -\n{setting}\n"}))


def start_kwin(run, renderer):
    """The renderer is Q for QPainter, or O2 for OpenGL. Without logind, KWin opens the card."""
    run.renew()
    if not IN_SESSION:
        bus = Path(run.environment["XDG_RUNTIME_DIR"], "bus")
        for kind in ("SESSION", "SYSTEM"):
            run.environment[f"DBUS_{kind}_BUS_ADDRESS"] = f"unix:path={bus}"
        run.spawn("dbus-daemon", "--session", "--nofork", f"--address=unix:path={bus}")
        run.until("the session bus", bus.exists)
    run.launch(Launch(
        ["kwin_wayland", "--drm", "--no-lockscreen", "--no-global-shortcuts", "--no-kactivities"],
        {"KWIN_COMPOSE": renderer, "KWIN_DRM_DEVICES": "{card}", "QT_FORCE_STDERR_LOGGING": "1"}))


def start_kwin_hdr(run):
    start_kwin(run, "O2")
    settings = ("hdr.enable", "wcg.enable", "sdr-brightness.203")
    switch_to_hdr(run, "env", "QT_QPA_PLATFORM=wayland", "kscreen-doctor",
                  *(f"output.{run.card.connector()}.{setting}" for setting in settings))


def check_pipeline(run, client):
    def has_pipeline():
        return any(plane["operations"] for plane in run.card.layout()["planes"])

    options, colours, convert = CLIENTS[client]
    window = run.window("--dmabuf", *options, colours=colours)
    run.animate(20)
    run.until("a plane pipeline", lambda: window.is_on_plane(run.card) and has_pipeline())
    expect_hdr(run, colours, convert)
    assert has_pipeline(), "the pipeline went before the colours were right"


def test_weston(run):
    """A client's colours show exactly, and the output goes and returns with a hotplug."""
    start_weston(run, "pixman")
    check_hotplug(run)


def test_sway(run):
    """A client's colours show exactly, and the output goes and returns with a hotplug."""
    start_sway(run, "pixman")
    check_hotplug(run)


def test_kwin(run):
    """A client's colours show exactly, and the output goes and returns with a hotplug."""
    start_kwin(run, "Q")
    check_hotplug(run)


def test_weston_hdr(run):
    """The monitor receives PQ and BT.2020, and an sRGB client has its white at 203 cd/m²."""
    start_weston_hdr(run)
    check_srgb_in_hdr(run)


def test_sway_hdr(run):
    """The same for sway, which manages colour only with Vulkan."""
    start_sway(run, "vulkan", "output * hdr on")
    check_srgb_in_hdr(run)


def test_kwin_hdr(run):
    """The same for KWin."""
    start_kwin_hdr(run)
    check_srgb_in_hdr(run)


@pytest.mark.parametrize("client", CLIENTS)
def test_weston_with(run, client):
    """In HDR, a client is on a plane with an active pipeline, and has the right colours."""
    start_weston_hdr(run, "offload-blend-to-output=true")
    check_pipeline(run, client)


@pytest.mark.parametrize("client", CLIENTS)
def test_kwin_with(run, client):
    """The same for KWin. It scales a curve's output to cd/m², so values far above 125 reach the
    next colorop."""
    start_kwin_hdr(run)
    check_pipeline(run, client)


def test_sway_vrr(run):
    """Adaptive sync switches variable refresh on and off, and a client's colours show exactly."""
    run.hardware.connector.update(edid="vrr", preferred_mode=f"{MODE}@144")
    start_sway(run, "pixman", "output * adaptive_sync on")
    show_bars(run)
    expect_signal(run, vrr="48-144")
    run.spawn("sh", "-c", "swaymsg -s $XDG_RUNTIME_DIR/sway-ipc.* 'output * adaptive_sync off'")
    expect_signal(run, vrr=None, mode=f"{MODE}@144")


def test_sway_bad_link(run):
    """After the link has gone bad, sway sets a mode that the slower link carries."""
    run.hardware.connector.update(link="dp-hbr2x4", preferred_mode="1024x768@240,1024x768@60")
    start_sway(run, "pixman")
    show_bars(run)
    expect_signal(run, mode="1024x768@240", link="dp-hbr2x4")
    run.ctl("inject", "bad-link", "link=dp-hbrx1")
    expect_signal(run, mode="1024x768@60", link="dp-hbrx1", link_status=None)
    show_bars(run, OTHER_COLOURS)


def test_sway_dock(run):
    """A dock's output goes and returns twice, and a client's colours show on it. The device has
    one CRTC, so sway must give it to the dock's monitor again after each docking."""

    def await_events(word, count):
        run.until(f"the event '{word}'", lambda: len(window.events(word)) == count)

    dock = run.hardware.add_dock()
    start_sway(run, "pixman")
    window = show_bars(run)
    for turn in (1, 2):
        run.ctl("-m", dock, "unplug")
        await_events("removed", turn)
        run.ctl("wait", "active=0")
        run.ctl("-m", dock, "plug")
        await_events("output", turn + 1)
    show_bars(run, OTHER_COLOURS)
    expect_signal(run, link="dp-hbr2x4")
