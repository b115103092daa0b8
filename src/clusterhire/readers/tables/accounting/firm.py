"""What has been read, against which the rest is judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clusterhire.model.problem import Data
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.rows.roster import Roster, reference_key
from clusterhire.readers.tables.sheets.sheet import Sheet


@dataclass
class Firm:
    data: Data
    people: Roster
    work: Roster
    sheets: Sequence[Sheet]
    unused: Sequence[Grid]

    def is_main(self, sheet: Sheet) -> bool:
        return sheet in self.people.sheets or sheet in self.work.sheets

    def fields_of(self, sheet: Sheet) -> set[str]:
        """Those that are filled: for the experts or the projects, by any table that is joined to them too."""
        kinds = {"experts": ("experts", "schedule"), "projects": ("projects",)}.get(sheet.kind, ())
        joined = [one for one in self.sheets if one.kind in kinds and not (self.is_main(sheet) and self.is_main(one))]
        return {name for one in (sheet, *joined) for at, name in one.used.items() if any(one.columns[at])}

    @property
    def first_day(self) -> int | None:
        return self.data.calendar.horizon[0] if self.data.calendar else None

    @property
    def has_staff(self) -> bool:
        return bool(self.data.calendar and self.data.calendar.kind.any())

    @cached_property
    def skills(self) -> set[str]:
        return set(map(fold, self.data.skills))

    @cached_property
    def wanted(self) -> set[str]:
        asked = (self.data.calendar.roles if self.data.calendar else self.data.projects).skills.items
        return {fold(self.data.skills[at]) for at in np.unique(asked)}

    @cached_property
    def unheld(self) -> list[str]:
        """The skills that are wanted, and that nobody has."""
        return [self.data.skills[at] for at in np.flatnonzero(self.data.experts.holders.sizes() == 0)]

    @cached_property
    def has_only_full_time_roles(self) -> bool:
        return bool(self.data.calendar and (self.data.calendar.roles.load == 1).all())

    @cached_property
    def strangers(self) -> set[str]:
        """What the network, and the first rows of unused tables, may be calling our people or our projects."""
        network = self.data.network
        names = set(network.names[:10_000]) - set(self.data.experts.names) if network else set()
        cells = (cell for grid in self.unused for row in grid.rows[: contents.SAMPLE] for cell in row[:2])
        return {*map(reference_key, names), *map(reference_key, cells)}
