"""Columns beyond weight and cost, and tables of vertices."""

import math
import pickle

import attrs
import networkx
import pandas
import pytest

from interdiction import InputError, InterdictionWarning, Network, read

pytestmark = pytest.mark.filterwarnings("error")
LINES = "from;to;Length (km);delay;code;wkt\na;b;2,5;-1,5;007;LINESTRING (0 0, 1 1)\nb;c;4;;8;\n"
NAMED = 'graph [ node [ id 1 label "Mill" load 4 ] node [ id 2 label "Depot" ] edge [ source 1 target 2 ] ]'


def test_every_column_but_the_ends_is_kept(saved):
    network = pickle.loads(pickle.dumps(read(saved(LINES))))
    assert list(network.edge_data) == ["Length (km)", "delay", "code", "geometry"]
    assert network.edge_data["Length (km)"].tolist() == network.edge_column("length").tolist() == [2.5, 4]
    assert math.isnan(network.edge_data["delay"][1])
    assert network.edge_column("DELAY", missing=0).tolist() == [-1.5, 0]
    assert list(network.edge_data["code"]) == ["007", "8"]
    assert list(network.edge_data["geometry"]) == ["LINESTRING (0 0, 1 1)", ""]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("delay", r"'delay' of edge 1 \(from 'b' to 'c'\), on line 3, is missing"),
        ("geometry", "on line 2, is 'LINESTRING.*not a number"),
        ("dealy", "Did you mean 'delay'"),
    ],
)
def test_a_bad_column_is_an_error_only_when_asked_for(saved, name, message):
    network = read(saved(LINES))
    with pytest.raises(InputError, match=message):
        network.edge_column(name)


def test_lengths_are_checked_on_use(saved):
    fewer = attrs.evolve(read(saved(LINES)), tails=[0], heads=[1], weights=[1], costs=[1])
    with pytest.raises(InputError, match="has 2 cells, but the network needs 1"):
        fewer.edge_column("length")


def test_columns_follow_their_edges_through_merging(saved):
    network = read(saved("u,v,w,lanes,toll\na,b,1,2,5\nb,a,1,2,6\nb,c,1,3,7\n"), merge_opposite=True)
    assert network.edge_column("lanes").tolist() == [2, 3]
    with pytest.warns(InterdictionWarning, match="differs between its two directions"):
        assert network.edge_column("toll").tolist() == [5, 7]


def test_constructors_carry_columns():
    graph = networkx.Graph([("a", "b", {"weight": 1, "toll": 5})])
    graph.add_node("b", load=3)
    data = {"edge_data": {"toll": [5]}, "vertex_data": {"load": [None, 3]}}
    for network in (
        Network.from_networkx(graph),
        Network.from_edges([("a", "b")], **data),
        Network.from_arrays([0], [1], **data),
    ):
        assert network.edge_column("toll").tolist() == [5]
        assert network.vertex_column("load", missing=0).tolist() == [0, 3]


def test_a_frame_may_change_after_it_is_read():
    frame = pandas.DataFrame({"u": ["a"], "v": ["b"], "w": [1], "toll": [5.0]})
    network = read(frame, vertices=pandas.DataFrame({"name": ["b", "a"], "load": [2, 1]}))
    frame.loc[0, "toll"] = 9
    assert network.edge_column("toll").tolist() == [5]
    assert network.vertex_column("load").tolist() == [1, 2]


@pytest.mark.parametrize(
    "table",
    [
        "node_id,name,x_coord,y_coord\nb,,3,4\na,,0,0\n",
        "Depots\n\nOrt;X;Y\nb;3,0;4\na;0;0\n",
        "id,geometry\nb,POINT (3 4)\na,POINT (0 0)\n",
    ],
)
def test_a_table_of_vertices_gives_coordinates(saved, table):
    network = read(saved("from,to\na,b\n"), vertices=saved(table, "nodes.csv"), lengths="planar")
    assert network.weights.tolist() == [5]


def test_a_coordinate_that_is_no_number_is_reported(saved):
    with pytest.warns(InterdictionWarning, match="not used: 'north'"):
        network = read(
            saved("u,v,w\na,b,1\n"), vertices=saved("id,x,y\na,\u22121,2\nb,3,north\n", "nodes.csv")
        )
    assert network.coordinates[0].tolist() == [-1, 2]


def test_rows_that_do_not_fit_are_reported(saved):
    with pytest.warns(InterdictionWarning) as caught:
        network = read(saved(LINES), vertices=saved("id,load\na,1\nz,much\na,3\nb,2\n", "nodes.csv"))
    facts = [
        "match no vertex are not used (1): 'z'",
        "as a yes or no (1): 'a'",
        "no row (1): 'c'",
    ]
    assert all(fact in str(warning.message) for fact, warning in zip(facts, caught, strict=True))
    assert network.vertex_column("load", missing=0).tolist() == [4, 2, 0]
    assert network.vertex_column("load", missing=9).tolist() == [1, 2, 9]
    with pytest.raises(InputError, match=r"No row of nodes\.csv names a vertex"):
        read(saved(LINES), vertices=saved("id,load\nx,1\ny,2\n", "nodes.csv"))


@pytest.mark.parametrize("table", ["id,load\n2,7\n1,6\n", "site,load\nDepot,7\nMill,6\n"])
def test_a_vertex_is_known_by_its_id_or_its_name(saved, table):
    path = saved(NAMED, "a.gml")
    assert read(path).vertex_column("load", missing=0).tolist() == [4, 0]
    assert read(path, vertices=saved(table)).vertex_column("load").tolist() == [6, 7]
