"""A plugin's own words, terminals and measures reach every output, and old plugins look as they did."""

import ast
import csv
import json
import math
import pathlib
import re

import attrs
import networkx as nx
import numpy as np
import pytest

import interdiction
from interdiction import (
    Front,
    InputError,
    Measure,
    Network,
    NetworkProblem,
    PluginError,
    Ranking,
    Terminals,
    Wording,
    edge_field,
    front,
    harden,
    rank,
    read_result,
    removing_groups,
    removing_vertices,
    solve,
    sweep,
    sweep_defences,
    to_frame,
    to_json,
    write_result,
)
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests.depots import ROADS, Depots

PROBLEM = Depots(ROADS, depots=(0, 3), budget=1)
KINDS = {
    "edges": PROBLEM,
    "vertices": removing_vertices(PROBLEM),
    "groups": removing_groups(PROBLEM, {"first": [0], "others": [2, 3]}),
}


def written(tmp_path, answer, suffix, **options):
    write_result(answer, path := tmp_path / f"out.{suffix}", **{"network": ROADS, **options})
    if suffix == "csv":
        return list(csv.DictReader(path.read_text().splitlines()))
    if suffix == "geojson":
        return [feature["properties"] for feature in json.loads(path.read_text())["features"]]
    return nx.read_graphml(path) if suffix == "graphml" else read_result(path)


def test_the_report_is_in_the_plugins_words():
    lines = [" ".join(line.split()) for line in str(solve(PROBLEM)).splitlines()]
    assert lines[2:5] == [
        "Close 1 edge, at a cost of 1 of the budget of 1:",
        "edge id from to minutes cost",
        "0 R0 hq a 1 1",
    ]
    assert "The driving time rises from 3 to 11, by 8 (267%)." in lines
    start = lines.index("Stranded towns: 0.")
    assert lines[start + 2 : start + 6] == ["Added time, at 2 vertices:", "vertex added time", "a 5", "b 3"]
    assert "Added load, at 1 edge:" in lines
    assert not any("busy" in line.lower() for line in lines)


@pytest.mark.parametrize("kind", ["edges", "groups"])
def test_every_file_has_the_measures_of_a_loaded_result(tmp_path, kind):
    solved = solve(KINDS[kind])
    result = written(tmp_path, solved, "json")
    assert (result, str(result)) == (solved, str(solved))
    assert to_json(result)["findings"][1]["values"] == [5, 3]
    rows = written(tmp_path, result, "csv", whole_network=True)
    assert [(row["removed"], row["added_load"], row["to_added_time"], row["weight"]) for row in rows] == [
        ("True", "0", "5", "1"),
        ("False", "0", "3", "1"),
        ("False", "2", "0", "5"),
        ("False", "0", "0", "9"),
    ]
    features = written(tmp_path, result, "geojson", whole_network=True)
    assert [each["busy"] for each in features[:4]] == [False, False, True, False]
    assert [(each["name"], each["added_time"]) for each in features[4:]] == [("a", 5), ("b", 3)]
    graph = written(tmp_path, result, "graphml")
    assert (graph.nodes["a"]["added_time"], graph.edges["b", "depot"]["added_load"]) == (5, 2)
    assert to_frame(result, ROADS, vertices=True)["added_time"].tolist() == [0, 5, 3, 0]
    assert len(written(tmp_path, result, "csv")) == len(written(tmp_path, result, "geojson")) == 1


def test_a_cut_keeps_its_sentence_and_an_infinite_measure(tmp_path):
    outcomes = sweep(PROBLEM, [1, 2])
    cut = outcomes[1]
    assert cut.status == "disconnected"
    assert "the driving time was 3" in str(cut)
    assert "--penalty" not in str(cut)
    assert written(tmp_path, cut, "json").measures["added_time"].values[0] == math.inf
    assert f"At a budget of 2: {cut.findings[0]}" in outcomes._repr_html_()
    assert to_frame(outcomes, ROADS, vertices=True)["added_time_at_1"].tolist() == [0, 5, 3, 0]


def test_a_hardening_has_the_measures_of_both_attacks():
    result = harden(PROBLEM, 1)
    frame = to_frame(result, ROADS, vertices=True)
    assert (frame["undefended_added_time"].tolist(), frame["added_time"].tolist()) == (
        [0, 5, 3, 0],
        [0, 0, 3, 0],
    )
    assert "the driving time is 3." in str(result)
    assert "Added time, at 1 vertex:" in str(result)


