"""Affordable cuts, by contraction. igraph's `mincut` needs many seconds for 50,000 edges.

A core grows from vertex 0. Every cut parts some vertex from all those before it, so it is enough to try
each against the core. With the vertices numbered at random the core is soon near each one, and the flows
are short. Contraction by adjacency orders alone stalls on regular graphs.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.mst._cut_kernel import absorb
from interdiction_plugins.mst._kruskal import by_weight
from interdiction_plugins.mst._sweeps import least_vertices


class UndecidedError(Exception):
    """The search stopped before the question was settled."""


@attrs.frozen(eq=False)
class Cuts:
    """The cuts of a graph whose costs are whole numbers. A cut is given by its edges' positions."""

    vertex_count: int
    tails: IntArray
    heads: IntArray
    weights: FloatArray
    costs: FloatArray
    budget: float
    stop: Callable[[], bool]

    def backbone(self) -> tuple[float, IntArray]:
        """The least weight up to which the edges have no affordable cut, and such a cut of the lighter ones.

        The weight is infinite if all the edges have one.
        """
        if (plain := self._plain_cut()) is not None:
            return math.inf, plain
        in_core = np.arange(self.vertex_count) == 0
        top, cut, vertex = 0.0, self.tails[:0], 1
        # What is contracted at one weight stays so at all higher ones.
        while top < math.inf and (failure := self._grow(in_core, vertex, top, self.budget + 1)):
            vertex, side = failure
            top, cut = self._least_weight_for(vertex, side, in_core)
        return top, cut

    def cheaper_than(self, cut: IntArray) -> IntArray:
        """The cheapest cut, or the cheapest that turns up before the search stops. It may be this one."""
        if (plain := self._plain_cut()) is not None and self.costs[plain].sum() < self.costs[cut].sum():
            cut = plain
        in_core, vertex = np.arange(self.vertex_count) == 0, 1
        with contextlib.suppress(UndecidedError):
            while failure := self._grow(in_core, vertex, math.inf, float(self.costs[cut].sum())):
                vertex, side = failure
                cut = self._around(side)
        return cut

    def _plain_cut(self) -> IntArray | None:
        """The empty cut or the cheapest single vertex, if affordable. Most real networks have one."""
        if least_vertices(self.vertex_count, self.tails, self.heads).any():
            return self.tails[:0]
        costs = np.where(self.tails == self.heads, 0, self.costs)
        degrees = sum(np.bincount(ends, costs, self.vertex_count) for ends in (self.tails, self.heads))
        if self.vertex_count == 1 or np.min(degrees) > self.budget:
            return None
        return self._around(np.arange(self.vertex_count) == np.argmin(degrees))

    def _least_weight_for(self, vertex: int, side: BoolArray, in_core: BoolArray) -> tuple[float, IntArray]:
        """`backbone`, for the cuts between this vertex and the core, of which `side` gives one."""
        levels = self._levels
        top, cut = self._outgrown(side)
        high, tries = len(levels), itertools.count()
        while (low := int(levels.searchsorted(top))) < high:
            # The weight at which one cut passes the budget is usually the answer. Halving guards against many
            # small steps.
            probe = low if next(tries) < 4 else (low + high) // 2
            failure = self._grow(in_core.copy(), vertex, levels[probe], self.budget + 1, last=vertex)
            if failure:
                top, cut = self._outgrown(failure[1])
            else:
                high = probe
        return top, cut

    def _outgrown(self, side: BoolArray) -> tuple[float, IntArray]:
        """The weight at which this cut comes to cost more than the budget, and its lighter edges."""
        cut = self._around(side)
        cut = cut[np.argsort(self.weights[cut], kind="stable")]
        affordable = self.costs[cut].cumsum().searchsorted(self.budget, side="right")
        top = float(np.append(self.weights[cut], math.inf)[affordable])
        return top, np.sort(cut[self.weights[cut] < top])

    def _around(self, side: BoolArray) -> IntArray:
        return np.flatnonzero(side[self.tails] != side[self.heads])

    def _grow(
        self, in_core: BoolArray, vertex: int, level: float, needed: float, last: int | None = None
    ) -> tuple[int, BoolArray] | None:
        """Contract from this vertex on. Returns the first that a cut below `needed` parts, with its side."""
        side, end = np.empty_like(in_core), self.vertex_count if last is None else last + 1
        while vertex < end:
            if self.stop():
                raise UndecidedError
            # A flow takes time in proportion to the share of vertices outside the core.
            batch = np.arange(vertex, min(vertex + 1 + vertex // 2, end))
            absorbed = absorb(*self._arcs, self.weights, self.costs, level, needed, batch, in_core, side)
            vertex += absorbed
            if absorbed < len(batch):
                return vertex, side
        return None

    @functools.cached_property
    def _levels(self) -> FloatArray:
        return np.unique(self.weights)

    @functools.cached_property
    def _arcs(self) -> tuple[IntArray, IntArray, IntArray]:
        ends = np.column_stack([self.heads, self.tails]).ravel()
        arcs = (2 * by_weight(self.weights)[:, None] + np.arange(2)).ravel()
        origins = ends[arcs ^ 1]
        starts = np.append(0, np.bincount(origins, minlength=self.vertex_count).cumsum())
        return starts, arcs[np.argsort(origins, kind="stable")], ends
