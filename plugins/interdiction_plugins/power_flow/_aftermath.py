"""What an attack does to the vertices and the lines, beyond the demand served."""

import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.power_flow._dispatcher import Dispatcher

# A line within this share of its limit is at it.
_NEARLY = 1e-6


def compared(
    dispatcher: Dispatcher, removed: IntArray, planned: FloatArray | None
) -> tuple[FloatArray, FloatArray]:
    """Best dispatches before and after the attack, near to the `planned` one. If it can, no vertex gains."""
    grid = dispatcher.grid
    before = dispatcher.best(removed[:0], planned)
    after = dispatcher.best(removed, before) if len(removed) else before
    served_before, served_after = before[grid.demands], after[grid.demands]
    if (served_after > served_before + 10.0**-dispatcher.places).any():
        least, most = grid.least.copy(), grid.most.copy()
        least[grid.demands], most[grid.demands] = np.maximum(served_after, 0), np.maximum(served_before, 0)
        program = dispatcher.program
        if (found := program.serving(served_before.sum(), removed[:0], least=least)) is not None:
            before = found
        elif (found := program.serving(served_after.sum(), removed, most=most)) is not None:
            after = found
    return before, after


def bottlenecks(dispatcher: Dispatcher, removed: IntArray, best: FloatArray) -> IntArray | None:
    """The lines that are at their limit in every dispatch as good as this, or None if the time runs out."""
    grid = dispatcher.grid

    def full_lines(dispatch: FloatArray) -> FloatArray:
        """1 where a line is full forwards, and -1 backwards."""
        forwards = (dispatch >= (1 - _NEARLY) * grid.most) & (grid.most > 0)
        backwards = (dispatch <= (1 - _NEARLY) * grid.least) & (grid.least < 0)
        signs = forwards.astype(np.float64) - backwards
        signs[grid.lines.stop :] = 0
        return signs

    # A dispatch that relieves the full lines shows which need not be full.
    signs = full_lines(best)
    while signs.any():
        relieved = dispatcher.program.serving(best[grid.demands].sum(), removed, objective=signs)
        if relieved is None and Limits.current().expired:
            return None
        if relieved is None:
            break
        is_relieved = (signs != 0) & (full_lines(relieved) != signs)
        if not is_relieved.any():
            break
        signs[is_relieved] = 0
    return np.flatnonzero(signs)
