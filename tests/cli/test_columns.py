"""Columns as fields, and what the command takes from the file."""

import math
import pathlib

import attrs
import pytest

from interdiction import InputError, Network, edge_field, register, registry, vertex_field
from interdiction.arrays import FloatArray, IntArray
from interdiction.testing._source import assignment
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction


@attrs.frozen(eq=False)
class Tolled(MSTInterdiction):
    """A problem with columns."""

    name = "tolled"

    toll: FloatArray = edge_field(help="The toll.")
    load: FloatArray = vertex_field(default="load", missing=0)
    risk: FloatArray | None = edge_field(default=None)
    lanes: IntArray | None = attrs.field(default=None, kw_only=True)

    def describe(self, removed, before, after):
        columns = {name: getattr(self, name) for name in ("toll", "load", "risk", "lanes")}
        return {name: None if cells is None else cells.tolist() for name, cells in columns.items()}


@attrs.frozen(eq=False)
class Piped(ShortestPathInterdiction):
    """A problem whose rows are links unless they say otherwise."""

    name = "piped"
    rows_are_arcs = False


@pytest.fixture(autouse=True)
def registered(monkeypatch, run):
    monkeypatch.setattr(registry.problems, "_registered", {})
    register(Tolled)
    register(Piped)
    pathlib.Path("roads.csv").write_text("from,to,length,cost,n\na,b,2,5,1\nb,c,3,0.5,2\n")


def test_an_option_takes_the_name_of_a_column(run):
    pathlib.Path("towns.csv").write_text("name,Load\nc,9\nb,\na,1\n")
    line = "solve roads.csv --problem tolled --budget 0 --json"
    found = run(f"{line} --toll length --lanes n --vertices towns.csv").json
    assert [found[key] for key in ("toll", "load", "risk", "lanes")] == [[2, 3], [1, 0, 9], None, [1, 2]]
    assert found["baseline"] == 5
    ran = run(f"{line} --toll cost")
    assert (ran.json["toll"], ran.json["load"]) == ([5, 0.5], [0, 0, 0])
    assert "Removing an edge costs 1" in ran.err


@pytest.mark.parametrize(
    ("options", "words"),
    [("", "--toll"), ("--toll fee", "no edge column 'fee'"), ("--toll n --lanes cost", "does not fit int64")],
)
def test_a_bad_column_is_bad_input(run, options, words):
    ran = run(f"solve roads.csv --problem tolled --budget 0 {options}")
    assert ran.code == 2
    assert words in ran.err


@pytest.mark.filterwarnings("ignore:There is no vertex column")
def test_in_python_a_field_takes_a_name_or_numbers():
    network = Network.from_edges([("a", "b")], edge_data={"fee": [4], "note": ["x"], "gap": [None]})
    assert attrs.evolve(Tolled(network, toll="fee"), budget=1).toll.tolist() == [4]
    for toll, words in [([1, 2], "1 in all"), ([-1], "'b'.* is -1"), ([math.inf], "finite"), (None, "shape")]:
        with pytest.raises(InputError, match=words):
            Tolled(network, toll=toll)
    scope = {"Tolled": Tolled}
    exec(assignment("copy", Tolled(attrs.evolve(network, zones=[True, False]), toll=[3])), scope)
    assert (scope["copy"].toll[0], scope["copy"].network.edge_column("fee")[0]) == (3, 4)
    assert scope["copy"].network.zones.tolist() == [True, False]


def test_a_file_may_name_its_source_and_sink(run):
    pathlib.Path("a.max").write_text("p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 4\n")
    assert run("solve a.max --problem max-flow --budget 0 --json").json["value"] == 4
    assert run("solve a.max --problem max-flow --budget 0 --json --sink 2").json["value"] == 5
    ran = run("solve roads.csv --problem max-flow --budget 0 --sink c")
    assert (ran.code, "--source" in ran.err) == (2, True)


def test_rows_may_be_links_unless_they_say_otherwise(run):
    pathlib.Path("pipes.csv").write_text("from,to,length,directed\na,b,2,1\nb,c,3,0\nc,a,9,1\n")
    line = "--problem piped --source c --sink a --budget 0 --json"
    assert run(f"solve roads.csv {line}").json["value"] == 5
    assert run(f"solve pipes.csv {line}").json["value"] == 9
    assert run(f"solve roads.csv {line} --unit-weights").json["value"] == 2
