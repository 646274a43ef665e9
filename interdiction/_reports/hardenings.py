"""A defence in plain words, and a list of them as a table."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from interdiction._reports.curves import describe_curve
from interdiction._reports.findings import describe_findings
from interdiction._reports.leads import lead_of_hardening
from interdiction._reports.numbers import Rounding
from interdiction._reports.results import advice_on_cuts, describe_removal, describe_tried
from interdiction._reports.selection import Selection
from interdiction._reports.text import Report, percent, printable
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction.curves import Curve, CurvePoint
    from interdiction.hardening import Hardening
    from interdiction.result import Result


def describe_hardening(result: Hardening) -> Report:
    """What to protect, what that buys, how good the proof is, and the attack that is left."""
    attack = result.attack
    near = value_rounding([result])
    run = f"Hardening for {result.problem}: {result.status}, in {result.seconds:.2f} s"
    lines = [*_protection(result), "", *_effect(result, near), *_quality(result, near), ""]
    if attack.removed:
        lines.append(f"The worst attack that {'was found against it' if attack.gap else 'is left'}:")
        lines += describe_removal(attack, Rounding([attack.cost, attack.budget]))
        lines += describe_findings(attack)
    else:
        lines.append(f"No harmful attack {'was found' if attack.gap else 'is left'}.")
    return Report(lines, attack.wording.assumptions, lead_of_hardening(result), run)


def describe_defences(curve: Curve) -> Report:
    """What each defence buys."""
    results = curve.hardenings
    near = value_rounding(results)

    def numbers(point: CurvePoint) -> tuple[str, str]:
        result = next(each for each in results if each is point.outcome)
        return value_text(result, near), _bound(result, near)

    before = min((result.undefended_attack for result in results), key=lambda attack: attack.gap)
    lines = [_unattacked(results[0], near), *_undefended(before, near), ""]
    notes = []
    if any(result.status == "disconnected" for result in results):
        notes.append("Where the status is disconnected, no affordable defence prevents a cut.")
    if any(result.attack.gap for result in results):
        notes.append("Some worst attacks are not proved. There, the value is a limit that no attack passes.")
    return Report(
        [*lines, *describe_curve(curve, "bound", numbers, notes)],
        curve.wording.assumptions,
        lead_of_hardening(max(results, key=lambda each: each.defence)),
    )


def value_rounding(results: Sequence[Hardening]) -> Rounding:
    """For all the values that a reader compares."""
    return Rounding(
        number
        for each in results
        for number in (each.baseline, each.undefended, each.value, each.bound, each.attack.value)
    )


def value_text(result: Hardening, near: Rounding) -> str:
    """The value. If no known attack reaches it, it is a limit, and is rounded outwards."""
    if result.attack.gap:
        return near(result.value, up=result.value > result.baseline)
    return near(result.value)


def _bound(result: Hardening, near: Rounding) -> str:
    if result.bound == result.value and not result.attack.gap:
        return near(result.value)
    return near(result.bound, up=result.bound < result.baseline)


def _protection(result: Hardening) -> list[str]:
    if not result.hardened:
        if result.gap:
            return ["No defence that helps was found in the time. One may exist: try a longer --time-limit."]
        return ["Harden nothing."]
    hardened = Selection.hardened_in(result)
    cost = Rounding([result.cost, result.defence])(result.cost)
    within = f" of the defence budget of {shown(result.defence)}" if math.isfinite(result.defence) else ""
    return [
        f"Harden {hardened.count}, at a cost of {cost}{within}:",
        *hardened.listing(result.attack.wording, "hardened"),
    ]


def _unattacked(result: Hardening, near: Rounding) -> str:
    return f"Without an attack, the {printable(result.attack.wording.value)} is {near(result.baseline)}."


def _does(attack: Result, near: Rounding) -> str:
    if math.isinf(attack.value):
        return "cuts the network"
    return f"takes it to {near(attack.value)}" if attack.damage else "does not change it"


def _undefended(attack: Result, near: Rounding) -> list[str]:
    within = f" within a budget of {shown(attack.budget)}" if math.isfinite(attack.budget) else ""
    found = " found" if attack.gap else ""
    return [f"Undefended, the worst attack{found}{within} {_does(attack, near)}.", *_doubt(attack, near)]


def _doubt(attack: Result, near: Rounding) -> list[str]:
    if not attack.gap:
        return []
    if attack.tried_up_to is not None:
        return [f"  That is not proved worst. {line}" for line in describe_tried(attack)]
    if math.isinf(attack.bound):
        return ["  That is not proved worst: no limit is proved, so a cut is not ruled out."]
    limit = near(attack.bound, up=attack.bound > attack.baseline)
    return [f"  That is not proved worst, but no attack goes beyond {limit}."]


def _effect(result: Hardening, near: Rounding) -> list[str]:
    before, after = result.undefended_attack, result.attack
    lines = [_unattacked(result, near), *_undefended(before, near)]
    if result.hardened or (after.value, after.bound) != (before.value, before.bound):
        lines.append(f"Defended, the worst attack{' found' if after.gap else ''} {_does(after, near)}.")
        lines += _doubt(after, near)
    left = abs(result.value - result.baseline)
    if result.status == "disconnected" or not (before.damage or before.gap):
        return lines
    if left >= before.damage:
        sure = result.status == "optimal" and not before.gap
        return [*lines, "Hardening buys nothing here." if sure else "No gain from hardening is proved."]
    if math.isinf(before.damage):
        return [*lines, "So the defence prevents every cut."]
    share = 100 * (1 - left / before.damage)
    if before.gap or after.gap:
        return [*lines, f"So the defence prevents at least {Rounding()(share, up=False)}% of the damage."]
    return [*lines, f"So the defence prevents {percent(share / 100)} of the damage."]


def _quality(result: Hardening, near: Rounding) -> list[str]:
    if result.status == "disconnected":
        lines = [f"No defence within {shown(result.defence)} prevents a disconnection. This is proved."]
        if math.isinf(result.defence):
            lines = ["No defence prevents a disconnection. This is proved."]
        return [*lines, *advice_on_cuts(result.attack.wording)]
    if result.status == "optimal":
        return ["This is proved best: no affordable defence leaves less damage."]
    bound = _bound(result, near)
    lines = [f"A better defence may exist, but none holds the attacker to better than {bound}."]
    if result.attack.tried_up_to is not None:
        return [*lines, "How much damage is left is not proved. A longer --time-limit may tell."]
    if math.isinf(result.value):
        return [*lines, "It is not known whether any prevents a cut. A longer --time-limit may tell."]
    share = Rounding()(100 * result.gap, up=True)
    return [*lines, f"So at most {share}% of the damage that is left could be avoided."]
