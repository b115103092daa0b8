"""A try at a proof for a problem of middle size, while the search goes on with something else."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

from clusterhire.solvers.dated.exact.prove import is_middling, prove
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.highs.short_run import NO_HEURISTICS

_PATIENCE = 3e6  # a second or two
_WORK_FOR_A_PLACEMENT = 5e4  # a search with less was asked to be quick
_SECONDS_BETWEEN_POLLS = 0.02


def is_worth_a_try(search: Search) -> bool:
    optimisation, effort = search.optimisation, search.optimisation.effort
    return (
        search.has_ties
        and effort.may_use_highs
        and not search.is_exact
        and effort.whole_work > _WORK_FOR_A_PLACEMENT * optimisation.instance.placement_count
        and is_middling(optimisation.instance, optimisation.formulation.scoring.weighs_distance)
    )


@contextmanager
def trying_a_proof(search: Search, out_of_time: Callable[[], bool]) -> Iterator[None]:
    """It works on a copy, and is heard only once the block has ended, so the result does not depend on their speeds."""
    optimisation = search.optimisation
    if search.is_over or not (optimisation.best.feasible and is_worth_a_try(search)):
        yield
        return
    own, stop = copy(optimisation), threading.Event()
    own.effort = replace(optimisation.effort, control=Control())
    with ThreadPoolExecutor(1) as aside:
        tried = aside.submit(prove, own, stop.is_set, False, patience=_PATIENCE, **NO_HEURISTICS)
        try:
            yield
            optimisation.effort.control.report(stage="proving")
            while wait([tried], _SECONDS_BETWEEN_POLLS).not_done and not out_of_time():
                pass
        finally:
            stop.set()
    tried.result()
    optimisation.offer(own.best)
    optimisation.value_bound = min(optimisation.value_bound, max(own.value_bound, optimisation.best.rank[0]))
