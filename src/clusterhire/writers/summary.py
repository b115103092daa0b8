"""A plan's headline, in sentences that every format shares."""

from collections import Counter
from collections.abc import Sequence

from clusterhire.analysis.left_out import why_empty
from clusterhire.analysis.shared.changes import whole_moves
from clusterhire.analysis.shared.charges import charging_rules, splits_in
from clusterhire.analysis.shared.money import is_in_a_firms_words, margin, money_in_words, score
from clusterhire.analysis.shared.roster import Roster, kind_of, pairs_of
from clusterhire.analysis.shared.terms import terms_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.shared.whom import team_in_words
from clusterhire.model.api import Data, Plan, Problem, Recut, Share, dated_tasks, money, profit_word, tolerance
from clusterhire.words import amount, count, figure, listing, people, period

STOPS = {"time_limit": "stopped at the time limit", "interrupt": "interrupted", "callback": "stopped early"}
_LONG_ABSENCE = 5  # working days
# Over dates, by kind of person: for one who comes into the plan, and for one who goes out of it.
_COMING_AND_GOING = {
    None: ("Bring in", "No longer used"),
    "candidate": ("Open the vacancy", "No longer recruit"),
    "contractor": ("Call", "No longer call"),
    "staff": ("Staff who now have work", "Staff left with no task"),
}


def headline(problem: Problem, plan: Plan) -> str:
    if not plan.projects:
        could_gain = plan.stopped_by in ("time_limit", "interrupt", "callback") and (plan.value_bound or 1) > plan.value
        is_cut_short = could_gain and plan.status != "optimal"
        return "No plan with a project was found in time. Allow more time." if is_cut_short else "No project is taken."
    roster = Roster(problem, plan)
    return (
        f"{profit_word(plan)} {amount(plan.profit)} from {len(plan.projects):,} of "
        f"{count(len({*problem.projects, *plan.projects}), 'project')}{roster.standings}, "
        f"with {team_in_words(roster) or f'a team of {len(plan.hired):,}'}."
    )


def details(problem: Problem, plan: Plan, hide_pay: bool = False) -> list[str]:
    return [*(() if hide_pay else money_in_words(Roster(problem, plan))), *quality(problem, plan, hide_pay)]


def quality(problem: Problem, plan: Plan, hide_pay: bool = False) -> list[str]:
    """How close the team is, what is wasted, and what is proved."""
    roster = Roster(problem, plan)
    lines = [] if hide_pay else price_of_closeness(plan) if plan.projects else why_empty(WhatIf(problem, plan))
    if roster.data.network is not None and len(plan.hired) > 1:
        lines.append(closeness(plan))
    if idle := [member for member in roster.members if not member.tasks and member.kind != "staff"]:
        cost = "" if hide_pay else f" for {amount(sum(member.cost for member in idle))}"
        lines.append(f"{people(len(idle))} hired{cost} {'has' if len(idle) == 1 else 'have'} no task.")
    if bench := [member.name for member in roster.of_kind("staff") if not member.tasks]:
        lines.append(f"Staff with no task: {listing(bench)}.")
        if roster.of_kind("contractor") and not roster.data.may_split.any():
            lines[-1] += " Allowing roles in parts might give them some of the contractors' work."
    if splits := splits_in(roster.data, plan):
        charged = f", charged {amount(splits * plan.split_cost)} in all" if plan.split_cost else ""
        lines.append(f"Roles are shared or handed over in {count(splits, 'split')}{charged}.")
    if away := [task.leave_days for task in dated_tasks(roster.plan) if task.leave_days]:
        falls = count(sum(away), "day of leave or holiday falls", "days of leave or holiday fall")
        lines.append(f"{falls} within {count(len(away), 'task')}.")
        if plan.cover_after is None and roster.data.may_split.any() and max(away) >= _LONG_ABSENCE:
            lines[-1] += " Nobody covers those, since no limit on absence is set."
    return [*lines, (_bare_assurance if hide_pay else assurance)(roster.data, plan), *plan.warnings]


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
    stop = f", {STOPS[plan.stopped_by]}" if plan.stopped_by in STOPS else ""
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
    stop = f", {STOPS[plan.stopped_by]}" if plan.stopped_by in STOPS else ""
    return f"{verdict} {terms_of(data, plan)}. Found by {plan.method}{stop}."


def _proved_best(data: Data, plan: Plan) -> str:
    slack = tolerance(plan, money(data.projects.profit.sum()))
    return f"Proved, to within {amount(slack)}, the best" if slack else "Proved the best"


def _best_found(plan: Plan) -> str:
    return "The best found" if plan.changes is None else "The best found that stays near an earlier plan,"


