"""The root of a search on a supermodular oracle, which `lagrangian` and `branch-and-bound` share."""

import numpy as np

from interdiction.arrays import IntArray
from interdiction.search import Search
from interdiction.strategies._prices.core import Core, core_of
from interdiction.strategies._prices.kernels import concave_corners
from interdiction.strategies._prices.local_search import improve_locally
from interdiction.strategies._prices.subproblem import Subproblem

# After this many passes, primal heuristics turn the prices into removals.
_HEURISTICS_AFTER = (16, 64, 200, 1024, 2048)
# On this few edges, a tree soon does better than more passes, or than a problem's extraction step.
_SMALL, _PASSES_IF_SMALL = 5000, 200
# The passes stop early once they can gain no more than this share of the gap.
_CONVERGED = 0.2
# The local search sees only the best-priced edges: at least this many, and this many budgets' worth.
_CORE_EDGES, _CORE_BUDGETS = 2000, 5
# A wider segment is a sign that the prices are still rough, and not worth a problem's extraction step.
_WIDEST_SEGMENT = 20_000
# On this many edges, the first passes see only a core.
LARGE, _PASSES_ON_CORE = 50_000, 64


class _Root:
    def __init__(self, search: Search) -> None:
        self._search = search
        for start in search.problem.starts():
            if len(start):
                search.offer(np.concatenate([search.budget.free, start]))
        self.subproblem = Subproblem.whole(search)
        self._core: Core | None = None
        self._passes = 0
        self._done = self._briefly = False

    @property
    def _is_brief(self) -> bool:
        return self._briefly and len(self.subproblem.edges) <= _SMALL

    def solve(self, *, briefly: bool) -> None:
        search, root = self._search, self.subproblem
        if self._briefly and not briefly and self._passes:
            self._done = False
        self._briefly = briefly
        if not self._passes and self._core is None:
            self._start()
        while not self._done and self._passes < _HEURISTICS_AFTER[-1] and not search.finished:
            # The plain average gains fastest at first. Later, the early passes are best forgotten.
            (self._core or root).take_pass(search, max(1 / (self._passes + 1), 2 / (self._passes + 12)))
            search.prove(root.bound)
            self._passes += 1
            if self._passes in _HEURISTICS_AFTER and not search.finished:
                if not (self._is_brief and self._passes == _HEURISTICS_AFTER[0]):
                    self._run_heuristics()
                converged = root.bound - root.chord <= _CONVERGED * (root.bound - search.damage)
                size = len(root.edges)
                if self._core is not None and self._passes >= _PASSES_ON_CORE and not search.finished:
                    self._core.widen(search)
                    self._core = None
                if self._core is None and not search.finished:
                    root.keep_useless(search)
                settled = converged and len(root.edges) > 0.9 * size and self._passes > _HEURISTICS_AFTER[0]
                is_enough = settled or (self._is_brief and self._passes >= _PASSES_IF_SMALL)
                self._done = is_enough and self._core is None

    def _start(self) -> None:
        """Find a core, or else the order of the first pass."""
        search, root = self._search, self.subproblem
        if len(root.edges) >= LARGE and not search.finished:
            self._core = core_of(search, root)
            if self._core is not None:
                return
        if not search.finished:
            root.keep_useless(search)
        if not search.finished:
            root.order_by_single_losses()

    def _run_heuristics(self) -> None:
        """Take the segment over the budget from the hull of the prefixes, and improve what it yields."""
        search, root = self._search, self.subproblem if self._core is None else self._core.subproblem
        spent = np.append(0, root.costs[root.order].cumsum())
        corners = concave_corners(
            np.diff(spent), np.array(root.minor.marginals(root.order), dtype=np.float64)
        )
        after = int(spent[corners].searchsorted(root.left, side="right"))
        if after == len(corners):
            return
        within, beyond = (
            np.append(root.removed, root.edges[root.order[: corners[at]]]) for at in (after - 1, after)
        )
        candidates: list[IntArray] = [beyond]
        if len(beyond) - len(within) <= _WIDEST_SEGMENT and not self._is_brief:
            candidates += search.problem.extract(search, np.sort(within), np.sort(beyond))
        for candidate in candidates[1:]:
            search.offer(candidate)
        size = max(_CORE_EDGES, int(spent.searchsorted(_CORE_BUDGETS * root.left)))
        core = root.child(kept=root.order[size:], removed=[])
        for candidate in [*candidates, search.best] if self._passes > _HEURISTICS_AFTER[0] else candidates:
            improve_locally(search, core, np.isin(core.edges, candidate))


def root_of(search: Search, *, briefly: bool = False) -> Subproblem:
    """The root, solved as far as the limits allow. A second call goes on where the first stopped."""
    root = search.stage.kept(_Root, lambda: _Root(search))
    root.solve(briefly=briefly)
    return root.subproblem
