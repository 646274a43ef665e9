"""Which way each edge runs, as the file says and the user asks."""

from collections.abc import Collection

import attrs
import numpy as np

from interdiction._data.columns import TRUTH
from interdiction._reports.text import counted
from interdiction.arrays import BoolArray
from interdiction.io._columns import geometry, signs
from interdiction.io._columns import names as usual
from interdiction.io._columns.arcs import as_links, from_rows, turned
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
_ONE_WAY = {word: _FORWARD if yes else _BOTH for word, yes in TRUTH.items()} | _WORDS
_ONE_WAY |= dict.fromkeys(("-1", "-1.0", "-1,0"), _BACKWARD)
_TWO_WAY = {word: _BOTH if yes else _FORWARD for word, yes in TRUTH.items()} | {"": _FORWARD}
# OpenStreetMap leaves two-way streets blank.
_STREETS = _ONE_WAY | {"": _BOTH, "reversible": _BOTH, "alternating": _BOTH}
# In Geofabrik's extracts, F and T are not false and true.
_LETTERS = _WORDS | {"b": _BOTH, "f": _FORWARD, "t": _BACKWARD}


@attrs.frozen(eq=False)
class _Statement:
    """Which rows run both ways, and which `backward`, by a `column` or else by the file's format.

    A table of `streets` has a column such as OpenStreetMap's oneway. It may give a two-way street a row in
    each direction.
    """

    two_way: BoolArray
    backward: BoolArray | None = None
    column: str | None = None
    streets: bool = False

    @property
    def one_way(self) -> BoolArray:
        return ~self.two_way

    @property
    def speaker(self) -> str:
        return "The file" if self.column is None else f"The column {quoted(self.column)}"

    def summary(self) -> str:
        arcs, links = int(self.one_way.sum()), int(self.two_way.sum())
        if not arcs:
            return f"{self.speaker} says that every row runs both ways."
        if not links:
            return f"{self.speaker} says that every row runs one way."
        return f"{self.speaker} says that {arcs:,} of the rows run one way and {links:,} both ways."


def orient(
    network: Network, table: EdgeTable, column: str | None, options: Options, notes: list[str]
) -> Network:
    """Give the rows, which come as links, their directions. `column` may state those.

    The file may declare arcs or links as a whole (`table.directed`), and may state the way of each row.
    The user may ask for arcs or links (`options.directed`), or for opposite rows to be merged.
    """
    statement = _statement(table, column, options, notes)
    if statement is not None and not table.directed:
        notes.append(statement.summary())

    if options.merge_opposite:
        return _merged(network, table, statement, options, notes)
    if table.directed is False:
        _note_doubled(network, np.ones(network.edge_count, dtype=np.bool_), notes)
        return network
    if not _wants_arcs(table, statement, options):
        return _links(network, table, statement, notes, asked=options.directed is False)
    if table.directed:
        return _declared_arcs(network, statement, notes)
    return _rows_as_arcs(network, table, statement, notes)


def barred_ways(table: EdgeTable, column: str, notes: list[str]) -> tuple[BoolArray, BoolArray] | None:
    """The rows that a column of directions bars forwards, and those that it bars backwards."""
    statement = _from_column(table, column, notes, matters=True)
    if statement is None or statement.backward is None:
        return None
    return statement.backward, statement.one_way & ~statement.backward


def _statement(table: EdgeTable, column: str | None, options: Options, notes: list[str]) -> _Statement | None:
    """What is said of each row. A column overrules the format, unless that declares arcs."""
    if table.directed is False:
        return None
    by_column = None
    if column is not None:
        links_asked = options.directed is False
        by_column = _from_column(table, column, notes, matters=not links_asked)
    elif table.directed is None and table.two_way is None:
        by_column = _roundabouts(table)
    if table.two_way is None:
        return by_column
    by_format = _Statement(np.asarray(table.two_way, dtype=np.bool_))
    if table.directed:
        return by_format
    return by_column or by_format


