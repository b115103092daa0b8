"""explain, sweep and replan, against brute force."""

import itertools

import networkx as nx
import pytest
from brute_force import all_plans, allowed
from effort import some_of
from firms import random_firm

from clusterhire import InputError, explain, read, read_plan, replan, save, solve, sweep
from clusterhire.model.evaluate import Evaluator
from clusterhire.readers.plan_file import plan_from_dict


@pytest.fixture(scope="module", params=range(some_of(25)))
def case(request):
    firm = random_firm(request.param, experts=7, projects=4, skills=4)
    problem = firm.problem()
    return firm, problem, solve(problem, unreachable_distance=9), all_plans(firm, 9)


def valid(problem, content):
    plan = plan_from_dict(content)
    return not Evaluator.for_plan(problem._data, plan).faults(plan)


def value(plan, option):
    return option.profit - plan.distance_price * option.communication


def assert_forcing_is_the_best(facts, plan, options):
    assert (facts["possible"], facts["proved"]) == (bool(options), True)
    if options:
        assert facts["plan"]["value"] == pytest.approx(max(value(plan, option) for option in options))


def test_the_extra_budget_for_a_project_is_enough_and_the_least(case):
    firm, problem, plan, plans = case
    for name in set(firm.projects) - set(plan.projects):
        facts = explain(problem, plan, project=name).facts
        ways = allowed(plans, 1e9, hire=plan.hired, require=[*plan.projects, name])
        if facts["missing"]:
            assert not allowed(plans, 1e9, require=[name])
            continue
        assert (facts["addition"]["possible"], facts["addition"]["proved"]) == (bool(ways), True)
        if ways:
            assert facts["addition"]["extra_budget"] == pytest.approx(
                max(0, min(way.spend for way in ways) - firm.budget)
            )
            assert valid(problem, facts["addition"]["plan"])
        assert_forcing_is_the_best(facts["forcing"], plan, allowed(plans, firm.budget, require=[name]))


def test_a_hires_stand_ins_stake_and_paths_are_true(case):
    firm, problem, plan, plans = case
    irreplaceable = []
    for name in plan.hired:
        facts, rest = explain(problem, plan, expert=name).facts, set(plan.hired) - {name}
        able = {
            other for other in firm.experts.keys() - set(plan.hired) if firm.can_staff({*rest, other}, plan.projects)
        }
        assert {one["name"] for one in facts["stand_ins"]} <= able
        assert (len(facts["stand_ins"]), facts["no_stand_in"]) == (min(3, len(able)), not able)
        assert all(
            valid(problem, one["plan"]) and one["plan"]["projects"] == list(plan.projects) for one in facts["stand_ins"]
        )
        kept = max(option.profit for option in plans if option.team == rest and option.projects <= set(plan.projects))
        assert facts["depends"]["profit"] == pytest.approx(plan.profit - kept)
        for one in facts["closest"]:
            length = nx.path_weight(firm.graph(), one["path"], "weight")
            assert length == pytest.approx(one["distance"]) == firm.distance(9)(name, one["name"])
        irreplaceable += [name] * (not able)
    assert explain(problem, plan).facts["no_stand_in"] == irreplaceable


def test_hiring_an_outsider_gives_the_best_plan_with_them(case):
    firm, problem, plan, plans = case
    for name in firm.experts.keys() - set(plan.hired):
        facts = explain(problem, plan, expert=name).facts
        assert_forcing_is_the_best(facts["hiring"], plan, allowed(plans, firm.budget, hire=[name]))


def test_replan_is_the_best_once_changes_are_priced(case):
    firm, problem, plan, plans = case
    for name in plan.hired[:2]:
        new = replan(problem, plan, exclude=name, change_penalty=2)
        options = [
            option
            for option in allowed(plans, firm.budget, exclude=[name])
            if not any(firm.can_staff(option.team - {one}, option.projects) for one in option.team)
        ]
        best = max(value(plan, option) - 2 * len(option.team ^ set(plan.hired)) for option in options)
        assert new.value - 2 * len(new.changes.hired + new.changes.released) >= best - 1e-6
        assert name in new.changes.released


def test_with_nothing_changed_replan_changes_nothing(case):
    _, problem, plan, _ = case
    for earlier in (plan, solve(problem, method="expert-pick")):
        again = replan(problem, earlier)
        assert (again.hired, again.assignments) == (earlier.hired, earlier.assignments)
        assert not any(again.changes.to_dict().values())


def test_replan_copes_with_people_and_projects_that_are_gone(firm, tmp_path):
    plan = solve(read(firm, 31), tradeoff=1, hire="Cy", require="Portal")
    for name, gone in (("experts", "Cy,0.10,1,python\n"), ("projects", "Portal,40,Design;Python\n")):
        (firm / f"{name}.csv").write_text((firm / f"{name}.csv").read_text().replace(gone, ""))
    new = replan(read(firm), plan)
    assert (new.changes.released, new.changes.dropped, new.changes.moved) == (("Cy",), ("Portal",), ())
    save(read(firm), new, tmp_path / "new.json")
    assert read_plan(tmp_path / "new.json") == new
    with pytest.raises(InputError, match="replan"):
        explain(read(firm), plan)


def test_a_sweep_shares_its_price_and_never_falls():
    problem = random_firm(3, experts=300, projects=60, skills=80).problem()
    plans = sweep(problem, range(60, 50, -1), iterations=1).plans
    assert [plan.budget for plan in plans] == list(range(51, 61))
    assert len({plan.distance_price for plan in plans}) == 1
    assert all(a.value <= b.value for a, b in itertools.pairwise(plans))


def test_a_stopped_sweep_keeps_what_is_finished(firm):
    stopped = sweep(read(firm), [5, 11, 31], require="Portal", progress=lambda state: state.stage == "budget 3 of 3")
    assert ([plan.budget for plan in stopped.plans], stopped.unmet, stopped.stopped_by) == ([11], (5,), "callback")
