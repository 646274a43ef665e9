"""A result or a defence in two lines."""

import math
import re

from interdiction._reports.hardenings import value_rounding
from interdiction._reports.numbers import rounded
from interdiction._reports.selection import Selection
from interdiction._reports.text import percent, with_unit
from interdiction.findings import Wording
from interdiction.hardening import Hardening
from interdiction.plot._canvas import brief, clipped
from interdiction.plot._scene import Scene
from interdiction.result import Result, Status


def where(scene: Scene, *, cropped: bool = False) -> str:
    """The file, and the part of it that is shown."""
    file = scene.network.origin.name
    # A frame or a live model has only a description.
    file = "" if re.fullmatch(r"the \w+", file) else file
    return (f" on {clipped(file, 40)}" if file else "") + (", around the changes" if cropped else "")


def caption_of_result(result: Result, scene: Scene, *, cropped: bool = False) -> tuple[str, str]:
    """What is removed, and what that does."""
    done = clipped(scene.wording.attacked)
    what = f"{Selection.removed_in(result).count} {done}, at a cost of {brief(result.cost)}"
    head = f"{clipped(result.problem)}{where(scene, cropped=cropped)}"
    return f"{head}: {what if result.removed else f'nothing is {done}'}", _effect(result, scene.wording)


def caption_of_hardening(result: Hardening, scene: Scene, *, cropped: bool = False) -> tuple[str, str]:
    """What is hardened, and what that buys."""
    what = f"{Selection.hardened_in(result).count} hardened, at a cost of {brief(result.cost)}"
    head = f"{clipped(result.problem)}{where(scene, cropped=cropped)}: "
    if result.hardened:
        head += what
    else:
        head += "no defence was found" if result.gap else "nothing is hardened"
    if result.status is Status.DISCONNECTED:
        return head, "No affordable defence prevents a cut"
    near = value_rounding([result])
    # Both are attacks that were found. A limit beside one of those could make defending look harmful.
    attacks = result.undefended_attack, result.attack
    unit = clipped(scene.wording.unit)
    before, after = (
        "a cut" if math.isinf(each.value) else with_unit(near(each.value), unit) for each in attacks
    )
    worst = "Worst case found" if any(each.gap for each in attacks) else "Worst case"
    proof = f"gap {percent(result.gap)}" if result.gap else "proved best"
    return head, f"{worst}: {before} undefended, {after} defended ({proof})"


def _effect(result: Result, wording: Wording) -> str:
    name = clipped(wording.value, 40)
    before, after = rounded(result.baseline, result.value)
    after = with_unit(after, clipped(wording.unit))
    if math.isinf(result.value):
        effect = f"The {name} was {before}, and now there is no solution"
    elif not result.damage:
        effect = f"The {name} stays at {before}"
    else:
        effect = (
            f"The {name} {'rises' if result.value > result.baseline else 'falls'} from {before} to {after}"
        )
    if result.gap:
        return f"{effect} (gap {percent(result.gap)})"
    if result.target is not None:
        return f"{effect} (proved cheapest)"
    return f"{effect} (proved best)" if result.status is Status.OPTIMAL else effect
