"""HiGHS on the model of all listed outcomes together: a binary for each hire, bid, start and task.

It has no rules, splits or incumbents. Only the tables' arrays come from clusterhire.
"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import highspy
import numpy as np

import clusterhire
from clusterhire.model.api import CANDIDATE
from clusterhire.readers.outcomes_file import read_outcomes
from clusterhire.solvers.api import Request

_SECONDS_TO_BUILD = 120


class Model:
    def __init__(self):
        self.gains, self.lower, self.upper, self.rows = [], [], [], []

    def column(self, gain, most=1, least=0):
        self.gains.append(gain), self.lower.append(least), self.upper.append(most)
        return len(self.gains) - 1

    def row(self, terms, least=-np.inf):
        """The sum is at most 0."""
        self.rows.append((terms, least))

    def solved(self, seconds):
        highs, count = highspy.Highs(), len(self.gains)
        for option, value in {"output_flag": False, "time_limit": seconds, "threads": 2}.items():
            highs.setOptionValue(option, value)
        highs.addVars(count, np.array(self.lower, float), np.array(self.upper, float))
        highs.changeColsCost(count, np.arange(count), -np.array(self.gains) / 100)
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        terms = np.array([term for own, _ in self.rows for term in own], float)
        starts = np.cumsum([0, *(len(own) for own, _ in self.rows)])[:-1]
        least = np.array([least for _, least in self.rows], float)
        highs.addRows(len(least), least, np.zeros(len(least)), len(terms), starts, terms[:, 0].astype(int), terms[:, 1])
        highs.run()
        value = -highs.getInfo().objective_function_value
        return value if np.isfinite(value) and highs.getInfo().primal_solution_status else None


def model_of(folder, open_rate):
    problem = clusterhire.read(folder, calendar=True)
    request, outcomes = (
        Request.of(problem, {"net": True, "open_rate": open_rate}),
        read_outcomes(problem, folder / "outcomes.csv"),
    )
    instance, data, model, share = request.dated_instance, request.data, Model(), 1 / len(outcomes)
    hires = {person: model.column(-data.fee[person]) for person in np.flatnonzero(data.dated.kind == CANDIDATE)}
    bids = [model.column(-cost, 1, int(signed)) for cost, signed in zip(data.bids.cost, data.dated.signed, strict=True)]
    for won in outcomes.values():
        present = [
            hires.get(person) if person in hires else model.column(-share * fee) for person, fee in enumerate(data.fee)
        ]
        loads, begins = defaultdict(list), defaultdict(set)
        for project in np.flatnonzero(won | data.dated.signed):
            starts = {
                one: model.column(share * instance.profit[project])
                for one in range(*instance.slips.start[project : project + 2])
            }
            model.row([*((column, 1) for column in starts.values()), (bids[project], -1)], 0)
            for role in range(*instance.roles.start[project : project + 2]):
                for start, taken in starts.items():
                    slot, seats = int(instance.slot_of(role, start)), [(taken, -instance.heads[role])]
                    able = instance.able[slice(*instance.able_start[slot : slot + 2])]
                    for pair in instance.people.start[role] + np.flatnonzero(able):
                        person = instance.people.items[pair]
                        is_open = person == instance.open_person
                        seats.append(
                            (model.column(-share * instance.pay[pair], instance.heads[role] if is_open else 1), 1)
                        )
                        for period in range(instance.first[slot], instance.after[slot]) if not is_open else ():
                            loads[person, period].append((seats[-1][0], instance.share[role]))
                        begins[person].add(instance.first[slot])
                    model.row(seats, 0)
        for (person, period), terms in loads.items():
            free = instance.free[person]
            if period in begins[person] or free[period] < free[period - 1]:  # any other day is no tighter than the last
                model.row([*terms, (present[person], -free[period] / 1e8)])
    return model


def highs_value(folder, open_rate, seconds):
    """In a process of its own, which is ended if HiGHS overruns by far. None if it has no solution."""
    command = [sys.executable, __file__, str(folder), str(open_rate), str(seconds)]
    try:
        return json.loads(
            subprocess.run(command, capture_output=True, check=True, timeout=seconds + _SECONDS_TO_BUILD).stdout
        )
    except subprocess.TimeoutExpired:
        return None


if __name__ == "__main__":
    print(json.dumps(model_of(Path(sys.argv[1]), float(sys.argv[2])).solved(float(sys.argv[3]))))
