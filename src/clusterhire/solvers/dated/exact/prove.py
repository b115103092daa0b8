"""Hands a problem over dates to HiGHS, and believes none of its schedules until they are rechecked to the tick."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.errors import InputError
from clusterhire.solvers.dated.exact.program import CalendarProgram
from clusterhire.solvers.dated.instance.arrays import Agenda, Options
from clusterhire.solvers.dated.instance.optimisation import Schedule, Scheduling
from clusterhire.solvers.runtime.highs.process import run_highs
from clusterhire.solvers.runtime.highs.short_run import highs_turn

MOST_OPTIONS = 200_000
MOST_TEAMMATE_PAIRS = 200_000
_SMALL_OPTIONS, _SMALL_TEAMMATE_PAIRS = 800, 1_500


def teammate_pairs(agenda: Agenda) -> int:
    """How many pairs of people could meet, summed over the projects."""
    slot, pair = agenda.options()
    members = np.unique(agenda.role_project[agenda.slot_role[slot]] * len(agenda.fee) + agenda.people.items[pair])
    sizes = np.bincount(members // len(agenda.fee))
    return int((sizes * (sizes - 1) // 2).sum())


def is_small(agenda: Agenda, weighs_distance: bool) -> bool:
    """Whether HiGHS usually proves the best schedule at once."""
    few = agenda.option_count <= _SMALL_OPTIONS
    return few and not (weighs_distance and teammate_pairs(agenda) > _SMALL_TEAMMATE_PAIRS)


def check_size(agenda: Agenda, weighs_distance: bool) -> None:
    if agenda.option_count > MOST_OPTIONS:
        raise InputError(
            f"exact takes at most {MOST_OPTIONS:,} choices of a role, a start and a person, and this problem has "
            f"{agenda.option_count:,}. Use --method search, which also proves a ceiling."
        )
    if weighs_distance and (pairs := teammate_pairs(agenda)) > MOST_TEAMMATE_PAIRS:
        raise InputError(
            f"exact can weigh at most {MOST_TEAMMATE_PAIRS:,} pairs of possible teammates, and this problem has "
            f"{pairs:,}. Use --method search, or leave distance out with --tradeoff 1."
        )


def prove(scheduling: Scheduling, should_stop: Callable[[], bool], with_ties: bool, **limits: Any) -> None:
    """Improve the schedule and its bound until they meet, or it is time to stop. `limits` are options of HiGHS."""
    scheduling.effort.control.report(stage="proving")
    program = CalendarProgram(scheduling, scheduling.agenda.options(), with_ties)
    last, valid = np.zeros(0, bool), False

    def on_plan(columns: Floats) -> None:
        nonlocal last, valid
        last = columns > 0.5
        valid = _offer(program, columns).feasible

    def on_bound(ceiling: float) -> None:
        scheduling.value_bound = min(scheduling.value_bound, max(ceiling, scheduling.best.rank[0]))

    def on_proof(value: float) -> None:
        if valid:
            scheduling.value_bound = scheduling.best.rank[0]

    while not should_stop():
        start = program.columns_of(scheduling.best) if scheduling.best.feasible else None
        outcome, value = run_highs(
            program, start, scheduling.effort, should_stop, on_plan, on_bound, on_proof, **limits
        )
        if outcome == "infeasible":
            scheduling.value_bound = scheduling.best.rank[0] if scheduling.best.feasible else -math.inf
        elif outcome == "optimal":
            on_proof(value)
            scheduling.ties_settled = with_ties and scheduling.proved
        if outcome != "optimal" or scheduling.proved:
            return
        program.add_limit(np.arange(len(last)), np.where(last, 1, -1), last.sum() - 1)  # only tolerances allowed it


def best_among(scheduling: Scheduling, options: Options, nodes: int, should_stop: Callable[[], bool]) -> None:
    """Offer the best schedule that HiGHS finds with only these options, which include those of the best so far."""
    program = CalendarProgram(scheduling, options, with_ties=False)
    known = program.columns_of(scheduling.best)
    highs_turn(program, known, nodes, scheduling.effort, should_stop, partial(_offer, program))


def _offer(program: CalendarProgram, columns: Floats) -> Schedule:
    schedule = program.schedule_of(columns > 0.5)
    return program.scheduling.offer(schedule) if program.scheduling.fits(schedule) else schedule
