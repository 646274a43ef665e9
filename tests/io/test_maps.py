import io
import json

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


def test_a_one_way_line_in_shuffled_parts_keeps_its_direction():
    line = feature("MultiLineString", [[[1, 0], [2, 0]], [[0, 0], [1, 0]]], length=3, oneway="yes")
    assert rows(read(collection(line), directed=True)) == [("0 0", "2 0", 3, 1)]


def test_rarer_names_of_nodes_overrule_the_drawing_but_zones_do_not():
    def pipes(tail, head):
        return collection(
            feature("LineString", [[0, 0], [1, 0]], length=1, **{tail: "Well", head: "PumpIn"}),
            feature("LineString", [[1, 0], [2, 0]], length=1, **{tail: "PumpOut", head: "Town"}),
        )

    assert read(pipes("start_node_name", "end_node_name")).vertex_count == 4
    assert read(pipes("from_zone", "to_zone")).vertex_count == 3
    with pytest.warns(InterdictionWarning, match="'us_node', 'ds_node' have gaps"):
        read(io.StringIO(pipes("us_node", "ds_node").read().replace("Town", "")))


def test_a_one_way_line_that_is_drawn_against_its_ends():
    lines = [
        feature("LineString", [[1, 0], [0, 0]], u="A", v="B", oneway=True, length=1),
        feature("LineString", [[0, 0], [0, 1]], u="A", v="C", oneway=False, length=5),
    ]
    with pytest.warns(InterdictionWarning, match="drawn against their ends .1., as from 'B' to 'A'"):
        assert rows(read(collection(*lines), directed=True))[0] == ("A", "B", 1, 1)


def test_lengths_along_a_bend():
    hairpin = feature("LineString", [[0, 0], [0, 0.1], [0.01, 0.1], [0.01, 0]])
    with pytest.warns(InterdictionWarning, match="give along"):
        assert read(collection(hairpin), lengths="great-circle").weights[0] == pytest.approx(1.112, abs=1e-3)
    assert read(collection(hairpin), lengths="along").weights[0] == pytest.approx(23.35, abs=1e-2)
    assert read(collection(hairpin, crs="EPSG:32631"), lengths="along").weights[0] == pytest.approx(0.21)


def test_a_bridge_over_a_road_in_a_projected_system():
    road, bridge = (feature("LineString", [[x, 0, z], [5, 5, z]], length=1) for x, z in ((0, 0), (9, 20)))
    with pytest.warns(InterdictionWarning, match="5 5, at the heights 0 and 20"):
        assert not read(collection(road, bridge, crs="urn:ogc:def:crs:EPSG::32631")).geographic
    assert read(collection(road, crs="EPSG:4269")).geographic


@pytest.mark.filterwarnings("error")
def test_180_and_minus_180_are_one_meridian():
    lines = [
        feature("MultiLineString", [[[179, -17], [180, -17]], [[-180, -17], [-179, -17]]]),
        feature("LineString", [[179, -17], [180, -18]]),
        feature("LineString", [[-180, -18], [-179, -17]]),
    ]
    network = read(collection(*lines), lengths="great-circle")
    assert network.vertices == ("179 -17", "-179 -17", "180 -18")
    assert network.coordinates.tolist() == [[179, -17], [-179, -17], [180, -18]]


@pytest.mark.parametrize("mark", ["", "\x1e"])
def test_a_sequence_of_features(saved, mark):
    text = "".join(f"{mark}{json.dumps(each)}\n" for each in FEATURES)
    assert rows(read(saved(text, "a.geojsonl"))) == rows(read(io.StringIO(text))) == EDGES


def test_a_feature_without_geometry_is_named():
    with pytest.raises(InputError, match="feature 2: It has no geometry"):
        read(collection(feature("LineString", [[0, 0], [1, 0]]), {"type": "Feature", "geometry": None}))


def test_another_crs_is_named():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    assert "EPSG::27700" in notes(read(collection(*FEATURES, crs=crs)))


@pytest.mark.slow
def test_points_are_vertices():
    import geopandas

    points = [feature("Point", [at, 9], id=at, name=f"n{at}", demand=at) for at in (1, 2, 3)]
    frame = geopandas.GeoDataFrame.from_features(points)
    for vertices in (collection(*points), collection(*FEATURES, *points), frame):
        network = read(collection(*points, *FEATURES), vertices=vertices)
        assert (rows(network), network.coordinates.tolist()) == (EDGES, [[1, 9], [2, 9], [3, 9]])
    for source in (collection(*points), frame):
        with pytest.raises(InputError, match="--vertices"):
            read(source)


@pytest.mark.slow
def test_a_geodataframe():
    import geopandas

    frame = geopandas.GeoDataFrame.from_features(FEATURES, crs=4326).assign(key=0).rename_geometry("shape")
    assert rows(read(frame.set_index(["u", "v", "key"]))) == EDGES
    assert rows(read(frame.drop(columns=["u", "v"]))) == BY_TIPS
    assert shapely.from_wkt(load_table(frame, []).columns["geometry"]).tolist() == frame.geometry.tolist()
    assert "EPSG:3857" in notes(read(frame.to_crs(3857)))
    assert rows(read(frame.set_geometry(frame.geometry.envelope))) == EDGES
