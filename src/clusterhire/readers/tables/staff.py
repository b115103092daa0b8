"""The experts, with what side tables add to them: by person, or by a column such as Title or Grade."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from clusterhire.model.input.table import Table
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.costs import settle_pay_columns
from clusterhire.readers.tables.entities import experts_table
from clusterhire.readers.tables.joins import Joined
from clusterhire.readers.tables.roster import Roster
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.skill_columns import Known, skills_by_row
from clusterhire.readers.tables.skill_lists import Skills


class Staff:
    def __init__(
        self, people: Roster, by_name: Sequence[Sheet], by_title: Sequence[Sheet], with_skills: Collection[Grid]
    ) -> None:
        self.people = people
        self.title_columns = {card: card.fields["title"][0] for card in by_title if "title" in card.fields}
        self._sides = [Joined.by_name(sheet, people) for sheet in by_name]
        self._sides += [Joined.by_shared_columns(sheet, people, "title") for sheet in by_title]
        for side in self._sides:
            settle_pay_columns(side.sheet, is_card=side.sheet in by_title)
        skilled = [
            side
            for side in self._sides
            if side.sheet.grid in with_skills
            or (side.sheet in by_title and not side.is_joined and "skills" in side.sheet.fields)
        ]
        self._holdings = [side for side in skilled if side.is_joined]
        self._glossaries = [side.sheet for side in skilled if not side.is_joined and side.sheet in self.title_columns]
        self.held = Known([*people.sheets, *(side.sheet for side in self._holdings)])

    def skills_of_titles(self) -> dict[str, Skills]:
        """From tables that say what a title can do, which only projects can use where the experts have no titles."""
        found: dict[str, Skills] = defaultdict(tuple)
        for sheet in self._glossaries:
            titles = sheet.use(self.title_columns[sheet], "title")
            sheet.release(self.title_columns[sheet])
            for title, skills in zip(titles, skills_by_row(sheet, self.held)[0], strict=True):
                found[fold(title)] += skills
        return dict(found)

    def tables(self, wanted: Known) -> list[Table]:
        """One for each sheet of experts."""
        skills = {side.sheet: skills_by_row(side.sheet, wanted)[0] for side in self._holdings}
        tables = []
        for main in self.people.sheets:
            more: dict[str, Skills] = defaultdict(tuple)
            for side in self._holdings:
                for name, rows in zip(main.names, side.rows[main], strict=False):
                    more[name.strip()] += tuple(skill for at in rows for skill in skills[side.sheet][at])
            tables.append(experts_table(main, self.people, self._sides, wanted, more if any(more.values()) else None))
        return tables
