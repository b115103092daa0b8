"""The links between projects, as each project sees them."""

from collections import defaultdict
from typing import Literal, NamedTuple

from clusterhire.model.api import NEVER_TOGETHER, Primitives


class Link(NamedTuple):
    """One project needs, follows, precedes or is a rival of `other`."""

    kind: Literal["needs", "follows", "precedes", "rival"]
    other: int
    primitive: tuple[int, ...]  # the entry of `needs` or of `lags` that it comes from

    def slips_allowed(self, others: range) -> range:
        """The weeks by which the project may slip, if the other is taken and slips by one of these."""
        if self.kind == "rival":
            return range(0)
        if self.kind == "follows":
            return range(others.start + self.primitive[2], NEVER_TOGETHER)
        return range(others.stop - self.primitive[2] if self.kind == "precedes" else NEVER_TOGETHER)


def links_by_project(primitives: Primitives) -> dict[int, list[Link]]:
    links = defaultdict(list)
    for project, other in primitives.needs:
        links[project].append(Link("needs", other, (project, other)))
    for lag in primitives.lags:
        later, earlier, weeks = lag
        are_rivals = weeks >= NEVER_TOGETHER
        links[later].append(Link("rival" if are_rivals else "follows", earlier, lag))
        links[earlier].append(Link("rival" if are_rivals else "precedes", later, lag))
    return dict(links)


def overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
