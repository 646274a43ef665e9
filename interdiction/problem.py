"""What may be removed, at what cost, and who answers."""

from __future__ import annotations

import math
import warnings
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import attrs

from interdiction import _released
from interdiction._data.names import wrong_kind
from interdiction._plugins.named import Named
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError, InterdictionWarning
from interdiction.findings import Measure, RankingColumn, Terminals, Wording
from interdiction.network import Network
from interdiction.numeric import amount

if TYPE_CHECKING:
    from interdiction.members import Members
    from interdiction.oracle import Oracle, Response
    from interdiction.reduction import Reduction
    from interdiction.result import Json
    from interdiction.search import Search
    from interdiction.strategy import Strategy


def _as_budget(value: float) -> float:
    return amount(value, "The budget", infinite=True)


@attrs.frozen(eq=False)
class InterdictionProblem(Named):
    """Remove items within a budget so as to harm an operator most.

    A subclass is a frozen attrs class that gives `costs` and `oracle`. The items are called edges, but may
    be anything; for those of a `Network`, subclass `NetworkProblem`. It is copied with other budgets, so
    its fields must hold all that defines it, and its oracle must not depend on the budget.

    Attributes:
        name: What the registry and the reports call the problem.
        item_noun: What reports call one item, such as "facility", if the items are not edges.
        lowers_value: Whether damage lowers the operator's value, as with a flow, or raises it.
        budget: The most that the removal may cost. There is no limit by default.
    """

    item_noun: ClassVar[str | None] = None
    lowers_value: ClassVar[bool] = False

    budget: float = attrs.field(default=math.inf, kw_only=True, converter=_as_budget)

    @property
    @abstractmethod
    def costs(self) -> FloatArray:
        """The cost of removing each edge: 0 is free, and infinity protects it."""

    @abstractmethod
    def oracle(self) -> Oracle:
        """Make the operator, once for each solve. Its kind decides which strategies apply."""

    @property
    def item_names(self) -> Sequence[str] | None:
        """A name for each item, if the items are not the edges of a network."""
        return None

    @classmethod
    def from_file(cls, path: Path) -> Self:
        """Read a problem that has no network, so that the command can run it. Its `budget` is the default."""
        raise InputError(
            f"{cls.name} is not a NetworkProblem, and reads no file of its own. Give it a from_file method, "
            "or call solve from Python."
        )

    def reduce(self, search: Search) -> Reduction | None:
        """A problem for the strategies that do not apply to this one.

        It runs before any strategy, and may also offer removals and prove bounds to the search. A subclass
        that changes `oracle` inherits this too, and must override it if the reduction no longer holds.
        """
        return None

    def starts(self) -> Iterable[IntArray]:
        """Affordable removals that are worth trying first."""
        return ()

    def extract(self, search: Search, within: IntArray, beyond: IntArray) -> Iterable[IntArray]:
        """Affordable removals made from the two efficient ones that lie within and beyond the budget.

        With a supermodular oracle, the first is part of the second.
        """
        return ()

    def own_strategies(self) -> Sequence[Strategy]:
        """Strategies of the problem's own, which `auto` runs before it falls back on enumeration."""
        return ()

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        """Further facts for `Result.details`, the report and the JSON.

        If this or `findings` may take long, it heeds `Limits.current()`, as an oracle does.
        """
        return {}

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        """Measures on vertices or edges, and sentences, in the order of the report.

        `details` are what `describe` gave. After a cut, the value of `after` is infinite.
        """
        return _released.findings_in(details, before.value, after.value)

    def ranking_findings(self, members: Members) -> Iterable[RankingColumn | str]:
        """Further columns of a ranking, and sentences. `members` has the edges of each ranked item."""
        return ()

    @property
    def wording(self) -> Wording | None:
        """The problem's own words for its value, its attacks and its weights, if it has any."""
        return None

    def warm_up(self) -> None:
        """Import or compile what the oracle needs. It runs before the clock starts."""


