"""Makes up a firm, and writes it as some other firm would keep it: other words, orders, layouts, noise and files.

Every choice is drawn by itself, so a case is a mixture. Some headers are in no vocabulary, as in real files.
"""

import csv
import html
import io
import json
import random
from dataclasses import dataclass, field
from datetime import date, timedelta

from shapes import content, write_workbook

from clusterhire import InputError, Problem, read

GIVEN = [
    "Aino",
    "Bertil",
    "Cosima",
    "Dmitri",
    "Élodie",
    "Femi",
    "Gudrun",
    "Hamid",
    "Ilse",
    "Joaquín",
    "Keiko",
    "Lorcan",
    "Maëlle",
    "Nuno",
    "Odile",
]
FAMILY = [
    "Ankers",
    "Brisco",
    "Calloway",
    "Dufresne",
    "Ekwall",
    "Fontaine",
    "Grünberg",
    "Hallam",
    "Iwata",
    "Jansma",
    "Kerrigan",
    "Løvik",
]
TRADES = [
    ["Python", "SQL", "Kotlin", "Terraform", "Figma", "Airflow", "Rust"],
    ["Data modelling", "Power BI", "C++", "UI/UX", "Cloud security", "CI/CD", "Node.js"],
    ["Surveying", "Acoustics", "Drainage", "Lighting design", "Fire safety", "Permits"],
    ["Litigation", "Mergers", "Patents", "Tax law", "Employment law", "Arbitration"],
]
WORK = ["Harbour survey", "Ostler & Finch app", "Total overhaul", "Quay lighting", "Lost property portal", "Mill annex"]
MONDAY = date(2027, 3, 1)

