"""What must hold from one week's plan to the next, worked out from the tables and the plans' JSON alone."""

import math
from collections import Counter, defaultdict
from datetime import date, timedelta

import icalendar


def days(start, end):
    first, last = date.fromisoformat(start), date.fromisoformat(end)
    return [str(one) for at in range((last - first).days + 1) if (one := first + timedelta(at)).weekday() < 5]


def share(cell):
    return float(cell[:-1]) / 100 if cell and cell.endswith("%") else float(cell or 1)


def levels(cell, sign):
    pairs = (part.partition(sign) for part in cell.split(";") if part)
    return {name.lower(): float(level or 1) for name, _, level in pairs}


def shifted(day, by):
    return str(date.fromisoformat(day) + timedelta(by))


def by_day(plan):
    return Counter(
        (day, task["project"], task["role"], task["expert"], task["load"])
        for task in plan["assignments"]
        for day in days(task["start"], task["end"])
    )


def renamed(plan, changes):
    names = {(one["kind"], one["before"]): one["after"] for one in changes.get("renamed", ())}
    tasks = [
        task | {kind: names.get((kind, task[kind]), task[kind]) for kind in ("expert", "project")}
        for task in plan["assignments"]
    ]
    starts = {names.get(("project", name), name): day for name, day in plan["starts"].items()}
    return plan | {
        "assignments": tasks,
        "starts": starts,
        "hired": [names.get(("expert", n), n) for n in plan["hired"]],
    }


def check_history(old, new, today):
    old = renamed(old, new["changes"])
    past = [{key: count for key, count in by_day(plan).items() if key[0] < today} for plan in (old, new)]
    assert past[0] == past[1]
    over = [task for task in old["assignments"] if task["end"] < shifted(today, -4)]
    assert all(task in new["assignments"] for task in over)  # with what they cost
    assert all(new["starts"][name] == day for name, day in old["starts"].items() if day < today)


def check_changes_are_whole(old, new):
    changes = new["changes"]
    old = renamed(old, changes)
    work = changes["people"] | ({None: changes["open_seats"]} if "open_seats" in changes else {})
    for name, own in work.items():
        assert _counted(own["before"]) == _counted(task for task in old["assignments"] if task["expert"] == name)
        assert _counted(own["before"]) != _counted(own["after"])
    tasks = [task for task in old["assignments"] if task["expert"] not in work]
    assert _counted([*tasks, *(task for own in work.values() for task in own["after"])]) == _counted(new["assignments"])
    assert (set(old["hired"]) - set(changes["released"])) | set(changes["hired"]) == set(new["hired"])
    starts = old["starts"] | {one["project"]: one["after"] for one in changes.get("shifted", ())}
    kept = {name: day for name, day in starts.items() if name not in changes["dropped"]}
    assert kept == {name: day for name, day in new["starts"].items() if name not in changes["taken"]}


def _counted(tasks):
    return Counter(tuple(sorted(task.items(), key=lambda pair: pair[0])) for task in tasks)


def events_in(content):
    keys = ("SUMMARY", "DTSTART", "DTEND", "STATUS", "TRANSP", "DESCRIPTION")
    found = [
        (str(one["UID"]), (int(one["SEQUENCE"]), {key: one[key].to_ical().decode() for key in keys if key in one}))
        for one in icalendar.Calendar.from_ical(content).walk("VEVENT")
    ]
    assert len(found) == len(dict(found))
    return dict(found)


def applied(diary, content):
    """As a calendar program would: it takes an event only if that is new, or has a higher sequence."""
    return diary | {uid: one for uid, one in events_in(content).items() if one[0] > diary.get(uid, (-1,))[0]}


def check_diary(diary, plan):
    def key(start, end, who, role, project, load):
        return start.replace("-", ""), shifted(end, 1).replace("-", ""), f"{who}: {role} on {project} ({load:.0%})"

    shown = [own for _, own in diary.values() if own["STATUS"] != "CANCELLED"]
    assert Counter((own["DTSTART"], own["DTEND"], own["SUMMARY"]) for own in shown) == Counter(
        key(task["start"], task["end"], task["expert"] or "Open seat", task["role"], task["project"], task["load"])
        for task in plan["assignments"]
    )


