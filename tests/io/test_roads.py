"""Directions, zones and trips, as the programs of transport planners write them."""

import io
import math
import random

import networkx as nx
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InputError, InterdictionWarning, read, solve
from interdiction.cli import main
from interdiction_plugins.max_flow import MaxFlowInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from tests import brute

# From, to and minutes. The second and the seventh are the one-way streets.
TOWN = [(1, 2, 4), (2, 3, 3), (3, 4, 5), (4, 5, 2), (5, 6, 6), (6, 1, 7), (2, 5, 4), (3, 6, 9)]
TRIPS = "orig,dest,flow\n1,4,30\n1,6,10\n4,1,20\n4,6,50\n6,4,15\n"


def table(header, row):
    return "\n".join([header, *(row(*street, street[0] == 2) for street in TOWN)]) + "\n"


def both_ways(header, row):
    return table(header, lambda a, b, t, one: row(a, b, t, one) + ("" if one else "\n" + row(b, a, t, one)))


PLAIN = table("from,to,minutes", lambda a, b, t, one: f"{a},{b},{t}")


@pytest.fixture
def travel(tmp_path, capsys):
    def report(links, *options, trips=TRIPS, vertices=None):
        words = ["solve", "--problem", "travel", "--penalty", "60", "--budget", "1", *options]
        for flag, name, text in (
            ([], "links", links),
            (["--trips"], "trips", trips),
            (["--vertices"], "nodes", vertices),
        ):
            if text is not None:
                (tmp_path / f"{name}.csv").write_text(text)
                words += [*flag, str(tmp_path / f"{name}.csv")]
        with pytest.raises(SystemExit):
            main(words)
        return "".join(capsys.readouterr())

    return report


AB_BA = table("A_NODE,B_NODE,AB_TIME,BA_TIME", lambda a, b, t, one: f"{a},{b},{t},{0 if one else t + 3}")
ARCS = both_ways("from_id,to_id,time", lambda a, b, t, one: f"{a},{b},{t}")


@pytest.mark.parametrize(
    ("links", "options", "said"),
    [
        (
            table(
                "a_node,b_node,direction,distance",
                lambda a, b, t, one: f"{a},{b},{one * (1 if b == 3 else -1)},{t}",
            ),
            [],
            "1,150 to 1,760",
        ),
        (
            table("source,target,cost,reverse_cost", lambda a, b, t, one: f"{a},{b},{t},{-1 if one else t}"),
            ["--weight", "cost"],
            "1,190 to 2,160",
        ),
        (
            table(
                "source,target,cost,reverse_cost,cost_s,reverse_cost_s",
                lambda a, b, t, one: f"{b},{a},{-0.1 if one else 0.1},0.1,{-t if one else t},{t}",
            ),
            ["--weight", "cost_s"],
            "1,190 to 2,160",
        ),
        (AB_BA, ["--weight", "AB_TIME"], "If 'BA_TIME' is for the way back"),
        (AB_BA, ["--weight", "AB_TIME", "--reverse-weight", "BA_TIME"], "1,370 to 2,310"),
        (
            both_ways("u,v,oneway,length", lambda a, b, t, one: f"{a},{b},{one},{t}"),
            ["--merge-opposite"],
            "1,190 to 2,160",
        ),
        (ARCS, ["--weight", "time"], "If the rows are arcs, give --directed"),
        (ARCS, ["--weight", "time", "--directed"], "1,190 to 2,090"),
        (ARCS, ["--weight", "time", "--merge-opposite"], "1,190 to 2,160"),
        (ARCS, ["--weight", "time", "--merge-opposite", "--undirected"], "1,090 to 1,580"),
        (ARCS, ["--directed", "--undirected"], "say opposite things"),
        (
            table("u,v,length,junction", lambda a, b, t, one: f"{a},{b},{t},{'roundabout' * one}"),
            [],
            "1,190 to 2,160",
        ),
        (
            table("u,v,length,oneway", lambda a, b, t, one: f"{b},{a},{t},{-1.0 * one + 0}"),
            [],
            "1,190 to 2,160",
        ),
        (
            table("u,v,length,access", lambda a, b, t, one: f"{a},{b},{t},{'no' * one}"),
            [],
            "Warning: 'access' is 'no'",
        ),
        (
            table("u,v,length,allowed_uses", lambda a, b, t, one: f"{a},{b},{t},{'WALK' if one else 'ALL'}"),
            [],
            "Warning: 'allowed_uses' is 'WALK'",
        ),
    ],
)
def test_directions(travel, links, options, said):
    assert said in travel(links, *options)


