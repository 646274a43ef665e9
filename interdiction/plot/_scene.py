"""What a map of an answer shows, for a still picture and for the page alike."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

from interdiction._data.labels import is_bare, labels_of
from interdiction._engine.cut_off import cut_off
from interdiction._engine.naming import noun_of
from interdiction._groups.problem import Grouped, network_under
from interdiction._reports.numbers import rounded
from interdiction._reports.text import upper_first
from interdiction.arrays import FloatArray, IntArray, as_positions
from interdiction.errors import InputError
from interdiction.findings import Measure, Terminals, Wording, edge_labels
from interdiction.hardening import Hardening
from interdiction.io._saving.markup import whole_markup
from interdiction.limits import Limits
from interdiction.network import Edge, Network
from interdiction.oracle import Response
from interdiction.plot import _looks as looks
from interdiction.plot._canvas import clipped
from interdiction.plot._looks import Layer, Look
from interdiction.problem import (
    InterdictionProblem,
    NetworkProblem,
    capacities_of,
    for_picture,
    removes_edges,
)
from interdiction.ranking import Ranking
from interdiction.result import Result

MOST_NAMES = 60
MOST_LETTERS = 40
_LONGEST_UNIT = 7
_MOST_NAMED_ENDS = 24
_MOST_NAMED_VALUES = 5
_MOST_NAMED_LOSSES = 10
_MOST_CLEAR_MARKS = 500
_MOST_FULL_MARKS = 2_000
_SECONDS_TO_RESPOND = 3


@attrs.frozen
class Label:
    """A text beside a vertex, or beside the middle of an edge."""

    text: str
    position: int
    on_edge: bool = False
    bold: bool = True


@attrs.frozen(eq=False)
class Scene:
    """`layers` over a network, and `labels`, the most important first.

    The `chosen` layers are the damage itself. `changed` are the vertices at which anything else differs.
    `unserved` is as the problem gives it.
    """

    network: Network
    wording: Wording
    chosen: Sequence[Layer]
    layers: Sequence[Layer]
    labels: Sequence[Label]
    changed: IntArray
    unserved: FloatArray | None

    def vertices_of(self, layers: Iterable[Layer]) -> IntArray:
        """The vertices that these layers mark, and the ends of their edges."""
        return np.unique(
            np.concatenate([self.changed[:0], *(each.vertices(self.network) for each in layers)])
        )


def check_match(problem: NetworkProblem, result: Result) -> None:
    """Refuse what would make a picture of something that did not happen."""
    if not isinstance(problem, NetworkProblem):
        raise InputError(f"A {type(problem).__name__} cannot be drawn as a network. Give a NetworkProblem.")
    remedy = "Give the problem that was solved, and its result."
    if not isinstance(result, Result):
        raise InputError(f"The result is a {type(result).__name__}. {remedy}")
    if result.problem != problem.name:
        raise InputError(f"The result is one of {result.problem!r}, not of {problem.name!r}. {remedy}")
    if not _has_edges(problem, result.removed, result.lost_edges or result.edges):
        raise InputError(f"The result removes edges that this network does not have. {remedy}")
    check_drawable(problem)


def check_drawable(problem: InterdictionProblem) -> None:
    """Refuse a problem that does not say which edges its items stand for."""
    if not isinstance(problem, NetworkProblem) or problem.edges_lost(as_positions(())) is None:
        raise InputError(
            f"{problem.name} cannot be drawn as a network, since its items are not edges. "
            "Leave out the picture, or make it a NetworkProblem with edges_lost."
        )


def scene_of_result(problem: NetworkProblem, result: Result) -> Scene:
    """The removal, and the operator's solutions before and after it."""
    check_match(problem, result)
    done = upper_first(clipped(_declared(problem, result)[0].attacked))
    on_edges, on_vertices = (
        attrs.evolve(looks.REMOVED, label=done),
        attrs.evolve(looks.TAKEN, label=f"{done} vertex"),
    )
    chosen = marking(problem, result.removed, on_edges, on_vertices, with_edges=True)
    return _scene(problem, result, chosen, result.removed, defended=False)


