"""The linear relaxation of the closed walk: each edge is used 0 to 2 times, and each cut crossed twice.

HiGHS only suggests multipliers for the rows. Any give a bound, which is worked out here in whole
`ticks`, so the solver's tolerances can weaken a bound but never falsify it.
"""

from __future__ import annotations

import hashlib
import math

import attrs
import numpy as np
from numpy.typing import NDArray

from interdiction import Limits
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.strategies.highs import Solution, WarmProgram
from interdiction_plugins.tsp._graph import Graph
from interdiction_plugins.tsp._separation import NOISE, clusters, combs, subtours
from interdiction_plugins.tsp._series import Series

# A walk comes to about 2^54 ticks, and to about 2^30 for HiGHS, whose tolerances are absolute.
_TICK_BITS, _SOLVER_SCALE = 54, 2.0**-24
# HiGHS may hold this many times the rows that a node needs, before it starts afresh.
_MOST_HELD = 2
# No coefficient is larger: an edge crosses at most the handle and two teeth of a comb.
_MOST_CROSSINGS = 3


@attrs.frozen(eq=False)
class Node:
    """The walks that obey the `branches` and use only the `edges`. None is shorter than `bound`.

    The programme holds just the `rows` and the `active` edges. `flow` is its solution, if it has one.
    """

    bound: float
    edges: IntArray
    active: BoolArray
    rows: tuple[int, ...]
    branches: tuple[int, ...] = ()
    flow: FloatArray | None = None


class _Held:
    """The rows and edges in HiGHS. For a node, unwanted rows are made free and unwanted edges fixed at 0."""

    def __init__(self, ticks: FloatArray, edges: IntArray) -> None:
        self.edges, self.places = edges, dict[int, int]()
        # A charge of 1 keeps the lengths in this unit, in which they are told apart to 12 digits.
        self.program = WarmProgram(ticks * _SOLVER_SCALE, np.empty((0, len(edges))), upper=2, charges=[1])

    def solve(
        self, edges: IntArray, numbers: list[int], rows: NDArray[np.int8], least: IntArray, seconds: float
    ) -> Solution:
        """The solution on just these edges and rows, from where the last one ended."""
        if new := [number for number in numbers if number not in self.places]:
            self.places |= {number: len(self.places) + at for at, number in enumerate(new)}
            self.program.add_rows(rows[new][:, self.edges].astype(np.float64))
        places, columns = [self.places[number] for number in numbers], self.edges.searchsorted(edges)
        row_lower, upper = np.full(len(self.places), -math.inf), np.zeros(len(self.edges))
        row_lower[places], upper[columns] = least, 2
        found = self.program.solve(upper=upper, row_lower=row_lower, seconds=seconds, onward=True)
        if found.status != "optimal":
            return found
        return Solution(found.status, found.values[columns], found.row_prices[places])


