"""Holds the tests' staffing meeting in a stock Firefox, with a real drag, a real paste and fast typing.

Usage: uv run --group dev --with selenium benchmarks/firefox.py

Playwright drives only its own build of Firefox, so this uses Selenium. Firefox and geckodriver must be on the path.
SCREENSHOTS=FOLDER keeps a picture of each step. It stops at the first step that fails.
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Firefox, FirefoxOptions, FirefoxService, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import meeting
from serving import PATIENCE, Served

WATCH_FOR_ERRORS = """window.errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("unhandledrejection", (event) => errors.push(String(event.reason)));
addEventListener("securitypolicyviolation", (event) => errors.push(event.violatedDirective));"""
IS_IDLE = "return saved.textContent === 'Saved' && busy.hidden && !document.querySelector('.working:not([hidden])')"


class Page:
    """The little of a browser that the steps need. Each look-up waits for its element."""

    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def until(self, condition, what):
        wait = WebDriverWait(self.driver, PATIENCE / 1000, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), what)

    def find(self, selector, text=""):
        def found():
            return next((one for one in self.driver.find_elements(By.CSS_SELECTOR, selector) if text in one.text), None)

        return self.until(found, f"no {selector} with {text!r}")

    def press(self, name):
        path = f"//button[normalize-space() = '{name}']"
        self.until(lambda: self.driver.find_elements(By.XPATH, path), f"no button {name}")[0].click()

    def type(self, text):
        ActionChains(self.driver).send_keys(text).perform()

    def hold(self, modifier, text):
        ActionChains(self.driver).key_down(modifier).send_keys(text).key_up(modifier).perform()

    def settle(self):
        for _ in range(2):
            self.until(lambda: self.driver.execute_script(IS_IDLE), "the page is still busy")
            time.sleep(0.06)

    def cells(self, column):
        script = "return [...document.querySelectorAll(arguments[0])].map((cell) => cell.textContent)"
        return self.driver.execute_script(script, f".tabulator-row [tabulator-field=c{column}]")


def drop_the_workbook(page):
    page.find(".drop")
    page.driver.execute_script(f"({meeting.DROP})(arguments)", "Our firm.xlsx", list(meeting.workbook()))
    page.find("[data-mark=fault]", "ask HR")


def mend_the_cell(page):
    """With a paste."""
    page.find("input[type=search]").click()
    page.type("450")
    page.hold(Keys.CONTROL, "ax")
    page.find("[data-mark=fault]").click()
    page.hold(Keys.CONTROL, "v")
    page.find("h1", "3 people and 3 projects, over dates")


def solve(page):
    page.press("Solve")
    page.find(".figures", "160,000")


def copy_the_scenario(page):
    page.press("Copy scenario")
    page.type("Bank in May" + Keys.ENTER)
    page.find(".scenarios [aria-current]", "Bank in May")


def delay_the_bank(page):
    """With a drag."""
    week = page.find(".scale .week").rect["width"]
    drag = ActionChains(page.driver).click_and_hold(page.find('[id="bar:Bank"]'))
    for _ in range(3):
        drag.move_by_offset(round(3 * week), 0)
    drag.release().perform()
    page.find(".changed summary", "revenue −40,000")


def add_a_hire(page):
    page.press("Add people")
    page.type(Keys.TAB.join(["New engineer", "1", "Data engineering", "700"]))
    page.press("Add")
    page.find(".changed summary", "revenue +40,000")


def compare(page):
    page.press("Compare")
    page.find(".compare table", "Bank: 1 Mar 2027 → 3 May 2027")


def export(page):
    page.press("Export")
    page.press("Report")
    page.until(
        lambda: any("New engineer is added" in one.read_text("utf-8") for one in page.downloads.glob("*.html")),
        "no report was downloaded",
    )
    page.press("Close")


def type_twenty_rows(page):
    page.press("clusterhire")
    page.press("Start from empty tables")
    page.find('[id="table:experts"]').click()
    page.find(".sort", "Day rate")
    page.find("#cell-1-0").click()
    people = [(f"Zoë {number}", "SQL", str(400 + number)) for number in range(20)]
    ways = ["{}\t\t\t{}\t{}\n", "{}→→→{}→{}↓←←←←"]
    keys = {"\t": Keys.TAB, "\n": Keys.ENTER, "→": Keys.RIGHT, "↓": Keys.DOWN, "←": Keys.LEFT}
    text = "".join(ways[number % 2].format(*person) for number, person in enumerate(people))
    page.type(text.translate(str.maketrans(keys)))
    page.settle()
    page.hold(Keys.CONTROL, Keys.UP)
    assert list(zip(page.cells(0), page.cells(3), page.cells(4), strict=True))[:20] == people


def copy_a_block_and_undo(page):
    page.type(Keys.RIGHT * 3 + Keys.F2)
    page.hold(Keys.ALT, Keys.ENTER)
    page.type("Art" + Keys.ENTER + Keys.UP)
    page.hold(Keys.SHIFT, Keys.RIGHT + Keys.DOWN)
    page.hold(Keys.CONTROL, "c")
    page.settle()
    page.type(Keys.DOWN + Keys.LEFT)
    page.hold(Keys.CONTROL, "v")
    page.settle()
    assert (page.cells(3)[2:4], page.cells(4)[2:5]) == (["SQL\nArt", "SQL"], ["400", "401", "404"])
    page.hold(Keys.CONTROL, "z")
    page.until(lambda: page.cells(4)[2:4] == ["402", "403"], "the paste was not undone")


def firefox(downloads):
    options = FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox") or sys.exit("No Firefox is found.")
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(downloads))
    driver = Firefox(options, FirefoxService(shutil.which("geckodriver") or sys.exit("No geckodriver is found.")))
    driver.set_window_size(1280, 900)
    return driver


def take(page, steps):
    for step in steps:
        try:
            step(page)
            page.settle()
        finally:
            if folder := os.environ.get("SCREENSHOTS"):
                page.driver.save_screenshot(Path(folder, f"firefox-{step.__name__}.png"))
        errors = page.driver.execute_script("return window.errors")
        assert not errors, errors
        print(f"{step.__name__}: done")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work, Served(work) as server, firefox(work) as browser:
        print("Firefox", browser.capabilities["browserVersion"])
        browser.get(server.link)
        browser.execute_script(WATCH_FOR_ERRORS)
        tab = Page(browser, Path(work))
        take(tab, [drop_the_workbook, mend_the_cell, solve, copy_the_scenario])
        take(tab, [delay_the_bank, add_a_hire, compare, export])
        lost = meeting.what_is_lost(server, meeting.STEPS)
        assert not lost, f"not in the saved work: {lost}"
        take(tab, [type_twenty_rows, copy_a_block_and_undo])
