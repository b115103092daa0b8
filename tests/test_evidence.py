"""Tables are read by their headers, their contents and their agreement, and never wrongly in silence."""

import json
import re

import openpyxl
import pytest
from disguises import outcome
from effort import some_of
from shapes import content
from test_readers import from_text

from clusterhire import InputError, read
from clusterhire.readers.tables.sheets.reading import Reading

WORK = "Project,Profit,Skills\nDock,9000,Go; SQL\nMill,7000,Rust\n"
STAFF = "Name,Cost,Skills\nAda Lund,1000,Go; SQL\nBo Ek,2000,Rust; SQL\n"
HELD = {("Ada Lund", "Go", 1), ("Ada Lund", "SQL", 1), ("Bo Ek", "Rust", 1), ("Bo Ek", "SQL", 1)}


def firm(reading=None, **texts):
    return from_text(reading, **{"experts": STAFF, "projects": WORK} | texts)


def said(problem):
    return "\n".join((*problem.notes, *problem.warnings))


def test_disguised_firms_are_nearly_all_read_and_none_wrongly_in_silence(tmp_path):
    results = []
    for seed in range(some_of(80)):
        (folder := tmp_path / str(seed)).mkdir()
        results.append(outcome(seed, folder)[0])
    assert "silent" not in results
    assert results.count("right") >= some_of(76)


