import csv
import json
import math

import attrs
import networkx as nx
import numpy as np
import pytest

from interdiction import (
    Failure,
    InputError,
    InterdictionWarning,
    Network,
    rank,
    read,
    read_result,
    solve,
    sweep,
    to_json,
    write_result,
)
from interdiction_plugins.mst import MSTInterdiction

# A triangle with a tail.
NETWORK = attrs.evolve(
    Network.from_edges([("a", "b", 1 / 3), ("b", "c", 2), ("a", "c", 5), ("c", "d", 1)]),
    edge_ids=("ab", "bc", "ac", "cd"),
    coordinates=np.array([[7, 50], [8, 50], [8, 51], [9, 52]]),
    geographic=True,
    edge_data={
        "geometry": [
            "LINESTRING (7 50, 7.5 49.123456789012, 8 50)",
            "MULTILINESTRING Z ((8 50 1, 8 51 2))",
            "",
            "?",
        ],
        "kV, <rated>": np.array([380, math.nan, 220, 110]),
        "Damage": ["=old", "", "x", "y"],
        "stale": np.array([1.0]),
    },
    vertex_data={"demand": np.array([0, 1, 2, 3.5])},
)
PROBLEM = MSTInterdiction(NETWORK, budget=1, penalty=20)


def written(tmp_path, answer, suffix, network=NETWORK):
    path = tmp_path / f"out.{suffix}"
    write_result(answer, path, network=network)
    if suffix == "graphml":
        return nx.read_graphml(path)
    text = path.read_text()
    return (
        [*csv.DictReader(text.splitlines())]
        if suffix == "csv"
        else json.loads(text, parse_constant=pytest.fail)
    )


def test_geojson_has_the_users_ids_geometry_and_columns(tmp_path):
    features = written(tmp_path, rank(MSTInterdiction(NETWORK)), "geojson", None)["features"]
    assert {each["properties"]["id"]: tuple(each["geometry"].values()) for each in features} == {
        "ab": ("LineString", [[7, 50], [7.5, 49.123456789012], [8, 50]]),
        "bc": ("MultiLineString", [[[8, 50, 1], [8, 51, 2]]]),
        "ac": ("LineString", [[7, 50], [8, 51]]),
        "cd": ("LineString", [[8, 51], [9, 52]]),
    }
    bridge, second = (each["properties"] for each in features[:2])
    assert (bridge["bridge"], bridge["damage"], bridge["rank"]) == (True, None, 1)
    assert (second["weight"], second["damage"], second["replacement_id"]) == (1 / 3, 5 - 1 / 3, "ac")
    assert (second["kV, <rated>"], second["input_Damage"]) == (380, "=old")
    assert not {"stale", "geometry"} & second.keys()


def test_a_result_in_each_format(tmp_path):
    result = solve(PROBLEM)
    layer = written(tmp_path, result, "geojson")
    assert [(f["properties"]["id"], f["properties"]["removed"]) for f in layer["features"]] == [("cd", True)]
    assert layer["interdiction"]["value"] == result.value
    assert [(row["id"], row["kV, <rated>"]) for row in written(tmp_path, result, "csv")] == [("cd", "110")]
    graph = written(tmp_path, result, "graphml")
    assert [graph.nodes[name]["cut_off"] for name in "abcd"] == [False, False, False, True]
    assert (graph.nodes["d"]["demand"], graph.edges["a", "b"]["kV, <rated>"]) == (3.5, 380)
    assert written(tmp_path, result, "json")["cut_off"] == [{"size": 1, "vertices": ["d"]}]


def test_a_sweep_in_each_format(tmp_path):
    outcomes = [*sweep(PROBLEM, [0, 1, 2]), Failure("mst", 3, ValueError("no"))]
    rows = written(tmp_path, outcomes, "csv")
    assert [(row["budget"], row["status"], row["removed"], row["cut_off"]) for row in rows] == [
        ("0", "optimal", "", ""),
        ("1", "optimal", "cd", "d"),
        ("2", "optimal", "ab; cd", "d"),
        ("3", "failed", "", ""),
    ]
    features = [each["properties"] for each in written(tmp_path, outcomes, "geojson")["features"]]
    assert [(each["budget"], each["id"]) for each in features] == [(1, "cd"), (2, "ab"), (2, "cd")]
    for network in (NETWORK, None):
        graph = written(tmp_path, outcomes, "graphml", network)
        assert (graph.edges["c", "d"]["budgets"], graph.edges["a", "b"]["least_budget"]) == ("1 2", 2)
    assert written(tmp_path, outcomes, "json")["results"][3] == {"budget": 3, "error": "ValueError: no"}
    assert [*map(str, read_result(tmp_path / "out.json", list))] == [*map(str, outcomes)]


@pytest.mark.parametrize("suffix", ["csv", "graphml"])
def test_what_is_written_is_read_again(tmp_path, suffix):
    (tmp_path / "in.csv").write_text("from,to,length,owner\na,b,1.5,me\nb,c,2,you\na,c,5,me\n")
    write_result(rank(MSTInterdiction(read(tmp_path / "in.csv"))), tmp_path / f"out.{suffix}")
    again = read(tmp_path / f"out.{suffix}")
    assert (again.weights.tolist(), list(again.edge_data["owner"])) == ([1.5, 2, 5], ["me", "you", "me"])


def test_missing_places_are_named(tmp_path):
    result, nowhere = solve(PROBLEM), attrs.evolve(NETWORK, coordinates=None)
    with pytest.warns(InterdictionWarning, match="null for 1 edge"):
        assert written(tmp_path, result, "geojson", nowhere)["features"][0]["geometry"] is None
    with pytest.warns(InterdictionWarning, match="not known as longitude"):
        written(tmp_path, result, "geojson", attrs.evolve(NETWORK, geographic=False))
    for network, remedy in ((attrs.evolve(nowhere, edge_data={}), "--vertices"), (None, "network=")):
        with pytest.raises(InputError, match=remedy):
            written(tmp_path, result, "geojson", network)


def test_links_among_arcs_stay_links_in_graphml(tmp_path):
    mixed = attrs.evolve(NETWORK, directed=True, two_way=[False, True, False, False])
    write_result(solve(PROBLEM), tmp_path / "r.graphml", network=mixed)
    edges = [line for line in (tmp_path / "r.graphml").read_text().splitlines() if "<edge " in line]
    assert ['directed="false"' in line for line in edges] == [False, True, False, False]


@pytest.mark.parametrize("own", [(), (("d",),)])
@pytest.mark.parametrize("detail", [3, [], [{"size": 1, "vertices": ["x"]}]])
def test_a_detail_keeps_the_key_cut_off(tmp_path, own, detail):
    result = attrs.evolve(solve(PROBLEM), cut_off=own, details={"cut_off": detail})
    assert to_json(result)["cut_off"] == detail
    write_result(result, tmp_path / "r.json")
    assert read_result(tmp_path / "r.json") == result
