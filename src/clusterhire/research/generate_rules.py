"""Adds offices, clients and rules to a made-up firm. Rules are drawn by their shape, so a new one needs no code."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from datetime import timedelta
from itertools import permutations
from typing import Any

import numpy as np

from clusterhire.model.api import CALENDAR_FIELDS, RULE_FIELDS, RowRule, row_kinds, rule_columns
from clusterhire.research.generate_staff import Tables

_OFFICES = ("North", "South", "West")
_PROJECTS_OF_A_CLIENT = 4
_SHARE_OF_FOLLOW_ONS = 0.2
_SHARE_OF_RIVALS = 0.3  # of clients
_SHARE_WITH_AN_AMOUNT = 0.3  # of people or projects, in each rule's own column
_SHARE_WITH_A_RULE = 0.15  # of people, for each rule
_DAYS_BETWEEN_HOLIDAYS = 60
_TRAVEL, _OTHER_CHARGE = 60, 40  # a day

Row = Sequence[Any]


def with_rules_added(tidy: Tables, rng: np.random.Generator) -> Tables:
    """No rule between projects binds signed work, which could leave the firm with no plan."""
    tables, rows = dict(tidy), {kind: own for kind, (_, own) in tidy.items()}
    people, work = rows["experts"], rows["projects"]
    clients = [f"C{number}" for number in rng.integers(max(1, len(work) // _PROJECTS_OF_A_CLIENT), size=len(work))]
    homes, sites = (rng.choice(_OFFICES, len(own)).tolist() for own in (people, work))
    for kind, tags in (("experts", {"office": homes}), ("projects", {"office": sites, "client": clients})):
        added = {word: _amounts(len(rows[kind]), rng) for word in rule_columns(kind)} | tags
        cells = zip(rows[kind], *added.values(), strict=True)
        tables[kind] = (*tidy[kind][0], *added), [(*row, *more) for row, *more in cells]
    tables["leave"] = CALENDAR_FIELDS["leave"], [*rows["leave"], *_holidays(sorted(set(homes)), work, rng)]
    client_tags = [f"client={client}" for client in sorted(set(clients))]
    offices = sorted(set(homes) & set(sites))
    signed = {row[0]: f"client={client}" for row, client in zip(work, clients, strict=True) if "signed" in row}
    links = _links(work, signed.keys(), sorted(set(client_tags) - set(signed.values())), rng)
    tables["rules"] = RULE_FIELDS, [*links, *_for_people(people, client_tags, offices, rng)]
    return tables


def _amounts(size: int, rng: np.random.Generator) -> list[object]:
    return [500 * int(rng.integers(1, 7)) if rng.random() < _SHARE_WITH_AN_AMOUNT else "" for _ in range(size)]


def _holidays(offices: Sequence[str], work: Sequence[Row], rng: np.random.Generator) -> Iterator[Row]:
    first, last = min(row[3] for row in work), max(row[4] for row in work)
    for office in offices:
        for days in rng.integers((last - first).days + 1, size=1 + (last - first).days // _DAYS_BETWEEN_HOLIDAYS):
            day = first + timedelta(int(days))
            yield f"office={office}", day, day


def _links(
    work: Sequence[Row], signed: Collection[str], clients: Sequence[str], rng: np.random.Generator
) -> Iterator[Row]:
    """Rules of need and of time join a follow-on to an earlier project. Any other is between two rival clients."""
    by_end = sorted(work, key=lambda row: row[4])
    ends, follow_ons = [row[4] for row in by_end], []
    for name, _, _, _, end, latest_start, *_ in (row for row in work if row[0] not in signed):
        earlier = bisect_left(ends, min(latest_start, end))  # those that it can follow, which makes no circle
        if earlier and rng.random() < _SHARE_OF_FOLLOW_ONS:
            follow_ons.append((name, by_end[rng.integers(earlier)][0]))
    drawn = rng.permutation(clients).tolist()[: round(_SHARE_OF_RIVALS * len(clients))]
    rivals = list(zip(drawn[::2], drawn[1::2], strict=False))
    for kind in (kind for kind in row_kinds().values() if kind.subject_kind == "project"):
        is_for_follow_ons = kind.needs_object or (kind.amount_is and not kind.amount_is_money)
        yield from ((a, kind.word, b, _amount(kind)) for a, b in (follow_ons if is_for_follow_ons else rivals))


def _for_people(
    people: Sequence[Row], clients: Sequence[str], offices: Sequence[str], rng: np.random.Generator
) -> Iterator[Row]:
    """The first rule that prices a day stands for travel. Any other is between one person and one client."""
    kinds = [kind for kind in row_kinds().values() if kind.subject_kind == "expert"]
    travel = next((kind for kind in kinds if kind.amount_is_money), None)
    for kind in kinds:
        if kind is travel:
            yield from ((f"office={a}", kind.word, f"office={b}", _TRAVEL) for a, b in permutations(offices, 2))
        else:
            names = [row[0] for row in people if rng.random() < _SHARE_WITH_A_RULE]
            yield from ((name, kind.word, clients[int(rng.integers(len(clients)))], _amount(kind)) for name in names)


def _amount(kind: type[RowRule]) -> object:
    return _OTHER_CHARGE if kind.amount_is_money else ""
