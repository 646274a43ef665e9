"""A shortest closed walk is the sum of those of the biconnected blocks. Each gets the method for its size."""

import hashlib
import math

import attrs
import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._branch_and_cut import branch_and_cut
from interdiction_plugins.tsp._graph import Graph
from interdiction_plugins.tsp._held_karp import held_karp
from interdiction_plugins.tsp._walks import distances_in, searched_walk, shortest_walk, tree_walk

_MOST_FOR_SUBSETS = 15
_MOST_FOR_PROOF = 130
_MOST_FOR_PROGRAMMES = 300
_MOST_FOR_MATRIX = 2000
# Counts of work, unlike shares of time, give the same answer on every run.
_SOLVES_FOR_PROOF, _SOLVES_FOR_ATTEMPT, _SOLVES_FOR_BOUND = 10_000, 100, 20
_KICKS_PER_VERTEX = 40
_FAIR_SHARES = 5
# Tiny blocks with this few edges are solved even when the time is up.
_FEW_EDGES = 200
_REMEMBERED_EDGES = 2_000_000


@attrs.frozen(eq=False)
class Guess:
    """Asks only for a short walk, by this many `kicks` a vertex from the order of `visits`."""

    visits: IntArray
    kicks: float


class BlockSolver:
    """Remembers its blocks, since a removal leaves most of them as they were.

    Lengths of walks are multiples of `step`, unless that is 0. Vertices from `first_hub` on are hubs.
    """

    def __init__(self, step: float, first_hub: int) -> None:
        self._step, self._first_hub = step, first_hub
        self._known: dict[bytes, tuple[IntArray, float]] = {}
        self._known_edges = 0

    def walk(self, graph: Graph, limits: Limits, guess: Guess | None) -> tuple[IntArray, FloatArray]:
        """A walk through each piece, and amounts on its edges whose sum bounds its excess length."""
        forest = graph.spanning[1]
        times, doubt = 2 * forest.astype(np.int64), graph.lengths * forest
        hurried = len(times) > _FEW_EDGES
        if hurried and limits.expired:
            return times, doubt
        labels = graph.depth_first()[2]
        sizes = np.bincount(labels)
        doubt[sizes[labels] == 1] = 0
        by_block, ends = np.argsort(labels, kind="stable"), sizes.cumsum()
        waiting = int(sizes[sizes > 1].sum())
        # Once one block leaves a range, the others need no long proofs.
        provable = int(np.bincount(labels[forest]).max(initial=0)) < _MOST_FOR_PROGRAMMES
        for label in np.argsort(sizes, kind="stable")[np.count_nonzero(sizes < 2) :]:
            if hurried and limits.expired:
                break
            edges = by_block[ends[label] - sizes[label] : ends[label]]
            # One hard block must leave time for the larger ones.
            with limits.share(min(_FAIR_SHARES * len(edges) / waiting, 1)):
                steps, doubt[edges[0]] = self._block_walk(graph, edges, provable, limits, guess)
            waiting -= len(edges)
            times[edges], doubt[edges[1:]] = np.bincount(steps, minlength=len(edges)), 0
        return times, doubt

    def _block_walk(
        self, graph: Graph, edges: IntArray, provable: bool, limits: Limits, guess: Guess | None
    ) -> tuple[IntArray, float]:
        key = hashlib.sha256(graph.ids[edges].tobytes() + graph.lengths[edges].tobytes()).digest()
        if key in self._known:
            return self._known[key]
        block, vertices = graph.part(edges)
        if block.count <= _MOST_FOR_SUBSETS and (distances := distances_in(block, limits)) is not None:
            times, bound = shortest_walk(block, distances), math.inf
        elif guess is not None:
            times, bound = _guessed(block, guess.visits[vertices], guess.kicks, limits), 0.0
        else:
            solves = _SOLVES_FOR_PROOF if block.count <= _MOST_FOR_PROOF else _SOLVES_FOR_ATTEMPT
            has_hub = vertices[-1] >= self._first_hub
            times, bound = self._bounded(block, has_hub, solves if provable else _SOLVES_FOR_BOUND, limits)
        used = np.flatnonzero(times)
        answer = np.repeat(used, times[used]), max(block.length_of(times) - bound, 0.0)
        if answer[1] == 0 or (guess is None and not limits.expired):
            if self._known_edges > _REMEMBERED_EDGES:
                self._known, self._known_edges = {}, 0
            self._known[key] = answer
            self._known_edges += len(answer[0]) + 50
        return answer

    def _bounded(self, block: Graph, has_hub: bool, solves: int, limits: Limits) -> tuple[IntArray, float]:
        with limits.share(0.5):
            with limits.share(0.5):
                times = tree_walk(block, limits)
            distances = distances_in(block, limits) if block.count <= _MOST_FOR_MATRIX else None
            if distances is not None:
                tour = np.argsort(block.first_visits(times))
                times = searched_walk(block, distances, tour, _KICKS_PER_VERTEX * block.count, limits)
        tree = block.lengths[block.spanning[1]]
        bound = math.fsum([*tree.tolist(), tree[-1]])
        if bound >= block.length_of(times) or limits.expired:
            return times, bound
        if distances is not None and block.count <= _MOST_FOR_PROGRAMMES:
            times, proved = branch_and_cut(block, distances, times, self._step, solves, limits)
        else:
            # With this toll, the hub is as far from each vertex as a jump is long.
            tolls = np.zeros(block.count)
            tolls[-1] = block.lengths[block.heads == block.count - 1][0] if has_hub else 0
            proved = held_karp(block, tolls, block.length_of(times), limits)
        bound = max(bound, proved)
        return times, math.ceil(bound) if self._step else bound


def _guessed(block: Graph, visits: IntArray, kicks: float, limits: Limits) -> IntArray:
    distances = distances_in(block, limits) if block.count <= _MOST_FOR_MATRIX else None
    if distances is None:
        return tree_walk(block, limits)
    tour = np.argsort(visits, kind="stable")
    return searched_walk(block, distances, tour, math.ceil(kicks * block.count), limits)
