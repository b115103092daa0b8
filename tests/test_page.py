"""The page, in a real browser. Set SCREENSHOTS to a folder to keep a picture of each state."""

import os

import meeting
import pytest
from axe_playwright_python.sync_playwright import Axe
from meeting import drop
from playwright.sync_api import expect, sync_playwright
from serving import PATIENCE, Served, chromium_path, press, settle, shoot, watched_page

from clusterhire.research.generate_calendar import generate_calendar

MARKUP = "<img src=x onerror=alert(1)>\"'&{{Bo}}"
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium is installed, so the page is not tested")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())


@pytest.fixture
def page(browser, server):
    with watched_page(browser, server.address, permissions=["clipboard-read", "clipboard-write"]) as opened:
        opened.goto(server.link)
        yield opened


def solved_demo(page, name="Open the demo"):
    press(page, name)
    press(page, "Solve")
    page.wait_for_selector(".figures")
    settle(page)


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    keys(page, "Control+v")
    settle(page)


def column(page, at):
    return page.locator(f".tabulator-row [tabulator-field=c{at}]")


def test_a_meeting_is_all_there_after_a_restart(browser, tmp_path):
    with Served(tmp_path) as first, watched_page(browser, first.address) as page:
        page.goto(first.link)
        meeting.hold(page, done := [])
        first.kill()
        expect(page.locator("#notice")).to_contain_text("does not answer")
        with Served(tmp_path, port=first.port) as second:
            page.reload()
            expect(page.locator("h1")).to_have_text("This page needs its link")
            page.goto(second.link)
            press(page, "Our firm")
            press(page, "Bank in May")
            expect(page.locator(".pins")).to_contain_text("Start Bank on 3 May 2027")
            expect(page.locator(".board")).to_contain_text("New engineer")
            assert (len(done), meeting.what_is_lost(second, done)) == (8, [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_a_kill_loses_nothing_that_was_confirmed(browser, tmp_path, seed):
    done, lost = meeting.killed_meeting(browser, tmp_path, seed)
    assert (bool(done), lost) == (True, [])


def test_the_grid_takes_typing_pasting_sorting_and_searching(page):
    press(page, "Start from empty tables")
    page.click('[id="table:projects"]')
    page.wait_for_selector("#sort-1:text('Profit')")
    column(page, 0).click()
    paste(page, "Audit\t900\tSQL\t2027-03-01\t2027-03-05")
    page.click('[id="table:experts"]')
    expect(column(page, 0)).to_have_text([""])
    column(page, 0).click()
    paste(page, 'Bo\t\t\tSQL\t90\r\n"Ada ""A""\tL"\t\t\tArt\t100\r\nCy\t\t\tSQL\tlots\r\n')
    expect(column(page, 0)).to_have_text(["Bo", 'Ada "A" L', "Cy", ""])
    expect(page.locator("[data-mark=fault]")).to_have_text("lots")
    keys(page, "ArrowDown", "ArrowDown", *["ArrowRight"] * 4)
    page.keyboard.type("8\n")
    keys(page, "Home")
    page.keyboard.type("Di")
    keys(page, "Tab")
    settle(page)
    expect(column(page, 0)).to_have_text(["Bo", 'Ada "A" L', "Cy", "Di", ""])
    press(page, "Day rate")
    expect(column(page, 4)).to_have_text(["8", "90", "100", "", ""])
    column(page, 0).nth(1).click()
    keys(page, "Shift+ArrowDown", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == 'Bo\n"Ada ""A""\tL"'
    press(page, "Delete rows")
    expect(column(page, 0)).to_have_text(["Cy", "Di", ""])
    press(page, "Undo")
    page.get_by_label("Search this table").fill("sql")
    expect(column(page, 0)).to_have_text(["Cy", "Bo", ""])
    page.reload()
    expect(column(page, 4)).to_have_text(["90", "100", "8", "", ""])
    column(page, 4).first.click()
    paste(page, "1\n2\n3")
    keys(page, "ArrowDown", "Delete")
    expect(column(page, 4)).to_have_text(["1", "", "3", "", ""])


def test_a_column_is_chosen_in_its_menu_and_no_flag_is_shown(page):
    page.wait_for_selector(".drop")
    drop(page, "staff.csv", b"Name,TJM,Skills\nAda,20,SQL\nBo,10,Design\n")
    expect(page.locator(".problem")).to_contain_text("no table of projects")
    drop(page, "deals.csv", b"Project,Value,Skills\nAudit,100,SQL\n")
    expect(page.locator(".problem")).to_contain_text("No column gives the cost")
    assert "--" not in page.inner_text("main")
    page.click('[id="table:file:staff.csv"]')
    page.get_by_label("TJM: read as not used").click()
    page.get_by_label("Read it as").select_option("cost")
    shoot(page, "column")
    press(page, "Save")
    expect(page.locator("h1")).to_have_text("2 people and 1 project")


def test_a_remedy_opens_its_control(page):
    page.wait_for_selector(".drop")
    drop(page, "staff.csv", b"Name,TJM,Skills\nAda,20,SQL\nBo,10,Design\n")
    expect(page.locator(".problem")).to_contain_text("no table of projects")
    drop(page, "deals.csv", b"Project,Revenue,Cost,Skills\nAudit,100,30,SQL\n")
    press(page, "the setting “Cost where none is given”")
    expect(page.get_by_label("Cost where none is given")).to_be_focused()
    shoot(page, "remedy-setting")
    press(page, "Close")
    shoot(page, "remedies")
    page.locator(".problem").get_by_role("button", name="the menu on the column").click()
    page.get_by_role("dialog").get_by_role("button", name="TJM").click()
    page.get_by_label("Read it as").select_option("cost")
    press(page, "Save")
    expect(page.locator("h1")).to_have_text("2 people and 1 project")
    page.locator(".doubts").get_by_role("button", name="the menu on the column").click()
    expect(page.get_by_role("dialog").get_by_role("heading")).to_have_text("Cost")


def test_a_search_for_a_project_shows_its_team_and_a_grade_is_no_skill_to_choose(page):
    """The second file is dropped while the first is still making its workspace."""
    page.wait_for_selector(".drop")
    drop(page, "experts.csv", b"name,rate,skills\nAda,1,SQL;Grade=2\nBo,1,Tax;Grade=3\n")
    deals = "name,profit,skills,start,end\nPier,99,SQL,2027-03-01,2027-03-05\nQuay,99,Tax,2027-03-01,2027-03-05\n"
    drop(page, "projects.csv", deals.encode())
    expect(page.locator("h1")).to_contain_text("2 people and 2 projects")
    press(page, "Solve")
    expect(page.locator('[id="expert:Bo"]')).to_be_visible()
    skills = page.get_by_label("Skill", exact=False).first.locator("option")
    assert sorted(skills.all_inner_texts()) == ["Any", "SQL", "Tax"]
    page.get_by_label("Search the timeline").fill("pier")
    expect(page.locator('[id="expert:Bo"]')).to_have_count(0)
    expect(page.locator('[id="expert:Ada"]')).to_be_visible()


def test_the_timeline_filters_and_pins_by_mouse(page):
    def drag(source, x, y):
        source.scroll_into_view_if_needed()
        box = source.bounding_box()
        page.mouse.move(box["x"] + 9, box["y"] + 9)
        page.mouse.down()
        page.mouse.move(box["x"] + 9 + x, y() if y else box["y"] + 9, steps=4)
        page.mouse.up()
        settle(page)

    solved_demo(page)
    drag(page.locator('[id="bar:Patient app"]'), 33, None)
    expect(page.locator(".pins")).to_contain_text("Start Patient app on 17 May 2027")
    page.get_by_label("Skill", exact=False).first.select_option("Data Engineering")
    page.get_by_label("Show").select_option("people")
    drag(
        page.get_by_label("Engineer on Fraud detection"),
        0,
        lambda: page.locator('[id="expert:Tomas Kral"]').bounding_box()["y"] + 9,
    )
    expect(page.locator(".pins")).to_contain_text("Tomas Kral is Engineer on Fraud detection")
    expect(page.get_by_label("Tomas Kral: Engineer on Fraud detection")).to_be_visible()
    page.get_by_label("Free in").select_option(label="May 2027")
    expect(page.locator('[id="expert:Anders Vik"]')).to_contain_text("5 days free")  # 21, less 80% of 20
    shoot(page, "free-in-may")


@pytest.mark.slow
def test_a_task_is_given_away_by_keyboard_alone(page):
    def enter(words):
        target = page.get_by_role("button", name=words).first
        for _ in range(200):
            if target.count() and target.evaluate("one => one === document.activeElement"):
                return keys(page, "Enter")
            keys(page, "Tab")
        pytest.fail(f"Tab never reaches {words}")

    page.wait_for_selector(".drop")
    for words in (
        "Open the demo",
        "Add row",
        "Solve",
        "Fraud detection",
        "Give to someone else: Hana Sato",
        "Tomas Kral",
    ):
        enter(words)
        settle(page)
    expect(page.locator(".pins")).to_contain_text("Tomas Kral is Engineer on Fraud detection")


def test_a_pin_keeps_what_was_typed_and_both_replans_are_offered(page):
    solved_demo(page, "Demo without dates")
    page.fill("#budget", "151k")
    page.get_by_role("button", name="Nikhil Rao").first.click()
    press(page, "Leave them out")
    settle(page)
    expect(page.locator(".figures")).to_contain_text("of 151,000")
    expect(page.locator("#offer-fewest")).to_contain_text("profit −34,000")
    page.click("#offer-best")
    expect(page.locator(".changed summary")).to_contain_text("profit −1,000")
    press(page, "Compare budgets")
    page.locator("[data-series=sweep] svg a use").nth(5).click()
    expect(page.locator("#budget")).to_have_value("302000")


def test_two_tabs_never_overwrite_each_other_in_silence(page):
    press(page, "Open the demo")
    column(page, 4).first.dblclick()
    page.keyboard.type("1")
    other = page.context.new_page()
    other.goto(page.url)
    column(other, 4).first.click()
    other.keyboard.type("555\n")
    settle(other)
    page.wait_for_timeout(2500)  # long enough for the first tab to hear of it
    keys(page, "Enter")
    expect(page.locator("#notice")).to_contain_text("changed in another tab")
    expect(column(page, 4).first).to_have_text("555")
    other.fill("#budget", "9")
    expect(page.locator("#budget")).to_have_value("9")


def test_a_large_firm_draws_only_what_is_in_view_and_stop_keeps_the_plan(page, tmp_path):
    generate_calendar(tmp_path, 400, 300, 3, 104, 1)
    page.wait_for_selector(".drop")
    with page.expect_file_chooser() as chooser:
        page.click(".drop")
    chooser.value.set_files(list(tmp_path.iterdir()))
    expect(page.locator("h1")).to_contain_text("400 people")
    column(page, 0).first.click()
    keys(page, "Control+ArrowDown", "ArrowUp")
    expect(page.locator("[aria-selected=true]")).to_have_id("cell-400-0")
    assert page.locator(".tabulator-row").count() < 50
    press(page, "Solve")
    page.wait_for_selector(".bar")
    press(page, "Stop")
    settle(page)
    page.locator(".board").evaluate("board => board.scrollTo(1500, 1e6)")
    expect(page.locator(".board-row").last).to_have_attribute("data-row", "701")
    assert page.locator(".board-row").count() < 40 and page.locator(".scale .week").count() < 50


def every_view(page, names):
    """With the names of a person and a project."""
    for view in ("Timeline", "Plan", "Compare", "Data"):
        if page.locator(f"#view-{view.lower()}").count():
            page.click(f"#view-{view.lower()}")
            settle(page)
            yield view
    page.locator('[id^="table:file:"]').first.click()
    settle(page)
    yield "sheet"
    page.click("#view-plan")
    for name in (*names, "Export", "Help", "Data", "Settings", "Files", "Add people"):
        page.click("#view-data") if name == "Data" else press(page, name)
        settle(page)
        if name != "Data":
            yield "panel" if name in names else name
            press(page, "Close")
    page.click(".brand")
    page.wait_for_selector(".start .rows")
    yield "home"


@pytest.mark.parametrize(
    ("scheme", "width", "demo"),
    [
        pytest.param("light", 1280, "Open the demo", marks=pytest.mark.slow),
        ("dark", 390, "Open the demo"),
        pytest.param("dark", 1280, "Demo without dates", marks=pytest.mark.slow),
        pytest.param("light", 390, "Demo without dates", marks=pytest.mark.slow),
    ],
)
def test_every_view_passes_axe_and_fits(page, scheme, width, demo):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    solved_demo(page, demo)
    press(page, "Copy scenario")
    keys(page, "Enter")
    page.click("#view-plan")
    press(page, "Oskar Wendt")
    press(page, "Give them no work" if demo == "Open the demo" else "Leave them out")
    settle(page)
    press(page, "Compare budgets")
    settle(page)
    found = []
    for view in every_view(page, ["ERP rollout"]):
        shoot(page, f"{scheme}-{width}-{view}")
        violations = Axe().run(page).response["violations"]
        found += [
            (view, one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] in ("serious", "critical")
        ]
        found += [(view, "overflows")] * page.evaluate("document.documentElement.scrollWidth > innerWidth")
    assert found == []


def test_markup_stays_text_in_every_view(page):
    cell, project = '"' + MARKUP.replace('"', '""') + '"', f"{MARKUP} P"
    page.wait_for_selector(".drop")
    drop(page, "<img src=x>staff.csv", f"name,rate,skills,{cell}\n{cell},1,<b>x,1\nAda,2,<b>x,1\n".encode())
    page.wait_for_selector(".problem")
    drop(page, "projects.csv", f'name,profit,skills,start,end\n{cell[:-1]} P",99,<b>x,2027-03-01,2027-03-05\n'.encode())
    expect(page.locator("h1")).to_contain_text("2 people")
    press(page, "Solve")
    page.wait_for_selector(".bar")
    press(page, "Copy scenario")
    page.keyboard.type(f"{MARKUP} S\n")
    settle(page)
    page.click("button.task")
    page.locator("dialog").get_by_role("button", name="Ada").click()
    settle(page)
    shown = set()
    for view in every_view(page, [project, "Ada"]):
        expect(page.locator("main img, dialog img, b")).to_have_count(0)
        shown |= {view} if MARKUP in page.inner_text("main") else set()
    assert shown >= {"Timeline", "Plan", "Compare", "Data", "sheet", "panel"}
