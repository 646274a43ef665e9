"""A result in two lines."""

import math

from interdiction._reports.numbers import rounded
from interdiction._reports.selection import Selection
from interdiction._reports.text import percent
from interdiction.plot._canvas import brief, clipped
from interdiction.result import Result, Status


def caption(result: Result, file: str, *, cropped: bool) -> tuple[str, str]:
    """What is removed, and what that does."""
    where = f" on {clipped(file, 40)}" if file else ""
    part = ", around the changes" if cropped else ""
    return f"{clipped(result.problem)}{where}{part}: {_removal(result)}", _effect(result)


def _removal(result: Result) -> str:
    if not result.removed:
        return "nothing is removed"
    verb = clipped(result.wording.attacked)
    return f"{Selection.removed_in(result).count} {verb}, at a cost of {brief(result.cost)}"


def _effect(result: Result) -> str:
    before, after = rounded(result.baseline, result.value)
    if math.isinf(result.value):
        effect = f"The value was {before}, and now there is no solution"
    elif not result.damage:
        effect = f"The value stays at {before}"
    else:
        effect = (
            f"The value {'rises' if result.value > result.baseline else 'falls'} from {before} to {after}"
        )
    effect = effect.replace("value", clipped(result.wording.value, 40))
    if result.gap:
        return f"{effect} (gap {percent(result.gap)})"
    if result.target is not None:
        return f"{effect} (proved cheapest)"
    return f"{effect} (proved best)" if result.status is Status.OPTIMAL else effect
