"""Staff, signed work and roles in parts, on cases worked on paper and on a larger firm."""

import random
from datetime import timedelta

import numpy as np
import pytest
from calendars import day

import clusterhire
from clusterhire import NoPlanError, Problem, solve
from clusterhire.model.evaluate import Evaluator
from clusterhire.solvers.dated.exact import prove


def person(name, skills="SQL", **more):
    return {"name": name, "skills": skills, "rate": 100, "kind": "staff"} | more


def project(name, weeks=4, since=0, **more):
    return {"name": name, "profit": 9000, "start": day(7 * since), "end": day(7 * (since + weeks) - 3)} | more


def firm(people, projects, roles, **more):
    roles = [{"role": "Lead", "skills": "SQL"} | role for role in roles]
    return Problem(people, projects, calendar=True, roles=roles, **more)


def tasks(plan):
    return [(task.expert, task.start[5:], task.end[5:], task.load) for task in plan.assignments]


@pytest.fixture(params=["proof", "search"])
def effort(request, monkeypatch):
    """Each case is solved both by HiGHS and by the route for large firms."""
    if request.param == "search":
        monkeypatch.setattr(prove, "is_small", lambda *_: False)
    return {"net": True, "iterations": 3000}


def test_each_kind_of_person_is_paid_in_its_own_way(effort):
    people = [person("Ann", cost=77), person("Bo", kind="contractor", cost=50), person("Cy", kind="candidate", cost=5)]
    people[2] |= {"availability": 0.5, "from": day(-7)}
    roles = [{"project": "Audit", "headcount": 3, "load": 0.5}]
    plan = solve(firm(people, [project("Audit")], roles), **effort)
    assert (plan.spend, plan.payroll) == ((50 + 100 * 10) + (5 + 100 * 0.5 * 25), 100 * 20)


def test_an_incumbent_keeps_all_but_a_long_holiday(effort):
    people, roles = [person("Ann", kind="contractor"), person("Bo")], [{"project": "Audit", "person": "Ann"}]
    problem = firm(people, [project("Audit", 12)], roles, leave=[("Ann", day(14), day(25))])
    assert [task.leave_days for task in solve(problem, **effort).assignments] == [10]
    plan = solve(problem, cover_after=4, **effort)
    assert tasks(plan) == [("Ann", "03-01", "03-12", 1), ("Bo", "03-15", "03-26", 1), ("Ann", "03-29", "05-21", 1)]
    assert (plan.split_cost, plan.charges) == (200, 400)


def test_signed_work_has_an_open_seat_for_just_the_weeks_that_nobody_can_do(effort):
    roles = [{"project": "Audit", "split": "yes"}]
    problem = firm([person("Ann", until=day(20))], [project("Audit", status="signed")], roles)
    plan = solve(problem, **effort)
    assert (tasks(plan), plan.open_days) == ([("Ann", "03-01", "03-19", 1), (None, "03-22", "03-26", 1)], 5)


def test_no_bid_is_taken_at_an_incumbents_expense(effort):
    people, work = [person("Ann", "SQL;R"), person("Bo")], [project("Audit", status="signed"), project("Bid")]
    roles = [{"project": "Audit", "person": "Ann"}, {"project": "Bid", "skills": "R"}]
    assert solve(firm(people, work, roles), **effort).projects == ("Audit",)


def test_a_hole_is_closed_at_any_cost_unless_open_seats_have_a_rate(effort):
    people = [person("Cy", kind="candidate", cost=50_000)]
    problem = firm(people, [project("Audit", status="signed")], [{"project": "Audit"}])
    assert solve(problem, **effort).hired == ("Cy",)
    assert solve(problem, open_rate=300, **effort).spend == 6000


def test_a_role_is_shared_only_where_that_is_worth_its_cost(effort):
    people = [person("Ann", availability=0.5), person("Bo", availability=0.5), person("Cy", kind="contractor")]
    problem = firm(people, [project("Audit")], [{"project": "Audit"}])
    assert solve(problem, split=True, split_cost=1999, **effort).hired == ("Ann", "Bo")
    assert solve(problem, split=True, split_cost=2001, **effort).hired == ("Cy",)


def test_effort_floats_to_a_free_week(effort):
    booked = [("Ann", day(0), day(11), 1), ("Ann", day(21), day(25), 1)]
    problem = firm([person("Ann")], [project("Audit")], [{"project": "Audit", "days": 2, "load": 0.5}], bookings=booked)
    assert tasks(solve(problem, **effort)) == [("Ann", "03-15", "03-18", 0.5)]


def test_a_pinned_part_is_kept_and_a_bad_one_is_refused(effort):
    problem = firm([person("Ann"), person("Bo", kind="contractor")], [project("Audit")], [{"project": "Audit"}])
    plan = solve(problem, split=True, assign_part="Audit/Lead=Bo,2027-03-08,2027-03-12,50%", **effort)
    assert [task for task in tasks(plan) if task[0] == "Bo"] == [("Bo", "03-08", "03-12", 0.5)]
    for pin, split, code in (
        ("2027-03-09,2027-03-12", True, "bad-part"),
        ("2027-03-08,2027-03-12", False, "role-not-split"),
    ):
        with pytest.raises(clusterhire.InputError) as refusal:
            solve(problem, split=split, assign_part=f"Audit/Lead=Bo,{pin}", **effort)
        assert refusal.value.faults[0].code == code


