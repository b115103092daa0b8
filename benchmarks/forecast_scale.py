"""A forecast's time and memory at 1,000 people, its time against the number of outcomes, and its speed on Dask."""

import os
import signal
import tempfile
import threading
import time
from pathlib import Path

from distributed import LocalCluster
from scale import command

import clusterhire


def timed(problem, **options):
    started = time.perf_counter()
    found = clusterhire.forecast(problem, open_rate=1400, **options)
    return time.perf_counter() - started, (found.hires, found.bids, found.value)


def on_workers(problem, workers, loses_one=False):
    with LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster:
        timed(problem, iterations=1000, scheduler=cluster.scheduler_address)  # so that they load the solver
        if loses_one:
            threading.Timer(5, os.kill, (next(iter(cluster.workers.values())).pid, signal.SIGKILL)).start()
        return timed(problem, scheduler=cluster.scheduler_address)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        small, middle, large = (Path(scratch, name) for name in ("small", "middle", "large"))
        for folder, people in ((small, 16), (middle, 70), (large, 1000)):
            command("generate", "--pipeline", "--out", folder, "--experts", people, "--projects", people * 3 // 2)
        seconds, peak = command("forecast", large, "--open-rate", 1400, "--threads", 2, "--json")
        print(f"1,000 people and 1,500 projects: {seconds:.0f} s and {peak:,.0f} MB.", flush=True)
        problem = clusterhire.read(small, calendar=True)
        timed(problem, iterations=1000)
        few, many = (timed(problem, outcomes=count)[0] for count in (200, 800))
        print(f"Four times the outcomes take {many / few:.1f} times as long.", flush=True)
        problem = clusterhire.read(middle, calendar=True)
        (one, first), (two, second), (_, third) = (on_workers(problem, *case) for case in ((1,), (2,), (2, True)))
        print(f"Two workers are {one / two:.2f} times as fast as one ({one:.0f} s).")
        print(f"The result is the same with one, with two, and with one of two killed: {first == second == third}.")


if __name__ == "__main__":
    main()
