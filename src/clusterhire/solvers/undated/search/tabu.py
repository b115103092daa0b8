"""Tabu search (Glover, 1989) on the problem without capacities, seen as a set-union knapsack.

People and projects are both *elements*, each with a cost and a gain. A *bundle* is a set of elements: a few people and
the projects that they can do. The search chooses bundles so as to

    maximise the gain of their union, with the cost of their union ≤ budget

Each chosen bundle has a *slot*. A table keeps what swapping any slot's bundle for any other would change, so one step
can weigh all swaps. Since capacity is ignored, the caller must staff a plan before trusting it.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints, Ragged
from clusterhire.compiled import Records, borrow, inline, inner, kernel, records, row_of
from clusterhire.solvers.runtime.rng import below, generator, uniform
from clusterhire.solvers.runtime.stopping import Stop, goes_on

# The rows of `TabuState.shared`: the elements in no chosen bundle, a row of zeros, and then one for each slot.
_UNCOVERED, _NO_SLOT, _FIRST_SLOT = range(3)
_COST, _GAIN = range(2)
_NEVER, _RULED_OUT = 2**62, -(2**30)
_SCORE_OF_A_BUNDLE = 2**14  # scores are 32-bit integers, so that the search for the highest is vectorised
_LONGEST_STAY, _STEPS_BEFORE_RESTART = 4, 350


class Bundles(NamedTuple):
    """A set-union knapsack problem."""

    elements: Ragged  # for each bundle
    start: Ints  # for each element, where its row of `containing` begins
    containing: Array  # the bundles that contain each element
    amount: Array  # by _COST or _GAIN, and element; no sum of them passes 2**29
    budget: int

    @staticmethod
    def of(elements: Ragged, amount: Array, budget: int) -> "Bundles":
        containing = elements.transposed(amount.shape[1])
        return Bundles(elements, containing.start, containing.items.astype(np.uint32), amount, budget)

    @property
    def number(self) -> int:
        return len(self.elements.start) - 1

    def among(self, bundles: Ints) -> "Bundles":
        return Bundles.of(self.elements.select(bundles), self.amount, self.budget)


class _Slot:
    """A place for one chosen bundle."""

    bundle: int  # or -1
    cost: int  # of the elements that no other chosen bundle has
    gain: int
    kept_until: int  # removing it is tabu before this step


class _Element:
    """Which chosen bundles contain an element."""

    count: int
    slots: int  # the exclusive or of their slots: the slot itself if there is one, and _UNCOVERED if none


class _Totals:
    """The current plan's totals, and the search's parameters."""

    cost: int
    gain: int
    size: int
    step: int
    work: float
    scale: float  # from gain to score
    penalty: float  # for each unit of cost over the budget
    best_gain: int
    # These are drawn afresh at each restart, since no one setting suits every problem:
    slack_reward: float  # what a unit of room under the budget earns, as a share of the penalty
    stiffness: float  # how fast the penalty steepens over the budget
    adaptation_rate: float  # the share by which the penalty changes in each step
    tenure: float  # for about how many steps a removed bundle is tabu


class TabuState(NamedTuple):
    """One run's state. `shared[_COST, slot, bundle]` is the cost of the bundle's elements that only this slot has."""

    shared: Array
    slots: Records[_Slot]
    elements: Records[_Element]
    tabu_until: Ints  # by bundle: adding it is tabu before this step
    offered: Array  # by bundle: what adding it would gain, or _RULED_OUT
    times_added: Ints  # by bundle
    now: Records[_Totals]
    best: Ints  # the bundle in each slot
    rng: Array

    @staticmethod
    def empty(bundles: Bundles, slots: int, seed: int) -> "TabuState":
        count, now = bundles.number, records(_Totals)
        shared = np.zeros((2, _FIRST_SLOT + slots, count), np.int32)
        for kind in (_COST, _GAIN):
            shared[kind, _UNCOVERED] = np.bincount(
                bundles.elements.owners(), bundles.amount[kind, bundles.elements.items], count
            )
        cost, gain = np.maximum(1, np.abs(shared[:, _UNCOVERED]).mean(axis=1))
        now["scale"], now["penalty"] = _SCORE_OF_A_BUNDLE / gain, gain / cost
        places = records(_Slot, _FIRST_SLOT + slots)
        places["bundle"] = -1
        return TabuState(
            shared=shared,
            slots=places,
            elements=records(_Element, len(bundles.start) - 1),
            tabu_until=np.zeros(count, np.int64),
            offered=np.zeros(count, np.int32),
            times_added=np.zeros(count, np.int64),
            now=now,
            best=places["bundle"].copy(),
            rng=generator(seed),
        )


@inline
def _credit(state: TabuState, bundles: Bundles, slot: int, element: int, sign: int) -> None:
    """Record that this slot has become (`sign` 1), or is no longer (-1), the only one with the element."""
    state.slots[slot].cost += sign * bundles.amount[_COST, element]
    state.slots[slot].gain += sign * bundles.amount[_GAIN, element]
    for kind in range(2):
        amount = sign * bundles.amount[kind, element]
        if amount:
            row = state.shared[kind, slot]
            for at in range(np.uint64(bundles.start[element]), np.uint64(bundles.start[element + 1])):
                row[bundles.containing[at]] += amount
            state.now[0].work += 0.5 + (bundles.start[element + 1] - bundles.start[element]) / 20


@inner
def _switch(state: TabuState, bundles: Bundles, slot: int, bundle: int, sign: int) -> None:
    """Put a bundle in a slot (`sign` 1), or take it out (-1)."""
    now = state.now[0]
    for at in row_of(bundles.elements, bundle):
        element = state.elements[at]
        if element.count <= 1:
            _credit(state, bundles, element.slots, at, -1)
        now.cost += sign * bundles.amount[_COST, at] * (element.count == (sign < 0))
        now.gain += sign * bundles.amount[_GAIN, at] * (element.count == (sign < 0))
        element.count += sign
        element.slots ^= slot
        if element.count <= 1:
            _credit(state, bundles, element.slots, at, 1)
    now.size += sign
    state.slots[slot].bundle = bundle if sign > 0 else -1
    state.tabu_until[bundle] = _NEVER if sign > 0 else now.step + 2 + int(now.tenure * (0.5 + uniform(state.rng)))


@inline
def _add(state: TabuState, bundles: Bundles, bundle: int) -> None:
    slot = _FIRST_SLOT
    while state.slots[slot].bundle >= 0:
        slot += 1
    _switch(state, bundles, slot, bundle, 1)
    state.times_added[bundle] += 1
    state.slots[slot].kept_until = state.now[0].step + 1 + int(_LONGEST_STAY * uniform(state.rng))


@inline
def _score(terms: tuple[np.float32, np.float32, np.float32, np.float32], gain: int, excess: int) -> np.int32:
    """The gain, less a penalty that steepens over the budget and is a reward under it."""
    scale, slope, further, steepness = terms
    over = max(np.float32(np.int32(excess)), np.float32(0))
    penalty = slope * np.float32(np.int32(excess)) + over * (further + steepness * over)
    return np.int32(max(scale * np.float32(np.int32(gain)) - penalty, np.float32(_RULED_OUT)))


@inner
def _step(state: TabuState, bundles: Bundles) -> None:
    """Make the best addition, removal or swap that is not tabu, even if it loses."""
    now, offered, added = state.now[0], state.offered, state.shared[_COST, _UNCOVERED]
    for bundle in range(len(offered)):
        offered[bundle] = (
            state.shared[_GAIN, _UNCOVERED, bundle] if state.tabu_until[bundle] <= now.step else _RULED_OUT
        )
    rate = now.scale * now.penalty * (1 + 0.4 * (uniform(state.rng) - 0.5))
    steepness = rate * now.stiffness * max(1, now.size) / max(1, bundles.budget)
    terms = (
        np.float32(now.scale),
        np.float32(rate * now.slack_reward),
        np.float32(rate * (1 - now.slack_reward)),
        np.float32(steepness),
    )
    best_slot, best_score, replaced = _NO_SLOT, np.int32(_RULED_OUT), False
    for slot in range(_NO_SLOT + (now.size == len(state.slots) - _FIRST_SLOT), len(state.slots)):
        if slot == _NO_SLOT or (state.slots[slot].bundle >= 0 and state.slots[slot].kept_until <= now.step):
            excess, lost = now.cost - bundles.budget - state.slots[slot].cost, state.slots[slot].gain
            cost, gain, top = state.shared[_COST, slot], state.shared[_GAIN, slot], np.int32(_RULED_OUT)
            for bundle in range(len(offered)):
                top = max(
                    top, _score(terms, offered[bundle] + gain[bundle] - lost, excess + added[bundle] + cost[bundle])
                )
            alone = _score(terms, -lost, excess) if slot != _NO_SLOT else np.int32(_RULED_OUT)
            if max(top, alone) > best_score:
                best_slot, best_score, replaced = slot, max(top, alone), bool(top > alone)
    now.work += 20 + (now.size + 6) * len(offered) / 50
    leaving, arriving = state.slots[best_slot], -1
    cost, gain = state.shared[_COST, best_slot], state.shared[_GAIN, best_slot]
    for bundle in range(len(offered) if replaced else 0):
        excess = now.cost - bundles.budget - leaving.cost + added[bundle] + cost[bundle]
        if _score(terms, offered[bundle] + gain[bundle] - leaving.gain, excess) == best_score:
            arriving = bundle
            break
    if arriving >= 0 and state.tabu_until[arriving] > now.step:
        arriving = -1
    if leaving.bundle >= 0:
        _switch(state, bundles, best_slot, leaving.bundle, -1)
    if arriving >= 0:
        _add(state, bundles, arriving)
    now.penalty = min(
        1e9, max(1e-9, now.penalty * (1 + (now.adaptation_rate if now.cost > bundles.budget else -now.adaptation_rate)))
    )


@inner
def _restart(state: TabuState, bundles: Bundles) -> None:
    """Start again from one bundle drawn at random. Good plans lie far apart, so many short searches beat a long one."""
    for slot in range(_FIRST_SLOT, len(state.slots)):
        if state.slots[slot].bundle >= 0:
            _switch(state, bundles, slot, state.slots[slot].bundle, -1)
    now = state.now[0]
    now.slack_reward, now.stiffness = 0.35 + 0.6 * uniform(state.rng), 2.5 * 5 ** uniform(state.rng)
    now.adaptation_rate, now.tenure = 0.02 * 4 ** uniform(state.rng), 4 * 3 ** uniform(state.rng)
    _add(state, bundles, below(state.rng, len(state.offered)))


@kernel
def tabu_search(state: TabuState, bundles: Bundles, stop: Stop) -> None:
    """Search until `stop`, and leave the best plan in `state.best`. There must be at least one bundle."""
    _search(borrow(state), borrow(bundles), stop)


@inner
def _search(state: TabuState, bundles: Bundles, stop: Stop) -> None:
    now = state.now[0]
    while goes_on(stop, now.work):
        _restart(state, bundles)
        highest, since = 0, now.step
        while now.step < since + _STEPS_BEFORE_RESTART and goes_on(stop, now.work):
            now.step += 1
            _step(state, bundles)
            if now.cost <= bundles.budget and now.gain > highest:
                highest, since = now.gain, now.step
                if now.gain > now.best_gain:
                    now.best_gain = now.gain
                    for slot in range(len(state.slots)):
                        state.best[slot] = state.slots[slot].bundle
