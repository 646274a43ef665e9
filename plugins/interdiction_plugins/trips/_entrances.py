"""Attacks that only close the way into a facility, which a map gave a single vertex."""

from collections.abc import Iterator

import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, IntArray

# The grounds of a facility have at most so many vertices, and less than this share of all.
_MOST_VERTICES, _SHARE = 20, 0.5


def at_entrances(network: Network, facility: BoolArray, removed: IntArray) -> Iterator[str]:
    """A sentence, if the facilities were attached by position and the attack shuts some of them off."""
    if "facility_name" not in network.vertex_data or not len(removed):
        return
    tails, heads, edges = network.arcs()
    is_open = ~np.isin(edges, removed)
    before: dict[int, list[int]] = {}
    for tail, head in zip(tails[is_open].tolist(), heads[is_open].tolist(), strict=True):
        before.setdefault(head, []).append(tail)
    names, most = np.array([*network.vertex_data["facility_name"]]), _SHARE * network.vertex_count
    shut, entrances = [], set[int]()
    for name in dict.fromkeys(names[facility].tolist()):
        own = np.flatnonzero(facility & (names == name)).tolist()
        grounds = _reaching(own, before, min(len(own) + _MOST_VERTICES, most))
        if closed := {*edges[~is_open & np.isin(heads, grounds) & ~np.isin(tails, grounds)].tolist()}:
            shut.append(str(name))
            entrances |= closed
    if shut:
        subject = "This attack" if len(entrances) == len(removed) else "Part of this attack"
        yield (
            f"{subject} only closes the way into {', '.join(shut)}. If that has other entrances, make all "
            "the vertices near it count, with --radius (radius=) and a distance in metres."
        )


def _reaching(vertices: list[int], before: dict[int, list[int]], most: float) -> list[int]:
    """The vertices from which one of these is reached, or none if they are too many."""
    found, seen = list(vertices), set(vertices)
    for vertex in found:
        if len(found) >= most:
            return []
        new = {*before.get(vertex, ())} - seen
        found += new
        seen |= new
    return found
