"""Hands a task to HiGHS, and believes none of its plans until they are rechecked in exact money."""

import math
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.errors import InputError
from clusterhire.solvers.bound import Pricing
from clusterhire.solvers.exact.program import Program
from clusterhire.solvers.goal import ranked
from clusterhire.solvers.pool import Pool
from clusterhire.solvers.staffing import staffed
from clusterhire.solvers.task import Task

MOST_CANDIDATES_WITH_DISTANCE = 1_000
MOST_ENTRIES = 5_000_000


def check_size(pool: Pool, weighs_distance: bool) -> None:
    if weighs_distance and len(pool.people) > MOST_CANDIDATES_WITH_DISTANCE:
        raise InputError(
            f"exact can weigh distance among at most {MOST_CANDIDATES_WITH_DISTANCE:,} candidates, and this problem "
            f"has {len(pool.people):,}. Use --method search, or prove profit alone with --tradeoff 1."
        )
    if (entries := int(pool.holders.sizes()[pool.needs.items].sum())) > MOST_ENTRIES:
        raise InputError(
            f"exact takes at most {MOST_ENTRIES:,} pairs of a requirement and someone who can fill it, and this "
            f"problem has {entries:,}. Use --method search, which also proves a ceiling on profit."
        )


def prove(task: Task, should_stop: Callable[[], bool]) -> None:
    """Improve the task's plan and bounds until they meet, or it is time to stop."""
    task.control.report(stage="proving")
    terms, hopeful = task.goal.terms, np.ones(len(task.pool.people), bool)
    profit_only = terms.per_profit == 1 and not (terms.per_spend or terms.per_distance or task.goal.fee.any())
    if task.best.feasible and terms.per_profit == 1 and not task.goal.fee.any():
        # Hiring someone lowers the ceiling by what they lose at its prices. Below the plan in hand, they are no use.
        quote = Pricing(task.pool, task.goal).quote(None, 12)
        hopeful = quote.ceiling * (1 + 1e-9) + np.minimum(quote.merit, 0) >= task.best.rank[0]
        hopeful[task.best.team] = True
    program = Program(task, hopeful)
    while not task.proved and not task.impossible and not should_stop():
        start = np.zeros(len(program.hire) + len(program.take))
        start[program.hire[task.best.team]] = start[program.take[task.best.projects]] = 1
        last, valid, outcome = start > 0, False, None
        with closing(_messages(program.arrays(start if task.best.feasible else None), should_stop)) as messages:
            for kind, content in messages:
                if kind == "plan":
                    last = content > 0.5
                    valid = _offer(task, program, last)
                elif kind == "bound":
                    ceiling = (content + 1e-6 + 1e-9 * abs(content)) * program.scale
                    task.value_bound = min(task.value_bound, max(ceiling, task.best.rank[0]))
                    if profit_only:
                        task.limit_profit(math.floor(task.value_bound / program.scale) * program.scale)
                else:
                    outcome = content
        if outcome is None:
            return
        if outcome == "infeasible" or valid:
            task.value_bound = task.best.rank[0]
            if profit_only and task.best.feasible:
                task.limit_profit(task.value_bound)
        else:
            _cut_off(task, program, last)


def _offer(task: Task, program: Program, chosen: Flags) -> bool:
    pool, team, projects = task.pool, np.flatnonzero(chosen[program.hire]), np.flatnonzero(chosen[program.take])
    draft = staffed(pool, team, projects)
    task.offer_draft(draft)
    communication = task.distances.communication(draft.hired)[0] / task.distances.unit
    return len(draft.projects) == len(projects) and ranked(pool, task.goal, team, projects, communication).feasible


def _cut_off(task: Task, program: Program, chosen: Flags) -> None:
    """Rule out a plan that only the solver's tolerances allowed."""
    team = np.flatnonzero(chosen[program.hire])
    if task.pool.cost[team].sum() > task.goal.terms.budget:
        program.add_limit(program.hire[team], 1, len(team) - 1)
    else:
        program.add_limit(np.arange(len(chosen)), np.where(chosen, 1, -1), chosen.sum() - 1)


def _messages(arrays: dict[str, Any], should_stop: Callable[[], bool]) -> Generator[tuple[str, Any], None, None]:
    command = [sys.executable, "-P", "-m", "clusterhire.solvers.exact.worker"]
    inbox: queue.Queue[tuple[str, Any]] = queue.Queue()
    # In a session of its own, Ctrl-C reaches only this process, which then ends it.
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, start_new_session=True
    ) as worker:

        def converse() -> None:
            assert worker.stdin is not None and worker.stdout is not None
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                with open(worker.stdin.fileno(), "wb", closefd=False) as outgoing:
                    pickle.dump(arrays, outgoing)
                with open(worker.stdout.fileno(), "rb", closefd=False) as incoming:
                    while True:
                        inbox.put(pickle.load(incoming))
            inbox.put(("done", None))

        listener = threading.Thread(target=converse, daemon=True)
        listener.start()
        try:
            kind = ""
            while kind != "done" and not should_stop():
                with suppress(queue.Empty):
                    kind, content = inbox.get(timeout=0.02)
                    yield kind, content
        finally:
            worker.kill()
            listener.join()
