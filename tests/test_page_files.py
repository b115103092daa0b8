"""Newer files, and the questions that they raise, in a real browser."""

import meeting
from playwright.sync_api import expect
from serving import press, settle, shoot
from test_edits import DEALS, STAFF
from test_page import browser, column, page

__all__ = ["browser", "page"]  # fixtures


def drop(page, name, text):
    meeting.drop(page, name, text.encode())
    expect(page.get_by_role("button", name=name).first).to_be_visible()
    settle(page)


def test_a_newer_file_and_a_renamed_row_are_settled_in_a_click_each(page):
    drop(page, "staff.csv", STAFF)
    drop(page, "deals.csv", DEALS)
    press(page, "staff.csv")
    column(page, 1).filter(has_text="500").click()
    page.keyboard.type("600\n")
    drop(page, "staff (1).csv", STAFF.replace("Smith", "Berg"))
    shoot(page, "newer-file")
    press(page, "Replace staff.csv")
    expect(page.locator(".marks:not(.unsaved)")).to_contain_text(
        'You set Day rate to "600" for "Anna Smith", but that row is no'
    )
    shoot(page, "question")
    page.set_viewport_size({"width": 390, "height": 800})
    shoot(page, "question-phone")
    page.fill("#budget", "9000")
    press(page, "Solve")
    expect(page.locator(".summary")).to_contain_text("Data has 1 question about your edits")
    press(page, "Go to Data")
    press(page, 'Apply to "Anna Berg, 500, SQL"')
    expect(page.locator(".answers")).to_have_count(0)
    press(page, "Files")
    press(page, "Remove staff (1).csv")
    expect(page.locator(".mends")).to_have_text('You set Day rate to "600" for "Anna Berg".')
    shoot(page, "remove-file")
    press(page, "Remove it and its edits")
    expect(page.locator(".marks:not(.unsaved)")).to_contain_text("There is no table of experts")


def test_a_first_drop_shows_its_figures_and_each_question_takes_one_click(page):
    drop(page, "crew.csv", "Name,Day rate,Skills,Zorp\nUna Roe,300,Go,0.6\nVic Tam,350,Tax,0.8\n")
    drop(page, "deals.csv", "Deal,Amount,Skills,Start,End\nPier,8000,Go,07/06/2027,11/06/2027\n")
    press(page, "Day first")
    drop(page, "courses.csv", "Name,Course,Start,End\nUna Roe,First aid,2027-06-07,2027-06-08\n")
    figures = page.locator(".understood")
    expect(figures).to_contain_text("2 people paid by the day (2 FTE)")
    shoot(page, "first-drop")
    press(page, "“Zorp” is the availability")
    expect(figures).to_contain_text("(1.4 FTE)")
    press(page, "Use courses.csv as leave")
    expect(figures).to_contain_text("2 days for 1 person")
    expect(page.locator(".answers")).to_have_count(0)
