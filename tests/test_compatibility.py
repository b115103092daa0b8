"""What was released keeps working. Each folder of `released/` was written by that release, from made-up data."""

import json
import shutil
from pathlib import Path

import pytest
from surface import surface
from test_workbench import Tab, client_for

import clusterhire

RELEASES = sorted((Path(__file__).parent / "released").iterdir())


def breaks(released, now, place=""):
    """What has gone or changed, and what is newly demanded."""
    if not isinstance(released, dict):
        return [] if now == released or (released in (True, "required") and not place.endswith("place")) else [place]
    found = [f"{place}/{key} is gone" for key in released if key not in now]
    found += [fault for key in released if key in now for fault in breaks(released[key], now[key], f"{place}/{key}")]
    demanded = [
        key for key, new in now.items() if new is True or (isinstance(new, dict) and new.get("default") == "required")
    ]
    return found + [f"{place}/{key} is newly required" for key in demanded if key not in released]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_the_released_surface_is_all_there(release):
    assert breaks(json.loads((release / "surface.json").read_text()), surface()) == []


def test_a_loss_a_move_and_a_new_demand_are_each_noticed():
    released = {"f": {"a": {"place": 1, "default": "0"}}, "g": {}, "solve": {"--seed": False}}
    now = {"f": {"a": {"place": 2, "default": "0"}}, "solve": {"--seed": False, "--new": True}}
    assert breaks(released, now) == ["/g is gone", "/f/a/place", "/solve/--new is newly required"]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_released_plan_and_its_tidy_tables_open_whole(release, run, tmp_path):
    tables, path = release / "tables", release / "plan.json"
    plan = clusterhire.read_plan(path)
    is_dated = plan.calendar is not None
    problem = clusterhire.read(tables, calendar=is_dated)
    assert plan.to_dict() == json.loads(path.read_text())
    assert run("check", tables, path).exit_code == 0
    assert clusterhire.replan(problem, plan).assignments == plan.assignments
    assert problem._data.digest == plan.tables
    assert run("tidy", tables, "--out", tmp_path, *(["--calendar"] if is_dated else [])).exit_code == 0
    assert clusterhire.read(tmp_path, calendar=is_dated)._data.digest == plan.tables
    for table in tables.glob("*.csv"):
        pairs = zip((tmp_path / table.name).read_text().splitlines(), table.read_text().splitlines(), strict=True)
        # A skill such as UX Design needs no JSON around it.
        assert all(now == released for now, released in pairs if '""UX Design""' not in released)


def having(name):
    return pytest.mark.parametrize(
        "release", [one for one in RELEASES if (one / name).exists()], ids=lambda one: one.name
    )


@having("untidy-settings.json")
def test_released_settings_read_the_files_as_they_did(release):
    problem = clusterhire.read(release / "untidy", settings=release / "untidy-settings.json")
    assert problem._data.digest == clusterhire.read_plan(release / "untidy-plan.json").tables


def assert_shows_what_the_release_did(tab, release):
    """`workspace.json` has each scenario's plan and rows, as that release showed them."""
    expected = json.loads((release / "workspace.json").read_text())
    assert [one["name"] for one in tab.state["scenarios"]] == list(expected)
    for scenario in tab.state["scenarios"]:
        tab.scenario, shown = scenario["id"], expected[scenario["name"]]
        tab.reload()
        assert tab.plan() == shown["plan"]
        for table, rows in shown["tables"].items():
            now = tab.get("table", table=table).json()["rows"]
            # A table may have gained columns at its end.
            assert [row[: len(old)] for row, old in zip(now, rows, strict=True)] == rows
    assert "<svg" in tab.get("series/sweep").text


@having("workspaces.sqlite")
def test_a_released_database_opens_whole_and_can_still_undo(release, tmp_path):
    shutil.copy(release / "workspaces.sqlite", tmp_path)
    client = client_for(tmp_path)
    (listed,) = client.get("/work").json()["workspaces"]
    assert_shows_what_the_release_did(tab := Tab(client, listed["id"]), release)
    assert tab.state["terms"]["hire"] == ["Una Roy"]
    while tab.reload()["undo"]:
        tab.send("POST", "/undo").raise_for_status()
    assert (tab.state["data"]["files"], len(tab.state["scenarios"])) == ([], 1)


@having("workspace.zip")
def test_a_released_export_opens_whole(release, tmp_path):
    client = client_for(tmp_path)
    key = client.put("/work", params={"name": "Spring.zip"}, content=(release / "workspace.zip").read_bytes()).json()
    assert_shows_what_the_release_did(Tab(client, key), release)
