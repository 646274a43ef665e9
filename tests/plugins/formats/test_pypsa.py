"""Small networks, against PyPSA's own answers."""

import socket

import pytest

from interdiction import InputError, InterdictionWarning, rank, read, solve
from interdiction.io._files import limits
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
]


@pytest.fixture
def model():
    """Two voltages, a line with a type, a one-way link, and numbers that change with time."""
    pypsa, pandas = pytest.importorskip("pypsa"), pytest.importorskip("pandas")
    model = pypsa.Network()
    model.set_snapshots(pandas.date_range("2030-01-01", periods=3, freq="h"))
    model.add(
        "Bus", [*"abcde"], v_nom=[380, 380, 380, 220, 220], x=[9, 10, 11, 11, 9], y=[50, 51, 50, 49, 49]
    )
    model.add("Line", "ab", bus0="a", bus1="b", type="Al/St 240/40 4-bundle 380.0", length=80, s_nom=90)
    model.add("Line", "bc", bus0="b", bus1="c", x=30, s_nom=100, s_max_pu=[1, 0.4, 1])
    model.add("Line", "ac", bus0="a", bus1="c", x=25, s_nom=60)
    model.add("Line", "de", bus0="d", bus1="e", x=12, s_nom=50)
    model.add("Line", "off", bus0="a", bus1="c", x=1, s_nom=999, active=False)
    model.add(
        "Transformer", ["cd", "ae"], bus0=["c", "a"], bus1=["d", "e"], x=0.1, s_nom=70, tap_ratio=[1.05, 1]
    )
    model.add("Link", "da", bus0="d", bus1="a", p_nom=40, p_set=3)
    model.add("Generator", "coal", bus="a", p_nom=500, p_set=80, control="Slack")
    model.add("Generator", "wind", bus="b", p_nom=60, p_max_pu=[1, 0.25, 0], p_set=10)
    model.add("StorageUnit", "dam", bus="d", p_nom=500)
    model.add("Load", "city", bus="c", p_set=[50, 130, 90])
    model.add("Load", "works", bus="d", p_set=65)
    return model


def served_in(model, lost=None):
    """By PyPSA's own optimisation, with a price on shed load."""
    model = model.copy(snapshots=model.snapshots[1:2])
    model.remove("StorageUnit", "dam")
    model.remove("Line", "off")
    model.generators["p_set"] = model.links["p_set"] = float("nan")
    model.add("Generator", ["shed c", "shed d"], bus=["c", "d"], p_nom=[130, 65], marginal_cost=1)
    for kind in ("Line", "Transformer", "Link"):
        if lost in model.components[kind].static.index:
            model.remove(kind, lost)
    model.optimize(log_to_console=False)
    return 195 - model.objective


def test_the_demand_served_is_that_of_its_own_optimisation(model):
    network = read(model)
    ranking = rank(PowerFlowInterdiction(network))
    assert ranking.baseline == pytest.approx(served_in(model))
    assert ranking.baseline < 195
    for loss in list(ranking)[::3]:
        assert loss.value == pytest.approx(served_in(model, network.edge_ids[loss.index]))


def test_the_loadings_are_those_of_its_own_linear_flow(model):
    model.transformers.loc["ae", "phase_shift"] = 1.5
    network = read(model)
    ranking = rank(PowerFlowInterdiction(network))
    loading = dict(zip(ranking.edges.tolist(), ranking.columns["worst_loading"], strict=True))
    model.remove("Line", ["ac", "off"])
    model.lpf()
    flows = {**model.lines_t.p0.iloc[1], **model.transformers_t.p0.iloc[1]}
    ratings = dict(zip(network.edge_ids, network.edge_column("rating"), strict=True))
    peak = max(100 * abs(flow) / ratings[name] for name, flow in flows.items())
    assert loading[network.edge_ids.index("ac")] == pytest.approx(peak)


def test_a_file_and_a_folder_read_as_the_live_network_without_the_internet(model, tmp_path, monkeypatch):
    live = read(model)
    assert model.lines.x["ab"] == 0
    model.export_to_netcdf(tmp_path / "grid.nc")
    model.export_to_csv_folder(tmp_path / "grid")
    asked = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *place, **_: asked.append(place) or [])
    for saved in map(read, (tmp_path / "grid.nc", tmp_path / "grid")):
        assert (saved.edge_ids, saved.two_way.tolist()) == (live.edge_ids, [True] * 6 + [False])
        assert saved.edge_column("rating").tolist() == [90, 40, 60, 50, 70, 70, 40]
        assert saved.vertex_column("supply").tolist() == [500, 15, 0, 0, 0]
        assert saved.geographic
    assert not asked
    monkeypatch.setattr(limits, "MAX_VERTICES", 4)
    for path in (tmp_path / "grid.nc", tmp_path / "grid"):
        with pytest.raises(InputError, match="more than 4 vertices"):
            read(path)


def test_a_snapshot_is_chosen_by_name(model):
    for name in ("2030-01-01 02:00", "2030-01-01T02:00:00", model.snapshots[2]):
        assert read(model, snapshot=name).vertex_column("demand").sum() == 155
    with pytest.raises(InputError, match=r"no snapshot 'noon'\. They run from '2030-01-01 00:00:00'"):
        read(model, snapshot="noon")
    with pytest.raises(InputError, match="It has no snapshots"):
        read("docs/examples/network.csv", snapshot="noon")


def test_a_link_that_may_run_backwards_does_and_what_is_left_out_gets_a_warning(model):
    before = solve(SupplyInterdiction(read(model), budget=0)).value
    model.links.loc["da", ["p_min_pu", "efficiency"]] = -1, 0.9
    with pytest.warns(InterdictionWarning, match="Link elements have losses"):
        assert solve(SupplyInterdiction(read(model), budget=0)).value == min(before + 40, 195) > before


def test_a_generator_that_must_draw_is_a_load(model):
    before = read(model).vertex_column("demand").sum()
    model.add("Generator", "smelter", bus="e", p_nom=50, p_min_pu=-1, p_max_pu=-1)
    assert read(model).vertex_column("demand").sum() == before + 50


def test_shedding_by_name_and_a_rating_of_0_get_warnings(model):
    model.add("Generator", "c load shedding", bus="c", p_nom=1e6)
    model.add("Line", "new", bus0="a", bus1="b", x=1)
    with pytest.warns(InterdictionWarning) as caught:
        read(model)
    said = " ".join(str(each.message) for each in caught)
    assert "stand for shed load" in said
    assert "are rated at 0" in said
