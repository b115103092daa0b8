"""The store, with the tables and plans that were lately worked out from it."""

import json
import secrets
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from pydantic import TypeAdapter

from clusterhire.analysis.forecast.result import Forecast
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import Plan, Series
from clusterhire.readers.plan_file import plan_from_dict
from clusterhire.workbench.document.scenario import Outcome, Terms
from clusterhire.workbench.document.sources import Edits, Sources
from clusterhire.workbench.marks import MOST_MARKS, Mark, marks_of
from clusterhire.workbench.menus import entries_of
from clusterhire.workbench.shifts import with_shifts
from clusterhire.workbench.sources import Files, Opened, opened
from clusterhire.workbench.store import Store
from clusterhire.workbench.tables import Tables
from clusterhire.writers import summary

_EDITS = TypeAdapter(Edits)
_MOST_PANELS = 8  # whose quotes are held


def stored_plan(content: bytes) -> Plan:
    return plan_from_dict(json.loads(content))


def stored_series(content: bytes) -> Series:
    series = json.loads(content)
    plans = tuple(map(plan_from_dict, series["plans"]))
    return Series(series["kind"], plans, series["stopped_by"], tuple(series["unmet"]))


def stored_forecast(content: bytes) -> Forecast:
    return TypeAdapter(Forecast).validate_json(content)


class PlanWithTables:
    """A plan with the tables that it was made from. `own_tables` lack the dates that pinned starts changed."""

    def __init__(self, tables: Tables, own_tables: Tables, plan: Plan, stays_near: bool) -> None:
        self.tables, self.own_tables, self.problem = tables, own_tables, tables.problem
        self.plan = plan if stays_near else replace(plan, changes=None)  # which is how the writers tell

    @cached_property
    def what_if(self) -> WhatIf:
        return WhatIf(self.problem, self.plan)

    @cached_property
    def quality(self) -> list[str]:
        return summary.quality(self.problem, self.plan)


class NamedCell(NamedTuple):
    """New text for one field of a person or a project."""

    table: str
    name: str
    field: str
    text: str


class HeldQuote(NamedTuple):
    """A plan that a panel has quoted against an outcome, with the terms and the edits that it needs."""

    key: str
    scenario: str
    against: Outcome
    label: str
    plan: Plan
    terms: Terms
    cells: list[NamedCell]
    lifted_rows: list[int]  # of the rules


class StoreCache:
    """Reads files, tables and plans from the store, and keeps the latest.

    Each result depends only on its arguments, so none is ever out of date.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self._opened = lru_cache(32)(self._open)
        self._files = lru_cache(3)(self._read)
        self._tables = lru_cache(6)(self._edit)
        self._shown = lru_cache(6)(PlanWithTables)
        self.plan = lru_cache(12)(self._load_plan)
        self.forecast = lru_cache(4)(self._load_forecast)
        self.menu_entries = lru_cache(2)(entries_of)
        self.marks = lru_cache(3)(self._mark)
        self._quotes = deque[dict[str, HeldQuote]](maxlen=_MOST_PANELS)

    def tables(self, key: str, sources: Sources, edits: Edits) -> Tables:
        return self._tables(key, sources.model_dump_json(), _EDITS.dump_json(edits))

    def planned_tables(self, key: str, sources: Sources, edits: Edits, terms: Terms) -> Tables:
        """With the dates that the pinned starts have moved."""
        tables = self.tables(key, sources, edits)
        return self.tables(key, sources, with_shifts(tables, edits, terms.shifts)) if terms.shifts else tables

    def shown(self, key: str, outcome: Outcome) -> PlanWithTables:
        return self._shown(
            self.planned_tables(key, outcome.sources, outcome.edits, outcome.terms),
            self.tables(key, outcome.sources, outcome.edits),
            self.plan(key, outcome.plan),
            outcome.shown == "fewest",
        )

    def series(self, key: str, digest: str) -> Series:
        return stored_series(self.store.blob(key, digest))

    def hold(self, quotes: Iterable[HeldQuote]) -> dict[str, HeldQuote]:
        """One panel's, by new tokens. They took a search, so they alone cannot be worked out again."""
        if held := {secrets.token_hex(8): quote for quote in quotes}:
            self._quotes.append(held)
        return held

    def quote(self, token: str) -> HeldQuote | None:
        return next((held[token] for held in self._quotes.copy() if token in held), None)

    def forget(self) -> None:
        self._quotes.clear()
        for one in (self._opened, self._files, self._tables, self._shown, self.plan, self.menu_entries, self.marks):
            one.cache_clear()
        self.forecast.cache_clear()

    def _open(self, key: str, name: str, digest: str, encoding: str | None) -> Opened:
        return opened(name, self.store.blob(key, digest), encoding)

    def _read(self, key: str, text: str) -> Files:
        sources = Sources.model_validate_json(text)
        encoding = sources.options.encoding
        return Files(
            sources, {name: self._opened(key, name, digest, encoding) for name, digest in sources.files.items()}
        )

    def _edit(self, key: str, sources: str, edits: bytes) -> Tables:
        return Tables(self._files(key, sources), _EDITS.validate_json(edits))

    def _load_plan(self, key: str, digest: str) -> Plan:
        return stored_plan(self.store.blob(key, digest))

    def _load_forecast(self, key: str, digest: str) -> Forecast:
        return stored_forecast(self.store.blob(key, digest))

    def _mark(self, tables: Tables) -> list[Mark]:
        return list(islice(marks_of(tables), MOST_MARKS))
