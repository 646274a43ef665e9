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
