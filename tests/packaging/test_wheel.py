"""The wheel and its types, as a project that depends on it sees them."""

import importlib
import inspect
import pathlib
import pkgutil
import re
import shutil
import zipfile

import attrs
import pytest

import interdiction
import interdiction_plugins

pytestmark = pytest.mark.slow

ROOT = pathlib.Path(__file__).parents[2]
DOWNSTREAM = pathlib.Path(__file__).parent / "downstream"


def public_surface():
    """A script that reveals the type of every public name and member, with the name in a comment."""
    for package in (interdiction, interdiction_plugins):
        found = (each.name for each in pkgutil.walk_packages(package.__path__, package.__name__ + "."))
        for module in (package.__name__, *(name for name in found if "._" not in name)):
            yield f"import {module}"
            for name in getattr(importlib.import_module(module), "__all__", ()):
                value = getattr(importlib.import_module(module), name)
                if inspect.isclass(value) or inspect.isfunction(value):
                    yield f"reveal_type({module}.{name})  # {name}"
                if inspect.isclass(value):
                    fields = attrs.fields_dict(value) if attrs.has(value) else {}
                    generic = "[object]" if getattr(value, "__parameters__", ()) else ""
                    yield f"def _{module.replace('.', '_')}_{name}(it: {module}.{name}{generic}) -> None:"
                    members = (member for member in {*vars(value), *fields} if not member.startswith("_"))
                    yield from (f"    reveal_type(it.{member})  # {name}.{member}" for member in members)
                    yield "    pass"


@pytest.fixture(scope="module")
def messages(with_wheel):
    """(file, the line's source, kind, text) from one run of mypy, without our settings or stubs."""
    shutil.copytree(DOWNSTREAM, with_wheel.home, dirs_exist_ok=True)
    (with_wheel.home / "surface.py").write_text("\n".join(public_surface()))
    flags = ("--strict", "--disallow-any-expr", "--config-file=", "--verbose")
    ran = with_wheel.python("-m", "mypy", *flags, "user.py", "mistakes.py", "surface.py", status=1)
    assert str(with_wheel.packages / "interdiction" / "network.py") in ran.stderr
    assert str(ROOT / "interdiction" / "network.py") not in ran.stderr
    return [
        (file, (with_wheel.home / file).read_text().splitlines()[int(line) - 1], kind, text)
        for file, line, kind, text in re.findall(
            r"^(.+?):(\d+): (error|note): (.*)", ran.stdout, re.MULTILINE
        )
    ]


def test_the_wheel_holds_both_packages_with_their_types_and_nothing_else(with_wheel):
    with zipfile.ZipFile(*with_wheel.home.glob("*.whl")) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    sources = {
        path.relative_to(folder.parent).as_posix()
        for folder in (ROOT / "interdiction", ROOT / "plugins/interdiction_plugins")
        for path in folder.rglob("*.py")
    }
    page = {"interdiction/plot/_page.html", "interdiction/plot/_page.js"}
    assert held == sources | page | {"interdiction/py.typed", "interdiction_plugins/py.typed"}


def test_a_downstream_script_passes_strict_checks_without_any(messages):
    assert [message for message in messages if message[0] not in ("mistakes.py", "surface.py")] == []


def test_the_downstream_script_runs_on_the_wheel(with_wheel):
    script = "import runpy, sys, interdiction; runpy.run_path(sys.argv[1]); print(interdiction.__file__)"
    ran = with_wheel.python("-c", script, DOWNSTREAM / "user.py")
    assert ran.stdout.startswith(str(with_wheel.packages))


def test_wrong_overrides_and_calls_fail(messages):
    lines = (DOWNSTREAM / "mistakes.py").read_text().splitlines()
    expected = {(line, line.partition("# error: ")[2]) for line in lines if "# error: " in line}
    errors = (message for message in messages if message[0] == "mistakes.py" and message[2] == "error")
    assert {(line, text.rpartition("[")[2].rstrip("]")) for _, line, _, text in errors} == expected


def test_only_igraph_and_pandas_bring_any_into_the_public_surface(messages):
    revealed = {line.partition("# ")[2]: text for _, line, _, text in messages if text.startswith("Revealed")}
    assert len(revealed) > 200
    untyped = {name: text for name, text in revealed.items() if re.search(r"\bAny\b", text)}
    # A field's declaration stands for its value, as does that of attrs. pandas and GeoPandas ship no types.
    frames = {"to_frame", "to_geoframe"}
    assert set(untyped) <= {"Network.graph", "edge_field", "trips_field", "vertex_field", *frames}, untyped
