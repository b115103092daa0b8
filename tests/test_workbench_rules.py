"""Rules and tags, through the page's routes. Rules are picked by what they do, and never by name."""

import io
import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from test_workbench import Tab, client_for

import clusterhire
from clusterhire.model.api import row_kinds

# Each project takes one person for five days, and none can slip. With no rules Ada does all three.
PEOPLE = "name,skills,rate,office,Bonus\nAda,SQL,100,Oslo,77701\nBo,SQL,200,Rome,77702\n"
PROJECTS = (
    "name,profit,skills,start,end,client\n"
    "Audit,5000,SQL,2027-03-01,2027-03-05,Acme\n"
    "Brand,4000,SQL,2027-03-08,2027-03-12,Bolt\n"
    "Churn,3000,SQL,2027-03-15,2027-03-19,Bolt\n"
)
HEADER = "subject,rule,object,amount\n"


def words_that_change(subject, target, outcome):
    """The rules under which the library's own plan has this outcome."""
    people = [{"name": name, "skills": "SQL", "rate": rate} for name, rate in (("Ada", 100), ("Bo", 200))]
    header, *rows = (line.split(",") for line in PROJECTS.splitlines())
    work, found = [dict(zip(header, row, strict=True)) for row in rows], []
    for word, kind in row_kinds().items():
        if (kind.subject_kind == "expert") == (subject == "Ada"):
            rules = [(subject, word, target, 30 if kind.amount_is else "")]
            plan = clusterhire.solve(clusterhire.Problem(people, work, calendar=True, rules=rules), net=True)
            found += [word] if outcome(kind, plan) else []
    return found


@pytest.fixture(scope="module")
def rival():
    return words_that_change("Audit", "Brand", lambda kind, plan: not kind.amount_is and plan.profit == 8000)[0]


@pytest.fixture(scope="module")
def charged():
    return words_that_change("Ada", "Audit", lambda _, plan: plan.charges == 150)[0]


NEEDS = next(word for word, kind in row_kinds().items() if kind.needs_object)


def firm(folder, rules=None, people=PEOPLE, projects=PROJECTS):
    tab = Tab(client_for(folder))
    tab.add("experts.csv", people)
    tab.add("projects.csv", projects)
    if rules:
        tab.add("rules.csv", HEADER + rules)
    return tab


def rows_of(tab, table="rules"):
    return [row[1:] for row in tab.get("table", table=table).json()["rows"]]


def refusal(tab, kind, **details):
    answer = tab.send("PATCH", json={"change": {"kind": kind, **details}})
    assert answer.status_code == 422
    return answer.json()


def places(marks):
    return [(mark["table"], mark["row"], mark["text"]) for mark in marks[1:]]


@pytest.mark.parametrize("word", row_kinds())
def test_every_rule_is_offered_and_can_be_added_and_removed(tmp_path, word):
    tab = firm(tmp_path)
    (kind,) = (one for one in tab.state["data"]["rule_kinds"] if one["word"] == word)
    assert kind["meaning"] == row_kinds()[word].meaning
    subject, name = ("office=Oslo", "Ada") if kind["subject_kind"] == "expert" else ("client=Bolt", "Churn")
    amount = "2" if kind["amount_is"] else ""
    tab.do("add rule", subject=subject, rule=word, object="Audit", amount=amount)
    assert rows_of(tab) == [[subject, word, "Audit", *amount.split()]]
    for of, covered in ((kind["subject_kind"], name), ("project", "Audit")):
        assert [one["row"] for one in tab.get("rules", kind=of, name=covered).json()["rules"]] == [1]
    assert tab.get("rules", kind="expert", name="Bo").json()["rules"] == []
    assert "already" in refusal(tab, "add rule", subject=subject, rule=word, object="audit", amount=amount)["detail"]
    tab.do("delete rows", table="rules", rows=[1])
    assert tab.get("rules", kind="project", name="Audit").json()["rules"] == []


