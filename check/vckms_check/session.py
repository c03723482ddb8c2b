# SPDX-License-Identifier: GPL-2.0
"""A second session on the seat, to switch to as a user does with Ctrl-Alt-F2."""

import os
from pathlib import Path

from .ctl import execute
from .errors import CannotCheck
from .patience import ticks

OTHER = Path("/run/vckms/other-session")


def other_session() -> str:
    if not OTHER.exists():
        terminal = ["--setenv=XDG_VTNR=2"] if "XDG_VTNR" in os.environ else []
        execute("systemd-run", "--property=User=root", "--property=PAMName=vckms", *terminal,
                "--setenv=XDG_SEAT=seat0", "--setenv=XDG_SESSION_CLASS=user",
                "--setenv=XDG_SESSION_TYPE=tty", "/bin/sh", "-c",
                f"printenv XDG_SESSION_ID >{OTHER}.new; mv {OTHER}.new {OTHER}; exec sleep 1000d")
    if not any(OTHER.exists() for _ in ticks(30)):
        raise CannotCheck("logind made no second session")
    return OTHER.read_text().strip()


def is_active(session: str) -> bool:
    return f"ACTIVE={session}" in Path("/run/systemd/seats/seat0").read_text().splitlines()


def activate(session: str, patience: float) -> bool:
    """Returns whether it became active. logind first waits for the present session's program."""
    execute("loginctl", "activate", session)
    return any(is_active(session) for _ in ticks(patience))
