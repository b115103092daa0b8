"""The best plan and the one with the fewest changes, side by side. On a large problem rough ones come first."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, Unpack

from clusterhire.analysis.shared.aims import is_better, shortfall, with_earlier_ceiling
from clusterhire.analysis.shared.changes import change_count, changes_between
from clusterhire.analysis.shared.pricing import price_without_pins
from clusterhire.analysis.shared.what_if import only_adds_pins, usual_penalty
from clusterhire.errors import NoPlanError
from clusterhire.model.api import Data, Plan, Problem
from clusterhire.solvers.api import (
    Callback,
    Control,
    Options,
    Request,
    controlled,
    evaluator_for,
    objective_of,
    run,
    run_with_few_changes,
)

Choice = Literal["best", "fewest"]

_STAGES = {"best": "looking for the best plan", "fewest": "looking for the fewest changes"}
SEEKING_AN_OFFER = "looking for another plan to offer"  # the stage once the plan that was asked for is final
_SECONDS_FOR_A_ROUGH_PLAN = 1.0
_TASKS_FOR_A_ROUGH_PLAN = 2000  # near new pins
_EFFORT_FOR_FEW_CHANGES = 0.3


def offers(
    problem: Problem,
    earlier: Plan | None,
    first: Choice,
    *,
    unpinned: Problem | None = None,
    keeps_price: bool = False,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Iterator[dict[Choice, Plan]]:
    """Each time a search ends, the plans so far. The last best one is that of `solve` at its price, or better.

    All have one price of distance, so their values can be compared. It is that of `unpinned` with no pins.
    `keeps_price` says that `earlier` weighed closeness as these options do, so that new pins need no new price.
    There is no "fewest" where it gives nothing up, or saves no change.
    Progress has no figures: each search starts from nothing, so they would be below those of a plan already given.
    """
    request = Request.of(problem, options)
    order: list[Choice] = ["best"] if earlier is None else [first, "fewest" if first == "best" else "best"]
    found: dict[Choice, Plan] = {}
    penalty = usual_penalty(earlier) if earlier else 0.0
    is_local = bool(keeps_price and earlier and only_adds_pins(request, earlier.distance_price, earlier))
    is_local, is_final = is_local and not request.is_small, False
    with controlled(request, progress) as control:
        if earlier and is_local:
            request = replace(request, tradeoff=None, distance_price=earlier.distance_price)
        objective, reference = objective_of(request, control)
        if (price := price_without_pins(request, unpinned or problem, control)) is not None:
            objective = replace(objective, distance_price=price, tradeoff=None)

        def search(choice: Choice, request: Request, time_limit: float | None) -> Plan:
            is_an_offer = choice != order[0] and is_final
            stage = SEEKING_AN_OFFER if is_an_offer else _STAGES[choice]
            control.report(stage=stage)
            own = Control(time_limit, lambda _: control.report(stage=stage), control)
            if choice == "best" or earlier is None:
                return run(replace(request, prices_closeness=time_limit is None), own, (objective, reference))
            start = evaluator_for(request, objective).draft_of(earlier)[0]
            effort = 1.0 if request.is_small or is_local else _EFFORT_FOR_FEW_CHANGES
            request = replace(request.with_effort(effort, request.find_conflict), is_local=is_local)
            plan = run_with_few_changes(request, objective, own, start, penalty)
            return with_earlier_ceiling(request.data, earlier, plan) if is_local else plan

        def penalties(choice: Choice, plan: Plan) -> float:
            return penalty * change_count(changes_between(earlier, plan)) if earlier and choice == "fewest" else 0

        # Near an earlier plan, a second's search is much better than one from nothing.
        rough = [] if request.is_small else sorted(order, key=lambda choice: choice == "best")
        quick = request.with_effort(find_conflict=False)
        searches: list[tuple[Choice, Request, float | None]] = [
            (one, quick, _SECONDS_FOR_A_ROUGH_PLAN) for one in rough
        ]
        searches += [(choice, request, None) for choice in order]
        if earlier and is_local:  # a rough plan would mostly only hold up the search near the new pins
            is_slow = len(earlier.assignments) > _TASKS_FOR_A_ROUGH_PLAN
            searches = [*searches[:is_slow], ("fewest", request, None), ("best", request, None)]
        for choice, own, time_limit in searches:
            if found and control.cancelled_by:
                return
            try:
                plan = search(choice, own, time_limit)
            except NoPlanError:
                if not found and time_limit is None:
                    raise
                continue
            is_final |= choice == order[0] and time_limit is None
            kept = found.get(choice, plan)
            is_worse = is_better(request.data, plan, kept, penalties(choice, plan) - penalties(choice, kept))
            if (plan.projects or time_limit is None) and not is_worse:
                found[choice] = plan
                yield _offered(request.data, found, earlier)


def _offered(data: Data, found: dict[Choice, Plan], earlier: Plan | None) -> dict[Choice, Plan]:
    plans = dict(found)
    if len(plans) == 2 and not is_better(data, plans["fewest"], plans["best"]):
        plans = {"best": replace(plans["fewest"], status=plans["best"].status)}
    if earlier and len(plans) == 2:
        counts = {choice: change_count(changes_between(earlier, plan)) for choice, plan in plans.items()}
        if counts["best"] <= counts["fewest"]:
            del plans["fewest"]
    return {
        choice: replace(
            _with_ceilings(data, plan, found.values()), changes=changes_between(earlier, plan) if earlier else None
        )
        for choice, plan in plans.items()
    }


def _with_ceilings(data: Data, plan: Plan, found: Iterable[Plan]) -> Plan:
    """What either search proved holds for any plan that does as well as its own on the aims before value."""
    proofs = [other for other in found if max(shortfall(data, other, plan)) <= 0]
    return replace(
        plan,
        profit_bound=min((one.profit_bound for one in proofs if one.profit_bound is not None), default=None),
        value_bound=min((one.value_bound for one in proofs if one.value_bound is not None), default=None),
    )