def _roundabouts(table: EdgeTable) -> _Statement | None:
    """Without a column of directions, OpenStreetMap's roundabouts are still one-way."""
    columns = {name: cells for name, cells in table.columns.items() if usual.key(name) == "junction"}
    one_way, names = signs.heeded("one-way", columns, max(map(len, columns.values()), default=0))
    return _Statement(two_way=~one_way, column=names[0], streets=True) if names else None


def _merged(
    network: Network, table: EdgeTable, statement: _Statement | None, options: Options, notes: list[str]
) -> Network:
    """Each opposite pair as one link. For a problem that takes arcs, the rows that are arcs stay so."""
    if statement is not None and not table.directed:
        network = turned(network, statement.backward)
    earlier, later = opposite_pairs(network)
    # A table that mostly lists both directions has an arc in each row.
    is_guess = statement is None and table.directed is None and not options.directed
    has_arcs = 4 * len(later) >= network.edge_count if is_guess else table.directed is not False
    links = as_links(network, table.lines, notes)
    if not has_arcs or options.directed is False or not (options.directed or options.takes_arcs):
        return links
    two_way = np.zeros(network.edge_count, dtype=np.bool_)
    if statement is not None:
        two_way = statement.two_way & ~(statement.streets & opposed(network, statement.two_way))
    two_way[earlier] = True
    two_way = np.delete(two_way, later)
    if two_way.all():
        return links
    note = f"The one-way rows stay arcs: {(~two_way).sum():,}. For links, give {option('undirected')} too."
    notes.append(Doubt(note) if is_guess else note)
    return attrs.evolve(links, directed=True, two_way=two_way)


def _wants_arcs(table: EdgeTable, statement: _Statement | None, options: Options) -> bool:
    """The user decides, or else the file's declaration, or else the problem if some rows are one-way."""
    if options.directed is False:
        return False
    if options.directed or table.directed:
        return True
    has_one_way_rows = statement is not None and bool(statement.one_way.any())
    return options.takes_arcs and has_one_way_rows


def _links(
    network: Network, table: EdgeTable, statement: _Statement | None, notes: list[str], *, asked: bool
) -> Network:
    """Links, which the user may have `asked` for. Rows that are the two halves of one link are merged."""
    if statement is None:
        if table.directed:
            return as_links(network, table.lines, notes)
        return from_rows(network, table.lines, notes, merge=asked)

    one_way, two_way = statement.one_way, statement.two_way
    if one_way.any() and not asked:
        remedy = f"Confirm that with {option('undirected')}. In Python, directed=True keeps them as arcs."
        notes.append(Doubt(f"The one-way rows count as links, which run both ways. {remedy}"))
    if statement.streets:
        # A two-way street may have a row in each direction. Opposite one-way streets are two streets.
        _note_twins(network, one_way, notes)
        return as_links(network, table.lines, notes, among=two_way, streets=True)
    if not one_way.any():
        return from_rows(network, table.lines, notes, merge=asked)
    # Outside streets, a two-way row is a whole link, and two opposite arcs make one.
    if table.directed:
        _note_doubled(network, two_way, notes)
    else:
        _note_twins(network, two_way, notes)
    return as_links(network, table.lines, notes, among=one_way)


def _declared_arcs(network: Network, statement: _Statement | None, notes: list[str]) -> Network:
    """The arcs of a file that declares them. None is turned round."""
    if statement is None:
        return attrs.evolve(network, directed=True)
    two_way = statement.two_way
    if statement.streets:
        # Such a file has an arc for each way that a street can be taken.
        _note_split_streets(opposed(network, two_way), notes)
        return attrs.evolve(network, directed=True)
    if statement.column is not None and two_way.any():
        notes.append(f"{statement.speaker} makes {counted(int(two_way.sum()), 'edge')} run both ways.")
    _note_doubled(network, two_way, notes)
    if _all_links(two_way):
        return network
    return attrs.evolve(network, directed=True, two_way=two_way)


