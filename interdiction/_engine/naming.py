"""A removal in the user's terms: edges by their ends, other items by their names, and what is cut off."""

import functools
import warnings
from collections.abc import Callable, Iterable, Sequence

import attrs
import numpy as np

from interdiction._data.labels import labels_of
from interdiction._engine.cut_off import cut_off
from interdiction._reports.selection import Catalogue
from interdiction.arrays import FloatArray, IntArray, as_removal
from interdiction.errors import InterdictionWarning, PluginError
from interdiction.findings import Measure
from interdiction.network import Edge, edges_at
from interdiction.problem import InterdictionProblem, NetworkProblem, capacities_of, removes_edges
from interdiction.result import Item

_MOST_LABELS = 20


@attrs.frozen(kw_only=True)
class Naming:
    """A removal in the user's terms. Each field becomes the `Result`'s field of the same name."""

    edges: tuple[Edge, ...]
    item_noun: str | None
    items: tuple[Item, ...]
    lost_edges: tuple[Edge, ...] | None
    cut_off: tuple[tuple[str, ...], ...]
    labels: dict[str, str]
    unit_costs: bool


def naming_of(problem: InterdictionProblem, removed: IntArray) -> Naming:
    lost_edges, parts, labels = None, [], {}
    if isinstance(problem, NetworkProblem) and (lost := problem.edges_lost(removed)) is not None:
        network, lost = problem.network, as_removal(lost)
        lost_edges = None if noun_of(problem) is None else _edges(problem, network.costs)(lost.tolist())
        found = cut_off(problem, lost)
        parts = [tuple(network.vertices[at] for at in part.tolist()) for part in found]
        first = [at for part in found[:_MOST_LABELS] for at in part[:_MOST_LABELS].tolist()]
        labels = {network.vertices[at]: labels_of(network).vertex(at) for at in first}
    if noun_of(problem) == "vertex":
        taken = {(item.name,) for item in items_of(problem, removed)}
        parts = [part for part in parts if part not in taken]
    return Naming(
        edges=edges_of(problem, removed),
        item_noun=noun_of(problem),
        items=items_of(problem, removed),
        lost_edges=lost_edges,
        cut_off=tuple(parts),
        labels=labels,
        unit_costs=are_unit_costs(problem.costs),
    )


def are_unit_costs(costs: FloatArray) -> bool:
    return bool(np.isin(costs, (1, np.inf)).all())


def check_items(problem: InterdictionProblem) -> None:
    """Check the items' names now, so that a fault does not show only in the report, after the long work."""
    count, names = len(problem.costs), problem.item_names
    if names is not None and len(names) != count:
        raise PluginError(f"{problem.name} has {count:,} costs but {len(names):,} item_names. Give one each.")
    if isinstance(problem, NetworkProblem) and not removes_edges(problem) and noun_of(problem) is None:
        warnings.warn(
            f"{problem.name} has {count:,} costs for {problem.network.edge_count:,} edges, so its items are "
            "taken not to be edges, and are listed by position. To name them, set item_noun and item_names.",
            InterdictionWarning,
            stacklevel=1,
        )


def noun_of(problem: InterdictionProblem) -> str | None:
    """What the problem calls its items, if it names them."""
    if removes_edges(problem) or (problem.item_noun is None and problem.item_names is None):
        return None
    return problem.item_noun or "item"


def edges_of(problem: InterdictionProblem, removed: IntArray) -> tuple[Edge, ...]:
    """The edges by name and at the problem's own costs, if its items are edges."""
    if not (isinstance(problem, NetworkProblem) and removes_edges(problem)):
        return ()
    return _edges(problem, problem.costs)(removed.tolist())


def items_of(problem: InterdictionProblem, removed: IntArray) -> tuple[Item, ...]:
    """The items, if the problem names them."""
    if noun_of(problem) is None:
        return ()
    positions, names = removed.tolist(), problem.item_names
    listed = (str(at if names is None else names[at]) for at in positions)
    items = tuple(map(Item, positions, listed, _costs(problem, removed)))
    if isinstance(problem, NetworkProblem) and names is problem.network.vertices:
        labels = labels_of(problem.network)
        if not labels.has_any:
            return items
        return tuple(attrs.evolve(item, label=labels.vertex(item.index)) for item in items)
    if not isinstance(problem, NetworkProblem) or problem.item_noun != "group":
        return items
    lost = (problem.edges_lost(removed[at : at + 1]) for at in range(len(items)))
    return tuple(
        item if edges is None else attrs.evolve(item, edges=tuple(edges.tolist()))
        for item, edges in zip(items, lost, strict=True)
    )


def catalogue_for(problem: InterdictionProblem, chosen: Iterable[IntArray]) -> Catalogue:
    """Names for any edges, or for the other items that are in these removals."""
    if isinstance(problem, NetworkProblem) and removes_edges(problem):
        return Catalogue(_edges(problem, problem.costs))
    items = items_of(problem, as_removal(np.concatenate([*chosen])))
    return Catalogue(None, {item.index: item for item in items}, noun_of(problem))


def checked_findings(
    problem: InterdictionProblem, findings: Iterable[Measure | str]
) -> tuple[Measure | str, ...]:
    found = tuple(findings)
    names = [each.name for each in found if isinstance(each, Measure)]
    if not all(isinstance(each, Measure | str) for each in found) or len({*names}) < len(names):
        raise PluginError(
            f"The findings of {problem.name} are {found!r}. Give sentences, and Measures with distinct names."
        )
    return found


def _costs(problem: InterdictionProblem, removed: IntArray) -> list[float]:
    costs: list[float] = np.asarray(problem.costs, dtype=np.float64)[removed].tolist()
    return costs


def _edges(problem: NetworkProblem, costs: FloatArray) -> Callable[[Sequence[int]], tuple[Edge, ...]]:
    network, capacities = problem.network, capacities_of(problem)
    weights = network.weights if capacities is None else capacities
    return functools.partial(edges_at, network, weights, np.asarray(costs, dtype=np.float64))
