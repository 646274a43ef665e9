"""Known text formats that we do not read. As tables they would give nonsense, or advice that ruins them."""

import re
from collections.abc import Collection

from interdiction.errors import InputError
from interdiction.io._columns.names import end_pairs
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._files.messages import option

_TO_GEOJSON = "Convert it with: ogr2ogr lines.geojson FILE"
_XML = r"\A\s*+(?=<)(?s:.*?)"
_SIGNS = {
    r"^[ \t]*+\[(?:JUNCTIONS|CONDUITS|SUBCATCHMENTS)\][ \t]*+(?:;.*)?$": (
        "a SWMM model",
        "Export its links as GeoJSON or CSV",
    ),
    rf"\A\s*+\?SNDlib native|{_XML}<network\b[^<>]*sndlib": (
        "an SNDlib file",
        "TopoHub has SNDlib's networks as node-link JSON. Or copy its links to a new CSV: from,to,capacity",
    ),
    rf"{_XML}<gexf\b": (
        "GEXF",
        "Export GraphML from Gephi, or in Python read Network.from_networkx(networkx.read_gexf(FILE))",
    ),
    r"^[ \t]*+<TOTAL OD FLOW>|<END OF METADATA>\s*+Origin\b": (
        "a TNTP file of trips",
        "It holds no links. Give the network's file, whose name ends in _net.tntp, and this one as its trips",
    ),
    r"\A(?:\s*+c\b.*+)*+\s*+p[ \t]++(?:edge|col|min|asn)[ \t]++\d++[ \t]++\d++\s++[acen]\s": (
        "a DIMACS problem other than 'p sp' and 'p max'",
        "Copy its edges to a new CSV: from,to,weight",
    ),
    r'\A\s*+\{\s*+"type"\s*+:\s*+"Topology"(?!(?s:.*)"nodes"\s*:\s*\[)': ("TopoJSON", _TO_GEOJSON),
}


def refuse_foreign(name: str, start: str, asked: Collection[str]) -> None:
    """Raise if a file of this name, without .gz, that starts with this text is in such a format."""
    for sign, (what, remedy) in _SIGNS.items():
        if re.search(sign, start, re.MULTILINE):
            raise InputError(f"It is {what}, which cannot be read as a network. {remedy}.")
    if _is_metis(name, start):
        raise InputError(
            "It is a METIS graph, which cannot be read as a network. If it has no weights, make adjacency "
            """lists of it: awk '!/^%/ && n++ {print n-1 ":", $0}' FILE > lists.txt"""
        )
    # Whoever asks for column 3 has seen that the ends are not the first two.
    if "3" not in asked and _is_sif(name, start):
        raise InputError(
            "It is Cytoscape's SIF, which cannot be read as a network. Export GraphML from Cytoscape. "
            f"Or, if each line has one target, give 1 to {option('from')} and 3 to {option('to')}."
        )


def _is_metis(name: str, start: str) -> bool:
    """Whether a line of counts is followed by the neighbours of vertex 1, 2 and so on."""
    lines = [line.split() for line in start.removesuffix("\n").split("\n") if not line.startswith("%")]
    counts, *lists = lines or [[]]
    if not 2 <= len(counts) <= 4 or not all(word.isdecimal() for line in lines[:200] for word in line):
        return False
    if name.endswith((".graph", ".metis")) and len({*map(len, filter(None, lists[:-1]))}) > 1:
        return True
    mentions = {(str(vertex), other) for vertex, line in enumerate(lists, 1) for other in line}
    is_mutual = bool(mentions) and all(a != b and (b, a) in mentions for a, b in mentions)
    return is_mutual and counts[:2] == [str(len(lists)), str(len(mentions) // 2)]


def _is_sif(name: str, start: str) -> bool:
    """Whether the lines are: source, kind of interaction, targets."""
    lines = start.split("\n", 200)[:200]
    delimiter = "\t" if "\t" in start else None
    rows = [line.strip().split(delimiter) for line in lines]
    rows = [row for row in rows if len(row) > 2]
    if not rows or end_pairs(rows[0][:50]):
        return False
    if name.endswith(".sif"):
        numbers_as_kinds = any(looks_numeric(row[1]) for row in rows)
        weighted_names = all(looks_numeric(row[2]) and not looks_numeric(row[0]) for row in rows[-20:])
        return not numbers_as_kinds and not weighted_names
    return len(rows) > 1 and all(row[1] in ("pp", "pd") and not looks_numeric(row[2]) for row in rows)
