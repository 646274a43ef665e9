"""Each question's answer as JSON and as findings. A new question adds an `Answer`, and no writer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from interdiction._reports.rankings import ranked_edge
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
from interdiction.io._saving.defences import Defences, Hardened
from interdiction.io._saving.findings import Cell, Findings, Rows, Table, edge_table, item_table
from interdiction.io._saving.items import are_vertices, known, on_edges, takers
from interdiction.io._saving.json import FORMAT, edge_json, item_json, number_json, result_json
from interdiction.network import Network
from interdiction.ranking import Ranking
from interdiction.result import Item, Json, Result

if TYPE_CHECKING:
    from interdiction._questions.sweep import Failure

Savable: TypeAlias = (
    "Result | Ranking | Hardening | Iterable[Result | Failure] | Iterable[Hardening | Failure]"
)


def to_json(result: Savable) -> dict[str, Json]:
    """What `--json` prints for any answer or a sweep's outcomes, ready for `json.dumps`. Infinity is null."""
    return answer_of(result, None).json()


def answer_of(result: Savable, network: Network | None) -> Answer:
    """The answer, on the network that it was found for."""
    if isinstance(result, Result):
        return _Solved(network, result)
    if isinstance(result, Ranking):
        return _Ranked(network or result.network, result)
    if isinstance(result, Hardening):
        return Hardened(network, result)
    outcomes: list[Any] = list(result) if isinstance(result, Iterable) else []
    # `Failure` lives in a layer above this one.
    answers = [each for each in outcomes if not hasattr(each, "error")]
    if answers and all(isinstance(each, Hardening) for each in answers):
        return Defences(network, outcomes)
    if not outcomes or not all(isinstance(each, Result) for each in answers):
        raise InputError(
            f"This {type(result).__name__} cannot be saved. "
            "Give a Result, a Ranking, a Hardening or a sweep's outcomes."
        )
    return _Swept(network, outcomes)


@attrs.frozen
class _Solved(Answer):
    result: Result

    def json(self) -> dict[str, Json]:
        return result_json(self.result)

    def findings(self) -> Findings:
        result, network = self.result, self.network
        named = edges_in(result)
        self._check(named)
        if network is not None and not has_edges(result):
            raise InputError(f"The problem {result.problem!r} has no network. Leave out network=.")
        facts: dict[str, Cell] = {key: str(getattr(result, key)) for key in ("problem", "strategy", "status")}
        for key in ("budget", "target", "cost", "baseline", "value", "bound", "gap"):
            if getattr(result, key) is not None:
                facts[key] = float(getattr(result, key))
        names = {name for piece in result.cut_off for name in piece}
        lost = [at for at, name in enumerate(network.vertices if network and names else ()) if name in names]
        vertices = flagged(lost, "cut_off") if lost else Rows()
        for measure in result.measures.values():
            if network is not None and measure.on == "vertices":
                values = measure.over(network).tolist()
                vertices = vertices.joined(Rows(range(len(values)), {measure.name: values}))
        points = Rows()
        if are_vertices(result.item_noun, result.items, network):
            points = flagged(result.removed, "removed")
            vertices = points.joined(vertices)
        positions = [edge.index for edge in named] if has_edges(result) else result.removed
        edges = flagged(positions, "removed", **known(taken_by=takers(result, named)))
        return Findings(
            facts=facts,
            edges=edges,
            vertices=vertices,
            points=points,
            named=named,
            weighted=is_weighted(result),
        )

    def table(self) -> Table:
        if self.result.item_noun is not None:
            return item_table(self.result.items, self.result.item_noun)
        if not has_edges(self.result):
            return {"index": self.result.removed}
        found = self.findings()
        return edge_table(Rows(found.edges.positions), self.network, found.named, weighted=found.weighted)