@pytest.mark.parametrize(
    "trips",
    [
        ",1,4,6\n1,5,30,10\n4,20,8,50\n6,0,15,3\n",
        "zone;1;4;6\n1;0;30,0;10\n4;20;0;50\n6;;15;0\n",
        "from \\ to,6,4,1,Total\n1,10,30,0,40\n4,50,0,20,70\n6,0,15,0,15\nTotal,60,45,20,125\n",
    ],
)
def test_a_square_table_of_trips(travel, trips):
    assert "1,090 to 1,580" in travel(PLAIN, "--weight", "minutes", trips=trips)


def test_a_square_table_names_its_bad_cells(travel):
    assert "line 3: The amount" in travel(PLAIN, "--weight", "minutes", trips=",1,4\n1,0,3\n4,many,0\n")
    assert "'9' is no vertex" in travel(PLAIN, "--weight", "minutes", trips=",1,9\n1,0,3\n9,2,0\n")


def test_trips_between_zones_that_the_vertices_place(travel):
    nodes, trips = (
        "node_id,zone_id\n1,\n2,\n3,\n4,1\n5,2\n6,3\n",
        "o_zone_id,d_zone_id,volume\n1,2,100\n1,3,40\n3,2,10\n",
    )
    assert "580 to 1,820" in travel(PLAIN, "--weight", "minutes", trips=trips, vertices=nodes)
    assert "The origin '4' is no" in travel(
        PLAIN, "--weight", "minutes", trips=trips + "4,1,1\n", vertices=nodes
    )


def test_no_route_crosses_a_centroid(travel):
    links = PLAIN + "101,1,0.5\n101,4,0.5\n102,1,0.5\n103,4,0.5\n"
    nodes = "node_id,is_centroid\n" + "".join(f"{at},{int(at > 9)}\n" for at in (*range(1, 7), 101, 102, 103))
    trips = "origin,destination,trips\n102,103,10\n101,102,5\n"
    assert "115 to 165" in travel(links, "--weight", "minutes", trips=trips, vertices=nodes)


def test_whatever_serves_as_an_amount_or_a_yes_counts_in_every_row(travel):
    nodes = "node,pop,facility\n1,100,0\n1,50,0\n3,80,0\n4,200,0\n4,0,1\n6,0,1\n"
    options = PLAIN, "--weight", "minutes", "--demand", "pop"
    assert "1,450 to 1,900" in travel(*options, trips=None, vertices=nodes)
    error = travel(*options, trips=None, vertices=nodes.replace("4,0,1", "4,0,2"))
    assert "Error: The 'facility' of vertex '4', on line 6 of nodes.csv, is '2'" in error


@given(st.integers(0, 2**32), st.sampled_from(["travel", "reach", "path"]), st.sampled_from([None, 4]))
def test_a_weight_for_each_direction_against_brute_force(seed, kind, delay):
    rng = random.Random(seed)
    ends = [(at, (at + 1) % 5) for at in range(5)] + [rng.sample(range(5), 2) for _ in range(3)]
    rows = [(a, b, rng.randint(1, 9), rng.choice([-1, 1, 5, 12])) for a, b in ends]
    text = "from,to,there,back\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    network = read(io.StringIO(text), weight="there", reverse_weight="back")
    trips = [("0", "3", 1)] if kind == "path" else [("0", "3", 2), ("3", "0", 5), ("4", "2", 1)]

    def value(removed):
        graph = nx.empty_graph("01234", nx.MultiDiGraph)
        for at, (a, b, there, back) in enumerate(rows):
            more = (delay or math.inf) if at in removed else 0
            graph.add_edge(str(a), str(b), weight=there + more)
            graph.add_edge(str(b), str(a), weight=back + more if back > 0 else math.inf)
        times = [(nx.floyd_warshall(graph)[a][b], amount) for a, b, amount in trips]
        return sum(amount * (-(time <= 9) if kind == "reach" else min(time, 40)) for time, amount in times)

    common = {"budget": 2, "delay": delay and [delay] * 8}
    problem = {
        "travel": lambda: TravelInterdiction(network, trips=trips, penalty=40, **common),
        "reach": lambda: ReachInterdiction(network, trips=trips, within=9, **common),
        "path": lambda: ShortestPathInterdiction(network, source="0", sink="3", penalty=40, **common),
    }[kind]()
    worst = max(value(removed) for removed, _ in brute.removals([1] * 8, 2))
    assert (solve(problem).value, solve(problem).status) == (abs(worst), "optimal")


