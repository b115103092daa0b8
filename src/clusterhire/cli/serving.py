"""The command that opens the web page."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from clusterhire.cli.console import note
from clusterhire.cli.options import Source, Tables
from clusterhire.errors import InputError


def serve(
    source: Source = None,
    *,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page, when run from a terminal.")] = True,
    tables: Tables,
) -> None:
    """Do the whole job on a local web page."""
    import webbrowser

    from clusterhire.web.server import HOST, Server, create_app, listen
    from clusterhire.web.workspace import Workspace

    with listen(port) as listener:
        start = Workspace()
        try:
            start.problem = tables.read(source) if source or tables != Tables() else None
        except InputError as error:
            # A question about a column can be answered on the page.
            if source is None or tables != Tables() or not any(fault.fields for fault in error.faults):
                raise
            start.files = _contents(source)
            start.read()
        port = listener.getsockname()[1]
        app = create_app(port, lambda: Workspace(dict(start.files), problem=start.problem, faults=start.faults))
        note(f"The page is at http://{HOST}:{port}/ until you press Ctrl-C.", "bold")
        if browser and sys.stderr.isatty():
            webbrowser.open(f"http://{HOST}:{port}/")
        Server(app).run([listener])


def _contents(source: Path) -> dict[str, bytes]:
    from clusterhire.readers.source import paths_in

    return {path.name: path.read_bytes() for path in paths_in(source)}
