"""Plans over dates, on a firm that is small enough to work out on paper."""

import json
from datetime import date, timedelta

import icalendar
import openpyxl
import pandas as pd
import pytest
from calendars import is_away, problem_for, random_firm, time_left, working_days

import clusterhire
from clusterhire.model.api import data_of
from clusterhire.writers.tidy import write_tidy

TABLES = {
    "experts": "name,skills,rate,availability\nAda,SQL,100,\nBo,Design,50,50%\n",
    "projects": (
        "name,profit,skills,start,end,latest_start,load\n"
        "Audit,5000,SQL,2027-03-01,2027-03-12,,\n"
        "Brand,900,Design,2027-03-22,2027-04-02,2027-04-05,50%\n"
        "Churn,3000,SQL,2027-03-08,2027-03-19,,60%\n"
    ),
    "bookings": "person,start,end,load\nBo,2027-03-22,2027-03-23,10%\n",
    "leave": "person,start,end\nAda,2027-04-05,2027-04-06\n",
}


@pytest.fixture
def dated(tmp_path):
    """Ada can do Audit or Churn, which overlap by a week. Bo's booking makes Brand slip by one."""
    (folder := tmp_path / "dated").mkdir()
    for kind, text in TABLES.items():
        (folder / f"{kind}.csv").write_text(text)
    return folder


@pytest.fixture
def saved(run, dated):
    assert run("solve", dated, "--calendar", "--net", "--out", dated.parent / "plan.json").exit_code == 0
    return dated.parent / "plan.json"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_plan_has_the_figures_worked_on_paper(saved):
    plan = json.loads(saved.read_text())
    assert (plan["format"], plan["budget"], plan["spend"], plan["value"], plan["value_bound"]) == (
        2,
        None,
        1250,
        4650,
        4650,
    )
    assert plan["starts"] == {"Audit": "2027-03-01", "Brand": "2027-03-29"}
    assert [(task["expert"], task["end"], task["load"], task["cost"]) for task in plan["assignments"]] == [
        ("Ada", "2027-03-12", 1, 1000),
        ("Bo", "2027-04-09", 0.5, 250),
    ]
    assert clusterhire.read_plan(saved).to_dict() == plan


def test_check_needs_no_flag_and_names_the_day(run, dated, saved):
    assert run("check", dated, saved).exit_code == 0
    edit(dated / "bookings.csv", "2027-03-23", "2027-03-30")
    result = run("check", dated, saved)
    assert (result.exit_code, "Bo is overbooked on 2027-03-29" in result.stdout) == (1, True)


def test_without_the_flag_dates_are_only_offered(run, dated):
    result = run("solve", dated, "--budget", 1000, "--json")
    assert (json.loads(result.stdout)["profit"], json.loads(result.stdout)["format"]) == (8900, 1)
    assert "--calendar" in result.stderr


def test_why_not_names_the_role_the_person_and_the_later_start(run, dated, saved):
    answer = json.loads(run("explain", dated, saved, "--project", "Churn", "--json").stdout)
    assert (
        "SQL is 1 person short from 2027-03-08 to 2027-03-19: Ada is busy with Audit from 2027-03-01 to 2027-03-12."
        in answer["sentences"]
    )
    later = answer["later_start"]
    assert (later["start"], later["profit_change"], later["cost_change"]) == ("2027-03-15", 3000, 600)
    assert (answer["forcing"]["profit_change"], answer["forcing"]["changes"]["dropped"]) == (-2000, ["Audit"])


def test_a_tight_budget_is_given_as_the_reason(dated):
    problem = clusterhire.read(dated, 1100, calendar=True)
    answer = clusterhire.explain(problem, clusterhire.solve(problem), project="Brand")
    assert answer.facts["addition"]["extra_budget"] == 150


@pytest.mark.parametrize("seed", range(40))
def test_every_question_is_answered_on_random_calendars(seed):
    problem = problem_for(random_firm(seed), 400)
    plan = clusterhire.solve(problem, distance_price=0, skip=["P0"])
    for name in set(problem.projects) - set(plan.projects) - {"P0"}:
        facts = clusterhire.explain(problem, plan, project=name).facts
        assert not facts["addition"]["possible"] or facts["addition"]["extra_budget"] > 0  # or the plan is not the best
        for role in facts["blocked_roles"]:
            assert sum(holder["state"] == "free" for holder in role["holders"]) + role["missing"] in (1, 2)
    assert clusterhire.explain(problem, plan, expert="E0").kind == ("hire" if "E0" in plan.hired else "outsider")
    assert len(clusterhire.explain(problem, plan).facts["left_out"]) == len(problem.projects) - len(plan.projects)


