"""What a program may rely on. Run with a release's Python, it prints that release's entry for `released/`."""

import dataclasses
import inspect
import json

import typer.main

import clusterhire
from clusterhire.cli.app import app
from clusterhire.demo import BUDGET, FOLDER
from clusterhire.web.server import create_app


def _arguments(function):
    return {
        each.name: {
            "place": at if each.kind == each.POSITIONAL_OR_KEYWORD else None,
            "default": "required"
            if each.default is each.empty and each.kind != each.VAR_KEYWORD
            else repr(each.default),
        }
        for at, each in enumerate(inspect.signature(function).parameters.values())
    }


def _attributes(thing):
    fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    return dict.fromkeys(sorted(name for name in {*dir(thing), *fields} if not name.startswith("_")))


def surface():
    problem, seen = clusterhire.read(FOLDER, BUDGET), []
    plan = clusterhire.replan(problem, clusterhire.solve(problem, progress=seen.append), exclude=["Nikhil Rao"])
    results = {
        "Problem": problem,
        "Plan": plan,
        "Assignment": plan.assignments[0],
        "Constraints": plan.constraints,
        "Changes": plan.changes,
        "Series": clusterhire.sweep(problem, [1000]),
        "Explanation": clusterhire.explain(problem, plan),
        "Progress": seen[0],
        "Fault": clusterhire.InputError("").faults[0],
        "NoPlanError": clusterhire.NoPlanError([], True),
    }
    firm = clusterhire.read(FOLDER / "calendar", calendar=True)
    dated = clusterhire.solve(firm, net=True)
    results |= {
        "DatedAssignment": dated.assignments[0],
        "CalendarSettings": dated.calendar,
        "Availability": clusterhire.availability(firm),
    }
    options = inspect.signature(clusterhire.solve).parameters["options"].annotation.__args__[0].__annotations__
    return {
        "names": {name: _arguments(getattr(clusterhire, name)) for name in clusterhire.__all__},
        "options": dict.fromkeys(options),
        "attributes": {name: _attributes(thing) for name, thing in results.items()},
        "plan keys": dict.fromkeys(plan.to_dict()),
        "dated plan keys": dict.fromkeys(dated.to_dict()),
        "commands": {
            name: {flag: each.required for each in command.params for flag in (*each.opts, *each.secondary_opts)}
            for name, command in typer.main.get_command(app).commands.items()
        },
        "routes": {
            f"{method} {path}": {each["name"]: each["required"] for each in route.get("parameters", ())}
            for path, methods in create_app(1).openapi()["paths"].items()
            for method, route in methods.items()
        },
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
