"""A part of an explanation."""

from dataclasses import dataclass, field
from typing import Any

MOST_SHOWN = 3  # stand-ins or teammates
MOST_IN_OVERVIEW = 8  # skills or projects
SKIPPED = "It is skipped on request."

Facts = dict[str, Any]


@dataclass(frozen=True)
class Account:
    """Something found out, both as plain data for JSON and as sentences. `+` joins two."""

    facts: Facts = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)

    def __add__(self, other: "Account") -> "Account":
        return Account(self.facts | other.facts, self.sentences + other.sentences)