def check_days_to_come(firm, old, plan, today):
    people, projects = ({row["name"]: row for row in firm[kind]} for kind in ("experts", "projects"))
    ahead = [task for task in plan["assignments"] if days(max(today, task["start"]), task["end"])]
    is_begun = {name: day < today for name, day in plan["starts"].items()}
    earlier = renamed(old, plan["changes"])["starts"]
    for name, row in projects.items():
        if row["status"] == "signed" and row["end"] >= today:
            assert name in plan["starts"], name
        if is_begun.get(name):
            assert earlier.get(name) == plan["starts"][name] or row["status"] == "signed", name
    wanted, roles = Counter(), {}
    for role in (role for role in firm["roles"] if role["project"] in plan["starts"]):
        row = projects[role["project"]]
        late = (date.fromisoformat(plan["starts"][row["name"]]) - date.fromisoformat(row["start"])).days
        assert late % 7 == 0, row["name"]
        assert row["start"] <= plan["starts"][row["name"]] <= (row["latest_start"] or row["start"]), row["name"]
        own = days(*(shifted(role[side] or row[side], late) for side in ("start", "end")))
        load = float(role["days"]) / len(own) if role["days"] else share(role["load"])
        roles[row["name"], role["role"]] = role, load
        wanted.update(
            {(row["name"], role["role"], day): load * int(role["headcount"] or 1) for day in own if day >= today}
        )
    given, used, carried = Counter(), Counter(), Counter()
    for task in ahead:
        own, name = days(max(today, task["start"]), task["end"]), task["expert"]
        role, load = roles[task["project"], task["role"]]
        given.update({(task["project"], task["role"], day): task["load"] for day in own})
        if name is None:
            assert plan["open_rate"] is not None or is_begun[task["project"]] or projects[task["project"]]["status"]
            continue
        held = levels(people[name]["skills"], "=")
        assert all(held.get(skill, 0) >= level for skill, level in levels(role["skills"], ">=").items()), task
        assert name in plan["hired"]
        assert (people[name]["from"] or "0") <= own[0], task
        assert own[-1] <= (people[name]["until"] or "9"), task
        used.update({(name, day): task["load"] for day in own})
        carried.update({(name, task["project"], task["role"], day): task["load"] / load for day in own})
        away = {day for row in firm["leave"] if row["person"] in ("", name) for day in days(row["start"], row["end"])}
        running = _gone_on_from(old, plan, task, today) if own[0] == today else []
        spans = [own, *(days(one["start"], task["end"]) for one in running)]
        is_accepted = any(len(away & set(days(one["start"], task["end"]))) <= one["leave_days"] for one in running)
        assert is_accepted or any(5 * len(away & set(span)) <= len(span) for span in spans), task
    assert given.keys() == wanted.keys(), given.keys() ^ wanted.keys()
    assert all(math.isclose(given[key], wanted[key], abs_tol=1e-5) for key in given)
    assert max(carried.values(), default=0) <= 1 + 1e-6
    booked = defaultdict(float)
    for row in firm["bookings"]:
        for day in days(row["start"], row["end"]):
            booked[row["person"], day] += share(row["load"])
    assert all(load + booked[key] <= share(people[key[0]]["availability"]) + 1e-5 for key, load in used.items())
    fees = sum(fee["amount"] for fee in plan["ledger"]["fees"].values())
    assert math.isclose(plan["spend"], fees + sum(task["cost"] for task in plan["assignments"]), abs_tol=0.005)


def _gone_on_from(old, plan, task, today):
    """The same person's running tasks in that role, in the earlier plan."""
    keys = "project", "role", "expert"
    same = [one for one in renamed(old, plan["changes"])["assignments"] if all(one[key] == task[key] for key in keys)]
    return [one for one in same if one["start"] < today <= one["end"]]
