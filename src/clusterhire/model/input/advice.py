"""Warnings about what is probably a slip of the keyboard. Nothing is ever merged."""

import re
from collections.abc import Iterator

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.errors import quoted
from clusterhire.model.names import nearest
from clusterhire.model.parts import Experts, Projects
from clusterhire.network.graph import Network

_MOST_COMPARISONS = 5_000_000


def without_skills(projects: Projects, asker: Ints) -> Iterator[str]:
    for at in np.flatnonzero(np.bincount(asker, minlength=len(projects.names)) == 0):
        yield f"{quoted(projects.names[at])} requires no skills, so every plan takes it."


def unheld_skills(
    experts: Experts, projects: Projects, skills: tuple[str, ...], wanted: Ints, asker: Ints
) -> Iterator[str]:
    """`wanted` has every skill that is asked for, and `asker` the project that asks."""
    held = experts.holders.sizes() > 0
    unheld, first = np.unique(wanted, return_index=True)
    unheld, first = unheld[~held[unheld]], first[~held[unheld]]
    known = [skills[at] for at in np.flatnonzero(held)] if len(unheld) else []
    for count, (skill, requirement) in enumerate(zip(unheld, first, strict=True)):
        near = nearest(skills[skill], known, 0.5) if count * len(known) < _MOST_COMPARISONS else None
        hint = "" if near is None else f" The nearest skill that someone has is {quoted(near)}."
        yield f"Nobody has {quoted(skills[skill])}, which {projects.names[asker[requirement]]} requires.{hint}"


def near_misses(experts: Experts, network: Network | None, node: Ints) -> Iterator[str]:
    """Go-betweens whose names are almost an expert's. In a very large network only the first are compared."""
    if network is None:
        return
    strangers = np.ones(len(network.names), bool)
    strangers[node[node >= 0]] = False
    if not strangers.any():
        return
    by_words = {_words(name): name for name in experts.names}
    choices = list(by_words)
    for count, at in enumerate(np.flatnonzero(strangers)):
        name = network.names[at]
        words = _words(name)
        if words not in by_words and count * len(choices) < _MOST_COMPARISONS:
            near = nearest(words, choices, 0.8 if len(words) > 4 else 0.75)
            # E017 and E018 are two ids, and not a typing error.
            words = near if near and re.sub(r"\d", "", near) != re.sub(r"\d", "", words) else words
        if words in by_words:
            meant = quoted(by_words[words])
            yield f"{quoted(name)} in the network is not an expert, so is a go-between. Did you mean {meant}?"


def _words(name: str) -> str:
    """The name's words in a fixed order, so that "Nair, Priya" meets "Priya Nair"."""
    return " ".join(sorted(name.casefold().replace(",", " ").split(), key=lambda word: (word[0], len(word) > 2, word)))
