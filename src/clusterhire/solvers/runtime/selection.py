"""Which operator a run tries next: adaptive roulette-wheel selection, as in adaptive large neighbourhood search.

An operator's share of the work is in proportion to _LEAST_SHARE + rate / Σ rates, where its rate is its recent gain for
each unit of work. Its odds of being drawn are that share divided by the mean work of one of its trials.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from clusterhire.arrays import Array
from clusterhire.compiled import Records, inline, inner, records
from clusterhire.solvers.runtime.rng import uniform

State = TypeVar("State")

_LEAST_SHARE = 0.03  # so that an operator which is out of favour can still come back
_MEMORY = 0.9  # how much of its record outlives each update


class Tally:
    """One operator's recent record. Older trials count for less."""

    gain: float
    work: float
    tries: float
    odds: float  # cumulative: its own and those of the operators before it


def even_tallies(operators: int) -> Records[Tally]:
    tallies = records(Tally, operators)
    for field in Tally.__annotations__:
        tallies[field] = 1.0
    return tallies


@inner
def update_odds(tallies: Records[Tally]) -> None:
    total = odds = 0.0
    for tally in tallies:
        total += tally.gain / tally.work
    for tally in tallies:
        share = _LEAST_SHARE + tally.gain / tally.work / (total + 1e-300)
        odds += share * tally.tries / tally.work
        tally.odds = odds
        tally.gain *= _MEMORY
        tally.work = _MEMORY * tally.work + 10
        tally.tries = _MEMORY * tally.tries + 0.1


@inline
def choose(tallies: Records[Tally], rng: Array) -> int:
    choice, draw = 0, uniform(rng) * tallies[len(tallies) - 1].odds
    while tallies[choice].odds < draw:
        choice += 1
    return choice


def one_of(operators: Sequence[Callable[[State], bool]]) -> Callable[[State, int], bool]:
    """An inner function that applies the operator at a given place in the list. A kernel cannot index such a list."""
    first = operators[0]
    if len(operators) == 1:

        def apply(state: State, choice: int) -> bool:
            return first(state)
    else:
        others = one_of(operators[1:])

        def apply(state: State, choice: int) -> bool:
            return first(state) if choice == 0 else others(state, choice - 1)

    apply.__qualname__ = f"{first.__name__}_or_later"  # machine code is linked by name
    return inline(apply)
