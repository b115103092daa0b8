"""A file for each rule. They are found here by their base class, so that a new one needs no entry in any list."""

import pkgutil
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.rule import Pin, Rule
from clusterhire.model.table_rule import ColumnRule, RowRule

if TYPE_CHECKING:
    from clusterhire.model.problem import Data


@cache
def all_kinds() -> tuple[type[Rule], ...]:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return tuple(
        member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type) and issubclass(member, Rule) and member.__module__ == module.__name__
    )


def pin_kinds() -> list[type[Pin]]:
    return sorted((kind for kind in all_kinds() if issubclass(kind, Pin)), key=lambda kind: kind.order)


def row_kinds() -> dict[str, type[RowRule]]:
    """By their words, with the links between projects first."""
    kinds = [kind for kind in all_kinds() if issubclass(kind, RowRule)]
    return {kind.word: kind for kind in sorted(kinds, key=lambda kind: (kind.subject_kind != "project", kind.word))}


def column_kinds() -> list[type[ColumnRule]]:
    return [kind for kind in all_kinds() if issubclass(kind, ColumnRule)]


def rule_columns(table: str) -> tuple[str, ...]:
    """The optional columns that rules add to "experts" or "projects"."""
    return tuple(kind.word for kind in column_kinds() if f"{kind.subject_kind}s" == table)


def checked_constraints(data: "Data", options: Mapping[str, Any]) -> Constraints:
    return Constraints(
        **{kind.field: kind.checked(data, options.get(kind.option)) for kind in pin_kinds() if kind.field}
    )


def pins_of(constraints: Constraints) -> list[Pin]:
    return [pin for kind in pin_kinds() for pin in kind.listed_in(constraints)]


def conditions(constraints: Constraints, most: int = 3) -> list[str]:
    """The pins in words, such as "Ada hired". `most` is how many of one kind are spelt out."""
    found = (kind.condition(pins, most) for kind in pin_kinds() if (pins := kind.listed_in(constraints)))
    return list(filter(None, found))


def rules_under(data: "Data", constraints: Constraints, budget: int | None = None) -> list[Rule]:
    """Every rule that a plan must keep to, with the limits first."""
    from clusterhire.model.rules.budget import Budget

    pins = [*([] if budget is None else [Budget(budget)]), *pins_of(constraints)]
    implied = [rule for kind in all_kinds() for rule in kind.implied_by(data)] if data.calendar else []
    return [*sorted(pins, key=lambda pin: not pin.is_limit), *implied, *data.rules]


def primitives_of(data: "Data", rules: Iterable[Rule]) -> Primitives:
    primitives = Primitives(data)
    for rule in rules:
        rule.impose(data, primitives)
    return primitives
