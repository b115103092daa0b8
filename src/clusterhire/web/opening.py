"""Opens the page's link in a browser without showing its token to other accounts.

Anyone can list a program's arguments, so the browser is given an invitation, which leads on to the link only once.
A private file would not do: a snap cannot read one in a hidden folder, nor a Windows browser one inside WSL.
"""

import os
import secrets
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import urljoin

from fastapi import FastAPI, Request
from fastapi.responses import RedirectResponse

_SECONDS_VALID = 120  # a browser's first start can be slow
_SOCKET_TABLES = Path("/proc/net/tcp"), Path("/proc/net/tcp6")
_ROOT = 0  # who relays for Windows under WSL, and can read the saved work anyway


def open_in_browser(app: FastAPI, link: str) -> None:
    """It does not wait for the browser, and is silent if there is none, since the link is printed too."""
    threading.Thread(target=_browse, args=[invitation_to(app, link)], daemon=True).start()


def invitation_to(app: FastAPI, link: str) -> str:
    """An address of the app that leads to the link: once, soon, and for this account. After that it opens nothing."""
    path, unused, end = f"/open/{secrets.token_urlsafe(24)}", [link], time.monotonic() + _SECONDS_VALID

    @app.get(path, include_in_schema=False)
    async def accept(request: Request) -> RedirectResponse:
        is_stranger = request.client is not None and _is_another_accounts(request.client.port)
        is_valid = unused and time.monotonic() < end and not is_stranger
        return RedirectResponse(unused.pop() if is_valid else "/", 303)

    return urljoin(link, path)


def _is_another_accounts(port: int) -> bool:
    """Whether someone else holds this port. Only Linux tells, and it is there that a browser's arguments show."""
    return any(owner not in (_ROOT, os.getuid()) for owner in _owners_of(port))


def _owners_of(port: int) -> Iterator[int]:
    for table in _SOCKET_TABLES:
        with suppress(OSError):
            for row in table.read_text().splitlines()[1:]:
                _, local_address, _, _, _, _, _, owner, *_ = row.split()
                if local_address.endswith(f":{port:04X}"):
                    yield int(owner)


def _browse(address: str) -> None:
    """Python chooses a text browser only if it sees a terminal, so this process gets none."""
    environment = {name: value for name, value in os.environ.items() if name != "TERM"}
    if shutil.which("wslview"):  # opens Windows's own browser
        environment.setdefault("BROWSER", "wslview")
    command, nowhere = [sys.executable, "-I", "-m", "webbrowser", address], subprocess.DEVNULL
    with suppress(OSError):
        subprocess.run(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True)
