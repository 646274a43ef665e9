"""The walk as users read it."""

import itertools

import numpy as np

from interdiction import Json, Network, Response
from interdiction_plugins.tsp._oracle import Walk


def walk_details(network: Network, before: Response, after: Response) -> dict[str, Json]:
    """The ranges of what is not exact, and the walks after the removal if there are any."""
    # As in the result, the lower bound after a removal is at least the one that was proved before it.
    value = max(after.value, before.value)
    length = after.value if after.at_worst is None else after.at_worst
    details: dict[str, Json] = {
        "exact": before.at_worst is None and value >= length,
        "baseline_range": _range(before.value, before.at_worst or 0),
        "value_range": _range(value, length),
    }
    if not isinstance(after, Walk):
        return details
    vertices, edges = after.route.circuits(after.times)
    real = vertices < network.vertex_count
    names = [network.vertices[vertex] for vertex in vertices[real].tolist()]
    ids = np.append(after.route.ids, -1)[edges[real]]
    steps: list[int | str] = [edge if edge < network.edge_count else "jump" for edge in ids.tolist()]
    spans = list(itertools.pairwise([0, *(np.flatnonzero(ids < 0) + 1).tolist()]))
    return details | {
        "walk_length": _plain(length),
        "walks": [names[start:end] for start, end in spans],
        "walk_edges": [steps[start : end - 1] for start, end in spans],
        "jumps": steps.count("jump") or None,
    }


def _range(low: float, high: float) -> Json:
    return {"from": _plain(low), "to": _plain(high)} if low < high else None


def _plain(number: float) -> float:
    return int(number) if number.is_integer() and number <= 2**53 else number
