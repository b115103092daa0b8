"""The aims that come before value: the fewest days taken from incumbents, and then the fewest open days.

Each is met by an optimisation of its own, over an instance in which its days are the only charge. What that reaches
is then a limit for all that follow, as the budget is.
"""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from clusterhire.model.calendar import FULL_DAY
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import SAME_DAYS
from clusterhire.solvers.runtime.scoring import Scoring

Aim = Literal["taken", "open"]  # as the fields of `Shortfall`
DAY = 10**6  # what a day is worth in such an instance: enough that rounding each task's charge does not matter
_THRIFT, _DAYS_FOR_A_FEE = 0.02, 50


def aims_before_value(instance: DatedInstance, has_open_rate: bool) -> list[Aim]:
    applies: dict[Aim, object] = {
        "taken": instance.claim.any(),
        "open": instance.may_be_open.any() and not has_open_rate,
    }
    return [aim for aim, holds in applies.items() if holds]


def for_aim(instance: DatedInstance, scoring: Scoring, aim: Aim) -> tuple[DatedInstance, Scoring]:
    """A plan's value in it is minus its days of the aim, times DAY.

    The search sets its temperature by profits, so each project keeps one, and a charge on its starts cancels it.
    Work that is not required cannot help, unless a minimum profit calls for it.
    """
    days = np.bincount(instance.role_project, instance.effort * instance.heads, len(instance.profit))
    if scoring.min_profit:
        scale = 2.0 ** round(math.log2(max(1.0, DAY * days.sum()) / max(1.0, instance.profit.sum())))
        profit, possible = instance.profit * scale, instance.possible
    else:
        scale, profit = 1.0, np.rint(DAY * days)
        possible = instance.possible & instance.required[instance.start_project]
    claim = instance.claim * (DAY / FULL_DAY) * (aim == "taken")
    counted = -1.0 * instance.is_incumbent if aim == "taken" else 1.0 * (instance.people.items == instance.open_person)
    own = replace(
        instance,
        profit=profit,
        possible=possible,
        able=instance.able & np.repeat(possible[instance.starts.items], np.diff(instance.able_start)),
        start_charge=(profit + np.rint(claim))[instance.start_project],
        day_charge=DAY * counted / np.where(instance.weight > 0, instance.weight, 1)[instance.pair_role],
        split_charge=np.zeros(len(instance.heads)),
    )
    return own, scoring._replace(per_spend=0.0, per_distance=0.0, min_profit=scoring.min_profit * scale)


def resolution(instance: DatedInstance) -> float:
    """In such an instance, two plans whose values are this close have the same days."""
    unit = int(np.gcd.reduce(np.concatenate((instance.load, instance.half_load[instance.may_halve]))))
    return DAY * max(SAME_DAYS, unit - SAME_DAYS) / FULL_DAY


def thrift(instance: DatedInstance) -> float:
    """The weight that repair gives to spend there, so that it hires nobody without need."""
    return _THRIFT * DAY / max(1.0, instance.day_pay.max(), instance.fee.max() / _DAYS_FOR_A_FEE)
