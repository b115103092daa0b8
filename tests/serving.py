"""A real server in a process of its own, and a browser that fails on anything untoward."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx

PATIENCE = 120_000  # milliseconds, as the solver may have to be compiled


class Served:
    def __init__(self, folder, *words, port=0, **how):
        command = [sys.executable, "-m", "clusterhire", "serve", "--port", port, "--workspace", folder, *words]
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, text=True, **how)
        self.link = next(found[0] for line in self.process.stderr if (found := re.search(r"http://\S+", line)))
        self.address, self.port, self.token = re.match(r"(.*:(\d+))/#token=([\w-]+)", self.link).groups()
        headers = {"Authorization": f"Bearer {self.token}"}
        self.client = httpx.Client(base_url=self.address, headers=headers, timeout=300)

    def kill(self):
        """With SIGKILL. It returns what the server has printed since its link."""
        self.process.kill()
        self.client.close()
        return self.process.communicate()[1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            said = self.kill()
            assert "Traceback" not in said, said


def chromium_path():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def watched_page(browser, address, **settings):
    """A script error, a pop-up or a request to another origin is a failure. A refused request is not."""
    context, trouble = browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | settings), []
    context.set_default_timeout(PATIENCE)
    context.on(
        "console",
        lambda message: (
            message.type == "error" and "Failed to load" not in message.text and trouble.append(message.text)
        ),
    )
    context.on("weberror", lambda error: trouble.append(error.error.stack))
    context.on(
        "dialog", lambda dialog: (dialog.type == "beforeunload" or trouble.append(dialog.message), dialog.accept())
    )
    context.on("request", lambda request: address in request.url or trouble.append(request.url))
    try:
        yield context.new_page()
    finally:
        context.close()
        assert not trouble, trouble


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def until(page, condition):
    """Tested on every frame. The page's security policy forbids `wait_for_function` in older Playwrights."""
    frames = f"while (!({condition}) && Date.now() < end) await new Promise(requestAnimationFrame)"
    assert page.evaluate(f"async () => {{ const end = Date.now() + {PATIENCE}; {frames}; return Date.now() < end }}")


def settle(page):
    """Until all is saved, solved and drawn."""
    idle = "window.saved?.textContent !== 'Saving…' && busy.hidden && !document.querySelector('.working:not([hidden])')"
    for _ in range(2):
        until(page, idle)
        page.wait_for_timeout(60)


def shoot(page, name, **how):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), **how)
