# SPDX-License-Identifier: GPL-2.0
"""The ways in which a scenario goes wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .picture import Comparison


class Failure(AssertionError):
    """The program has not done what the scenario requires."""

    def __init__(self, message: str, comparison: Comparison | None = None) -> None:
        super().__init__(message)
        self.comparison = comparison


class Ended(Failure):
    """The program has exited or crashed."""


class Crashed(Ended):
    """A signal has ended the program."""


class CannotCheck(Exception):
    """The check could not do its work, so there is no verdict on the program."""


class CannotStart(CannotCheck):
    """The program shows no picture, although nothing has disturbed it."""
