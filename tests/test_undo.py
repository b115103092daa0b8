"""Undo and Redo take one named step, and leave everything else alone."""

import io
import threading
import time
import zipfile

import pytest
from test_workbench import Tab, client, dated, mended

from clusterhire.web import backend

__all__ = ["client", "dated", "mended"]  # fixtures


def swap(tab, way="undo"):
    state = tab.send("POST", f"/{way}").raise_for_status().json()
    tab.scenario = state["scenario"]
    tab.reload()
    return state


def start(tab, kind=None, task="best", **details):
    """A solve that is not waited for."""
    tab.send("PATCH", json={"change": kind and {"kind": kind, **details}, "task": task}).raise_for_status()
    assert tab.reload()["running"]


def finish(tab):
    while tab.reload()["running"]:
        time.sleep(0.02)
    return tab.state


@pytest.fixture
def gate(monkeypatch):
    """Solves wait while it is cleared."""

    def waiting(*words, solve=backend.solve_scenario):
        assert event.wait(60)
        solve(*words)

    (event := threading.Event()).set()
    monkeypatch.setattr(backend, "solve_scenario", waiting)
    yield event
    event.set()


def test_undoing_a_rename_leaves_a_plan_that_finished_since(mended, gate):
    gate.clear()
    start(mended, "set terms", budget="30")
    mended.send("PATCH", json={"change": {"kind": "rename scenario", "name": "Spring"}})
    gate.set()
    assert finish(mended)["undo"] == "Rename “Base” to “Spring”"
    state = swap(mended)
    assert (state["scenarios"][0]["name"], state["plan"]["profit"], state["plan"]["is_stale"]) == ("Base", 140, False)
    assert (state["undo"], state["redo"]) == ("Set the budget to 30", "Rename “Base” to “Spring”")


def test_undo_goes_to_the_scenario_and_the_cell_and_stops_no_other_solve(dated, gate):
    base, copy = dated.scenario, dated.do("copy scenario", name="Copy")["scenario"]
    gate.clear()
    dated.scenario = base
    start(dated, "skip", name="Brand")
    dated.scenario = copy
    dated.do("set cells", table="projects", cells=[[2, 1, "7"]])
    dated.scenario = base
    state = swap(dated)
    assert state["swapped"] == {
        "label": "Edit Brand in Projects",
        "place": {"table": "projects", "row": 2, "column": 1},
    }
    assert state["scenario"] == copy and dated.rows("projects")["Brand"][2] != "7"
    dated.scenario = base
    assert dated.reload()["running"]
    gate.set()
    assert not finish(dated)["plan"]["is_stale"] and "Brand" not in dated.plan()["projects"]


def test_undoing_a_pin_brings_its_earlier_plan_back_and_redo_the_later(dated):
    before, after = dated.plan(), (dated.do("skip", task="fewest", name="Brand"), dated.plan())[1]
    swap(dated)
    assert (dated.plan(), dated.state["pins"]) == (before, [])
    assert not swap(dated, "redo")["running"]
    assert (dated.plan(), dated.state["redo"]) == (after, None) and before != after


def test_a_solve_that_undo_cut_off_is_started_again_by_redo(dated, gate):
    gate.clear()
    start(dated, "skip", name="Brand")
    assert not swap(dated)["running"]
    gate.set()
    swap(dated, "redo")
    assert not finish(dated)["plan"]["is_stale"] and "Brand" not in dated.plan()["projects"]


def test_undoing_a_deletion_brings_the_scenario_back_in_its_place(dated):
    base, plan = dated.scenario, dated.plan()
    dated.do("copy scenario", name="Copy")
    dated.scenario = base
    assert dated.do("delete scenario")["undo"] == "Delete the scenario “Base”"
    state = swap(dated)
    assert ([one["name"] for one in state["scenarios"]], state["scenario"]) == (["Base", "Copy"], base)
    assert dated.plan() == plan


