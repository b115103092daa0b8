"""Anneals a sketch in sweeps over its projects, its members and its shortages.

A need's fine rises while it is short and sinks while it is not, so each is short for about the same share of the time,
however dear it is to staff. That share falls with the temperature, until nearly everything is staffed.
"""

import math

import numpy as np

from clusterhire.compiled import as_int64, borrow, inline, inner, kernel
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.stopping import Stop, goes_on
from clusterhire.solvers.undated.search.sketch import (
    DRAWS,
    Sketch,
    drop,
    fill,
    fire,
    give,
    hire,
    restate,
    room_on,
    some_server,
    take,
)

_EXPONENTIAL, _GUMBEL = range(2)
_SWEEPS_BETWEEN_EASINGS = 16
# Pairs are for the start and the end of a run. Fines and rates are shares of a need's lightest burden.
_TEMPERATURE = 0.125, 0.045
_SHARE_SHORT = 0.35, 0.015
_LEAST_FINE, _LEAST_RATE = (0.45, 0.6), 0.1
_GROWTH, _GROWTH_OF_RATE = 4.0, 0.15  # of a fine that grows throughout a run; and of the rate, beside it
_LOOKS = 30  # holders weighed for a shortage
_WORTH_OF_EXCESS, _WORTH_OF_ROOM = 1.2, 0.3  # for spend over and under the budget, beside its price


@inline
def _draw(sketch: Sketch, kind: int) -> float:
    """From a table, since a logarithm would take as long as the rest of a decision."""
    sketch.now[0].draw += 1
    return float(sketch.luck[kind, sketch.now[0].draw & (DRAWS - 1)])


@inline
def _burden(sketch: Sketch, person: int) -> float:
    return sketch.now[0].on_cost * sketch.people[person].cost + sketch.now[0].on_value * sketch.people[person].fee


@inner
def _weigh_projects(sketch: Sketch, temperature: float) -> None:
    now = sketch.now[0]
    now.work += len(sketch.projects) / 10
    for at in range(len(sketch.projects)):
        project = sketch.projects[at]
        if project.asleep > now.sweep:
            continue
        gain = project.profit * now.on_value
        for task in range(np.uint64(project.first), np.uint64(project.last)):
            if project.taken:
                need = sketch.needs[sketch.tasks[task]]
                gain -= need.rate * (need.short > 0) + need.fine * (need.short == 1)
            else:
                gain -= sketch.toll[sketch.tasks[task]]
        now.work += 1 + (project.last - project.first) / 8
        loss = -np.inf if project.required else (gain if project.taken else -gain)
        if project.required and project.taken:
            project.asleep = 2**62
        elif loss >= temperature * _draw(sketch, _EXPONENTIAL):
            # One that is far from changing need not be weighed every time.
            project.asleep = now.sweep + min(8, int(loss / (6 * temperature)) ** 2) + 1
        elif project.taken:
            drop(sketch, at)
        else:
            take(sketch, at)


@inner
def _weigh_members(sketch: Sketch, temperature: float) -> None:
    now, place = sketch.now[0], 0
    now.work += 2.5 * now.team
    while place < now.team:
        person = sketch.people[sketch.team[place]]
        loss, has_room = -_burden(sketch, sketch.team[place]), person.spare > 0
        for arc in range(np.uint64(person.first), np.uint64(person.last)):
            need = sketch.needs[sketch.ability[arc]]
            left = max(0, sketch.arcs[arc].flow - (need.free - has_room) * (need.limit > 1))
            loss += need.fine * ((left > 0) & (need.short == 0)) + need.rate * left
        if loss < temperature * _draw(sketch, _EXPONENTIAL) and not person.forced:
            fire(sketch, place)
            continue
        place += 1
        if person.spare > 1 and person.first < person.last:
            _relieve_a_teammate(sketch, person.first + below(sketch.rng, person.last - person.first))


@inline
def _relieve_a_teammate(sketch: Sketch, arc: int) -> None:
    """Room is worth most when it is spread over many members."""
    if sketch.needs[sketch.ability[arc]].members > 1 and room_on(sketch, arc):
        other = some_server(sketch, sketch.ability[arc])
        if sketch.arcs[other].flow and not sketch.people[sketch.arcs[other].person].spare:
            give(sketch, other, -1)
            give(sketch, arc, 1)


@inline
def _fines_lifted(sketch: Sketch, at: int) -> float:
    person, lifted = sketch.people[at], 0.0
    room = as_int64(person.capacity)
    for arc in range(np.uint64(person.first), np.uint64(person.last)):
        need = sketch.needs[sketch.ability[arc]]
        tasks = min(room, need.short, need.limit)
        room -= tasks
        lifted += need.rate * tasks + need.fine * ((tasks > 0) & (tasks == min(need.short, need.limit)))
    return lifted


@inner
def _best_holder(sketch: Sketch, at: int, temperature: float) -> int:
    """One of the need's holders, drawn by what hiring them would gain; or -1 for nobody."""
    need, best, highest = sketch.needs[at], -1, temperature * _draw(sketch, _GUMBEL)
    looks = min(need.holders, _LOOKS)
    sketch.now[0].work += 4 + 1.4 * looks
    for look in range(looks):
        place = look if need.holders == looks else int(need.holders * uniform(sketch.rng) ** 2)
        holder = sketch.holders[np.uint64(need.first + place)]
        person, bounties = sketch.people[holder], np.float32(0)
        gain = temperature * _draw(sketch, _GUMBEL) - _burden(sketch, holder)
        for arc in range(np.uint64(person.first), np.uint64(person.last)):
            bounties += sketch.bounty[sketch.ability[arc]]
        if gain + bounties > highest and not person.hired:
            gain += _fines_lifted(sketch, holder)
            if gain > highest:
                best, highest = holder, gain
    return best


