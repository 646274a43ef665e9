"""Routes for all trips, and what each arc is worth to them.

Against chances of attack, each root has a ladder of trees, from the shortest routes to the safest. Under
`travel` a trip pays for its first route, and for the rise to the next whenever one is hit. Under `reach` it
takes the safest route within the limit.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import numpy as np

from interdiction import Limits, Response
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.trips._batches import by_batches
from interdiction_plugins.trips._kernels import (
    Attack,
    Ladder,
    Plans,
    Routes,
    Scratch,
    add_untouched,
    plan_trips,
)
from interdiction_plugins.trips._model import Model

# How much each tree weighs the chances of attack against the lengths. Without a limit, only chances count.
_CAUTIONS, _UTMOST_CAUTION = (0, 1, 30), 1e4
# This many of the intact routes' arcs are remembered.
_MOST_REMEMBERED = 10_000_000


class Router:
    """Losing an arc adds at most its entry of `extras` to a route."""

    def __init__(self, model: Model, extras: FloatArray) -> None:
        self._model, self._roads = model, model.roads
        self._is_unlimited = model.counts and model.cap == math.inf
        self._extras = np.where(extras < math.inf, 0, extras) if self._is_unlimited else extras
        self._is_all_or_nothing = not ((self._extras > 0) & (self._extras < math.inf)).any()
        # Without a limit, a route whose chances add up to 1 is of no use.
        self._most = _UTMOST_CAUTION * float(model.roads.lengths.sum()) if self._is_unlimited else math.inf

    def respond(self, removed: IntArray) -> Response:
        lengths = self._roads.without(removed)
        changed = lengths > self._roads.lengths
        values, worths, waiting = self._untouched(changed)
        for roots, plans in self._plans(waiting, lengths, self._attack(lengths)):
            values[roots] = plans.values
            worths += np.bincount(plans.arcs, plans.worths, len(worths))
        worths[changed] = 0
        return self._response(values, worths)

    def hedge(self, chances: FloatArray) -> Response | None:
        """There is none if the limits expire before all trips are routed."""
        roads, cap, limits = self._roads, self._model.cap, Limits.current()
        by_arc = roads.by_arc(chances)
        exposures = by_arc * np.minimum(self._extras, cap if cap < math.inf else roads.lengths.sum())
        cautions = (_UTMOST_CAUTION,) if self._is_unlimited else _CAUTIONS
        metrics = np.concatenate([roads.lengths + caution * exposures for caution in cautions])
        values, worths, waiting = self._untouched(by_arc > 0)
        for roots, plans in self._plans(waiting, roads.lengths, self._attack(metrics, by_arc)):
            if limits.expired and roots[-1] != waiting[-1]:
                return None
            values[roots] = plans.values
            worths += np.bincount(plans.arcs, plans.worths, len(worths))
        return self._response(values, worths)

    def _untouched(self, hot: BoolArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """The values and worths of the roots whose intact routes use no `hot` arc, and the other roots."""
        intact, count = self._intact, len(self._roads.roots)
        values, worths = np.zeros(count), np.zeros(len(hot))
        values[: len(intact.values)] = intact.values
        is_waiting = np.arange(count) >= len(intact.values)
        add_untouched(intact, hot, is_waiting[: len(intact.values)], worths)
        return values, worths, np.flatnonzero(is_waiting)

    def _response(self, values: FloatArray, worths: FloatArray) -> Response:
        model, roads = self._model, self._roads
        by_item = np.bincount(roads.items + 1, worths, roads.item_count + 1)[1:]
        items = np.flatnonzero(by_item)
        return Response(model.value_of(math.fsum(values.tolist())), items, worths=by_item[items] * model.unit)

    @functools.cached_property
    def _intact(self) -> Plans:
        """The plans of the first roots, as many as memory allows."""
        lengths, roots = self._roads.lengths, np.arange(len(self._roads.roots))
        found, remembered = [self._plans_of(roots[:0], lengths, self._attack(lengths))], 0
        # Without a limit, each tree spans the network and is touched by nearly any attack.
        if not self._is_unlimited:
            for _, plans in self._plans(roots, lengths, self._attack(lengths)):
                found.append(plans)
                remembered += len(plans.arcs)
                if remembered >= _MOST_REMEMBERED:
                    break
        values, places, arcs, worths = zip(*found, strict=True)
        sizes = np.concatenate([[0], *map(np.diff, places)])
        return Plans(np.concatenate(values), sizes.cumsum(), np.concatenate(arcs), np.concatenate(worths))

    def _attack(self, metrics: FloatArray, chances: FloatArray | None = None) -> Attack:
        chances = np.zeros(len(self._extras)) if chances is None else chances
        return Attack(chances, self._extras, self._is_all_or_nothing, metrics, self._most)

    def _plans(
        self, roots: IntArray, lengths: FloatArray, attack: Attack
    ) -> Iterator[tuple[IntArray, Plans]]:
        return by_batches(lambda some: self._plans_of(some, lengths, attack), roots, len(attack.metrics))

    def _plans_of(self, roots: IntArray, lengths: FloatArray, attack: Attack) -> Plans:
        arcs, rungs = self._roads.arcs, len(attack.metrics) // len(lengths)
        lengths_on_rungs, risks, delays, rises, costs = np.zeros((5, rungs + 1))
        routes = Routes(
            lengths_on_rungs, risks, delays, rises[:rungs], costs, np.zeros(rungs, dtype=np.int64)
        )
        room = len(roots) * len(attack.metrics)
        places = np.zeros(len(roots) + 1, dtype=np.int64)
        plans = Plans(np.zeros(len(roots)), places, np.empty(room, dtype=np.int64), np.empty(room))
        trips = self._model.trips_of(roots)
        plan_trips(arcs, lengths, attack, trips, Scratch.of(arcs), Ladder.of(arcs, rungs), routes, plans)
        return Plans(plans.values, places, plans.arcs[: places[-1]].copy(), plans.worths[: places[-1]].copy())
