"""Places, facilities and areas, by position and across systems of coordinates; GeoPackages and Shapefiles."""

import io
import json
import sys

import geopandas
import pytest
from shapely import LineString, Point, box

from interdiction import InputError, InterdictionWarning, rank, read, removing_groups, solve
from interdiction.cli import main
from interdiction.io._files import limits
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction

UTM = "EPSG:32632"
CORNERS = {
    "a": (10, 53.5),
    "b": (10.01, 53.5),
    "c": (10.02, 53.5),
    "d": (10.01, 53.51),
    "e": (10.0102, 53.5101),
}
ROADS = ["ab", "bc", "ad", "cd", "de"]
PEOPLE = (
    "id,lon,lat,population,jobs\nc,10.0003,53.4998,100,1\nb,10.0001,53.5001,50.5,2\na,10.0202,53.5003,80,4\n"
)
CLINIC = "name,latitude,longitude\nSt Anne,53.5102,10.0103\n"


def frame(shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)


def streets():
    lines = [LineString([CORNERS[end] for end in ends]) for ends in ROADS]
    return frame(
        lines, id=ROADS, u=[ends[0] for ends in ROADS], v=[ends[1] for ends in ROADS], length=[4, 3, 5, 6, 1]
    )


def amounts(network, name="demand"):
    values = zip(network.vertices, network.vertex_column(name, missing=0), strict=True)
    return {vertex: value for vertex, value in values if value}


@pytest.mark.parametrize("system", [4326, UTM, 3857, 3824])
def test_places_add_up_at_the_nearest_vertex_whatever_their_ids_and_systems(system):
    network = read(streets().to_crs(system), places=io.StringIO(PEOPLE), facilities=io.StringIO(CLINIC))
    assert amounts(network) == {"a": 150.5, "c": 80}
    assert (amounts(network, "jobs"), amounts(network, "facility")) == ({"a": 3, "c": 4}, {"e": 1})
    assert "3 places went to the nearest vertex, by a median of 30 m and at most 36 m" in str(
        network.origin.notes
    )
    assert network.geographic == (system in (4326, 3824))


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_an_area_counts_at_a_point_inside_it(tmp_path, suffix):
    # The middle of this horseshoe is not in it, and is nearest to b.
    horseshoe = box(9.999, 53.499, 10.021, 53.503) - box(10.003, 53.4, 10.0205, 53.5029)
    areas = frame([horseshoe, Point(CORNERS["d"])], people=[7, 2], x=[0, 0], y=[0, 0])
    if suffix == "csv":
        areas[["people", "geometry"]].to_csv(tmp_path / "areas.csv")
    else:
        areas.geometry = [horseshoe, areas.geometry[1].buffer(1e-5)]
        areas.to_crs(UTM).to_file(tmp_path / f"areas.{suffix}")
    assert amounts(read(streets(), places=tmp_path / f"areas.{suffix}")) == {"a": 7, "d": 2}


def test_the_demand_is_named_or_counted():
    assert amounts(read(streets(), places=io.StringIO(PEOPLE), demand="Jobs")) == {"a": 3, "c": 4}
    assert amounts(read(streets(), places=frame([Point(CORNERS["b"])] * 2))) == {"b": 2}


def test_a_place_far_away_gets_a_warning():
    with pytest.warns(
        InterdictionWarning, match=r"1 point lies over .* from any vertex, the farthest on line 5"
    ):
        read(streets(), places=io.StringIO(PEOPLE + "z,10.2,53.5,1,1\n"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"places": "lon,lat,people\n10,53.5,1\n,53.5,2\n"}, "line 3: Its coordinates are missing"),
        ({"places": "x,y,people\n566000,5928000,1\n"}, "line 2: .* are not in 'EPSG:4326'"),
        ({"places": "node,people\na,1\n"}, "It has no coordinates.* goes to --vertices"),
        ({"places": PEOPLE, "demand": "populaton"}, "no column 'populaton'.*Did you mean 'population'"),
        ({"radius": 5}, "is about --facilities"),
        ({"facilities": CLINIC, "radius": -1}, "The radius"),
    ],
)
def test_bad_places(options, message):
    given = {key: io.StringIO(value) if "\n" in str(value) else value for key, value in options.items()}
    with pytest.raises(InputError, match=message):
        read(streets(), **given)


