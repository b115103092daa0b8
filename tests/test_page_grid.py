"""The grid as a spreadsheet, in a real browser: fast typing, a slow or absent server, and a second tab."""

import re

import pytest
from meeting import drop
from playwright.sync_api import expect
from serving import press, settle, shoot, until, watched_page
from test_page import browser, column, keys, paste

__all__ = ["browser"]  # fixtures

PEOPLE = "name,cost,skills\nAda,10,SQL\nBo,30,SQL\nCy,20,SQL\nDi,40,SQL\n"
NAME, COST, SKILLS, RATE = 0, 1, 3, 4
# Each answer waits for `delay` milliseconds, and then for `gate`.
SLOW_SERVER = """{
  const fetchNow = fetch;
  Object.assign(window, { delay: 0, gate: null, changes: 0 });
  window.fetch = async (address, options) => {
    window.changes += options.method === "PATCH";
    const answer = await fetchNow(address, options);
    await new Promise((resolve) => setTimeout(resolve, window.delay));
    await window.gate;
    return answer;
  };
}"""


@pytest.fixture(scope="module")
def tab(browser, server):
    """One for all of these tests, since opening it takes longer than most of them."""
    with watched_page(browser, server.address, permissions=["clipboard-read", "clipboard-write"]) as page:
        page.add_init_script(SLOW_SERVER)
        page.goto(server.link)
        page.wait_for_selector(".drop")
        yield page


@pytest.fixture
def page(tab, server):
    """On the people of a new workspace."""
    key = server.client.post("/work", json={"kind": "empty"}).json()
    put(server, key, "experts.csv", PEOPLE)
    put(server, key, "projects.csv", "name,profit,skills\nAudit,100,SQL\n")
    tab.set_viewport_size({"width": 1280, "height": 800})
    tab.goto(f"{server.address}/#workspace={key}")
    until(tab, "location.hash.includes('view=') && document.querySelector('[aria-selected=true]')")
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.evaluate("() => { delay = 0; window.release?.() }")


def put(server, key, name, text):
    query = {"name": name, "revision": server.client.get(f"/work/{key}").json()["revision"]}
    server.client.put(f"/work/{key}/files", params=query, content=text).raise_for_status()


def key_of(page):
    return page.url.partition("workspace=")[2].partition("&")[0]


def open_table(page, table, header):
    page.click(f'[id="table:{table}"]')
    page.wait_for_selector(f".sort:text-is('{header}')")


def hold_answers(page):
    page.evaluate("() => { gate = new Promise((resolve) => (window.release = resolve)) }")


def type_in(page, text):
    """With a tab, a line end or an arrow for that key."""
    names = {"\t": "Tab", "\n": "Enter", "↓": "ArrowDown", "↑": "ArrowUp", "→": "ArrowRight", "←": "ArrowLeft"}
    for part in re.findall(r"\w+|\W", text):
        page.keyboard.press(names[part]) if part in names else page.keyboard.type(part)


def saved(page, server, table="experts", scenario=0):
    settle(page)
    key = key_of(page)
    scenarios = server.client.get(f"/work/{key}").json()["scenarios"]
    query = {"table": table, "search": "", "scenario": scenarios[scenario]["id"]}
    return [row[1:] for row in server.client.get(f"/work/{key}/table", params=query).json()["rows"]]


def costs(page, server, scenario=0):
    return {row[NAME]: row[COST] for row in saved(page, server, scenario=scenario)}


@pytest.mark.slow
def test_twenty_rows_typed_at_full_speed_arrive_whole_from_a_slow_server(page, server):
    press(page, "clusterhire")
    press(page, "Start from empty tables")
    open_table(page, "experts", "Day rate")
    page.evaluate("delay = 80")
    column(page, NAME).click()
    ways = ["{}\t\t\t{}\t{}\n", "{}→→→{}→{}↓←←←←", "{}\t\t\t{}\t{}\t\n", "{}\n↑→→→{}\t{}\n←←←"]
    people = [[f"P{number}", f"S{number % 3}", str(400 + number)] for number in range(20)]
    type_in(page, "".join(ways[number % 4].format(*person) for number, person in enumerate(people)))
    assert [[row[NAME], row[SKILLS], row[RATE]] for row in saved(page, server)] == people
    expect(page.locator("#saved")).to_have_text("Saved")
    expect(page.locator("[aria-selected=true]")).to_have_id("cell-21-0")
    expect(page.locator("[aria-selected=true]")).to_be_in_viewport()


