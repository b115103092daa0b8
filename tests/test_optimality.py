"""Each way of optimising, on its own, against brute force."""

import json
import sys
from functools import cache

import pytest
from brute_force import all_plans, allowed, random_options, ranking
from effort import some_of
from firms import random_firm

from clusterhire import NoPlanError, Problem, solve
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.highs import process as highs
from clusterhire.solvers.runtime.highs import worker
from clusterhire.solvers.supply import stand_ins
from clusterhire.solvers.undated.exact import program as hiring_program
from clusterhire.solvers.undated.search import pipeline, stages

UNREACHABLE = 9


@cache
def truth(seed):
    firm = random_firm(seed, experts=7, projects=4, skills=4)
    return firm, all_plans(firm, UNREACHABLE)


def cases(count):
    for seed in range(count):
        firm, plans = truth(seed // 3)
        options = random_options(firm, seed)
        yield seed, firm, options, allowed(plans, firm.budget, **options)


def attempt(firm, **options):
    try:
        return solve(firm.problem(), unreachable_distance=UNREACHABLE, **options)
    except NoPlanError as error:
        return error


def ranks(plan, valid):
    best = max(ranking(plan, *option[2:]) for option in valid)
    return ranking(plan, plan.profit, plan.spend, plan.communication_cost), best


@pytest.fixture
def without_enumeration(monkeypatch):
    for module in (pipeline, stages):
        monkeypatch.setattr(module, "is_small", lambda instance: False)


@pytest.fixture
def highs_alone(monkeypatch):
    """No search before HiGHS, and no process around it."""

    def messages(arguments, should_stop):
        sent = []
        worker.solve_program(*arguments[:2], {}, lambda *message: sent.append(message))
        yield from sent

    monkeypatch.setattr(highs, "_messages", messages)
    monkeypatch.setattr(pipeline, "ORDINARY", pipeline._BEGIN)
    for module in (pipeline, stages):
        monkeypatch.setattr(module, "is_small", lambda instance: False)


@pytest.mark.parametrize("method", ["search", "exact"])
def test_plans_are_the_best_down_to_the_last_tie(method):
    for seed, firm, options, valid in cases(some_of(360, 0.3)):
        plan = attempt(firm, method=method, **options)
        if not valid:
            assert isinstance(plan, NoPlanError) and plan.proved, seed
            continue
        found, best = ranks(plan, valid)
        assert (found, plan.status) == (best, "optimal"), seed
        assert plan.profit_bound == pytest.approx(max(option.profit for option in valid)), seed
        if plan.richest is not None:
            most = max(option.profit - plan.net * option.spend for option in valid)
            assert plan.richest.profit - plan.net * plan.richest.spend == pytest.approx(most), seed
        assert set(plan.hired) == {task.expert for task in plan.assignments} | set(options.get("hire", ())), seed


def test_annealing_alone_finds_the_best_value(without_enumeration):
    for seed, firm, options, valid in cases(some_of(240)):
        plan = attempt(firm, iterations=6000, **options)
        if not valid:
            assert isinstance(plan, NoPlanError), seed
            continue
        found, best = ranks(plan, valid)
        leading = 2 if plan.tradeoff == 0 else 1
        assert found[:leading] == best[:leading], seed
        assert plan.profit_bound >= max(option.profit for option in valid), seed


@pytest.mark.parametrize("most_for_pairs", [120, 0])
def test_highs_alone_proves_the_best_value(highs_alone, monkeypatch, most_for_pairs):
    monkeypatch.setattr(hiring_program, "_MOST_FOR_PAIRS", most_for_pairs)
    for seed, firm, options, valid in cases(200):
        plan = attempt(firm, method="exact", iterations=1, **options)
        if not valid:
            assert isinstance(plan, NoPlanError) and plan.proved, seed
            continue
        found, best = ranks(plan, valid)
        leading = 3 if plan.tradeoff == 0 else 1
        assert (found[:leading], plan.status) == (best[:leading], "optimal"), seed


def test_a_cent_over_a_huge_budget_is_not_accepted(highs_alone):
    experts = [("A", 50_000_000_000.01, 1, "x"), ("B", 50_000_000_000, 1, "y"), ("C", 0.01, 1, "z")]
    problem = Problem(experts, [("P", 9, "x;y"), ("Q", 1, "z")], 100_000_000_000)
    plan = solve(problem, method="exact")
    assert (plan.projects, plan.status) == (("Q",), "optimal")


def test_a_conflict_is_real_and_no_rule_in_it_is_spare():
    conflicts = 0
    for seed, firm, options, valid in cases(some_of(360, 0.3)):
        if valid:
            continue
        flags = [flag.removeprefix("--").split(" ") for flag in attempt(firm, **options).conflict]

        def possible(flags, seed=seed):
            rules = {"budget": 1e9}
            for kind, value in flags:
                named = kind in ("hire", "exclude", "require", "skip")
                rules[kind.replace("-", "_")] = [*rules.get(kind, ()), value] if named else float(value)
            return bool(allowed(truth(seed // 3)[1], **rules))

        assert not possible(flags), seed
        assert all(possible(flags[:at] + flags[at + 1 :]) for at in range(len(flags))), seed
        conflicts += 1
    assert conflicts > some_of(360, 0.3) / 6


def test_stand_ins_are_just_those_with_whom_the_projects_can_be_staffed():
    replaceable = 0
    for seed in range(40):
        firm, plans = truth(seed)
        problem, staffable = firm.problem(), {(plan.team, plan.projects) for plan in plans}
        plan = solve(problem)
        request = Request.of(problem, {"skip": sorted(set(firm.projects) - set(plan.projects))})
        for member in plan.hired:
            rest, projects = frozenset(plan.hired) - {member}, frozenset(plan.projects)
            spare, able = stand_ins(request, request.experts_named(plan.hired), request.experts_named([member])[0])
            assert spare == ((rest, projects) in staffable), seed
            outsiders = set() if spare else set(firm.experts) - set(plan.hired)
            expected = [name for name in outsiders if (rest | {name}, projects) in staffable]
            assert set(able) == set(request.experts_named(expected)), seed
            replaceable += bool(expected)
    assert replaceable > 10


def test_the_largest_amounts_are_within_what_highs_takes(highs_alone):
    experts = [("A", 9_999_999_999_999.99, 1, "x"), ("B", 10_000_000_000_000, 1, "y"), ("C", 0.07, 1, "z")]
    projects = [("P", 10_000_000_000_000, "y"), ("Q", 9_999_999_999_000.01, "x"), ("R", 1, "z")]
    plan = solve(Problem(experts, projects, 10_000_000_000_000), method="exact", min_profit=5)
    assert (plan.projects, plan.status, plan.warnings) == (("P",), "optimal", ())


@pytest.mark.parametrize(
    "command", [[sys.executable, "-c", "import os; os._exit(9)"], ["no-such-program"]], ids=["dies", "never starts"]
)
def test_when_highs_fails_the_best_plan_comes_with_a_warning(run, tmp_path, monkeypatch, command):
    monkeypatch.setattr(highs, "_COMMAND", command)
    folder = random_firm(3, experts=120, projects=30, skills=40).write(tmp_path)
    result = run("solve", folder, "--budget", 100, "--method", "exact", "--iterations", 500, "--json")
    plan = json.loads(result.stdout)
    assert (plan["status"], plan["stopped_by"], plan["profit"] > 0) == ("feasible", "failure", True)
    assert "HiGHS failed" in result.stderr and "HiGHS failed" in plan["warnings"][0]


def test_highs_is_given_the_threads(monkeypatch):
    given = []

    def messages(arguments, should_stop):
        given.append(arguments[2])
        yield "limit", None

    monkeypatch.setattr(highs, "_messages", messages)
    solve(random_firm(3, experts=120, projects=30, skills=40).problem(), method="exact", iterations=500, threads=3)
    assert given == [{"threads": 3}]


@pytest.mark.parametrize("method", ["search", "exact"])
def test_a_proof_ends_the_run_however_many_plans_tie(method):
    costs = [10_281] * 16 + [17_713] * 28 + [45_436, 64_800, 93_145] * 4
    experts = [(f"E{at}", cost, 1, f"s{at}") for at, cost in enumerate(costs)]
    problem = Problem(experts, [(f"P{at}", 1, f"s{at}") for at in range(len(costs))], 500_000)
    # With no end to its effort but a proof, a run that went on would never return.
    plan = solve(problem, method=method, tradeoff=1, iterations=10**15)
    assert (plan.profit, plan.spend, plan.stopped_by) == (34, 16 * 10_281 + 18 * 17_713, "proof")
