"""Warnings about what is probably a slip of the keyboard. Nothing is ever merged."""

import re
from collections.abc import Iterator

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.errors import quoted
from clusterhire.messages import Message, Subject
from clusterhire.model.names import nearest
from clusterhire.model.parts import Experts, Projects
from clusterhire.network.graph import Network

_MOST_COMPARISONS = 5_000_000


def without_skills(projects: Projects, asker: Ints) -> Iterator[Message]:
    for at in np.flatnonzero(np.bincount(asker, minlength=len(projects.names)) == 0):
        name = projects.names[at]
        text = f"{quoted(name)} requires no skills, so every plan takes it."
        yield Message("project-without-skills", text, subjects=(Subject("project", name),))


def unheld_skills(
    experts: Experts, projects: Projects, skills: tuple[str, ...], wanted: Ints, asker: Ints
) -> Iterator[Message]:
    """`wanted` has every skill that is asked for, and `asker` the project that asks."""
    held = experts.holders.sizes() > 0
    unheld, first = np.unique(wanted, return_index=True)
    unheld, first = unheld[~held[unheld]], first[~held[unheld]]
    known = [skills[at] for at in np.flatnonzero(held)] if len(unheld) else []
    for count, (skill, requirement) in enumerate(zip(unheld, first, strict=True)):
        near = nearest(skills[skill], known, 0.5) if count * len(known) < _MOST_COMPARISONS else None
        hint = "" if near is None else f" The nearest skill that someone has is {quoted(near)}."
        project = projects.names[asker[requirement]]
        text = f"Nobody has {quoted(skills[skill])}, which {project} requires.{hint}"
        yield Message("unheld-skill", text, subjects=(Subject("skill", skills[skill]), Subject("project", project)))


def near_misses(experts: Experts, network: Network | None, node: Ints) -> Iterator[Message]:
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
            meant = by_words[words]
            text = f"{quoted(name)} in the network is not an expert, so is a go-between. Did you mean {quoted(meant)}?"
            subjects = Subject("value", name), Subject("expert", meant), Subject("table", "collaborations")
            yield Message("near-miss-in-network", text, subjects=subjects)


def _words(name: str) -> str:
    """The name's words in a fixed order, so that "Nair, Priya" meets "Priya Nair"."""
    return " ".join(sorted(name.casefold().replace(",", " ").split(), key=lambda word: (word[0], len(word) > 2, word)))
