"""Checks of the fields that several problems have."""

from interdiction.numeric import amount


def as_penalty(value: float | None) -> float | None:
    return None if value is None else amount(value, "The penalty")
