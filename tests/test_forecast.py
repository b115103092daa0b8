"""Forecasts against brute force and against cases worked on paper."""

import json
import statistics
from dataclasses import replace

import numpy as np
import pytest
from effort import some_of
from pipelines import OPEN_RATE, Pipeline

import clusterhire
from clusterhire.demo import CALENDAR_FOLDER
from clusterhire.model.api import Evaluator, data_of
from clusterhire.research.generate_calendar import generate_calendar
from clusterhire.solvers.forecast.outcomes import drawn

FEBRUARY = {"start": "2027-02-01", "end": "2027-02-26"}  # 20 working days


def firm(*more_people, budget=None, rules=None, **changes):
    """Ada can do one deal. A second costs 20,000 as an open seat at 1,000, and a third as much again."""
    people = [{"name": "Ada", "kind": "staff", "skills": "SQL", "rate": 300}, *more_people]
    deals = {"Atlas": (18_000, "50%"), "Borealis": (16_000, "50%"), "Cirrus": (3000, "10%")}
    projects = [
        {"name": name, "profit": profit, "skills": "SQL", "probability": chance, "bid_cost": 500, **FEBRUARY}
        | changes.get(name, {})
        for name, (profit, chance) in deals.items()
    ]
    return clusterhire.Problem(people, projects, budget, calendar=True, rules=rules)


def candidate(rate):
    return {"name": "Bo", "kind": "candidate", "skills": "SQL", "rate": rate, "cost": 0}


FOUR = [[], ["Atlas"], ["Borealis"], ["Atlas", "Borealis"]]


@pytest.mark.parametrize("seed", range(some_of(100, 0.08)))
def test_small_pipelines_match_brute_force(seed):
    pipeline = Pipeline(seed)
    problem, caution = clusterhire.Problem(**pipeline.tables(), calendar=True), (0.3, 0.5, 1)[seed % 3]
    for weight in (0, caution):
        found = clusterhire.forecast(problem, outcomes=pipeline.outcomes, caution=weight, open_rate=OPEN_RATE)
        assert found.value == pytest.approx(pipeline.best(weight), abs=0.02)
        assert pipeline.allows(set(found.hires), set(found.bids))
        assert found.values == pytest.approx(pipeline.values(frozenset(found.hires), frozenset(found.bids)), abs=0.02)
        assert found.value_bound >= pipeline.best(0) - 0.02
        for call in (call for call in found.vacancies if not call.over_budget):
            other = pipeline.worth(set(found.hires) ^ {call.name}, found.bids, weight)
            assert call.other_choice_costs == pytest.approx(found.value - other, abs=1)


def test_two_even_bids_are_worth_more_than_the_one_that_fits():
    found = clusterhire.forecast(firm(candidate(300)), outcomes=FOUR, open_rate=1000)
    # (0 + 18,000 + 16,000 + 34,000 - 20,000) / 4, less two bids. Bo would save 5,000 on average, and cost 6,000.
    assert (found.hires, found.bids, found.value) == ([], ["Atlas", "Borealis"], 11_000)
    assert found.values == [-1000, 17_000, 15_000, 13_000]
    costs = {call.name: call.other_choice_costs for call in (*found.vacancies, *found.deals)}
    assert costs == {"Bo": 1000, "Atlas": 3500, "Borealis": 2500, "Cirrus": 500}
    (short,) = found.shortages
    assert (short.skill, short.month, short.chance, short.days_short[0], short.bench_days[0]) == (
        "SQL",
        "2027-02",
        0.25,
        0,
        0,
    )
    assert (found.months[0].capacity, found.months[0].demand[1], found.payroll) == (20, 20, 6000)


def test_a_cheaper_candidate_is_hired_unless_the_budget_or_a_pin_forbids_it():
    def run(budget=None, **pins):
        return clusterhire.forecast(firm(candidate(200), budget=budget), outcomes=FOUR, open_rate=1000, **pins)

    assert (run().hires, run().value) == (["Bo"], 12_000)
    assert (run(4999).hires, run(4999).vacancies[0].over_budget) == ([], True)
    assert run(exclude=["Bo"], skip=["Atlas"], require=["Cirrus"]).value == 7000
    with pytest.raises(clusterhire.NoPlanError, match="pinned"):
        run(3000, hire=["Bo"])


def test_each_outcomes_plan_can_be_checked_by_itself(tmp_path):
    problem = firm(candidate(200))
    content = clusterhire.forecast(problem, outcomes={"Both": FOUR[3], "None": []}, open_rate=1000).to_dict()
    assert (content["kind"], content["format"]) == ("forecast", 1)
    assert [one["name"] for one in content["outcomes"]] == ["Both", "None"]
    for one in content["outcomes"]:
        (tmp_path / "plan.json").write_text(json.dumps(one["plan"]))
        plan = clusterhire.read_plan(tmp_path / "plan.json")
        assert "Bo" in plan.hired
        assert Evaluator.for_plan(data_of(problem), plan).faults(plan) == []


def test_pins_that_exclude_each_other_are_named():
    with pytest.raises(clusterhire.NoPlanError, match="excludes"):
        clusterhire.forecast(firm(rules=[("Atlas", "excludes", "Borealis")]), require=["Atlas", "Borealis"])


