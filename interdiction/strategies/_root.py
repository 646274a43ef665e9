"""The root of a search on a supermodular oracle, which `lagrangian` and `branch-and-bound` share."""

import numpy as np

from interdiction.arrays import IntArray
from interdiction.search import Search
from interdiction.strategies._local_search import improve_locally
from interdiction.strategies._price_kernels import concave_corners
from interdiction.strategies._subproblem import P, Subproblem

_PATIENCE = 30
# The passes stop when the bound is this near, as a share of the gap, to the least that they can reach.
_CONVERGED = 0.1


class Root:
    """Passes over the prices, with ever longer runs between attempts at a better removal."""

    def __init__(self, search: Search) -> None:
        self._search = search
        for start in search.problem.starts():
            search.offer(np.concatenate([search.budget.free, start]))
        self.subproblem = Subproblem.whole(search)
        self._passes = 0
        self._done = False

    def solve(self) -> None:
        search, root = self._search, self.subproblem
        if not self._passes and not search.finished:
            root.keep_useless()
        while not self._done and not search.finished:
            root.take_pass(search, 2 / (self._passes + 2))
            search.prove(root.bound)
            self._passes += 1
            if self._passes >= 8 and self._passes.bit_count() == 1 and not search.finished:
                self._seek_removals()
                converged = root.bound - root.chord <= _CONVERGED * (root.bound - search.damage)
                self._done = self._passes >= P.root or (converged and self._passes >= 32)

    def _seek_removals(self) -> None:
        search, root = self._search, self.subproblem
        costs = root.costs[root.order]
        corners = concave_corners(costs, root.minor.marginals(root.order))
        beyond = int(np.searchsorted(np.append(0, costs.cumsum())[corners], root.left, side="right"))
        if beyond == len(corners):
            return
        ends = [
            np.concatenate([root.removed, root.edges[root.order[: corners[at]]]])
            for at in (beyond - 1, beyond)
        ]
        candidates = list(search.problem.extract(search, *ends))
        for candidate in [*candidates, ends[1], search.best]:
            self._improve(candidate)

    def _improve(self, removed: IntArray) -> None:
        improve_locally(self._search, self.subproblem, np.isin(self.subproblem.edges, removed), _PATIENCE)


def root_of(search: Search) -> Root:
    """The root, solved as far as the limits allow. A second call goes on where the first stopped."""
    root = search._resumable.get(Root)
    if not isinstance(root, Root):
        root = search._resumable[Root] = Root(search)
    root.solve()
    return root