def scene_of_hardening(problem: NetworkProblem, result: Hardening) -> Scene:
    """The defence, the worst attack before it, and the attack that is left with what that does."""
    remedy = "Give the problem, and what harden returned for it."
    if not isinstance(result, Hardening):
        raise InputError(f"The result is a {type(result).__name__}. {remedy}")
    before, left = result.undefended_attack, result.attack
    for attack in (left, before):
        check_match(problem, attack)
    if not _has_edges(problem, result.hardened, result.edges):
        raise InputError(f"The result hardens edges that this network does not have. {remedy}")
    chosen = [
        *marking(problem, result.hardened, looks.HARDENED, looks.HARDENED_VERTEX),
        *marking(problem, before.removed, looks.ATTACK_BEFORE, looks.TAKEN_BEFORE),
        *marking(problem, left.removed, looks.ATTACK_LEFT, looks.TAKEN_LEFT, with_edges=True),
    ]
    scene = _scene(problem, left, chosen, [*result.hardened, *left.removed, *before.removed], defended=True)
    saved = np.maximum(_losses(before, scene.network) - _losses(left, scene.network), 0)
    spared = _of_values(looks.SPARED, saved, _largest_amount(_declared(problem, left)[1]))
    # Another stretch of the same street may be attacked.
    own = {(chosen[0].look.on_edges, at) for at in chosen[0].positions.tolist()}
    labels = [
        attrs.evolve(each, text=f"Protect: {each.text}") if (each.on_edge, each.position) in own else each
        for each in scene.labels
    ]
    changed = np.union1d(scene.changed, spared.positions)
    return attrs.evolve(scene, layers=[*scene.layers, spared], labels=labels, changed=changed)


def _losses(attack: Result, network: Network) -> FloatArray:
    """Each vertex's loss, by the first measure of that kind."""
    measures = (each for each in attack.measures.values() if each.loss and each.on == "vertices")
    return next((each.over(network) for each in measures), np.zeros(network.vertex_count))


def scene_of_ranking(problem: NetworkProblem, ranking: Ranking) -> Scene:
    """Each edge or vertex as large as the damage of its loss. The worst few are the ones to look at."""
    network = network_under(problem)
    if network is None or (ranking.problem, ranking.item_noun) != (problem.name, noun_of(problem)):
        raise InputError("The ranking is not one of this problem's edges, vertices or groups. Give its own.")
    markup, on_vertices = whole_markup(ranking, network), _takes_vertices(problem)
    marks = markup.vertices if on_vertices else markup.edges
    at, damages = (
        as_positions(marks.positions),
        np.zeros(network.vertex_count if on_vertices else network.edge_count),
    )
    damages[at] = np.asarray(marks.columns.get("damage", ()), dtype=np.float64)
    damaging, cutting, worst = looks.RANKED["vertices" if on_vertices else "edges"]
    by_damage, cuts = np.argsort(-damages, kind="stable"), np.isinf(damages)
    first = by_damage[(damages > 0)[by_damage] & ~cuts[by_damage]][:_MOST_NAMED_LOSSES]
    names = map(labels_of(network).vertex, first.tolist()) if on_vertices else edge_labels(network, first)
    labels = [
        Label(_with_amount(name, damages[at], ranking.wording.unit), at, on_edge=not on_vertices)
        for at, name in zip(first.tolist(), names, strict=True)
    ]
    # The stretches of one street often do the same damage.
    labels = [
        label for at, label in enumerate(labels) if label.text not in [each.text for each in labels[:at]]
    ]
    unserved = problem.unserved()
    layers = [
        Layer(cutting, np.flatnonzero(cuts)),
        _of_values(damaging, np.where(cuts, 0, damages)),
        *_of_terminals(problem.terminal_roles(), unserved),
    ]
    chosen = (
        Layer(worst, first, None if on_vertices else _shares(damages[first], 0))
        if len(first)
        else layers.pop(0)
    )
    return Scene(network, ranking.wording, [chosen], layers, labels, first[:0], unserved)


