"""Firms with staff and signed work that are small enough to work out on paper. Week 0 starts on 1 March 2027."""

from calendars import day

from clusterhire import Problem


def weeks(first, last):
    """From the Monday of one week to the Friday of another."""
    return {"start": str(day(7 * first)), "end": str(day(7 * last + 4))}


def person(name, skills="SQL", kind="staff", rate=100, **more):
    return {"name": name, "skills": skills, "kind": kind, "rate": rate, "cost": 0, **more}


def project(name, profit, first, last, status="signed", **more):
    return {"name": name, "profit": profit, "status": status, **weeks(first, last), **more}


def role(of, name="Lead", skills="SQL", **more):
    return {"project": of, "role": name, "skills": skills, **more}


def away(name, first, last, **more):
    return {"person": name, **weeks(first, last), **more}


def firm(experts, projects, roles, budget=None, **tables):
    return Problem(experts, projects, budget, calendar=True, roles=roles, **tables)


def covered_holiday(more_pay=0):
    """Ada leads Audit for six weeks, and is away for the middle two. Cy covers those for 10 x 300.

    Nobody can do Audit's week of Law, and Bo has no work. The payroll is 30 x (100 + 50), and two splits cost 200 each.
    """
    experts = [
        person("Ada", "SQL;Grade=2", rate=100 + more_pay),
        person("Bo", "Art;Grade=1", rate=50 + more_pay, target=0.5),
        person("Cy", "SQL;Grade=2", "contractor", 300 + more_pay),
        person("Di", "Art;Grade=1", "candidate", 100 + more_pay),
    ]
    roles = [role("Audit", person="Ada"), role("Audit", "Counsel", "Law", load=0.4, **weeks(0, 0))]
    return firm(experts, [project("Audit", 20_000, 0, 5)], roles, leave=[away("Ada", 2, 3)])
