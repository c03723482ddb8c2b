# SPDX-License-Identifier: GPL-2.0
"""One scenario on one card: starts the program, waits for it, and judges what it shows."""

from __future__ import annotations

import os
import shutil
import signal
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pytest

from . import session
from .card import Card
from .ctl import Json, execute
from .errors import CannotCheck, CannotStart, Crashed, Ended, Failure
from .hardware import Hardware
from .kms import Master
from .patience import ticks
from .picture import Comparison, Picture, compare
from .process import Process, kill_orphans
from .settings import Launch, Settings
from .window import COLOURS, OTHER_COLOURS, UNSUPPORTED, Window, client_path

T = TypeVar("T")
P = TypeVar("P", bound=Process)

# These are seconds of the clock in patience.py. At its start, a program may wait 25 s for D-Bus.
START_PATIENCE = 30
STEADY = 0.3
# A cursor covers less than this percentage of the screen.
CURSOR_SHARE = 2


@dataclass
class Reference:
    """What the program shows after a clean start.

    A compositor has two `pictures`, for windows of COLOURS and OTHER_COLOURS, and any other program
    has one. `repeated` says that a later start has shown the same.
    """

    pictures: list[Picture]
    layout: Json
    repeated: bool = False

    @property
    def wayland(self) -> bool:
        return len(self.pictures) > 1


@dataclass
class Subject:
    """The program on one card, and what the scenarios so far have found out about it."""

    name: str
    description: Path
    settings: Settings
    references: dict[str, Reference] = field(default_factory=dict)
    wayland: bool | None = None
    broken: bool = False


