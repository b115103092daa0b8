"""A Monday on the page, in a real browser."""

import pytest
import weekly_checks
from playwright.sync_api import expect
from serving import press, settle
from test_page import browser, page, solved_demo
from test_page_rules import check

from clusterhire.demo import tables

__all__ = ["browser", "page"]  # fixtures


def downloaded(page, label):
    page.click("#export")
    with page.expect_download() as download:
        press(page, label)
    press(page, "Close")
    return download.value.path().read_bytes()


def roll(page, day, **files):
    page.click("#roll")
    page.fill("[name=day]", day)
    page.set_input_files(
        "dialog [type=file]",
        [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()],
    )
    check(page, "roll-forward")
    press(page, "Replan")
    expect(page.locator("dialog")).to_have_count(0)
    settle(page)


@pytest.mark.slow
def test_a_first_plan_can_be_from_a_day(page):
    solved_demo(page)
    press(page, "Plan from a day…")
    page.fill("[name=day]", "2027-03-01")
    page.press("[name=day]", "Enter")
    expect(page.locator(".summary .warning")).to_contain_text(
        "Left out, as unsigned and due to start before 1 Mar 2027"
    )
    settle(page)
    expect(page.locator(".figures")).to_contain_text("Margin")
    check(page, "from-a-day")


def test_a_plan_is_agreed_rolled_forward_and_agreed_again(page):
    solved_demo(page)
    page.click("#agree")
    expect(page.locator(".weekly")).to_contain_text("This is the agreed plan.")
    diary, demo = weekly_checks.applied({}, downloaded(page, "Calendar")), tables(True)
    files = {name[:-4]: demo[name].decode().replace("Claims portal", "Claims hub") for name in demo}
    files["experts"] = files["experts"].replace("=1,270,,,,", "=1,270,,,2027-03-12,")
    roll(page, "2027-03-08", **files)
    press(page, "It is now called Claims hub")
    settle(page)
    expect(page.locator(".weekly")).to_contain_text("not the agreed plan. Days before 8 Mar 2027 are history.")
    expect(page.locator(".scale .today")).to_have_text("Today")
    check(page, "rolled")

    bar, last = page.locator('[id="bar:ERP rollout"]'), page.locator("#last-step").inner_text()
    box = bar.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + 330, box["y"] + 8, steps=4)
    assert bar.bounding_box() == box
    page.mouse.up()
    press(page, "Close")
    expect(page.locator("#last-step")).to_have_text(last)

    page.click("#news")
    expect(page.locator("dialog")).to_contain_text("Hana Sato's last day is 12 Mar 2027")
    check(page, "news")
    press(page, "Close")
    page.click("#agree")
    expect(page.locator(".weekly")).to_contain_text("This is the agreed plan.")
    newer = downloaded(page, "Calendar")
    assert weekly_checks.applied(diary, newer) == weekly_checks.events_in(newer)
    assert b"Since the last plan" in downloaded(page, "Board's page")

    page.click("#view-compare")
    expect(page.locator(".compare thead")).to_contain_text("Agreed plan 1")
    check(page, "agreed-compared")
    page.click("#view-timeline")
    roll(page, "2027-03-15")
    page.click("#news")
    expect(page.locator("dialog")).to_contain_text("Nothing changes.")
