"""Both methods over dates, against brute force."""

from functools import cache

import pytest
from calendars import best_value, checked_against, random_firm, random_terms
from effort import some_of

import clusterhire
from clusterhire.research.generate_calendar import generate_calendar
from clusterhire.solvers.dated.exact import prove as prove_schedule

SEEDS = range(some_of(300, 0.25))


@cache
def truth(seed):
    return best_value(random_firm(seed), *random_terms(seed))


def check_against_brute_force(seed, **options):
    budget, terms = random_terms(seed)
    return checked_against(truth(seed), seed, random_firm(seed), budget, **options | terms)


def test_the_calendars_are_varied():
    values = [truth(seed) for seed in SEEDS]
    assert values.count(None) > len(SEEDS) / 30
    assert sum(bool(value) for value in values) > len(SEEDS) / 2


@pytest.mark.parametrize("method", ["search", "exact"])
def test_small_calendars_are_proved(method):
    for seed in SEEDS:
        plan = check_against_brute_force(seed, method=method)
        assert plan is None or plan.status == "optimal"


@pytest.mark.parametrize("method", ["search", "exact"])
def test_the_route_for_large_calendars_finds_the_best_too(method, monkeypatch):
    monkeypatch.setattr(prove_schedule, "is_small", lambda *_: False)
    for seed in SEEDS:
        check_against_brute_force(seed, method=method, iterations=1500)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    generate_calendar(folder := tmp_path_factory.mktemp("large"), 90, 120, 3, 26, 1)
    return clusterhire.read(folder, calendar=True)


def test_a_seed_repeats_whatever_the_threads(large):
    one, other, reseeded = (
        clusterhire.solve(large, net=True, iterations=20_000, seed=seed, threads=threads)
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert one.assignments == other.assignments != reseeded.assignments
    assert one.value < one.value_bound == other.value_bound


def test_a_stopped_search_still_gives_a_plan(large):
    plan = clusterhire.solve(large, net=True, time_limit=300, progress=lambda run: bool(run.profit))
    assert (plan.stopped_by, bool(plan.projects)) == ("callback", True)


def test_questions_about_a_large_plan_leave_it_mostly_alone(large):
    plan = clusterhire.solve(large, net=True, tradeoff=1, iterations=40_000)
    leaver, as_of = plan.assignments[-1].expert, "2027-02-15"
    new = clusterhire.replan(large, plan, exclude=[leaver], as_of=as_of, iterations=20_000)
    assert {task for task in plan.assignments if task.start < as_of and task.expert != leaver} <= set(new.assignments)
    assert not [task for task in new.assignments if task.expert == leaver and task.end >= as_of]
    assert len(set(new.assignments) & set(plan.assignments)) > 0.8 * len(plan.assignments)
