"""An exact search for any monotone problem.

A removal that spares one of the operator's solutions does no more damage than that solution stands for.
So a better removal must hit every solution seen so far, and the search branches on the edges of one that
is not yet hit: child i removes its i-th edge and keeps those before. Only a removal that hits them all is
put to the oracle. Sets of edges are the bits of Python integers.
"""

import functools
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from interdiction.arrays import BoolArray
from interdiction.search import Search
from interdiction.strategies._greedy import prove_by_removing_all
from interdiction.strategy import Strategy

_Node: TypeAlias = "Iterator[_Node]"

# Looking through more solutions than this takes longer than a quick oracle.
_REMEMBERED_SOLUTIONS = 2000


class Enumerate(Strategy):
    """Branches on the operator's solution. Exact with any oracle, and quick for small budgets."""

    name = "enumerate"
    exact = True

    def run(self, search: Search) -> None:
        prove_by_removing_all(search)
        walk = _Walk(search)
        path = [walk.node([], _bits(search.budget.costs > 0), search.budget.limit, [], 0)]
        while path and not search.finished:
            child = next(path[-1], None)
            if child is None:
                path.pop()
            else:
                path.append(child)
        if not path:
            search.prove(walk.unsettled)


class _Walk:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._costs = costs = search.budget.costs
        self._free = search.budget.free.tolist()
        self._cheapest = float(costs[costs > 0].min(initial=np.inf))
        self._solutions: list[int] = []
        self._affordable = functools.lru_cache(256)(lambda left: _bits(costs <= left))
        # The most damage that an operator who gave only ranges has not ruled out.
        self.unsettled = 0.0

    def node(self, removed: list[int], allowed: int, left: float, spared: list[int], seen: int) -> _Node:
        """The children of a removal. `spared` holds the solutions that it misses, of the first `seen`."""
        gone = sum(1 << edge for edge in removed)
        allowed &= self._affordable(left)
        while True:
            spared = spared + [edges for edges in self._solutions[seen:] if not edges & gone]
            if not spared:
                spared = [self._ask(removed)]
            seen = len(self._solutions)
            choices = self._choices(spared, allowed, left)
            if not choices:
                return
            edge = (choices & -choices).bit_length() - 1
            allowed ^= 1 << edge
            missed = [edges for edges in spared if not edges >> edge & 1]
            yield self.node([*removed, edge], allowed, left - self._costs[edge], missed, seen)

    def _choices(self, spared: list[int], allowed: int, left: float) -> int:
        """Edges of which a better removal needs one more: none, if the budget cannot hit all `spared`."""
        if left < 2 * self._cheapest:
            return functools.reduce(int.__and__, spared, allowed)
        targets = sorted((edges & allowed for edges in spared), key=int.bit_count)
        taken = 0
        for edges in targets:
            if not edges & taken:
                taken |= edges
                left -= self._cheapest
        return targets[0] if left >= 0 else 0

    def _ask(self, removed: list[int]) -> int:
        search = self._search
        response = search.respond(self._free + removed)
        search.offer(self._free + removed, search.damage_at(response.value))
        if response.at_worst is not None:
            self.unsettled = max(self.unsettled, search.damage_at(response.at_worst))
        used = np.zeros(len(self._costs), dtype=np.bool_)
        used[response.edges] = True
        solution = _bits(used)
        if len(self._solutions) < _REMEMBERED_SOLUTIONS:
            self._solutions.append(solution)
        return solution


def _bits(chosen: BoolArray) -> int:
    return int.from_bytes(np.packbits(chosen, bitorder="little").tobytes(), "little")
