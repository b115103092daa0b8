"""Words and codes in the cells of a schedule that say whether someone is at work, such as WFH and AL."""

import re
from collections.abc import Iterable, Sequence

from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import named_like
from clusterhire.readers.cells.vocabulary import english, mentions, says
from clusterhire.readers.tables.calendar.days_away import is_at_work, is_away
from clusterhire.readers.tables.sheets.sheet import Sheet

_LONGEST_CODE = 4
_IN_A_LEGEND = re.compile(r"(?<![^\s,;|(])(\w{1,4}) ?[=:–-] ?([^\W\d][^,;|=:]*?)(?= *(?:[,;|)]|\w{1,4} ?[=:]|$))")


def codes_in(rows: Iterable[Sequence[str]]) -> dict[str, str]:
    """What a key says that each code stands for, whether in two cells or in one."""
    pairs = []
    for row in rows:
        cells = [cell.strip() for cell in row if cell.strip()]
        if len(cells) in (2, 3):
            pairs.append(sorted(cells[:2], key=len))
        pairs += [pair for cell in cells for pair in _IN_A_LEGEND.findall(cell[:500])]
    return {
        fold(code): meaning
        for code, meaning in pairs
        if len(code) <= _LONGEST_CODE < len(meaning) and (is_away(meaning) or is_at_work(meaning))
    }


class Attendance:
    """Sorts a schedule's distinct cells into those of people who are `present`, `away`, or away for half the day."""

    def __init__(self, sheet: Sheet, cells: Iterable[str]) -> None:
        words = [cell for cell in cells if re.search(r"[^\W\d]", cell)]
        key = sheet.reading.day_codes | codes_in(sheet.grid.rows) if words else {}
        meanings = {cell: key.get(fold(cell), cell) for cell in words}
        # Elsewhere a letter, or a word such as Training, may be the name of a project.
        is_about_attendance = (
            mentions(sheet.grid.name, frozenset({"attendance", "presence"}))
            or not {"leave", "holidays"}.isdisjoint(named_like(sheet.grid.name))
            or any(fold(cell) in key or says(cell, "at_work") for cell in words)
            or (any(map(is_at_work, words)) and any(map(is_away, words)))
        )
        known = meanings if is_about_attendance else {}
        self.present = {
            cell
            for cell, meaning in known.items()
            if is_at_work(meaning) or english(meaning) in ("weekend", "we", "wo")
        }
        self.halves = {
            cell for cell, meaning in known.items() if says(meaning, "half_day") or "half day" in english(meaning)
        }
        self.away = {
            cell for cell, meaning in meanings.items() if says(meaning, "time_off") or (known and is_away(meaning))
        }
        if self.present:
            shown = ", ".join(sorted(self.present)[:4])
            sheet.note("attendance-read", f"cells such as {shown} are days at work, and take no time.")
