"""The immutable multigraph that problems are posed on."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias, TypeVar, cast

import attrs
import numpy as np

from interdiction._data.attributes import (
    Attributes,
    IGraph,
    NetworkXGraph,
    as_numbers,
    by_name,
    choose_attributes,
    coordinates_in,
)
from interdiction._data.columns import Column, as_columns
from interdiction._data.labels import labels_of
from interdiction._data.lookup import numbers_in
from interdiction._data.names import KINDS, matching
from interdiction._data.units import unit_in
from interdiction.arrays import BoolArray, FloatArray, IntArray, as_positions
from interdiction.errors import InputError, did_you_mean
from interdiction.numeric import amounts

if TYPE_CHECKING:
    import igraph

_Numbers: TypeAlias = Sequence[SupportsFloat] | FloatArray | IntArray
_Array = TypeVar("_Array", IntArray, FloatArray, BoolArray)
_Data: TypeAlias = Mapping[str, Collection[object]]


@attrs.frozen
class Edge:
    """One edge as users know it. `index` is its position, from 0; `id` is the user's own name for it.

    In an answer, it may also have a `name`, such as its street's, and words for the two ends that it runs
    `between`. JSON does not keep those.
    """

    index: int
    tail: str
    head: str
    weight: float
    cost: float
    id: str | None = None
    name: str | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    between: tuple[str, str] | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)


@attrs.frozen
class Origin:
    """What a reader found beside the edges: `notes` on the choices it made, and the file's own question.

    `weight_column` is where the weights came from, and `weight_asked` whether the user named it.
    `crs` names the system of the coordinates, as the file spells it, unless it is WGS 84 or unknown.
    `warnings` are those of the notes that doubt something. `used_columns` are the edges' columns that the
    reader heeded, and `units` those that the file gives to any columns, or to "" for computed weights.
    `facility_noun` says what the facilities are, such as "hospital".
    `numbered` has "vertices" or "edges" if their ids were not given as text. If `degrees_assumed`, only
    their range says that the coordinates are degrees.
    """

    name: str = ""
    notes: tuple[str, ...] = ()
    budget: float | None = None
    target: float | None = None
    source: str | None = attrs.field(default=None, kw_only=True)
    sink: str | None = attrs.field(default=None, kw_only=True)
    weight_column: str | None = attrs.field(default=None, kw_only=True)
    weight_asked: bool = attrs.field(default=False, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    warnings: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    used_columns: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    numbered: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    degrees_assumed: bool = attrs.field(default=False, kw_only=True)
    units: Mapping[str, str] = attrs.field(factory=dict, kw_only=True, hash=False)
    facility_noun: str = attrs.field(default="facility", kw_only=True)


def _read_only(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def _as_ends(values: Sequence[int] | IntArray) -> IntArray:
    ends = np.array(values)
    if ends.ndim != 1 or (ends.size and ends.dtype.kind not in "iu"):
        raise InputError("The ends of edges must be vertex numbers. For names, use Network.from_edges.")
    return _read_only(ends.astype(np.int64, copy=False))


def _as_weights(values: _Numbers) -> FloatArray:
    return _read_only(amounts(values, lambda at: f"The weight of edge {at}"))


def _as_reverse_weights(values: _Numbers | None) -> FloatArray | None:
    return None if values is None else _as_weights(values)


def _as_costs(values: _Numbers) -> FloatArray:
    return _read_only(amounts(values, lambda at: f"The cost of edge {at}", infinite=True))


def _as_coordinates(values: FloatArray | None) -> FloatArray | None:
    return None if values is None else _read_only(np.array(values, dtype=np.float64))


def _as_marks(values: Sequence[bool] | BoolArray | None) -> BoolArray | None:
    return None if values is None or not np.any(values) else _read_only(np.array(values, dtype=np.bool_))


def distinct_names(labels: Iterable[object]) -> tuple[str, ...]:
    """The labels as text, with `#2`, `#3`, ... after each repeat."""
    names = [str(label) for label in labels]
    taken = set(names)
    if len(taken) < len(names):
        seen: Counter[str] = Counter()
        for at, label in enumerate(names):
            seen[label] += 1
            if seen[label] > 1:
                while f"{label}#{seen[label]}" in taken:
                    seen[label] += 1
                names[at] = f"{label}#{seen[label]}"
                taken.add(names[at])
    return tuple(names)


@attrs.frozen(eq=False, repr=False, slots=False)
class Network:
    """A multigraph whose edges keep their positions. Build one with `read` or a `from_...` method.

    Edge `i` runs from `vertices[tails[i]]` to `vertices[heads[i]]`. Its weight is what the operator
    sees: a length or a capacity. Its cost is that of removing it: 0 is free, infinity protects it.
    `coordinates` has a row (x, y) for each vertex, NaN where unknown; if `geographic`, these are
    longitude and latitude.

    In a directed network, `two_way` may mark edges that run both ways and are removed as one, and `zones`
    vertices at which a route may start or end, but which it may not pass through. Such edges may have
    `reverse_weights`, from head to tail. `edge_data` and
    `vertex_data` hold columns by name: numbers, with NaN where one is missing, or text.

    >>> Network.from_edges([("a", "b", 3, 1), ("a", "b", 4, 2)]).edge(1)
    Edge(index=1, tail='a', head='b', weight=4.0, cost=2.0, id=None)
    """

    vertices: tuple[str, ...] = attrs.field(converter=distinct_names)
    tails: IntArray = attrs.field(converter=_as_ends)
    heads: IntArray = attrs.field(converter=_as_ends)
    weights: FloatArray = attrs.field(converter=_as_weights)
    costs: FloatArray = attrs.field(converter=_as_costs)
    directed: bool = attrs.field(default=False, kw_only=True)
    edge_ids: tuple[str, ...] | None = attrs.field(default=None, kw_only=True)
    coordinates: FloatArray | None = attrs.field(default=None, kw_only=True, converter=_as_coordinates)
    geographic: bool = attrs.field(default=False, kw_only=True)
    origin: Origin = attrs.field(default=Origin(), kw_only=True)
    two_way: BoolArray | None = attrs.field(default=None, kw_only=True, converter=_as_marks)
    zones: BoolArray | None = attrs.field(default=None, kw_only=True, converter=_as_marks)
    reverse_weights: FloatArray | None = attrs.field(
        default=None, kw_only=True, converter=_as_reverse_weights
    )
    edge_data: Mapping[str, Column] = attrs.field(default=None, kw_only=True, converter=as_columns)
    vertex_data: Mapping[str, Column] = attrs.field(default=None, kw_only=True, converter=as_columns)

    def __attrs_post_init__(self) -> None:
        for name in ("heads", "weights", "costs", "edge_ids", "two_way", "reverse_weights"):
            column = getattr(self, name)
            if column is not None and len(column) != self.edge_count:
                raise InputError(
                    f"There are {self.edge_count} tails but {len(column)} {name}. Give one each."
                )
        for ends in (self.tails, self.heads):
            unknown = (ends < 0) | (ends >= self.vertex_count)
            if unknown.any():
                at = unknown.argmax()
                raise InputError(
                    f"Edge {at} ends at vertex {ends[at]}. Number the vertices 0 to {self.vertex_count - 1}."
                )
        if self.reverse_weights is not None and not self.directed:
            raise InputError("Links have one weight. For reverse_weights, give directed=True and two_way.")
        if self.coordinates is not None and self.coordinates.shape != (self.vertex_count, 2):
            raise InputError(f"The coordinates have shape {self.coordinates.shape}. Give (x, y) per vertex.")

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[object]],
        *,
        vertices: Iterable[object] = (),
        directed: bool = False,
        edge_data: _Data | None = None,
        vertex_data: _Data | None = None,
    ) -> Network:
        """From rows of (from, to[, weight[, cost]]); both default to 1. `vertices` may add isolated ones.

        The cells of `vertex_data` follow `vertices`, and then the other vertices as they appear.
        """
        number = {name: at for at, name in enumerate(dict.fromkeys(vertices))}
        tails, heads, weights, costs = [], [], [], []
        for at, row in enumerate(edges):
            if isinstance(row, str) or not hasattr(row, "__len__") or not 2 <= len(row) <= 4:
                raise InputError(f"Edge {at} is {row!r}. Give (from, to[, weight[, cost]]).")
            tails.append(number.setdefault(row[0], len(number)))
            heads.append(number.setdefault(row[1], len(number)))
            weights.append(cast("float", row[2]) if len(row) > 2 else 1)
            costs.append(cast("float", row[3]) if len(row) > 3 else 1)
        return cls(
            number,
            tails,
            heads,
            weights,
            costs,
            directed=directed,
            edge_data=edge_data,
            vertex_data=vertex_data,
        )

    @classmethod
    def from_arrays(
        cls,
        tails: Sequence[int] | IntArray,
        heads: Sequence[int] | IntArray,
        weights: _Numbers | None = None,
        costs: _Numbers | None = None,
        *,
        vertices: Iterable[object] | None = None,
        directed: bool = False,
        edge_data: _Data | None = None,
        vertex_data: _Data | None = None,
    ) -> Network:
        """From vertex numbers that start at 0. Weights and costs default to 1, and names to the numbers."""
        if vertices is None:
            vertices = range(max(int(_as_ends(ends).max(initial=-1)) for ends in (tails, heads)) + 1)
        ones = np.ones(len(tails))
        weights, costs = (ones if column is None else column for column in (weights, costs))
        return cls(
            vertices,
            tails,
            heads,
            weights,
            costs,
            directed=directed,
            edge_data=edge_data,
            vertex_data=vertex_data,
        )

    @classmethod
    def from_igraph(cls, graph: IGraph, *, weight: str | None = None, cost: str | None = None) -> Network:
        """From igraph, in its edge order, with all attributes. Usual names need no option, as in `read`."""
        tails, heads = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
        names = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
        bare = cls.from_arrays(tails, heads, vertices=names, directed=graph.is_directed())
        of_edges = {name: graph.es[name] for name in graph.edge_attributes()}
        of_vertices = {name: graph.vs[name] for name in graph.vertex_attributes()}
        return _with_attributes(bare, of_edges, of_vertices, weight, cost)

    @classmethod
    def from_networkx(
        cls, graph: NetworkXGraph, *, weight: str | None = None, cost: str | None = None
    ) -> Network:
        """From any NetworkX graph, in the order of `graph.edges`. Attributes as in `from_igraph`."""
        edges = list(graph.edges(data=True))
        bare = cls.from_edges(
            [edge[:2] for edge in edges], vertices=graph.nodes, directed=graph.is_directed()
        )
        nodes = graph.nodes.values() if isinstance(graph.nodes, Mapping) else ()
        return _with_attributes(bare, by_name([edge[2] for edge in edges]), by_name(nodes), weight, cost)

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return len(self.vertices)

    @property
    def edge_count(self) -> int:
        """The number of edges, parallel ones and self-loops included."""
        return len(self.tails)

    @functools.cached_property
    def graph(self) -> igraph.Graph:
        """The bare topology, with the same vertex and edge numbers. It is shared, so do not change it."""
        import igraph

        graph = igraph.Graph(n=self.vertex_count, directed=self.directed)
        graph.add_edges(zip(self.tails.tolist(), self.heads.tolist(), strict=True))
        return graph

    def arcs(self) -> tuple[IntArray, IntArray, IntArray]:
        """The tail, head and edge of each way that can be taken: all edges forwards, then links backwards."""
        edges = np.arange(self.edge_count)
        if not self.directed:
            links = edges
        elif self.two_way is None:
            links = edges[:0]
        else:
            links = edges[self.two_way]
        tails, heads = np.append(self.tails, self.heads[links]), np.append(self.heads, self.tails[links])
        return tails, heads, np.append(edges, links)

    def arc_weights(self) -> FloatArray:
        """The weight of each of the `arcs`."""
        back = self.weights if self.reverse_weights is None else self.reverse_weights
        return np.append(self.weights, back[self.arcs()[2][self.edge_count :]])

    def vertex(self, name: object) -> int:
        """The number of the vertex with this name."""
        try:
            return self.vertices.index(str(name))
        except ValueError:
            hint = did_you_mean(str(name), self.vertices[:10_000])
            examples = ", ".join(map(repr, self.vertices[:5]))
            raise InputError(f"There is no vertex {str(name)!r}.{hint} Names look like {examples}.") from None

    def edge(self, index: int) -> Edge:
        """The edge at this position."""
        return Edge(
            int(index),
            self.vertices[self.tails[index]],
            self.vertices[self.heads[index]],
            float(self.weights[index]),
            float(self.costs[index]),
            None if self.edge_ids is None else self.edge_ids[index],
        )

    def edge_column(self, name: str, *, missing: float | None = None) -> FloatArray:
        """A column of `edge_data` as numbers. An empty cell is an error, unless it stands for `missing`.

        >>> Network.from_edges([("a", "b")], edge_data={"Delay (h)": [2]}).edge_column("delay")
        array([2.])
        """

        def place(at: int) -> str:
            edge = self.edge(at)
            return f"edge {at} (from {edge.tail!r} to {edge.head!r})"

        return numbers_in(
            self.edge_data, name, noun="edge", count=self.edge_count, place=place, missing=missing
        )

    def capacities(self) -> FloatArray:
        """The most that each edge carries: infinite where nothing says so. A length is never taken for it.

        That is the weights if they were asked for or given as numbers, and else a column that is called a
        capacity or a rating.
        """
        origin = self.origin
        found = matching(KINDS["capacity"], self.edge_data)
        is_given = not origin.name and origin.weight_column is None and bool((self.weights != 1).any())
        if origin.weight_asked or (is_given and not found):
            return self.weights
        if not found:
            return np.full(self.edge_count, np.inf)
        columns = [self.edge_column(name, missing=np.inf) for name in found]
        if any(((each != columns[0]) & np.isfinite(each + columns[0])).any() for each in columns):
            raise InputError(
                f"Several columns could be the capacity: {found}. Choose one with --weight (weight=)."
            )
        most = np.max(columns, axis=0)
        return amounts(most, lambda at: f"The {found[0]!r} of edge {at}", infinite=True)

    def vertex_column(self, name: str, *, missing: float | None = None) -> FloatArray:
        """A column of `vertex_data`, as for `edge_column`."""

        def place(at: int) -> str:
            return f"vertex {self.vertices[at]!r}"

        count = self.vertex_count
        return numbers_in(self.vertex_data, name, noun="vertex", count=count, place=place, missing=missing)

    def unit_of(self, numbers: FloatArray | None) -> str:
        """The unit of the weights or of a column's numbers, if the file or the column's name gives one.

        >>> roads = Network.from_edges([("a", "b")], edge_data={"delay (h)": [2]})
        >>> roads.unit_of(roads.edge_column("delay"))
        'hours'
        """
        columns = [(self.origin.weight_column or "", self.weights)]
        for data in (self.vertex_data, self.edge_data):
            columns += reversed(getattr(data, "asked", {}).items())
        names = (name for name, values in columns if numbers is not None and np.array_equal(values, numbers))
        return next(filter(None, (self.origin.units.get(name) or unit_in(name) for name in names)), "")

    def __getstate__(self) -> dict[str, object]:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        # Arrays come out of a pickle writable.
        vars(self).update(
            {name: _read_only(v) if isinstance(v, np.ndarray) else v for name, v in state.items()}
        )

    def __repr__(self) -> str:
        kind = "arcs" if self.directed else "edges"
        return f"<Network of {self.vertex_count:,} vertices and {self.edge_count:,} {kind}>"


def edges_at(network: Network, weights: FloatArray, costs: FloatArray, at: Sequence[int]) -> tuple[Edge, ...]:
    """These edges, with other weights and costs. `Network.edge` for each takes seconds for a million."""
    edges = as_positions(at)
    names, ids = network.vertices, network.edge_ids
    tails, heads = ([names[end] for end in ends[edges].tolist()] for ends in (network.tails, network.heads))
    numbers = weights[edges].tolist(), costs[edges].tolist()
    found = tuple(map(Edge, at, tails, heads, *numbers, (None if ids is None else ids[edge] for edge in at)))
    labels = labels_of(network)
    if not labels.has_any:
        return found
    return tuple(
        attrs.evolve(edge, name=labels.name(edge.index), between=labels.ends(edge.index)) for edge in found
    )


def _with_attributes(
    bare: Network, of_edges: Attributes, of_vertices: Attributes, weight: str | None, cost: str | None
) -> Network:
    weight_name, cost_name, notes = choose_attributes(of_edges, weight, cost)
    coordinates, geographic = coordinates_in(of_vertices)
    return attrs.evolve(
        bare,
        weights=bare.weights if weight_name is None else as_numbers(of_edges[weight_name], weight_name),
        costs=bare.costs if cost_name is None else as_numbers(of_edges[cost_name], cost_name),
        coordinates=coordinates,
        geographic=geographic,
        origin=Origin(notes=notes, weight_column=weight_name, weight_asked=weight is not None),
        edge_data=of_edges,
        vertex_data=of_vertices,
    )
