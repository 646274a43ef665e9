"""Places and facilities, which go to the vertices by where they lie."""

import re
from collections.abc import Collection

import attrs
import numpy as np

from interdiction._data.columns import MISSING, TRUTH, Cells, Columns
from interdiction._data.names import COST, meant_by
from interdiction._data.units import unit_in
from interdiction._reports.numbers import rounded
from interdiction._reports.text import counted
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError, did_you_mean
from interdiction.io._columns import names as usual
from interdiction.io._columns import signs
from interdiction.io._columns.cells import text, varies
from interdiction.io._columns.geometry import EARTH_RADIUS_KM, beyond_degrees
from interdiction.io._columns.systems import WGS84, system_of, transformed
from interdiction.io._columns.vertices import VertexTable, by_vertex, with_columns, with_units
from interdiction.io._files.messages import Doubt, listed, option, quoted, row_at
from interdiction.network import Network

_PEOPLE = re.compile("(?:total)?(?:population|pop|people|persons|inhabitants|residents)|amount|weight")
_NAMES = (re.compile("(?:facility|place|site|stop)?name"), re.compile("label|title"))
_FACILITY = re.compile("(?:is)?facility")
_OF_ATTACK = (COST, usual.PROTECTED, usual.ATTACKABLE)
# A place is far if it moves more than so many metres, and more than the usual edge is long.
_FAR = 500


@attrs.frozen(eq=False)
class _Spots:
    """The `places` and the network's `vertices`, as points whose straight distances are true."""

    places: FloatArray
    vertices: FloatArray
    in_metres: bool

    def worded(self, distance: float) -> str:
        return f"{distance:,.0f} m" if self.in_metres else rounded(distance)[0]


def attach_places(network: Network, table: VertexTable, demand: str | None, notes: list[str]) -> Network:
    """The network with the places' amounts, each at its nearest vertex. One of them becomes the `demand`."""
    nearest = _attach(network, table, "place", 0, notes)[0]
    is_out, heeded = _out_of_service(table, len(nearest), notes)
    # On a vertex, these would say what it takes to remove that.
    of_attack = (name for pattern in _OF_ATTACK for name in usual.matching(pattern, table.columns))
    left_out = {*_descriptions(table), *heeded, *of_attack}
    columns = by_vertex(table, np.where(is_out, -1, nearest), network.vertex_count)
    asked = None if demand is None else _asked_column(table, demand)
    amounts = {
        name: attrs.evolve(cells, adds_up=True)
        for name, cells in columns.items()
        if name not in left_out and not _FACILITY.fullmatch(usual.key(name)) and _holds_numbers(cells)
    }
    added = amounts | {name: columns[name] for name in usual.matching(_FACILITY, columns)}
    likely = meant_by("demand", columns) or usual.matching(_PEOPLE, columns)
    chosen = asked or (likely[0] if len(likely) == 1 else None)
    if chosen is not None:
        added.pop(chosen, None)
        added["demand"] = attrs.evolve(columns[chosen], adds_up=True)
        network = with_units(network, {"demand": unit_in(chosen)})
        notes.append(f"{table.name}: The demand is its column {quoted(chosen)}.")
        if blanks := sum(text(cell).lower() in MISSING for cell in table.columns[chosen]):
            notes.append(f"{table.name}: Where that is empty, a place has no demand: {blanks:,}.")
    elif not added:
        added["demand"] = Cells(
            np.bincount(nearest[~is_out], minlength=network.vertex_count).astype(np.float64)
        )
        network = with_units(network, {"demand": "places"})
        notes.append(f"{table.name}: It has no amounts, so each place is a demand of 1.")
    elif amounts:
        notes.append(f"{table.name}: To take one of {listed(amounts, 5)}, give it to {option('demand')}.")
    if replaced := [name for name in added if meant_by(name, network.vertex_data)]:
        notes.append(f"{table.name}: It replaces the vertices' own {listed(replaced)}.")
    if names := _labels(table, ids=False):
        added["place_name"] = columns[names[0]]
    _note_unused(table, [*added, *heeded, chosen or ""], notes)
    return with_columns(network, added)


def attach_facilities(network: Network, table: VertexTable, radius: float, notes: list[str]) -> Network:
    """The network with a facility at the nearest vertex of each, and at all vertices within the radius."""
    nearest, within = _attach(network, table, "facility", radius, notes)
    is_out, heeded = _out_of_service(table, len(nearest), notes, usual.matching(_FACILITY, table.columns))
    _note_unused(table, heeded, notes)
    label = next(iter(_labels(table)), None)
    given = [""] * len(nearest) if label is None else [*map(text, table.columns[label])]
    names = [""] * network.vertex_count
    for at in reversed(np.flatnonzero(~is_out).tolist()):
        for vertex in (nearest[at], *within[at]):
            names[vertex] = given[at] if given[at] and not given[at].isdecimal() else f"facility {at + 1}"
    is_facility = np.array([*map(bool, names)])
    if radius:
        notes.append(
            f"{table.name}: With all within {radius:,g} of them, they have {is_facility.sum():,} vertices."
        )
    if meant_by("facility", network.vertex_data):
        notes.append(f"{table.name}: It replaces the vertices' own 'facility'.")
    # A file called hospitals.csv says what they are.
    if kind := re.fullmatch(r"([a-z _-]{3,20}[^s])s\.\w+", table.name.lower()):
        noun = re.sub("ie$", "y", re.sub("[_-]", " ", kind[1]))
        network = attrs.evolve(network, origin=attrs.evolve(network.origin, facility_noun=noun))
    return with_columns(network, {"facility": Cells(is_facility), "facility_name": Cells(names)})


