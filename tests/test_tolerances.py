"""Proofs end, and stay true, where amounts are huge or differ by very little."""

import random
import tomllib
from pathlib import Path

import pytest
from calendars import UNREACHABLE, best_value, problem_for, random_firm

import clusterhire
from clusterhire.solvers.dated.exact import prove
from clusterhire.writers.summary import details

DATES = {"start": "2027-01-04", "end": "2027-01-29"}
CONSULTANCY = Path(__file__).parent / "released" / "1e0a7f1" / "tables"


@pytest.fixture
def runs_of_highs(monkeypatch):
    """It fails a proof that would go on for ever."""
    runs, usual = [], prove.run_highs

    def counted(*given, **options):
        runs.append(usual(*given, **options))
        assert len(runs) < 100
        return runs[-1]

    monkeypatch.setattr(prove, "run_highs", counted)
    return runs


@pytest.mark.parametrize("far", [1.2, 1.001, 1 + 1 / 7])
def test_closeness_comes_first_over_dates(far):
    projects = [
        {"name": "Near", "profit": 10_000, "skills": "a;b", **DATES},
        {"name": "Far", "profit": 30_000, "skills": "c;d", **DATES},
    ]
    links = [("a", "b", 1), ("c", "d", far)]
    problem = clusterhire.Problem([(name, 0, 1, name) for name in "abcd"], projects, 1000, links, calendar=True)
    plan = clusterhire.solve(problem, tradeoff=0, min_profit=10_000)
    assert (plan.projects, plan.status) == (("Near",), "optimal")


def test_a_frontier_ends_with_the_closest_plan(runs_of_highs):
    series = clusterhire.frontier(clusterhire.read(CONSULTANCY, calendar=True), net=True, max_communication=2)
    assert [(plan.communication_cost, plan.status) for plan in series.plans] == [(at, "optimal") for at in range(3)]


def test_a_proof_that_keeps_failing_its_recheck_is_given_up(runs_of_highs, monkeypatch):
    monkeypatch.setattr(prove, "_cut_off", lambda *_: None)
    monkeypatch.setattr(prove, "MOST_RUNS", 3)
    plan = clusterhire.solve(
        clusterhire.read(CONSULTANCY, calendar=True), net=True, max_communication=0.999999, iterations=200
    )
    assert (len(runs_of_highs), plan.communication_cost, plan.status) == (3, 0, "feasible")


def test_at_huge_amounts_the_ceiling_holds_and_the_tolerance_is_stated():
    for seed in range(12):
        rng, firm = random.Random(seed), random_firm(seed)
        for project in firm["projects"]:
            project["profit"] = 3e11 + rng.randrange(100) / 100
        for expert in firm["experts"]:
            expert["cost"], expert["rate"] = rng.randrange(30) / 100, 0
        terms, problem = {"net": True, "distance_price": 0}, problem_for(firm)
        plan, slack = clusterhire.solve(problem, unreachable_distance=UNREACHABLE, **terms), 3 * len(firm["projects"])
        assert plan.value_bound - slack - 0.1 <= plan.value <= best_value(firm, None, terms) + 0.1
        assert best_value(firm, None, terms) <= plan.value_bound
        assert f"Proved, to within {slack}, the best" in " ".join(details(problem, plan))


def test_the_highs_that_gives_false_proofs_cannot_be_installed():
    from packaging.requirements import Requirement

    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
    (highs,) = (one for one in map(Requirement, project["dependencies"]) if one.name == "highspy")
    assert list(highs.specifier.filter(["1.13.1", "1.14.0", "1.15.0"])) == ["1.13.1", "1.15.0"]
