"""Calls HiGHS. As a program, it reads one job after another from standard input and writes its messages, all pickled.

The messages are ("plan", the integer columns), ("bound", a ceiling), ("iterations", how many it took), and last one of
("optimal", the value), ("infeasible", None), ("limit", None) and ("failed", why). Where there are ties to break,
("proved", the value) comes before the work on them.
"""

import math
import os
import pickle
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.solvers.runtime.highs.program import Packed

Send = Callable[[str, Any], None]

_NODES_FOR_A_TIE = 500  # the rest of such a tree is mostly interchangeable plans
_FEW_ENTRIES, _NARROW_GAP = 5000, 0.002


def solve_program(program: Packed, start: Floats | None, options: dict[str, Any], send: Send) -> None:
    """`start` gives the integer columns of a known plan. Beside HiGHS's own options there is `patience`."""
    import highspy

    highs, integers = highspy.Highs(), np.flatnonzero(program.integer).astype(np.int32)
    options = dict(options)
    patience = options.pop("patience", math.inf)
    for name, value in ({"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-9} | options).items():
        highs.setOptionValue(name, value)
    if highs.passModel(_model(program)) == highspy.HighsStatus.kError:
        return send("failed", "it rejected the problem")
    if start is not None:
        highs.setSolution(len(integers), integers, start)
    ceiling, breaking_ties = math.inf, False

    def on_progress(event: Any) -> None:
        nonlocal ceiling, patience
        if not breaking_ties and -math.inf < -event.data_out.mip_dual_bound < ceiling:
            ceiling = -event.data_out.mip_dual_bound
            send("bound", (ceiling + 1e-6 + 1e-9 * abs(ceiling)) * program.scale)
        patience -= _cost_of_a_step(program, event.data_out.mip_gap)
        if patience < 0 and not breaking_ties:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(lambda event: send("plan", np.array(event.data_out.mip_solution)[integers]))
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    send("iterations", highs.getInfo().simplex_iteration_count)
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    if status == statuses.kOptimal:
        send("plan", np.array(highs.getSolution().col_value)[integers])
        value, breaking_ties = -highs.getInfo().objective_function_value * program.scale, True
        if program.ties:
            send("proved", value)
            _break_ties(highs, program, lambda columns: send("plan", columns[integers]))
        return send("optimal", value)
    if status == statuses.kInfeasible:
        return send("infeasible", None)
    if status in (statuses.kSolutionLimit, statuses.kTimeLimit, statuses.kInterrupt):
        return send("limit", None)
    return send("failed", highs.modelStatusToString(status).lower())


def _cost_of_a_step(program: Packed, gap: float) -> float:
    """HiGHS calls back after each round of cuts and each node. Unlike seconds, a count of those is the same every time.

    A step costs more while the gap is wide, since a proof is then unlikely.
    """
    return max(len(program.weight), _FEW_ENTRIES) * (1 + (min(gap / _NARROW_GAP, 10) if gap < math.inf else 0))


def _break_ties(highs: Any, program: Packed, on_plan: Callable[[Floats], None]) -> None:
    import highspy

    everything = np.arange(len(program.gain), dtype=np.int32)
    highs.setOptionValue("mip_max_nodes", _NODES_FOR_A_TIE)
    for held, gain in pairwise((program.gain, *program.ties)):
        best, used = np.array(highs.getSolution().col_value), np.flatnonzero(held).astype(np.int32)
        shrink = max(1.0, np.abs(held).max() / 1024)
        least = held @ np.where(program.integer, best.round(), best) - 1e-6 - 1e-11 * np.abs(held).max()
        highs.addRow(least / shrink, highspy.kHighsInf, len(used), used, held[used] / shrink)
        highs.changeColsCost(len(gain), everything, -gain)
        highs.setSolution(len(best), everything, best)
        highs.run()
        if not highs.getSolution().value_valid:
            return
        on_plan(np.array(highs.getSolution().col_value))


def _model(program: Packed) -> Any:
    import highspy

    lp, kinds = highspy.HighsLp(), highspy.HighsVarType
    lp.num_col_, lp.num_row_ = len(program.gain), len(program.limit)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = -program.gain, program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = np.full(lp.num_row_, -highspy.kHighsInf), program.limit
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = program.row_start, program.column, program.weight
    lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in program.integer.tolist()]
    return lp


def _main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get in among the messages
    jobs: queue.Queue[Any] = queue.Queue()

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    def listen_until_parent_ends() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), open(0, "rb", closefd=False) as incoming:
            while True:
                jobs.put(pickle.load(incoming))
        os._exit(0)

    try:
        # On Windows, loading a library hangs while another thread is reading standard input.
        import highspy

        threading.Thread(target=listen_until_parent_ends, daemon=True).start()
        while True:
            program, start, options = jobs.get()
            highspy.Highs.resetGlobalScheduler(True)  # or the first job's threads would hold for all
            solve_program(program, start, options, send)
    except Exception as error:
        send("failed", f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    _main()
