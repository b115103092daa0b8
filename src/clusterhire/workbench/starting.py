"""The ways in which a workspace begins."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from clusterhire import demo
from clusterhire.workbench.document.sources import ReadOptions, Sources, Use, short_digest
from clusterhire.workbench.document.workspace import Origin, Workspace
from clusterhire.workbench.history import Step
from clusterhire.workbench.newer_files import hand_on, sheets_with_choices, superseded
from clusterhire.workbench.sources import opened
from clusterhire.workbench.store import GoneError, Store, digest_of

_Stored = Callable[[str], bytes | None]  # a file's content by its digest, if the workspace has it


def _new_workspace(store: Store, name: str, origin: str = "") -> Workspace:
    workspace = Workspace(name=unused_name(store, name), origin=origin)
    workspace.scenarios[0].terms.split = True
    return workspace


def empty_workspace(store: Store, name: str) -> str:
    return store.create(_new_workspace(store, name))


def demo_workspace(store: Store, is_dated: bool) -> str:
    files = demo.tables(is_dated)
    workspace = _new_workspace(store, "Demo firm" if is_dated else "Demo firm, without dates")
    workspace.sources.files = {name: digest_of(content) for name, content in files.items()}
    workspace.scenarios[0].terms.budget = "" if is_dated else str(demo.BUDGET)
    return store.create(workspace, files.values())


def workspace_for(
    store: Store, source: Path, paths: Sequence[Path], uses: Mapping[str, Use], options: Mapping[str, Any]
) -> str:
    """For files on this computer. The same source opens the same workspace again, with what has changed in it.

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

    files = {label: short_digest(digest_of(content)) for label, content in contents.items()}
    now = Origin(files=files, uses=by_sheet, options=ReadOptions(**options).model_dump(exclude_unset=True))

    if (key := next((one.id for one in store.listed() if one.origin == origin), None)) is None:
        workspace = _new_workspace(store, PurePath(origin).stem.strip()[:100] or "My firm", origin)
        blobs = _take_in(workspace, now, contents, lambda _: None)
        workspace.last_served = now
        return store.create(workspace, blobs)
    saved = store.load(key)
    take_in = partial(_take_in, now=now, contents=contents, stored=partial(_stored, store, key))
    take_in(newer := saved.workspace.model_copy(deep=True))
    if newer != saved.workspace:
        store.change(key, saved.revision, take_in, Step(label="Take in the newer files and flags"))
    if saved.workspace.last_served != now:  # apart from the step, or undoing that would only last until the next start
        store.amend(key, lambda workspace: setattr(workspace, "last_served", now))
    return key


def _stored(store: Store, key: str, digest: str) -> bytes | None:
    try:
        return store.blob(key, digest)
    except GoneError:
        return None


def _take_in(workspace: Workspace, now: Origin, contents: Mapping[str, bytes], stored: _Stored) -> list[bytes]:
    """Only what differs from the last time, so that all that was changed on the page stays."""
    sources, before = workspace.sources, workspace.last_served
    _take_in_flags(sources, before, now)
    changed = {name: content for name, content in contents.items() if before.files.get(name) != now.files[name]}
    if not before.is_known:  # a version that the store has seen is no news
        changed = {name: content for name, content in changed.items() if stored(digest_of(content)) is None}
    gone = [
        name
        for name, digest in sources.files.items()
        if name not in contents and before.files.get(name) in ("", short_digest(digest))
    ]
    for name in (name for name in (*gone, *changed) if name in sources.files and sheets_with_choices(sources, name)):
        arrivals = [name] if name in changed else [one for one in changed if one not in sources.files]
        _hand_on(sources, name, stored(sources.files[name]) or b"", {one: changed[one] for one in arrivals})
    sources.files = {name: one for name, one in sources.files.items() if name not in (*gone, *changed)}
    sources.files |= {name: digest_of(content) for name, content in changed.items()}
    return list(changed.values())


def _hand_on(sources: Sources, name: str, content: bytes, arrivals: Mapping[str, bytes]) -> None:
    """To the file of the same name, or to the one new file that is evidently its next version."""
    older = opened(name, content, sources.options.encoding)
    newer = {one: opened(one, own, sources.options.encoding) for one, own in arrivals.items()}
    heirs = [one for one, file in newer.items() if one == name or any(superseded({name: older, one: file}))]
    if len(heirs) == 1:
        hand_on(sources, older, newer[heirs[0]], name, heirs[0])


def _take_in_flags(sources: Sources, before: Origin, now: Origin) -> None:
    """A flag that is no longer given stays. If the last ones are not known, flags only fill in what is not set."""
    options, unset = sources.options.model_dump(), ReadOptions().model_dump()

    def news(given: Mapping[str, Any], earlier: Mapping[str, Any], is_set: Callable[[str], bool]) -> dict[str, Any]:
        is_news = (lambda name: given[name] != earlier.get(name)) if before.is_known else lambda name: not is_set(name)
        return {name: value for name, value in given.items() if is_news(name)}

    columns = options["columns"]
    columns |= news(now.options.get("columns", {}), before.options.get("columns", {}), columns.__contains__)
    options |= news(now.options, before.options, lambda name: options[name] != unset[name])
    sources.options = ReadOptions(**options | {"columns": columns})
    if kinds := set(news(now.uses, before.uses, sources.uses.__contains__).values()):
        sources.uses = {sheet: use for sheet, use in sources.uses.items() if use not in kinds}
        sources.uses |= {sheet: use for sheet, use in now.uses.items() if use in kinds}


def _labels(paths: Sequence[Path]) -> dict[Path, str]:
    labels: dict[Path, str] = {}
    for path in dict.fromkeys(paths):
        labels[path] = f"{path.stem} {len(labels) + 1}{path.suffix}" if path.name in labels.values() else path.name
    return labels


def unused_name(store: Store, name: str) -> str:
    taken = {one.name for one in store.listed()}
    return next(one for one in (name, *(f"{name[:110]} {at}" for at in range(2, len(taken) + 3))) if one not in taken)