@pytest.mark.parametrize(
    "tables",
    [
        {"experts": "Mitarbeitername;Gesamtkosten;Kenntnisse\nAda Lund;1.000,00;Go, SQL\nBo Ek;2.000,00;Rust, SQL\n"},
        {"experts": "Nombre,Apellidos,Coste,Habilidades\nAda,Lund,1000,Go;SQL\nBo,Ek,2000,Rust;SQL\n"},
        {"experts": "Ada Lund,Consultant,1000,Go; SQL\nBo Ek,Manager,2000,Rust; SQL\n"},
        {"experts": "Name,Cost,Good at\nAda Lund,1000,Go SQL\nBo Ek,2000,Rust SQL\n"},
        {"experts": "Name,Cost,Skills\nAda Lund,1000,Go/SQL\nBo Ek,2000,Rust/SQL\n"},
        {"experts": 'Name,Cost,Skills\nAda Lund,1000,"➢ Go ➢ SQL"\nBo Ek,2000,"Systems:\n- Rust\nData:\n1. SQL"\n'},
        {"experts": 'Name,Cost,Skills\nAda Lund,1000,"Go (4 years), SQL (1 year)"\nBo Ek,2000,"Rust, SQL (2 yrs)"\n'},
        {"experts": "Name,Cost,Go,SQL,Rust,Happiness\nAda Lund,1000,●,●,○,4\nBo Ek,2000,○,●,●,3\n\n● = yes; ○ = no\n"},
        {"experts": 'Name,Cost,Skills\nAda Lund,1000,"Go, SQL."\nBo Ek,2000,"Rust, SQL."\n'},
        {"experts": "Name,Cost,Q1 Go?,Q2 SQL?,Q3 Rust?\nAda Lund,1000,yes,yes,no\nBo Ek,2000,no,yes,yes\n"},
        {
            "experts": "x_name,x_grade,x_cost,x_practice\nAda Lund,Consultant,1000,Go;SQL\nBo Ek,Lead,2000,Rust;SQL\n",
            "projects": "Project,Profit\nDock,9000\nMill,7000\n",
            "needs": "Project,skill_id,skill_name\nDock,1,Go\nDock,2,SQL\nMill,3,Rust\n",
            "skills": "skill_id,skill_name\n1,Go\n2,SQL\n3,Rust\n",
        },
        {
            "experts": "Name,Cost\nAda Lund,1000\nBo Ek,2000\n",
            "grid": "Skill,Ada Lund,Bo Ek\nGo,x,\nSQL,x,x\nRust,,x\n",
        },
        {"experts": STAFF + "Mean,1500,\nEveryone,3000,\n"},
        {"experts": STAFF + "Checked by:,7,\n(costs are before tax),,\n"},
        {"experts": "Name,Cost,Skills,Active\nAda Lund,1000,Go;SQL,1\nBo Ek,2000,Rust;SQL,1\nCy,5,Go,0\n"},
        {
            "experts": "Name,Cost,Skills,Exit date\nAda Lund,1000,Go;SQL,\nBo Ek,2000,Rust;SQL,2099-01-31\n"
            "Cy,5,Go,2019-05-31\n"
        },
        {
            "experts": None,
            "oslo": "Name,Cost,Skills\nAda Lund,1000,Go;SQL\n",
            "rome": "Name,Cost,Skills\nBo Ek,2000,Rust;SQL\n",
        },
        {
            "experts": "Name,E-mail,Cost\nAda Lund,a@x.example,1000\nBo Ek,b@x.example,2000\n",
            "survey": "Timestamp,Email Address,Go,SQL,Rust\n1 May 2026,A@x.example,x,x,\n2 May 2026,b@x.example,,x,x\n",
        },
        {
            "experts": "Staff no,Name,Cost\n001,Ada Lund,1000\n002,Bo Ek,2000\n",
            "links": "id,employee_id,skill_id\n1,1,2\n2,1,1\n3,2,3\n4,2,1\n",
            "skills": "id,name\n1,SQL\n2,Go\n3,Rust\n",
        },
        {
            "experts": "Name,Title\nAda Lund,Analyst\nBo Ek,Engineer\n",
            "titles": "Role,Skills,Cost\nAnalyst,Go;SQL,1000\nEngineer,Rust;SQL,2000\n",
        },
        {
            "experts": "Name,Grade,Office,Skills\nAda Lund,G1,Oslo,Go;SQL\nBo Ek,G1,Rome,Rust;SQL\n",
            "rates": "Grade,Office,Cost\nG1,Oslo,1000\nG1,Rome,2000\nG2,Rome,3000\n",
        },
        {
            "projects": "Deal,Amount,Skills,IsClosed,IsWon\nDock,9000,Go;SQL,true,true\nMill,7000,Rust,false,false\n"
            "X,1,Go,true,false\n"
        },
        {
            "projects": "Deal,Amount,Expected Revenue,Probability,Skills\nDock,9000,900,10,Go;SQL\n"
            "Mill,7000,3500,50,Rust\n"
        },
        {"projects": "Deal,Revenue,Margin,Skills\nDock,9000,0.3,Go;SQL\nMill,7000,0.25,Rust\n"},
        {
            "projects": "Project,Kind,Fee\nDock,Data,9000\nMill,Systems,7000\n",
            "teams": "Kind,Skill\nData,Go\n,SQL\nSystems,Rust\n",
        },
        {"projects": "Project,Skills\nDock,Go;SQL\nMill,Rust\n", "money": "Project,Revenue\nMill,7000\nDock,9000\n"},
    ],
)
def test_other_ways_of_keeping_the_same_firm(tables):
    assert content(firm(**tables)) == content(firm())
    assert content(firm())[1] == HELD


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"experts": "Name,Cost,Tenure band,Engagement score\nAda,1000,2,4\nBo,2000,1,3\n"}, "experts name no skills"),
        ({"projects": "Project,Profit,Urgent\nDock,9000,Yes\nMill,7000,No\n"}, "projects name no skills"),
        ({"projects": "Project,Skills\nDock,Go\n"}, "--column profit=HEADER, or use --default-profit"),
        ({"projects": "Project,Profit,Skills\nDock,,Go\nMill,7,Go\n"}, "row 2.*--default-profit"),
        ({"experts": "Name,Cost,Go,SQL\nAda,1,x,o\nBo,2,o,x\n"}, '"o" is not a mark.*--levels'),
        ({"experts": "Name,Cost,Go,SQL\nAda,1,A bit,Lots\nBo,2,Lots,Never\n"}, "--levels"),
        ({"experts": "Name,Cost,Skills\nAda,1,\"{'Go': 3, 'SQ\"\n"}, "row 2, column C .*cut off"),
        ({"experts": "Name,Cost,Capacity,Skills\nAda,1,0.8,Go\n"}, "--column capacity= "),
        ({"experts": "Ada,1000,3000,Go;SQL\nBo,2000,5000,Rust\n"}, '"B" and "C" could each be the cost'),
        (
            {"experts": "Name,Grade,Skills\nAda,G1,Go\nBo,G9,Go\n", "rates": "Grade,Cost\nG1,5\n"},
            "row 3.*rates.csv, or use --default-cost",
        ),
        ({"collaborations": "Ada Lund,Bo Ek,3\n"}, "near or far.*--column distance=C"),
    ],
)
def test_a_refusal_names_the_way_out(tables, words):
    with pytest.raises(InputError, match=words):
        firm(**tables)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"projects": "Project,Profit,Skills\nDock,9000,Cobol;Ada;Lisp;Go\n"},
            "CHECK.*4 skills, and the experts have 1",
        ),
        ({"projects": "Project,Profit,Skills\nDock,9000,Go>=3;SQL>=2\n"}, "CHECK.*levels up to 3"),
        ({"collaborations": "a,b\nu17,u18\nu18,u19\n"}, "CHECK.*joins 0 of the 2 experts"),
        ({"experts": "Name,Cost,Capacity,Skills\nAda,1000,40,Go;SQL\nBo,900,32,Rust\n"}, "CHECK.*capacity is 36"),
        (
            {"projects": "Project,Profit,Skills\nDock,9,Go\nMill,7,Rust\n"},
            "CHECK.*typical cost is 1,500 and a typical profit 8",
        ),
        ({"experts": "Name,Cost,Skills\nAda,1,Go;SQL\nBo,2,Rust\n"}, "CHECK.*typical cost is 1.50"),
        (
            {"experts": "Name,Engagement cost,Skills\nAda,1000,Go;SQL;Rust\n"},
            "taken for the cost, which is only likely",
        ),
        ({"experts": "Name,CostPerDay,Skills\nAda,1000,Go;SQL;Rust\n"}, "is per day"),
        ({"projects": "Project,Revenue,Cost,Skills\nDock,9000,400,Go\n"}, '"Revenue" became the profit.*expenses=Cost'),
        ({"projects": "Project,Profit,Skills,Status\nDock,9000,Go,Completed\n"}, 'kept.*--where "Status!=Completed"'),
        ({"contractors": "Contractor,Fee,Expertise\nCy,5,Go\n"}, "looks like more experts, and was not used"),
        (
            {
                "experts": "Name,Cost\nAda Lund,1000\nBo Ek,9\n",
                "skills": "Name,Skill\nAda Lund,Go\nAda Lund,SQL\nBo Ek,Rust\nBo Eck,Go\n",
            },
            'Is "Bo Eck" "Bo Ek"',
        ),
    ],
)
def test_a_doubt_is_the_first_warning(tables, words):
    assert re.search(words, firm(**tables).warnings[0])


