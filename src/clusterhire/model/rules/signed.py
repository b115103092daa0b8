"""A project whose `status` is `signed`"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Self

from clusterhire.messages import Message, Subject
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView, Rule


@dataclass(frozen=True)
class Signed(Rule):
    """The project is always taken. Unlike one that is only required, it may have open seats."""

    project: str

    @classmethod
    def implied_by(cls, data: Data) -> list[Self]:
        return list(map(cls, compress(data.projects.names, data.dated.signed)))

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.must_take[data.projects.directory.exact[self.project]] = True

    def violations(self, view: PlanView) -> Iterator[Message]:
        if self.project not in view.taken:
            text = f"{self.project} is signed, but not taken."
            yield Message("signed-not-taken", text, subjects=(Subject("project", self.project),))

    def cited(self) -> Message:
        return Message("signed", f"{self.project} is signed", subjects=(Subject("project", self.project),))
