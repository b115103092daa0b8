"""Edits a made-up firm, drops next week's files, and checks each edit against identities that no file shows.

`python tests/next_week.py 1000` runs that many seeds, and counts what became of the edits.
"""

import random
import sys
from collections import Counter
from copy import deepcopy
from datetime import date, timedelta
from itertools import count

from clusterhire.workbench.cache import StoreCache
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.changes.cells import DeleteRows, SetCells
from clusterhire.workbench.changes.files import add_file
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.store import digest_of

GIVEN, FAMILY = ["Anna", "Tom", "Ida", "Raj", "Eva"], ["Smith", "Jones", "Able", "Gone", "Roy", "Berg", "Mota", "Lind"]
WORK = [
    f"{one} {other}"
    for one in ("Data", "Cloud", "Brand", "Risk", "Sales", "Store")
    for other in ("audit", "portal", "model", "review", "pilot", "move")
]
# By kind of table: its file, and the figure that is edited, under its header in the file and in the tidy table.
KINDS = {
    "experts": ("staff.csv", "Day rate", "rate"),
    "projects": ("deals.csv", "Value", "profit"),
    "bookings": ("bookings.csv", "Load", "load"),
}


class Firm:
    """Each row is a dict of its cells, with its true identity under "who"."""

    def __init__(self, rng, may_have_namesakes):
        self.rng, self.numbers, self.names = rng, count(1), set()
        self.ids = rng.choice(["none", "none", "own", "in order", "renumbered"])
        self.has_split_names, self.may_have_namesakes = rng.random() < 0.5, may_have_namesakes
        self.rows, self.shuffled, self.title = {kind: [] for kind in KINDS}, False, ""
        for kind, size in (("experts", 10), ("projects", 8), ("bookings", 12)):
            for _ in range(size):
                self.add(kind)

    def fresh(self, names):
        name = self.rng.choice(sorted(set(names) - self.names))
        self.names.add(name)
        return name

    def add(self, kind, namesake=None):
        rng, who = self.rng, next(self.numbers)
        start = date(2027, 1, 4) + timedelta(weeks=who)
        dates = {"Start": str(start), "End": str(start + timedelta(rng.choice([4, 11, 25])))}
        skills = {"Skills": rng.choice(["SQL", "Design", "SQL;Design"])}
        if kind == "experts":
            number = 1000 + 37 * who % 997 if self.ids == "own" else 100 + len(self.rows[kind])
            row = {"Name": namesake or self.person(), "Office": rng.choice(["Oslo", "Rome"])} | skills
            row |= {"Day rate": str(400 + who), "Employee ID": f"E{number}"}
        elif kind == "projects":
            row = {"Client": rng.choice(["Acme", "Bolt", "Core"]), "Deal": self.fresh(WORK)}
            row |= {"Value": str(rng.randrange(2, 6) * 10_000)} | skills | dates
        else:
            row = {"of": rng.choice(self.rows["experts"][:5])} | dates | {"Load": rng.choice(["10%", "20%"])}
        self.rows[kind].append(row | {"who": who})

    def person(self):
        return self.fresh(f"{given} {family}" for given in GIVEN for family in FAMILY)

    def a_week_passes(self):
        rng, people = self.rng, self.rows["experts"]
        before = {kind: list(own) for kind, own in self.rows.items()}
        for kind in KINDS:
            for _ in range(rng.randrange(4)):
                self.add(kind)
        gone = [row for kind in KINDS for row in before[kind] if rng.random() < 0.08]
        booked = [row["of"] for row in self.rows["bookings"]]
        for person in (one for one in before["experts"] if one not in booked and rng.random() < 0.15):
            # With no id, nothing could tell a leaver from a namesake who joins in the same week.
            if self.ids in ("own", "in order") or (self.may_have_namesakes and person not in gone):
                self.add("experts", namesake=person["Name"])
        for row in (row for own in before.values() for row in own if rng.random() < 0.06):
            if "of" in row:
                row["End"] = str(date.fromisoformat(row["End"]) + timedelta(7))
            else:
                row |= {"Name": self.person()} if "Name" in row else {"Deal": self.fresh(WORK)}
        for row in (row for row in (*people, *self.rows["projects"]) if rng.random() < 0.1):
            row["Skills"] = "Design;Python"
        for own in self.rows.values():
            own[:] = [row for row in own if row not in gone and row.get("of") not in gone]
            rng.shuffle(own)
        self.shuffled, self.title = rng.random() < 0.6, rng.choice(["", "", "Exported on Monday\n"])

    def cells(self, at, row):
        cells = ({"Person": row["of"]["Name"]} if "of" in row else {}) | row
        if "Name" in row and self.has_split_names:
            cells = dict(zip(("First name", "Last name"), cells.pop("Name").split(), strict=True)) | cells
        if "Name" in row and self.ids == "renumbered":
            cells["Employee ID"] = f"E{100 + at}"
        hidden = ("who", "of", "Employee ID" if self.ids == "none" else "")
        return {header: cell for header, cell in cells.items() if header not in hidden}

    def text(self, kind):
        rows = [self.cells(at, row) for at, row in enumerate(self.rows[kind])]
        headers = self.rng.sample(list(rows[0]), len(rows[0])) if self.shuffled else list(rows[0])
        return self.title + "".join(",".join(line) + "\n" for line in (headers, *(map(r.get, headers) for r in rows)))

    def identities(self, kind, table, is_sheet):
        """By row of the table."""
        own = self.rows[kind]
        if is_sheet:
            return {at: row["who"] for at, row in enumerate(own, 1 + bool(self.title))}
        if kind == "bookings":
            known = {row["Start"]: row["who"] for row in own}
            return {at: known[row[1]] for at, row in enumerate(table.base[1:], 1)}
        known = {row.get("Name") or row["Deal"]: row["who"] for row in own}
        known |= {f"{row['Name']} ({row['Employee ID']})": row["who"] for row in own if "Name" in row}
        return {at: known[row[0]] for at, row in enumerate(table.base[1:], 1)}


