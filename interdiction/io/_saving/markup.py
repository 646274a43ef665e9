"""What each kind of answer says about edges and vertices, apart from any file format."""

import math
from collections.abc import Iterable, Sequence

import attrs

from interdiction._reports.selection import Selection
from interdiction.curves import Curve, CurvePoint
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.io._saving.tables import Cell, Marks, Markup, Table
from interdiction.network import Edge, Network
from interdiction.numeric import plain
from interdiction.ranking import Ranking
from interdiction.result import Result

DEFENCE_AMOUNTS = ("budget", "cost", "baseline", "undefended", "value", "bound", "gap")
_UNMARKED = dict.fromkeys(("hardened", "removed_before", "removed_after"), False)
_OWN_COLUMNS = {"index", "name", "from", "to", "weight", "cost", "id", "removed", "cut_off", *_UNMARKED}


def markup_of(answer: Result | Ranking | Hardening | Curve, network: Network | None) -> Markup:
    """The edges and vertices that are chosen. One may have several rows."""
    if isinstance(answer, Result):
        markup = _of_result(answer, network)
    elif isinstance(answer, Ranking):
        markup = _of_ranking(answer, network)
    elif isinstance(answer, Hardening):
        markup = _of_hardening(answer, network)
    else:
        markup = _of_curve(answer, network)
    if network is not None:
        _check(markup.named.values(), network)
    return markup


def whole_markup(
    answer: Result | Ranking | Hardening | Curve, network: Network | None, *, each_point: bool = True
) -> Markup:
    """At most one row for each edge or vertex, with the measures. A curve's may have one for `each_point`."""
    markup = markup_of(answer, network)
    # By the pattern of the names of their columns.
    attacks: dict[str, Result] = {}
    edges, vertices = markup.edges, markup.vertices
    if isinstance(answer, Result):
        attacks = {"{}": answer}
    elif isinstance(answer, Hardening):
        attacks = {"{}": answer.attack, "undefended_{}": answer.undefended_attack}
    elif isinstance(answer, Ranking):
        # An edge in several groups shows the worst.
        edges = edges.first_of_each()
    else:
        edges, vertices = (
            _by_least(marks, answer) if marks.columns else marks for marks in (edges, vertices)
        )
        if each_point:
            attacks = {
                f"{{}}_at_{plain(point.amount)}": point.attack for point in answer.points if point.attack
            }
    if network is None:
        return attrs.evolve(markup, edges=edges)
    of_edges, of_vertices = [edges], [vertices]
    if "{}" in attacks and (lost := {name for part in attacks["{}"].cut_off for name in part}):
        of_vertices.append(
            _flagged([at for at, name in enumerate(network.vertices) if name in lost], "cut_off")
        )
    for pattern, attack in attacks.items():
        for name, measure in attack.measures.items():
            values = measure.over(network)
            kind = bool if measure.flag else float
            column = pattern.format(f"measured_{name}" if name in _OWN_COLUMNS else name)
            some = values.nonzero()[0]
            marks = Marks(some.tolist(), {column: values[some].astype(kind).tolist()}, {column: kind(0)})
            if measure.on == "edges":
                of_edges.append(marks)
            else:
                of_vertices.append(marks)
    return attrs.evolve(markup, edges=Marks.joined(of_edges), vertices=Marks.joined(of_vertices), named={})


def _of_result(result: Result, network: Network | None) -> Markup:
    facts: dict[str, Cell] = {key: str(getattr(result, key)) for key in ("problem", "strategy", "status")}
    for key in ("budget", "target", "cost", "baseline", "value", "bound", "gap"):
        if getattr(result, key) is not None:
            facts[key] = float(getattr(result, key))
    removed = Selection.removed_in(result)
    edges, vertices = _placed(removed, _flagged(result.removed, "removed"), result.problem, network)
    return Markup(facts, edges, vertices, _named(removed), result.wording.lists_weights)


