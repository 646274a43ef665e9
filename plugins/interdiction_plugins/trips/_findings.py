"""The effects of an attack on trips, as measures and sentences."""

import math
from collections.abc import Iterator

import numpy as np

from interdiction import Measure, Network
from interdiction.arrays import FloatArray
from interdiction.findings import counted, rounded
from interdiction_plugins._demand import NOISE
from interdiction_plugins.trips._effects import Effects, tidy


def of_travel(network: Network, effects: Effects, total: float) -> Iterator[Measure | str]:
    whole, stranded, slowed = rounded(
        total, effects.stranded.sum(), effects.slowed.sum(), noise=NOISE * total
    )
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
    whole, part, stranded = rounded(total, lost.sum(), effects.stranded.sum(), noise=NOISE * total)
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
