"""Random work in two tabs, with solves that end late and restarts, against a plain model. MODEL_RUNS sets how many."""

import itertools
import os
import shutil
import tempfile
import threading
import time
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from test_workbench import Tab, client_for

from clusterhire.web import backend

SKILLS = {"Anna Smith": "SQL", "Anna Jones": "Art", "Tom Gone": "Go", "Tom Able": "SQL", "Tom": "Art", "Uma Rao": "Go"}
PROFITS = {"SQL": 1000, "Art": 700, "Go": 400}  # each is one project, which needs one person
COLUMNS = ("Name", "Salary", "Skills")
names, tabs, picks = st.sampled_from(sorted(SKILLS)), st.sampled_from([0, 0, 0, 1]), st.integers(0, 11)


@dataclass
class Scenario:
    name: str
    budget: int = 300
    excluded: set = field(default_factory=set)
    salaries: dict = field(default_factory=dict)
    deleted: set = field(default_factory=set)


@dataclass
class Work:
    """All that the planner has said."""

    file: dict
    mends: dict
    scenarios: dict

    def sheet(self):
        return {name: self.mends.get(name, salary) for name, salary in self.file.items()}

    def people(self, key):
        own = self.scenarios[key]
        return {name: own.salaries.get(name, pay) for name, pay in self.sheet().items() if name not in own.deleted}

    def terms(self, key):
        return self.people(key), self.scenarios[key].budget, set(self.scenarios[key].excluded)


def best_profit(people, budget, excluded):
    free = [name for name in people if name not in excluded]
    teams = (team for size in range(4) for team in itertools.combinations(free, size))
    within = (team for team in teams if sum(map(people.get, team)) <= budget)
    return max(sum(PROFITS[skill] for skill in set(map(SKILLS.get, team))) for team in within)


