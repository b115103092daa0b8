"""Small random calendars with rules and pins, and what each rule means, written without the product."""

import math
import random
from datetime import timedelta
from fractions import Fraction

from calendars import day, random_firm, random_terms

# For a rule between projects: whether it is kept, given each one's way, or None where that is not taken.
LINKS = {
    "requires": lambda a, b, _: bool(b or not a),
    "excludes": lambda a, b, _: not (a and b),
    "after": lambda a, b, weeks: not (a and b) or a.start > b.end + timedelta(weeks=weeks),
}
# For a rule on a person: the charge for each full day on the project.
DAY_CHARGES = {
    "never": lambda _: math.inf,
    "avoids": lambda amount: amount,
    "prefers": lambda amount: -amount,
}
_AMOUNTS = {"after": [0, 0, 1], "avoids": [3, 12.35, 40], "prefers": [2.01, 15]}


def firm_with_tags(seed):
    """Projects may slip further than in `random_firm`, so that one can follow another."""
    firm, rng = random_firm(seed), random.Random(seed + 0.5)
    for at, expert in enumerate(firm["experts"]):
        expert["office"] = rng.choice(["Oslo", "Rome"]) if at else "Oslo"
    for project in firm["projects"]:
        project["client"] = rng.choice(["Acme", "Bolt"])
        project["latest_start"] += timedelta(rng.choice([0, 7, 14]))
    return firm


def random_rule(firm, rng, word, about_people, amounts):
    def one_of(rows, column):
        row = rng.choice(rows)
        return f"{column}={row[column]}" if rng.random() < 0.3 else row["name"]

    subject = one_of(firm["experts"], "office") if about_people else one_of(firm["projects"], "client")
    return subject, word, one_of(firm["projects"], "client"), rng.choice(amounts)


def firm_with_rules(seed):
    firm, rng = firm_with_tags(seed), random.Random(seed + 0.25)
    for project in firm["projects"]:
        project["delay_cost"] = rng.choice([None, None, 5, 60.5])
    if rng.random() < 0.3:
        firm["leave"].append({"person": "office=Oslo", "start": day(first := rng.randrange(20)), "end": day(first + 1)})
    firm["rules"], rank = [], {name: rng.random() for name in (project["name"] for project in firm["projects"])}
    for word in rng.choices([*LINKS, "after", *DAY_CHARGES], k=rng.randint(1, 6)):
        rule = random_rule(firm, rng, word, word not in LINKS, _AMOUNTS.get(word, [0]))
        # Every `after` follows one hidden order, so that they make no circle.
        if word != "after" or all(rank[a["name"]] >= rank[b["name"]] for a, b in _pairs(firm, rule)):
            firm["rules"].append(rule)
    return firm


def terms_with_pins(firm, seed):
    (budget, terms), rng = random_terms(seed), random.Random(seed + 0.75)
    project, role = rng.choice(firm["projects"]), rng.choice(firm["roles"])
    if rng.random() < 0.15:
        weeks = rng.randint(0, (project["latest_start"] - project["start"]).days // 7)
        terms["start"] = [(project["name"], project["start"] + timedelta(weeks=weeks))]
    able = [one for one in firm["experts"] if all(one["skills"].get(s, 0) >= n for s, n in role["skills"].items())]
    if able and rng.random() < 0.15:
        terms["assign"] = [(role["project"], role["role"], rng.choice(able)["name"])]
    return budget, terms


def _covers(cell, row):
    return cell in (row["name"], f"office={row.get('office')}", f"client={row.get('client')}")


def _pairs(firm, rule):
    some, others = ([row for row in firm["projects"] if _covers(cell, row)] for cell in (rule[0], rule[2]))
    return [(a, b) for a in some for b in others if a is not b]


def charges_of(firm, taken):
    """None if these ways break a rule."""
    way_of = {way.project["name"]: way for way in taken}
    for rule in (rule for rule in firm["rules"] if rule[1] in LINKS):
        if not all(
            LINKS[rule[1]](way_of.get(a["name"]), way_of.get(b["name"]), rule[3]) for a, b in _pairs(firm, rule)
        ):
            return None
    cents = sum(round(100 * (way.project["delay_cost"] or 0)) * way.weeks for way in taken)
    for way in taken:
        for expert, load, days in way.tasks:
            own = [rule for rule in firm["rules"] if _covers(rule[0], expert) and _covers(rule[2], way.project)]
            for_a_day = sum(DAY_CHARGES[word](round(100 * amount)) for _, word, _, amount in own)
            if for_a_day == math.inf:
                return None
            cents += math.floor(for_a_day * load * len(days) + Fraction(1, 2))
    return cents / 100
