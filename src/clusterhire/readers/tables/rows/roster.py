"""Who or what each row of the experts or the projects is, and the ways in which other tables may refer to them."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from clusterhire.errors import quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.names import Directory
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.skills import BULLETS
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, says, words
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.reading import LeftOut
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.lists import list_columns
from clusterhire.words import listing

Names = tuple[Sequence[str], int]  # and the column that they are from

_LIST = re.compile(rf"[;|\n\[{{={BULLETS}]|,.*,|,\S|: ")
_FACTS = ("cost", "rate", "profit", "capacity")


def stated_names(sheet: Sheet, field: str = "name") -> Names | None:
    """One name column, or first and last names. Where there are both, "Name" may be only the surname."""
    first, last = sheet.fields.get("first"), sheet.fields.get("last") or sheet.fields.get(field)
    if not first and "last" in sheet.fields and field in sheet.fields and _is_given_name(sheet, field):
        first = sheet.fields[field]
    elif (
        field in sheet.fields
        and ("last" in sheet.fields or not first or _has_given_name(sheet, field))
        and not is_reference(sheet.headers[sheet.fields[field][0]])
    ):
        first = None
    if first and last:
        pairs = zip(sheet.use(first[0], "name"), sheet.use(last[0], "name"), strict=True)
        return [f"{given.strip()} {family.strip()}".strip() for given, family in pairs], first[0]
    for name in (field, "email", "id", "first", "last"):
        if name in sheet.fields and (column := sheet.column_of(name)) is not None:
            return sheet.columns[column], column
    return None


def is_reference(header: str) -> bool:
    return bool(re.search(r"\b(id|code|no|number|e ?mail)\b", english(plain_header(header))))


def _is_given_name(sheet: Sheet, field: str) -> bool:
    """Beside Surname, Name is the given name if it does not have the surname in it."""
    pairs = list(zip(*(sheet.columns[sheet.fields[name][0]][:20] for name in (field, "last")), strict=True))
    return sheet.in_english[sheet.fields[field][0]] == "name" and not any(
        fold(last) in fold(name) for name, last in pairs if last
    )


def _has_given_name(sheet: Sheet, field: str) -> bool:
    pairs = list(zip(*(sheet.columns[sheet.fields[name][0]][:20] for name in (field, "first")), strict=True))
    return 2 * sum(fold(first) in fold(name) for name, first in pairs if first) > len(pairs)


def reference_key(reference: str) -> str:
    """A spreadsheet drops the zeros of 007, and a data frame adds one to 7."""
    number = re.fullmatch(r"0*([0-9]+)(\.0)?", reference.strip())
    return number[1] if number else fold(reference)


def filled_down(sheet: Sheet, names: Sequence[str], facts: Sequence[int] = ()) -> list[str]:
    """A row with no name and none of these facts goes on with the row above."""
    filled = list(map(str.strip, names))
    for at in () if all(filled) else range(1, len(filled)):
        if not filled[at] and not any(sheet.columns[column][at].strip() for column in facts):
            filled[at] = filled[at - 1]
    return filled


class Roster:
    """Names every row of the sheets, and takes out of them those that are not data or do not count."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets, self.kind = sheets, sheets[0].kind
        self.name_columns: dict[Sheet, int] = {}
        self.left_out: set[str] = set()
        self._set_aside: list[Sheet] = []  # the rows of those who were left out
        self.namesakes: dict[str, str] = {}  # a name that several have, folded, and what one of them is now called
        self._meanings: dict[str, set[str]] = defaultdict(set)
        for sheet in sheets:
            drop_totals_and_notes(sheet)
            if (found := found_names(sheet)) is None:
                sheet.ask(["name"], "No column gives the names.")
                continue
            sheet.names, self.name_columns[sheet] = found
            if len(set(sheet.names)) < len(sheet.names) or not all(sheet.names):
                self._tell_apart(sheet)
            self._learn_references(sheet)
            self._leave_out(sheet)

    @cached_property
    def directory(self) -> Directory:
        names = [name.strip() for sheet in self.sheets for name in sheet.names]
        return Directory(list(dict.fromkeys([*names, *self.left_out])), self.kind.removesuffix("s"))

    @property
    def ids(self) -> dict[str, str]:
        """By name, where they have one."""
        pairs = (
            zip(sheet.names, sheet.columns[at], strict=True)
            for sheet in self.sheets
            for at in sheet.fields.get("id", ())[:1]
            if at != self.name_columns[sheet]
        )
        return {name.strip(): mark.strip() for own in pairs for name, mark in reversed(list(own)) if mark.strip()}

    @property
    def gone(self) -> set[str]:
        """Those who were left out, and whom no other sheet has kept."""
        return self.left_out - {name.strip() for sheet in self.sheets for name in sheet.names}

    def with_left_out(self) -> "Roster":
        """A copy on trial, as if no filter had left anyone out."""
        whole = copy.copy(self)
        whole.sheets, whole.left_out = [sheet.copy_on_trial() for sheet in (*self.sheets, *self._set_aside)], set()
        return whole

    def leave_out(self, names: Collection[str], why: str) -> None:
        """As a filter would have. It must come before any table is joined."""
        self.left_out.update(names)
        for sheet in self.sheets if names else ():
            _note_left_out(sheet, {at: (why,) for at, name in enumerate(sheet.names) if name.strip() in names})
            sheet.drop((at for at, name in enumerate(sheet.names) if name.strip() in names), silently=True)
            self._check_for_rows(sheet)

    @property
    def has_other_names(self) -> bool:
        return bool(self._meanings or self.namesakes)

    def find(self, reference: str) -> str | None:
        """The name that a name, an id or an e-mail address stands for. It may be of a row that was left out."""
        if not reference.strip():
            return None
        if (at := self.directory.find(reference.strip())) is not None:
            return self.directory.names[at]
        meant = self._meanings.get(reference_key(reference), ())
        return next(iter(meant)) if len(meant) == 1 else None

    def resolved(self, references: Sequence[str]) -> Sequence[str]:
        meant = {one: self.find(one) or one for one in set(references) - self.directory.exact.keys()}
        return [meant.get(one, one) for one in references] if meant else references

    def drop_left_out(self, extra: Sheet) -> None:
        if self.left_out:
            extra.drop((at for at, name in enumerate(extra.names) if name in self.left_out), silently=True)

    def agreement(self, references: Iterable[str]) -> float:
        """The share of the distinct references that are the roster's, or of the roster that they name."""
        distinct = set(filter(None, map(str.strip, references)))
        found = sum(self.find(one) is not None or fold(one) in self.namesakes for one in distinct)
        return found / max(1, min(len(distinct), len(self.directory.names)))

    def _tell_apart(self, sheet: Sheet) -> None:
        """Rows of one name with different ids are of different people, or projects."""
        facts = [at for name in (*_FACTS, "id", "email") for at in sheet.fields.get(name, ())]
        continues = len(list_columns(sheet)) == 1
        names = filled_down(sheet, sheet.names, facts) if continues else [name.strip() for name in sheet.names]
        for column in (sheet.fields[name][0] for name in ("id", "email", "client") if name in sheet.fields):
            marks, by_name = filled_down(sheet, sheet.columns[column], facts), defaultdict(set)
            for name, mark in zip(names, marks, strict=True):
                by_name[name].update([fold(mark)] * bool(mark and name))
            shared = {name for name, found in by_name.items() if len(found) > 1}
            if shared and column != self.name_columns[sheet] and not _numbers_the_rows(sheet, column, names):
                new = [
                    f"{name} ({mark})" if name in shared and mark else name
                    for name, mark in zip(names, marks, strict=True)
                ]
                renamed = {one: fold(name) for name, one in zip(names, new, strict=True) if name != one}
                self.namesakes |= {name: one for one, name in renamed.items()}
                sheet.note(
                    "namesakes-renamed",
                    f"namesakes are told apart by their {sheet.title(column)}: {listing(list(renamed), 4)}.",
                    column=column,
                )
                names = new
            if not shared and all(marks):
                break
        sheet.names = names

    def _learn_references(self, sheet: Sheet) -> None:
        others = [sheet.use(at, name) for name in ("email", "id") for at in sheet.fields.get(name, ())]
        if "first" in sheet.fields and "last" in sheet.fields:
            given, family = (sheet.columns[sheet.fields[name][0]] for name in ("first", "last"))
            others.append(
                [f"{last}, {first}" if first or last else "" for first, last in zip(given, family, strict=True)]
            )
        for column in others:
            for reference, name in zip(column, sheet.names, strict=True):
                if reference.strip() and name.strip():
                    self._meanings[reference_key(reference)].add(name.strip())

    def _leave_out(self, sheet: Sheet) -> None:
        """The rows of a name go together where only the first states its facts."""
        names = sheet.reading.earlier_left_out.get(self.kind)
        earlier = [at for at, name in enumerate(sheet.names) if name in names] if names else []
        if not (out := rows_left_out(sheet, earlier)):
            return
        judged = [column for column, name in sheet.used.items() if name in ("status", "filter")]
        stated = {at for column in judged for at in sheet.matching(column, str.strip)}
        gone = {sheet.names[at] for at in out} - {sheet.names[at] for at in stated - out.keys()}
        _note_left_out(sheet, {at: why for at, why in out.items() if sheet.names[at] in gone})
        self._set_aside.append(aside := sheet.copy_on_trial())
        aside.drop(at for at, name in enumerate(sheet.names) if name not in gone)
        sheet.drop({*out, *(at for at, name in enumerate(sheet.names) if name in gone)}, silently=True)
        self.left_out |= {name.strip() for name in gone}
        self._check_for_rows(sheet)

    def _check_for_rows(self, sheet: Sheet) -> None:
        if not sheet.rows and len(self.sheets) == 1:
            sheet.fault(
                None,
                None,
                "all-rows-left-out",
                "Every row was left out. Use ",
                Remedy("keep-all-rows"),
                ", or another ",
                Remedy("where"),
                ".",
            )


