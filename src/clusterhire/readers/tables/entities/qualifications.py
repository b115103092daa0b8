"""A column that the people share with the roles or the projects, such as Grade or Language, is a requirement.

It becomes a skill: one with levels where its values have an order, and otherwise one for each value.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from clusterhire.messages import Remedy
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.levels import grade_rank, level_of
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, says, words
from clusterhire.readers.tables.entities.tidy_table import highest
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.header import extends_tidy
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.lists import Skills, has_one_a_row, list_columns, parsed
from clusterhire.words import listing, people

_USE = "qualification"
_NO_REQUIREMENT = frozenset(
    {"status", "stage", "state", "type", "client", "customer", "currency", "name", "tags", "active"}
)


def _topic(header: str) -> str:
    """`Languages spoken` and `Required language` are about one thing, and so are `Band` and `Min grade`."""
    own = [
        word if word.endswith(("ss", "us")) else word.removesuffix("s")
        for word in english(plain_header(header)).split()
    ]
    own = [word for word in own if word not in words("beside_a_qualification")] or own
    if known := [word for word in own if word in words("qualification")]:
        return known[0]
    return "grade" if own and set(own) <= words("grade") else " ".join(own)


def _is_usual(topic: str) -> bool:
    return topic == "grade" or topic in words("qualification")


def _values(cell: str) -> list[str]:
    parts = (part.strip().removesuffix(".") for part in re.split(r"[;,|\n+&]| and ", cell))
    return [part for part in parts if part and not any(says(part, none) for none in ("nothing", "no", "anything"))]


def _all_values(sheet: Sheet, column: int) -> set[str]:
    return {fold(value) for cell in set(sheet.columns[column]) for value in _values(cell)}


class Qualification:
    """One topic, with the column that has it in each sheet of people, and in each that asks for it."""

    def __init__(self, topic: str, held: dict[Sheet, int]) -> None:
        self.topic, self.held, self.asked = topic, held, dict[Sheet, int]()
        first, column = next(iter(held.items()))
        self.label = topic.capitalize() if _is_usual(topic) else first.title(column)  # plans report on Grade
        self.ranks: dict[str, int] = {}

    def skills_in(self, cell: str, is_asked: bool) -> Skills:
        if not self.ranks:
            return tuple(Skill(self.label if says(one, "yes") else f"{self.label} {one}") for one in _values(cell))
        ranks = [self.ranks[fold(value)] for value in _values(cell)]
        return (Skill(self.label, float(min(ranks) if is_asked else max(ranks))),) if ranks else ()

    def settle_order(self) -> None:
        """By the user's own scale, by numbers, by the usual words, or by what those who have each are paid."""
        columns = [*self.held.items(), *self.asked.items()]
        spelling = {fold(one): one for sheet, at in columns for cell in sheet.columns[at] for one in _values(cell)}
        sheet, column = next(iter(self.asked.items()))
        text, order, is_sure = (
            f"by column {sheet.label(column)}, a role goes only to those who have its {self.label}",
            None,
            True,
        )
        if self.topic in ("grade", "clearance") and (len(spelling) > 1 or self.topic == "grade"):
            order, is_sure = self._order(list(spelling), sheet)
        if order:
            steps = sorted(set(order.values()))
            self.ranks = {value: steps.index(rank) + 1 for value, rank in order.items()}
            ladder = [spelling[value] for value in sorted(order, key=order.__getitem__)]
            text += f", or a higher one, in the order {', '.join(ladder)}"
        off = ". To plan without it, use ", sheet.ignoring(column), "."
        if is_sure and not sheet.choice_of("requirement", column):
            sheet.note("qualification-read", text, *off, column=column)
        elif not is_sure:
            scale = Remedy.of("levels", ",".join(["None", *ladder])) if order else Remedy("levels")
            how = (
                ", which is by their pay. Confirm or change it with "
                if order
                else ". If they have an order, give it, after None, with "
            )
            sheet.warn("order-of-grades", text, how, scale, *off, column=column)

    def _order(self, values: list[str], sheet: Sheet) -> tuple[dict[str, tuple[float, float]] | None, bool]:
        pay, given = self._pay(), sheet.reading.given_levels
        frames = {re.sub(r"\d+", "", value) for value in values}
        numbers = {value: float(found[0]) for value in values if len(found := re.findall(r"\d+", value)) == 1}
        usual = {value: rank for value in values if (rank := grade_rank(value, self.topic)) is not None}
        if given.keys() >= set(values):
            return {value: (given[value], 0) for value in values}, True
        if len(usual) == len(values):
            return {value: (usual[value], pay.get(value, 0)) for value in values}, True
        if len(frames) == 1 and len(numbers) == len(values):
            upwards = [pay[value] for value in sorted(pay, key=numbers.__getitem__)]
            is_first_best = len(upwards) > 1 and all(low > high for low, high in pairwise(upwards))
            return {
                value: (-number if is_first_best else number, 0) for value, number in numbers.items()
            }, not is_first_best
        if pay.keys() == set(values):
            return {value: (pay[value], 0) for value in values}, len(values) == 1
        return None, self.topic != "grade"

    def _pay(self) -> dict[str, float]:
        """The median for each grade, in the first sheet of people."""
        sheet, column = next(iter(self.held.items()))
        found = defaultdict(list)
        for at in [at for name in ("rate", "cost", "bill") for at in sheet.fields.get(name, ())][:1]:
            for grade, cell in zip(sheet.columns[column], sheet.columns[at], strict=True):
                if len(own := _values(grade)) == 1 and (number := contents.number_in(cell)):
                    found[fold(own[0])].append(number)
        return {grade: median(amounts) for grade, amounts in found.items()} if self.topic == "grade" else {}


