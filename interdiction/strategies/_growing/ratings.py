"""How much a removal does, found out as cheaply as the oracle allows.

An oracle that knows its single losses rates all of a removal's children at once. Otherwise a child is first
capped by a worth in its parent's solution, and is put to the oracle only while that cap leads.
"""

from __future__ import annotations

import bisect
import math
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray, as_positions
from interdiction.oracle import Response, worst_value, worths_of
from interdiction.search import Search, state_of

Edges: TypeAlias = tuple[int, ...]

CAPPED, GUESSED, RATED = 0, 1, 2
# Of children that are rated at once, no beam keeps more than this many.
_MOST_CHILDREN = 256


@attrs.frozen(eq=False)
class Removal:
    """It does `damage` at most. Until it is guessed or rated, its `solution` is that of its parent."""

    edges: Edges
    cost: float
    damage: float
    solution: Response | None = None
    level: int = CAPPED


@attrs.frozen(eq=False)
class Children:
    """The `edges` that may be added to a removal, the likeliest first, each with a cap on the damage."""

    edges: IntArray
    damages: FloatArray
    level: int


class Ratings:
    """Remembers what it finds out. A removal whose damage it learns exactly is offered to the search."""

    def __init__(self, search: Search) -> None:
        self._search, self._state, self._costs = search, state_of(search), search.budget.costs
        self._known: dict[Edges, Removal] = {}
        self._children: dict[Edges, Children] = {}
        self.guesses = False

    @classmethod
    def of(cls, search: Search) -> Ratings:
        """Those that an earlier beam on this search has left, or new ones."""
        ratings = state_of(search).resumable.setdefault(cls, cls(search))
        assert isinstance(ratings, cls)
        return ratings

    def removal(self, edges: Edges, like: Response | None = None) -> Removal:
        """What is known of this sorted removal, which may be nothing."""
        return self._known.get(edges) or Removal(edges, self._costs[list(edges)].sum(), math.inf, like)

    def child(self, parent: Removal, children: Children, at: int) -> Removal:
        edge = int(children.edges[at])
        place = bisect.bisect(parent.edges, edge)
        edges = (*parent.edges[:place], edge, *parent.edges[place:])
        cost, damage = parent.cost + self._costs[edge], float(children.damages[at])
        return Removal(edges, cost, damage, parent.solution, children.level)

    def known(self, removal: Removal) -> Removal:
        """The removal as it was last refined."""
        return self._known.get(removal.edges, removal)

    def refined(self, removal: Removal) -> Removal:
        """The removal, after one more question to the oracle."""
        search, edges, solution = self._search, as_positions(removal.edges), None
        thorough = removal.level == GUESSED
        if removal.solution is not None:
            solution = search.oracle.guess(edges, removal.solution, search.limits, thorough=thorough)
            self.guesses |= solution is not None
        is_rated = solution is None or thorough or solution.at_worst is None
        solution = solution or search.respond(edges)
        if solution.at_worst is None or not self.guesses:
            search.offer(edges, search.damage_at(solution.value))
        damage, level = search.damage_at(worst_value(solution)), RATED if is_rated else GUESSED
        self._known[removal.edges] = Removal(removal.edges, removal.cost, damage, solution, level)
        return self._known[removal.edges]

    def children(self, parent: Removal) -> Children:
        """Those of a removal that is rated."""
        children = self._children.get(parent.edges) or self._list_children(parent)
        if not self._search.limits.expired:
            self._children[parent.edges] = children
        return children

    def _list_children(self, parent: Removal) -> Children:
        search, removed = self._search, as_positions(parent.edges)
        affordable = self._costs <= search.budget.limit - parent.cost
        affordable[removed] = False
        edges = np.flatnonzero(affordable)
        gains = self._state.single_losses(removed, edges) if len(edges) else np.zeros(0)
        if gains is not None and (not len(edges) or (gains[edges] > 0).any()):
            edges = edges[gains[edges] > 0]
            edges = np.union1d(
                *(_largest(edges, each) for each in (gains[edges], gains[edges] / self._costs[edges]))
            )
            return Children(edges, parent.damage + gains[edges], RATED)
        solution = parent.solution if self.guesses and parent.solution else search.respond(removed)
        worths = np.bincount(solution.edges, worths_of(solution), len(affordable))
        edges = np.intersect1d(edges, solution.edges)
        edges = edges[np.argsort(-worths[edges], kind="stable")]
        if gains is not None:
            # No single edge does damage, but removing one that the operator uses prepares for the next.
            return Children(
                edges[:_MOST_CHILDREN], np.full(len(edges), parent.damage)[:_MOST_CHILDREN], RATED
            )
        start = parent.damage if search.oracle.monotone else math.inf
        return Children(edges, start + worths[edges].astype(np.float64), CAPPED)


def _largest(edges: IntArray, numbers: FloatArray) -> IntArray:
    return edges[np.argsort(-numbers, kind="stable")[:_MOST_CHILDREN]]
