"""Rolls a firm forward week by week through seeded news of every kind, and checks every week's plan.

python tests/half_a_year.py FOLDER [WEEKS] [SEED] [OPEN_RATE]
"""

import csv
import json
import math
import random
import sys
import tempfile
import time
from pathlib import Path

import weekly_checks as checks
from weekly_checks import shifted

import clusterhire
from clusterhire.model.api import Evaluator, data_of

COLUMNS = {
    "experts": ["name", "id", "cost", "skills", "rate", "availability", "from", "until", "kind"],
    "projects": ["name", "id", "profit", "start", "end", "latest_start", "status"],
    "roles": ["project", "role", "skills", "headcount", "load", "days", "start", "end", "person"],
    "bookings": ["person", "start", "end", "load"],
    "leave": ["person", "start", "end"],
    "collaborations": ["a", "b", "distance"],
}


def firm_in(folder):
    firm = {}
    for kind, columns in COLUMNS.items():
        with (folder / f"{kind}.csv").open(encoding="utf-8-sig") as file:
            firm[kind] = [{key: row.get(key) or "" for key in columns} for row in csv.DictReader(file)]
    for at, row in enumerate((*firm["experts"], *firm["projects"])):
        row["id"] = f"N{1000 + at}"
    for role in firm["roles"]:  # the checks know no role that floats
        role["days"] = "" if role["load"] else role["days"]
    return firm


