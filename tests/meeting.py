"""A staffing meeting, as steps in a browser, each with a test of whether its change is in the saved work."""

import io
import random
import threading
from datetime import date

import openpyxl
from playwright.sync_api import Error, expect
from serving import Served, press, settle, shoot, watched_page

SHEETS = {
    "Team 2027": [
        ["Our people"],
        [],
        ["Full name", "Office", "Day rate (€)", "Key skills"],
        ["Ada Lund", "Oslo", 600, "Data engineering, SQL"],
        ["Bo Ek", "Oslo", "ask HR", "Design"],
        ["Cy Moss", "Leeds", 500, "SQL"],
    ],
    "Pipeline": [
        ["Deal", "Stage", "Contract value", "Skills needed", "Start date", "End date"],
        ["Bank", "Won", 90_000, "Data engineering", date(2027, 3, 1), date(2027, 4, 23)],
        ["Clinic", "Proposal", 40_000, "Data engineering, Design", date(2027, 5, 3), date(2027, 5, 28)],
        ["Dock", "Lost", 70_000, "SQL", date(2027, 3, 1), date(2027, 3, 26)],
        ["Ferry", "Won", 30_000, "SQL", date(2027, 3, 1), date(2027, 3, 26)],
    ],
}
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(page, name, content):
    page.evaluate(DROP, [name, list(content)])


def workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def drop_the_workbook(page):
    page.wait_for_selector(".drop")
    drop(page, "Our firm.xlsx", workbook())
    expect(page.locator("[data-mark=fault]")).to_have_text("ask HR")


def mend_the_cell(page):
    page.click("[data-mark=fault]")
    page.keyboard.type("450\n")
    expect(page.locator("h1")).to_have_text("3 people and 3 projects, over dates")


def solve(page):
    press(page, "Solve")
    expect(page.locator(".figures")).to_contain_text("160,000")


def copy_the_scenario(page):
    press(page, "Copy scenario")
    page.keyboard.type("Bank in May\n")
    expect(page.locator(".scenarios [aria-current]")).to_have_text("Bank in May")


def delay_the_bank(page):
    page.focus('[id="bar:Bank"]')
    for key in ["ArrowRight"] * 9 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator(".changed summary")).to_contain_text("revenue −40,000")


def add_a_hire(page):
    press(page, "Add people")
    for label, text in (("Name", "New engineer"), ("Skills", "Data engineering"), ("Day rate", "700")):
        page.locator("dialog").get_by_label(label).first.fill(text)
    press(page, "Add")
    expect(page.locator(".changed summary")).to_contain_text("revenue +40,000")


def compare(page):
    press(page, "Compare")
    expect(page.locator(".compare table")).to_contain_text("Bank: 1 Mar 2027 → 3 May 2027")


def export(page):
    press(page, "Export")
    with page.expect_download() as download:
        press(page, "Report")
    assert "New engineer is added" in download.value.path().read_text("utf-8")
    press(page, "Close")


# Each test is given the state of the first scenario, and of the last.
STEPS = {
    drop_the_workbook: lambda first, _: first["data"]["files"] == ["Our firm.xlsx"],
    mend_the_cell: lambda first, _: first["data"]["size"] == {"people": 3, "projects": 3},
    solve: lambda first, _: first["plan"]["profit"] == 160_000,
    copy_the_scenario: lambda first, _: [one["name"] for one in first["scenarios"]] == ["Base", "Bank in May"],
    delay_the_bank: lambda _, last: last["terms"]["start"] == {"Bank": "2027-05-03"} and last["plan"]["before"],
    add_a_hire: lambda _, last: (last["data"]["size"]["people"], last["plan"]["profit"]) == (4, 160_000),
    compare: lambda first, last: first["plan"]["spend"] == 55_000 and last["plan"]["spend"] == 57_000,
    export: lambda first, last: not (first["plan"]["is_stale"] or last["plan"]["is_stale"]),
}


def hold(page, done):
    for step in STEPS:
        step(page)
        done.append(step)
        settle(page)
        shoot(page, f"meeting-{step.__name__}")


def what_is_lost(server, done):
    if not done:
        return []
    (key,) = (one["id"] for one in server.client.get("/work").json()["workspaces"])
    first = server.client.get(f"/work/{key}").json()
    last = server.client.get(f"/work/{key}", params={"scenario": first["scenarios"][-1]["id"]}).json()
    return [step.__name__ for step in done if not STEPS[step](first, last)]


def killed_meeting(browser, folder, seed):
    """Kills the server just after a seeded one of its writes is asked for. It returns what was done, and lost."""
    chance, done, confirmed, writes = random.Random(seed), [], [0], []
    fatal, delay = chance.randrange(8), chance.choice((0.01, 0.05, 0.4)) * chance.random()
    with Served(folder) as server, watched_page(browser, server.address) as page:
        killer = threading.Timer(delay, server.process.kill)

        def notice(request):
            if request.method != "GET":
                writes.append(request)
                if len(writes) == min(fatal + 1, 7):
                    killer.start()

        page.on("request", notice)
        page.on(
            "response", lambda answer: answer.ok and "revision=" in answer.url and confirmed.append(confirmed[-1] + 1)
        )
        page.on("requestfailed", lambda _: page.close())
        try:
            page.goto(server.link)
            hold(page, done)
        except (Error, AssertionError):
            assert killer.ident, "the meeting failed before the kill"
        killer.join()
    with Served(folder) as server:
        lost = what_is_lost(server, done)
        saved = [
            server.client.get(f"/work/{one['id']}").json() for one in server.client.get("/work").json()["workspaces"]
        ]
        return done, lost + ["a confirmed write"] * (confirmed[-1] > sum(one["revision"] - 1 for one in saved))
