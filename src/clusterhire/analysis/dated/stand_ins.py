"""Who else is free for someone's tasks."""

from itertools import islice

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.parts import filled
from clusterhire.analysis.dated.seats import Change, Seat, Team, seats_of, team_of
from clusterhire.analysis.dated.side_plans import with_stand_ins
from clusterhire.analysis.shared.account import MOST_SHOWN, Account, Facts, Quote
from clusterhire.analysis.shared.aims import setbacks
from clusterhire.analysis.shared.changes import charges_change
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import OPEN, WHOLE, Constraints, Data, Plan
from clusterhire.words import amount, days, listing, period, signed


def without_stand_in(what_if: WhatIf) -> list[str]:
    """Those with a task for which nobody else was found, alone or in parts."""
    diary, found = diary_of(what_if), set()
    for seat, person in team_of(what_if.draft):
        if person != OPEN and person not in found and not _others_for(diary, seat, person):
            found.add(person)
    return [what_if.data.experts.names[at] for at in sorted(found)]


def stand_ins(what_if: WhatIf, expert: int) -> Account:
    """The cheapest few for each of their tasks."""
    data, diary, found, account = what_if.data, diary_of(what_if), [], Account()
    for seat, _ in diary.tasks_of(expert):
        (project, role), (start, end), teams = seat.names(data), seat.dates(data), _others_for(diary, seat, expert)
        plans = [with_stand_ins(what_if, seat, expert, team) for team in teams]
        best = [_stand_in(what_if, seat, *pair) for pair in zip(teams, plans, strict=True)]
        found.append({"project": project, "role": role, "start": start, "end": end, "stand_ins": best})
        work = f"{role} on {project}" + ("" if _is_plain(data, seat) else f" {period(start, end)}")
        sentence = f"Free for {work}: {listing(list(map(_in_words, best)))}."
        if not best:
            in_parts = ", and no way was found to share it out" if data.may_split[seat.role] else ""
            sentence = f"Nobody else is free for {'all of ' if in_parts else ''}{work}{in_parts}."
        elif lost := max(one.get("days_from_incumbent", 0) for one in best):
            sentence += f" That takes up to {days(lost)} from its incumbent."
        quotes = (
            Quote(f"Give it to {one['name']}", plan, _pins(data, team))
            for one, team, plan in zip(best, teams, plans, strict=True)
        )
        account += Account({}, [sentence]).quoting(*quotes)
    return account.with_facts({"cover": found, "no_stand_in": any(not task["stand_ins"] for task in found)})


def could_take_over(what_if: WhatIf, expert: int) -> Account:
    """For someone with no task: the first few of the plan's tasks for which they are free."""
    data, diary = what_if.data, diary_of(what_if)
    tasks = [task for task in team_of(what_if.draft) if expert in diary.holders(task[0].role)]
    found, words = [], []
    for seat, person in islice((task for task in tasks if expert in diary.free_for(task[0])), MOST_SHOWN):
        other = with_stand_ins(what_if, seat, person, [(seat, expert)])
        (project, role), holder = seat.names(data), None if person == OPEN else data.experts.names[person]
        found.append(
            {"project": project, "role": role, "from": holder} | _stand_in(what_if, seat, [(seat, expert)], other)
        )
        whose = ", its incumbent" if found[-1].get("days_from_incumbent") else ""
        words.append(f"{role} on {project} from {holder or 'an open seat'}{whose} ({_figures(found[-1])})")
    sentence = f"They could take over {listing(words)}."
    if not words:
        sentence = "They are not free for all of any task whose skills they have."
    if not tasks:
        sentence = "No role in a project that is taken asks only for skills and levels that they have."
    return Account({"could_take": found}, [sentence])


def _others_for(diary: Diary, seat: Seat, person: int) -> list[Team]:
    """Single people on the same days; failing that on other days of a role that floats, or several in parts."""
    if len(free := diary.free_for(seat)) > (person in free):
        return [[(seat, other)] for other in free[free != person][:MOST_SHOWN].tolist()]
    data, seats = diary.data, [seat]
    if len(diary.team_in(seat.role)) == 1:
        seats += [other for other in seats_of(data, seat.role, diary.slip_of[seat.project(data)]) if other != seat]
    if not (seats[1:] or data.may_split[seat.role]):
        return []
    emptied = diary.changed(Change(removed=[(seat, person)])).without(person)
    return list(islice(filter(None, (filled(emptied, one) for one in seats)), 1))


def _is_plain(data: Data, seat: Seat) -> bool:
    """Whether it is all of a seat, in a role that does not float."""
    is_whole = seat.halves == WHOLE and seat.after - seat.first == data.dated.length[seat.role]
    return bool(is_whole and not data.dated.most_offset[seat.role])


def _pins(data: Data, team: Team) -> Constraints:
    tasks = [(*seat.names(data), data.experts.names[person]) for seat, person in team]
    if _is_plain(data, team[0][0]):
        return Constraints(tasks=tuple(tasks))
    return Constraints(
        parts=tuple((*task, *seat.dates(data), seat.load(data)) for task, (seat, _) in zip(tasks, team, strict=True))
    )


def _stand_in(what_if: WhatIf, seat: Seat, team: Team, other: Plan) -> Facts:
    """The change in cost is that of the whole plan, which saves the fee of someone left with no task."""
    data, plan = what_if.data, what_if.plan
    names = list(dict.fromkeys(data.experts.names[person] for _, person in team))
    facts: Facts = {"name": listing(names, 12), "cost_change": round(other.spend - plan.spend, 2)}
    if other.charges is not None:
        facts["charges_change"] = charges_change(plan, other)
    if [own for own, _ in team] != [seat]:
        keys = ("name", "start", "end", "load")
        facts["parts"] = [dict(zip(keys, part[2:], strict=True)) for part in _pins(data, team).parts]
    if lost := sum(max(0, lost) for lost in setbacks(data, plan, other).days_lost.values()):
        facts["days_from_incumbent"] = lost
    return facts


def _in_words(stand_in: Facts) -> str:
    parts = [
        f"{one['name']} {period(one['start'], one['end'])} at {one['load']:.0%}" for one in stand_in.get("parts", ())
    ]
    return f"{', with '.join(parts) or stand_in['name']} ({_figures(stand_in)})"


def _figures(stand_in: Facts) -> str:
    charges = f", charges {signed(change, amount)}" if (change := stand_in.get("charges_change")) else ""
    return f"cost {signed(stand_in['cost_change'], amount)}{charges}"
