import io
import json

import pytest

from interdiction import read, solve, write_result
from interdiction._data.shapes import Shape
from interdiction_plugins.mst import MSTInterdiction


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("SRID=4326;linestring(1 2,3 4)", Shape("LineString", [[[1, 2], [3, 4]]])),
        ("LINESTRING M (1 2 9, 3 4 9)", Shape("LineString", [[[1, 2], [3, 4]]])),
        ("MULTILINESTRING ZM ((1 2 5 9, 3 4 6 9))", Shape("MultiLineString", [[[1, 2, 5], [3, 4, 6]]])),
        ("POINT (1, 2)", Shape("Point", [[[1, 2]]])),
        *((text, Shape("")) for text in (None, "LINESTRING (1 2)", "LINESTRING (1 nan, 3 4)", "POINT (1 2")),
    ],
)
def test_wkt(text, shape):
    assert Shape.from_wkt(text) == shape
    assert shape.wkt() is None or Shape.from_wkt(shape.wkt()) == shape


def test_parts_in_any_order_keep_their_direction():
    assert Shape.from_wkt("MULTILINESTRING ((1 0, 2 0), (0 0, 1 0))").ends() == ([0, 0], [2, 0])
    assert Shape.from_wkt("MULTILINESTRING ((1 0, 2 0), (5 0, 6 0))").ends() is None


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([[-179, 0], [177, 4]], [[[-179, 0], [-180, 1]], [[180, 1], [177, 4]]]),
        ([[180, 0], [-179, 4]], [[[-180, 0], [-179, 4]]]),
        ([[179, 0], [181, 4]], [[[179, 0], [181, 4]]]),
    ],
)
def test_the_cut_at_the_antimeridian(line, parts):
    assert Shape("LineString", [line]).cut_at_antimeridian().parts == parts


def test_a_written_line_is_cut(tmp_path):
    places = io.StringIO("id,lon,lat\na,179.5,-17\nb,-179.5,-17\nc,179,-18\n")
    network = read(io.StringIO("from,to,length\na,b,1\nb,c,5\nc,a,4\n"), vertices=places)
    write_result(solve(MSTInterdiction(network, budget=1)), tmp_path / "a.geojson", network=network)
    assert json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [[[179.5, -17], [180, -17]], [[-180, -17], [-179.5, -17]]],
    }
