"""Answers back from their JSON."""

import functools
import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, overload

import attrs
import numpy as np

from interdiction._reports.selection import Catalogue
from interdiction.arrays import as_positions
from interdiction.curves import Failure, Front, FrontPoint, Outcomes, SavedError
from interdiction.errors import InputError, InterdictionWarning
from interdiction.findings import Measure, RankingColumn, Wording
from interdiction.hardening import Hardening
from interdiction.io._files import limits
from interdiction.io._files.messages import in_file, quoted
from interdiction.io._files.source import open_text, source_name
from interdiction.io._saving.json import (
    DEFENCE_NUMBERS,
    FORMAT,
    INFINITE,
    ITEM_KEYS,
    LATER_WORDS,
    OWN_KEYS,
    load_json,
    saved_fields,
    spellings,
)
from interdiction.network import Edge
from interdiction.numeric import plain, resolution_of
from interdiction.ranking import Ranking
from interdiction.result import Item, Json, Result, Status

_Value = TypeVar("_Value")
_Kind = TypeVar("_Kind", bound=Result | Hardening | Ranking | Front)
_Loaded: TypeAlias = Result | Hardening | Ranking | Front | list[Result | Hardening | Failure]


@overload
def read_result(path: str | os.PathLike[str]) -> Result: ...
@overload
def read_result(path: str | os.PathLike[str], kind: type[_Kind]) -> _Kind: ...
@overload
def read_result(
    path: str | os.PathLike[str], kind: type[list[object]]
) -> list[Result | Hardening | Failure]: ...
def read_result(path: str | os.PathLike[str], kind: type[object] | None = None) -> _Loaded:
    """Load the JSON that `write_result` or `--json` wrote, whichever kind of answer it holds.

    That is a `Result`, a `Hardening`, a `Ranking`, a `Front`, or a sweep's outcomes as a `list`. Raises
    `InputError` for any other file or, given a `kind`, for another kind. Type checkers take the answer to be
    of that `kind`, and by default a `Result`.
    """
    if kind not in (None, Result, Hardening, Ranking, Front, list):
        raise InputError(
            f"kind is {kind!r}. Give the class Result or Hardening, Ranking, Front or list, or leave it out."
        )
    try:
        with open_text(path, None, []) as file:
            found = _answer(_checked(load_json(file)))
        if kind is not None and not isinstance(found, kind):
            held = "list" if isinstance(found, list) else type(found).__name__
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
    return data


def _answer(data: dict[str, Any]) -> _Loaded:
    if "status" in data or "strategy" in data:
        return _solved(data)
    if "results" in data:
        problem = _field(data, "problem", str)
        return Outcomes(_outcome(entry, problem) for entry in _all(data, "results", dict))
    if "points" in data:
        return _front(data)
    return _ranking(data) if "edges" in data else _solved(data)


def _solved(data: dict[str, Any]) -> Result | Hardening:
    # A solve's details may hold any key, but only a solve has a strategy.
    return _hardening(data) if "hardened" in data and "strategy" not in data else _result(data)


def _outcome(entry: dict[str, Any], problem: str) -> Result | Hardening | Failure:
    if "format" in entry:
        return _solved(_checked(entry))
    amount = plain(_number(entry, "defence" if "defence" in entry else "budget"))
    return Failure(problem, amount, SavedError(_field(entry, "error", str)))


def _ranking(data: dict[str, Any]) -> Ranking:
    entries, baseline = _all(data, "edges", dict), _number(data, "baseline")
    noun = _field(data, "item_noun", str) if "item_noun" in data else None
    catalogue = _catalogue(entries, noun)
    damages, values = (np.array([_number(entry, key) for entry in entries]) for key in ("damage", "value"))
    others = [-1 if each.get("replacement") is None else _index(each, "replacement") for each in entries]
    # The file may lack some items, such as a source. They go by their positions.
    every = range(max(catalogue.items, default=-1) + 1)
    step = resolution_of(np.append(np.abs(damages[np.isfinite(damages)]), abs(baseline)))
    return Ranking(
        **_opening(data),
        edges=as_positions([*map(_index, entries)]),
        damages=damages,
        complete=_flag(data, "complete"),
        exact=_flag(data, "exact"),
        item_noun=noun,
        items=tuple(catalogue.items.get(at) or Item(at, str(at), math.inf) for at in every),
        findings=tuple(
            _ranking_finding(each, entries)
            for each in (_all(data, "findings", dict) if "findings" in data else ())
        ),
        replacements=as_positions(others),
        signed_step=(-1 if ((values - baseline) * np.sign(damages) < 0).any() else 1, step),
        catalogue=catalogue,
    )


