"""Proves an optimisation with HiGHS. Its plans hold only within its tolerances, so each is rechecked in exact money."""

import math
from collections.abc import Callable

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.solvers.runtime.highs.process import run_highs
from clusterhire.solvers.runtime.highs.program import MOST_RUNS
from clusterhire.solvers.runtime.scoring import is_over_cap
from clusterhire.solvers.undated.bounds.lagrangian import Lagrangian
from clusterhire.solvers.undated.exact.program import HiringProgram
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import ranked
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.instance.staffing import staffed

MOST_CANDIDATES_WITH_DISTANCE = 1_000
MOST_ENTRIES = 5_000_000


def check_size(instance: Instance, weighs_distance: bool) -> None:
    if weighs_distance and len(instance.people) > MOST_CANDIDATES_WITH_DISTANCE:
        text = (
            f"exact can weigh distance among at most {MOST_CANDIDATES_WITH_DISTANCE:,} candidates, and this problem "
            f"has {len(instance.people):,}. Use "
        )
        fix = Remedy("method", "search"), ", or prove profit alone with ", Remedy("tradeoff", "1"), "."
        raise InputError(Message("too-large", text, *fix))
    if (entries := int(instance.holders.sizes()[instance.needs.items].sum())) > MOST_ENTRIES:
        text = (
            f"exact takes at most {MOST_ENTRIES:,} pairs of a requirement and someone who can fill it, and this "
            f"problem has {entries:,}. Use "
        )
        raise InputError(
            Message("too-large", text, Remedy("method", "search"), ", which also proves a ceiling on profit.")
        )


def prove(optimisation: Optimisation, should_stop: Callable[[], bool]) -> None:
    """Improve the optimisation's plan and bounds until they meet, or it is time to stop."""
    optimisation.control.report(stage="proving")
    scoring, hopeful = optimisation.formulation.scoring, np.ones(len(optimisation.instance.people), bool)
    profit_only = scoring.per_profit == 1 and not (
        scoring.per_spend or scoring.per_distance or optimisation.formulation.hire_charge.any()
    )
    if optimisation.best.feasible and scoring.per_profit == 1 and not optimisation.formulation.hire_charge.any():
        # Reduced-cost fixing: hiring someone of negative reduced profit lowers the ceiling by that much. If that
        # takes it below the plan in hand, they are in no better plan.
        duals = Lagrangian(optimisation.instance, optimisation.formulation).improved(None, 12)
        hopeful = duals.ceiling * (1 + 1e-9) + np.minimum(duals.reduced_profit, 0) >= optimisation.best.rank[0]
        hopeful[optimisation.best.team] = True
    program, last, valid = HiringProgram(optimisation, hopeful), hopeful[:0], False

    def on_plan(columns: Floats) -> None:
        nonlocal last, valid
        last = columns > 0.5
        valid = _offer(optimisation, program, last)

    def on_bound(ceiling: float) -> None:
        optimisation.value_bound = min(optimisation.value_bound, max(ceiling, optimisation.best.rank[0]))
        if profit_only:
            optimisation.limit_profit(math.floor(optimisation.value_bound / program.step) * program.step)

    for _ in range(MOST_RUNS):
        if optimisation.settled or should_stop():
            return
        start = np.zeros(len(program.hire) + len(program.take))
        start[program.hire[optimisation.best.team]] = start[program.take[optimisation.best.projects]] = 1
        known = start if optimisation.best.feasible else None
        outcome, _ = run_highs(program, known, optimisation.effort, should_stop, on_plan, on_bound)
        if outcome not in ("optimal", "infeasible"):
            return
        if outcome == "infeasible" or valid:
            optimisation.value_bound = optimisation.best.rank[0]
            if profit_only and optimisation.best.feasible:
                optimisation.limit_profit(optimisation.value_bound)
        else:
            _cut_off(optimisation, program, last)


def _offer(optimisation: Optimisation, program: HiringProgram, chosen: Flags) -> bool:
    """Offer the optimisation a plan from HiGHS. Returns whether it is valid just as HiGHS gave it."""
    instance, team, projects = (
        optimisation.instance,
        np.flatnonzero(chosen[program.hire]),
        np.flatnonzero(chosen[program.take]),
    )
    draft = staffed(instance, team, projects)
    optimisation.offer_draft(draft)
    communication = optimisation.distances.communication(draft.hired)[0] / optimisation.distances.unit
    return (
        len(draft.projects) == len(projects)
        and ranked(instance, optimisation.formulation, team, projects, communication).feasible
    )


def _cut_off(optimisation: Optimisation, program: HiringProgram, chosen: Flags) -> None:
    """Rule out a plan that only HiGHS's tolerances allowed, by a cover cut if over budget and else a no-good cut."""
    team = np.flatnonzero(chosen[program.hire])
    if optimisation.instance.cost[team].sum() > optimisation.formulation.scoring.budget:
        program.add_limit(program.hire[team], 1, len(team) - 1)
    else:
        program.rule_out_plan(chosen)
    distances = optimisation.distances
    communication = distances.communication(optimisation.instance.people[team])[0] / distances.unit
    if is_over_cap(optimisation.formulation.scoring, communication):
        program.rule_out_communication(communication)
