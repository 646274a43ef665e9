"""Vertices, groups and demand, as the command shows them."""

import json
import pathlib

import networkx as nx
import pytest

from interdiction import read_result, to_json

FILES = {
    "l.csv": "id,from,to,length,rating\na,P,A,7,9\nb,A,B,7,\nc,P,C,7,3\nd,C,B,7,1\n",
    "v.csv": "name,x,y,supply,demand,cost,guard\nP,0,0,20,,9,1\nA,1,0,,5,1,2\nB,1,1,,4,1,1\nC,0,1,,2,1,1\n",
    "g.csv": "group,edge,guard\nwest,a,1\nwest,c,\nnorth,c,3\nnorth,d,3\n",
}
SUPPLY = "l.csv --vertices v.csv --problem supply"
VERTICES, GROUPS = f"{SUPPLY} --remove vertices", f"{SUPPLY} --groups g.csv"


@pytest.fixture(autouse=True)
def _files(run):
    for name, text in FILES.items():
        pathlib.Path(name).write_text(text)


def features(run, line, shape, *keys):
    ran = run(f"{line} --output o.geojson")
    assert ran.code == 0, ran.err
    found = json.loads(pathlib.Path("o.geojson").read_text())["features"]
    return [tuple(map(each["properties"].get, keys)) for each in found if each["geometry"]["type"] == shape]


def graph(run, line):
    assert run(f"{line} --output o.graphml").code == 0
    return nx.read_graphml("o.graphml")


@pytest.mark.parametrize("option", ["", "--weight rating", "--capacity rating"])
def test_supply_says_its_capacities_and_where_demand_is_lost(run, option):
    out = run(f"solve {SUPPLY} --budget 1 {option}").out
    assert "Capacities come from 'rating'. Edges without a limit: 1 of 4." in out
    assert "capacity  cost\n     0  a   P     A          9     1" in out
    assert "Of a demand of 11, 8 is lost, at 2 vertices:" in out
    assert "weight" not in out


def test_a_length_is_no_capacity(run):
    pathlib.Path("l.csv").write_text("from,to,length\nP,A,1\nB,A,1\nB,C,1\n")
    assert "Edges have no limit" in run(f"solve {SUPPLY} --budget 1").out
    found = run(f"solve {SUPPLY} --budget 1 --json --output o.json").json
    assert (found["baseline"], found["value"], found["removed"][0]["weight"]) == (11, 0, None)
    assert to_json(read_result("o.json")) == found
    assert "unlimited" in run(f"rank {SUPPLY}").out
    assert "Give only one" in run(f"rank {SUPPLY} --weight length --capacity length").err


def test_the_json_lists_items_and_real_edges(run):
    found = run(f"solve {VERTICES} --budget 1 --json --output o.json").json
    assert found["removed"] == [{"index": 1, "name": "A", "cost": 1}]
    assert [(edge["id"], edge["weight"]) for edge in found["lost_edges"]] == [("a", 9), ("b", None)]
    assert found["lost_demand"] == [["A", 5], ["B", 3]]
    assert to_json(read_result("o.json")) == found


def test_vertices_are_points(run):
    solve = f"solve {VERTICES} --budget 1"
    assert features(run, solve, "Point", "name", "removed", "x") == [("A", True, 1)]
    assert features(run, solve, "LineString", "id", "taken_by", "weight") == [
        ("a", "A", None),
        ("b", "A", None),
    ]
    assert features(run, f"rank {VERTICES}", "Point", "name", "damage") == [
        ("P", 11),
        ("A", 8),
        ("B", 4),
        ("C", 2),
    ]
    assert features(run, f"sweep {VERTICES} --budgets 0,1", "Point", "name", "budget") == [("A", 1)]
    harden = f"harden {VERTICES} --budget 1 --defence-cost guard --defence"
    assert features(run, f"{harden} 2", "Point", "name", "hardening_cost", "removed_after") == [
        ("A", 2, False),
        ("B", None, True),
    ]
    assert features(run, f"{harden} 1,2", "Point", "name", "defence", "value") == [("A", 2, 7)]
    assert dict(graph(run, f"{harden} 2,3").nodes(data="least_defence")) == {
        "P": None,
        "A": 2,
        "B": 3,
        "C": None,
    }
    nodes = graph(run, solve).nodes
    assert [(each["removed"], each["lost_demand"]) for each in nodes.values()] == [
        (False, 0),
        (True, 5),
        (False, 3),
        (False, 0),
    ]


def test_groups_are_their_edges(run):
    assert features(run, f"solve {GROUPS} --budget 1", "LineString", "id", "taken_by") == [
        ("a", "west"),
        ("c", "west"),
    ]
    ranked = [("a", "west", 11), ("c", "west", 11), ("c", "north", 2), ("d", "north", 2)]
    assert features(run, f"rank {GROUPS}", "LineString", "id", "group", "damage") == ranked
    assert graph(run, f"rank {GROUPS}").edges["P", "C"]["group"] == "west"
    harden = f"harden {GROUPS} --budget 1 --defence-cost guard --defence"
    assert features(run, f"{harden} 1", "LineString", "id", "hardened_group", "taken_by_after") == [
        ("a", "west", None),
        ("c", "west", "north"),
        ("d", None, "north"),
    ]
    assert features(run, f"{harden} 0,1", "LineString", "id", "group") == [("a", "west"), ("c", "west")]
    assert graph(run, f"{harden} 1,4").edges["P", "C"]["defences"] == "1 4"


def test_terminals_are_not_ranked_and_a_vertex_is_no_bridge(run):
    line = "rank l.csv --problem shortest-path --source P --sink B --remove vertices"
    assert [each["name"] for each in run(f"{line} --json").json["edges"]] == ["A", "C"]
    pathlib.Path("l.csv").write_text("from,to,length\nP,A,1\nA,B,1\n")
    assert "  A          1    cuts\n" in run(line).out


def test_geojson_keeps_the_system_of_the_coordinates(run):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    ends = [[530000, 180000], [531000, 180000], [531000, 182000]]
    lines = [
        {
            "type": "Feature",
            "properties": {"from": "abc"[at], "to": "abc"[at + 1]},
            "geometry": {"type": "LineString", "coordinates": ends[at : at + 2]},
        }
        for at in range(2)
    ]
    pathlib.Path("n.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "crs": crs, "features": lines})
    )
    ran = run("solve n.geojson --problem bgd --remove vertices --budget 1 --output o.geojson")
    written = json.loads(pathlib.Path("o.geojson").read_text())
    assert (ran.err, written["crs"]) == ("", crs)
    assert [each["geometry"]["coordinates"] for each in written["features"]] == [ends[:2], ends[1:], ends[1]]


def test_the_groups_file_has_the_encoding_and_names_a_row_without_an_edge(run):
    name = "Мост"
    pathlib.Path("g.csv").write_text(f"group,edge\n{name},a\n", encoding="cp1251")
    assert run(f"solve {GROUPS} --budget 1 --encoding cp1251 --json").json["removed"][0]["name"] == name
    pathlib.Path("g.csv").write_text("group,edge\nwest,a\nTotal,\n")
    assert "g.csv, line 3: The edge is missing." in run(f"solve {GROUPS} --budget 1").err
