"""Problems whose items are not edges, or whose operator is not monotone, through the command."""

import csv
import json
import pathlib
import runpy

import attrs
import numpy as np
import pytest

from interdiction import (
    InterdictionProblem,
    InterdictionWarning,
    Network,
    NetworkProblem,
    Oracle,
    Response,
    registry,
    solve,
)
from interdiction.cli import main
from interdiction.io import read_result
from interdiction.testing import check_problem

EXAMPLES = pathlib.Path(__file__).parent.parent / "docs/examples"
KNAPSACK = runpy.run_path(str(EXAMPLES / "knapsack/interdiction_knapsack.py"))["KnapsackInterdiction"]


class Valued(Oracle):
    def __init__(self, value):
        self.value = value

    def respond(self, removed):
        return Response(self.value(removed))


@attrs.frozen(eq=False)
class Depots(InterdictionProblem):
    """Customers go to the nearest depot that is left, or pay 50."""

    name = "depots"
    item_noun = "facility"

    distances: dict

    @classmethod
    def from_file(cls, path):
        return cls(json.loads(path.read_text()))

    @property
    def costs(self):
        return np.ones(len(self.distances))

    @property
    def item_names(self):
        return list(self.distances)

    def oracle(self):
        rows = np.array(list(self.distances.values()))
        return Valued(lambda removed: np.delete(rows, removed, 0).min(0, initial=50).sum())


@attrs.frozen(eq=False)
class Bare(NetworkProblem):
    """The weight of the edges at the lost vertices."""

    name = "bare"

    @property
    def costs(self):
        return np.ones(self.network.vertex_count)

    def touched(self, removed):
        return np.flatnonzero(np.isin(self.network.tails, removed) | np.isin(self.network.heads, removed))

    def oracle(self):
        return Valued(lambda removed: self.network.weights[self.touched(removed)].sum())


@attrs.frozen(eq=False)
class Towns(Bare):
    """The same, with names."""

    name = "towns"
    item_noun = "town"
    item_names = property(lambda self: self.network.vertices)
    edges_lost = Bare.touched


@attrs.frozen(eq=False)
class Fickle(NetworkProblem):
    """Only an odd number of losses does harm."""

    name = "fickle"

    honest: bool = False

    def oracle(self):
        oracle = Valued(lambda gone: 20 + self.network.weights[gone].sum() * (1 if len(gone) % 2 else -1))
        oracle.monotone = not self.honest
        return oracle


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    kinds, get = (
        {kind.name: kind for kind in (Depots, Bare, Towns, Fickle, KNAPSACK)},
        type(registry.problems).get,
    )
    monkeypatch.setattr(type(registry.problems), "get", lambda self, name: kinds.get(name) or get(self, name))
    pathlib.Path("d.json").write_text('{"North": [1, 9], "South": [8, 2], "Mid": [5, 5]}')
    pathlib.Path("n.csv").write_text(
        "from,to,length,wait\na,b,1,5\nb,c,2,1\nc,d,4,2\na,c,4,1\nb,e,3,1\nd,e,9,1\n"
    )

    def run(line, code=0):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        said = capsys.readouterr()
        assert ended.value.code == code, said.err
        return said.err if code else said.out

    return run


def rows(path):
    return list(csv.DictReader(pathlib.Path(path).read_text(encoding="utf-8-sig").splitlines()))


def words(text):
    return " ".join(text.split())


def test_named_items_in_the_report_the_json_and_the_csv(run):
    report = words(run("solve d.json --problem depots --budget 2 --output o.csv"))
    assert "d.json: 3 facilities" in report
    assert "Remove 2 facilities, at a cost of 2 of the budget of 2: facility cost North 1 South 1" in report
    assert [(row["name"], row["kind"]) for row in rows("o.csv")] == [
        ("North", "facility"),
        ("South", "facility"),
    ]

    answer = json.loads(run("solve d.json --problem depots --target 7 --json --output o.json"))
    assert (answer["value"], answer["removed"]) == (7, [{"index": 0, "name": "North", "cost": 1}])
    saved = read_result("o.json")
    assert (saved.item_noun, [item.name for item in saved.items], saved.edges) == ("facility", ["North"], ())


