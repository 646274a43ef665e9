"""What one step of a run did."""

import attrs


@attrs.frozen
class Step:
    """A step of a run, the `seconds` that it took, and the `damage` and the `bound` on damage after it.

    In a hardening, the damage is the most that any attack can do against the best defence so far, and the
    bound is the damage that every defence leaves.
    """

    name: str
    seconds: float
    damage: float
    bound: float
