"""A workspace as one file: a zip of its document, and of the files and plans that it names."""

import io
import json
import zipfile
import zlib

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.cache import stored_forecast, stored_plan, stored_series
from clusterhire.workbench.document.workspace import FORMAT, Origin, Workspace
from clusterhire.workbench.migration import migrated
from clusterhire.workbench.starting import unused_name
from clusterhire.workbench.store import Store, digest_of

_DOCUMENT = "workspace.json"
_MOST_UNPACKED_BYTES = 2**30


def exported(store: Store, key: str) -> bytes:
    workspace, content = store.load(key).workspace, io.BytesIO()
    workspace.origin, workspace.last_served = "", Origin()  # they are about this computer
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        document = {"workspace_format": FORMAT, "workspace": workspace.model_dump(mode="json")}
        archive.writestr(_DOCUMENT, json.dumps(document, indent=1))
        for digest in sorted(workspace.digests()):
            archive.writestr(digest, store.blob(key, digest))
    return content.getvalue()


def imported(store: Store, content: bytes, name: str) -> str:
    """It becomes a new workspace, and never replaces one."""
    try:
        found = _unpacked(content)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError):
        raise InputError(
            Message("damaged-workspace", "This is not a workspace, or it is damaged. Export it again.", source=name)
        ) from None
    if found is None:
        raise InputError(
            Message("newer-workspace", "It was exported by a newer clusterhire. Upgrade this one.", source=name)
        )
    workspace, blobs = found
    workspace.origin, workspace.last_served = "", Origin()
    workspace.name = unused_name(store, workspace.name)
    return store.create(workspace, blobs.values())


def _unpacked(content: bytes) -> tuple[Workspace, dict[str, bytes]] | None:
    """With every part checked. None if its format is newer."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise ValueError("too large")
        document = json.loads(archive.read(_DOCUMENT))
        if document["workspace_format"] > FORMAT:
            return None
        workspace = migrated(document["workspace"], document["workspace_format"], archive.read)
        blobs = {digest: archive.read(digest) for digest in workspace.digests()}
    if any(digest_of(blob) != digest for digest, blob in blobs.items()):
        raise ValueError("a part was changed")
    for outcome in workspace.outcomes():
        for digest in outcome.plans.values():
            stored_plan(blobs[digest])
        for digest in outcome.series.values():
            stored_series(blobs[digest])
    for saved in (one.forecast for one in workspace.scenarios if one.forecast):
        stored_forecast(blobs[saved.digest])
    return workspace, blobs
