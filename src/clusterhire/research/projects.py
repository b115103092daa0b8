"""Random projects, as in section 4 of the paper."""

from collections.abc import Sequence

import numpy as np

from clusterhire.arrays import Array


def draw_projects(
    skills: Sequence[str], weights: Array | None, count: int, rng: np.random.Generator
) -> list[tuple[str, int, list[str]]]:
    """Each has a profit of 50 to 100 and 4 to 9 skills, drawn uniformly or in proportion to `weights`."""
    odds = None if weights is None else weights / weights.sum()
    projects = []
    for number in range(1, count + 1):
        size = min(int(rng.integers(4, 10)), len(skills))
        wanted = sorted(rng.choice(len(skills), size, replace=False, p=odds)) if size else []
        projects.append((f"P{number:04}", int(rng.integers(50, 101)), [skills[at] for at in wanted]))
    return projects
