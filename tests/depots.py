"""A stranger's plugin with words, terminals, measures and a sentence of its own."""

import math

import attrs
import numpy as np

from interdiction import Measure, Network, NetworkProblem, Oracle, Response, Terminals, Wording

ROADS = attrs.evolve(
    Network.from_edges([("hq", "a", 1), ("a", "b", 1), ("b", "depot", 5), ("hq", "depot", 9)]),
    edge_ids=("R0", "R1", "R2", "R3"),
    coordinates=[(0, 0), (1, 0), (1, 1), (0, 1)],
    geographic=True,
)


@attrs.frozen(eq=False)
class Depots(NetworkProblem):
    """Every vertex is supplied from its nearest depot. The first depot cannot be taken."""

    name = "depots"
    accepts_arcs = True
    wording = Wording(
        value="driving time", attack="close", attacked="closed", weight="minutes", solution="hidden"
    )

    depots: tuple[int, ...] = attrs.field(kw_only=True)

    def drive(self, removed):
        """Each vertex's time, and the number of vertices that each edge serves."""
        graph, weights = self.network.graph, self.network.weights.copy()
        weights[removed] = math.inf
        times = np.array(graph.distances(self.depots, weights=weights))
        loads = np.zeros(len(weights))
        for row, depot in enumerate(self.depots):
            served = np.flatnonzero((times.argmin(axis=0) == row) & np.isfinite(times[row])).tolist()
            for path in graph.get_shortest_paths(depot, served, weights=weights, output="epath"):
                loads[path] += 1
        return times.min(axis=0), loads

    def oracle(self):
        return Driver(self)

    def terminal_roles(self):
        first, *others = self.depots
        return [
            Terminals("head office", [first], protected=True, anchor="start"),
            Terminals("depot", others, anchor="start"),
        ]

    def describe(self, removed, before, after):
        # Version 0.1 gave these two keys a meaning. They have none for a problem that declares its own.
        return {"total_demand": 1, "lost_demand": []}

    def findings(self, removed, before, after, details):
        (time, load), (new_time, new_load) = self.drive(removed[:0]), self.drive(removed)
        yield f"Stranded towns: {np.isinf(new_time).sum()}."
        yield Measure.on_vertices(self.network, "added_time", new_time - time)
        yield Measure.on_edges(self.network, "added_load", np.maximum(new_load - load, 0))
        yield Measure.on_edges(self.network, "busy", new_load > 1, prominent=False)


@attrs.frozen
class Driver(Oracle):
    problem: Depots

    def respond(self, removed):
        times, loads = self.problem.drive(removed)
        return Response(times.sum(), np.flatnonzero(loads))
