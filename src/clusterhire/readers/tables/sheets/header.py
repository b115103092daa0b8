"""Finds a grid's header, and gives its columns to fields, by what each header says and what its cells look like."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from clusterhire.model.input.table import CALENDAR_FIELDS, FIELDS, FIRM_FIELDS, RULE_FIELDS
from clusterhire.model.rules import rule_columns
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import LIKELY, Field, is_known_header, layout_of, ranks_of
from clusterhire.readers.cells.vocabulary import english, mentions, says
from clusterhire.readers.files.grid import Grid, Unusable, column_letter
from clusterhire.readers.tables.sheets.reading import Reading

ROWS_ABOVE_HEADER = 50
ROWS_JUDGED = 300

_PERCENT = frozenset({"%", "percent", "pct", "percentage"})
_NEEDED = ("cost", "profit", "skills", "level", "person", "project", "start", "end")  # worth a guess, with a warning
_SPANS = ("bookings", "leave", "holidays")
MOST_TASKS = 20  # a column of numbers above it is no capacity

Rows = Sequence[Sequence[str]]


@dataclass
class Header:
    """A grid's header, and the columns that it gives to each field."""

    at: int  # its last row, from 0; where there is none, the row before the data
    cells: list[str]
    fields: dict[str, list[int]] = field(default_factory=dict)  # several columns mean a tie
    likely: set[str] = field(default_factory=set)  # fields that are no more than that
    is_tidy: bool = False


def find_header(grid: Grid, kind: str, reading: Reading, at: int | None = None) -> Header:
    if grid.rows and at is None and is_tidy(grid.rows[0], kind, bool(reading.calendar)) and not reading.columns:
        fields = {name: [column] for column, name in enumerate(grid.rows[0]) if name in _fields_of(kind, reading)}
        return Header(0, list(grid.rows[0]), fields, is_tidy=True)
    if grid.rows and at is None and extends_tidy(grid.rows[0], kind):
        return header_of(grid, kind, reading, 0, [cell.strip() for cell in grid.rows[0]])
    if at is None:
        at, named = _likeliest_row(grid, kind, reading)
        if grid.rows and (_is_data(grid.rows[at], named) or (kind in _SPANS and _opens_with_dates(grid, at))):
            return without_header(grid, kind, reading)
    cells = [cell.strip() for cell in grid.rows[at]] if grid.rows else []
    if at + 1 < len(grid.rows) and _continues_header(cells, grid.rows[at + 1], _matched(kind, cells, reading, ())[0]):
        at += 1
        cells = [lower.strip() or upper for upper, lower in zip_longest(cells, grid.rows[at], fillvalue="")]
    return header_of(grid, kind, reading, at, cells)


def header_of(grid: Grid, kind: str, reading: Reading, at: int, cells: list[str]) -> Header:
    fields, likely = _matched(kind, cells, reading, grid.rows[at + 1 : at + 1 + ROWS_JUDGED])
    return Header(at, cells, fields, likely, at == 0 and is_tidy(cells, kind, bool(reading.calendar)))


def without_header(grid: Grid, kind: str, reading: Reading) -> Header:
    """For a table that starts with its data, which only the contents can tell apart."""
    first = _first_wide_row(grid)
    rows = grid.rows[first : first + ROWS_JUDGED]
    cells = [""] * max(map(len, rows), default=0)
    fields = _chosen(kind, cells, reading)
    taken = {at for columns in fields.values() for at in columns}
    samples = {at: found for at in range(len(cells)) if at not in taken and (found := _sample(rows, at))}
    if kind in ("experts", "projects"):
        fields = _by_contents(kind, samples) | fields
    elif kind in _SPANS:
        dated = [[at] for at, own in samples.items() if contents.share(own, contents.is_written_date) > 0.5]
        fields = dict(zip(("start", "end"), dated, strict=False)) | fields
    return Header(first - 1, cells, {name: columns for name, columns in fields.items() if columns})


