"""Time, memory and gap over dates, against the size of the firm and the length of the horizon."""

import json
import tempfile
from pathlib import Path

from scale import command
from suite import markdown

RUNS = (
    (1_000, 26, ()),
    (1_000, 260, ()),
    (10_000, 26, ("--time-limit", 100)),
)


def main() -> None:
    table = []
    for people, weeks, effort in RUNS:
        with tempfile.TemporaryDirectory() as scratch:
            firm, saved, projects = Path(scratch, "firm"), Path(scratch, "plan.json"), people * 9 // 10
            command(
                "generate", "--calendar", "--out", firm, "--experts", people, "--projects", projects, "--weeks", weeks
            )
            seconds, peak = command("solve", firm, "--calendar", "--net", "--tradeoff", 1, "--out", saved, *effort)
            command("check", firm, saved)
            plan = json.loads(saved.read_text("utf-8"))
        gap = plan["value_bound"] / plan["value"] - 1
        table.append([f"{people:,}", f"{projects:,}", weeks, f"{seconds:.0f}", f"{peak:,.0f}", f"{gap:.1%}"])
    print(markdown(["People", "Projects", "Weeks", "Seconds", "Peak MB", "Bound above value"], table))


if __name__ == "__main__":
    main()
