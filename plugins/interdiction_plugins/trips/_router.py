"""Routes for all trips, and what each arc is worth to them.

Against chances of attack, each root has a ladder of trees, from the shortest routes to the safest. Under
`travel` a trip pays for its first route, and for the rise to the next whenever one is hit. Under `reach` it
takes the safest route within the limit.
"""

from __future__ import annotations

import functools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from interdiction import Limits, Response
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.trips._kernels import add_untouched, plan_trips
from interdiction_plugins.trips._model import Model

# How much each tree weighs the chances of attack against the lengths. Without a limit, only chances count.
_CAUTION, _UTMOST_CAUTION = (0, 1, 30), (1e4,)
# One call of the kernel routes about this many arcs, and this many of the intact routes' are remembered.
_BATCH, _MOST_REMEMBERED = 3_000_000, 10_000_000
# A hedge may take so many seconds, even if the time is up.
_GRACE = 0.5
_WORTH_A_THREAD = 100_000

_Plans = tuple[FloatArray, IntArray, IntArray, FloatArray]


class Router:
    """Losing an arc adds at most its entry of `extras` to a route."""

    def __init__(self, model: Model, extras: FloatArray) -> None:
        self._model, self._roads = model, model.roads
        self._is_unlimited = model.counts and model.cap == math.inf
        self._extras = np.where(extras < math.inf, 0, extras) if self._is_unlimited else extras
        self._ends = model.demand.ends + model.roads.arrival

    def respond(self, removed: IntArray) -> Response:
        roads = self._roads
        lengths = roads.without(removed)
        changed = lengths > roads.lengths
        return self._response(lengths, lengths, np.zeros(len(lengths)), changed, changed, Limits())

    def hedge(self, chances: FloatArray, limits: Limits) -> Response:
        roads, cap, by_arc = self._roads, self._model.cap, self._roads.by_arc(chances)
        exposures = by_arc * np.minimum(self._extras, cap if cap < math.inf else roads.lengths.sum())
        cautions = _UTMOST_CAUTION if self._is_unlimited else _CAUTION
        metrics = np.concatenate([roads.lengths + caution * exposures for caution in cautions])
        return self._response(roads.lengths, metrics, by_arc, by_arc > 0, by_arc < 0, limits)

    def _response(
        self,
        lengths: FloatArray,
        metrics: FloatArray,
        chances: FloatArray,
        hot: BoolArray,
        gone: BoolArray,
        limits: Limits,
    ) -> Response:
        """Only the roots whose intact routes use a `hot` arc, attacked or at risk, are routed again."""
        roads, (intact, places, listed, known) = self._roads, self._intact
        values, worths = np.zeros(len(roads.roots)), np.zeros(len(lengths))
        values[: len(intact)] = intact
        touched = np.flatnonzero(add_untouched(places, listed, known, hot, worths))
        began, none = limits.elapsed, touched[:0]
        for roots in self._batches(np.append(touched, np.arange(len(intact), len(values)))):
            if limits.expired and limits.elapsed > began + _GRACE:
                # Any solution is a hedge, even one that gives up every trip or keeps the intact routes.
                return Response(0, none, worths=values[:0]) if self._model.counts else self.respond(none)
            for some, plans in self._on_two_cores(roots, lengths, metrics, chances):
                values[some], _, arcs, found = plans
                worths += np.bincount(arcs, found, len(worths))
        by_item = np.bincount(roads.items + 1, np.where(gone, 0, worths), roads.item_count + 1)[1:]
        items, value = np.flatnonzero(by_item), self._model.value_of(math.fsum(values.tolist()))
        return Response(value, items, worths=by_item[items] * self._model.unit)

    @functools.cached_property
    def _intact(self) -> _Plans:
        """The plans of the first roots, as many as memory allows."""
        lengths, each = self._roads.lengths, np.arange(len(self._roads.roots))
        found = [self._plans(each[:0], lengths, lengths, np.zeros(len(lengths)))]
        # Without a limit, each tree spans the network and is touched by nearly any attack.
        for roots in [] if self._is_unlimited else self._batches(each):
            if sum(len(plans[2]) for plans in found) < _MOST_REMEMBERED:
                found.append(self._plans(roots, lengths, lengths, np.zeros(len(lengths))))
        values, places, arcs, worths = zip(*found, strict=True)
        sizes = np.concatenate([[0], *map(np.diff, places)])
        return np.concatenate(values), sizes.cumsum(), np.concatenate(arcs), np.concatenate(worths)

    def _batches(self, roots: IntArray) -> list[IntArray]:
        size = max(_BATCH // len(self._roads.tails), 1)
        return [roots[first : first + size] for first in range(0, len(roots), size)]

    def _on_two_cores(self, roots: IntArray, *arrays: FloatArray) -> list[tuple[IntArray, _Plans]]:
        """The plans for every other root, and for the rest. The kernel lets other threads run."""
        if (len(roots) - 1) * len(self._roads.tails) < _WORTH_A_THREAD:
            return [(roots, self._plans(roots, *arrays))]
        ours, theirs = roots[::2], roots[1::2]
        with ThreadPoolExecutor(1) as other_core:
            waiting = other_core.submit(self._plans, theirs, *arrays)
            return [(ours, self._plans(ours, *arrays)), (theirs, waiting.result())]

    def _plans(
        self, roots: IntArray, lengths: FloatArray, metrics: FloatArray, chances: FloatArray
    ) -> _Plans:
        model, roads, demand, extras = self._model, self._roads, self._model.demand, self._extras
        # Without a limit, a route whose chances add up to 1 is of no use.
        most = _UTMOST_CAUTION[0] * roads.lengths.sum() if self._is_unlimited else math.inf
        all_or_nothing = not ((extras > 0) & (extras < math.inf)).any()
        return plan_trips(
            roads.starts, roads.heads, roads.tails, lengths, metrics, most, chances, extras, all_or_nothing,
            model.cap, model.beyond, model.counts,
            roads.roots[roots], demand.firsts[roots], demand.lasts[roots], self._ends, demand.amounts,
        )  # fmt: skip
