import gzip
import io
import math

import pytest

from interdiction import solve
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io import read
from interdiction.io._formats.loading import load_table
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction
from tests.io.samples import EDGES, FIELD_SAMPLES, SAMPLES, notes, rows

CASE = FIELD_SAMPLES["a.m"]


def raw(text):
    return load_table(io.StringIO(text), [])


@pytest.mark.parametrize("name", sorted(FIELD_SAMPLES.keys() - {"tips.geojson"}))
def test_each_by_suffix_content_and_gzip(saved, name):
    text = FIELD_SAMPLES[name]
    packed = gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))
    weight = "length" if name == "a.tntp" else None
    for source in (saved(text, name), saved(text, "x.json"), saved(packed, name + ".gz"), io.StringIO(text)):
        assert rows(read(source, weight=weight)) == EDGES


@pytest.mark.parametrize("suffix", ["net", "m", "max", "dat", "txt", "inp", "sif", "tntp", "xlsx", "gexf"])
def test_a_table_may_have_another_format_s_suffix(saved, suffix):
    for text in (SAMPLES["a.csv"], "from to length\n1 2 3\n2 3 4.5\n1 3 7\n"):
        assert rows(read(saved(text, f"x.{suffix}"))) == EDGES


def test_the_content_overrules_a_plainly_wrong_suffix(saved):
    for sample, name in [("a.graphml", "x.gml"), ("a.gml", "x.csv"), ("a.json", "x.geojson")]:
        network = read(saved(SAMPLES[sample], name))
        assert rows(network) == EDGES
        assert "in spite of its suffix" in notes(network)
    with_a_map = SAMPLES["a.json"].replace("{", '{"graph": {"type": "FeatureCollection", "features": []},', 1)
    assert rows(read(saved(with_a_map, "x.json"))) == EDGES


def test_dimacs_brings_its_source_and_sink():
    table = raw(FIELD_SAMPLES["a.max"])
    assert (table.source, table.sink, table.meanings) == ("1", "3", {"capacity": "capacity"})


def test_matrix_market_symmetry_and_repeats():
    text = "%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n1 1\n2 1\n3 2\n"
    network = read(io.StringIO(text))
    assert (rows(network), network.vertex_count, network.directed) == (
        [("2", "1", 1, 1), ("3", "2", 1, 1)],
        4,
        False,
    )
    with pytest.warns(InterdictionWarning, match="repeat"):
        read(io.StringIO(text.replace("3 2", "1 2")))


def test_pajek_mixes_arcs_and_links():
    table = raw(FIELD_SAMPLES["a.net"])
    assert (table.directed, table.two_way.tolist()) == (True, [True, False, False])
    assert table.columns["relation"] == ["bus", "2", ""]
    assert table.coordinates[:2].tolist() == [[0.1, 0.2], [0.3, 0.4]]


def test_pajek_lists_modes_and_projects():
    text = (
        '*Network n\n*Vertices 3\n1 "Old Mill\n*Arcs\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n'
    )
    network = read(io.StringIO(text))
    assert (rows(network), network.directed) == ([("Old Mill", "2", 1, 1), ("Old Mill", "3", 1, 1)], False)
    assert rows(read(io.StringIO("*Vertices 3 1\n*Matrix\n0.0 5\n"))) == [("1", "3", 5, 1)]
    with pytest.warns(InterdictionWarning, match="times"):
        assert rows(read(io.StringIO("*Vertices 2\n*Arcs\n1 2 [1-3]\n"))) == [("1", "2", 1, 1)]


def test_tntp_zones_columns_and_nodes(saved):
    text = FIELD_SAMPLES["a.tntp"]
    assert raw(text).zones.tolist() == [True, False, False]
    assert raw(text).meanings == {"length": "length", "capacity": "capacity"}
    swapped = raw(text.replace("capacity length", "length capacity"))
    assert list(swapped.columns["length"]) == ["30", "45", "70"]
    nodes = saved("Node\tX\tY\t;\n3\t5\t6\t;\n1\t1\t2\t;\n2\t3\t4\t;\n", "nodes.tntp")
    network = read(io.StringIO(text), weight="length", vertices=nodes)
    assert network.coordinates.tolist() == [[1, 2], [3, 4], [5, 6]]
    with pytest.raises(InputError, match=r"no edges\. Give it to --vertices"):
        read(nodes)


def test_tntp_with_empty_cells_and_numbers_of_its_own():
    text = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
    text += "\t307\t101\t0\t9\t\t0.15\t4\t0\t0\t0\t;\n\t101\t205\t900\t2\t3\t0.15\t4\t50\t0\t1\t;\n"
    network = read(io.StringIO(text))
    assert rows(network) == [("307", "101", 9, 1), ("101", "205", 2, 1)]
    assert network.edge_column("free_flow_time", missing=-1).tolist() == [-1, 3]
    with pytest.raises(InputError, match="no vertex '9'"):
        read(io.StringIO(FIELD_SAMPLES["a.tntp"].replace("2 3 45", "2 9 45")))


