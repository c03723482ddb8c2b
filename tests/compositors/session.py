# SPDX-License-Identifier: GPL-2.0
"""The tests of the Wayland compositors that need a session."""

import re
import shutil
from pathlib import Path

from bars import TEN_BITS
from common import check_hotplug, check_srgb_in_hdr, show_bars, switch_to_hdr
from vckms_check.ctl import execute
from vckms_check.settings import Launch

TOP = Path(__file__).resolve().parents[2]
# These settings drop the notices and effects that would cover the client.
HYPRLAND = """
monitorv2 {
    output = {connector}
    mode = preferred
    position = 0x0
    scale = 1
    %s
}
xwayland:enabled = false
animations:enabled = false
decoration:blur:enabled = false
misc:disable_hyprland_logo = true
misc:disable_watchdog_warning = true
misc:disable_hyprland_guiutils_check = true
debug:disable_logs = false
debug:enable_stdout_logs = true
"""


def start_mutter(run):
    run.renew()
    run.launch(Launch(["mutter", "--wayland", "--no-x11", "--display-server"]))


def start_hyprland(run, monitor=""):
    run.hardware.connector["preferred_mode"] = "1024x768"
    run.renew()
    run.launch(Launch(["stdbuf", "-oL", "Hyprland", "--i-am-really-stupid"],
                      files={".config/hypr/hyprland.conf": HYPRLAND % monitor}))


def test_mutter(run):
    """A client's colours show in 10 bits, and the output goes and returns with a hotplug."""
    start_mutter(run)
    check_hotplug(run, TEN_BITS)


def test_mutter_hdr(run):
    """The monitor receives PQ and BT.2020, and an sRGB client has its white at 203 cd/m²."""
    start_mutter(run)
    switch_to_hdr(run, "gdctl", "set", "--logical-monitor", "--primary", "--monitor",
                  run.card.connector(), "--color-mode", "bt2100")
    check_srgb_in_hdr(run)


def test_hyprland(run):
    """A client's colours show exactly. Hyprland tries to open every card that appears, whatever
    its seat, and logind must refuse it one that the udev rule keeps off the seat."""
    start_hyprland(run)
    show_bars(run)

    rule = Path("/run/udev/rules.d/73-other-card.rules")
    rule.parent.mkdir(exist_ok=True)
    shutil.copy(TOP / "packaging/72-vckms.rules", rule)
    try:
        execute("udevadm", "control", "--reload")
        other = run.add_card("other")
    finally:
        rule.unlink()
        execute("udevadm", "control", "--reload")
    run.until(f"Hyprland to try {other.node}",
              lambda: re.search(f"(?i)couldn't open.*{other.node}", run.program.output()))
    assert not other.json("show")["master"], "Hyprland took the card of another seat"


def test_hyprland_hdr(run):
    """The monitor receives PQ and BT.2020, and an sRGB client has its white at 203 cd/m²."""
    start_hyprland(run, "bitdepth = 10\ncm = hdr\nsdr_max_luminance = 203")
    check_srgb_in_hdr(run)
