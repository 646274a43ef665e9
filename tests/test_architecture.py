import ast
import doctest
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
        and not module.startswith((f"interdiction_plugins.{path.parent.name}", "interdiction_plugins._"))
    ]
    assert foreign
    assert [entry for entry in foreign if entry[1:] not in public] == []


def test_importing_loads_nothing_heavy():
    script = "import sys, interdiction, interdiction_plugins.mst; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "interdiction" in loaded
    assert not {"numba", "matplotlib", "igraph", "scipy", "networkx", "pandas", "click"} & set(loaded)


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
