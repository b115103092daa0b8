"""`serve` opens a browser by an invitation that works once, and never hands it the token."""

import os
import sys

import pytest
from fastapi.testclient import TestClient

from clusterhire.web import opening
from clusterhire.web.server import create_app

ADDRESS = "http://127.0.0.1:8765"
LINK = f"{ADDRESS}/#token=secret&workspace=w"
CLIENT_PORT = 50000  # the test client's


def invited():
    app = create_app(8765)
    invitation, client = opening.invitation_to(app, LINK), TestClient(app, ADDRESS, follow_redirects=False)
    assert invitation.startswith(f"{ADDRESS}/") and "secret" not in invitation
    assert invitation.removeprefix(ADDRESS) not in client.get("/openapi.json").text
    return lambda: client.get(invitation).headers["location"]


@pytest.fixture(autouse=True)
def sockets(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "_SOCKET_TABLES", [tmp_path / "tcp"])
    return tmp_path / "tcp"


def test_an_invitation_works_once():
    follow = invited()
    assert [follow(), follow()] == [LINK, "/"]


def test_an_invitation_expires(monkeypatch):
    monkeypatch.setattr(opening, "_SECONDS_VALID", -1)
    assert invited()() == "/"


@pytest.mark.skipif(sys.platform == "win32", reason="It has no numbers for accounts.")
def test_another_account_cannot_use_an_invitation_or_use_it_up(sockets):
    follow, led_to = invited(), []
    for owner in (os.getuid() + 1, os.getuid()):
        row = f"0: 0100007F:{CLIENT_PORT:04X} 0100007F:223D 01 00000000:00000000 00:00000000 00000000 {owner} 0 77"
        sockets.write_text(f"sl local_address\n{row}\n")
        led_to.append(follow())
    assert led_to == ["/", LINK]


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems have one way to open a browser.")
def test_a_text_browser_is_passed_over_and_wsl_gets_the_browser_of_windows(tmp_path, monkeypatch):
    for name in ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("PATH", str(tmp_path))
    for browser in ("lynx", "wslview"):
        (tmp_path / browser).write_text(f'#!/bin/sh\necho {browser} "$1" >> {tmp_path}/opened\n')
        (tmp_path / browser).chmod(0o700)
        opening._browse("invitation")
    assert (tmp_path / "opened").read_text() == "wslview invitation\n"