# The words of one language for each column and table. A firm keeps to one language.
ENGLISH = {
    "person": "Name|Employee|Employee Name|Consultant Full Name|Resource Name|Team member|full_name|StaffName|"
    "Associate",
    "first": "First name|Given Name|first_name|Forename",
    "last": "Last name|Surname|last_name|Family Name",
    "id": "ID|Employee ID|Staff No.|emp_id|Person ID",
    "cost": "Cost|Salary|Annual Base Salary|Total Cost (EUR)|Fully loaded cost|cost_eur|Fee|Engagement cost|Gross pay",
    "capacity": "Capacity|Max tasks|Max projects|Task capacity|max_concurrent_projects",
    "skills": "Skills|Skill set|Key Skills|Competencies|Expertise|Hard skills|Tech stack|Good at|Toolbox",
    "needs": "Skills|Required Skills|Skills Needed|Requirements|Must have|Tech required|Profiles sought",
    "skill": "Skill|Skill name|Competency|skill_name",
    "level": "Level|Proficiency|Skill level|proficiency_level",
    "project": "Project|Opportunity Name|Deal|Project title|Engagement|Name|project_name|Initiative",
    "project_id": "ID|Project ID|Project code|opportunity_id",
    "profit": "Profit|Revenue|Deal Amount|Contract value|Total Fees|Est. "
    "Revenue (EUR)|Amount|Project Budget|Order value",
    "status": "Status|Stage|Deal Stage|Outcome|Where it stands",
    "employment": "Status|Employment Status|HR status",
    "lost": "Closed Lost|Lost|Cancelled|Lost - price|No bid",
    "won": "Closed Won|Open|Proposal|Negotiation",
    "left": "Terminated|Left|Inactive|Resigned",
    "active": "Active|Employed",
    "grade": "Grade|Band|Job Title|Seniority",
    "type": "Type|Project type|Service line",
    "total": "Total|TOTAL:|Grand total|All|Sum of the above",
    "people_file": "experts|staff|Consultants|HR export|people|Team 2027|export (1)",
    "work_file": "projects|pipeline|Opportunities|CRM report|deals|export (2)",
    "held_file": "skills|employee_skills|Skills matrix|export (3)",
    "needs_file": "requirements|project_skills|Needs|export (4)",
    "start": "Start|Start date|Planned Start|Kick-off",
    "end": "End|End date|Planned End Date",
    "duration": "Duration (weeks)|Weeks|duration_weeks",
    "rate": "Day rate|Daily cost|Cost per day",
    "off": "Time off|Annual leave|PTO|Vacation",
}
FOREIGN = [
    "Mitarbeitername Vorname Nachname Personalnummer Kosten Kapazität Kenntnisse Benötigte_Kenntnisse Kompetenz Stufe "
    "Projektname Projektnummer Umsatz Status Status Verloren Gewonnen Ausgeschieden Aktiv Rolle Projekttyp Summe "
    "Mitarbeiter Projekte Kompetenzen Anforderungen Beginn Ende Dauer_(Wochen) Tagessatz Urlaub",
    "Nom_complet Prénom Nom Matricule Coût Capacité Compétences Compétences_requises Compétence Niveau Nom_du_projet "
    "Code_projet Montant Étape Statut Perdu Gagné Inactif Actif Poste Type Total Collaborateurs Projets Compétences "
    "Besoins Date_de_début Date_de_fin Durée_(semaines) Taux_journalier Congés",
    "Empleado Nombre Apellidos Número_de_empleado Coste Capacidad Habilidades Habilidades_requeridas Habilidad Nivel "
    "Proyecto Código Ingresos Etapa Estado Perdida Ganada Baja Activo Puesto Tipo Total Empleados Proyectos "
    "Habilidades "
    "Requisitos Fecha_de_inicio Fecha_de_fin Duración_(semanas) Tarifa_diaria Vacaciones",
    "Colaborador Nome Sobrenome Matrícula Custo Capacidade Competências Competências_necessárias Competência Nível "
    "Nome_do_projeto Código Valor Fase Situação Perdido Ganho Desligado Ativo Cargo Tipo Total Colaboradores Projetos "
    "Competências Requisitos Data_de_início Data_de_fim Duração_(semanas) Custo_por_dia Férias",
    "Medewerker Voornaam Achternaam Personeelsnummer Kosten Capaciteit Vaardigheden Vereiste_vaardigheden Vaardigheid "
    "Niveau Projectnaam Projectcode Omzet Fase Status Verloren Gewonnen Uit_dienst Actief Functie Soort Totaal "
    "Medewerkers Projecten Vaardigheden Vereisten Startdatum Einddatum Looptijd_(weken) Dagtarief Verlof",
]
PEOPLE_NOISE = {
    "Office": lambda rng: rng.choice(["Leeds", "Ghent", "Porto"]),
    "Manager": lambda rng: rng.choice(["R. Ashby", "T. Okoro"]),
    "Age": lambda rng: rng.randint(23, 61),
    "Performance Rating": lambda rng: rng.randint(1, 5),
    "Years at firm": lambda rng: rng.randint(0, 9),
    "Remote?": lambda rng: rng.choice(["Yes", "No"]),
    "Bonus": lambda rng: rng.randint(1, 30) * 100,
    "Cost centre": lambda rng: rng.choice([4100, 4200]),
    "Phone": lambda rng: f"+44 20 7946 0{rng.randint(100, 999)}",
    "Previous salary": lambda rng: rng.randint(20, 90) * 100,
}
WORK_NOISE = {
    "Client": lambda rng: rng.choice(["Ostler plc", "Quay Trust", "Mill & Co"]),
    "Owner": lambda rng: rng.choice(["R. Ashby", "T. Okoro"]),
    "Priority": lambda rng: rng.randint(1, 3),
    "Is Billable": lambda rng: rng.choice(["Yes", "No"]),
    "Probability": lambda rng: f"{rng.choice([25, 50, 90])}%",
    "Hours logged": lambda rng: rng.randint(0, 90),
    "Next step": lambda rng: rng.choice(["Call back", "Send the draft", ""]),
}


@dataclass
class Case:
    """The tables as rows, the problem that they stand for, and the choices that disguised it."""

    rng: random.Random
    dated: bool
    tables: dict = field(default_factory=dict)
    choices: list = field(default_factory=list)
    truth: Problem = None

    def pick(self, what, *options):
        self.choices.append(f"{what}={(chosen := self.rng.choice(options))}")
        return chosen

    def maybe(self, what, chance):
        self.choices += [what] * (happens := self.rng.random() < chance)
        return happens


def disguise(seed):
    case = Case(rng := random.Random(seed), dated=seed % 4 == 3)
    foreign = rng.choice(FOREIGN).split() if case.maybe("foreign", 0.25) else None
    case.word = {
        name: foreign[at].replace("_", " ") if foreign else rng.choice(words.split("|"))
        for at, (name, words) in enumerate(ENGLISH.items())
    }
    case.trade, case.levels = rng.choice(TRADES), case.maybe("levels", 0.5)
    names = rng.sample([f"{given} {family}" for given in GIVEN for family in FAMILY], rng.randint(5, 14))
    people = [
        {"name": name, "cost": rng.randint(30, 120) * 100, "capacity": rng.randint(1, 4), "skills": _some(case, 1, 3)}
        for name in names
    ]
    work = [
        {"name": name, "profit": rng.randint(30, 160) * 500, "skills": _some(case, 2, 3)}
        for name in rng.sample(WORK, rng.randint(3, 6))
    ]
    keys = _write_people(case, people)
    _write_work(case, work)
    links, more = _write_network(case, people, keys), _write_schedule(case, people) if case.dated else {}
    case.truth = Problem(people, work, None, links, calendar=case.dated, **more)
    return case