class Bench(dict):
    """A workspace whose files are kept in memory, by digest."""

    def __init__(self):
        self.workspace, self.cache = Workspace(name="Firm"), StoreCache(self)
        self.workspace.sources.options.calendar = True

    def blob(self, _, digest):
        return self[digest]

    def open(self):
        return OpenScenario(self.cache, "", self.workspace, "base")

    def drop(self, firm):
        for kind, (name, _, _) in KINDS.items():
            content = firm.text(kind).encode()
            self[digest_of(content)] = content
            add_file(self.open(), name, content)


def fates(seed):
    """Counts the edits that were "applied" to their own record, "asked" about, "misplaced" or "lost"."""
    rng, is_sheet, bench = random.Random(seed), seed % 2 == 0, Bench()
    bench.drop(firm := Firm(rng, may_have_namesakes=is_sheet))
    tables, made, changes = bench.open().tables, {}, []
    for kind, (file, header, field) in KINDS.items():
        name, title = (f"file:{file}", header) if is_sheet else (kind, field)
        table = tables.named(name)[0]
        identities = firm.identities(kind, table, is_sheet)
        deleted, *edited = rng.sample(sorted(identities), 4)
        texts = {row: f"{at + 71}%" if kind == "bookings" else str(at + 771) for at, row in enumerate(edited)}
        made[kind] = name, title, {identities[row]: texts.get(row) for row in (deleted, *edited)}
        cells = [(row, table.base[0].index(title), text) for row, text in texts.items()]
        changes[:0] = [SetCells(kind="set cells", table=name, cells=cells)]
        changes[1:1] = [DeleteRows(kind="delete rows", table=name, rows=[deleted])]
    for change in changes:
        change.apply(bench.open())

    before = deepcopy(firm.rows)
    firm.a_week_passes()
    bench.drop(firm)
    found, tables = Counter(), bench.open().tables
    for kind, (name, title, wanted) in made.items():
        table = tables.named(name)[0]
        identities = firm.identities(kind, table, is_sheet)
        column = table.base[is_sheet and bool(firm.title)].index(title)
        applied = {identities.get(row): None for row in table.edit_at if row in table.deleted}
        applied |= {identities.get(row): table.cell(row, at) if at == column else "" for row, at in table.was}
        for row in table.edit_at:  # a booking that was edited, and has gone with its person
            if row in table.deleted and not table.edit_of(row).deleted:
                applied[identities[row]] = table.edit_of(row).cells[0].now
        asked = {doubt.edit.cells[0].now if doubt.edit.cells else None for doubt in table.doubts}
        found["misplaced"] += len(applied.items() - wanted.items())
        for who, text in wanted.items():
            why = _what_befell(*(next((r for r in own[kind] if r["who"] == who), None) for own in (before, firm.rows)))
            fate = "applied" if (who, text) in applied.items() else f"asked, {why}" if text in asked else "lost"
            found[fate] += 1
    return found


def _what_befell(before, after):
    if after is None:
        return "gone"
    key, now = ([row.get("of", row).get("Name"), row.get("Deal"), row.get("End")] for row in (before, after))
    return "renamed" if key != now else "unchanged"


if __name__ == "__main__":
    print(dict(sorted(sum(map(fates, range(int(sys.argv[1]))), Counter()).items())))