def _bound_on_value(data: Data, plan: Plan, bound: float) -> str:
    is_charged = not all(rule.is_hard for rule in charging_rules(data))
    aim = "margin" if is_in_a_firms_words(plan) else profit_word(plan).lower()
    costs = [name for name, counts in (("charges", is_charged), ("distance", plan.distance_price)) if counts]
    aim += f" after {listing(costs)}" if costs else ""
    if plan.status == "optimal":
        return f"{_proved_best(data, plan)} {aim} {terms_of(data, plan)}."
    own, most = amount(score(plan)), amount(score(plan, bound))
    return f"{_best_found(plan)} {terms_of(data, plan)}. Its {aim} is {own}; on those terms no plan's is over {most}."


def price_of_closeness(plan: Plan) -> list[str]:
    if (richest := plan.richest) is None:
        return []
    less = round(richest.profit - plan.profit - plan.net * (richest.spend - plan.spend), 2)
    measure = "margin" if plan.net else profit_word(plan).lower()
    if less <= 0 or richest.communication_cost <= plan.communication_cost:
        free = f"Closeness seems to cost nothing: a short search that ignores it finds no more {measure}."
        return [free] if plan.calendar and less <= 0 else []
    closer = 1 - plan.communication_cost / richest.communication_cost
    if plan.calendar:
        return [
            f"Closeness costs at least {amount(less)} of {measure}: a short search that ignores it finds that much "
            f"more, at a communication cost of {figure(richest.communication_cost)} against "
            f"{figure(plan.communication_cost)}."
        ]
    return [
        f"That is {amount(less)} less{' after salaries' * plan.net} than the richest plan, "
        f"for a smaller or closer team: {figure(round(100 * closer) or 100 * closer)}% less communication cost "
        f"({figure(plan.communication_cost)} against {figure(richest.communication_cost)})."
    ]


def money_moved(plan: Plan, hide_pay: bool) -> str:
    """Since the earlier plan, where that is known."""
    if plan.changes is None or not (before := plan.changes.totals_before):
        return ""
    moved = {profit_word(plan).lower(): plan.profit - before.profit}
    if not hide_pay and is_in_a_firms_words(plan):
        moved["margin"] = margin(plan) - before.margin
    words = [
        f"{name} is {'up' if by > 0 else 'down'} {amount(abs(round(by)))}" for name, by in moved.items() if round(by)
    ]
    return f"{listing(words).capitalize()}." if words else ""


def change_lines(plan: Plan, most_moves: int = 12, data: Data | None = None) -> list[str]:
    """With the tables, each kind of person is told apart."""
    if (changes := plan.changes) is None:
        return []
    groups: dict[str, Sequence[str]] = {}
    for side, names in enumerate((changes.hired, changes.released)):
        for kind, words in (_COMING_AND_GOING if plan.calendar else {None: ("Hire", "Let go")}).items():
            groups[words[side]] = [name for name in names if kind_of(data, name) == kind]
    groups |= {
        "Take on": changes.taken,
        "Drop": changes.dropped,
        "Now signed": changes.signed,
        "Ends early": changes.stopped,
    }
    lines = [f"{verb}: {listing(names, 12)}." for verb, names in groups.items() if names]
    if shifts := [f"{one.project} from {one.before} to {one.after}" for one in changes.shifted]:
        lines.append(f"Move the start: {listing(shifts, 12)}.")
    if renamed := [f"{one.before} is now {one.after}" for one in changes.renamed]:
        lines.append(f"New names: {listing(renamed, 12)}.")
    if changes.people is not None:  # each task is told by person and by project
        told = [f"There is news for {people(len(changes.people))}."] if changes.people else []
        return [*lines, *told, *["The open seats change."] * bool(changes.open_seats)] or ["Nothing changes."]
    by_task = list(map(recut_in_words, changes.recut))
    by_task += [
        f"{move.skill} on {move.project} moves from {move.before or 'nobody'} to {move.after or 'nobody'}."
        for move in whole_moves(changes)
    ]
    lines += by_task[:most_moves]
    if len(by_task) > most_moves:
        lines.append(f"{count(len(by_task) - most_moves, 'more task')} change hands.")
    return lines or ["Nothing changes."]


def recut_in_words(one: Recut) -> str:
    return (
        f"{one.role} on {one.project}: {_shares(one.after, one.before)}, in place of {_shares(one.before, one.after)}."
    )


def _shares(shares: Sequence[Share], others: Sequence[Share]) -> str:
    """Those that are not among the others too."""
    own = list((Counter(shares) - Counter(others)).elements()) or shares
    return listing([f"{one.expert or 'an open seat'} {period(one.start, one.end)} at {one.load:.0%}" for one in own])
