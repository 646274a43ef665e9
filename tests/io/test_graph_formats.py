import io
import json
import random

import igraph
import networkx as nx
import pytest

from interdiction.errors import InputError
from interdiction.io import read
from tests.io.samples import SAMPLES, notes, rows

WRITERS = {
    "a.graphml": nx.write_graphml,
    "a.gml": nx.write_gml,
    "a.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
}


@pytest.fixture(params=WRITERS)
def written(request, tmp_path):
    def write(graph):
        WRITERS[request.param](graph, tmp_path / request.param)
        return tmp_path / request.param

    return write


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(written, kind):
    edges = [('Köln & "Ulm"', "007", 3, 2), ('Köln & "Ulm"', "007", 1.5, float("inf")), ("7", "7", 2**40, 0)]
    graph = kind([(a, b, {"weight": weight, "cost": cost}) for a, b, weight, cost in edges])
    graph.add_node("alone")
    network = read(written(graph))
    assert (rows(network), network.vertices) == (edges, tuple(graph))
    assert network.directed == read(written(graph), directed=True).directed == graph.is_directed()
    assert network.edge_ids is None


def test_a_missing_weight_is_named(written):
    with pytest.raises(InputError, match=r"\(from 'b' to 'c'\): The weight is missing"):
        read(written(nx.Graph([("a", "b", {"weight": 1}), ("b", "c")])))


def test_lengths_from_coordinates(written):
    graph = nx.Graph([("pole", "gulf")])
    graph.add_node("pole", Longitude=0.0, Latitude=90.0)
    graph.add_node("gulf", Longitude=5.0, Latitude=0.0)
    graph.add_node("nowhere")
    network = read(written(graph), weighted=True)
    assert network.geographic
    assert network.coordinates[:2].tolist() == [[0, 90], [5, 0]]
    assert "--lengths" in notes(network)
    assert read(written(graph), lengths="great-circle").weights.tolist() == pytest.approx([10007.557])
    graph.add_edge("gulf", "nowhere")
    with pytest.raises(InputError, match="lack coordinates: 'nowhere'"):
        read(written(graph), lengths="planar")


def test_planar_coordinates_are_not_taken_for_degrees(written):
    graph = nx.Graph([("a", "b")])
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 300, "y": 400})])
    assert not read(written(graph)).geographic
    assert read(written(graph), lengths="planar").weights.tolist() == [500]
    with pytest.raises(InputError, match="'b' are not longitude and latitude"):
        read(written(graph), lengths="great-circle")


@pytest.mark.parametrize("name", ["a.graphml", "a.gml"])
def test_what_igraph_writes_with_a_repeated_name(tmp_path, name):
    graph = igraph.Graph(
        [(0, 1), (1, 2)], vertex_attrs={"name": list("aab")}, edge_attrs={"weight": [1, 2.5]}
    )
    graph.write(str(tmp_path / name))
    network = read(tmp_path / name)
    assert (network.vertices, network.weights.tolist()) == (("a", "a#2", "b"), [1, 2.5])
    assert [set(row[:2]) for row in rows(network)] == [{"a", "a#2"}, {"a#2", "b"}]


@pytest.mark.parametrize("ends", [{"source": 0, "target": 1}, {"source": "a", "target": "b"}])
def test_d3_nodes_without_ids(ends):
    text = json.dumps({"nodes": [{"name": "a"}, {"name": "b"}], "links": [ends]})
    assert rows(read(io.StringIO(text))) == [("a", "b", 1, 1)]


def test_graphml_keeps_its_declared_encoding_and_edge_ids(saved):
    text = '<?xml version="1.0" encoding="cp1250"?><graphml><graph><node id="Łódź"/>'
    text += '<edge id="e7" source="Łódź" target="Łódź"/></graph></graphml>'
    network = read(saved(text.encode("cp1250"), "a.xml"))
    assert (network.vertices, network.edge_ids) == (("Łódź",), ("e7",))


