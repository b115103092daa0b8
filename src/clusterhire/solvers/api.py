"""All that the packages above may use of the solvers. It is internal: users get `clusterhire.__all__`."""

from clusterhire.solvers.baselines import objective_of
from clusterhire.solvers.dated.search.warm_up import load_schedule_kernels
from clusterhire.solvers.dispatch import (
    controlled,
    evaluator_for,
    load_kernels_for,
    run,
    run_near,
    run_unchanged,
    run_with_few_changes,
    solve,
)
from clusterhire.solvers.forecast.outcomes import worst_fifth, worth
from clusterhire.solvers.forecast.pipeline import BATCH, Decided
from clusterhire.solvers.request import PAPER_METHODS, Options, Request, SolvingOptions
from clusterhire.solvers.runtime.control import Callback, Control, Progress, core_count
from clusterhire.solvers.runtime.effort import WORK_PER_ITERATION
from clusterhire.solvers.runtime.workers import completed
from clusterhire.solvers.solve_forecast import PLANS_CHECKED, Decision, Forecaster
from clusterhire.solvers.solve_undated import quick_answer
from clusterhire.solvers.supply import (
    irreplaceable,
    projects_by_likely_cost,
    scarce_requirements,
    staffed_by,
    stand_ins,
)
from clusterhire.solvers.warm_up import load_kernels

__all__ = [
    "BATCH",
    "PAPER_METHODS",
    "PLANS_CHECKED",
    "WORK_PER_ITERATION",
    "Callback",
    "Control",
    "Decided",
    "Decision",
    "Forecaster",
    "Options",
    "Progress",
    "Request",
    "SolvingOptions",
    "completed",
    "controlled",
    "core_count",
    "evaluator_for",
    "irreplaceable",
    "load_kernels",
    "load_kernels_for",
    "load_schedule_kernels",
    "objective_of",
    "projects_by_likely_cost",
    "quick_answer",
    "run",
    "run_near",
    "run_unchanged",
    "run_with_few_changes",
    "scarce_requirements",
    "solve",
    "staffed_by",
    "stand_ins",
    "worst_fifth",
    "worth",
]
