"""Opens the page's link in a browser without showing its token to other accounts."""

import html
import os
import tempfile
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def opened_in_browser(link: str, folder: Path, is_wanted: bool) -> Iterator[None]:
    """Anyone can list a program's arguments, so the browser is given a private file that leads on to the link."""
    with ExitStack() as cleanup:
        if is_wanted:
            with suppress(OSError):  # the link is printed too
                handle, name = tempfile.mkstemp(".html", "open-", folder)
                cleanup.callback(Path(name).unlink, missing_ok=True)
                with os.fdopen(handle, "w", encoding="utf-8") as file:
                    file.write(f'<!doctype html><meta http-equiv="refresh" content="0;url={html.escape(link)}">')
                webbrowser.open(Path(name).as_uri())
        yield