def _with_amount(name: str, amount: float, unit: str) -> str:
    (number,) = rounded(round(amount) if unit == "people" and 1 <= abs(amount) < np.inf else amount)
    number += f" {unit}" if 0 < len(unit) <= _LONGEST_UNIT else ""
    return number if is_bare(name) else f"{clipped(name, MOST_LETTERS)} ({number})"


def _of_terminals(terminals: Sequence[Terminals], unserved: FloatArray | None) -> Iterator[Layer]:
    """A layer for each role. All roles with amounts are drawn at one scale."""
    largest = _largest_amount(terminals)
    palettes = {key: itertools.cycle(each) for key, each in looks.TERMINALS.items()}
    for role in terminals:
        look = next(palettes[role.amounts is not None, role.anchor is not None])
        if role.amounts is not None and role.anchor is None and len(role.vertices) > _MOST_CLEAR_MARKS:
            look = looks.CROWD
        shares = None if role.amounts is None else _shares(role.amounts, largest)
        yield Layer(attrs.evolve(look, label=upper_first(clipped(role.role))), role.vertices, shares)
    if unserved is not None:
        are_many = np.count_nonzero(unserved) > _MOST_CLEAR_MARKS
        yield _of_values(looks.UNSERVED_CROWD if are_many else looks.UNSERVED, unserved, largest)


def _of_values(look: Look, values: FloatArray, largest: float = 0) -> Layer:
    """The edges or vertices at which the values are not 0, each as large as its value."""
    some = np.flatnonzero(values)
    # Many marks would hide each other, so they shrink, unless they must keep to a given scale.
    room = 1 if largest or look.on_edges else min(1, max(40 / max(len(some), 1), 0.04))
    return Layer(look, some, room * _shares(values[some], largest))


def _scene(
    problem: NetworkProblem,
    result: Result,
    chosen: list[Layer],
    items: Sequence[int],
    *,
    defended: bool,
) -> Scene:
    network, removed = problem.network, as_positions(result.removed)
    wording, terminals = _declared(problem, result)
    layers: list[Layer] = []
    changed = [role.vertices for role in terminals if role.protected]
    if wording.solution == "route" or not (defended or wording.solution == "hidden"):
        before, after = _solutions(problem, removed)
        is_flow = wording.solution == "flow"
        # What is new would look like what is hardened, and in a flow it is arbitrary.
        new = after[:0] if defended or is_flow else np.setdiff1d(after, before)
        if is_flow and network.vertex_count > MOST_NAMES:
            layers.append(Layer(looks.FLOW, after))
        else:
            left = np.setdiff1d(before, np.union1d(after, _edges(problem, removed)))
            layers.append(Layer(looks.BEFORE, before, arrows=left))
            layers += [Layer(looks.AFTER, after, arrows=np.setdiff1d(after, new)), Layer(looks.NEW, new)]
        if not is_flow:
            changed.append(Layer(looks.NEW, np.setxor1d(before, after)).vertices(network))
    unserved = problem.unserved()
    layers += _of_terminals(terminals, unserved)
    measured = [*_of_measures(result.measures.values(), network, _largest_amount(terminals))]
    shows_harm = any(each.prominent and len(each.positions) for each in measured if not each.look.on_edges)
    if shows_harm:
        measured = [_in_background(each, defended) if each.look.on_edges else each for each in measured]
    changed += [layer.vertices(network) for layer in measured if layer.prominent]
    gone = problem.edges_lost(removed)
    lost = np.concatenate([removed[:0], *cut_off(problem, removed[:0] if gone is None else gone)])
    lost = np.setdiff1d(lost, removed) if _takes_vertices(problem) else lost
    # Very many squares would hide the harm.
    layers += [
        *measured,
        Layer(looks.CUT_OFF, lost, prominent=not shows_harm or len(lost) <= _MOST_CLEAR_MARKS),
    ]
    changed.append(lost)
    labels = _labels(problem, result, [*dict.fromkeys(items)], terminals)
    differing = np.unique(np.concatenate([removed[:0], *changed]))
    return Scene(network, wording, chosen, layers, labels, differing, unserved)


