"""Saved work that is damaged, or that cannot be reached."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from test_workbench import Tab, client, client_for, mended

from clusterhire.workbench import database

__all__ = ["client", "mended"]  # fixtures


def run_sql(folder, statement, *values):
    with closing(sqlite3.connect(folder / "workspaces.sqlite", isolation_level=None)) as connection:
        connection.execute(statement, values)


@pytest.mark.parametrize("document", ['{"name": "Cut sh', '{"name": 7}', "[]", b"\xff\xfe"])
def test_a_damaged_workspace_is_listed_and_deleted_and_harms_no_other(mended, tmp_path, document):
    client, damaged = mended.client, Tab(mended.client).key
    run_sql(tmp_path / "work", "UPDATE workspaces SET document = ? WHERE id = ?", document, damaged)
    assert len(client.get("/work").json()["workspaces"]) == 2
    assert "Part of this workspace is damaged" in client.get(f"/work/{damaged}").json()["detail"]
    client.delete(f"/work/{damaged}").raise_for_status()
    assert [one["id"] for one in client.get("/work").json()["workspaces"]] == [mended.key]
    assert mended.rows("experts")["Bo"][2] == "10"


def test_a_damaged_file_is_never_read_as_if_it_were_whole(mended, tmp_path):
    run_sql(tmp_path / "work", "UPDATE blobs SET content = replace(content, 'Oslo,20', 'Oslo,29')")
    assert "damaged" in client_for(tmp_path / "work").get(f"/work/{mended.key}").json()["detail"]


def test_a_damaged_step_changes_nothing(mended, tmp_path):
    run_sql(tmp_path / "work", "UPDATE steps SET step = '{'")
    assert "that step is damaged" in mended.send("POST", "/undo").json()["detail"]
    assert mended.do("set terms", task="best", budget="30")["plan"]["profit"] == 140


def test_one_damaged_workspace_does_not_stop_the_upgrade_of_the_others(tmp_path):
    shutil.copy(Path(__file__).parent / "released" / "1e0a7f1" / "workspaces.sqlite", tmp_path)
    run_sql(tmp_path, "INSERT INTO workspaces VALUES ('bad', '{', 1, 1, '')")
    client = client_for(tmp_path)
    good, bad = client.get("/work").json()["workspaces"]
    assert (bad["name"], bool(Tab(client, good["id"]).state["plan"])) == ("A damaged workspace", True)


def test_a_lock_that_is_held_elsewhere_is_called_a_lock(mended, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "SECONDS_TO_WAIT", 0.05)
    with closing(sqlite3.connect(tmp_path / "work" / "workspaces.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        detail = mended.send("PATCH", json={"change": {"kind": "set terms", "budget": "30"}}).json()["detail"]
    assert "Another program has locked" in detail and "disk" not in detail
    assert mended.do("set terms", budget="30")["terms"]["budget"] == "30"
