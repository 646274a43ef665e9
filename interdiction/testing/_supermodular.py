"""What a supermodular oracle and its minors promise. Each check yields a sentence for each fault it finds."""

import itertools
import random
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.oracle import SupermodularOracle
from interdiction.testing._truth import Truth, listed, mask_of, positions

_ROUNDS = 4


def supermodularity(truth: Truth) -> Iterator[str]:
    """No edge does less damage because another is gone."""
    damage, masks = truth.damage, truth.masks
    for edge, other in itertools.combinations(range(truth.count), 2):
        without = masks[masks & (1 << edge | 1 << other) == 0]
        adds = damage[masks | 1 << edge] - damage
        for mask in without[adds[without | 1 << other] < adds[without] - truth.tolerance]:
            more = mask | 1 << other
            yield (
                f"Edge {edge} adds {adds[mask]:.15g} to the damage of {listed(mask)}, but only "
                f"{adds[more]:.15g} to that of {listed(more)}. If that is right, subclass Oracle instead."
            )


def marginals(truth: Truth) -> Iterator[str]:
    """The marginals are the differences of the responses, for orders of all edges and of some."""
    assert isinstance(truth.oracle, SupermodularOracle)
    rng = random.Random(0)
    for mask in truth.samples():
        order = _shuffled(listed(mask), rng)
        given = truth.oracle.marginals(order.copy())
        yield from _differs(truth, f"marginals({order.tolist()})", given, _along(truth, 0, order))


def minor_marginals(truth: Truth) -> Iterator[str]:
    """A minor's marginals are those of its free edges, after what is gone."""
    for view, rng in _views(truth):
        order = _shuffled(list(range(len(view.free))), rng)
        given, true = view.minor.marginals(order.copy()), _along(truth, view.gone, view.free[order])
        yield from _differs(truth, f"{view.source}.marginals({order.tolist()})", given, true)


def minor_changes(truth: Truth) -> Iterator[str]:
    """A minor knows what flipping each edge does."""
    for view, rng in _views(truth):
        for share in (0, 0.5, 1):
            chosen = np.array([rng.random() < share for _ in view.free], dtype=np.bool_)
            mask = view.gone | mask_of(view.free[chosen])
            true = np.abs(truth.damage[mask ^ (1 << view.free)] - truth.damage[mask])
            given = view.minor.changes(chosen.copy())
            yield from _differs(truth, f"{view.source}.changes({chosen.tolist()})", given, true)


def minor_restrict(truth: Truth) -> Iterator[str]:
    """A restriction gives the damage of what it removes and the minor that is left, and spares its parent."""
    for view, rng in _views(truth):
        damage, child = view.restricted(rng)
        true = truth.damage[child.gone] - truth.damage[view.gone]
        if not truth.same(damage, true):
            call = child.source.removesuffix("[1]")
            yield f"{call} gives a damage of {damage:.15g}, but it is {true:.15g}."
        for each, when in ((child, ""), (view, ", asked after restrict,")):
            order = np.arange(len(each.free))
            said = f"{each.source}.marginals({order.tolist()}){when}"
            yield from _differs(truth, said, each.minor.marginals(order), _along(truth, each.gone, each.free))


def minor_useless(truth: Truth) -> Iterator[str]:
    """No removal within the budget needs the useless edges."""
    for view, rng in _views(truth):
        costs = np.array([rng.choice([0, 1, 1, 2, 3]) for _ in view.free], dtype=np.float64)
        budget = float(rng.randint(0, 4))
        useless = view.minor.useless(costs.copy(), budget)
        said = f"{view.source}.useless({costs.tolist()}, {budget}) gives {useless.tolist()}"
        if useless.dtype != np.bool_ or useless.shape != costs.shape:
            yield f"{said}. Give a boolean for each free edge."
        removals = view.gone | _subsets(truth, view)[truth.totals(costs) <= budget]
        spared = removals & ~mask_of(view.free[useless])
        for at in np.flatnonzero(truth.damage[spared] < truth.damage[removals] - truth.tolerance):
            yield f"{said}, but {truth.says(removals[at])} and {truth.says(spared[at])}."


