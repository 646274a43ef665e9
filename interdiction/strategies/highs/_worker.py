"""The script that `_process` starts: pickled programs come in, and answers go out. It imports only scipy."""

import math
import os
import pickle
import queue
import sys
import threading
from types import SimpleNamespace

_OPTIMAL, _LIMIT_REACHED, _INFEASIBLE = 0, 1, 2


def _serve() -> None:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    # What HiGHS prints must not mix with the answers.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    programs: queue.SimpleQueue[SimpleNamespace] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(programs,), daemon=True).start()
    replies.write(b"\n")
    while True:
        replies.flush()
        program = programs.get()
        shape = len(program.limits), len(program.objective)
        matrix = csr_array((program.entries, (program.rows, program.columns)), shape=shape)
        # scipy does not know the last two options, and passes them on. They only save time.
        options = {
            "time_limit": program.seconds,
            "mip_rel_gap": 0,
            "objective_bound": program.cutoff,
            "mip_abs_gap": program.enough,
        }
        result = milp(
            program.objective,
            integrality=program.whole,
            bounds=Bounds(program.lower, program.upper),
            constraints=LinearConstraint(matrix, ub=program.limits),
            options=options,  # type: ignore[arg-type]
        )
        bound = -math.inf
        if result.status == _INFEASIBLE:
            bound = math.inf
        elif result.status in (_OPTIMAL, _LIMIT_REACHED) and result.mip_dual_bound is not None:
            bound = result.mip_dual_bound
        pickle.dump((result.x, min(bound, program.cutoff), result.status in (_OPTIMAL, _INFEASIBLE)), replies)


def _listen(programs: queue.SimpleQueue[SimpleNamespace]) -> None:
    """End the process when the parent is gone, even in the middle of a solve."""
    try:
        while True:
            programs.put(SimpleNamespace(**pickle.load(sys.stdin.buffer)))
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
