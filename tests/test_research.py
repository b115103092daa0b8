import csv
import gzip
import socket
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest
from shapes import content

from clusterhire import frontier, read, sweep
from clusterhire.research import protocol
from clusterhire.research.reproduce import reproduce
from clusterhire.research.results import Results
from clusterhire.research.verdicts import verdicts
from clusterhire.solvers.runtime.control import Control

SETTINGS = protocol.Settings(runs=1, seed=0, skills="holders", unreachable_distance=None, iterations=100)
DBLP = """<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE dblp SYSTEM "dblp.dtd" [<!ENTITY private SYSTEM "private.txt">]>
<dblp>
<inproceedings key="conf/kdd/1"><author>J&uuml;rg Ott</author><author>Li Na 0001</author><author>Ren\xe9 Bas</author>
<title>On <i>Sparse</i> Graphs &private;</title><year>2001</year></inproceedings>
<article key="journals/pvldb/2"><author>J&uuml;rg Ott</author><author>Li Na 0001</author>
<title><i>Sparse</i> graphs for the Web &private;</title><year>2010</year></article>
<inproceedings key="conf/kddx/3"><author>Other Venue</author><title>No</title><booktitle>KDD</booktitle></inproceedings>
<proceedings key="conf/kdd/2001"><editor>An Editor</editor><title>KDD</title></proceedings>
<www key="homepages/1"><author>Home Page</author></www>
</dblp>""".encode("latin-1")


@pytest.fixture
def dump(tmp_path):
    (tmp_path / "private.txt").write_text("confidential")
    (tmp_path / "dblp.xml.gz").write_bytes(gzip.compress(DBLP))
    return tmp_path / "dblp.xml.gz"


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    from clusterhire.research.generate import generate

    generate(folder := tmp_path_factory.mktemp("generated"), 60, 12, 3, 0)
    return folder


def rows_of(folder):
    with open(folder / "runs.csv", newline="") as file:
        return [row[:-1] for row in csv.reader(file)]  # all but the time


@pytest.fixture(scope="module")
def local_run(generated, tmp_path_factory):
    reproduce(read(generated)._data, folder := tmp_path_factory.mktemp("local"), SETTINGS, None, Control())
    return folder


def test_dblp_becomes_experts_and_links_with_no_entity_expanded(run, dump, tmp_path):
    assert run("import-dblp", dump, "--out", tmp_path / "out", "--weighted").exit_code == 0
    experts, held, _, _, links = content(read(tmp_path / "out"))
    assert [(name, cost) for name, cost, _ in experts] == [("Jürg Ott", 200), ("Li Na 0001", 200), ("René Bas", 100)]
    assert all(5 <= capacity <= 15 for *_, capacity in experts)
    assert {skill for _, skill, _ in held} == {"sparse", "graphs"}
    assert links == {("Jürg Ott", "Li Na 0001", 0.5)}


@pytest.mark.parametrize(
    ("flags", "counts"),
    [(["--last-year", 2005], "1 papers, 3 authors, 0 links"), (["--venue", "kddx"], "1 papers, 1 authors")],
)
def test_venues_and_years_select_papers(run, dump, tmp_path, flags, counts):
    assert run("import-dblp", dump, "--out", tmp_path / "out", *flags).stdout.startswith(counts)


@pytest.mark.parametrize("damaged", [DBLP[:-30], gzip.compress(DBLP)[:-30], b""], ids=["xml", "gz", "empty"])
def test_a_truncated_download_leaves_no_table(run, dump, tmp_path, damaged):
    dump.write_bytes(damaged)
    result = run("import-dblp", dump, "--out", tmp_path / "out")
    assert (result.exit_code, "cut short" in result.stderr, list((tmp_path / "out").iterdir())) == (2, True, [])


