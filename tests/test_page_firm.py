"""Open seats, parts and signed work on the page, in a real browser."""

from meeting import drop
from playwright.sync_api import expect
from serving import press, settle
from test_page import browser, page, solved_demo
from test_page_rules import check
from test_workbench_firm import FILES

__all__ = ["browser", "page"]  # fixtures


def test_the_demo_shows_its_open_seat_first_and_what_would_close_it(page):
    solved_demo(page)
    expect(page.locator(".open-seats")).to_contain_text("of signed work cannot be staffed, in 1 open seat")
    expect(page.locator(".figures dt")).to_contain_text(["Revenue", "Outside spend", "Payroll", "Margin"])
    expect(page.locator(".board h2").first).to_have_text("1 open seat")
    assert page.locator(".bar.signed").count() and page.locator(".bar.taken").count()
    check(page, "firm-timeline")
    page.click(".bar.open-seat")
    expect(page.locator("dialog")).to_contain_text("This seat is open")
    check(page, "firm-open-seat")
    press(page, "Set a price for open seats")
    check(page, "firm-terms")
    page.keyboard.press("Escape")
    press(page, "Close")
    press(page, "See why")
    expect(page.locator("#open-seats")).to_contain_text("Who comes nearest")
    expect(page.locator("#use")).to_contain_text("Target")
    check(page, "firm-plan")


def test_an_open_seat_is_dragged_to_someone(page):
    page.wait_for_selector(".drop")
    for name, text in FILES.items():
        drop(page, name, (text + "Di,SQL,400,,,\n" * (name == "experts.csv")).encode())
        settle(page)
    page.click("#staffing")
    page.fill("[name=open_rate]", "250")
    press(page, "Save")
    expect(page.locator("#staffing")).to_have_text("Splits allowed, open seats at 250…")
    press(page, "Solve")
    expect(page.locator(".open-seats")).to_contain_text("To be bought in: 5 days of work, in 1 open seat, for 1,250")
    settle(page)
    expect(page.locator(".bar.task.part")).to_have_count(3)
    page.set_viewport_size({"width": 1280, "height": 1000})
    page.locator(".bar.open-seat").drag_to(page.locator(".board-row:has([id='expert:Di']) .lane"))
    expect(page.locator(".bar.part.pinned")).to_have_attribute(
        "title", "Di: part of Analyst on Audit, 100%, 15 Mar 2027 to 19 Mar 2027, pinned"
    )
    expect(page.locator("#changes summary")).to_contain_text("open days −5, revenue ±0, margin −750")
    expect(page.locator(".open-seats, .bar.open-seat")).to_have_count(0)
    check(page, "firm-given")
