"""Saved work, through the page's own routes but with no browser."""

import io
import re
import sqlite3
import stat
import time
import zipfile
from contextlib import closing

import pytest
from calendars import problem_for, random_firm
from fastapi.testclient import TestClient
from hypothesis import given
from hypothesis import strategies as st
from serving import Served
from test_calendar import TABLES

import clusterhire
from clusterhire.web.backend import Backend
from clusterhire.web.server import create_app
from clusterhire.workbench.database import StorageError
from clusterhire.workbench.edits import EditedTable, Editor
from clusterhire.workbench.layouts import layout_of
from clusterhire.workbench.records import Records
from clusterhire.workbench.store import Store
from clusterhire.writers.tidy import write_tidy

STAFF = "Staff list\nName,Office,Salary,Skills\nAda,Oslo,20,SQL\nBo,Rome,ask HR,Design\n"
WORK = "Project,Value,Skills\nAudit,100,SQL\nBrand,40,Design\n"


class Tab:
    def __init__(self, client, key=None):
        self.client, self.scenario = client, ""
        self.key = key or client.post("/work", json={"kind": "empty"}).json()
        self.reload()

    def reload(self):
        self.state = self.client.get(f"/work/{self.key}", params={"scenario": self.scenario}).json()
        self.scenario = self.state["scenario"]
        return self.state

    def send(self, method, path="", params=(), **how):
        params = {"scenario": self.scenario, "revision": self.state["revision"], **dict(params)}
        return self.client.request(method, f"/work/{self.key}{path}", params=params, **how)

    def get(self, path, **params):
        return self.send("GET", f"/{path}", params).raise_for_status()

    def add(self, name, text, **params):
        self.send("PUT", "/files", {"name": name, **params}, content=text).raise_for_status()
        return self.reload()

    def do(self, kind=None, task=None, **details):
        answer = self.send("PATCH", json={"change": kind and {"kind": kind, **details}, "task": task})
        assert answer.status_code == 200, answer.text
        self.scenario = answer.json()["scenario"]
        while self.reload()["running"]:
            time.sleep(0.02)
        return self.state

    def rows(self, table):
        return {row[1]: row for row in self.get("table", table=table).json()["rows"]}

    def marks(self):
        return [(one["table"], one["row"], one["column"], one["text"]) for one in self.state["data"]["marks"]]

    def plan(self):
        return self.get("plan.json").json()


def client_for(folder):
    backend = Backend(Store(folder))
    headers = {"Authorization": f"Bearer {backend.token}"}
    return TestClient(create_app(1, backend=backend), "http://127.0.0.1:1", headers=headers)


@pytest.fixture
def client(tmp_path):
    return client_for(tmp_path / "work")


@pytest.fixture
def mended(client):
    (tab := Tab(client)).add("staff.csv", STAFF)
    tab.add("pipeline.csv", WORK)
    assert [mark[:3] for mark in tab.marks()] == [("file:staff.csv", 3, 2)]
    tab.do("set cells", table="file:staff.csv", cells=[[3, 2, "10"]])
    return tab


@pytest.fixture
def dated(client):
    tab = Tab(client)
    for kind, text in TABLES.items():
        tab.add(f"{kind}.csv", text)
    tab.do(task="best")
    return tab


def test_edits_follow_their_rows_and_columns_into_a_newer_file(mended):
    mended.do("set cells", table="projects", cells=[[1, 1, "150"], [3, 0, "Churn"], [3, 1, "7"], [3, 2, "SQL"]])
    mended.add("may.csv", "Name,Salary,Skills\nCy,5,SQL\nBo,ask HR,Design\nAda,21,SQL\n", replaces="staff.csv")
    mended.add("pipeline.csv", WORK.replace("Audit", "Apps,1,SQL\nAudit"))
    assert {name: row[2] for name, row in mended.rows("experts").items()} == {"Ada": "21", "Bo": "10", "Cy": "5"}
    assert [row[2] for row in mended.rows("projects").values()] == ["1", "150", "40", "7"]
    assert (mended.marks(), mended.state["data"]["files"]) == ([], ["may.csv", "pipeline.csv"])