class Run:
    """A scenario gets one of these as its argument `run`."""

    card: Card
    program: Process
    reference: Reference

    def __init__(self, subject: Subject, scenario: str) -> None:
        self.subject = subject
        self.hardware = Hardware(subject.description)
        self.patience = subject.settings.patience
        self.warnings: list[str] = []
        self.comparison: Comparison | None = None
        self.environment: dict[str, str] = {}
        self.earlier_log: list[Json] = []
        self._launch = subject.settings.launch_for(scenario, subject.name)
        self._plain = str(self.hardware)
        self._undo = ExitStack()
        self._undo_last = ExitStack()
        self._directory = Path()
        self._window: Window | None = None
        self._watched = False
        self._spawned = 0

    # The card and the program

    def stop(self) -> None:
        """Ends every process, and removes every card."""
        self._window, self._watched, self.earlier_log = None, False, []
        self._undo.close()
        kill_orphans()
        self._undo_last.close()

    def add_card(self, name: str, hardware: Hardware | None = None) -> Card:
        """The kernel announces a card just before it can be opened. On a busy host a running
        program could get there in between, so udev holds the event back."""
        with ExitStack() as release:
            if self._watched:
                execute("udevadm", "control", "--stop-exec-queue")
                release.callback(execute, "udevadm", "control", "--start-exec-queue")
            card = Card(name, hardware or self.hardware)
        self._undo_last.callback(card.remove)
        execute("udevadm", "settle", "--timeout=600")
        return card

    def renew(self, hardware: Hardware | None = None) -> None:
        """Stops all, and makes a new `card` and a new home directory."""
        self.stop()
        self._directory = Path(tempfile.mkdtemp())
        self._undo_last.callback(shutil.rmtree, self._directory, ignore_errors=True)
        self.card = self.add_card("card", hardware)
        # The cache stays, since it has Mesa's compiled shaders.
        self.environment = os.environ | {"XDG_CACHE_HOME": "/tmp/cache"}
        for name in ("HOME", "XDG_RUNTIME_DIR"):
            (self._directory / name).mkdir(0o700)
            self.environment[name] = str(self._directory / name)

    def _fill_in(self, text: str) -> str:
        return text.replace("{connector}", self.card.connector()).replace("{card}", self.card.node)

    def _spawn(self, kind: type[P], command: list[str]) -> P:
        self._spawned += 1
        process = kind(command, self.environment, self._directory / f"{self._spawned}.log")
        self._undo.callback(process.stop)
        return process

    def spawn(self, *command: str) -> Process:
        """Starts another process, in the program's environment."""
        return self._spawn(Process, list(command))

    def launch(self, launch: Launch | None = None) -> None:
        """Starts the program on the card as it is, and does not wait."""
        launch = launch or self._launch
        for name, text in launch.files.items():
            path = Path(self.environment["HOME"], name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(self._fill_in(text))
        self.environment |= {key: self._fill_in(text) for key, text in launch.environment.items()}
        self.card.mark("the program starts")
        self._watched = False
        self.program = self.spawn(*map(self._fill_in, launch.command))
        self._watched = True

    def ctl(self, *arguments: str) -> str:
        """Runs vckmsctl on the card, and marks that in its log."""
        self.card.mark(" ".join(("vckmsctl", *arguments)))
        return self.card.ctl(*arguments)

    def remove_card(self) -> None:
        self.card.mark("the card is removed")
        self.earlier_log += self.card.log()
        self.card.remove()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Holds the program, so that it gets the uevents of that time all at once. Its answer to
        them then does not depend on how fast it is."""
        self.program.send(signal.SIGSTOP)
        yield
        execute("udevadm", "settle", "--timeout=600")
        self.program.send(signal.SIGCONT)

    # Waiting

    def ending(self) -> Ended | None:
        """Returns how the program has ended, if it has."""
        return self.program.ending() if self._watched else None

    def within(self, seconds: float, condition: Callable[[], T]) -> T | None:
        """Returns the first true result of `condition`, or None once the program has been idle
        for `seconds`. The scenario fails if the program ends."""
        for _ in ticks(seconds):
            result = condition()
            if ending := self.ending():
                raise ending
            if result:
                return result
        return None

    def until(self, what: str, condition: Callable[[], T | None], seconds: float = 0) -> T:
        """Returns the first true result of `condition`, or fails the scenario."""
        result = self.within(seconds or self.patience, condition)
        if result is None:
            raise Failure(f"waited in vain for {what}")
        return result

    def settle(self, seconds: float = STEADY) -> None:
        """Waits until the program has had the time to answer an event."""
        self.within(seconds, lambda: False)

    def steady(self, seconds: float = 0, unless: Callable[[], bool] = lambda: False) -> Picture:
        """Returns the picture once it is not blank, and no new one has come for a while. A cursor
        that blinks brings nothing new. With `unless`, any picture will do once that is true."""
        seen, since, picture = set(), 0.0, None
        for now in ticks(seconds or self.patience):
            picture = self.within(0, self.card.picture)
            if picture and unless():
                return picture
            if not picture or picture.is_blank() or hash(picture) not in seen:
                seen.add(hash(picture))
                since = now
            elif now - since >= STEADY:
                return picture
        state = "off" if not picture else "black" if picture.is_blank() else "always changing"
        raise Failure(f"no steady picture came: the screen is {state}")

    def expect(self, what: str, expected: Picture, **limits: Any) -> None:
        """Waits until the monitor gets a picture that passes compare() with these `limits`."""
        last = Comparison(expected, None)

        def matches() -> bool:
            nonlocal last
            actual = self.card.picture()
            if actual != last.actual or not actual:
                last = compare(expected, actual, **limits)
            return not last.problem

        if not self.within(self.patience, matches):
            raise Failure(f"{what}: {last.problem}", last)

    def warn(self, message: str, comparison: Comparison | None = None) -> None:
        """Reports poor conduct. The scenario goes on, and does not fail for it."""
        self.warnings.append(message)
        self.comparison = self.comparison or comparison

    @contextmanager
    def unless_it_crashes(self, excused: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Turns a failure that is `excused` into a warning, unless the program has crashed."""
        try:
            yield
        except Failure as failure:
            if isinstance(self.ending(), Crashed) or not excused():
                raise
            self._watched = self._watched and not self.ending()
            self.warn(str(failure), failure.comparison)

    # Wayland

    def _has_socket(self) -> bool:
        for path in Path(self.environment["XDG_RUNTIME_DIR"]).iterdir():
            if path.with_name(f"{path.name}.lock").exists() and path.is_socket():
                self.environment["WAYLAND_DISPLAY"] = path.name
                return True
        return False

    def window(self, *options: str, colours: Sequence[str] = COLOURS) -> Window:
        """Replaces the window with a new one, and waits until the compositor has drawn that.
        The scenario is skipped if the compositor lacks what the `options` of window.c need."""
        self.until("a Wayland socket", self._has_socket, START_PATIENCE)
        if self._window:
            self._window.stop()
        self.card.mark(" ".join(("a window opens", *options)))
        window = self._window = self._spawn(Window, [client_path(), f"--card={self.card.node}",
                                                     *options, *colours])
        self._await_window("the compositor to draw a new window", lambda: window.events("shown"))
        return window

    def _await_window(self, what: str, condition: Callable[[], object]) -> None:
        window = self._window
        assert window
        self.until(what, lambda: condition() or window.status() is not None)
        if window.status() is not None:
            complaint = (window.output().splitlines() or [str(window.ending())])[-1]
            if window.status() == UNSUPPORTED:
                pytest.skip(complaint.removeprefix("window: "))
            self.settle()
            raise Failure(complaint)

    def animate(self, frames: int, wait: bool = True) -> None:
        """Has the window present its picture again, each time that the compositor asks for one."""
        window = self._window
        assert window
        before = len(window.events("animated"))
        window.tell(f"frames {frames}")
        if wait:
            self._await_window(f"the compositor to draw {frames} frames",
                               lambda: len(window.events("animated")) > before)

    # Clean starts, and what they show

    def _await_commit(self) -> None:
        def committer() -> int:
            commits = self.card.log("--only=commits") if self.card.signal() else []
            return next((entry["pid"] for entry in reversed(commits)
                         if entry["ioctl"] != "kernel" and entry["pid"] != os.getpid()), 0)

        self.until("the program to open the card", self.card.has_master, START_PATIENCE)
        self.program.driver_pid = self.until("the program to commit a picture", committer,
                                             START_PATIENCE)

    @contextmanager
    def _undisturbed(self) -> Iterator[None]:
        """A program that fails on a plain card is most likely not set up, and gets no verdict."""
        try:
            yield
        except Failure as failure:
            name = Path(self._launch.command[0]).name
            message = f"{name} cannot be checked on {self.subject.name}: {failure}"
            raise CannotStart(message) from None

    def _learn(self) -> Reference:
        picture = self.steady(START_PATIENCE, unless=self._has_socket)
        try:
            if self._has_socket():
                return self._learn_windows()
        except pytest.skip.Exception:
            picture = self.steady(START_PATIENCE)
        return Reference([picture], self.card.layout())

    def _learn_windows(self) -> Reference:
        """Shows two windows in turn until their pictures repeat, as they do once the splash
        screens and notices have gone."""
        pictures: list[Picture] = []
        for _ in range(8):
            for colours in (OTHER_COLOURS, COLOURS):
                self.window(colours=colours)
                pictures.insert(0, self.steady(START_PATIENCE))
            same = [not compare(old, new, outliers=CURSOR_SHARE).problem
                    for old, new in zip(pictures[:2], pictures[2:])]
            differ = compare(*pictures[:2], outliers=10 * CURSOR_SHARE).problem
            if same == [True, True] and differ:
                return Reference(pictures[:2], self.card.layout())
        raise Failure("a window that asks for the full screen gives no picture that repeats")

    def _expect_reference(self, what: str, which: int) -> None:
        reference = self.reference
        if reference.wayland:
            self.window(colours=(COLOURS, OTHER_COLOURS)[which])
            self.expect(what, reference.pictures[which], outliers=CURSOR_SHARE)
        else:
            self.expect(what, reference.pictures[0])

    def _key(self, launch: Launch) -> str:
        return f"{launch} {self.hardware}"

    def _start(self, launch: Launch) -> Reference:
        key = self._key(launch)
        self.renew()
        with self._undisturbed() if str(self.hardware) == self._plain else nullcontext():
            self.launch(launch)
            self._await_commit()
        if key in self.subject.references:
            self.reference = self.subject.references[key]
            try:
                self._expect_reference("", 0)
                self.reference.repeated = True
                return self.reference
            except Failure:
                if self.ending():
                    raise
        self.reference = self.subject.references[key] = self._learn()
        return self.reference

    def try_out(self) -> None:
        """Sees once for each card that the program works at all, before its first scenario."""
        subject = self.subject
        if subject.broken:
            pytest.skip("the program shows no picture on this card")
        if subject.wayland is None:
            subject.broken = True
            with self._undisturbed():
                subject.wayland = self._start(subject.settings.launch).wayland
            subject.broken = False
            self.stop()

    def start(self) -> None:
        """Starts the program on a new card of `hardware`, and waits for its picture."""
        self._start(self._launch)

    def start_after(self, prepare: Callable[[], object] = lambda: None,
                    hardware: Hardware | None = None) -> None:
        """Starts the program on a new card that `prepare` has changed or that has other `hardware`,
        and waits for its first commit. recover() then requires what it shows on a clean one."""
        known = self.subject.references.get(self._key(self._launch))
        if known and known.repeated:
            self.reference = known
        elif not any(self._start(self._launch).repeated for _ in range(4)):
            pytest.skip("no two clean starts give the same picture")
        self.renew(hardware)
        prepare()
        self.launch()
        self._await_commit()

    def start_compositor(self, hardware: Hardware | None = None, hdr: bool = False,
                         must: bool = True) -> None:
        """Starts the program, for a scenario that brings its own windows and pictures. That is
        skipped if the program is no Wayland compositor, or does not switch to `hdr`. Without
        `must`, the card is one on which the start or the switch may fail."""
        if not self.subject.wayland:
            pytest.skip("the program is no Wayland compositor")
        if hdr and "hdr_metadata" not in (hardware or self.hardware).connector:
            pytest.skip("the card cannot signal HDR")
        switch = self.subject.settings.hdr if hdr else {}
        self.renew(hardware)
        with self._undisturbed() if must else nullcontext():
            self.launch(self._launch.plus(switch))
            self._await_commit()
        if hdr:
            self._switch_to_hdr(switch, must)

    def _switch_to_hdr(self, switch: Json, must: bool) -> None:
        self.window()
        command = self.spawn("sh", "-c", self._fill_in(switch.get("command", ":")))
        self.until("the command that switches HDR on", command.ending, START_PATIENCE)
        # A compositor may send the metadata only with its next frame.
        self.animate(5, wait=False)
        patience = self.patience if switch and not command.status() else STEADY
        if not must or self.within(patience, lambda: self.card.signal().get("eotf") == "pq"):
            return
        if command.status():
            raise CannotCheck(f"the command that switches HDR on has failed: {command.ending()}\n"
                              f"{command.output()[-1000:]}")
        pytest.skip("the program did not switch to HDR" if switch else
                    "no settings say how to switch HDR on")

    def recover(self, what: str = "the picture did not return") -> None:
        """Requires that the program lives, and that the monitor gets what it got at the start.
        A compositor must show a new window, so that no old frame can pass."""
        self._expect_reference(what, 1)
        self.settle(STEADY / 2)

    # Other masters

    def take_over(self, leave: Callable[[Master], None] | None = None) -> None:
        """Has another master show its picture, commit what `leave` sets, and give the card up.
        The scenario is skipped if that makes no difference to the monitor."""
        self.card.mark("another master takes the card")
        master = Master(self.card.node, self.reference.layout)
        self._undo.callback(master.close)
        if not master.light():
            raise CannotCheck(f"another master cannot light the screen: {self.card.ctl('why')}")
        if leave:
            before = self.card.picture()
            leave(master)
            if not master.commit():
                pytest.skip(f"the card refuses this state: {self.card.ctl('why').strip()}")
            if self.card.picture() == before:
                pytest.skip("the objects that the program uses have no such state")
        master.drop()

    @contextmanager
    def switched_away(self) -> Iterator[None]:
        """Activates another session for a while, so that logind takes the card from the program."""
        own, other = os.environ["XDG_SESSION_ID"], session.other_session()

        def come_back() -> None:
            if not session.is_active(own) or self.within(STEADY, lambda: session.is_active(other)):
                session.activate(own, START_PATIENCE)

        self._undo_last.callback(come_back)
        self.card.mark("another session becomes active")
        switched = session.activate(other, self.patience)
        self.settle(0)
        if not switched:
            raise Failure("the program does not answer logind, which waits to take the card")
        if self.card.has_master():
            pytest.skip("the program does not let logind take the card")
        self.settle()
        yield
        self.card.mark("the program's session becomes active")
        if not session.activate(own, START_PATIENCE):
            raise CannotCheck("logind did not return to the program's session")
        self.settle()
