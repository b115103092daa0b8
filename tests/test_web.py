"""The server's guards, and the released routes under /api, which need no token."""

import io
import mimetypes
import threading

import httpx
import openpyxl
import pytest

from clusterhire import demo
from clusterhire.web import jobs
from clusterhire.web.released import workspace
from clusterhire.web.server import Server, create_app, listen


@pytest.fixture
def address():
    with listen(0) as listener:
        port = listener.getsockname()[1]
        server = Server(create_app(port))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield f"http://127.0.0.1:{port}"
        server.handle_exit(15, None)
        thread.join()


@pytest.fixture
def api(address):
    key = httpx.post(f"{address}/api/workspaces").json()["key"]
    with httpx.Client(base_url=f"{address}/api/{key}", timeout=300) as client:
        yield client


def solved(api, kind, budget="150k"):
    api.post(f"/jobs/{kind}", json={"budget": budget}).raise_for_status()
    assert api.get("/events").text.endswith("event: done\ndata: {}\n\n")
    return api.get("/view").json()["html"]


def test_a_program_goes_from_upload_to_download(api):
    tables = demo.tables()
    for name, content in (tables | {"experts.csv": tables["experts.csv"].replace(b"cost", b"TJM")}).items():
        assert api.put("/files", params={"name": name}, content=content).status_code == 204
    assert "TJM is the cost" in api.post("/read", json={}).json()["html"]
    assert "40 experts" in api.post("/read", json={"columns": {"experts.cost": "TJM"}}).json()["html"]
    assert "Profit 625,000" in solved(api, "solve")
    assert api.get("/people", params={"text": "nikh"}).json() == ["Nikhil Rao"]
    assert "Closest teammates" in api.get("/explanation", params={"expert": "Nikhil Rao"}).json()["html"]
    api.post("/pin", json={"kind": "exclude", "name": "Nikhil Rao"})
    assert "Let go" in solved(api, "replan")
    assert "Profit 625,000" in api.post("/undo").json()["html"]
    assert 'data-series="sweep"' in solved(api, "sweep")
    api.post("/take/sweep/5")
    assert api.get("/plan.json").json()["budget"] == 300_000
    assert "Who does what" in api.get("/plan.html").text
    assert "Team" in openpyxl.load_workbook(io.BytesIO(api.get("/plan.xlsx").content))


def test_only_the_servers_own_page_is_answered(address):
    assert "default-src 'self'" in httpx.get(address).headers["content-security-policy"]
    assert "/api/{key}/jobs/{kind}" in httpx.get(f"{address}/openapi.json").json()["paths"]
    for headers in ({"Host": "other.example"}, {"Origin": "http://other.example"}, {"Sec-Fetch-Site": "cross-site"}):
        assert httpx.post(f"{address}/api/workspaces", headers=headers).status_code == 403


def test_each_limit_has_a_clear_refusal(address, monkeypatch, run):
    monkeypatch.setattr(workspace, "MOST_UPLOAD_BYTES", 10)
    monkeypatch.setattr(workspace, "MOST_WORKSPACES", 1)
    own = f"{address}/api/{httpx.post(f'{address}/api/workspaces').json()['key']}"
    assert "tabs are in use" in httpx.post(f"{address}/api/workspaces").json()["detail"]
    assert httpx.put(f"{own}/files?name=a.csv", content=b"x" * 11).status_code == 413
    assert httpx.put(f"{own}/files?name=folder/a.csv", content=b"x").status_code == 415
    assert "busy" in run("serve", "--port", address.rsplit(":", 1)[1]).stderr
    runner, release = jobs.Runner(), threading.Event()
    for _ in range(jobs.MOST_AT_ONCE):
        runner.start(lambda _: release.wait())
    with pytest.raises(jobs.RefusalError, match="already running"):
        runner.start(print)
    release.set()


def test_scripts_are_served_as_scripts_whatever_the_system_says(address, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert httpx.get(f"{address}/static/main.js").headers["content-type"].startswith("text/javascript")
    assert httpx.get(f"{address}/static/missing.js").status_code == 404
