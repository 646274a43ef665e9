"""What a file says about its own directions and columns."""

import attrs
import igraph
import networkx
import numpy as np
import pytest

from interdiction import InputError, InterdictionWarning, Network, NetworkProblem, read, solve
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.io.samples import notes, rows

pytestmark = pytest.mark.filterwarnings("error")
STREETS = "u,v,oneway,length\na,b,False,10.3\nb,a,False,10.299999999999999\nc,b,False,90\na,c,True,100\n"
MIXED = "from,to,{},length\na,b,{no},1\nc,b,{no},1\na,c,{yes},10\na,c,{yes},12\n"


def graphml(body, default="directed"):
    return f'<graphml xmlns:y="y"><graph edgedefault="{default}">{body}</graph></graphml>'


def path_values(network):
    result = solve(ShortestPathInterdiction(network, source="a", sink="c", budget=1))
    return result.baseline, result.value


def test_twins_may_differ_by_rounding_but_no_more(saved):
    def merged(there, back):
        text = f"graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight {there} ]"
        return read(saved(f"{text} edge [ source 2 target 1 weight {back} ] ]", "a.gml"), directed=False)

    assert merged(10.3, 10.299999999999999).edge_count == 1
    assert merged(10, 11).edge_count == 2
    for there, back in [(10.3, 10.301), (10**12, 10**12 + 1)]:
        with pytest.warns(InterdictionWarning, match="differ in weight or cost"):
            assert merged(there, back).edge_count == 2


def test_a_oneway_column_makes_one_street_of_opposite_rows(saved):
    with pytest.warns(InterdictionWarning, match="one-way rows count as links"):
        assert read(saved(STREETS)).edge_ids == ("line 2+3", "line 4", "line 5")
    assert solve(MSTInterdiction(read(saved(STREETS), directed=False), budget=1)).value == 190
    assert read(saved(STREETS), directed=True).two_way.tolist() == [False, False, True, False]
    with pytest.warns(InterdictionWarning, match="1 opposite pair stayed apart"):
        assert read(saved(STREETS + "c,a,True,100\n"), directed=False).edge_count == 4


@pytest.mark.parametrize("cells", [("yes", "-1", ""), ("F", "T", "B")])
def test_a_street_may_run_against_its_row(saved, cells):
    network = read(saved("u,v,oneway,w\na,b,{},1\nb,c,{},2\nc,d,{},3\n".format(*cells)), directed=True)
    assert [row[:2] for row in rows(network)] == [("a", "b"), ("c", "b"), ("c", "d")]
    assert network.two_way.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [
        ("directed", 1, 0),
        ("Type", "Directed", "Undirected"),
        ("bidirectional", "no", "yes"),
        ("oneway", 1, 0),
    ],
)
def test_rows_may_mix_arcs_and_links(saved, name, yes, no):
    path = saved(MIXED.format(name, yes=yes, no=no))
    assert path_values(read(path, directed=True)) == (2, 10)
    assert not read(path, directed=False).directed


def test_an_unclear_direction_is_a_warning(saved):
    with pytest.warns(InterdictionWarning, match="'directed' is 'maybe' on line 2"):
        assert read(saved(MIXED.format("directed", yes=1, no="maybe")), directed=True).two_way is None


def test_a_problem_that_cannot_mix_warns(saved):
    @attrs.frozen(eq=False)
    class Older(NetworkProblem):
        accepts_arcs = True
        oracle = None

    network = read(saved(MIXED.format("directed", yes=1, no=0)), directed=True)
    with pytest.warns(InterdictionWarning, match=r"Older takes the edges that run both ways \(2\)"):
        Older(network)
    with pytest.warns(InterdictionWarning, match=r"through the zones \(1\)"):
        Older(attrs.evolve(network, two_way=None, zones=[True, False, False]))


@pytest.mark.parametrize("heading", ["% sym posweighted\n% 3 3 3", "# Undirected graph: roads.txt"])
def test_a_heading_may_say_that_rows_are_links(saved, heading):
    assert path_values(read(saved(f"{heading}\na b 1\nc b 1\na c 10\n", "out"), directed=True)) == (2, 10)


def test_what_else_konect_says(saved):
    timed = saved("% sym posweighted\n1 2 5 1262304000\n2 3 2 1262390400\n", "out")
    assert rows(read(timed)) == [("1", "2", 5, 1), ("2", "3", 2, 1)]
    assert read(timed, cost=4).costs[0] == 1262304000
    assert read(saved("% bip unweighted\n1 1\n1 2\n", "out")).vertices == ("L1", "R1", "R2")
    with pytest.warns(InterdictionWarning, match="one-way rows count as links"):
        assert read(saved("% asym unweighted\n1 2\n2 1\n2 3\n", "out")).edge_count == 2
    with pytest.warns(InterdictionWarning, match="announces 9 edges, but has 2"):
        read(saved("% sym unweighted\n% 9 4 4\n1 2\n2 3\n", "out"))


