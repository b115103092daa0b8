"""Runs HiGHS, in a process of its own so that it can be stopped at any moment.

It reads one pickled program from standard input and writes pickled messages to standard output: ("plan", choices),
("bound", ceiling), and last ("done", "optimal" or "infeasible" or None).
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any


def solve_program(program: dict[str, Any], send: Callable[[str, Any], None]) -> None:
    import highspy
    import numpy as np

    count, lp = program["integers"], highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(program["gain"]), len(program["limit"])
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = -program["gain"], program["lower"], program["upper"]
    lp.row_lower_, lp.row_upper_ = np.full(lp.num_row_, -highspy.kHighsInf), program["limit"]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = program["row_start"], program["column"]
    lp.a_matrix_.value_ = program["weight"]
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger] * count + [kinds.kContinuous] * (lp.num_col_ - count)

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-9}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    if program["start"] is not None:
        highs.setSolution(count, np.arange(count, dtype=np.int32), program["start"])
    ceiling = math.inf

    def on_progress(event: Any) -> None:
        nonlocal ceiling
        if -math.inf < -event.data_out.mip_dual_bound < ceiling:
            ceiling = -event.data_out.mip_dual_bound
            send("bound", ceiling)

    highs.cbMipImprovingSolution.subscribe(lambda event: send("plan", np.array(event.data_out.mip_solution[:count])))
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        send("plan", np.array(highs.getSolution().col_value[:count]))
    send(
        "done",
        {highspy.HighsModelStatus.kOptimal: "optimal", highspy.HighsModelStatus.kInfeasible: "infeasible"}.get(status),
    )


def _main() -> None:
    program = pickle.load(sys.stdin.buffer)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get in among the messages

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    solve_program(program, send)


if __name__ == "__main__":
    _main()
