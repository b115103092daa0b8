"""Tiny firms with staff, signed work and roles in parts, and their best plans by brute force, without the product."""

import itertools
import math
import random
import statistics
from datetime import timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import networkx as nx
from calendars import UNREACHABLE, Way, _fits, day, is_away, time_left, working_days
from rule_firms import charges_of, firm_with_rules, terms_with_pins

_MOST_PLANS = 4000  # a firm with more is drawn again


class Task(NamedTuple):
    role: dict
    expert: dict | None
    load: Fraction
    days: tuple


class Staffed(NamedTuple):
    """One way to do a project."""

    way: Way
    tasks: tuple[Task, ...]


def _draw(seed):
    firm, rng = firm_with_rules(seed), random.Random(seed + 0.125)
    firm["experts"] = firm["experts"][:3]
    names = [expert["name"] for expert in firm["experts"]]
    firm["projects"] = firm["projects"][:3]
    known = {None, "office=Oslo", *names, *(project["name"] for project in firm["projects"])}
    known |= {
        f"{tag}={row[tag]}" for tag, kind in (("office", "experts"), ("client", "projects")) for row in firm[kind]
    }
    firm["rules"] = [rule for rule in firm["rules"] if {rule[0], rule[2]} <= known and rng.random() < 0.5]
    firm["network"] = [link for link in firm["network"] if set(link[:2]) <= known and seed % 3 == 0]
    for kind, column in (("roles", "project"), ("bookings", "person"), ("leave", "person")):
        firm[kind] = [row for row in firm[kind] if row[column] in known]
    first = rng.randrange(14)
    firm["leave"].append({"person": rng.choice(names), "start": day(first), "end": day(first + rng.randrange(7))})
    for expert in firm["experts"]:
        expert["kind"] = rng.choice(["staff", "staff", "contractor", None, "candidate"])
        expert["target"] = rng.choice([None, Fraction(1, 2), Fraction(1, 10)])
        expert["rate"] /= 5 if expert["kind"] == "candidate" else 1
    for project in firm["projects"]:
        project["status"] = rng.choice(["signed", "bid", None])
        project["latest_start"] = min(project["latest_start"], project["start"] + timedelta(rng.choice([0, 7, 14])))
    for role in firm["roles"]:
        role["split"] = rng.choice([None, None, "yes", "no"])
        role["person"] = ";".join(rng.sample(names, rng.choice([1, 1, 2]))) if rng.random() < 0.25 else None
        if rng.random() < 0.2:
            role |= {"start": day(first := rng.randrange(10)), "end": day(first + 16), "days": role["load"] * 4}

    budget, terms = terms_with_pins(firm, seed)
    extras = {"open_rate": 25, "split": True, "split_cost": rng.choice([0, 3, 30]), "cover_after": rng.choice([1, 2])}
    terms |= {name: value for name, value in extras.items() if rng.random() < 0.35}
    if rng.random() < 0.15:
        parts = [
            (one.role["project"], one.role["role"], one.expert["name"], one.days[0], one.days[-1], float(one.load))
            for staffed in _ways(firm, rng.choice(firm["projects"]), terms)[:200]
            for one in staffed.tasks
            if one.expert
        ]
        terms["assign_part"] = rng.sample(parts, min(1, len(parts)))
    return firm, budget, terms


@cache
def going_concern(seed):
    """A firm, a budget and options, and each project's ways to be done."""
    for attempt in range(1000):
        try:
            firm, budget, terms = _draw(1000 * seed + attempt)
            ways = [_ways(firm, project, terms) for project in firm["projects"]]
            for project in firm["projects"]:
                project["claim"] = _claim(firm, project, terms)
        except OverflowError:
            continue
        if math.prod(len(own) + 1 for own in ways) <= _MOST_PLANS:
            return firm, budget, terms, ways
    raise AssertionError(seed)


