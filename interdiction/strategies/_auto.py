"""The default strategy."""

import numpy as np

from interdiction.search import Search
from interdiction.strategies._branch_and_bound import BranchAndBound
from interdiction.strategies._enumerate import Enumerate, on_lines
from interdiction.strategies._greedy import Greedy
from interdiction.strategies._lagrangian import Lagrangian
from interdiction.strategies._lines_beside_program import LinesBesideProgram
from interdiction.strategy import Strategy

# Most searches end within so many nodes, and then greedy is not needed. A count of nodes, unlike a share
# of the time, keeps the answer the same from run to run.
_FIRST_NODES = 500


class Auto(Strategy):
    """Runs the strategies that apply, the quick ones first, until the answer is proved."""

    name = "auto"
    exact = True

    def run(self, search: Search) -> None:
        # A step's share is of the time that is left, and what it does not use passes on. So the shares only
        # cap the steps that might never end. The first bound serves all that follow, and so has no cap.
        if search.applies(BranchAndBound(), exactly=True):
            plan = [
                (BranchAndBound(node_limit=0), 1.0),
                (BranchAndBound(node_limit=_FIRST_NODES), 0.3),
                (Lagrangian(), 0.3),
                *((own, 0.5) for own in search.problem.own_strategies()),
                (Greedy(), 0.5),
                (BranchAndBound(), 1.0),
            ]
        else:
            # Here the first three steps solve a relaxation at best, and get less. A problem's own strategy
            # knows most, and gets most. The last step is exact and takes the rest.
            hedged = _Hedged()
            for start in search.problem.starts():
                search.offer(start)
            # Finding out takes a hedge, which may be a whole linear program.
            hedges = search.applies(hedged, exactly=True)
            plan = [
                (Lagrangian(), 0.5),
                (BranchAndBound(), 0.3),
                *([] if hedges else [(hedged, 0.3)]),
                *((own, 0.8) for own in search.problem.own_strategies()),
                *([] if _has_worths(search) or hedges else [(Greedy(), 0.7)]),
                (LinesBesideProgram(), 1.0),
                (hedged if hedges else Enumerate(), 1.0),
            ]
        for strategy, share in plan:
            if not search.finished and search.applies(strategy):
                with search.limits.share(share):
                    search.run(strategy)


class _Hedged(Enumerate):
    """Lines, on the first problem whose oracle hedges."""

    def objection(self, search: Search) -> str | None:
        hedge = search.oracle.hedge(np.zeros(len(search.budget.costs))) if search.oracle.monotone else None
        return "it needs an oracle that hedges" if hedge is None else None

    def run(self, search: Search) -> None:
        on_lines(search)


def _has_worths(search: Search) -> bool:
    """Then the local search on lines finds more than greedy does, and sooner."""
    return search.respond(()).worths is not None
