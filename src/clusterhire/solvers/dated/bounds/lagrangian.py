"""The arrays of the Lagrangian relaxation, with every multiplier at zero. `relaxation` solves it."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, Ragged, ints, offsets
from clusterhire.compiled import Float32, Int32, Records, records
from clusterhire.model.calendar import FULL_DAY
from clusterhire.solvers.dated.bounds.day_limits import PERCENT, shuts_out, stepped
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import SAME_DAYS, DatedFormulation
from clusterhire.solvers.dated.instance.links import LinkRows, Links
from clusterhire.solvers.dated.instance.parts import week_counts
from clusterhire.solvers.dated.instance.settled import settled_pairs, settled_slots, with_time_booked

_MOST_SIZES = 10  # of load; others are rounded down to one of them, except in the sum of loads
_MOST_CELLS = 1_500_000  # beyond this many people times periods, only some periods get multipliers
_CHECKS_IN_A_TASK, _FEWEST_CHECKS = 100, 10
_WORK_FOR_A_CELL = 2500.0  # that a person's period needs, for its multipliers to settle
_WORK_FOR_CLIQUES = 6000.0  # for each slot; with less, their multipliers only disturb the others
_MANY_SLOTS, _MANY_PLACEMENTS = 6000, 300_000
_HOLDERS_SEEN, _WORK_WORTH_SORTING = 6, 5e7
PEOPLE_WITH_CLIQUES, _CLIQUES_FOR_A_PAIR = 24, 14
_STEP, _LINK_STEP = 1.0, 2.0
_MOST_LAG_ROWS, _MOST_RIVALS = 1_000_000, 30
_SPARE_PEOPLE, _MOST_WATCHED = 10, 20_000_000
_FIRST_REWARD = 0.1  # as a share of the most
LOADS, HALVES, THIRDS, TASKS = range(4)


class _Role:
    """A role, with where its pairs, slots and cliques begin in the other arrays."""

    project: Int32
    heads: Int32  # without those that are pinned whole
    pinned: Int32  # its first pairs, which each have a whole seat
    pins: Int32  # those, and the pairs of its pinned parts
    may_be_open: Int32  # if so, its last pair stands for that
    may_split: Int32
    has_equals: Int32  # more people of its least pay than a list would hold
    size: Int32
    half_size: Int32  # or -1 if it has no halves
    offsets: Int32
    length: Int32
    load: float
    pair: int
    width: int
    slot: int
    check: int  # its first clique's period, in `checks`
    checks: int
    clique: int
    least_charge: float  # among its pairs
    split_charge: float


class _Slot:
    """A slot, with its part of `checks` and of `cheapest`."""

    first: Int32
    after: Int32
    first_check: Int32
    after_check: Int32
    first_cheapest: Int32
    after_cheapest: Int32
    most_cheapest: Int32
    first_day: Int32
    able: int
    cost: float  # the least at which it can be staffed, at the multipliers


class RankedPerson:
    """One of a slot's cheapest people at the present multipliers."""

    rank: Int32  # among its role's people
    odds: Float32
    cost: float


class _Person:
    """A person, who is hired in the relaxation if the multipliers on their time add up to more than their fee."""

    fee: float
    forced: int
    per_task: float  # a task's weight against their capacity
    income: float
    hired: float


class Multiplier:
    """A Lagrange multiplier, and the momentum of its steps."""

    value: float
    velocity: float


class _Claim(Multiplier):
    """A project's incumbents, with the multiplier on their keeping its claim. All are in days."""

    days: float
    lacking: float  # in the relaxed solution


class _LinkRow:
    """One of `LinkRows`, with its multiplier."""

    first: Int32
    after: Int32
    other_first: Int32
    other_after: Int32
    sign: float
    limit: float
    step: float  # smaller where many rows share a project, since they all push it at once


class _Totals:
    """The relaxation's single numbers. `lowest` is the best ceiling so far."""

    per_spend: float
    budget: float
    budget_multiplier: float
    budget_velocity: float
    spend: float
    smoothing: float
    step: float
    most_step: float
    swing: float  # this and the next two are sums over the last two steps' velocities: u·v, u·u and v·v
    speed_before: float
    speed: float
    scale: float
    ceiling: float
    lowest: float
    link_limits: float  # u·b of the links
    may_open: float  # days
    open_multiplier: float  # 0 where those have no limit
    usual_open_multiplier: float
    open: float  # days, in the relaxed solution
    may_take: float  # days, from incumbents
    most_reward: float  # for a day that an incumbent holds
    days_a_week: int
    open_person: int
    work: float


