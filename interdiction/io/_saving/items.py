"""Where vertices and groups go on a map: a vertex is a point, and a group is its edges."""

from collections.abc import Sequence

from interdiction.errors import InputError
from interdiction.io._saving.findings import Cell, Rows, Table
from interdiction.network import Edge, Network
from interdiction.result import Item, Result


def are_vertices(noun: str | None, items: Sequence[Item], network: Network | None) -> bool:
    """Whether these items are the network's vertices, at their own positions."""
    if noun != "vertex" or network is None:
        return False
    names = network.vertices
    return all(item.index < len(names) and names[item.index] == item.name for item in items)


def on_edges(groups: Sequence[Item], rows: Rows, network: Network | None) -> Rows:
    """Each group's row, once for each of its edges."""
    if network is None or any(group.edges is None for group in groups):
        raise InputError(
            "The edges of these items are not known. Write .json or .csv or, for groups, give the answer "
            "as it was returned, with the solved network as network=."
        )
    pairs = [(row, edge) for row, group in enumerate(groups) for edge in group.edges or ()]
    if any(edge >= network.edge_count for _, edge in pairs):
        raise InputError("The network lacks edges of these groups. Give the network that was solved.")
    columns: Table = {"group": [group.name for group in groups], **rows.columns}
    spread: Table = {name: [cells[row] for row, _ in pairs] for name, cells in columns.items()}
    return Rows([edge for _, edge in pairs], spread, rows.otherwise)


def takers(result: Result, edges: Sequence[Edge]) -> list[Cell]:
    """For each of these edges, the names of the vertices or groups that take it, if any."""
    names: dict[int, list[str]] = {}
    if result.item_noun == "vertex":
        taken = {item.name for item in result.items}
        for edge in result.lost_edges or ():
            names[edge.index] = [end for end in dict.fromkeys((edge.tail, edge.head)) if end in taken]
    for item in result.items:
        for at in item.edges or ():
            names.setdefault(at, []).append(item.name)
    return ["; ".join(names.get(edge.index, ())) or None for edge in edges]


def known(**columns: Sequence[Cell]) -> Table:
    """The columns that say anything."""
    return {name: cells for name, cells in columns.items() if any(cells)}