def test_an_edit_that_a_newer_file_contradicts_or_lacks_is_a_doubt(mended):
    mended.add("staff.csv", STAFF.replace("ask HR", "12"))
    assert [(*mark[:3], 'now have "12"' in mark[3]) for mark in mended.marks()] == [("file:staff.csv", 3, 2, True)]
    mended.add("staff.csv", STAFF.replace("Bo,", "Di,").replace("ask HR", "12"))
    assert (mended.rows("experts")["Di"][2], '"Bo", but that row is no longer' in mended.marks()[0][3]) == ("12", True)
    mended.add("staff.csv", STAFF)
    assert mended.rows("experts")["Bo"][2] == "10"


@given(st.data())
def test_edits_give_the_table_that_was_typed(data):
    cell = st.sampled_from(["", "a", "b", "1", "2027-01-04"])
    base = [["x", "y", "y"], *data.draw(st.lists(st.lists(cell, min_size=3, max_size=3), max_size=5))]
    truth, edits = [list(row) for row in base], []
    for _ in range(data.draw(st.integers(1, 6))):
        row, column, text = data.draw(st.integers(1, len(truth))), data.draw(st.integers(0, 2)), data.draw(cell)
        truth += [["", "", ""]] * (row == len(truth))
        truth[row][column] = text
        (editor := Editor(EditedTable(base, edits), edits, Records(base, layout_of(base, None)))).set(row, column, text)
        editor.finish()
    table = EditedTable(base, edits)
    assert ([[*row, "", "", ""][:3] for row in table.rows], table.doubts) == (truth, [])


def test_a_question_and_a_doubt_are_placed_and_settled_by_the_column(client):
    (tab := Tab(client)).add("staff.csv", "Name,TJM,Skills\nAda,20,SQL\nBo,10,Design\n")
    assert tab.marks()[0][3].endswith("Add projects.csv, or name a file with “Use as” on the sheet.")
    tab.add("pipeline.csv", WORK.replace("Design", "Desing"))
    assert "Choose with the menu on the column, or use the setting “Cost where none is given”" in tab.marks()[0][3]
    tab.do("read column", table="file:staff.csv", column=1, field="cost")
    assert [mark[:3] for mark in tab.marks()] == [("projects", 2, 2)]
    tab.do("read column", table="file:staff.csv", column=1, field="ignored")
    tab.do("set options", options={"default_cost": "3"})
    assert tab.rows("experts")["Ada"][2] == "3"


def test_a_choice_whose_column_is_gone_is_named_and_leads_to_the_settings(client):
    (tab := Tab(client)).add("staff.csv", "Name,Salary,Skills\nAda,20,SQL\nBo,10,Design\n")
    tab.add("pipeline.csv", WORK)
    (mark,) = tab.do("set options", options={"columns": {"experts.capacity": "Slots"}})["data"]["marks"]
    assert mark["text"].startswith("Your choice of “Slots” for the capacity matches no column: staff.csv has Name,")
    assert [phrase["setting"] for phrase in mark["phrases"]] == ["columns", None]


def test_a_warning_finds_its_cell_though_its_words_name_none(client):
    staff = "Name,Salary,Skills,Status (HR)\nAda,20,SQL,Active\nBo,10,Design,On hold\nAda,20,SQL,Active\n"
    (tab := Tab(client)).add("staff.csv", staff)
    tab.add("pipeline.csv", WORK)
    assert [mark[:3] for mark in tab.marks()] == [("file:staff.csv", 2, 3), ("file:staff.csv", 3, None)]


def test_a_file_named_like_a_flag_is_not_reworded(client):
    (tab := Tab(client)).add("staff --calendar.csv", "Name,Salary,Skills\nAda,20,SQL\nBo,10,Design\n")
    data = tab.add("pipeline.csv", WORK)["data"]
    assert (data["notes"][0][0]["text"], data["is_dated"]) == ("staff --calendar.csv: ", False)


def test_a_conflict_is_in_the_pages_words(client):
    (tab := Tab(client)).add("staff.csv", "Name,Salary,Skills\nAda,2000,SQL\nBo,10,Design\n")
    tab.add("pipeline.csv", WORK)
    tab.do("set terms", budget="1500")
    state = tab.do("hire", task="best", name="Ada")
    verdict, *rules = state["error"].splitlines()
    assert (verdict[:38], rules) == ("No plan can meet all of this (proved).", ["A budget of 1,500", "Hire Ada"])
    assert state["error_marks"][1]["phrases"][0]["term"] == "budget"
    assert [pin["text"] for pin in state["pins"]] == ["Hire Ada"]


