"""Times `read` on a folder of tidy tables against a bare csv.reader pass, and on ten times the rows."""

import csv
import sys
import tempfile
import timeit
from pathlib import Path

import clusterhire

TABLES = ("experts", "projects", "collaborations")


def bare_pass(folder: Path) -> None:
    for table in TABLES:
        with open(folder / f"{table}.csv", newline="", encoding="utf-8") as file:
            for _ in csv.reader(file):
                pass


def write_tenfold(folder: Path, target: Path) -> None:
    for table in TABLES:
        with open(folder / f"{table}.csv", newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        names = 2 if table == "collaborations" else 1
        copies = ([f"{name} {copy}" for name in row[:names]] + row[names:] for copy in range(10) for row in rows)
        with open(target / f"{table}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *copies])


def fastest(job, folder: Path) -> float:
    return min(timeit.repeat(lambda: job(folder), "import gc; gc.enable()", number=1, repeat=5))


if __name__ == "__main__":
    source = Path(sys.argv[1])
    once, bare = fastest(clusterhire.read, source), fastest(bare_pass, source)
    print(f"read takes {once:.3f} s, {once / bare:.1f} times a bare pass.")
    with tempfile.TemporaryDirectory() as larger:
        write_tenfold(source, Path(larger))
        print(f"Ten times the rows take {fastest(clusterhire.read, Path(larger)) / once:.1f} times as long.")
