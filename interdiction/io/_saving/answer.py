"""What the writers ask of any question's answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import attrs

from interdiction.errors import InputError
from interdiction.io._saving.findings import Cell, Findings, Rows, Table, edge_table
from interdiction.network import Edge, Network
from interdiction.result import Item, Json, Result


@attrs.frozen
class Answer(ABC):
    """What the writers ask of an answer."""

    network: Network | None

    @abstractmethod
    def json(self) -> dict[str, Json]:
        """All of it."""

    @abstractmethod
    def findings(self) -> Findings:
        """The rows for a map. An edge may have several."""

    def marks(self) -> Findings:
        """The rows for a graph: at most one for each edge."""
        return self.findings()

    def table(self) -> Table:
        """The columns for a spreadsheet."""
        found = self.findings()
        return edge_table(found.edges, self.network, found.named, weighted=found.weighted)

    def _check(self, edges: Iterable[Edge]) -> None:
        if (network := self.network) is None:
            return
        for edge in edges:
            found = network.edge(edge.index) if edge.index < network.edge_count else None
            if found is None or (found.tail, found.head) != (edge.tail, edge.head):
                raise InputError(
                    f"The network has no edge {edge.index} from {edge.tail!r} to {edge.head!r}. "
                    "Give the network that was solved."
                )


def edges_in(result: Result) -> tuple[Edge, ...]:
    """The edges that are removed, or go with the items that are."""
    return result.lost_edges or result.edges


def is_weighted(result: Result) -> bool:
    """Whether the operator sees the network's weights. One that serves demand has capacities instead."""
    return result.wording.lists_weights


def by_least(pairs: Iterable[tuple[int, float]], flag: str, amount: str) -> Rows:
    """From (position, amount), a row for each position with its least amount and all of them."""
    amounts: dict[int, dict[float, None]] = {}
    for at, each in pairs:
        amounts.setdefault(at, {})[each] = None
    columns: Table = {
        f"least_{amount}": [float(min(each)) for each in amounts.values()],
        f"{amount}s": [" ".join(map(str, each)) for each in amounts.values()],
    }
    return flagged(list(amounts), flag, **columns)


def has_edges(result: Result) -> bool:
    """Whether the removal is known as edges."""
    return result.lost_edges is not None or len(result.edges) == len(result.removed)


def flagged(positions: Sequence[int], name: str, **more: Sequence[Cell]) -> Rows:
    """Rows in which the column `name` is true. Elsewhere it is false."""
    return Rows(positions, {name: [True] * len(positions), **more}, {name: False})


def names_of(positions: Sequence[int], edges: Sequence[Edge], items: Sequence[Item]) -> str:
    """What is removed or hardened, in one cell."""
    names = [edge.id or str(edge.index) for edge in edges]
    return "; ".join(names or [item.name for item in items] or map(str, positions))
