# SPDX-License-Identifier: GPL-2.0
"""usage: python3 -m vckms_check.report WORK REPEAT COMMAND SHARD TROUBLE

Writes junit.xml and index.html into WORK from the guests' results, and prints the summary.
COMMAND is the program's command line, and REPEAT that of the check up to its choice of cards and
scenarios. TROUBLE says why the results are not complete, or is empty. The status is that of
vckms-check.

The page is built as a tree, so no text can become markup.
"""

import shlex
import sys
from collections import Counter
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .ctl import Json
from .result import VERDICTS, Result, printable

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
TIME_LINE_ROWS = 150
LAST_LINES = 15


def tag(name: str, /, *children: Element | str, **attributes: str) -> Element:
    """An attribute's name is written with _ for -, and with a last _ if Python reserves it."""
    element = Element(name, {key.rstrip("_").replace("_", "-"): printable(value)
                             for key, value in attributes.items()})
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + printable(child)
        else:
            element.text = (element.text or "") + printable(child)
    return element


def scrolling(label: str, content: Element) -> Element:
    return tag("div", content, class_="scrolls", tabindex="0", role="group", aria_label=label)


def summary(results: list[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    return ", ".join(f"{counts[verdict]} {words}" for verdict, words in VERDICTS.items()
                     if counts[verdict]) or "no scenario has run"


def describe_entry(entry: Json) -> tuple[str, str]:
    """Returns the kind of an entry of the log, and what it says."""
    if entry["record"] == "mark":
        return "step", entry["text"]
    request = f"{entry['process']}: {entry['ioctl']} {entry['flags']}".rstrip()
    if entry.get("injected"):
        return "injected", entry["cause"] if entry["ioctl"] == "kernel" else (
            f"{request}: {entry.get('error', 'late')}. {entry['cause']}")
    if entry["errno"]:
        kind = "test" if "TEST_ONLY" in entry["flags"] else "refusal"
        return kind, f"{request}: {entry['error']}. {entry['cause']}"
    return "modeset" if entry["modesets"] else "commit", request


def time_line(log: list[Json]) -> Element:
    entries = [entry for entry in log if not entry.get("probe") and
               any(entry.get(key) for key in ("text", "errno", "injected", "commit"))]
    rows = []
    for (kind, text), same in groupby(entries, describe_entry):
        first, *others = same
        seconds = (first["time_ns"] - entries[0]["time_ns"]) / 1e9
        times = f" ({len(others) + 1} times)" if others else ""
        rows.append(tag("tr", tag("td", f"{seconds:.3f}"), tag("td", kind), tag("td", text + times),
                        class_=kind))
    if len(rows) > TIME_LINE_ROWS:
        left_out = tag("td", f"{len(rows) - TIME_LINE_ROWS} rows are left out", colspan="3")
        rows[TIME_LINE_ROWS // 2 : -TIME_LINE_ROWS // 2] = [tag("tr", left_out)]
    if dropped := sum(entry["dropped_before"] for entry in log):
        note = tag("td", f"The driver's log has dropped {dropped} early entries.", colspan="3")
        rows.insert(0, tag("tr", note))
    head = tag("tr", *(tag("th", title, scope="col") for title in ("s", "kind", "event")))
    return tag("table", tag("thead", head), tag("tbody", *rows), class_="time-line")


def fold(title: str, content: Element, shown: bool) -> Element:
    details = tag("details", tag("summary", title), scrolling(title, content))
    if shown:
        details.set("open", "")
    return details


def anchor(result: Result) -> str:
    return f"{result.card}.{result.order}"


def section(result: Result, repeat: str) -> Element:
    title = tag("h3", tag("span", result.verdict, class_=f"verdict {result.verdict}"),
                f" {result.scenario} on {result.card}")
    parts = [title, tag("p", result.message, class_="message")]
    if result.note:
        parts.append(tag("p", f"Known: {result.note}"))
    parts.append(tag("p", result.expectation, class_="expectation"))
    parts.append(tag("div", *(
        tag("figure", tag("img", src=f"data:image/png;base64,{each['png']}", alt=each["title"]),
            tag("figcaption", tag("b", each["title"]), f": {each['caption']}"))
        for each in result.pictures), class_="pictures"))
    if result.log:
        parts.append(fold("Time line", time_line(result.log), True))
    parts += (fold(name, tag("pre", text), name.startswith(("Trace", "Backtrace")))
              for name, text in result.texts.items())
    parts.append(fold("To repeat it", tag("pre", repeat), True))
    parts.append(tag("p", tag("a", "Back to the grid", href=f"#cell.{anchor(result)}")))
    return tag("section", *parts, id=anchor(result), tabindex="-1")


def has_section(result: Result) -> bool:
    return result.verdict not in ("pass", "skip")


def cell(result: Result | None) -> Element:
    if not result:
        return tag("td")
    if result.verdict == "pass":
        return tag("td", tag("span", "pass", class_="verdict pass"))
    link = tag("a", result.verdict, class_=f"verdict {result.verdict}", id=f"cell.{anchor(result)}",
               href=f"#{anchor(result)}" if has_section(result) else f"#about.{result.order}",
               aria_label=f"{result.verdict}: {result.scenario} on {result.card}")
    return tag("td", link)


def page(results: list[Result], options: dict[str, str], repeat: str, command: str,
         trouble: str) -> Element:
    """`results` are in the order of the scenarios, and `options` has the one for each card."""
    rows, about = [], []
    for order, group in groupby(results, lambda result: result.order):
        by_card = {result.card: result for result in group}
        first = next(iter(by_card.values()))
        name = tag("th", tag("a", first.scenario, href=f"#about.{order}"), scope="row")
        rows.append(tag("tr", name, *(cell(by_card.get(card)) for card in options)))
        about += [tag("dt", first.scenario, id=f"about.{order}", tabindex="-1"),
                  tag("dd", first.expectation)]
        about += (tag("dd", f"Skipped on {each.card}: {each.message}", class_="skipped")
                  for each in by_card.values() if each.verdict == "skip")
    head = tag("tr", *(tag("th", name, scope="col") for name in ("scenario", *options)))
    worst_first = sorted(filter(has_section, results),
                         key=lambda result: -list(VERDICTS).index(result.verdict))
    sections = [section(each, f"{repeat} --out check-repeat {options[each.card]} --scenario "
                              f"{shlex.quote(each.scenario)} -- {command}") for each in worst_first]

    return tag("html", tag(
        "head", tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"vckms-check: {command}"),
        tag("style", Path(__file__).with_name("report.css").read_text()),
    ), tag(
        "body", tag("header", tag("h1", "vckms-check: ", tag("code", command)),
                    tag("p", summary(results)),
                    *([tag("p", f"Error: {trouble}", class_="message")] if trouble else [])),
        tag("nav", scrolling("Verdicts", tag("table", tag("thead", head), tag("tbody", *rows),
                                             class_="grid"))),
        tag("main", tag("h2", "Findings"), *(sections or [tag("p", "There are none.")]),
            tag("h2", "What each scenario expects"), tag("dl", *about)),
    ), lang="en")


def junit(work: Path, trouble: str) -> Element:
    suites = Element("testsuites", name="vckms-check")
    for path in sorted(work.glob("results/*.xml")):
        suites.extend(ElementTree.parse(path).getroot())
    if trouble:
        case = tag("testcase", tag("error", message=trouble), classname="check", name="complete")
        suites.append(tag("testsuite", case, name="vckms-check", tests="1", errors="1"))
    return suites


def main(work: Path, repeat: str, command: str, shard: str, trouble: str) -> int:
    results = sorted(map(Result.load, sorted(work.glob("results/*.json"))),
                     key=lambda result: result.order)
    options = {path.name.partition(".")[2]: (work / "options" / path.name).read_text().strip()
               for path in sorted(work.glob("cards/*"))}
    if not trouble and shard == "1/1" and all(result.verdict == "skip" for result in results):
        trouble = "every scenario was skipped, so nothing was checked"
    ElementTree.ElementTree(junit(work, trouble)).write(work / "junit.xml", "utf-8", True)
    html = ElementTree.tostring(page(results, options, repeat, command, trouble), "unicode",
                                method="html")
    (work / "index.html").write_text(f"<!DOCTYPE html>\n{html}\n", "utf-8")

    errors = {result.message: result for result in results if result.verdict == "error"}
    for message, result in errors.items():
        print(f"\n{printable(message)}", file=sys.stderr)
        if lines := result.texts.get("Output of the program", "").splitlines()[-LAST_LINES:]:
            print("Its last output:", *lines, sep="\n  ", file=sys.stderr)
    if trouble:
        print(f"\n{trouble}", file=sys.stderr)
    print(f"\n{summary(results)}")
    return 2 if errors or trouble else int(any(result.verdict == "fail" for result in results))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), *sys.argv[2:]))
