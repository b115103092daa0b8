"""A made-up consultancy."""

from pathlib import Path

FOLDER = Path(__file__).parent
CALENDAR_FOLDER = FOLDER / "calendar"
BUDGET = 150_000


def tables(calendar: bool = False) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted((CALENDAR_FOLDER if calendar else FOLDER).glob("*.csv"))}
