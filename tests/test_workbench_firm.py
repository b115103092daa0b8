"""Staff, signed work, open seats and parts, through the page's routes. Each figure is worked on paper."""

import pytest
from test_workbench import Tab, client_for
from test_workbench_rules import refusal, rows_of

import clusterhire

# Audit takes two people for four weeks, and Bo is away for the third. Cy could cover, but not in that week.
FILES = {
    "experts.csv": (
        "name,skills,rate,kind,target,until\n"
        "Ada,SQL,100,staff,70%,\nBo,SQL,100,staff,,\nCy,SQL,300,contractor,,2027-03-12\n"
    ),
    "projects.csv": (
        "name,profit,start,end,latest_start,status\n"
        "Audit,50000,2027-03-01,2027-03-26,,signed\nBrand,9000,2027-04-05,2027-04-09,2027-04-19,\n"
    ),
    "roles.csv": "project,role,skills,headcount,person,split\nAudit,Analyst,SQL,2,Ada;Bo,\nBrand,Lead,SQL,1,,no\n",
    "leave.csv": "person,start,end\nBo,2027-03-15,2027-03-19\n",
}
HOLE = {"project": "Audit", "role": "Analyst", "start": "2027-03-15"}


def firm_in(tab, **files):
    for name, text in (FILES | {f"{name}.csv": text for name, text in files.items()}).items():
        tab.add(name, text)
    return tab


@pytest.fixture
def tab(tmp_path):
    return firm_in(Tab(client_for(tmp_path)))


def column(tab, table, field):
    return [one.get("field") for one in tab.get("table", table=table).json()["columns"]].index(field)


def cells(tab, table, field):
    return [row[column(tab, table, field)] for row in rows_of(tab, table)]


def type_in(tab, table, row, field, text, task=None):
    return tab.do("set cells", task, table=table, cells=[[row, column(tab, table, field), text]])


def figures(state):
    return [state["plan"][key] for key in ("open_days", "profit", "spend", "payroll", "margin")]


def tasks(tab, who):
    return [(one["start"], one["end"]) for one in tab.plan()["assignments"] if one["expert"] == who]


def add_di(tab, rate="400"):
    return tab.do("add people", "best", name="Di", number=1, cells={"skills": "SQL", "rate": rate})


def test_an_edit_keeps_the_kinds_the_signed_work_and_the_incumbents(tab):
    # The horizon is 1 March to 23 April: 40 days at 100 for each of two.
    assert figures(tab.do(task="best")) == [5, 59000, 0, 8000, 51000]
    assert tab.state["plan"]["unstaffed"] == ["5 days of signed work cannot be staffed, in 1 open seat."]
    assert figures(type_in(tab, "projects", 2, "profit", "9500", "best")) == [5, 59500, 0, 8000, 51500]
    assert cells(tab, "experts", "kind") == ["staff", "staff", "contractor"]
    assert cells(tab, "experts", "target") == ["70%", "", ""]
    assert (cells(tab, "roles", "person"), cells(tab, "roles", "split")) == (["Ada;Bo", ""], ["", "no"])
    assert tab.marks() == []


def test_the_exported_tables_are_the_same_firm(tab, tmp_path):
    type_in(tab, "experts", 3, "kind", "candidate", "best")
    (tmp_path / "tables.xlsx").write_bytes(tab.get("workbook/tables").content)
    plan = clusterhire.solve(clusterhire.read(tmp_path / "tables.xlsx", calendar=True), net=True, split=True)
    assert (plan.tables, plan.open_days, plan.payroll) == (tab.plan()["tables"], 5, 8000)


@pytest.mark.parametrize("header", ["Status", "Stage"])
def test_a_column_in_the_firms_own_words_can_be_overridden(tmp_path, header):
    projects = FILES["projects.csv"].replace("status", header).replace("19,\n", "19,Proposal\n")
    tab = firm_in(Tab(client_for(tmp_path)), projects=projects)
    if header != "Status":
        tab.do("read column", table="file:projects.csv", column=5, field="status", header=header)
    assert type_in(tab, "experts", 3, "rate", "350", "best")["plan"]["open_days"] == 5
    assert [one["signed"] for one in tab.get("board").json()["projects"]] == [True, False]
    type_in(tab, "projects", 1, "status", "", "best")
    assert [one["signed"] for one in tab.get("board").json()["projects"]] == [False, False]


@pytest.mark.parametrize("is_typed", [False, True])
def test_incumbents_follow_a_name_and_come_back_with_it(tab, is_typed):
    if is_typed:
        type_in(tab, "roles", 1, "person", "Ada; Bo")
    type_in(tab, "experts", 2, "name", "Bo; the elder")
    assert (cells(tab, "roles", "person")[0], tab.marks()) == ('["Ada", "Bo; the elder"]', [])
    tab.do("delete rows", table="experts", rows=[2])
    assert (cells(tab, "roles", "person"), tab.marks()) == (["Ada", ""], [])
    type_in(tab, "experts", 1, "name", "Ava")
    tab.do("restore rows", table="experts", rows=[2])
    assert (cells(tab, "roles", "person")[0], tab.marks()) == ("Ava;Bo", [])