def losses_of(ranking: Ranking, network: Network | None) -> Marks:
    """A row for each loss."""
    losses = list(ranking)
    # A bridge does finite damage under a penalty, or to a flow.
    bridges = set(ranking.network.graph.bridges() if ranking.network and ranking.item_noun is None else ())
    columns: Table = {
        "rank": range(1, len(losses) + 1),
        "damage": [float(loss.damage) for loss in losses],
        "value": [float(loss.value) for loss in losses],
        "bridge": [math.isinf(loss.damage) or loss.index in bridges for loss in losses],
    }
    if ranking.item_noun is None:
        others = columns["replacement"] = [loss.replacement for loss in losses]
        if network is not None and (ids := network.edge_ids) is not None:
            columns["replacement_id"] = [None if at is None else ids[at] for at in others]
    return Marks(ranking.edges.tolist(), columns | ranking.columns)


def _of_ranking(ranking: Ranking, network: Network | None) -> Markup:
    facts: dict[str, Cell] = {"problem": ranking.problem, "baseline": float(ranking.baseline)}
    facts |= {"complete": ranking.complete, "exact": ranking.exact}
    weighted = ranking.wording.lists_weights
    if network is not None and network is ranking.network and ranking.item_noun is None:
        # To name a million edges one by one would take many seconds.
        return Markup(facts, losses_of(ranking, network), weighted=weighted)
    chosen = ranking.catalogue.select(ranking.edges.tolist())
    edges, vertices = _placed(chosen, losses_of(ranking, network), ranking.problem, network)
    return Markup(facts, edges, vertices, _named(chosen), weighted)


def defence_of(result: Hardening) -> Marks:
    """A row for each edge or other item that is hardened or attacked."""
    before, after = result.undefended_attack.removed, result.attack.removed
    positions = sorted({*result.hardened, *before, *after})
    costs = {each.index: each.cost for each in result.edges or result.items}
    columns = _among(positions, hardened=result.hardened) | {"hardening_cost": [*map(costs.get, positions)]}
    return Marks(
        positions, columns | _among(positions, removed_before=before, removed_after=after), _UNMARKED
    )


def _of_hardening(result: Hardening, network: Network | None) -> Markup:
    hardened = Selection.hardened_in(result)
    edges, vertices = defence_of(result), Marks()
    before, after = map(Selection.removed_in, (result.undefended_attack, result.attack))
    if before.taken_edges is None or after.taken_edges is None or hardened.noun != after.noun:
        raise _no_network(result.problem)
    facts: dict[str, Cell] = {"problem": result.problem, "status": str(result.status)}
    facts |= {key: float(getattr(result, key)) for key in ("defence", *DEFENCE_AMOUNTS)}
    if not hardened.is_edges:
        facts["hardened"] = hardened.in_one_cell()
        if all(each.is_vertices_of(network) for each in (hardened, before, after)):
            vertices = edges
        kept = [] if network is None else [at for item in hardened.items for at in item.edges or ()]
        at = sorted({*kept, *_named(before), *_named(after)})
        columns = _among(at, removed_before=_named(before), removed_after=_named(after))
        columns |= _known(taken_by_before=before.takers(at), taken_by_after=after.takers(at))
        edges = Marks(at, columns | _known(hardened_group=hardened.takers(at)), _UNMARKED)
    named = _for_attacker(hardened, network) | _named(before) | _named(after)
    if network is not None:
        named = {at: named.get(at) or network.edge(at) for at in edges.positions}
    return Markup(facts, edges, vertices, named, result.attack.wording.lists_weights)


def _of_curve(curve: Curve, network: Network | None) -> Markup:
    facts: dict[str, Cell] = {"problem": curve.problem}
    if curve.hardenings:
        facts["budget"] = float(curve.hardenings[0].budget)
    edges, vertices = [], []
    named: dict[int, Edge] = {}
    for point in curve.points:
        chosen = point.chosen
        if chosen is not None:
            marks = _flagged(chosen.positions, curve.done, **_columns_at(point, chosen, curve))
            on_edges, on_vertices = _placed(chosen, marks, curve.problem, network)
            edges.append(on_edges)
            vertices.append(on_vertices)
            named |= _for_attacker(chosen, network) if curve.hardenings else _named(chosen)
    return Markup(facts, Marks.stacked(edges), Marks.stacked(vertices), named, curve.wording.lists_weights)