def _note_left_out(sheet: Sheet, reasons: Mapping[int, tuple[Part, ...]]) -> None:
    found = {sheet.names[at].strip(): LeftOut(sheet.rows[at], reasons[at]) for at in sorted(reasons, reverse=True)}
    sheet.left_out = {**sheet.left_out, **found}


def _numbers_the_rows(sheet: Sheet, column: int, names: Sequence[str]) -> bool:
    """In a table with a row for each skill, a bare id may be the row's and not the person's."""
    if sheet.in_english[column] != "id" or len(set(sheet.columns[column])) < len(names):
        return False
    if any(re.search("[;,]", cell) for at in list_columns(sheet) for cell in sheet.columns[at][: contents.SAMPLE]):
        return False
    facts = [sheet.columns[at] for name in _FACTS for at in sheet.fields.get(name, ())]
    repeats = sum(times > 1 for times in Counter(names).values())
    return len(set(zip(names, *facts, strict=True))) == len(set(names)) and (repeats > 1 or bool(facts))


def found_names(sheet: Sheet) -> Names | None:
    """Where no header says name, the contents may. Ids and e-mail addresses are the last resort."""
    named = [at for at in sheet.fields.get("name", ()) if not is_reference(sheet.headers[at])]
    if not (named or {"first", "last"} & sheet.fields.keys() or sheet.choice_for("name")):
        if (column := _unheaded_text(sheet)) is not None:
            sheet.give(column, "name")
        else:
            _guess_names(sheet)
    elif named and sheet.kind == "projects" and (column := _title_within_a_project(sheet, named[0])) is not None:
        sheet.give(column, "name", likely=True)
    return stated_names(sheet)