def test_signed_work_falls_with_a_deal_that_it_requires():
    problem = firm(candidate(900), rules=[("Borealis", "requires", "Atlas")], Borealis={"status": "signed"})
    found = clusterhire.forecast(problem, outcomes=[[], ["Atlas"]], open_rate=500)
    assert [one.plan.projects for one in found.outcomes] == [(), ("Atlas", "Borealis")]
    assert any("Borealis is signed, but requires Atlas" in text for text in found.warnings)


def test_the_demos_other_choices_cost_what_pinning_them_does():
    problem, outcomes = clusterhire.read(CALENDAR_FOLDER, calendar=True), []
    for row in drawn(data_of(problem).bids.probability, 20, np.random.default_rng(1)):
        outcomes.append([name for name, is_won in zip(problem.projects, row, strict=True) if is_won])
    found = clusterhire.forecast(problem, outcomes=outcomes)
    passed = [one.name for one in found.deals if not one.yes]
    other = clusterhire.forecast(
        problem,
        outcomes=outcomes,
        hire=["Junior developer"],
        exclude=["Cloud engineer"],
        require=found.bids,
        skip=passed,
    )
    assert found.hires == [] and found.vacancies[1].other_choice_costs == pytest.approx(
        found.value - other.value, rel=0.05
    )
    assert all(one.other_choice_costs >= 0 for one in found.deals)


def test_each_deal_is_won_in_its_share_of_the_outcomes():
    chances = np.array([0, 0.1, 0.25, 0.333, 0.9, 1])
    for seed in range(20):
        assert np.abs(drawn(chances, 40, np.random.default_rng(seed)).sum(axis=0) - 40 * chances).max() < 1


def test_drawn_outcomes_give_the_true_mean_within_their_error():
    found = clusterhire.forecast(firm(candidate(300)), open_rate=1000)
    assert found.drawn and "outcomes" not in found.to_dict()
    assert (found.bids, found.low, found.high) == (["Atlas", "Borealis"], -1000, 17_000)
    assert abs(found.value - 11_000) < 3 * found.error < 500
    assert found.mean == pytest.approx(statistics.fmean(found.values), abs=0.01)


def test_vacancies_are_proposed_where_there_are_no_candidates():
    months = {"start": "2027-03-15", "end": "2027-06-25", "profit": 80_000, "probability": "90%"}
    found = clusterhire.forecast(firm(Atlas=months, Borealis=months), open_rate=1000)
    (first,) = (one for one in found.proposed if one.yes)
    assert (first.skills, first.rate, first.start) == ({"SQL": 1}, 300, "2027-03-15")
    assert found.hires == [] and found.with_proposed.hires == [first.name]


@pytest.fixture(scope="module")
def larger(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipeline")
    generate_calendar(folder, 24, 24, 3, 26, 1, with_rules=True, with_staff=True, with_pipeline=True)
    return clusterhire.read(folder, calendar=True)


def test_a_seed_gives_one_forecast_whatever_the_threads(larger):
    one, other = (clusterhire.forecast(larger, iterations=150_000, threads=n, split=True, seed=3) for n in (1, 3))
    assert replace(one, seconds=0) == replace(other, seconds=0)
    assert one.low < one.value < one.high and one.value < one.value_bound


def test_a_stop_still_gives_a_decision_with_its_figures(larger):
    found = clusterhire.forecast(larger, progress=lambda state: state.stage == "deciding")
    assert found.stopped_by == "callback" and len(found.values) >= 40


@pytest.mark.slow
def test_a_cluster_gives_the_same_forecast(larger):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        there = clusterhire.forecast(larger, iterations=150_000, scheduler=cluster.scheduler_address)
    assert replace(there, seconds=0) == replace(clusterhire.forecast(larger, iterations=150_000), seconds=0)


def test_expected_weighs_pay_and_charges_as_it_does_revenue(tmp_path):
    (tmp_path / "experts.csv").write_text("name,cost,skills,rate\nCy,1000,SQL,700\n")
    (tmp_path / "projects.csv").write_text(
        "name,profit,skills,start,end,probability\nAtlas,30000,SQL,2027-02-01,2027-02-26,25%\n"
    )
    (tmp_path / "rules.csv").write_text("subject,rule,object,amount\nCy,avoids,Atlas,100\n")
    problem = clusterhire.read(tmp_path, calendar=True, expected=True)
    for method in ("search", "exact"):
        plan = clusterhire.solve(problem, net=True, method=method)
        assert (plan.profit, plan.spend, plan.charges, plan.value) == (7500, 4500, 500, 2500)
    assert Evaluator.for_plan(data_of(problem), plan).faults(plan) == []
    assert any("clusterhire forecast" in note for note in problem.notes)
    assert clusterhire.forecast(problem, outcomes=[["Atlas"]]).value == 30_000 - 15_000 - 2000


def test_the_search_and_the_evaluator_agree_on_weighed_pay_in_parts(tmp_path):
    generate_calendar(tmp_path, 24, 24, 3, 26, 2, with_rules=True, with_staff=True, with_pipeline=True)
    problem = clusterhire.read(tmp_path, calendar=True, expected=True)
    plan = clusterhire.solve(problem, net=True, split=True, open_rate=900, iterations=20_000)
    assert plan.value <= plan.value_bound
    later = clusterhire.replan(problem, plan, as_of="2027-03-01", iterations=5000)
    assert later.spend == pytest.approx(plan.spend, rel=0.2)
