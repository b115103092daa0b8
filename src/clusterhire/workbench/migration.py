"""Brings the document of an older format up to date.

Format 2 came with rules. A file that was stored before then may have a sheet or a column that would now be read as
rules. Such files are noted, so that they are still read as they were and their plans still hold.
"""

from collections.abc import Callable
from typing import Any

from clusterhire.workbench.document.sources import short_digest
from clusterhire.workbench.document.workspace import Workspace


def migrated(document: Any, stored_format: int, content_of: Callable[[str], bytes]) -> Workspace:
    workspace = Workspace.model_validate(document)
    if stored_format < 2:
        for sources in (workspace.sources, *(one.outcome.sources for one in workspace.scenarios if one.outcome)):
            sources.stored_before_rules = sorted(map(short_digest, sources.files.values()))
    return workspace