def _columns_at(point: CurvePoint, chosen: Selection, curve: Curve) -> Table:
    cells: dict[str, Cell] = {curve.amount: float(point.amount), "value": float(point.value)}
    columns: Table = {}
    if isinstance(point.outcome, Hardening):
        columns["hardening_cost"] = [each.cost for each in chosen.edges or chosen.items]
    else:
        cells["damage"] = float(point.damage)
    if curve.front is None:
        cells |= {"gap": float(point.gap), "status": point.status}
    return columns | {name: [cell] * len(chosen.positions) for name, cell in cells.items()}


def _placed(chosen: Selection, marks: Marks, problem: str, network: Network | None) -> tuple[Marks, Marks]:
    """A row for each of the chosen, as rows about edges and rows about vertices."""
    vertices = marks if chosen.is_vertices_of(network) else Marks()
    if chosen.is_edges:
        return marks, vertices
    if chosen.lost_edges is not None:
        # An edge may go with several items. In a removal, their rows are all the same.
        lost = [edge.index for edge in chosen.lost_edges]
        columns: Table = {name: [*cells[:1]] * len(lost) for name, cells in marks.columns.items()}
        return Marks(lost, columns | _known(taken_by=chosen.takers(lost)), marks.otherwise), vertices
    if vertices is marks:
        return Marks(), vertices
    if chosen.item_noun is None:
        raise _no_network(problem)
    if network is None or any(group.edges is None for group in chosen.items):
        raise InputError(
            f"The edges of what {problem!r} chose are not known. Write .json or .csv or, for vertices and "
            "groups, give the answer as it was returned, with the solved network as network=."
        )
    pairs = [(row, edge) for row, group in enumerate(chosen.items) for edge in group.edges or ()]
    if any(edge >= network.edge_count for _, edge in pairs):
        raise InputError("The network lacks edges of these groups. Give the network that was solved.")
    columns = {"group": chosen.names(), **marks.columns}
    columns = {name: [cells[row] for row, _ in pairs] for name, cells in columns.items()}
    return Marks([edge for _, edge in pairs], columns, marks.otherwise), vertices


def _by_least(marks: Marks, curve: Curve) -> Marks:
    """One row for each position, with the least amount at which it is chosen, and all of them."""
    amounts: dict[int, dict[float, None]] = {}
    for at, amount in zip(marks.positions, marks.columns[curve.amount], strict=True):
        assert isinstance(amount, float)
        amounts.setdefault(at, {})[amount] = None
    columns: Table = {
        f"least_{curve.amount}": [min(each) for each in amounts.values()],
        f"{curve.amount}s": [" ".join(str(plain(amount)) for amount in each) for each in amounts.values()],
    }
    return _flagged(list(amounts), curve.done, **columns)


def _flagged(positions: Sequence[int], name: str, **more: Sequence[Cell]) -> Marks:
    """Rows in which the column `name` is true. Elsewhere it is false."""
    return Marks(positions, {name: [True] * len(positions), **more}, {name: False})


def _among(positions: Sequence[int], **sets: Iterable[int]) -> Table:
    members = {name: set(some) for name, some in sets.items()}
    return {name: [at in some for at in positions] for name, some in members.items()}


def _known(**columns: Sequence[Cell]) -> Table:
    """The columns that say anything."""
    return {name: cells for name, cells in columns.items() if any(cells)}


def _named(chosen: Selection) -> dict[int, Edge]:
    return {edge.index: edge for edge in chosen.taken_edges or ()}


def _for_attacker(hardened: Selection, network: Network | None) -> dict[int, Edge]:
    """In a file, `cost` is always the attacker's, and a hardened edge has the defender's."""
    if network is None:
        return {edge.index: attrs.evolve(edge, cost=math.nan) for edge in hardened.edges}
    _check(hardened.edges, network)
    return {at: network.edge(at) for at in _named(hardened)}


def _check(edges: Iterable[Edge], network: Network) -> None:
    for edge in edges:
        found = network.edge(edge.index) if edge.index < network.edge_count else None
        if found is None or (found.tail, found.head) != (edge.tail, edge.head):
            raise InputError(
                f"The network has no edge {edge.index} from {edge.tail!r} to {edge.head!r}. "
                "Give the network that was solved."
            )


def _no_network(problem: str) -> InputError:
    return InputError(f"The problem {problem!r} has no network. Write .json or .csv, and leave out network=.")
