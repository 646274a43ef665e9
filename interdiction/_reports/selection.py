"""What was chosen, whether it is edges, vertices, groups or plain items."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from interdiction._reports.numbers import rounded
from interdiction._reports.text import counted, printable, table

if TYPE_CHECKING:
    from interdiction.hardening import Hardening
    from interdiction.network import Edge, Network
    from interdiction.result import Item, Result

MOST_NAMED = 6
_MOST_LISTED = 25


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
        """The names to show in a report. An edge without an id is named by its ends."""
        return self._names([edge.id or f"{edge.tail}-{edge.head}" for edge in self.edges])

    def in_one_cell(self) -> str:
        """The names as one cell of a file. An edge without an id is named by its position."""
        return "; ".join(self._names([edge.id or str(edge.index) for edge in self.edges]))

    def in_brief(self) -> str:
        """A few by name, or else their number."""
        return self.count if len(self.positions) > MOST_NAMED else ", ".join(self.names())

    def table(self, weight: str, more: Mapping[str, Sequence[str]] | None = None) -> list[str]:
        """A row for each, with any further columns that are not empty. `weight` heads the edges' weights."""
        edges, noun = self.edges, self.noun
        costs = rounded(*(each.cost for each in edges or self.items))
        columns = {noun: [str(at) for at in self.positions] if edges else self.names()}
        columns["id"] = [edge.id or "" for edge in edges]
        columns |= {"from": [edge.tail for edge in edges], "to": [edge.head for edge in edges]}
        # Only a capacity can be infinite.
        weights = rounded(*(edge.weight for edge in edges))
        columns[printable(weight)] = [text.replace("infinite", "unlimited") for text in weights]
        columns["cost"] = [text.replace("infinite", "protected") for text in costs]
        shown = {
            name: cells for name, cells in {**columns, **(more or {})}.items() if any(cells) or name == noun
        }
        texts = ["id", "from", "to", "replacement"]
        if self.items:
            texts.append(noun)
        return table(list(shown), zip(*shown.values(), strict=True), text_columns=texts)

    def listing(self, weight: str, field: str) -> list[str]:
        """The table, shortened if it is long. The answer's `field` has it all."""
        # A list that is only a little too long is shown whole, since shortening it would save nothing.
        most = _MOST_LISTED if len(self.positions) > _MOST_LISTED + 5 else len(self.positions)
        first = Selection(self.positions[:most], self.edges[:most], self.items[:most], self.item_noun)
        lines = first.table(weight) if self.edges or self.items else ["  " + ", ".join(first.names())]
        if hidden := len(self.positions) - most:
            lines.append(
                f"  and {hidden:,} more. --output FILE.csv and --json list all, as does result.{field}."
            )
        return lines

    def _names(self, of_edges: list[str]) -> list[str]:
        return of_edges or [item.name for item in self.items] or [str(at) for at in self.positions]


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