def _some(case, least, most):
    skills = case.rng.sample(case.trade, case.rng.randint(least, most))
    return {skill: case.rng.randint(2, 4) if case.levels else None for skill in skills}


def _write_people(case, people):
    """Returns what other tables call each person."""
    rng, word = case.rng, case.word
    gone = [{**people[0], "name": "Perpetua Quill", "gone": True}] * case.maybe("leaver", 0.3)
    rows = rng.sample(people + gone, len(people) + len(gone))
    if case.maybe("split name", 0.3):
        columns = {word[part]: [one["name"].split()[at] for one in rows] for at, part in enumerate(("first", "last"))}
    else:
        columns = {word["person"]: [one["name"] for one in rows]}
    key = case.pick("key", "name", "name", "number", "code", "email")
    header, keys = {
        "name": (word["person"], [one["name"] for one in rows]),
        "number": (word["id"], list(range(1, len(rows) + 1))),
        "code": (word["id"], [f"E{100 + 3 * at}" for at in range(len(rows))]),
        "email": ("E-mail", [f"p{at}@firm.example" for at in range(len(rows))]),
    }[key]
    columns = columns if key == "name" else {header: keys} | columns
    pay = word["rate" if case.dated else "cost"]
    if case.maybe("rate card", 0.2):
        grades = {"Analyst": 4200, "Adviser": 6900, "Principal": 11000}
        columns[word["grade"]] = [rng.choice(list(grades)) for _ in rows]
        for one, grade in zip(rows, columns[word["grade"]], strict=True):
            one["cost"] = grades[grade]
        scale = 10 if case.dated else 1
        case.tables[rng.choice(["rate card", "Tariffs"])] = [
            [word["grade"], pay],
            *([g, c // scale] for g, c in grades.items()),
        ]
    else:
        columns[pay] = [one["cost"] // (10 if case.dated else 1) for one in rows]
    for one in people if case.dated else ():
        one |= {"rate": one["cost"] // 10, "cost": 0}
    columns[word["capacity"]] = [one["capacity"] for one in rows]
    if gone:
        columns[word["employment"]] = [word["left" if "gone" in one else "active"] for one in rows]
    reference = header if header != "ID" else "person_id"
    _write_table(case, "people", columns, PEOPLE_NOISE, [one["skills"] for one in rows], (reference, keys), pay)
    return {one["name"]: key for one, key in zip(rows, keys, strict=True)}


def _write_work(case, work):
    rng, word = case.rng, case.word
    gone = [{**work[0], "name": "Viaduct study", "gone": True}] * case.maybe("lost deal", 0.35)
    rows = rng.sample(work + gone, len(work) + len(gone))
    columns = {word["project"]: [one["name"] for one in rows], word["profit"]: [one["profit"] for one in rows]}
    header, keys = word["project"], columns[word["project"]]
    if case.maybe("project ids", 0.4):
        header, keys = (
            word["project_id"],
            [rng.choice([at + 1, at + 1]) if len(rows) % 2 else f"P-{at}" for at in range(len(rows))],
        )
        columns = {header: keys} | columns
    if gone:
        columns[word["status"]] = [word["lost" if "gone" in one else "won"] for one in rows]
    if case.dated:
        weeks = [rng.randint(2, 8) for _ in rows]
        for one, length in zip(rows, weeks, strict=True):
            one["start"] = MONDAY + timedelta(weeks=rng.randint(0, 6))
            one["end"] = one["start"] + timedelta(7 * length - 3)
        form = case.pick("dates", "%Y-%m-%d", "%d %b %Y", "%B %d, %Y")
        columns[word["start"]] = [f"{one['start']:{form}}" for one in rows]
        columns |= (
            {word["duration"]: weeks}
            if case.maybe("duration", 0.5)
            else {word["end"]: [f"{one['end']:{form}}" for one in rows]}
        )
    if case.maybe("templates", 0.12):
        teams = {kind: _some(case, 2, 3) for kind in ("Review", "Build")}
        columns[word["type"]] = [rng.choice(list(teams)) for _ in rows]
        for one, kind in zip(rows, columns[word["type"]], strict=True):
            one["skills"] = teams[kind]
        case.tables[rng.choice(["templates", "Standard teams", "export (5)"])] = _long(
            case, {word["type"]: list(teams)}, teams.values()
        )
        _write_table(case, "work", columns, WORK_NOISE, None, None, word["profit"])
    else:
        reference = header if header != "ID" else "project_id"
        _write_table(
            case, "work", columns, WORK_NOISE, [one["skills"] for one in rows], (reference, keys), word["profit"]
        )


def _long(case, columns, skills):
    return [[*columns, case.word["skill"], *[case.word["level"]] * case.levels]] + [
        [*row, skill, *[level] * case.levels]
        for *row, own in zip(*columns.values(), skills, strict=True)
        for skill, level in own.items()
    ]


def _matrix(case, side, skills):
    forms = [lambda n: n, lambda n: ["", "", "Intermediate", "Advanced", "Expert"][n], lambda n: "★" * n]
    yes, no = case.rng.choice([("x", ""), ("Yes", "No"), ("✓", "-"), (1, 0), ("TRUE", "FALSE")])
    form, named = case.rng.choice(forms), [skill for skill in case.trade if any(skill in own for own in skills)]
    ask = "{}" if side == "work" or case.rng.random() < 0.8 else "How well do you know it? [{}]"
    return {
        ask.format(skill): [
            (form(own[skill]) if case.levels else yes) if skill in own else "" if case.levels else no for own in skills
        ]
        for skill in named
    }


def _listed(case, side, skills):
    glue = case.pick(f"{side} glue", "; ", ", ", ",", " | ", "\n", " • ", " ◆ ", " ", "json", "groups")
    form = case.rng.choice(["{}={}", "{} ({})", "{}: {}"]) if case.levels else "{}"
    parts = [[form.format(*pair) for pair in own.items()] for own in skills]
    if glue == "json":
        return [json.dumps(own if case.levels else list(own)) for own in skills]
    if glue == "groups" and not case.levels:
        return [f"Main: {', '.join(own[:2])}" + "".join(f"\nAlso: {one}" for one in own[2:]) for own in parts]
    plain = glue == "groups" or (glue == " " and (case.levels or case.trade is not TRADES[0]))
    return [("; " if plain else glue).join(own) for own in parts]


def _write_table(case, side, columns, noise, skills, reference, amount):
    rng, word = case.rng, case.word
    height = len(next(iter(columns.values())))
    for header in rng.sample(list(noise), rng.randint(0, 3)):
        columns[header] = [noise[header](rng) for _ in range(height)]
    shape = skills and case.pick(
        f"{side} skills", "list", "list", "list", "matrix", "long", "apart", "matrix apart", "codes"
    )
    other = word["held_file" if side == "people" else "needs_file"]
    if shape == "list":
        columns[word["skills" if side == "people" else "needs"]] = _listed(case, side, skills)
    elif shape == "codes":
        codes = {skill: f"K{at + 1}" if case.trade is TRADES[1] else at + 1 for at, skill in enumerate(case.trade)}
        case.tables["skill list"] = [["skill_id", "skill_name"], *([code, skill] for skill, code in codes.items())]
        case.tables[other] = _long(case, dict([reference]), [{codes[s]: n for s, n in own.items()} for own in skills])
        case.tables[other][0][1] = "skill_id"
    elif shape == "apart":
        case.tables[other] = _long(case, dict([reference]), skills)
    elif shape == "matrix apart":
        case.tables[other] = _rows(dict([reference]) | _matrix(case, side, skills))
    if case.maybe(f"{side} shuffled", 0.4):
        columns = dict(rng.sample(list(columns.items()), len(columns)))
    rows = (
        _long(case, columns, skills)
        if shape == "long"
        else _rows(columns | (_matrix(case, side, skills) if shape == "matrix" else {}))
    )
    label = next(at for at, header in enumerate(rows[0]) if header in (word["person"], word["first"], word["project"]))
    if amount in columns and shape != "long" and case.maybe(f"{side} total", 0.25):
        rows.append(
            [
                word["total"] if at == label else sum(columns[amount]) if header == amount else ""
                for at, header in enumerate(rows[0])
            ]
        )
    if amount in columns and (form := case.pick(f"{side} money", "", "", "{:,} €", "EUR {:.2f}", "€{:,.2f}")):
        at = rows[0].index(amount)
        for row in rows[1:]:
            row[at] = form.format(row[at]).replace(",", " " if form == "{:,} €" else ",")
    if case.maybe(f"{side} notes", 0.2):
        rows += rng.choice(
            [
                [["* figures are before tax"]],
                [[], ["Updated:", "4 May 2026"]],
                [["Source: finance"], ["Please do not forward this file"]],
            ]
        )
    if case.maybe(f"{side} title", 0.25):
        rows[:0] = [["Spring planning"], []]
    case.tables[word[f"{side}_file"]] = rows


def _rows(columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _write_network(case, people, keys):
    shape = case.pick("network", "none", "pairs", "history", "timesheets")
    teams = [case.rng.sample([one["name"] for one in people], 2) for _ in range(6)]
    teams = list({frozenset(team): team for team in teams}.values())
    if shape == "pairs":
        header = case.rng.choice([["From", "To"], ["Person 1", "Person 2"], ["source", "target"]])
        case.tables[case.rng.choice(["network", "Who knows whom"])] = [header, *([keys[a], keys[b]] for a, b in teams)]
    elif shape != "none":
        header = [case.rng.choice(["Employee", "Resource", "Worker ID"]), "Project", "Hours", "Billable?"]
        rows = [[keys[name], f"Old job {at}", 8, "Yes"] for at, team in enumerate(teams) for name in team]
        parts = {"history": rows} if shape == "history" else {"timesheet 1": rows[:3], "timesheet 2": rows[3:]}
        case.tables |= {name: [header, *own] for name, own in parts.items()}
    return None if shape == "none" else [(a, b, 1) for a, b in teams]


def _write_schedule(case, people):
    rng, mondays = case.rng, [MONDAY + timedelta(weeks=week) for week in range(6)]
    unit, whole = case.pick("unit", ("hours", 40), ("days", 5), ("%", 100))
    heading = case.pick("weeks", "%Y-%m-%d", "w/c %d %b %Y", "%G-W%V", "%d/%m/%Y", "%d %b")
    rows, bookings, leave = [[case.word["person"], "Project", *(f"{day:{heading}}" for day in mondays)]], [], []
    for name in rng.sample([one["name"] for one in people], 4):
        shares = [rng.choice([0, 0.2, 0.6, 0.6, 0.8]) for _ in mondays]
        rows.append([name, "Retainer", *(round(share * whole) or "" for share in shares)])
        bookings += [
            (name, day, day + timedelta(4), share) for day, share in zip(mondays, shares, strict=True) if share
        ]
    away = rng.choice(mondays)
    rows.append([name, case.word["off"], *(whole if day == away else "" for day in mondays)])
    leave.append((name, away, away + timedelta(4)))
    title = [[f"Booked time ({unit})"]] * case.maybe("unit stated", 0.6)
    case.tables[rng.choice(["schedule", "bookings", "Resourcing"])] = title + rows
    return {"bookings": bookings, "leave": leave}


def write_case(case, folder):
    """Returns the SOURCE to read."""
    kind = case.pick("file", "csv", "csv", "csv", "xlsx", "xls", "ods", "html")
    if kind in ("xlsx", "xls", "ods"):
        return write_workbook(case.tables, folder / f"firm.{kind}")
    encoding, separator = case.rng.choice(["utf-8", "utf-8-sig", "utf-16"]), case.rng.choice(",;\t")
    for name, rows in case.tables.items():
        if kind == "html":
            cells = (
                "".join(f"<td>{html.escape(str(cell))}</td>" for cell in row).replace("\n", "<br>") for row in rows
            )
            (folder / f"{name}.xls").write_text(
                f"<html><table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>", encoding
            )
        else:
            csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
            (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


def meaning(problem):
    """All that a plan depends on. Bookings count by the day, however they are cut into rows."""
    people, held, work, needs, network = content(problem)
    found = [people, held, work, {(project, need.removesuffix(" at level 1")) for project, need in needs}, network]
    if (calendar := problem._data.calendar) is not None:
        found += [calendar.rate.tolist(), calendar.start.tolist(), calendar.end.tolist(), calendar.roles.load.tolist()]
        for spans in (calendar.bookings, calendar.leave):
            rows = zip(*(column.tolist() for column in spans), strict=True)
            found.append(
                sorted(
                    (who, day, round(load, 6))
                    for who, a, b, load in rows
                    for day in range(a, b + 1)
                    if (day + 3) % 7 < 5
                )
            )
    return found


def outcome(seed, folder):
    """One of right, refused, warned and silent, with the case and what was said. The last two are wrong readings."""
    case = disguise(seed)
    try:
        problem = read(write_case(case, folder), **{"calendar": True} if case.dated else {})
    except InputError as error:
        return "refused", case, str(error)
    if meaning(problem) == meaning(case.truth):
        return "right", case, ""
    # A warning that the true tables also earn, such as a skill that nobody has, says nothing of the misreading.
    news = [warning for warning in problem.warnings if warning not in case.truth.warnings]
    return "warned" if news else "silent", case, "\n".join(news)