def test_a_line_of_counts(saved):
    with pytest.warns(InterdictionWarning, match="only counts the vertices"):
        read(saved("4 5\n1 2\n2 3\n1 3\n3 4\n4 1\n"))
    with pytest.warns(InterdictionWarning, match="taken to count"):
        assert read(saved("3 3\n1 2 7\n2 3 8\n1 3 9\n")).weights.tolist() == [7, 8, 9]
    with pytest.raises(InputError, match="line 1: It has 2 cells"):
        read(saved("9 5\n1 2 7\n2 3 8\n1 3 9\n"))


def test_the_kind_of_weight_chooses_the_column(saved):
    both = saved("from,to,capacity,length\na,c,900,2\n")
    assert [read(both, weight_kind=kind).weights[0] for kind in ("length", "capacity")] == [2, 900]
    timed = saved("from,to,capacity,free_flow_time\na,c,900,2\n")
    with pytest.warns(InterdictionWarning, match="'free_flow_time' was taken as the length"):
        assert read(timed, weight_kind="length").weights[0] == 2
    with pytest.warns(InterdictionWarning, match="'capacity', and not 'free_flow_time'"):
        assert read(timed).weights[0] == 900


def test_a_weight_of_the_wrong_kind_warns_once_unless_it_was_asked_for(saved):
    path = saved("from,to,capacity\na,c,900\n")
    for kind in (None, "length"):
        with pytest.warns(InterdictionWarning, match="a capacity, but the problem wants a length") as caught:
            ShortestPathInterdiction(read(path, weight_kind=kind), source="a", sink="c")
        assert len(caught) == 1
    ShortestPathInterdiction(read(path, weight="capacity"), source="a", sink="c")


def test_an_id_is_no_weight(saved):
    network = read(saved("transformer_id,bus0,bus1\n901,1,2\n902,2,3\n"), weighted=True)
    assert (network.weights.tolist(), network.edge_ids) == ([1, 1], ("901", "902"))


def test_ceilings_that_disagree_on_a_place(saved):
    lines = 'a,d,"LINESTRING (0 0, 0 9)"\nb,c,"LINESTRING (0 0, 3 4)"\na,b,"LINESTRING (0 0, 3 0)"\n'
    with pytest.warns(InterdictionWarning, match="put 'b' in two places"):
        read(saved(f"from,to,geometry\n{lines}"), lengths="planar")


def test_nested_graphs_have_their_own_direction(saved):
    inner = '<graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b"/></graph>'
    body = f'<node id="G">{inner}</node><node id="c"/><edge source="c" target="b"/>'
    network = read(saved(graphml(body, "undirected"), "a.graphml"))
    assert network.vertices == ("a", "b", "c")
    assert (network.directed, network.two_way.tolist()) == (True, [False, True])
    assert "G" in read(saved(graphml(body + '<edge source="G" target="c"/>'), "a.graphml")).vertices


def test_spellings_that_the_formats_allow(saved):
    label = '<data key="d"><y:NodeLabel>Mill<y:LabelModel><y:Smart/></y:LabelModel></y:NodeLabel></data>'
    assert read(saved(graphml(f'<node id="n0">{label}</node>'), "a.graphml")).vertices == ("Mill",)
    assert rows(read(saved("Le Mans\tTours\t{'weight': 2}\n", "a.txt"))) == [("Le Mans", "Tours", 2, 1)]
    gml = "graph [ node [ id 01 ] node [ id +2 ] edge [ source 1 target 2 weight 3# km\n cost 2 ] ]"
    assert rows(read(saved(gml, "a.gml"))) == [("1", "2", 3, 2)]


@pytest.mark.parametrize(
    "build",
    [
        lambda data: Network.from_networkx(networkx.Graph([(0, 1, data)])),
        lambda data: Network.from_igraph(
            igraph.Graph([(0, 1)], edge_attrs={k: [v] for k, v in data.items()})
        ),
    ],
)
def test_graphs_choose_their_attributes_as_files_do(build):
    assert rows(build({"Weight": 3, "Cost": 2})) == [("0", "1", 3, 2)]
    assert build({"length": "8.5"}).weights.tolist() == [8.5]
    assert "weight 'length'" in notes(build({"length": 3, "osmid": 7}))
    for data, weight, message in [
        ({"travel_time": 9, "length": 3}, 3, "could be any of"),
        ({"length": "far"}, 1, "'length' cannot serve"),
        ({"ohms": 4}, 1, "every edge weighs 1"),
    ]:
        with pytest.warns(InterdictionWarning, match=message):
            assert np.array_equal(build(data).weights, [weight])
