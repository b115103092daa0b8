"""What leaves the planner's desk: notes, diaries, rows for another tool, and the board's page."""

import csv
import json
import re
import shutil
import socket
import subprocess
import sys
import time
from collections import Counter

import httpx
import icalendar
import numpy as np
import pytest
import weekly_checks

import clusterhire
from clusterhire.demo import tables
from clusterhire.model.api import data_of, day_of, iso

MONDAY = "2027-03-01"


@pytest.fixture(scope="module")
def weeks(tmp_path_factory):
    """The demo, with ids. Then Hana resigns, Bartek is called otherwise, and a bid is lost."""
    folder = tmp_path_factory.mktemp("weeks")
    for week in ("before", "after"):
        (folder / week).mkdir()
        for name, content in tables(True).items():
            lines = content.decode().splitlines()
            if name in ("experts.csv", "projects.csv"):
                lines = [f"{line},{f'{name[0].upper()}-{at}' if at else 'id'}" for at, line in enumerate(lines)]
            text = "\n".join(line for line in lines if week == "before" or "Patient app" not in line)
            if week == "after":
                text = text.replace("=1,270,,,,", "=1,270,,,2027-03-12,").replace("Bartek Sowa", "Bart Owl")
            (folder / week / name).write_text(text)
    before, after = (clusterhire.read(folder / week, calendar=True) for week in ("before", "after"))
    plan = clusterhire.solve(before, net=True)
    clusterhire.save(before, plan, folder / "old.json")
    clusterhire.save(after, clusterhire.replan(after, plan, as_of=MONDAY), folder / "new.json")
    return folder


def exported(run, weeks, name, *flags, week="after"):
    plan = weeks / ("new.json" if week == "after" else "old.json")
    result = run("export", weeks / week, plan, "--out", weeks / name, *flags)
    assert result.exit_code == 0, result.output
    return (weeks / name).read_bytes()


def test_replan_tells_changes_by_person_and_project_with_their_causes(run, weeks):
    text = run("replan", weeks / "after", weeks / "old.json", "--as-of", MONDAY).stdout
    people, projects = text.partition("By person")[2].split("By project")
    assert "Engineer on Bank data platform: now ends on 2027-02-26, not 2027-04-02. Hana Sato's last day is" in people
    assert "The project is lost, or no longer in the tables." in people
    assert "Engineer, Hana Sato: now ends on 2027-02-26" in projects
    assert "Bartek Sowa is now Bart Owl" in text


@pytest.mark.parametrize("extension", ["json", "csv", "html", "ics", "xlsx"])
def test_one_persons_output_has_only_their_work_and_no_money(extension, run, weeks):
    content = exported(run, weeks, f"one.{extension}", "--person", "tomas kral")
    if extension == "xlsx":
        import openpyxl

        content = str([list(sheet.values) for sheet in openpyxl.load_workbook(weeks / "one.xlsx")]).encode()
    text, plan = (
        re.sub(r"(?s)<style>.*</style>|UID:.*?\n", "", content.decode()),
        clusterhire.read_plan(weeks / "new.json"),
    )
    own = [task for task in plan.assignments if task.expert == "Tomas Kral" and task.end >= MONDAY]
    assert own
    assert all(task.project in text for task in own)
    assert not [name for name in plan.projects if name in text and name not in {task.project for task in own}]
    assert not [one for one in ("850", "last day", "cost", *(f"{task.cost:.0f}" for task in own)) if one in text]


def test_an_unknown_person_or_layout_is_refused_before_anything_is_written(run, weeks):
    for flags, words in ((("--person", "Tomas Krall"), "Did you mean"), (("--layout", "runn"), "must end in .csv")):
        result = run("export", weeks / "after", weeks / "new.json", "--out", weeks / "no.html", *flags)
        assert (result.exit_code, words in result.output, (weeks / "no.html").exists()) == (2, True, False)


def test_diaries_keep_to_rfc_5545(run, weeks):
    content, plan = exported(run, weeks, "firm.ics"), clusterhire.read_plan(weeks / "new.json")
    lines = content.split(b"\r\n")
    assert (lines[-1], max(map(len, lines)) <= 75, content.count(b"\n")) == (b"", True, len(lines) - 1)
    events = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert all(one["DTSTART"].dt < one["DTEND"].dt and one["DTSTAMP"].dt.utcoffset().seconds == 0 for one in events)
    assert {str(one["TRANSP"]) for one in events} == {"TRANSPARENT"}
    statuses = {str(one["SUMMARY"]).partition(" on ")[2].partition(" (")[0]: one["STATUS"] for one in events}
    assert (statuses["Patient app"], statuses["Warehouse redesign"]) == ("CANCELLED", "TENTATIVE")
    assert plan.starts["Churn forecast"] < MONDAY
    assert statuses["Churn forecast"] == statuses["ERP rollout"] == "CONFIRMED"
    assert b"OPAQUE" in exported(run, weeks, "hana.ics", "--person", "Hana Sato")
    idle = next(name for name in plan.ledger.experts if name not in {*plan.hired, *plan.changes.people})
    assert b"BEGIN:VTIMEZONE" in exported(run, weeks, "none.ics", "--person", idle)  # it must have some part