def test_an_open_seat_is_on_the_board_with_who_could_take_it(tab):
    tab.do(task="best")
    board = tab.get("board").json()
    (row,) = board["open_roles"]
    assert [(span["from"], span["to"], span["part"]) for span in row["spans"]] == [(14, 18, True)]
    assert [
        [span.get("part") for span in one["spans"] if span.get("project") == "Audit"] for one in board["people"]
    ] == [
        [None],
        [True, True],
        [],
    ]
    takers = tab.get("takers", end="2027-03-19", **HOLE).json()
    assert {one["name"]: one["state"] for one in takers} == {"Bo": "on leave", "Cy": "unavailable"}
    assert "Bo is on leave" in tab.get("open-seat", **HOLE).json()[0]


def test_an_open_seat_can_be_priced_and_given_to_someone(tab):
    assert figures(add_di(tab)) == [0, 59000, 2000, 8000, 49000]
    assert figures(tab.do("set terms", "best", open_rate="250")) == [5, 59000, 1250, 8000, 49750]
    assert tab.state["plan"]["before"] | {"charges": 0} == {
        "profit": 59000,
        "spend": 2000,
        "payroll": 8000,
        "charges": 0,
        "open_days": 0,
    }
    state = tab.do("give task", "fewest", person="Di", instead_of=None, **HOLE)
    assert (figures(state), tasks(tab, "Di")) == ([0, 59000, 2000, 8000, 49000], [("2027-03-15", "2027-03-19")])
    part = "Di is Analyst on Audit, 15 Mar 2027 to 19 Mar 2027, at 100%"
    assert [pin["text"] for pin in state["pins"]] == ["Ada is Analyst on Audit", part]
    pin = type_in(tab, "experts", 4, "name", "Dee")["pins"][1]
    assert pin["text"] == part.replace("Di", "Dee")
    assert tab.do("unpin", "best", pin=pin["pin"], names=pin["names"])["plan"]["open_days"] == 5


def test_a_partner_who_is_pinned_too_is_named(tab):
    add_di(tab)
    change = {"kind": "give task", "person": "Di", "instead_of": "Bo", **HOLE | {"start": "2027-03-22"}}
    (caution,) = tab.send("PATCH", json={"change": change}).json()["cautions"]
    assert "Di takes the place of Bo" in str(caution) and "pinned too: Ada" in str(caution)


def test_an_incumbent_who_is_given_other_work_is_said_to_risk_their_own(tmp_path):
    projects = FILES["projects.csv"].replace("2027-04-05,2027-04-09,2027-04-19,", "2027-03-01,2027-03-05,,")
    tab = firm_in(Tab(client_for(tmp_path)), projects=projects)
    tab.do("set terms", "best", split=True)
    change = {"kind": "give task", "project": "Brand", "role": "Lead", "person": "Ada", "instead_of": "Cy"}
    (caution,) = tab.send("PATCH", json={"change": change}).json()["cautions"]
    assert "Ada is the incumbent as Analyst on Audit" in str(caution)


def test_one_of_two_parts_changes_hands_and_moves_with_its_project(tab):
    add_di(tab)
    tab.do("give task", "fewest", **HOLE | {"start": "2027-03-22"}, person="Di", instead_of="Bo")
    assert ("2027-03-22", "2027-03-26") in tasks(tab, "Di")
    assert ("2027-03-01", "2027-03-12") in tasks(tab, "Bo")
    assert not tab.do("move start", "fewest", project="Audit", day="2027-03-08")["error"]
    assert ("2027-03-29", "2027-04-02") in tasks(tab, "Di")
    assert [pin["pin"] for pin in tab.do("exclude", name="Di")["pins"]] == ["exclude", "start", "assign"]


def test_a_new_workspace_allows_splits_and_a_slip_in_its_terms_is_refused(tab):
    tab.do("set terms", "best", split_cost="1k", cover_after=" 3")
    assert [tab.plan()[key] for key in ("split", "split_cost", "cover_after")] == [True, 1000, 3]
    for slip in ({"cover_after": "a week"}, {"cover_after": "0"}, {"open_rate": "dear"}, {"split_cost": "-1"}):
        refusal(tab, "set terms", **slip)
    assert not tab.reload()["plan"]["is_stale"]


def test_compare_has_the_payroll_the_open_days_and_the_parts(tab):
    tab.do(task="best")
    tab.do("copy scenario", name="With Di")
    tab.do("add people", "best", name="Di", number=1, cells={"skills": "SQL", "rate": "50", "kind": "staff"})
    answer = tab.get("comparison", among=["base", tab.scenario]).json()
    assert [[one[key] for key in ("open_days", "payroll", "margin")] for one in answer["columns"]] == [
        [5, 8000, 51000],
        [0, 10000, 49000],
    ]
    assert answer["spend_word"] == "Outside spend"
    assert answer["columns"][1]["parts"][0].startswith("Analyst on Audit: Di from 15 Mar 2027")


def test_pins_leave_the_price_of_distance_that_the_terms_give(tmp_path):
    links, roles = "a,b,distance\nAda,Bo,1\nBo,Cy,4\n", FILES["roles.csv"] + "Brand,Artist,Design,1,,\n"
    tab = firm_in(Tab(client_for(tmp_path)), collaborations=links, roles=roles)
    tab.do("set terms", "best", open_rate="90")  # without which Brand cannot be staffed
    for name, text in (FILES | {"collaborations.csv": links, "roles.csv": roles}).items():
        (tmp_path / name).write_text(text)
    problem = clusterhire.read(tmp_path, calendar=True)
    price = clusterhire.solve(problem, net=True, split=True, open_rate=90).distance_price
    assert tab.plan()["distance_price"] == price != clusterhire.solve(problem, net=True).distance_price
    tab.do("hire", "best", name="Cy")
    assert tab.plan()["distance_price"] == price
