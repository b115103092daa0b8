"""What becomes of a rule, or of a holiday, that names people or projects whom a filter left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from clusterhire.errors import InputError, message_of
from clusterhire.messages import Message, Subject
from clusterhire.model.input.table import Findings, Table, rows_of
from clusterhire.model.rules import row_kinds
from clusterhire.model.tags import Kind
from clusterhire.readers.tables.calendar.tag_columns import RosterColumns
from clusterhire.words import listing


def leave_out_dependants(tables: Sequence[Table], work: RosterColumns, findings: Findings) -> None:
    """A project that cannot be taken without one that was left out goes too, and so on down the chain."""
    roster, kinds = work.roster, row_kinds()
    needs = [
        (table, at, _names(work, table.columns["subject"][at]), _names(work, table.columns["object"][at]))
        for table in (tables if roster.left_out else ())
        for at, word in enumerate(table.columns["rule"])
        if word in kinds and kinds[word].needs_object
    ]
    gone, waiting = roster.gone, defaultdict(list)
    for need in needs:
        for name in need[3]:
            waiting[name].append(need)
    queue, dependants = sorted(gone), set[str]()
    for name in queue:  # it grows as it is walked
        for table, at, subjects, objects in waiting[name]:
            if gone.issuperset(objects) and (lost := [one for one in subjects if one not in gone]):
                gone.update(lost)
                dependants.update(lost)
                queue += lost
                text = (
                    f"Left out {listing(lost, 3)}, which cannot be taken without {listing(list(objects), 3)}, "
                    "also left out. If that work is done, or is no longer needed, delete this row."
                )
                findings.warnings.append(_at_row(table, at, "needs-left-out", text, lost))
    for table, at, subjects, objects in needs:
        if (lost := [name for name in objects if name in gone]) and not gone.issuperset(subjects):
            text = (
                f"{table.columns['object'][at]} no longer covers {listing(lost, 3)}, left out, so this rule asks only "
                "for the rest. If it should ask for all, name each in a row of its own."
            )
            findings.warnings.append(_at_row(table, at, "needs-partly-left-out", text, lost))
    roster.leave_out(dependants, "because it requires a project that is left out")


def rules_in_force(table: Table, columns: Mapping[Kind, RosterColumns], findings: Findings) -> Table:
    """Without the rows whose subject or object stands only for those who were left out."""
    kinds = row_kinds()
    sides = [
        {"subject": columns[kinds[word].subject_kind], "object": columns["project"]} if word in kinds else {}
        for word in table.columns["rule"]
    ]
    return _without_lapsed(table, sides, findings) if any(one.roster.left_out for one in columns.values()) else table


def leave_in_force(table: Table, people: RosterColumns, findings: Findings) -> Table:
    """The same for leave, where only tags are still to be looked at."""
    sides = [{"person": people} if "=" in cell else {} for cell in table.columns["person"]]
    return _without_lapsed(table, sides, findings) if people.roster.left_out else table


def _without_lapsed(table: Table, sides: Sequence[Mapping[str, RosterColumns]], findings: Findings) -> Table:
    """`sides` gives, for each row, the columns that hold a name or a tag, and where each is looked up."""
    gone = {roster: roster.roster.gone for roster in {roster for own in sides for roster in own.values()}}
    lapsed: dict[int, str] = {}
    for at, own in enumerate(sides):
        for column, roster in own.items():
            if (names := _names(roster, table.columns[column][at])) and gone[roster].issuperset(names):
                lapsed.setdefault(at, table.columns[column][at].strip())
    if not lapsed:
        return table
    for at in lapsed:  # the model will not see these rows, and a slip in one would surface only next month
        for column, roster in sides[at].items():
            try:
                roster.selector.select(table.columns[column][at])
            except InputError as error:
                findings.faults.append(table.located(at, column, message_of(error)))
    rows, shown = [str(table.rows[at]) for at in lapsed], list(dict.fromkeys(lapsed.values()))
    opening = f"rows {listing(rows)} have" if len(rows) > 1 else f"row {rows[0]} has"
    text = f"{opening} no effect, with {listing(shown, 3)} left out."
    cell = table.cell(min(lapsed), "")
    findings.notes.append(Message("rows-lapsed", text, source=table.source, cell=cell))
    return rows_of(table, [at for at in range(len(table.rows)) if at not in lapsed])


def _names(columns: RosterColumns, cell: str) -> tuple[str, ...]:
    """None for a cell that matches nothing, which the model reports."""
    try:
        return columns.selector.select(cell).names
    except InputError:
        return ()


def _at_row(table: Table, at: int, code: str, text: str, projects: Sequence[str]) -> Message:
    subjects = tuple(Subject("project", name) for name in projects)
    return Message(
        code, text, source=table.source, row=table.rows[at], subjects=subjects, cell=table.cell(at, "object")
    )
