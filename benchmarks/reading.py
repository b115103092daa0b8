"""Times `read` on a folder of tidy tables against a bare csv.reader pass, and on ten times the rows.

Usage: reading.py FOLDER [--calendar]. The same is then done for a made-up firm whose tables must be joined.
"""

import csv
import random
import sys
import tempfile
import timeit
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import clusterhire

NAMES = ("name", "a", "b", "person", "project")


def bare_pass(folder: Path) -> None:
    for path in folder.glob("*.csv"):
        with open(path, newline="", encoding="utf-8") as file:
            for _ in csv.reader(file):
                pass


def write_rows(path: Path, rows) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_copies(source: Path, target: Path, times: int) -> None:
    for path in source.glob("*.csv"):
        with open(path, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        copies = (
            [f"{cell} {copy}" if cell and name in NAMES else cell for name, cell in zip(header, row, strict=True)]
            for copy in range(times)
            for row in rows
        )
        write_rows(target / path.name, [header, *copies])


def write_untidy(target: Path, times: int) -> None:
    rng, people, skills = random.Random(0), range(2000 * times), [f"Trade {letter}" for letter in "ABCDEFGHIJKLMNOP"]
    weeks = [date(2027, 3, 1) + timedelta(weeks=week) for week in range(8)]
    tables = {
        "staff": [
            ["Staff no", "Full name", "Grade", "Status"],
            *([at, f"Person {at}", f"G{at % 5}", "Active" if at % 9 else "Left"] for at in people),
        ],
        "rate card": [["Grade", "Day rate"], *([f"G{grade}", 400 + 50 * grade] for grade in range(5))],
        "skills": [
            ["Employee ID", "Skill", "Level"],
            *([at, one, 2] for at in people for one in rng.sample(skills, 3)),
        ],
        "pipeline": [
            ["Deal", "Amount", "Skills needed", "Start", "Weeks"],
            *([f"Deal {at}", 30_000, ", ".join(rng.sample(skills, 2)), rng.choice(weeks), 4] for at in people[::4]),
        ],
        "schedule in hours": [["Name", *weeks], *([f"Person {at}", *rng.choices([0, 8, 16], k=8)] for at in people)],
    }
    for name, rows in tables.items():
        write_rows(target / f"{name}.csv", rows)


def compare(label: str, write, calendar: bool) -> None:
    """The three are timed in turn, so that a slow spell of the machine falls on all."""
    read = partial(clusterhire.read, calendar=calendar)
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        write(Path(small), 1)
        write(Path(large), 10)
        jobs = partial(read, small), partial(bare_pass, Path(small)), partial(read, large)
        rounds = [[timeit.timeit(job, "import gc; gc.enable()", number=1) for job in jobs] for _ in range(7)]
    once, bare, tenfold = map(min, zip(*rounds, strict=True))
    print(f"{label}: {once:.3f} s, {once / bare:.1f} bare passes. Ten times the rows take {tenfold / once:.1f} times.")


if __name__ == "__main__":
    compare("Tidy", partial(write_copies, Path(sys.argv[1])), "--calendar" in sys.argv)
    compare("Joined", write_untidy, calendar=True)