class Workbench(RuleBasedStateMachine):
    """`plans` and `solving` have the terms of each scenario's plan, and of its running solve."""

    def __init__(self):
        super().__init__()
        self.folder, self.gate, self.fresh = Path(tempfile.mkdtemp()), threading.Event(), itertools.count(101)
        self.patch = patch.object(backend, "solve_scenario", self.when_let_through(backend.solve_scenario))
        self.patch.start()
        self.client = self.started()
        tab = Tab(self.client)
        self.work = Work({"Anna Smith": 90, "Tom Gone": 80, "Tom": 250}, {}, {"base": Scenario("Base")})
        tab.add("staff.csv", self.csv(self.work.file, COLUMNS))
        tab.add("deals.csv", "Project,Value,Skills\n" + "".join(f"{k} job,{v},{k}\n" for k, v in PROFITS.items()))
        tab.do("set terms", budget="300")
        self.tabs, self.revision = [tab, Tab(self.client, tab.key)], tab.state["revision"]
        self.plans, self.solving, self.undos, self.redos = {}, {}, [], []

    def started(self):
        client = client_for(self.folder)
        client.app.state.backend._runner._places = threading.Semaphore(99)  # those that wait here hold a place
        return client

    def when_let_through(self, solve):
        def waiting(current, choice, progress, is_wanted):
            while is_wanted() and not self.gate.wait(0.01):
                pass
            if is_wanted():
                solve(current, choice, progress, is_wanted)

        return waiting

    def teardown(self):
        self.client.app.state.backend.stop_all()
        self.patch.stop()
        shutil.rmtree(self.folder)

    @staticmethod
    def csv(people, columns):
        rows = ({"Name": name, "Salary": pay, "Skills": SKILLS[name]} for name, pay in people.items())
        return "\n".join([",".join(columns), *(",".join(str(row[one]) for one in columns) for row in rows)])

    def confirmed(self, tab, method, path="", **how):
        """A tab that is behind must be refused, and any other must not."""
        is_behind, answer = tab.state["revision"] != self.revision, tab.send(method, path, **how)
        assert answer.status_code == (409 if is_behind else 200), answer.text
        if not is_behind:
            self.revision += 1
            tab.scenario = answer.json()["scenario"] if method != "PUT" else tab.scenario
        tab.reload()
        return not is_behind

    def step(self, tab, change, effect, solves=False, owner=None):
        """`owner` is a scenario whose plan goes with the step."""
        key = tab.scenario
        if self.confirmed(tab, "PATCH", json={"change": change, "task": "best" if solves else None}):
            self.record(lambda: effect(self.work.scenarios[key]), key if solves else owner and owner())
            if solves:
                self.solving[key] = self.work.terms(key)

    def record(self, effect, owner=None):
        before, kept = deepcopy(self.work), (self.plans.get(owner), self.solving.pop(owner, None))
        effect()
        if owner or self.work != before or self.is_a_step_anyway:
            self.undos.append((before, owner, *kept))
            self.redos.clear()
        self.is_a_step_anyway = False

    is_a_step_anyway = False

    def row_of(self, tab, table, pick):
        """The number and the name of a row, and the column of the salary."""
        content = self.client.get(f"/work/{tab.key}/table", params={"scenario": tab.scenario, "table": table})
        if content.status_code == 410:  # the other tab has deleted its scenario, so whatever it sends is refused
            return 1, "", 1
        titles = [column["title"] for column in content.json()["columns"]]
        row = content.json()["rows"][pick % len(content.json()["rows"])]
        return row[0], row[1 + titles.index("Name")], titles.index("Cost" if table == "experts" else "Salary")

    @rule(at=tabs, pick=picks, solves=st.booleans())
    def edit_a_salary(self, at, pick, solves):
        (row, name, column), pay = self.row_of(self.tabs[at], "experts", pick), next(self.fresh)
        change = {"kind": "set cells", "table": "experts", "cells": [[row, column, str(pay)]]}
        self.step(self.tabs[at], change, lambda own: own.salaries.update({name: pay}), solves)

    @rule(at=tabs, pick=picks)
    def mend_the_sheet(self, at, pick):
        (row, name, column), pay = self.row_of(self.tabs[at], "file:staff.csv", pick), next(self.fresh)
        change = {"kind": "set cells", "table": "file:staff.csv", "cells": [[row, column, str(pay)]]}
        self.step(self.tabs[at], change, lambda _: self.work.mends.update({name: pay}))

    @rule(at=tabs, pick=picks)
    def delete_someone(self, at, pick):
        row, name, _ = self.row_of(self.tabs[at], "experts", pick)
        if name != "Tom":  # so that someone is always left
            change = {"kind": "delete rows", "table": "experts", "rows": [row]}
            self.step(self.tabs[at], change, lambda own: (own.deleted.add(name), own.excluded.discard(name)))

    @rule(at=tabs, people=st.lists(names, unique=True, min_size=1), columns=st.permutations(COLUMNS))
    def drop_next_weeks_file(self, at, people, columns):
        file = {name: self.work.file.get(name) or next(self.fresh) for name in dict.fromkeys([*people, "Tom"])}
        content = self.csv(file, columns) + "\n" * next(self.fresh)
        if self.confirmed(self.tabs[at], "PUT", "/files", params={"name": "staff.csv"}, content=content):
            self.is_a_step_anyway = True
            self.record(lambda: setattr(self.work, "file", file))

    @rule(at=tabs, pick=picks, solves=st.booleans())
    def leave_someone_out(self, at, pick, solves):
        name = self.row_of(self.tabs[at], "experts", pick)[1]
        self.step(self.tabs[at], {"kind": "exclude", "name": name}, lambda own: own.excluded.add(name), solves)

    @rule(at=tabs, budget=st.sampled_from([100, 200, 300, 600]), solves=st.booleans())
    def set_the_budget(self, at, budget, solves):
        change = {"kind": "set terms", "budget": str(budget)}
        self.step(self.tabs[at], change, lambda own: setattr(own, "budget", budget), solves)

    @rule(at=tabs)
    def rename_the_scenario(self, at):
        name = f"S{next(self.fresh)}"
        self.step(self.tabs[at], {"kind": "rename scenario", "name": name}, lambda own: setattr(own, "name", name))

    @precondition(lambda self: len(self.work.scenarios) < 3)
    @rule(at=tabs)
    def copy_the_scenario(self, at):
        tab, plan = self.tabs[at], self.plans.get(self.tabs[at].scenario)

        def copy(own):
            self.work.scenarios[tab.scenario], self.plans[tab.scenario] = deepcopy(own), plan
            self.work.scenarios[tab.scenario].name = "Copy"

        self.step(tab, {"kind": "copy scenario", "name": "Copy"}, copy, owner=lambda: tab.scenario)

    @precondition(lambda self: len(self.work.scenarios) > 1)
    @rule(at=tabs)
    def delete_the_scenario(self, at):
        key = self.tabs[at].scenario
        self.step(self.tabs[at], {"kind": "delete scenario"}, lambda _: self.work.scenarios.pop(key), owner=lambda: key)

    @rule(at=tabs, pick=picks)
    def go_to_a_scenario(self, at, pick):
        self.tabs[at].scenario = list(self.work.scenarios)[pick % len(self.work.scenarios)]
        self.tabs[at].reload()

    def swap(self, at, path, source, target):
        if self.confirmed(self.tabs[at], "POST", path):
            work, owner, plan, was_solving = source.pop()
            target.append((self.work, owner, self.plans.get(owner), self.solving.pop(owner, None)))
            self.work, self.plans[owner] = work, plan
            if was_solving:
                self.solving[owner] = work.terms(owner)

    @precondition(lambda self: self.undos)
    @rule(at=tabs)
    def undo(self, at):
        self.swap(at, "/undo", self.undos, self.redos)

    @precondition(lambda self: self.redos)
    @rule(at=tabs)
    def redo(self, at):
        self.swap(at, "/redo", self.redos, self.undos)

    @precondition(lambda self: self.solving)
    @rule()
    def let_the_solves_end(self):
        self.gate.set()
        for key, terms in self.solving.items():
            while self.state_of(key)["running"]:
                time.sleep(0.005)
            if terms[2] <= terms[0].keys():  # a pin on someone who has gone is refused
                self.plans[key] = terms
        self.gate.clear()
        self.solving.clear()

    @rule()
    def restart(self):
        self.client.app.state.backend.stop_all()
        self.client, self.solving = self.started(), {}
        for tab in self.tabs:
            tab.client = self.client

    def state_of(self, key):
        return self.client.get(f"/work/{self.tabs[0].key}", params={"scenario": key}).json()

    @invariant()
    def the_workspace_is_as_the_model_has_it(self):
        for key, own in self.work.scenarios.items():
            state, place = self.state_of(key), f"/work/{self.tabs[0].key}"
            assert [(one["id"], one["name"]) for one in state["scenarios"]] == [
                (other, scenario.name) for other, scenario in self.work.scenarios.items()
            ]
            rows = self.client.get(f"{place}/table", params={"scenario": key, "table": "experts"}).json()["rows"]
            assert {row[1]: int(row[2]) for row in rows} == self.work.people(key)
            assert (state["terms"]["budget"], set(state["terms"]["exclude"])) == (str(own.budget), own.excluded)
            assert (bool(state["running"]), bool(state["redo"])) == (key in self.solving, bool(self.redos))
            plan, terms = state["plan"], self.plans.get(key)
            assert bool(plan) == bool(terms)
            if plan:
                assert (plan["profit"], plan["budget"]) == (best_profit(*terms), terms[1])
                assert plan["is_stale"] or terms == self.work.terms(key)


TestWorkbench = Workbench.TestCase
TestWorkbench.settings = settings(
    max_examples=int(os.environ.get("MODEL_RUNS", "2")),
    stateful_step_count=40,
    phases=[Phase.generate],  # shrinking a run of requests takes many minutes
    suppress_health_check=list(HealthCheck),
)
