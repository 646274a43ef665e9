"""How the problems that serve demand from supplies show their answers."""

import math
from collections.abc import Iterator

import numpy as np

from interdiction import Measure, Network, Terminals, Wording
from interdiction.arrays import FloatArray
from interdiction.findings import counted, rounded

SERVING = Wording(
    value="demand served",
    weight="capacity",
    lists_weights=False,
    unlisted=("total_demand", "lost_demand"),
    solution="flow",
)


def supplies_and_demands(supply: FloatArray, demand: FloatArray) -> list[Terminals]:
    """No supply counts for more than it could serve."""
    given = np.minimum(supply[supply > 0], demand.sum())
    return [
        Terminals("supply", np.flatnonzero(supply), amounts=given, anchor="start"),
        Terminals("demand", np.flatnonzero(demand), amounts=demand[demand > 0]),
    ]


def lost_demand(
    network: Network, lost: FloatArray, total: float, before: float, after: float
) -> Iterator[Measure | str]:
    """What each vertex has `lost`, where of a `total` demand so much is served `before` and `after`."""
    whole, part = rounded(total, abs(before - after))
    where = counted(len(lost.nonzero()[0]), "vertex")
    heading = f"Of a demand of {whole}, {part} is lost, at {where}:"
    yield Measure.on_vertices(network, "lost_demand", lost, loss=True, heading=heading)
    if not lost.any():
        yield f"None of the demand of {whole} is lost to the attack."
    if not math.isclose(total, before, rel_tol=1e-9):
        yield f"Even without an attack, {rounded(total - before)[0]} cannot be served."
