import io
import json

import geopandas
import pytest
import shapely

from interdiction.errors import InputError, InterdictionWarning
from interdiction.io import read
from interdiction.io._formats.loading import load_table
from tests.io.samples import EDGES, FIELD_SAMPLES, notes, rows

TEXT = FIELD_SAMPLES["a.geojson"]
FEATURES = json.loads(TEXT)["features"]
BY_TIPS = [("0 0", "3 0", 3, 1), ("3 0", "3 4", 4.5, 1), ("0 0", "3 4", 7, 1)]


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def collection(*features, **members):
    return io.StringIO(json.dumps({"type": "FeatureCollection", "features": features, **members}))


def test_ids_geometry_and_coordinates():
    network = read(io.StringIO(TEXT))
    assert (network.edge_ids, network.geographic) == (("x", "y", "z"), True)
    assert network.coordinates.tolist() == [[0, 0], [3, 0], [3, 4]]
    assert load_table(io.StringIO(TEXT), []).columns["geometry"] == [
        "LINESTRING (0 0, 0.1234567890123456 2, 3 0)",
        "MULTILINESTRING ((3 0, 3 1), (3 1, 3 4))",
        "LINESTRING Z (0 0 5, 3 4 6)",
    ]


def test_ends_by_property_or_else_by_shared_points():
    text = FIELD_SAMPLES["tips.geojson"]
    assert rows(read(io.StringIO(text))) == BY_TIPS
    assert rows(read(io.StringIO(text), from_column="p", to_column="v")) == EDGES
    assert rows(read(io.StringIO(TEXT), from_column="start_point", to_column="end_point")) == BY_TIPS


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (feature("LineString", [[1, 0], [1, 1]]), "ends at 1 0, midway along feature 1"),
        (feature("LineString", [[2.0000001, 0], [5, 5]]), "1e-07 apart near 2 0"),
        (feature("Polygon", []), "1 feature of type 'Polygon'"),
    ],
)
def test_what_may_be_a_missed_edge_or_junction_is_a_warning(other, message):
    with pytest.warns(InterdictionWarning, match=message):
        read(collection(feature("LineString", [[0, 0], [1, 0], [2, 0]]), other), weighted=False)


def test_a_line_in_parts():
    shuffled = feature("MultiLineString", [[[1, 0], [0, 0]], [[1, 0], [2, 0]]])
    assert read(collection(shuffled), weighted=False).vertices == ("0 0", "2 0")
    with pytest.raises(InputError, match="feature 1: It is not one unbroken line"):
        read(collection(feature("MultiLineString", [[[0, 0], [1, 0]], [[5, 0], [6, 0]]])))


def test_another_crs_is_named():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    assert "EPSG::27700" in notes(read(collection(*FEATURES, crs=crs)))


def test_points_are_vertices():
    points = [feature("Point", [at, 9], id=at, name=f"n{at}", demand=at) for at in (1, 2, 3)]
    frame = geopandas.GeoDataFrame.from_features(points)
    for vertices in (collection(*points), collection(*FEATURES, *points), frame):
        network = read(collection(*points, *FEATURES), vertices=vertices)
        assert (rows(network), network.coordinates.tolist()) == (EDGES, [[1, 9], [2, 9], [3, 9]])
    for source in (collection(*points), frame):
        with pytest.raises(InputError, match="--vertices"):
            read(source)


def test_a_geodataframe():
    frame = geopandas.GeoDataFrame.from_features(FEATURES, crs=4326).assign(key=0).rename_geometry("shape")
    assert rows(read(frame.set_index(["u", "v", "key"]))) == EDGES
    assert rows(read(frame.drop(columns=["u", "v"]))) == BY_TIPS
    assert shapely.from_wkt(load_table(frame, []).columns["geometry"]).tolist() == frame.geometry.tolist()
    assert "EPSG:3857" in notes(read(frame.to_crs(3857)))
    assert rows(read(frame.set_geometry(frame.geometry.envelope))) == EDGES
