# SPDX-License-Identifier: GPL-2.0
"""A card's description, and the changes that scenarios make to it."""

from __future__ import annotations

import json
from copy import deepcopy
from pathlib import Path

import pytest
import yaml

from .ctl import Json
from .errors import CannotCheck

# Compositors render in software here, so the mode is small.
MODE = "512x288"
MODELINE = "12000 512 528 576 640 288 292 296 312 nhsync pvsync preferred driver"
BUILT_IN_EDIDS = ("hdr", "sdr", "vrr", "tv")
PANELS = ("eDP", "LVDS", "DSI", "DPI", "SPI")


class Hardware:
    """`description` has the keys of docs/descriptions.md, with all values as text. One monitor is
    plugged in, the one named `monitor`."""

    def __init__(self, path: Path) -> None:
        self.description: Json = yaml.load(path.read_text(), yaml.CBaseLoader)
        self.description.pop("inject", None)
        connectors = self.description["connectors"]
        docks = {keys["dock"] for keys in connectors.values() if "dock" in keys}
        self._monitors: list[str] = []
        for name, keys in connectors.items():
            if keys.get("type") == "Writeback":
                continue
            if name not in docks and "dock" not in keys:
                self._monitors.append(name)
                shrink(keys)
            keys.pop("inject", None)
            keys["status"] = "disconnected"
        if not self._monitors:
            raise CannotCheck("the card has no connector for a monitor")
        # Only DisplayPort has every kind of failure, and nobody unplugs a laptop's panel.
        self._monitors.sort(key=lambda name: (self._type(name) in PANELS, self._type(name) != "DP"))
        self.monitor = self._monitors[0]
        self.connector["status"] = "connected"

    def copy(self) -> Hardware:
        return deepcopy(self)

    def __str__(self) -> str:
        return json.dumps(self.description, indent=1)

    def _type(self, name: str) -> str:
        return str(self.description["connectors"][name].get("type"))

    @property
    def connector(self) -> Json:
        """The keys of `monitor`."""
        keys: Json = self.description["connectors"][self.monitor]
        return keys

    def need_cable(self) -> None:
        """Skips the scenario unless the monitor can be unplugged."""
        if self._type(self.monitor) in PANELS:
            pytest.skip("the card has only a built-in panel")

    def second_monitor(self) -> str:
        """Returns the name of a monitor that is not plugged in, or skips the scenario."""
        others = [name for name in self._monitors[1:] if self._type(name) not in PANELS]
        if not others or len(self.description["crtcs"]) < 2:
            pytest.skip("the card cannot drive a second monitor")
        return others[0]

    def set_edid(self, name: str) -> None:
        """Gives the monitor a built-in EDID."""
        self.connector.pop("modes", None)
        self.connector.update(edid=name, preferred_mode=MODE)

    def remove_overlays_and_pipelines(self) -> None:
        self.description["planes"].update(overlays="remove", all={"pipelines": "none"})

    def add_dock(self) -> str:
        """Moves the monitor to a dock's only port, and returns the name of the dock."""
        encoders = self.description["encoders"]
        crtcs = encoders[self.connector["possible_encoders"][0]]["possible_crtcs"]
        encoders["added-dp"] = {"type": "TMDS", "possible_crtcs": crtcs}
        encoders["added-stream"] = {"type": "DPMST", "possible_crtcs": crtcs}
        self.connector["status"] = "disconnected"
        self.description["connectors"].update({
            "added-dock": {"type": "DP", "possible_encoders": ["added-dp"]},
            "added-port": {"type": "DP", "possible_encoders": ["added-stream"],
                           "dock": "added-dock", "edid": "sdr", "preferred_mode": MODE},
        })
        self.monitor = "added-port"
        return "added-dock"


def shrink(connector: Json) -> None:
    """Has a monitor prefer the small mode. One that has an EDID of its own keeps that."""
    connector.pop("modes", None)
    if connector.get("edid", "none") == "none":
        connector["edid"] = "sdr"
    if connector["edid"] in BUILT_IN_EDIDS:
        connector["preferred_mode"] = MODE
    else:
        connector["modes"] = [MODELINE]
