"""Small seeded pipelines, and their best decisions by brute force. It shares no code with the solver."""

import random
from datetime import date, timedelta
from functools import cache
from itertools import chain, combinations, product
from statistics import fmean

MONDAY, WEEKS, OPEN_RATE = date(2027, 1, 4), 4, 900


def _day(week, end=False):
    return (MONDAY + timedelta(weeks=week, days=-3 * end)).isoformat()


def subsets(items):
    return map(frozenset, chain.from_iterable(combinations(items, size) for size in range(len(items) + 1)))


class Pipeline:
    """Every role lasts as long as its project, and all of them are whole weeks."""

    def __init__(self, seed):
        rng = random.Random(seed)
        kinds = ["staff", "contractor", *["candidate"] * rng.randint(1, 2)]
        self.people = {
            f"{kind} {at}": {
                "kind": kind,
                "skills": set(rng.sample("ab", rng.randint(1, 2))),
                "rate": rng.randrange(500, 800, 10) if kind == "contractor" else rng.randrange(100, 400, 10),
                "cost": 0 if kind == "staff" else rng.choice([0, 500, 1500]),
            }
            for at, kind in enumerate(kinds)
        }
        self.projects = {}
        for at in range(rng.randint(3, 5)):
            weeks, roles = (
                rng.randint(1, 3),
                [(rng.choice("ab"), rng.choice([0.5, 1])) for _ in range(rng.randint(1, 2))],
            )
            first = rng.randint(0, WEEKS - weeks)
            is_signed = at == 0 and rng.random() < 0.6
            self.projects[f"p{at}"] = {
                "first": first,
                "weeks": weeks,
                "slip": rng.randint(0, min(1, WEEKS - weeks - first)),
                "roles": roles,
                "profit": round(5 * weeks * sum(load for _, load in roles) * rng.uniform(350, 1100)),
                "signed": is_signed,
                "bid_cost": 0 if is_signed else rng.choice([0, 200, 700]),
                "delay_cost": rng.choice([0, 150]),
            }
        self.deals = [name for name, one in self.projects.items() if not one["signed"]]
        self.candidates = [name for name, one in self.people.items() if one["kind"] == "candidate"]
        self.rules = [
            (*rng.sample(self.deals, 2), word) for word in ("requires", "excludes", "after") if rng.random() < 0.25
        ]
        self.budget = rng.choice([None, None, 700, 7000])
        self.outcomes = [{name for name in self.deals if rng.random() < 0.55} for _ in range(rng.randint(4, 8))]
        self.plan_value = cache(self._plan_value)

    def tables(self):
        experts = [
            {
                "name": name,
                **one,
                "skills": ";".join(sorted(one["skills"])),
                "from": _day(0),
                "until": _day(WEEKS, True),
            }
            for name, one in self.people.items()
        ]
        projects = [
            {
                "name": name,
                **{key: one[key] for key in ("profit", "bid_cost", "delay_cost")},
                "start": _day(one["first"]),
                "end": _day(one["first"] + one["weeks"], True),
                "latest_start": _day(one["first"] + one["slip"]),
                "status": "signed" if one["signed"] else "",
            }
            for name, one in self.projects.items()
        ]
        roles = [
            {"project": name, "role": f"r{at}", "skills": skill, "load": load}
            for name, one in self.projects.items()
            for at, (skill, load) in enumerate(one["roles"])
        ]
        rules = [(a, word, b) for a, b, word in self.rules]
        return {"experts": experts, "projects": projects, "roles": roles, "rules": rules, "budget": self.budget}

    def _starts(self, taken):
        """Each way to start these projects that keeps their order."""
        projects = self.projects
        for slips in product(*(range(projects[name]["slip"] + 1) for name in taken)):
            first = {name: projects[name]["first"] + slip for name, slip in zip(taken, slips, strict=True)}
            lags = [(a, b) for a, b, word in self.rules if word == "after" and {a, b} <= first.keys()]
            if all(first[a] >= first[b] + projects[b]["weeks"] for a, b in lags):
                yield first

    def _plan_value(self, hires, taken):
        people = [name for name in self.people if name not in self.candidates or name in hires]

        def cheapest(seats, booked):
            if not seats:
                return 0
            (skill, load, weeks), rest = seats[0], seats[1:]
            costs = [OPEN_RATE * load * 5 * len(weeks) + cheapest(rest, booked)]
            for name in people:
                one, own = self.people[name], [task for task in booked if task[0] == name]
                fits = all(load + sum(other for _, other, when in own if week in when) <= 1 for week in weeks)
                if skill in one["skills"] and fits:
                    pay = one["rate"] * load * 5 * len(weeks) + one["cost"] * (not own)
                    costs.append(pay * (one["kind"] == "contractor") + cheapest(rest, [*booked, (name, load, weeks)]))
            return min(costs)

        def value(first):
            own = {name: self.projects[name] for name in taken}
            seats = [
                (*role, range(first[n], first[n] + one["weeks"])) for n, one in own.items() for role in one["roles"]
            ]
            earned = sum(one["profit"] - one["delay_cost"] * (first[n] - one["first"]) for n, one in own.items())
            return earned - cheapest(seats, [])

        return max(map(value, self._starts(sorted(taken))))

    def cost(self, hires, bids):
        salaries = sum(self.people[name]["cost"] + self.people[name]["rate"] * 5 * WEEKS for name in hires)
        return salaries + sum(self.projects[name]["bid_cost"] for name in bids)

    def allows(self, hires, bids):
        if self.budget is not None and self.cost(hires, bids) > self.budget:
            return False
        if any(
            {a, b} <= bids if word == "excludes" else a in bids and b not in bids
            for a, b, word in self.rules
            if word != "after"
        ):
            return False
        return any(True for _ in self._starts(sorted(bids)))

    def values(self, hires, bids):
        signed, found = self.projects.keys() - self.deals, []
        for won in self.outcomes:
            taken = {
                name for name in bids & won if all(b in won for a, b, w in self.rules if (a, w) == (name, "requires"))
            }
            found.append(self.plan_value(frozenset(hires), frozenset(signed | taken)) - self.cost(hires, bids))
        return found

    def worth(self, hires, bids, caution):
        values = self.values(frozenset(hires), frozenset(bids))
        in_fifths = sorted(values * 5)  # so that a fifth of them is a whole number
        return (1 - caution) * fmean(values) + caution * fmean(in_fifths[: len(values)])

    def best(self, caution):
        decisions = product(subsets(self.candidates), subsets(self.deals))
        return max(self.worth(hires, bids, caution) for hires, bids in decisions if self.allows(hires, bids))
