"""A price of distance that no pin moves."""

from dataclasses import replace

from clusterhire.model.api import Constraints, Problem, data_of
from clusterhire.solvers.api import Control, Request, objective_of


def price_without_pins(request: Request, unpinned: Problem, control: Control) -> float | None:
    """The price that the request would have with no pins, or None where it is sure to have that already.

    A solve derives the price from a reference plan, which obeys the pins. Leaving out someone who is not even hired
    would so change what is best. `unpinned` has the tables as they were before any pinned start moved their dates.
    """
    data = data_of(unpinned).under(request.data.terms).valued(request.net)
    if (
        request.tradeoff in (None, 1)
        or request.data.history
        or (request.constraints == Constraints() and data.calendar is request.data.calendar)
    ):
        return None
    budget = request.budget if request.has_budget else data.most_spend
    bare = replace(request, data=data, budget=budget, constraints=Constraints())
    return objective_of(bare, control)[0].distance_price