def test_a_bad_rule_is_refused_from_a_panel_and_marked_in_the_table(tmp_path, rival):
    tab = firm(tmp_path)
    assert 'Did you mean "Brand"' in refusal(tab, "add rule", subject="Audit", rule=rival, object="Brnad")["detail"]
    assert rows_of(tab) == []
    rows = [["Audit", rival, "client=Blot"], ["Audit", "hates", "Brand"], ["Nobody", rival, "Brand"]]
    tab.do(
        "set cells", table="rules", cells=[[r, c, text] for r, row in enumerate(rows, 1) for c, text in enumerate(row)]
    )
    assert [mark[:3] for mark in tab.marks()] == [("rules", 1, 2), ("rules", 2, 1), ("rules", 3, 0)]
    assert tab.get("menu", of="project", text="BOL").json()["entries"] == [
        {"value": "client=Bolt", "note": "2 projects"}
    ]


def test_a_menu_is_bounded_and_has_room_for_tags(tmp_path):
    people = "name,skills,rate,office\n" + "".join(f"P{at},SQL,1,O{at % 3}\n" for at in range(3000))
    tab = firm(tmp_path, people=people)
    menu = tab.get("menu", of="expert").json()
    assert (len(menu["entries"]), menu["more"], menu["entries"][-1]["note"]) == (30, 2974, "1,000 people")
    assert tab.get("menu", of=["expert", "project"], text="p29").json()["entries"][0]["value"] == "P29"


def test_rules_follow_names_and_a_prerequisite_is_not_deleted_in_silence(tmp_path, charged):
    rules = f"Brand,{NEEDS},Audit,\nAudit,{charged},Churn,5\nAda,{charged},Audit,9\n"
    tab = firm(tmp_path, rules, people=PEOPLE.replace("Bo,", "Audit,"))  # a person with a project's name
    tab.do("set cells", table="projects", cells=[[1, 0, "Assess"]])
    tab.do("set cells", table="experts", cells=[[1, 0, "Ida"]])
    assert [row[::2] for row in rows_of(tab)] == [["Brand", "Assess"], ["Audit", "Churn"], ["Ida", "Assess"]]
    refused = refusal(tab, "delete rows", table="projects", rows=[1])
    assert places(refused["marks"]) == [("rules", 1, f"Brand {NEEDS} Assess")]
    tab.do("delete rows", table="projects", rows=[1, 2])
    assert (rows_of(tab), tab.marks()) == ([["Audit", charged, "Churn", "5"]], [])


def test_edits_find_their_rule_by_all_its_words_and_their_column_by_its_header(tmp_path, charged):
    tab = firm(tmp_path, f"Ada,{charged},Audit,5\nBo,{charged},Audit,5\n")
    tab.do("delete rows", table="rules", rows=[1])
    tab.do("set cells", table="rules", cells=[[2, 3, "6"]])
    tab.do("set cells", table="experts", cells=[[1, 10, "Paris"]])
    tab.add("rules.csv", HEADER + f"Ada,{charged},Brand,5\nBo,{charged},Churn,5\nBo,{charged},Audit,5\n")
    assert [row[2:] for row in rows_of(tab)] == [["Brand", "5"], ["Churn", "5"], ["Audit", "6"]]
    tab.add("experts.csv", "name,skills,rate,desk,Office\nAda,SQL,100,office,Oslo\nBo,SQL,200,B,Rome\n")
    assert [row[10:] for row in rows_of(tab, "experts")] == [["office", "Paris"], ["B", "Rome"]]
    tab.do("set cells", table="experts", cells=[[1, 11, "Oslo"]])
    assert tab.get("table", table="experts").json()["edits"] == 0


def test_typed_tables_take_a_tag_column_that_leave_can_name(tmp_path):
    tab = Tab(client_for(tmp_path))
    tab.do("add people", name="Dev", number=2, cells={"skills": "SQL", "rate": "100"})
    cells = ["Audit", "5000", "SQL", "2027-03-01", "2027-03-05"]
    tab.do("set cells", task="best", table="projects", cells=[[1, at, text] for at, text in enumerate(cells)])
    (hired,) = tab.plan()["hired"]
    assert tab.do("add column", table="experts", header="office")["plan"]["is_stale"] is False
    assert "already" in refusal(tab, "add column", table="experts", header="Rate")["detail"]
    tab.do("set cells", table="experts", cells=[[int(hired[-1]), 10, "Oslo"]])
    leave = ["office=Oslo", "2027-03-01", "2027-03-05"]
    tab.do("set cells", task="best", table="leave", cells=[[1, at, text] for at, text in enumerate(leave)])
    assert {hired, *tab.plan()["hired"]} == {"Dev 1", "Dev 2"}
    tab.do("remove column", table="experts", header="office")
    assert [mark[:3] for mark in tab.marks()] == [("leave", 1, 0)]