def test_a_table_with_the_tidy_name_stands_alone():
    other = {"projects-rare": "Project,Profit,Skills\nZed,5,Go\n", "collaborations-2": "a,b\nAda Lund,Cy\n"}
    problem = firm(collaborations="a,b\nAda Lund,Bo Ek\n", **other)
    assert (problem.projects, content(problem)[4]) == (("Dock", "Mill"), {("Ada Lund", "Bo Ek", 1)})
    assert "projects-rare.csv looks like more projects" in problem.warnings[0]


def test_a_plain_firm_gets_no_warning():
    assert firm(collaborations="From,To\nAda Lund,Bo Ek\n").warnings == ()


def test_a_skill_of_two_words_is_not_split_for_one_of_them():
    problem = firm(experts="Name,Cost,Skills\nAda,1000,SQL Server\nBo,900,Go\nCy,800,Rust\n")
    assert ("Ada", "SQL Server", 1) in content(problem)[1]


def test_a_rating_is_a_level_only_if_it_follows_the_skill():
    rows = "Name,Cost,Skill,Rating\nAda,1000,Go,4\n{}Bo,900,Rust,2\n"
    assert {level for *_, level in content(firm(experts=rows.format("")))[1]} == {1}
    assert {level for *_, level in content(firm(experts=rows.format("Ada,1000,SQL,3\n")))[1]} == {2, 3, 4}


def test_a_last_person_with_no_skills_is_not_taken_for_a_mean():
    assert firm(experts=STAFF + "Cy Roe,1500,\n").experts == ("Ada Lund", "Bo Ek", "Cy Roe")


def test_namesakes_keep_their_own_links_and_skills():
    problem = firm(
        experts="ID,Name,Cost\n7,Ada,1000\n8,Ada,2000\n9,Bo,900\n",
        skills="Employee ID,Skill\n7,Go\n8,SQL\n9,Rust\n",
        collaborations="a,b\n8,9\n",
    )
    assert content(problem)[1] == {("Ada (7)", "Go", 1), ("Ada (8)", "SQL", 1), ("Bo", "Rust", 1)}
    assert content(problem)[4] == {("Ada (8)", "Bo", 1)}


def test_a_title_is_a_skill_and_a_standard_team_is_billed():
    problem = from_text(
        experts="Name,Job title\nAda,Senior Designer\nBo,Developer\n",
        projects="Deal,Type,Amount\nDock,App,\nMill,App,500\n",
        templates="Type,Role,Headcount,Days\nApp,Designer,1,4\nApp,Developer,2,10\n",
        rates="Role,Cost,Bill rate per hour\nDesigner,1,100\nSenior Designer,3000,150\nDeveloper,2000,50\n",
    )
    people, held, work, needs, _ = content(problem)
    assert [cost for _, cost, _ in people] == [300_000, 200_000]
    assert held == {("Ada", "Designer", 3), ("Bo", "Developer", 1)}
    assert work == [("Dock", 100 * (4 * 800 + 2 * 10 * 400)), ("Mill", 50_000)]
    assert {need for project, need in needs if project == "Dock"} == {"Designer", "2 x Developer"}


