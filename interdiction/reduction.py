"""Posing one problem as another."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

if TYPE_CHECKING:
    from interdiction.problem import InterdictionProblem


@attrs.frozen
class Reduction:
    """Another problem whose answers, bounds and guarantees carry over to the one that was reduced.

    The two share their edge positions, costs and budget, so pass the budget on. Any helper edges come last,
    at infinite cost.

    Attributes:
        problem: The problem to solve instead.
        factor: With 1, every affordable removal does the same damage in both. With more, the original
            value lies between the reduced value and `factor` times it, so bounds and guarantees grow by
            that factor. That form is for problems whose value rises.
    """

    problem: InterdictionProblem
    factor: float = attrs.field(default=1.0, validator=attrs.validators.ge(1))