def test_a_new_change_ends_redo_but_one_that_changes_nothing_does_not(mended):
    mended.do("set terms", budget="30")
    swap(mended)
    assert mended.do("set terms", budget="")["redo"] == "Set the budget to 30"
    assert mended.do("set terms", budget="40")["redo"] is None
    assert "nothing left to redo" in mended.send("POST", "/redo").json()["detail"]


def test_a_removed_file_is_kept_for_undo_and_an_added_one_for_redo(mended):
    mended.do("remove file", name="pipeline.csv")
    mended.add("other.csv", "Project,Value,Skills\nChurn,5,SQL\n")
    swap(mended), swap(mended)
    assert list(mended.rows("projects")) == ["Audit", "Brand"]
    swap(mended, "redo"), swap(mended, "redo")
    assert list(mended.rows("projects")) == ["Churn"]


def test_removing_a_pinned_start_puts_the_dates_back(client):
    tab = Tab(client, client.post("/work", json={"kind": "demo"}).json())
    tab.do(task="best")
    before, rows = tab.plan(), tab.rows("projects")
    assert rows["Claims portal"][4] == "2027-02-15"
    (pin,) = tab.do("move start", task="best", project="Claims portal", day="2027-03-01")["pins"]
    assert pin["text"] == "Start Claims portal on 1 Mar 2027, 2 weeks late and outside its dates"
    assert "Aylin Demir is on leave" in tab.state["error"]
    tab.do("unpin", task="best", pin="start", names=pin["names"])
    assert (tab.rows("projects"), tab.plan()["tables"]) == (rows, before["tables"])
    assert tab.plan()["profit"] == before["profit"] and "Claims portal" in tab.plan()["projects"]


def test_moved_dates_follow_a_renamed_project_and_go_with_turning_it_down(dated):
    dated.do("move start", project="Churn", day="2027-03-16")
    dated.do("set cells", task="best", table="projects", cells=[[3, 0, "Retention"]])
    assert dated.plan()["starts"]["Retention"] == "2027-03-15"
    assert dated.do("skip", name="Retention")["terms"]["shifts"] == {}


@pytest.mark.parametrize(("day", "charges"), [("2027-03-08", 50), ("2027-03-22", 150), ("2027-02-15", 0)])
def test_a_start_outside_its_dates_is_charged_for_each_week_of_delay(client, day, charges):
    (tab := Tab(client)).add("experts.csv", "name,rate,skills\nAda,10,SQL\n")
    project = "Audit,900,SQL,2027-03-01,2027-03-05,2027-03-08,50"
    tab.add("projects.csv", f"name,profit,skills,start,end,latest_start,delay_cost\n{project}\n")
    tab.do("move start", task="best", project="Audit", day=day)
    assert (tab.plan()["starts"], tab.plan()["charges"]) == ({"Audit": day}, charges)


def test_a_report_says_that_a_start_is_outside_its_dates_or_that_the_plan_is_old(dated):
    assert "out of date" not in dated.get("plan.html").text
    dated.do("move start", task="best", project="Churn", day="2027-03-16")
    report = dated.get("plan.html").text
    assert "Churn is pinned to start 1 week late" in report and "Changes to the tables" not in report
    dated.do("set cells", table="experts", cells=[[1, 4, "999"]])
    assert "This plan is out of date" in dated.get("plan.html").text
    with zipfile.ZipFile(io.BytesIO(dated.get("plan.xlsx").content)) as book:
        assert b"This plan is out of date" in book.read("xl/sharedStrings.xml")


def test_a_load_or_skills_typed_beside_a_projects_roles_get_a_doubt(dated):
    dated.do("set cells", table="projects", cells=[[1, 2, "Design"], [2, 6, "50%"], [3, 1, "7"]])
    assert [(*mark[:3], "Roles" in mark[3]) for mark in dated.marks()] == [
        ("projects", 1, 2, True),
        ("projects", 2, 6, True),
    ]
