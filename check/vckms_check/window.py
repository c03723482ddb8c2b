# SPDX-License-Identifier: GPL-2.0
"""The check's own Wayland client, which is window.c."""

import os
from pathlib import Path

from .card import Card
from .kms import buffers_of
from .process import Process

COLOURS = ("c04040", "40a060", "5060d0", "ffffff", "606060")
OTHER_COLOURS = ("ffd000", "0080ff", "804020", "20c0c0", "c0c0c0")
# As PQ, all of these lie well below the peak of an HDR monitor.
PQ_COLOURS = ("886868", "708478", "687088", "949494", "5e5e5e")
# The client ends with this status if the compositor lacks what it needs.
UNSUPPORTED = 3


def client_path() -> str:
    return str(Path(os.path.realpath(__file__)).parents[2] / "build/check/window")


class Window(Process):
    def events(self, word: str) -> list[str]:
        """Returns the rest of each line of its output that starts with `word`."""
        lines = (line.partition(" ") for line in self.output().splitlines())
        return [rest for first, _, rest in lines if first == word]

    def is_on_plane(self, card: Card) -> bool:
        """Returns whether the card itself reads the window's buffer."""
        planes = [plane for plane in card.layout()["planes"] if plane.get("visible")]
        shown = buffers_of(card.node, (plane["FB_ID"] for plane in planes))
        return any(int(inode) in shown for inode in self.events("dmabuf"))
