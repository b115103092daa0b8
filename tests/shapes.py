"""Writes a firm as planners keep one: in a random shape, file type, encoding and number style."""

import csv
import io
import json
import random

import openpyxl
import pandas as pd
import xlwt
from firms import Firm

PEOPLE = ["Åsa Berg", "Noé Petit", "Jörg Maaß", "Ann O'Hara", "Li Wei", "Tom Ode", "Eva Lund", "Ravi Iyer"]
SKILLS = ["C++", "C#", ".NET", "UI/UX", "Power BI", "R"]
LEVELS = ["0 - None", "1 - Novice", "2 - Intermediate", "3 - Expert"]


def messy_firm(rng: random.Random) -> Firm:
    experts = {
        name: (
            rng.randint(100_000, 2_000_000) / 100,
            rng.choice([None, 1, 2, 5]),
            {skill: rng.randint(1, 3) for skill in rng.sample(SKILLS, rng.randint(1 + (not at), 3))},
        )
        for at, name in enumerate(PEOPLE)
    }
    projects = {
        name: (rng.randint(100_000, 9_000_000) / 100, {s: (rng.choice([0, 2]), 1) for s in rng.sample(SKILLS, 2)})
        for name in ("Total rebrand", "Café app", "007", "NA")
    }
    pairs = {tuple(sorted(rng.sample(PEOPLE, 2))) for _ in range(8)}
    return Firm(experts, projects, [(a, b, 1 / rng.choice([1, 2, 4])) for a, b in sorted(pairs)], 1)


def skill_rows(rng, fixed_headers, items, sign):
    """`items` are pairs of a row's fixed cells and its levels by skill."""
    shape = rng.choice(["list", "literal", "matrix", "long", "numbered"])
    if shape == "list":
        glue, form = rng.choice([";", ", ", " | ", "\n"]), rng.choice(["{}" + sign + "{}", "{} ({})", "{}: {}"])
        cells = [glue.join(form.format(s, n) if n else s for s, n in held.items()) for _, held in items]
        return [[*fixed_headers, "Skill Set"], *([*fixed, cell] for (fixed, _), cell in zip(items, cells, strict=True))]
    if shape == "literal":
        dump = rng.choice([json.dumps, repr])
        return [
            [*fixed_headers, "skills"],
            *([*fixed, dump({s: n or None for s, n in held.items()})] for fixed, held in items),
        ]
    if shape == "matrix":
        words = rng.random() < 0.5

        def mark(level):
            if level is None:
                return rng.choice(["", "-", "no", LEVELS[0]])
            return rng.choice(["x", "Yes"]) if level == 0 else LEVELS[level] if words else level

        return [[*fixed_headers, *SKILLS], *([*fixed, *(mark(held.get(s)) for s in SKILLS)] for fixed, held in items)]
    if shape == "long":
        repeat = rng.random() < 0.5
        return [[*fixed_headers, "Skill", "Level"]] + [
            [*(fixed if repeat or not at else [""] * len(fixed)), skill, level or ""]
            for fixed, held in items
            for at, (skill, level) in enumerate(held.items())
        ]
    headers = [f"{word} {number}" for number in (1, 2, 3) for word in ("Skill", "Level")]
    rows = [[*fixed, *(cell or "" for pair in held.items() for cell in pair)] for fixed, held in items]
    return [[*fixed_headers, *headers], *(row + [""] * (len(fixed_headers) + 6 - len(row)) for row in rows)]


