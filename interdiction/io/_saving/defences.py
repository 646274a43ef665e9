"""A defence, and a list of them, as JSON and as findings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.io._saving.answer import Answer, edges_in, flagged, has_edges, names_of
from interdiction.io._saving.findings import Cell, Findings, Rows, Table, item_table
from interdiction.io._saving.json import FORMAT, hardening_json, number_json
from interdiction.network import Edge, Network
from interdiction.result import Json

if TYPE_CHECKING:
    from interdiction._questions.sweep import Failure

_AMOUNTS = ("budget", "cost", "baseline", "undefended", "value", "bound", "gap")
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
        positions = sorted(edges)
        columns = _attacks(positions, *([edge.index for edge in edges_in(each)] for each in (before, after)))
        facts: dict[str, Cell] = {"problem": result.problem, "status": str(result.status)}
        facts |= {key: float(getattr(result, key)) for key in ("defence", *_AMOUNTS)}
        if after.item_noun is None:
            columns = _defence(positions, {edge.index: edge.cost for edge in result.edges}) | columns
        else:
            facts["hardened"] = _hardened(result)
        if self.network is None:
            columns["cost"] = [attacked[at].cost if at in attacked else None for at in positions]
        rows = Rows(positions, columns, dict.fromkeys(("hardened", "removed_before", "removed_after"), False))
        return Findings(facts=facts, edges=rows, named=[edges[at] for at in positions])

    def table(self) -> Table:
        result, before, after = self.result, self.result.undefended_attack, self.result.attack
        if after.item_noun is None and _has_edges(result):
            return super().table()
        positions = sorted({*result.hardened, *before.removed, *after.removed})
        prices = dict.fromkeys(result.hardened) | {item.index: item.cost for item in result.items}
        columns = _defence(positions, prices) | _attacks(positions, before.removed, after.removed)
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
        if any(len(result.edges) != len(result.hardened) for result in results):
            raise InputError(f"What {results[0].problem!r} hardens are not edges. Write .json or .csv.")
        hardened = [edge for result in results for edge in result.edges]
        self._check(hardened)
        owners = [result for result in results for _ in result.edges]
        columns: Table = {"hardening_cost": [edge.cost for edge in hardened]}
        columns |= {
            key: [float(getattr(each, key)) for each in owners] for key in ("defence", "value", "gap")
        }
        columns["status"] = [str(result.status) for result in owners]
        return Findings(
            facts={"problem": results[0].problem, "budget": float(results[0].budget)},
            edges=flagged([edge.index for edge in hardened], "hardened", **columns),
            named=_as_read(hardened, self.network),
        )

    def marks(self) -> Findings:
        found = self.findings()
        defences: dict[int, list[float]] = {}
        for result in self._results:
            for at in result.hardened:
                defences.setdefault(at, []).append(result.defence)
        columns: Table = {
            "least_defence": [float(min(each)) for each in defences.values()],
            "defences": [" ".join(map(str, each)) for each in defences.values()],
        }
        if self.network is None:
            columns["cost"] = [None] * len(defences)
        named = [*{edge.index: edge for edge in found.named}.values()]
        return attrs.evolve(found, edges=flagged(list(defences), "hardened", **columns), named=named)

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
