"""The best single edge, again and again."""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.search import Search, state_of
from interdiction.strategy import Strategy

_FEW = 6


class Greedy(Strategy):
    """Removes the edge with the most damage for its cost, until the budget is spent. It proves little."""

    name = "greedy"

    def run(self, search: Search) -> None:
        fill(search, search.budget.free if search.oracle.monotone else search.best[:0])
        prove_by_removing_all(search)


def prove_by_removing_all(search: Search) -> None:
    """The bound that monotonicity alone gives."""
    if search.finished or not search.oracle.monotone:
        return
    everything, most = search.budget.removable, state_of(search).utmost_damage()
    if search.budget.left_after(everything) >= 0:
        search.offer(everything)
    search.prove(most)


def fill(search: Search, removed: IntArray, *, quickly: bool = False) -> None:
    """Spend what an affordable removal leaves of the budget; `quickly`, on the edges of most worth alone."""
    costs = search.budget.costs
    damage = search.offer(removed)
    while not search.finished and damage < np.inf:
        affordable = costs <= search.budget.left_after(removed)
        affordable[removed] = False
        if not affordable.any():
            return
        if quickly and (response := search.respond(removed)).worths is not None:
            merits = np.where(affordable, np.bincount(response.edges, response.worths, len(costs)), 0)
            affordable[np.argsort(-merits / np.maximum(costs, 0.5), kind="stable")[_FEW:]] = False
        edges, gains = _gains(search, removed, np.flatnonzero(affordable), damage)
        if not len(edges):
            return
        # The largest gain may lose on ratio, and yet beat all that the rest of the budget buys.
        largest = gains.argmax()
        search.offer(np.append(removed, edges[largest]), damage + gains[largest])
        with np.errstate(divide="ignore", invalid="ignore"):
            choice = np.nan_to_num(gains / costs[edges]).argmax() if gains.any() else costs[edges].argmin()
        removed = np.sort(np.append(removed, edges[choice]))
        damage = search.offer(removed, damage + gains[choice])


def _gains(search: Search, removed: IntArray, edges: IntArray, damage: float) -> tuple[IntArray, FloatArray]:
    """Those of the edges that are worth a look, and the damage that each adds."""
    known = state_of(search).single_losses(removed, edges)
    if known is not None and (known[edges] > 0).any():
        return edges, np.fmax(known[edges], 0)
    # Where no single edge does damage, removing one that the operator uses prepares for the next.
    edges = np.intersect1d(edges, search.respond(removed).edges)
    gains = np.zeros(len(edges))
    if known is None:
        for at, edge in enumerate(edges):
            if search.finished:
                return edges[:0], gains[:0]
            gains[at] = search.offer(np.append(removed, edge)) - damage
    return edges, gains