def test_from_empty_tables_to_a_plan(client):
    tab = Tab(client)
    tab.do("add people", name="Dev", number=2, cells={"skills": "SQL", "rate": "100"})
    cells = ["Audit", "5000", "2 x SQL", "2027-03-01", "2027-03-05"]
    tab.do("set cells", task="best", table="projects", cells=[[1, at, text] for at, text in enumerate(cells)])
    assert (tab.plan()["hired"], tab.plan()["value"]) == (["Dev 1", "Dev 2"], 4000)


def test_names_are_followed_when_they_change_or_go(dated):
    dated.do("hire", name="Bo")
    dated.do("set cells", table="experts", cells=[[2, 0, "Bob"]])
    assert (list(dated.rows("bookings")), dated.state["terms"]["hire"]) == (["Bob"], ["Bob"])
    dated.do("delete rows", table="projects", rows=[2])
    assert (list(dated.rows("roles")), dated.marks()) == (["Audit", "Churn"], [])


def test_scenarios_keep_apart_and_are_compared(dated):
    base = dated.scenario
    dated.do("copy scenario", name="Churn later")
    dated.do("move start", task="fewest", project="Churn", day="2027-03-16")
    spans = {(task["start"], task["end"]) for task in dated.plan()["assignments"] if task["project"] == "Churn"}
    assert spans == {("2027-03-15", "2027-03-26")}
    first, second = dated.get("comparison", among=[base, dated.scenario]).json()["columns"]
    assert [(one["profit"], one["spend"], one["margin"]) for one in (first, second)] == [
        (5900, 1250, 4650),
        (8900, 1850, 7050),
    ]
    # Up to 16 April, Ada works 33 days and Bo 17.5: 10 and 5 in tasks, and 0.2 booked; and then 6 more.
    assert (first["time_used"], second["time_used"], second["gained"]) == (0.3, 0.42, ["Churn"])
    dated.scenario = base
    assert (dated.rows("projects")["Churn"][4], dated.reload()["plan"]["is_stale"]) == ("2027-03-08", False)


def test_an_impossible_pin_says_why_and_undo_takes_it_back(dated):
    error = dated.do("move start", task="fewest", project="Brand", day="2027-03-22")["error"]
    assert "Start Brand on 22 Mar 2027" in error and "Bo is booked" in error
    state = dated.send("POST", "/undo").json()
    assert (state["pins"], state["error"], state["plan"]["is_stale"]) == ([], "", False)


def test_both_ways_to_replan_have_their_true_figures(client):
    tab = Tab(client, client.post("/work", json={"kind": "demo without dates"}).json())
    tab.do(task="best")
    problem, price = clusterhire.read(clusterhire.demo.FOLDER, 150_000), tab.plan()["distance_price"]
    offers = tab.do("exclude", task="fewest", name="Nikhil Rao")["plan"]["offers"]
    afresh = clusterhire.solve(problem, exclude=["Nikhil Rao"], distance_price=price)
    assert offers["fewest"]["profit"] == tab.plan()["profit"] < offers["best"]["profit"] == afresh.profit
    assert offers["fewest"]["change_count"] < offers["best"]["change_count"]
    assert "stays near an earlier plan" in tab.get("plan.html").text
    tab.do("choose", choice="best")
    assert "Proved the best" in tab.get("plan.html").text
    assert tuple(tab.plan()["hired"]) == afresh.hired


@pytest.mark.parametrize("seed", range(8))
def test_edited_tables_download_as_a_workbook_that_reads_back_the_same(client, tmp_path, seed):
    firm, tab = random_firm(seed), Tab(client)
    write_tidy(tmp_path / "firm", (data := problem_for(firm)._data))
    for path in (tmp_path / "firm").iterdir():
        tab.add(path.name, path.read_bytes())
    tab.do("set options", options={"workweek": str(data.calendar.week)})
    tab.do("add people", task="best", name="=1+1", number=1, cells={"skills": "C++;UX Design=2", "rate": "0.125"})
    (tmp_path / "back.xlsx").write_bytes(tab.get("workbook/tables").content)
    back = clusterhire.read(tmp_path / "back.xlsx", calendar=True, workweek=str(data.calendar.week))
    assert (back._data.digest, "=1+1" in back.experts) == (tab.plan()["tables"], True)


