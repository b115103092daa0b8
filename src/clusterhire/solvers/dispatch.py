"""`solve`: from a problem and options to a checked plan."""

from dataclasses import replace
from typing import Unpack

from clusterhire.compiled import on_compile
from clusterhire.model.evaluate import Evaluator
from clusterhire.model.plan import Plan
from clusterhire.model.problem import Problem
from clusterhire.solvers.baselines import baseline, objective_of
from clusterhire.solvers.control import Callback, Control
from clusterhire.solvers.request import Options, Request

_loaded: set[str] = set()


def solve(problem: Problem, *, progress: Callback | None = None, **options: Unpack[Options]) -> Plan:
    """Find a plan. The options are the command line's, with underscores: `tradeoff=0.9`, `exclude=["Ada"]`.

    `progress` is called about ten times a second with the run's state; returning True stops the run, as Ctrl-C does.
    Raises InputError for a bad option.
    """
    control = Control(None, progress)
    request = Request.of(problem, options)
    load_kernels(request.method, control)
    control.time_limit = request.time_limit
    with control.catching_interrupts():
        return run(request, control)


def run(request: Request, control: Control) -> Plan:
    control.report(stage=request.method)
    objective = objective_of(request, control.should_stop)
    evaluator = Evaluator(request.data, request.budget, objective, request.constraints, request.distances)
    draft = baseline(request, request.method, request.paper_tradeoff, control.should_stop)
    stopped_by = control.stopped_by or "finished"
    plan = evaluator.accept(draft, request.method)
    return replace(plan, stopped_by=stopped_by, seed=request.seed, seconds=round(control.seconds, 4))


def load_kernels(method: str, control: Control) -> None:
    """Solve a toy problem, so that compiling or loading a method's kernels is not charged to the caller's clock."""
    if method in _loaded:
        return
    with control.paused(), on_compile(lambda: control.report(stage="compiling")):
        for length in (1, 2):  # links of one length and of two take different searches
            experts = [("a", 1, 1, "x"), ("b", 1, 1, "y"), ("c", 1, 1, "z")]
            toy = Problem(experts, [("p", 9, "x;y"), ("q", 8, "y;z")], 2, [("a", "b", 1), ("b", "c", length)])
            run(Request.of(toy, {"method": method, "threads": 1}), Control())
    _loaded.add(method)
