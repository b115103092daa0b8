"""What "Why not?" quotes for a project is its cheapest team, or is said to be only the least found."""

import itertools
import random
from collections import Counter

import clusterhire
from clusterhire.analysis.dated import teams

DATES = {"start": "2027-01-04", "end": "2027-01-29"}  # 20 working days


def why_not(experts, skills, load):
    project = {"name": "Audit", "profit": 15_000, "skills": skills, "load": load, **DATES}
    problem = clusterhire.Problem(experts, [project], budget=0, calendar=True)
    return clusterhire.explain(problem, clusterhire.solve(problem, net=True), project="Audit")


def person(name, cost, skills, rate=0):
    return {"name": name, "cost": cost, "skills": skills, "rate": rate}


ANN_AND_TWO = [person("Ann", 9000, "A;B"), person("Bob", 8000, "A"), person("Cy", 8000, "B")]


def test_one_fee_for_two_roles_beats_two_smaller_fees():
    words = " ".join(why_not(ANN_AND_TWO, "A;B", 0.5).sentences)
    assert "for 9,000, a gain of 6,000" in words and "That team is Ann." in words


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(teams, "_MOST_TRIES", -5)
    assert "for 9,000 (the least found)" in " ".join(why_not(ANN_AND_TWO, "A;B", 0.5).sentences)


def test_the_team_is_the_cheapest_of_all():
    for seed in range(25):
        rng = random.Random(seed)
        experts = [
            person(f"E{at}", rng.randrange(1, 3000), ";".join(rng.sample("ABC", rng.randint(2, 3))), rng.randrange(99))
            for at in range(6)
        ]
        a, b, c = ([one for one in experts if skill in one["skills"]] for skill in "ABC")
        costs = [
            sum(10 * one["rate"] for one in team) + sum({one["name"]: one["cost"] for one in team}.values())
            for pair, *others in itertools.product(itertools.combinations(a, 2), b, c)
            for team in [[*pair, *others]]
            if max(Counter(one["name"] for one in team).values()) <= 2
        ]
        addition = why_not(experts, "2 x A;B;C", 0.5).to_dict()["addition"]
        assert addition.get("extra_budget") == min(costs, default=None), seed
