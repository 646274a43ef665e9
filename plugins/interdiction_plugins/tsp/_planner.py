"""The walker who knows the budget: each lost edge of a walk adds at most its worst detour."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction import Limits, Planner, Response, Search, Threat
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._detours import Detours

if TYPE_CHECKING:
    from interdiction_plugins.tsp._oracle import WalkOracle


class WalkPlanner(Planner):
    """Its hedge is a short walk on the lengths that are to be expected."""

    hedges_quickly = True

    def __init__(self, oracle: WalkOracle, threat: Threat, limits: Limits) -> None:
        self._oracle, self._limits, graph = oracle, limits, oracle.graph
        self._detours = Detours(graph.ways, threat, oracle.jump)
        self._place = np.zeros(len(threat.starts) - 1, dtype=np.int64)
        self._place[graph.ids] = np.arange(len(graph.ids))
        # What a hedge pays where there may be no way round.
        self._longest = 2 * float(graph.lengths.sum())

    def with_worths(self, removed: IntArray, response: Response) -> Response:
        edges, times = self._oracle.steps_of(response)
        extra = self._detours.extra_lengths(self._place[edges], self._limits)
        return attrs.evolve(response, edges=edges, worths=extra * times * self._oracle.unit)

    def hedge(self, chances: FloatArray) -> Response:
        graph = self._oracle.graph
        risky = np.flatnonzero(chances[graph.ids] > 0)
        extra = self._detours.extra_lengths(risky, self._limits)
        lengths = graph.lengths.copy()
        lengths[risky] += chances[graph.ids[risky]] * np.where(extra < math.inf, extra, self._longest)
        return self.with_worths(risky[:0], self._oracle.short_walk(lengths, self._limits))


def prove_by_detours(search: Search) -> None:
    """Bound the damage by a knapsack of the first walk's worths, with a fraction of one edge."""
    budget = search.budget
    planner = search.oracle.planner(Threat.of(budget), search.limits)
    if planner is None:
        return
    walk = planner.with_worths(budget.free[:0], search.respond(()))
    assert walk.worths is not None
    most = budget.most_of(np.bincount(walk.edges, walk.worths, len(budget.costs)).astype(np.float64))
    length = walk.value if walk.at_worst is None else walk.at_worst
    search.prove((search.damage_at(length) + most) * (1 + 1e-12))