@inner
def _pass_on(sketch: Sketch, at: int, temperature: float) -> None:
    """A busy member may take a task of this need, and give up one that is fined less."""
    need, arc = sketch.needs[at], some_server(sketch, at)
    person, given_up = sketch.people[sketch.arcs[arc].person], -1
    lowest = need.rate + need.fine * (need.short == 1) + temperature * _draw(sketch, _EXPONENTIAL)
    for other in range(person.first, person.last if sketch.arcs[arc].flow < need.limit else 0):
        if sketch.arcs[other].flow and other != arc and sketch.toll[sketch.ability[other]] < lowest:
            given_up, lowest = other, sketch.toll[sketch.ability[other]]
    if given_up >= 0:
        give(sketch, given_up, -1)
        give(sketch, arc, 1)
        fill(sketch, sketch.ability[given_up])


@inner
def _weigh_shortages(sketch: Sketch, temperature: float, growth: float) -> None:
    now = sketch.now[0]
    for place in range(now.shortages):
        at = as_int64(sketch.shortages[place])
        need = sketch.needs[at]
        if need.short and need.free:
            fill(sketch, at)
        if not need.short:
            continue
        need.fine = min(2 * need.lightest, need.fine + growth)
        need.rate = min(2 * need.lightest, need.rate + growth * _GROWTH_OF_RATE * (need.short > 1))
        restate(sketch, at)
        holder = _best_holder(sketch, at, temperature)
        if holder >= 0:
            hire(sketch, holder)
        if need.short and need.members:
            _pass_on(sketch, at, temperature)


@inner
def _ease_fines(sketch: Sketch, by: float) -> None:
    first, last = _LEAST_FINE
    least = first + (last - first) * sketch.now[0].done ** 3
    sketch.now[0].work += len(sketch.needs) / 2
    for at in range(len(sketch.needs)):
        need = sketch.needs[at]
        need.fine = max(least * need.lightest, need.fine - by)
        need.rate = max(_LEAST_RATE * need.lightest, need.rate - by * _GROWTH_OF_RATE)
        restate(sketch, at)


@inner
def _take_stock(sketch: Sketch, progress: float) -> None:
    """Steer the spend toward the budget, and keep the sketch that promises most once its shortages are paid for."""
    now, kept, fines, repairs = sketch.now[0], 0, 0.0, 0.0
    for place in range(now.shortages):
        at = sketch.shortages[place]
        need = sketch.needs[at]
        need.listed, sketch.shortages[kept] = need.short > 0, at
        kept += need.listed
        fines += sketch.bounty[at]
        repairs += need.lightest * ((need.short + 1) // 2)
    now.shortages = kept
    excess = now.spend + repairs * now.usual_cost - now.budget
    value = now.profit - now.fees - now.per_spend * (excess + now.budget) - repairs * now.usual_fee
    value -= now.settled_price * excess * (_WORTH_OF_EXCESS if excess > 0 else _WORTH_OF_ROOM)
    if value > now.best:
        now.best = value
        now.work += (now.team + len(sketch.projects)) / 10
        for place in range(now.team):
            sketch.best_team[place] = sketch.team[place]
        sketch.best_team[now.team] = -1
        for at in range(len(sketch.projects)):
            sketch.best_projects[at] = sketch.projects[at].taken
    share_over = (now.spend + fines * now.usual_cost) / max(1.0, now.budget) - 1
    drift = min(0.1, max(-0.1, share_over)) * 10 * progress
    now.settled_price = max(now.least_price, now.settled_price * (1 + drift))
    now.price = now.settled_price * math.exp(min(1.0, share_over))


@kernel
def sweep(sketch: Sketch, stop: Stop, until: float) -> None:
    """Go on from where the last call ended, until this share of the whole run is done."""
    _sweep(borrow(sketch), stop, until)


@inner
def _sweep(sketch: Sketch, stop: Stop, until: float) -> None:
    now = sketch.now[0]
    now.work, begun, progress, easing = 0.0, now.done, 0.0, 0.0
    for person in range(len(sketch.people) * (now.sweep == 0)):
        if sketch.people[person].forced:
            hire(sketch, person)
    while goes_on(stop, now.work):
        now.on_value = 1 / ((now.price + now.per_spend) * now.usual_cost + now.usual_fee)
        now.on_cost, now.draw = (now.price + now.per_spend) * now.on_value, below(sketch.rng, DRAWS)
        temperature = cooled(*_TEMPERATURE, now.done)
        easing += _GROWTH * progress * cooled(*_SHARE_SHORT, now.done)
        if now.sweep % _SWEEPS_BETWEEN_EASINGS == 0:
            _ease_fines(sketch, easing)
            easing = 0.0
        now.sweep += 1
        _weigh_projects(sketch, temperature)
        _weigh_members(sketch, temperature)
        _weigh_shortages(sketch, temperature, _GROWTH * progress)
        _take_stock(sketch, progress)
        now.work += 10
        progress = begun + (until - begun) * min(1.0, now.work / stop.work) - now.done
        now.done += progress
