# SPDX-License-Identifier: GPL-2.0
"""Runs vckmsctl and the session's tools."""

import json
import subprocess
from typing import Any

from .errors import CannotCheck

Json = dict[str, Any]


def execute(*command: str, text: str = "", statuses: tuple[int, ...] = (0,)) -> str:
    """Returns the output of a command that reads `text` and must end with one of `statuses`."""
    done = subprocess.run(command, input=text, capture_output=True, errors="replace", check=False)
    if done.returncode not in statuses or (done.returncode and not done.stdout):
        raise CannotCheck(f"'{' '.join(command)}' failed: {done.stderr.strip()}")
    return done.stdout


def report(*arguments: str) -> Json:
    """Returns what vckmsctl reports in JSON, even if that is a mismatch."""
    result: Json = json.loads(execute("vckmsctl", "--json", *arguments, statuses=(0, 1)))
    return result
