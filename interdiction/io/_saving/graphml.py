"""Marks on their whole network, as GraphML."""

import html
import math
from collections.abc import Iterable, Iterator, Sequence

from interdiction.io._saving.tables import Cell, Markup, Table, table_of_edges, table_of_vertices
from interdiction.io._saving.text import visible
from interdiction.network import Network, distinct_names
from interdiction.numeric import plain


def as_graphml(found: Markup, network: Network | None) -> Iterator[str]:
    """Every edge and vertex with its columns. Without a network, the listed edges alone."""
    if network is not None:
        edges = table_of_edges(found, network, found.edges.spread(network.edge_count))
    else:
        edges = table_of_edges(found, None)
        network = Network.from_edges(zip(edges["from"], edges["to"], strict=True))
    del edges["from"], edges["to"]
    if "id" in edges:
        if "edge_id" in edges and edges["edge_id"] != edges["id"]:
            edges["input_edge_id"] = edges["edge_id"]
        edges["edge_id"] = edges.pop("id")
    names = distinct_names(visible(name) or "unnamed" for name in network.vertices)
    nodes = table_of_vertices(found.vertices.spread(network.vertex_count), network) | {"name": names}
    facts: Table = {name: [value] for name, value in found.facts.items()}

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for scope, table in (("graph", facts), ("node", nodes), ("edge", edges)):
        for key, (name, cells) in zip(_keys(scope, table), table.items(), strict=True):
            yield f'  <key id="{key}" for="{scope}" attr.name="{_xml(name)}" attr.type="{_kind(cells)}"/>\n'
    yield f'  <graph edgedefault="{"directed" if network.directed else "undirected"}">\n'
    yield f"    {next(_data('graph', facts))}\n"
    ids = [*map(_xml, names)]
    for name, data in zip(ids, _data("node", nodes), strict=True):
        yield f'    <node id="{name}">{data}</node>\n'
    links = network.two_way if network.directed else None
    ends = zip(network.tails.tolist(), network.heads.tolist(), _data("edge", edges), strict=True)
    for at, (tail, head, data) in enumerate(ends):
        way = ' directed="false"' if links is not None and links[at] else ""
        yield f'    <edge id="e{at}" source="{ids[tail]}" target="{ids[head]}"{way}>{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _keys(scope: str, names: Iterable[str]) -> list[str]:
    return [
        f"{scope}_{name if name.isascii() and name.isidentifier() else at}" for at, name in enumerate(names)
    ]


def _kind(cells: Sequence[Cell]) -> str:
    first = next((cell for cell in cells if cell is not None), 0.0)
    return {bool: "boolean", int: "long", str: "string"}.get(type(first), "double")


def _data(scope: str, table: Table) -> Iterator[str]:
    keys = _keys(scope, table)
    for row in zip(*table.values(), strict=True):
        pairs = zip(keys, row, strict=True)
        yield "".join(f'<data key="{key}">{_xml(cell)}</data>' for key, cell in pairs if cell is not None)


def _xml(value: Cell) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        if math.isfinite(value):
            return str(plain(value))
        return "Infinity" if value > 0 else "-Infinity"
    return html.escape(visible(str(value)))