def _ranking_finding(finding: dict[str, Any], entries: Sequence[dict[str, Any]]) -> RankingColumn | str:
    if "sentence" in finding:
        return _field(finding, "sentence", str)
    name, cells = _field(finding, "column", str), dict[int, float | str]()
    for entry in entries:
        if entry.get(name) is not None:
            cells[_index(entry)] = entry[name] if isinstance(entry[name], str) else _number(entry, name)
    values = [cells.get(at) for at in range(max(map(_index, entries), default=-1) + 1)]
    return RankingColumn(
        name, values, notable=_all(finding, "notable", int), heading=_field(finding, "heading", str)
    )


def _front(data: dict[str, Any]) -> Front:
    points, entries = list[FrontPoint](), list[dict[str, Any]]()
    for point in _all(data, "points", dict):
        cost, value = plain(_number(point, "cost")), plain(_number(point, "value"))
        if points and point.get("removed", ()) is None:
            message = f"The file lists no removals from cost {cost} on, so the front ends before that."
            warnings.warn(message, InterdictionWarning, stacklevel=4)
            break
        entries += (removed := _all(point, "removed", dict))
        points.append(FrontPoint(cost, value, as_positions([*map(_index, removed)])))
    if not points:
        raise _damaged("'points' is empty")
    plain_noun = "edge" if all("from" in entry for entry in entries) else "item"
    noun = _field(data, "item_noun", str) if "item_noun" in data else plain_noun
    return Front(
        **_opening(data),
        points=tuple(points),
        proved=_flag(data, "proved"),
        envelope=tuple((_number(at, "cost"), _number(at, "value")) for at in _all(data, "envelope", dict)),
        cut_cost=None if data.get("cut_cost", 0) is None else plain(_number(data, "cut_cost")),
        cost_step=_number(data, "cost_step") if "cost_step" in data else 0,
        item_noun=noun,
        catalogue=_catalogue(entries, noun if any("name" in entry for entry in entries) else None),
    )


def _opening(data: dict[str, Any]) -> dict[str, Any]:
    """The fields that a ranking and a front share."""
    words = data.get("wording")
    return {
        "problem": _field(data, "problem", str),
        "baseline": plain(_number(data, "baseline")),
        "seconds": _number(data, "seconds"),
        "wording": _wording(data["wording"]) if _is_wording(words) else Wording(),
    }


def _catalogue(entries: Sequence[dict[str, Any]], noun: str | None) -> Catalogue:
    distinct = {_index(entry): entry for entry in entries}
    _, edges, items = _listed({"entries": [distinct[at] for at in sorted(distinct)]}, "entries")
    edges_at = functools.partial(_known_edges, {edge.index: edge for edge in edges}) if edges else None
    return Catalogue(edges_at, {item.index: item for item in items}, noun)


def _known_edges(edges: Mapping[int, Edge], positions: Sequence[int]) -> list[Edge]:
    return [edges[at] for at in positions if at in edges]


def _index(entry: object, key: str = "index") -> int:
    if not 0 <= (index := _field(entry, key, int)) < limits.MAX_EDGES + limits.MAX_VERTICES:
        raise _damaged(f"{key!r} is {quoted(index)}")
    return index


def _flag(data: dict[str, Any], key: str) -> bool:
    if not isinstance(flag := data.get(key), bool):
        raise _damaged(f"{key!r} is {quoted(flag)}")
    return flag


def _status(data: dict[str, Any]) -> Status:
    if _field(data, "status", str) not in list(Status):
        raise _damaged(f"'status' is {quoted(data['status'])}")
    return Status(data["status"])


