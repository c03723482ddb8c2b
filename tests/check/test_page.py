# SPDX-License-Identifier: GPL-2.0
"""Looks at the report of the part "page" of tests/check/run, whose program has printed $TEXT."""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from selenium.webdriver import Chrome, ChromeOptions, ChromeService, Keys

REPORT = Path("check-report").resolve()
TEXT = os.environ["TEXT"]


@pytest.fixture(scope="module")
def browser():
    options = ChromeOptions()
    for argument in ("--headless", "--no-sandbox", "--disable-background-networking"):
        options.add_argument(argument)
    with Chrome(options, ChromeService("/usr/bin/chromedriver")) as chrome:
        yield chrome


@pytest.fixture(params=[320, 1400])
def page(browser, request):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": request.param, "height": 800, "deviceScaleFactor": 1, "mobile": False})
    browser.get("about:blank")
    browser.get((REPORT / "index.html").as_uri())
    return browser


def values(page, selector, expression):
    return page.execute_script(
        f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})", selector)


def test_grid(page):
    assert values(page, ".grid tr", "[...e.cells].map(cell => cell.textContent)") == [
        ["scenario", "full", "faulty"], ["leftover-gamma", "pass", "fail"],
        ["hotplug", "skip", "fail"], ["unreadable-edid", "pass", "fail"],
        ["idle", "pass", "warning"]]
    assert all(values(page, "a", "!!document.getElementById(e.hash.slice(1))"))


def test_evidence(page):
    gamma, _, edid, _ = values(page, "section", "e.textContent")
    assert values(page, "section:first-of-type img", "[e.alt, e.naturalWidth]") == [
        ["Expected", 512], ["Actual", 512], ["Difference", 512]]
    assert "GAMMA_LUT" in gamma.split("Trace of the worst pixel")[1].split("State of")[0]
    assert "--device faulty.yaml --scenario leftover-gamma -- sh -c" in gamma
    assert "meet" in edid.split("Backtrace")[1]
    assert {"step", "modeset", "commit", "injected"} <= set(values(page, "tr", "e.className"))


def test_text_stays_text(page):
    assert any(f"{TEXT}\ufffd\ufffd\n" in text for text in values(page, "pre", "e.textContent"))
    assert not values(page, "script, [onerror]", "1")
    assert all(values(page, "[src]", "e.src.startsWith('data:image/png')"))
    assert not page.get_log("browser")


def test_fits_the_width(page):
    values(page, "details", "e.open = true")
    assert page.execute_script("const e = document.documentElement; "
                               "return e.scrollWidth <= e.clientWidth")


def test_keyboard(page):
    def tab_to(text):
        for _ in range(30):
            page.switch_to.active_element.send_keys(Keys.TAB)
            if page.switch_to.active_element.text == text:
                return page.switch_to.active_element
        raise AssertionError(f"Tab does not reach '{text}'")

    cell = tab_to("fail")
    cell.send_keys(Keys.ENTER)
    assert page.switch_to.active_element.text.startswith("fail leftover-gamma on faulty")
    tab_to("Output of the program").send_keys(Keys.ENTER)
    assert TEXT in page.find_element("css selector", ":target").text
    tab_to("Back to the grid").send_keys(Keys.ENTER)
    assert page.switch_to.active_element == cell


def test_junit():
    cases = {(case.get("classname"), case.get("name")): case
             for case in ElementTree.parse(REPORT / "junit.xml").iter("testcase")}
    assert len(cases) == 8
    assert {key for key, case in cases.items() if case.find("failure") is not None} == {
        ("faulty", "leftover-gamma"), ("faulty", "hotplug"), ("faulty", "unreadable-edid")}
    assert cases["full", "hotplug"].find("skipped") is not None
    assert cases["faulty", "idle"].find("properties/property").get("value") == "warning"
    assert TEXT in cases["faulty", "hotplug"].findtext("system-out")
