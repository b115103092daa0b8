"""What the Data view shows of a scenario, short of the cells."""

from dataclasses import asdict
from typing import Any

from clusterhire.errors import screenful
from clusterhire.model.api import data_of, row_kinds
from clusterhire.readers.tables.figures import figures_of
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.sources import Sources
from clusterhire.workbench.marks import mark_for, notes_of
from clusterhire.workbench.newer_files import sheets_with_choices, superseded
from clusterhire.workbench.questions import edit_in_words, offer_to_replace
from clusterhire.workbench.store import digest_of
from clusterhire.workbench.tables import SHEET, TITLES, title_of
from clusterhire.workbench.wording import SETTINGS

Facts = dict[str, Any]


def data_facts(current: OpenScenario) -> Facts:
    tables, sources = current.tables, current.workspace.sources
    problem, outlines = tables.result.problem, tables.files.result.outlines
    pairs = (pair for pair in superseded(tables.files.files) if pair not in current.workspace.kept_together)
    offers = [mark_for(tables, offer_to_replace(*pair)) for pair in pairs]
    return {
        "version": digest_of(
            f"{sources}{current.scenario.edits}{current.workspace.kept_together}".encode(errors="replace")
        ),
        "is_dated": tables.is_dated,
        "size": problem and {"people": len(problem.experts), "projects": len(problem.projects)},
        "figures": list(figures_of(data_of(problem)).items()) if problem and tables.is_dated else [],
        "has_network": bool(problem and data_of(problem).network),
        "skills": data_of(problem).skills[:2000] if problem else (),
        "files": sorted(sources.files),
        "mends": {name: _mends_in_words(sources, name) for name in sources.files},
        "tables": [{"id": kind, "title": TITLES[kind]} for kind in tables.kinds],
        "sheets": [
            {
                "id": SHEET + name,
                "title": title_of(SHEET + name),
                "use": sources.uses.get(name),
                "is_read": name in outlines,
            }
            for name in tables.files.sheets
        ],
        "rule_kinds": [
            {
                "word": word,
                "meaning": kind.meaning,
                "subject_kind": kind.subject_kind,
                "amount_is": kind.amount_is,
                "amount_is_money": kind.amount_is_money,
            }
            for word, kind in row_kinds().items()
        ],
        "added_columns": sources.added_columns,
        "options": sources.options.model_dump(),
        "labels": SETTINGS,
        "marks": list(map(asdict, (*offers, *current.cache.marks(tables)))),
        "notes": [list(map(asdict, note)) for note in notes_of(tables)],
    }


def _mends_in_words(sources: Sources, file: str) -> list[str]:
    """What would go with the file."""
    mends = (edit for sheet in sheets_with_choices(sources, file) for edit in sources.mends.get(sheet, ()))
    return screenful([f"You {edit_in_words(edit)}." for edit in mends if not (edit.kind == "added" and edit.deleted)])