@pytest.mark.parametrize(
    ("load", "slip", "words"),
    [
        (1, 0, "SQL: 20 days short from 2027-03-01 to 2027-03-26."),
        (0.6, 0, "SQL: 12 days short from 2027-03-01 to 2027-03-26."),
        (1, 1, "SQL: 15 days short from 2027-03-08 to 2027-03-26."),
    ],
)
def test_plain_overload_is_proved_with_no_search_and_named(load, slip, words, monkeypatch):
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    work = [project(name, latest_start=day(7 * slip)) for name in "ABCD"] + [project("Innocent", since=8)]
    problem = firm([person(name) for name in "XYZ"], work, [{"project": one["name"], "load": load} for one in work])
    with pytest.raises(NoPlanError) as refusal:
        solve(problem, net=True, require=problem.projects, iterations=1)
    assert refusal.value.proved
    assert refusal.value.conflict == tuple(f"--require {name}" for name in "ABCD")
    assert words in str(refusal.value)


def test_overload_is_proved_where_work_can_move_but_not_far_enough():
    work = [project(name, 2, latest_start=day(14)) for name in "ABC"]
    problem = firm([person("X")], work, [{"project": name} for name in "ABC"])
    with pytest.raises(NoPlanError, match="SQL: 10 days short from 2027-03-01 to 2027-03-26"):
        solve(problem, net=True, require=list("ABC"))


@pytest.fixture(scope="module")
def large():
    rng, people, work, roles, leave = random.Random(5), [], [], [], []
    for at in range(40):
        skills = f"{rng.choice('abc')};{rng.choice('de')};grade={rng.randint(1, 4)}"
        people.append(person(f"E{at:02}", skills, kind=rng.choice(["staff"] * 5 + ["contractor", "candidate"])))
        leave.append((f"E{at:02}", first := day(rng.randrange(120)), first + timedelta(rng.randrange(20))))
    for at in range(50):
        work.append(project(f"P{at:02}", rng.randint(2, 8), since := rng.randrange(14), status="signed" * (at < 15)))
        work[-1]["latest_start"] = day(7 * (since + rng.randrange(3)))
        for name in ("Lead", "Second")[: rng.randint(1, 2)]:
            role = {"project": f"P{at:02}", "role": name, "skills": f"{rng.choice('abcde')};grade>={rng.randint(1, 3)}"}
            roles.append(role | {"load": rng.choice([0.4, 0.5, 1]), "headcount": rng.choice([1, 1, 2])})
            roles[-1] |= {"days": 3} if rng.random() < 0.1 else {}
    return firm(people, work, roles, leave=leave)


def test_a_seed_repeats_whatever_the_threads(large):
    one, other = (solve(large, net=True, split=True, iterations=20_000, threads=threads) for threads in (1, 3))
    assert one.assignments == other.assignments
    assert one.charges > 0


def test_no_task_could_go_to_other_staff_with_less_skill_to_spare(large):
    plan = solve(large, net=True, split=True, iterations=20_000)
    data, tried = large._data, 0
    evaluator = Evaluator.for_plan(data, plan)
    draft, grade = evaluator.draft_of(plan)[0], data.skills.index("grade")
    staff = [at for at, kind in enumerate(data.dated.kind) if kind == 1]
    for at, (role, holder, *_) in enumerate(draft.tasks.tolist()):
        juniors = set(staff).intersection(data.dated.holders(data.experts, role).tolist()) if holder in staff else ()
        for other in (
            one for one in juniors if data.experts.level_of(one, grade) < data.experts.level_of(holder, grade)
        ):
            moved, tried = draft.tasks.copy(), tried + 1
            moved[at, 1] = other
            assert any(evaluator.staffing.faults(draft._replace(tasks=moved, hired=np.union1d(draft.hired, [other]))))
    assert tried > 20


def test_signed_work_gets_a_plan_even_if_the_search_is_stopped_at_once(large):
    plan = solve(large, net=True, split=True, time_limit=300, progress=lambda _: True)
    assert set(plan.projects) >= {f"P{at:02}" for at in range(15)}


def test_a_replan_joins_parts_that_one_person_now_has_in_a_row():
    def with_leave(*leave):
        signed = [project("A", weeks=6, status="signed")]
        return firm([person("Ann")], signed, [{"project": "A", "person": "Ann"}], leave=list(leave))

    before = solve(with_leave({"person": "Ann", "start": day(14), "end": day(25)}), net=True, cover_after=2)
    assert [task.expert for task in sorted(before.assignments, key=lambda task: task.start)] == ["Ann", None, "Ann"]
    after = clusterhire.replan(with_leave(), before)
    assert ([task.expert for task in after.assignments], after.charges) == (["Ann"], 0)
