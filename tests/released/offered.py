"""What the installed version offers. To record a release: python -m tests.released.offered > FILE"""

import contextlib
import importlib
import inspect
import io
import json
import pathlib
import pkgutil
import re
import shlex

import attrs

import interdiction
import interdiction_plugins
from interdiction import registry
from interdiction.cli import main

EXAMPLES = pathlib.Path(__file__).parents[2] / "docs/examples"
FILES = {"FILE": "network.csv", "LINES": "lines.csv", "TOWNS": "towns.csv", "DUCTS": "ducts.csv"}
FILES |= {"ROADS": "roads.csv", "PLACES": "places.csv"}
TOWN = "ROADS --vertices PLACES --weight minutes"
ENDS = "--source Corvane --sink Zennow --undirected"
CALLS = [
    "solve FILE --budget 6",
    "solve FILE --budget 9 --penalty 100",
    "solve FILE --target 1300",
    "solve FILE --budget 9 --problem bgd",
    "solve FILE --budget 1 --problem tsp --penalty 300 --strategy greedy",
    f"solve FILE --budget 2 --problem shortest-path {ENDS}",
    f"solve FILE --budget 2 --problem max-flow {ENDS}",
    "front FILE --budget 3 --penalty 100 --up-to 5",
    "rank FILE",
    "sweep FILE --budgets 1,2",
    "solve FILE --budget 1 --remove vertices --penalty 100",
    "rank FILE --remove vertices --penalty 100",
    f"solve FILE --budget 2 --problem shortest-path --delay length {ENDS}",
    "solve LINES --budget 2 --problem supply --vertices TOWNS",
    "solve LINES --budget 1 --problem supply --vertices TOWNS --groups DUCTS",
    "harden FILE --budget 6 --defence 3",
    "harden FILE --budget 6 --defence 1,2",
    "harden LINES --budget 2 --defence 2 --problem supply --vertices TOWNS",
    f"solve {TOWN} --budget 2 --problem travel --penalty 60",
    f"solve {TOWN} --budget 2 --problem reach --within 20",
    f"rank {TOWN} --problem reach --within 20",
    "solve LINES --budget 2 --problem power-flow --vertices TOWNS --reactance capacity",
    "list",
]


def printed(line):
    words = [str(EXAMPLES / FILES[word]) if word in FILES else word for word in shlex.split(line)]
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(words)
    return out.getvalue()


def parameters(function):
    """Each as a call can use it: by position, by keyword, or left out. A new required one is a break too."""
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    named = [each for each in listed if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    uses = [f"{each.name}=" for each in named if each.kind is not each.POSITIONAL_ONLY]
    uses += [f"{each.name} at {at}" for at, each in enumerate(named) if each.kind is not each.KEYWORD_ONLY]
    required = [each.name for each in named if each.default is each.empty]
    return [*uses, f"needs only ({', '.join(required)})"]


def members(kind):
    fields = [field.name for field in attrs.fields(kind)] if attrs.has(kind) else []
    ours = [base for base in kind.__mro__ if base.__module__.startswith("interdiction")]
    yield from (f"is {base.__name__}" for base in kind.__mro__[1:-1] if "._" not in base.__module__)
    yield f"abstract ({', '.join(sorted(getattr(kind, '__abstractmethods__', ())))})"
    for name in sorted({*fields, *(name for base in ours for name in vars(base))}):
        if not name.startswith("_"):
            yield f".{name}"
            if callable(member := getattr(kind, name, None)) and inspect.isroutine(member):
                yield from (f".{name}: {use}" for use in parameters(member))


def library():
    for package in (interdiction, interdiction_plugins):
        below = (found.name for found in pkgutil.walk_packages(package.__path__, package.__name__ + "."))
        for path in (package.__name__, *below):
            module = None if "._" in path else importlib.import_module(path)
            for name in getattr(module, "__all__", ()):
                value = getattr(module, name)
                own = getattr(value, "__module__", "").startswith("interdiction") and callable(value)
                uses = (
                    [*parameters(value), *(members(value) if inspect.isclass(value) else ())] if own else []
                )
                yield f"{path}.{name}", uses
    for path in (
        "network",
        "oracle",
        "problem",
        "result",
        "errors",
        "minor",
        "budget",
        "reduction",
        "strategy",
    ):
        module = importlib.import_module(f"interdiction.{path}")
        yield module.__name__, [name for name in interdiction.__all__ if _defined_in(module, name)]


def _defined_in(module, name):
    return getattr(getattr(module, name, None), "__module__", None) == module.__name__


def keys(data, prefix=""):
    if isinstance(data, list):
        return {key for entry in data for key in keys(entry, prefix)}
    if not isinstance(data, dict):
        return set()
    return {key for name, value in data.items() for key in (prefix + name, *keys(value, f"{prefix}{name}."))}


def offered():
    found = dict(library())
    for kind in ("problems", "strategies", "formats"):
        found[f"registered {kind}"] = getattr(registry, kind).names()
    for command in re.findall(r"^  (\w+) ", printed("--help"), re.MULTILINE):
        for section in re.split(r"\n(?=With --problem)", printed(f"{command} --help")):
            title = re.match(r"With (--problem \S+):", section)
            flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", section, re.MULTILINE)
            found[f"flags of {command}{' ' + title[1] if title else ''}"] = flags
    for call in CALLS:
        found[f"JSON of {call}"] = sorted(keys(json.loads(printed(f"{call} --json"))))
    return found


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in offered().items()) + "\n}")
