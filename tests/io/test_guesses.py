"""Files whose columns or links could be taken in more than one way."""

import io
import json

import pandas as pd
import pytest

from interdiction import InterdictionWarning, read, solve
from interdiction.io import write_result
from interdiction_plugins.mst import MSTInterdiction

pytestmark = pytest.mark.filterwarnings("error")
NUMBERED = "from,to,length\n1,2,1\n2,3,2\n"
NAMED = "from,to,length\nA,B,1\nB,C,2\n"


def joined(edges, vertices):
    return read(io.StringIO(edges), vertices=io.StringIO(vertices))


@pytest.mark.parametrize("suffix", ["csv", "graphml", "geojson"])
def test_a_saved_answer_is_read_with_its_own_weights_and_costs(tmp_path, suffix):
    text = "from,to,length,capacity,removal_cost\na,b,1,5,0.5\nb,c,2,6,1\na,c,3,7,2\n"
    places = io.StringIO("id,lon,lat\na,0,0\nb,1,1\nc,2,0\n")
    network = read(io.StringIO(text), weight="length", vertices=places)
    path = tmp_path / f"answer.{suffix}"
    write_result(solve(MSTInterdiction(network, budget=0.5)), path, network=network)
    for kind in (None, "length"):
        edge = read(path, weight_kind=kind).edge(0)
        assert (edge.weight, edge.cost) == (1, 0.5)
    with pytest.warns(InterdictionWarning, match="'weight', and not 'capacity'"):
        read(path, weight_kind="capacity")


def test_a_saved_arc_is_not_turned_twice():
    text = "index,from,to,weight,cost,two_way,oneway\n0,b,a,1,1,False,-1\n1,b,c,1,1,True,no\n"
    assert read(io.StringIO(text), directed=True).edge(0).tail == "b"


def test_a_later_change_to_a_frame_does_not_reach_the_network():
    frame = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "toll": [1, None], "road": ["A1", "A2"]})
    network = read(frame, weighted=False)
    frame.loc[0, "toll"], frame.loc[0, "road"] = 9, "B9"
    assert network.edge_column("toll", missing=0).tolist() == [1, 0]
    assert list(network.edge_data["road"]) == ["A1", "A2"]


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("direction", "both forward backward"),
        ("Dir", "Two-way One-way reverse"),
        ("oneway", "B FT TF"),
        ("oneway", "alternating yes -1"),
    ],
)
def test_words_for_directions(column, words):
    rows = map(",".join, zip(["a,b,1", "b,c,1", "c,a,1"], words.split(), strict=True))
    network = read(io.StringIO("\n".join([f"from,to,length,{column}", *rows])), directed=True)
    assert network.two_way.tolist() == [True, False, False]
    assert [network.edge(at).tail for at in (1, 2)] == ["b", "a"]


def test_the_direction_of_a_bus_line_turns_no_row():
    text = "from,to,length,direction\na,b,1,forward\nb,a,1,backward\n"
    assert read(io.StringIO(text), directed=True).tails.tolist() == [0, 1]


def test_links_get_a_warning_only_if_all_are_listed_from_both_ends():
    lines = "*Vertices 3\n*Edges :1\n1 2\n2 3\n*Edges :2\n2 1\n*Arcs\n3 1\n"
    for directed in (None, False):
        assert read(io.StringIO(lines), directed=directed).edge_count == 4
    neighbours = "*Vertices 3\n*Edgeslist\n1 2 3\n2 1 3\n3 1 2\n"
    with pytest.warns(InterdictionWarning, match="3 opposite pairs stayed apart"):
        assert read(io.StringIO(neighbours)).edge_count == 6
    assert read(io.StringIO(neighbours), merge_opposite=True).edge_count == 3


@pytest.mark.parametrize(
    ("edges", "vertices"),
    [
        (NUMBERED, "No,load\n3,30\n1,10\n2,20\n"),
        (NUMBERED, "index,load\n1,10\n2,20\n3,30\n"),
        (NUMBERED, ",number,load\n0,3,30\n1,1,10\n2,2,20\n"),
        (NAMED, "Region,Town,load\nN,A,10\nN,B,20\nS,C,30\n"),
        (NAMED, "id,Town,load\n1,A,10\n2,B,20\n3,C,30\n"),
    ],
)
def test_the_column_that_names_the_vertices(edges, vertices):
    assert joined(edges, vertices).vertex_column("load").tolist() == [10, 20, 30]


def test_amounts_that_look_like_vertices_do_not_displace_their_numbers():
    with pytest.warns(InterdictionWarning, match="more than one way"):
        network = joined(NUMBERED, "index,load\n3,1\n1,2\n2,3\n")
    assert network.vertex_column("load").tolist() == [2, 3, 1]


def test_coordinates_with_a_prefix_or_a_doubtful_comma():
    stops = joined(NAMED, "stop_id,stop_lat,stop_lon\nA,52,13\nB,53,13\nC,54,13\n")
    assert stops.geographic
    assert stops.coordinates[0].tolist() == [13, 52]
    with pytest.warns(InterdictionWarning, match="If it marks thousands"):
        joined(NAMED, 'id,x,y\nA,"1,200",5\nB,"2,300",6\nC,900,7\n')
    assert joined(NAMED, "id;x;y\nA;1,200;5\nB;2,300;6\nC;9;7\n").coordinates[0, 0] == 1.2


@pytest.mark.parametrize("cell", ["-512,300.5", "-512.300,5", "-512 300,5"])
def test_coordinates_with_marks_of_thousands(cell):
    assert joined(NAMED, f"id;x;y\nA;{cell};5\nB;2;6\nC;9;7\n").coordinates[0, 0] == -512300.5


def test_the_system_of_the_coordinates_is_kept():
    def layer(crs, kind, points):
        feature = {"properties": {"id": "A"}, "geometry": {"type": kind, "coordinates": points}}
        named = {"type": "name", "properties": {"name": crs}}
        return io.StringIO(json.dumps({"type": "FeatureCollection", "crs": named, "features": [feature]}))

    for crs, kept in [("EPSG:32633", "EPSG:32633"), ("urn:ogc:def:crs:OGC:1.3:CRS84", None)]:
        assert read(layer(crs, "LineString", [[0, 0], [3, 4]])).origin.crs == kept
        assert read(io.StringIO("from,to\nA,A\n"), vertices=layer(crs, "Point", [3, 4])).origin.crs == kept
