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

from interdiction._engine.single_losses import LossRater
from interdiction.arrays import FloatArray, IntArray, as_positions
from interdiction.oracle import Response, worst_value, worths_of
from interdiction.search import Search

Edges: TypeAlias = tuple[int, ...]

CAPPED, GUESSED, RATED = 0, 1, 2
# Of children that are rated at once, no beam keeps more than this many.
_MOST_CHILDREN = 256
# Rating the children of one removal at once may take this share of the time. The likeliest come first.
_FOR_CHILDREN = 0.4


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
        self._search, self._costs = search, search.budget.costs
        self._known: dict[Edges, Removal] = {}
        self._children: dict[Edges, Children] = {}
        self.guesses = False

    @classmethod
    def of(cls, search: Search) -> Ratings:
        """Those that an earlier beam on this search has left, or new ones."""
        return search.stage.kept(cls, lambda: cls(search))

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
        damage = search.damage_at(worst_value(solution))
        level = RATED if is_rated else GUESSED
        self._known[removal.edges] = Removal(removal.edges, removal.cost, damage, solution, level)
        return self._known[removal.edges]

    def children(self, parent: Removal) -> Children:
        """Those of a removal that is rated."""
        children = self._children.get(parent.edges) or self._list_children(parent)
        if not self._search.limits.expired:
            self._children[parent.edges] = children
        return children

    def _list_children(self, parent: Removal) -> Children:
        search = self._search
        rater = LossRater(search.stage, as_positions(parent.edges))
        edges = rater.affordable
        if not len(edges):
            return Children(edges, np.zeros(0), RATED)
        with search.limits.share(_FOR_CHILDREN):
            rater.rate_at_once(edges)
        gains = rater.rated.damage
        if rater.at_once and (gains[edges] > 0).any():
            return self._harmful_children(parent, edges[gains[edges] > 0], gains)
        solution = parent.solution if self.guesses and parent.solution else search.respond(rater.base)
        worths = np.bincount(solution.edges, worths_of(solution), len(self._costs)).astype(np.float64)
        edges = np.intersect1d(edges, solution.edges)
        edges = edges[np.argsort(-worths[edges], kind="stable")]
        if rater.at_once and not len(rater.unrated(edges)):
            # No single edge does damage, but removing one that the operator uses prepares for the next.
            edges = edges[:_MOST_CHILDREN]
            return Children(edges, np.full(len(edges), parent.damage), RATED)
        start = parent.damage if search.oracle.monotone else math.inf
        return Children(edges, start + worths[edges], CAPPED)

    def _harmful_children(self, parent: Removal, edges: IntArray, gains: FloatArray) -> Children:
        by_gain = _largest(edges, gains[edges])
        by_ratio = _largest(edges, gains[edges] / np.maximum(self._costs[edges], 0.5))
        # The largest gain may lose on ratio, and yet beat all that the rest of the budget buys.
        if parent.damage + gains[by_gain[0]] >= self._search.cutoff:
            self._search.offer([*parent.edges, by_gain[0]])
        edges = np.union1d(by_gain, by_ratio)
        return Children(edges, parent.damage + gains[edges], RATED)


def _largest(edges: IntArray, numbers: FloatArray) -> IntArray:
    return edges[np.argsort(-numbers, kind="stable")[:_MOST_CHILDREN]]