@attrs.frozen
class _Ranked(Answer):
    ranking: Ranking

    def json(self) -> dict[str, Json]:
        ranking = self.ranking
        return {
            "format": FORMAT,
            "problem": ranking.problem,
            "baseline": number_json(ranking.baseline),
            "complete": ranking.complete,
            "exact": ranking.exact,
            "seconds": ranking.seconds,
            **({} if ranking.item_noun is None else {"item_noun": ranking.item_noun}),
            "edges": [
                {
                    **self._entry(loss.index),
                    "damage": number_json(loss.damage),
                    "value": number_json(loss.value),
                    "replacement": loss.replacement,
                }
                for loss in ranking
            ],
        }

    def _entry(self, index: int) -> dict[str, Json]:
        if self.ranking.items:
            return item_json(self.ranking.items[index])
        return (
            {"index": index} if self.ranking.network is None else edge_json(ranked_edge(self.ranking, index))
        )

    def table(self) -> Table:
        if (noun := self.ranking.item_noun) is None:
            return super().table()
        return item_table(self._items(), noun) | self._rows().columns

    def _items(self) -> list[Item]:
        return [self.ranking.items[at] for at in self.ranking.edges.tolist()]

    def findings(self) -> Findings:
        ranking, network, rows = self.ranking, self.network, self._rows()
        facts: dict[str, Cell] = {"problem": ranking.problem, "baseline": float(ranking.baseline)}
        facts |= {"complete": ranking.complete, "exact": ranking.exact}
        if ranking.network is None:
            if network is not None:
                raise InputError(f"The problem {ranking.problem!r} has no network. Leave out network=.")
            return Findings(facts=facts, edges=rows)
        own = ranking.network
        found = Findings(facts=facts, edges=Rows(), weighted=ranking.capacities is None)
        if are_vertices(ranking.item_noun, ranking.items, network):
            return attrs.evolve(found, vertices=rows, points=rows)
        if ranking.items:
            return attrs.evolve(found, edges=on_edges(self._items(), rows, network))
        if network is not own:
            self._check(map(own.edge, rows.positions))
        return attrs.evolve(found, edges=rows)

    def marks(self) -> Findings:
        found = self.findings()
        # An edge in several groups shows the worst.
        return attrs.evolve(found, edges=found.edges.first_of_each()) if self.ranking.items else found

    def _rows(self) -> Rows:
        ranking, losses = self.ranking, list(self.ranking)
        columns: Table = {
            "rank": range(1, len(losses) + 1),
            "damage": [float(loss.damage) for loss in losses],
            "value": [float(loss.value) for loss in losses],
            "bridge": [math.isinf(loss.damage) for loss in losses],
            "replacement": [loss.replacement for loss in losses],
        }
        if ranking.item_noun is not None:
            del columns["replacement"]
        elif self.network is not None and (ids := self.network.edge_ids) is not None:
            columns["replacement_id"] = [
                None if loss.replacement is None else ids[loss.replacement] for loss in losses
            ]
        return Rows(ranking.edges.tolist(), columns)


@attrs.frozen
class _Swept(Answer):
    outcomes: Sequence[Result | Failure]

    @property
    def _results(self) -> list[Result]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Result)]

    @property
    def _problem(self) -> str:
        return ", ".join(dict.fromkeys(outcome.problem for outcome in self.outcomes))

    def json(self) -> dict[str, Json]:
        results: list[Json] = [
            result_json(each)
            if isinstance(each, Result)
            else {"budget": number_json(each.budget), "error": str(each)}
            for each in self.outcomes
        ]
        return {"format": FORMAT, "problem": self._problem, "results": results}

    def findings(self) -> Findings:
        results = self._results
        named = [edge for result in results for edge in edges_in(result)]
        self._check(named)
        owners = [result for result in results for _ in edges_in(result)]
        taken_by = [names for result in results for names in takers(result, edges_in(result))]
        edges = flagged(
            [edge.index for edge in named], "removed", **_of_budgets(owners), **known(taken_by=taken_by)
        )
        found = Findings(
            facts={"problem": self._problem},
            edges=edges,
            named=named,
            weighted=all(map(is_weighted, results)),
        )
        if not all(are_vertices(result.item_noun, result.items, self.network) for result in results):
            return found
        owners = [result for result in results for _ in result.removed]
        taken = [at for result in results for at in result.removed]
        return attrs.evolve(found, points=flagged(taken, "removed", **_of_budgets(owners)))

    def marks(self) -> Findings:
        found, results = self.findings(), self._results
        edges = by_least(
            ((edge.index, each.budget) for each in results for edge in edges_in(each)), "removed", "budget"
        )
        if found.points.positions:
            taken = ((at, each.budget) for each in results for at in each.removed)
            found = attrs.evolve(found, vertices=by_least(taken, "removed", "budget"))
        return attrs.evolve(found, edges=edges, named=[*{edge.index: edge for edge in found.named}.values()])

    def table(self) -> Table:
        rows = [_budget_row(outcome) for outcome in self.outcomes]
        return {key: [row.get(key) for row in rows] for key in _BUDGET_COLUMNS}


_AMOUNTS = ("cost", "baseline", "value", "damage", "bound", "gap")
_BUDGET_COLUMNS = ("budget", "status", *_AMOUNTS, "edges", "removed", "cut_off", "error")


def _of_budgets(results: Sequence[Result]) -> Table:
    columns: Table = {
        key: [float(getattr(result, key)) for result in results]
        for key in ("budget", "value", "damage", "gap")
    }
    return columns | {"status": [str(result.status) for result in results]}


def _budget_row(outcome: Result | Failure) -> dict[str, Cell]:
    if not isinstance(outcome, Result):
        return {"budget": outcome.budget, "status": "failed", "error": str(outcome)}
    return {
        **{key: getattr(outcome, key) for key in ("budget", *_AMOUNTS)},
        "status": str(outcome.status),
        "edges": len(outcome.removed),
        "removed": names_of(outcome.removed, outcome.edges, outcome.items),
        "cut_off": "; ".join(name for piece in outcome.cut_off for name in piece),
    }
