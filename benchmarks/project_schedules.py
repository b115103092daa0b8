"""Writes a suite of calendars from the multi-skill project schedules of Young, Feydy and Schutt (2017).

Each activity is a project worth nothing, and a period is a week. A last project, worth 1,000 less 1 for each week that
it slips, requires all the others and comes after them. So the value is 1,000 less the makespan.
"""

import argparse
import csv
import random
import re
from datetime import date, timedelta
from pathlib import Path

MONDAY = date(2027, 1, 4)


def table_in(text: str, name: str) -> list[list[str]]:
    body = re.search(rf"(?m)^{name} = \[(.*?)\];", text, re.DOTALL)[1]
    return [row for part in body.split("|") if (row := re.findall(r"\w+", part))]


def write(path: Path, header: str, rows: list) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_case(instance: Path, folder: Path) -> None:
    text = instance.read_text()
    weeks, before, later = ([int(cell) for cell in table_in(text, name)[0]] for name in ("dur", "pred", "succ"))
    experts = [
        (f"E{at}", 0, ";".join(["close", *(f"s{skill}" for skill, held in enumerate(row) if held == "true")]))
        for at, row in enumerate(table_in(text, "mastery"))
    ]
    projects = []
    for at, row in list(enumerate(table_in(text, "sreq")))[1:]:  # the first activity only marks the start
        is_last = at == len(weeks) - 1
        skills = (
            "close" if is_last else ";".join(f"{heads} x s{skill}" for skill, heads in enumerate(row) if int(heads))
        )
        end, latest = MONDAY + timedelta(7 * max(1, weeks[at]) - 3), MONDAY + timedelta(weeks=sum(weeks) - weeks[at])
        projects.append((f"A{at}", 1000 * is_last, skills, MONDAY, end, latest, int(is_last)))
    steps = [(f"A{b - 1}", f"A{a - 1}") for a, b in zip(before, later, strict=True) if a > 1]
    last, followed = projects[-1][0], {earlier for _, earlier in steps}
    steps += [(last, name) for name, *_ in projects[:-1] if name not in followed]
    folder.mkdir(parents=True)
    write(folder / "experts.csv", "name cost skills", experts)
    write(folder / "projects.csv", "name profit skills start end latest_start delay_cost", projects)
    write(
        folder / "rules.csv", "subject rule object", [(a, word, b) for a, b in steps for word in ("requires", "after")]
    )


def proved_instances(library: Path, group: str) -> list[tuple[Path, int]]:
    """Those with a proved makespan, and that makespan."""
    found = []
    for results in sorted(library.glob(f"results/*/set-{group}/results/*_pris.txt")):
        stem = results.stem.removeprefix("results_").removesuffix("_pris")
        # Some files of set 2c give every row the number 0, so an instance is known by its row.
        for number, row in enumerate(csv.DictReader(results.read_text().splitlines())):
            paths = library.glob(f"instances/*/set-{group}/inst_{stem}_{number:02}.dzn")
            found += [(path, int(row["makespan"])) for path in paths if row["optimal"] == "1"]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="a checkout of github.com/youngkd/MSPSP-InstLib")
    parser.add_argument("checker", type=Path, help="score_schedule.py, which is linked into the suite")
    parser.add_argument("out", type=Path)
    parser.add_argument("--each", type=int, default=4, help="instances from each of the sets 1a, 1b, 2a, 2b and 2c")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng, rows = random.Random(arguments.seed), []
    for group in ("1a", "1b", "2a", "2b", "2c"):
        for instance, makespan in rng.sample(proved_instances(arguments.library, group), arguments.each):
            name = instance.stem.replace("inst_set", "chains-")
            write_case(instance, arguments.out / name)
            rows.append((name, name, "--net", 1000 - makespan))
    write(arguments.out / "suite.csv", "case folder flags best_value", rows)
    (arguments.out / "score_schedule.py").symlink_to(arguments.checker.resolve())


if __name__ == "__main__":
    main()
