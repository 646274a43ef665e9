import csv
import json

import attrs
import networkx as nx
import pytest

from interdiction import (
    Failure,
    Hardening,
    InputError,
    Result,
    harden,
    read,
    read_result,
    sweep_defences,
    to_json,
    write_result,
)
from interdiction_plugins.mst import MSTInterdiction
from tests.plot.drawn import EXAMPLE
from tests.test_items import Towns


@pytest.fixture(scope="module")
def problem():
    return MSTInterdiction(read(EXAMPLE), budget=6)


@pytest.fixture(scope="module")
def result(problem):
    return harden(problem, 3)


def test_the_keys_are_those_of_the_contract(result):
    data = to_json(result)
    assert set(data) == {
        *("format", "problem", "budget", "defence", "baseline", "seconds", "hardened", "cost"),
        *("undefended", "value", "bound", "gap", "status", "attack", "undefended_attack"),
    }
    assert (data["undefended"], data["value"], data["attack"]) == (1384, 1353, to_json(result.attack))


@pytest.mark.parametrize(("budget", "defence"), [(6, 3), (8, 1), (2, float("inf")), (0, 0)])
def test_it_loads_as_it_was_saved(problem, tmp_path, budget, defence):
    found = harden(attrs.evolve(problem, budget=budget), defence)
    write_result(found, tmp_path / "h.json")
    assert read_result(tmp_path / "h.json") == read_result(tmp_path / "h.json", Hardening) == found


def test_the_kind_is_checked_and_details_do_not_decide_it(result, tmp_path):
    solved, path = attrs.evolve(result.attack, details={"hardened": [], "attack": {}}), tmp_path / "r.json"
    write_result(solved, path)
    assert read_result(path) == solved
    with pytest.raises(InputError, match=r"r\.json: It holds a Result, not a Hardening"):
        read_result(path, Hardening)
    write_result(result, path)
    with pytest.raises(InputError, match="It holds a Hardening, not a Result"):
        read_result(path, Result)
    path.write_text(json.dumps(to_json(result) | {"attack": 3}))
    with pytest.raises(InputError, match="damaged: 'attack'"):
        read_result(path)


@pytest.mark.filterwarnings("ignore:.*longitude")
def test_every_format_marks_all_three(problem, result, tmp_path):
    for suffix in ("csv", "geojson", "graphml"):
        write_result(result, tmp_path / f"h.{suffix}", network=problem.network)
    write_result(result, tmp_path / "alone.graphml")
    features = json.loads((tmp_path / "h.geojson").read_text())["features"]
    tables = [
        list(csv.DictReader((tmp_path / "h.csv").read_text().splitlines())),
        [feature["properties"] for feature in features],
        *([row for *_, row in nx.read_graphml(path).edges(data=True)] for path in tmp_path.glob("*.graphml")),
    ]
    marks = {
        "hardened": result.hardened,
        "removed_before": (5, 6, 18),
        "removed_after": result.attack.removed,
    }
    for rows in tables:
        for key, edges in marks.items():
            assert {int(row["index"]) for row in rows if str(row[key]) == "True"} == set(edges)
    (row,) = (row for row in tables[1] if row["id"] == "L07")
    assert (row["cost"], row["hardening_cost"]) == (3, 1)


def test_items_are_mapped_by_the_edges_that_go_with_them(problem, tmp_path):
    found = harden(Towns(problem.network, budget=1), 1)
    write_result(found, tmp_path / "h.graphml", network=problem.network)
    graph = nx.read_graphml(tmp_path / "h.graphml")
    left = {row["index"] for *_, row in graph.edges(data=True) if row["removed_after"]}
    assert left == {edge.index for edge in found.attack.lost_edges} != set()
    assert graph.graph["hardened"] == found.items[0].name


def test_a_curve_with_a_failure(problem, tmp_path):
    outcomes = [Failure("mst", 9, ValueError("no")), *sweep_defences(problem, [1, 3])]
    data = to_json(outcomes)
    assert (data["budget"], data["results"][0]) == (6, {"defence": 9, "error": "ValueError: no"})
    write_result(outcomes, tmp_path / "c.graphml", network=problem.network)
    rows = [row for *_, row in nx.read_graphml(tmp_path / "c.graphml").edges(data=True) if row["hardened"]]
    least = {row["index"]: row["least_defence"] for row in rows}
    assert least == dict.fromkeys(outcomes[2].hardened, 3) | dict.fromkeys(outcomes[1].hardened, 1)
