import math

import attrs
import pytest

from interdiction import Failure, InputError, harden, sweep_defences
from interdiction.plot import draw_defences, draw_hardening
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.plot.drawn import edges, legend, marks, render
from tests.test_items import Towns


def test_the_picture_shows_all_three(example, ax):
    problem = MSTInterdiction(example, budget=6)
    result = harden(problem, 3)
    render(draw_hardening(problem, result, ax))
    assert edges(ax, "Hardened", example) == set(result.hardened)
    assert edges(ax, "Worst attack before", example) == {5, 6, 18}
    assert edges(ax, "Attack that is left", example) == set(result.attack.removed)
    assert ax.get_title().endswith("1,384 undefended, 1,353 defended (proved best)")
    with pytest.raises(InputError, match="what harden returned"):
        draw_hardening(problem, result.attack, ax)
    with pytest.raises(InputError, match="hardens edges that this network does not have"):
        draw_hardening(problem, attrs.evolve(result, hardened=(99,)), ax)


def test_a_limit_is_never_set_beside_an_attack_that_was_found(example, ax):
    problem = MSTInterdiction(example, budget=6)
    proved = harden(problem, 3)
    before, left = (
        attrs.evolve(attack, status="feasible", bound=1500, gap=0.6)
        for attack in (proved.undefended_attack, proved.attack)
    )
    stopped = attrs.evolve(proved, value=1500, gap=0.7, attack=left, undefended_attack=before)
    draw_hardening(problem, stopped, ax)
    assert "Worst case found: 1,384 undefended, 1,353 defended" in ax.get_title()
    ax.clear()
    draw_defences([stopped], ax)
    (limit,) = (line for line in ax.lines if line.get_label() == "Undefended, at worst")
    assert limit.get_ydata()[0] == 1500 - 1290


def test_items_show_as_their_edges(example, ax):
    problem = Towns(example, budget=1)
    result = harden(problem, 1)
    draw_hardening(problem, result, ax)
    (town,) = result.hardened
    assert edges(ax, "Hardened", example) == {
        *((example.tails == town) | (example.heads == town)).nonzero()[0]
    }
    assert "1 town hardened" in ax.get_title()


def test_the_curve(example, ax):
    none, three = sweep_defences(MSTInterdiction(example, budget=6), [0, 3])
    loose = attrs.evolve(three, defence=4, bound=1340, gap=0.2)
    cut = attrs.evolve(none, defence=1, value=math.inf, gap=1)
    render(draw_defences([three, none, loose, cut, Failure("mst", 5, ValueError())], ax))
    assert (marks(ax, "Proved best"), marks(ax, "Bound")) == ([[0, 94], [3, 63]], [[4, 50]])
    assert legend(ax)[-3:] == ["Undefended", "A cut may be left", "No result"]
    with pytest.raises(InputError, match="sweep_defences"):
        draw_defences([three.attack], ax)


def test_a_hardening_of_paths_shows_the_route(example, ax):
    problem = ShortestPathInterdiction(example, source="Arvel", sink="Yarle", budget=4)
    result = harden(problem, 1)
    draw_hardening(problem, result, ax)
    assert example.weights[[*edges(ax, "Solution after", example)]].sum() == result.value > result.baseline
