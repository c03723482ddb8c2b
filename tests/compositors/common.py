# SPDX-License-Identifier: GPL-2.0
"""What the tests of Wayland compositors share."""

from bars import COLOURS, EXACT, expect_bars, expect_hdr, srgb_in_pq
from vckms_check.window import OTHER_COLOURS


def show_bars(run, colours=COLOURS, tolerance=EXACT):
    window = run.window(colours=colours)
    expect_bars(run, "the client's colours", colours, tolerance)
    return window


def check_hotplug(run, tolerance=EXACT):
    """The second client has other colours, so a frame left over from before cannot pass."""
    window, connector = show_bars(run, COLOURS, tolerance), run.card.connector()
    run.ctl("unplug")
    run.until("the output to go", lambda: connector in window.events("removed"))
    run.ctl("plug")
    run.until("the output to come back", lambda: window.events("output").count(connector) >= 2)
    show_bars(run, OTHER_COLOURS, tolerance)


def check_srgb_in_hdr(run):
    run.window(colours=COLOURS)
    expect_hdr(run, COLOURS, srgb_in_pq)


def switch_to_hdr(run, *command):
    """A command's status does not tell whether the compositor took it, so this asks the monitor."""

    def switch():
        process = run.spawn(*command)
        run.until(command[0], lambda: process.status() is not None)
        return run.within(1, lambda: run.card.signal().get("eotf") == "pq")

    run.window()
    assert any(switch() for _ in range(5)), "the compositor does not switch to HDR"