def test_named_items_in_the_other_questions(run):
    assert "facility cost damage North 1 4 South 1 3 Mid 1 0" in words(run("rank d.json --problem depots"))
    points = json.loads(run("front d.json --problem depots --json"))["points"]
    assert (points[-1]["value"], [item["name"] for item in points[-1]["removed"]]) == (
        100,
        ["North", "South", "Mid"],
    )
    run("sweep d.json --problem depots --budgets 1,2 --output o.csv")
    assert [row["value"] for row in rows("o.csv")] == ["7", "10"]
    assert "North" in rows("o.csv")[0]["removed"]


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("d.json --budget 1 --output o.geojson", "Write .json or .csv"),
        ("d.json --budget 1 --plot o.svg", "cannot be drawn as a network"),
        ("n.csv --budget 1", "n.csv: It is no instance of depots"),
        ("none.json --budget 1", "none.json: It cannot be read"),
    ],
)
def test_what_a_problem_without_a_network_refuses(run, line, error):
    assert error in words(run(f"solve {line} --problem depots", code=2))


def test_a_file_brings_its_budget_and_the_option_overrides_it(run):
    pathlib.Path("s.ki").write_text((EXAMPLES / "knapsack/small.ki").read_text() + "a remark\n")
    for options, expected in [("", (5, 19)), ("--budget 0", (0, 23))]:
        answer = json.loads(run(f"solve s.ki --problem knapsack --json {options}"))
        assert (answer["budget"], answer["value"]) == expected


def test_the_knapsack_example_passes_the_kit():
    assert {"worths", "item_names"} <= check_problem([KNAPSACK.from_file(EXAMPLES / "knapsack/small.ki")])


def test_vertices_as_items_list_the_edges_that_go_with_them(run):
    run("solve n.csv --problem towns --budget 1 --output o.json --plot o.svg")
    saved = read_result("o.json")
    assert (saved.value, [item.name for item in saved.items]) == (13, ["d"])
    assert [(edge.tail, edge.head) for edge in saved.lost_edges] == [("c", "d"), ("d", "e")]
    assert "1 town removed" in pathlib.Path("o.svg").read_text()


def test_costs_that_are_not_the_edges_are_solved_with_a_warning_and_no_edges():
    path = Network.from_edges([("a", "b", 1), ("b", "c", 2)])
    with pytest.warns(InterdictionWarning, match="3 costs for 2 edges"):
        result = solve(Bare(path, budget=1))
    assert (result.value, result.removed, result.edges, result.cut_off) == (3, (1,), (), ())


def test_an_operator_that_is_not_monotone(run):
    def answer(line):
        return json.loads(run(f"{line} n.csv --problem fickle --honest --json"))

    assert answer("solve --budget 2")["value"] == 29
    assert answer("solve --target 30")["cost"] == 3
    assert [(point["cost"], point["value"]) for point in answer("front")["points"]] == [
        (0, 20),
        (1, 29),
        (3, 37),
        (5, 42),
    ]
    assert [each["value"] for each in answer("sweep --budgets 2,4")["results"]] == [29, 37]
    assert [edge["damage"] for edge in answer("rank")["edges"]] == [9, 4, 4, 3, 2, 1]
    for line in ("solve --budget 2", "solve --target 30", "front", "sweep --budgets 2,4"):
        assert "set monotone = False" in words(run(f"{line} n.csv --problem fickle", code=2))


def test_delayed_edges_are_not_called_removed(run):
    line = "solve n.csv --problem shortest-path --source a --sink d --delay wait --budget 1 --plot o.svg"
    report = words(run(line))
    assert "Delay 1 edge" in report
    assert "from 7 to 9" in report
    picture = pathlib.Path("o.svg").read_text()
    assert ("Delayed" in picture, "Removed" in picture) == (True, False)
