"""Hands a problem over dates to HiGHS, and believes none of its schedules until they are rechecked to the tick."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.solvers.dated.exact.program import DatedProgram
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.instance.parts import every_placement, most_parts
from clusterhire.solvers.runtime.highs.process import run_highs
from clusterhire.solvers.runtime.highs.program import MOST_RUNS
from clusterhire.solvers.runtime.highs.short_run import short_highs_run
from clusterhire.solvers.runtime.scoring import is_over_cap

MOST_PLACEMENTS = 200_000
MOST_TEAMMATE_PAIRS = 200_000
MOST_LINK_ENTRIES, _FEW_LINK_ENTRIES = 20_000_000, 5_000
_FEW_PLACEMENTS, _FEW_TEAMMATE_PAIRS = 800, 1_500
_FEW_PAIRS_BESIDE_PARTS, _FEW_FOR_TIES_BESIDE_PARTS = 300, 600
_MIDDLING, _MIDDLING_WITH_DISTANCE = 10, 4
_PARTS_FOR_A_PLACEMENT = 2  # many parts are plainly worse than the whole, and add little to a proof


def teammate_pairs(instance: DatedInstance) -> int:
    """How many pairs of people could meet, summed over the projects."""
    at = np.flatnonzero(instance.able)
    slot = np.searchsorted(instance.able_start, at, "right") - 1
    whole = instance.people.start[instance.slot_role[slot]] + at - instance.able_start[slot]
    pair = np.append(whole, np.flatnonzero(instance.may_split[instance.pair_role]))
    members = np.unique(
        instance.role_project[instance.pair_role[pair]] * len(instance.fee) + instance.people.items[pair]
    )
    sizes = np.bincount(members // len(instance.fee))
    return int((sizes * (sizes - 1) // 2).sum())


def link_entries(instance: DatedInstance) -> int:
    """At most how many coefficients the links add to the program."""
    links, starts = instance.links, instance.slips.sizes()
    a, b = starts[links.lags[:, :2]].T
    return int(starts[links.needs].sum() + starts[links.rivals].sum() + (a * (a + b)).sum())


def is_small(instance: DatedInstance, weighs_distance: bool, times: float = 1) -> bool:
    """Whether HiGHS usually proves the best schedule at once, or the problem is at most so many times as large."""
    size = instance.placement_count + most_parts(instance) / _PARTS_FOR_A_PLACEMENT
    few = size <= times * _FEW_PLACEMENTS and link_entries(instance) <= times * _FEW_LINK_ENTRIES
    few_pairs = _FEW_PAIRS_BESIDE_PARTS if most_parts(instance) else _FEW_TEAMMATE_PAIRS
    return few and not (weighs_distance and teammate_pairs(instance) > times * few_pairs)


def is_middling(instance: DatedInstance, weighs_distance: bool) -> bool:
    """Whether it may do so in a second or two, given a good plan."""
    return is_small(instance, weighs_distance, _MIDDLING_WITH_DISTANCE if weighs_distance else _MIDDLING)


def has_few_ties(instance: DatedInstance, has_distances: bool) -> bool:
    """Whether it also settles the ties at once. Each takes a run of its own, which parts slow down greatly."""
    parts = most_parts(instance)
    is_quick = not parts or parts + instance.placement_count <= _FEW_FOR_TIES_BESIDE_PARTS
    return is_quick and is_small(instance, has_distances)


def check_size(instance: DatedInstance, weighs_distance: bool) -> None:
    if (size := instance.placement_count + most_parts(instance)) > MOST_PLACEMENTS:
        text = (
            f"exact takes at most {MOST_PLACEMENTS:,} choices of a role or a part, a start and a person, and this "
            f"problem has {size:,}. Use "
        )
        raise InputError(Message("too-large", text, Remedy("method", "search"), ", which also proves a ceiling."))
    if (entries := link_entries(instance)) > MOST_LINK_ENTRIES:
        text = f"exact takes links with at most {MOST_LINK_ENTRIES:,} terms, and those of these rules have {entries:,}."
        raise InputError(Message("too-large", text, " Use ", Remedy("method", "search"), ", or allow less slip."))
    if weighs_distance and (pairs := teammate_pairs(instance)) > MOST_TEAMMATE_PAIRS:
        text = f"exact can weigh at most {MOST_TEAMMATE_PAIRS:,} pairs of possible teammates, and this problem has "
        fix = "Use ", Remedy("method", "search"), ", or leave distance out with ", Remedy("tradeoff", "1"), "."
        raise InputError(Message("too-large", text, f"{pairs:,}. ", *fix))


def prove(optimisation: DatedOptimisation, should_stop: Callable[[], bool], with_ties: bool, **limits: Any) -> None:
    """Improve the schedule and its bound until they meet, or it is time to stop. `limits` are options of HiGHS."""
    optimisation.effort.control.report(stage="proving")
    program = DatedProgram(optimisation, every_placement(optimisation.instance), with_ties)
    last, valid = np.zeros(0, bool), False

    def on_plan(columns: Floats) -> None:
        nonlocal last, valid
        last = columns > 0.5
        valid = _offer(program, columns).feasible

    def on_bound(ceiling: float) -> None:
        optimisation.value_bound = min(optimisation.value_bound, max(ceiling, optimisation.best.rank[0]))

    def on_proof(value: float) -> None:
        if valid:
            optimisation.value_bound = optimisation.best.rank[0]

    for _ in range(MOST_RUNS):
        if should_stop():
            return
        start = program.columns_of(optimisation.best) if optimisation.best.feasible else None
        outcome, value = run_highs(
            program, start, optimisation.effort, should_stop, on_plan, on_bound, on_proof, **limits
        )
        if outcome == "infeasible":
            optimisation.value_bound = optimisation.best.rank[0] if optimisation.best.feasible else -math.inf
        elif outcome == "optimal":
            on_proof(value)
            optimisation.ties_settled = with_ties and optimisation.proved
        if outcome != "optimal" or optimisation.proved:
            return
        _cut_off(program, last)


def _cut_off(program: DatedProgram, chosen: Flags) -> None:
    """Rule out a schedule that only HiGHS's tolerances allowed."""
    optimisation = program.optimisation
    program.rule_out_plan(chosen)
    communication = optimisation.communication(program.schedule_of(chosen))
    if is_over_cap(optimisation.formulation.scoring, communication):
        program.rule_out_communication(communication)


def best_among(
    optimisation: DatedOptimisation, placements: Placements, nodes: int, should_stop: Callable[[], bool]
) -> None:
    """Offer the best schedule that HiGHS finds among these placements, which include those of the best so far."""
    program = DatedProgram(optimisation, placements, with_ties=False)
    known = program.columns_of(optimisation.best)
    short_highs_run(program, known, nodes, optimisation.effort, should_stop, partial(_offer, program))


def _offer(program: DatedProgram, columns: Floats) -> Schedule:
    schedule = program.schedule_of(columns > 0.5)
    return program.optimisation.offer(schedule) if program.optimisation.fits(schedule) else schedule