def titles_of(headers: Sequence[str]) -> list[str]:
    """What `--column` calls each: its header, its letter if it has none, or `Rate #2` if two have that header."""
    times, seen, titles = Counter(map(fold, headers)), Counter[str](), []
    for at, header in enumerate(headers):
        seen[key := fold(header)] += 1
        titles.append(column_letter(at) if not header else f"{header} #{seen[key]}" if times[key] > 1 else header)
    return titles


def spelt_out(headers: Sequence[str]) -> list[str]:
    """The headers without a database's marks, and with what the planning tool that wrote them leaves unsaid."""
    prefixes = {header.partition("_")[0] if "_" in header else "" for header in headers}
    prefix = f"{prefixes.pop()}_" if len(prefixes) == 1 and len(headers) > 2 else ""
    prefix = "" if is_known_header(prefix) else prefix
    bare = [header.removeprefix(prefix).removesuffix("__c") for header in headers]
    means = layout_of(bare).get("means", {})
    return [means.get(english(header), header) for header in bare] if means else bare


def is_tidy(row: Sequence[str], kind: str, dated: bool = False) -> bool:
    if kind == "rules":
        return tuple(row) == RULE_FIELDS
    if kind == "roles" and dated:
        fields = CALENDAR_FIELDS[kind]
        return tuple(row[: len(fields)]) == fields and set(row[len(fields) :]) <= set(FIRM_FIELDS[kind])
    if extends_tidy(row, kind):
        return set(row[len(CALENDAR_FIELDS[kind]) :]) <= set(rule_columns(kind))
    return tuple(row) in (FIELDS.get(kind), CALENDAR_FIELDS.get(kind))


def extends_tidy(row: Sequence[str], kind: str) -> bool:
    """Whether it is the experts' or the projects' tidy header over dates, with more columns after it."""
    fields = CALENDAR_FIELDS[kind] if kind in ("experts", "projects") else None
    return fields is not None and len(row) > len(fields) and tuple(row[: len(fields)]) == fields


def _first_wide_row(grid: Grid) -> int:
    return next((at for at, row in enumerate(grid.rows) if sum(map(bool, row)) > 1), 0)


def _likeliest_row(grid: Grid, kind: str, reading: Reading) -> tuple[int, dict[str, list[int]]]:
    """The row that names the most fields. A row of one cell is a title, unless no wider row names any."""
    best, best_score, best_fields, widest = _first_wide_row(grid), (False, 0.0), {}, 0
    for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]):
        fields, width = _matched(kind, row, reading, None)[0] if any(row) else {}, len(set(row) - {""})
        is_chance = len(fields) == 1 and 1 < width <= widest  # one known word, below a row that could be the header
        if fields and not is_chance and (score := (width > 1, len(fields) - 0.9 * _has_number(row))) > best_score:
            best, best_score, best_fields = at, score, fields
        if len(best_fields) > 2:
            break
        widest = max(widest, width) if width > 2 else widest
    return best, best_fields


def _has_number(row: Sequence[str]) -> bool:
    return any(contents.is_number(cell.strip()) for cell in row if cell[:8].strip() and re.search(r"\d", cell))


def _is_data(row: Sequence[str], named: dict[str, list[int]]) -> bool:
    """A row with a number is data, unless known headers lead it. Someone's job title may well be Consultant."""
    first = next((at for at, cell in enumerate(row) if cell.strip()), 0)
    return _has_number(row) and len(named) < 2 and [first] not in named.values() and first == 0


def _opens_with_dates(grid: Grid, at: int) -> bool:
    """Whether the first row is data. A title with a date in it has another shape than the rows below."""
    first = _first_wide_row(grid)
    shapes = [[contents.is_written_date(cell.strip()) for cell in row] for row in grid.rows[first : max(at, first) + 2]]
    return any(shapes[0]) and all(shape[: shapes[0].index(True) + 1][-1:] == [True] for shape in shapes)


def _fields_of(kind: str, reading: Reading) -> dict[str, Field]:
    """Those that a header settles. `calendar.firm_columns` finds the others, once every table is known."""
    return {name: one for name, one in reading.vocabulary[kind].items() if name not in FIRM_FIELDS.get(kind, ())}


