"""The operator who walks through every vertex and back, in each piece of the network.

With a penalty the walker may also jump. A jump is two edges to a hub, each for half the penalty. Each piece
has a hub, and is solved with it as one more vertex to visit, and without it. The shorter walk counts.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from interdiction import Budget, InputError, Limits, Network, Oracle, Planner, Response, Threat
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.numeric import exact_sum
from interdiction_plugins.tsp._blocks import BlockSolver, Guess
from interdiction_plugins.tsp._graph import Graph, pieces_of
from interdiction_plugins.tsp._planner import WalkPlanner

_LARGEST_WITH_HALVES = 2.0**52
_QUICK_KICKS, _THOROUGH_KICKS = 0.5, 6.0
# In a dense graph, a hedge leaves out edges that are this many times longer than any of the intact walk.
_REACH, _EDGES_PER_VERTEX = 1.5, 10


@attrs.frozen(eq=False)
class Walk(Response):
    """A response with its walk, as the `times` that each edge of `route` is used. Hubs are in the route."""

    route: Graph = attrs.field(kw_only=True)
    times: IntArray = attrs.field(kw_only=True)

    @property
    def length(self) -> float:
        """The length of this walk, shortest or not."""
        return self.value if self.at_worst is None else self.at_worst


class WalkOracle(Oracle):
    """`graph` holds the edges that a walker may want. Its lengths, and that of a `jump`, are in `unit`s."""

    def __init__(self, network: Network, penalty: float | None, tree: Oracle) -> None:
        self._network, self._tree = network, tree
        self._penalty = math.inf if penalty is None else penalty
        self.unit = tree.resolution or 1.0
        count, tails, heads = network.vertex_count, network.tails.copy(), network.heads.copy()
        self._piece, _ = pieces_of(count, tails, heads)
        wanted = np.flatnonzero((tails != heads) & (network.weights <= self._penalty))
        ids = wanted[np.argsort(network.weights[wanted], kind="stable")]
        lengths = np.append(network.weights[ids], self._penalty) / self.unit
        lengths = np.rint(lengths) if tree.resolution else lengths
        self.graph, self.jump = Graph(count, tails[ids], heads[ids], lengths[:-1], ids), float(lengths[-1])
        self._blocks = BlockSolver(1.0 if tree.resolution else 0.0, count)
        self._intact: Walk | None = None

    @property
    def resolution(self) -> float:
        return self._tree.resolution

    def respond(self, removed: IntArray) -> Response:
        return self.respond_within(removed, Limits.current())

    def respond_within(self, removed: IntArray, limits: Limits) -> Response:
        walk = self._walk(removed, limits, None)
        if not len(removed) and isinstance(walk, Walk):
            self._intact = walk
        return walk

    def planner(self, threat: Threat, limits: Limits) -> Planner:
        return WalkPlanner(self, threat, limits)

    def short_walk(self, lengths: FloatArray, limits: Limits) -> Walk:
        """A walk that is short by these lengths of the graph's edges. Its value is its true length."""
        intact = self._intact or self.respond_within(np.empty(0, dtype=np.int64), limits)
        assert isinstance(intact, Walk)
        route, times = intact.route, intact.times
        if np.isin(self.graph.ids[lengths != self.graph.lengths], route.ids).any():
            within_reach = int(self.graph.lengths.searchsorted(_REACH * route.lengths.max(), side="right"))
            useful = lengths[: max(within_reach, _EDGES_PER_VERTEX * self.graph.count)]
            graph = attrs.evolve(self.graph, lengths=lengths).keeping(np.argsort(useful, kind="stable"))
            guess = Guess(route.first_visits(times), _QUICK_KICKS)
            route, times, _ = self._route(graph, self._gaps(graph) > 0, limits, guess)
        return Walk(self._length(route, times), route=route, times=times)

    def steps_of(self, response: Response) -> tuple[IntArray, IntArray]:
        """The network's edges in a response's walk, and the times that each is used."""
        if not isinstance(response, Walk):
            return response.edges, response.edges
        real = response.route.ids < self._network.edge_count
        return response.route.ids[real], response.times[real]

    def guess(self, removed: IntArray, like: Response, limits: Limits, *, thorough: bool) -> Response:
        """By local search from the other walk. The `value` is true, but weak."""
        assert isinstance(like, Walk)
        kicks = _THOROUGH_KICKS if thorough else _QUICK_KICKS
        walk = self._walk(removed, limits, Guess(like.route.first_visits(like.times), kicks))
        if not (isinstance(walk, Walk) and (thorough or walk.at_worst is None)):
            return walk
        # With no budget beyond the edge itself, the worst detour is the shortest one that is left.
        costs = np.ones(self._network.edge_count)
        costs[removed] = 0
        return WalkPlanner(self, Threat.of(Budget(costs, 1.0, 1.0, False)), limits).with_worths(removed, walk)

    def without_idle(self, removed: IntArray) -> IntArray | None:
        # The tree's oracle handles only removals that are cuts, and those are the same for a walk.
        is_cut = self._penalty == math.inf and self._gaps(self.without(removed)).any()
        return self._tree.without_idle(removed) if is_cut else None

    def without(self, removed: IntArray) -> Graph:
        """The graph that a removal leaves."""
        left = np.ones(self._network.edge_count, dtype=np.bool_)
        left[removed] = False
        return self.graph.keeping(left[self.graph.ids])

    def _gaps(self, graph: Graph) -> IntArray:
        """How many further pieces each piece has fallen into."""
        further = (graph.spanning[0] == np.arange(graph.count)) & (self._piece != np.arange(graph.count))
        return np.bincount(self._piece[further], minlength=graph.count)

    def _walk(self, removed: IntArray, limits: Limits, guess: Guess | None) -> Response:
        graph = self.without(removed)
        gaps = self._gaps(graph)
        if self.jump == math.inf and gaps.any():
            return Response(math.inf, ())
        route, times, doubt = self._route(graph, gaps > 0, limits, guess)
        real, length = route.ids < self._network.edge_count, self._length(route, times)
        if not doubt:
            return Walk(length, np.sort(route.ids[real]), route=route, times=times)
        tree = self._total(graph.ids[graph.spanning[1]], int(gaps.sum()))
        bound = max(self._in_weights(route.length_of(times) - doubt), tree)
        at_worst = length if bound < length else None
        return Walk(min(bound, length), np.sort(route.ids[real]), at_worst=at_worst, route=route, times=times)

    def _route(
        self, graph: Graph, broken: BoolArray, limits: Limits, guess: Guess | None
    ) -> tuple[Graph, IntArray, float]:
        """The edges of a walk, the times that it uses each, and the most that it may be too long."""
        if self.jump < math.inf:
            return self._with_jumps(graph, broken, limits, guess)
        times, doubts = self._blocks.walk(graph, limits, guess)
        route = attrs.evolve(graph.keeping(times > 0), count=2 * graph.count)
        return route, times[times > 0], float(doubts.sum())

    def _length(self, route: Graph, times: IntArray) -> float:
        real = route.ids < self._network.edge_count
        return self._total(np.repeat(route.ids[real], times[real]), int(times[~real].sum()) // 2)

    def _total(self, edges: IntArray, jumps: int) -> float:
        return exact_sum(np.append(self._network.weights[edges], np.full(jumps, self._penalty)))

    def _in_weights(self, bound: float) -> float:
        # Fifteen digits take away the noise of multiplying by a decimal.
        value = (math.ceil(bound) if self.resolution else bound) * self.unit
        return value if self.unit.is_integer() else float(f"{value:.15g}")

    def _with_jumps(
        self, graph: Graph, broken: BoolArray, limits: Limits, guess: Guess | None
    ) -> tuple[Graph, IntArray, float]:
        def solved(part: Graph) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
            times, doubts = self._blocks.walk(part, limits, guess)
            piece = self._piece[part.tails]
            lengths = np.bincount(piece, part.lengths * times, graph.count).astype(np.float64)
            return times, piece, lengths, lengths - np.bincount(piece, doubts, graph.count)

        whole = graph.keeping(~broken[self._piece[graph.tails]])
        forest = np.flatnonzero(whole.spanning[1])
        may_jump = (
            np.bincount(self._piece[whole.tails[forest]], whole.lengths[forest], graph.count) > self.jump
        )
        with limits.share(0.5 if (may_jump | broken).any() else 1):
            times, piece, length, bound = solved(whole)
        # No two vertices are further apart than half a closed walk.
        tried = broken | (length > 2 * self.jump)
        hubbed = self._with_hubs(graph, tried)
        hub_times, hub_piece, hub_length, hub_bound = solved(hubbed)
        if self.resolution and guess is None and hub_length.max(initial=0) >= _LARGEST_WITH_HALVES:
            raise InputError(
                "A walk with jumps is beyond 2^52, where its length is not exact. "
                "Use a larger unit for the weights and the penalty."
            )
        jumping = broken | (tried & (hub_length < length))
        bound = np.where(broken, hub_bound, np.where(tried, np.minimum(bound, hub_bound), bound))
        doubt = float((np.where(jumping, hub_length, length) - bound).sum())
        times, hub_times = times * ~jumping[piece], hub_times * jumping[hub_piece]
        route, order = _merged(2 * graph.count, whole.keeping(times > 0), hubbed.keeping(hub_times > 0))
        return route, np.append(times[times > 0], hub_times[hub_times > 0])[order], doubt

    def _with_hubs(self, graph: Graph, pieces: BoolArray) -> Graph:
        vertices = np.flatnonzero(pieces[self._piece])
        hubs, halves = graph.count + self._piece[vertices], np.full(len(vertices), self.jump / 2)
        spokes = Graph(2 * graph.count, vertices, hubs, halves, self._network.edge_count + vertices)
        return _merged(spokes.count, graph.keeping(pieces[self._piece[graph.tails]]), spokes)[0]


def _merged(count: int, one: Graph, other: Graph) -> tuple[Graph, IntArray]:
    """The edges of both, and the order in which they now stand."""
    tails, heads = np.append(one.tails, other.tails), np.append(one.heads, other.heads)
    both = Graph(count, tails, heads, np.append(one.lengths, other.lengths), np.append(one.ids, other.ids))
    order = np.argsort(both.lengths, kind="stable")
    return both.keeping(order), order
