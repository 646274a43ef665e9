"""The strategy, and where it applies."""

from __future__ import annotations

import contextlib
import math

import numpy as np

from interdiction import GroupOracle, Members, Oracle, Search, Strategy
from interdiction.arrays import FloatArray
from interdiction_plugins.trips._closures import bound, distances, ledger
from interdiction_plugins.trips._closures.bound import Bound
from interdiction_plugins.trips._closures.descent import Descent
from interdiction_plugins.trips._closures.distances import Distances
from interdiction_plugins.trips._closures.tree import Finished, Tree
from interdiction_plugins.trips._oracle import TripOracle
from interdiction_plugins.trips._roads import Roads

# Each root and node takes 24 bytes, and each trip about a kilobyte.
_MOST_CELLS, _MOST_TRIPS = 16_000_000, 300_000
# Beyond so many items of the usual cost, the other searches do better. And the tree is recursive, so the
# budget must not buy more than so many of the cheapest.
_MOST_LOSSES, _DEEPEST = 8, 200
# The search for a stranded trip finds no other damage, so it must leave time to those that do.
_FOR_STRANDING = 0.5
# The sums of worths would underflow or overflow beyond this range.
_LEAST_AT_STAKE, _MOST_AT_STAKE = 1e-200, 1e200


class Bundles(Strategy):
    """Branch and bound for a few losses, with a bound from routes that they cannot all hit."""

    name = "bundles"
    needs = (Oracle, GroupOracle)
    exact = True
    kernels = (bound, distances, ledger)

    def objection(self, search: Search) -> str | None:
        model, budget = _taken_apart(search)[0].model, search.budget
        roads, demand = model.roads, model.demand
        if not len(budget.priced) or not len(demand.ends):
            return "it needs something to attack"
        costs = np.sort(budget.costs[budget.priced])
        is_deep = len(costs) > _DEEPEST and costs[:_DEEPEST].sum() <= budget.limit
        if is_deep or budget.limit // costs[len(costs) // 2] > _MOST_LOSSES:
            return f"it needs a budget of at most {_MOST_LOSSES} usual items"
        is_too_large = len(roads.roots) * len(roads.nodes) > _MOST_CELLS
        if is_too_large or (demand.lasts - demand.firsts).sum() > _MOST_TRIPS:
            return "it needs fewer origins or trips"
        is_priced = not model.counts and 0 < model.cap < math.inf
        if not _LEAST_AT_STAKE < demand.total * (model.cap if is_priced else 1) < _MOST_AT_STAKE:
            return "it needs amounts of an ordinary size"
        return None

    def run(self, search: Search) -> None:
        model = _taken_apart(search)[0].model
        cap = model.cap
        with contextlib.suppress(Finished):
            if cap == math.inf and not model.counts:
                # Without a penalty, a stranded trip does infinite damage, so that is ruled out first. After
                # that, any penalty beyond the longest route gives the same answers.
                with search.limits.share(_FOR_STRANDING):
                    Tree(search, _bound(search, cap, counts=True), math.inf).rule_out(0.0, math.inf)
                cap = model.roads.longest_route + 1
            Descent(search, _bound(search, cap, counts=model.counts), model.unit).run()


def _taken_apart(search: Search) -> tuple[TripOracle, Members]:
    """The operator, and its items that go with each of the search's."""
    oracle = search.oracle
    inner = oracle.inner if isinstance(oracle, GroupOracle) else oracle
    assert isinstance(inner, TripOracle)
    return inner, oracle.members if isinstance(oracle, GroupOracle) else Members.alone(inner.edge_count)


def _bound(search: Search, cap: float, *, counts: bool) -> Bound:
    oracle, members = _taken_apart(search)
    model = oracle.model
    groups, delays = oracle.arcs_of(members, search.budget.removable), members.by_group(_delays(model.roads))
    return Bound(Distances(model, groups, cap, counts=counts), search.budget, delays, model.beyond)


def _delays(roads: Roads) -> FloatArray:
    """The most that each item adds to a route, which takes at most one of its arcs."""
    by_item = np.zeros(roads.item_count + 1)
    np.maximum.at(by_item, roads.items, roads.attacked - roads.lengths)
    return by_item[:-1]