def test_a_generated_problem_is_seeded_connected_clustered_and_skewed(run, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run("generate", "--out", tmp_path / name, "--experts", 1000, "--seed", seed)
    a, b, c = (read(tmp_path / name) for name in "abc")
    assert content(a) == content(b) != content(c)
    graph = nx.Graph(link[:2] for link in content(a)[4])
    assert (len(graph), nx.is_connected(graph), nx.average_clustering(graph) > 0.1) == (1000, True, True)
    holders = sorted(a._data.experts.holders.sizes())
    assert holders[-1] > 20 * holders[len(holders) // 2] > 0


@pytest.mark.slow
def test_a_stopped_run_resumes_to_the_same_rows_and_other_settings_are_refused(run, generated, local_run, tmp_path):
    data = read(generated)._data
    with pytest.raises(KeyboardInterrupt):
        reproduce(data, tmp_path, SETTINGS, None, Control(None, lambda state: state.stage.startswith("1 of")))
    done = {path: path.read_bytes() for path in (tmp_path / "trials").iterdir()}
    assert 1 <= len(done) < 4
    flags = ["--out", tmp_path, "--skills", "holders", "--iterations", 100]
    assert run("reproduce", generated, *flags, "--runs", 1).exit_code == 0
    assert rows_of(tmp_path) == rows_of(local_run)
    assert all(path.read_bytes() == before for path, before in done.items())
    assert len(list(tmp_path.glob("figure-?.png"))) == 7
    assert "other runs" in run("reproduce", generated, *flags, "--runs", 3).stderr


@pytest.mark.parametrize(("expert_pick", "word"), [(50, "holds"), (150, "does not hold")])
def test_a_verdict_follows_the_rows(expert_pick, word):
    rows = [
        {"projects": trial.projects, "run": trial.run, "budget": budget, "tradeoff": tradeoff, "method": method}
        | dict.fromkeys(
            ("profit", "completed", "communication_cost"), trial.run + (expert_pick if "expert" in method else 100)
        )
        for trial in protocol.trials(replace(SETTINGS, runs=3))
        for budget, tradeoff, method in trial.solves()
    ]
    assert [verdict.word for verdict in verdicts(Results(rows))][:3] == [word, word, "does not hold"]


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path):
    from distributed import Client

    address, dask = free_address(), [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", address.rsplit(":", 1)[1], *local]] + [
        ["worker", address, "--nthreads", "1", "--no-nanny", *local]
    ] * 2
    processes = [subprocess.Popen([*dask, *command], cwd=tmp_path, stderr=subprocess.DEVNULL) for command in commands]
    try:
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)

        def add_worker():
            processes.append(subprocess.Popen([*dask, *commands[1]], cwd=tmp_path, stderr=subprocess.DEVNULL))

        yield address, processes[1:], add_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_whose_workers_are_all_replaced_gives_the_local_results(generated, local_run, cluster, tmp_path):
    address, workers, add_worker = cluster

    def replace_all(state):
        if state.stage.startswith("1 of") and workers[0].poll() is None:
            for worker in workers:
                worker.kill()
                worker.wait()
            add_worker()

    reproduce(read(generated)._data, tmp_path / "out", SETTINGS, address, Control(None, replace_all))
    assert workers[0].poll() is not None
    assert rows_of(tmp_path / "out") == rows_of(local_run)
    problem = read(generated, 60)
    for compute in (frontier, lambda problem, **options: sweep(problem, [30, 60], **options)):
        here, there = (
            [replace(plan, seconds=0) for plan in compute(problem, iterations=500, scheduler=where).plans]
            for where in (None, address)
        )
        assert here == there


def test_a_missing_scheduler_is_named(run, firm):
    result = run("sweep", firm, "--budgets", "10,20", "--scheduler", free_address())
    assert (result.exit_code, "No Dask scheduler answers" in result.stderr) == (2, True)


def test_an_authors_other_names_are_one_person(run, tmp_path):
    person = (
        b'<www key="homepages/2"><author>Na Li</author><author>Li Na 0001</author><author>Ren\xe9 Bas</author></www>'
    )
    website = b'<www key="www/org/site"><author>Na Li</author><author>J&uuml;rg Ott</author></www>'
    (tmp_path / "dblp.xml").write_bytes(DBLP.replace(b"</dblp>", person + website + b"</dblp>"))
    assert run("import-dblp", tmp_path / "dblp.xml", "--out", tmp_path / "out", "--weighted").exit_code == 0
    experts, _, _, _, links = content(read(tmp_path / "out"))
    assert [(name, cost) for name, cost, _ in experts] == [("Jürg Ott", 200), ("Na Li", 200)]
    assert links == {("Jürg Ott", "Na Li", 0.5)}
