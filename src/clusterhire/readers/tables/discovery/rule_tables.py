"""Finds the tables of rules, and speaks up about any that look like rules and are not used."""

from collections.abc import Sequence
from pathlib import PurePath

from clusterhire.messages import Cell, Message, Remedy
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import named_like
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.rule_sheets import rule_called, rule_sheet_on_trial, states_rules
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.rows.joins import AGREES
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet

_SHAPE = "A table of rules has the columns subject, rule, object and amount."


def is_table_of_rules(grid: Grid, work: Roster) -> bool:
    """Words such as "follows" and "needs" fit other tables too, so the objects must be projects or the name say so."""
    sheet = rule_sheet_on_trial(grid, work.sheets[0].reading)
    if not sheet.fields.keys() >= {"subject", "rule", "object"}:
        return False
    objects = contents.sample(sheet.columns[sheet.fields["object"][0]])
    names_projects = any(work.find(cell) or "=" in cell for cell in objects)
    is_named = "rules" in named_like(grid.name)
    is_headed = [fold(sheet.headers[sheet.fields[name][0]]) for name in ("subject", "rule")] == ["subject", "rule"]
    if states_rules(sheet):
        return is_headed or is_named or names_projects
    rule = sheet.fields["rule"][0]  # most of its words are unknown, and each will get an error
    says_so = is_named or sheet.in_english[rule] == "rule" or any(map(rule_called, sheet.columns[rule]))
    return is_headed or (names_projects and says_so)


def warn_of_unused_rules(folder: Folder, work: Roster) -> list[str]:
    """Returns the tables of rules that wait only for a calendar."""
    reading, waiting = folder.reading, []
    for grid in (*folder.grids, *(() if reading.calendar else folder.given.get("rules", ()))):
        if not (grid in folder.given.get("rules", ()) or is_table_of_rules(grid, work)):
            if reading.calendar and ("rules" in named_like(grid.name) or _links_projects(grid, work)):
                text = f"it looks like rules, but was not used. {_SHAPE}"
                reading.warn(Message("rules-not-used", text, source=grid.source, cell=Cell(grid.source)))
        elif not rule_sheet_on_trial(grid, reading).rows:
            continue
        elif reading.calendar:
            parts = (
                "its rules were not used, since other rules were named. To use both, name each with ",
                Remedy("rules"),
            )
            reading.warn(Message("rules-not-used", *parts, ".", source=grid.source, cell=Cell(grid.source)))
        else:
            waiting.append(grid.source)
    for source in waiting:
        parts = "its rules are not used, since they hold only over dates. Add ", Remedy("calendar")
        warning = Message("rules-need-calendar", *parts, ".", source=source, cell=Cell(source))
        reading.findings.warnings.insert(0, warning)  # it may explain a screenful of others
    return [PurePath(source).name for source in waiting]


def _names_projects(cells: Sequence[str], work: Roster) -> bool:
    return contents.share(contents.sample(cells), work.find) >= AGREES


def _links_projects(grid: Grid, work: Roster) -> bool:
    """Whether its rows pair one project with another, as under Project and Depends on."""
    sheet = Sheet.on_trial(grid, "roles", work.sheets[0].reading)
    named = [list(map(work.find, column)) for column in sheet.columns if _names_projects(column, work)]
    return any(len(set(row) - {None}) > 1 for row in zip(*named, strict=True))
