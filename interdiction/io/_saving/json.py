"""Answers as strict JSON."""

import json
import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import TextIO

import attrs
import numpy as np

from interdiction._reports.selection import Selection
from interdiction.curves import Curve, Front
from interdiction.errors import InputError, PluginError
from interdiction.findings import Measure, Wording
from interdiction.hardening import Hardening
from interdiction.io._files import limits
from interdiction.io._files.messages import listed
from interdiction.network import Edge
from interdiction.numeric import plain
from interdiction.ranking import Ranking
from interdiction.result import Json, Result

FORMAT = 1
AMOUNTS = ("budget", "cost", "baseline", "value", "bound", "gap")
# Null in a problem's details may be None or infinity, so this key lists the paths to the infinite ones.
INFINITE = "infinite_details"
OWN_KEYS = {"format", "problem", "strategy", "status", *AMOUNTS}
OWN_KEYS |= {"guarantee", "seconds", "target", "removed", INFINITE}
# Only results with named items have these, so other problems' details may still use the words.
ITEM_KEYS = {"item_noun", "lost_edges"}
# The words that are written only if the problem has them.
LATER_WORDS = {"assumptions"}
DEFENCE_NUMBERS = ("budget", "defence", "cost", "baseline", "value", "bound", "gap", "seconds")


def json_of(answer: Result | Ranking | Hardening | Curve) -> dict[str, Json]:
    """All of the answer."""
    if isinstance(answer, Result):
        return _result_json(answer)
    if isinstance(answer, Hardening):
        return _hardening_json(answer)
    if isinstance(answer, Ranking):
        return _ranking_json(answer)
    return _outcomes_json(answer) if answer.front is None else _front_json(answer.front, answer)


def number_json(number: float | None) -> float | None:
    """A number as strict JSON: infinity is null, and a whole number has no point."""
    return plain(float(number)) if number is not None and math.isfinite(number) else None


def _edge_json(edge: Edge) -> dict[str, Json]:
    entry: dict[str, Json] = {"index": edge.index, "from": edge.tail, "to": edge.head}
    entry |= {"weight": number_json(edge.weight), "cost": number_json(edge.cost)}
    return entry if edge.id is None else entry | {"id": edge.id}


def _listed_json(chosen: Selection) -> list[dict[str, Json]]:
    """What is chosen, as fully as it is known."""
    entries = [*map(_edge_json, chosen.edges)]
    entries += [{"index": it.index, "name": it.name, "cost": number_json(it.cost)} for it in chosen.items]
    return entries or [{"index": int(at)} for at in chosen.positions]


def _result_json(result: Result) -> dict[str, Json]:
    if clash := (OWN_KEYS | (ITEM_KEYS if result.item_noun else set())).intersection(result.details):
        raise PluginError(
            f"The details of {result.problem!r} use {listed(sorted(clash))}, which every result has. "
            "Give them other names."
        )
    data: dict[str, Json] = {"format": FORMAT, "problem": result.problem, "strategy": result.strategy}
    data["status"] = result.status.value
    data |= {key: number_json(getattr(result, key)) for key in (*AMOUNTS, "guarantee", "seconds")}
    if result.target is not None:
        data["target"] = number_json(result.target)
    data["removed"] = _listed_json(Selection.removed_in(result))
    if result.item_noun is not None:
        data["item_noun"] = result.item_noun
    if result.lost_edges is not None:
        data["lost_edges"] = [*map(_edge_json, result.lost_edges)]
    parts: list[Json] = [{"size": len(part), "vertices": list(part)} for part in result.cut_off]
    later: dict[str, Json] = {
        "cut_off": parts,
        "findings": [*map(_finding_json, result.findings)],
        "wording": _wording_json(result.wording),
        "enumerated": {"up_to_size": result.tried_up_to},
    }
    is_empty = {"cut_off": not parts, "enumerated": result.tried_up_to is None}
    for key, value in later.items():
        # A detail of the same name keeps it, so ours is then written even if it is empty.
        if rivals := spellings(key, result.details):
            data[f"{rivals[-1]}_"] = value
        elif not is_empty.get(key, False):
            data[key] = value
    infinite: list[Json] = []
    data |= {key: _strict(value, [key], infinite) for key, value in result.details.items()}
    return data | {INFINITE: infinite} if infinite else data


