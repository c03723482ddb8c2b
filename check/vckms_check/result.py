# SPDX-License-Identifier: GPL-2.0
"""A scenario's verdict, with the evidence that the report shows for it."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from .ctl import Json
from .errors import CannotCheck

if TYPE_CHECKING:
    from .picture import Comparison, Picture
    from .run import Run

# From the best to the worst, each with its meaning.
VERDICTS = {
    "pass": "passed",
    "skip": "skipped",
    "warning": "with warnings",
    "known": "known to fail",
    "fail": "failed",
    "error": "could not run",
}
ESCAPE_SEQUENCE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Drops a terminal's colour codes, and replaces what neither a terminal nor XML can take."""
    return UNPRINTABLE.sub("\ufffd", ESCAPE_SEQUENCE.sub("", text.replace("\r\n", "\n")))


@dataclass
class Result:
    """`order` is the scenario's place in the list. Each of `pictures` has a `title`, a `png` in
    Base64 and a `caption`, and `texts` has the output of commands, by title."""

    card: str
    scenario: str
    order: int
    expectation: str
    verdict: str = "pass"
    message: str = ""
    note: str = ""
    seconds: float = 0
    pictures: list[dict[str, str]] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    log: list[Json] = field(default_factory=list)

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self)))

    @classmethod
    def load(cls, path: Path) -> Result:
        return cls(**json.loads(path.read_text()))

    def line(self) -> str:
        words = " ".join(printable(f"{self.message} {self.note and f'({self.note})'}").split())
        return f"{self.verdict:7} {self.card} {self.scenario}{words and ': '}{words}"

    def _add_picture(self, title: str, picture: Picture | None) -> None:
        if picture:
            caption = ", ".join(f"{key} {value}" for key, value in picture.signal[1:])
            self._add_png(title, picture.png(), caption)

    def _add_png(self, title: str, png: bytes, caption: str) -> None:
        self.pictures.append({"title": title, "png": b64encode(png).decode(), "caption": caption})

    def gather(self, run: Run, comparison: Comparison | None) -> None:
        """Takes the evidence, while the program and the card are as the scenario left them."""
        card = run.card if hasattr(run, "card") and not run.card.removed else None
        if comparison:
            self._add_picture("Expected", comparison.expected)
            self._add_picture("Actual", comparison.actual)
            if comparison.difference:
                self._add_png("Difference", comparison.difference, "the pixels that miss are red")
        elif card:
            if hasattr(run, "reference"):
                self._add_picture("After a clean start", run.reference.pictures[0])
            self._add_picture("At the end", card.picture())

        self.log = run.earlier_log + (card.log() if card else [])
        if card and comparison and comparison.worst and card.picture() == comparison.actual:
            with suppress(CannotCheck):
                self.texts["Trace of the worst pixel"] = card.ctl(
                    "trace", "-m", card.monitor, *map(str, comparison.worst))
        if card:
            self.texts["State of the card"] = card.ctl("show")
        if hasattr(run, "program"):
            self.texts["Backtrace"] = run.program.backtrace()
            self.texts["Output of the program"] = run.program.output()
        self.texts = {title: printable(text) for title, text in self.texts.items() if text}
