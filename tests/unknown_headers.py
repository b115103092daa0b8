"""Replaces one header of a made-up firm with nonsense, to see whether its reading changes in silence.

Usage: unknown_headers.py FIRST_SEED COUNT
"""

import random
import sys
import tempfile
from collections import Counter
from datetime import timedelta
from pathlib import Path

from disguises import FAMILY, GIVEN, MONDAY, TRADES, WORK, Case, disguise, write_case

from clusterhire import InputError, read
from clusterhire.writers.tidy import firm_columns, tidy_rows

GRADES = ["Analyst", "Consultant", "Senior", "Lead"]


def going_concern(seed):
    """A firm over dates, with some of the columns that such firms have. Each column's header is one of several."""
    case = Case(rng := random.Random(seed), dated=True)
    names, trade = rng.sample([f"{given} {family}" for given in GIVEN for family in FAMILY], 9), rng.choice(TRADES)
    work = rng.sample(WORK, 5)

    def table(size, needed, optional):
        columns = needed | {header: cell for header, cell in optional.items() if rng.random() < 0.6}
        header = [rng.choice(words.split("|")) for words in columns]
        return [header, *([cell(at) for cell in columns.values()] for at in range(size))]

    def day(least, most):
        return lambda _: str(MONDAY + timedelta(weeks=rng.randint(least, most)))

    def one_of(*cells):
        return lambda at: cells[at] if at < len(cells) else rng.choice(cells)

    person, skill = lambda _: rng.choice(names), lambda _: rng.choice(trade)
    pay = {"Name|Employee": names.__getitem__, "Day rate|Daily cost": lambda _: rng.randint(30, 90) * 10}
    case.tables["people"] = table(
        9,
        pay | {"Skills|Expertise": lambda _: "; ".join(rng.sample(trade, 3))},
        {
            "FTE|Availability": one_of(0.8, 1, 0.5, 1, 1),
            "Start date|Date of joining": day(-9, 3),
            "Last day|Leaving date": lambda at: day(6, 9)(at) if at % 4 == 0 else "",
            "Employment type|Kind": one_of("Staff", "Contractor", "Staff"),
            "Target|Utilisation target": one_of("70%", "85%"),
            "Grade|Seniority": one_of(*GRADES),
            "Languages": one_of("EN", "DE, EN", "FR, EN"),
            "Office|Location": one_of("Leeds", "Ghent"),
            "Day off": one_of("", "Fri", "", ""),
            "Max tasks": one_of(2, 3),
            "Agency fee": one_of("", 4000, ""),
        },
    )
    deals = {"Project|Deal": work.__getitem__, "Value|Amount": lambda _: rng.randint(20, 90) * 1000}
    case.tables["pipeline"] = table(
        5,
        deals | {"Start|Start date": day(0, 2), "End|End date": day(8, 12)},
        {
            "Stage|Status": one_of("Signed", "Proposal", "Won", "Proposal", "Lost"),
            "Latest start": day(3, 4),
            "Depends on|Follows": one_of("", work[0], "", "", ""),
            "Conflicts with": one_of("", "", "", work[1], ""),
            "Language": one_of("", "DE", ""),
            "Cost of delay": one_of(500, "", 900),
        },
    )
    time = rng.choice([{"Allocation|Load": one_of("50%", "100%")}, {"Effort (days)|Days": one_of(5, 12, 8)}])
    case.tables["roles"] = table(
        10,
        {"Project": lambda at: work[at % 5], "Role": lambda at: f"Seat {at // 5 + 1}", "Skills|Skill": skill} | time,
        {
            "Grade|Min grade": one_of(*GRADES[:3]),
            "Headcount": one_of(1, 2, 1),
            "Booked|Person": lambda at: names[at] if at % 5 == 0 else "",
            "Start": day(2, 3),
            "End": day(6, 7),
            "Split": one_of("yes", "no"),
        },
    )
    span = {"Person|Employee": person, "From|Start": day(0, 2), "To|End": day(3, 4)}
    case.tables["allocations"] = table(
        5, span, {"Load|Allocation": one_of("20%", "40%"), "Status": one_of("Confirmed", "Cancelled")}
    )
    kinds = {
        "Type|Leave type": one_of("Vacation", "Home office", "Sick"),
        "Status": one_of("Approved", "Approved", "Refused"),
    }
    case.tables["time off"] = table(5, span, kinds)
    case.tables["holidays"] = table(
        4, {"Date": day(1, 8), "Holiday": lambda at: f"Feast {at}"}, {"Office": one_of("Leeds", "Ghent")}
    )
    return case


def _reading(case, folder, kind):
    folder.mkdir()
    case.pick = lambda *_: kind
    try:
        return read(write_case(case, folder), calendar=case.dated)
    except InputError:
        return None


def _meaning(problem):
    """The tidy tables, without the skills that no project asks for: a matrix's header is itself such a skill."""
    data = problem._data
    wanted = {data.skills[at] for at in (data.calendar.roles if data.calendar else data.projects).skills.items}
    held = {(skill, *data.experts.holders.row(at)) for at, skill in enumerate(data.skills) if skill in wanted}
    levels = [data.experts.level_of(one, data.skills.index(skill)) for skill, *own in sorted(held) for one in own]
    rows = {kind: [list(row) for row in own] for kind, own in tidy_rows(data).items()}
    rows["experts"] = [[*row[:3], *row[4:]] for row in rows["experts"]]
    in_force = (rule for rule in data.rules if rule.word != "delay_cost" or data.calendar.most_slip.any())
    rules = sorted(str(one.content) for rule in in_force for one in rule.written_out(data))
    return rows, held, levels, rules, data.calendar and firm_columns(data, even_unused=True)


def outcome(seed, folder):
    """One of same, refused, named and silent, or unreadable even before, with the header that was replaced."""
    rng, case = random.Random(f"header {seed}"), going_concern(seed) if seed % 2 else disguise(seed // 2)
    kind = rng.choice(["csv", "csv", "xlsx"])
    if (before := _reading(case, folder / "before", kind)) is None:
        return "unreadable", "none"
    headers = {name: next(row for row in rows if len(row) > 1) for name, rows in case.tables.items()}
    name, at = rng.choice([(name, at) for name, header in headers.items() for at in range(len(header))])
    was, nonsense = (
        f"{name}: {headers[name][at]}",
        "".join(rng.choice(letters) for letters in ["ZQX", "aou", "vkz"] * 2),
    )
    headers[name][at] = nonsense = nonsense.capitalize()
    if (after := _reading(case, folder / "after", kind)) is None:
        return "refused", was
    if _meaning(after) == _meaning(before):
        return "same", was
    return "named" if any(nonsense in warning for warning in after.warnings) else "silent", was


if __name__ == "__main__":
    first, count, found = int(sys.argv[1]), int(sys.argv[2]), Counter()
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as scratch:
            result, header = outcome(seed, Path(scratch))
        found[result] += 1
        if result == "silent":
            print(seed, header)
    print(dict(found))
