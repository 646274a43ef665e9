"""The steps of a run, as --explain lists them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from interdiction._reports.numbers import Rounding
from interdiction._reports.text import Report, table

if TYPE_CHECKING:
    from interdiction.step import Step


def describe_steps(steps: Sequence[Step]) -> Report:
    """A row for each step, with the damage and the bound after it."""
    number = Rounding([each for step in steps for each in (step.damage, step.bound)])
    rows = [(step.name, f"{step.seconds:.2f}", number(step.damage), number(step.bound)) for step in steps]
    return Report(table(["step", "seconds", "damage", "bound"], rows, text_columns=["step"]))
