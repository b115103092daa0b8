"""Calls HiGHS. As a program, it reads its arguments from standard input and writes its messages, all pickled.

The messages are ("plan", the integer columns), ("bound", a ceiling), and last one of ("optimal", the value),
("infeasible", None), ("limit", None) and ("failed", why).
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.solvers.exact.program import Packed

Send = Callable[[str, Any], None]


def solve_program(program: Packed, start: Floats | None, options: dict[str, Any], send: Send) -> None:
    """`start` gives the integer columns of a known plan."""
    import highspy

    highs, integers = highspy.Highs(), np.flatnonzero(program.integer).astype(np.int32)
    for name, value in ({"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-9} | options).items():
        highs.setOptionValue(name, value)
    if highs.passModel(_model(program)) == highspy.HighsStatus.kError:
        return send("failed", "it rejected the problem")
    if start is not None:
        highs.setSolution(len(integers), integers, start)
    ceiling = math.inf

    def on_progress(event: Any) -> None:
        nonlocal ceiling
        if -math.inf < -event.data_out.mip_dual_bound < ceiling:
            ceiling = -event.data_out.mip_dual_bound
            send("bound", (ceiling + 1e-6 + 1e-9 * abs(ceiling)) * program.scale)

    highs.cbMipImprovingSolution.subscribe(lambda event: send("plan", np.array(event.data_out.mip_solution)[integers]))
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    if status == statuses.kOptimal:
        send("plan", np.array(highs.getSolution().col_value)[integers])
        return send("optimal", -highs.getInfo().objective_function_value * program.scale)
    if status == statuses.kInfeasible:
        return send("infeasible", None)
    if status in (statuses.kSolutionLimit, statuses.kTimeLimit):
        return send("limit", None)
    return send("failed", highs.modelStatusToString(status).lower())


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
    program, start, options = pickle.load(sys.stdin.buffer)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get in among the messages

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    try:
        # On Windows, loading a library hangs while another thread is reading standard input.
        import highspy  # noqa: F401

        threading.Thread(target=end_with_parent, daemon=True).start()
        solve_program(program, start, options, send)
    except Exception as error:
        send("failed", f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    _main()