def _title_within_a_project(sheet: Sheet, column: int) -> int | None:
    """An issue tracker puts one project's name on many rows, each of which has its own title and amount."""
    if sheet.header.is_tidy or sheet.choice_for("name") or len(set(sheet.columns[column])) == len(sheet.rows):
        return None
    amounts = [sheet.columns[at] for at in sheet.fields.get("profit", ())]
    priced = {row for row in zip(sheet.columns[column], *amounts, strict=True) if all(row)}
    is_one_project = len(set(sheet.columns[column])) == 1 and not amounts
    titles = (at for at in _could_be_names(sheet) if mentions(sheet.headers[at], words("row_title")))
    return next(titles, None) if is_one_project or len(priced) > len({row[0] for row in priced}) else None


def _unheaded_text(sheet: Sheet) -> int | None:
    """A matrix often leaves its top left corner empty."""
    for column, header in enumerate(sheet.headers):
        if header:
            return None
        if any(re.search(r"[^\W\d]", cell) for cell in sheet.columns[column]):
            return column
    return None


def _could_be_names(sheet: Sheet) -> list[int]:
    """The columns of plain text that tell the most rows apart, and agree with the amounts where they repeat."""
    spare = sorted([*sheet.unread(), *sheet.fields.get("client", ()), *sheet.fields.get("title", ())])
    facts = [sheet.columns[at] for name in _FACTS for at in sheet.fields.get(name, ())]
    sizes = {}
    for at in spare:
        cells, sample = sheet.columns[at], contents.sample(sheet.columns[at])
        is_other = mentions(
            sheet.headers[at], (words("not_a_list") | words("someone_else")) - {"name", "client", "account", "company"}
        )
        if (
            contents.share(sample, contents.is_text) > 0.8
            and all(cells)
            and not is_other
            and contents.share(sample, _LIST.search) <= 0.3
        ):
            is_unique = len(set(cells)) == len(cells)
            if is_unique or (
                facts and list_columns(sheet) and len(set(zip(cells, *facts, strict=True))) == len(set(cells))
            ):
                sizes[at] = len(set(cells))
    return [at for at, size in sizes.items() if size == max(sizes.values())]


