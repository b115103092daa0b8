"""Knows a row and a column again in a newer version of their table, or says that it cannot be sure."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import chain

from clusterhire.model.api import fold, header_key
from clusterhire.readers.cells.contents import day_in
from clusterhire.readers.files.grid import column_letter
from clusterhire.workbench.document.sources import CellEdit, Record
from clusterhire.workbench.layouts import Layout, Rows, cell_of, is_counter
from clusterhire.workbench.names import Names

MOST_SUGGESTIONS = 3
_MOST_OTHER_CELLS = 24  # kept of a row that its key tells apart
_MOST_BESIDE = 12
_LONGEST_FACT = 100
_COMMONEST_CLUE = 200  # rows; a word that more have says too little to be worth the time
# Labels of what a row does not show. No header's label begins with a space.
HIDDEN_ID, HIDDEN_PROJECT, MARK_OF, _ABOVE = " id", " project", " mark of ", " above "

Hidden = Mapping[str, Callable[[int], str]]  # by label: what it is for a row


class Records:
    """The rows of one version of a table, with each cell under its column's label."""

    def __init__(
        self,
        rows: Rows,
        layout: Layout,
        hidden: Hidden | None = None,
        names: Mapping[int, Names] | None = None,
        refers: bool = False,
    ) -> None:
        """`names` are by column. A table `refers` to people and projects, unless it is their own."""
        self.refers = refers
        self.rows, self.layout, self._hidden, self.names = rows, layout, hidden or {}, names or {}
        self.labels = [header_key(header) or f"#{column_letter(at)}" for at, header in enumerate(layout.headers)]
        self.columns: dict[str, list[int]] = {}
        for at, label in enumerate(self.labels):
            self.columns.setdefault(label, []).append(at)
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[int]]] = {}
        self._tallies: dict[int, Counter[str]] = {}
        self._counters: dict[str, bool] = {}

    @cached_property
    def version(self) -> str:
        hidden = (map(fact, range(len(self.rows))) for fact in self._hidden.values())
        return _digest("\x1e".join(map("\x1f".join, chain(self.rows, hidden))))

    def describe(self, row: int) -> Record:
        layout, cells = self.layout, self.rows[row]
        labels = [self.labels[at] for at in layout.key] + [label for label in self._hidden if label != HIDDEN_ID]
        if layout.fills_down and not cell_of(cells, layout.key[0]).strip():
            labels.append(_ABOVE + labels[0])
        id_label = HIDDEN_ID if layout.id is None else self.labels[layout.id]
        own_id = self._facts(row, [id_label] if self._has(id_label) else [])
        if not any(own_id.values()) or len(self._having(own_id)) > 1:
            labels, own_id = [*labels, *own_id], {}
        key = self._facts(row, labels)
        namesakes, others = self._having(key), [label for label in self.columns if label not in key | own_id]
        rest = self._facts(row, others if len(namesakes) > 1 else others[:_MOST_OTHER_CELLS])
        copies = self._having(key | rest) if len(namesakes) > 1 else namesakes
        counts = {"namesakes": len(namesakes), "copies": len(copies), "nth": copies.index(row)}
        rare = [label for label, text in rest.items() if text and self._times(self.columns[label][0])[text] == 1]
        telling = [self.labels[at] for at in layout.telling if self.labels[at] in rest]
        kin = [other for other in self._having(self._facts(row, labels[:1]))[:_MOST_BESIDE] if other not in namesakes]
        beside = [self._key_digest(other, key) for other in kin]
        clues = {"rare": rare, "telling": telling, "beside": beside}
        return Record.model_validate(
            {"version": self.version, "row": row, "id": own_id, "key": key, "rest": rest} | clues | counts
        )

    def was_beside(self, record: Record, row: int) -> bool:
        """Whether the row was there, as another, when the record was made."""
        return all(map(self._has, record.key)) and self._key_digest(row, record.key) in record.beside

    def _key_digest(self, row: int, labels: Iterable[str]) -> str:
        return _digest("\x1f".join(map(_plain, self._facts(row, labels).values())))

    def unshown(self, row: int) -> list[str]:
        """What the files say of a row, beside its cells."""
        return [self._fact(row, label) for label in self._hidden]

    def describe_added(self, cells: Sequence[str]) -> Record:
        key = {self.labels[at]: self._shown(cells, self.labels[at]) for at in self.layout.key}
        return Record(version=self.version, key=key, namesakes=len(self._having(key)))

    def find(self, record: Record, typed: Sequence[CellEdit] = ()) -> int | None:
        """None unless it is certain. A row is no less itself for having caught up with what was `typed` in it."""
        if record.version == self.version:
            return record.row if record.row < len(self.rows) else None
        namesakes = self.namesakes(record)
        for label in filter(self._has, record.id):
            return self._by_id(record, label, namesakes)
        is_named = any(list(record.key.values())[:1])
        if len(namesakes) == record.namesakes == 1 and is_named:
            row = namesakes[0]
            return None if self._differs(record, row, typed) or self._may_be_a_newcomer(record, row) else row
        return self._unchanged(record, namesakes)

    def namesakes(self, record: Record) -> list[int]:
        """The rows that have its whole key."""
        key = {label: text for label, text in record.key.items() if self._has(label) or not label.startswith(" ")}
        return self._having(key) if key and all(map(self._has, key)) else []

    def _differs(self, record: Record, row: int, typed: Sequence[CellEdit]) -> bool:
        mine = {header_key(cell.header): _plain(cell.now) for cell in typed}
        return any(
            _plain(self._fact(row, label)) not in (_plain(record.rest.get(label, "")), mine.get(label))
            for label in filter(self._has, record.telling)
        )

    def _may_be_a_newcomer(self, record: Record, row: int) -> bool:
        """It has the key, but nothing else, or what only the old row had is now in another that fits as well."""
        agreement = self._agreement(record, row)
        if all(agreement):
            return False
        if len(agreement) > 2 and not any(agreement):
            return True
        labels = (label for label in record.rare if self._has(label) and not self._is_counter(label))
        holders = (self._having({label: record.rest.get(label, "")}) for label in labels)
        rivals = (rows[0] for rows in holders if len(rows) == 1 and rows[0] != row)
        return any(sum(self._agreement(record, rival)) >= sum(agreement) for rival in rivals)

    def _by_id(self, record: Record, label: str, namesakes: Sequence[int]) -> int | None:
        holders = self._having(record.id)
        if len(both := [row for row in holders if row in namesakes]) == 1 and len(namesakes) == record.namesakes == 1:
            return both[0]
        if self._is_counter(label):  # the rows may have been numbered afresh, so all the rest must agree
            row = self._unchanged(record, namesakes)
            return row if record.copies == 1 else None
        if len(holders) == 1 and (both or any(self._agreement(record, holders[0]))):
            return holders[0]
        return None

    def _unchanged(self, record: Record, namesakes: Sequence[int]) -> int | None:
        """Among namesakes, only a row that is just as it was can be told. Exact copies stand for each other."""
        rest = {label: text for label, text in record.rest.items() if self._has(label)}
        if not namesakes or (record.namesakes > 1 and rest != record.rest):
            return None
        same = sorted(set(namesakes).intersection(self._having(rest)))
        return same[record.nth] if record.nth < len(same) == record.copies else None

    def _agreement(self, record: Record, row: int) -> list[bool]:
        filled = ((label, text) for label, text in record.rest.items() if text and self._has(label))
        return [_plain(self._fact(row, label)) == _plain(text) for label, text in filled]

    def find_column(self, cell: CellEdit, cells: Sequence[str]) -> int | None:
        """None unless it is certain. `cells` are the row's, which tell apart the columns that share a header."""
        if cell.version == self.version:
            return cell.column
        if not (label := header_key(cell.header)):
            is_bare = not cell_of(self.layout.headers, cell.column)
            return cell.column if is_bare and cell_of(cells, cell.column) == cell.was else None
        columns = self.columns.get(label, [])
        if len(columns) == 1 and not cell.among:
            return columns[0]
        holders = [at for at in columns if cell_of(cells, at) == cell.was]
        return holders[0] if len(holders) == 1 and self.among(cells, cell.header) == cell.among else None

    def among(self, cells: Sequence[str], header: str) -> list[str]:
        columns = self.columns.get(header_key(header), [])
        return sorted(cell_of(cells, at) for at in columns) if len(columns) > 1 else []

    def likeliest(self, record: Record) -> list[int]:
        """The rows that most resemble it, for the user to choose from. Rare words count most."""
        scores: dict[int, float] = defaultdict(float)
        for weight, facts in ((2, record.id), (2, record.key), (1, record.rest)):
            for rows in (self._by_word.get(word, ()) for word in _words(facts.values())):
                for row in rows if len(rows) <= _COMMONEST_CLUE else ():
                    scores[row] += weight / len(rows)
        best = Counter(scores).most_common(MOST_SUGGESTIONS)
        return [row for row, score in best if 3 * score >= best[0][1]]

    @cached_property
    def _by_word(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for row in range(self.layout.header_row + 1, len(self.rows)):
            for word in _words(self.rows[row]):
                found[word].append(row)
        return found

    def _is_counter(self, label: str) -> bool:
        if label not in self._counters:
            rows = range(self.layout.header_row + 1, len(self.rows))
            self._counters[label] = is_counter(self._fact(row, label) for row in rows)
        return self._counters[label]

    def _times(self, column: int) -> Counter[str]:
        if column not in self._tallies:
            self._tallies[column] = Counter(row[column].strip() for row in self.rows if column < len(row))
        return self._tallies[column]

    def _has(self, label: str) -> bool:
        return label in self._hidden or label.removeprefix(_ABOVE) in self.columns

    def _facts(self, row: int, labels: Iterable[str]) -> dict[str, str]:
        return {label: self._fact(row, label) for label in labels}

    def _fact(self, row: int, label: str) -> str:
        if label in self._hidden:
            return self._hidden[label](row)
        if label.startswith(_ABOVE):
            above = (self._shown(self.rows[at], label.removeprefix(_ABOVE)) for at in range(row, -1, -1))
            return next(filter(None, above), "")
        return self._shown(self.rows[row], label)

    def _shown(self, cells: Sequence[str], label: str) -> str:
        """Columns that share a header count as one, in whatever order they stand."""
        return _short(" / ".join(sorted(self._stated(cells, at) for at in self.columns[label])))

    def _stated(self, cells: Sequence[str], column: int) -> str:
        text = cell_of(cells, column).strip()
        return self.names[column].bare(text) if column in self.names else text

    def _having(self, facts: Mapping[str, str]) -> list[int]:
        if not facts:
            return list(range(len(self.rows)))
        if (labels := tuple(facts)) not in self._indexes:
            index = self._indexes[labels] = {}
            for row, key in enumerate(zip(*map(self._plain_column, labels), strict=True)):
                index.setdefault(key, []).append(row)
        return self._indexes[labels].get(tuple(map(_plain, facts.values())), [])

    def _plain_column(self, label: str) -> Iterator[str]:
        """Most columns are plain ones, and can be taken whole, which is several times quicker."""
        if len(columns := self.columns.get(label, [])) != 1 or columns[0] in self.names:
            return (_plain(self._fact(row, label)) for row in range(len(self.rows)))
        at = columns[0]
        return (_plain(_short(row[at].strip())) if at < len(row) else "" for row in self.rows)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_FACT else f"{text[:_LONGEST_FACT]}… {_digest(text)}"


@lru_cache(4096)
def _plain(text: str) -> str:
    """Without what a spreadsheet or a typist may change: letter case, spacing, and the form of a date."""
    return day_in(text) or fold(text)


def _words(cells: Iterable[str]) -> set[str]:
    return {word for cell in cells for word in re.findall(r"[\w-]+", cell[:_LONGEST_FACT].casefold())}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