@pytest.mark.parametrize(("x", "geographic"), [(1, False), (-96, True)])
def test_the_small_numbers_of_tntp_nodes_are_not_degrees(x, geographic):
    nodes = f"Node X Y ;\n1 {x} 2 ;\n2 {x + 1} 3 ;\n3 {x} 4 ;\n"
    assert read(io.StringIO(FIELD_SAMPLES["a.tntp"]), vertices=io.StringIO(nodes)).geographic is geographic


def test_matrix_market_of_unsigned_integers():
    text = "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n3 3 2\n2 1 2\n3 2 3\n"
    assert read(io.StringIO(text)).weights.tolist() == [2, 3]


def test_matpower_supply_demand_and_ratings():
    table = raw(CASE.replace("0 4.5 0", "0 0 0"))
    columns = table.columns | table.vertex_columns
    assert {name: list(columns[name]) for name in ("branch", "rating", "capacity", "supply", "demand")} == {
        "branch": ["1", "3", "dc1"],
        "rating": [3, math.inf, 7],
        "capacity": [3, 100, 7],
        "supply": [11, 0, 0],
        "demand": [0, 5, 1],
    }
    assert "PD was divided by 1000, as line 14 says." in table.notes
    assert "Branches out of service were left out: 1 of 3." in table.notes


def test_matpower_reactances_and_shifts():
    case = CASE.replace("1 2 0 0 0 3 0 0 0 0", "1 2 0 0.5 0 3 0 0 1.5 -4").replace("2 3 0 0", "2 3 0 -1/4")

    def reactances(more):
        return read(io.StringIO(case + more)).edge_column("reactance", missing=math.inf).tolist()

    assert read(io.StringIO(case)).edge_column("shift").tolist() == [-4, 0, 0]
    assert reactances("") == [0.75, -0.25, math.inf]
    assert reactances("mpc.branch(:, 4) = mpc.branch(:, 4) * 2;") == [1.5, -0.5, math.inf]
    assert reactances("mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / (V^2 / S);") == reactances("")
    assert read(io.StringIO(case + "mpc.branch(1, TAP) = 2;")).edge_count == 3
    with pytest.raises(InputError, match="savecase"):
        reactances("mpc.branch(1, TAP) = 2;")


TRIANGLE = """function mpc = triangle
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0; 2 1 0 0 {shunt}; 3 1 200 0 0];
mpc.gen = [1 150 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.2 0 300 0 0 0 0 1 {angles}; 2 3 0 0.2 0 300 0 0 0 0 1 {angles}
1 3 0 0.4 0 300 {emergency} 0 0 0 1 {angles}];
"""


def triangle(more="", shunt=0, angles="0 0", emergency=0):
    return read(io.StringIO(TRIANGLE.format(shunt=shunt, angles=angles, emergency=emergency) + more))


@pytest.mark.parametrize(
    ("angles", "value"),
    [
        ("-30 30", 130.9),
        ("-360 30", 130.9),
        ("-30 360", 200),
        ("0 0", 200),
        ("-30", 200),
        ("-Inf Inf", 200),
        ("-360 360", 200),
    ],
)
def test_matpower_angle_limits_bind_the_power_flow_alone(angles, value):
    network = triangle(angles=angles)
    assert solve(PowerFlowInterdiction(network, budget=1)).value == pytest.approx(value, abs=0.01)
    assert solve(SupplyInterdiction(network, budget=1)).value == 200


def test_matpower_shunts_count_as_demand_and_say_so():
    network = triangle(shunt=80)
    assert network.vertex_column("demand").tolist() == [0, 80, 200]
    assert any("shunts" in note for note in network.origin.notes)


def test_matpower_emergency_ratings_and_dispatch():
    network = triangle(emergency=350)
    assert PowerFlowInterdiction(network, capacity="RATE_B").capacity.tolist() == [math.inf, math.inf, 350]
    assert "rate_c" not in network.edge_data
    assert network.vertex_column("scheduled_supply").tolist() == [150, 0, 0]
    assert PowerFlowInterdiction(network).reference_bus.tolist() == [True, False, False]


@pytest.mark.parametrize("statement", ["mpc.bus(2, GS) = 5;", "mpc.branch(1, ANGMAX) = 5;"])
def test_matpower_computed_shunts_and_angles_get_a_warning(statement):
    with pytest.warns(InterdictionWarning, match="computed, and were left out"):
        triangle(statement)


@pytest.mark.parametrize("statement", ["old.bus(:, 3) = old.bus(:, 3) * 2;", "old.bus = [1 3 7];"])
def test_matpower_statements_on_another_struct_change_nothing(statement):
    assert triangle(f"old = mpc;\n{statement}").vertex_column("demand").sum() == 200


def test_matpower_isolated_buses_and_one_way_lines():
    network = read(io.StringIO(CASE.replace("2 1 5000", "2 4 5000")))
    assert (network.vertices, rows(network)) == (("1", "3"), [("1", "3", 7, 1)])
    with pytest.warns(InterdictionWarning, match="different limit each way"):
        read(io.StringIO(CASE.replace("-7 7", "0 7")))


