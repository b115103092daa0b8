"""The ways in which a workspace begins."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from clusterhire import demo
from clusterhire.workbench.document.sources import ReadOptions, Use
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.history import Step
from clusterhire.workbench.store import Store, digest_of


def empty_workspace(store: Store, name: str) -> str:
    return store.create(Workspace(name=_unused(store, name)))


def demo_workspace(store: Store, is_dated: bool) -> str:
    files = demo.tables(is_dated)
    workspace = Workspace(name=_unused(store, "Demo firm" if is_dated else "Demo firm, without dates"))
    workspace.sources.files = {name: digest_of(content) for name, content in files.items()}
    workspace.scenarios[0].terms.budget = "" if is_dated else str(demo.BUDGET)
    return store.create(workspace, files.values())


def workspace_for(
    store: Store, source: Path, paths: Sequence[Path], uses: Mapping[str, Use], options: Mapping[str, Any]
) -> str:
    """For files on this computer. The same source opens the same workspace again, with what the files now hold.

    `uses` are by a path, perhaps with a sheet.
    """
    labels, origin, contents = _labels(paths), str(source.resolve()), {}
    for path, label in labels.items():
        with suppress(OSError):  # the reading has warned of it
            contents[label] = path.read_bytes()
    by_sheet = {
        label + sheet.removeprefix(str(path)): use
        for sheet, use in uses.items()
        for path, label in labels.items()
        if sheet == str(path) or sheet.startswith(f"{path}#")
    }

    def refresh(workspace: Workspace) -> list[bytes]:
        sources = workspace.sources
        columns = sources.options.columns | options.get("columns", {})
        sources.options = ReadOptions(**sources.options.model_dump() | dict(options) | {"columns": columns})
        sources.uses = {sheet: use for sheet, use in sources.uses.items() if use not in by_sheet.values()} | by_sheet
        sources.files = {name: one for name, one in sources.files.items() if name not in workspace.origin_files}
        sources.files |= {label: digest_of(content) for label, content in contents.items()}
        workspace.origin_files = sorted(contents)
        return list(contents.values())

    if (key := next((one.id for one in store.listed() if one.origin == origin), None)) is None:
        workspace = Workspace(name=_unused(store, PurePath(origin).stem.strip()[:100] or "My firm"), origin=origin)
        return store.create(workspace, refresh(workspace))
    saved, refreshed = store.load(key), store.load(key).workspace
    refresh(refreshed)
    if refreshed != saved.workspace:
        store.change(key, saved.revision, refresh, Step(label="Take in the newer files from disk"))
    return key


def _labels(paths: Sequence[Path]) -> dict[Path, str]:
    labels: dict[Path, str] = {}
    for path in dict.fromkeys(paths):
        labels[path] = f"{path.stem} {len(labels) + 1}{path.suffix}" if path.name in labels.values() else path.name
    return labels


def _unused(store: Store, name: str) -> str:
    taken = {one.name for one in store.listed()}
    return next(one for one in (name, *(f"{name[:110]} {at}" for at in range(2, len(taken) + 3))) if one not in taken)