def network_rows(rng, firm, refer):
    shape = rng.choice(["pairs", "counts", "matrix", "history", "members"])
    if shape in ("pairs", "counts"):
        header = ["From", "To", "Distance" if shape == "pairs" else "Joint projects"]
        return "Network", [
            header,
            *([refer(a), refer(b), d if shape == "pairs" else round(1 / d)] for a, b, d in firm.links),
        ]
    if shape == "matrix":
        length = {frozenset((a, b)): d for a, b, d in firm.links}
        rows = ([refer(a), *(0 if a == b else length.get(frozenset((a, b)), "") for b in PEOPLE)] for a in PEOPLE)
        return "Distances", [["", *map(refer, PEOPLE)], *rows]
    teams = [(refer(a), refer(b)) for a, b, d in firm.links for _ in range(round(1 / d))]
    if shape == "history":
        return "Timesheet", [
            ["Employee", "Project", "Hours"],
            *([who, f"J{at}", 8] for at, team in enumerate(teams) for who in team),
        ]
    return "Past work", [["Project", "Members"], *([f"J{at}", ", ".join(team)] for at, team in enumerate(teams))]


def write_messy(firm: Firm, rng: random.Random, folder):
    """Returns the SOURCE to read."""
    kind = rng.choice(["csv", "csv", "csv", "xlsx", "xls", "ods"])
    money = rng.choice(
        [
            lambda amount: amount,
            lambda amount: f"${amount:,.2f}",
            lambda amount: f"{amount:,.2f} €".translate(str.maketrans(",.", ".,")),
            lambda amount: f"CHF {amount:,.2f}".replace(",", "'"),
            lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", "\xa0,")),
            lambda amount: f"{amount / 1000:.5f}k",
        ]
    )
    split, email = rng.random() < 0.5, {name: f"p{at}@firm.example" for at, name in enumerate(PEOPLE)}
    headers = ["First name", "Surname", "E-mail"] if split else [rng.choice(["NAME", "Consultant"])]
    people = [
        ([*([*name.split(), email[name]] if split else [name]), money(cost), capacity or ""], held)
        for name, (cost, capacity, held) in firm.experts.items()
    ]
    work = [
        ([name, money(profit)], {s: level for s, (level, _) in wanted.items()})
        for name, (profit, wanted) in firm.projects.items()
    ]
    tables = {
        rng.choice(["Staff", "export 1"]): skill_rows(
            rng, [*headers, rng.choice(["Salary", "cost"]), "Max tasks"], people, "="
        ),
        rng.choice(["Pipeline", "export 2"]): skill_rows(rng, ["Project name", "Profit"], work, ">="),
    }
    for rows in tables.values():
        if rng.random() < 0.4:
            rows += [[], ["Total"]]
        if rng.random() < 0.4:
            rows[:0] = [["Plan for spring"], []]
    tables |= dict([network_rows(rng, firm, email.get if split else str), ("Read me", [["Ask finance first."]])])
    if kind != "csv":
        return write_workbook(tables, folder / f"firm.{kind}")
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    for name, rows in tables.items():
        text, separator = io.StringIO(), rng.choice(",;\t|")
        text.write(f"sep={separator}\r\n" * (rng.random() < 0.2))
        csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    (folder / "~$Staff.xlsx").write_bytes(b"\x07locked")
    return folder


def write_workbook(tables, path):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, rows in tables.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, rows in tables.items():
            sheet = book.add_sheet(name)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(at, column, cell)
        book.save(path)
    else:
        with pd.ExcelWriter(path, engine="odf") as book:
            for name, rows in tables.items():
                pd.DataFrame(map(dict, map(enumerate, rows)), dtype=object).to_excel(
                    book, sheet_name=name, header=False, index=False
                )
    return path


def content(problem):
    """All that a problem holds, by name."""
    data, network = problem._data, problem._data.network
    experts, projects = data.experts, data.projects
    held = zip(experts.holders.items, experts.holders.owners(), experts.level, strict=True)
    return (
        list(zip(experts.names, experts.cost.tolist(), experts.capacity.tolist(), strict=True)),
        {(experts.names[who], data.skills[skill], level) for who, skill, level in held},
        list(zip(projects.names, projects.profit.tolist(), strict=True)),
        {(projects.names[owner], data.describe_requirement(at)) for at, owner in enumerate(projects.owner)},
        network and {(network.names[a], network.names[b], d) for a, b, d in zip(*network.links(), strict=True)},
    )