PIPELINE = (
    "Deal,Stage,Region,Revenue,Cost,Margin %,Probability,Skills\n"
    "Dock,Won,North,9000,1000,50,100%,Go\nMill,Proposal,South,7000,3000,10,25%,SQL\n"
    "Quay,Closed Lost,North,100,0,0,0%,Go\n"
)


@pytest.mark.parametrize(
    ("options", "profits"),
    [
        ({}, {"Dock": 9000, "Mill": 7000}),
        ({"keep_all_rows": True}, {"Dock": 9000, "Mill": 7000, "Quay": 100}),
        ({"where": ["region=north"]}, {"Dock": 9000}),
        ({"where": ["Region!=North"]}, {"Mill": 7000}),
        ({"where": ["Stage=Won", "Stage=Closed Lost"]}, {"Dock": 9000, "Quay": 100}),
        ({"expected": True}, {"Dock": 9000, "Mill": 1750}),
        ({"columns": {"expenses": "Cost"}}, {"Dock": 8000, "Mill": 4000}),
        ({"columns": {"margin": "Margin %"}, "expected": True}, {"Dock": 4500, "Mill": 175}),
    ],
)
def test_which_deals_count_and_for_how_much(options, profits):
    problem = firm(Reading(**options), projects=PIPELINE)
    assert {name: cents / 100 for name, cents in content(problem)[2]} == profits


def test_what_is_left_out_is_said_and_a_filter_must_match():
    assert '1 row whose Stage is "Closed Lost" (Quay). To keep them, use --keep-all-rows' in said(
        firm(projects=PIPELINE)
    )
    with pytest.raises(InputError, match=r"Region=East.*matches no column"):
        firm(Reading(where=["Region=East"]), projects=PIPELINE)


def test_every_output_says_expected(run, tmp_path):
    (tmp_path / "experts.csv").write_text(STAFF)
    (tmp_path / "pipeline.csv").write_text(PIPELINE)
    (out := tmp_path / "out").mkdir()
    for name in ("plan.json", "plan.html"):
        assert (
            "Expected profit 10,750"
            in run("solve", tmp_path, "--budget", "9k", "--expected", "--out", out / name).stdout
        )
    assert json.loads((out / "plan.json").read_text())["expected"] is True
    assert ">Profit<" not in (out / "plan.html").read_text("utf-8")
    assert "Expected profit" in run("sweep", tmp_path, "--budgets", "1k,9k", "--expected").stdout
    assert "an expected one" in run("explain", tmp_path, out / "plan.json").stdout
    assert run("tidy", tmp_path, "--expected", "--out", out / "tidy").exit_code == 0
    for source in (tmp_path, out / "tidy"):
        assert "valid: expected profit 10,750" in run("check", source, out / "plan.json").stdout


def test_settings_replay_on_next_months_export(run, tmp_path):
    for month, extra in (("may", ""), ("june", ",Profit")):
        (folder := tmp_path / month).mkdir()
        (folder / f"staff {month}.csv").write_text("Name,TJM,Go,SQL\nAda,500,Lots,Never\nBo,400,Never,A bit\n")
        rows = [line + (extra if not at else ",1" * bool(extra)) for at, line in enumerate(PIPELINE.splitlines())]
        (folder / "pipeline.csv").write_text("\n".join(rows))
    flags = "--column", "cost=TJM", "--levels", "Never,A bit,Lots", "--where", "Region=North"
    assert run("tidy", tmp_path / "may", "--out", tmp_path / "tidy", *flags).exit_code == 0
    settings = tmp_path / "tidy" / "settings.json"
    assert content(read(tmp_path / "june", settings=settings)) == content(read(tmp_path / "tidy"))
    assert read(tmp_path / "june", settings=settings, where="Region=South").projects == ("Mill",)
    (tmp_path / "june" / "pipeline.csv").write_text(PIPELINE.replace("Revenue", "Amount"))
    assert '"Revenue" for projects.profit, but "Amount"' in said(read(tmp_path / "june", settings=settings))
    settings.write_text(settings.read_text().replace('"where": [', '"where": [3, '))
    with pytest.raises(InputError, match='"where" is unknown, or has a wrong value'):
        read(tmp_path / "june", settings=settings)


def test_the_template_solves_as_it_is_and_is_never_overwritten(run, tmp_path):
    path = tmp_path / "firm.xlsx"
    assert run("template", "--out", path).exit_code == 0
    for flags in (("--budget", "25k"), ("--calendar", "--net")):
        result = run("solve", path, *flags)
        assert ("from 2 of 2 projects" in result.stdout, "Warning" in result.stderr) == (True, False), result.stderr
    rules = openpyxl.load_workbook(path)["Roles"].data_validations.dataValidation
    assert "Projects!$A$2" in rules[0].formula1
    assert run("template", "--out", path).exit_code == 2
