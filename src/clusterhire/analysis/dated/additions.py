"""Adding a project to a plan with nobody moved: the best way found, and what it comes to."""

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.incumbents import losses
from clusterhire.analysis.dated.prices import price_of
from clusterhire.analysis.dated.side_plans import Addition, with_project
from clusterhire.analysis.dated.teams import best_team
from clusterhire.analysis.shared.account import MOST_SHOWN, Account
from clusterhire.analysis.shared.changes import charges_change, differences
from clusterhire.analysis.shared.roster import Roster
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import OPEN, Plan, cents, iso, money
from clusterhire.words import amount, count, days, listing


def best_addition(diary: Diary, project: int, beyond: bool = False) -> Addition | None:
    """The cheapest that is found among its starts, or with `beyond` the first after its latest start."""
    found, all_proved = list[Addition](), True
    for slip in diary.open_slips(project, beyond):
        team, proved = best_team(diary, project, slip)
        all_proved &= proved
        if team is not None:
            found.append(Addition(project, slip, team, proved))
            if beyond:
                return found[0]
    weekly = int(diary.primitives.slip_charge[project] * diary.data.weight[project])
    best = min(found, key=lambda one: price_of(diary, one.team, one.slip * weekly), default=None)
    return best and best._replace(is_cheapest=all_proved)


def added(what_if: WhatIf, addition: Addition, key: str) -> Account:
    """The facts go under `key`."""
    plan, larger = what_if.plan, with_project(what_if, addition)
    facts = {
        "possible": True,
        "proved": False,
        "start": larger.starts[what_if.data.projects.names[addition.project]],
        "hires": sorted(set(larger.hired) - set(plan.hired)),
        "extra_budget": _extra_budget(plan, larger),
        **differences(what_if.data, plan, larger),
    }
    sentences = [addition_in_words(what_if, addition, larger)]
    sentences += cost_to_incumbents(what_if, addition)
    if team := sorted({what_if.data.experts.names[who] for _, who in addition.team if who != OPEN}):
        roster = Roster(what_if.problem, larger)
        tasks = [task for task in larger.assignments if task.project == what_if.data.projects.names[addition.project]]
        is_plain = all(task.expert and not roster.has_own_days(task) for task in tasks)
        sentences.append(f"That team is {listing(team if is_plain else roster.duties(tasks), 12)}.")
    return Account({key: facts}, sentences)


def addition_in_words(what_if: WhatIf, addition: Addition, larger: Plan, hide_pay: bool = False) -> str:
    """Its figures are those of `larger`, the checked plan that has it."""
    plan, calendar, project = what_if.plan, what_if.data.dated, addition.project
    start, late = iso(calendar.start[project] + 7 * addition.slip), addition.slip - calendar.most_slip[project]
    when = f"If it could start on {start}, {count(late, 'week')} later than it may," if late > 0 else f"From {start}"
    text = f"{when} people who are free could staff it"
    if bought := round(larger.open_days - plan.open_days, 6):
        text = f"{when} it could be staffed, with {days(bought)} bought in,"
        text = text.removesuffix(",") if hide_pay else text
    if hide_pay:
        return f"{text}."
    cost, charges = money(cents(larger.spend) - cents(plan.spend)), charges_change(plan, larger)
    gain = round(money(what_if.data.projects.profit[project]) - (cost if plan.net else 0) - charges, 2)
    over, is_a_loss = _extra_budget(plan, larger), gain <= 0 and (plan.net or charges > 0)
    text += f" for {amount(cost)}" if addition.is_cheapest else f" for {amount(cost)} (the least found)"
    if is_a_loss and not plan.net:
        return f"{text}, but its charges of {amount(charges)} are no less than it earns."
    if charges:
        text += f" plus charges of {amount(charges)}" if charges > 0 else f" less rewards of {amount(-charges)}"
    if is_a_loss:
        return f"{text}, which is no less than it earns."
    text += f", a gain of {amount(gain)}"
    if plan.distance_price or plan.constraints.max_communication is not None:
        text += " before closeness is counted"
    return f"{text}, with {amount(over)} more budget." if over else f"{text}."


def cost_to_incumbents(what_if: WhatIf, addition: Addition) -> list[str]:
    """Only the project's own incumbents can lose days, since nobody else is moved."""
    lost = losses(diary_of(what_if).changed(addition.change), [addition.project])
    sentences = [f"But {one}" for one in lost[:1]] + [str(one) for one in lost[1:MOST_SHOWN]]
    if any(one.incumbent.state == "busy" for one in lost):
        sentences.append("No bid is taken at an incumbent's expense, unless it is required.")
    return sentences


def _extra_budget(plan: Plan, larger: Plan) -> float:
    return round((larger.budget or 0) - (plan.budget or 0), 2)
