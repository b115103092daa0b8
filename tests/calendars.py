"""Small random calendars that use every column and pin, and their best value by trying everything."""

import itertools
import random
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import pytest

import clusterhire

MONDAY = date(2027, 3, 1)
UNREACHABLE = 5


class Way(NamedTuple):
    """One way to do a project."""

    project: dict
    weeks: int
    tasks: list  # of an expert's row, a load and days
    seats: set  # of a role's name and an expert's

    @property
    def start(self):
        return self.project["start"] + timedelta(weeks=self.weeks)

    @property
    def end(self):
        return self.project["end"] + timedelta(weeks=self.weeks)


def day(number):
    return MONDAY + timedelta(number)


def random_firm(seed):
    rng = random.Random(seed)

    def span(longest):
        start = rng.randrange(18)
        return {"start": day(start), "end": day(start + rng.randrange(2, longest))}

    def share():
        return rng.choice([Fraction(1, 3), Fraction(2, 5), Fraction(1, 2), Fraction(3, 5), 1])

    experts = [
        {
            "name": f"E{at}",
            "cost": rng.choice([0, 0, 40, 150]),
            "capacity": rng.choice([None, None, 1, 2]),
            "skills": {skill: rng.randint(1, 2) for skill in rng.sample("abc", rng.randint(2, 3))},
            "rate": rng.choice([0, 10, 17.35, 30]),
            "availability": rng.choice([1, 1, 1, Fraction(3, 5)]),
            "from": rng.choice([None, None, None, day(5)]),
            "until": rng.choice([None, None, None, day(24)]),
        }
        for at in range(rng.randint(2, 4))
    ]
    projects, roles, names = [], [], [expert["name"] for expert in experts]
    for at in range(rng.randint(2, 4)):
        projects.append({"name": f"P{at}", "profit": rng.randrange(50, 700, 10), **span(12)})
        projects[-1]["latest_start"] = projects[-1]["start"] + timedelta(rng.choice([0, 0, 9, 14]))
        for number in range(rng.randint(1, 2)):
            skills = {skill: rng.choice([1, 1, 2]) for skill in rng.sample("abc", rng.choice([1, 1, 2]))}
            role = {"project": f"P{at}", "role": f"R{number}", "skills": skills, "headcount": rng.choice([1, 1, 1, 2])}
            roles.append(role | {"load": share()} | (span(9) if rng.random() < 0.3 else {}))
    return {
        "experts": experts,
        "projects": projects,
        "roles": roles,
        "bookings": [{"person": rng.choice(names), "load": share(), **span(6)} for _ in range(rng.randint(0, 2))],
        "leave": [{"person": rng.choice([*names, None]), **span(4)} for _ in range(rng.randint(0, 2))],
        "network": [(a, b, rng.randint(1, 3)) for a, b in itertools.combinations(names, 2) if rng.random() < 0.6],
        "workweek": rng.choice(["Mon-Fri", "Sun-Thu"]),
    }


def random_terms(seed):
    rng = random.Random(-seed - 1)
    terms = {"net": rng.random() < 0.6, "distance_price": rng.choice([0, 0, 15])}
    budget = None if terms["net"] and rng.random() < 0.5 else rng.choice([150, 400, 900])
    pins = {"hire": ["E0"], "exclude": ["E1"], "require": ["P0"], "skip": ["P1"], "min_profit": 500}
    pins["max_communication"] = 2
    return budget, terms | {name: pin for name, pin in pins.items() if rng.random() < 0.12}


def problem_for(firm, budget=None):
    def plain(rows):
        return [{key: float(cell) if isinstance(cell, Fraction) else cell for key, cell in row.items()} for row in rows]

    tables = {kind: plain(firm[kind]) for kind in ("experts", "projects", "roles", "bookings", "leave") if firm[kind]}
    network = firm["network"] or None
    return clusterhire.Problem(
        **tables, rules=firm.get("rules"), budget=budget, network=network, calendar=True, workweek=firm["workweek"]
    )


def working_days(firm, start, end):
    weekend = (5, 6) if firm["workweek"] == "Mon-Fri" else (4, 5)
    return [one for at in range((end - start).days + 1) if (one := start + timedelta(at)).weekday() not in weekend]


def time_left(firm, expert, when):
    """Before any task."""
    present = (expert["from"] or when) <= when <= (expert["until"] or when)
    own = [row for row in firm["bookings"] if row["person"] == expert["name"] and row["start"] <= when <= row["end"]]
    return max(0, expert["availability"] * present - sum(row["load"] for row in own))


