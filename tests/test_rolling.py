"""Plans rolled forward: the past stays, the future is valid, and every change is told."""

import json
import random
from collections import Counter
from datetime import date, timedelta

import half_a_year
import pytest
import weekly_checks
from calendars import UNREACHABLE, day, problem_for, working_days
from effort import some_of
from going_concerns import best_aims, going_concern

import clusterhire
from clusterhire import InputError, Problem, replan, solve
from clusterhire.analysis.dated.months import months_of
from clusterhire.analysis.shared.money import margin
from clusterhire.analysis.shared.roster import Roster
from clusterhire.model.api import Evaluator, data_of
from clusterhire.readers.plan_file import plan_from_dict

ANN, BOB = {"name": "Ann", "skills": "SQL", "rate": 400}, {"name": "Bob", "skills": "SQL", "rate": 500}
AUDIT = {"name": "Audit", "profit": 90_000, "skills": "SQL", "start": "2027-01-04", "end": "2027-03-26"}
BANK = AUDIT | {"name": "Bank", "start": "2027-03-01"}
MONDAY = "2027-02-08"


def firm(experts=(ANN, BOB), projects=(AUDIT,), **tables):
    return Problem(list(experts), list(projects), calendar=True, **tables)


def rolled(before, after, as_of=MONDAY, first=None, **options):
    """Through JSON, as from one week to the next."""
    plan = plan_from_dict(solve(before, net=True, **(first or {})).to_dict())
    new = plan_from_dict(replan(after, plan, as_of=as_of, **options).to_dict())
    assert not Evaluator.for_plan(data_of(after), new).faults(new)
    return new


def work(plan):
    return [(task.project, task.expert, task.start[5:], task.end[5:], task.cost) for task in plan.assignments]


def test_a_leaver_hands_over_when_she_leaves():
    plan = rolled(firm(), firm([ANN | {"until": "2027-02-12"}, BOB]))
    assert work(plan) == [("Audit", "Ann", "01-04", "02-12", 12_000), ("Audit", "Bob", "02-15", "03-26", 15_000)]
    assert list(plan.changes.people) == ["Ann", "Bob"]


@pytest.mark.parametrize(("after", "options"), [([BOB], {}), ([ANN, BOB], {"exclude": ["Ann"]})])
def test_someone_deleted_or_excluded_keeps_their_past_and_loses_their_future(after, options):
    plan = rolled(firm([ANN | {"cost": 700}, BOB]), firm(after), **options)
    assert work(plan) == [("Audit", "Ann", "01-04", "02-05", 10_000), ("Audit", "Bob", "02-08", "03-26", 17_500)]
    assert (plan.spend, plan.hired) == (28_200, ("Ann", "Bob"))


def test_finished_work_is_not_checked_and_keeps_its_revenue_once_it_is_deleted():
    before = firm(projects=[AUDIT | {"end": "2027-01-15"}, BANK])
    for projects in ([AUDIT | {"end": "2027-01-15"}, BANK], [BANK]):
        plan = rolled(before, firm([ANN | {"availability": "80%"}, BOB], projects))
        assert work(plan) == [("Audit", "Ann", "01-04", "01-15", 4_000), ("Bank", "Bob", "03-01", "03-26", 10_000)]
        assert (plan.profit, plan.warnings) == (180_000, ())


def test_with_nobody_left_begun_work_has_an_open_seat():
    plan = rolled(firm([ANN]), firm([ANN | {"until": "2027-02-05"}]))
    assert (work(plan)[1], plan.open_days) == (("Audit", None, "02-08", "03-26", 0), 35)


def test_a_pay_rise_and_the_payroll_count_only_from_the_day_on():
    staff = {"name": "Cy", "skills": "Go", "rate": 300, "kind": "staff"}
    plan = rolled(firm([ANN, staff]), after := firm([ANN | {"rate": 450}, staff | {"name": "Di", "rate": 100}]))
    assert (plan.spend, plan.payroll) == (25 * 400 + 35 * 450, 25 * 300 + 35 * 100)
    assert [month.payroll for month in months_of(Roster(after, plan))] == [20 * 300, 5 * 300 + 15 * 100, 20 * 100]


def test_a_recruit_who_joins_the_staff_is_paid_once():
    recruit = ANN | {"kind": "candidate", "cost": 1_000}
    plan = rolled(firm([recruit]), firm([recruit | {"kind": "staff"}]))
    assert (plan.spend, plan.payroll) == (1_000 + 25 * 400, 35 * 400)


