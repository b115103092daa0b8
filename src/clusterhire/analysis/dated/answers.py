"""The answers over dates. `analysis.answers` says what each function is for."""

from collections import Counter
from collections.abc import Iterator

from clusterhire.analysis.dated.demand import open_gaps, turned_away
from clusterhire.analysis.dated.diary import diary_of, diary_over
from clusterhire.analysis.dated.obstacles import dates_of
from clusterhire.analysis.dated.rules_in_the_way import rules_on_person
from clusterhire.analysis.dated.stand_ins import stand_ins
from clusterhire.analysis.dated.stand_ins import without_stand_in as without_stand_in
from clusterhire.analysis.dated.timeline import weeks_of
from clusterhire.analysis.dated.why_not import reasons_left_out as reasons_left_out
from clusterhire.analysis.dated.why_not import why_not as why_not
from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, MOST_SHOWN, Account
from clusterhire.analysis.shared.charges import charges_on
from clusterhire.analysis.shared.teammates import closest_teammates
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import money
from clusterhire.words import amount, count, listing


def about_taken(what_if: WhatIf, project: int) -> Account:
    name = what_if.data.projects.names[project]
    charges = charges_on(
        what_if.data, what_if.plan, "it", lambda on: (on if isinstance(on, str) else on.project) == name
    )
    return Account({}, [f"It starts on {what_if.plan.starts[name]}."]) + charges


def about_hire(what_if: WhatIf, expert: int, at_once: bool) -> Account:
    """None of it takes a search. Their teammates are those with whom they share a project."""
    name, tasks = what_if.data.experts.names[expert], what_if.plan.assignments
    projects = {task.project for task in tasks if task.expert == name}
    team = what_if.request.experts_named(
        sorted({name, *(task.expert for task in tasks if task.project in projects and task.expert)})
    )
    charges = charges_on(
        what_if.data, what_if.plan, "their tasks", lambda on: not isinstance(on, str) and on.expert == name
    )
    return charges + closest_teammates(what_if, expert, team) + stand_ins(what_if, expert)


def about_outsider(what_if: WhatIf, expert: int, standing: str) -> Account:
    data = what_if.data
    price = f"{amount(money(data.experts.cost[expert]))} and {amount(data.dated.rate[expert] / 100)} a day"
    account = Account({}, [f"{data.experts.names[expert]} would cost {price}, and is {standing}."])
    return account + rules_on_person(what_if, expert) if data.rules else account


def supply(what_if: WhatIf) -> Account:
    diary, short = diary_of(what_if), Counter[str]()
    for one in turned_away(diary, open_gaps(diary)):
        short[one.skill] += round(one.short_days)
    scarce = (+short).most_common(MOST_IN_OVERVIEW)
    rare = [f"{skill} ({count(days, 'day')} short)" for skill, days in scarce]
    facts = {"scarce_skills": [{"skill": skill, "short_days": days} for skill, days in scarce]}
    return Account(facts, [f"Scarce skills: {listing(rare, MOST_IN_OVERVIEW)}."])


def why_empty(what_if: WhatIf) -> list[str]:
    richest = what_if.richest_untaken[:MOST_SHOWN]
    reasons = reasons_left_out(what_if, richest, False)
    return [f"{what_if.data.projects.names[at]}: {reason}" for at, reason in zip(richest, reasons, strict=True)]


def skills_lacking(what_if: WhatIf) -> Iterator[tuple[str, int, str]]:
    """Roles for which too few people are free. No hire helps a project whose taken rivals earn as much as it does."""
    diary, profit = diary_of(what_if), what_if.data.projects.profit
    for project, gaps in open_gaps(diary).items():
        rivals = list(
            {link.other for link in diary.links.get(project, ()) if link.kind == "rival"} & diary.slip_of.keys()
        )
        if rivals and profit[rivals].sum() >= profit[project]:
            continue
        for gap in gaps:
            skills = " and ".join(skill.label for skill in what_if.data.skills_of_role(gap.role))
            yield skills, project, dates_of(diary, gap)[0]


def time_used(what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
    """The share of the hires' time that tasks and bookings take."""
    period = period or what_if.data.dated.horizon
    weeks = weeks_of(diary_over(what_if, *period), *period)
    free, working = weeks.free[what_if.draft.hired], weeks.working[what_if.draft.hired]
    return float(1 - free.sum() / working.sum()) if working.any() else None
