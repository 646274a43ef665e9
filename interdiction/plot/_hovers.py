"""What the page says of the edge or vertex under the pointer."""

import functools
import html

import numpy as np

from interdiction._data.labels import labels_of
from interdiction._reports.selection import heading_of_weights
from interdiction._reports.text import printable
from interdiction.io._saving.tables import Marks, Markup, Table
from interdiction.plot._canvas import brief
from interdiction.plot._looks import UNSERVED
from interdiction.plot._scene import Scene
from interdiction.problem import NetworkProblem, capacities_of, removes_edges


def escaped(text: str) -> str:
    """plotly reads some tags in any text, links among them."""
    return html.escape(printable(text), quote=False)


def hovers(problem: NetworkProblem, scene: Scene, markup: Markup) -> tuple[list[str], list[str]]:
    """The text for each edge, and for each vertex."""
    network = scene.network
    capacities = capacities_of(problem)
    known = labels_of(network)
    names = [escaped(known.vertex(at)) for at in range(network.vertex_count)]
    way = " → " if network.directed else " - "
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    heads = [
        f"<b>{escaped(known.edge(at) or f'edge {at}')}</b><br>{names[tail]}{way}{names[head]}"
        for at, (tail, head) in enumerate(ends)
    ]
    of_edges: Table = {"id": network.edge_ids} if network.edge_ids else {}
    of_edges[heading_of_weights(scene.wording)] = (
        network.weights if capacities is None else capacities
    ).tolist()
    if removes_edges(problem):
        of_edges["cost"] = np.asarray(problem.costs, dtype=np.float64).tolist()
    of_vertices: Table = {}
    if known.has_any:
        of_vertices["id"] = [
            None if escaped(own) == name else own for own, name in zip(network.vertices, names, strict=True)
        ]
    if scene.unserved is not None:
        of_vertices[UNSERVED.label.lower()] = [each or None for each in scene.unserved.tolist()]
    for role in problem.terminal_roles():
        cells = [True] * len(role.vertices) if role.amounts is None else np.asarray(role.amounts).tolist()
        of_vertices |= Marks(role.vertices.tolist(), {role.role: cells}).spread(len(names)).columns
    return (
        _with_cells(heads, of_edges | markup.edges.spread(len(heads)).columns),
        _with_cells(
            [f"<b>{name}</b>" for name in names], of_vertices | markup.vertices.spread(len(names)).columns
        ),
    )


def _with_cells(texts: list[str], table: Table) -> list[str]:
    for name, cells in table.items():
        start = "<br>" + escaped(name.replace("_", " "))
        shown = functools.cache(lambda cell: escaped(cell) if isinstance(cell, str) else brief(cell))
        for at, cell in enumerate(cells):
            if cell is not None and cell is not False:
                texts[at] += start if cell is True else f"{start}: {shown(cell)}"
    return texts
