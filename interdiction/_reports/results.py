"""A result in plain words."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Sized
from typing import TYPE_CHECKING, TypeVar

from interdiction._data.labels import is_bare
from interdiction._reports.findings import describe_findings
from interdiction._reports.leads import lead_of_result
from interdiction._reports.numbers import Rounding, rounded
from interdiction._reports.selection import MOST_NAMED, Selection
from interdiction._reports.text import (
    Report,
    counted,
    flag_of,
    percent,
    plural,
    printable,
    upper_first,
    with_unit,
)
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction.findings import Wording
    from interdiction.result import Json, Result

_MOST_ENTRIES = 12
_Leaf = TypeVar("_Leaf")


def describe_result(result: Result) -> Report:
    """The report of a solve."""
    # The reader compares the values with each other, and the costs.
    values, costs = [result.baseline, result.value], [result.cost, result.budget]
    (values if result.target is None else costs).append(result.bound)
    value, cost = Rounding([*values, result.target or 0]), Rounding(costs)
    run = f"{result.problem} by {result.strategy}: {result.status}, in {result.seconds:.2f} s"
    lines = [*describe_removal(result, cost), *_effect(result, value), *_quality(result, value, cost)]
    long: list[Sized] = [*result.cut_off, result.cut_off, result.lost_edges or ()]
    long += [each.names for each in result.measures.values() if each.prominent]
    listed = {key: value for key, value in result.details.items() if key not in result.wording.unlisted}
    near, details = Rounding([*values, *_leaves(listed, int, float)]), describe_findings(result)
    price = listed.pop(result.wording.cut_price or "", None)
    details += [line for key, value in listed.items() for line in _detail(key, value, near)]
    if isinstance(price, int | float):
        amount = with_unit(near(price), result.wording.unit)
        details.append(
            f"Where the network is cut, the {printable(str(result.wording.cut_price))} of {amount} counts."
        )
    if _is_long(listed) or max(map(len, long)) > _MOST_ENTRIES:
        details.append("--json has these lists in full, as has the result in Python.")
    return Report([*lines, "", *details], result.wording.assumptions, lead_of_result(result), run)


def describe_removal(result: Result, cost: Rounding) -> list[str]:
    """What goes, and what that cuts off."""
    if not result.removed:
        return ["Remove nothing.", ""]
    verb, removed = printable(result.wording.attack), Selection.removed_in(result)
    within = f" of the budget of {shown(result.budget)}" if math.isfinite(result.budget) else ""
    lines = [f"{upper_first(verb)} {removed.count}, at a cost of {cost(result.cost)}{within}:"]
    lines += removed.listing(result.wording, "removed")
    if result.lost_edges:
        names = [*dict.fromkeys(Selection((), result.lost_edges).names())]
        does = "takes" if verb == "remove" else plural(verb)
        lines += ["", f"This {does} {counted(len(result.lost_edges), 'edge')}{_named(names)}"]
    return [*lines, "", *_cut_off(result)]


def describe_tried(result: Result) -> list[str]:
    """Up to which size every removal was tried, for an answer that has no other proof."""
    noun = Selection.removed_in(result).noun
    if result.tried_up_to:
        return [f"Every affordable removal of up to {counted(result.tried_up_to, noun)} was tried."]
    return [] if result.tried_up_to is None else [f"Not even every single {noun} was tried."]


def advice_on_cuts(wording: Wording) -> list[str]:
    """How to put a price on cuts, if the problem has a field for that."""
    if wording.cut_price is None:
        return []
    field = printable(wording.cut_price)
    return [f"To weigh cuts against each other, put a price on them with {flag_of(field)} ({field}=)."]


def _are_bare(names: Sequence[str]) -> bool:
    """Whether these ids are better left to the files: long numbers, or many short ones."""
    first = names[: _MOST_ENTRIES + 1]
    is_long = len(first) > _MOST_ENTRIES and all(map(str.isdecimal, first))
    return is_long or (bool(first) and all(map(is_bare, first)))


def _named(names: Sequence[str]) -> str:
    """The end of a sentence that counts them."""
    return "." if _are_bare(names) else f": {_brief(names, Rounding())}"


def _cut_off(result: Result) -> list[str]:
    if not (parts := result.cut_off):
        return []
    # Many junctions are no easier to take in by their streets than by their numbers.
    if sum(map(len, parts)) <= MOST_NAMED or not is_bare(parts[0][0]):
        parts = tuple(tuple(result.labels.get(name, name) for name in part) for part in parts)
    total, near = counted(sum(map(len, parts)), "vertex"), Rounding()
    if len(parts) == 1:
        return [f"This cuts off {total}{_named(parts[0])}", ""]
    if _are_bare([name for part in parts for name in part]):
        return [f"This cuts off {total}, in {len(parts):,} parts.", ""]
    lines = [f"This cuts off {total}, in {len(parts):,} parts:"]
    lines += [f"  {counted(len(part), 'vertex')}: {_brief(part, near)}" for part in parts[:_MOST_ENTRIES]]
    if rest := parts[_MOST_ENTRIES:]:
        lines.append(f"  and {counted(sum(map(len, rest)), 'vertex')} in {counted(len(rest), 'more part')}")
    return [*lines, ""]


def _effect(result: Result, value: Rounding) -> list[str]:
    before, after = value(result.baseline), value(result.value)
    name = printable(result.wording.value)
    if result.status == "disconnected":
        cut = f"This cuts the network: the {name} was {before}, and now there is no solution."
        return [cut, *advice_on_cuts(result.wording)]
    if not result.exact:
        return [
            f"The operator was not solved exactly. The proved end of its range goes from {before} to {after}."
        ]
    if not result.damage:
        return [f"The {name} stays at {before}."]
    share = f" ({percent(result.damage / abs(result.baseline))})" if result.baseline else ""
    verb = "rises" if result.value > result.baseline else "falls"
    damage = with_unit(rounded(result.damage)[0], result.wording.unit)
    return [f"The {name} {verb} from {before} to {after}, by {damage}{share}."]


def _quality(result: Result, value: Rounding, cost: Rounding) -> list[str]:
    if result.target is not None:
        goal = (
            "cuts the network"
            if math.isinf(result.target)
            else f"reaches the target of {shown(result.target)}"
        )
        if result.gap == 0:
            return [f"This is proved cheapest: nothing that costs less {goal}."]
        return [
            f"Nothing that costs less than {cost(result.bound, up=False)} {goal}: "
            f"at most {percent(result.gap)} can be saved."
        ]
    if result.status == "disconnected":
        return []
    if result.status == "optimal":
        return ["This is proved best: no removal within the budget does more damage."]
    if result.tried_up_to is not None:
        lines = ["This is the worst removal that was found. It is not proved: a worse one may exist."]
        lines += describe_tried(result)
        if math.isfinite(result.bound) and result.bound:
            bound = value(result.bound, up=result.bound > result.baseline)
            lines.append(f"No affordable removal takes the {printable(result.wording.value)} beyond {bound}.")
    elif math.isinf(result.bound):
        lines = ["A better removal may exist: no bound was proved."]
    else:
        bound, name = value(result.bound, up=result.bound > result.baseline), printable(result.wording.value)
        lines = [
            f"A better removal may exist, but none takes the {name} beyond {bound}.",
            f"So this one falls short of the greatest damage by at most {percent(result.gap)}.",
        ]
    if result.guarantee is not None:
        factor = Rounding()(result.guarantee, up=True)
        lines.append(f"By the strategy's theorem, the best value is within a factor {factor} of it.")
    return lines


def _is_long(value: Json) -> bool:
    if isinstance(value, Mapping):
        return any(map(_is_long, value.values()))
    return isinstance(value, list | tuple) and (len(value) > _MOST_ENTRIES or any(map(_is_long, value)))


def _leaves(value: Json, *kinds: type[_Leaf]) -> list[_Leaf]:
    """The entries of these kinds that the report shows."""
    if isinstance(value, Mapping):
        return [leaf for entry in value.values() for leaf in _leaves(entry, *kinds)]
    if isinstance(value, list | tuple):
        return [leaf for entry in value[:_MOST_ENTRIES] for leaf in _leaves(entry, *kinds)]
    return [value] if isinstance(value, kinds) else []


def _detail(key: str, value: Json, near: Rounding) -> list[str]:
    label = printable(key).replace("_", " ").capitalize()
    if value is None:
        return []
    if isinstance(value, list | tuple) and (names := _leaves(value, str)) and all(map(is_bare, names)):
        return [f"{label} ({len(value):,}): --json lists the ids."]
    if isinstance(value, list | tuple) and value and all(isinstance(entry, list | tuple) for entry in value):
        lines = [
            f"{label} ({len(value):,}):",
            *(f"  {_brief(entry, near)}" for entry in value[:_MOST_ENTRIES]),
        ]
        return [*lines, f"  and {len(value) - _MOST_ENTRIES:,} more"] if value[_MOST_ENTRIES:] else lines
    return [f"{label}: {_brief(value, near)}"]


def _brief(value: Json, near: Rounding) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return near(value)
    if isinstance(value, Mapping):
        return _brief([f"{key} {_brief(entry, near)}" for key, entry in value.items()], near)
    if isinstance(value, str) or not isinstance(value, Sequence):
        return printable(str(value))
    more = f" and {len(value) - _MOST_ENTRIES:,} more" if len(value) > _MOST_ENTRIES else ""
    # Between commas, a number cannot have commas of its own.
    entries = (
        _brief(entry, near).replace(",", "") if isinstance(entry, int | float) else _brief(entry, near)
        for entry in value[:_MOST_ENTRIES]
    )
    return (", ".join(entries) or "none") + more
