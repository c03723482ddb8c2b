# SPDX-License-Identifier: GPL-2.0
"""Has pytest run each scenario on each card, and turns its outcomes into verdicts."""

import inspect
import re
from collections.abc import Generator
from pathlib import Path
from typing import Any, TextIO

import pytest

from .errors import CannotCheck, Ended
from .result import Result, printable
from .run import Run, Subject
from .settings import Settings, matches

RUN = pytest.StashKey[Run]()
RESULT = pytest.StashKey[Result]()


def scenario_name(item: pytest.Function) -> str:
    """test_commit_error[busy] is commit-error-busy. The ID of the card is left out."""
    words = re.split(r"[][_-]", item.name.removeprefix("test_"))
    return "-".join(word for word in words if word and not word.startswith("@"))


class Plugin:
    """Each of `shares` is an index from 0 and a count: of the shards, and of a shard's guests."""

    def __init__(self, cards: dict[str, Path], settings: Settings, patterns: list[str],
                 shares: list[tuple[int, int]], results: Path, output: TextIO) -> None:
        self.subjects = [Subject(name, path, settings) for name, path in cards.items()]
        self.settings = settings
        self.patterns = patterns
        self.shares = shares
        self.results = results
        self.output = output
        self.complaint = ""
        self.unfinished: set[str] = set()

    @pytest.fixture
    def run(self, request: pytest.FixtureRequest, subject: Subject) -> Run:
        scenario = request.node.stash[RESULT].scenario
        if reason := self.settings.reason("skip", scenario, subject.name):
            pytest.skip(reason)
        run = request.node.stash[RUN] = Run(subject, scenario)
        request.addfinalizer(run.stop)
        if self.settings.launch.command:
            run.try_out()
        return run

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        """The program must still run at the end, even if the scenario has been skipped."""
        try:
            yield
        except pytest.skip.Exception:
            item.stash[RUN].settle(0)
            raise
        item.stash[RUN].settle(0)

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "subject" in metafunc.fixturenames:
            metafunc.parametrize("subject", self.subjects,
                                 ids=[f"@{index}" for index in range(len(self.subjects))])

    def pytest_collection_modifyitems(self, config: pytest.Config,
                                      items: list[pytest.Function]) -> None:
        names: dict[str, int] = {}
        by_card: dict[str, list[pytest.Function]] = {subject.name: [] for subject in self.subjects}
        for item in items:
            if "run" not in item.fixturenames:
                self.complaint = f"{item.nodeid} is no scenario, since it has no argument 'run'"
                continue
            subject: Any = item.callspec.params["subject"]
            name = scenario_name(item)
            if any(other.stash[RESULT].scenario == name for other in by_card[subject.name]):
                self.complaint = f"two scenarios have the name '{name}'"
            item.stash[RESULT] = Result(subject.name, name, names.setdefault(name, len(names)),
                                        inspect.getdoc(item.function) or "")
            by_card[subject.name].append(item)
        for pattern in self.patterns:
            if not any(matches(name, [pattern]) for name in names):
                self.complaint = f"no scenario matches '{pattern}'; there are: {' '.join(names)}"
        for file in config.args:
            if all(item.path.resolve() != Path(file).resolve() for item in items):
                self.complaint = self.complaint or f"{file} has no function whose name is test_*"
        for pattern in (each for entry in self.settings.entries for each in entry["names"]):
            if not any(matches(name, [pattern]) for name in names) and not self.shares[-1][0]:
                print(f"note: the settings name '{printable(pattern)}', which no scenario matches",
                      file=self.output)

        items[:] = [item for listed in by_card.values() for item in listed if not self.complaint
                    and matches(item.stash[RESULT].scenario, self.patterns or ["*"])]
        for index, count in self.shares:
            items[:] = items[index::count]
        self.unfinished = {item.nodeid for item in items}

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.complaint = f"{report.nodeid} cannot be loaded:\n{report.longreprtext}"

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]
                                  ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        result = item.stash[RESULT]
        report.nodeid = f"{result.card}::{result.scenario}"
        if call.when == "call" or call.excinfo:
            self.unfinished.discard(item.nodeid)
            result.seconds = call.duration
            self._judge(item, report, call.excinfo.value if call.excinfo else None)
            result.save(self.results / f"{result.card}.{result.order}.json")
            print(result.line(), file=self.output, flush=True)
        return report

    def _judge(self, item: pytest.Item, report: pytest.TestReport,
               error: BaseException | None) -> None:
        result, run = item.stash[RESULT], item.stash.get(RUN, None)
        known = self.settings.reason("known", result.scenario, result.card,
                                     isinstance(error, Ended) or bool(run and run.ending()))
        result.message = str(error or "")
        # pytest-timeout raises what pytest.fail() does.
        if isinstance(error, AssertionError) or (isinstance(error, pytest.fail.Exception) and
                                                 not result.message.startswith("Timeout")):
            result.verdict, result.note = "known" if known else "fail", known
            report.longrepr = printable(result.message)
            if known:
                report.outcome, report.wasxfail = "skipped", printable(known)
        elif report.skipped and not (run and run.warnings):
            result.verdict = "skip"
        elif error and not report.skipped:
            result.verdict = "error"
            if not isinstance(error, CannotCheck):
                result.message = f"{type(error).__name__}: {error}"
                result.texts["Traceback of the scenario"] = report.longreprtext
        elif run and run.warnings:
            result.verdict, result.message = "warning", "; ".join(run.warnings)
        elif known:
            result.note = "the settings list it as a known failure"

        item.user_properties.append(("verdict", result.verdict))
        if result.verdict in ("pass", "skip") or not run:
            return
        try:
            result.gather(run, getattr(error, "comparison", None) or run.comparison)
        except (CannotCheck, OSError) as trouble:
            result.texts["Why some evidence is missing"] = str(trouble)
        texts = "".join(f"\n{title}:\n{text}" for title, text in result.texts.items())
        item.add_report_section("call", "stdout", f"{result.line()}\n{texts}")
