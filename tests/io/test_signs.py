import io

import attrs
import pandas as pd
import pytest

from interdiction import InputError, InterdictionWarning, harden, read, removing_groups, solve
from interdiction_plugins.disconnection import BudgetedDisconnection
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.io.samples import notes, rows

pytestmark = pytest.mark.filterwarnings("error")

LANES = "from_node_id,to_node_id,capacity,lanes\n1,2,1800,3\n2,4,1800,3\n1,3,2000,1\n3,4,2000,1\n"
BUSES = "name,bus0,bus1,s_nom\nL1,A,B,100\nL2,B,C,100\nL3,C,A,100\n"


def text(content, vertices=None, **options):
    return read(io.StringIO(content), vertices=vertices and io.StringIO(vertices), **options)


@pytest.mark.parametrize(
    ("name", "yes", "no"), [("in_service", True, False), ("Active", 1, 0), ("out_of_service", "", "x")]
)
def test_a_line_out_of_service_is_left_out(name, yes, no):
    table = f",from_bus,to_bus,length_km,{name}\n0,0,1,1,{yes}\n1,2,0,,{no}\n2,1,2,4,{yes}\n"
    for network in (text(table), read(pd.read_csv(io.StringIO(table), index_col=0))):
        assert rows(network) == [("0", "1", 1, 1), ("1", "2", 4, 1)]
        assert "out of service" in notes(network)
    with pytest.raises(InputError, match="line 4"):
        text(table.replace(",4,", ",-4,"))


def test_a_column_that_an_option_names_is_left_alone():
    assert text("u,v,w,active\na,b,1,0\nb,c,1,1\n", protected="active").edge_count == 2


@pytest.mark.parametrize(
    ("name", "usual", "odd"),
    [
        ("active", 0, 12.5),
        ("in_service", "x", ""),
        ("initial_status", "Open", "Closed"),
        ("closed", "True", "False"),
        ("highway", "primary", "proposed"),
        ("parallel", 1, 2),
        ("check_valve", "False", "True"),
        ("in_service", "no", "no"),
    ],
)
def test_what_is_not_sure_is_a_warning(name, usual, odd):
    with pytest.warns(InterdictionWarning, match=name):
        assert text(f"u,v,w,{name}\na,b,1,{usual}\nb,c,1,{odd}\n").edge_count == 2
    if usual not in (0, "no"):
        text(f"u,v,w,{name}\na,b,1,{usual}\nb,c,1,{usual}\n")


def test_a_capacity_per_lane():
    with pytest.warns(InterdictionWarning, match=r"--weight 'capacity\*lanes'"):
        text(LANES)
    text(LANES.replace("capacity", "length"))
    network = text(LANES, weight="capacity*lanes", directed=True)
    result = solve(MaxFlowInterdiction(network, source=1, sink=4, budget=1))
    assert (result.baseline, result.value) == (7400, 2000)


@pytest.mark.parametrize("tags", ["primary,roundabout", "motorway,"])
def test_roundabouts_and_motorways_are_one_way_unless_marked(tags):
    table = f"from,to,length,highway,junction,oneway\na,b,1,{tags},MARK\nb,c,5,,,\nc,a,5,,,\n"
    for mark, length in (("", 10), ("no", 1)):
        network = text(table.replace("MARK", mark), directed=True)
        assert solve(ShortestPathInterdiction(network, source="b", sink="a", budget=0)).value == length


def test_directions_in_doubt():
    with pytest.warns(InterdictionWarning, match="between buses.*--undirected"):
        text(BUSES, directed=True, weight="s_nom")
    with pytest.warns(InterdictionWarning, match="forward and backward"):
        text("from,to,length,oneway\na,b,1,F\nb,c,1,F\na,c,1,T\n", directed=True)


def test_empty_columns_do_not_compete():
    network = text("link_id,from_node_id,to_node_id,length,capacity,cost\n1,1,2,5,,\n2,2,3,4,,\n")
    assert rows(network) == [("1", "2", 5, 1), ("2", "3", 4, 1)]
    assert "'cost' is empty" in notes(network)
    assert rows(text("u,v,length,node_A,node_B\n1,2,5,,\n2,3,4,2,3\n")) == rows(network)


