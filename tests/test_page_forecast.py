"""The Forecast view, in a real browser."""

from playwright.sync_api import expect
from serving import press, settle
from test_page import browser, page, solved_demo
from test_page_rules import check
from test_page_weeks import downloaded

__all__ = ["browser", "page"]  # fixtures


def test_a_forecast_is_switched_told_of_a_loss_and_carried_into_a_plan(page):
    solved_demo(page)
    page.click("#view-forecast")
    page.click("#run-forecast")
    headline = page.locator(".forecast h1")
    expect(headline).to_contain_text("of 9 deals", timeout=120_000)
    check(page, "forecast")

    press(page, "Hire: Cloud engineer")
    expect(headline).to_contain_text("Open 1 of 2 vacancies", timeout=60_000)
    expect(page.locator("#forecast-change")).to_contain_text("the expected margin by −")
    press(page, "Lost: Patient app")
    expect(headline).to_contain_text("of 8 deals", timeout=60_000)
    page.click("#undo")
    expect(headline).to_contain_text("of 9 deals")
    assert b"Demand against capacity" in downloaded(page, "Forecast report")

    page.click("#carry")
    press(page, "Solve it")
    settle(page)
    expect(page.locator(".pins")).to_contain_text("Leave out Junior developer")
    expect(page.locator("#view-timeline")).to_have_attribute("aria-current", "page")
