"""Rules on the page, in a real browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from meeting import drop
from playwright.sync_api import expect
from serving import press, settle, shoot
from test_page import MARKUP, browser, column, keys, page, paste
from test_workbench_rules import NEEDS, PEOPLE, PROJECTS, charged, rival

__all__ = ["browser", "charged", "page", "rival"]  # fixtures


def open_firm(page, projects=PROJECTS):
    page.wait_for_selector(".drop")
    drop(page, "experts.csv", PEOPLE.encode())
    page.wait_for_selector(".problem")
    drop(page, "projects.csv", projects.encode())
    expect(page.locator("h1")).to_contain_text("2 people and 3 projects")
    page.click('[id="table:rules"]')
    page.wait_for_selector("#sort-1:text('Rule')")
    settle(page)


def check(page, name):
    shoot(page, name)
    violations = Axe().run(page).response["violations"]
    assert [
        (one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] in ("serious", "critical")
    ] == []
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
    expect(page.locator("main img, dialog img")).to_have_count(0)


def pick(page, typed, value):
    page.keyboard.type(typed)
    expect(page.locator(".menu [role=option] span")).to_have_text([value])
    keys(page, "ArrowDown", "Enter")


def test_a_rule_is_added_through_the_menus_by_keyboard(page, rival, charged):
    open_firm(page)
    press(page, "Add row")
    expect(page.locator("#cells")).to_be_focused()
    pick(page, "acm", "client=Acme")
    pick(page, rival[:-1], rival)
    keys(page, "Enter")
    expect(page.locator(".menu [role=option]")).to_have_count(5)  # the projects and their tags, and no people
    pick(page, "bol", "client=Bolt")
    keys(page, "ArrowDown", "Home")
    paste(page, f"Ada\t{charged}\tBrnad\t30")
    expect(page.locator("[data-mark=fault]")).to_have_text("Brnad")
    cell = column(page, 2).nth(1)
    cell.click(position={"x": cell.bounding_box()["width"] - 12, "y": 15})
    page.get_by_role("option", name="Brand").click()
    settle(page)
    expect(column(page, 2)).to_have_text(["client=Bolt", "Brand", ""])
    expect(column(page, 3).nth(1)).to_have_attribute("data-unit", "a day")
    press(page, "Solve")
    expect(page.locator("h1")).to_contain_text("Take 2 of 3")
    expect(page.locator(".figures dd")).to_have_text(["7,000", "1,000", "6,000", "150", "5,850"])


@pytest.mark.slow
def test_a_rule_from_a_panel_changes_the_plan_and_is_drawn(page, rival):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    quoted = MARKUP.replace('"', '""')
    open_firm(page, PROJECTS.replace("Bolt", f'"{quoted}"').replace("Churn", f'"{quoted} P"'))
    column(page, 0).click()
    paste(page, f"{MARKUP} P\t{NEEDS}\tBrand")
    keys(page, "ArrowRight", "Enter")
    expect(page.locator(".menu")).to_contain_text(rival)
    check(page, "rules-menu")
    keys(page, "Escape")
    press(page, "Solve")
    expect(page.locator("h1")).to_contain_text("Take 3 of 3")
    page.click('[id="project:Audit"]')
    press(page, "Add a rule")
    page.select_option("[name=rule]", rival)
    page.fill("[name=object]", "Bran d")
    keys(page, "Enter")
    expect(page.locator("dialog .notice").last).to_contain_text('Did you mean "Brand"')
    page.fill("[name=object]", "client=<")
    expect(page.locator(".menu [role=option] span")).to_have_text([f"client={MARKUP}"])
    check(page, "rules-form")
    keys(page, "ArrowDown", "Enter", "Enter")
    expect(page.locator("h1")).not_to_contain_text("Take 3 of 3")
    settle(page)
    page.focus('[id="bar:Brand"]')
    expect(page.locator(".links .line")).to_have_class(["line rival", "line needs"])
    words = f"Brand is a rival of Audit; is needed by {MARKUP} P."
    expect(page.locator("#link-words")).to_have_text(words)
    expect(page.locator('[id="bar:Brand"]')).to_have_attribute("aria-description", words)
    check(page, "rules-links")
    for name in ("Audit", "Brand"):
        page.click(f'[id="project:{name}"]')
        press(page, "Take it")
        settle(page)
    check(page, "rules-conflict")
    page.locator(".problem").get_by_role("button", name="Rules, row 3").click()
    expect(page.locator(".tabulator-cell[aria-selected=true]")).to_have_text(rival)
    page.click("#view-timeline")
    page.click('[id="project:Audit"]')
    page.wait_for_selector(".rules li")
    check(page, "rules-panel")
    page.get_by_role("button", name="Remove the rule").click()
    expect(page.locator("h1")).to_contain_text("Take 3 of 3")


def test_a_remedy_in_a_solves_error_leads_to_its_control(page):
    open_firm(page)
    page.get_by_label("Pay comes out of profit").uncheck()
    press(page, "Solve")
    page.locator(".problem").get_by_role("button", name="“Pay comes out of profit”").click()
    expect(page.locator("#net")).to_be_focused()
