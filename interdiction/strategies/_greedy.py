"""The best single edge, again and again."""

import math

from interdiction.arrays import IntArray
from interdiction.search import Search, state_of
from interdiction.strategies._growing.growth import Growth, Manner
from interdiction.strategy import Strategy

_FEW_TRIES = 6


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
    if search.offer(removed) == math.inf:
        return
    growth = Growth(search)
    manner = Manner(width=1, tries=_FEW_TRIES if quickly else math.inf, by_ratio=True)
    for _ in growth.from_removal(tuple(removed.tolist()), manner):
        if search.finished:
            break
    growth.offer_guesses()
