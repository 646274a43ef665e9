"""A counterexample as Python source."""

import enum
import re

import attrs
import numpy as np

from interdiction.network import Network
from interdiction.numeric import plain

_IMPORTS = {
    r"\binf\b": "from math import inf",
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
    directed = ", directed=True" if network.directed else ""
    return f"Network.from_edges([\n{rows}], vertices={list(network.vertices)}{directed})"