def test_availability_gives_free_days_demand_and_a_recruit(run, dated, saved):
    bare = json.loads(run("availability", dated, "--until", "2027-04-11", "--json").stdout)
    assert bare["people"] == {"Ada": [5, 5, 5, 5, 5, 3], "Bo": [2.5, 2.5, 2.5, 2.3, 2.5, 2.5]}
    planned = json.loads(run("availability", dated, saved, "--skill", "sql", "--json").stdout)
    assert (list(planned["people"]), planned["skills"]["SQL"][:3]) == (["Ada"], [0, 0, 5])
    assert planned["turned_away"] == [{"skill": "SQL", "month": "2027-03", "days": 6, "short_days": 6}]
    assert [(one["skills"], one["gain"], one["proved"]) for one in planned["recruits"]] == [(["SQL"], 2400, True)]
    assert "adds 2,400 to the margin (proved)" in run("availability", dated, saved).stdout


@pytest.mark.parametrize(("holder", "link"), [("Ada", 1), ("Cy", 1), ("Cy", 2.5)])
def test_a_recruit_is_as_close_as_the_holder_who_stays_as_close(dated, holder, link):
    """Both projects need Bo at a tenth of his time, for 50 each, beside someone who knows SQL."""
    (dated / "roles.csv").write_text("project,role,skills,load\nAudit,Art,Design,10%\nChurn,Art,Design,10%\n")
    (dated / "collaborations.csv").write_text(f"a,b,distance\nAda,Bo,{link}\n")
    for kind in ("experts", "leave", "collaborations"):
        edit(dated / f"{kind}.csv", "Ada", holder)
    problem = clusterhire.read(dated, calendar=True)
    plan = clusterhire.solve(problem, net=True, distance_price=100, unreachable_distance=20)
    [recruit] = clusterhire.availability(problem, plan).recruits
    assert (recruit.gain, recruit.proved) == (3000 - 600 - 50 - 100 * link, True)


@pytest.mark.parametrize("seed", range(25))
def test_free_days_match_a_count_day_by_day(seed):
    firm = random_firm(seed)
    plan = clusterhire.solve(problem := problem_for(firm), net=True)
    answer = clusterhire.availability(problem, plan, first_day="2027-02-24", last_day="2027-04-13")
    for expert in firm["experts"]:
        own = [task for task in plan.assignments if task.expert == expert["name"]]
        for week, free in zip(map(date.fromisoformat, answer.weeks), answer.people[expert["name"]], strict=True):
            days = working_days(firm, max(week, date(2027, 2, 24)), min(week + timedelta(6), date(2027, 4, 13)))
            left = [
                time_left(firm, expert, day) - sum(task.load for task in own if task.start <= str(day) <= task.end)
                for day in days
                if not is_away(firm, expert, day)
            ]
            assert free == pytest.approx(float(sum(left)), abs=0.006)


def test_replan_leaves_alone_what_has_begun(run, dated, saved):
    edit(dated / "projects.csv", "Churn,3000", "Churn,9000")
    assert json.loads(run("replan", dated, saved, "--json").stdout)["changes"]["dropped"] == ["Audit"]
    held = dated.parent / "held.json"
    assert run("replan", dated, saved, "--as-of", "2027-03-02", "--exclude", "Ada", "--out", held).exit_code == 0
    assert clusterhire.read_plan(held).projects == ("Audit", "Brand")
    assert run("check", dated, held).exit_code == 0


def test_replan_reports_a_moved_start(run, dated, saved):
    edit(dated / "bookings.csv", "2027-03-23", "2027-03-30")
    assert "Brand from 2027-03-29 to 2027-04-05" in run("replan", dated, saved).stdout


def test_a_conflict_is_named(run, dated):
    result = run(
        "solve", dated, "--calendar", "--net", "--require", "Audit", "--require", "Churn", "--require", "Brand"
    )
    assert result.exit_code == 1
    assert [name in result.stderr.partition("Proved impossible")[2] for name in ("Audit", "Churn", "Brand")] == [
        True,
        True,
        False,
    ]


def test_sweep_and_frontier(run, dated):
    plans = json.loads(run("sweep", dated, "--calendar", "--budgets", "300,900,2000", "--json").stdout)["plans"]
    assert [plan["profit"] for plan in plans] == [900, 3900, 5900]
    assert [
        plan["profit"] for plan in json.loads(run("frontier", dated, "--calendar", "--net", "--json").stdout)["plans"]
    ] == [5900]


