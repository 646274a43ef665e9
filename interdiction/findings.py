"""What a problem declares so that reports, files and pictures can show its answers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias, TypedDict, Unpack

import attrs
import numpy as np

from interdiction._data.labels import labels_of
from interdiction._reports.numbers import rounded
from interdiction._reports.text import counted
from interdiction.arrays import BoolArray, FloatArray, IntArray, as_positions
from interdiction.errors import InputError, PluginError
from interdiction.network import Network

__all__ = ["Measure", "RankingColumn", "Terminals", "Wording", "counted", "rounded"]

_MOST_LABELS = 200
_Values: TypeAlias = Sequence[float] | FloatArray | IntArray | BoolArray


@attrs.frozen(kw_only=True)
class Wording:
    """A problem's own words, in lower case.

    Attributes:
        value: What the operator's value is, as in "The travel time rises".
        attack: What the attacker does, as in "Delay 3 edges".
        attacked: The same, as in "3 edges delayed".
        weight: The heading of the edges' weights in a report.
        lists_weights: Whether reports and files list the network's weights, which an operator may ignore.
        cut_price: The field that puts a price on cuts, which the report of a cut then recommends.
        unlisted: The keys of `details` that are for programs, and that the report leaves out.
        solution: What `Response.edges` are to a picture. It draws "edges" before and after, and marks those
            that are new. It draws a "route" in a hardening too. A "flow" is one of many that are as good, so
            nothing in it is marked as new. If they are "hidden", the picture has only the measures.
        assumptions: Whole sentences on what the model assumes or leaves out, with which every report ends.
        unit: That of the value, such as "MW". JSON does not keep it.
        in_full: The value as the page's first sentence has it, if it can say more. Nor is that kept.
        weight_unit: That of the weights, by default as their column gives it. Nor is that kept.
    """

    value: str = "value"
    attack: str = "remove"
    attacked: str = "removed"
    weight: str = "weight"
    lists_weights: bool = True
    cut_price: str | None = None
    unlisted: tuple[str, ...] = ()
    solution: Literal["edges", "route", "flow", "hidden"] = "edges"
    assumptions: tuple[str, ...] = ()
    unit: str = attrs.field(default="", eq=False)
    in_full: str = attrs.field(default="", eq=False)
    weight_unit: str = attrs.field(default="", eq=False)


@attrs.frozen(eq=False)
class Terminals:
    """The vertices that play one role, which pictures mark.

    Attributes:
        role: Its name, such as "facility".
        vertices: Their positions in the network.
        amounts: A size for each of them, such as its demand, which is then the area of its mark.
        protected: Whether an attacker of vertices may never take them.
        anchor: Whether routes "start" or "end" at them. After a removal, the largest part with one of them is
            the main part. Among arcs, a vertex that loses its route from or to all of them is cut off.
    """

    role: str
    vertices: IntArray = attrs.field(converter=as_positions)
    amounts: FloatArray | None = attrs.field(default=None, kw_only=True)
    protected: bool = attrs.field(default=False, kw_only=True)
    anchor: Literal["start", "end"] | None = attrs.field(default=None, kw_only=True)


class _Options(TypedDict, total=False):
    prominent: bool
    loss: bool
    heading: str | None


@attrs.frozen(kw_only=True)
class Measure:
    """A number, or a yes or no, for each vertex or each edge. Make one with `on_vertices` or `on_edges`.

    Attributes:
        name: Its column in files, such as "lost_demand".
        on: What it is about.
        names: The vertices or edges at which it is not 0 or no, the greatest in size first.
        values: Its value at each of them.
        positions: Those of the edges. A vertex is known by its name.
        flag: Whether it is a yes or no.
        prominent: Whether the report and the picture show it. Files and the page always do.
        loss: Whether it is the part of some terminals' amounts that is lost, and is drawn at their scale.
        heading: The report's line above its table, if the name will not do.
        labels: What a report calls the first few of the `names`. JSON does not keep them.
    """

    name: str
    on: Literal["vertices", "edges"]
    names: tuple[str, ...] = attrs.field(repr=False)
    values: tuple[float, ...] = attrs.field(repr=False)
    positions: tuple[int, ...] = attrs.field(default=(), repr=False)
    flag: bool = False
    prominent: bool = True
    loss: bool = False
    heading: str | None = None
    labels: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False)

    @classmethod
    def on_vertices(
        cls, network: Network, name: str, values: _Values, **options: Unpack[_Options]
    ) -> Measure:
        """From a value for each vertex. The options are `prominent`, `loss` and `heading`.

        >>> Measure.on_vertices(Network.from_edges([("a", "b")]), "added_time", [0, 2.5]).names
        ('b',)
        """
        order, kept, flag = _greatest_first(name, values, network.vertex_count, "vertex")
        names = tuple(network.vertices[at] for at in order.tolist())
        labels = tuple(map(labels_of(network).vertex, order[:_MOST_LABELS].tolist()))
        return cls(name=name, on="vertices", names=names, values=kept, flag=flag, labels=labels, **options)

    @classmethod
    def on_edges(cls, network: Network, name: str, values: _Values, **options: Unpack[_Options]) -> Measure:
        """From a value for each edge, with the same options."""
        order, kept, flag = _greatest_first(name, values, network.edge_count, "edge")
        names, positions = edge_names(network, order), tuple(order.tolist())
        return cls(
            name=name,
            on="edges",
            names=names,
            values=kept,
            positions=positions,
            flag=flag,
            labels=edge_labels(network, order[:_MOST_LABELS]),
            **options,
        )

    @property
    def label(self) -> str:
        """The name as words."""
        return self.name.replace("_", " ")

    def over(self, network: Network) -> FloatArray:
        """The value at each vertex or edge of the network that was solved. A yes is 1."""
        if self.on == "vertices":
            count = network.vertex_count
            place = {name: at for at, name in enumerate(network.vertices)}
            positions = [place.get(name, count) for name in self.names]
        else:
            count = network.edge_count
            positions = list(self.positions)
        if max(positions, default=-1) >= count:
            raise InputError(
                f"The network lacks {self.on} that have {self.name!r}. Give the network that was solved."
            )
        values = np.zeros(count)
        values[positions] = self.values
        return values


@attrs.frozen
class RankingColumn:
    """A further column of a ranking, in the report and in files.

    Attributes:
        name: Its column in files, such as "worst_loading".
        values: A number, a text or None for each item, by position.
        notable: The positions of items that deserve a look whatever their damage, the most notable first.
        heading: The report's line above its table of those.
    """

    name: str
    values: Sequence[float | str | None] = attrs.field(repr=False)
    notable: Sequence[int] = attrs.field(default=(), kw_only=True, repr=False)
    heading: str = attrs.field(default="", kw_only=True)


def edge_names(network: Network, edges: IntArray) -> tuple[str, ...]:
    """Each edge's id, or else its ends."""
    ids, names = network.edge_ids, network.vertices
    rows = zip(edges.tolist(), network.tails[edges].tolist(), network.heads[edges].tolist(), strict=True)
    return tuple((ids and ids[edge]) or f"{names[tail]}-{names[head]}" for edge, tail, head in rows)


def edge_labels(network: Network, edges: IntArray) -> tuple[str, ...]:
    """The same, unless the edge has a name."""
    own = map(labels_of(network).edge, edges.tolist())
    return tuple(label or name for label, name in zip(own, edge_names(network, edges), strict=True))


def _greatest_first(
    name: str, given: _Values, count: int, noun: str
) -> tuple[IntArray, tuple[float, ...], bool]:
    values = np.asarray(given)
    if values.shape != (count,) or values.dtype.kind not in "biuf":
        raise PluginError(
            f"The measure {name!r} has {counted(values.size, 'value')} of type {values.dtype} for "
            f"{counted(count, noun)}. Give one number, or one bool, for each."
        )
    numbers = values.astype(np.float64)
    wrong = np.isnan(numbers) | (numbers == -math.inf)
    if wrong.any():
        at = wrong.argmax()
        raise PluginError(f"The measure {name!r} is {numbers[at]} at {noun} {at}. Give 0 where it has none.")
    order = np.argsort(-np.abs(numbers), kind="stable")[: np.count_nonzero(numbers)]
    return order, tuple(numbers[order].tolist()), values.dtype.kind == "b"