def _hardening(data: dict[str, Any]) -> Hardening:
    hardened, edges, items = _listed(data, "hardened")
    numbers: dict[str, Any] = {key: _number(data, key) for key in DEFENCE_NUMBERS}
    numbers["value"] = _signed(data, "value", _field(data, "undefended_attack", dict))
    return Hardening(
        problem=_field(data, "problem", str),
        status=_status(data),
        hardened=hardened,
        edges=edges,
        items=items,
        attack=_result(_checked(_field(data, "attack", dict))),
        undefended_attack=_result(_checked(_field(data, "undefended_attack", dict))),
        **numbers,
    )


def _result(data: dict[str, Any]) -> Result:
    removed, edges, items = _listed(data, "removed")
    noun, lost = None, None
    if items or (not removed and isinstance(data.get("item_noun"), str)):
        noun = _field(data, "item_noun", str)
        lost = _field(data, "lost_edges", list) if "lost_edges" in data else None
        data = {key: value for key, value in data.items() if key not in ITEM_KEYS}
    parts = _take(data, "cut_off", lambda key, parts: _all_of(key, parts, _is_part))
    wording = _take(data, "wording", lambda _, words: _is_wording(words))
    # An empty list is ours only in a file that has our wording. In an older one it is a detail.
    findings = _take(
        data,
        "findings",
        lambda key, found: _all_of(key, found, _is_finding) or (found == [] and wording is not None),
    )
    tried = _take(data, "enumerated", lambda _, entry: isinstance(entry, dict) and [*entry] == ["up_to_size"])
    result = Result(
        problem=_field(data, "problem", str),
        strategy=_field(data, "strategy", str),
        status=_status(data),
        removed=removed,
        edges=edges,
        item_noun=noun,
        items=items,
        lost_edges=None if lost is None else tuple(map(_edge, lost)),
        cost=_number(data, "cost"),
        budget=_number(data, "budget"),
        baseline=_number(data, "baseline"),
        value=_number(data, "value"),
        bound=_signed(data, "bound", data),
        gap=_number(data, "gap"),
        guarantee=None if data.get("guarantee", 0) is None else _number(data, "guarantee"),
        target=_number(data, "target") if "target" in data else None,
        tried_up_to=_index(tried, "up_to_size") if tried and tried["up_to_size"] is not None else None,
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
    """Remove our own key and give its value. In an older file, a key of that name is a detail, and stays."""
    keys = spellings(key, data)
    return data.pop(keys[-1]) if keys and is_ours(keys[-1], data[keys[-1]]) else None


def _all_of(key: str, entries: object, is_one: Callable[[object], bool]) -> bool:
    return isinstance(entries, list) and (bool(entries) or key.endswith("_")) and all(map(is_one, entries))


def _has_fields(entry: object, kind: type[attrs.AttrsInstance]) -> bool:
    return isinstance(entry, dict) and entry.keys() == {*saved_fields(kind)}


def _is_wording(entry: object) -> bool:
    return isinstance(entry, dict) and _has_fields(entry | dict.fromkeys(LATER_WORDS), Wording)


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
    for key in words.keys() - {"unlisted", "assumptions", "lists_weights"}:
        if key != "cut_price" or words[key] is not None:
            _field(words, key, str)
    words["unlisted"] = _all(words, "unlisted", str)
    if "assumptions" in words:
        words["assumptions"] = _all(words, "assumptions", str)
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
    details = {key: value for key, value in data.items() if key not in OWN_KEYS}
    try:
        for *steps, last in data.get(INFINITE, ()):
            holder = details
            for step in steps:
                holder = holder[step]
            holder[last] = math.inf
    except (LookupError, TypeError, ValueError):
        raise _damaged(f"{INFINITE!r} leads nowhere") from None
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


def _signed(data: dict[str, object], key: str, attack: dict[str, object]) -> float:
    """Null stands for minus infinity where no limit is proved on an attack that lowers the value."""
    number = _number(data, key)
    falls = "target" not in attack and _number(attack, "value") < _number(attack, "baseline")
    return -number if falls and number == math.inf else number


def _damaged(cause: str) -> InputError:
    return InputError(f"The result is damaged: {cause}. Solve again, or get a new copy.")