def test_a_sweep_runs_on_a_cluster(dated):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, processes=False, protocol="tcp", dashboard_address=None) as cluster:
        series = clusterhire.sweep(
            clusterhire.read(dated, calendar=True), [300, 900], scheduler=cluster.scheduler_address
        )
    assert [plan.profit for plan in series.plans] == [900, 3900]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--calendar", "--budget", 5, "--method", "project-pick"], "follows the paper, which has no dates"),
        (["--calendar"], "Or add --net"),
        (["--budget", 5, "--default-cost", 1, "--out", "plan.ics"], "Add --calendar"),
        (["--budget", 5, "--workweek", "Sun-Thu"], "Add --calendar"),
    ],
)
def test_what_cannot_be_done_is_refused(run, dated, words, message):
    result = run("solve", dated, *words)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_the_outputs_have_the_dates(run, dated):
    edit(dated / "projects.csv", "Brand", '"=B,r;<b>"')
    for extension in ("ics", "xlsx", "html", "csv"):
        assert run("solve", dated, "--calendar", "--net", "--out", dated.parent / f"out.{extension}").exit_code == 0
    events = icalendar.Calendar.from_ical((dated.parent / "out.ics").read_bytes()).walk("VEVENT")
    assert [(one["summary"], one["dtstart"].dt, one["dtend"].dt) for one in events] == [
        ("Bo: Design on =B,r;<b> (50%)", date(2027, 3, 29), date(2027, 4, 10)),
        ("Ada: SQL on Audit (100%)", date(2027, 3, 1), date(2027, 3, 13)),
    ]
    book = openpyxl.load_workbook(dated.parent / "out.xlsx")
    assert list(book["By month"].values)[1:] == [
        ("2027-03", 5270, 1075, 4195),
        ("2027-04", 630, 175, 455),
        (None, None, None, None),
        ("Total", 5900, 1250, 4650),
    ]
    assert list(book["Load"].values)[1:] == [("Ada", 1, 1, 0, 0, 0, 0), ("Bo", 0, 0, 0, 0.08, 1, 1)]
    assert [cell.fill.patternType for cell in book["Timeline"][3][3:]] == [None] * 4 + ["solid"] * 2
    assert book["Timeline"]["A3"].data_type == "s"
    report = (dated.parent / "out.html").read_text("utf-8")
    assert (report.count('<table class="chart">'), report.count("<svg"), "<b>" in report) == (2, 1, False)
    assert "Audit,SQL,Ada,2027-03-01,2027-03-12,1.0,1000" in (dated.parent / "out.csv").read_text("utf-8-sig")


@pytest.mark.parametrize("seed", range(25))
def test_tidy_tables_read_back_the_same(seed, tmp_path):
    firm = random_firm(seed)
    write_tidy(tmp_path, data := data_of(problem_for(firm)))
    assert data_of(clusterhire.read(tmp_path, calendar=True, workweek=firm["workweek"])).digest == data.digest


def test_data_frames_give_the_same_problem(dated):
    frames = {kind: pd.read_csv(dated / f"{kind}.csv") for kind in TABLES}
    for side in ("start", "end", "latest_start"):
        frames["projects"][side] = pd.to_datetime(frames["projects"][side]).dt.tz_localize("Pacific/Auckland")
    assert (
        data_of(clusterhire.Problem(**frames, calendar=True)).digest
        == data_of(clusterhire.read(dated, calendar=True)).digest
    )


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        *(
            ("projects", "2027-03-01", written)
            for written in (
                "2027-03-01T23:30:00-08:00",
                "1 March 2027",
                '"Mar 1, 2027"',
                "46447",
                "20270301",
                "2027-03",
                "2027-W09",
            )
        ),
        *(
            (
                "projects",
                "2027-03-01,2027-03-12,,\nBrand,900,Design,2027-03-22",
                f"{a},2027-03-12,,\nBrand,900,Design,{b}",
            )
            for a, b in (("01/03/2027", "22/03/2027"), ("3/1/2027", "3/22/2027"))
        ),
        *(("projects", "60%", written) for written in ("0.6 FTE", "24 h/week", "3 days/week", "0.6")),
        *(("experts", "100", written) for written in ("12.50/h", "500 per week", "26000 per year", "2166.67/month")),
    ],
)
def test_other_ways_of_writing_read_the_same(dated, table, old, new):
    before = data_of(clusterhire.read(dated, calendar=True)).digest
    edit(dated / f"{table}.csv", old, new)
    assert data_of(clusterhire.read(dated, calendar=True)).digest == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2027-03-12", "2027-02-12", "before the start"),
        ("2027-03-12", "2027-02-30", "does not exist"),
        ("2027-03-12", "2127-03-12", "over the limit of 50"),
        ("2027-03-01,2027-03-12", "2027-03-06,2027-03-07", "no working day"),
        ("2027-03-01", "01/03/2027", "--dates"),
    ],
)
def test_a_bad_date_is_refused_with_its_row(run, dated, old, new, message):
    edit(dated / "projects.csv", old, new)
    result = run("solve", dated, "--calendar", "--net")
    assert result.exit_code == 2
    assert all(part in result.stderr for part in ("projects.csv", "row 2", message)), result.stderr


def test_the_demo_is_proved_and_generate_is_solved(run, tmp_path):
    assert "Proved the best" in run("demo", "--calendar", "--out", tmp_path / "demo").stdout
    assert run("generate", "--calendar", "--experts", 12, "--projects", 5, "--out", tmp_path / "made").exit_code == 0
    for folder in ("demo", "made"):
        assert json.loads(run("solve", tmp_path / folder, "--calendar", "--net", "--json").stdout)["value"] > 0