def _in_background(layer: Layer, defended: bool) -> Layer:
    """A measure on edges, which must not outshine the harm at the vertices, nor a defence."""
    thin = attrs.evolve(layer.look, width=0.6 * layer.look.width)
    return attrs.evolve(layer, look=thin, prominent=layer.prominent and not defended)


def _declared(problem: NetworkProblem, result: Result) -> tuple[Wording, Sequence[Terminals]]:
    return for_picture(problem.problem if isinstance(problem, Grouped) else problem, result.details)


def _has_edges(problem: NetworkProblem, positions: Iterable[int], edges: Iterable[Edge]) -> bool:
    """Whether the problem has items at these positions, and its network these edges."""
    network, capacities = problem.network, capacities_of(problem)
    weights = network.weights if capacities is None else capacities
    return all(0 <= at < len(problem.costs) for at in positions) and all(
        edge.index < network.edge_count
        and attrs.evolve(network.edge(edge.index), weight=weights[edge.index], cost=edge.cost, id=edge.id)
        == edge
        for edge in edges
    )


def _takes_vertices(problem: NetworkProblem) -> bool:
    return isinstance(problem, Grouped) and problem.noun == "vertex"


def _edges(problem: NetworkProblem, items: IntArray) -> IntArray:
    # A delayed edge may not count as lost, but is drawn.
    edges = items if removes_edges(problem) else problem.edges_lost(items)
    assert edges is not None
    return as_positions(edges)


def marking(
    problem: NetworkProblem,
    items: Sequence[int],
    on_edges: Look,
    on_vertices: Look,
    *,
    with_edges: bool = False,
) -> list[Layer]:
    """A vertex is marked itself, and any other item by its edges."""
    edges = _edges(problem, as_positions(items))
    if not _takes_vertices(problem):
        return [Layer(on_edges, edges)]
    return [Layer(on_vertices, as_positions(items)), *[Layer(looks.LOST, edges)] * with_edges]


def _of_measures(measures: Iterable[Measure], network: Network, largest: float) -> Iterator[Layer]:
    palettes = {key: itertools.cycle(each) for key, each in looks.MEASURES.items()}
    for measure in sorted(measures, key=lambda each: (not each.prominent, not each.loss)):
        look = attrs.evolve(next(palettes[measure.on]), label=upper_first(clipped(measure.label, 40)))
        layer = _of_values(look, measure.over(network), largest if measure.loss else 0)
        shares = (
            np.full(len(layer.positions), 0.3 if look.on_edges else 0.1) if measure.flag else layer.shares
        )
        yield attrs.evolve(layer, shares=shares, prominent=measure.prominent)


def _largest_amount(terminals: Sequence[Terminals]) -> float:
    """The amount that a mark of full size stands for. Among very many, none is that large."""
    amounts = np.concatenate([[], *(role.amounts for role in terminals if role.amounts is not None)])
    crowding = np.clip(len(amounts) / _MOST_FULL_MARKS, 1, 10)
    return float(amounts[np.isfinite(amounts)].max(initial=0) * crowding)


def _shares(values: FloatArray, largest: float) -> FloatArray:
    sizes = np.abs(np.asarray(values, dtype=np.float64))
    return np.minimum(sizes / (sizes[np.isfinite(sizes)].max(initial=largest) or 1), 1)