def _may_split(role, terms):
    return role["split"] == "yes" or (role["split"] is None and bool(terms.get("split") or role["person"]))


def _spans(firm, project, role, weeks):
    """Each run of working days on which the role may lie."""
    days = working_days(firm, *((project | role)[side] + timedelta(weeks=weeks) for side in ("start", "end")))
    length = math.ceil(role["days"] / role["load"]) if "days" in role else len(days)
    return [tuple(days[at : at + length]) for at in range(0, len(days) - length + 1, 5)]


def _can_do(firm, task, terms):
    expert, away = task.expert, [is_away(firm, task.expert, when) for when in task.days]
    longest = max((len(list(run)) for is_off, run in itertools.groupby(away) if is_off), default=0)
    return (
        all(expert["skills"].get(skill, 0) >= level for skill, level in task.role["skills"].items())
        and 5 * sum(away) <= len(away)
        and longest <= terms.get("cover_after", longest)
        and _fits(firm, [task[1:]])
    )


def _staffings(firm, role, days, terms, people):
    """Every set of tasks that adds up to the role on each of these days."""
    monday, load = 0 if firm["workweek"] == "Mon-Fri" else 6, role["load"]
    cuts = [
        0,
        *(at for at in range(1, len(days)) if days[at].weekday() == monday and _may_split(role, terms)),
        len(days),
    ]
    loads = [load, load / 2] if _may_split(role, terms) and load >= Fraction(2, 5) else [load]
    tasks = [
        (first, after, task)
        for first, after in itertools.combinations(cuts, 2)
        for share, expert in itertools.product(map(Fraction, loads), people)
        for task in [Task(role, expert, Fraction(share).limit_denominator(100), days[first:after])]
        if expert is None or _can_do(firm, task, terms)
    ]
    found = []

    def extend(chosen, lacking, since):
        if len(found) > _MOST_PLANS:
            raise OverflowError
        if not any(lacking):
            found.append(tuple(chosen))
            return
        first = next(at for at, rest in enumerate(lacking) if rest)
        for at, (begin, end, task) in enumerate(tasks[since:], since):
            own = [one for one in (*chosen, task) if one.expert is task.expert is not None]
            is_within = all(sum(one.load for one in own if when in one.days) <= load for when in task.days)
            if begin == first and min(lacking[begin:end]) >= task.load and is_within:
                extend([*chosen, task], [rest - task.load * (begin <= k < end) for k, rest in enumerate(lacking)], at)

    extend([], [Fraction(load) * role["headcount"]] * len(days), 0)
    return found