def problem_for(firm, folder):
    folder.mkdir(exist_ok=True)
    for kind, columns in COLUMNS.items():
        with (folder / f"{kind}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, columns)
            writer.writeheader()
            writer.writerows(firm[kind])
    return clusterhire.read(folder, calendar=True)


class Week:
    """Each method that is listed in KINDS is one piece of news. It changes the firm's tables."""

    KINDS = (
        *("resignation", "deletion", "sickness", "holiday", "part_time", "overrun", "new_role", "dropped_role"),
        *("won", "lost", "new_deal", "pay_rise", "new_names", "tidying"),
    )

    def __init__(self, firm, plan, today, rng):
        self.firm, self.plan, self.today, self.rng = firm, plan, today, rng
        self.ahead = [task for task in plan["assignments"] if task["end"] >= today]

    def one(self, kind, test=lambda row: True):
        """A person or a project with work to come."""
        busy = {task[kind[:-1]] for task in self.ahead}
        rows = [row for row in self.firm[kind] if row["name"] in busy and test(row)]
        return self.rng.choice(rows) if rows else None

    def soon(self, most=14):
        return shifted(self.today, self.rng.randrange(most))

    def resignation(self):
        if row := self.one("experts", lambda row: row["from"] < self.today):
            row["until"] = self.soon(21)

    def deletion(self):
        if row := self.one("experts"):
            self.firm["experts"].remove(row)
            self.refer("person", row["name"], None)

    def sickness(self):
        if row := self.one("experts"):
            self.firm["leave"].append({"person": row["name"], "start": shifted(self.today, -3), "end": self.soon(25)})

    def holiday(self):
        self.firm["leave"].append({"person": "", "start": (day := self.soon(30)), "end": day})

    def part_time(self):
        if row := self.one("experts"):
            row["availability"] = self.rng.choice(["50%", "60%", "80%"])

    def overrun(self):
        if row := self.one("projects", lambda row: row["start"] < self.today):
            row["end"] = shifted(row["end"], self.rng.choice([3, 7, 14]))

    def new_role(self):
        if row := self.one("projects"):
            like = self.rng.choice(self.firm["roles"])
            own = {"project": row["name"], "role": f"extra {self.rng.randrange(10**6)}", "load": "50%"}
            self.firm["roles"].append(like | own | dict.fromkeys(("days", "start", "end", "person"), ""))

    def dropped_role(self):
        if (row := self.one("projects")) and (own := self.roles_of(row))[1:]:
            self.firm["roles"].remove(self.rng.choice(own))

    def won(self):
        if rows := [row for row in self.firm["projects"] if not row["status"] and row["end"] >= self.today]:
            self.rng.choice(rows)["status"] = "signed"

    def lost(self):
        if row := self.one("projects", lambda row: not row["status"]):
            self.remove(row)

    def new_deal(self):
        like, name = self.rng.choice(self.firm["projects"]), f"Deal {self.rng.randrange(10**6)}"
        start = self.rng.choice([self.today, shifted(self.today, 7)])
        dates = {"start": start, "end": shifted(start, 32), "latest_start": ""}
        self.firm["projects"].append(like | dates | {"name": name, "id": f"N{name[5:]}0000", "status": ""})
        self.firm["roles"] += [role | {"project": name, "load": "50%"} | _NO_DATES for role in self.roles_of(like)]

    def pay_rise(self):
        if row := self.one("experts"):
            row["rate"] = str(float(row["rate"]) + 25)

    def new_names(self):
        for kind, column in (("experts", "person"), ("projects", "project")):
            if row := self.one(kind):
                self.refer(column, row["name"], name := f"Now {self.rng.randrange(10**6)}")
                row["name"] = name

    def tidying(self):
        """Firms drop what is over from their sheets."""
        running = {task["project"] for task in self.ahead}
        over = [row for row in self.firm["projects"] if row["name"] not in running and row["end"] < self.today]
        for row in over[: len(self.firm["projects"]) - 1]:
            self.remove(row)

    def roles_of(self, project):
        return [role for role in self.firm["roles"] if role["project"] == project["name"]]

    def remove(self, project):
        if self.firm["projects"][1:]:
            self.firm["projects"].remove(project)
            self.refer("project", project["name"], None)

    def refer(self, column, old, new):
        """Rows that name something follow it to its new name, or go with it."""
        for kind in ("roles", "bookings", "leave"):
            rows = self.firm[kind]
            if kind == "roles" and column == "person":
                for role in rows:
                    role[column] = ";".join(
                        filter(None, (new if one == old else one for one in role[column].split(";")))
                    )
            else:
                self.firm[kind] = [
                    row | {column: new} if row.get(column) == old else row
                    for row in rows
                    if new or row.get(column) != old
                ]


_NO_DATES = dict.fromkeys(("days", "start", "end", "person"), "")


def roll(firm, weeks, seed, folder, each=1, **options):
    """Yields each week's problem and plan. Every kind of news comes `each` times a week, and every fifth has none."""
    rng, path = random.Random(seed), folder / "diary.ics"
    problem = problem_for(firm, folder / "tables")
    plan = clusterhire.solve(problem, net=True, seed=seed, **options)
    clusterhire.save(problem, plan, path)
    diary, today = checks.applied({}, path.read_bytes()), min(row["start"] for row in firm["projects"])
    today = shifted(today, -checks.date.fromisoformat(today).weekday())
    effort = {key: options[key] for key in options.keys() & {"iterations", "time_limit"}}
    for number in range(1, weeks + 1):
        today, old = shifted(today, 7), json.loads(plan.to_json())
        (folder / "plan.json").write_text(plan.to_json())
        week, is_quiet = Week(firm, old, today, rng), number % 5 == 0
        kinds = [kind for kind in Week.KINDS for _ in range(math.ceil(each)) if rng.random() < each]
        for kind in () if is_quiet else kinds:
            getattr(week, kind)()
        problem = problem_for(firm, folder / "tables")
        plan = clusterhire.replan(
            problem, clusterhire.read_plan(folder / "plan.json"), as_of=today, seed=seed, **effort
        )
        new = json.loads(plan.to_json())
        assert not Evaluator.for_plan(data_of(problem), plan).faults(plan)
        checks.check_history(old, new, today)
        checks.check_changes_are_whole(old, new)
        checks.check_days_to_come(firm, old, new, today)
        clusterhire.save(problem, plan, path)
        diary = checks.applied(diary, path.read_bytes())
        assert diary == checks.events_in(path.read_bytes())
        checks.check_diary(diary, new)
        if is_quiet:
            keys = ("assignments", "hired", "starts", "profit", "spend", "payroll")
            assert [new[key] for key in keys] == [old[key] for key in keys]
        yield problem, plan


def main(source, weeks=26, seed=0, open_rate=None):
    options = {"open_rate": float(open_rate)} if open_rate else {}
    firm = firm_in(Path(source))
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        for _, plan in roll(firm, int(weeks), int(seed), Path(folder), 1 + len(firm["experts"]) // 150, **options):
            told = f"{len(plan.changes.people)} people told, {plan.open_days:.0f} open days, {plan.seconds:.1f} s"
            print(plan.constraints.as_of, told, flush=True)
        print(f"Every week passes, in {time.perf_counter() - began:.0f} s.")


if __name__ == "__main__":
    main(*sys.argv[1:])
