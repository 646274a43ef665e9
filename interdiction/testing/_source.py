"""A counterexample as Python source."""

import enum
import re

import attrs
import numpy as np

from interdiction.network import Network
from interdiction.numeric import plain

_IMPORTS = {
    r"\binf\b": "from math import inf",
    r"\bnan\b": "from math import nan",
    r"\battrs\.": "import attrs",
    r"\bnp\.": "import numpy as np",
    r"\bNetwork\.": "from interdiction import Network",
}


def assignment(name: str, value: object) -> str:
    """Lines that rebuild the value, given the user's own classes."""
    line = f"{name} = {_source(value)}"
    return "\n".join([*(text for pattern, text in _IMPORTS.items() if re.search(pattern, line)), line])


def _source(value: object) -> str:
    if isinstance(value, Network):
        return _network(value)
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()}, dtype={value.dtype.name!r})"
    if isinstance(value, enum.Enum):
        return f"{type(value).__name__}.{value.name}"
    if attrs.has(kind := type(value)):
        fields = (field for field in attrs.fields(kind) if field.init)
        arguments = (f"{field.alias}={_source(getattr(value, field.name))}" for field in fields)
        return f"{kind.__name__}({', '.join(arguments)})"
    return repr(value)


def _network(network: Network) -> str:
    edges = map(network.edge, range(network.edge_count))
    rows = "".join(
        f"    {(edge.tail, edge.head, plain(edge.weight), plain(edge.cost))},  # edge {edge.index}\n"
        for edge in edges
    )
    options = ", directed=True" if network.directed else ""
    for name, data in (("edge_data", network.edge_data), ("vertex_data", network.vertex_data)):
        columns = {
            key: cells.tolist() if isinstance(cells, np.ndarray) else [*cells] for key, cells in data.items()
        }
        options += f", {name}={columns}" if columns else ""
    bare = f"Network.from_edges([\n{rows}], vertices={list(network.vertices)}{options})"
    marks = {"two_way": network.two_way, "zones": network.zones}
    marked = "".join(f", {name}={cells.tolist()}" for name, cells in marks.items() if cells is not None)
    return f"attrs.evolve({bare}{marked})" if marked else bare