def test_only_protected_terminals_are_safe():
    problem = KINDS["vertices"]
    assert problem.costs.tolist() == [math.inf, 1, 1, 1]
    assert sorted(loss.index for loss in rank(problem)) == [1, 2, 3]


@pytest.mark.parametrize(("anchor", "lost"), [("start", ["c"]), ("end", []), (None, [])])
def test_among_arcs_the_anchors_decide_what_is_cut_off(anchor, lost):
    @attrs.frozen(eq=False)
    class Anchored(ShortestPathInterdiction):
        def terminal_roles(self):
            return [Terminals("gate", [0, 3], anchor=anchor)]

    arcs = Network.from_edges(
        [("a", "b", 1, 9), ("b", "c"), ("c", "d", 1, 9), ("b", "d", 9, 9)], directed=True
    )
    result = solve(Anchored(arcs, source="a", sink="d", budget=1))
    assert [name for part in result.cut_off for name in part] == lost


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "ask",
    [
        solve,
        rank,
        front,
        lambda it: harden(it, 1),
        lambda it: sweep(it, [0, 1]),
        lambda it: sweep_defences(it, [0, 1]),
    ],
    ids=["solve", "rank", "front", "harden", "sweep", "defences"],
)
def test_every_answer_loads_back_and_has_a_frame_and_a_display(tmp_path, kind, ask):
    answer = ask(KINDS[kind])
    loaded = written(tmp_path, answer, "json")
    assert type(loaded) is type(answer)
    assert to_json(loaded) == to_json(answer)
    # A file does not say that all costs were 1, so the opening sentences speak of costs.
    by_cost = re.sub(
        " with 1 closure|, if no more than 1 can be protected", " at a cost of up to 1", answer._repr_html_()
    )
    assert "driving time" in by_cost == loaded._repr_html_()
    assert "<table>" in answer._repr_html_()
    for whole in (False, True):
        rows = written(tmp_path, answer, "csv", whole_network=whole)
        frame = to_frame(answer, network=ROADS, whole_network=whole)
        assert (list(frame.columns), len(frame)) == (list(rows[0]), 4 if whole else len(rows))
    assert written(tmp_path, loaded, "csv") == written(tmp_path, answer, "csv")
    lines = [each for each in written(tmp_path, answer, "geojson", whole_network=True) if "from" in each]
    assert [each["id"] for each in lines] == list(ROADS.edge_ids)


def test_unused_weights_have_no_column_and_a_loss_has_a_total():
    @attrs.frozen(eq=False)
    class Unweighted(Depots):
        wording = Wording(lists_weights=False)

        def findings(self, removed, before, after, details):
            yield Measure.on_vertices(self.network, "lost_parcels", [0, 5, 3, 0], loss=True)

    lines = [
        " ".join(line.split()) for line in str(solve(Unweighted(ROADS, depots=(0, 3), budget=1))).splitlines()
    ]
    assert "edge id from to cost" in lines
    assert "Lost parcels, at 2 vertices, 8 in all:" in lines


def test_a_front_is_saved_like_a_sweep(tmp_path):
    traced = front(PROBLEM)
    rows = written(tmp_path, traced, "csv", network=None)
    assert [(row["cost"], row["value"], row["removed"]) for row in rows] == [
        ("0", "3", ""),
        ("1", "11", "R0"),
    ]
    assert written(tmp_path, traced, "graphml", network=None).edges["hq", "a"]["least_budget"] == 1


@pytest.mark.parametrize(("ask", "kind"), [(rank, Ranking), (front, Front), (solve, None)])
def test_damage_to_any_key_is_refused_or_harmless(tmp_path, ask, kind):
    def variants(value):
        yield from (True, -1, "x", [], {}, 10**30)
        keys = range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
        for key in keys:
            for variant in variants(value[key]):
                copy = value.copy()
                copy[key] = variant
                yield copy

    refused, path = 0, tmp_path / "r.json"
    for data in variants(to_json(ask(PROBLEM))):
        path.write_text(json.dumps(data))
        try:
            str(read_result(path, kind))
        except InputError:
            refused += 1
    assert refused > 100


