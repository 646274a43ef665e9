"""The travellers, who each take a shortest route."""

from __future__ import annotations

import functools
import math

import numpy as np

from interdiction import Limits, Members, Response, SingleLosses
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins._losses import RatingGroups
from interdiction_plugins.trips._batches import by_batches
from interdiction_plugins.trips._dead_ends import demand_behind
from interdiction_plugins.trips._effects import sampled_loads
from interdiction_plugins.trips._kernels import Groups, Scratch, Subtrees, Tree, add_losses
from interdiction_plugins.trips._model import Model
from interdiction_plugins.trips._roads import NONE
from interdiction_plugins.trips._router import Router

# Rating all the arcs of a tree takes up to about this many times as long as growing it.
_RATING_WORK = 10
# Of its worth, a busy road that cuts nothing off does about this share. On real maps it is 0.05% to 5%.
_IF_PASSED_BY = 0.005


class TripOracle(RatingGroups):
    """Its items are the edges, and then the vertices if they can be lost."""

    def __init__(self, model: Model) -> None:
        self.model, self._roads = model, model.roads
        self.edge_count = model.roads.item_count
        self._extras = np.where(model.roads.items == NONE, 0, model.roads.attacked - model.roads.lengths)
        self._router = Router(model, self._extras)

    @property
    def resolution(self) -> float:
        return self.model.resolution

    @property
    def relative_tolerance(self) -> float:
        return 1e-10

    @functools.cached_property
    def utmost_value(self) -> float | None:
        """Every trip is out of reach, or pays the penalty."""
        model = self.model
        if model.counts:
            return 0.0
        return model.value_of(model.demand.total * model.cap) if model.cap < math.inf else None

    def respond(self, removed: IntArray) -> Response:
        return self._router.respond(removed)

    def hedge(self, chances: FloatArray) -> Response | None:
        return self._router.hedge(chances)

    def likely_losses(self, removed: IntArray, response: Response) -> FloatArray | None:
        """An edge does its whole worth to the demand that it cuts off, and a little to the rest."""
        model, roads = self.model, self._roads
        assert response.worths is not None
        worths = np.bincount(response.edges, response.worths, self.edge_count).astype(np.float64)
        demand = demand_behind(model, removed) if len(removed) else self._behind_when_intact
        arcs = np.flatnonzero((self._extras > 0) & (demand > 0))
        harms = 1 if model.counts else np.minimum(self._extras[arcs], model.cap)
        cut_off = np.bincount(roads.items[arcs], demand[arcs] * harms * model.unit, self.edge_count)
        passed_by = _IF_PASSED_BY * worths
        if np.isinf(worths).any():
            # Without a penalty, the worths do not show the loads.
            times = sampled_loads(model) * roads.lengths * model.unit
            passed_by = np.bincount(roads.items + 1, times, self.edge_count + 1)[1:].astype(np.float64)
        guesses: FloatArray = np.minimum(cut_off, worths) + passed_by
        return guesses

    @functools.cached_property
    def _behind_when_intact(self) -> FloatArray:
        return demand_behind(self.model, np.arange(0))

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        damage = np.full(members.count, np.nan)
        if len(wanted):
            damage[wanted] = self._losses(self.arcs_of(members, wanted), removed, limits)[wanted]
        return SingleLosses(damage, np.full(members.count, -1))

    def _losses(self, groups: Groups, removed: IntArray, limits: Limits) -> FloatArray:
        """They are all NaN if the limits expire first."""
        model, roads, lengths = self.model, self._roads, self._roads.without(removed)
        arcs, roots = roads.arcs, np.arange(len(roads.roots))

        def rate(some: IntArray) -> FloatArray:
            room = Scratch.of(arcs), Tree.of(arcs), Subtrees.of(arcs)
            return add_losses(arcs, roads.incoming, lengths, model.trips_of(some), groups, *room)

        losses = np.zeros(len(groups.starts) - 1)
        for some, more in by_batches(rate, roots, _RATING_WORK * len(lengths)):
            if limits.expired and some[-1] != roots[-1]:
                return losses * np.nan
            losses += more
        return np.maximum(losses, 0) * model.unit

    def arcs_of(self, members: Members, wanted: IntArray) -> Groups:
        """The arcs of the wanted groups."""
        roads, items = self._roads, members.listed(wanted)
        arcs = self._arcs_by_item.listed(items)
        owners = np.repeat(np.repeat(wanted, members.sizes(wanted)), self._arcs_by_item.sizes(items))
        by_group = Members.of(owners, arcs, members.count, len(roads.tails))
        by_arc = Members.of(arcs, owners, len(roads.tails), members.count)
        return Groups(by_group.starts, by_group.edges, by_arc.starts, by_arc.edges, roads.attacked)

    @functools.cached_property
    def _arcs_by_item(self) -> Members:
        items, arcs = self._roads.items, np.flatnonzero(self._roads.items != NONE)
        return Members.of(items[arcs], arcs, self._roads.item_count, len(items))
