"""Open seats, incumbents' losses and dear vacancies in words, as every output tells them first."""

from dataclasses import asdict

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.hindrances import level_held
from clusterhire.analysis.dated.incumbents import losses
from clusterhire.analysis.dated.open_seats import OpenSeat, Way, open_days_by_skill, open_seats
from clusterhire.analysis.dated.vacancies import dear_vacancies
from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, Account, Facts
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import OPEN, DatedStaffing, Tasks, money
from clusterhire.words import amount, count, days, listing, period

MOST_SEATS_TOLD = 5
_SKILLS_NAMED_FROM = 4  # open seats
_KINDS_NAMED = {"contractor": "the contractor ", "candidate": "the candidate "}


def open_seats_headline(what_if: WhatIf, hide_pay: bool = False) -> list[str]:
    """Nothing, if no seat is open. The first sentence stands alone."""
    plan, seats = what_if.plan, what_if.roster.holes
    if not seats:
        return []
    ahead = sum(map(what_if.roster.view.full_days, seats))
    work, where = days(ahead), count(len(seats), "open seat")
    if plan.open_rate is None:
        found = [f"{work} of signed work cannot be staffed, in {where}."]
        if plan.status != "optimal":
            found = [f"Not staffed: {work} of signed work, in {where}.", "It is not proved that these are the fewest."]
    else:
        cost = money(
            DatedStaffing(what_if.data).pay_by_task(tasks := Tasks.of(what_if.draft))[tasks.person == OPEN].sum()
        )
        price = "" if hide_pay else f", for {amount(cost)} at {amount(plan.open_rate)} a day"
        found = [f"To be bought in: {work} of work, in {where}{price}."]
    if len(seats) >= _SKILLS_NAMED_FROM:
        skills = [f"{skill} ({days(total)})" for skill, total in open_days_by_skill(what_if).items()]
        found.append(f"By skill: {listing(skills, MOST_IN_OVERVIEW)}.")
    return [*found, "The ways to close them are found one seat at a time."] if seats[1:] else found


def seat_in_words(seat: OpenSeat) -> str:
    skills = "" if seat.skills in ([], [seat.role]) else f" ({', '.join(seat.skills)})"
    return (
        f"{seat.role} on {seat.project}{skills}, {period(seat.start, seat.end)} at {seat.load:.0%}: {days(seat.days)}."
    )


def nearest_in_words(seat: OpenSeat) -> str:
    return "; ".join(map(str, seat.nearest)) + "." if seat.nearest else "Nobody else has its skills."


def ways_in_words(seat: OpenSeat, is_bought: bool, hide_pay: bool = False) -> str:
    """`is_bought` says that the plan pays an open rate for it, which is then the cost to beat."""
    if seat.ways is None:
        return "Not worked out for so many seats: ask explain about this project."
    ways = [_way_in_words(seat, way, hide_pay) for way in seat.ways]
    if is_bought and not (ways and seat.ways[0].cost < 0):
        ways = [f"buy in the {days(seat.days)}, as planned", *ways[:1]]
    if not ways:
        return f"Nothing was found: {count(seat.holidays, 'of its days is a holiday', 'of its days are holidays')}."
    return " ".join(f"Or {way}." if at else f"{way[0].upper()}{way[1:]}." for at, way in enumerate(ways))


def _way_in_words(seat: OpenSeat, way: Way, hide_pay: bool) -> str:
    details, who = way.details, listing([_taker(seat, way, one) for one in way.people])
    who = who if way.people else "whoever has the role already"
    levels = list(map(level_held, details.get("levels", ())))
    others = listing([f"{task['role']} on {task['project']} to {task['name']}" for task in way.handed_on], 3)
    rate = "" if hide_pay or not details.get("rate") else f" at about {amount(details['rate'])} a day"
    match way.kind:
        case "free":
            text = f"give it to {who}"
        case "swap":
            text = f"give it to {who}, and {others}"
        case "split":
            text = f"allow the role to be split, and give it to {who}"
        case "slip" | "move bid":
            late = details["weeks_past_latest"]
            text = f"start {details['project']} on {details['start']}"
            text += f", with its latest start put back {count(late, 'week')} in the tables" if late else ""
            text += f", and give the seat to {who}" + (f", and {others}" if way.handed_on else "")
        case "drop bid":
            text = f"drop the bid {details['project']}, and give the seat to {who}"
        case "bookings" | "leave":
            what = "booking" if way.kind == "bookings" else "leave"
            when = period(details["row_start"], details["row_end"])
            if (details["row_start"], details["row_end"]) != (details["start"], details["end"]):
                when += f", so that they are free {period(details['start'], details['end'])}"
            text = f"reschedule the {what} that {details['person']} has {when}, and give them the seat"
        case "level":
            text = f"have the role ask for only {listing(levels)}, and give it to {who}"
        case _:
            text = f"buy in {days(seat.days)} of {', '.join(seat.skills) if seat.skills else 'work'}{rate}"
    return text if hide_pay else f"{text} ({_price(seat, way)})"


def _taker(seat: OpenSeat, way: Way, task: Facts) -> str:
    name = _KINDS_NAMED.get(task["kind"], "") + task["name"]
    if not way.people[1:]:
        return str(name)
    return f"{name} {period(task['start'], task['end'])}" + (
        "" if task["load"] == seat.load else f" at {task['load']:.0%}"
    )


def _price(seat: OpenSeat, way: Way) -> str:
    if way.cost <= 0:
        nothing = "no rate is known" if way.kind == "buy in" else "no extra cost"
        return f"saves {amount(-way.cost)}" if way.cost else nothing
    text = f"costs {amount(way.cost)}{' more' if seat.cost else ''}"
    if any(task["kind"] == "candidate" for task in way.people) and seat.days:
        text += f", or {amount(round(way.cost / seat.days))} a day"
    return f"{text}, with {amount(way.extra_budget)} more budget" if way.extra_budget else text


def losses_in_words(what_if: WhatIf, most: int) -> list[str]:
    found = losses(diary_of(what_if))
    rest = found[most:]
    more = [f"Incumbents lose {days(sum(one.days for one in rest))} more, in {count(len(rest), 'place')}."]
    return [*map(str, found[:most]), *(more if rest else ())]


def shortfalls(what_if: WhatIf, project: int | None = None) -> Account:
    """Of the whole plan, or of one taken project. Its facts have more seats than its sentences."""
    if what_if.plan.charges is None:
        return Account()
    seats, lost = open_seats(what_if, project), losses(diary_of(what_if), None if project is None else [project])
    told = seats[:MOST_SEATS_TOLD] if project is None else seats
    sentences = open_seats_headline(what_if) if project is None else []
    for seat in told:
        ways = ways_in_words(seat, what_if.plan.open_rate is not None)
        sentences += [f"Open: {seat_in_words(seat)}", f"Nearest: {nearest_in_words(seat)}", f"To close it: {ways}"]
    if len(told) < len(seats):
        sentences.append(f"{count(len(seats) - len(told), 'more seat is', 'more seats are')} open.")
    facts: Facts = {"open_seats": list(map(asdict, seats)), "incumbents_lose": list(map(asdict, lost))}
    if project is not None:
        return Account(facts, [*sentences, *map(str, lost)])
    dear = dear_vacancies(what_if)
    facts |= {"open_days": what_if.plan.open_days, "dear_vacancies": list(map(asdict, dear))}
    sentences += [*(str(one.message) for one in dear), *losses_in_words(what_if, MOST_SEATS_TOLD)]
    return Account(facts, sentences)
