import math

import pytest

from interdiction.errors import InputError, InterdictionWarning
from interdiction.io import read
from tests.io.samples import SAMPLES, notes, rows

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("ends", ["source,target", "u,v", "bus0,bus1", "StartNode,EndNode", "node_a,Node B"])
def test_usual_ends_are_recognised_and_reported(saved, ends):
    network = read(saved(f"length_m,{ends}\n5,x,y\n"))
    assert rows(network) == [("x", "y", 5, 1)]
    assert all(repr(name) in notes(network) for name in [*ends.split(","), "length_m"])


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("von,nach,km,x", {}, r"'von', 'nach', 'km', 'x'.*--from \(from_column=\)"),
        ("from,to,u,v", {}, "not clear which columns hold the ends"),
        ("from,to,length,capacity", {}, r"'length', 'capacity'.*--weight \(weight=\)"),
        ("from,to,length,length", {"weight": "length"}, "'length#1', 'length#2'"),
        ("from,to,length,x", {"weight": "lenght"}, "Did you mean 'length'"),
        ("from,to,ohms,x", {"weighted": True}, "--weight.*'ohms', 'x'"),
        ("from,to,Cost,Attackable", {"weighted": True}, "--weight.*'Cost'"),
        ("from,to,w,x", {"from_column": "to", "to_column": "to"}, "both name"),
        ("from,to,w,x", {"lengths": "planar"}, "no coordinates"),
        ("from,to,w,x", {"lengths": "planar", "weight": "w"}, "only one"),
        ("from,to,w,x", {"lengths": "road"}, "great-circle or planar"),
        ("from,to,w,protected", {}, "line 2: 'protected' is '4'"),
    ],
)
def test_an_unclear_choice_is_refused(saved, header, options, message):
    with pytest.raises(InputError, match=message):
        read(saved(f"{header}\n1,2,3,4\n"), **options)


def test_weights_may_be_wanted_or_not(saved):
    path = saved("from,to,ohms\na,b,5\n")
    with pytest.warns(InterdictionWarning, match="every edge weighs 1"):
        assert rows(read(path)) == [("a", "b", 1, 1)]
    assert rows(read(path, weighted=False, weight="OHMS")) == [("a", "b", 5, 1)]
    assert rows(read(saved("from,to,length,capacity\na,b,,x\n"), weighted=False)) == [("a", "b", 1, 1)]
    assert "every edge weighs 1" in notes(read(saved(",from,to\n0,a,b\n"), weighted=True))


def test_a_named_column_serves_for_that_alone(saved):
    path = saved("StartNode,EndNode,Cost,Attackable\na,b,10,1\nb,c,2,0\n")
    network = read(path, weight="Cost", weighted=True)
    assert rows(network) == [("a", "b", 10, 1), ("b", "c", 2, math.inf)]
    assert "'Attackable' is 0 or no cannot be removed: 1 of 2" in notes(network)
    assert rows(read(path, cost="Cost", weighted=True))[0] == ("a", "b", 1, 10)
    assert rows(read(path, cost="Cost", weight="Cost"))[0] == ("a", "b", 10, 10)
    assert rows(read(path, from_column="EndNode", weight="Cost"))[0] == ("b", "a", 10, 1)


def test_protection_and_ids(saved):
    path = saved("tag,from,to,w,cost,buried\n007,a,b,1,2,Yes\nx,b,c,1,3,\ny,c,a,1,inf,no\n")
    network = read(path, protected="buried", edge_id="tag")
    assert network.costs.tolist() == [math.inf, 3, math.inf]
    assert network.edge_ids == ("007", "x", "y")
    assert read(saved("line,u,v,w\nred,a,b,1\nred,b,c,1\n")).edge_ids is None


def test_columns_without_a_header_go_by_number(saved):
    assert rows(read(saved("a b 3 4\n"), weight=4, cost="3")) == [("a", "b", 4, 3)]
    assert rows(read(saved("a b 3\n"), cost=3)) == [("a", "b", 1, 3)]
    path = saved("9 1 2 3 4\n")
    assert rows(read(path, from_column=2, to_column=3, weight=5)) == [("1", "2", 4, 1)]
    with pytest.raises(InputError, match="not clear"):
        read(path)
    with pytest.raises(InputError, match="no header, so give a number"):
        read(path, weight="length")


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"a.csv"}))
@pytest.mark.parametrize("option", ["from_column", "to_column", "weight", "cost", "protected", "edge_id"])
def test_an_option_that_cannot_apply_is_an_error(saved, name, option):
    with pytest.raises(InputError, match=f"{option}="):
        read(saved(SAMPLES[name], name), **{option: "absent"})


def test_vertices_lie_at_the_tips_of_lines_drawn_either_way(saved):
    path = saved(
        "bus0,bus1,geometry\n"
        "a,b,'LINESTRING(10 51,3 3,10 50)'\n"
        "b,c,'LINESTRING (10 51, 11 51)'\n"
        "d,c,'MULTILINESTRING Z ((11 51 0, 4 4 0), (5 5 0, 11 55 0))'\n"
    )
    with pytest.warns(InterdictionWarning, match="Some lines bend"):
        network, on_earth = read(path, lengths="planar"), read(path, lengths="great-circle")
    assert network.coordinates.tolist() == [[10, 50], [10, 51], [11, 51], [11, 55]]
    assert network.weights.tolist() == [1, 1, 4]
    assert on_earth.geographic
    assert on_earth.weights.tolist() == pytest.approx([111.195, 69.977, 444.78], abs=0.01)
