"""The experts, with what extra tables add to them: by person, or by a column such as Title or Grade."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from clusterhire.model.input.table import Table
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.entities.tidy_table import experts_table
from clusterhire.readers.tables.money.costs import settle_pay_columns
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills, skills_by_row
from clusterhire.readers.tables.skills.lists import Skills


class ExpertTables:
    """Builds the tidy tables of experts. `held` are the skills that they have."""

    def __init__(self, people: Roster, extras: Mapping[str, Sequence[Sheet]], with_skills: Collection[Grid]) -> None:
        """`extras` are by kind."""
        self.people, by_name, by_title = people, extras["about_people"], extras["by_title"]
        self.named = list(by_name)  # the side tables that have a row for each person
        self._facts = [Joined.by_anything(sheet, people) for sheet in extras["kinds_and_targets"]]
        self.title_columns = {card: card.fields["title"][0] for card in by_title if "title" in card.fields}
        self._extras = [Joined.by_name(sheet, people) for sheet in by_name]
        self._extras += [Joined.by_shared_columns(sheet, people, "title") for sheet in by_title]
        for extra in self._extras:
            settle_pay_columns(extra.sheet, is_card=extra.sheet in by_title)
        skilled = [
            extra
            for extra in self._extras
            if extra.sheet.grid in with_skills
            or (extra.sheet in by_title and not extra.is_joined and "skills" in extra.sheet.fields)
        ]
        self._holdings = [extra for extra in skilled if extra.is_joined]
        self._glossaries = [
            extra.sheet for extra in skilled if not extra.is_joined and extra.sheet in self.title_columns
        ]
        self.held = KnownSkills([*people.sheets, *(extra.sheet for extra in self._holdings)])

    def skills_of_titles(self) -> dict[str, Skills]:
        """From tables that say what a title can do, which only projects can use where the experts have no titles."""
        found: dict[str, Skills] = defaultdict(tuple)
        for sheet in self._glossaries:
            titles = sheet.use(self.title_columns[sheet], "title")
            sheet.release(self.title_columns[sheet])
            for title, skills in zip(titles, skills_by_row(sheet, self.held)[0], strict=True):
                found[fold(title)] += skills
        return dict(found)

    def tables(self, wanted: KnownSkills) -> list[Table]:
        """One for each sheet of experts."""
        skills = {extra.sheet: skills_by_row(extra.sheet, wanted)[0] for extra in self._holdings}
        tables = []
        for main in self.people.sheets:
            more: dict[str, Skills] = defaultdict(tuple)
            for extra in self._holdings:
                for name, rows in zip(main.names, extra.rows[main], strict=False):
                    more[name.strip()] += tuple(skill for at in rows for skill in skills[extra.sheet][at])
            elsewhere = more if any(more.values()) else None
            tables.append(experts_table(main, self.people, self._extras, wanted, elsewhere, self._facts))
        return tables