def minor_parts(truth: Truth) -> Iterator[str]:
    """The damage is the sum of that within each part."""
    for view, _ in _views(truth):
        if (labels := view.minor.parts()) is None:
            continue
        said, subsets = f"{view.source}.parts() gives {np.asarray(labels).tolist()}", _subsets(truth, view)
        if np.shape(labels) != view.free.shape:
            yield f"{said}. Give a label for each free edge."
        added = truth.damage - truth.damage[view.gone]
        masks = [mask_of(view.free[labels == label]) for label in np.unique(labels)]
        apart = sum((added[view.gone | subsets & mask] for mask in masks), np.zeros(len(subsets)))
        for at in np.flatnonzero(abs(apart - added[view.gone | subsets]) > len(masks) * truth.tolerance):
            yield f"{said}, but the parts of {listed(subsets[at])} do not add up to its damage."


def minor_leading_count(truth: Truth) -> Iterator[str]:
    """The count is whole and supermodular, and the rest of the damage monotone and supermodular."""
    for view, _ in _views(truth):
        if (leading := view.minor.leading_count()) is None:
            continue
        (step, counting), each = leading, np.arange(1 << len(view.free))
        counts = np.array([counting.restrict(positions(mask), each[:0])[0] for mask in each.tolist()])
        rest = truth.damage[view.gone | _subsets(truth, view)] - step * counts
        said = f"{view.source}.leading_count() gives a step of {step:.15g}, but"
        if (counts != np.rint(counts)).any():
            yield f"{said} its counts are not whole."
        for name, values in (("the count", counts), ("the rest of the damage", rest)):
            for edge, other in itertools.product(range(len(view.free)), repeat=2):
                adds, without = values[each | 1 << edge] - values, each[each & (1 << edge | 1 << other) == 0]
                least = adds[without] if edge == other else adds[without | 1 << other] - adds[without]
                if least.min() < -4 * truth.tolerance:
                    yield f"{said} {name} is not {'monotone' if edge == other else 'supermodular'}."


def _subsets(truth: Truth, view: "_View") -> IntArray:
    """The masks of all sets of the free edges."""
    return truth.totals((1 << view.free).astype(np.float64)).astype(np.int64)


@attrs.frozen(eq=False)
class _View:
    """A minor, the calls that made it, and what it stands for in the problem's own edges."""

    minor: Minor
    source: str
    gone: int
    free: IntArray

    def restricted(self, rng: random.Random) -> tuple[float, "_View"]:
        removed, free = _split(len(self.free), rng)
        damage, minor = self.minor.restrict(removed.copy(), free.copy())
        source = f"{self.source}.restrict({removed.tolist()}, {free.tolist()})[1]"
        return damage, _View(minor, source, self.gone | mask_of(self.free[removed]), self.free[free])


def _views(truth: Truth) -> Iterator[tuple[_View, random.Random]]:
    """Minors from the oracle, and restrictions of them, as a search makes them."""
    assert isinstance(truth.oracle, SupermodularOracle)
    rng, edges = random.Random(0), np.arange(truth.count)
    for removed, free in [(edges[:0], edges), *(_split(truth.count, rng) for _ in range(_ROUNDS))]:
        minor = truth.oracle.minor(removed.copy(), free.copy())
        view = _View(minor, f"minor({removed.tolist()}, {free.tolist()})", mask_of(removed), free)
        yield view, rng
        yield view.restricted(rng)[1], rng


def _split(count: int, rng: random.Random) -> tuple[IntArray, IntArray]:
    """Edges that go and edges that are free, both ascending. The rest stay."""
    draws = np.array([rng.random() for _ in range(count)])
    return np.flatnonzero(draws < 0.2), np.flatnonzero(draws > 0.35)


def _shuffled(edges: list[int], rng: random.Random) -> IntArray:
    return np.array(rng.sample(edges, len(edges)), dtype=np.int64)


def _along(truth: Truth, gone: int, order: IntArray) -> FloatArray:
    damages: FloatArray = truth.damage[gone + np.append(0, (1 << order).cumsum())]
    return np.diff(damages)


def _differs(truth: Truth, call: str, given: FloatArray, true: FloatArray) -> Iterator[str]:
    if np.shape(given) != true.shape or not all(map(truth.same, given, true)):
        yield f"{call} gives {np.asarray(given).tolist()}, but the responses give {true.tolist()}."
