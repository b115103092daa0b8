"""Leaves out rows that do not count: lost deals, people who have left, and whatever `--where` turns away."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from clusterhire.errors import quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.input.dates import ORDERS, written_day
from clusterhire.model.input.firm_columns import is_nearly_signed
from clusterhire.model.values import fold
from clusterhire.model.workweek import day_of
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import layout_of, ranks_of
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, says, words
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import count, listing

MOST_STATES = 15
_COUNTS = ("active", "employed", "current")  # flags under which a row counts
_NEGATED = re.compile(r"\b(not|never) (yet )?(lost|left|cancell?ed|terminated|archived)\b")


def rows_left_out(sheet: Sheet, earlier: Collection[int] = ()) -> dict[int, tuple[Part, ...]]:
    """Each with why, in words that follow "is left out". Notes say so too, but not of the `earlier` ones."""
    out: dict[int, tuple[Part, ...]] = dict.fromkeys(earlier, ())
    to_judge = sheet.unread()
    for column, rows, terms, excludes in _turned_away(sheet):
        sheet.use(column, "filter")
        # To ask for a state is to want it, even if it is Lost. To turn one away says nothing of the others.
        to_judge = [at for at in to_judge if excludes or at != column]
        out |= dict.fromkeys(rows, ("by ", Remedy("where", terms)))
        sheet.note(
            "rows-filtered", f"left out {count(len(rows), 'row')} by ", Remedy("where", f"{terms}"), ".", column=column
        )
    if sheet.reading.keep_all_rows or sheet.header.is_tidy:
        return out
    for column, gone in _gone(sheet, to_judge, out):
        if rows := set(sheet.matching(column, gone.__contains__)) - out.keys():
            cells = sheet.columns[column]
            why_by_cell = {cell: (f"because {sheet.title(column)} is {quoted(cell.strip())}",) for cell in gone}
            out |= {at: why_by_cell[cells[at]] for at in rows}
            sheet.use(column, "status")
            states = listing(
                [quoted(state) for state in Counter(sheet.columns[column][at].strip() for at in sorted(rows))], 4
            )
            names = (
                f" ({listing(list(dict.fromkeys(sheet.names[at] for at in sorted(rows))), 3)})" if sheet.names else ""
            )
            why = f"{count(len(rows), 'row')} whose {sheet.title(column)} is {states}{names}"
            sheet.note(
                "rows-left-out", f"left out {why}. To keep them, use ", Remedy("keep-all-rows"), ".", column=column
            )
    return out


def warn_of_lost_deals(extra: Sheet) -> None:
    """For a table of statuses that is joined to the projects. Only their own rows can leave them out."""
    trial = extra.copy_on_trial()
    trial.reading.where = ()
    if lost := sorted({extra.names[at] for at in rows_left_out(trial)}):
        text = f"a status here leaves no project out, so these still count as bids: {listing(lost, 4)}. "
        extra.warn("lost-but-kept", text, "Put the column in the projects' table, or use ", Remedy("skip"), ".")


def _turned_away(sheet: Sheet) -> Iterator[tuple[int, set[int], str, bool]]:
    """Values for one column are alternatives. A filter applies to the tables that have both its column and a value."""
    filters: dict[tuple[int, bool], dict[str, str]] = defaultdict(dict)
    for text in sheet.reading.where:
        header, _, value = text.partition("=")
        name = fold(header.rstrip(" !"))
        for column in range(len(sheet.headers)):
            titles = {fold(sheet.title(column)), fold(sheet.headers[column])} - {""}
            if name in titles or name.removeprefix(f"{sheet.kind}.") in titles:
                filters[column, header.rstrip().endswith("!")][fold(value)] = text
    for (column, excludes), values in filters.items():
        cells = [fold(cell) for cell in _stated(sheet, column)]
        present = values.keys() & set(cells)
        sheet.reading.used_filters.update(values[value] for value in (values if excludes else present))
        if present:
            rows = {at for at, cell in enumerate(cells) if (cell in values) == excludes}
            yield column, rows, " or ".join(values.values()), excludes


def _stated(sheet: Sheet, column: int) -> Sequence[str]:
    cells = sheet.columns[column]
    if not sheet.names:
        return cells
    first = {name: cell for name, cell in zip(sheet.names[::-1], cells[::-1], strict=True) if cell.strip()}
    return [cell if cell.strip() else first.get(name, "") for name, cell in zip(sheet.names, cells, strict=True)]


def _gone(sheet: Sheet, columns: Sequence[int], out: Collection[int]) -> Iterator[tuple[int, set[str]]]:
    """Each column that says whether a row counts, with the cells which say that it does not."""
    gone = words(f"gone_{sheet.kind}" if sheet.kind in ("experts", "projects") else "gone_dated")
    nobody, is_dated = layout_of(sheet.headers).get("nobody", {}), sheet.kind in ("bookings", "leave", "holidays")
    for column in columns:
        header, states = english(plain_header(sheet.headers[column])), set(sheet.columns[column])
        subject = re.sub(r"^(is|has|still|currently) | (flag|id|status)$", "", header)
        if nobody.get(header) in states:
            yield column, {nobody[header]}
        elif says(header, "leaving_date") and sheet.kind == "experts":
            yield column, set(filter(_is_past, states))
        elif is_dated and (ended := _called_off(header, states, gone)):
            yield column, ended
        elif len(states) > MOST_STATES and not mentions(header, words("status")):
            continue
        elif all(_answer(state) is not None for state in states if state.strip()):
            if subject in gone or subject in _COUNTS or (subject == "approved" and sheet.kind == "leave"):
                yield column, {state for state in states if _answer(state) is (subject in gone)}
            elif subject == "closed" and sheet.kind == "projects":
                _closed_and_not_won(sheet, column)
                yield column, {state for state in set(sheet.columns[column]) if state.endswith(", not won")}
        elif _is_status(header, states, gone):
            lost = {state for state in states if mentions(state, gone) and not _NEGATED.search(english(state))}
            if lost or plain_header(header) != "state":  # which may be Ohio
                _doubt(sheet, column, {one for at, one in enumerate(sheet.columns[column]) if at not in out} - lost)
            yield column, lost


def _called_off(header: str, cells: set[str], gone: frozenset[str]) -> set[str]:
    """By a date under a header such as Cancelled on, or by a comment that says only that."""
    if mentions(header, gone):
        return set(filter(contents.is_written_date, cells))
    return {cell for cell in cells if says(cell, "gone_dated")} if mentions(header, words("free_text")) else set()


def _answer(cell: str) -> bool | None:
    return (
        True if says(cell, "yes") or cell.strip() == "1" else False if says(cell, "no") or cell.strip() == "0" else None
    )


def _is_status(header: str, states: set[str], gone: frozenset[str]) -> bool:
    """By its header, or by having both sorts of state and little else."""
    if mentions(header, words("status")):
        return not re.search(r"\b(marital|visa|previous|prior|last|review|training|invoice|payment)\b", header)
    short = [state for state in states if 0 < len(state.split()) <= 3]
    ended, going = ([state for state in short if mentions(state, known)] for known in (gone, words("stays")))
    return bool(ended and going) and 2 * len({*ended, *going}) >= len(states - {""})


def _closed_and_not_won(sheet: Sheet, closed: int) -> None:
    """A CRM may say "lost" in two flags."""
    won = next((at for at in sheet.unread() if sheet.in_english[at] in ("won", "is won")), None)
    if won is not None:
        pairs = zip(sheet.columns[closed], sheet.columns[won], strict=True)
        sheet.columns[closed] = [
            one + ", not won" * (_answer(one) is True and not _answer(other)) for one, other in pairs
        ]


def _doubt(sheet: Sheet, column: int, kept: set[str]) -> None:
    """Whether Completed or On hold should be planned for, only the user knows."""
    is_dated = sheet.kind in ("bookings", "leave", "holidays")
    if is_dated and not re.search(r"\b(status|state)$", sheet.in_english[column]):
        return  # there, a stage or a phase is a part of the work
    stays = words("stays") | words("stays_dated") if is_dated else words("stays")
    unknown = sorted(
        one.strip() for one in kept if not mentions(one, stays) or re.match("not (?!started)", english(one))
    )
    if sheet.reading.calendar and sheet.kind == "projects":  # there, a status may also tell signed work from bids
        is_ours = "status" in ranks_of(sheet.headers[column], sheet.kind, True)
        signed = {one for one in unknown if is_ours and (is_nearly_signed(one) or means_signed(one))}
        unknown = [one for one in unknown if not says(one, "bid") and one not in signed]
    if (unknown := list(filter(None, unknown))) and (is_dated or sheet.kind in ("experts", "projects")):
        states = listing(list(map(quoted, unknown)), 4)
        sheet.warn(
            "unknown-status",
            f"rows whose {sheet.title(column)} is {states} were kept. To leave some out, use ",
            Remedy.of("where", f"{sheet.title(column)}!={unknown[0]}"),
            ". For work that is signed, write Signed." if sheet.reading.calendar and sheet.kind == "projects" else ".",
            column=column,
            about=unknown[0],
        )


def means_signed(stage: str) -> bool:
    """As Closed Won and In delivery do, and Verbally won and To be signed do not."""
    is_in_doubt = "?" in stage or mentions(stage, words("not_yet_signed") | words("gone_projects"))
    return mentions(stage, words("signed")) and not is_in_doubt


def _is_past(cell: str) -> bool:
    """Whichever way its day and month are read."""
    days = []
    for order in ORDERS if contents.is_date(cell) else ():
        try:
            days.append(written_day(cell, order=order))
        except ValueError:
            continue
    return bool(days) and max(days) < day_of(date.today())
