"""Cells that a tag was probably meant to cover, and does not. A rule would pass them by without a word."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from clusterhire.errors import quoted
from clusterhire.messages import Message, Subject
from clusterhire.model.tags import Kind
from clusterhire.model.values import fold
from clusterhire.words import listing

_COMPANY_WORDS = frozenset(
    {"the", "plc", "ltd", "limited", "inc", "llc", "llp", "corp", "co", "gmbh", "ag", "sa", "bv"}
)
_SHORTEST_WITH_A_TYPO = 5  # letters; one letter tells Team A from Team B, and Bolt from Colt


def passed_by(
    header: str, cells: Sequence[str], names: Sequence[str], tagged: set[str], kind: Kind
) -> Iterator[Message]:
    """`tagged` are the column's values that tags name, folded. A value that has a tag of its own is no slip."""
    holders = defaultdict(list)
    for name, cell in zip(names, cells, strict=True):
        if cell and fold(cell) not in tagged:
            holders[cell].append(name)
    spelt = {fold(cell): cell for cell in cells}
    values_by_key = {key: spelt[value] for value in sorted(tagged) for key in _keys(value)}
    for cell, own in holders.items():
        if (value := _near(cell, values_by_key)) is not None:
            text = (
                f"{header}={value} does not cover {listing(own, 3)}, with {quoted(cell)} under {header}: a tag matches "
                "only a whole cell. If it should, correct the cell, or add a row that names it."
            )
            yield Message("tag-near-miss", text, subjects=(Subject("value", cell), Subject(kind, own[0])))


def blanks(header: str, cells: Sequence[str], names: Sequence[str]) -> Iterator[Message]:
    if without := [name for name, cell in zip(names, cells, strict=True) if not cell]:
        yield Message("tag-blank", f"{header} is blank for {listing(without, 3)}, so no tag on it applies there.")


def _near(cell: str, values_by_key: Mapping[str, str]) -> str | None:
    """The cell, or one item of a list in it, is a value but for punctuation, a company's suffix or one letter."""
    items = (cell, *re.split(r"[,;/|&=>(\n]", cell))
    return next((values_by_key[key] for item in items for key in _keys(item) if key in values_by_key), None)


def _keys(text: str) -> list[str]:
    """Two texts share a key if a letter was added, dropped, changed or swapped in a long word."""
    words = [word for word in re.findall(r"[\w+#]+", fold(text[:200])) if word not in _COMPANY_WORDS]
    keys = ["".join(words)] if words else []
    for at, word in enumerate(words):
        if word.isalpha() and len(word) >= _SHORTEST_WITH_A_TYPO:
            before, after = "".join(words[:at]), "".join(words[at + 1 :])
            keys += (before + word[:cut] + word[cut + 1 :] + after for cut in range(1, len(word)))
    return keys