def test_keys_do_what_they_do_in_a_spreadsheet(page, server):
    column(page, SKILLS).first.click()
    paste(page, '"Art\nLaw"')
    changes = page.evaluate("changes")
    column(page, SKILLS).first.dblclick()
    expect(page.locator("#cells")).to_have_value("Art\nLaw")
    shoot(page, "grid-open-cell")
    type_in(page, "\nSQL\n")  # opened and left, and then typed as it was
    keys(page, "F2", "Tab")
    assert page.evaluate("changes") == changes
    column(page, COST).first.click()
    type_in(page, "395↓475↓")
    keys(page, "F2")
    type_in(page, "←1\n9")
    keys(page, "Escape", "End", "F2", "Alt+Enter", "X", "Enter", "Home")
    ime = page.context.new_cdp_session(page)
    ime.send("Input.imeSetComposition", {"text": "やまだ", "selectionStart": 3, "selectionEnd": 3})
    ime.send("Input.insertText", {"text": "山田"})
    type_in(page, "\t5\n")
    rows = saved(page, server)
    assert costs(page, server) == {"Ada": "395", "Bo": "475", "Cy": "210", "Di": "40", "山田": "5"}
    assert (rows[0][SKILLS], rows[3][SKILLS]) == ("Art\nLaw", "SQL\nX")

    column(page, COST).first.click()
    hold_answers(page)
    type_in(page, "1\n")
    keys(page, "Control+z")
    page.evaluate("release()")
    expect(page.locator("#notice")).to_contain_text("Undone")
    expect(page.locator("[aria-selected=true]")).to_have_text("395")


def test_the_cursor_passes_on_from_rows_that_are_deleted_here_and_follows_undo(page, server):
    column(page, COST).nth(1).click()
    keys(page, "Shift+ArrowDown")
    press(page, "Delete rows")
    expect(page.locator("[aria-selected=true]")).to_have_text(["40"])
    keys(page, "Control+z")
    expect(page.locator(".tabulator-row.selected")).to_contain_text("Bo")
    column(page, COST).first.click()
    hold_answers(page)
    type_in(page, "7\n↑")
    keys(page, "Control+z")
    type_in(page, "8\n9")
    page.evaluate("release()")
    expect(page.locator("#last-step")).to_have_text("Last: Edit Ada in People")
    type_in(page, "9\n")
    assert costs(page, server) == {"Ada": "8", "Bo": "99", "Cy": "20", "Di": "40"}


def test_the_sort_the_selection_and_an_open_cell_outlast_any_answer(page, server):
    press(page, "Cost")
    column(page, COST).first.click()
    hold_answers(page)
    type_in(page, "lots\n2")
    page.evaluate("release()")
    expect(page.locator("[data-mark=fault]")).to_have_text("lots")
    page.set_viewport_size({"width": 390, "height": 700})
    shoot(page, "grid-narrow")
    type_in(page, "5\n")
    assert costs(page, server) == {"Ada": "lots", "Bo": "30", "Cy": "25", "Di": "40"}
    expect(column(page, NAME)).to_have_text(["Ada", "Cy", "Bo", "Di", ""])

    # Next week's file has a new column, and a new row at the top, and comes while Bo's cost is being typed.
    type_in(page, "3")
    drop(page, "experts.csv", b"name,rate,cost,skills\nAb,1,5,SQL\nAda,1,11,SQL\nBo,1,30,SQL\nCy,1,20,SQL\n")
    expect(column(page, NAME)).to_contain_text(["Ab"])
    type_in(page, "3\n")
    assert costs(page, server) == {"Ab": "5", "Ada": "lots", "Bo": "33", "Cy": "25"}
    expect(page.locator("[aria-sort=ascending]")).to_have_text("Cost")


def test_the_scroll_position_outlasts_new_rows_and_columns(page):
    rows = [f"P{number},{number + 1},SQL\n" for number in range(200)]
    drop(page, "experts.csv", "".join(["name,cost,skills\n", *rows]).encode())
    expect(page.locator("h1")).to_contain_text("200 people")
    open_table(page, "file:experts.csv", "cost")
    column(page, NAME).first.click()
    keys(page, "Control+ArrowDown", *["PageUp"] * 5)
    scrolled = page.locator(".tabulator-tableholder").evaluate("one => one.scrollTop")
    drop(page, "experts.csv", "".join(["office,name,cost,skills\n", *(f"Oslo,{row}" for row in rows[:-1])]).encode())
    expect(page.locator("[aria-selected=true]")).to_have_id("cell-141-1")
    expect(page.locator("[aria-selected=true]")).to_be_in_viewport()
    assert page.locator(".tabulator-tableholder").evaluate("one => one.scrollTop") == scrolled > 3000


