import math
import pickle

import attrs
import igraph
import networkx
import numpy as np
import pytest

from interdiction import Edge, InputError, Network

ROWS = [("a", "b", 3, 1), ("a", "b", 4, 2), ("c", "c", 0.5, math.inf)]


def rows(network):
    return [attrs.astuple(network.edge(at))[1:5] for at in range(network.edge_count)]


def test_every_constructor_keeps_the_positions_of_parallel_edges_and_loops():
    multigraph = networkx.MultiGraph()
    multigraph.add_edges_from((tail, head, {"km": km, "cost": cost}) for tail, head, km, cost in ROWS)
    networks = [
        Network.from_edges(ROWS),
        Network.from_arrays([0, 0, 2], [1, 1, 2], [3, 4, 0.5], [1, 2, math.inf], vertices="abc"),
        Network.from_igraph(igraph.Graph.TupleList(ROWS, edge_attrs=["weight", "cost"])),
        Network.from_networkx(multigraph, weight="km"),
    ]
    assert [rows(network) for network in networks] == [ROWS] * 4


def test_weights_and_costs_default_to_one():
    assert Network.from_edges([(1, 2)]).edge(0) == Edge(0, "1", "2", 1, 1)


def test_vertices_that_print_alike_stay_distinct():
    assert Network.from_edges([(7, "7"), ("7", "7#2")]).vertices == ("7", "7#3", "7#2")


def test_it_cannot_be_changed_even_through_its_input_or_a_pickle():
    weights = np.array([1.0])
    network = Network.from_arrays([0], [1], weights)
    weights[0] = 9
    for copy in (network, pickle.loads(pickle.dumps(network))):
        assert copy.weights[0] == 1
        with pytest.raises(ValueError, match="read-only"):
            copy.weights[0] = 2
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            copy.directed = True


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("a", "b", -1), "weight of edge 1 is -1"),
        (("a", "b", math.nan), "weight of edge 1 is nan"),
        (("a", "b", math.inf), "weight of edge 1 is inf"),
        (("a", "b", 1, -2), "cost of edge 1 is -2"),
        (("a", "b", "3"), "weight of edge 1 is '3'"),
        (("a", "b", 2**53 + 1), r"weight of edge 1 is beyond 2\^53"),
        (("a",), "Edge 1 is"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=message):
        Network.from_edges([("a", "b", 0.5, 1), row])


def test_arrays_must_agree():
    with pytest.raises(InputError, match="2 tails but 1 weights"):
        Network.from_arrays([0, 1], [1, 2], [5])
    with pytest.raises(InputError, match="Edge 0 ends at vertex -1"):
        Network.from_arrays([-1], [1])


def test_an_unknown_vertex_or_attribute_suggests_others():
    with pytest.raises(InputError, match="Did you mean 'Berlin'"):
        Network.from_edges([("Berlin", "Kiel")]).vertex("berlin")
    with pytest.raises(InputError, match=r"no attribute 'km'.*length"):
        Network.from_networkx(networkx.Graph([(1, 2, {"length": 3})]), weight="km")
