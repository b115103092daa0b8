"""The two kinds of rule that come from the tables: a row of the table of rules, and a cell of a column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from clusterhire.messages import Cell, Message, Subject
from clusterhire.model.rule import Rule
from clusterhire.model.tags import Kind, Selection
from clusterhire.words import amount

if TYPE_CHECKING:
    from clusterhire.model.problem import Data


@dataclass(frozen=True)
class TableRule(Rule):
    """A rule that the tables state."""

    word: ClassVar[str]  # what users write: the rule's name, or the column's header
    meaning: ClassVar[str]  # one sentence, for menus and the template
    subject_kind: ClassVar[Kind]

    place: Cell
    subject: Selection
    amount: float  # as the user gave it: money is not in cents here

    @property
    def words(self) -> str:
        """Such as "Audit excludes client=Acme"."""
        raise NotImplementedError

    @property
    def content(self) -> tuple[Any, ...]:
        """All that decides its effect, and so nothing of its row or its spelling."""
        return self.word, self.subject.names, float(self.amount)

    def written_out(self, data: "Data") -> Iterator[Self]:
        """The rules that tidy tables have for it."""
        yield self

    def cited(self) -> Message:
        return self.at_its_row(f"rule-{self.word}", self.words)

    def at_its_row(self, code: str, text: str, *subjects: Subject) -> Message:
        source, row, _ = self.place
        return Message(code, text, source=source, row=row, subjects=subjects, cell=self.place)


@dataclass(frozen=True)
class ColumnRule(TableRule):
    """A cell with an amount of money, in a column of the people or the projects. A blank or 0 is no rule."""

    @property
    def words(self) -> str:
        return f"{self.subject.text} has a {self.word.replace('_', ' ')} of {amount(self.amount)}"


@dataclass(frozen=True)
class RowRule(TableRule):
    """A row of the table of rules. It holds for every pair of its subject and its object, which is projects."""

    amount_is: ClassVar[str] = ""  # such as "weeks"; empty where the rule takes no amount
    amount_is_money: ClassVar[bool] = False  # if so, readers accept a currency and "60 per day"
    # Whether the subject cannot be taken without the object. If so, it is left out along with a lost deal.
    needs_object: ClassVar[bool] = False

    object: Selection

    @classmethod
    def checked_amount(cls, cell: Any) -> float:
        """For a rule that takes one. Raises a ValueError that says how to fix it."""
        raise NotImplementedError

    @classmethod
    def faults_among(cls, rules: Sequence[Self]) -> Iterator[Message]:
        """What is wrong with these rows together, though each is sound alone."""
        return iter(())

    @property
    def words(self) -> str:
        text = f"{self.subject.text} {self.word} {self.object.text}"
        return f"{text} ({amount(self.amount)} {self.amount_is})" if self.amount else text

    @property
    def content(self) -> tuple[Any, ...]:
        return *super().content, self.object.names

    def written_out(self, data: "Data") -> Iterator[Self]:
        subjects = self.subject.written_out(data.tag_columns[self.subject_kind])
        objects = self.object.written_out(data.tag_columns["project"])
        for subject, projects in product(subjects, objects):
            is_with_itself = self.subject_kind == "project" and len({*subject.names, *projects.names}) == 1
            if not is_with_itself or len(subjects) == len(objects) == 1:
                yield replace(self, subject=subject, object=projects)

    def project_pairs(self, data: "Data") -> Iterator[tuple[int, int]]:
        """For `impose`, where the subject is projects too."""
        number = data.projects.directory.exact
        pairs = product(self.subject.names, self.object.names)
        return ((number[a], number[b]) for a, b in pairs if a != b and self.binds(data, a, b))

    def binds(self, data: "Data", subject: str, project: str) -> bool:
        """It does unless events have overtaken it."""
        return data.history is None or (self.word, subject, project) not in data.history.waived

    def people_and_roles(self, data: "Data") -> tuple[list[int], list[int]]:
        """For `impose`, where the subject is people: they, and every role of the object."""
        person, project = data.experts.directory.exact, data.projects.directory.exact
        roles = [role for name in self.object.names for role in data.dated.roles_of(project[name])]
        return [person[name] for name in self.subject.names], roles

    def violation(self, text: str, subject: str, project: str) -> Message:
        subjects = Subject(self.subject_kind, subject), Subject("project", project)
        return self.at_its_row(f"breaks-{self.word}", text, *subjects)
