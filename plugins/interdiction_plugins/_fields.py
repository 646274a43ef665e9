"""Checks of the fields that several problems have."""

from interdiction import InputError
from interdiction.numeric import amount


def as_penalty(value: float | None) -> float | None:
    return None if value is None else amount(value, "The penalty")


def require_penalty(name: str, penalty: float | None) -> None:
    """A lost vertex is a piece of its own, which leaves no solution unless it has a penalty."""
    if penalty is None:
        raise InputError(
            f"A lost vertex cannot be reached, so {name} needs a price for it. Give --penalty (penalty=)."
        )
