"""Small nets, against pandapower's own answers."""

import copy
import gzip
import json
import math
import sys

import numpy as np
import pytest

from interdiction import InputError, InterdictionWarning, rank, read, solve
from interdiction.io._files import limits
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
]


@pytest.fixture(scope="module")
def pp():
    return pytest.importorskip("pandapower")


@pytest.fixture
def net(pp):
    """Three voltages, with taps, a phase shift, both kinds of switch, and things that are switched off."""
    net = pp.create_empty_network(sn_mva=7)
    for index, volts in {10: 110, 11: 110, 12: 110, 20: 20, 21: 20, 22: 20, 30: 10, 13: 110, 14: 110}.items():
        pp.create_bus(
            net, volts, index=index, name=f"B{index}", in_service=index != 14, geodata=(8 + index / 99, 48)
        )
    pp.create_ext_grid(net, 10)
    for ends, length, more in [
        ((10, 11), 30, {"parallel": 2, "df": 0.8, "max_loading_percent": 70}),
        ((11, 12), 12, {"name": "Ring"}),
        ((10, 13), 25, {}),
        ((10, 12), 9, {"in_service": False}),
        ((10, 12), 7, {}),
        ((12, 14), 7, {}),
    ]:
        pp.create_line(net, *ends, length, "149-AL1/24-ST1A 110.0", **more)
    for ends in ((20, 21), (21, 22)):
        pp.create_line(net, *ends, 3, "NA2XS2Y 1x240 RM/25 12/20 kV")
    pp.create_switch(net, 12, 4, "l", closed=False)
    pp.create_switch(net, 12, 13, "b")
    pp.create_switch(net, 20, 22, "b", closed=False)
    pp.create_transformer_from_parameters(net, 11, 20, 25, 110, 21, 0.3, 12, 14, 0.07, shift_degree=2)
    pp.create_transformer3w(net, 12, 22, 30, "63/25/38 MVA 110/20/10 kV", tap_pos=3)
    for bus, amount in {21: 9, 22: 4, 30: 11, 14: 5, 11: 20}.items():
        pp.create_load(net, bus, amount, scaling=0.5)
    pp.create_load(net, 21, 99, in_service=False)
    pp.create_shunt(net, 12, 0, p_mw=0.5)
    pp.create_sgen(net, 20, 2, scaling=0.5)
    pp.create_gen(net, 11, 6, max_p_mw=8)
    return net


def test_ratings_supplies_and_demands(net):
    network = read(net)
    ratings = dict(zip(network.edge_ids, network.edge_column("rating"), strict=True))
    assert ratings.keys() == {
        *(f"line {at}" for at in (0, 1, 2, 6, 7)),
        *("trafo 0", "trafo3w 0 hv", "trafo3w 0 mv", "trafo3w 0 lv", "switch 1"),
    }
    assert ratings["line 0"] == pytest.approx(math.sqrt(3) * 110 * 0.47 * 2 * 0.8 * 0.7)
    assert [ratings[f"trafo3w 0 {side}"] for side in ("hv", "mv", "lv")] == [63, 25, 38]
    assert network.costs[network.edge_ids.index("switch 1")] == math.inf
    supply, demand = (
        dict(zip(network.vertices, network.vertex_column(name), strict=True)) for name in AMOUNTS
    )
    assert {bus: amount for bus, amount in supply.items() if amount} == {"B10": math.inf, "B11": 8, "B20": 1}
    assert sum(demand.values()) == 22.5
    assert network.geographic


AMOUNTS = "supply", "demand"


def flows_in(pp, net):
    pp.rundcpp(net)
    found = {f"line {at}": flow for at, flow in net.res_line.p_from_mw.items()}
    found |= {f"trafo {at}": flow for at, flow in net.res_trafo.p_hv_mw.items()}
    return found | {f"trafo3w 0 {side}": net.res_trafo3w[f"p_{side}_mw"][0] for side in ("hv", "mv", "lv")}


