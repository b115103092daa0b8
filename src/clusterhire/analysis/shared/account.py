"""A part of an explanation."""

from dataclasses import dataclass, field, replace
from typing import Any

from clusterhire.model.api import Constraints, Plan, Rule

MOST_SHOWN = 3  # stand-ins or teammates
MOST_IN_OVERVIEW = 8  # skills or projects
SKIPPED = "It is skipped on request."

Facts = dict[str, Any]


@dataclass(frozen=True)
class Quote:
    """Another plan whose figures a sentence gives, with what it takes to have that very plan."""

    label: str  # as a command
    plan: Plan
    pins: Constraints = field(default_factory=Constraints)  # those that ask for it
    lifted: Rule | None = None  # the rule of the tables that it does without
    after: int = 0  # how many sentences come before it


@dataclass(frozen=True)
class Account:
    """Something found out: as plain data for JSON, as sentences, and as the plans that those quote. `+` joins two."""

    facts: Facts = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)
    quotes: list[Quote] = field(default_factory=list)

    def __add__(self, other: "Account") -> "Account":
        later = [replace(quote, after=quote.after + len(self.sentences)) for quote in other.quotes]
        return Account(self.facts | other.facts, self.sentences + other.sentences, self.quotes + later)

    def quoting(self, *quotes: Quote) -> "Account":
        """They follow its last sentence."""
        return self + Account(quotes=list(quotes))

    def with_facts(self, facts: Facts) -> "Account":
        """In place of its own."""
        return replace(self, facts=facts)


def taking(project: str, plan: Plan, how: str) -> Quote:
    return Quote(f"Take {project} {how}", plan, Constraints(require=(project,)))
