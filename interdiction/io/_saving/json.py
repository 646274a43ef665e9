"""Results as strict JSON, and back."""

import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TextIO, TypeVar, overload

import attrs
import numpy as np

from interdiction._released import findings_in, wording_in
from interdiction.errors import InputError, PluginError
from interdiction.findings import Measure, Wording
from interdiction.hardening import Hardening
from interdiction.io._files import limits
from interdiction.io._files.messages import in_file, listed, quoted
from interdiction.io._files.source import open_text, source_name
from interdiction.network import Edge
from interdiction.numeric import plain
from interdiction.result import Item, Json, Result, Status

FORMAT = 1
_AMOUNTS = ("budget", "cost", "baseline", "value", "bound", "gap")
# Null in a problem's details may be None or infinity, so this key lists the paths to the infinite ones.
_INFINITE = "infinite_details"
_OWN_KEYS = {"format", "problem", "strategy", "status", *_AMOUNTS}
_OWN_KEYS |= {"guarantee", "seconds", "target", "removed", _INFINITE}
# Only results with named items have these, so other problems' details may still use the words.
_ITEM_KEYS = {"item_noun", "lost_edges"}
_DEFENCE_AMOUNTS = ("budget", "defence", "cost", "baseline", "value", "bound", "gap", "seconds")
_Value = TypeVar("_Value")
_Kind = TypeVar("_Kind", bound=Result | Hardening)


def number_json(number: float | None) -> float | None:
    """A number as strict JSON: infinity is null, and a whole number has no point."""
    return plain(float(number)) if number is not None and math.isfinite(number) else None


def edge_json(edge: Edge) -> dict[str, Json]:
    """An edge as results list it."""
    entry: dict[str, Json] = {"index": edge.index, "from": edge.tail, "to": edge.head}
    entry |= {"weight": number_json(edge.weight), "cost": number_json(edge.cost)}
    return entry if edge.id is None else entry | {"id": edge.id}


def item_json(item: Item) -> dict[str, Json]:
    """An item that is no edge, as results list it."""
    return {"index": item.index, "name": item.name, "cost": number_json(item.cost)}


def listed_json(positions: Iterable[int], edges: Iterable[Edge], items: Iterable[Item]) -> list[Json]:
    """What is removed or hardened, as fully as it is known."""
    return [*map(edge_json, edges), *map(item_json, items)] or [{"index": int(at)} for at in positions]


def result_json(result: Result) -> dict[str, Json]:
    """The object of a solve."""
    if clash := (_OWN_KEYS | (_ITEM_KEYS if result.item_noun else set())).intersection(result.details):
        raise PluginError(
            f"The details of {result.problem!r} use {listed(sorted(clash))}, which every result has. "
            "Give them other names."
        )
    data: dict[str, Json] = {"format": FORMAT, "problem": result.problem, "strategy": result.strategy}
    data["status"] = result.status.value
    data |= {key: number_json(getattr(result, key)) for key in (*_AMOUNTS, "guarantee", "seconds")}
    if result.target is not None:
        data["target"] = number_json(result.target)
    data["removed"] = listed_json(result.removed, result.edges, result.items)
    if result.item_noun is not None:
        data["item_noun"] = result.item_noun
    if result.lost_edges is not None:
        data["lost_edges"] = [*map(edge_json, result.lost_edges)]
    parts: list[Json] = [{"size": len(part), "vertices": list(part)} for part in result.cut_off]
    later: dict[str, Json] = {"cut_off": parts, "findings": [*map(_finding_json, result.findings)]}
    later["wording"] = wording_json(result.wording)
    # What a reader would assume in its absence is left out.
    needed = {
        "cut_off": bool(parts),
        "findings": result.findings != findings_in(result.details, result.baseline, result.value),
        "wording": result.wording != wording_in(result.details),
    }
    for key, value in later.items():
        rivals = _spellings(key, result.details)
        if needed[key] or rivals:
            data[f"{rivals[-1]}_" if rivals else key] = value
    infinite: list[Json] = []
    data |= {key: _strict(value, [key], infinite) for key, value in result.details.items()}
    return data | {_INFINITE: infinite} if infinite else data


def wording_json(wording: Wording) -> dict[str, Json]:
    """A problem's own words."""
    return attrs.asdict(wording) | {"unlisted": list(wording.unlisted)}


def _finding_json(finding: Measure | str) -> dict[str, Json]:
    if isinstance(finding, str):
        return {"sentence": finding}
    values = [*map(number_json, finding.values)]
    lists: dict[str, Json] = {"names": [*finding.names], "values": values, "positions": [*finding.positions]}
    return attrs.asdict(finding, recurse=False) | lists


def _spellings(key: str, keys: Iterable[str]) -> list[str]:
    """Details took any name before this key came, so it yields: it gets more underscores than they have."""
    return sorted(each for each in keys if each.rstrip("_") == key)


