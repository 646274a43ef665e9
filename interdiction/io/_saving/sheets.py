"""Each kind of answer as one table, for CSV and for a frame."""

from interdiction._reports.selection import Selection
from interdiction.curves import Curve, CurvePoint, Failure
from interdiction.hardening import Hardening
from interdiction.io._saving.markup import DEFENCE_AMOUNTS, defence_of, losses_of, markup_of, whole_markup
from interdiction.io._saving.tables import Cell, Marks, Table, table_of_edges, table_of_vertices
from interdiction.network import Network
from interdiction.ranking import Ranking
from interdiction.result import Result

_AMOUNTS = ("cost", "baseline", "value", "damage", "bound", "gap")
_SWEEP_COLUMNS = ("budget", "status", *_AMOUNTS, "edges", "removed", "cut_off", "error")
_DEFENCE_COLUMNS = ("defence", "status", *DEFENCE_AMOUNTS, "edges", "hardened", "removed", "error")
_FRONT_COLUMNS = ("cost", "baseline", "value", "damage", "status", "edges", "removed")


def sheet_of(answer: Result | Ranking | Hardening | Curve, network: Network | None) -> Table:
    """A row for each point of a curve, or else for each thing that is chosen."""
    if isinstance(answer, Curve):
        rows = [_row_at(point, answer) for point in answer.points]
        return {key: [row.get(key) for row in rows] for key in _columns_of(answer)}
    if isinstance(answer, Result):
        chosen, marks = [Selection.removed_in(answer)], Marks(answer.removed)
    elif isinstance(answer, Hardening):
        attacks = map(Selection.removed_in, (answer.undefended_attack, answer.attack))
        chosen, marks = [Selection.hardened_in(answer), *attacks], defence_of(answer)
    elif answer.item_noun is None and answer.network is not None:
        return table_of_edges(markup_of(answer, network), network)
    else:
        chosen, marks = [answer.catalogue.select(answer.edges.tolist())], losses_of(answer, None)
    if all(each.is_edges for each in chosen):
        markup = markup_of(answer, network)
        return table_of_edges(markup, network, Marks(answer.removed) if isinstance(answer, Result) else None)
    noun = chosen[0].item_noun
    if noun is None:
        return {"index": marks.positions, **marks.columns}
    names = {item.index: item.name for each in chosen for item in each.items}
    # The cost is always the attacker's.
    costs = {item.index: item.cost for each in chosen[-2:] for item in each.items}
    table: Table = {"index": marks.positions, "name": [names[at] for at in marks.positions]}
    table |= {"cost": [*map(costs.get, marks.positions)], "kind": [noun] * len(marks.positions)}
    return table | marks.columns


def sheet_of_edges(answer: Result | Ranking | Hardening | Curve, network: Network) -> Table:
    """A row for each edge of the network. What is known of vertices is given for both its ends."""
    markup = whole_markup(answer, network)
    marks = markup.edges.spread(network.edge_count)
    for name, cells in markup.vertices.spread(network.vertex_count).columns.items():
        for end, vertices in (("from", network.tails), ("to", network.heads)):
            marks.columns[f"{end}_{name}"] = [cells[at] for at in vertices.tolist()]
    return table_of_edges(markup, network, marks)


def sheet_of_vertices(answer: Result | Ranking | Hardening | Curve, network: Network) -> Table:
    """A row for each vertex of the network."""
    marks = whole_markup(answer, network).vertices.spread(network.vertex_count)
    return {"index": marks.positions} | table_of_vertices(marks, network)


def _columns_of(curve: Curve) -> tuple[str, ...]:
    if curve.front:
        return _FRONT_COLUMNS
    return _DEFENCE_COLUMNS if curve.hardenings else _SWEEP_COLUMNS


def _row_at(point: CurvePoint, curve: Curve) -> dict[str, Cell]:
    row: dict[str, Cell] = {curve.amount: point.amount, "status": point.status}
    if isinstance(point.outcome, Failure):
        return row | {"error": str(point.outcome)}
    row |= {key: getattr(point, key) for key in _AMOUNTS}
    if point.attack is not None:
        row["removed"] = Selection.removed_in(point.attack).in_one_cell()
        row["cut_off"] = "; ".join(name for part in point.attack.cut_off for name in part)
    if isinstance(point.outcome, Hardening):
        row |= {"budget": point.outcome.budget, "undefended": point.outcome.undefended}
    if point.chosen is not None:
        row |= {"edges": len(point.chosen.positions), curve.done: point.chosen.in_one_cell()}
    return row
