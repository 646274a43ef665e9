"""The streets of an OpenStreetMap extract, by way of pyosmium."""

import contextlib
import itertools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

from interdiction import InputError
from interdiction.io import EdgeTable, Format, Request, check_size
from interdiction_plugins.formats._common import start_of
from interdiction_plugins.formats._streets import Way, street_table

# The classes that cars may use, each with its speed in km/h where a street states none.
_SPEEDS = {
    "motorway": 100,
    "trunk": 70,
    "primary": 50,
    "secondary": 45,
    "tertiary": 40,
    "motorway_link": 60,
    "trunk_link": 45,
    "primary_link": 40,
    "secondary_link": 40,
    "tertiary_link": 35,
    "unclassified": 35,
    "road": 30,
    "residential": 30,
    "service": 15,
    "living_street": 10,
}
_NO_STREET = {"parking", "parking_aisle", "driveway", "drive-through", "private", "emergency_access"}
_BARRED = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"}
# The first of these that a way has decides.
_ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")
_SPEED = re.compile(r"(\d+(?:\.\d+)?)\s*(mph|knots|km/h|kmh|kph)?")
_KM_IN = {"mph": 1.609344, "knots": 1.852}


class OpenStreetMap(Format):
    """The streets for cars in an OpenStreetMap extract, as PBF or XML. Needs the extra osm."""

    name = "osm"
    suffixes = (".osm", ".pbf")
    extra = "osm"

    def recognises(self, start: str) -> bool:
        return bool(re.match(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<osm\b", start, re.DOTALL))

    def load(self, source: object, request: Request) -> EdgeTable | None:
        start = start_of(source, 16)
        is_packed = start.startswith(b"BZh") and isinstance(source, Path) and source.name.endswith(".osm.bz2")
        if b"OSMHeader" not in start and not is_packed:
            return None
        import osmium

        return _streets(osmium.io.File(str(source), "osm.bz2" if is_packed else "pbf"))

    def parse(self, file: TextIO) -> EdgeTable:
        import osmium

        # The text is decoded already, so its declaration no longer holds.
        text = re.sub(r"\A\s*<\?xml[^>]*>", "", file.read())
        # JOSM keeps a deleted way in the file, with a mark that osmium does not know.
        text = re.sub(
            r"""<way\b[^<>]*\baction=["']delete["'][^<>]*?(/?)>""", r'<way id="0" visible="false"\1>', text
        )
        return _streets(osmium.io.FileBuffer(text.encode(), "osm"))


def _streets(file: Any) -> EdgeTable:
    import osmium

    # The nodes have a pass of their own, so the order within the file does not matter.
    index = osmium.index.create_map("flex_mem")
    locating = osmium.NodeLocationsForWays(index)
    locating.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        osmium.apply(reader, locating)
    ways, barred = list[Way](), 0
    classes = osmium.filter.TagFilter(*(("highway", name) for name in _SPEEDS))
    for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(classes).with_filter(locating):
        # Running off the end of the tags costs an exception in C++.
        tags = dict(itertools.islice(way.tags, len(way.tags)))
        if not _is_open_to_cars(tags):
            barred += 1
        elif not way.deleted and len(way.nodes) > 1:
            ways.append(_way(way.id, [node.ref for node in way.nodes], tags))
            check_size(edges=len(ways))
    if not ways:
        raise InputError("It has no street that is open to cars. Give an extract with its highways.")
    places = _places({node for way in ways for node in way.nodes}, index, file)
    stated = sum(way.states_speed for way in ways)
    notes = [
        "The edges are the streets for cars, from junction to junction. A two-way street is closed as one.",
        f"Speeds come from maxspeed on {stated:,} of {len(ways):,} ways, and otherwise from their class. "
        "Turn restrictions, barriers, ferries and traffic play no part.",
    ]
    if barred:
        notes.append(f"Ways that are closed to cars, private or only for parking were left out: {barred:,}.")
    return street_table(ways, places, notes)


def _places(wanted: set[int], index: Any, file: Any) -> dict[int, tuple[float, float]]:
    """The longitude and latitude of those nodes that the file has."""
    import osmium

    if min(wanted) < 0:
        # An editor gives new nodes negative ids, which the index does not hold.
        nodes = osmium.FileProcessor(file, osmium.osm.NODE)
        return {
            node.id: (node.lon, node.lat) for node in nodes if node.id in wanted and node.location.valid()
        }
    places = {}
    for node in wanted:
        with contextlib.suppress(KeyError):
            location = index.get(node)
            places[node] = location.lon, location.lat
    return places


def _is_open_to_cars(tags: Mapping[str, str]) -> bool:
    access = next((tags[key] for key in _ACCESS if key in tags), "yes")
    is_barred = {*access.split(";")} <= _BARRED
    return not is_barred and tags.get("area") != "yes" and tags.get("service") not in _NO_STREET


def _way(number: int, nodes: list[int], tags: Mapping[str, str]) -> Way:
    is_implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    direction = tags.get("oneway", "yes" if is_implied else "no")
    is_backward = direction in ("-1", "reverse")
    stated = [
        float(found[1]) * _KM_IN.get(found[2], 1)
        for key in ("maxspeed", "maxspeed:forward", "maxspeed:backward")
        for part in re.split("[;|]", tags.get(key, ""))
        if (found := _SPEED.fullmatch(part.strip())) and float(found[1]) > 0
    ]
    return Way(
        number=number,
        nodes=nodes[::-1] if is_backward else nodes,
        name=tags.get("name") or tags.get("ref") or "",
        kind=tags["highway"],
        is_one_way=is_backward or direction in ("yes", "true", "1"),
        speed=sum(stated) / len(stated) if stated else _SPEEDS[tags["highway"]],
        states_speed=bool(stated),
    )
