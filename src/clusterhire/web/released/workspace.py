"""One tab's tables, pins and plans. All of it is in memory, and none of it is ever written to disk."""

import secrets
import threading
import time
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import OPPOSITE, Constraints, Plan, Problem, Series, data_of
from clusterhire.readers.source import read_files
from clusterhire.readers.tables.discovery.folder import File
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.web.jobs import Job, RefusalError

MOST_UPLOAD_BYTES = 100 * 2**20
MOST_FILES = 20
MOST_PLANS = 20
MOST_WORKSPACES = 24
_IDLE_SECONDS = 900


@dataclass(eq=False)
class Workspace:
    """One key's tables, pins and plans, held in memory."""

    files: dict[str, bytes] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    default_cost: str | None = None
    problem: Problem | None = None
    faults: tuple[Message, ...] = ()
    budget: str = ""
    net: bool = False
    pins: Constraints = field(default_factory=Constraints)
    plans: list[tuple[Plan, str, str]] = field(default_factory=list)  # each with its headline and body as HTML
    series: dict[str, tuple[Series, str]] = field(default_factory=dict)
    job: Job | None = None
    notice: str = ""
    used_at: float = field(default_factory=time.monotonic)

    @property
    def busy(self) -> bool:
        return self.job is not None and not self.job.finished

    @property
    def plan(self) -> Plan:
        if not self.plans:
            raise RefusalError(409, "There is no plan yet. Solve first.")
        return self.plans[-1][0]

    def loaded(self) -> Problem:
        if self.problem is None:
            raise RefusalError(409, "There are no tables yet. Add some, or open the demo.")
        return self.problem

    def clear(self, files: dict[str, bytes] | None = None) -> None:
        vars(self).update(vars(Workspace(files=files or {})))

    def as_files(self) -> list[File]:
        return [File(name, partial(bytes, content)) for name, content in sorted(self.files.items())]

    def read(self) -> None:
        self.plans, self.series, self.pins, self.problem, self.faults = [], {}, Constraints(), None, ()
        try:
            self.problem = read_files(self.as_files(), Reading(self.columns, self.default_cost), {})
        except InputError as error:
            self.faults = error.faults

    def pin(self, kind: str, name: str | None, on: bool) -> None:
        edits: dict[str, Any] = {kind: None}
        if kind in OPPOSITE:
            data = data_of(self.loaded())
            directory = (data.experts if kind in ("hire", "exclude") else data.projects).directory
            name = directory.names[directory.index(name or "")]
            edits = {
                side: tuple(one for one in getattr(self.pins, side) if one != name) for side in (kind, OPPOSITE[kind])
            }
            edits[kind] = tuple(sorted(edits[kind] + (name,) * on))
        self.pins = replace(self.pins, **edits)

    def adopt(self, plan: Plan, headline: str, body: str) -> None:
        if len(self.plans) >= MOST_PLANS:
            self.notice = f"Undo goes back {MOST_PLANS} plans, so the oldest was forgotten."
        self.plans = [*self.plans[1 - MOST_PLANS :], (plan, headline, body)]
        self._follow_plan()

    def undo(self) -> None:
        if len(self.plans) < 2:
            raise RefusalError(409, "There is no earlier plan.")
        self.plans.pop()
        self.series = {}
        self._follow_plan()

    def _follow_plan(self) -> None:
        self.pins, self.net, self.budget = (
            self.plan.constraints,
            self.plan.net,
            f"{self.plan.budget:.2f}".removesuffix(".00"),
        )


class Workspaces:
    """The open workspaces, by key."""

    def __init__(self) -> None:
        self._open: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def add(self, workspace: Workspace) -> str:
        with self._lock:
            if len(self._open) >= MOST_WORKSPACES:
                oldest = min(self._open, key=lambda key: self._open[key].used_at)
                if time.monotonic() - self._open[oldest].used_at < _IDLE_SECONDS:
                    raise RefusalError(
                        429, f"{MOST_WORKSPACES} tabs are in use. Go back to one, or restart the server."
                    )
                del self._open[oldest]
            self._open[key := secrets.token_urlsafe(16)] = workspace
        return key

    def get(self, key: str) -> Workspace:
        if (workspace := self._open.get(key)) is None:
            raise RefusalError(404, "The server no longer holds this tab's work. Reload to start again.")
        workspace.used_at = time.monotonic()
        return workspace

    def stop_all(self) -> None:
        for workspace in list(self._open.values()):
            if workspace.job is not None:
                workspace.job.stopping = True