def test_one_command_writes_everyones_diary_and_note(run, weeks):
    assert run("export", weeks / "after", weeks / "new.json", "--each-person", weeks / "all").exit_code == 0
    everyone = {}
    for path in (weeks / "all").glob("*.ics"):
        own = weekly_checks.events_in(path.read_bytes())
        assert all(event["SUMMARY"].startswith(path.stem) for _, event in own.values())
        assert path.stem in path.with_suffix(".html").read_text()
        everyone |= own
    firm = weekly_checks.events_in(exported(run, weeks, "firm.ics"))
    assert everyone.keys() == {uid for uid, (_, event) in firm.items() if not event["SUMMARY"].startswith("Open seat")}


@pytest.mark.slow
def test_two_diaries_in_turn_leave_a_caldav_server_with_the_newer_plan(run, weeks, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    flags = "--config", "", "--hosts", address, "--auth-type", "none", "--storage-filesystem-folder", tmp_path
    server = subprocess.Popen([sys.executable, "-m", "radicale", *flags], stderr=subprocess.DEVNULL)
    try:
        client = httpx.Client(base_url=f"http://{address}/me/plan/", auth=("me", "-"), trust_env=False)
        for _ in range(100):
            try:
                client.request("MKCALENDAR", "").raise_for_status()
                break
            except httpx.ConnectError:
                time.sleep(0.1)
        for week in ("before", "after"):
            for event in icalendar.Calendar.from_ical(exported(run, weeks, "firm.ics", week=week)).walk("VEVENT"):
                alone = icalendar.Calendar({"prodid": "-//test//EN", "version": "2.0"})
                alone.add_component(event)
                client.put(f"{event['UID'][:32]}.ics", content=alone.to_ical()).raise_for_status()
        held = weekly_checks.events_in(client.get("").content)
    finally:
        server.kill()
        server.wait()
    weekly_checks.check_diary(held, json.loads((weeks / "new.json").read_text()))
    assert {sequence for sequence, _ in held.values()} == {0, 1}


@pytest.mark.parametrize("layout", ["allocations", "runn", "weeks"])
def test_each_layout_reads_back_as_the_same_bookings(layout, run, weeks, tmp_path):
    rows = list(csv.DictReader(exported(run, weeks, "rows.csv", "--layout", layout).decode("utf-8-sig").splitlines()))
    cells = {cell for row in rows for cell in row.values()}
    assert {"E-2", "P-1", "Tentative", "Confirmed"} <= cells
    shutil.copytree(weeks / "after", tmp_path / "firm")
    shutil.copy(weeks / "rows.csv", tmp_path / "firm" / "bookings.csv")
    problem = clusterhire.read(tmp_path / "firm", calendar=True)
    assert ["would staff again" in text for text in problem.warnings if "overbooked" not in text] == [True]
    calendar, wanted, found = data_of(problem).dated, Counter(), Counter()
    period = (lambda day: day_of(day) - (day_of(day) + 3) % 7) if layout == "weeks" else str
    for task in clusterhire.read_plan(weeks / "new.json").assignments:
        for day in weekly_checks.days(max(task.start, MONDAY), task.end) if task.expert else ():
            wanted[task.expert, period(day)] += task.load
    for person, start, end, load in zip(*calendar.bookings, strict=True):
        for day in weekly_checks.days(iso(start), iso(end)):
            found[problem.experts[person], period(day)] += load
    assert found.keys() == wanted.keys()
    assert np.allclose([found[key] for key in wanted], list(wanted.values()), atol=1 / 960)


def test_the_boards_page_adds_up_and_has_no_terms(run, weeks):
    page, plan = (
        exported(run, weeks, "board.html", "--layout", "board").decode(),
        clusterhire.read_plan(weeks / "new.json"),
    )
    rows = {
        label: [0 if cell == "–" else int(cell.replace(",", "").replace("−", "-")) for cell in cells]
        for label, row in re.findall(r'(?s)<th scope="row">(.*?)</th>(.*?)</tr>', page)
        if label != "Use of time" and (cells := re.findall(r">([^<>]+)</td>", row))
    }
    assert [rows[name][-1] for name in ("Revenue", "Outside spend", "Payroll")] == pytest.approx(
        [plan.profit, plan.spend, plan.payroll], abs=0.5
    )
    assert all(abs(sum(row[:-1]) - row[-1]) <= 3 for row in rows.values())
    assert np.allclose(np.add(rows["Signed or begun"], rows["Bid"]), rows["Revenue"], atol=1)
    assert all(words in page for words in ("The holes", "The hires", "Dropped:</strong> Patient app", "target"))
    assert "What this rests on" not in page
    report = exported(run, weeks, "report.html").decode()
    assert report.index("The holes") < report.index("Who does what") < report.index("What this rests on")
    hidden = exported(run, weeks, "hidden.html", "--layout", "board", "--hide-pay").decode()
    assert not re.search("Payroll|Margin|argin is|Outside spend", hidden)
