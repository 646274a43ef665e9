"""Who is delayed or stranded, and which roads take the traffic."""

from __future__ import annotations

import math

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.trips._batches import by_batches
from interdiction_plugins.trips._kernels import Changes, Scratch, Tree, compare_routes
from interdiction_plugins.trips._model import Model


@attrs.frozen(eq=False)
class Effects:
    """By the vertex where trips set out, in the user's units. An unordered pair counts half at each end.

    `stranded` demand has lost its last route. `slowed` demand still has one, and its `added` time counts.
    Under `reach`, only the trips that leave the limit count as slowed. `capped` is the demand that pays the
    penalty even without an attack. The `loads` of the edges are those before and after it, if routes matter.
    """

    stranded: FloatArray
    slowed: FloatArray
    added: FloatArray
    capped: float = 0.0
    loads: tuple[FloatArray, FloatArray] | None = None


def effects_of(model: Model, removed: IntArray, network: Network) -> Effects:
    roads, count = model.roads, network.vertex_count
    by_node, by_arc, capped = _changes(model, removed, np.arange(len(roads.roots)))
    by_vertex = by_node[:, roads.arrival : roads.arrival + count] * model.amount_unit
    by_vertex[2] *= model.length_unit
    stranded, slowed, added = tidy(by_vertex)
    effects = Effects(stranded, slowed, added, capped * model.amount_unit)
    # Without a limit, any route is as good as another.
    if model.counts and model.cap == math.inf:
        return effects
    before, after = (tidy(roads.by_edge(loads, network.edge_count) * model.amount_unit) for loads in by_arc)
    return attrs.evolve(effects, loads=(before, after))


def sampled_loads(model: Model) -> FloatArray:
    """About what each arc carries."""
    roots = model.roads.sample_of_roots
    loads: FloatArray = _changes(model, roots[:0], roots)[1][0] * len(model.roads.roots) / len(roots)
    return loads


def tidy(numbers: FloatArray) -> FloatArray:
    """Without the noise of sums, to twelve digits of the largest."""
    return np.round(numbers, max(12 - math.ceil(math.log10(np.abs(numbers).max(initial=1))), 0))


def _changes(model: Model, removed: IntArray, roots: IntArray) -> tuple[FloatArray, FloatArray, float]:
    """For these roots, the kernel's three rows by node and two by arc, and the amount that is capped."""
    roads, demand, arcs = model.roads, model.demand, model.roads.arcs
    attacked = roads.without(removed)
    nodes, width = len(arcs.starts) - 1, len(attacked)

    def compare(some: IntArray) -> tuple[FloatArray, FloatArray, float]:
        by_node, by_arc = np.zeros((3, nodes)), np.zeros((2, width))
        sources = demand.sources[some] + roads.arrival
        changes = Changes(by_node[0], by_node[1], by_node[2], by_arc[0], by_arc[1], sources, demand.at_source)
        room = Scratch.of(arcs), Tree.of(arcs), Tree.of(arcs)
        capped = compare_routes(arcs, roads.lengths, attacked, model.trips_of(some), *room, changes)
        return by_node, by_arc, capped

    by_node, by_arc, capped = np.zeros((3, nodes)), np.zeros((2, width)), 0.0
    for _, more in by_batches(compare, roots, width):
        by_node += more[0]
        by_arc += more[1]
        capped += more[2]
    return by_node, by_arc, capped