@pytest.mark.parametrize(
    ("statement", "demand"),
    [
        ("pf = 0.5; mpc.bus(:, 3) = mpc.bus(:, 3) ...\n * pf;", 3),
        ("mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (V^2 / S);", 6),
        ("fixed = 0;\nif fixed\n mpc.gen(k, PMAX) = 0;\nend", 6),
        ("%{\nmpc.bus(1, PD) = 0;\n%}\nmpc.bus_name = {'50%'; 'bus = ['};", 6),
        ("return;\nmpc.bus(:, 3) = mpc.bus(:, 3) * 2;", 6),
        ("function other\nmpc.bus(:, 3) = mpc.bus(:, 3) * 2;", 6),
        ("a = 0; if a, return; end\nmpc.bus(:, 3) = mpc.bus(:, 3) * 2;", 12),
        ('mpc.note = "50% load"; mpc.bus(:, 3) = mpc.bus(:, 3) * 2;', 12),
        ("a = b'; mpc.bus(:, 3) = mpc.bus(:, 3) * 2; c = 'it''s 5%';", 12),
        ("if a, return; end; mpc.bus(:, 3) = mpc.bus(:, 3) * 2;", None),
        ("eval('mpc.bus(1, 3) = 0');", None),
        ("[mpc.bus, a] = deal(b, c);", None),
        ("mpc.branch = [1 2 0 1 / 20 0 250 250 250 0 0 1];", None),
        ("mpc.branch = [1 2 0 1 - 0.5 0 250 250 250 0 0 1];", None),
        ("mpc.bus(2, PD) = 0;", None),
        ("mpc.branch(2, :) = [];", None),
        ("mpc = scale_load(2, mpc);", None),
        ("mpc.bus(:, PD) = mpc.bus(:, PD) * 2 + 1;", None),
        ("mpc.bus(:, PD) = mpc.bus(:, QD) * 2;", None),
        ("for k = 1:2, mpc.bus(:, PD) = mpc.bus(:, PD) * 2; end", None),
    ],
)
def test_matpower_statements_are_followed_or_refused(statement, demand):
    if demand is None:
        with pytest.raises(InputError, match=r"line 15: .*savecase"):
            raw(CASE + statement)
    else:
        assert raw(CASE + statement).vertex_columns["demand"].sum() == demand


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.max", "n 3 t", "n 3 s", "line 4: It names no new source"),
        ("a.mtx", "3 3 4", "3 3 5", "declares 5 edges but holds 4"),
        ("a.mtx", "3 3 4", "3 4 4", "line 3: The matrix is 3 by 4"),
        ("a.mtx", "real", "complex", "line 1: .*mmwrite"),
        ("a.net", "1 2 3 c", "1 9 3 c", "line 6: There is no vertex '9'"),
        ("a.net", "0 0 7\n", "", "6 numbers, but needs 9"),
        ("a.tntp", "1 3 70 7 1;\n", "", "declares 3 edges but holds 2"),
        ("a.tntp", "45 4.5", "4.5", "line 8: It has 4 values"),
        ("a.m", "2 3 0 0", "2 9 0 0", "line 11: There is no bus 9"),
        ("a.m", "5000", "load", "line 4: PD is 'load'"),
        ("a.geojson", "[3, 4, 6]", "[3, null]", "feature 3: Its geometry is damaged"),
    ],
)
def test_a_damaged_file_is_refused_by_its_place(saved, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(FIELD_SAMPLES[name].replace(old, new), name))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x.inp", "[TITLE]\nTown\n\n[JUNCTIONS]\n1 2 3\n[CONDUITS]\n", "SWMM"),
        ("x.txt", "?SNDlib native format; type: network\nNODES (\n", "SNDlib.*TopoHub"),
        ("x.xml", '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network">', "SNDlib"),
        ("x.gml", '<?xml version="1.0"?>\n<gexf version="1.2">', "GEXF.*Gephi"),
        ("x.sif", "a\tbinds\tb\nb\tbinds\tc\td\n", "SIF.*Cytoscape"),
        ("x.txt", "a pp b\nb pd c\n", "SIF"),
        ("x.tntp", "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n", "trips.*_net"),
        ("x.col", "c x\np edge 2 1\ne 1 2\n", "DIMACS problem"),
        ("x.shp", b"\0\0\x27\x0a" + bytes(96), "shx file is missing"),
        ("x.gpkg", b"SQLite format 3\0", "SQLite database"),
    ],
)
def test_a_format_that_we_do_not_read_is_named(saved, name, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(saved(content, name))
    assert "delet" not in str(caught.value).lower()


def test_sif_is_read_with_its_columns_named(saved):
    network = read(
        saved("a\tpp\tb\nb\tpp\tc\nc\tpp\ta\n", "x.sif"), from_column=1, to_column=3, weighted=False
    )
    assert (network.vertices, network.edge_count) == (("a", "b", "c"), 3)
