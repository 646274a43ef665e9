"""A small water network, against WNTR's own answers."""

import copy
import io
import sys

import pytest

from interdiction import InputError, rank, read
from interdiction.io._files import limits
from interdiction_plugins.max_flow import SupplyInterdiction

MODEL = """[TITLE]
Wasserwerk Süd
[JUNCTIONS]
A 0 0
B 0 12 day
C 0 5
D 0 3
E 0 2
[RESERVOIRS]
R 50
[PIPES]
1 A B 100 300 100 0 Open
2 B C 100 300 100 0 Open
3 D B 100 300 100 0 CV
4 C D 100 300 100 0 Open
5 A C 100 300 100 0 Closed
6 B E 100 300 100 0 Closed
[PUMPS]
P R A HEAD curve
[VALVES]
V D E 300 PRV 30 0
[PATTERNS]
day 0.5 1 3 1.5
[CURVES]
curve 30 20
[CONTROLS]
{control}
[OPTIONS]
Units LPS
Demand Multiplier 2
[COORDINATES]
R 0 0
A 1 0
B 2 0
C 2 1
D 3 1
E 4 1
[VERTICES]
2 2.5 0.5
[END]
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:::wntr")
def test_the_lost_demand_is_that_of_its_isolated_junctions(tmp_path):
    wntr = pytest.importorskip("wntr")
    (tmp_path / "town.inp").write_text(MODEL.format(control=""))
    model, network = wntr.network.read_inpfile(str(tmp_path / "town.inp")), read(tmp_path / "town.inp")
    average = 1000 * wntr.metrics.average_expected_demand(model)
    assert network.vertex_column("demand")[:5] == pytest.approx(average.to_numpy())
    assert network.edge_ids == read(model).edge_ids == ("1", "2", "3", "4", "P", "V")
    assert network.edge_data["geometry"][1] == "LINESTRING (2.0 0.0, 2.5 0.5, 2.0 1.0)"
    assert (network.geographic, network.origin.units["demand"]) == (False, "LPS")
    for loss in rank(SupplyInterdiction(network)):
        after = copy.deepcopy(model)
        after.options.time.duration = 0
        after.options.hydraulic.demand_model = "PDD"
        link = after.get_link(network.edge_ids[loss.index])
        link.initial_status = link._user_status = wntr.network.LinkStatus.Closed
        served = wntr.sim.WNTRSimulator(after).run_sim().node["demand"].iloc[0]
        assert loss.damage == pytest.approx(average[served[average.index] < 1e-7].sum())


@pytest.mark.slow
def test_a_closed_pipe_counts_if_a_control_opens_it_in_any_encoding():
    pytest.importorskip("wntr")
    controls = "LINK 5 OPEN AT TIME 2\nLINK 6 CLOSED AT TIME 2"
    network = read(io.BytesIO(MODEL.format(control=controls).replace("Units LPS", "").encode("utf-16")))
    assert network.origin.units["demand"] == "GPM"
    assert {"5", "6"} & {*network.edge_ids} == {"5"}


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "wntr", None)
    with pytest.raises(InputError, match=r"needs wntr, .* pip install '\.\[epanet\]'"):
        read(io.StringIO(MODEL))


def test_too_many_pipes_are_refused_before_the_library_sees_them(monkeypatch):
    monkeypatch.setitem(sys.modules, "wntr", None)
    monkeypatch.setattr(limits, "MAX_EDGES", 4)
    with pytest.raises(InputError, match="more than 4 edges"):
        read(io.StringIO(MODEL))


def test_a_model_of_sewers_is_named_and_refused():
    with pytest.raises(InputError, match="SWMM"):
        read(io.StringIO("[OPTIONS]\nFLOW_UNITS CFS\n[JUNCTIONS]\nJ1 0\n[CONDUITS]\n"))


@pytest.mark.parametrize("lines", ["Q R B HEAD curve SPEED 0", "Q R B HEAD curve\n[STATUS]\nQ 0"])
def test_a_pump_that_stands_still_is_no_backup(lines):
    pytest.importorskip("wntr")
    text = MODEL.format(control="").replace("[VALVES]", f"{lines}\n[VALVES]")
    ids = read(io.StringIO(text)).edge_ids
    assert {"P", "Q"} & {*ids} == {"P"}


def test_a_pipe_to_nowhere_is_named():
    pytest.importorskip("wntr")
    with pytest.raises(InputError, match=r"'Z'.*line 13"):
        read(io.StringIO(MODEL.format(control="").replace("2 B C", "2 B Z")))
