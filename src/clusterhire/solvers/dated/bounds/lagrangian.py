"""An agenda laid out for pricing time, with every price at zero. `time_prices` moves them."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, Ragged, ints, offsets
from clusterhire.compiled import Float32, Int32, Records, records
from clusterhire.model.calendar import FULL_DAY
from clusterhire.solvers.dated.bounds.day_limits import PERCENT, shuts_out, stepped
from clusterhire.solvers.dated.instance.arrays import Agenda
from clusterhire.solvers.dated.instance.optimisation import Aim

_MOST_SIZES = 10  # of load; others are rounded down to one of them, except in the sum of loads
_MOST_CELLS = 1_500_000  # beyond this many people times periods, only some periods are priced
_CHECKS_IN_A_TASK = 100
PEOPLE_WITH_CLIQUES, _CLIQUES_FOR_A_PAIR = 24, 14
_STEP = 1.0
_SPARE_OFFERS = 10
LOADS, HALVES, THIRDS, TASKS = range(4)


class _Role:
    heads: Int32
    size: Int32
    load: float
    pair: int
    width: int
    slot: int
    check: int  # its first clique's period, in `checks`
    checks: int
    clique: int


class _Slot:
    first: Int32
    after: Int32
    first_check: Int32
    after_check: Int32
    offer: Int32
    after_offer: Int32
    most_offers: Int32
    able: int


class Offer:
    rank: Int32  # among its role's people
    odds: Float32
    cost: float


class _Person:
    fee: float
    forced: int
    per_task: float  # a task's weight against their capacity
    income: float
    hired: float


class Price:
    price: float
    drift: float


class _Totals:
    per_spend: float
    budget: float
    budget_price: float
    budget_drift: float
    spend: float
    softness: float
    step: float
    scale: float
    ceiling: float
    lowest: float
    work: float


class Market(NamedTuple):
    roles: Records[_Role]
    slots: Records[_Slot]
    people: Records[_Person]
    role_start: Ints
    start_start: Ints
    profit: Floats
    required: Array
    possible: Array
    able: Array
    person: Array  # by pair
    pay: Floats
    free: Floats  # by person and period, in days
    level: Array  # the same in percent
    weight: Floats  # by level, size, and HALVES or THIRDS
    shut_out: Array  # by level and size: the first size in its clique
    checks: Ints
    prices: Array  # of Price: by person, period and limit
    cliques: Records[Price]
    clique_use: Floats
    has_cliques: Array  # by pair
    toll: Floats  # by person, period and size, summed over earlier periods; the last column is for a unit of load
    use: Floats  # laid out like `toll`
    margin: Floats  # by start: its profit after pay and tolls
    hopeful: Array  # by start: whether it is close enough to its project's best to be watched
    offers: Records[Offer]
    totals: Records[_Totals]


def market_for(agenda: Agenda, aim: Aim) -> Market:
    periods, span = agenda.free.shape[1], np.mean(agenda.after - agenda.first) if len(agenda.first) else 1.0
    stride = int(max(1, -(-agenda.free.size // _MOST_CELLS), span // _CHECKS_IN_A_TASK))
    free, first, after = agenda.free[:, ::stride], -(-agenda.first // stride), -(-agenda.after // stride)
    periods, percent = free.shape[1], agenda.load // PERCENT
    sizes = np.unique(np.append(percent, 0))
    if len(sizes) > _MOST_SIZES:
        sizes = np.unique([0, *np.quantile(percent, np.linspace(0.1, 0.95, _MOST_SIZES - 1), method="lower")])
    levels = np.arange(free.max() // PERCENT + 1)[:, None]
    roles, slots = records(_Role, len(percent)), records(_Slot, len(first))
    people, totals = records(_Person, len(free)), records(_Totals)
    checks = _clique_periods(agenda, first, after, 2 * percent <= levels.max())
    cliques = offsets(checks.sizes() * np.minimum(agenda.people.sizes(), PEOPLE_WITH_CLIQUES))
    roles["heads"], roles["load"] = agenda.heads, agenda.load / FULL_DAY
    roles["size"] = np.searchsorted(sizes, percent, "right") - 1
    roles["pair"], roles["width"], roles["slot"] = (
        agenda.people.start[:-1],
        agenda.people.sizes(),
        agenda.starts.start[:-1],
    )
    roles["check"], roles["checks"], roles["clique"] = checks.start[:-1], checks.sizes(), cliques[:-1]
    slots["first"], slots["after"], slots["able"] = first, after, agenda.able_start[:-1]
    keys, base = checks.owners() * (periods + 1) + checks.items, agenda.slot_role * (periods + 1)
    slots["first_check"] = np.searchsorted(keys, base + first) - checks.start[agenda.slot_role]
    slots["after_check"] = np.searchsorted(keys, base + after) - checks.start[agenda.slot_role]
    people["fee"], people["forced"] = agenda.fee, aim.forced
    people["per_task"] = (agenda.capacity < len(agenda.seat_role)) / np.maximum(agenda.capacity, 1)
    wanted = np.bincount(agenda.start_project, agenda.possible, len(agenda.profit)) > 0
    totals["scale"] = max(1.0, agenda.profit[wanted].sum()) / max(1, agenda.heads[wanted[agenda.role_project]].sum())
    totals["step"], totals["lowest"] = _STEP / max(1.0, span / stride), math.inf
    totals["per_spend"], totals["budget"] = aim.scoring.per_spend, aim.scoring.budget
    slots["most_offers"] = np.minimum(agenda.heads + _SPARE_OFFERS, agenda.people.sizes())[agenda.slot_role]
    slots["offer"] = offsets(slots["most_offers"])[:-1]
    return Market(
        roles,
        slots,
        people,
        agenda.roles.start,
        agenda.slips.start,
        agenda.profit,
        aim.required,
        agenda.possible,
        agenda.able,
        agenda.people.items,
        agenda.pay,
        np.maximum(free, 1) / FULL_DAY,
        (free // PERCENT).astype(np.int16),
        np.stack([stepped(sizes, levels, steps) for steps in (1, 2)], axis=2),
        len(sizes) - shuts_out(sizes, sizes[:, None], levels[:, :, None]).sum(axis=2),
        checks.items,
        np.asarray(records(Price, free.size * 4)).reshape(len(free), periods, 4),
        records(Price, cliques[-1]),
        np.zeros(cliques[-1]),
        np.zeros(len(agenda.pay), bool),
        np.zeros((len(free), periods + 1, len(sizes) + 1)),
        np.zeros((len(free), periods + 1, len(sizes) + 1)),
        np.full(len(agenda.possible), -np.inf),
        np.zeros(len(agenda.possible), bool),
        records(Offer, slots["most_offers"].sum()),
        totals,
    )


def _clique_periods(agenda: Agenda, first: Ints, after: Ints, is_small: Array) -> Ragged:
    """By role: the first and last periods of its slots, or of some if it has many."""
    place, count = (
        np.arange(len(first)) - agenda.starts.start[agenda.slot_role],
        agenda.starts.sizes()[agenda.slot_role],
    )
    used = is_small[agenda.slot_role] & (after > first) & (place % -(-2 * count // _CLIQUES_FOR_A_PAIR) == 0)
    width = int(after.max(initial=0)) + 1
    keys = np.unique(np.concatenate([(agenda.slot_role * width + period)[used] for period in (first, after - 1)]))
    return Ragged.grouped(*np.divmod(ints(keys), width), len(is_small))
