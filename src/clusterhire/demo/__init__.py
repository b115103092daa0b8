"""A made-up consultancy."""

from pathlib import Path

FOLDER = Path(__file__).parent
BUDGET = 150_000


def tables() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(FOLDER.glob("*.csv"))}
