"""Times the page in Chromium on a large firm, beside the library doing the same job in full.

Usage: page.py FOLDER [BUDGET]. A folder with dates needs no budget.
"""

import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import clusterhire

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from serving import Served, chromium_path, press, settle, shoot, until, watched_page

REASON = ".reasons p:not(.working)"


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def appears(page, selector):
    until(page, f"document.querySelector({selector!r})")


def panels(page, questions):
    """The slowest to show its reasons, each asked from the Plan view."""
    times = []
    for kind, name in questions:
        if kind == "expert":
            page.get_by_label("Someone's name").fill(name)
        control = page.get_by_role(
            "button", name="Explain" if kind == "expert" else name, exact=True
        ).first.element_handle()
        times.append(
            timed(
                lambda control=control: (
                    control.dispatch_event("click"),
                    appears(page, REASON),
                )
            )
        )
        press(page, "Close")
    return max(times)


def drags(page, count=3):
    """Seconds from moving a project a week later, within its dates, until the plan with fewest changes is shown."""
    times, bars = [], page.locator('.board-row:not(.turned-down) button.bar[id^="bar:"]:not(.fixed)')
    shown = "document.querySelector('.pins .chip') && !document.querySelector('p.stale:not(.warning, .plan-mark)')"
    for at in range(bars.count()):
        bars.nth(at).press("ArrowRight")
        if len(times) == count or page.get_by_text("outside its dates").count():
            page.keyboard.press("Escape")
            continue
        times.append(timed(lambda: (page.keyboard.press("Enter"), until(page, shown))))
        settle(page)
        press(page, "Undo")
        settle(page)
    return times


def in_the_browser(folder, budget, questions):
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as work, Served(work, folder) as server:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        with watched_page(browser, server.address) as page:
            page.goto(server.link)
            page.wait_for_selector(".tabulator-row")
            found = {"grid rows": page.locator(".tabulator-row").count()}
            page.fill("#budget", str(budget or ""))
            page.wait_for_timeout(3000)  # a glance at the tables
            shoot(page, "large-data")
            drawn = "#projects" if budget else ".bar"
            found["first plan"] = timed(lambda: (page.click("#solve"), appears(page, drawn)))
            if not budget:
                name = page.locator(".board-row .label").last
                found["panel while solving"] = timed(lambda: (name.click(), appears(page, REASON)))
                press(page, "Close")
                found["timeline rows"] = page.locator(".board-row").count()
            settle(page)
            shoot(page, "large-first")
            page.click("#view-plan")
            settle(page)
            shoot(page, "large-plan")
            found["slowest panel"] = panels(page, questions)
            if not budget:
                page.click("#view-timeline")
                settle(page)
                found["drags"] = ", ".join(f"{seconds:.2f} s" for seconds in drags(page))
            return found


if __name__ == "__main__":
    folder, budget = Path(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else None
    problem = clusterhire.read(folder, budget, calendar=budget is None)
    plan = clusterhire.solve(problem, net=budget is None)
    outsiders, left = (
        sorted(set(some) - set(chosen))
        for some, chosen in ((problem.experts, plan.hired), (problem.projects, plan.projects))
    )
    questions = [("expert", name) for name in (*plan.hired[:3], *outsiders[:2])]
    questions += [("project", name) for name in (plan.projects[0], *left[:2])]
    explaining = max(timed(lambda one=one: clusterhire.explain(problem, plan, **dict([one]))) for one in questions)
    peers = {"first plan": plan.seconds, "panel while solving": explaining, "slowest panel": explaining}
    for label, value in in_the_browser(folder, budget, questions).items():
        print(
            f"{label}: {value:.2f} s, {value / peers[label]:.2f} of the library's"
            if label in peers
            else f"{label}: {value}"
        )
