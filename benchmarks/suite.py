"""The cases of a benchmark folder, and its independent checker."""

import argparse
import csv
import importlib.util
import json
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import clusterhire

UNREACHABLE, UNREACHABLE_OVER_DATES = 24, 6

_FLAGS = argparse.ArgumentParser()
for _switch in ("--net", "--split"):
    _FLAGS.add_argument(_switch, action="store_true", default=None)
for _amount in ("--budget", "--distance-price", "--open-rate", "--split-cost"):
    _FLAGS.add_argument(_amount, type=float)


@dataclass(frozen=True)
class Case:
    root: Path
    row: dict[str, str]

    @property
    def name(self) -> str:
        return self.row["case"]

    @property
    def folder(self) -> Path:
        return self.root / self.row["folder"]

    @property
    def projects(self) -> Path:
        return self.folder / self.row["projects"]

    @property
    def has_network(self) -> bool:
        return (self.folder / "collaborations.csv").exists()

    def figure(self, column: str) -> float:
        return float(self.row[column] or "nan")

    @property
    def flags(self) -> argparse.Namespace | None:
        """Only a case over dates has them."""
        return _FLAGS.parse_args(shlex.split(self.row["flags"])) if "flags" in self.row else None

    @property
    def options(self) -> dict:
        if (flags := self.flags) is None:
            return {"unreachable_distance": UNREACHABLE}
        given = {name: value for name, value in vars(flags).items() if value is not None and name != "budget"}
        return given | {"unreachable_distance": UNREACHABLE_OVER_DATES}

    def read(self) -> clusterhire.Problem:
        if self.flags:
            return clusterhire.read(self.folder, self.flags.budget, calendar=True)
        return clusterhire.read(self.folder, self.figure("budget"), projects=self.projects)

    def checked(self, plan: clusterhire.Plan) -> clusterhire.Plan:
        """The plan, once the folder's own `score_plan.py` has passed it."""
        _, faults = checker(self.root / "score_plan.py").score(self.folder, plan.to_dict(), self.projects)
        if faults:
            raise SystemExit(f"{self.name}, {plan.method}: {faults}")
        return plan


def checker(path: Path) -> ModuleType:
    sys.dont_write_bytecode = True
    sys.path.append(str(path.parent))  # one checker may import another
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def cases(suite: Path, containing: str = "") -> list[Case]:
    """`suite` is a suite's CSV file, or a folder with suite.csv."""
    path = suite / "suite.csv" if suite.is_dir() else suite
    with open(path, newline="", encoding="utf-8") as file:
        return [Case(path.parent, row) for row in csv.DictReader(file) if containing in row["case"]]


def markdown(headers: list[str], rows: list[list[object]]) -> str:
    lines = [headers, ["---"] + ["---:"] * (len(headers) - 1), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def run_peer(*arguments: object, script: str = "peers.py") -> dict:
    command = [sys.executable, Path(__file__).with_name(script), *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])
