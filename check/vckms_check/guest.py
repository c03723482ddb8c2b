# SPDX-License-Identifier: GPL-2.0
"""usage: python3 -m vckms_check.guest WORK [OPTION]... -- COMMAND...

Runs scenarios in a guest. scripts/check fills the directory WORK, and then reports from it.
Without a COMMAND, each scenario launches its own program.

    cards/N.NAME    the description of each card
    settings        the settings, if there are any
    results/        gains a file for each verdict, and this guest's JUnit file and pytest log

The status is 0 whatever the verdicts are. It is 2 if no scenario could begin, and
results/complaint then says why.
"""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from .errors import CannotCheck
from .process import prepare_guest
from .settings import Settings

NEEDED = {"pytest": "python3-pytest", "pytest_timeout": "python3-pytest-timeout",
          "yaml": "python3-yaml"}
TIME_LIMIT = 900


def share(text: str) -> tuple[int, int]:
    index, count = map(int, text.split("/"))
    return index - 1, count


def run_scenarios(options: argparse.Namespace) -> None:
    if missing := [package for module, package in NEEDED.items() if not find_spec(module)]:
        raise CannotCheck(f"the guest's root needs the packages {' '.join(missing)}")
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    import pytest

    from .plugin import Plugin

    work: Path = options.work.resolve()
    data = (work / "settings").read_bytes() if options.settings else b""
    settings = Settings(options.command, data, options.settings)
    cards = {path.name.partition(".")[2]: path for path in sorted(work.glob("cards/*"))}
    own = work / "results" / f"guest{options.guest[0]}"

    # The verdicts go to standard output, and all that pytest says to its log.
    with open(os.dup(1), "w") as output, own.with_suffix(".log").open("w") as log:
        os.dup2(log.fileno(), 1)
        plugin = Plugin(cards, settings, options.scenario, [options.shard, options.guest],
                        own.parent, output)
        prepare_guest()
        status = pytest.main([
            "--config-file=/dev/null", "--rootdir=.", "--noconftest", "--import-mode=importlib",
            "-p", "no:cacheprovider", "-p", "pytest_timeout", f"--timeout={TIME_LIMIT}",
            "--tb=short", f"--junit-xml={own}.xml", "-o", "junit_logging=system-out",
            "-o", "junit_suite_name=vckms-check", *options.file], [plugin])
    if plugin.complaint:
        raise CannotCheck(plugin.complaint)
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED,
                      pytest.ExitCode.NO_TESTS_COLLECTED):
        sys.stdout.flush()
        raise CannotCheck(f"pytest broke down:\n{own.with_suffix('.log').read_text()[-4000:]}")
    if plugin.unfinished:
        raise CannotCheck(f"pytest ended before {len(plugin.unfinished)} of the scenarios")


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("work", type=Path)
    parser.add_argument("--file", action="append", required=True)
    parser.add_argument("--scenario", action="append", default=[])
    parser.add_argument("--settings", help="the name that the user knows the settings by")
    parser.add_argument("--shard", type=share, default=(0, 1))
    parser.add_argument("--guest", type=share, default=(0, 1))
    end = sys.argv.index("--")
    options = parser.parse_args(sys.argv[1:end], argparse.Namespace(command=sys.argv[end + 1 :]))
    try:
        run_scenarios(options)
    except CannotCheck as error:
        (options.work / "results/complaint").write_text(f"{error}\n", errors="replace")
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
