"""A plan's headline, in sentences that every format shares."""

from dataclasses import replace
from itertools import pairwise

from clusterhire.analysis.left_out import why_empty
from clusterhire.analysis.shared.changes import changes_between, charges_change, in_words
from clusterhire.analysis.shared.charges import earnings, earnings_word, value_in_words
from clusterhire.analysis.shared.roster import members, pairs_of
from clusterhire.analysis.shared.terms import terms_of, under_rules, with_conditions
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import Constraints, Data, Plan, Problem, Series, data_of, money, profit_word, tolerance
from clusterhire.words import amount, count, figure, listing, people, signed

_STOPS = {"time_limit": "stopped at the time limit", "interrupt": "interrupted", "callback": "stopped early"}


def headline(problem: Problem, plan: Plan) -> str:
    if not plan.projects:
        return "No project is taken."
    return (
        f"{profit_word(plan)} {amount(plan.profit)} from {len(plan.projects):,} of "
        f"{count(len(problem.projects), 'project')}, "
        f"with a team of {len(plan.hired):,}."
    )


def details(problem: Problem, plan: Plan, hide_pay: bool = False) -> list[str]:
    if hide_pay:
        return quality(problem, plan, hide_pay)
    budget = "" if plan.budget is None else f" of a budget of {amount(plan.budget)}"
    lines = [f"Spend {amount(plan.spend)}{budget}."]
    if plan.net:
        lines.append(f"After {'pay' if plan.calendar else 'salaries'}, {amount(plan.profit - plan.spend)} is left.")
    return [*lines, *value_in_words(plan), *quality(problem, plan)]


def quality(problem: Problem, plan: Plan, hide_pay: bool = False) -> list[str]:
    """How close the team is, what is wasted, and what is proved."""
    lines = price_of_closeness(plan) if plan.projects else [] if hide_pay else why_empty(WhatIf(problem, plan))
    if data_of(problem).network is not None and len(plan.hired) > 1:
        lines.append(closeness(plan))
    if idle := [member for member in members(problem, plan) if not member.tasks]:
        cost = f" for {amount(sum(member.cost for member in idle))}" * (not hide_pay)
        lines.append(f"{people(len(idle))} hired{cost} {'has' if len(idle) == 1 else 'have'} no task.")
    return [*lines, (_bare_assurance if hide_pay else assurance)(data_of(problem), plan), *plan.warnings]


def closeness(plan: Plan) -> str:
    pairs, apart = pairs_of(plan), plan.unreachable_pairs
    if not pairs:
        return "No two people share a project."
    if apart == pairs:
        text = "No two teammates have a path between them"
    else:
        mean = figure((plan.communication_cost - apart * plan.unreachable_distance) / (pairs - apart))
        text = f"Teammates are {mean} apart on average, and every pair has a path"
        if apart:
            text = f"Teammates with a path are {mean} apart on average; {apart:,} of {pairs:,} pairs have none"
    return f"{text} (communication cost {figure(plan.communication_cost)})."


def assurance(data: Data, plan: Plan) -> str:
    stop = f", {_STOPS[plan.stopped_by]}" if plan.stopped_by in _STOPS else ""
    found = f"Found by {plan.method} in {plan.seconds:.2f} s{stop}."
    if plan.calendar and plan.value_bound is not None:
        return f"{_bound_on_value(data, plan, plan.value_bound)} {found}"
    if plan.profit_bound is None:
        return found
    terms, ceiling = terms_of(data, plan), f"on those terms no plan can earn more than {amount(plan.profit_bound)}"
    if plan.status == "optimal":
        balance = " balance of profit and closeness" * bool(plan.distance_price)
        return f"{_proved_best(data, plan)}{balance} {terms}; {ceiling}. {found}"
    if plan.method == "exact" and plan.value_bound:
        gap = (plan.value_bound - plan.value) / abs(plan.value_bound)
        return f"Its value is within {gap:.2%} of the best possible {terms}; {ceiling}. {found}"
    return f"{_best_found(plan)} {terms}; {ceiling}. {found}"


def _bare_assurance(data: Data, plan: Plan) -> str:
    """With no figure, since a ceiling moves with pay."""
    verdict = "Proved the best" if plan.status == "optimal" else _best_found(plan)
    stop = f", {_STOPS[plan.stopped_by]}" if plan.stopped_by in _STOPS else ""
    return f"{verdict} {terms_of(data, plan)}. Found by {plan.method}{stop}."


def _proved_best(data: Data, plan: Plan) -> str:
    slack = tolerance(plan, money(data.projects.profit.sum()))
    return f"Proved, to within {amount(slack)}, the best" if slack else "Proved the best"


def _best_found(plan: Plan) -> str:
    return "The best found" if plan.changes is None else "The best found that stays near an earlier plan,"


def _bound_on_value(data: Data, plan: Plan, bound: float) -> str:
    is_charged = plan.charges is not None and not all(rule.is_hard for rule in data.rules)
    costs = [name for name, counts in (("pay", plan.net), ("charges", is_charged)) if counts]
    profit = profit_word(plan).lower() + (f" after {listing(costs)}" if costs else "")
    if plan.status == "optimal":
        aim = f"balance of closeness and {profit}" if plan.distance_price else profit
        return f"{_proved_best(data, plan)} {aim} {terms_of(data, plan)}."
    aim = f"{profit}, less the price of distance," if plan.distance_price else profit
    value, most = amount(round(plan.value, 2)), amount(round(bound, 2))
    return f"{_best_found(plan)} {terms_of(data, plan)}. Its {aim} is {value}; on those terms no plan's is over {most}."


