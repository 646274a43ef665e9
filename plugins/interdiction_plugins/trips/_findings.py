"""Who is delayed or stranded, and which roads take the traffic."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import Limits, Measure, Network
from interdiction.arrays import FloatArray, IntArray
from interdiction.findings import counted, rounded
from interdiction_plugins.trips._kernels import plan_trips
from interdiction_plugins.trips._model import Model

# Sums of lengths on no decimal grid differ by this share where the routes are equally long.
_NOISE = 1e-11


@attrs.frozen(eq=False)
class Effects:
    """By the vertex where trips set out, in the user's units. An unordered pair counts half at each end.

    `stranded` demand has lost its last route. `slowed` demand still has one, and its `added` time counts.
    `capped` is the demand that pays the penalty even without an attack.
    """

    stranded: FloatArray
    slowed: FloatArray
    added: FloatArray
    capped: float = 0.0


def effects_of(model: Model, removed: IntArray, count: int) -> Effects:
    """Under `reach`, only the trips that leave the limit count as slowed."""
    roads, demand, cap = model.roads, model.demand, model.cap
    sums, capped = np.zeros((3, count)), 0.0
    lengths = roads.trip_lengths(demand, removed[:0]), roads.trip_lengths(demand, removed)
    for (roots, trips), before, after in zip(demand.batches(), *lengths, strict=True):
        is_stranded, origins = (after == math.inf) & (before < math.inf), demand.origins_of(roots, trips)
        places = [origins, demand.ends[trips]] if demand.unordered else [origins]
        with np.errstate(invalid="ignore"):
            added = np.minimum(after, cap) - np.minimum(before, cap)
        is_slowed = (after > cap if model.counts else added > _NOISE * before) & (after < math.inf)
        for row, by_trip in enumerate([is_stranded, is_slowed, np.where(is_slowed, added, 0)]):
            for each in places:
                sums[row] += np.bincount(each, by_trip * demand.amounts[trips], count) / len(places)
        capped += float(demand.amounts[trips][before >= cap].sum())
    stranded, slowed, added = tidy(sums * model.amount_unit * [[1], [1], [model.length_unit]])
    return Effects(stranded, slowed, added, capped * model.amount_unit)


def loads_of(model: Model, removed: IntArray, count: int, limits: Limits | None = None) -> FloatArray:
    """The demand that each edge carries, or as much of it as the limits leave the time to route."""
    roads, demand = model.roads, model.demand
    lengths, loads, ends = roads.without(removed), np.zeros(count + 1), demand.ends + roads.arrival
    for roots, _ in demand.batches():
        *_, arcs, carried = plan_trips(
            roads.starts, roads.heads, roads.tails, lengths, lengths, math.inf,
            np.zeros(len(lengths)), np.full(len(lengths), math.inf), True, model.cap, math.inf, True,
            roads.roots[roots], demand.firsts[roots], demand.lasts[roots], ends, demand.amounts,
        )  # fmt: skip
        loads += np.bincount(roads.edges[arcs] + 1, carried, count + 1)
        if limits is not None and limits.expired:
            break
    return tidy(loads[1:] * model.amount_unit)


def tidy(numbers: FloatArray) -> FloatArray:
    """Without the noise of sums, to twelve digits of the largest."""
    return np.round(numbers, max(12 - math.ceil(math.log10(np.abs(numbers).max(initial=1))), 0))


def of_travel(network: Network, effects: Effects, total: float) -> Iterator[Measure | str]:
    whole, stranded, slowed = rounded(total, effects.stranded.sum(), effects.slowed.sum())
    yield f"Of a demand of {whole}, {stranded} is stranded and {slowed} is delayed."
    if effects.capped:
        yield (
            f"Even without an attack, {rounded(effects.capped)[0]} pays the penalty, and cannot be harmed. "
            "Check that the penalty is in the unit of the weights."
        )
    heading = f"Demand without a route, from {_places(effects.stranded)}:"
    yield Measure.on_vertices(network, "stranded_demand", effects.stranded, loss=True, heading=heading)
    yield Measure.on_vertices(network, "delayed_demand", effects.slowed, prominent=False)
    heading = f"Travel time that is added to the delayed trips, from {_places(effects.added)}:"
    yield Measure.on_vertices(network, "added_time", effects.added, heading=heading)


def of_reach(network: Network, effects: Effects, total: float, before: float) -> Iterator[Measure | str]:
    lost = effects.stranded + effects.slowed
    whole, part, stranded = rounded(total, lost.sum(), effects.stranded.sum())
    yield f"Of a demand of {whole}, {part} falls out of reach. Of that, {stranded} has no route at all."
    if not math.isclose(total, before, rel_tol=1e-9):
        yield f"Even without an attack, {rounded(total - before)[0]} is out of reach."
    heading = f"Demand that falls out of reach, from {_places(lost)}:"
    yield Measure.on_vertices(network, "lost_demand", lost, loss=True, heading=heading)
    yield Measure.on_vertices(network, "stranded_demand", effects.stranded, prominent=False)


def of_traffic(network: Network, before: FloatArray, after: FloatArray) -> Iterator[Measure]:
    added = tidy(np.maximum(after - before, 0))
    heading = f"The traffic moves to {counted(len(added.nonzero()[0]), 'edge')}:"
    yield Measure.on_edges(network, "added_load", added, heading=heading)
    yield Measure.on_edges(network, "load_before", before, prominent=False)
    yield Measure.on_edges(network, "load_after", after, prominent=False)


def _places(amounts: FloatArray) -> str:
    return counted(int(np.count_nonzero(amounts)), "vertex")