@pytest.mark.parametrize(("header", "column"), [(None, 8), ("Stage", 10)])
def test_a_column_that_is_more_than_a_tag_says_so(tmp_path, header, column):
    tab = firm(tmp_path)
    if header:
        tab.do("add column", table="projects", header=header)
    tab.do("set cells", table="projects", cells=[[1, column, "Lost"], [2, column, "Won"], [3, column, "Won"]])
    assert (tab.state["data"]["size"]["projects"], tab.marks()[0][:3]) == (2, ("projects", None, column))


def test_a_pin_against_a_rule_names_it_and_a_conflict_links_to_its_row(tmp_path, rival, charged):
    tab = firm(tmp_path, f"Bo,{charged},Churn,30\nAudit,{rival},Brand,\n")
    tab.do(task="best")
    change = {"kind": "move start", "project": "Brand", "day": "2027-03-08"}
    cautions = tab.send("PATCH", json={"change": change}).json()["cautions"]
    assert places(cautions) == [("file:rules.csv", 2, f"Audit {rival} Brand")]
    tab.reload()
    change = {"kind": "give task", "project": "Churn", "role": "SQL", "person": "Bo", "instead_of": "Ada"}
    assert [place[:2] for place in places(tab.send("PATCH", json={"change": change}).json()["cautions"])] == [
        ("file:rules.csv", 1)
    ]
    tab.reload()
    tab.do("set cells", table="rules", cells=[[1, 3, "31"]])
    marks = tab.do("require", task="best", name="Audit")["error_marks"]
    assert ("rules", 2, f"Audit {rival} Brand") in places(marks)


@pytest.mark.parametrize("word", [word for word, kind in row_kinds().items() if kind.subject_kind == "expert"])
def test_a_task_is_refused_only_where_a_rule_forbids_it(tmp_path, word):
    kind = row_kinds()[word]
    tab = firm(tmp_path, f"office=Rome,{word},Audit,{'1' if kind.amount_is else ''}\n")
    tab.do(task="best")
    change = {"kind": "give task", "project": "Audit", "role": "SQL", "person": "Bo", "instead_of": "Ada"}
    answer = tab.send("PATCH", json={"change": change})
    assert (f"row 2: office=Rome {word} Audit" in answer.json().get("detail", "")) == kind.is_hard


def test_charges_add_up_and_edits_leak_no_column_that_no_rule_names(tmp_path, charged):
    tab = firm(tmp_path)
    base = tab.do(task="best")["scenario"]
    tab.do("copy scenario", name="Travel")
    tab.do("set cells", table="experts", cells=[[2, 10, "Oslo"], [1, 11, "77703"]])
    tab.do("set cells", table="projects", cells=[[1, 7, "12"]])
    plan = tab.do("add rule", task="best", subject="office=Oslo", rule=charged, object="client=Bolt", amount="30")[
        "plan"
    ]
    assert (plan["charges"], plan["before"]["charges"]) == (10 * 30, 0)
    first, second = tab.get("comparison", among=[base, tab.scenario]).json()["columns"]
    assert (first["after_charges"], second["after_charges"], tab.plan()["value"]) == (10_500, 10_200, 10_200)
    assert second["terms"] == [
        "People: Bo has office Oslo.",
        "Projects: Audit has delay cost 12.",
        f"Rules: “office=Oslo {charged} client=Bolt (30 a day)” is added.",
    ]
    with zipfile.ZipFile(io.BytesIO(tab.get("plan.xlsx", hide_pay=True).content)) as book:
        texts = [book.read(name).decode() for name in book.namelist() if name.endswith(".xml")]
    texts += [tab.get(f"plan.{extension}", hide_pay=True).text for extension in ("html", "ics")]
    assert [secret for secret in ("Bonus", "77701", "77702", "77703") if secret in "".join(texts)] == []
    for path in ("/workbook/tables", "/workbook/sheets", "/export"):
        assert tab.send("GET", path, {"hide_pay": True}).status_code == 422
    (tmp_path / "back.xlsx").write_bytes(tab.get("workbook/tables").content)
    assert clusterhire.read(tmp_path / "back.xlsx", calendar=True)._data.digest == tab.plan()["tables"]


