import json
import os
import subprocess
import sys

import attrs
import pytest

from interdiction import (
    InterdictionWarning,
    Network,
    NetworkProblem,
    PluginError,
    Strategy,
    StrategyError,
    read,
    register,
    registry,
    solve,
)
from interdiction.io import EdgeTable, Format
from interdiction.strategies import Greedy
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction

TRIANGLE = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
TREE = MSTInterdiction(TRIANGLE, budget=1)
ROUTE = ShortestPathInterdiction(TRIANGLE, source="a", sink="c", budget=1)
SOUND = "from interdiction.strategies import Greedy\nclass Plugin(Greedy):\n    name = 'mine'\n"


@pytest.fixture(autouse=True)
def _fresh_registries(monkeypatch):
    for kinds in (registry.problems, registry.strategies, registry.formats):
        state = {name: value for name, value in vars(kinds).items() if name != "_installed"}
        monkeypatch.setattr(kinds, "__dict__", state | {"_registered": {}})


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leaves on the path what pip would for a package with one plugin."""
    monkeypatch.syspath_prepend(tmp_path)
    packages = []

    def install(package, name, source, groups=("strategies",)):
        packages.append(package)
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("from ._inner import Plugin")
        (tmp_path / package / "_inner.py").write_text(source)
        (info := tmp_path / f"{package}-1.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1\n")
        points = (f"[interdiction.{group}]\n{name} = {package}:Plugin\n" for group in groups)
        (info / "entry_points.txt").write_text("".join(points))

    yield install
    for package in packages:
        sys.modules.pop(package, None)
        sys.modules.pop(f"{package}._inner", None)


def test_an_entry_point_loads_only_when_it_is_used(install):
    install("acme", "mine", SOUND)
    assert "mine" in registry.strategies.names()
    assert solve(TREE, "greedy").value == 7
    assert "acme" not in sys.modules
    result = solve(TREE, "mine")
    assert (result.strategy, result.value) == ("mine", 7)


def test_each_built_in_has_the_name_of_its_entry_point():
    for kinds in (registry.problems, registry.strategies, registry.formats):
        assert [kind.name for kind in kinds.load_all().values()] == kinds.names()


def test_a_call_and_a_decorator_register_each_kind(tmp_path):
    @register
    class Mine(Greedy):
        name = "mine"

    @register
    class Dashes(Format):
        suffixes = (".dashes",)

        def parse(self, file):
            tails, heads = zip(*(word.split("-") for word in file.read().split()), strict=True)
            return EdgeTable({"from": tails, "to": heads})

    class Variant(MSTInterdiction):
        pass

    assert register(Variant) is Variant
    assert (registry.problems.get("Variant"), registry.problems.get("mst")) == (Variant, MSTInterdiction)
    (tmp_path / "ring.dashes").write_text("a-b b-c c-a")
    result = solve(Variant(read(tmp_path / "ring.dashes", weighted=False), budget=2), "mine")
    assert (result.problem, result.strategy, result.status) == ("Variant", "mine", "disconnected")


def test_a_cell_that_runs_twice_replaces_its_class():
    def cell():
        @register
        class Mine(Greedy):
            name = "mine"

        return Mine

    first, second = cell(), cell()
    assert registry.strategies.get("mine") is second is not first


def test_a_class_may_be_both_registered_and_an_entry_point(install):
    install("acme", "mine", SOUND + "from interdiction import register\nregister(Plugin)")
    assert registry.strategies.get("mine").__module__ == "acme._inner"
    assert register(MSTInterdiction) is registry.problems.get("mst")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import not_installed", "No module named 'not_installed'"),
        ("def (", "SyntaxError"),
        ("raise SystemExit('no licence')", "no licence"),
        ("Plugin = 3", "not a subclass of Strategy"),
        ("from interdiction import Strategy as Plugin", "must define run"),
        (SOUND + "    def __init__(self, depth): ...", "needs a default.*'depth'"),
    ],
)
def test_a_broken_plugin_warns_and_spares_the_rest(install, source, cause):
    install("faulty", "faulty", source)
    install("acme", "mine", SOUND)
    message = f"'faulty' from faulty:Plugin \\(package faulty\\) is broken: .*{cause}"
    with pytest.warns(InterdictionWarning, match=message):
        loaded = registry.strategies.load_all()
    assert set(registry.strategies.names()) - set(loaded) == {"faulty"}
    assert solve(TREE, "mine").value == 7
    with pytest.raises(PluginError, match=message):
        solve(TREE, "faulty")
    with pytest.warns(InterdictionWarning, match=message), pytest.raises(StrategyError, match="These do"):
        solve(ROUTE, "zenklusen")


def test_the_command_works_beside_broken_plugins(install, tmp_path):
    install("faulty", "faulty", "import not_installed", ("problems", "strategies", "formats"))
    (tmp_path / "edges.csv").write_text("from,to,weight\na,b,1\nb,c,2\na,c,5\n")

    def command(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "interdiction", *arguments, "--json"],
            env=os.environ | {"PYTHONPATH": str(tmp_path)},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        )

    listing = command("list")
    assert "mst" in json.loads(listing.stdout)["problems"]
    assert listing.stderr.count("is broken") == 3
    ends = ("--problem", "shortest-path", "--source", "a", "--sink", "c")
    assert json.loads(command("solve", "edges.csv", *ends, "--budget", "1").stdout)["value"] == 5


def test_a_clash_of_packages_names_both(install):
    install("acme", "mine", SOUND)
    install("zenith", "mine", SOUND)
    with pytest.raises(PluginError, match="claimed by both") as failure:
        registry.strategies.get("mine")
    assert "(package acme)" in str(failure.value)
    assert "(package zenith)" in str(failure.value)
    with pytest.warns(InterdictionWarning, match="claimed by both"):
        assert "greedy" in registry.strategies.load_all()


def test_a_clash_at_registration_names_both_and_keeps_the_first():
    first, second, usurper = (
        type(title, (Greedy,), {"name": name})
        for title, name in [("First", "mine"), ("Second", "mine"), ("Usurper", "greedy")]
    )
    register(first)
    with pytest.raises(PluginError, match=r"'mine' is claimed by both \S+:First and \S+:Second"):
        register(second)
    with pytest.raises(PluginError, match=r"both interdiction.strategies:Greedy .* and \S+:Usurper"):
        register(usurper)
    assert (registry.strategies.get("mine"), registry.strategies.get("greedy")) == (first, Greedy)


@pytest.mark.parametrize(
    ("kinds", "typed", "meant"),
    [
        (registry.problems, "maxflow", "max-flow"),
        (registry.problems, "MST", "mst"),
        (registry.strategies, "branch_and_bound", "branch-and-bound"),
        (registry.formats, "grapml", "graphml"),
    ],
)
def test_an_unknown_name_suggests_the_nearest(kinds, typed, meant):
    with pytest.raises(PluginError, match=f"{typed!r}. Did you mean {meant!r}\\? Choose from"):
        kinds.get(typed)


def test_a_strategy_that_does_not_apply_says_why_and_which_ones_do():
    @register
    class Picky(Greedy):
        def objection(self, search):
            return None if search.budget.limit > 1 else "it needs a budget of two edges"

    with pytest.raises(StrategyError, match="Picky does not apply to mst: it needs a budget of two edges"):
        solve(TREE, "Picky")
    with pytest.raises(StrategyError, match="shortest-path: it needs a SupermodularOracle") as failure:
        solve(ROUTE, "branch-and-bound")
    named = str(failure.value).partition("These do: ")[2].rstrip(".").split(", ")
    assert {"auto", "enumerate", "greedy"} <= set(named)
    assert [solve(ROUTE, name).value for name in named] == [5] * len(named)


class Undecorated(MSTInterdiction):
    depth: int = attrs.field(default=1)


@attrs.frozen(eq=False)
class AnnotatedName(MSTInterdiction):
    name: str = "annotated"


@pytest.mark.parametrize(
    ("plugin", "remedy"),
    [
        (Greedy(), "Subclass InterdictionProblem, Strategy or Format"),
        (dict, "Subclass InterdictionProblem, Strategy or Format"),
        (NetworkProblem, "must define oracle"),
        (type("Idle", (Strategy,), {}), "must define run"),
        (Undecorated, "@attrs.frozen right above"),
        (AnnotatedName, "without an annotation"),
    ],
)
def test_what_cannot_work_is_refused_at_registration(plugin, remedy):
    with pytest.raises(PluginError, match=remedy):
        register(plugin)
