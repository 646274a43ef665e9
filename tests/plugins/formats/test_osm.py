"""Streets from OpenStreetMap."""

import io
import itertools
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InputError, read
from interdiction.io._files import limits

osmium = pytest.importorskip("osmium")
# A thousandth of a degree along a meridian.
STEP = 111.195


def xml(ways, nodes=None):
    """Node 10 * a + b lies a steps east and b steps north of a point on the equator."""
    nodes = sorted({node for refs, _ in ways for node in refs} if nodes is None else nodes)
    lines = [f'<node id="{n}" lon="{30 + n // 10 / 1000}" lat="{n % 10 / 1000}"/>' for n in nodes]
    for number, (refs, tags) in enumerate(ways, 1):
        inner = [f'<nd ref="{node}"/>' for node in refs]
        inner += [f'<tag k="{k}" v="{v}"/>' for k, v in ({"highway": "residential"} | tags).items()]
        lines.append(f'<way id="{number}">{"".join(inner)}</way>')
    return '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>"


def streets(ways, nodes=None):
    network = read(io.StringIO(xml(ways, nodes)), weight="minutes")
    two_way = [not network.directed] * network.edge_count if network.two_way is None else network.two_way
    return [
        (edge.tail, edge.head, bool(two_way[edge.index]))
        for edge in map(network.edge, range(network.edge_count))
    ]


def test_streets_run_from_junction_to_junction_with_their_names_and_times(tmp_path):
    ways = [
        ([11, 12, 13], {"name": "Rua São João", "maxspeed": "20 mph"}),
        ([13, 14], {"name": "End"}),
        ([12, 22], {}),
    ]
    (tmp_path / "town.osm").write_text(xml(ways))
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for each in osmium.FileProcessor(tmp_path / "town.osm"):
            writer.add(each)
    for network in map(read, (tmp_path / "town.osm", tmp_path / "town.osm.pbf")):
        assert (network.vertices, network.geographic, network.directed) == (
            ("11", "12", "14", "22"),
            True,
            False,
        )
        assert network.weights == pytest.approx([STEP, 2 * STEP, STEP], abs=0.01)
        fast, slow = 0.06 * STEP / 32.18688, 0.06 * STEP / 30
        assert network.edge_column("minutes") == pytest.approx([fast, fast + slow, slow], abs=1e-4)
        assert list(network.edge_data["name"])[::2] == ["Rua São João", ""]
        assert network.edge_data["geometry"][1] == "LINESTRING (30.001 0.002, 30.001 0.003, 30.001 0.004)"


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"oneway": "yes"}, [("11", "12", False)]),
        ({"oneway": "-1"}, [("12", "11", False)]),
        ({"junction": "roundabout"}, [("11", "12", False)]),
        ({"highway": "motorway"}, [("11", "12", False)]),
        ({"highway": "motorway", "oneway": "no"}, [("11", "12", True)]),
        ({"access": "no", "motorcar": "yes"}, [("11", "12", True)]),
        ({"access": "private"}, []),
        ({"motor_vehicle": "no"}, []),
        ({"highway": "footway"}, []),
        ({"highway": "construction"}, []),
        ({"highway": "service", "service": "parking_aisle"}, []),
    ],
)
def test_who_may_drive_which_way(tags, expected):
    assert streets([([11, 12], tags), ([55, 56], {})]) == [*expected, ("55", "56", True)]


def test_a_ring_and_a_way_that_leaves_the_extract():
    assert streets([([11, 12, 22], {}), ([22, 21, 11], {})]) == [("11", "11", True)]
    assert streets([([11, 12, 13, 14, 15], {})], [11, 12, 14, 15]) == [("11", "12", True), ("14", "15", True)]


@given(st.integers(0, 2**32))
def test_joining_ways_keeps_every_distance_between_junctions(seed):
    rng, ways, graph = random.Random(seed), [], nx.MultiDiGraph()
    for _ in range(rng.randint(1, 7)):
        nodes, direction = rng.sample(range(11, 20), rng.randint(2, 4)), rng.choice(["no", "no", "yes", "-1"])
        ways.append((nodes, {"oneway": direction}))
        for one, other in itertools.pairwise(nodes):
            arcs = {"no": [(one, other), (other, one)], "yes": [(one, other)], "-1": [(other, one)]}[
                direction
            ]
            graph.add_edges_from(arcs, weight=STEP * abs(one - other))
    network, ours = read(io.StringIO(xml(ways))), nx.MultiDiGraph()
    names = [*map(int, network.vertices)]
    for tail, head, length in zip(*network.arcs()[:2], network.arc_weights(), strict=True):
        ours.add_edge(names[tail], names[head], weight=length)
    for source in names:
        true = nx.single_source_dijkstra_path_length(graph, source)
        expected = {name: true[name] for name in names if name in true}
        assert nx.single_source_dijkstra_path_length(ours, source) == pytest.approx(expected, abs=0.1)


def test_scraps_of_a_large_map_are_left_out():
    rows = [([*range(10 * a + 100, 10 * a + 110)], {}) for a in range(12)]
    columns = [([*range(100 + b, 220, 10)], {}) for b in range(10)]
    assert len(streets([*rows, *columns, ([105, 905], {"oneway": "yes"})])) == len(streets([*rows, *columns]))


def test_bad_and_huge_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no street that is open to cars"):
        streets([([11, 12], {"highway": "path"})])
    with pytest.raises(InputError, match="not valid osm"):
        read(io.StringIO(xml([([11, 12], {})])[:-9]))
    (tmp_path / "cut.pbf").write_bytes(b"\0\0\0\r\n\tOSMHeader\x18")
    with pytest.raises(InputError, match=r"cut\.pbf: It is not valid osm"):
        read(tmp_path / "cut.pbf")
    monkeypatch.setattr(limits, "MAX_EDGES", 1)
    with pytest.raises(InputError, match="more than 1 edges"):
        streets([([11, 12], {}), ([12, 13], {})])


def test_an_editor_s_file_with_new_nodes_after_their_ways():
    head, opening, *lines, end = xml([([11, 12, 13], {}), ([12, 22], {})]).split("\n")
    for text in ("\n".join([head, opening, *lines[::-1], end]), xml([([11, 12, 13], {}), ([12, 22], {})])):
        assert (
            read(io.StringIO(text)).edge_count
            == read(io.StringIO(text.replace('"12"', '"-12"'))).edge_count
            == 3
        )


def test_a_way_that_an_editor_deleted_is_no_street():
    text = xml([([11, 12], {}), ([12, 22], {"name": "Gone"})])
    marked = text.replace('<way id="2"', "<way id='2' action='delete' visible='true'")
    network = read(io.StringIO(marked))
    assert set(network.vertices) == {"11", "12"}
