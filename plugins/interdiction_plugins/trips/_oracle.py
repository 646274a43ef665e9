"""The travellers, who each take a shortest route."""

from __future__ import annotations

import functools

import attrs
import numpy as np

from interdiction import Limits, Members, Oracle, Planner, Response, SingleLosses, Threat
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins._detours import Detours, Ways
from interdiction_plugins.trips._kernels import add_losses
from interdiction_plugins.trips._model import Model
from interdiction_plugins.trips._roads import NONE
from interdiction_plugins.trips._router import Router

# The clock is looked at after the single losses of roots with about this many arcs in all.
_BATCH = 200_000
# A hedge whose trees have more arcs than this in all must look at the clock.
_MOST_UNTIMED = 10_000_000


class TripOracle(Oracle):
    """With `detours`, an item is an edge that a route can go round."""

    def __init__(self, model: Model, *, detours: bool) -> None:
        self.model, self._roads, self._has_detours = model, model.roads, detours
        self._extras = np.where(model.roads.items == NONE, 0, model.roads.attacked - model.roads.lengths)
        self._router = Router(model, self._extras)

    @property
    def resolution(self) -> float:
        return self.model.resolution

    @property
    def relative_tolerance(self) -> float:
        return 1e-10

    def respond(self, removed: IntArray) -> Response:
        return self._router.respond(removed)

    def hedge(self, chances: FloatArray) -> Response | None:
        return self.hedge_within(chances, Limits())

    def hedge_within(self, chances: FloatArray, limits: Limits) -> Response | None:
        return self._router.hedge(chances, limits)

    def planner(self, threat: Threat, limits: Limits) -> Planner | None:
        if self._has_detours:
            return _Planner(self.model, self._extras, threat, limits)
        is_slow = len(self._roads.roots) * len(self._roads.tails) > _MOST_UNTIMED
        return _Timed(self, limits) if is_slow else None

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        return self.single_losses_within(removed, np.arange(self._roads.item_count), Limits())

    def single_losses_within(
        self, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        return self.group_losses(Members.alone(self._roads.item_count), removed, wanted, limits)

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        model, roads, demand = self.model, self._roads, self.model.demand
        arcs = self._arcs_by_item.listed(items := members.listed(wanted))
        groups = np.repeat(np.repeat(wanted, members.sizes(wanted)), self._arcs_by_item.sizes(items))
        by_group = Members.of(groups, arcs, members.count, len(roads.tails))
        by_arc = Members.of(arcs, groups, len(roads.tails), members.count)
        losses, lengths, ends = np.zeros(members.count), roads.without(removed), demand.ends + roads.arrival
        size, damage = max(_BATCH // len(lengths), 1), np.full(members.count, np.nan)
        for first in range(0, len(roads.roots), size):
            if limits.expired:
                break
            some = slice(first, first + size)
            add_losses(
                roads.starts, roads.heads, roads.tails, *roads.coming_in, lengths, roads.attacked,
                model.cap, model.counts, roads.roots[some], demand.firsts[some], demand.lasts[some], ends,
                demand.amounts, by_group.starts, by_group.edges, by_arc.starts, by_arc.edges, losses,
            )  # fmt: skip
        else:
            damage[wanted] = np.maximum(losses[wanted], 0) * model.unit
        return SingleLosses(damage, np.full(members.count, -1))

    @functools.cached_property
    def _arcs_by_item(self) -> Members:
        items, arcs = self._roads.items, np.flatnonzero(self._roads.items != NONE)
        return Members.of(items[arcs], arcs, self._roads.item_count, len(items))


@attrs.frozen
class _Timed(Planner):
    """The oracle's own worths and hedges, within the limits of the search."""

    oracle: TripOracle
    limits: Limits

    def with_worths(self, removed: IntArray, response: Response) -> Response:
        return response

    def hedge(self, chances: FloatArray) -> Response | None:
        return self.oracle.hedge_within(chances, self.limits)


class _Planner(Planner):
    """An arc is worth no more than the longest way round it that the budget can force."""

    def __init__(self, model: Model, extras: FloatArray, threat: Threat, limits: Limits) -> None:
        self._model, self._extras, self._threat, self._limits = model, extras, threat, limits

    def with_worths(self, removed: IntArray, response: Response) -> Response:
        return attrs.evolve(self._router.respond(removed), value=response.value)

    def hedge(self, chances: FloatArray) -> Response | None:
        return self._router.hedge(chances, self._limits)

    @functools.cached_property
    def _router(self) -> Router:
        model, roads, threat = self._model, self._model.roads, self._threat
        # An arc without an item gets one more edge, which nothing takes.
        threat = attrs.evolve(threat, starts=np.append(threat.starts, threat.starts[-1]))
        edges = np.where(roads.items == NONE, len(threat.starts) - 2, roads.items)
        ways = Ways(len(roads.starts) - 1, roads.tails, roads.heads, edges, roads.lengths, directed=True)
        cap, extras = model.beyond if model.counts else model.cap, self._extras.copy()
        arcs = np.flatnonzero(extras)
        with self._limits.share(0.3):
            detours = Detours(ways, threat, cap).extra_lengths(arcs, self._limits)
        extras[arcs] = np.minimum(extras[arcs], detours)
        return Router(model, extras)
