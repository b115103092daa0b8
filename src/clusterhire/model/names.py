"""Finding a person or a project by name."""

from collections.abc import Sequence
from functools import cached_property

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Subject
from clusterhire.model.values import fold, name_text


class Directory:
    """Names match exactly first, then ignoring case, spacing and Unicode form where that picks out one."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self.names, self.kind = names, kind

    @cached_property
    def exact(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @cached_property
    def _folded(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for at, key in enumerate(map(fold, self.names)):
            found[key] = None if key in found else at
        return found

    def find(self, name: object) -> int | None:
        name = name if isinstance(name, str) else name_text(name)
        return self.exact[name] if name in self.exact else self._folded.get(fold(name))

    def index(self, name: object) -> int:
        found = self.find(name)
        if found is None:
            near = nearest(str(name), self.names, 0.6)
            fix = "Check the spelling." if near is None else f"Did you mean {quoted(near)}?"
            text = f"There is no {self.kind} called {quoted(name)}. {fix}"
            raise InputError(Message("unknown-name", text, subjects=(Subject("value", str(name)),)))
        return found


def nearest(text: str, choices: Sequence[str], least_similarity: float) -> str | None:
    from rapidfuzz import distance, process

    scorer = distance.OSA.normalized_similarity
    found = process.extractOne(text, choices, scorer=scorer, processor=str.casefold, score_cutoff=least_similarity)
    return found[0] if found else None
