"""What a problem's own methods promise. Each check yields a sentence for each fault it finds."""

from collections.abc import Iterator

import attrs
import numpy as np

from interdiction.problem import NetworkProblem
from interdiction.search import Search
from interdiction.strategies._hull.corners import Candidate, corners_of
from interdiction.testing._truth import Truth, listed, mask_of, positions


def copying(truth: Truth) -> Iterator[str]:
    """A copy at another budget is the same problem, as `sweep`, `front` and `rank` assume."""
    copy = attrs.evolve(truth.problem, budget=1 if truth.problem.budget != 1 else 2)
    advice = "Keep all that defines the problem in attrs fields."
    if not np.array_equal(copy.costs, truth.costs):
        yield f"A copy with another budget has the costs {np.asarray(copy.costs).tolist()}. {advice}"
    oracle = copy.oracle()
    for mask in truth.samples():
        value = oracle.respond(positions(mask)).value
        if truth.is_exact and not truth.same(value, truth.values[mask]):
            yield f"Here {truth.says(mask)}, but {value:.15g} in a copy with another budget. {advice}"


def item_names(truth: Truth) -> Iterator[str]:
    """Each item has a name."""
    names = truth.problem.item_names
    if names is None:
        return
    if isinstance(names, str) or len(names) != len(truth.costs):
        yield f"item_names is {names!r}. Give a list with a name for each of the {len(truth.costs)} costs."


def edges_lost(truth: Truth) -> Iterator[str]:
    """The lost edges are the network's, are known for all removals or none, and grow with the removal."""
    problem = truth.problem
    assert isinstance(problem, NetworkProblem)
    count, lost = problem.network.edge_count, [problem.edges_lost(positions(mask)) for mask in truth.masks]
    known = [np.asarray(each).tolist() for each in lost if each is not None]
    if 0 < len(known) < len(lost):
        mask = next(mask for mask, each in enumerate(lost) if each is None)
        yield f"edges_lost({listed(mask)}) gives None, but others do not. For no edges, give an empty array."
        return
    for mask, edges in enumerate(known):
        said = f"edges_lost({listed(mask)}) gives {edges}"
        if not all(type(edge) is int and 0 <= edge < count for edge in edges):
            yield f"{said}, but the network's edges are 0 to {count - 1}."
        elif edges != sorted(set(edges)):
            yield f"{said}. List each edge once, ascending, as np.unique does."
        for part in (mask ^ 1 << item for item in listed(mask) if truth.oracle.monotone):
            if not set(known[part]) <= set(edges):
                yield f"{said}, but edges_lost({listed(part)}) gives {known[part]}. No edge may come back."


def starts(truth: Truth) -> Iterator[str]:
    """Every start is affordable."""
    for start in truth.problem.starts():
        if fault := truth.fault_in_removal(start):
            yield f"starts gives {fault}."


def extract(truth: Truth, search: Search) -> Iterator[str]:
    """Every removal made from the segment over the budget is affordable."""
    budget = search.budget
    free, removable = mask_of(budget.free), mask_of(budget.removable)
    points = (
        Candidate(positions(mask), float(budget.costs[positions(mask)].sum()), float(truth.damage[mask]))
        for mask in range(1 << truth.count)
        if mask & free == free and mask & removable == mask
    )
    corners = corners_of(points, search)
    count = sum(corner.cost <= budget.limit for corner in corners)
    if count < len(corners):
        within, beyond = corners[count - 1].removed, corners[count].removed
        for removed in truth.problem.extract(search, within, beyond):
            if fault := truth.fault_in_removal(removed):
                yield f"extract(search, {within.tolist()}, {beyond.tolist()}) gives {fault}."


def same_damage(truth: Truth, reduced: Truth, factor: float) -> Iterator[str]:
    """A reduction keeps the damage of each affordable removal, or its value within the factor."""
    tolerance = max(truth.tolerance, factor * reduced.tolerance)
    for mask in truth.masks[truth.affordable]:
        if factor == 1:
            low, high = reduced.damage[mask], reduced.at_worst[mask]
            claim = f"The damage must be the same, from {truth.values[0]:.15g} and {reduced.values[0]:.15g}."
        else:
            low = reduced.values[mask] - truth.values[0]
            high = factor * (reduced.values[0] + reduced.at_worst[mask]) - truth.values[0]
            claim = f"The first must be 1 to {factor:g} times the second."
        if truth.at_worst[mask] < low - tolerance or truth.damage[mask] > high + tolerance:
            yield f"Here {truth.says(mask)}, and {reduced.values[mask]:.15g} after the reduction. {claim}"
