"""Answers as GeoPackages and GeoDataFrames, and GraphML that other programs read whole."""

import geopandas
import networkx as nx
import pandas
import pytest
from shapely import LineString

from interdiction import (
    InputError,
    Network,
    harden,
    rank,
    read,
    read_result,
    removing_groups,
    removing_vertices,
    solve,
    sweep,
    sweep_defences,
    to_frame,
    to_geoframe,
    write_result,
)
from interdiction_plugins.mst import MSTInterdiction

CORNERS = {1: (500000, 5900000), 2: (500900, 5900000), 3: (500900, 5900700), 4: (500000, 5900700)}
ENDS = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
ROADS = geopandas.GeoDataFrame(
    {"id": range(70, 75), "u": [u for u, _ in ENDS], "v": [v for _, v in ENDS], "length": [1, 2, 3, 9, 7]},
    geometry=[LineString([CORNERS[u], (500400, 5900300 + u), CORNERS[v]]) for u, v in ENDS],
    crs=32632,
).assign(fid=5, gpkg_fid="x")
PROBLEM = MSTInterdiction(read(ROADS), budget=1, penalty=20)


@pytest.mark.parametrize("ask", [solve, rank, lambda problem: harden(problem, 1)])
def test_a_frame_and_a_file_join_to_the_users_own(tmp_path, ask):
    answer, network = ask(PROBLEM), PROBLEM.network
    write_result(answer, tmp_path / "out.gpkg", network=network)
    for frame in (to_geoframe(answer, network), geopandas.read_file(tmp_path / "out.gpkg", layer="edges")):
        assert frame.crs == ROADS.crs
        joined = frame.merge(ROADS, left_on=["id", "from", "to"], right_on=["id", "u", "v"])
        assert len(joined) == len(to_frame(answer, network)) > 0
        assert list(joined["geometry_x"]) == list(joined["geometry_y"])


def test_vertices_groups_and_budgets_have_their_shapes(tmp_path):
    network = PROBLEM.network
    ranking = rank(removing_vertices(PROBLEM))
    write_result(ranking, tmp_path / "out.gpkg", network=network)
    for frame in (
        to_geoframe(ranking, network),
        geopandas.read_file(tmp_path / "out.gpkg", layer="vertices"),
    ):
        assert {name: (at.x, at.y) for name, at in zip(frame["name"], frame.geometry, strict=True)} == CORNERS
    (group,) = to_geoframe(solve(removing_groups(PROBLEM, {"south": [0, 1]})), network).geometry
    assert list(group.geoms) == list(ROADS.geometry[:2])
    assert to_geoframe(sweep(PROBLEM, [0, 1]), network).geometry.isna().tolist() == [True, False]
    (defence,) = defences = sweep_defences(removing_vertices(PROBLEM), [3])
    (points,) = to_geoframe(defences, network).geometry
    assert (
        {(at.x, at.y) for at in points.geoms} == {CORNERS[int(item.name)] for item in defence.items} != set()
    )


def test_loaded_groups_have_no_shapes_and_say_so(tmp_path):
    write_result(rank(removing_groups(PROBLEM, {"south": [0, 1]})), tmp_path / "out.json")
    with pytest.raises(InputError, match="which edges go with 'south'"):
        to_geoframe(read_result(tmp_path / "out.json"), PROBLEM.network)


def test_an_empty_answer_is_a_file_and_a_network_without_places_is_refused(tmp_path):
    write_result(
        solve(MSTInterdiction(PROBLEM.network, budget=0)), tmp_path / "out.gpkg", network=PROBLEM.network
    )
    assert geopandas.read_file(tmp_path / "out.gpkg", layer="edges")["id"].empty
    network = Network.from_edges(ENDS)
    with pytest.raises(InputError, match="--vertices"):
        to_geoframe(solve(MSTInterdiction(network, budget=1)), network)


def test_networkx_keeps_parallel_edges_that_share_a_key(tmp_path):
    network = read(pandas.DataFrame({"u": [1, 1, 2], "v": [2, 2, 3], "key": 0, "length": [1, 2, 3]}))
    write_result(rank(MSTInterdiction(network)), tmp_path / "out.graphml", network=network)
    assert nx.read_graphml(tmp_path / "out.graphml").number_of_edges() == 3