def test_a_network_without_coordinates_or_a_known_system_takes_no_degrees():
    with pytest.raises(InputError, match="The network has no coordinates"):
        read(io.StringIO("a b 1\n"), places=io.StringIO(PEOPLE))
    bare = streets().to_crs(UTM).set_crs(None, allow_override=True)
    with pytest.raises(InputError, match="the network names no system"):
        read(bare, places=io.StringIO(PEOPLE))
    assert amounts(read(bare, places=io.StringIO("x,y,people\n566330,5928360,9\n"))) == {"a": 9}


def test_an_attack_on_the_way_in_is_called_that_and_a_radius_ends_it():
    def attack(radius):
        network = read(streets(), places=io.StringIO(PEOPLE), facilities=io.StringIO(CLINIC), radius=radius)
        return solve(ReachInterdiction(network, budget=1))

    assert "This attack only closes the way into St Anne. If that has other entrances" in str(attack(None))
    assert (attack(None).value, attack(50).value) == (0, 230.5)
    assert "way into" not in str(attack(50))


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_areas_are_groups_of_the_edges_that_they_touch(tmp_path, suffix):
    floods = [box(10.004, 53.499, 10.006, 53.506), box(10.014, 53.499, 10.016, 53.501), box(11, 53, 12, 54)]
    frame(floods, name=["West", "East", "Sea"], cost=[2, 1, 1]).to_crs(3857).to_file(
        tmp_path / f"floods.{suffix}"
    )
    network = read(streets().to_crs(UTM), places=io.StringIO(PEOPLE), facilities=io.StringIO(CLINIC))
    with pytest.warns(InterdictionWarning, match=r"touch no edge \(1\): 'Sea'"):
        problem = removing_groups(TravelInterdiction(network, penalty=60), tmp_path / f"floods.{suffix}")
    ranking = rank(problem)
    assert [(item.name, item.edges, item.cost) for item in ranking.items[:2]] == [
        ("West", (0, 2), 2),
        ("East", (1,), 1),
    ]
    assert ranking[0].damage == 150.5 * 54


def test_a_damaged_area_and_a_missing_library(monkeypatch):
    def areas(geometry):
        return io.StringIO(json.dumps({"type": "Feature", "geometry": geometry, "properties": {}}))

    network = read(streets())
    with pytest.raises(InputError, match="row 1: Its geometry is damaged"):
        removing_groups(ReachInterdiction(network), areas({"type": "Polygon", "coordinates": [[[1, 2]]]}))
    monkeypatch.setitem(sys.modules, "shapely.geometry", None)
    with pytest.raises(InputError, match=r"An area needs .* pip install '\.\[gis\]'"):
        removing_groups(ReachInterdiction(network), areas(box(0, 0, 1, 1).__geo_interface__))


