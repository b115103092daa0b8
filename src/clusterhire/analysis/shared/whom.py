"""The three kinds of people in words: staff are there already, contractors are called, and candidates recruited."""

from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, Account
from clusterhire.analysis.shared.roster import Member, Roster
from clusterhire.words import amount, count, listing


def team_in_words(roster: Roster) -> str:
    """Such as "9 of 10 staff, 1 new hire and 2 contractors". It is empty where the tables do not tell kinds apart."""
    staff = roster.of_kind("staff")
    busy = sum(bool(one.tasks) for one in staff)
    parts = [f"{busy:,} of {len(staff):,} staff" if busy < len(staff) else f"{busy:,} staff"] if staff else []
    for kind, word in (("candidate", "new hire"), ("contractor", "contractor")):
        if own := roster.of_kind(kind):
            parts.append(count(len(own), word))
    return listing(parts) if parts else ""


def periods_in_words(member: Member) -> str:
    return listing([f"{start} to {end}" if start != end else start for start, end in member.periods], MOST_IN_OVERVIEW)


def standing_in_words(member: Member) -> str:
    """Of someone in the plan, to follow their name."""
    cost, when = amount(member.cost), f" from {periods_in_words(member)}" if member.periods else ""
    return {
        None: f"is hired for {cost}",
        "staff": "is on the staff",
        "candidate": f"is recruited, for {cost}{when}",
        "contractor": f"is called as a contractor, for {cost}{when}",
    }[member.kind]


def whom_to_engage(roster: Roster) -> Account:
    """The vacancies to open and the contractors to call."""
    if not roster.has_kinds:
        return Account()
    vacancies, contractors = roster.of_kind("candidate"), roster.of_kind("contractor")
    facts = {
        key: [
            {"name": one.name, "periods": list(map(list, one.periods)), "days": one.days, "cost": one.cost}
            for one in own
        ]
        for key, own in (("vacancies", vacancies), ("contractors", contractors))
    }
    opened = [f"{one.name} (from {one.periods[0][0]}, for {amount(one.cost)})" for one in vacancies]
    called = [f"{one.name} ({periods_in_words(one) if one.periods else 'no task'})" for one in contractors]
    return Account(
        facts,
        [
            f"Vacancies to open: {listing(opened, MOST_IN_OVERVIEW)}.",
            f"Contractors to call: {listing(called, MOST_IN_OVERVIEW)}.",
        ],
    )
