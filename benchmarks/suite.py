"""The cases of a benchmark folder, and its independent checker."""

import csv
import importlib.util
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import clusterhire

UNREACHABLE = 24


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

    def read(self) -> clusterhire.Problem:
        return clusterhire.read(self.folder, self.figure("budget"), projects=self.projects)

    def checked(self, plan: clusterhire.Plan) -> clusterhire.Plan:
        """The plan, once the folder's own `score_plan.py` has passed it."""
        _, faults = checker(self.root / "score_plan.py").score(self.folder, plan.to_dict(), self.projects)
        if faults:
            raise SystemExit(f"{self.name}, {plan.method}: {faults}")
        return plan


def checker(path: Path) -> ModuleType:
    sys.dont_write_bytecode = True
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def cases(root: Path, containing: str = "") -> list[Case]:
    with open(root / "suite.csv", newline="", encoding="utf-8") as file:
        return [Case(root, row) for row in csv.DictReader(file) if containing in row["case"]]


def markdown(headers: list[str], rows: list[list[object]]) -> str:
    lines = [headers, ["---"] + ["---:"] * (len(headers) - 1), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def run_peer(*arguments: object, script: str = "peers.py") -> dict:
    command = [sys.executable, Path(__file__).with_name(script), *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])