def test_a_sheet_can_be_used_as_rules(tmp_path, rival):
    tab = firm(tmp_path)
    tab.add("misc.csv", f"One,How,Other\nAudit,{rival},Brand\n")
    tab.do("use sheet", table="file:misc.csv", use="nothing")
    assert rows_of(tab) == []
    tab.do("use sheet", task="best", table="file:misc.csv", use="rules")
    assert tab.plan()["projects"] == ["Audit", "Churn"]


def as_format_1(document):
    """Without the keys that format 2 brought."""
    for owner in (document, *filter(None, (one["outcome"] for one in document["scenarios"]))):
        del owner["sources"]["added_columns"], owner["sources"]["stored_before_rules"]
        for key in ("charges_before", "payroll_before", "open_days_before"):
            owner.pop(key, None)
    document["origin_files"] = list(document.pop("last_served")["files"])
    del document["kept_together"]
    for owner in (one for scenario in document["scenarios"] for one in (scenario, scenario["outcome"]) if one):
        for key in ("assign_part", "split", "split_cost", "open_rate", "cover_after"):
            del owner["terms"][key]
        for edits in owner["edits"].values():
            edits[:] = [{"key": [edit["record"]["key"]["name"]], "cells": edit["cells"]} for edit in edits]
    return document


@pytest.mark.parametrize("target", ["Brand", "A project that is long gone"])
def test_files_stored_before_rules_are_read_as_they_were_until_the_user_chooses(tmp_path, rival, target):
    projects = PROJECTS.replace("client", "delay_cost")  # whose cells are no amounts
    tab = firm(tmp_path, f"Audit,{rival},{target},\n", projects=projects)
    tab.do("set terms", split=False)
    tab.do("use sheet", table="file:rules.csv", use="nothing")
    tab.do("read column", table="file:projects.csv", column=5, field="ignored")
    tab.do("set cells", task="best", table="projects", cells=[[2, 1, "4500"]])
    plan = tab.plan()
    with closing(sqlite3.connect(tmp_path / "workspaces.sqlite")) as database, database:
        document = as_format_1(json.loads(database.execute("SELECT document FROM workspaces").fetchone()[0]))
        for owner in (document, document["scenarios"][0]["outcome"]):  # format 1 passed both over unasked
            owner["sources"] |= {"uses": {}, "ignored": {}}
        database.execute("UPDATE workspaces SET document = ?", [json.dumps(document)])
        database.executescript("DROP TABLE steps; CREATE TABLE history (workspace, revision, document)")
        database.execute("PRAGMA user_version = 1")
    tab = Tab(client_for(tmp_path), tab.key)
    assert (tab.plan(), plan["format"], tab.state["plan"]["is_stale"]) == (plan, 2, False)
    assert [mark[:3] for mark in tab.marks()] == [("file:projects.csv", None, 5), ("file:rules.csv", None, None)]
    assert (tab.rows("projects")["Brand"][2], len(tab.get("board").json()["projects"])) == ("4500", 3)
    tab.do("use sheet", table="file:rules.csv", use="rules")
    assert (tab.state["data"]["size"] is None) == (target != "Brand")
    assert tab.plan() == plan


def test_an_amount_in_another_currency_than_the_files_is_refused(tmp_path):
    (tab := Tab(client_for(tmp_path))).add("experts.csv", "name,rate,skills\nAda,£10,SQL\n")
    tab.add("projects.csv", "name,profit,skills,start,end\nAudit,£900,SQL,2027-03-01,2027-03-05\n")
    rule = {"kind": "add rule", "subject": "Ada", "rule": "avoids", "object": "Audit"}
    assert "Convert to one currency" in tab.send("PATCH", json={"change": rule | {"amount": "€50"}}).json()["detail"]
    assert tab.do(**rule, amount="£50", task="best")["plan"]["charges"] == 250
