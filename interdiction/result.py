"""What a solve returns."""

import enum
import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import attrs

from interdiction._released import findings_in, wording_in
from interdiction._reports.results import describe_result
from interdiction.findings import Measure, Wording
from interdiction.network import Edge
from interdiction.step import Step

Json: TypeAlias = "bool | int | float | str | Sequence[Json] | Mapping[str, Json] | None"


class Status(enum.StrEnum):
    """`optimal` is proved, `feasible` is not, and `disconnected` means that the removal is a cut."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    DISCONNECTED = "disconnected"


@attrs.frozen
class Item:
    """Something that is removed and is no edge, such as a vertex or a facility. `index` is its position.

    A group has the positions of the `edges` that go with it, and a vertex may have a `label` that says
    more than its name. JSON keeps neither.
    """

    index: int
    name: str
    cost: float
    edges: tuple[int, ...] | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    label: str | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)


@attrs.frozen(kw_only=True)
class Result:
    """A removal, what it does, and a proof of how good it is. `print` it for a report.

    Attributes:
        problem: The problem's name.
        strategy: The strategy's name.
        status: Whether the removal is proved best.
        removed: The positions of the removed edges in the input, from 0, ascending.
        edges: The same edges with their names. Empty if the problem's items are not edges.
        cost: What the removal costs.
        budget: What it was allowed to cost. Infinite if there was no limit.
        baseline: The operator's optimum before the removal.
        value: The operator's optimum after it.
        bound: No affordable removal takes the value beyond this. With a target: none that costs less
            than this reaches the target.
        gap: (bound - value) / (bound - baseline), the share of the possible damage that may be missing.
            With a target: (cost - bound) / cost.
        guarantee: The ratio to the best value that the strategy's theorem proves for this run, if any.
        target: The value to be forced, for an answer from `cheapest_removal`.
        tried_up_to: For an answer that is not proved, of an operator whom a loss may help: every affordable
            removal of up to this many items was tried.
        seconds: The time taken, without that of loading compiled code.
        details: What the problem adds, such as the pieces or the walk.
        cut_off: The parts that the removal cuts off from the rest, largest first: their vertices' names.
        item_noun: What the items are called, if the problem names them.
        items: Then, those that are removed.
        lost_edges: The edges that go with them, if the problem has a network and says which.
        findings: The problem's own measures and sentences, in the report's order.
        wording: The problem's own words.
        steps: What the run did, in order. JSON keeps neither these nor the next two.
        labels: What a report calls the first few vertices that are cut off, by their names.
        unit_costs: Whether all that may be removed costs 1, so that the budget is a count.
    """

    problem: str
    strategy: str
    status: Status
    removed: tuple[int, ...]
    edges: tuple[Edge, ...] = attrs.field(repr=False)
    cost: float
    budget: float
    baseline: float
    value: float
    bound: float
    gap: float
    guarantee: float | None
    target: float | None = None
    tried_up_to: int | None = attrs.field(default=None, repr=False)
    seconds: float = attrs.field(eq=False)
    details: Mapping[str, Json] = attrs.field(factory=dict, repr=False, hash=False)
    cut_off: tuple[tuple[str, ...], ...] = attrs.field(default=(), repr=False)
    item_noun: str | None = attrs.field(default=None, repr=False)
    items: tuple[Item, ...] = attrs.field(default=(), repr=False)
    lost_edges: tuple[Edge, ...] | None = attrs.field(default=None, repr=False)
    findings: tuple[Measure | str, ...] = attrs.field(repr=False)
    wording: Wording = attrs.field(repr=False)
    steps: tuple[Step, ...] = attrs.field(default=(), eq=False, repr=False)
    labels: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False)
    unit_costs: bool = attrs.field(default=False, eq=False, repr=False)

    # An old file has neither of these two, and nor has a result that an old program makes.
    @findings.default
    def _findings_in_details(self) -> tuple[Measure | str, ...]:
        return findings_in(self.details, self.baseline, self.value)

    @wording.default
    def _wording_in_details(self) -> Wording:
        return wording_in(self.details)

    @property
    def measures(self) -> dict[str, Measure]:
        """The measures among the findings, by name."""
        return {each.name: each for each in self.findings if isinstance(each, Measure)}

    @property
    def exact(self) -> bool:
        """False if the operator gave only ranges, of which `baseline` and `value` are the proved ends."""
        return self.details.get("exact") is not False

    @property
    def damage(self) -> float:
        """How far the removal moves the operator's optimum."""
        return abs(self.value - self.baseline)

    def __str__(self) -> str:
        return str(describe_result(self))

    def _repr_html_(self) -> str:
        return describe_result(self).html()


@attrs.frozen(kw_only=True)
class Progress:
    """A running search, in the terms of `Result`. When a target is sought, `value` is the best cost."""

    value: float
    bound: float
    gap: float
    seconds: float


def relative_gap(reached: float, possible: float) -> float:
    """The share of `possible` that `reached` falls short by."""
    if reached >= possible:
        return 0.0
    return 1.0 if math.isinf(possible) else (possible - reached) / possible


def status_of(value: float, *, proved: bool) -> Status:
    """The status of a removal that leaves the operator this value."""
    if math.isinf(value):
        return Status.DISCONNECTED
    return Status.OPTIMAL if proved else Status.FEASIBLE
