"""The script that `_process` starts: pickled programs come in, and answers go out as HiGHS improves them."""

import math
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable

import highspy
import numpy as np

from interdiction._highs.scaled import loaded, require_accepted
from interdiction.arrays import FloatArray
from interdiction.strategies.highs._process import WHO, Answer, Request

_Status = highspy.HighsModelStatus


def _serve() -> None:
    # What HiGHS prints must not mix with the answers.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()

    def send(answer: Answer, is_last: bool) -> None:
        pickle.dump((answer, is_last), replies)
        replies.flush()

    replies.write(b"\n")
    replies.flush()
    while True:
        send(_solve(requests.get(), lambda answer: send(answer, False)), True)


def _solve(request: Request, tell: Callable[[Answer], None]) -> Answer:
    program, times, told = request.program, request.on_objective, -math.inf
    highs = loaded([request.rows], request.vectors, WHO)
    whole = np.flatnonzero(program.whole).astype(np.int32)
    require_accepted(
        [highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))], WHO
    )
    highs.setOptionValue("time_limit", request.seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", program.enough * times)
    if len(whole):
        highs.setOptionValue("objective_bound", program.cutoff * times)

    def answer(solution: FloatArray | None, bound: float, completed: bool = False) -> Answer:
        return Answer(solution, min(bound / times, program.cutoff), completed)

    def on_progress(event: highspy.highs.HighsCallbackEvent) -> None:
        nonlocal told
        if told < event.data_out.mip_dual_bound < math.inf:
            told = event.data_out.mip_dual_bound
            tell(answer(None, told))

    highs.cbMipInterrupt.subscribe(on_progress)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: tell(answer(np.array(event.data_out.mip_solution), told))
    )
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    solution = np.array(highs.getSolution().col_value) if is_feasible else None
    # No other status proves anything.
    if status == _Status.kInfeasible:
        return answer(None, math.inf, True)
    if status == _Status.kOptimal:
        return answer(solution, info.mip_dual_bound if len(whole) else info.objective_function_value, True)
    if status == _Status.kTimeLimit and len(whole) and info.mip_dual_bound < math.inf:
        return answer(solution, max(info.mip_dual_bound, told))
    return answer(solution, told)


def _listen(requests: queue.SimpleQueue[Request]) -> None:
    """End the process when the parent is gone, even in the middle of a solve."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