def hardening_json(result: Hardening) -> dict[str, Json]:
    """The object of `harden`."""
    return {
        "format": FORMAT,
        "problem": result.problem,
        "status": result.status.value,
        **{key: number_json(getattr(result, key)) for key in (*_DEFENCE_AMOUNTS, "undefended")},
        "hardened": listed_json(result.hardened, result.edges, result.items),
        "attack": result_json(result.attack),
        "undefended_attack": result_json(result.undefended_attack),
    }


def _strict(value: object, path: list[str | int], infinite: list[Json]) -> Json:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        if float(value) == math.inf:
            infinite.append(path)
        return number_json(float(value))
    if isinstance(value, Mapping):
        return {str(key): _strict(item, [*path, str(key)], infinite) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [_strict(item, [*path, at], infinite) for at, item in enumerate(value)]
    raise PluginError(f"The detail {path[0]!r} holds a {type(value).__name__}. Use only what JSON can hold.")


def load_json(file: TextIO) -> object:
    """Parse JSON, with our own errors."""
    many = limits.MAX_EDGES + limits.MAX_VERTICES
    marks = {"{": (many, "objects"), "[": (many, "lists"), ",": (4 * many, "values")}
    limits.check_marks(file, {'"source"': (limits.MAX_EDGES, "edges"), **marks}, whole=True)
    try:
        return json.load(file)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: It is not valid JSON ({error.msg}). "
            "Repair it, or get a new copy if it was cut short."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("Its JSON nests too deeply or has an endless number. Export it again.") from None


@overload
def read_result(path: str | os.PathLike[str]) -> Result: ...
@overload
def read_result(path: str | os.PathLike[str], kind: type[_Kind]) -> _Kind: ...
def read_result(path: str | os.PathLike[str], kind: type[object] | None = None) -> Result | Hardening:
    """Load a `Result` or a `Hardening` that `write_result` or `--json` wrote, whichever the file holds.

    Raises `InputError` for any other file or, given a `kind`, for the other kind. Type checkers take the
    answer to be of that `kind`, and by default a `Result`.
    """
    if kind not in (None, Result, Hardening):
        raise InputError(f"kind is {kind!r}. Give the class Result or Hardening, or leave it out.")
    try:
        with open_text(path, None, []) as file:
            data = _checked(load_json(file))
        # A solve's details may hold any key, but only a solve has a strategy.
        found = _hardening(data) if "hardened" in data and "strategy" not in data else _result(data)
        if kind is not None and not isinstance(found, kind):
            held = type(found).__name__
            raise InputError(f"It holds a {held}, not a {kind.__name__}. Ask for that, or give another file.")
    except InputError as error:
        raise InputError(in_file(source_name(path), error)) from None
    return found


def _checked(data: object) -> dict[str, Any]:
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError("It is not a result: it has no format number. Give the JSON that a solve wrote.")
    if data["format"] > FORMAT:
        raise InputError(
            f"It has format {data['format']}, and this release reads up to {FORMAT}. Upgrade interdiction."
        )
    if "status" not in data and data.keys() & {"edges", "results", "points"}:
        raise InputError("It is a ranking, a sweep or a front, not one result. Load it with json.load.")
    if _field(data, "status", str) not in list(Status):
        raise _damaged(f"'status' is {quoted(data['status'])}")
    return data


def _hardening(data: dict[str, Any]) -> Hardening:
    hardened, edges, items = _listed(data, "hardened")
    return Hardening(
        problem=_field(data, "problem", str),
        status=Status(data["status"]),
        hardened=hardened,
        edges=edges,
        items=items,
        attack=_result(_checked(_field(data, "attack", dict))),
        undefended_attack=_result(_checked(_field(data, "undefended_attack", dict))),
        **{key: _number(data, key) for key in _DEFENCE_AMOUNTS},
    )


def _result(data: dict[str, Any]) -> Result:
    removed, edges, items = _listed(data, "removed")
    noun, lost = None, None
    if items or (not removed and isinstance(data.get("item_noun"), str)):
        noun = _field(data, "item_noun", str)
        lost = _field(data, "lost_edges", list) if "lost_edges" in data else None
        data = {key: value for key, value in data.items() if key not in _ITEM_KEYS}
    parts = _take(data, "cut_off", lambda key, parts: _all_of(key, parts, _is_part))
    findings = _take(data, "findings", lambda key, found: _all_of(key, found, _is_finding))
    wording = _take(data, "wording", lambda _, words: _has_fields(words, Wording))
    result = Result(
        problem=_field(data, "problem", str),
        strategy=_field(data, "strategy", str),
        status=Status(data["status"]),
        removed=removed,
        edges=edges,
        item_noun=noun,
        items=items,
        lost_edges=None if lost is None else tuple(map(_edge, lost)),
        cost=_number(data, "cost"),
        budget=_number(data, "budget"),
        baseline=_number(data, "baseline"),
        value=_number(data, "value"),
        bound=_number(data, "bound"),
        gap=_number(data, "gap"),
        guarantee=None if data.get("guarantee", 0) is None else _number(data, "guarantee"),
        target=_number(data, "target") if "target" in data else None,
        seconds=_number(data, "seconds"),
        details=_details(data),
        cut_off=tuple(tuple(part["vertices"]) for part in parts or ()),
    )
    return attrs.evolve(
        result,
        findings=result.findings if findings is None else tuple(map(_finding, findings)),
        wording=result.wording if wording is None else _wording(wording),
    )


def _listed(data: object, key: str) -> tuple[tuple[int, ...], tuple[Edge, ...], tuple[Item, ...]]:
    entries = _field(data, key, list)
    positions = tuple(_field(entry, "index", int) for entry in entries)
    if list(positions) != sorted(set(positions)) or min(positions, default=0) < 0:
        raise _damaged(f"the indexes in {key!r} do not ascend from 0 or more")
    if any("name" in entry and "from" not in entry for entry in entries):
        items = (
            Item(entry["index"], _field(entry, "name", str), _number(entry, "cost")) for entry in entries
        )
        return positions, (), tuple(items)
    return positions, tuple(map(_edge, entries)) if any(len(entry) > 1 for entry in entries) else (), ()


def _take(data: dict[str, Any], key: str, is_ours: Callable[[str, object], bool]) -> Any:
    """Take our own key out, if it is there. In an older file, a key of that name is a detail, and stays."""
    keys = _spellings(key, data)
    return data.pop(keys[-1]) if keys and is_ours(keys[-1], data[keys[-1]]) else None


def _all_of(key: str, entries: object, is_one: Callable[[object], bool]) -> bool:
    return isinstance(entries, list) and (bool(entries) or key.endswith("_")) and all(map(is_one, entries))


def _has_fields(entry: object, kind: type[attrs.AttrsInstance]) -> bool:
    return isinstance(entry, dict) and entry.keys() == attrs.fields_dict(kind).keys()


def _is_finding(entry: object) -> bool:
    return _has_fields(entry, Measure) or (isinstance(entry, dict) and [*entry] == ["sentence"])


def _finding(entry: dict[str, Any]) -> Measure | str:
    if "sentence" in entry:
        return _field(entry, "sentence", str)
    name, names = _field(entry, "name", str), _all(entry, "names", str)
    positions = _all(entry, "positions", int)
    values = tuple(_number({name: value}, name) for value in _field(entry, "values", list))
    counts = {"vertices": 0, "edges": len(names)}.get(_field(entry, "on", str)), len(names)
    if (len(positions), len(values)) != counts or min(positions, default=0) < 0:
        raise _damaged(f"the lists of the measure {name!r} do not fit together")
    heading = None if entry["heading"] is None else _field(entry, "heading", str)
    entry.update(names=names, values=values, positions=positions, heading=heading)
    return Measure(**entry)


def _wording(words: dict[str, Any]) -> Wording:
    for key in words.keys() - {"unlisted", "lists_weights"}:
        if key != "cut_price" or words[key] is not None:
            _field(words, key, str)
    words["unlisted"] = _all(words, "unlisted", str)
    return Wording(**words)


def _all(data: object, key: str, kind: type[_Value]) -> tuple[_Value, ...]:
    return tuple(_field({key: entry}, key, kind) for entry in _field(data, key, list))


def _is_part(part: object) -> bool:
    if not isinstance(part, dict) or not isinstance(names := part.get("vertices"), list):
        return False
    return part == {"size": len(names), "vertices": names} and all(isinstance(name, str) for name in names)


def _edge(entry: dict[str, object]) -> Edge:
    ends = _field(entry, "from", str), _field(entry, "to", str)
    name = _field(entry, "id", str) if "id" in entry else None
    return Edge(_field(entry, "index", int), *ends, _number(entry, "weight"), _number(entry, "cost"), name)


def _details(data: dict[str, Any]) -> dict[str, Json]:
    details = {key: value for key, value in data.items() if key not in _OWN_KEYS}
    try:
        for *steps, last in data.get(_INFINITE, ()):
            holder = details
            for step in steps:
                holder = holder[step]
            holder[last] = math.inf
    except (LookupError, TypeError, ValueError):
        raise _damaged(f"{_INFINITE!r} leads nowhere") from None
    return details


def _field(data: object, key: str, kind: type[_Value]) -> _Value:
    if not isinstance(data, dict) or key not in data:
        raise _damaged(f"{key!r} is missing")
    value = data[key]
    if not isinstance(value, kind) or isinstance(value, bool):
        raise _damaged(f"{key!r} is {quoted(value)}")
    return value


def _number(data: dict[str, object], key: str) -> float:
    value = _field(data, key, object)
    if value is None:
        return math.inf
    if not isinstance(value, int | float) or not abs(value) < 1e308:
        raise _damaged(f"{key!r} is {quoted(value)}, not a number")
    return float(value)


def _damaged(cause: str) -> InputError:
    return InputError(f"The result is damaged: {cause}. Solve again, or get a new copy.")
