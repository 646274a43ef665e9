"""Node-link JSON."""

import re
from collections.abc import Hashable, Iterator
from typing import TextIO

from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._files.limits import check_counts
from interdiction.io._files.messages import listed, quoted
from interdiction.io._formats.graph_builder import GraphBuilder
from interdiction.io._saving.json import load_json
from interdiction.io.format import EdgeTable, Format

_SHAPE = 'Give {"nodes": [{"id": ...}], "edges": [{"source": ..., "target": ...}]}.'


class NodeLink(Format):
    """Node-link JSON, as NetworkX and D3 write it."""

    name = "node-link"
    suffixes = (".json",)

    def recognises(self, start: str) -> bool:
        return bool(re.match(r'\s*(?:\[\s*)?\{\s*"', start))

    def parse(self, file: TextIO) -> EdgeTable:
        data = load_json(file)
        if not isinstance(data, dict):
            raise InputError(f"It is not a JSON object. {_SHAPE}")
        keys = [key for key in ("edges", "links") if key in data]
        if len(keys) != 1 or not all(isinstance(data.get(key), list) for key in ("nodes", *keys)):
            raise InputError(
                f"It needs a list of nodes and one of edges or links; its keys are {listed(data)}. {_SHAPE}"
            )
        directed = data.get("directed")
        if directed not in (None, True, False):
            raise InputError(f"'directed' is {quoted(directed)}. Give true or false, without quotes.")
        nodes, edges = data["nodes"], data[keys[0]]
        check_counts(vertices=len(nodes), edges=len(edges))
        graph = GraphBuilder()
        # Without ids, D3 refers to nodes by position or else by name.
        by_name = any(isinstance(edge, dict) and isinstance(edge.get("source"), str) for edge in edges[:1])
        for at, node in _objects(nodes, "node"):
            node_id = node.pop("id", node.get("name", at) if by_name else at)
            graph.add_node(_hashable(node_id, "node", at, "id"), node, f"node {at + 1}")
        for at, edge in _objects(edges, "edge"):
            names = ("from", "to") if "from" in edge and "source" not in edge else ("source", "target")
            tail, head = (_hashable(edge.pop(name, None), "edge", at, name) for name in names)
            graph.add_edge(tail, head, {text(name): value for name, value in edge.items()})
        return graph.table(directed=None if directed is None else bool(directed))


def _objects(entries: list[object], kind: str) -> Iterator[tuple[int, dict[str, object]]]:
    for at, entry in enumerate(entries):
        if not isinstance(entry, dict):
            raise InputError(f"{kind} {at + 1}: It is {quoted(entry)}, not an object. {_SHAPE}")
        # Let go of each entry once it is used, so that the file is not held twice.
        entries[at] = None
        yield at, entry


def _hashable(node: object, kind: str, at: int, key: str) -> Hashable:
    if node is None or isinstance(node, dict):
        raise InputError(f"{kind} {at + 1}: Its {key!r} is missing or is an object. Give text or a number.")
    # NetworkX writes a tuple as a list.
    return str(tuple(node)) if isinstance(node, list) else node
