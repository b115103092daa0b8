"""The page, in a real browser. Set SCREENSHOTS to a folder to keep a picture of each state."""

import json
import mimetypes
import os
import shutil
import threading
from pathlib import Path

import httpx
import openpyxl
import pytest
from firms import random_firm
from playwright.sync_api import expect, sync_playwright

from clusterhire import demo
from clusterhire.web import jobs, workspace
from clusterhire.web.server import Server, create_app, listen

MARKUP = "<img src=x onerror=alert(1)>\"'&Bo"
expect.set_options(timeout=120_000)


@pytest.fixture
def address():
    with listen(0) as listener:
        port = listener.getsockname()[1]
        server = Server(create_app(port))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield f"http://127.0.0.1:{port}"
        server.handle_exit(15, None)
        thread.join()


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium is installed, so the page is not tested")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, address):
    """A page on which any console error, dialog or request to another origin fails the test."""
    context, trouble = browser.new_context(viewport={"width": 1280, "height": 800}), []
    context.set_default_timeout(120_000)
    context.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    context.on("weberror", lambda error: trouble.append(error.error))
    context.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    context.on("request", lambda request: address in request.url or trouble.append(request.url))
    page = context.new_page()
    page.goto(address)
    yield page
    context.close()
    assert trouble == []


