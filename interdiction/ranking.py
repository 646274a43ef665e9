"""What `rank` returns."""

import functools
from collections.abc import Iterator

import attrs

from interdiction._reports.rankings import describe_ranking
from interdiction._reports.selection import Catalogue
from interdiction.arrays import FloatArray, IntArray
from interdiction.findings import RankingColumn, Wording
from interdiction.network import Network, edges_at
from interdiction.numeric import on_grid, plain
from interdiction.result import Item


@attrs.frozen
class Loss:
    """The `damage` of losing the edge at `index`, the `value` after it, and the edge that takes its place.

    Damage and value are infinite for a bridge. `replacement` is None if there is none, or none is known.
    """

    index: int
    damage: float
    value: float
    replacement: int | None


@attrs.frozen(eq=False, kw_only=True)
class Ranking:
    """The edges by the damage of their loss, worst first. `print` it, or iterate or index it for each `Loss`.

    Attributes:
        problem: The problem's name.
        baseline: The operator's optimum with every edge.
        edges: The edges' positions, in that order.
        damages: Their damages.
        complete: False if time ran out, and the edges that were not tried are missing.
        exact: False if the operator gave only ranges, so that the damages are estimates.
        seconds: The time taken.
        network: The network that the edges, vertices or groups belong to, if the problem has one.
        item_noun: What the items are called, if the problem names them.
        items: Then, all of them, by position.
        capacities: Those of the edges, if the operator sees them and not the network's weights.
        wording: The problem's own words.
        findings: The problem's further columns, and its sentences.
        catalogue: Where reports and files look up the names. Its type may change from release to release.
    """

    problem: str
    baseline: float
    edges: IntArray = attrs.field(repr=False)
    damages: FloatArray = attrs.field(repr=False)
    complete: bool
    exact: bool
    seconds: float
    network: Network | None = attrs.field(default=None, repr=False)
    item_noun: str | None = attrs.field(default=None, repr=False)
    items: tuple[Item, ...] = attrs.field(default=(), repr=False)
    capacities: FloatArray | None = attrs.field(default=None, repr=False)
    wording: Wording = attrs.field(factory=Wording, repr=False)
    findings: tuple[RankingColumn | str, ...] = attrs.field(default=(), repr=False)
    _replacements: IntArray = attrs.field(repr=False)
    _signed_step: tuple[int, float] = attrs.field(repr=False)
    catalogue: Catalogue = attrs.field(repr=False)

    @catalogue.default
    def _from_fields(self) -> Catalogue:
        if self.network is None or self.item_noun is not None:
            return Catalogue(None, dict(enumerate(self.items)), self.item_noun)
        weights = self.network.weights if self.capacities is None else self.capacities
        return Catalogue(functools.partial(edges_at, self.network, weights, self.network.costs))

    @property
    def columns(self) -> dict[str, list[float | str | None]]:
        """The problem's further columns by name, with their cells in the order of the ranking."""
        found = (each for each in self.findings if isinstance(each, RankingColumn))
        return {each.name: [each.values[at] for at in self.edges.tolist()] for each in found}

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, place: int) -> Loss:
        sign, step = self._signed_step
        damage, replacement = on_grid(float(self.damages[place]), step), int(self._replacements[place])
        value = on_grid(self.baseline + sign * damage, step)
        return Loss(
            int(self.edges[place]), plain(damage), plain(value), None if replacement < 0 else replacement
        )

    def __iter__(self) -> Iterator[Loss]:
        # Ties are many and lie together, and putting a number on its grid is slow.
        damages = self.damages.tolist()
        for place, (edge, other) in enumerate(
            zip(self.edges.tolist(), self._replacements.tolist(), strict=False)
        ):
            if not place or damages[place] != damages[place - 1]:
                tie = self[place]
            yield Loss(edge, tie.damage, tie.value, None if other < 0 else other)

    def __str__(self) -> str:
        return str(describe_ranking(self))

    def _repr_html_(self) -> str:
        return describe_ranking(self).html()
