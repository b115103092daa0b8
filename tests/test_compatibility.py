"""What was released keeps working. Each folder of `released/` was written by that release, from the made-up demo."""

import json
from pathlib import Path

import pytest
from surface import surface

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
    problem, plan = clusterhire.read(tables), clusterhire.read_plan(path)
    assert plan.to_dict() == json.loads(path.read_text())
    assert run("check", tables, path).exit_code == 0
    assert clusterhire.replan(problem, plan).assignments == plan.assignments
    assert problem._data.digest == plan.tables
    assert run("tidy", tables, "--out", tmp_path).exit_code == 0
    assert clusterhire.read(tmp_path)._data.digest == plan.tables
    for table in tables.iterdir():
        pairs = zip((tmp_path / table.name).read_text().splitlines(), table.read_text().splitlines(), strict=True)
        # A skill such as UX Design needs no JSON around it.
        assert all(now == released for now, released in pairs if '""UX Design""' not in released)
