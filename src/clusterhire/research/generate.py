"""Made-up problems of any size: a few skills are common and most are rare, and people are linked in clusters."""

from pathlib import Path

import numpy as np

from clusterhire.arrays import Ints, Ragged
from clusterhire.research.projects import draw_projects
from clusterhire.writers.files import claim_folder
from clusterhire.writers.tidy import TABLE_FILES, write_tables

_SKILLS = 2000
_CLUSTER = 20
_SHARE_WITHIN_CLUSTER = 0.8


def generate(folder: Path, experts: int, projects: int, links_each: int, seed: int) -> None:
    """From 8,000 experts up, the same seed gives the same projects whatever the number of experts."""
    claim_folder(folder, TABLE_FILES)
    rng, count = np.random.default_rng([seed, 0]), min(_SKILLS, max(10, experts // 4))
    skills, popularity = [f"s{number:04}" for number in range(count)], 1 / np.arange(2, count + 2)
    owner = np.repeat(np.arange(experts), 1 + rng.poisson(2, experts))
    held = rng.choice(count, len(owner), p=popularity / popularity.sum())
    # Every skill gets a holder.
    keys = np.unique(
        np.concatenate((owner * count + held, rng.integers(experts, size=count) * count + np.arange(count)))
    )
    by_expert = Ragged.grouped(*np.divmod(keys, count), experts)
    cost = np.ceil(by_expert.sizes() ** 0.8 * rng.lognormal(1.3, 0.4, experts)).astype(int) + 2
    names = [f"E{number:07}" for number in range(experts)]
    start, labels = by_expert.start.tolist(), [skills[at] for at in by_expert.items.tolist()]
    lists = (";".join(labels[start[at] : start[at + 1]]) for at in range(experts))
    # Projects lean toward common skills, but less than people do.
    work = draw_projects(skills, np.sqrt(popularity), projects, np.random.default_rng([seed, 1]))
    write_tables(
        folder,
        zip(names, cost.tolist(), rng.integers(2, 9, experts).tolist(), lists, strict=True),
        ((name, profit, ";".join(wanted)) for name, profit, wanted in work),
        (
            (names[a], names[b], 1)
            for a, b in zip(*(end.tolist() for end in _links(experts, links_each, rng)), strict=True)
        ),
    )


def _links(people: int, each: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Each person starts `each` links, most within their cluster. The first is to someone earlier, so all connect."""
    if people < 2 or each == 0:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    a = np.tile(np.arange(people), each)
    first = a // _CLUSTER * _CLUSTER
    within = np.minimum(first + rng.integers(_CLUSTER, size=len(a)), people - 1)
    b = np.where(rng.random(len(a)) < _SHARE_WITHIN_CLUSTER, within, rng.integers(people, size=len(a)))
    earliest = np.where(a > first, first, 0)[:people]
    b[:people] = earliest + (rng.random(people) * (a[:people] - earliest)).astype(int)
    # Numbers are shuffled, so that no code gains from neighbours being next to each other in memory.
    a, b = rng.permutation(people)[np.array([a, b])[:, a != b]]
    low, high = np.divmod(np.unique(np.minimum(a, b) * people + np.maximum(a, b)), people)
    return low, high
