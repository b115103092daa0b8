"""The answers over dates. `analysis.answers` says what each function is for."""

from collections import Counter
from dataclasses import asdict

import numpy as np

from clusterhire.analysis.dated.demand import turned_away
from clusterhire.analysis.dated.diary import diary_of, diary_over
from clusterhire.analysis.dated.incumbents import losses
from clusterhire.analysis.dated.rules_in_the_way import rules_on_person
from clusterhire.analysis.dated.shortfalls import shortfalls as shortfalls
from clusterhire.analysis.dated.stand_ins import could_take_over, stand_ins
from clusterhire.analysis.dated.stand_ins import without_stand_in as without_stand_in
from clusterhire.analysis.dated.timeline import own_people, weeks_of
from clusterhire.analysis.dated.use_of_time import use_of_time
from clusterhire.analysis.dated.vacancies import dear_vacancies
from clusterhire.analysis.dated.why_not import reasons_left_out as reasons_left_out
from clusterhire.analysis.dated.why_not import why_not as why_not
from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, MOST_SHOWN, Account
from clusterhire.analysis.shared.charges import charges_on
from clusterhire.analysis.shared.roster import kind_of
from clusterhire.analysis.shared.teammates import closest_teammates
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.model.api import CONTRACTOR, iso, money
from clusterhire.words import amount, count, days, listing, period


def about_taken(what_if: WhatIf, project: int) -> Account:
    name = what_if.data.projects.names[project]
    charges = charges_on(
        what_if.data, what_if.plan, "it", lambda on: (on if isinstance(on, str) else on.project) == name
    )
    return Account({}, [f"It starts on {what_if.plan.starts[name]}."]) + charges


def about_hire(what_if: WhatIf, expert: int, at_once: bool) -> Account:
    """None of it takes a search. Their teammates are those with whom they share a project."""
    name, tasks = what_if.data.experts.names[expert], list(filter(what_if.roster.is_ahead, what_if.plan.assignments))
    projects = {task.project for task in tasks if task.expert == name}
    team = what_if.request.experts_named(
        sorted({name, *(task.expert for task in tasks if task.project in projects and task.expert)})
    )
    charges = charges_on(
        what_if.data, what_if.plan, "their tasks", lambda on: not isinstance(on, str) and on.expert == name
    )
    dear = [one for one in dear_vacancies(what_if) if one.name == name] if _is_candidate(what_if, name) else []
    account = Account({"dear_vacancy": asdict(dear[0])}, [str(dear[0].message)]) if dear else Account()
    account += _use(what_if, expert) + _losses_of(what_if, name)
    return account + charges + closest_teammates(what_if, expert, team) + stand_ins(what_if, expert)


def about_outsider(what_if: WhatIf, expert: int, is_excluded: bool) -> Account:
    data, calendar, name = what_if.data, what_if.data.dated, what_if.data.experts.names[expert]
    price = f"{amount(money(data.experts.cost[expert]))} and {amount(calendar.rate[expert] / 100)} a day"
    paid = period(*(iso(days[expert]) for days in calendar.employed))
    until = f" until {iso(calendar.leaves[expert])}" if calendar.leaves[expert] < calendar.horizon[1] else ""
    opening, standing = {
        None: (f"would cost {price}", "is not hired"),
        "contractor": (f"is a contractor, would cost {price}", "is not called"),
        "candidate": (f"is a candidate, would cost {amount(money(data.fee[expert]))} {paid}", "is not recruited"),
        "staff": (f"is on the staff{until}", "has no task to come" if data.history else "has no task"),
    }[kind := kind_of(data, name)]
    account = Account({}, [f"{name} {opening}, and {'is excluded on request' if is_excluded else standing}."])
    account += _losses_of(what_if, name)
    if kind == "staff" and not is_excluded:
        account += _use(what_if, expert) + could_take_over(what_if, expert)
    return account + rules_on_person(what_if, expert) if data.rules else account


def _is_candidate(what_if: WhatIf, name: str) -> bool:
    return kind_of(what_if.data, name) == "candidate"


def _use(what_if: WhatIf, expert: int) -> Account:
    calendar = what_if.data.dated
    found = use_of_time(diary_of(what_if), ints([expert]), *calendar.horizon)
    if calendar.kind[expert] == CONTRACTOR or found is None or (own := found.people[0]).use is None:
        return Account()
    sentence = f"Tasks and bookings take {own.use:.0%} of their time, against a target of {own.target:.0%}"
    facts = {"use": own.use, "target": own.target, "bench_days": own.bench_days}
    return Account(facts, [f"{sentence}, which leaves {days(own.bench_days)} on the bench."])


def _losses_of(what_if: WhatIf, name: str) -> Account:
    own = [loss for loss in losses(diary_of(what_if)) if loss.incumbent.name == name]
    return Account({"incumbents_lose": list(map(asdict, own))}, list(map(str, own))) if own else Account()


def supply(what_if: WhatIf) -> Account:
    short = Counter[str]()
    for one in turned_away(what_if):
        short[one.skill] += round(one.short_days)
    scarce = (+short).most_common(MOST_IN_OVERVIEW)
    rare = [f"{skill} ({count(days, 'day')} short)" for skill, days in scarce]
    facts = {"scarce_skills": [{"skill": skill, "short_days": days} for skill, days in scarce]}
    return Account(facts, [f"Scarce skills: {listing(rare, MOST_IN_OVERVIEW)}."])


def why_empty(what_if: WhatIf) -> list[str]:
    richest = what_if.richest_untaken[:MOST_SHOWN]
    reasons = reasons_left_out(what_if, richest, False)
    return [f"{what_if.data.projects.names[at]}: {reason}" for at, reason in zip(richest, reasons, strict=True)]


def time_used(what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
    """The share of their time that tasks and bookings take, for everyone in the plan or on the staff."""
    period = period or what_if.data.dated.horizon
    weeks = weeks_of(diary_over(what_if, *period), *period)
    people = np.union1d(what_if.draft.hired, own_people(diary_of(what_if)))
    free, working = weeks.free[people], weeks.working[people]
    return float(1 - free.sum() / working.sum()) if working.any() else None
