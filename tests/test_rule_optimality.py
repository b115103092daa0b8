"""Both methods, on calendars that mix all the rules with pins, against brute force."""

from functools import cache, partial

import pytest
from calendars import best_value, checked_against
from effort import some_of
from rule_firms import charges_of, firm_with_rules, terms_with_pins

from clusterhire.solvers.dated.exact import prove

SEEDS = range(some_of(300, 0.25))


@cache
def truth(seed):
    firm = firm_with_rules(seed)
    return best_value(firm, *terms_with_pins(firm, seed), partial(charges_of, firm))


def check_against_brute_force(seed, **options):
    firm = firm_with_rules(seed)
    budget, terms = terms_with_pins(firm, seed)
    return checked_against(truth(seed), seed, firm, budget, **options | terms)


@pytest.mark.parametrize("method", ["search", "exact"])
def test_small_calendars_with_rules_are_proved(method):
    for seed in SEEDS:
        plan = check_against_brute_force(seed, method=method)
        assert plan is None or plan.status == "optimal"


@pytest.mark.parametrize("method", ["search", "exact"])
def test_the_route_for_large_calendars_keeps_the_rules_and_finds_the_best(method, monkeypatch):
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    for seed in SEEDS:
        check_against_brute_force(seed, method=method, iterations=1500)


def test_the_rules_matter_in_these_calendars():
    firms = {seed: firm_with_rules(seed) for seed in SEEDS[:100]}
    without = {seed: best_value(firm, *terms_with_pins(firm, seed)) for seed, firm in firms.items()}
    assert sum(truth(seed) != value for seed, value in without.items()) > 30
