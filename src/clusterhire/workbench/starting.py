"""The ways in which a workspace begins."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any

from clusterhire import demo
from clusterhire.workbench.document import ReadOptions, Sources, Use, Workspace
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
    labels, origin = _labels(paths), str(source.resolve())
    contents = {label: path.read_bytes() for path, label in labels.items()}
    by_sheet = {
        label + sheet.removeprefix(str(path)): use
        for sheet, use in uses.items()
        for path, label in labels.items()
        if sheet == str(path) or sheet.startswith(f"{path}#")
    }

    def refreshed(sources: Sources) -> Sources:
        merged = sources.options.model_dump() | dict(options)
        merged["columns"] = sources.options.columns | options.get("columns", {})
        earlier = {sheet: use for sheet, use in sources.uses.items() if use not in by_sheet.values()}
        files = sources.files | {label: digest_of(content) for label, content in contents.items()}
        return sources.model_copy(update={"files": files, "uses": earlier | by_sheet, "options": ReadOptions(**merged)})

    if (key := next((one.id for one in store.listed() if one.origin == origin), None)) is None:
        name = _unused(store, PurePath(origin).stem.strip()[:100] or "My firm")
        return store.create(Workspace(name=name, origin=origin, sources=refreshed(Sources())), contents.values())

    def refresh(workspace: Workspace) -> list[bytes]:
        workspace.sources = refreshed(workspace.sources)
        return list(contents.values())

    saved = store.load(key)
    if refreshed(saved.workspace.sources) != saved.workspace.sources:
        store.change(key, saved.revision, refresh)
    return key


def _labels(paths: Sequence[Path]) -> dict[Path, str]:
    labels: dict[Path, str] = {}
    for path in dict.fromkeys(paths):
        labels[path] = f"{path.stem} {len(labels) + 1}{path.suffix}" if path.name in labels.values() else path.name
    return labels


def _unused(store: Store, name: str) -> str:
    taken = {one.name for one in store.listed()}
    return next(one for one in (name, *(f"{name[:110]} {at}" for at in range(2, len(taken) + 3))) if one not in taken)