def test_lines_in_metres_with_vertices_in_degrees():
    points = io.StringIO("name,lon,lat\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in CORNERS.items()))
    network = read(streets().to_crs(UTM), vertices=points, lengths="along")
    assert network.weights == pytest.approx(read(streets(), lengths="along").weights)
    assert network.coordinates == pytest.approx(read(streets().to_crs(UTM)).coordinates)


def test_points_that_lie_far_from_the_vertices_of_their_ids_get_a_warning():
    points = frame([Point(CORNERS[at]) for at in "cbade"], id=[*"abcde"])
    with pytest.warns(InterdictionWarning, match=r"lie far from them \(2\): 'a', 'c'.*--places"):
        read(streets(), vertices=points)


def test_the_layers_of_a_geopackage(tmp_path, monkeypatch):
    path = tmp_path / "town.gpkg"
    streets().to_file(path, layer="roads")
    streets()[:2].to_file(path, layer="rails")
    frame([Point(CORNERS["b"])], people=[4]).to_file(path, layer="homes")
    network = read(path, places=path)
    assert (network.edge_ids, amounts(network)) == (tuple(ROADS), {"b": 4})
    assert read(f"{path}:rails").edge_count == 2
    with pytest.raises(InputError, match=r"no layer 'rail'\. Its layers are .* town\.gpkg:LAYER"):
        read(f"{path}:rail")
    monkeypatch.setattr(limits, "MAX_EDGES", 4)
    with pytest.raises(InputError, match="more than 4 edges"):
        read(path)


def test_a_shapefile_needs_its_other_files(tmp_path):
    streets().to_file(tmp_path / "roads.shp")
    assert read(tmp_path / "roads.shp").edge_ids == tuple(ROADS)
    (tmp_path / "roads.dbf").unlink()
    with pytest.raises(InputError, match=r"Its \.dbf file is missing"):
        read(tmp_path / "roads.shp")


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_gdal_never_gets_a_file_that_points_to_another(tmp_path, suffix):
    streets().to_file(tmp_path / "other.geojson")
    layer = (
        f'<OGRVRTLayer name="other"><SrcDataSource>{tmp_path / "other.geojson"}</SrcDataSource></OGRVRTLayer>'
    )
    (tmp_path / f"roads.{suffix}").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    with pytest.raises(InputError, match="It is text"):
        read(tmp_path / f"roads.{suffix}")


def test_the_command_attaches_and_names_what_it_did_not_use(tmp_path, capsys):
    streets().assign(lanes=[1, 2, 2, 1, 1], surface="tar").to_file(tmp_path / "roads.gpkg")
    (tmp_path / "people.csv").write_text(PEOPLE)
    (tmp_path / "clinic.csv").write_text(CLINIC)
    files = [
        tmp_path / "roads.gpkg",
        "--places",
        tmp_path / "people.csv",
        "--facilities",
        tmp_path / "clinic.csv",
    ]
    with pytest.raises(SystemExit):
        main(
            [
                "solve",
                *map(str, files),
                "--demand",
                "jobs",
                "--problem",
                "reach",
                "--within",
                "9",
                "--budget",
                "1",
            ]
        )
    output = capsys.readouterr().out
    assert "Columns that vary and were not used: 'lanes', 'population'." in output
    assert "falls from 7 to 0" in output


def test_places_and_facilities_have_their_own_layers(tmp_path):
    path = tmp_path / "all.gpkg"
    streets().to_file(path, layer="roads")
    frame([Point(CORNERS["a"])], population=[7]).to_file(path, layer="places")
    frame([Point(CORNERS["c"])], name=["St Anne"]).to_file(path, layer="facilities")
    network = read(path, places=path, facilities=path)
    assert (amounts(network), amounts(network, "facility")) == ({"a": 7}, {"c": 1})


@pytest.mark.parametrize("column", ["in_service", "facility", "active"])
def test_a_facility_that_is_out_of_use_does_not_count(column):
    rows = f"name,lon,lat,status,{column}\nA,10,53.5,open,yes\nB,10.02,53.5,closed,no\n"
    network = read(streets(), facilities=io.StringIO(rows))
    assert amounts(network, "facility") == {"a": 1}
    assert any("vary and were not used: 'status'" in note for note in network.origin.notes)


def test_places_give_no_cost_to_a_vertex_and_may_be_out_of_use():
    rows = "lon,lat,population,cost,in_service\n10,53.5,5,200,1\n10,53.5,6,300,0\n10.02,53.5,,1,1\n"
    network = read(streets(), places=io.StringIO(rows))
    assert amounts(network) == {"a": 5}
    assert "cost" not in network.vertex_data
    assert any("has no demand: 1" in note for note in network.origin.notes)