def _out_of_service(
    table: VertexTable, count: int, notes: list[str], confirming: Collection[str] = ()
) -> tuple[BoolArray, list[str]]:
    """The rows that do not count, and the columns that say so. The `confirming` ones do so by a no."""
    is_out, names = signs.heeded("out", table.columns, count)
    for name in confirming:
        denied = np.array([TRUTH.get(text(cell).lower()) is False for cell in table.columns[name]])
        if denied.any():
            is_out |= denied
            names.append(name)
    if is_out.all():
        raise InputError(f"By {listed(names)}, none of its rows counts. Check that column, or rename it.")
    if names:
        notes.append(
            f"{table.name}: By {listed(names)}, {is_out.sum():,} of its {count:,} rows do not count."
        )
    return is_out, names


def _note_unused(table: VertexTable, used: Collection[str], notes: list[str]) -> None:
    known = {*used, *_descriptions(table)}
    others = (name for name in table.columns if name not in known)
    if varying := [name for name in others if varies(table.columns[name])]:
        notes.append(f"{table.name}: Columns that vary and were not used: {listed(varying)}.")


def _descriptions(table: VertexTable) -> list[str]:
    """The columns that only say where a row is, or what it is called."""
    return [*table.positions, *usual.matching(usual.ROW_NUMBER, table.columns), *_labels(table)]


def _labels(table: VertexTable, *, ids: bool = True) -> list[str]:
    """The columns that name the rows, the most telling first."""
    found = [name for pattern in _NAMES for name in usual.matching(pattern, table.columns)]
    if ids:
        found += [*filter(usual.is_id, table.columns), *usual.matching(usual.VERTEX_ID, table.columns)]
    return found


def _asked_column(table: VertexTable, asked: str) -> str:
    if len(found := meant_by(asked, table.columns)) != 1:
        raise InputError(
            f"There is no column {quoted(asked)} for {option('demand')}.{did_you_mean(asked, table.columns)} "
            f"The columns are {listed(table.columns)}."
        )
    return found[0]


def _holds_numbers(cells: Cells) -> bool:
    return isinstance(Columns({"": Cells(cells.given, cells.parse)})[""], np.ndarray)


def _attach(
    network: Network, table: VertexTable, noun: str, radius: float, notes: list[str]
) -> tuple[IntArray, list[IntArray]]:
    """Each row's nearest vertex, and those within the radius. Only vertices that have an edge count."""
    from scipy.spatial import KDTree

    spots = _spots(network, table)
    has_edge = np.bincount(np.append(network.tails, network.heads), minlength=network.vertex_count) > 0
    candidates = np.flatnonzero(has_edge & np.isfinite(spots.vertices).all(axis=1))
    if not len(candidates):
        raise _no_coordinates()
    tree = KDTree(spots.vertices[candidates])
    distances, found = map(np.asarray, tree.query(spots.places))
    notes.append(
        f"{table.name}: {counted(len(found), noun)} went to the nearest vertex, by a median of "
        f"{spots.worded(float(np.median(distances)))} and at most {spots.worded(distances.max())}."
    )
    spans = np.linalg.norm(spots.vertices[network.tails] - spots.vertices[network.heads], axis=1)
    limit = max(float(np.median(np.append(spans[spans > 0], 0))), _FAR if spots.in_metres else 0)
    if far := int(np.count_nonzero(distances > limit)):
        farthest = row_at(table.line_numbers, int(distances.argmax()))
        notes.append(
            Doubt(
                f"{table.name}: {counted(far, 'point')} {'lies' if far == 1 else 'lie'} over "
                f"{spots.worded(limit)} from any vertex, the farthest on {farthest}. Each counts as if it "
                "were at its nearest vertex. Check the coordinates, or delete such rows."
            )
        )
    if radius and not spots.in_metres:
        notes.append(Doubt("The network names no system of coordinates, so the radius is in their own unit."))
    around = np.asarray(tree.query_ball_point(spots.places, radius))
    return candidates[found], [candidates[each] for each in around]


def _spots(network: Network, table: VertexTable) -> _Spots:
    if network.coordinates is None:
        raise _no_coordinates()
    places = table.coordinates
    if places is None or not len(places):
        raise InputError(
            "It has no coordinates. Give the columns longitude and latitude, or x and y, or a file of "
            f"points or areas. A table that names its vertices goes to {option('vertices')}."
        )
    ours, theirs = system_of(network), table.system
    if ours is not None:
        places = transformed(places, theirs or ours, WGS84)
    elif theirs is not None:
        raise InputError(
            f"It is in {quoted(theirs)}, but the network names no system of coordinates. Give both as GIS "
            "files that name theirs, or give columns x and y in the network's."
        )
    unplaced = np.isnan(places).any(axis=1) | (ours is not None and beyond_degrees(places))
    if unplaced.any():
        raise InputError(
            f"{row_at(table.line_numbers, int(unplaced.argmax()))}: Its coordinates are missing, or are not "
            f"in {quoted(theirs or ours or 'the plane')}. Correct them, or give a GIS file that names their "
            "system."
        )
    if ours is None:
        return _Spots(places, network.coordinates, in_metres=False)
    return _Spots(_in_space(places), _in_space(transformed(network.coordinates, ours, WGS84)), in_metres=True)


def _in_space(degrees: FloatArray) -> FloatArray:
    """Metres from the earth's centre. Over a city, a chord is as long as its arc."""
    east, north = np.radians(degrees).T
    directions = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return np.asarray(1000 * EARTH_RADIUS_KM * directions)


def _no_coordinates() -> InputError:
    return InputError(f"The network has no coordinates to attach it by. Add them with {option('vertices')}.")