class Relaxation:
    """Holds the rows. `solves` counts the calls of HiGHS."""

    def __init__(self, graph: Graph, longest: float, limits: Limits) -> None:
        self.graph, self.solves, self._limits = graph, 0, limits
        self.shift = _TICK_BITS - math.frexp(longest)[1]
        self._ticks = np.floor(np.ldexp(graph.lengths, self.shift)).astype(np.int64)
        self._rows = np.zeros((4 * graph.count, len(graph.ids)), dtype=np.int8)
        self._least: list[int] = []
        self._numbers: dict[tuple[bytes, int], int] = {}
        self._cuts: list[int] = []
        self._always = [self.row(single[None], 2) for single in np.eye(graph.count, dtype=np.bool_)]
        self._series = Series(graph)
        self._held: _Held | None = None
        self._always += [self._numbered(row, 0) for row in self._series.orders()]

    def root(self, active: BoolArray) -> Node:
        """The node of all walks."""
        self._cuts = list(dict.fromkeys(self.row(side[None], 2) for side in clusters(self.graph)))
        return Node(0, np.arange(len(active)), active, tuple(self._cuts))

    def row(self, sets: BoolArray, least: int) -> int:
        """The row which says that these sets are crossed at least so often, or at most `-least` times."""
        crossed = sets.take(self.graph.tails, axis=1) != sets.take(self.graph.heads, axis=1)
        crossings = crossed.sum(axis=0, dtype=np.int8)
        return self._numbered(crossings if least > 0 else -crossings, least)

    def tightened(self, node: Node, cutoff: int) -> Node:
        """Add rows and edges until none helps, or the bound reaches the cutoff."""
        while True:
            before = node.bound
            node, complete = self.solved(node, cutoff)
            if node.flow is None or node.bound >= cutoff or self._limits.expired:
                return node
            broken = self._broken_rows(node.edges[node.flow > NOISE], node.flow[node.flow > NOISE])
            if complete and set(node.rows).issuperset(broken):
                return node
            # Rows are dropped only when the bound rises, or they might come and go for ever.
            kept = self.without_slack(node).rows if node.bound > before else node.rows
            node = attrs.evolve(node, rows=(*kept, *broken))

    def solved(self, node: Node, cutoff: int) -> tuple[Node, bool]:
        """The node after one solve, and whether no edge that it left out would have helped."""
        self.solves += 1
        numbers = np.array(list(dict.fromkeys([*self._always, *node.branches, *node.rows])))
        least, ticks, edges = np.array(self._least)[numbers], self._ticks[node.edges], node.edges[node.active]
        seconds = max(self._limits.seconds_left, 0.01)
        answer = self._holding(edges, len(numbers)).solve(edges, numbers.tolist(), self._rows, least, seconds)
        if answer.status == "infeasible":
            if node.active.all():
                return attrs.evolve(node, bound=math.inf, flow=None), True
            return self.solved(attrs.evolve(node, active=np.ones_like(node.active)), cutoff)
        duals = np.maximum(answer.row_prices, 0) / _SOLVER_SCALE if answer.status == "optimal" else None
        if duals is None or _MOST_CROSSINGS * duals.sum() >= 2.0**62:
            return attrs.evolve(node, flow=None), True
        binding = np.flatnonzero(duals)
        weights = np.rint(duals[binding]).astype(np.int64)
        reduced = ticks - np.einsum("i,ij->j", weights, self._rows[numbers[binding]].take(node.edges, axis=1))
        bound = sum(map(int.__mul__, weights.tolist(), least[binding].tolist()))
        bound += 2 * sum(reduced[reduced < 0].tolist())
        flow = np.zeros(len(ticks))
        flow[node.active] = answer.values
        wanted = (reduced < 0) & ~node.active
        alive = (reduced < min(max(cutoff - bound, 1), 2**62)) | (flow > 0)
        active = (node.active | wanted)[alive]
        return Node(
            max(bound, node.bound), node.edges[alive], active, node.rows, node.branches, flow[alive]
        ), not wanted.any()

    def without_slack(self, node: Node) -> Node:
        """The node with only the rows that its flow meets exactly."""
        assert node.flow is not None
        rows = np.array(node.rows, dtype=np.int64)
        slack = self._slack(rows, node.edges[node.flow > 0], node.flow[node.flow > 0])
        return attrs.evolve(node, rows=tuple(rows[slack < NOISE].tolist()))

    def _holding(self, edges: IntArray, row_count: int) -> _Held:
        held = self._held
        if held is None or len(held.places) > _MOST_HELD * row_count or not np.isin(edges, held.edges).all():
            wanted = edges if held is None else np.union1d(edges, held.edges)
            held = self._held = _Held(self._ticks[wanted].astype(np.float64), wanted)
        return held

    def _numbered(self, coefficients: IntArray, least: int) -> int:
        row = coefficients.astype(np.int8)
        key = hashlib.sha256(row.tobytes()).digest(), least
        if key not in self._numbers:
            number = self._numbers[key] = len(self._least)
            if number == len(self._rows):
                self._rows = np.vstack((self._rows, np.zeros_like(self._rows)))
            self._rows[number] = row
            self._least.append(least)
        return self._numbers[key]

    def _slack(self, rows: IntArray, edges: IntArray, flow: FloatArray) -> FloatArray:
        crossings = (self._rows[rows[:, None], edges] * flow).sum(axis=1)
        return np.asarray(crossings - np.array(self._least)[rows], dtype=np.float64)

    def _broken_rows(self, edges: IntArray, flow: FloatArray) -> list[int]:
        support = self.graph.count, self.graph.tails[edges], self.graph.heads[edges], flow
        found = [self.row(side[None], 2) for side in subtours(*support)]
        found += [self.row(*comb) for comb in combs(*support)]
        found += [self._numbered(*border) for border in self._series.odd_borders(edges, flow)]
        rows = np.array(list(dict.fromkeys([*self._cuts, *found])), dtype=np.int64)
        broken = self._slack(rows, edges, flow) < -1000 * NOISE
        self._cuts = rows[broken | (np.arange(len(rows)) < len(self._cuts))].tolist()
        return [int(row) for row in rows[broken]]
