"""A defence, and a list of them, as JSON and as findings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.io._saving.answer import (
    Answer,
    by_least,
    edges_in,
    flagged,
    has_edges,
    is_weighted,
    names_of,
)
from interdiction.io._saving.findings import Cell, Findings, Rows, Table, item_table
from interdiction.io._saving.items import are_vertices, known, on_edges, takers
from interdiction.io._saving.json import FORMAT, hardening_json, number_json
from interdiction.network import Edge, Network
from interdiction.result import Json

if TYPE_CHECKING:
    from interdiction._questions.sweep import Failure

_AMOUNTS = ("budget", "cost", "baseline", "undefended", "value", "bound", "gap")
_UNMARKED = dict.fromkeys(("hardened", "removed_before", "removed_after"), False)
_DEFENCE_COLUMNS = ("defence", "status", *_AMOUNTS, "edges", "hardened", "removed", "error")


@attrs.frozen
class Hardened(Answer):
    """What is hardened, and the worst attack before and after."""

    result: Hardening

    def json(self) -> dict[str, Json]:
        return hardening_json(self.result)

    def findings(self) -> Findings:
        result, before, after = self.result, self.result.undefended_attack, self.result.attack
        if not _has_edges(result):
            raise InputError(f"The problem {result.problem!r} has no network. Write .json or .csv.")
        attacked = {edge.index: edge for edge in (*edges_in(before), *edges_in(after))}
        self._check([*result.edges, *attacked.values()])
        edges = {edge.index: edge for edge in _as_read(result.edges, self.network)} | attacked
        groups: dict[int, list[str]] = {}
        if self.network is not None:
            for item in result.items:
                for at in item.edges or ():
                    groups.setdefault(at, []).append(item.name)
                    edges.setdefault(at, self.network.edge(at))
        positions = sorted(edges)
        named = [edges[at] for at in positions]
        columns = _attacks(positions, *([edge.index for edge in edges_in(each)] for each in (before, after)))
        facts: dict[str, Cell] = {"problem": result.problem, "status": str(result.status)}
        facts |= {key: float(getattr(result, key)) for key in ("defence", *_AMOUNTS)}
        if after.item_noun is None:
            columns = _defence(positions, {edge.index: edge.cost for edge in result.edges}) | columns
        else:
            facts["hardened"] = _hardened(result)
            columns |= known(taken_by_before=takers(before, named), taken_by_after=takers(after, named))
            columns |= known(hardened_group=["; ".join(groups.get(at, ())) or None for at in positions])
        if self.network is None:
            columns["cost"] = [attacked[at].cost if at in attacked else None for at in positions]
        found = Findings(
            facts=facts, edges=Rows(positions, columns, _UNMARKED), named=named, weighted=is_weighted(after)
        )
        if not are_vertices(after.item_noun, (*result.items, *before.items, *after.items), self.network):
            return found
        return attrs.evolve(found, vertices=self._item_rows(), points=self._item_rows())

    def _item_rows(self) -> Rows:
        result, before, after = self.result, self.result.undefended_attack, self.result.attack
        positions = sorted({*result.hardened, *before.removed, *after.removed})
        prices = dict.fromkeys(result.hardened) | {item.index: item.cost for item in result.items}
        columns = _defence(positions, prices) | _attacks(positions, before.removed, after.removed)
        return Rows(positions, columns, _UNMARKED)

    def table(self) -> Table:
        result, before, after = self.result, self.result.undefended_attack, self.result.attack
        if after.item_noun is None and _has_edges(result):
            return super().table()
        rows = self._item_rows()
        positions, columns = rows.positions, rows.columns
        if after.item_noun is None:
            return {"index": positions, **columns}
        attacked = {item.index: item for item in (*before.items, *after.items)}
        items = {item.index: item for item in result.items} | attacked
        columns["cost"] = [attacked[at].cost if at in attacked else None for at in positions]
        return item_table([items[at] for at in positions], after.item_noun) | columns


@attrs.frozen
class Defences(Answer):
    """The curve of what each defence buys."""

    outcomes: Sequence[Hardening | Failure]

    @property
    def _results(self) -> list[Hardening]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Hardening)]

    def json(self) -> dict[str, Json]:
        results: list[Json] = [
            hardening_json(each)
            if isinstance(each, Hardening)
            else {"defence": number_json(each.budget), "error": str(each)}
            for each in self.outcomes
        ]
        first = self._results[0]
        return {
            "format": FORMAT,
            "problem": first.problem,
            "budget": number_json(first.budget),
            "results": results,
        }

    def findings(self) -> Findings:
        results = self._results
        first, items = results[0], [item for result in results for item in result.items]
        noun, hardened = first.attack.item_noun, [edge for result in results for edge in result.edges]
        if not all(map(_has_edges, results)) or (noun is not None and self.network is None):
            raise InputError(
                f"What {first.problem!r} hardens are not edges. Write .json or .csv or, for vertices and "
                "groups, give the solved network as network=."
            )
        self._check(hardened)
        owners = [result for result in results for _ in result.hardened]
        columns: Table = {"hardening_cost": [each.cost for each in hardened or items]}
        columns |= {
            key: [float(getattr(each, key)) for each in owners] for key in ("defence", "value", "gap")
        }
        columns["status"] = [str(result.status) for result in owners]
        rows = flagged([at for result in results for at in result.hardened], "hardened", **columns)
        found = Findings(
            facts={"problem": first.problem, "budget": float(first.budget)},
            edges=rows,
            named=_as_read(hardened, self.network),
            weighted=is_weighted(first.attack),
        )
        if are_vertices(noun, items, self.network):
            return attrs.evolve(found, edges=Rows(), points=rows)
        return found if noun is None else attrs.evolve(found, edges=on_edges(items, rows, self.network))

    def marks(self) -> Findings:
        found, results = self.findings(), self._results
        pairs = [(at, each.defence) for each in results for at in each.hardened]
        if found.points.positions:
            return attrs.evolve(found, vertices=by_least(pairs, "hardened", "defence"))
        if results[0].attack.item_noun is not None:
            pairs = [(at, each.defence) for each in results for item in each.items for at in item.edges or ()]
        edges = by_least(pairs, "hardened", "defence")
        if self.network is None:
            edges.columns["cost"] = [None] * len(edges.positions)
        named = [*{edge.index: edge for edge in found.named}.values()]
        return attrs.evolve(found, edges=edges, named=named)

    def table(self) -> Table:
        rows = [_defence_row(outcome) for outcome in self.outcomes]
        return {key: [row.get(key) for row in rows] for key in _DEFENCE_COLUMNS}


def _has_edges(result: Hardening) -> bool:
    if result.attack.item_noun is not None:
        return result.attack.lost_edges is not None
    attacks = result.attack, result.undefended_attack
    return len(result.edges) == len(result.hardened) and all(map(has_edges, attacks))


def _as_read(hardened: Sequence[Edge], network: Network | None) -> Sequence[Edge]:
    """In a file, `cost` is always the attacker's, and a hardened edge has the defender's."""
    return hardened if network is None else [network.edge(edge.index) for edge in hardened]


def _defence(positions: Sequence[int], prices: Mapping[int, float | None]) -> Table:
    return {
        "hardened": [at in prices for at in positions],
        "hardening_cost": [prices.get(at) for at in positions],
    }


def _attacks(positions: Sequence[int], before: Iterable[int], after: Iterable[int]) -> Table:
    taken = {"removed_before": set(before), "removed_after": set(after)}
    return {name: [at in some for at in positions] for name, some in taken.items()}


def _hardened(result: Hardening) -> str:
    return names_of(result.hardened, result.edges, result.items)


def _defence_row(outcome: Hardening | Failure) -> dict[str, Cell]:
    if not isinstance(outcome, Hardening):
        return {"defence": outcome.budget, "status": "failed", "error": str(outcome)}
    attack = outcome.attack
    return {
        **{key: getattr(outcome, key) for key in ("defence", *_AMOUNTS)},
        "status": str(outcome.status),
        "edges": len(outcome.hardened),
        "hardened": _hardened(outcome),
        "removed": names_of(attack.removed, attack.edges, attack.items),
    }