def _rows_as_arcs(
    network: Network, table: EdgeTable, statement: _Statement | None, notes: list[str]
) -> Network:
    """The arcs of a file that declares nothing. Rows that run backward are turned round."""
    if statement is None:
        if signs.are_two_way(table.columns):
            notes.append(
                Doubt(
                    "Its rows were taken as one-way arcs, though lines between buses and pipes run both "
                    f"ways. For links give {option('undirected')}; for arcs add a column directed of yes."
                )
            )
        return attrs.evolve(network, directed=True)

    two_way = statement.two_way
    if statement.streets:
        geometry.note_drawn_against(network, statement.one_way, notes)
        # A street with a row for each direction is two arcs, as in the graph that it was saved from.
        split = opposed(network, two_way)
        _note_split_streets(split, notes)
        two_way = two_way & ~split
    _note_twins(network, two_way, notes)
    if _all_links(two_way):
        return network
    return attrs.evolve(turned(network, statement.backward), directed=True, two_way=two_way)


def _all_links(two_way: BoolArray) -> bool:
    return len(two_way) > 0 and bool(two_way.all())


def _note_split_streets(split: BoolArray, notes: list[str]) -> None:
    if split.any():
        notes.append("Where a two-way street has an arc in each direction, each is removed on its own.")


def _note_twins(network: Network, whole: BoolArray, notes: list[str]) -> None:
    """Warn of opposite pairs among the rows that the file calls `whole` edges: each pair may be one edge."""
    if pairs := len(opposite_pairs(network, whole)[0]):
        remedy = "If a pair is one link, give --merge-opposite (merge_opposite=True)."
        notes.append(Doubt(f"As the file has it, {counted(pairs, 'opposite pair')} stayed apart. {remedy}"))


def _note_doubled(network: Network, links: BoolArray, notes: list[str]) -> None:
    """The same for a graph file's links. Their ends come in any order, so a few such pairs mean nothing."""
    tails, heads = network.tails[links], network.heads[links]
    forward, backward = (tails < heads).sum(), (tails > heads).sum()
    pairs = len(opposite_pairs(network, links)[0])
    all_paired = pairs == forward == backward
    if all_paired and pairs > 1:
        _note_twins(network, links, notes)


def _from_column(table: EdgeTable, name: str, notes: list[str], *, matters: bool) -> _Statement | None:
    """What a column says, unless it is empty or unclear. It `matters` if the user has not asked for links."""
    words = [text(cell).casefold() for cell in table.columns[name]]
    streets = bool(usual.matching(usual.ONE_WAY, [name]))
    if streets and "" in words and not _is_geofabrik(words):
        _fill_implied(words, table, name, notes)
    given = set(words) - {""}
    if not given:
        return None
    if streets and matters and given <= {"f", "t"}:
        notes.append(
            Doubt(
                f"In {quoted(name)}, F and T were read as false and true, but may be forward and backward. "
                "Write no and yes, or FT and TF."
            )
        )
    known = _vocabulary(name, given)
    if unknown := set(words) - known.keys():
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
    return _Statement(two_way=ways == _BOTH, backward=ways == _BACKWARD, column=name, streets=streets)


def _is_geofabrik(words: Collection[str]) -> bool:
    return "b" in words


def _fill_implied(words: list[str], table: EdgeTable, name: str, notes: list[str]) -> None:
    """Put yes in the blank cells of roads that OpenStreetMap takes to be one-way."""
    implied, _ = signs.heeded("one-way", table.columns, len(words))
    unmarked = [at for at in np.flatnonzero(implied).tolist() if not words[at]]
    if unmarked:
        notes.append(
            f"Roundabouts and motorways are one-way where {quoted(name)} is empty: {len(unmarked):,}."
        )
    for at in unmarked:
        words[at] = "yes"


def _vocabulary(name: str, given: set[str]) -> dict[str, int]:
    """The way that each word stands for, in a column of this name that holds the `given` words."""
    if usual.matching(usual.ONE_WAY, [name]):
        known = dict(_LETTERS if _is_geofabrik(given) else _STREETS)
    elif usual.matching(usual.TWO_WAY, [name]):
        known = dict(_TWO_WAY)
    else:
        known = dict(_ONE_WAY)
    # A word such as "two-way" may have spaces or punctuation. A number such as -1 may not lose its sign.
    for word in given:
        bare = usual.folded(word)
        if bare in _WORDS and bare in known:
            known[word] = known[bare]
    return known