def test_the_loadings_are_those_of_its_own_dc_flow(pp, net):
    pp.create_dcline(net, 10, 21, 2, 5, 0.1, 1, 1, max_p_mw=300)
    network = read(net)
    ranking, compared = rank(PowerFlowInterdiction(network)), 0
    ratings = dict(zip(network.edge_ids, network.edge_column("rating"), strict=True))
    for loss, loading in zip(ranking, ranking.columns["worst_loading"], strict=True):
        kind, index, *_ = network.edge_ids[loss.index].split()
        if loading is not None and kind in ("line", "trafo"):
            after = copy.deepcopy(net)
            after[kind].loc[int(index), "in_service"] = False
            flows = flows_in(pp, after) | {"dcline 0": 2}
            peak = max(100 * abs(flows[name]) / ratings[name] for name in ratings.keys() & flows.keys())
            assert loading == pytest.approx(peak, rel=1e-6)
            compared += 1
    assert compared == 6


def test_the_lost_demand_is_that_of_its_unsupplied_buses(pp, net):
    from pandapower.topology import unsupplied_buses

    net.line.loc[6, "in_service"] = net.gen["in_service"] = net.sgen["in_service"] = False
    network = read(net)
    for loss in rank(SupplyInterdiction(network)):
        kind, index, *_ = network.edge_ids[loss.index].split()
        if kind in ("line", "trafo"):
            after = copy.deepcopy(net)
            after[kind].loc[int(index), "in_service"] = False
            lost = [network.vertex(f"B{bus}") for bus in unsupplied_buses(after)]
            assert loss.damage == network.vertex_column("demand")[lost].sum()


def test_a_file_reads_as_the_live_net_does_which_stays_unchanged(pp, net, tmp_path):
    before = pp.to_json(net)
    live = read(net)
    assert pp.to_json(net) == before
    (tmp_path / "net.json.gz").write_bytes(gzip.compress(before.encode()))
    saved = read(tmp_path / "net.json.gz")
    assert (saved.vertices, saved.edge_ids, saved.origin.notes) == (
        live.vertices,
        live.edge_ids,
        live.origin.notes,
    )
    assert saved.edge_column("reactance") == pytest.approx(live.edge_column("reactance"))
    assert np.array_equal(saved.coordinates, live.coordinates)


def test_a_dc_line_runs_one_way_in_both_problems(pp):
    net = pp.create_empty_network()
    buses = [pp.create_bus(net, 20) for _ in range(3)]
    pp.create_ext_grid(net, 1)
    pp.create_line(net, 1, 1, 3, "NA2XS2Y 1x240 RM/25 12/20 kV")
    pp.create_loads(net, buses, [5, 0, 7])
    for ends in ((0, 1), (1, 2)):
        pp.create_dcline(net, *ends, 1, 0, 0, 1, 1, max_p_mw=6)
    for kind in (SupplyInterdiction, PowerFlowInterdiction):
        assert solve(kind(read(net), budget=0)).value == 6


def test_what_cannot_be_represented_gets_a_warning(pp, net):
    pp.create_storage(net, 21, 1, 4)
    with pytest.warns(InterdictionWarning, match="'storage' were left out"):
        read(net)


def test_a_file_runs_no_code_and_opens_no_other_file(pp, net, tmp_path, monkeypatch):
    (tmp_path / "planted.py").write_text("class Thing:\n    pass\n")
    monkeypatch.syspath_prepend(tmp_path)
    planted = {"_module": "planted", "_class": "Thing", "_object": "{}"}
    data = json.loads(pp.to_json(net))
    content, lines = data["_object"], json.loads(data["_object"]["line"]["_object"])
    lines["data"][0][0] = planted
    content["line"] |= {"_object": json.dumps(lines), "_module": "planted", "engine": planted}
    content |= {"extra": planted, "name": planted, "std_types": {"line": planted}}
    (tmp_path / "net.json").write_text(json.dumps(data))
    assert read(tmp_path / "net.json").edge_count == 10
    assert "planted" not in sys.modules
    content["line"]["_object"] = str(tmp_path / "net.json")
    (tmp_path / "net.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match="table 'line' is not in the file itself"):
        read(tmp_path / "net.json")


def test_a_net_that_is_too_large_or_cut_short_is_refused(pp, net, tmp_path, monkeypatch):
    (tmp_path / "net.json").write_text(pp.to_json(net)[:900])
    with pytest.raises(InputError, match=r"net\.json, line \d+: It is not valid JSON"):
        read(tmp_path / "net.json")
    monkeypatch.setattr(limits, "MAX_WHOLE_TEXT", 500)
    with pytest.raises(InputError, match="more than 500 characters"):
        read(tmp_path / "net.json")