def _ways(firm, project, terms):
    people = [*firm["experts"], *([None] if project["status"] == "signed" or "open_rate" in terms else [])]
    found, roles = [], [role for role in firm["roles"] if role["project"] == project["name"]]
    for weeks in range((project["latest_start"] - project["start"]).days // 7 + 1):
        choices = [
            [own for days in _spans(firm, project, role, weeks) for own in _staffings(firm, role, days, terms, people)]
            for role in roles
        ]
        if math.prod(map(len, choices)) > _MOST_PLANS:
            raise OverflowError
        for chosen in itertools.product(*choices):
            tasks = tuple(itertools.chain(*chosen))
            if _fits(firm, staffed := [task[1:] for task in tasks if task.expert]):
                whole = {
                    (role["role"], own[at].expert["name"])
                    for role, own in zip(roles, chosen, strict=True)
                    for at in range(len(own))
                    if own[at].expert and own[at].load * len(own[at].days) * role["headcount"] == _effort(own)
                }
                found.append(Staffed(Way(project, weeks, staffed, whole), tasks))
    return found


def _effort(tasks):
    return sum(task.load * len(task.days) for task in tasks)


def _held(tasks):
    return _effort(one for one in tasks if one.expert and one.expert["name"] in (one.role["person"] or "").split(";"))


def _claim(firm, project, terms):
    """The most days that its incumbents could hold, role by role, at any start that it could have."""
    barred = set(terms.get("exclude", ()))
    starts = []
    for weeks in {one.way.weeks for one in _ways(firm, project, terms)}:
        total = 0
        for role in (role for role in firm["roles"] if role["project"] == project["name"] and role["person"]):
            people = [
                one
                for one in firm["experts"]
                if one["name"] in set(role["person"].split(";")) - barred and not _is_barred(firm, one, project)
            ]
            ways = (
                own
                for days in _spans(firm, project, role, weeks)
                for own in _staffings(firm, role, days, terms, [*people, None])
            )
            total += max(_held(own) for own in ways if _fits(firm, [task[1:] for task in own if task.expert]))
        starts.append(total)
    return max(starts, default=0)


def _is_barred(firm, expert, project):
    names = {expert["name"], f"office={expert['office']}"}, {project["name"], f"client={project['client']}"}
    return any(word == "never" and a in names[0] and b in names[1] for a, word, b, _ in firm["rules"])


def _cents(rate, days):
    return int(round(100 * rate) * days + Fraction(1, 2))


def _horizon(firm):
    late = {one["name"]: timedelta(weeks=(one["latest_start"] - one["start"]).days // 7) for one in firm["projects"]}
    rows = [(row, late[row.get("project") or row["name"]]) for row in firm["projects"] + firm["roles"] if "end" in row]
    return min(row["start"] for row, _ in rows), max(row["end"] + slip for row, slip in rows)


def _fee(firm, expert):
    if expert["kind"] != "candidate":
        return 0 if expert["kind"] == "staff" else 100 * expert["cost"]
    first, last = _horizon(firm)
    days = working_days(firm, expert["from"] or first, expert["until"] or last)
    return 100 * expert["cost"] + int(
        Fraction(str(round(100 * expert["rate"], 6))) * expert["availability"] * len(days) + Fraction(1, 2)
    )


def _workloads(firm, tasks):
    spare = off_target = 0
    for expert in (one for one in firm["experts"] if one["kind"] == "staff"):
        own = [task for task in tasks if task.expert is expert]
        for task in own:
            spare += _effort([task]) * sum(
                expert["skills"][skill] - level for skill, level in task.role["skills"].items()
            )
        days = [when for when in working_days(firm, *_horizon(firm)) if not is_away(firm, expert, when)]
        if working := sum(time_left(firm | {"bookings": []}, expert, when) for when in days):
            free = sum(
                time_left(firm, expert, when) - sum(one.load for one in own if when in one.days) for when in days
            )
            off_target += (1 - Fraction(free) / working - (expert["target"] or Fraction(4, 5))) ** 2
    return spare, off_target


class Judge:
    """Rates any plan of one firm."""

    def __init__(self, firm, budget, terms):
        self.firm, self.budget, self.terms = firm, budget, terms
        graph = nx.Graph()
        graph.add_weighted_edges_from(firm["network"])
        self.apart = dict(nx.all_pairs_dijkstra_path_length(graph))
        self.claims = {project["name"]: project["claim"] for project in firm["projects"]}
        self.fees = {expert["name"]: _fee(firm, expert) for expert in firm["experts"]}
        median = statistics.median(round(100 * expert["rate"], 6) for expert in firm["experts"])
        self.split_cost = 100 * terms["split_cost"] if "split_cost" in terms else round(2 * median)

    def aims(self, taken):
        """All but the last two, with lower better. None if the plan breaks a rule."""
        terms, ways, tasks = self.terms, [one.way for one in taken], [task for one in taken for task in one.tasks]
        teams, names = (
            [{expert["name"] for expert, _, _ in way.tasks} for way in ways],
            {way.project["name"] for way in ways},
        )
        hired, profit = set(terms.get("hire", ())).union(*teams), sum(way.project["profit"] for way in ways)
        if not self._meets_the_pins(ways, tasks, names, hired) or (charges := charges_of(self.firm, ways)) is None:
            return None
        spend = sum(self.fees[name] for name in hired) + sum(_cents(self._rate(one), _effort([one])) for one in tasks)
        pairs = [pair for team in teams for pair in itertools.combinations(team, 2) if self.firm["network"]]
        distance = sum(self.apart.get(a, {}).get(b, UNREACHABLE) for a, b in pairs)
        if spend > 100 * (self.budget or spend) or profit < terms.get("min_profit", 0):
            return None
        if distance > terms.get("max_communication", distance):
            return None
        splits = len(tasks) - sum(role["headcount"] for role in self.firm["roles"] if role["project"] in names)
        value = 100 * (profit - terms["distance_price"] * distance) - round(100 * charges) - terms["net"] * spend
        lost = sum(self.claims[name] for name in names) - _held(tasks)
        opened = 0 if "open_rate" in terms else _effort(task for task in tasks if task.expert is None)
        return lost, opened, splits * self.split_cost - value, distance, spend, sum(way.weeks for way in ways), splits

    def last_ties(self, taken):
        return _workloads(self.firm, [task for one in taken for task in one.tasks])

    def _rate(self, task):
        if task.expert is None:
            return self.terms.get("open_rate", 0)
        return 0 if task.expert["kind"] in ("staff", "candidate") else task.expert["rate"]

    def _meets_the_pins(self, ways, tasks, names, hired):
        terms, signed = self.terms, {one["name"] for one in self.firm["projects"] if one["status"] == "signed"}
        parts = {
            (one.role["project"], one.role["role"], one.expert["name"], one.days[0], one.days[-1], float(one.load))
            for one in tasks
            if one.expert and "assign_part" in terms
        }
        return (
            names >= signed.union(terms.get("require", ()))
            and names.isdisjoint(terms.get("skip", ()))
            and hired.isdisjoint(terms.get("exclude", ()))
            and {(way.project["name"], way.start) for way in ways} >= set(terms.get("start", ()))
            and {(way.project["name"], *seat) for way in ways for seat in way.seats} >= set(terms.get("assign", ()))
            and parts >= set(terms.get("assign_part", ()))
        )


def _plans(firm, ways, taken):
    if not ways:
        yield taken
        return
    yield from _plans(firm, ways[1:], taken)
    for one in ways[0]:
        if _fits(firm, [task for other in (*taken, one) for task in other.way.tasks]):
            yield from _plans(firm, ways[1:], [*taken, one])


@cache
def judge_of(seed):
    return Judge(*going_concern(seed)[:3])


@cache
def best_aims(seed):
    """Every aim of the best plan, in their order, or None if there is no plan."""
    (firm, _, _, ways), judge = going_concern(seed), judge_of(seed)
    rated = [(aims, taken) for taken in _plans(firm, ways, []) if (aims := judge.aims(taken)) is not None]
    best = min((aims for aims, _ in rated), default=None)
    return best and (*best, *min(judge.last_ties(taken) for aims, taken in rated if aims == best))


def aims_of(seed, plan):
    """The same for one of the product's plans, which must be among those that brute force lists."""
    (firm, _, _, ways), judge, taken = going_concern(seed), judge_of(seed), []
    for project, own in zip(firm["projects"], ways, strict=True):
        if project["name"] in plan.projects:
            stated = sorted(
                (
                    task.role,
                    task.expert or "",
                    round(task.load, 6),
                    *working_days(firm, *map(day(0).fromisoformat, task[4:6])),
                )
                for task in plan.assignments
                if task.project == project["name"]
            )
            taken.append(
                next(
                    one for one in own if str(one.way.start) == plan.starts[project["name"]] and stated == _listed(one)
                )
            )
    return (*judge.aims(taken), *judge.last_ties(taken))


def _listed(staffed):
    return sorted(
        (task.role["role"], task.expert["name"] if task.expert else "", round(float(task.load), 6), *task.days)
        for task in staffed.tasks
    )
