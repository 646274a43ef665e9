"""Which way each edge runs, as the file says and the user asks."""

import attrs
import numpy as np

from interdiction._data.columns import TRUTH
from interdiction._reports.text import counted
from interdiction.arrays import BoolArray
from interdiction.io._columns import geometry, signs
from interdiction.io._columns import names as usual
from interdiction.io._columns.arcs import as_links, from_rows
from interdiction.io._columns.cells import text
from interdiction.io._columns.pairs import opposed, opposite_pairs
from interdiction.io._columns.roles import Options
from interdiction.io._files.messages import Doubt, option, quoted, row_at
from interdiction.io.format import EdgeTable
from interdiction.network import Network

_BOTH, _FORWARD, _BACKWARD = 0, 1, -1
_WORDS = (
    dict.fromkeys(usual.BOTH_WAYS, _BOTH)
    | dict.fromkeys((*usual.ONE_WAY_ONLY, *usual.FORWARDS), _FORWARD)
    | dict.fromkeys(usual.BACKWARDS, _BACKWARD)
)
_ONE_WAY = {word: int(yes) for word, yes in TRUTH.items()} | _WORDS
_TWO_WAY = {word: int(not yes) for word, yes in TRUTH.items()} | {"": _FORWARD}
# OpenStreetMap leaves two-way streets blank.
_STREETS = _ONE_WAY | {"": _BOTH, "-1": _BACKWARD, "reversible": _BOTH, "alternating": _BOTH}
# In Geofabrik's extracts, F and T are not false and true.
_LETTERS = _WORDS | {"b": _BOTH, "f": _FORWARD, "t": _BACKWARD}


@attrs.frozen(eq=False)
class _Statement:
    """What `speaker` says of each row. A file of `streets` may give a two-way one a row in each direction."""

    speaker: str
    two_way: BoolArray
    backward: BoolArray | None = None
    streets: bool = False


def orient(
    network: Network, table: EdgeTable, column: str | None, options: Options, notes: list[str]
) -> Network:
    """Give the rows, which come as links, their directions. `column` may state those."""
    lines, links_asked = table.lines, options.directed is False or options.merge_opposite
    if table.directed is False:
        if options.merge_opposite:
            return as_links(network, lines, notes)
        _note_doubled(network, np.ones(network.edge_count, dtype=np.bool_), notes)
        return network
    said = None if column is None else _from_column(table, column, notes, matters=not links_asked)
    if table.two_way is not None and (said is None or table.directed):
        said = _Statement("The file", np.asarray(table.two_way, dtype=np.bool_))
    if said is None:
        if not table.directed and not options.merge_opposite:
            if options.directed and signs.are_two_way(table.columns):
                notes.append(
                    Doubt(
                        "Its rows were taken as one-way arcs, though lines between buses and pipes run both "
                        f"ways. For links give {option('undirected')}; for arcs add a column directed of yes."
                    )
                )
            if options.directed:
                return attrs.evolve(network, directed=True)
            return from_rows(network, lines, notes, merge=links_asked)
        return as_links(network, lines, notes) if links_asked else attrs.evolve(network, directed=True)

    arcs = int((~said.two_way).sum())
    if not table.directed:
        links = len(said.two_way) - arcs
        split = f"{arcs:,} of the rows run one way and {links:,} both ways"
        alike = "every row runs " + ("one way" if arcs else "both ways")
        notes.append(f"{said.speaker} says that {split if arcs and links else alike}.")
    arcs_asked = options.directed or (options.takes_arcs and arcs)
    if not links_asked and (table.directed or arcs_asked):
        if said.streets and not table.directed:
            geometry.note_drawn_against(network, ~said.two_way, notes)
        return _as_arcs(network, said, declared=bool(table.directed), notes=notes)
    if options.merge_opposite:
        return as_links(network, lines, notes)
    if not arcs and not said.streets:
        return from_rows(network, lines, notes, merge=links_asked)
    if arcs and not links_asked:
        remedy = f"Confirm that with {option('undirected')}. In Python, directed=True keeps them as arcs."
        notes.append(Doubt(f"The one-way rows count as links, which run both ways. {remedy}"))
    halves = said.two_way == said.streets
    (_note_doubled if table.directed and not said.streets else _note_twins)(network, ~halves, notes)
    return as_links(network, lines, notes, among=halves, streets=said.streets)