@attrs.frozen(eq=False)
class NetworkProblem(InterdictionProblem):
    """A problem on the edges of a network. Only `oracle` is left to write.

    Each further attrs field becomes an option of the command, with `metadata={"help": ...}` as its help.
    One made by `edge_field` or `vertex_field` holds a column of the network.

    Attributes:
        accepts_arcs: Whether the network may be directed. If so, the command reads a table's rows as arcs.
        rows_are_arcs: If False, it reads them as links after all, unless the table says that they are arcs.
        accepts_mixed: Whether the operator heeds a directed network's `two_way` edges and `zones`. Without
            `accepts_arcs`, it then takes a directed network only if that has some `two_way` edges.
        accepts_reverse_weights: Whether it heeds `reverse_weights`, by reading `network.arc_weights()`.
        weight_kind: What a weight is to the operator: a "length", a "capacity", or None for either.
        needs_weights: Whether the operator looks at the weights.
        needs_weights_with: If it does not, a field that makes it look at them after all, unless that is None.
        weight_field: An edge field that it looks at in their place. --weight names it, and answers list it.
        network: The network under attack.
    """

    accepts_arcs: ClassVar[bool] = False
    rows_are_arcs: ClassVar[bool] = True
    accepts_mixed: ClassVar[bool] = False
    accepts_reverse_weights: ClassVar[bool] = False
    weight_kind: ClassVar[Literal["length", "capacity"] | None] = None
    needs_weights: ClassVar[bool] = True
    needs_weights_with: ClassVar[str | None] = None
    weight_field: ClassVar[str | None] = None

    network: Network = attrs.field()

    @network.validator
    def _check_network(self, _: object, network: object) -> None:
        if not isinstance(network, Network):
            raise InputError(
                f"The network is a {type(network).__name__}. Make a Network with read or Network.from_..."
            )
        if network.directed and not (
            self.accepts_arcs or (self.accepts_mixed and network.two_way is not None)
        ):
            raise InputError(
                f"The network has directed arcs, but {self.name} needs undirected links. Pass --undirected "
                "(directed=False to read) if each may run both ways: it makes one link of each opposite "
                "pair. If their directions matter, choose a problem that takes arcs."
            )
        if network.reverse_weights is not None and self.needs_weights and not self.accepts_reverse_weights:
            raise InputError(
                f"The edges have a weight for each direction, but {self.name} takes one. Give each direction "
                "a row of its own, or pass --undirected (directed=False to read) to use the first both ways."
            )
        for doubt in self._doubts(network):
            warnings.warn(doubt, InterdictionWarning, stacklevel=3)

    def _doubts(self, network: Network) -> Iterable[str]:
        if network.directed and not self.accepts_mixed:
            if network.two_way is not None:
                yield (
                    f"{self.name} takes the edges that run both ways ({network.two_way.sum():,}) as arcs in "
                    "one direction. Give each an arc in both, or pass --undirected (directed=False to read)."
                )
            if network.zones is not None:
                yield (
                    f"{self.name} lets routes pass through the zones ({network.zones.sum():,}), which the "
                    "network forbids. To heed them, choose a problem that sets accepts_mixed."
                )
        origin = network.origin
        needs_weights = self.needs_weights or getattr(self, self.needs_weights_with or "", None) is not None
        if needs_weights and origin.weight_column is not None and not origin.weight_asked:
            doubt = wrong_kind(origin.weight_column, self.weight_kind)
            # The reader has warned already if it was told the kind.
            if doubt is not None and doubt not in origin.notes:
                yield doubt

    @property
    def costs(self) -> FloatArray:
        return self.network.costs

    @property
    def edges_stay(self) -> bool:
        """Whether an attacked edge is still there, only worse, so that nothing is cut off."""
        return False

    def terminal_roles(self) -> Sequence[Terminals]:
        """The vertices that play a role, such as facilities. By default, any source and sink."""
        return _released.ends_of(self)

    def unserved(self) -> FloatArray | None:
        """For a picture: each vertex's demand that is not served even without an attack."""
        return None

    def with_vertex_loss(self) -> InterdictionProblem:
        """The problem to solve when whole vertices are lost. It may refuse with an `InputError`.

        If a vertex is more than its edges, give a problem with further items after the edges, in one or more
        runs of an item for each vertex. They go with their vertex.
        """
        return self

    def split_vertices(self, costs: FloatArray) -> InterdictionProblem | None:
        """A reduction for lost vertices, if known. Its first items are the vertices, at these costs."""
        return None

    def edges_lost(self, removed: IntArray) -> IntArray | None:
        """The network's edges that go with this removal, ascending, or None if that is not known.

        Override it if the items are not the edges, so that reports and maps show the edges too.
        """
        return removed if removes_edges(self) else None

    def warm_up(self) -> None:
        import igraph  # noqa: F401


def removes_edges(problem: InterdictionProblem) -> bool:
    """Whether the problem's items are the edges of its network."""
    if not isinstance(problem, NetworkProblem) or problem.item_noun not in (None, "edge"):
        return False
    return len(problem.costs) == problem.network.edge_count and problem.item_names is None


def wording_of(problem: InterdictionProblem, details: Mapping[str, Json] | None = None) -> Wording:
    """The problem's own words. Failing those, the words that its details imply, or else its fields."""
    wording = problem.wording
    if not isinstance(wording, Wording):
        wording = _released.wording_by_fields(problem) if details is None else _released.wording_in(details)
    if wording.weight_unit or not isinstance(problem, NetworkProblem):
        return wording
    network, capacities = problem.network, capacities_of(problem)
    unit = network.unit_of(network.weights if capacities is None else capacities)
    return attrs.evolve(wording, weight_unit=unit)


def capacities_of(problem: NetworkProblem) -> FloatArray | None:
    """The numbers in the problem's `weight_field`. Answers list them in place of the network's weights."""
    # A problem on vertices or groups wraps the user's problem, which has the field.
    own = getattr(problem, "problem", problem)
    field = weight_field_of(type(own)) if isinstance(own, NetworkProblem) else None
    return None if field is None else getattr(own, field)


def weight_field_of(kind: type[NetworkProblem]) -> str | None:
    """The problem's own `weight_field`, or an edge field `capacity` where it ignores the weights."""
    return kind.weight_field or ("capacity" if _released.has_capacities(kind) else None)


def for_picture(problem: NetworkProblem, details: Mapping[str, Json]) -> tuple[Wording, list[Terminals]]:
    """The words and the terminals for a picture of a result with these details."""
    wording, terminals = wording_of(problem, details), list(problem.terminal_roles())
    implied = None if problem.wording is not None else _released.of_lost_demand(problem, details)
    if implied is None:
        return wording, terminals
    return attrs.evolve(wording, value="demand served"), [*terminals, *implied]
