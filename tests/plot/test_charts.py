import math

import attrs
import pytest

from interdiction import Failure, InputError, Network, Status, cheapest_removal, front, solve, sweep
from interdiction.plot import draw_front, draw_sweep
from interdiction_plugins.max_flow import MaxFlowInterdiction
from interdiction_plugins.mst import MSTInterdiction
from tests.plot.drawn import in_view, legend, marks, render

# Each link that is removed costs the operator the penalty instead: damages of 9, 4 and 2.
PATH = MSTInterdiction(Network.from_edges([("a", "b", 1, 2), ("b", "c", 6, 2), ("c", "d", 8, 2)]), penalty=10)
RING = MSTInterdiction(Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)]))
PIPES = MaxFlowInterdiction(Network.from_edges([("s", "t", 5), ("s", "t", 2)]), source="s", sink="t")


def at(problem, budget):
    return solve(attrs.evolve(problem, budget=budget))


def unproved(result, bound):
    return attrs.evolve(result, status=Status.FEASIBLE, bound=bound, gap=0.5)


def test_the_front_the_bounds_and_the_answer(ax):
    assert draw_front(front(PATH), unproved(at(PATH, 3), 26), ax) is ax
    assert marks(ax, "Front") == marks(ax, "Bound") == [[0, 0], [2, 9], [4, 13], [6, 15]]
    assert marks(ax, "Answer") == [[2, 9]]
    assert marks(ax, "The answer's bound") == [[3, 11]]
    assert marks(ax, "Budget")[0][0] == 3
    assert in_view(ax, 6, 15)


def test_an_unproved_front_has_its_own_envelope(ax):
    draw_front(attrs.evolve(front(PATH), proved=False, envelope=((0, 17), (6, 35))), ax=ax)
    assert marks(ax, "Bound") == [[0, 2], [6, 20]]
    assert in_view(ax, 6, 20)
    assert "not proved" in ax.get_title()


def test_no_bound_is_drawn_where_none_is_proved(ax):
    draw_front(attrs.evolve(front(PATH), proved=False, envelope=()), unproved(at(PATH, 2), math.inf), ax)
    assert not [label for label in legend(ax) if "bound" in label.lower()]


def test_loose_bounds_do_not_flatten_the_chart(ax):
    loose = attrs.evolve(front(PATH), proved=False, envelope=((0, 1015), (6, 1015)))
    draw_front(loose, unproved(at(PATH, 2), 1015), ax)
    assert ax.get_ylim()[1] < 30
    assert {"Bound (above the chart)", "The answer's bound: damage 1,000"} <= set(legend(ax))


def test_a_long_front_is_shown_near_the_answer_and_whole_in_an_inset(ax):
    problem = MSTInterdiction(Network.from_edges([(n, n + 1, n) for n in range(200)]), penalty=200)
    result = at(problem, 2)
    draw_front(front(problem), result, ax)
    assert result.cost > ax.get_xlim()[1] / 5
    assert result.damage > ax.get_ylim()[1] / 6
    (inset,) = (child for child in ax.child_axes if child.lines)
    assert in_view(inset, 200, 20_100)
    render(ax)


@pytest.mark.parametrize("budget", [0, 10**9, math.inf])
def test_extreme_budgets_leave_the_front_in_view(ax, budget):
    draw_front(front(PATH), at(PATH, budget), ax)
    assert 6 <= ax.get_xlim()[1] < 7
    assert in_view(ax, *marks(ax, "Answer")[0])
    assert in_view(ax, *marks(ax, "The answer's bound")[0])


@pytest.mark.parametrize(
    ("problem", "target", "cost", "damage"), [(PATH, 26, 4, 11), (PATH, 3, 0, 0), (PIPES, 3, 1, 4)]
)
def test_the_bound_of_a_target_is_a_cost(ax, problem, target, cost, damage):
    draw_front(front(problem), cheapest_removal(problem, target), ax)
    assert marks(ax, "The answer's bound") == [[cost, damage]]
    assert marks(ax, "Target")[0][1] == damage


@pytest.mark.parametrize("answer", [lambda: at(RING, 2), lambda: cheapest_removal(RING, math.inf)])
def test_a_cut_lies_on_the_top_edge(ax, answer):
    draw_front(front(RING), answer(), ax)
    assert marks(ax, "Answer: a cut") == [[2, 1]]
    assert "A cut costs 2" in legend(ax)
    assert ax.get_xlim()[1] > 2
    render(ax)


def test_the_second_scale_falls_with_a_flow(ax):
    draw_front(front(PIPES), ax=ax)
    render(ax)
    assert marks(ax, "Front") == [[0, 0], [1, 5], [2, 7]]
    (values,) = ax.child_axes
    for damage in (0, 5):
        height = ax.transData.transform((0, damage))[1]
        assert values.transData.transform((0, 7 - damage))[1] == pytest.approx(height)


def test_a_sweep_tells_proved_unproved_cut_and_failed_apart(ax):
    outcomes = [
        at(RING, 2),
        Failure("mst", 1.2, ValueError("$")),
        unproved(at(RING, 1.5), 9),
        *sweep(RING, [1, 0]),
    ]
    assert draw_sweep(outcomes, ax) is ax
    assert marks(ax, "Proved best") == [[0, 0], [1, 4]]
    assert marks(ax, "Not proved") == [[1.5, 4]]
    assert marks(ax, "Bound") == [[1.5, 6]]
    assert marks(ax, "Cuts") == [[2, 1]]
    assert marks(ax, "No result") == [[1.2, 0]]
    assert in_view(ax, 2, 6)
    assert ax.get_xscale() == "linear"


def test_a_sweep_with_far_flung_budgets_and_a_loose_bound(ax):
    draw_sweep([*sweep(PATH, [0, 2, 4, 1000, math.inf]), unproved(at(PATH, 3), 1015)], ax)
    assert marks(ax, "Proved best") == [[0, 0], [2, 9], [4, 13], [6, 15], [1000, 15]]
    assert marks(ax, "Bound (above") == [[3, 1]]
    assert ax.get_xscale() == "symlog"
    assert ax.get_ylim()[1] < 30


def test_a_sweep_of_failures_under_a_strange_name(ax):
    draw_sweep([Failure("$^$\x1b", budget, ValueError()) for budget in (1, math.inf)], ax)
    assert legend(ax) == ["No result"]
    assert ax.get_title() == r"$^$\x1b at 2 budgets"
    render(ax)


def test_wrong_arguments_are_refused(ax):
    for call, message in [
        (lambda: draw_sweep([], ax), "one or more"),
        (lambda: draw_sweep(at(PATH, 2), ax), "one or more"),
        (lambda: draw_front(PATH, ax=ax), "front\\(problem\\)"),
        (lambda: draw_front(front(PATH), ax), "ax="),
        (lambda: draw_front(front(PATH), at(PIPES, 1), ax), "same problem"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
