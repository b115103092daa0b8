"""What the user has said about their files, and what is learnt while reading them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from clusterhire.errors import InputError, quoted
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.table import Findings
from clusterhire.readers.cells.headers import CALENDAR_VOCABULARY, VOCABULARY

_WORDS = {
    0: "none,no,n,na,n/a,false,-,–,—,✗,✘,❌,☐,no experience,nein,non",
    1: "beginner,novice,basic,junior,low,familiar",
    2: "intermediate,mid,medium,competent,working",
    3: "advanced,senior,high,proficient",
    4: "expert,master",
}
_OTHER_NAMES = {"skill": "skills", "joint": "count"}


@dataclass
class Reading:
    columns: Mapping[str, str] = field(default_factory=dict)
    default_cost: object = None
    default_capacity: object = None
    encoding: str | None = None
    decimal: str | None = None
    calendar: CalendarSettings | None = None

    findings: Findings = field(default_factory=Findings)
    used_columns: set[str] = field(default_factory=set)
    unused: list[str] = field(default_factory=list)  # files and sheets
    currencies: dict[str, str] = field(default_factory=dict)  # where each was first seen
    level_words: dict[str, float] = field(
        default_factory=lambda: {word: float(level) for level, words in _WORDS.items() for word in words.split(",")}
    )

    def __post_init__(self) -> None:
        self.columns = {_OTHER_NAMES.get(key.lower(), key.lower()): header for key, header in self.columns.items()}
        fields = dict.fromkeys(name for names in self.vocabulary.values() for name in names)
        for key in self.columns:
            kind, _, name = key.rpartition(".")
            if name not in (self.vocabulary.get(kind, ()) if kind else fields):
                raise InputError(f"--column has no field {quoted(key)}. Choose from: {', '.join(fields)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal {quoted(self.decimal)} will not do. Give a point or a comma.")

    @property
    def vocabulary(self) -> dict[str, dict[str, dict[str, int]]]:
        return VOCABULARY if self.calendar is None else CALENDAR_VOCABULARY

    def chosen_header(self, kind: str, name: str) -> tuple[str, str] | None:
        """The key and header of the `--column` that applies to a field, if one does."""
        return next(((key, self.columns[key]) for key in (f"{kind}.{name}", name) if key in self.columns), None)
