"""The kernels outlive a change in Numba, and their caches do not pile up."""

import json
import os
import subprocess
import sys
import time

import pytest
from firms import random_firm

import clusterhire
from clusterhire.compiled import cache, compatibility

NEXT_RELEASE = "import numba; numba.__version__ = '9.0.0'\n"
RENAMED = """
from importlib.machinery import SourceFileLoader as Loader
usual = Loader.get_code
def get_code(self, name):
    if name != "numba.core.codegen":
        return usual(self, name)
    return compile(self.get_source(name).replace("_finalize_final_module", "_finish"), self.path, "exec")
Loader.get_code = get_code
"""
VERDICT = "from clusterhire.compiled.compatibility import shortcuts_work; print(shortcuts_work())\n"


def python(script, folder, *words):
    environment = {key: value for key, value in os.environ.items() if key != compatibility.SETTING}
    command, environment["NUMBA_CACHE_DIR"] = [sys.executable, "-c", script, *words], str(folder)
    return subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_an_unknown_numba_is_probed_once(tmp_path):
    assert python(NEXT_RELEASE + VERDICT, tmp_path) == f"{compatibility.shortcuts_work()}\n"
    (verdict,) = tmp_path.glob("*/numba-9.0.0")
    verdict.write_text("plain")
    assert python(NEXT_RELEASE + VERDICT, tmp_path) == "False\n"


def test_a_probe_that_crashes_rules_the_shortcuts_out(monkeypatch, tmp_path):
    (tmp_path / "probe.py").write_text("import os; os._exit(139)")
    monkeypatch.setattr(compatibility, "__file__", str(tmp_path / "compatibility.py"))
    assert not compatibility._probe_passes()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["project-pick", "search"])
def test_after_a_renaming_plain_njit_gives_the_same_plan(tmp_path, method):
    folder = random_firm(3, experts=120, projects=30, skills=40).write(tmp_path)
    script = RENAMED + NEXT_RELEASE + VERDICT + "from clusterhire.cli.app import main; main()"
    words = "solve", folder, "--budget", "100", "--method", method, "--iterations", "3000", "--json"
    verdict, plan = python(script, tmp_path / "cache", *words).split("\n", 1)
    expected = clusterhire.solve(clusterhire.read(folder, 100), method=method, iterations=3000).to_dict()
    assert (verdict, json.loads(plan) | {"seconds": 0}) == ("False", expected | {"seconds": 0})


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "package").mkdir()
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "package")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return tmp_path / "package"


def test_the_packages_own_old_caches_go_at_once(package):
    for name in ("clusterhire-0123456789ab", "clusterhire-notes"):
        (package / "__pycache__" / name).mkdir(parents=True)
    current = cache.cache_folder.__wrapped__()
    assert {path.name for path in current.parent.iterdir()} == {current.name, "clusterhire-notes"}


def test_shared_caches_go_once_they_are_long_unused(package, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    recent, old = tmp_path / "clusterhire-0123456789ab", tmp_path / "clusterhire-ba9876543210"
    recent.mkdir()
    old.mkdir()
    os.utime(old, (time.time() - 40 * 86_400,) * 2)
    cache.cache_folder.__wrapped__()
    assert (recent.exists(), old.exists()) == (True, False)


def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(package, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "below"))
    assert cache.cache_folder.__wrapped__().is_relative_to(package)
    monkeypatch.setattr(cache.tempfile, "TemporaryFile", lambda **_: open(tmp_path / "file" / "below"))  # noqa: SIM115
    assert cache.cache_folder.__wrapped__() is None