class Relaxation(NamedTuple):
    """The relaxed problem and its multipliers, laid out for the kernel."""

    roles: Records[_Role]
    slots: Records[_Slot]
    people: Records[_Person]
    order: Ints  # of the projects
    role_start: Ints
    start_start: Ints
    profit: Floats
    chance: Floats  # by project: the share of outcomes in which it comes, if it is chosen
    required: Array
    possible: Array
    able: Array
    person: Array  # by pair
    pay: Floats
    charge: Floats
    is_incumbent: Array
    start_charge: Floats
    claims: Records[_Claim]
    period_at: Array
    week_of: Ints  # by period
    away: Array
    free: Floats  # by person and period, in days
    level: Array  # the same in percent
    weight: Floats  # by level, size, and HALVES or THIRDS
    shut_out: Array  # by level and size: the first size in its clique
    checks: Ints
    multipliers: Array  # of Multiplier: by person, period and limit
    cliques: Records[Multiplier]
    clique_use: Floats
    has_cliques: Array  # by pair
    time_cost: Floats  # by person, period and size, summed over earlier periods; the last column is for a unit of load
    use: Floats  # laid out like `time_cost`
    margin: Floats  # by start: its profit after pay, charges and the multipliers' costs
    hopeful: Array  # by start: whether it is close enough to its project's best to be watched
    cheapest: Records[RankedPerson]
    totals: Records[_Totals]
    link_rows: Records[_LinkRow]
    link_multipliers: Records[Multiplier]
    link_cost: Floats  # by start, and one more: what the links' multipliers charge it
    share_before: Floats  # the same: the sum of the softmax shares of all earlier starts
    week_cost: Floats  # this and the next two are scratch space for `paths`: by person, week, and whole or in halves
    weights: Floats
    watched: Records[RankedPerson]


