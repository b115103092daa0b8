"""Follows every remedy that a reading offers with a value of its own, and reports those that do not get past it.

Usage: advice.py CASES... Each is a folder of cases, and a case has a `source` and perhaps a `flags.txt`.
"""

import shlex
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

from typer.testing import CliRunner

import clusterhire.readers.source as readers
from clusterhire import InputError
from clusterhire.cli.app import app
from clusterhire.model.api import findings_of

# These offer a flag whose value only the user knows, so any will do.
ANY_VALUE = {"default-cost": "500", "default-profit": "9000", "default-capacity": "2"}
SWITCHES = ("keep-all-rows",)


def messages(source, flags):
    """The faults and the warnings that `tidy` gives, as records."""
    said = {"faults": [], "warnings": []}

    def read(*given, real=readers.read, **named):
        try:
            problem = real(*given, **named)
        except InputError as error:
            said["faults"] = list(error.faults)
            raise
        said["warnings"] = list(findings_of(problem).warnings)
        return problem

    with tempfile.TemporaryDirectory() as out, patch.object(readers, "read", read):
        done = CliRunner().invoke(app, ["tidy", str(source), "--out", out, *flags], catch_exceptions=False)
    assert done.exit_code == 0 or said["faults"], done.stderr
    return said["faults"], said["warnings"]


def ways_out(message):
    """Each as the words that a shell would make of what is printed."""
    for remedy in message.remedies if message.source or message.cell else ():
        values = remedy.choices or [ANY_VALUE[remedy.option]] if remedy.option in ANY_VALUE else remedy.choices
        yield from ([f"--{remedy.option}", value] for value in values)
        yield from [[f"--{remedy.option}"]] if remedy.option in SWITCHES else []


def failures(source, flags):
    """The number of remedies followed, and a line for each that failed.

    After a refusal, another about something else may come to light. After a warning, none may.
    """
    faults, warnings = messages(source, flags)
    tried, failed = 0, []
    for message, more in [(one, more) for one in faults or warnings for more in ways_out(one)]:
        tried += 1
        new_faults, new_warnings = messages(source, [*flags, *more])
        is_still_there = any(str(one) == str(message) for one in (*new_faults, *new_warnings))
        is_refused = any(not faults or one.code.startswith(("unmatched", "unknown-field")) for one in new_faults)
        if is_still_there or is_refused or any(one.code == "unmatched-ignore" for one in new_warnings):
            failed.append(f"{message.code}: {shlex.join(more)} gives {[str(one) for one in new_faults[:1]]}")
    return tried, failed


if __name__ == "__main__":
    total, wrong = 0, 0
    for source in sorted(source for folder in sys.argv[1:] for source in Path(folder).glob("*/source")):
        given = source.with_name("flags.txt")
        number, lines = failures(
            next(source.glob("book.*"), source), shlex.split(given.read_text()) if given.exists() else []
        )
        total, wrong = total + number, wrong + len(lines)
        for line in lines:
            print(source.parent.name, line)
    print(f"{total - wrong} of {total} remedies get past their message")
