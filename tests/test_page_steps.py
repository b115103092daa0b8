"""Undo, a second tab, double clicks, a poor connection and Back, in a real browser."""

import pytest
from playwright.sync_api import expect
from serving import press, settle, shoot, until
from test_page import browser, column, keys, page, paste, solved_demo

__all__ = ["browser", "page"]  # fixtures


def copy_scenario(page, name):
    press(page, "Copy scenario")
    page.keyboard.type(f"{name}\n")
    expect(page.locator(".scenarios [aria-current]")).to_have_text(name)


def second_tab(page):
    (other := page.context.new_page()).goto(page.url)
    other.wait_for_selector(".tabulator-row")
    return other


def test_undo_is_named_and_goes_to_its_scenario_and_cell(page):
    press(page, "Open the demo")
    copy_scenario(page, "Dearer")
    rate = column(page, 4).nth(2)
    was, name = rate.inner_text(), column(page, 0).nth(2).inner_text()
    rate.click()
    page.keyboard.type("999\n")
    expect(page.locator("#last-step")).to_have_text(f"Last: Edit {name} in People")
    press(page, "Base")
    until(page, "location.hash.includes('scenario=base')")
    press(page, "Plan")
    keys(page, "Control+z")
    expect(page.locator("#notice")).to_have_text(f"Undone, in Dearer: Edit {name} in People")
    expect(page.locator("[aria-selected=true]")).to_have_id("cell-3-4")
    expect(rate).to_have_text(was)
    shoot(page, "undone")
    keys(page, "Control+y")
    expect(rate).to_have_text("999")


def test_one_deleted_row_is_restored_and_a_paste_fills_a_selected_row(page):
    press(page, "Open the demo")
    for name in ("Anders Vik", "Bartek Sowa"):
        column(page, 0).filter(has_text=name).click()
        press(page, "Delete rows")
        expect(column(page, 0).filter(has_text=name)).to_have_count(0)
    press(page, "Deleted rows")
    shoot(page, "deleted-rows")
    page.get_by_role("button", name="Restore Bartek Sowa").click()
    expect(column(page, 0).nth(2)).to_have_text("Bartek Sowa")
    expect(page.locator("h1")).to_contain_text("16 people")
    press(page, "leave.csv")
    page.locator(".tabulator-cell.row-number").last.click()
    paste(page, "Hana Sato\t2027-06-01\t2027-06-02")
    expect(column(page, 0).nth(-2)).to_have_text("Hana Sato")


@pytest.mark.slow
def test_a_dialog_from_before_another_tabs_change_acts_on_nothing(page):
    press(page, "Open the demo")
    copy_scenario(page, "Spare")
    copy_scenario(page, "Doomed")
    other = second_tab(page)
    for tab in (page, other):
        press(tab, "Doomed")
    press(other, "Delete scenario")
    expect(other.locator(".scenarios [aria-current]")).to_have_text("Base")
    press(page, "Delete scenario")
    expect(page.locator("dialog")).to_contain_text("can no longer be used")
    shoot(page, "expired")
    press(page, "Delete scenario")
    press(page, "Close")
    page.reload()
    expect(page.locator(".scenarios button")).to_have_text(["Base", "Spare", "Copy scenario"])

    for tab in (page, other):
        press(tab, "Settings")
    other.get_by_label("Hours in a day").fill("7.5")
    press(other, "Save")
    expect(other.locator("dialog")).to_have_count(0)
    page.get_by_label("Currency").fill("EUR")
    keys(page, "Enter")
    expect(page.locator("dialog")).to_contain_text("can no longer be used")
    keys(page, "Enter")
    press(page, "Close")
    settle(page)
    press(page, "Settings")
    expect(page.get_by_label("Hours in a day")).to_have_value("7.5")


@pytest.mark.slow
def test_a_double_click_does_one_thing(page, server):
    def slow_double_click(target):
        box = target.bounding_box()
        page.mouse.move(box["x"] + 9, box["y"] + 9)
        for count in (1, 2):
            page.mouse.down(click_count=count), page.mouse.up(click_count=count)
            settle(page)

    before = len(server.client.get("/work").json()["workspaces"])
    page.get_by_role("button", name="Demo without dates").dblclick()
    press(page, "Solve")
    assert len(server.client.get("/work").json()["workspaces"]) == before + 1
    for name in ("Nikhil Rao", "Oskar Wendt"):
        page.get_by_label("Someone's name").fill(name)
        press(page, "Explain")
        press(page, "Leave them out")
        settle(page)
    slow_double_click(page.locator(".pins .chip").first)
    expect(page.locator(".pins .chip")).to_have_count(1)


def test_the_page_carries_on_after_a_failed_poll(page):
    page.route("**/pulse?*", lambda route: route.abort())
    press(page, "Demo without dates")
    press(page, "Solve")
    expect(page.locator("#notice")).to_contain_text("does not answer")
    page.unroute("**/pulse?*")
    expect(page.locator("#notice")).to_be_empty()
    settle(page)
    expect(page.locator("h1")).to_contain_text("Take ")


def test_back_goes_through_the_views_to_the_list(page):
    press(page, "Open the demo")
    press(page, "Compare")
    press(page, "Help")
    page.go_back()
    expect(page.locator(".views [aria-current]")).to_contain_text("Data")
    expect(page.locator("dialog")).to_have_count(0)
    page.go_back()
    expect(page.locator(".start h2")).to_have_text("Your workspaces")
    page.go_forward()
    expect(page.locator("h1")).to_contain_text("people")


@pytest.mark.slow
def test_a_move_that_has_no_plan_says_so_on_a_phones_screen(page):
    page.set_viewport_size({"width": 390, "height": 600})
    solved_demo(page)
    press(page, "Fraud detection")
    page.locator("dialog").get_by_label("Start").fill("2026-01-05")
    page.evaluate("scrollTo(0, 1e6)")
    press(page, "Move it")
    settle(page)
    expect(page.locator(".below-terms .problem")).to_be_in_viewport()
