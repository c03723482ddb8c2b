# SPDX-License-Identifier: GPL-2.0
"""A device of the driver, for as long as a scenario lasts."""

import errno
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .ctl import Json, execute, report
from .errors import CannotCheck
from .hardware import Hardware
from .picture import Picture

# A read of a frame gives these while the CRTC is off or changes its mode.
NO_FRAME = (errno.ENODATA, errno.ECANCELED, errno.ETIMEDOUT)


class Card:
    """What concerns a screen is about the monitor of `hardware`, unless another is named."""

    def __init__(self, name: str, hardware: Hardware) -> None:
        self.name = name
        self.monitor = hardware.monitor
        self.node = execute("vckmsctl", "create", name, "--from=-", text=str(hardware)).strip()
        self.removed = False
        self._debugfs = Path("/sys/kernel/debug/dri", name)
        self._configfs = Path("/sys/kernel/config/vckms", name)
        self._crtcs = sorted(self._debugfs.glob("crtc-*"))

    def remove(self) -> None:
        if not self.removed:
            execute("vckmsctl", "remove", self.name)
        self.removed = True

    def ctl(self, *arguments: str) -> str:
        """Runs vckmsctl on this card, and returns its output."""
        return execute("vckmsctl", "-d", self.name, *arguments)

    def json(self, *arguments: str) -> Json:
        return report("-d", self.name, *arguments)

    def mark(self, text: str) -> None:
        (self._debugfs / "log").write_bytes(text.encode("unicode_escape")[:200])

    def log(self, *filters: str) -> list[Json]:
        entries: list[Json] = self.json("log", *filters)["requests"]
        return entries

    def connector(self, monitor: str = "") -> str:
        """Returns DRM's name for the monitor's connector, such as DP-1."""
        path = self._configfs / "connectors" / (monitor or self.monitor) / "drm_name"
        return path.read_text().strip()

    def armed(self, monitor: str = "") -> str:
        """Returns the failures that are still armed: the device's, or those of a monitor."""
        directory = self._configfs / "connectors" / monitor if monitor else self._configfs
        return (directory / "inject").read_text().strip()

    def has_master(self) -> bool:
        clients = (self._debugfs / "clients").read_text(errors="replace").splitlines()
        return any(" y    y " in line for line in clients)

    def _screen(self, monitor: str) -> tuple[Path | None, dict[str, str]]:
        connector = self.connector(monitor)
        for crtc in self._crtcs:
            keys = dict(line.split(" ", 1) for line in (crtc / "signal").read_text().splitlines())
            if connector in keys.get("connectors", "").split():
                return crtc, keys
        return None, {}

    def signal(self, monitor: str = "") -> dict[str, str]:
        """Returns the keys of the signal, or none while the screen is off."""
        return self._screen(monitor)[1]

    def layout(self) -> Json:
        """Returns what `show` has on the monitor's CRTC, with its planes and connectors."""
        crtc: Json = self.json("show", "-m", self.monitor)["crtcs"][0]
        return crtc

    def picture(self, monitor: str = "") -> Picture | None:
        """Returns the next frame, or None while the screen is off."""
        crtc = self._screen(monitor)[0]
        if not crtc:
            return None
        try:
            with (crtc / "frame").open("rb") as file:
                return Picture.read(file)
        except OSError as error:
            if error.errno not in NO_FRAME:
                raise
            return None

    @contextmanager
    def recording(self) -> Iterator[list[Picture | None]]:
        """Gives a list that gains each frame which differs from the one before, and None when
        the screen goes off. Flips wait for the recorder, so it misses none of them."""
        frames: list[Picture | None] = []
        started, ended = threading.Event(), threading.Event()
        errors: list[OSError] = []
        crtc = self._screen("")[0]
        if not crtc:
            raise CannotCheck("a screen that is off cannot be recorded")

        def record() -> None:
            while not ended.is_set() and not errors:
                frame = None
                try:
                    frame = Picture.read(file)
                except OSError as error:
                    if error.errno not in NO_FRAME:
                        errors.append(error)
                    ended.wait(0.01)
                if frames[-1:] != [frame]:
                    frames.append(frame)
                started.set()

        with (crtc / "record").open("rb") as file:
            thread = threading.Thread(target=record)
            thread.start()
            try:
                started.wait()
                yield frames
            finally:
                ended.set()
                thread.join()
        if errors:
            raise errors[0]