def saved_fields(kind: type[attrs.AttrsInstance]) -> list[str]:
    """Those by which two are compared. The others only serve a report of the answer as it was returned."""
    return [field.name for field in attrs.fields(kind) if field.eq]


def _saved(entry: Wording | Measure) -> dict[str, Json]:
    return {name: getattr(entry, name) for name in saved_fields(type(entry))}


def _wording_json(wording: Wording) -> dict[str, Json]:
    words = _saved(wording) | {"unlisted": [*wording.unlisted], "assumptions": [*wording.assumptions]}
    return {key: value for key, value in words.items() if value or key not in LATER_WORDS}


def _finding_json(finding: Measure | str) -> dict[str, Json]:
    if isinstance(finding, str):
        return {"sentence": finding}
    values = [*map(number_json, finding.values)]
    lists: dict[str, Json] = {"names": [*finding.names], "values": values, "positions": [*finding.positions]}
    return _saved(finding) | lists


def spellings(key: str, keys: Iterable[str]) -> list[str]:
    """The spellings of a key with trailing underscores. Ours takes one more than any detail of that name."""
    return sorted(each for each in keys if each.rstrip("_") == key)


def _hardening_json(result: Hardening) -> dict[str, Json]:
    return {
        "format": FORMAT,
        "problem": result.problem,
        "status": result.status.value,
        **{key: number_json(getattr(result, key)) for key in (*DEFENCE_NUMBERS, "undefended")},
        "hardened": _listed_json(Selection.hardened_in(result)),
        "attack": _result_json(result.attack),
        "undefended_attack": _result_json(result.undefended_attack),
    }


def _ranking_json(ranking: Ranking) -> dict[str, Json]:
    data = _opening_json(ranking) | {"complete": ranking.complete, "exact": ranking.exact}
    if ranking.item_noun is not None:
        data["item_noun"] = ranking.item_noun
    entries = _listed_json(ranking.catalogue.select(ranking.edges.tolist()))
    for entry, loss in zip(entries, ranking, strict=True):
        entry |= {"damage": number_json(loss.damage), "value": number_json(loss.value)}
        entry["replacement"] = loss.replacement
    for name, cells in ranking.columns.items():
        for entry, cell in zip(entries, cells, strict=True):
            entry[name] = cell if isinstance(cell, str) else number_json(cell)
    findings: list[Json] = [
        {"sentence": each}
        if isinstance(each, str)
        else {"column": each.name, "notable": [*map(int, each.notable)], "heading": each.heading}
        for each in ranking.findings
    ]
    return data | {"findings": findings, "edges": entries}


def _front_json(front: Front, curve: Curve) -> dict[str, Json]:
    def place(cost: float, value: float) -> dict[str, Json]:
        return {"cost": number_json(cost), "value": number_json(value)}

    data = _opening_json(front)
    data |= {"proved": front.proved, "item_noun": front.item_noun}
    data |= {"cut_cost": number_json(front.cut_cost), "cost_step": number_json(front.cost_step)}
    data["points"] = [
        place(each.cost, each.value) | {"removed": None if each.chosen is None else _listed_json(each.chosen)}
        for each in curve.points
    ]
    data["envelope"] = [place(*corner) for corner in front.envelope]
    return data


def _opening_json(answer: Ranking | Front) -> dict[str, Json]:
    data: dict[str, Json] = {"format": FORMAT, "problem": answer.problem, "seconds": answer.seconds}
    data["baseline"] = number_json(answer.baseline)
    return data | {"wording": _wording_json(answer.wording)}


def _outcomes_json(curve: Curve) -> dict[str, Json]:
    data: dict[str, Json] = {"format": FORMAT, "problem": curve.problem}
    if curve.hardenings:
        data["budget"] = number_json(curve.hardenings[0].budget)
    data["results"] = [
        json_of(point.outcome)
        if isinstance(point.outcome, Result | Hardening)
        else {curve.amount: number_json(point.amount), "error": str(point.outcome)}
        for point in curve.points
    ]
    return data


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
