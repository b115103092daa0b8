"""Tabu search over crews. A plan is the union of some crews, each of which brings its people and its projects.

People and projects are both *parts*, with a cost and a gain that count once however many crews bring them. Tables keep
what every exchange of one crew for another would change, so a step weighs them all in less time than annealing takes
over one. It knows nothing of capacity, so its plans must be staffed before they are believed.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints, Ragged
from clusterhire.compiled import Records, borrow, inline, inner, kernel, records, row_of
from clusterhire.solvers.runtime import rng as rng
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.stopping import Stop, goes_on

_OPEN, _NO_SEAT, _FIRST_SEAT = range(3)  # the tables' rows: parts that no chosen crew brings, zeros, and the seats
_COST, _GAIN = range(2)
_NEVER, _RULED_OUT = 2**62, -(2**30)
_SCORE_OF_A_CREW = 2**14  # scores are whole numbers, whose maximum the processor finds eight at a time
_LONGEST_HOLD, _STEPS_BEFORE_RESTART = 4, 350


class Crews(NamedTuple):
    parts: Ragged  # for each crew
    start: Ints  # for each part, its place in `bringers`
    bringers: Array
    amount: Array  # by _COST or _GAIN, and part; no sum of them passes 2**29
    budget: int

    @staticmethod
    def of(parts: Ragged, amount: Array, budget: int) -> "Crews":
        bringers = parts.transposed(amount.shape[1])
        return Crews(parts, bringers.start, bringers.items.astype(np.uint32), amount, budget)

    @property
    def number(self) -> int:
        return len(self.parts.start) - 1

    def among(self, crews: Ints) -> "Crews":
        return Crews.of(self.parts.select(crews), self.amount, self.budget)


class _Seat:
    crew: int  # or -1
    cost: int  # of the parts that it alone brings
    gain: int
    held: int  # it stays until this step


class _Part:
    count: int
    seats: int  # the exclusive or of those that bring it: the seat itself if there is one, and _OPEN if none


class _Now:
    cost: int
    gain: int
    size: int
    step: int
    work: float
    scale: float  # from gain to score
    penalty: float
    best_gain: int
    # The manner of the search, drawn afresh at each restart since no one manner suits every problem:
    relief: float  # what room under the budget earns, as a share of what breaking it costs
    stiffness: float
    agility: float  # how fast the penalty adapts
    tenure: float  # for about how many steps a crew that has left stays out


class Table(NamedTuple):
    """One run's state. `shared[_COST, seat, crew]` is the cost of the crew's parts that only this seat brings."""

    shared: Array
    seats: Records[_Seat]
    parts: Records[_Part]
    barred: Ints  # by crew: until which step
    offered: Array  # by crew: what it would gain, or _RULED_OUT
    brought: Ints  # by crew: how often
    now: Records[_Now]
    best: Ints  # the crew in each seat
    rng: Array

    @staticmethod
    def empty(crews: Crews, seats: int, seed: int) -> "Table":
        count, now = crews.number, records(_Now)
        shared = np.zeros((2, _FIRST_SEAT + seats, count), np.int32)
        for kind in (_COST, _GAIN):
            shared[kind, _OPEN] = np.bincount(crews.parts.owners(), crews.amount[kind, crews.parts.items], count)
        cost, gain = np.maximum(1, np.abs(shared[:, _OPEN]).mean(axis=1))
        now["scale"], now["penalty"] = _SCORE_OF_A_CREW / gain, gain / cost
        places = records(_Seat, _FIRST_SEAT + seats)
        places["crew"] = -1
        return Table(
            shared,
            places,
            records(_Part, len(crews.start) - 1),
            np.zeros(count, np.int64),
            np.zeros(count, np.int32),
            np.zeros(count, np.int64),
            now,
            places["crew"].copy(),
            rng.generator(seed),
        )


@inline
def _credit(table: Table, crews: Crews, seat: int, part: int, sign: int) -> None:
    """Note that this seat has become, or is no longer, the only one to bring the part."""
    table.seats[seat].cost += sign * crews.amount[_COST, part]
    table.seats[seat].gain += sign * crews.amount[_GAIN, part]
    for kind in range(2):
        amount = sign * crews.amount[kind, part]
        if amount:
            row = table.shared[kind, seat]
            for at in range(np.uint64(crews.start[part]), np.uint64(crews.start[part + 1])):
                row[crews.bringers[at]] += amount
            table.now[0].work += 0.5 + (crews.start[part + 1] - crews.start[part]) / 20


@inner
def _switch(table: Table, crews: Crews, seat: int, crew: int, sign: int) -> None:
    now = table.now[0]
    for at in row_of(crews.parts, crew):
        part = table.parts[at]
        if part.count <= 1:
            _credit(table, crews, part.seats, at, -1)
        now.cost += sign * crews.amount[_COST, at] * (part.count == (sign < 0))
        now.gain += sign * crews.amount[_GAIN, at] * (part.count == (sign < 0))
        part.count += sign
        part.seats ^= seat
        if part.count <= 1:
            _credit(table, crews, part.seats, at, 1)
    now.size += sign
    table.seats[seat].crew = crew if sign > 0 else -1
    table.barred[crew] = _NEVER if sign > 0 else now.step + 2 + int(now.tenure * (0.5 + uniform(table.rng)))


@inline
def _bring(table: Table, crews: Crews, crew: int) -> None:
    seat = _FIRST_SEAT
    while table.seats[seat].crew >= 0:
        seat += 1
    _switch(table, crews, seat, crew, 1)
    table.brought[crew] += 1
    table.seats[seat].held = table.now[0].step + 1 + int(_LONGEST_HOLD * uniform(table.rng))


@inline
def _score(terms: tuple[np.float32, np.float32, np.float32, np.float32], gain: int, excess: int) -> np.int32:
    """The gain, less a penalty that steepens over the budget and is a reward under it."""
    scale, slope, further, steepness = terms
    over = max(np.float32(np.int32(excess)), np.float32(0))
    penalty = slope * np.float32(np.int32(excess)) + over * (further + steepness * over)
    return np.int32(max(scale * np.float32(np.int32(gain)) - penalty, np.float32(_RULED_OUT)))


@inner
def _step(table: Table, crews: Crews) -> None:
    """Make the best addition, removal or exchange that is not barred, even if it loses."""
    now, offered, added = table.now[0], table.offered, table.shared[_COST, _OPEN]
    for crew in range(len(offered)):
        offered[crew] = table.shared[_GAIN, _OPEN, crew] if table.barred[crew] <= now.step else _RULED_OUT
    rate = now.scale * now.penalty * (1 + 0.4 * (uniform(table.rng) - 0.5))
    steepness = rate * now.stiffness * max(1, now.size) / max(1, crews.budget)
    terms = (
        np.float32(now.scale),
        np.float32(rate * now.relief),
        np.float32(rate * (1 - now.relief)),
        np.float32(steepness),
    )
    best_seat, best_score, replaced = _NO_SEAT, np.int32(_RULED_OUT), False
    for seat in range(_NO_SEAT + (now.size == len(table.seats) - _FIRST_SEAT), len(table.seats)):
        if seat == _NO_SEAT or (table.seats[seat].crew >= 0 and table.seats[seat].held <= now.step):
            excess, lost = now.cost - crews.budget - table.seats[seat].cost, table.seats[seat].gain
            cost, gain, top = table.shared[_COST, seat], table.shared[_GAIN, seat], np.int32(_RULED_OUT)
            for crew in range(len(offered)):
                top = max(top, _score(terms, offered[crew] + gain[crew] - lost, excess + added[crew] + cost[crew]))
            alone = _score(terms, -lost, excess) if seat != _NO_SEAT else np.int32(_RULED_OUT)
            if max(top, alone) > best_score:
                best_seat, best_score, replaced = seat, max(top, alone), bool(top > alone)
    now.work += 20 + (now.size + 6) * len(offered) / 50
    leaving, arriving = table.seats[best_seat], -1
    cost, gain = table.shared[_COST, best_seat], table.shared[_GAIN, best_seat]
    for crew in range(len(offered) * replaced):
        excess = now.cost - crews.budget - leaving.cost + added[crew] + cost[crew]
        if _score(terms, offered[crew] + gain[crew] - leaving.gain, excess) == best_score:
            arriving = crew
            break
    if arriving >= 0 and table.barred[arriving] > now.step:
        arriving = -1
    if leaving.crew >= 0:
        _switch(table, crews, best_seat, leaving.crew, -1)
    if arriving >= 0:
        _bring(table, crews, arriving)
    now.penalty = min(1e9, max(1e-9, now.penalty * (1 + (now.agility if now.cost > crews.budget else -now.agility))))


@inner
def _restart(table: Table, crews: Crews) -> None:
    """From one crew drawn at random: good plans lie far apart, and a step is cheap."""
    for seat in range(_FIRST_SEAT, len(table.seats)):
        if table.seats[seat].crew >= 0:
            _switch(table, crews, seat, table.seats[seat].crew, -1)
    now = table.now[0]
    now.relief, now.stiffness = 0.35 + 0.6 * uniform(table.rng), 2.5 * 5 ** uniform(table.rng)
    now.agility, now.tenure = 0.02 * 4 ** uniform(table.rng), 4 * 3 ** uniform(table.rng)
    _bring(table, crews, below(table.rng, len(table.offered)))


@kernel
def exchange(table: Table, crews: Crews, stop: Stop) -> None:
    """Leave the best plan in `table.best`."""
    _exchange(borrow(table), borrow(crews), stop)


@inner
def _exchange(table: Table, crews: Crews, stop: Stop) -> None:
    now = table.now[0]
    while goes_on(stop, now.work):
        _restart(table, crews)
        highest, since = 0, now.step
        while now.step < since + _STEPS_BEFORE_RESTART and goes_on(stop, now.work):
            now.step += 1
            _step(table, crews)
            if now.cost <= crews.budget and now.gain > highest:
                highest, since = now.gain, now.step
                if now.gain > now.best_gain:
                    now.best_gain = now.gain
                    for seat in range(len(table.seats)):
                        table.best[seat] = table.seats[seat].crew
