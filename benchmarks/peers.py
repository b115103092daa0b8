"""General solvers on the same problems, modelled by hand from the tidy files. It imports nothing from clusterhire.

It runs as a process of its own, because the HiGHS inside OR-Tools can clash with highspy.
Usage: peers.py highs|cp-sat FOLDER PROJECTS.csv BUDGET SECONDS PRICE UNREACHABLE. It prints JSON.
"""

import csv
import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

THREADS = 2


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def load(folder, projects_file):
    """Projects, the experts who hold a wanted skill, and each skill's holders and projects."""
    projects, wanting, holders, experts = rows(projects_file), defaultdict(list), defaultdict(list), []
    for at, project in enumerate(projects):
        for skill in project["skills"].split(";"):
            wanting[skill].append(at)
    for expert in rows(folder / "experts.csv"):
        expert["wanted"] = [skill for skill in expert["skills"].split(";") if skill in wanting]
        if expert["wanted"]:
            for skill in expert["wanted"]:
                holders[skill].append(len(experts))
            experts.append(expert)
    return projects, experts, wanting, holders


def constrain(add, total, new_integer, hire, take, problem, budget):
    """The budget, cover for each requirement, and capacity with tasks pooled by skill."""
    _, experts, wanting, holders = problem
    add(total(int(expert["cost"]) * hire[at] for at, expert in enumerate(experts)) <= budget)
    supply = defaultdict(list)
    for at, expert in enumerate(experts):
        capacity = int(expert["capacity"] or 10**6)
        most = {skill: min(capacity, len(wanting[skill])) for skill in expert["wanted"]}
        if sum(most.values()) <= capacity:
            tasks = {skill: limit * hire[at] for skill, limit in most.items()}
        else:
            tasks = {skill: new_integer(limit) for skill, limit in most.items()}
            add(total(tasks.values()) <= capacity * hire[at])
            for skill, limit in most.items():
                add(tasks[skill] <= limit * hire[at])
        for skill, count in tasks.items():
            supply[skill].append(count)
    for skill, projects in wanting.items():
        add(total(take[at] for at in projects) <= total(supply[skill]))
        for at in projects:
            add(take[at] <= total(hire[holder] for holder in holders[skill]))


def highs(folder, problem, budget, seconds, *_):
    """The plain profit model. Its clock starts after the model is built."""
    import highspy

    projects, experts, *_ = problem
    solver, found = highspy.Highs(), []
    for name, value in {"output_flag": False, "time_limit": seconds, "mip_rel_gap": 0.0, "threads": THREADS}.items():
        solver.setOptionValue(name, value)
    hire, take = list(solver.addBinaries(len(experts))), list(solver.addBinaries(len(projects)))
    constrain(solver.addConstr, solver.qsum, lambda most: solver.addVariable(0, most), hire, take, problem, budget)
    profit = solver.qsum(float(project["profit"]) * chosen for project, chosen in zip(projects, take, strict=True))
    solver.cbMipImprovingSolution.subscribe(
        lambda event: found.append((time.perf_counter() - started, event.data_out.objective_function_value))
    )
    started = time.perf_counter()
    solver.maximize(profit)
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {"found": found, "seconds": time.perf_counter() - started, "proved": proved}


