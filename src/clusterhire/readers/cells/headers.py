"""How well a header names a field, and the name of a file or a sheet a kind of table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations
from typing import Any

from clusterhire.model.input.table import FIRM_FIELDS
from clusterhire.model.rules import rule_columns
from clusterhire.readers.cells.vocabulary import FILLERS, VOCABULARY, english, entries, mentions, plain_header

# A header's rank is its tier, plus one of these where it is not known as it stands. The lowest rank wins.
WITH_EXTRA_WORDS, LIKELY, WITH_UNKNOWN_WORDS = 0.5, 20, 30
_MOST_WORDS = 7
_SCALE = re.compile(r" (scale )?(\d (to )?\d+|out of \d+)$")  # as in Proficiency 1 to 5

TIDY_KINDS = ("experts", "projects", "collaborations", "history")
DATED_KINDS = ("roles", "bookings", "leave", "holidays", "rules")

Bag = frozenset[str]


def _bag(text: str) -> Bag:
    return frozenset(text.split()) - FILLERS


_EXTRA = {name: frozenset(entries(text)) for name, text in VOCABULARY["extra_words"].items()}
_TABLE_NAMES = {kind: frozenset(entries(text)) for kind, text in VOCABULARY["table_names"].items()}


@dataclass(frozen=True, eq=False)
class Field:
    """What a field's cells hold, and the headers that may name it. A lower rank is a better match."""

    holds: str
    ranks: dict[str, int]
    ranks_in_any_order: dict[Bag, int]
    extra_words: Bag
    loose_tiers: int
    is_strict: bool = False
    is_inferred: bool = False

    def rank(self, header: str) -> float | None:
        if (plain := plain_header(header)) in self.ranks:
            return self.ranks[plain]
        ranks = [
            tier + (0 if not rest else WITH_EXTRA_WORDS if rest <= self.extra_words else WITH_UNKNOWN_WORDS)
            for known, rest in _splits(plain)
            if (tier := self.ranks_in_any_order.get(known)) is not None
            and (not rest or tier < self.loose_tiers)
            and not (rest - self.extra_words) & _EXTRA["never"]
        ]
        return min(ranks, default=None)


@lru_cache(4096)
def _splits(plain: str) -> list[tuple[Bag, Bag]]:
    """Each way to take some of a header's words as a known name, and the rest as extra."""
    whole = _bag(plain_header(english(_SCALE.sub("", plain))))
    sizes = range(1, min(len(whole), 4) + 1) if len(whole) <= _MOST_WORDS else ()
    return [(frozenset(some), whole.difference(some)) for size in sizes for some in combinations(whole, size)]


@cache
def _field(entry: str, kind: str) -> Field:
    given = VOCABULARY["fields"].get(entry) or _rule_column(entry)
    tiers = [*enumerate(given["tiers"]), *([(LIKELY, given["likely"])] if "likely" in given else [])]
    ranks = {name: rank for rank, tier in reversed(tiers) for name in entries(tier)}
    holds = given.get("holds", "")
    extra = _EXTRA["any"].union(_EXTRA.get(holds, ()), _EXTRA.get(kind, ()))
    in_any_order = {_bag(name): rank for name, rank in ranks.items()}  # the earliest tier comes last, and so stands
    marks = given.get("strict", False), given.get("inferred", False)
    return Field(holds, ranks, in_any_order, extra, given.get("loose", LIKELY + 1), *marks)


def _rule_column(word: str) -> dict[str, Any]:
    """A rule's own column needs no entry in the vocabulary."""
    synonyms = VOCABULARY["rule_columns"].get(word, {}).get("headers")
    return {"holds": "money", "tiers": [word.replace("_", " "), *([synonyms] if synonyms else [])]}


@cache
def fields_by_kind(dated: bool) -> dict[str, dict[str, Field]]:
    """For each kind of table, its fields, in the order in which they choose their columns."""
    listed = dict(VOCABULARY["tables"])
    for kind, more in VOCABULARY["dated_tables"].items() if dated else ():
        parts = (more, listed.get(kind)) if kind == "experts" else (listed.get(kind), more)
        listed[kind] = ",".join(filter(None, (*rule_columns(kind), *parts)))
    return {
        kind: {one.partition("=")[0]: _field(one.rpartition("=")[2], kind) for one in entries(text)}
        for kind, text in listed.items()
    }


@lru_cache(16384)
def ranks_of(header: str, kind: str, dated: bool) -> dict[str, float]:
    """The header's rank for each field that it could name. One that names a field outright is near no other."""
    ranks = {name: rank for name, one in fields_by_kind(dated)[kind].items() if (rank := one.rank(header)) is not None}
    return {name: rank for name, rank in ranks.items() if rank <= LIKELY and rank == int(rank)} or ranks


@cache
def _known() -> frozenset[str]:
    """Without the firm's columns and the strict ones, whose headers are no sign of a header row."""
    return frozenset(
        header
        for kind, fields in fields_by_kind(True).items()
        for name, one in fields.items()
        if name not in FIRM_FIELDS.get(kind, ()) and not one.is_strict
        for header in one.ranks
    )


def is_known_header(header: str) -> bool:
    return plain_header(header) in _known() or english(plain_header(header)) in _known()


@lru_cache(256)
def named_like(name: str) -> list[str]:
    """The kinds of table that a file or sheet of this name could be, the likeliest first."""
    return [kind for kind, names in _TABLE_NAMES.items() if mentions(name, names) or plain_header(name) in names]


def layout_of(headers: Sequence[str]) -> dict[str, Any]:
    """What is known of the planning tool that wrote these headers, if one did."""
    plain = set(map(plain_header, headers))
    return next((layout for layout, has in _layouts() if has <= plain), {})


@cache
def _layouts() -> list[tuple[dict[str, Any], set[str]]]:
    return [(layout, set(entries(layout["has"]))) for layout in VOCABULARY["layouts"]]
