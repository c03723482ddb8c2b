# SPDX-License-Identifier: GPL-2.0
"""The processes of a scenario: how they start, how they end, and what they leave."""

import ctypes
import os
import resource
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from .errors import Crashed, Ended, Failure
from .patience import ticks

CORES = Path("/tmp/cores")
FBDEV_EMULATION = Path("/sys/module/drm_kms_helper/parameters/fbdev_emulation")
PR_SET_CHILD_SUBREAPER = 36
OUTPUT_LIMIT = 32 << 10
SAVE_CORE = ["/run/vckms/busybox", "sh", "/run/vm/core"]

kept_programs: set[str] = set()


def prepare_guest() -> None:
    """Has every crash leave a core, and every orphan become a child of this process. A new card
    gets no console, so that it starts dark in every kind of guest."""
    with suppress(FileNotFoundError):
        FBDEV_EMULATION.write_text("0")
    CORES.mkdir(exist_ok=True)
    Path("/proc/sys/kernel/core_pattern").write_text(f"{CORES}/%p %s %E")
    resource.setrlimit(resource.RLIMIT_CORE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0)


def kill_orphans() -> None:
    while children := Path("/proc/thread-self/children").read_text().split():
        for pid in map(int, children):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
    for core in CORES.iterdir():
        core.unlink()


def keep_core(core: Path, number: str, program: str) -> None:
    """Hands the first core of each program to scripts/vm, which tells how to open it."""
    if program not in kept_programs:
        kept_programs.add(program)
        with core.open("rb") as file:
            subprocess.run([*SAVE_CORE, program, number, "unlimited"], stdin=file, check=False)


def is_dumping_core(pid: str) -> bool:
    try:
        return b"CoreDumping:\t1" in Path("/proc", pid, "status").read_bytes()
    except OSError:
        return False


class Process:
    """Its input stays open, and its output goes to the file `log`."""

    def __init__(self, command: list[str], environment: dict[str, str], log: Path) -> None:
        self.name = Path(command[0]).name
        # Behind a wrapper, such as dbus-run-session, another process drives the card.
        self.driver_pid = 0
        self._log = log
        with log.open("ab") as output:
            try:
                self._child = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE,
                                               stdout=output, stderr=output, bufsize=0,
                                               start_new_session=True)
            except OSError as error:
                raise Failure(f"{command[0]} cannot be run: {error.strerror}") from None

    def status(self) -> int | None:
        """Returns None while it runs, and minus the number of a signal that has ended it."""
        return self._child.poll()

    def ending(self) -> Ended | None:
        """Returns how it has ended, or how the process that drove the card has crashed."""
        status, name = self.status(), self.name
        if core := next(CORES.glob(f"{self.driver_pid} *"), None):
            _, number, path = core.name.split(" ", 2)
            status, name = -int(number), path.rpartition("!")[2]
        if status is None:
            return None
        if status < 0:
            return Crashed(f"{name} died of signal {-status} ({signal.strsignal(-status)})")
        return Ended(f"{name} exited with status {status}")

    def tell(self, line: str) -> None:
        assert self._child.stdin
        with suppress(BrokenPipeError):
            self._child.stdin.write(f"{line}\n".encode())

    def output(self) -> str:
        """Returns the end of its output."""
        with self._log.open("rb") as file:
            file.seek(max(0, self._log.stat().st_size - OUTPUT_LIMIT))
            return file.read(OUTPUT_LIMIT).decode(errors="replace")

    def backtrace(self) -> str:
        """Returns the stack of the thread that crashed, in it or else in one of its children."""
        pid = str(self.driver_pid or self._child.pid)
        cores = sorted(CORES.iterdir(), key=lambda core: core.name.split()[0] != pid)
        if not cores:
            return ""
        pid, number, program = cores[0].name.replace("!", "/").split(" ", 2)
        for _ in ticks(10):
            if not is_dumping_core(pid):
                break
        keep_core(cores[0], number, program)
        if not shutil.which("eu-stack"):
            return "There is a core, but the root lacks eu-stack, of the package elfutils."
        text = subprocess.run(["eu-stack", "--module", "--source", f"--core={cores[0]}",
                               f"--executable={program}"], stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, errors="replace", check=False).stdout
        return "\nTID ".join(text.split("\nTID ")[:2])

    def send(self, number: int) -> None:
        """Sends a signal to it and to the rest of its process group."""
        with suppress(ProcessLookupError):
            os.killpg(self._child.pid, number)

    def stop(self) -> None:
        self.send(signal.SIGKILL)
        self._child.wait()
        if self._child.stdin:
            self._child.stdin.close()
