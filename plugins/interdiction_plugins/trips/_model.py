"""A question about trips, in the units that keep its sums exact."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.numeric import resolution_of
from interdiction_plugins.trips._batches import by_batches
from interdiction_plugins.trips._demand import Demand
from interdiction_plugins.trips._kernels import Scratch, Tree, Trips, mark_routed
from interdiction_plugins.trips._roads import Roads, roads_of

# Lengths on no decimal grid add up only to within rounding, so a route this much beyond a limit is within it.
_FORGIVEN = 1e-12
_MANY_SAMPLES, _FEW_LEFT = 20, 0.1


@attrs.frozen(eq=False, slots=False)
class Model:
    """No route is longer than `cap`. If it `counts`, a trip is worth 1 unless its length reaches `beyond`.

    Lengths are in the `length_unit` and amounts in the `amount_unit`. Of the trips that were `asked` for,
    `demand` has all that an attack can affect. Every value is a multiple of the `resolution`, unless it is 0.
    """

    roads: Roads
    demand: Demand
    asked: Demand
    counts: bool
    cap: float
    beyond: float
    length_unit: float
    amount_unit: float
    resolution: float

    @property
    def unit(self) -> float:
        """The unit of the values."""
        return self.amount_unit * (1 if self.counts else self.length_unit)

    def trips_of(self, roots: IntArray) -> Trips:
        """Those of these roots, as the kernels take them."""
        demand = self.demand
        runs = self.roads.roots[roots], demand.firsts[roots], demand.lasts[roots]
        return Trips(*runs, self._ends, demand.amounts, self.cap, self.beyond, self.counts)

    @functools.cached_property
    def _ends(self) -> IntArray:
        return self.demand.ends + self.roads.arrival

    def value_of(self, total: float) -> float:
        """A sum in the model's units, in the user's. Fifteen digits drop the noise of a decimal unit."""
        return total * self.unit if self.unit.is_integer() else float(f"{total * self.unit:.15g}")


def model_of(
    network: Network,
    costs: FloatArray,
    demand: Demand,
    delay: FloatArray | None,
    cap: float | None,
    *,
    counts: bool,
) -> Model:
    """The cap is the limit of reach if it `counts` trips, and otherwise the penalty."""
    lengths = network.arc_weights()
    if counts and cap is None:
        lengths = np.ones(len(lengths))
    cap = math.inf if cap is None else cap
    given = np.concatenate([lengths, [] if delay is None else delay, [] if counts else [cap]])
    step, amount_step = resolution_of(given), resolution_of(demand.amounts)
    if counts:
        resolution = _trusted(amount_step, demand.total)
    else:
        longest = min(cap, float(given[np.isfinite(given)].sum()))
        resolution = _trusted(amount_step * step, demand.total * longest)
    if step:
        lengths = np.rint(lengths / step)
        delay = None if delay is None else np.rint(delay / step)
        cap = float(np.floor(cap / step * (1 + 1e-15)) if counts else np.rint(cap / step))
    elif counts:
        cap *= 1 + _FORGIVEN
    beyond = cap + 1 if step else cap * (1 + _FORGIVEN / 4) + 1e-300
    if amount_step:
        demand = attrs.evolve(demand, amounts=np.rint(demand.amounts / amount_step))
    roads = roads_of(network, costs, lengths, delay, demand)
    model = Model(roads, demand, demand, counts, cap, beyond, step or 1.0, amount_step or 1.0, resolution)
    # Reach loses nothing by a trip that is too long already. Travel cannot count one without a route, unless
    # there is a penalty.
    drops_unrouted = (cap < math.inf and _is_worth_sifting(model)) if counts else cap == math.inf
    if not drops_unrouted:
        return model
    return attrs.evolve(model, demand=demand.only(_routed(model, np.arange(len(roads.roots)))))


def unrouted(model: Model, vertex_count: int) -> FloatArray:
    """The amounts that set out from each vertex and have no route within the cap, before any attack."""
    asked = model.asked
    routed = asked.only(_routed(attrs.evolve(model, demand=asked), np.arange(len(model.roads.roots))))
    if asked.backwards:
        return (asked.at_ends(vertex_count) - routed.at_ends(vertex_count)) * model.amount_unit
    by_source = np.bincount(asked.sources, asked.by_root - routed.by_root, vertex_count)
    return by_source.astype(np.float64) * model.amount_unit


def _trusted(step: float, most: float) -> float:
    """The step of the values, or 0 if sums up to `most` would blur it."""
    if not step or most >= 2**53:
        return 0.0
    return resolution_of(np.array([float(f"{step:.15g}")]), most)


def _is_worth_sifting(model: Model) -> bool:
    """Finding the trips within the limit takes as long as a response. If that is long, few must be left."""
    roots = model.roads.sample_of_roots
    if len(roots) * _MANY_SAMPLES > len(model.roads.roots):
        return True
    has_route = np.concatenate([some for _, some in _routed(model, roots)])
    return bool(has_route.sum() < _FEW_LEFT * len(has_route))


def _routed(model: Model, roots: IntArray) -> Iterator[tuple[IntArray, BoolArray]]:
    """For some of these roots at a time, whether each trip has a route within the cap before any attack."""
    roads, arcs = model.roads, model.roads.arcs

    def mark(some: IntArray) -> BoolArray:
        trips = model.trips_of(some)
        has_route = np.empty((trips.lasts - trips.firsts).sum(), dtype=np.bool_)
        mark_routed(arcs, roads.lengths, trips, Scratch.of(arcs), Tree.of(arcs), has_route)
        return has_route

    return by_batches(mark, roots, len(roads.tails))
