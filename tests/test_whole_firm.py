"""A firm's own workbook, with a sheet for each kind of person, and columns that ask for a grade or a language."""

import csv

import pytest
import unknown_headers
from effort import some_of
from shapes import write_workbook
from test_dated_sheets import tables

import clusterhire
from clusterhire import read

SHEETS = {
    "Employees": """No,Staff ID,Name,Band,Site,Skills,Languages spoken,FTE,Annual salary,Day rate,Billable target
        1,P1,Una Roe,Principal,Cork,Go,EN,1,104000,1500,50%
        2,P2,Vic Tam,Analyst,Graz,Go;Tax,DE;EN,1,52000,700,85%
        3,P3,Wim Ode,Senior,Graz,Go,DE;EN,0.8,78000,1100,80%""",
    "Freelancers": """Name,Band,Site,Skills,Languages spoken,Day cost
        Xia Pell,Senior,Cork,Tax,EN,800""",
    "Vacancies": """Vacancy,Band,Site,Skills,Languages spoken,Annual salary,Agency fee,Lead time (weeks)
        Tax senior,Senior,Graz,Tax,DE,65000,9000,2""",
    "Deals": """Code,Deal,Stage,Value,Start,End,Follows,Conflicts with,Language
        D1,Pier,Closed Won,50000,2027-06-07,2027-06-18,,,DE
        D2,Pier two,Proposal,40000,2027-06-21,2027-07-02,D3,,
        D3,Dam,Proposal,100,2027-06-07,2027-06-18,,D4,
        D4,Weir,Verbally won,30000,2027-06-07,2027-06-18,,D3,""",
    "Roles": """Deal,Role,Skill,Band,Allocation,Booked
        D1,Lead,Go,Senior,0.8,Wim Ode
        D1,Clerk,Tax,Analyst,1,
        D2,Lead,Go,Senior,1,
        D3,Lead,Tax,Principal,1,
        D4,Lead,Go,Senior,1,""",
    "Holidays": """Site,Date
        Cork,2027-06-07
        Graz,2027-06-10""",
    "Assumptions": """What,Figure
        Plan from,2027-06-07
        Overhead,15%""",
}


@pytest.fixture
def book(tmp_path):
    rows = {name: [line.strip().split(",") for line in text.splitlines()] for name, text in SHEETS.items()}
    return write_workbook(rows, tmp_path / "firm.xlsx")


def test_it_is_read_with_no_flag_but_the_calendar(book):
    problem = read(book, calendar=True)
    people = {row["name"]: row for row in tables(problem)["experts"]}
    assert {
        name: (row["kind"], row["rate"], row["cost"], row["from"], row["target"]) for name, row in people.items()
    } == {
        "Tax senior": ("candidate", "250", "9000", "2027-06-21", "80%"),
        "Una Roe": ("staff", "400", "0", "", "50%"),
        "Vic Tam": ("staff", "200", "0", "", "85%"),
        "Wim Ode": ("staff", "300", "0", "", "80%"),
        "Xia Pell": ("contractor", "800", "0", "", ""),
    }
    assert [list(row.values())[:3] for row in tables(problem)["rules"]] == [
        ["Pier two", "requires", "Dam"],
        ["Pier two", "after", "Dam"],
        ["Dam", "excludes", "Weir"],
    ]
    assert 'no plan allows for "Overhead"' in problem.warnings[0]
    assert problem.notes[-1] == (
        "People: 3 staff (2.8 FTE), 1 contractor (1 FTE) and 1 candidate (1 FTE). Booked: nothing. "
        "Leave: 5 days for 5 people. Demand: 48 days in 5 roles. Signed: 50,000 in 1 project. "
        "Bids: 70,100 in 3 projects. Horizon: 2027-06-07 to 2027-07-02."
    )


def test_its_plan_keeps_to_grades_languages_and_links_and_its_exports_have_the_ids(book, tmp_path):
    problem = read(book, calendar=True)
    plan = clusterhire.solve(problem, net=True)
    clusterhire.save(problem, plan, tmp_path / "plan.csv")
    with open(tmp_path / "plan.csv", encoding="utf-8-sig") as file:
        rows = [(row["Project code"], row["Role"], row["Expert id"]) for row in csv.DictReader(file)]
    # No principal knows Tax, so Dam is out, and Pier two with it. Only the analyst has both Tax and German in time.
    assert sorted(rows) == [("D1", "Clerk", "P2"), ("D1", "Lead", "P3"), ("D4", "Lead", "P1")]


def test_its_tidy_tables_read_back_the_same_with_their_ids(run, book, tmp_path):
    assert run("tidy", book, "--calendar", "--out", tmp_path / "tidy").exit_code == 0
    first, again = (read(source, calendar=True)._data for source in (book, tmp_path / "tidy"))
    assert (again.digest, again.ids) == (first.digest, first.ids)
    assert read(book, settings=tmp_path / "tidy" / "settings.json")._data.digest == first.digest


def test_each_new_reading_can_be_turned_off_as_its_note_says(book):
    off = {"kind": "", "status": "", "roles.person": ""}
    problem = read(
        book, calendar=True, columns=off, ignore=["Roles:Band", "Deals:Language", "*:Follows", "*:Conflicts with"]
    )
    assert (problem._data.skills, problem._data.rules, problem._data.dated.is_a_going_concern) == (
        ("Go", "Tax"),
        (),
        False,
    )


def test_grades_of_a_firms_own_are_ordered_by_pay_with_a_warning_until_confirmed(tmp_path):
    (tmp_path / "crew.csv").write_text("Name,Day rate,Skills,Grade\nUna,900,Go,Oak\nVic,300,Go,Ash\nWim,500,Go,Yew\n")
    (tmp_path / "deals.csv").write_text("Deal,Value,Skills,Grade,Start,End\nPier,9000,Go,Yew,2027-06-07,2027-06-11\n")
    problem = read(tmp_path, calendar=True)
    assert "--levels None,Ash,Yew,Oak" in problem.warnings[0]
    assert clusterhire.solve(problem, net=True).hired == ("Wim",)
    problem = read(tmp_path, calendar=True, levels=["None", "Oak", "Yew", "Ash"])
    assert (problem.warnings, clusterhire.solve(problem, net=True).hired) == ((), ("Vic",))


def test_no_unknown_header_changes_a_reading_in_silence(tmp_path_factory):
    found = {seed: unknown_headers.outcome(seed, tmp_path_factory.mktemp("firm")) for seed in range(some_of(100, 0.25))}
    assert {seed: header for seed, (result, header) in found.items() if result == "silent"} == {}
    assert sum(result == "named" for result, _ in found.values()) > 2


def test_two_sheets_of_people_each_keep_their_own_answer(run, tmp_path):
    (firm := tmp_path / "firm").mkdir()
    (firm / "staff.csv").write_text("Name,Day rate,Skills,Zorp\nUna,300,Go,2027-06-08\n")
    (firm / "contractors.csv").write_text("Name,Day rate,Skills,Blip\nVic,500,Go,2027-06-09\n")
    (firm / "deals.csv").write_text("Deal,Value,Skills,Start,End\nPier,9000,Go,2027-06-07,2027-06-11\n")
    flags = "--column", "experts.from=Zorp", "--column", "experts.from=Blip"
    assert run("tidy", firm, "--calendar", *flags, "--out", tmp_path / "tidy").exit_code == 0
    problem = read(firm, settings=tmp_path / "tidy" / "settings.json")
    assert [row["from"] for row in tables(problem)["experts"]] == ["2027-06-08", "2027-06-09"]