def _look_like_names(sheet: Sheet, column: int) -> bool:
    pattern = r"[^\Wa-z]\S*( \S+){0,2} [^\Wa-z]\S*" if sheet.kind == "experts" else r"\S+( \S+){0,5}"
    return contents.share(contents.sample(sheet.columns[column]), re.compile(pattern).fullmatch) > 0.8


def _guess_names(sheet: Sheet) -> None:
    """The one column that could hold them, or of several the leading one; failing any, an index."""
    texts, references = (
        _could_be_names(sheet),
        [at for name in ("name", "id", "email") for at in sheet.fields.get(name, ())],
    )
    texts = [
        at for at in texts if re.search(r"\b(name|title)\b", sheet.in_english[at]) and at in sheet.unread()
    ] or texts
    if references:
        texts = [at for at in texts if at in sheet.unread() and _look_like_names(sheet, at)]
        if len(texts) == 1:
            sheet.fields.setdefault("id", references[:1])
            sheet.give(texts[0], "name", likely=True)
        return
    is_index = sheet.rows and len(set(sheet.columns[0])) == len(sheet.rows) and 0 in sheet.unread()
    has_index = bool(is_index) and (not sheet.in_english[0] or says(sheet.headers[0], "index"))
    if texts and (len(texts) == 1 or texts[0] == has_index):
        sheet.give(texts[0], "name", likely=True)
    elif has_index:
        sheet.give(0, "name")
        sheet.note(
            "numbers-as-names",
            f"no column gives names, so the numbers in column {sheet.label(0)} stand for them.",
            column=0,
        )


def check_for_namesakes(sheet: Sheet, column: int, references: Sequence[str], roster: Roster) -> None:
    for at, reference in enumerate(references) if roster.namesakes else ():
        if example := roster.namesakes.get(fold(reference)):
            sheet.fault(
                at,
                column,
                "ambiguous-name",
                f"Several {roster.kind} are called {quoted(reference)}. Say which, as in {example}.",
            )