def price_of_closeness(plan: Plan) -> list[str]:
    if (richest := plan.richest) is None:
        return []
    less = round(richest.profit - plan.profit - plan.net * (richest.spend - plan.spend), 2)
    if less <= 0 or richest.communication_cost <= plan.communication_cost:
        return []
    closer = 1 - plan.communication_cost / richest.communication_cost
    return [
        f"That is {amount(less)} less{' after salaries' * plan.net} than the richest plan, "
        f"for a smaller or closer team: {figure(round(100 * closer) or 100 * closer)}% less communication cost "
        f"({figure(plan.communication_cost)} against {figure(richest.communication_cost)})."
    ]


def change_lines(plan: Plan, most_moves: int = 12) -> list[str]:
    if (changes := plan.changes) is None:
        return []
    joining, leaving = ("Bring in", "No longer used") if plan.calendar else ("Hire", "Let go")
    groups = {joining: changes.hired, leaving: changes.released, "Take on": changes.taken, "Drop": changes.dropped}
    lines = [f"{verb}: {listing(names, 12)}." for verb, names in groups.items() if names]
    if shifts := [f"{one.project} from {one.before} to {one.after}" for one in changes.shifted]:
        lines.append(f"Move the start: {listing(shifts, 12)}.")
    for move in changes.moved[:most_moves]:
        lines.append(
            f"{move.skill} on {move.project} moves from {move.before or 'nobody'} to {move.after or 'nobody'}."
        )
    if len(changes.moved) > most_moves:
        lines.append(f"{count(len(changes.moved) - most_moves, 'more task')} change hands.")
    return lines or ["Nothing changes."]


def series_headline(series: Series, problem: Problem | None = None, hide_pay: bool = False) -> str:
    """With the problem, it names the rules too."""
    order = (
        "the lowest communication cost to the highest profit"
        if series.kind == "frontier"
        else "the smallest budget to the largest"
    )
    constraints = series.plans[-1].constraints if series.plans else Constraints()
    pins = with_conditions(replace(constraints, max_communication=None) if series.kind == "frontier" else constraints)
    rules = under_rules(data_of(problem), series.plans[-1]) if problem and series.plans else ""
    rules = f",{rules}" if rules else ""
    budgets = count(len(series.unmet), "budget") if hide_pay else listing(list(map(amount, series.unmet)))
    unmet = f" No plan met the constraints at {budgets}." if series.unmet else ""
    stop = f" The run was {_STOPS[series.stopped_by]}." if series.stopped_by in _STOPS else ""
    return f"{count(len(series.plans), 'plan')}, from {order}{rules}{pins}.{unmet}{stop}"


def series_notes(series: Series) -> list[str]:
    """For each plan: the paper's optimum on a frontier, or what the step up to it buys in a sweep."""
    if series.kind == "frontier":
        return ["the paper's optimum" * (plan is series.paper_optimum) for plan in series.plans]
    notes = [""] * len(series.plans[:1])
    for before, after in pairwise(series.plans):
        changes = replace(changes_between(before, after), hired=(), released=())
        gain = signed(round(after.profit - before.profit, 2), amount)
        charges = charges_change(before, after)
        if changes.taken or changes.dropped:
            charged = f", {signed(charges, amount)} charges" if charges else ""
            notes.append(f"{gain} {profit_word(after).lower()}{charged}: {in_words(changes)}")
        else:
            gains = {
                "a closer team": after.communication_cost < before.communication_cost,
                "lower charges": charges < 0,
            }
            notes.append(" and ".join(name for name, holds in gains.items() if holds) or "nothing more")
    return notes


def plotted(series: Series, hide_pay: bool) -> tuple[str, list[float]]:
    """The figure that stands for each plan in a chart, after its name. For a frontier it is the one that is traded."""
    plans = series.plans
    if series.kind == "frontier" and not hide_pay:
        return earnings_word(*plans), list(map(earnings, plans))
    return profit_word(*plans), [plan.profit for plan in plans]


def money_columns(series: Series, hide_pay: bool) -> dict[str, list[float]]:
    """By header, what follows the spend in a chart's table. One header means one sum, in either kind of series."""
    plans, is_charged = series.plans, any(plan.charges for plan in series.plans)
    columns = {"Charges": [plan.charges or 0 for plan in plans]} if is_charged else {}
    if not hide_pay and (is_charged or plans[0].net):
        columns[earnings_word(*plans)] = list(map(earnings, plans))
    if not hide_pay and is_charged and any(plan.distance_price for plan in plans):
        columns["Value, after the price of distance"] = [round(plan.value, 2) for plan in plans]
    return columns


def charge_columns(series: Series, hide_pay: bool) -> dict[str, list[float]]:
    """By header, for a series that has charges. The value has the spend in it."""
    if not any(plan.charges for plan in series.plans):
        return {}
    columns = {"Charges": [plan.charges or 0 for plan in series.plans]}
    return columns if hide_pay else columns | {"Value": [money(round(100 * plan.value)) for plan in series.plans]}