def is_away(firm, expert, when):
    whose = None, expert["name"], f"office={expert.get('office')}"
    return any(row["person"] in whose and row["start"] <= when <= row["end"] for row in firm["leave"])


def _fits(firm, tasks):
    used = {}
    for expert, load, days in tasks:
        for when in days:
            loads = used.setdefault((expert["name"], when), [])
            loads.append(load)
            if sum(loads) > time_left(firm, expert, when) or len(loads) > (expert["capacity"] or 99):
                return False
    return True


def _ways_to_staff(firm, project):
    for weeks in range((project["latest_start"] - project["start"]).days // 7 + 1):
        choices, names, late = [], [], timedelta(weeks=weeks)
        for role in (role for role in firm["roles"] if role["project"] == project["name"]):
            names.append(role["role"])
            days = working_days(firm, *((project | role)[side] + late for side in ("start", "end")))
            able = [
                (expert, role["load"], days)
                for expert in firm["experts"]
                if all(expert["skills"].get(skill, 0) >= level for skill, level in role["skills"].items())
                and 5 * sum(is_away(firm, expert, when) for when in days) <= len(days)
            ]
            choices.append(itertools.combinations(able, role["headcount"]))
        for teams in itertools.product(*choices):
            if _fits(firm, tasks := [task for team in teams for task in team]):
                yield Way(
                    project,
                    weeks,
                    tasks,
                    {(role, one[0]["name"]) for role, team in zip(names, teams, strict=True) for one in team},
                )


def _schedules(firm, projects, taken):
    if not projects:
        yield taken
        return
    ways, *rest = projects
    yield from _schedules(firm, rest, taken)
    for way in ways:
        if _fits(firm, [*way.tasks, *(task for other in taken for task in other.tasks)]):
            yield from _schedules(firm, rest, [*taken, way])


def best_value(firm, budget, terms, charges=lambda taken: 0):
    """None if no plan meets the terms. `charges` gives None for a list of ways that breaks a rule."""
    graph = nx.Graph()
    graph.add_weighted_edges_from(firm["network"])
    apart, values = dict(nx.all_pairs_dijkstra_path_length(graph)), []
    for taken in _schedules(firm, [list(_ways_to_staff(firm, one)) for one in firm["projects"]], []):
        teams = [{expert["name"] for expert, _, _ in way.tasks} for way in taken]
        hired, names = set(terms.get("hire", ())).union(*teams), {way.project["name"] for way in taken}
        tasks, profit = [task for way in taken for task in way.tasks], sum(way.project["profit"] for way in taken)
        pay = sum(int(round(100 * one["rate"]) * load * len(days) + Fraction(1, 2)) for one, load, days in tasks)
        spend = pay / 100 + sum(expert["cost"] for expert in firm["experts"] if expert["name"] in hired)
        pairs = [pair for team in teams for pair in itertools.combinations(team, 2) if firm["network"]]
        distance = sum(apart.get(a, {}).get(b, UNREACHABLE) for a, b in pairs)
        pinned = names >= set(terms.get("require", ())) and names.isdisjoint(terms.get("skip", ()))
        starts = {(way.project["name"], way.start) for way in taken}
        given = {(way.project["name"], *seat) for way in taken for seat in way.seats}
        pinned = pinned and starts >= set(terms.get("start", ())) and given >= set(terms.get("assign", ()))
        if (charged := charges(taken)) is None:
            continue
        limited = profit >= terms.get("min_profit", 0) and distance <= terms.get("max_communication", distance)
        if pinned and limited and hired.isdisjoint(terms.get("exclude", ())) and spend <= (budget or spend) + 1e-9:
            values.append(profit - terms["net"] * spend - terms["distance_price"] * distance - charged)
    return max(values, default=None)


def checked_against(truth, seed, firm, budget, **options):
    """The solver's plan, which must have the value that brute force found. None where that found no plan."""
    problem, options = problem_for(firm, budget), options | {"unreachable_distance": UNREACHABLE}
    if truth is None:
        with pytest.raises(clusterhire.NoPlanError):
            clusterhire.solve(problem, **options)
        return None
    plan = clusterhire.solve(problem, **options)
    assert plan.value == pytest.approx(truth, abs=1e-6), seed
    assert plan.value_bound >= truth - 1e-6, seed
    assert plan.profit_bound is None or plan.profit_bound >= plan.profit, seed
    return plan
