"""The experiments of section 4 of the paper, cut into trials that can run anywhere."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Ragged, ints, offsets
from clusterhire.model.api import DEFAULT_TRADEOFF, PAPER_TRADEOFF, Data, Findings, Projects, problem_of
from clusterhire.research.projects import draw_projects
from clusterhire.solvers.api import solve

METHODS = ("project-pick", "expert-pick", "random", "search")
PROJECT_COUNTS = (10, 25, 40, 60)
# The budgets at which λ is swept. The paper names only these; the others rise until every project fits.
SWEPT = {25: 1050, 40: 1550}
BUDGETS = {
    10: (150, 300, 550, 1550),
    25: (250, 550, 1050, 3550),
    40: (550, 1050, 1550, 5550),
    60: (550, 1550, 3050, 7550),
}
TRADEOFFS = (0.1, 0.3, 0.5, 0.7, 0.9)
COLUMNS = (
    *("projects", "run", "budget", "tradeoff", "method"),
    *("profit", "completed", "team", "spend", "communication_cost", "unreachable_pairs", "seconds"),
)


@dataclass(frozen=True)
class Settings:
    runs: int
    seed: int
    skills: str  # "uniform", or "holders" for in proportion to them
    unreachable_distance: float | None
    iterations: int


class Trial(NamedTuple):
    """One draw of projects, under every budget, λ and method."""

    settings: Settings
    projects: int
    run: int

    def solves(self) -> list[tuple[int, float, str]]:
        solves = [(budget, tradeoff_of(method), method) for budget in BUDGETS[self.projects] for method in METHODS]
        if self.projects in SWEPT:
            solves += [(SWEPT[self.projects], tradeoff, method) for tradeoff in TRADEOFFS for method in METHODS]
        return list(dict.fromkeys(solves))


def tradeoff_of(method: str) -> float:
    """Each method's own default. To search, the paper's 0.5 would mean giving up most of the profit."""
    return DEFAULT_TRADEOFF if method == "search" else PAPER_TRADEOFF


def trials(settings: Settings) -> list[Trial]:
    return [Trial(settings, projects, run) for run in range(settings.runs) for projects in PROJECT_COUNTS]


def run_trial(data: Data, trial: Trial) -> list[dict[str, Any]]:
    settings, rows = trial.settings, []
    rng = np.random.default_rng([settings.seed, trial.projects, trial.run])
    problem = problem_of(replace(data, projects=_drawn(data, trial, rng)), Findings())
    seed = int(rng.integers(2**31))
    for budget, tradeoff, method in trial.solves():
        plan = solve(
            problem.replace(budget=budget),
            method=method,
            tradeoff=tradeoff,
            unreachable_distance=settings.unreachable_distance,
            iterations=settings.iterations,
            seed=seed,
            threads=1,
        )
        figures = (
            plan.profit,
            len(plan.projects),
            len(plan.hired),
            plan.spend,
            plan.communication_cost,
            plan.unreachable_pairs,
        )
        rows.append(
            dict(
                zip(COLUMNS, (trial.projects, trial.run, budget, tradeoff, method, *figures, plan.seconds), strict=True)
            )
        )
    return rows


def _drawn(data: Data, trial: Trial, rng: np.random.Generator) -> Projects:
    holders = data.experts.holders.sizes()
    number = {data.skills[at]: at for at in np.flatnonzero(holders)}
    weights = holders[holders > 0] if trial.settings.skills == "holders" else None
    names, profits, skills = zip(*draw_projects(list(number), weights, trial.projects, rng), strict=True)
    wanted = Ragged(offsets([len(own) for own in skills]), ints([number[skill] for own in skills for skill in own]))
    return Projects(names, 100 * ints(profits), wanted, np.zeros(len(wanted.items)), np.ones_like(wanted.items))