def test_typing_a_cell_again_confirms_it_and_an_open_cell_is_saved_where_it_was_typed(page, server):
    column(page, COST).nth(1).click()
    type_in(page, "35\n")
    drop(page, "experts.csv", PEOPLE.replace("30", "31").encode())
    page.click("[data-mark=doubt]:text-is('35')")
    type_in(page, "35\n")
    expect(column(page, COST).nth(1)).to_have_attribute("data-mark", "edited")

    type_in(page, "21")
    page.click('[id="table:projects"]', delay=150)  # long enough for the answer to come during the click
    page.wait_for_selector(".sort:text-is('Profit')")
    press(page, "Copy scenario")
    type_in(page, "B\n")
    expect(page.locator(".scenarios [aria-current]")).to_have_text("B")
    open_table(page, "experts", "Capacity")
    column(page, COST).nth(3).click()
    type_in(page, "41")
    page.go_back()
    expect(page.locator(".scenarios [aria-current]")).to_have_text("Base")
    assert costs(page, server) == {"Ada": "10", "Bo": "35", "Cy": "21", "Di": "40"}
    assert costs(page, server, scenario=1) == {"Ada": "10", "Bo": "35", "Cy": "21", "Di": "41"}


def test_cells_that_the_server_never_got_are_shown_as_unsaved_until_they_are_sent_again(page, server):
    page.route("**/work/**", lambda route: route.abort())
    press(page, "Add row")
    type_in(page, "Ed\t50\n")
    expect(page.locator("[data-mark=refused]")).to_have_text(["Ed", "50"])
    page.unroute("**/work/**")
    type_in(page, "Flo\t60\n")
    assert list(costs(page, server))[4:] == ["Flo"]
    expect(page.locator("#saved")).to_have_text("Last change not saved")
    shoot(page, "grid-unsaved")
    open_table(page, "projects", "Profit")
    expect(page.locator(".unsaved")).to_contain_text("2 cells that you typed are not saved")
    press(page, "Save again")
    assert list(costs(page, server).items())[4:] == [("Flo", "60"), ("Ed", "50")]
    expect(page.locator("#saved")).to_have_text("Saved")
    expect(page.locator(".unsaved")).to_be_empty()


def test_after_another_tabs_change_nothing_acts_on_another_record(page, server):
    known = server.client.get(f"/work/{key_of(page)}/pulse").json()
    page.route("**/pulse?*", lambda route: route.fulfill(json=known))  # it hears of the other only by being refused
    column(page, NAME).nth(1).click()
    put(server, key_of(page), "experts.csv", PEOPLE.replace("Bo,30,SQL\n", ""))
    for words in ("another tab", "selected"):
        press(page, "Delete rows")
        expect(page.locator("#notice")).to_contain_text(words)
    expect(column(page, NAME)).to_have_text(["Ada", "Cy", "Di", ""])
    expect(page.locator("[aria-selected=true]")).to_have_count(0)

    column(page, COST).nth(1).click()
    put(server, key_of(page), "experts.csv", "name,cost,skills\nAb,1,SQL\nAda,10,SQL\nCy,22,SQL\nDi,40,SQL\n")
    hold_answers(page)
    type_in(page, "21\n4")
    page.evaluate("release()")
    expect(page.locator(".unsaved")).to_contain_text("People, Cy, Cost: “21”. That row or cell has since changed")
    type_in(page, "4\n")
    assert costs(page, server) == {"Ab": "1", "Ada": "10", "Cy": "22", "Di": "44"}
    expect(page.get_by_role("button", name="Save again")).to_have_count(0)
    press(page, "Discard")
    expect(page.locator(".unsaved")).to_be_empty()


def test_a_mark_without_a_column_is_on_its_row_and_typing_renames_nobody(page, server):
    drop(page, "experts.csv", PEOPLE.replace("30,SQL", "30,SQL,Art").encode())
    press(page, "experts.csv, row 3")
    expect(page.locator(".tabulator-row.selected[data-tone=fault]")).to_contain_text("Bo")
    expect(page.locator("[data-mark=fault]")).to_have_count(0)
    until(page, "document.activeElement.id === 'cells'")
    type_in(page, "450\n")
    expect(page.locator("#notice")).to_contain_text("No cell is selected")
    shoot(page, "grid-row-mark")
    assert saved(page, server, "file:experts.csv")[1] == ["Bo", "30", "SQL", "Art"]
