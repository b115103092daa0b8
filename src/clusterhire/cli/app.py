"""The `clusterhire` command. Commands import the library only when they run, so that `--help` is instant."""

import io
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from clusterhire.cli import forecasting, planning, questions, research, serving
from clusterhire.cli.console import note
from clusterhire.cli.options import with_groups
from clusterhire.errors import InputError, NoPlanError


class _BareFlags:
    """A flag takes no value, so its help shows no type."""

    def get_params(self, context: Any) -> Any:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_BareFlags, TyperCommand):
    pass


class _Group(_BareFlags, TyperGroup):
    pass


app = typer.Typer(cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"clusterhire {version('clusterhire')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """With this budget, whom do we hire, which projects do we take, and who does what?"""


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def call(**given: Any) -> None:
        try:
            command(**given)
        except InputError as error:
            note(f"Error: {error}", "red")
            raise typer.Exit(2) from None
        except NoPlanError as error:
            note(str(error), "red")
            raise typer.Exit(130 if error.interrupted else 1) from None
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(130) from None

    return call


_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Plan": [
        planning.demo,
        serving.serve,
        planning.solve,
        forecasting.forecast,
        planning.frontier,
        planning.check,
        planning.tidy,
        planning.template,
    ],
    "Defend and change": [
        questions.explain,
        questions.availability,
        questions.sweep,
        questions.replan,
        planning.export,
    ],
    "Research": [research.import_dblp, research.generate, research.reproduce],
}
for _panel, _commands in _COMMANDS.items():
    for _command in _commands:
        app.command(cls=_Command, rich_help_panel=_panel)(with_groups(_with_exit_status(_command)))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that lacks a letter still gets the plan
    app()
