"""Runs independent jobs on local processes or on a Dask cluster, behind one interface."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy

# Starts `function(shared, job)` somewhere.
Submit = Callable[[Callable[[Any, Any], Any], Any], Future[Any]]

_CONNECT_SECONDS = 5
_MOST_PROCESSES = 61 if sys.platform == "win32" else 1024  # Windows cannot wait on more
_shared: Any = None


def completed(
    function: Callable[[Any, Any], Any],
    shared: Any,
    jobs: Sequence[Any],
    scheduler: str | None,
    processes: int,
    should_stop: Callable[[], bool],
) -> Generator[tuple[int, Any], None, None]:
    """Yield each job's index and result as it finishes. `shared` goes to each worker once."""
    with cluster(scheduler, shared) if scheduler else _processes(processes, shared) as submit:
        waiting = {submit(function, job): at for at, job in enumerate(jobs)}
        while waiting and not should_stop():
            for future in wait(waiting, 0.1, FIRST_COMPLETED).done:
                yield waiting.pop(future), future.result()


def _adopt(shared: Any) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


def _with_shared(function: Callable[[Any, Any], Any], job: Any) -> Any:
    return function(_shared, job)


@contextmanager
def _processes(count: int, shared: Any) -> Iterator[Submit]:
    others = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(min(count, _MOST_PROCESSES), multiprocessing.get_context("spawn"), _adopt, (shared,))
    try:
        yield lambda function, job: executor.submit(_with_shared, function, job)
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        executor.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str, shared: Any) -> Iterator[Submit]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        fix = " needs Dask. In the project's folder, run: pip install '.[dask]'"
        raise InputError(Message("no-dask", Remedy("scheduler"), fix)) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        text = f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or fix the address."
        raise InputError(Message("no-scheduler", text)) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=2 * _CONNECT_SECONDS)
        except TimeoutError:
            text = f"The scheduler has no workers. Start some with `dask worker {address}`."
            raise InputError(Message("no-workers", text)) from None
        # Scattered data dies with the workers that hold it. As a task's result it can be made again, so the
        # scheduler resubmits the lost jobs even if every worker is replaced.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            everywhere = client.submit(pickle.loads, pickle.dumps(shared), pure=False)
        executor = client.get_executor(pure=False)
        try:
            yield lambda function, job: executor.submit(function, everywhere, job)
        except (CancelledError, KilledWorker):
            text = f"The cluster at {address} lost its scheduler, or its workers keep dying."
            raise InputError(Message("cluster-lost", text, " See its logs, and run again.")) from None