def test_an_export_opens_whole_elsewhere_and_damage_is_refused(dated, tmp_path):
    dated.do("copy scenario", name="Other")
    dated.do("set cells", task="best", table="projects", cells=[[1, 1, "1"]])
    content, elsewhere = dated.get("export").content, client_for(tmp_path / "elsewhere")
    copy = Tab(elsewhere, elsewhere.put("/work", params={"name": "a"}, content=content).json())
    copy.scenario = dated.scenario
    again = elsewhere.put("/work", params={"name": "a"}, content=content).json()
    assert (copy.state["name"], Tab(elsewhere, again).state["name"]) == ("My firm", "My firm 2")
    for key in ("scenarios", "terms", "data", "plan"):
        assert copy.reload()[key] == dated.state[key]
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(newer := io.BytesIO(), "w") as other:
        other.writestr("workspace.json", archive.read("workspace.json").replace(b'format": 2', b'format": 3'))
    for bad, words in ((content[:-99], "damaged"), (b"", "damaged"), (newer.getvalue(), "newer clusterhire")):
        assert words in elsewhere.put("/work", params={"name": "a"}, content=bad).json()["detail"]


def test_a_tab_that_is_behind_is_refused(mended):
    other = Tab(mended.client, mended.key)
    mended.do("set terms", budget="30")
    change = {"change": {"kind": "set terms", "budget": "99"}}
    answers = other.send("PATCH", json=change), other.send("POST", "/undo"), other.send("DELETE")
    assert [one.status_code for one in (*answers, other.send("PUT", "/files", {"name": "a.csv"}))] == [409] * 4
    assert other.reload()["terms"]["budget"] == "30"


def test_a_full_disk_gives_a_message_and_loses_nothing(mended, monkeypatch):
    def connect(*words, real=sqlite3.connect, **how):
        (database := real(*words, **how)).execute("PRAGMA max_page_count = 1")  # no more than it has
        return database

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect)
        answer = mended.send("PUT", "/files", {"name": "staff.csv"}, content=STAFF * 2000)
        assert (answer.status_code, "disk is full" in answer.json()["detail"]) == (507, True)
        assert mended.rows("experts")["Bo"][2] == "10"
    assert mended.do("set terms", task="best", budget="30")["plan"]["profit"] == 140


def test_the_store_is_private_has_a_version_and_erases(mended, tmp_path):
    path = tmp_path / "work" / "workspaces.sqlite"
    assert [stat.S_IMODE(one.stat().st_mode) for one in (path.parent, path)] == [0o700, 0o600]
    assert b"ask HR" in path.read_bytes()
    mended.send("DELETE").raise_for_status()
    assert (b"ask HR" in path.read_bytes(), mended.send("GET").status_code) == (False, 410)
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (2,)
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(StorageError, match="newer"):
        Store(path.parent)
    path.write_bytes(b"not a database" * 99)
    with pytest.raises(StorageError, match="damaged"):
        Store(path.parent)


def test_every_route_to_saved_work_needs_the_token(mended):
    from clusterhire.web.routes import plans, tables, workspaces

    routes = [route for module in (plans, tables, workspaces) for route in module.router.routes]
    assert len(routes) > 15
    for route in routes:
        path = re.sub(r"{\w+}", "x", f"/work{route.path}".replace("{key}", mended.key))
        for header in ("", "Bearer wrong"):
            assert mended.client.request(*route.methods, path, headers={"Authorization": header}).status_code == 401
    assert mended.client.get(f"/api/{mended.key}/view").status_code == 404


def test_serving_a_source_again_opens_the_same_work_with_its_newer_files(firm, tmp_path):
    (firm / "experts.csv").rename(people := tmp_path / "who.csv")
    people.write_text(people.read_text().replace("cost", "TJM"))
    words = tmp_path / "work", firm, "--experts", people, "--column", "cost=TJM"
    with Served(*words) as server:
        tab = Tab(server.client, key := server.link.rpartition("=")[2])
        assert tab.do("set terms", task="best", budget="31")["plan"]["profit"] == 140
    people.write_text(people.read_text().replace("Ada,20", "Ada,25"))
    (firm / "collaborations.csv").unlink()
    with Served(*words) as again:
        tab = Tab(again.client, again.link.rpartition("=")[2])
        assert (tab.key, tab.rows("experts")["Ada"][2], tab.state["plan"]["is_stale"]) == (key, "25", True)
        assert (again.token != server.token, tab.state["data"]["files"]) == (True, ["projects.csv", "who.csv"])
