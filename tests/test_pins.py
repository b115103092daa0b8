"""Pins of a start or of a task, on the calendar that is worked on paper."""

import json

import pytest
from calendars import problem_for, random_firm
from test_calendar import dated, edit  # noqa: F401

import clusterhire


@pytest.fixture
def firm(dated):  # noqa: F811
    """With Cy, who can do what Ada does at twice the rate."""
    edit(dated / "experts.csv", "Bo,", "Cy,SQL,200,\nBo,")
    return dated


def staffing(plan):
    return {task.project: task.expert for task in plan.assignments}


def test_a_pinned_start_and_task_are_kept_and_checked(run, firm, tmp_path):
    free = clusterhire.solve(clusterhire.read(firm, calendar=True), net=True)
    assert (free.starts["Brand"], staffing(free)["Audit"], free.value) == ("2027-03-29", "Ada", 6450)
    pins = ["--start", "brand=5 April 2027", "--assign", "Audit/sql=cy"]
    result = run("solve", firm, "--calendar", "--net", *pins, "--out", tmp_path / "plan.json")
    assert "Brand starting on 2027-04-05 and Cy as SQL on Audit" in result.stdout
    plan = clusterhire.read_plan(tmp_path / "plan.json")
    assert (plan.starts["Brand"], staffing(plan)["Churn"], plan.value) == ("2027-04-05", "Ada", 8900 - 2000 - 600 - 250)
    assert run("check", firm, tmp_path / "plan.json").exit_code == 0


def test_a_replan_keeps_pins_until_something_newer_speaks_of_them(firm):
    problem = clusterhire.read(firm, calendar=True)
    plan = clusterhire.solve(problem, net=True, start={"Brand": "2027-04-05"}, assign=[("Audit", "SQL", "Cy")])
    kept = clusterhire.replan(problem, plan, skip=["Churn"], change_penalty=0)
    assert (kept.starts["Brand"], staffing(kept)["Audit"]) == ("2027-04-05", "Cy")
    assert staffing(clusterhire.replan(problem, plan, exclude=["Cy"]))["Audit"] == "Ada"
    assert clusterhire.replan(problem, plan, start={"Brand": "2027-03-29"}).starts["Brand"] == "2027-03-29"
    begun = clusterhire.replan(problem, plan, as_of="2027-03-02", assign=[("Audit", "SQL", "Ada")])
    assert [(one.expert, one.start) for one in begun.assignments if one.project == "Audit"] == [
        ("Cy", "2027-03-01"),
        ("Ada", "2027-03-02"),
    ]
    assert begun.starts["Brand"] == "2027-04-05"
    over = clusterhire.replan(problem, plan, as_of="2027-04-05", assign=[("Audit", "SQL", "Ada")])
    assert over.warnings == ("SQL on Audit has begun, so its pin is not applied.",)


def test_pins_that_clash_are_named(run, firm):
    result = run("solve", firm, "--calendar", "--net", "--assign", "Audit/SQL=Ada", "--assign", "Churn/SQL=Ada")
    assert result.exit_code == 1
    assert "- --assign Audit/SQL=Ada\n  - --assign Churn/SQL=Ada" in result.stderr


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        (("--start", "Brand=2027-03-30"), "or whole weeks later up to 2027-04-05"),
        (("--start", "Brand"), "takes a project and a date"),
        (("--start", "Brnd=2027-03-29"), 'Did you mean "Brand"'),
        (("--assign", "Audit=Ada"), "takes a project, a role and a person"),
        (("--assign", "Audit/Lead=Ada"), "Its roles are: SQL"),
        (("--assign", "Audit/SQL=Bo"), "Bo lacks the skills"),
        (("--assign", "Audit/SQL=Ada", "--assign", "Audit/SQL=Cy"), "has 1 place, and is given to 2"),
    ],
)
def test_a_bad_pin_gets_its_fix(run, firm, pin, words):
    result = run("solve", firm, "--calendar", "--net", *pin)
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_names_may_hold_the_signs_that_separate_them(run, firm):
    edit(firm / "projects.csv", "Audit", "A/B=C")
    result = run("solve", firm, "--calendar", "--net", "--assign", "A/B=C/SQL=Cy", "--json")
    assert json.loads(result.stdout)["constraints"]["tasks"] == [["A/B=C", "SQL", "Cy"]]


@pytest.mark.parametrize("seed", range(30))
def test_pinning_what_the_best_plan_does_changes_no_value(seed):
    problem = problem_for(random_firm(seed))
    best = clusterhire.solve(problem, net=True, tradeoff=1)
    tasks = [(task.project, task.role, task.expert) for task in best.assignments[::2]]
    pinned = clusterhire.solve(problem, net=True, tradeoff=1, start=best.starts, assign=tasks)
    assert (pinned.value, pinned.starts.items() >= best.starts.items()) == (best.value, True)
    assert set(best.assignments[::2]) <= set(pinned.assignments)