def test_a_project_that_stops_earns_for_its_days_so_far():
    plan = rolled(firm(), firm(), skip=["Audit"])
    assert (work(plan), plan.profit) == ([("Audit", "Ann", "01-04", "02-05", 10_000)], 90_000 * 25 / 60)
    assert "Audit has begun, but stops" in plan.warnings[0]
    assert replan(firm(), plan, as_of="2027-02-15").profit == plan.profit


def test_the_budget_counts_what_is_spent():
    plan = rolled(firm().replace(budget=25_000), firm([BOB]))
    assert 10_000 < plan.spend <= 25_000
    assert plan.open_days == 5


def test_a_deal_may_start_today_and_none_before():
    today, yesterday = (BANK | {"name": start, "start": start} for start in (MONDAY, "2027-02-05"))
    assert rolled(firm(), firm(projects=[AUDIT, today, yesterday])).projects == (MONDAY, "Audit")


def test_a_holiday_near_the_end_of_a_task_hands_nothing_over():
    leave = [{"person": "Ann", "start": "2027-03-22", "end": "2027-03-26"}]
    plan = rolled(firm(leave=leave), firm([ANN, BOB | {"rate": 510}], leave=leave), as_of="2027-03-15")
    assert plan.changes.people == {}
    sick = [{"person": "Ann", "start": "2027-03-01", "end": "2027-03-26"}]
    assert work(rolled(firm(), firm(leave=sick), as_of="2027-03-15"))[1][1:3] == ("Bob", "03-15")


def test_an_earlier_pin_gives_way_to_events_and_a_new_one_does_not():
    before, after = (firm([ann, BOB], [BANK]) for ann in (ANN, ANN | {"until": MONDAY}))
    plan = rolled(before, after, first={"assign": ["Bank/SQL=Ann"]})
    assert (work(plan)[0][1], plan.constraints.tasks) == ("Bob", ())
    assert "Ann as SQL on Bank" in plan.warnings[0]
    with pytest.raises(clusterhire.NoPlanError):
        rolled(before, after, assign=["Bank/SQL=Ann"])


def test_an_overrun_waives_an_order_that_can_no_longer_be_kept():
    rules, signed = [{"subject": "Bank", "rule": "after", "object": "Audit"}], BANK | {"status": "signed"}
    plan = rolled(
        firm(projects=[AUDIT | {"end": "2027-02-26"}, signed], rules=rules), firm(projects=[AUDIT, signed], rules=rules)
    )
    assert plan.projects == ("Audit", "Bank")
    assert "Bank after Audit" in plan.warnings[-1]


def test_a_new_name_is_asked_about_and_either_answer_settles_it():
    after = firm([ANN], [AUDIT | {"name": "Audit 2027"}, BANK | {"profit": 30_000}])
    with pytest.raises(InputError) as error:
        rolled(firm([ANN]), after)
    same, stopped = (rolled(firm([ANN]), after, renamed=one.choices) for one in error.value.faults[0].remedies)
    assert (work(same), same.changes.people) == ([("Audit 2027", "Ann", "01-04", "03-26", 24_000)], {})
    assert [task[:4] for task in work(stopped)] == [
        ("Audit", "Ann", "01-04", "02-05"),
        ("Bank", "Ann", "03-01", "03-26"),
    ]
    with pytest.raises(InputError, match="Ann Lee"):
        rolled(firm(), firm([ANN | {"name": "Ann Lee"}, BOB]))


def test_a_first_plan_from_a_day_on_has_no_day_before_it():
    projects = [AUDIT | {"status": "signed"}, BANK, AUDIT | {"name": "Late"}]
    projects.append(AUDIT | {"name": "Over", "end": "2027-01-15", "status": "signed"})
    plan = solve(problem := firm(projects=projects), net=True, as_of=MONDAY)
    assert [task[::2] for task in work(plan)] == [("Audit", "02-08", 14_000), ("Bank", "03-01", 10_000)]
    assert [text.rpartition(": ")[2] for text in plan.warnings] == ["Over.", "Late."]
    assert (plan.profit, margin(plan)) == (180_000, 90_000 * 35 / 60 + 90_000 - 24_000)
    assert margin(replan(problem, plan, as_of="2027-03-08")) == margin(plan)


def test_history_cannot_be_reopened():
    with pytest.raises(InputError, match="history already"):
        replan(firm(), rolled(firm(), firm()), as_of="2027-02-01")


def test_a_deal_that_is_entered_late_earns_all_of_its_revenue():
    late = AUDIT | {"name": "Late", "start": "2027-02-01", "status": "signed"}
    plan = rolled(firm(), firm(projects=[AUDIT, late]))
    assert margin(plan) == 180_000 - 24_000 - 35 * 500
    assert "nobody on record" in plan.warnings[0]


