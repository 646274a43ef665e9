"""How the problems that serve demand from supplies show their answers."""

import math
from collections.abc import Iterator

import numpy as np

from interdiction import Json, Measure, Network, Terminals, Wording
from interdiction.arrays import FloatArray
from interdiction.findings import counted, rounded
from interdiction.numeric import exact_sum

# The same amounts, added in another order, differ by less than this share.
NOISE = 1e-12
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


def shortfalls(demand: FloatArray, served: FloatArray) -> FloatArray:
    """What is not served, apart from rounding errors."""
    return np.where(served < demand * (1 - 1e-9), demand - served, 0)


def demand_details(network: Network, demand: FloatArray, lost: FloatArray) -> dict[str, Json]:
    """The total, and each vertex that has `lost` some, the largest loss first."""
    order = np.argsort(-lost, kind="stable")
    return {
        "total_demand": exact_sum(demand),
        "lost_demand": [[network.vertices[at], float(f"{lost[at]:.14g}")] for at in order if lost[at]],
    }


def lost_demand(
    network: Network, lost: FloatArray, total: float, before: float, after: float
) -> Iterator[Measure | str]:
    """Findings on what each vertex has `lost`. `before` and `after` serve parts of the `total` demand."""
    whole, part = rounded(total, abs(before - after), noise=NOISE * total)
    where = counted(len(lost.nonzero()[0]), "vertex")
    heading = f"Of a demand of {whole}, {part} is lost, at {where}:"
    yield Measure.on_vertices(network, "lost_demand", lost, loss=True, heading=heading)
    if not lost.any():
        yield f"None of the demand of {whole} is lost to the attack."
    if (lost < 0).any():
        yield "A loss below 0 is demand that is served only after the attack, since the flows have shifted."
    if not math.isclose(total, before, rel_tol=1e-9):
        yield f"Even without an attack, {rounded(total - before)[0]} cannot be served."