def test_the_question_of_an_msti_file(saved):
    text = SAMPLES["a.msti"]
    blocker = text.replace("msti", "mebsp").replace("cap 2", "target_weight 9")
    for content, question in [(text, (2, None)), (blocker, (None, 9)), (blocker + "cap 1", (None, 9))]:
        origin = read(saved(content, "a.msti")).origin
        assert (origin.budget, origin.target) == question
    network = read(saved(text.replace("cap 2\n", ""), "a.msti"), directed=True)
    assert (network.origin.budget, network.vertex_count, network.directed) == (None, 4, False)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.msti", "edge 1 3 7 1\n", "", "declares 3 edges but holds 2"),
        ("a.msti", "edge 1 3", "edge 1 4", "line 7: There is no vertex '4'"),
        ("a.msti", "4.5 1", "4.5", "line 6: It has 3 values"),
        ("a.msti", "4.5 1", "4.5 -1", "line 6 .*The cost is -1"),
        ("a.msti", "cap 2", "cap -2", "line 2: cap is -2"),
        ("a.msti", "n_verts", "n_vert", "line 4: .*Did you mean 'n_verts'"),
        ("a.gr", "a 1 2", "a 0 2", "line 3: There is no vertex '0'"),
        ("a.gr", "p sp 3 3\n", "", "line 2: .*out of place"),
        ("a.gml", "7 ]\n]", "7 ]", "line 2: The bracket .* never closes"),
        ("a.gml", "id 1", "id 0", "line 4: The id '0' is taken"),
        ("a.gml", "target 1", "target 9", "line 6: The edge ends at '9'"),
        ("a.graphml", "</graphml>", "", "not well-formed"),
        ("a.graphml", "</graph>", "</graph><graph/>", "second graph"),
        ("a.graphml", "</graph>", "<hyperedge/></graph>", "hyperedge"),
        ("a.json", "false", '"no"', "'directed' is 'no'"),
        ("a.json", "links", "arcs", "its keys are 'directed', 'nodes', 'arcs'"),
        ("a.json", "]}\n", "", "line 3, column 38: It is not valid JSON"),
        ("a.edgelist", ": 7}", ": f()}", "line 3"),
    ],
)
def test_a_damaged_file_is_refused_by_its_place(saved, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(SAMPLES[name].replace(old, new), name))


@pytest.mark.parametrize("seed", range(20))
def test_opposite_arcs_become_links_as_when_paired_one_by_one(seed):
    rng = random.Random(seed)
    arcs = [(rng.randint(1, 3), rng.randint(1, 3), rng.randint(1, 2)) for _ in range(rng.randint(1, 25))]
    links, waiting = [], []
    for line, (tail, head, weight) in enumerate(arcs, 2):
        link = next((link for link in waiting if link[0] == (head, tail, weight) and tail != head), None)
        if link:
            waiting.remove(link)
            link[1] += f"+{line}"
        else:
            links.append([(tail, head, weight), f"line {line}"])
            waiting.append(links[-1])
    text = f"p sp 3 {len(arcs)}\n" + "".join("a {} {} {}\n".format(*arc) for arc in arcs)
    assert read(io.StringIO(text)).edge_count == len(arcs)
    network = read(io.StringIO(text), directed=False)
    assert not network.directed
    assert rows(network) == [(str(tail), str(head), weight, 1) for (tail, head, weight), _ in links]
    assert network.edge_ids == (tuple(name for _, name in links) if len(links) < len(arcs) else None)


def test_rows_of_a_table_and_arcs_of_unequal_cost_stay_apart(saved, written):
    path = saved("from,to\na,b\nb,a\n")
    found = [read(path, directed=directed) for directed in (None, True, False)]
    assert [(n.directed, n.edge_count) for n in found] == [(False, 2), (True, 2), (False, 2)]
    graph = nx.DiGraph([("a", "b", {"cost": 1}), ("b", "a", {"cost": 2})])
    assert read(written(graph), directed=False, weighted=False).costs.tolist() == [1, 2]


def test_graphml_passes_over_other_namespaces():
    text = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:f="urn:f"><graph>
    <data key="x"><f:graph><f:node id="z"/></f:graph></data><f:node id="y"/><node xmlns="urn:g" id="x"/>
    <node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/></graph></graphml>"""
    assert read(io.StringIO(text)).vertices == ("a", "b", "c")


def test_gml_is_directed_by_any_spelling_of_1():
    assert read(io.StringIO("graph [ directed 01 node [ id 1 ] edge [ source 1 target 1 ] ]")).directed
