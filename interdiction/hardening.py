"""What `harden` returns."""

import attrs

from interdiction._reports.hardenings import describe_hardening
from interdiction.network import Edge
from interdiction.result import Item, Result, Status
from interdiction.step import Step


@attrs.frozen(kw_only=True)
class Hardening:
    """A defence, the worst that is left against it, and a proof of how good it is. `print` it for a report.

    Attributes:
        problem: The problem's name.
        status: `optimal` if no affordable defence is better, and `disconnected` if none prevents a cut.
        hardened: The positions of the edges that are made unremovable, ascending.
        edges: The same edges with their names, and what each costs the defender. Empty for other items.
        items: The same items, if the problem names them. `attack.item_noun` says what they are.
        cost: What the defence costs.
        defence: What it was allowed to cost.
        budget: What an attack may cost.
        baseline: The operator's optimum without any attack.
        value: Against this defence, no affordable attack goes beyond it. Infinite if a cut may be left.
        bound: No affordable defence holds the attacker to better than this.
        gap: abs(value - bound) / abs(value - baseline), or 0 where the two meet.
        attack: The worst attack that was found against this defence.
        undefended_attack: The worst that was found with nothing hardened.
        seconds: The time taken, without that of loading compiled code.
        steps: What the run did, in order. JSON keeps neither these nor the next.
        unit_costs: Whether all that may be hardened costs 1, so that the defence is a count.
    """

    problem: str
    status: Status
    hardened: tuple[int, ...]
    edges: tuple[Edge, ...] = attrs.field(repr=False)
    items: tuple[Item, ...] = attrs.field(repr=False)
    cost: float
    defence: float
    budget: float
    baseline: float
    value: float
    bound: float
    gap: float
    attack: Result = attrs.field(repr=False)
    undefended_attack: Result = attrs.field(repr=False)
    seconds: float = attrs.field(eq=False)
    steps: tuple[Step, ...] = attrs.field(default=(), eq=False, repr=False)
    unit_costs: bool = attrs.field(default=False, eq=False, repr=False)

    @property
    def undefended(self) -> float:
        """The worst value with nothing hardened."""
        return self.undefended_attack.value

    def __str__(self) -> str:
        return str(describe_hardening(self))

    def _repr_html_(self) -> str:
        return describe_hardening(self).html()
