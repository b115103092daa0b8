"""Offers, marks on stale plans, failed requests and Compare on a phone, in a real browser."""

import pytest
from playwright.sync_api import expect
from serving import press, settle, shoot
from test_page import browser, page, solved_demo
from test_page_steps import copy_scenario

__all__ = ["browser", "page"]  # fixtures

STALE = "The tables or terms have changed since this plan was made."


def failing(page):
    """The paths in this set fail. Removing a route instead would race with a request that it is handling."""
    paths = set()
    page.route(
        "**/work/**",
        lambda route: route.abort() if any(f"/{path}?" in route.request.url for path in paths) else route.fallback(),
    )
    return paths


@pytest.mark.slow
def test_an_offer_gives_its_plan_and_no_failed_request_leaves_old_content(page):
    solved_demo(page)
    copy_scenario(page, "Later")
    page.get_by_role("button", name="Finance close review", exact=True).click()
    expect(page.locator("dialog")).to_contain_text("a gain of 52,000")
    offer = page.locator(".quote", has_text="with that team")
    promise = offer.locator("small").inner_text().removeprefix("This gives ").partition(". ")[0]
    shoot(page, "offers")

    (paths := failing(page)).add("board")
    offer.get_by_role("button").click()
    expect(page.locator(".changed summary")).to_have_text(f"What changed: {promise}")
    expect(page.locator(".view .problem")).to_contain_text("Could not load the timeline")
    expect(page.locator(".board")).to_be_hidden()
    shoot(page, "failed-board")
    paths.clear()  # it tries again by itself
    expect(page.locator(".bar.taken.pinned")).to_have_text("52,000")

    for view, path, content in (
        ("Plan", "details/reasons", ".details > :last-child"),
        ("Compare", "comparison", "table"),
    ):
        paths.add(path)
        press(page, view)
        expect(page.locator(".view .problem")).to_contain_text("Could not load")
        expect(page.locator(content)).to_be_hidden()
        paths.clear()
        page.evaluate("document.querySelector('.view .problem button')?.click()")  # unless it has tried by now
        expect(page.locator(content)).to_be_visible()
    expect(page.locator("thead small")).to_have_text(["Best plan", "From a panel"])
    shoot(page, "compare-wide")

    copy_scenario(page, "Third")
    copy_scenario(page, "Fourth")
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("thead th")).to_have_count(4)
    is_whole = """one => one.getClientRects().length === 1
        && one.getBoundingClientRect().right <= one.closest('td').getBoundingClientRect().right"""
    assert set(page.locator("td strong, td .gain").evaluate_all(f"all => all.map({is_whole})")) == {True}
    shoot(page, "compare-narrow", full_page=True)


def test_a_plan_under_other_terms_is_marked_while_solving_and_after_a_failure(page):
    solved_demo(page, "Demo without dates")
    press(page, "Compare budgets")
    page.wait_for_selector("[data-series=sweep] svg")
    settle(page)

    (paths := failing(page)).add("pulse")  # so that the page goes on believing that it runs
    running = {"task": "best", "stage": "searching", "seconds": 1, "is_stale": False}
    page.route(
        "**/work/*?*revision=*",
        lambda route: route.fulfill(json=route.fetch().json() | {"running": running, "error": ""}),
        times=2,  # saving the budget, and the solve
    )
    page.fill("#budget", "lots")
    press(page, "Solve")
    expect(page.locator("#last-step")).to_have_text("Last: Solve")
    expect(page.locator("#progress")).to_have_text("Searching, 1 s.")
    expect(page.locator(".summary .stale")).to_have_text(f"{STALE} A new one is on its way.")
    expect(page.locator("[data-series=sweep] h2")).to_contain_text("cannot be taken")
    shoot(page, "stale-running")

    paths.clear()
    expect(page.locator(".summary .stale")).to_contain_text(f"{STALE} No new one was found.")
    page.locator("[data-series=sweep] tbody a").last.click()
    expect(page.locator("#notice")).to_contain_text("Solve again first")
    page.get_by_role("button", name="Nikhil Rao").first.click()
    expect(page.locator("dialog .stale")).to_contain_text(STALE)
