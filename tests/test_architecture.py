import ast
import doctest
import graphlib
import importlib
import inspect
import pathlib
import pkgutil
import subprocess
import sys

import pytest

import interdiction
import interdiction_plugins

ROOT = pathlib.Path(__file__).parent.parent
MODULES = [
    package.__name__ if found is None else found.name
    for package in (interdiction, interdiction_plugins)
    for found in (None, *pkgutil.walk_packages(package.__path__, package.__name__ + "."))
]


def imports(folder):
    """(file, module, name) for every import, those inside functions too."""
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name, None) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (
                    (path, "." * node.level + (node.module or ""), alias.name) for alias in node.names
                )


def public_modules():
    modules = (importlib.import_module(name) for name in MODULES if "._" not in name)
    return [module for module in modules if hasattr(module, "__all__")]


def test_the_framework_imports_no_plugin():
    found = list(imports(ROOT / "interdiction"))
    assert len(found) > 100
    assert [entry for entry in found if entry[1].startswith(("interdiction_plugins", "plugins", "."))] == []


def test_plugins_use_only_public_names_of_the_framework_and_of_each_other():
    public = {(module.__name__, name) for module in public_modules() for name in module.__all__}
    foreign = [
        (path.name, module, name)
        for path, module, name in imports(ROOT / "plugins")
        if module.startswith("interdiction")
        and not (module == "interdiction_plugins" and name.startswith("_"))
        and not module.startswith(
            (".".join(path.relative_to(ROOT / "plugins").parts[:2]), "interdiction_plugins._")
        )
    ]
    assert foreign
    assert [entry for entry in foreign if entry[1:] not in public] == []


def test_importing_loads_nothing_heavy():
    script = "import sys, interdiction, interdiction_plugins.mst; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "interdiction" in loaded
    assert not {"numba", "matplotlib", "igraph", "scipy", "networkx", "pandas", "click", "plotly"} & set(
        loaded
    )


def test_every_public_name_has_a_docstring():
    bare = []
    for module in public_modules():
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value) and value.__module__.startswith("interdiction"):
                members = [member for member in vars(value) if not member.startswith("_")]
                described = [getattr(value, m) for m in members]
                described = [m for m in described if inspect.isroutine(m) or isinstance(m, property)]
                bare += [name] * (not value.__doc__) + [
                    f"{name}: {m}" for m in described if not inspect.getdoc(m)
                ]
            elif inspect.isfunction(value) and not value.__doc__:
                bare.append(name)
    assert bare == []


@pytest.mark.parametrize(
    "name", [name for name in MODULES if ">>>" in inspect.getsource(importlib.import_module(name))]
)
def test_the_examples_in_docstrings(name):
    outcome = doctest.testmod(importlib.import_module(name))
    assert outcome.attempted > 0
    assert outcome.failed == 0


# Imports point down this list. What shares a line may import each other, short of a circle.
LAYERS = [
    ["__main__"],
    ["cli", "testing"],
    ["plot"],
    ["__init__"],
    ["_questions"],
    ["registry"],
    ["strategies", "_groups", "io"],
    ["search"],
    ["_engine"],
    [
        "budget",
        "hardening",
        "linear",
        "members",
        "minor",
        "fields",
        "findings",
        "_released",
        "curves",
        "network",
        "oracle",
        "planner",
        "problem",
        "ranking",
        "reduction",
        "result",
        "step",
        "strategy",
    ],
    ["_data", "_highs", "_reports", "_plugins"],
    ["arrays", "compiled", "errors", "limits", "numeric"],
]


def imported_at_run_time(node):
    if isinstance(node, ast.If) and getattr(node.test, "id", None) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        paths = (f"{node.module}.{alias.name}" for alias in node.names)
        yield from (path if path in MODULES else node.module for path in paths)
    for child in ast.iter_child_nodes(node):
        yield from imported_at_run_time(child)


@pytest.fixture(scope="module")
def graph():
    sources = {name: pathlib.Path(importlib.util.find_spec(name).origin).read_text() for name in MODULES}
    return {name: set(imported_at_run_time(ast.parse(text))) & {*MODULES} for name, text in sources.items()}


def test_no_imports_form_a_circle(graph):
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_imports_point_down_the_layers(graph):
    depths = {room: depth for depth, rooms in enumerate(LAYERS) for room in rooms}

    def depth(module):
        return depths[f"{module}.__init__".split(".")[1]]

    inside = [(a, b) for a in graph for b in graph[a] if not a.startswith("interdiction_plugins")]
    assert len(inside) > 100
    assert [(importer, imported) for importer, imported in inside if depth(importer) > depth(imported)] == []
