"""The attributes of a NetworkX or igraph graph, and which are its weights and costs."""

import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Protocol, SupportsFloat, cast

import numpy as np

from interdiction._data.columns import plain_numbers
from interdiction._data.names import COST, WEIGHT, kind_of, matching, meant_by
from interdiction.arrays import FloatArray
from interdiction.errors import InputError, InterdictionWarning
from interdiction.numeric import amounts

Attributes = Mapping[str, Sequence[object]]


class _Sequence(Protocol):
    def __getitem__(self, name: str, /) -> Sequence[object]: ...


# igraph ships no types, so its own class would be Any to users.
class IGraph(Protocol):
    """What is used of an igraph graph."""

    @property
    def es(self) -> _Sequence: ...
    @property
    def vs(self) -> _Sequence: ...
    def edge_attributes(self) -> Sequence[str]: ...
    def vertex_attributes(self) -> Sequence[str]: ...
    def get_edgelist(self) -> Sequence[tuple[int, int]]: ...
    def is_directed(self) -> bool: ...
    def vcount(self) -> int: ...


class NetworkXGraph(Protocol):
    """What is used of a NetworkX graph."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...
    def edges(self, *, data: bool) -> Iterable[tuple[Hashable, Hashable, Mapping[str, SupportsFloat]]]: ...
    def is_directed(self) -> bool: ...


def by_name(rows: Collection[Mapping[str, object]]) -> Attributes:
    """The attributes of these edges or nodes, with None where one lacks some."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {str(name): [row.get(name) for row in rows] for name in names}


def choose_attributes(
    known: Attributes, weight: str | None, cost: str | None
) -> tuple[str | None, str | None, tuple[str, ...]]:
    """The attributes of the weight and the cost, and notes on the choice. Doubts are warnings too."""
    asked = {"weight": weight, "cost": cost}
    chosen = {role: _find(name, role, known) for role, name in asked.items() if name is not None}
    doubts: list[str] = []
    for role, pattern in (("weight", WEIGHT), ("cost", COST)):
        if role in chosen:
            continue
        free = [name for name in known if name not in chosen.values()]
        found = [role] if role in known else matching(pattern, free)
        found.sort(key=lambda name: (kind_of(name) == "capacity", "time" in name.lower()))
        if not found:
            continue
        name = found[0]
        if name != role and (fault := _fault(known[name], name, infinite=role == "cost")):
            doubts.append(f"Every edge has the {role} 1, since {name!r} cannot serve. {fault}")
            continue
        chosen[role] = name
        if len(found) > 1:
            doubts.append(f"The {role} is {name!r}, but could be any of {found}. Choose with {role}=.")
    if "weight" not in chosen and not doubts:
        numeric = [name for name, cells in known.items() if name != cost and _starts_with_number(cells)]
        if numeric := [name for name in numeric if not name.lower().endswith("id")]:
            doubts.append(
                "No attribute was recognised as the weight, so every edge weighs 1. "
                f"Choose one with weight= from {numeric[:30]}."
            )
    for doubt in doubts:
        warnings.warn(doubt, InterdictionWarning, stacklevel=4)
    used = ", ".join(f"{role} {name!r}" for role, name in chosen.items())
    notes = (f"Edge attributes used: {used}.",) if used else ()
    return chosen.get("weight"), chosen.get("cost"), (*notes, *doubts)


def as_numbers(cells: Sequence[object], name: str) -> Sequence[float] | FloatArray:
    """An attribute's values. Those of a graph that OSMnx saved come back as text."""
    if all(isinstance(cell, str) for cell in cells):
        return plain_numbers(cells, lambda at: f"The {name} of edge {at}", [])
    return cast("list[float]", cells)


def coordinates_in(known: Attributes) -> tuple[FloatArray | None, bool]:
    """The vertices' places, and whether their names call them degrees."""
    lower = {name.lower(): cells for name, cells in known.items()}
    for pair in (("longitude", "latitude"), ("lon", "lat"), ("x", "y")):
        if all(name in lower for name in pair):
            try:
                axes = [plain_numbers(lower[name], str, []) for name in pair]
            except InputError:
                continue
            return np.column_stack(axes), pair != ("x", "y")
    return None, False


def _find(asked: str, role: str, known: Attributes) -> str:
    found = meant_by(str(asked), known)
    if len(found) != 1:
        raise InputError(f"The edges have no attribute {asked!r}. Choose the {role} from {list(known)}.")
    return found[0]


def _fault(cells: Sequence[object], name: str, *, infinite: bool) -> str | None:
    try:
        amounts(as_numbers(cells, name), lambda at: f"The {name} of edge {at}", infinite=infinite)
    except ValueError as error:
        return str(error)
    return None


def _starts_with_number(cells: Sequence[object]) -> bool:
    return any(isinstance(cell, Real) and not isinstance(cell, bool) for cell in cells[:200])