def columns_called(title: str, headers: Sequence[str]) -> list[int]:
    """As `--column` names them: by header, or else by letter."""
    wanted = fold(title)
    matching = [at for at, header in enumerate(headers) if wanted and fold(header) == wanted]
    return matching or [at for at, own in enumerate(titles_of(headers)) if fold(own) == wanted]


def columns_titled(rows: Rows, titles: Collection[str]) -> dict[str, int]:
    """The column of each title that a grid has, before its header is known."""
    top = [[cell.strip() for cell in row] for row in rows[:ROWS_ABOVE_HEADER]]
    letters = [""] * max(map(len, top), default=0)
    named = [row for own in top if any(own) for row in (own, titles_of(own))] + [titles_of(letters)]
    folded = [list(map(fold, row)) for row in named]
    places = {
        title: [row.index(title) for row in named if title in row]
        + [row.index(fold(title)) for row in folded if fold(title) in row]
        for title in titles
    }
    return {title: own[0] for title, own in places.items() if own}


def choice_among(headers: Sequence[str], choices: Sequence[tuple[str, str]]) -> tuple[str, str] | None:
    """The first that is about a sheet with these headers."""
    return next((one for one in choices if not fold(one[1]) or columns_called(one[1], headers)), None)


def _chosen(kind: str, headers: Sequence[str], reading: Reading) -> dict[str, list[int]]:
    """The columns that the user named. A field that is to have none gets none."""
    found: dict[str, list[int]] = {}
    for name in _fields_of(kind, reading) if reading.columns else ():
        if chosen := choice_among(headers, reading.choices(kind, name)):
            found[name] = columns_called(chosen[1], headers)
    return found


def _matched(
    kind: str, headers: Sequence[str], reading: Reading, below: Rows | None
) -> tuple[dict[str, list[int]], set[str]]:
    """The best columns for each field, and the fields that are only likely. Without `below`, none is guessed at."""
    found, likely = _chosen(kind, headers, reading), set()
    meant = spelt_out(headers)
    ranks = [ranks_of(header, kind, bool(reading.calendar)) if _could_be_header(header) else {} for header in meant]
    if extends_tidy(headers, kind):  # its own columns win a tie with one that was added, such as Charge for load
        for at, name in enumerate(CALENDAR_FIELDS[kind]):
            ranks[at] = {name: -1} if name in ranks[at] else ranks[at]
    for name in reading.vocabulary[kind] if reading.earlier_columns else ():
        earlier = reading.earlier_columns.get(f"{kind}.{name}", ())
        ranks = [{name: -1} if header in earlier else own for header, own in zip(headers, ranks, strict=True)]
    if found.get("rate"):  # a rate that the user passed over is still no one-off cost
        ranks = [{name: own[name] for name in own if name != "cost" or "rate" not in own} for own in ranks]
    named = {name for own in ranks for name in own}
    for guessing in (False, True) if below else (False,):
        for name, known in _fields_of(kind, reading).items():
            if name in found or name not in named or (guessing and not _is_needed(name, found, reading)):
                continue
            if known.is_inferred and not reading.infers:
                continue
            taken = {at for columns in found.values() for at in columns}
            ranked = {at: own[name] for at, own in enumerate(ranks) if name in own and at not in taken}
            ranked = {at: rank for at, rank in ranked.items() if (rank >= LIKELY) == guessing}
            if known.holds == "money":  # a margin in percent is no amount
                ranked = {at: rank for at, rank in ranked.items() if not mentions(headers[at], _PERCENT)}
            if guessing and name == "person":
                ranked = {at: rank for at, rank in ranked.items() if re.search("name|title", english(headers[at]))}
            if ranked := _fitting(ranked, known, below) if below else {} if known.is_strict else ranked:
                found[name] = [at for at, rank in ranked.items() if rank == min(ranked.values())]
                likely.update([name] * guessing)
    return {name: columns for name, columns in found.items() if columns}, likely


def _is_needed(name: str, found: dict[str, list[int]], reading: Reading) -> bool:
    supplied = {
        "person": "first" in found,
        "cost": "rate" in found or reading.default_cost is not None,
        "profit": reading.default_profit is not None,
        "end": "return" in found,
    }
    return name in _NEEDED and not supplied.get(name)