def distances(folder, experts, unreachable):
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    number = {expert["name"]: at for at, expert in enumerate(experts)}
    links = rows(folder / "collaborations.csv")
    ends = np.array([[number.setdefault(link[end], len(number)) for link in links] for end in "ab"], np.int32)
    graph = csr_array(([float(link.get("distance") or 1) for link in links], ends), shape=(len(number),) * 2)
    parts = np.array_split(np.arange(len(experts)), 1 + len(experts) // 200)
    table = [dijkstra(graph, directed=False, indices=part)[:, : len(experts)] for part in parts]
    return np.vstack([np.where(part == np.inf, unreachable, part).astype(np.int16) for part in table])


def by_pairs(model, hire, table):
    """The communication cost, with a variable for each pair."""
    terms = []
    for a, b in zip(*np.nonzero(np.triu(table)), strict=True):
        both = model.new_bool_var("")
        model.add_bool_or(both, ~hire[a], ~hire[b])
        terms.append(int(table[a, b]) * both)
    return sum(terms)


def by_savings(model, hire, table, problem, budget, unreachable):
    """The same where pairs are too many. All are charged as unreachable, and each hire earns back what paths save."""
    from ortools.sat.python import cp_model

    projects, experts, *_ = problem
    cheapest_first = np.cumsum(sorted(int(expert["cost"]) for expert in experts))
    largest = min(int((cheapest_first <= budget).sum()), sum(project["skills"].count(";") + 1 for project in projects))
    size, square = model.new_int_var(0, largest, ""), model.new_int_var(0, largest**2, "")
    model.add(size == sum(hire))
    model.add_multiplication_equality(square, [size, size])
    savings = []
    for at, row in enumerate(unreachable - table):
        later = at + 1 + np.flatnonzero(row[at + 1 :])
        if len(later):
            most = int(np.sort(row[later])[::-1][:largest].sum())
            saved = model.new_int_var(0, most, "")
            model.add(saved <= cp_model.LinearExpr.weighted_sum([hire[other] for other in later], row[later].tolist()))
            model.add(saved <= most * hire[at])
            savings.append(saved)
    return unreachable / 2 * (square - size) - sum(savings)


def cp_sat(folder, problem, budget, seconds, price, unreachable):
    """The whole objective, for whole distances. Its clock leaves out building the model.

    Left to itself on a large model it finds no plan, so there it first gets half the time to maximise profit alone.
    Every plan is scored by its true value, and the best is the hint for the whole model.
    """
    from ortools.sat.python import cp_model

    projects, experts, *_ = problem
    model, total, unreachable = cp_model.CpModel(), lambda terms: cp_model.LinearExpr.sum(list(terms)), int(unreachable)
    hire, take = ([model.new_bool_var("") for _ in items] for items in (experts, projects))
    constrain(model.add, total, lambda most: model.new_int_var(0, most, ""), hire, take, problem, budget)
    table = distances(folder, experts, unreachable)
    profit = total(int(project["profit"]) * chosen for project, chosen in zip(projects, take, strict=True))
    solver, found, plans, used = cp_model.CpSolver(), [], [], 0.0
    solver.parameters.num_workers = THREADS

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            team = np.flatnonzero([self.value(hired) for hired in hire])
            value = self.value(profit) - price * int(table[np.ix_(team, team)].sum()) / 2
            found.append((used + self.wall_time, value))
            plans.append((value, [self.value(choice) for choice in hire + take]))

    if len(experts) <= 100:
        communication = by_pairs(model, hire, table)
    else:
        model.maximize(1000 * profit - total(hire))  # so that nobody idle is hired
        solver.parameters.max_time_in_seconds = seconds / 2
        solver.parameters.subsolvers.append("max_lp")
        solver.solve(model, Recorder())
        used = solver.wall_time
        for choice, chosen in zip(hire + take, max(plans)[1] if plans else (), strict=False):
            model.add_hint(choice, chosen)
        communication = by_savings(model, hire, table, problem, budget, unreachable)
    model.maximize(profit - price * communication)
    solver.parameters.max_time_in_seconds = seconds - used
    status = solver.solve(model, Recorder())
    return {"found": found, "seconds": used + solver.wall_time, "proved": status == cp_model.OPTIMAL}


if __name__ == "__main__":
    peer, folder, projects_file, budget, *numbers = sys.argv[1:]
    run = {"highs": highs, "cp-sat": cp_sat}[peer]
    print(json.dumps(run(Path(folder), load(Path(folder), projects_file), int(float(budget)), *map(float, numbers))))
