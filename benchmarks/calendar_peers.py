"""General solvers on a calendar, modelled by hand from the tidy files. It imports nothing from clusterhire.

The model has a binary for each start of a project, and one for each person who could fill a role at that start. It
leaves out distance. Usage: calendar_peers.py highs|cp-sat FOLDER BUDGET NET SECONDS. It prints JSON.
"""

import json
import math
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from peers import THREADS, rows

FULL_DAY = 1000


class Model:
    """Maximises the gains of binaries. Each limit is ({binary: coefficient}, least, most)."""

    def __init__(self):
        self.gains, self.limits = [], []

    def binary(self, gain):
        self.gains.append(gain)
        return len(self.gains) - 1

    def at_most(self, terms, most):
        self.limits.append((terms, -math.inf, most))


def optional(path):
    return rows(path) if path.exists() else []


def day(text):
    return int(np.datetime64(text, "D").astype(int))


def working_days(first, last):
    return [one for one in range(day(first), day(last) + 1) if (one + 3) % 7 < 5]


def share(cell):
    return round(FULL_DAY * float(cell.rstrip("%")) / 100) if cell else FULL_DAY


def levels(cell):
    parts = (skill.replace(">=", "=").partition("=") for skill in cell.split(";") if skill)
    return {skill: int(level or 1) for skill, _, level in parts}


def free_shares(folder, experts):
    booked = Counter()
    for row in optional(folder / "bookings.csv"):
        booked.update({(row["person"], one): share(row["load"]) for one in working_days(row["start"], row["end"])})
    terms = {
        name: (share(row.get("availability")), day(row.get("from") or "1900"), day(row.get("until") or "2999"))
        for name, row in experts.items()
    }
    return lambda name, one: terms[name][0] * (terms[name][1] <= one <= terms[name][2]) - booked[name, one]


def roles_of(folder, projects):
    found = defaultdict(list)
    for project in projects:
        found[project["name"]] += [
            {"skills": skill, "load": project.get("load")} for skill in project["skills"].split(";") if skill
        ]
    for role in optional(folder / "roles.csv"):
        found[role["project"]].append(role)
    return found


def build(folder, budget, net):
    experts, projects = {row["name"]: row for row in rows(folder / "experts.csv")}, rows(folder / "projects.csv")
    held, roles = {name: levels(row["skills"]) for name, row in experts.items()}, roles_of(folder, projects)
    free, away, model = free_shares(folder, experts), defaultdict(set), Model()
    for row in optional(folder / "leave.csv"):
        for name in [row["person"]] if row["person"] else experts:
            away[name].update(working_days(row["start"], row["end"]))
    hire = {name: model.binary(-net * float(row["cost"])) for name, row in experts.items()}
    spend, loads = {hire[name]: float(row["cost"]) for name, row in experts.items()}, defaultdict(dict)
    for project in projects:
        slip = day(project.get("latest_start") or project["start"]) - day(project["start"])
        starts = {late: model.binary(float(project["profit"])) for late in range(0, slip + 1, 7)}
        model.at_most(dict.fromkeys(starts.values(), 1), 1)
        for role in roles[project["name"]]:
            span = working_days(role.get("start") or project["start"], role.get("end") or project["end"])
            load = math.ceil(FULL_DAY * float(role["days"]) / len(span)) if role.get("days") else share(role["load"])
            wants = levels(role["skills"]).items()
            skilled = [name for name in experts if all(held[name].get(skill, 0) >= least for skill, least in wants)]
            for late, start in starts.items():
                days, cover = [one + late for one in span], {start: -int(role.get("headcount") or 1)}
                for name in skilled:
                    is_here = 5 * len(away[name].intersection(days)) <= len(days)
                    if is_here and all(free(name, one) >= load for one in days):
                        pay = float(experts[name].get("rate") or 0) * load / FULL_DAY * len(days)
                        task = model.binary(-net * pay)
                        cover[task], spend[task] = 1, pay
                        for one in days:
                            loads[name, one][task] = load
                model.limits.append((cover, 0, 0))
    for (name, one), tasks in loads.items():
        if tasks != loads.get((name, one - 1)) or free(name, one) != free(name, one - 1):
            model.at_most(tasks | {hire[name]: -free(name, one)}, 0)
            if experts[name].get("capacity"):
                model.at_most(dict.fromkeys(tasks, 1), int(experts[name]["capacity"]))
    if budget < math.inf:
        model.at_most(spend, budget)
    return model


def highs(model, seconds):
    import highspy

    solver, count = highspy.Highs(), len(model.gains)
    for name, value in {"output_flag": False, "time_limit": seconds, "mip_rel_gap": 0.0, "threads": THREADS}.items():
        solver.setOptionValue(name, value)
    solver.addBinaries(count)
    solver.changeColsCost(count, np.arange(count), np.array(model.gains, float))
    for terms, least, most in model.limits:
        solver.addRow(least, most, len(terms), np.array(list(terms)), np.array(list(terms.values()), float))
    solver.maximize()
    found = solver.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return solver.getObjectiveValue() if found else 0.0


def cp_sat(model, seconds):
    from ortools.sat.python import cp_model

    program, solver, total = cp_model.CpModel(), cp_model.CpSolver(), cp_model.LinearExpr.weighted_sum
    binaries = [program.new_bool_var("") for _ in model.gains]
    for terms, least, most in model.limits:
        left = total([binaries[at] for at in terms], [round(100 * value) for value in terms.values()])
        program.add(left == round(100 * most) if least == most else left <= round(100 * most))
    program.maximize(total(binaries, [round(100 * gain) for gain in model.gains]))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = THREADS, seconds
    return solver.objective_value / 100 if solver.solve(program) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else 0.0


if __name__ == "__main__":
    peer, folder, budget, net, seconds = sys.argv[1:]
    run = {"highs": highs, "cp-sat": cp_sat}[peer]
    print(json.dumps({"value": run(build(Path(folder), float(budget), int(net)), float(seconds))}))