def _could_be_header(header: str) -> bool:
    return 0 < len(header) < 200 and not isinstance(header, Unusable) and not header.isdigit()


def _sample(rows: Rows, at: int) -> list[str]:
    return contents.sample(row[at] for row in rows if at < len(row))


def _fitting(ranked: dict[int, float], known: Field, below: Rows) -> dict[int, float]:
    """The columns whose cells suit the field. Failing any, a plain header stands, so that its cells get the message."""
    if (holds := known.holds) not in contents.TESTS:
        return ranked
    samples = {at: _sample(below, at) for at in ranked}
    if known.is_strict and holds == "money":  # an amount that few rows have is often "n/a" in the rest
        samples = {at: [cell for cell in cells if not says(cell, "nothing")] for at, cells in samples.items()}
    fit = {at: contents.share(cells, contents.TESTS[holds]) for at, cells in samples.items()}
    if holds == "skills":  # "Total skills" counts them
        fit |= {
            at: 0
            for at, rank in ranked.items()
            if rank != int(rank) or rank >= LIKELY
            if contents.share(samples[at], contents.is_number) > 0.5
        }
    suited = {at: rank for at, rank in ranked.items() if fit[at] >= 0.5}
    if known.is_strict:
        return {at: rank for at, rank in suited.items() if fit[at] >= 0.8}
    plain = {at: rank for at, rank in ranked.items() if rank == int(rank) and rank < LIKELY}
    if holds in ("name", "skills") or (holds == "time" and not suited and any(map(_are_names, samples.values()))):
        return suited | {at: rank for at, rank in plain.items() if fit[at] or not samples[at]}
    return suited or {at: rank for at, rank in plain.items() if not (holds == "money" and _in_percent(samples[at]))}


def _are_names(cells: Sequence[str]) -> bool:
    """As under Booked, which may head the people or their load."""
    return contents.share(cells, lambda cell: cell.istitle() or "@" in cell or re.fullmatch(r"[A-Z]+-?\d+", cell)) > 0.5


def _in_percent(cells: Sequence[str]) -> bool:
    return contents.share(cells, lambda cell: cell.endswith("%")) > 0.5


def _by_contents(kind: str, samples: dict[int, list[str]]) -> dict[str, list[int]]:
    texts = [at for at, cells in samples.items() if contents.share(cells, contents.is_text) > 0.8]
    emails = [at for at in texts if contents.share(samples[at], lambda cell: "@" in cell) > 0.8]
    ids = [at for at in texts if contents.share(samples[at], re.compile(r"[A-Z]{1,4}-?\d+").fullmatch) > 0.8]
    names = [at for at in texts if at not in emails + ids and ";" not in "".join(samples[at])]
    sizes = {
        at: np.median([contents.number_in(cell) or 0 for cell in cells])
        for at, cells in samples.items()
        if contents.share(cells, contents.is_money) > 0.8 and not (at == 0 and is_index(cells))
    }
    large = [at for at, size in sizes.items() if size > MOST_TASKS] or list(sizes)
    found = {"name": names[:1], "id": ids[:1], "profit" if kind == "projects" else "cost": large}
    return found | (
        {"email": emails[:1], "capacity": [at for at in sizes if at not in large]} if kind == "experts" else {}
    )


def is_index(cells: Sequence[str]) -> bool:
    """Whether the cells count upwards."""
    numbers = [int(cell) for cell in cells if re.fullmatch(r"[0-9]{1,9}", cell)]
    return len(numbers) == len(cells) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _continues_header(upper: list[str], lower: list[str], fields: dict[str, list[int]]) -> bool:
    """Whether a second header row names the columns under a group heading, such as Skills."""
    if not fields or not upper:
        return False
    first = min(at for columns in fields.values() for at in columns)
    beside_name = lower[first].strip() if first < len(lower) else ""
    grouped = [cell for at, cell in enumerate(lower) if at and (at >= len(upper) or upper[at] in ("", upper[at - 1]))]
    return beside_name in ("", upper[first]) and any(re.search(r"[^\W\d]", cell) for cell in grouped)