def test_buses_go_by_the_index_if_that_fits_better():
    lines = ",from_bus,to_bus\n0,0,1\n1,1,2\n2,1,3\n3,0,3\n"
    buses = ",name,supply,demand\n0,1,100,0\n1,2,0,5\n2,3,0,40\n3,4,0,10\n"
    for vertices in (io.StringIO(buses), pd.read_csv(io.StringIO(buses), index_col=0)):
        network = read(io.StringIO(lines), vertices=vertices, weighted=False)
        result = solve(SupplyInterdiction(network, budget=1))
        assert (result.baseline, result.value) == (55, 15)
    loads = ",bus,demand\n0,3,1\n1,3,2\n2,1,4\n3,0,8\n"
    with pytest.warns(InterdictionWarning, match="no row"):
        assert text(lines, loads, weighted=False).vertex_column("demand", missing=0).tolist() == [8, 4, 0, 3]


def test_units_at_one_bus_add_up():
    units = "name,bus,supply,demand,active\ng1,A,60,,1\ng2,A,60,,1\nl1,C,,100,1\nl2,B,,0,1\n"

    def supplies(table):
        return text(BUSES, table, weighted=False).vertex_column("supply", missing=0).tolist()

    assert supplies(units) == [120, 0, 0]
    with pytest.warns(InterdictionWarning, match="out of service"):
        assert supplies(units.replace("g2,A,60,,1", "g2,A,60,,0")) == [60, 0, 0]
    with pytest.warns(InterdictionWarning, match="the first row counts"):
        supplies(units.replace("active", "cost").replace("g2,A,60,,1", "g2,A,60,,7"))
    with pytest.raises(InputError, match=r"on line 3 of .*'lots'"):
        supplies(units.replace("g2,A,60", "g2,A,lots"))


def test_a_spreadsheet_s_errors_in_a_table():
    with pytest.raises(InputError, match=r"line 3: .*'#REF!'"):
        text("from,to\na,b\n#REF!,b\n")
    with pytest.warns(InterdictionWarning, match="#N/A"):
        text("from,to,w,toll\na,b,1,#N/A\n").edge_column("toll", missing=0)


LINES = "name,from,to,rating{}\nL1,a,b,5{}\nL2,b,c,5{}\nL3,a,c,5{}\n"


def test_a_line_that_is_open_at_one_end_is_left_out():
    network = read(io.StringIO(LINES.format(",connected2", ",True", ",False", ",True")), weighted=False)
    assert network.edge_ids == ("L1", "L3")


def test_a_limit_on_loading_gets_a_warning():
    with pytest.warns(InterdictionWarning, match="'max_loading_percent' is '80'"):
        read(io.StringIO(LINES.format(",max_loading_percent", ",100", ",80", ",100")), weight="rating")


def test_a_bus_out_of_service_takes_its_lines_but_a_load_does_not():
    lines = LINES.format(*[""] * 4)
    buses = io.StringIO("name,demand,in_service\na,1,True\nb,2,False\nc,3,True\n")
    assert read(io.StringIO(lines), vertices=buses, weighted=False).edge_ids == ("L3",)
    loads = io.StringIO("bus,demand,in_service\na,1,True\nb,2,False\nb,2,False\nc,3,True\n")
    with pytest.warns(InterdictionWarning, match="Their vertices stay"):
        assert read(io.StringIO(lines), vertices=loads, weighted=False).edge_count == 3


def test_names_are_ids_if_each_edge_has_its_own_and_positions_still_find_them():
    lines = LINES.format(*[""] * 4)
    assert read(io.StringIO(lines.replace("L2", "L1")), weighted=False).edge_ids is None
    problem = BudgetedDisconnection(read(io.StringIO(lines), weighted=False), budget=1)
    groups = removing_groups(problem, io.StringIO("group,edge\ntower,L1\ntower,2\n"))
    assert groups.members.edges.tolist() == [0, 2]
    assert harden(attrs.evolve(problem, budget=2), 2, defence_costs={0: 9}).hardened == (1, 2)