def _labels(
    problem: NetworkProblem, result: Result, items: list[int], terminals: Sequence[Terminals]
) -> list[Label]:
    network, small = problem.network, problem.network.vertex_count <= MOST_NAMES
    vital = [at for role in terminals if role.protected for at in role.vertices.tolist()][:_MOST_NAMED_ENDS]
    known, on_edges = labels_of(network), list[Label]()
    if _takes_vertices(problem):
        vital += items[:MOST_NAMES]
    elif isinstance(problem, Grouped):
        for at in items[:MOST_NAMES]:
            edges = problem.edges_lost(as_positions([at])).tolist()
            # A small group is named at each of its edges, and a large one once.
            named = edges if small and len(edges) <= 4 else edges[len(edges) // 2 :][:1]
            on_edges += [
                Label(f"[{clipped(problem.names[at], MOST_LETTERS)}]", edge, on_edge=True) for edge in named
            ]
    elif len(edges := _edges(problem, as_positions(items)).tolist()) <= _MOST_NAMED_ENDS or small:
        own = {at: known.edge(at) for at in edges}
        on_edges = [Label(clipped(text, MOST_LETTERS), at, on_edge=True) for at, text in own.items() if text]
        del on_edges[MOST_NAMES:]
        ends = Layer(looks.REMOVED, as_positions([at for at in edges if not own[at]])).vertices(network)
        vital += ends.tolist() if small or len(ends) <= _MOST_NAMED_ENDS else []
    texts, most = {}, _MOST_NAMED_ENDS if small else _MOST_NAMED_VALUES
    for measure in reversed(result.measures.values()):
        if measure.on == "vertices" and measure.prominent and not measure.flag:
            # A measure has no unit of its own, but one that adds up to the damage has that of the damage.
            unit = result.wording.unit if np.isclose(sum(measure.values), result.damage) else ""
            for name, value in zip(measure.names[:most], measure.values, strict=False):
                at = network.vertex(name)
                # The streets of a junction would crowd the map.
                words = name if is_bare(name) else known.vertex(at)
                texts[at] = _with_amount(words, -value if measure.loss else value, unit)
                # Among many labels, the first gives the unit for all.
                unit = unit if min(len(measure.names), most) <= _MOST_NAMED_VALUES else ""
    bold = dict.fromkeys([*vital, *texts])
    few = [
        at
        for role in terminals
        if role.anchor and len(role.vertices) <= _MOST_NAMED_VALUES
        for at in role.vertices.tolist()
    ]
    others = [at for at, name in enumerate(network.vertices if small else ()) if not is_bare(name)]
    for at in (*vital, *few, *others):
        if not is_bare(name := known.vertex(at)):
            texts.setdefault(at, clipped(name, MOST_LETTERS))
    in_order = {**bold, **texts}
    return [*on_edges, *(Label(texts[at], at, bold=at in bold) for at in in_order if at in texts)]


def _solutions(problem: NetworkProblem, removed: IntArray) -> tuple[IntArray, IntArray]:
    """Ask the operator for its two solutions."""
    inner: InterdictionProblem = problem
    if isinstance(problem, Grouped):
        inner, removed = problem.inner, problem.members.union(removed)
    elif not removes_edges(problem):
        return removed[:0], removed[:0]
    problem.warm_up()
    oracle = inner.oracle()

    def respond(without: IntArray) -> Response:
        return oracle.respond_within(without, Limits(_SECONDS_TO_RESPOND))

    first = respond(removed[:0])
    after = np.unique(respond(removed).edges if len(removed) else first.edges)
    # A response may list edges that are gone.
    after = after if problem.edges_stay else np.setdiff1d(after, removed)
    # Ties that the operator breaks another way would look like the work of the removal.
    elsewhere = np.isfinite(inner.costs)
    elsewhere[removed] = elsewhere[after] = False
    if len(after) and elsewhere[first.edges].any() and first.at_worst is None:
        alike = respond(np.flatnonzero(elsewhere))
        if alike.value == first.value and alike.at_worst is None:
            first = alike
    # The inner problem may have further items after the edges.
    before, count = np.unique(first.edges), problem.network.edge_count
    return before[before < count], after[after < count]