def shoot(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def upload(page, tables):
    page.set_input_files(
        "#files", [{"name": name, "mimeType": "text/csv", "buffer": text} for name, text in tables.items()]
    )


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_from_upload_to_download(page, tmp_path):
    expect(page.locator(".drop")).to_be_visible()
    shoot(page, "start")
    with page.expect_download() as template:
        page.get_by_text("Download a template").click()
    assert template.value.suggested_filename == "template.zip"
    tables = demo.tables()
    upload(page, tables | {"experts.csv": tables["experts.csv"].replace(b"cost", b"TJM")})
    page.get_by_label("Read it as").select_option(label="TJM is the cost")
    shoot(page, "question")
    press(page, "Read again")
    expect(page.locator(".understood")).to_contain_text('cost from "TJM"')
    shoot(page, "understood")
    page.fill("#budget", "150k")
    press(page, "Solve")
    expect(page.locator("h1")).to_contain_text("Profit 625,000")

    page.get_by_label("Search: Who does what").fill("erp")
    expect(page.locator("#projects tbody tr:visible")).to_have_count(1)
    press(page, "Nikhil Rao")
    expect(page.locator("dialog")).to_contain_text("Closest teammates")
    shoot(page, "explanation")
    press(page, "Exclude")
    press(page, "Replan")
    expect(page.locator(".changes")).to_contain_text("Let go")
    expect(page.locator("#team")).not_to_contain_text("Nikhil Rao")
    shoot(page, "replanned")
    page.reload()
    expect(page.locator(".pins")).to_contain_text("Exclude Nikhil Rao")
    press(page, "Undo")
    expect(page.locator("h1")).to_contain_text("Profit 625,000")

    press(page, "Compare closer teams")
    expect(page.locator("[data-series=frontier]")).to_be_visible()
    shoot(page, "frontier")
    page.locator("[data-series=frontier] svg a use").last.click()
    expect(page.locator("h1")).to_contain_text("Profit 635,000")
    press(page, "Compare budgets")
    page.locator("[data-series=sweep] svg a use").nth(5).click()
    expect(page.locator("#budget")).to_have_value("300000")
    page.locator("#network svg a use").first.click()
    expect(page.locator("dialog")).to_contain_text("is hired for")
    press(page, "Close")

    for label in ("Workbook", "Report", "JSON"):
        with page.expect_download() as download:
            press(page, label)
        download.value.save_as(tmp_path / download.value.suggested_filename)
    assert json.loads((tmp_path / "plan.json").read_text("utf-8"))["budget"] == 300_000
    assert "Who does what" in (tmp_path / "plan.html").read_text("utf-8")
    assert "Team" in openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_a_bad_file_points_at_its_row_and_markup_stays_text(page):
    quoted = MARKUP.replace('"', '""')
    experts = f'name,cost,skills\nAda,1,x\n"{quoted}",ask HR,y\n'.encode()
    upload(
        page,
        {
            "experts.csv": experts,
            "projects.csv": b"name,profit,skills\nP,9,x;y\n",
            "links.csv": f'a,b\nAda,"{quoted}"\n'.encode(),
        },
    )
    expect(page.locator(".excerpt")).to_contain_text(f"Row 3{MARKUP}ask HR")
    shoot(page, "fault")
    upload(page, {"experts.csv": experts.replace(b"ask HR", b"2")})
    page.fill("#budget", "5")
    press(page, "Solve")
    press(page, MARKUP)
    expect(page.locator("#subject")).to_have_text(MARKUP)
    press(page, "Hire")
    expect(page.locator(".pins")).to_contain_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_conflicting_pins_by_keyboard_on_a_tablet(page):
    def enter(name):
        button = page.get_by_role("button", name=name, exact=True).first
        expect(button).to_be_visible()
        while not button.evaluate("button => button === document.activeElement"):
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")

    page.set_viewport_size({"width": 768, "height": 1024})
    for name in ("Open the demo", "Solve", "ERP rollout", "Require"):
        enter(name)
    expect(page.locator(".pins")).to_contain_text("Require ERP rollout")
    page.fill("#someone", "greta lindner")
    page.keyboard.press("Enter")
    enter("Exclude")
    expect(page.locator(".pins")).to_contain_text("Exclude Greta Lindner")
    enter("Replan")
    expect(page.locator("main .problem")).to_contain_text("Proved impossible")
    expect(page.locator("h1")).to_contain_text("Profit 625,000")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    shoot(page, "conflict")


def test_stop_keeps_the_plan_while_another_tab_works(page, address, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "clusterhire.solvers.one_period.usual_work", lambda instance: 1e12 if len(instance.people) > 80 else 1e6
    )
    folder = random_firm(3, experts=300, projects=60, skills=80).write(tmp_path)
    upload(page, {path.name: path.read_bytes() for path in folder.iterdir()})
    page.fill("#budget", "150")
    press(page, "Solve")
    expect(page.locator("#progress")).to_contain_text("no plan can earn more than")
    other = page.context.new_page()
    other.goto(address)
    press(other, "Open the demo")
    press(other, "Solve")
    expect(other.locator("h1")).to_contain_text("Profit 625,000")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("best so far")
    shoot(page, "solving")
    press(page, "Stop")
    expect(page.locator(".details")).to_contain_text("stopped early")


def test_only_the_servers_own_page_is_answered(address):
    assert "default-src 'self'" in httpx.get(address).headers["content-security-policy"]
    assert "/api/{key}/jobs/{kind}" in httpx.get(f"{address}/openapi.json").json()["paths"]
    for headers in ({"Host": "other.example"}, {"Origin": "http://other.example"}, {"Sec-Fetch-Site": "cross-site"}):
        assert httpx.post(f"{address}/api/workspaces", headers=headers).status_code == 403


def test_each_limit_has_a_clear_refusal(address, monkeypatch, run):
    monkeypatch.setattr(workspace, "MOST_UPLOAD_BYTES", 10)
    monkeypatch.setattr(workspace, "MOST_WORKSPACES", 1)
    own = f"{address}/api/{httpx.post(f'{address}/api/workspaces').json()['key']}"
    assert "tabs are in use" in httpx.post(f"{address}/api/workspaces").json()["detail"]
    assert httpx.put(f"{own}/files?name=a.csv", content=b"x" * 11).status_code == 413
    assert httpx.put(f"{own}/files?name=folder/a.csv", content=b"x").status_code == 415
    assert "busy" in run("serve", "--port", address.rsplit(":", 1)[1]).stderr
    runner, release = jobs.Runner(), threading.Event()
    for _ in range(jobs.MOST_AT_ONCE):
        runner.start(lambda _: release.wait())
    with pytest.raises(jobs.RefusalError, match="already running"):
        runner.start(print)
    release.set()


def test_scripts_are_served_as_scripts_whatever_the_system_says(address, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert httpx.get(f"{address}/static/main.js").headers["content-type"].startswith("text/javascript")
    assert httpx.get(f"{address}/static/missing.js").status_code == 404
