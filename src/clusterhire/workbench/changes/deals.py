"""Changes that are made from a forecast."""

import secrets
from typing import Annotated, Literal

from pydantic import Field

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import Skill, data_of
from clusterhire.words import figure
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.changes.pins import add_pin, unpin_project
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.forecasts import is_out_of_date, shown_forecast
from clusterhire.writers.tidy import skills_cell


class SetCaution(Change):
    """For the scenario's next forecast."""

    kind: Literal["set caution"]
    caution: Annotated[float, Field(ge=0, le=1)]

    def label(self, current: OpenScenario) -> str:
        return f"Set the caution to {figure(self.caution)}"

    def apply(self, current: OpenScenario) -> None:
        current.scenario.caution = self.caution


class MarkDeal(Change):
    """Sets a deal's status to signed or to lost."""

    kind: Literal["mark won", "mark lost"]
    name: str

    def label(self, current: OpenScenario) -> str:
        return f"Mark {self.name} as {self.kind.removeprefix('mark ')}"

    def apply(self, current: OpenScenario) -> None:
        projects = data_of(current.tables.problem).projects
        name, fields = projects.names[projects.directory.index(self.name)], current.tables.fields["projects"]
        if not current.tables.is_dated:
            raise InputError(Message("needs-calendar", "Only a firm over dates has deals."))
        with current.editing("projects") as editor:
            row = next(at for at, cells in enumerate(editor.table.rows) if at and cells and cells[0].strip() == name)
            editor.set(row, fields.index("status"), "signed" if self.kind == "mark won" else "lost")
        unpin_project(current.scenario.terms, name, keeps_tasks=self.kind == "mark won")


class AddVacancies(Change):
    """Makes candidates of the vacancies that the forecast proposed. None costs anything unless it is hired."""

    kind: Literal["add vacancies"]

    def label(self, current: OpenScenario) -> str:
        return "Add the proposed vacancies"

    def apply(self, current: OpenScenario) -> None:
        known = data_of(current.tables.problem).experts.directory
        with current.editing("experts") as editor:
            for one in (one for one in shown_forecast(current).proposed if known.find(one.name) is None):
                skills = skills_cell([Skill(skill, level) for skill, level in one.skills.items()], "=")
                cells = {"name": one.name, "kind": "candidate", "skills": skills, "from": one.start}
                cells, row = cells | {"cost": str(one.fee), "rate": str(one.rate)}, editor.height
                for column, field in enumerate(current.tables.fields["experts"]):
                    editor.set(row, column, cells.get(field, ""))


class CarryHires(Change):
    """Copies the scenario with the forecast's yes or no to each vacancy as a pin, and moves on to the copy."""

    kind: Literal["carry hires"]
    name: Name

    def label(self, current: OpenScenario) -> str:
        return f"Carry the forecast's hires into “{self.name}”"

    def apply(self, current: OpenScenario) -> None:
        if is_out_of_date(current):
            raise InputError(Message("stale-forecast", "The tables or terms have changed since. Forecast again first."))
        copy = current.scenario.model_copy(update={"id": secrets.token_hex(4), "name": self.name}, deep=True)
        for call in shown_forecast(current).vacancies:
            add_pin(copy.terms, "hire" if call.yes else "exclude", call.name)
        current.workspace.scenarios.append(copy)
        current.scenario_id = copy.id


AnyChange = AddVacancies | CarryHires | MarkDeal | SetCaution
