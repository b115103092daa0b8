"""Runs a round of kernels side by side.

A round's runs are set up before any starts and read in order after all end, so threads change nothing but the speed.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.stopping import Stop

_WORK_WORTH_A_THREAD = 2e4
_SECONDS_BETWEEN_POLLS = 0.02


def run_round(runs: Sequence[tuple[Callable[[], object], Stop]], effort: Effort, threads: ThreadPoolExecutor) -> None:
    """Make each call, halt them all if it is time to stop, and charge their work to `effort`."""
    started = time.perf_counter()
    if runs[0][1].work < _WORK_WORTH_A_THREAD:
        for call, _ in runs:
            call()
    else:
        futures = [threads.submit(call) for call, _ in runs]
        try:
            while wait(futures, timeout=_SECONDS_BETWEEN_POLLS).not_done and not effort.should_stop():
                pass
        finally:
            for _, stop in runs:
                stop.halt[0] = 1
        for future in futures:
            future.result()
    effort.record(sum(stop.work for _, stop in runs), max(1e-7, time.perf_counter() - started))
