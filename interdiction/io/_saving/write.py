"""Results as files."""

import csv
import html
import io
import json
import math
import os
import re
from collections.abc import Iterator

from interdiction.errors import InputError
from interdiction.io._files.atomic import atomically
from interdiction.io._saving.json import edge_json, to_json
from interdiction.network import Network, distinct_names
from interdiction.numeric import plain
from interdiction.result import Result

# Control codes, marks that reorder text, and what XML or UTF-8 cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_AXES = {True: ("longitude", "latitude"), False: ("x", "y")}
_FORMULA = re.compile(r"\s*(?:[=@\uff1d\uff20\uff0b\uff0d]|[-+](?!\d+(?:\.\d+)?$))")


def write_result(result: Result, path: str | os.PathLike[str], *, network: Network | None = None) -> None:
    """Write a result atomically, in the format that the suffix names.

    `.json` holds all of it, and `read_result` loads it back. `.csv` lists the removed edges. `.graphml`
    holds the whole `network` with the removed edges marked or, without it, those edges alone.
    """
    suffix = check_suffix(path)
    if suffix == ".json":
        parts = iter([json.dumps(to_json(result), indent=2, allow_nan=False), "\n"])
    elif suffix == ".csv":
        parts = iter([_csv(result)])
    else:
        parts = _graphml(result, network)
    with atomically(path) as file:
        file.writelines(part.encode() for part in parts)


def check_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix, if results can be written in that format."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".json", ".csv", ".graphml"):
        raise InputError(f"{os.fspath(path)}: The suffix names no format. Use .json, .csv or .graphml.")
    return suffix


def _visible(text: str) -> str:
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def _csv(result: Result) -> str:
    entries = [*map(edge_json, result.edges)] or [{"index": int(at)} for at in result.removed]
    header = ["index"] if result.removed and not result.edges else ["index", "from", "to", "weight", "cost"]
    header += ["id"] * any("id" in entry for entry in entries)
    text = io.StringIO()
    text.write(",".join(header) + "\n")
    # Quotes keep a name in one cell where spreadsheets split at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows([_cell(entry.get(key, "")) for key in header] for entry in entries)
    return text.getvalue()


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return math.inf if value is None else value
    text = _visible(value)
    return "'" + text if _FORMULA.match(text) else text


def _xml(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return "Infinity" if math.isinf(value) else str(plain(value))
    return html.escape(_visible(str(value)))


def _data(scope: str, values: dict[str, object]) -> str:
    return "".join(f'<data key="{scope}_{name}">{_xml(value)}</data>' for name, value in values.items())


def _graphml(result: Result, network: Network | None) -> Iterator[str]:
    if len(result.edges) != len(result.removed):
        raise InputError(f"The problem {result.problem!r} has no network for GraphML. Write .json or .csv.")
    if network is None:
        edges = iter(result.edges)
        network = Network.from_edges((edge.tail, edge.head) for edge in result.edges)
        has_ids = any(edge.id is not None for edge in result.edges)
    else:
        _check_match(result, network)
        edges = map(network.edge, range(network.edge_count))
        has_ids = network.edge_ids is not None
    facts: dict[str, object] = {key: str(getattr(result, key)) for key in ("problem", "strategy", "status")}
    for key in ("budget", "target", "cost", "baseline", "value", "bound", "gap"):
        if getattr(result, key) is not None:
            facts[key] = float(getattr(result, key))
    axes = () if network.coordinates is None else _AXES[network.geographic]
    kinds = {
        "graph": {key: "string" if isinstance(value, str) else "double" for key, value in facts.items()},
        "node": {"name": "string", **dict.fromkeys(axes, "double")},
        "edge": {"index": "long", "weight": "double", "cost": "double", "removed": "boolean"},
    }
    if has_ids:
        kinds["edge"]["edge_id"] = "string"

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for scope, types in kinds.items():
        for name, kind in types.items():
            yield f'  <key id="{scope}_{name}" for="{scope}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'  <graph edgedefault="{"directed" if network.directed else "undirected"}">\n'
    yield f"    {_data('graph', facts)}\n"
    names = distinct_names(_visible(name) or "unnamed" for name in network.vertices)
    for at, name in enumerate(names):
        point = () if network.coordinates is None else network.coordinates[at].tolist()
        known = {axis: value for axis, value in zip(axes, point, strict=True) if math.isfinite(value)}
        yield f'    <node id="{_xml(name)}">{_data("node", {"name": name, **known})}</node>\n'
    ids = dict(zip(network.vertices, map(_xml, names), strict=True))
    removed = set(result.removed)
    for edge in edges:
        values: dict[str, object] = {"index": edge.index, "weight": edge.weight, "cost": edge.cost}
        values |= {"removed": edge.index in removed} | ({"edge_id": edge.id} if edge.id else {})
        ends = f'source="{ids[edge.tail]}" target="{ids[edge.head]}"'
        yield f"    <edge {ends}>{_data('edge', values)}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _check_match(result: Result, network: Network) -> None:
    for edge in result.edges:
        found = network.edge(edge.index) if edge.index < network.edge_count else None
        if found is None or (found.tail, found.head) != (edge.tail, edge.head):
            raise InputError(
                f"The network has no edge {edge.index} from {edge.tail!r} to {edge.head!r}. "
                "Give the network that was solved."
            )