def _note_twins(network: Network, whole: BoolArray, notes: list[str]) -> None:
    """Warn of opposite pairs among the rows that the file calls `whole` edges: each pair may be one edge."""
    if pairs := len(opposite_pairs(network, whole)[0]):
        remedy = "If a pair is one link, give --merge-opposite (merge_opposite=True)."
        notes.append(Doubt(f"As the file has it, {counted(pairs, 'opposite pair')} stayed apart. {remedy}"))


def _note_doubled(network: Network, links: BoolArray, notes: list[str]) -> None:
    """The same for a graph file's links. Their ends come in any order, so a few such pairs mean nothing."""
    tails, heads = network.tails[links], network.heads[links]
    forward, backward = (tails < heads).sum(), (tails > heads).sum()
    if 1 < forward == backward == len(opposite_pairs(network, links)[0]):
        _note_twins(network, links, notes)


def _as_arcs(network: Network, said: _Statement, *, declared: bool, notes: list[str]) -> Network:
    two_way = said.two_way
    if said.streets:
        # A street with a row for each direction is two arcs, as in the graph that it was saved from.
        doubled = opposed(network, two_way)
        if doubled.any():
            notes.append("Where a two-way street has an arc in each direction, each is removed on its own.")
        two_way = two_way & ~doubled & (not declared)
    elif declared and said.speaker != "The file" and two_way.any():
        notes.append(f"{said.speaker} makes {counted(int(two_way.sum()), 'edge')} run both ways.")
    (_note_doubled if declared else _note_twins)(network, two_way, notes)
    if two_way.all() and len(two_way):
        return network
    tails, heads = network.tails, network.heads
    if said.backward is not None and not declared:
        tails, heads = np.where(said.backward, heads, tails), np.where(said.backward, tails, heads)
    return attrs.evolve(network, tails=tails, heads=heads, directed=True, two_way=two_way)


def _from_column(table: EdgeTable, name: str, notes: list[str], *, matters: bool) -> _Statement | None:
    words = [text(cell).casefold() for cell in table.columns[name]]
    streets = bool(usual.matching(usual.ONE_WAY, [name]))
    if streets and "" in words and "b" not in words:
        implied = signs.heeded("one-way", table.columns, len(words))[0]
        if unmarked := [at for at in np.flatnonzero(implied).tolist() if not words[at]]:
            notes.append(
                f"Roundabouts and motorways are one-way where {quoted(name)} is empty: {len(unmarked):,}."
            )
        for at in unmarked:
            words[at] = "yes"
    distinct = set(words)
    if streets and matters and distinct - {""} and distinct <= {"f", "t", ""}:
        notes.append(
            Doubt(
                f"In {quoted(name)}, F and T were read as false and true, but may be forward and backward. "
                "Write no and yes, or FT and TF."
            )
        )
    if not distinct - {""}:
        return None
    if streets:
        known = _LETTERS if "b" in distinct else _STREETS
    else:
        known = _TWO_WAY if usual.matching(usual.TWO_WAY, [name]) else _ONE_WAY
    known = known | {
        word: known[usual.folded(word)] for word in distinct if usual.folded(word) in _WORDS.keys() & known
    }
    if unknown := distinct - known.keys():
        at = next(at for at, word in enumerate(words) if word in unknown)
        where = row_at(table.lines, at)
        notes.append(
            Doubt(
                f"{quoted(name)} is {quoted(words[at])} on {where}, so that column was not used for "
                "directions. Give yes or no in each of its cells."
            )
        )
        return None
    ways = np.fromiter(map(known.__getitem__, words), np.int8, len(words))
    return _Statement(f"The column {quoted(name)}", ways == _BOTH, ways == _BACKWARD, streets)
