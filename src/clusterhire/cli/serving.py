"""The command that opens the web page."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from clusterhire.cli.console import note, warn
from clusterhire.cli.options import Source, Tables
from clusterhire.errors import InputError

if TYPE_CHECKING:
    from clusterhire.model.api import Problem
    from clusterhire.workbench.store import Store


def serve(
    source: Source = None,
    *,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page, when run from a terminal.")] = True,
    workspace: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep work here, and not in your data folder.")
    ] = None,
    tables: Tables,
) -> None:
    """Do the whole job on a local web page."""
    from clusterhire.web.backend import Backend
    from clusterhire.web.opening import open_in_browser
    from clusterhire.web.released.workspace import Workspace
    from clusterhire.web.server import HOST, Server, create_app, listen

    with listen(port) as listener:
        start, has_tables = Workspace(), bool(source) or tables != Tables()
        try:
            start.problem = tables.read(source, for_the_page=True) if has_tables else None
        except InputError as error:
            # What is wrong in a cell or a column can be mended on the page.
            if source is None or tables != Tables() or not any(fault.row for fault in error.faults):
                raise
            start.files = {path.name: path.read_bytes() for path in _paths_in(source)}
            start.read()
        backend, port = Backend(_store_in(workspace)), listener.getsockname()[1]
        link = f"http://{HOST}:{port}/#token={backend.token}"
        if has_tables:
            link += f"&workspace={_saved(backend.store, source, tables, start.problem)}"
        app = create_app(
            port, lambda: Workspace(dict(start.files), problem=start.problem, faults=start.faults), backend
        )
        note(f"The page is at {link} until you press Ctrl-C.", "bold")
        note(f"Your work is kept in {backend.store.path}. The link opens it, so keep the link to yourself.")
        if browser and sys.stderr.isatty():
            open_in_browser(app, link)
        Server(app).run([listener])


def _store_in(folder: Path | None) -> "Store":
    """Where an account has no data folder that it can use, as a service may not, the server still starts."""
    import tempfile

    from clusterhire.workbench.database import StorageError, usual_folder
    from clusterhire.workbench.store import Store

    try:
        return Store(folder or usual_folder())
    except StorageError as error:
        if folder is not None:
            raise
        warn([f"{error} Meanwhile, work is kept in a temporary folder."])
        return Store(Path(tempfile.mkdtemp(prefix="clusterhire-")))


def _paths_in(source: Path) -> list[Path]:
    from clusterhire.readers.source import paths_in

    return paths_in(source)


def _saved(store: "Store", source: Path | None, tables: Tables, problem: "Problem | None") -> str:
    """The workspace for these files, read as the flags say."""
    from clusterhire.model.api import findings_of
    from clusterhire.workbench.starting import workspace_for

    if problem is None:
        assert source is not None
        return workspace_for(store, source, _paths_in(source), {}, {})
    findings = findings_of(problem)
    paths = [path for path in findings.files if path != tables.settings]
    uses: dict[str, Any] = {sheet: kind for kind, sheets in findings.given.items() for sheet in sheets}
    return workspace_for(store, source or paths[0], paths, uses, findings.choices["options"])
