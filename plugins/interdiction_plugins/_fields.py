"""The checks and the words of fields that several problems have."""

from interdiction import InputError
from interdiction.findings import rounded
from interdiction.numeric import amount


def as_penalty(value: float | None) -> float | None:
    return None if value is None else amount(value, "The penalty")


def in_unit(number: float, unit: str) -> str:
    """A field's number as a report has it, such as "60 minutes"."""
    return f"{rounded(number)[0]} {unit}".rstrip()


def with_penalty(value: str, penalty: float | None, unit: str, case: str) -> str:
    """The name of a value, with the penalty that it holds in this case."""
    if penalty is None:
        return value
    return f"{value} (with a penalty of {in_unit(penalty, unit)} {case})"


def require_penalty(name: str, penalty: float | None) -> None:
    """A lost vertex is a piece of its own, which leaves no solution unless it has a penalty."""
    if penalty is None:
        raise InputError(
            f"A lost vertex cannot be reached, so {name} needs a price for it. Give --penalty (penalty=)."
        )
