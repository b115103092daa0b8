"""The names of people and projects, which change as namesakes come and go: "Audit" may become "Audit (Bolt)"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Names:
    """What the files say of each name. A mark is what tells it from a namesake: an id, or else a client."""

    stated: Mapping[str, str] = field(default_factory=dict)  # without what the reading added
    marks: Mapping[str, str] = field(default_factory=dict)

    def __or__(self, other: "Names") -> "Names":
        return Names({**self.stated, **other.stated}, {**self.marks, **other.marks})

    def bare(self, name: str) -> str:
        return self.stated.get(name, name)

    def full(self, name: str) -> str:
        """It is the same with or without namesakes. Blank where there is no mark."""
        return f"{self.bare(name)} ({mark})" if (mark := self.marks.get(name)) else ""

    def called(self, full_name: str) -> str | None:
        return self._by_full_name.get(full_name)

    @cached_property
    def _by_full_name(self) -> dict[str, str]:
        return {full: name for name in self.marks if (full := self.full(name))}