def test_names_stay_text_in_a_notebook():
    network = attrs.evolve(ROADS, vertices=["<b>", "<script>", "&", "depot"])
    shown = solve(attrs.evolve(PROBLEM, network=network))._repr_html_()
    assert "&lt;script&gt;" in shown
    assert "<script>" not in shown


@pytest.mark.parametrize("values", [[1, 2], [0, 0, math.nan, 0], ["a", "b", "c", "d"]])
def test_a_bad_measure_is_named(values):
    with pytest.raises(PluginError, match="'depth'"):
        Measure.on_vertices(ROADS, "depth", values)


def test_details_may_use_the_names_of_later_keys(tmp_path):
    result = attrs.evolve(solve(PROBLEM), details={"findings": [], "wording": "mine", "wording_": 1})
    assert to_json(result)["wording"] == "mine"
    assert written(tmp_path, result, "json") == result


def test_the_built_in_measures():
    path = solve(ShortestPathInterdiction(ROADS, source="hq", sink="depot", budget=1))
    frame = to_frame(path, ROADS, whole_network=True)
    assert frame["used_before"].tolist() == [True, True, True, False]
    assert frame["used_after"].tolist() == [False, False, False, True]
    grid = solve(SupplyInterdiction(ROADS, supply=[9, 0, 0, 0], demand=[0, 0, 4, 0], budget=2))
    assert to_frame(grid, ROADS, vertices=True)["lost_demand"].tolist() == [0, 0, 4, 0]
    tour = solve(TSPInterdiction(ROADS, budget=1))
    assert "walk_edges" in to_json(tour)
    assert "Walk edges" not in str(tour)


def test_the_whole_network_needs_the_network():
    with pytest.raises(InputError, match="network="):
        to_frame(solve(PROBLEM), whole_network=True)


@attrs.frozen(eq=False)
class OldSupply(NetworkProblem):
    """As a plugin for version 0.1 was written. It even has a field called terminals."""

    name = "supply"
    needs_weights = False
    lowers_value = True

    supply: np.ndarray = attrs.field(kw_only=True)
    demand: np.ndarray = attrs.field(kw_only=True)
    capacity: np.ndarray = edge_field(help="The most that an edge carries.")
    terminals: tuple = ()

    def new(self):
        return SupplyInterdiction(
            self.network, supply=self.supply, demand=self.demand, capacity=self.capacity
        )

    def oracle(self):
        return self.new().oracle()

    def describe(self, removed, before, after):
        return {**self.new().describe(removed, before, after), "penalty": None}


def test_a_plugin_for_the_release_looks_as_it_did(tmp_path):
    amounts = {
        "supply": np.array([9.0, 0, 0, 0]),
        "demand": np.array([0, 0, 10.0, 0]),
        "capacity": [7, 7, 1, 1],
    }
    problem = OldSupply(ROADS, **amounts, budget=1)
    result = solve(problem)
    # The release left these two keys out of the file, and reading it puts them back.
    old = {key: value for key, value in to_json(result).items() if key not in ("findings", "wording")}
    (tmp_path / "old.json").write_text(json.dumps(old))
    assert to_json(read_result(tmp_path / "old.json")) == to_json(result)
    assert str(written(tmp_path, result, "json")).endswith(
        "Of a demand of 10, 7 is lost, at 1 vertex:\n  vertex  lost\n  b          7\n"
        "Even without an attack, 2 cannot be served."
    )
    assert "The value falls" in str(result)
    assert " capacity " in str(rank(problem))
    assert "weight" not in written(tmp_path, result, "csv")[0]
    assert written(tmp_path, result, "graphml").nodes["b"]["lost_demand"] == 7


def test_only_the_adapter_names_a_plugins_key():
    keys = {"penalty", "delay_on_path", "total_demand", "lost_demand", "walk_edges", "walks", "minimum_cut"}
    keys |= {"penalised_pieces", "used_before", "used_after", "supply", "sink"}
    root, found = pathlib.Path(interdiction.__file__).parent, set()
    for path in root.rglob("*.py"):
        name = path.relative_to(root).as_posix()
        # Readers know these words as those of file formats, whose source and sink the command passes on.
        if name.startswith("io/") and not name.startswith("io/_saving/"):
            continue
        texts = {
            node.value for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Constant)
        }
        if texts & (keys - {"sink"} if name == "cli/_fields.py" else keys):
            found.add(name)
    assert found == {"_released.py"}
