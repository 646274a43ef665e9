"""The operator, who takes a shortest path, or gives up and pays the penalty."""

import math

import numpy as np

from interdiction import LinearOracle, LinearProgram, Network, Oracle, Response
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.numeric import exact_sum, resolution_of
from interdiction_plugins._routes import Arcs
from interdiction_plugins.shortest_path._a_star import a_star


class PathOracle(Oracle):
    """An attacked edge is gone. Lengths and paths are by arc."""

    def __init__(self, network: Network, source: int, sink: int, penalty: float | None) -> None:
        self._arcs = arcs = Arcs.of(network, source)
        self._source, self._sink, self._edge_count = source, sink, network.edge_count
        self._penalty = math.inf if penalty is None else penalty
        self._lengths = np.minimum(arcs.weights, self._penalty)
        self._resolution = resolution_of(np.append(self._lengths, self._penalty))
        self._forwards = _by_tail(arcs.vertex_count, arcs.tails, arcs.heads)
        backwards = _by_tail(arcs.vertex_count, arcs.heads, arcs.tails)
        # An attack only lengthens paths, so the intact distances to the sink guide every search.
        self._ahead = a_star(*backwards, self._lengths, np.zeros(arcs.vertex_count), sink, -1, math.inf)[0]

    @property
    def resolution(self) -> float:
        return self._resolution

    @property
    def utmost_value(self) -> float | None:
        return self._penalty if self._penalty < math.inf else None

    def respond(self, removed: IntArray) -> Response:
        lengths = np.where(self._are_attacked(removed), math.inf, self._lengths)
        path = self._path(lengths)
        return self._response(lengths[path], path, None)

    def _are_attacked(self, removed: IntArray) -> BoolArray:
        is_removed = np.zeros(self._edge_count, dtype=np.bool_)
        is_removed[removed] = True
        return is_removed[self._arcs.edges]

    def _path(self, lengths: FloatArray) -> IntArray:
        most = self._penalty * (1 + 1e-9)
        return a_star(*self._forwards, lengths, self._ahead, self._source, self._sink, most)[1]

    def _response(self, terms: FloatArray, path: IntArray, worths: FloatArray | None) -> Response:
        length = exact_sum(terms) if len(path) else math.inf
        if length < self._penalty:
            return Response(length, self._arcs.edges[path], worths=worths)
        return Response(self._penalty, ())


class DelayOracle(PathOracle, LinearOracle):
    """An attacked edge stays, and is longer by its delay."""

    def __init__(
        self, network: Network, source: int, sink: int, penalty: float | None, delays: FloatArray
    ) -> None:
        super().__init__(network, source, sink, penalty)
        self._delays = np.minimum(delays, self._penalty)[self._arcs.edges]
        self._resolution = resolution_of(np.concatenate([self._lengths, self._delays, [self._penalty]]))

    @property
    def relative_tolerance(self) -> float:
        return 1e-12

    def respond(self, removed: IntArray) -> Response:
        added = np.where(self._are_attacked(removed), self._delays, 0.0)
        path = self._path(self._lengths + added)
        return self._response(
            np.append(self._lengths[path], added[path]), path, self._delays[path] - added[path]
        )

    def hedge(self, chances: FloatArray) -> Response:
        path = self._path(self._lengths + chances[self._arcs.edges] * self._delays)
        return self._response(self._lengths[path], path, self._delays[path])

    def program(self) -> LinearProgram:
        """One unit of flow. Giving up is one more arc, the last, straight to the sink."""
        from scipy.sparse import csr_array

        arcs, gives_up = self._arcs, int(self._penalty < math.inf)
        tails, heads = np.append(arcs.tails, self._source), np.append(arcs.heads, self._sink)
        count = len(arcs.edges) + gives_up
        ends, columns = np.append(heads[:count], tails[:count]), np.tile(np.arange(count), 2)
        balance = csr_array((np.repeat([1.0, -1], count), (ends, columns)), (arcs.vertex_count, count))
        # The source's row follows from the others. Without it, the dual's variables are distances.
        others = np.delete(np.arange(arcs.vertex_count), self._source)
        return LinearProgram(
            np.append(self._lengths, self._penalty)[:count],
            charges=self._delays,
            equalities=(balance[others], (others == self._sink).astype(np.float64)),
            hits=(arcs.edges, np.arange(len(arcs.edges))),
        )


def _by_tail(count: int, tails: IntArray, heads: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    order = np.argsort(tails, kind="stable")
    return np.append(0, np.bincount(tails, minlength=count).cumsum()), heads[order], order