def relaxation_for(
    instance: DatedInstance, formulation: DatedFormulation, chance: Floats | None = None, work: float = math.inf
) -> Relaxation:
    """With a `chance`, each project earns and takes only that share. The ceiling is then on a mean over outcomes.

    `work` is about what the multipliers will get. With little, a large problem has them on fewer limits.
    """
    is_settled = settled_slots(instance, formulation.most.taken if chance is None else math.inf)
    instance = with_time_booked(instance, is_settled)
    span = float(np.mean(instance.after - instance.first)) if len(instance.first) else 1.0
    stride = _stride(instance, span, work)
    free, first = instance.free[:, ::stride], -(-instance.first // stride)
    after = np.where(is_settled, first, -(-instance.after // stride))  # or their time would be counted twice
    periods, sizes, levels = free.shape[1], _sizes(instance), np.arange(free.max() // PERCENT + 1)[:, None]
    has_cliques = not is_large(instance) or work > _WORK_FOR_CLIQUES * len(first)
    checks = _clique_periods(instance, first, after, (2 * (instance.load // PERCENT) <= levels.max()) & has_cliques)
    cliques = offsets(checks.sizes() * np.minimum(instance.people.sizes(), PEOPLE_WITH_CLIQUES))
    roles = _roles(instance, sizes, checks, cliques)
    slots, totals = _slots(instance, roles, first, after, checks), _totals(instance, formulation, span / stride)
    people, claims = records(_Person, len(free)), records(_Claim, len(instance.profit))
    people["fee"], people["forced"] = instance.fee, formulation.forced
    people["forced"][instance.people.items[settled_pairs(instance, is_settled)]] = True
    people["per_task"] = instance.is_limited / np.maximum(instance.capacity, 1)
    if totals["most_reward"][0]:
        claims["days"] = instance.claim / FULL_DAY
        claims["value"] = _FIRST_REWARD * totals["most_reward"] * (instance.claim > 0)
    widest = int(instance.people.sizes()[instance.may_split].max(initial=0))
    scratch = widest, int(week_counts(instance)[instance.may_split[instance.slot_role]].max(initial=0)) + 1, 2
    return Relaxation(
        roles,
        slots,
        people,
        _by_their_people(instance)
        if is_large(instance) and work > _WORK_WORTH_SORTING
        else np.arange(len(instance.profit)),
        instance.roles.start,
        instance.slips.start,
        instance.profit,
        np.ones(len(instance.profit)) if chance is None else chance,
        formulation.required,
        instance.possible,
        instance.able,
        instance.people.items,
        instance.pay,
        instance.pair_charge,
        instance.is_incumbent,
        instance.start_charge,
        claims,
        period_at := -(-instance.period_at // stride),
        (np.searchsorted(period_at, np.arange(periods), "right") - 1) // instance.days_a_week,
        instance.absences.away * ~np.isin(np.arange(len(instance.fee)), instance.absences.runs_on[:, 1])[:, None],
        np.maximum(free, 1) / FULL_DAY,
        (free // PERCENT).astype(np.int16),
        np.stack([stepped(sizes, levels, steps) for steps in (1, 2)], axis=2),
        len(sizes) - shuts_out(sizes, sizes[:, None], levels[:, :, None]).sum(axis=2),
        checks.items,
        np.asarray(records(Multiplier, free.size * 4)).reshape(len(free), periods, 4),
        records(Multiplier, cliques[-1]),
        np.zeros(cliques[-1]),
        np.zeros(len(instance.pay), bool),
        np.zeros((len(free), periods + 1, len(sizes) + 1)),
        np.zeros((len(free), periods + 1, len(sizes) + 1)),
        np.full(len(instance.possible), -np.inf),
        np.zeros(len(instance.possible), bool),
        records(RankedPerson, slots["most_cheapest"].sum()),
        totals,
        link_rows := _link_rows(instance),
        records(Multiplier, len(link_rows)),
        np.zeros(len(instance.possible) + 1),
        np.zeros(len(instance.possible) + 1),
        np.zeros(scratch),
        np.zeros((widest + 1, *scratch[1:])),
        records(RankedPerson, widest),
    )


def _stride(instance: DatedInstance, span: float, work: float) -> int:
    """Only every so many periods get multipliers. `span` is the periods of a mean slot."""
    stride = int(max(1, -(-instance.free.size // _MOST_CELLS), span // _CHECKS_IN_A_TASK))
    if is_large(instance):
        return max(stride, int(min(instance.free.size * _WORK_FOR_A_CELL / max(1.0, work), span / _FEWEST_CHECKS)))
    return stride


def _sizes(instance: DatedInstance) -> Ints:
    """The loads that are told apart, in percent."""
    loads = np.append(instance.load, instance.half_load[instance.may_halve]) // PERCENT
    if len(sizes := np.unique([0, *loads])) > _MOST_SIZES:
        return np.unique([0, *np.quantile(loads, np.linspace(0.1, 0.95, _MOST_SIZES - 1), method="lower")])
    return sizes


def _roles(instance: DatedInstance, sizes: Ints, checks: Ragged, cliques: Ints) -> Records[_Role]:
    roles = records(_Role, len(instance.heads))
    roles["heads"], roles["pinned"] = instance.heads - instance.pins.whole, instance.pins.whole
    roles["project"], roles["load"], roles["pins"] = instance.role_project, instance.load / FULL_DAY, instance.pins.all
    for name in ("may_be_open", "may_split", "offsets", "length", "split_charge"):
        roles[name] = getattr(instance, name)
    roles["size"] = np.searchsorted(sizes, instance.load // PERCENT, "right") - 1
    half_size = np.searchsorted(sizes, instance.half_load // PERCENT, "right") - 1
    roles["half_size"] = np.where(instance.may_halve, half_size, -1)
    roles["pair"], roles["width"] = instance.people.start[:-1], instance.people.sizes()
    roles["slot"], roles["has_equals"] = instance.starts.start[:-1], _has_equals(instance)
    roles["check"], roles["checks"], roles["clique"] = checks.start[:-1], checks.sizes(), cliques[:-1]
    if instance.has_charges:
        np.minimum.at(roles["least_charge"], instance.pair_role, instance.pair_charge)
    return roles


def _slots(instance: DatedInstance, roles: Records[_Role], first: Ints, after: Ints, checks: Ragged) -> Records[_Slot]:
    slots, role, width = records(_Slot, len(first)), instance.slot_role, int(after.max(initial=0)) + 1
    slots["first"], slots["after"] = first, after
    slots["able"], slots["first_day"] = instance.able_start[:-1], instance.first_day
    keys = checks.owners() * width + checks.items
    slots["first_check"] = np.searchsorted(keys, role * width + first) - checks.start[role]
    slots["after_check"] = np.searchsorted(keys, role * width + after) - checks.start[role]
    slots["most_cheapest"] = _people_watched(instance, roles["has_equals"])[role]
    slots["first_cheapest"] = offsets(slots["most_cheapest"])[:-1]
    return slots


def _totals(instance: DatedInstance, formulation: DatedFormulation, span: float) -> Records[_Totals]:
    totals, wanted, steering = records(_Totals), instance.can_start, formulation.steering(instance)
    seats = instance.heads[wanted[instance.role_project]].sum()
    totals["scale"], totals["lowest"] = max(1.0, instance.profit[wanted].sum()) / max(1, seats), math.inf
    totals["step"] = totals["most_step"] = _STEP / max(1.0, span)
    totals["per_spend"], totals["budget"] = formulation.scoring.per_spend, formulation.scoring.budget
    totals["days_a_week"], totals["open_person"] = instance.days_a_week, instance.open_person
    if steering.open:
        totals["may_open"] = (formulation.most.open + SAME_DAYS) / FULL_DAY
        totals["open_multiplier"] = totals["usual_open_multiplier"] = steering.open * FULL_DAY
    if steering.taken:
        totals["may_take"] = (formulation.most.taken + SAME_DAYS - instance.least_taken) / FULL_DAY
        totals["most_reward"] = steering.taken * FULL_DAY
    return totals


def _has_equals(instance: DatedInstance) -> Array:
    least = np.full(len(instance.heads), np.inf)
    np.minimum.at(least, instance.pair_role, instance.pay)
    equals = np.bincount(instance.pair_role, instance.pay == least[instance.pair_role], len(least))
    return np.asarray(equals > instance.heads + _SPARE_PEOPLE)


def _people_watched(instance: DatedInstance, has_equals: Array) -> Ints:
    """By role: how many are priced in every step.

    Where many cost the same, as staff do, it is all of them. Otherwise every role would rush to the same few, and then
    to the next few, and the multipliers would never settle.
    """
    everyone = instance.people.sizes() + instance.may_be_open * instance.heads
    few = np.minimum(instance.heads + _SPARE_PEOPLE, everyone)
    wanted = np.where(has_equals, everyone, few)
    return ints(wanted if wanted @ instance.starts.sizes() <= _MOST_WATCHED else few)


def is_large(instance: DatedInstance) -> bool:
    """Whether one step of the multipliers takes some milliseconds."""
    return len(instance.first) > _MANY_SLOTS or len(instance.able) > _MANY_PLACEMENTS


def _by_their_people(instance: DatedInstance) -> Ints:
    """Projects that draw on the same people come together, so that those people's prices stay in the cache."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    projects, pair = len(instance.profit), np.flatnonzero(instance.people.items != instance.open_person)
    pair = pair[instance.rank_of(pair, instance.pair_role[pair]) < _HOLDERS_SEEN]
    project, person = instance.role_project[instance.pair_role[pair]], instance.people.items[pair]
    is_lead = instance.pair_role[pair] == instance.roles.start[project]  # other roles would tie all the firm together
    size = projects + len(instance.fee)
    graph = coo_matrix((np.ones(is_lead.sum()), (project[is_lead], projects + person[is_lead])), (size, size))
    order = ints(reverse_cuthill_mckee((graph + graph.T).tocsr(), symmetric_mode=True))
    return order[order < projects]


def _link_rows(instance: DatedInstance) -> Records[_LinkRow]:
    """Leaving out a link only loosens the ceiling.

    Half of each project keeps to all rows of rivals. Where both have very many, those rows lower the ceiling little,
    and their multipliers drown out the ones on time, which guide the search.
    """
    needs, rivals, lags = instance.links
    rivals = rivals[np.bincount(rivals.ravel(), minlength=1)[rivals].min(axis=1) <= _MOST_RIVALS]
    lags = lags[np.cumsum(instance.slips.sizes()[lags[:, 0]]) <= _MOST_LAG_ROWS]
    found = LinkRows.of(Links(needs, rivals, lags), instance.slips)
    rows = records(_LinkRow, len(found.sign))
    for name in (*found._fields, "limit"):
        rows[name] = getattr(found, name)
    has_other = found.other_first < found.other_after
    ends = instance.start_project[np.stack((found.first, np.where(has_other, found.other_first, found.first)))]
    rows["step"] = _LINK_STEP / np.bincount(ends.ravel(), minlength=1)[ends].max(axis=0)
    return rows


def _clique_periods(instance: DatedInstance, first: Ints, after: Ints, is_small: Array) -> Ragged:
    """By role: the first and last periods of its slots, or of some if it has many."""
    place, count = (
        np.arange(len(first)) - instance.starts.start[instance.slot_role],
        instance.starts.sizes()[instance.slot_role],
    )
    used = is_small[instance.slot_role] & (after > first) & (place % -(-2 * count // _CLIQUES_FOR_A_PAIR) == 0)
    width = int(after.max(initial=0)) + 1
    keys = np.unique(np.concatenate([(instance.slot_role * width + period)[used] for period in (first, after - 1)]))
    return Ragged.grouped(*np.divmod(ints(keys), width), len(is_small))