def test_the_fee_for_a_vacancy_is_due_though_it_is_filled_before_its_first_day():
    recruit = ANN | {"kind": "candidate", "cost": 1_000, "from": "2027-03-01"}
    assert rolled(firm([recruit], [BANK]), firm([recruit | {"kind": "staff"}], [BANK])).spend == 1_000


def test_leave_that_a_running_task_may_have_is_no_licence_for_a_new_one():
    leave = [{"person": "Ann", "start": "2027-03-22", "end": "2027-03-26"}]
    roles = [{"project": "Audit", "role": name, "skills": "SQL", "load": 0.5} for name in ("Old", "New")]
    before, after = (firm(projects=[AUDIT | {"skills": ""}], leave=leave, roles=own) for own in (roles[:1], roles))
    plan = rolled(before, after, as_of="2027-03-22")
    assert {(task.role, task.expert) for task in plan.assignments} == {("Old", "Ann"), ("New", "Bob")}


def test_questions_are_answered_about_and_beside_what_has_gone():
    team = AUDIT | {"skills": "2 x SQL"}
    plan = rolled(
        firm(projects=[team, BANK]), after := firm([BOB], [team]), as_of="2027-03-08", first={"open_rate": 900}
    )
    assert "Audit" in clusterhire.explain(after, plan, expert="Bob").sentences[0]
    assert "no longer in the tables" in clusterhire.explain(after, plan, expert="Ann").sentences[0]
    assert "earned 22,500" in clusterhire.explain(after, plan, project="bank").sentences[0]
    assert plan.changes.stopped == ("Bank",)


def test_two_parts_that_meet_on_the_day_stay_two():
    parts = [("Audit", "SQL", "Ann", "2027-01-04", "2027-02-05"), ("Audit", "SQL", "Ann", MONDAY, "2027-03-26")]
    plan = rolled(firm(), firm(), first={"assign_part": parts, "split": True})
    assert (len(plan.assignments), plan.changes.people) == (2, {})


def days_before(tables, plan, today):
    return Counter(
        (one, task.project, task.role, task.expert, task.load)
        for task in plan.assignments
        for one in working_days(tables, date.fromisoformat(task.start), date.fromisoformat(task.end))
        if one < today
    )


def test_small_firms_with_every_rule_roll_forward(tmp_path):
    rolls = 0
    for seed in (seed for seed in range(some_of(150, 0.12)) if best_aims(seed)):
        (tables, budget, terms, _), rng = going_concern(seed), random.Random(seed)
        problem, today = problem_for(tables, budget), day(rng.randrange(3, 14))
        plan = solve(problem, **terms, unreachable_distance=UNREACHABLE)
        calm = replan(problem, plan, as_of=today)
        assert (calm.assignments, calm.spend, calm.value) == (plan.assignments, plan.spend, plan.value), seed
        leaver = rng.choice(tables["experts"])["name"]
        left = [one | {"until": today, "from": None} if one["name"] == leaver else one for one in tables["experts"]]
        problem, today = problem_for(tables | {"experts": left}, budget), today + timedelta(rng.randrange(6))
        new = plan_from_dict(replan(problem, calm, as_of=today).to_dict())
        assert days_before(tables, new, today) == days_before(tables, plan, today), seed
        assert not Evaluator.for_plan(data_of(problem), new).faults(new), seed
        weekly_checks.check_changes_are_whole(calm.to_dict(), new.to_dict())
        assert replan(problem, new, change_penalty=0, exclude=[]).value <= new.value_bound + 1e-6, seed
        months = months_of(Roster(problem, new))
        totals = [sum(getattr(month, name) for month in months) for name in ("profit", "spend", "payroll")]
        assert totals == pytest.approx([new.profit, new.spend, new.payroll]), seed
        clusterhire.save(problem, new, tmp_path / f"plan.{('html', 'xlsx')[seed % 2]}", hide_pay=seed % 3 == 0)
        for kind, name in (("project", rng.choice(problem.projects)), ("expert", leaver)):
            json.dumps(clusterhire.explain(problem, new, **{kind: name}).to_dict())
        rolls += 1
    assert rolls > some_of(150, 0.12) / 2


def test_a_short_half_year_has_a_valid_plan_and_whole_changes_every_week(run, tmp_path):
    sizes = "--experts", 25, "--projects", 20, "--weeks", 12
    assert run("generate", "--calendar", "--staff", *sizes, "--out", tmp_path / "firm").exit_code == 0
    weeks = half_a_year.roll(half_a_year.firm_in(tmp_path / "firm"), 5, 0, tmp_path, iterations=600, tradeoff=1)
    assert [bool(plan.changes.people) for _, plan in weeks] == [True, True, True, True, False]