class Qualifications:
    """It must be made before any skills are read, since such a column could pass for some."""

    def __init__(self, roster: Roster, asking: Sequence[Sheet]) -> None:
        """`asking` are the sheets of projects and of roles."""
        self._people, found = roster, dict[str, Qualification]()
        for sheet in asking if roster.sheets[0].reading.calendar else ():
            for column, topic, held in list(self._shared_with(sheet)):
                found.setdefault(topic, Qualification(topic, held)).asked.setdefault(sheet, column)
        self._all = list(found.values())
        for one in self._all:
            for sheet, column in (*one.held.items(), *one.asked.items()):
                if sheet in one.asked:
                    sheet.give(column, "requirement")
                    sheet.use(column, "requirement")
                else:
                    sheet.release(column)
                    sheet.use(column, _USE)
            one.settle_order()
            self._warn_of_the_ungraded(one)

    def _shared_with(self, sheet: Sheet) -> Iterator[tuple[int, str, dict[Sheet, int]]]:
        chosen = sheet.fields.get("requirement", [])
        # Further columns of the tidy projects are there for tags.
        is_open = sheet.reading.infers and not extends_tidy(sheet.headers, sheet.kind)
        no_requirement = words("other_fact") | words("free_text") | words("someone_else") | _NO_REQUIREMENT
        for column in [*chosen, *(sheet.unread() if is_open else ())]:
            topic, asked = _topic(sheet.headers[column]), _all_values(sheet, column)
            is_usual = _is_usual(topic)
            if not asked or not (held := self._held(topic, asked, is_usual or column in chosen)):
                continue
            first, theirs = next(iter(held.items()))
            topic = topic if is_usual else _topic(first.headers[theirs])
            if column in chosen or _is_usual(topic):
                if column in chosen or not _is_a_skills_level(first, theirs):
                    yield column, topic, held
            elif mentions(topic, no_requirement):
                continue
            elif mentions(topic, words("place") | words("unit_of_the_firm")):
                text = (
                    f"column {sheet.label(column)} limits nobody. "
                    f"To give work only to people of its {first.title(theirs)}, use "
                )
                sheet.note("shared-column-not-used", text, sheet.choosing("requirement", column), ".", column=column)
                sheet.explained.add(column)
            elif all(map(contents.is_text, asked)):
                yield column, topic, held

    def _held(self, topic: str, asked: set[str], is_meant: bool) -> dict[Sheet, int]:
        """By sheet of people: a column on this topic, or else one that has most of the values that are asked for."""
        found = {}
        for sheet in self._people.sheets:
            spare = [
                at
                for at in range(len(sheet.headers))
                if at in sheet.unread() or sheet.used.get(at) in ("type", "title", "tag", _USE)
                if at not in sheet.fields.get("title", ())
            ]
            topics = {
                at: _topic(sheet.headers[at]) for at in spare if sheet.headers[at] and at not in list_columns(sheet)
            }
            shares = {at: len(asked & _all_values(sheet, at)) / len(asked) for at in topics}
            same = [at for at, own in topics.items() if own == topic and (shares[at] or is_meant)]
            known = [at for at, own in topics.items() if is_meant or _is_usual(own)]
            alike = [at for at in known if shares[at] > 0.5 and all(map(contents.is_text, asked))]
            if columns := same or alike:
                found[sheet] = max(columns, key=shares.__getitem__)
        is_grade = topic == "grade" and not any(asked & _all_values(*pair) for pair in found.items())
        return {} if is_grade and not all(grade_rank(value) is not None for value in asked) else found

    def _warn_of_the_ungraded(self, one: Qualification) -> None:
        for sheet in self._people.sheets if one.topic == "grade" else ():
            cells = sheet.columns[one.held[sheet]] if sheet in one.held else [""] * len(sheet.rows)
            graded = {name for name, cell in zip(sheet.names, cells, strict=True) if _values(cell)}
            if lacking := sorted(set(sheet.names) - graded):
                text = (
                    f"no grade is given for {people(len(lacking))} ({listing(lacking, 3)}), "
                    "so they can take no role that asks for one."
                )
                sheet.warn("no-grade", text, column=one.held.get(sheet))

    def asked_in(self, sheet: Sheet) -> list[Skills] | None:
        """By row. None if the sheet asks for none."""
        return self._by_row(sheet, [(one, one.asked[sheet]) for one in self._all if sheet in one.asked], is_asked=True)

    def added_to(self, table: Table, sheet: Sheet) -> Table:
        """A tidy table of experts, with what its sheet says that they hold."""
        rows = self._by_row(sheet, [(one, one.held[sheet]) for one in self._all if sheet in one.held], is_asked=False)
        if rows is None:
            return table
        held = by_name(sheet, rows)
        pairs = zip(table.columns["name"], table.columns["skills"], strict=True)
        skills = Parsed(highest((*own, *held.get(name.strip(), ()))) for name, own in pairs)
        return replace(table, columns=table.columns | {"skills": skills})

    def _by_row(
        self, sheet: Sheet, columns: Sequence[tuple[Qualification, int]], is_asked: bool
    ) -> list[Skills] | None:
        if not columns:
            return None
        read = [{cell: one.skills_in(cell, is_asked) for cell in set(sheet.columns[at])} for one, at in columns]
        rows = zip(*(sheet.columns[at] for _, at in columns), strict=True)
        return [tuple(skill for known, cell in zip(read, row, strict=True) for skill in known[cell]) for row in rows]


def by_name(sheet: Sheet, rows: Sequence[Skills]) -> dict[str, Skills]:
    found: dict[str, Skills] = defaultdict(tuple)
    for name, skills in zip(sheet.names, rows, strict=True):
        found[name.strip()] += skills
    return dict(found)


def _is_a_skills_level(sheet: Sheet, column: int) -> bool:
    """Beside one skill a row, a Level such as 3 or Senior is that skill's."""
    if column not in sheet.fields.get("level", ()) or len(listed := list_columns(sheet)) != 1:
        return False
    skills = [parsed(sheet, listed[0]).skills[cell] for cell in sheet.columns[listed[0]]]
    return has_one_a_row(sheet, skills) and all(
        level_of(cell, sheet.level_words) is not None for cell in set(sheet.columns[column])
    )
