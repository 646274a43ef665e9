import math

import attrs
import pytest

from interdiction import Network, front, rank, solve
from interdiction._questions.front_between import solve_between
from interdiction.plot import draw_front, draw_ranking
from interdiction.strategies import Auto
from interdiction_plugins.mst import MSTInterdiction
from tests.plot.drawn import legend, marks, render

OPEN = "Open: the best damage lies in here"


@pytest.fixture(scope="module")
def problem(example):
    return MSTInterdiction(example, penalty=200)


def test_budgets_inside_a_segment_show_what_they_buy(ax, problem):
    traced = front(problem)
    draw_front(traced, ax=ax, between=solve_between(problem, traced, 10, Auto(), 30, 0))
    solved = dict(marks(ax, "Solved, proved best"))
    assert [solved[budget] for budget in (5, 6, 7, 10)] == [77, 94, 105, 237]
    stroke = marks(ax, "Best damage")
    assert [6, 94] in stroke
    assert [7, 94] in stroke
    assert all(math.isnan(damage) for budget, damage in stroke if 11 < budget < 70)
    assert OPEN in legend(ax)
    assert solve_between(problem, traced, 10, Auto(), 0, 0) == []


def test_without_solves_no_line_claims_that_a_budget_buys_nothing(ax, problem):
    draw_front(front(problem), ax=ax)
    assert max(budget for budget, damage in marks(ax, "Best damage") if damage == 0) == 1
    (band,) = (each for each in ax.collections if each.get_label() == OPEN)
    assert all(map(band.get_paths()[0].contains_point, [(10, 237), (30, 850)]))


def test_the_band_reaches_the_least_bound(ax, problem):
    draw_front(front(problem), solve(attrs.evolve(problem, budget=10)), ax)
    (band,) = (each for each in ax.collections if each.get_label() == OPEN)
    inside = [*map(band.get_paths()[0].contains_point, [(8, 225), (9.5, 245), (30, 850), (30, 230)])]
    assert inside == [True, False, True, False]


def test_bridges_leave_room_for_the_other_edges(ax):
    rows = [("a", "b", 1), ("b", "c", 2), ("a", "c", 5), *(("c", f"${at}") for at in range(30))]
    draw_ranking(rank(MSTInterdiction(Network.from_edges(rows))), ax, top=4)
    assert [bar.get_width() for bar in ax.containers[-1]] == [4, 3]
    assert [label.get_text() for label in ax.get_yticklabels()][1:3] == ["4 (c - $1)", "0 (a - b)"]
    assert "2 of 30" in legend(ax)[0]
    render(ax)
