"""What was chosen, whether it is edges, vertices, groups or plain items."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from interdiction._data.labels import NAMELESS, NEAR, has_words, is_bare
from interdiction._data.units import unit_in
from interdiction._reports.numbers import rounded
from interdiction._reports.text import Place, counted, printable, table

if TYPE_CHECKING:
    from interdiction.findings import Wording
    from interdiction.hardening import Hardening
    from interdiction.network import Edge, Network
    from interdiction.result import Item, Result

MOST_NAMED = 6
_MOST_LISTED, _MOST_IN_WORDS = 25, 4
_LONG_NAME = 20


@attrs.frozen
class Selection:
    """What is removed, hardened or ranked: its `positions`, and the same as `edges` or `items` if known.

    `lost_edges` are those that go with the items, if that is known.
    """

    positions: Sequence[int]
    edges: Sequence[Edge] = ()
    items: Sequence[Item] = ()
    item_noun: str | None = None
    lost_edges: Sequence[Edge] | None = None

    @classmethod
    def removed_in(cls, result: Result) -> Selection:
        return cls(result.removed, result.edges, result.items, result.item_noun, result.lost_edges)

    @classmethod
    def hardened_in(cls, result: Hardening) -> Selection:
        return cls(result.hardened, result.edges, result.items, result.attack.item_noun)

    @property
    def noun(self) -> str:
        return printable(self.item_noun or ("edge" if self.is_edges else "item"))

    @property
    def count(self) -> str:
        """Such as "3 vertices"."""
        return counted(len(self.positions), self.noun)

    @property
    def is_edges(self) -> bool:
        return self.item_noun is None and len(self.edges) == len(self.positions)

    @property
    def is_protected(self) -> bool:
        """Whether any is known to be beyond attack."""
        return any(math.isinf(each.cost) for each in self.edges or self.items)

    def is_vertices_of(self, network: Network | None) -> bool:
        """Whether the items are this network's vertices, at their own positions."""
        if self.item_noun != "vertex" or network is None:
            return False
        names = network.vertices
        return all(item.index < len(names) and names[item.index] == item.name for item in self.items)

    @property
    def taken_edges(self) -> Sequence[Edge] | None:
        """The chosen edges, or the edges that go with the chosen items, if they are known."""
        return self.edges if self.is_edges else self.lost_edges

    def takers(self, edges: Sequence[int]) -> list[str | None]:
        """For each of these edges, the names of the vertices or groups that take it, if any."""
        names: dict[int, list[str]] = {}
        if self.item_noun == "vertex":
            taken = {item.name for item in self.items}
            for edge in self.lost_edges or ():
                names[edge.index] = [end for end in dict.fromkeys((edge.tail, edge.head)) if end in taken]
        for item in self.items:
            for at in item.edges or ():
                names.setdefault(at, []).append(item.name)
        return ["; ".join(names.get(at, ())) or None for at in edges]

    def names(self) -> list[str]:
        """The names to show in a report. An edge without a name or an id goes by its ends."""
        of_edges = [edge.name or edge.id or "-".join(_ends(edge)) for edge in self.edges]
        return of_edges or [item.label or item.name for item in self.items] or self._names([])

    def in_words(self) -> str:
        """Such as "Mill Road (at High Street) and Weir Lane", for a sentence."""
        words = [*map(_edge_in_words, self.edges)] or [_item_in_words(item, self.noun) for item in self.items]
        words = words or [f"{self.noun} {at}" for at in self.positions]
        if len(words) > _MOST_IN_WORDS + 1:
            words[_MOST_IN_WORDS:] = [f"{len(words) - _MOST_IN_WORDS:,} more"]
        return printable(" and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])))

    def in_one_cell(self) -> str:
        """The names as one cell of a file. An edge without an id is named by its position."""
        return "; ".join(self._names([edge.id or str(edge.index) for edge in self.edges]))

    def in_brief(self) -> str:
        """A few by name, or else their number."""
        return self.count if len(self.positions) > MOST_NAMED else ", ".join(self.names())

    def table(self, wording: Wording, more: Mapping[str, Sequence[str]] | None = None) -> list[str]:
        """A row for each, with any further columns that are not empty."""
        edges, noun, weight = self.edges, self.noun, printable(heading_of_weights(wording))
        columns = {noun: [str(at) for at in self.positions] if edges else self.names()}
        names, ids = [edge.name or "" for edge in edges], [edge.id or "" for edge in edges]
        columns["name"] = [name or own for name, own in zip(names, ids, strict=True)] if any(names) else []
        # An id that the name repeats says no more.
        columns["id"] = [] if any(names) and all(map(str.endswith, columns["name"], ids)) else ids
        ends = [*map(_telling_ends if any(names) else _ends, edges)]
        columns["from"], columns["to"] = [tail for tail, _ in ends], [head for _, head in ends]
        # Only a capacity can be infinite. A problem that has no word of its own for them has no use for
        # weights.
        if wording.lists_weights or wording.weight != "weight":
            columns[weight] = [
                text.replace("infinite", "unlimited") for text in rounded(*(e.weight for e in edges))
            ]
        costs = rounded(*(each.cost for each in edges or self.items))
        columns["cost"] = [text.replace("infinite", "protected") for text in costs]
        columns |= {name: list(cells) for name, cells in (more or {}).items()}
        shown = {name: cells for name, cells in columns.items() if any(cells) or name == noun}
        texts = ["name", "id", "from", "to", "replacement", *([noun] if self.items else [])]
        minor = {weight, "cost", "replacement"} if more else {"cost"} if {*costs} == {"1"} else set()
        if edges and {"name", "id"} & {*shown}:
            minor |= {noun, weight} if wording.weight == "weight" else {noun}
        minor |= {"id"} if "name" in shown else set()
        places: list[Place] = [("edge" if edges else "item", at) for at in self.positions]
        rows, beneath = zip(*shown.values(), strict=True), ("from", "to") if "name" in shown else ()
        return table(list(shown), rows, text_columns=texts, minor=minor, beneath=beneath, places=places)

    def listing(self, wording: Wording, field: str) -> list[str]:
        """The table, shortened if it is long. The answer's `field` has it all."""
        # A list that is only a little too long is shown whole, since shortening it would save nothing.
        most = _MOST_LISTED if len(self.positions) > _MOST_LISTED + 5 else len(self.positions)
        first = Selection(self.positions[:most], self.edges[:most], self.items[:most], self.item_noun)
        lines = first.table(wording) if self.edges or self.items else ["  " + ", ".join(first.names())]
        if hidden := len(self.positions) - most:
            lines.append(
                f"  and {hidden:,} more. --output FILE.csv and --json list all, as does result.{field}."
            )
        return lines

    def _names(self, of_edges: list[str]) -> list[str]:
        return of_edges or [item.name for item in self.items] or [str(at) for at in self.positions]


def _ends(edge: Edge) -> tuple[str, str]:
    return edge.between or (edge.tail, edge.head)


def _telling_ends(edge: Edge) -> tuple[str, str]:
    """Without an end that is a bare id, or that is only near the other."""
    tail, head = ("" if is_bare(end) else end for end in _ends(edge))
    return "" if tail == NEAR + head else tail, "" if head == NEAR + tail else head


def heading_of_weights(wording: Wording) -> str:
    name, unit = wording.weight, wording.weight_unit
    return f"{name} ({unit})" if unit and not unit_in(name) else name


def _item_in_words(item: Item, noun: str) -> str:
    name = item.label or item.name
    if not has_words(name):
        return f"{noun} {name}"
    is_by_streets = is_bare(item.name) and (" / " in name or name.startswith(NEAR))
    return f"the junction {name}" if is_by_streets else name


def _edge_in_words(edge: Edge) -> str:
    """Its name, and enough of its place to find it."""
    name = edge.name or edge.id or f"edge {edge.index}"
    # "Edge 19" would pass for the one at that position.
    name = f"the edge called {name}" if name.isdecimal() else name
    name = f"a {name}" if name.startswith(NAMELESS) else name
    tail, head = _ends(edge)
    if edge.between and (is_bare(edge.tail) or is_bare(edge.head)):
        streets = [*filter(None, _telling_ends(edge))]
        places = [f"at {end}" for end in streets if not end.startswith(NEAR)] or streets
        return f"{name} ({places[0]})" if places else name
    if is_bare(tail) or is_bare(head):
        return name
    if not (edge.name or edge.id):
        return f"{tail} - {head}"
    if tail == head:
        return f"{name} (at {tail})"
    if len(name) <= _LONG_NAME or len(tail + head) <= 2 * _LONG_NAME:
        return f"{name} ({tail} - {head})"
    # Long ends would bury the sentence. An id tells it from others of its name.
    return name if name.endswith(edge.id or "") else f"{name} (id {edge.id})"


@attrs.frozen(eq=False)
class Catalogue:
    """Names for what a ranking or a front may select. Edges are made on demand, since they are many."""

    edges_at: Callable[[Sequence[int]], Sequence[Edge]] | None = None
    items: Mapping[int, Item] = attrs.field(factory=dict)
    item_noun: str | None = None

    def select(self, positions: Sequence[int]) -> Selection:
        edges = () if self.edges_at is None else self.edges_at(positions)
        items = [self.items[at] for at in positions] if self.items else []
        return Selection(positions, edges, items, self.item_noun)
