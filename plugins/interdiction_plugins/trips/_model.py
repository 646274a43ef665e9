"""A question about trips, in the units that keep its sums exact."""

from __future__ import annotations

import math

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray
from interdiction.numeric import resolution_of
from interdiction_plugins.trips._demand import Demand
from interdiction_plugins.trips._roads import Roads, roads_of

# Lengths on no decimal grid add up only to within rounding, so a route this much beyond a limit is within it.
_FORGIVEN = 1e-12


@attrs.frozen(eq=False)
class Model:
    """No route is longer than `cap`. If it `counts`, a trip is worth 1 unless its length reaches `beyond`.

    Lengths are in the `length_unit` and amounts in the `amount_unit`. `demand` has the trips that an attack
    can affect, of all that were `asked` for. Every value is a multiple of the `resolution`, unless that is 0.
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
    lengths = np.ones(network.edge_count) if counts and cap is None else network.weights
    cap = math.inf if cap is None else cap
    given = np.concatenate([lengths, [] if delay is None else delay, [] if counts else [cap]])
    step, amount_step = resolution_of(given), resolution_of(demand.amounts)
    longest = min(cap, float(given[np.isfinite(given)].sum()))
    most, resolution = demand.total * (1 if counts else longest), amount_step * (1 if counts else step)
    resolution = (
        resolution_of(np.array([float(f"{resolution:.15g}")]), most) if resolution and most < 2**53 else 0.0
    )
    if step:
        lengths, delay = np.rint(lengths / step), None if delay is None else np.rint(delay / step)
        cap = float(np.floor(cap / step * (1 + 1e-15)) if counts else np.rint(cap / step))
    elif counts:
        cap *= 1 + _FORGIVEN
    if amount_step:
        demand = attrs.evolve(demand, amounts=np.rint(demand.amounts / amount_step))
    roads, kept = roads_of(network, costs, lengths, delay, demand), demand
    # Reach loses nothing by a trip that is too long already, and travel has no price for one without a route.
    if counts == (cap < math.inf):
        kept = demand.only(each < math.inf for each in roads.trip_lengths(demand, roads.items[:0], cap))
    beyond = cap + 1 if step else cap * (1 + _FORGIVEN / 4) + 1e-300
    return Model(roads, kept, demand, counts, cap, beyond, step or 1.0, amount_step or 1.0, resolution)
