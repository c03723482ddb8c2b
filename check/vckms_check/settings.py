# SPDX-License-Identifier: GPL-2.0
"""The file that tells what only a program's user knows. docs/compositors.md has its keys."""

from __future__ import annotations

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

import tomllib

from .ctl import Json
from .errors import CannotCheck

TEXT, LIST, TABLE = "a string", "a list of strings", "a table of strings"
FLAG = "true or false"
LAUNCH_KEYS = {"arguments": LIST, "environment": TABLE, "files": TABLE}
TOP_KEYS = LAUNCH_KEYS | {"version": "1", "patience": "a number from 0.5 to 60",
                          "hdr": "a table", "scenario": "a list of tables"}
HDR_KEYS = LAUNCH_KEYS | {"command": TEXT}
SCENARIO_KEYS = LAUNCH_KEYS | {"names": LIST, "cards": LIST, "known": TEXT, "crashes": FLAG,
                               "skip": TEXT}


@dataclass
class Launch:
    """How to start a program. The paths of `files` start at its home directory."""

    command: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)

    def plus(self, table: Json) -> Launch:
        return Launch(self.command + table.get("arguments", []),
                      self.environment | table.get("environment", {}),
                      self.files | table.get("files", {}))


def has_form(value: object, form: str) -> bool:
    if isinstance(value, str):
        return form == TEXT and bool(value)
    if isinstance(value, list):
        item = {LIST: str, "a list of tables": dict}.get(form)
        return item is not None and all(isinstance(each, item) for each in value)
    if isinstance(value, dict):
        return form == "a table" or (form == TABLE and
                                     all(isinstance(each, str) for each in value.values()))
    if isinstance(value, bool):
        return form == FLAG
    if not isinstance(value, int | float):
        return False
    return value == 1 if form == "1" else form.startswith("a number") and 0.5 <= value <= 60


def check_table(table: Json, forms: dict[str, str], place: str) -> None:
    for key, value in table.items():
        if key not in forms:
            raise ValueError(f"there is no key '{key}' {place}; the keys are {', '.join(forms)}")
        if not has_form(value, forms[key]):
            raise ValueError(f"'{key}' {place} must be {forms[key]}, not {value!r}")
    for name in table.get("files", {}):
        if name[:1] in "/~$" or ".." in Path(name).parts:
            raise ValueError(f"the path '{name}' {place} must start at the home directory, as "
                             "'.config/NAME' does")


def parse(data: bytes) -> Json:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in data:
        raise ValueError("it is not in UTF-8, as TOML must be")
    table = tomllib.loads(data.decode("utf-8-sig"))
    check_table(table, TOP_KEYS, "at the top")
    if table and "version" not in table:
        raise ValueError("it must begin with 'version = 1'")
    check_table(table.get("hdr", {}), HDR_KEYS, "in [hdr]")
    for entry in table.get("scenario", []):
        check_table(entry, SCENARIO_KEYS, "in [[scenario]]")
        if not entry.get("names") or entry.get("cards") == []:
            raise ValueError("each [[scenario]] needs 'names', and neither they nor its 'cards' "
                             "may be empty")
        if "crashes" in entry and "known" not in entry:
            raise ValueError("'crashes' in [[scenario]] needs 'known'")
    return table


def matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


class Settings:
    def __init__(self, command: list[str], data: bytes = b"", name: str = "") -> None:
        try:
            table = parse(data)
        except (ValueError, RecursionError) as error:
            raise CannotCheck(f"{name}: {error}") from None
        self.launch = Launch(command).plus(table)
        self.patience: float = table.get("patience", 5)
        self.hdr: Json = table.get("hdr", {})
        self.entries: list[Json] = table.get("scenario", [])

    def _entries(self, scenario: str, card: str) -> list[Json]:
        return [entry for entry in self.entries
                if matches(scenario, entry["names"]) and matches(card, entry.get("cards", ["*"]))]

    def launch_for(self, scenario: str, card: str) -> Launch:
        launch = self.launch
        for entry in self._entries(scenario, card):
            launch = launch.plus(entry)
        return launch

    def reason(self, key: str, scenario: str, card: str, ended: bool = False) -> str:
        """Returns why a scenario is "known" to fail or is to "skip", or nothing. If the program
        has `ended`, only an entry that says so counts."""
        return next((entry[key] for entry in self._entries(scenario, card)
                     if key in entry and (entry.get("crashes") or not ended)), "")