def test_a_problem_that_takes_one_weight_refuses_two():
    network = read(io.StringIO("from,to,there,back\na,b,1,2\n"), weight="there", reverse_weight="back")
    with pytest.raises(InputError, match="max-flow takes one"):
        MaxFlowInterdiction(network, source="a", sink="b")


TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 4
<END OF METADATA>
~\tinit\tterm\tcapacity\tlength\tfftt\tb\tpower\tspeed\tcritical_speed\tlanes\t;
1 3 9 1 1 0 4 50 30 2 ;
3 4 9 1 1 0 4 50 30 2 ;
4 3 9 1 1 0 4 50 30 2 ;
4 2 9 1 1 0 4 50 30 2 ;
"""


def test_tntp_connectors_are_not_attacked_and_its_heading_names_other_columns():
    network = read(io.StringIO(TNTP), weight="length")
    assert network.costs.tolist() == [math.inf, 1, 1, math.inf]
    assert {"critical_speed", "lanes", "toll", "link_type"} & {*network.edge_data} == {
        "critical_speed",
        "lanes",
    }


def test_read_warns_where_it_takes_one_way_streets_both_ways():
    text = "from,to,length,oneway\na,b,1,yes\nb,c,1,no\n"
    with pytest.warns(InterdictionWarning, match="directed=True keeps them as arcs"):
        assert not read(io.StringIO(text)).directed


@pytest.mark.parametrize(
    ("start", "said"),
    [
        (b"\x89HDF\r\n\x1a\n", "OMX"),
        (b"\0\0\0\r\n\tOSMHeader", "PBF"),
        (bytes(range(1, 256)), "binary file"),
    ],
)
def test_a_binary_file_is_called_that(start, said):
    with pytest.raises(InputError, match=said):
        read(io.BytesIO(start + b"\x01\x02\xff" * 9))


def trips_of(given):
    network = read(io.StringIO("from,to,length\n0,1,1\n1,2,1\n2,3,1\n3,1,5\n3,4,1\n"))
    trips = TravelInterdiction(network, trips=given, budget=1, penalty=99).trips
    ends = ([int(network.vertices[at]) for at in side] for side in (trips.origins, trips.destinations))
    return sorted(zip(*ends, trips.amounts.tolist(), strict=True))


@pytest.mark.parametrize(
    "rows", [[(3, 4, 100), (4, 1, 50)], [(1, 4, 100), (2, 1, 50)], [(0, 4, 1), (1, 2, 3), (2, 0, 2)]]
)
def test_bare_rows_of_trips_are_no_square_table(rows):
    assert trips_of(pandas.DataFrame(rows)) == rows


def test_a_mistyped_first_origin_is_no_corner():
    with pytest.raises(InputError, match="The origin '9' is no vertex"):
        trips_of(io.StringIO("9,3,4\n1,4,50\n2,3,70\n"))


@pytest.mark.parametrize("labels", [[1, 2, 3], [3, 1, 4], [0, 1, 2, 3]])
def test_a_square_frame_has_its_origins_in_the_index(labels):
    cells = [[0 if a == b else 10 * a + b for b in labels] for a in labels]
    expected = sorted((a, b, 10 * a + b) for a in labels for b in labels if a != b)
    assert trips_of(pandas.DataFrame(cells, index=labels, columns=labels)) == expected


@pytest.mark.parametrize(("street", "ends"), [("a,b,1,1,yes", "ba"), ("a,b,1,1,-1", "ab")])
def test_a_one_way_street_stays_so_beside_a_reverse_weight(street, ends):
    rows = f"from,to,length,reverse_length,oneway\n{street}\nb,c,1,1,no\nc,a,5,5,no\n"
    network = read(io.StringIO(rows), directed=True)
    for (source, sink), length in ((ends, 6), (ends[::-1], 1)):
        assert solve(ShortestPathInterdiction(network, source=source, sink=sink, budget=0)).value == length


def test_osmnx_keeps_the_direction_in_from_and_to():
    edge = read(io.StringIO("u,v,key,osmid,from,to,length\n1,2,0,77,2,1,5\n"), directed=True).edge(0)
    assert (edge.tail, edge.head) == ("2", "1")
