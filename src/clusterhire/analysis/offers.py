"""The best plan and the one with the fewest changes, side by side. On a large problem rough ones come first."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal, Unpack

from clusterhire.analysis.changes import changes_between
from clusterhire.analysis.what_if import usual_penalty
from clusterhire.errors import NoPlanError
from clusterhire.model.api import Plan, Problem
from clusterhire.solvers.api import (
    Callback,
    Control,
    Options,
    Progress,
    Request,
    controlled,
    evaluator_for,
    objective_of,
    run,
    run_with_few_changes,
)

Choice = Literal["best", "fewest"]

_SECONDS_FOR_A_ROUGH_PLAN = 1.0
_EFFORT_FOR_FEW_CHANGES = 0.3


def offers(
    problem: Problem,
    earlier: Plan | None,
    first: Choice,
    *,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Iterator[dict[Choice, Plan]]:
    """Each time a search ends, the plans so far. The last best one is that of `solve`, or better.

    All have one price of distance, so their values can be compared. There is no "fewest" where it gives nothing up.
    """
    request = Request.of(problem, options)
    order: list[Choice] = ["best"] if earlier is None else [first, "fewest" if first == "best" else "best"]
    found: dict[Choice, Plan] = {}
    with controlled(request, progress) as control:
        objective, reference = objective_of(request, control)

        def search(choice: Choice, request: Request, time_limit: float | None) -> Plan:
            own = Control(time_limit, lambda state: control.report(**_figures(state, choice)), control)
            if choice == "best" or earlier is None:
                return run(request, own, (objective, reference))
            start = evaluator_for(request, objective).draft_of(earlier)[0]
            effort = 1.0 if request.is_small else _EFFORT_FOR_FEW_CHANGES
            return run_with_few_changes(
                request.with_effort(effort, request.find_conflict), objective, own, start, usual_penalty(earlier)
            )

        for choice in () if request.is_small else order:
            with suppress(NoPlanError):
                rough = search(choice, request.with_effort(find_conflict=False), _SECONDS_FOR_A_ROUGH_PLAN)
                if rough.projects and not (found and control.cancelled_by):
                    found[choice] = rough
                    yield _offered(found, earlier)
        for choice in order:
            if found and control.cancelled_by:
                return
            try:
                plan = search(choice, request, None)
            except NoPlanError:
                if not found:
                    raise
                continue
            # A search for few changes that was cut short may have reached any value, by changing a lot.
            is_better = (
                plan.value >= found[choice].value if choice == "best" and choice in found else not control.cancelled_by
            )
            if is_better or not found:
                found[choice] = plan
                yield _offered(found, earlier)


def _figures(state: Progress, choice: Choice) -> dict[str, object]:
    stage = "looking for the best plan" if choice == "best" else "looking for the fewest changes"
    return {name: value for name, value in vars(state).items() if name != "seconds"} | {"stage": stage}


def _offered(found: dict[Choice, Plan], earlier: Plan | None) -> dict[Choice, Plan]:
    plans = dict(found)
    if len(plans) == 2 and plans["fewest"].value >= plans["best"].value - 1e-6:
        proved, fewest = plans["best"], plans.pop("fewest")
        plans["best"] = replace(
            fewest, status=proved.status, value_bound=proved.value_bound and max(proved.value_bound, fewest.value)
        )
    return {
        name: replace(plan, changes=changes_between(earlier, plan) if earlier else None) for name, plan in plans.items()
    }
