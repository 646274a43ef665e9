"""Warm linear programs against scipy's cold ones, and what the second process says and when."""

import itertools
import math
import pickle

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from interdiction import Network, Search, StrategyError
from interdiction._engine.clock import Clock
from interdiction.strategies.highs import IntegerProgram, WarmProgram, minimise
from interdiction_plugins.mst import MSTInterdiction


def cold(objective, matrix, lower, upper, row_lower, row_upper):
    rows, limits = np.vstack([matrix, -matrix]), np.append(row_upper, -row_lower)
    finite = np.isfinite(limits)
    return linprog(objective, rows[finite], limits[finite], bounds=np.column_stack([lower, upper]))


@given(st.integers(0, 2**32), st.sampled_from([1, 1e-9, 1e11]), st.sampled_from([1, 1e-9, 1e11]))
def test_changed_programs_agree_with_fresh_ones_in_any_units(seed, price, quantity):
    rng = np.random.default_rng(seed)
    matrix, by_row = rng.integers(-2, 4, (5, 6)), rng.choice([1, 1, 1e-11], 5)

    def numbers():
        return {
            "objective": rng.integers(-3, 6, 6),
            "lower": rng.integers(-2, 1, 6),
            "upper": rng.integers(1, 5, 6),
            "row_lower": rng.choice([-math.inf, -4, 1, 2], 5),
            "row_upper": rng.choice([math.inf, 2, 9], 5),
        }

    def in_units(given):
        units = {"objective": price, "row_lower": quantity * by_row, "row_upper": quantity * by_row}
        return {name: each * units.get(name, quantity) for name, each in given.items()}

    own = numbers()
    program = WarmProgram(matrix=matrix * by_row[:, None], **in_units(own))
    for _ in range(3):
        changes = {name: each for name, each in numbers().items() if rng.random() < 0.4}
        asked = own | changes
        found, true = (
            program.solve(**in_units(changes), onward=rng.random() < 0.3),
            cold(matrix=matrix, **asked),
        )
        assert found.status == ("optimal" if true.success else "infeasible")
        if true.success:
            assert asked["objective"] @ found.values / quantity == pytest.approx(true.fun, abs=1e-6)
            # The prices prove the same value.
            prices = found.row_prices * by_row / price
            reduced, binding = asked["objective"] - prices @ matrix, np.abs(prices) > 1e-9
            least = prices[binding] @ np.where(prices > 0, asked["row_lower"], asked["row_upper"])[binding]
            least += reduced @ np.where(reduced > 0, asked["lower"], asked["upper"])
            assert least == pytest.approx(true.fun, abs=1e-6)


def test_an_answer_depends_neither_on_earlier_calls_nor_on_pickling():
    rng = np.random.default_rng(0)
    once = np.vstack([np.kron(np.eye(12), np.ones(12)), np.kron(np.ones(12), np.eye(12))])
    program = WarmProgram(rng.integers(1, 3, 144), once, row_lower=1, row_upper=1)
    changes = [{name: rng.integers(0, 4, 144)} for name in ("objective", "upper") * 8]
    first = [program.solve(**each).values.tolist() for each in changes]
    for again in (program, pickle.loads(pickle.dumps(program))):
        assert [again.solve(**each).values.tolist() for each in changes[::-1]] == first[::-1]


@pytest.mark.parametrize("onward", [False, True])
def test_added_rows_count_and_can_be_set_free(onward):
    program = WarmProgram([-1, -2], [[1, 1]], row_upper=4)
    assert program.solve().values.tolist() == [0, 4]
    program.add_rows([[0, 1e-12]], upper=1e-12)
    assert program.solve(onward=onward).values.tolist() == pytest.approx([3, 1])
    assert pickle.loads(pickle.dumps(program)).solve().values.tolist() == pytest.approx([3, 1])
    assert program.solve(row_upper=[4, math.inf], onward=onward).values.tolist() == [0, 4]
    assert program.solve(row_upper=math.inf, onward=onward).status == "unbounded"


def test_no_time_proves_nothing_and_spoils_nothing():
    matrix = np.random.default_rng(0).random((60, 60))
    program = WarmProgram(-np.ones(60), matrix, row_upper=1)
    assert program.solve(seconds=0).status == "unsolved"
    assert program.solve().values.sum() == pytest.approx(-linprog(-np.ones(60), matrix, np.ones(60)).fun)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"matrix": [[1, 1e30]]}, "entries of 1 and 1e\\+30 in row 0"),
        ({"matrix": [[1, 1, 1]]}, "a column for each of 2"),
        ({"row_lower": 1e25, "upper": [1, math.inf]}, r"1e\+25 as row_lower\[0\]"),
        ({"upper": [1, math.nan]}, r"nan as upper\[1\]"),
        ({"lower": [1, 2, 3]}, "3 numbers for 2"),
    ],
)
def test_what_highs_cannot_take_is_named(change, message):
    with pytest.raises(StrategyError, match=f"The plan .*{message}"):
        WarmProgram(**{"objective": [1, 1], "matrix": [[1, 1]], "name": "The plan", **change})


def packing(count, rows, seed, row_unit=1.0, price=1.0):
    """The most profitable items within several capacities."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 100, (rows, count))
    return sizes, IntegerProgram(
        objective=-price * (sizes.mean(axis=0).round() + rng.integers(0, 20, count)),
        lower=np.zeros(count),
        upper=np.ones(count),
        entries=row_unit * sizes.ravel(),
        rows=np.repeat(np.arange(rows), count),
        columns=np.tile(np.arange(count), rows),
        limits=row_unit * (sizes.sum(axis=1) // 2 + 0.5),
        whole=np.ones(count, dtype=bool),
        cutoff=0,
        enough=1e-6 * price,
    )


def open_search():
    return Search(MSTInterdiction(Network.from_edges([("a", "b", 1), ("a", "b", 2)]), budget=1), Clock(60))


@pytest.mark.parametrize(("row_unit", "price"), [(1, 1), (1e15, 1), (1e-13, 1), (1, 1e-10)])
def test_all_that_the_process_says_is_true_in_any_units(row_unit, price):
    choices = np.array(list(itertools.product([0, 1], repeat=14)))
    for seed in range(3):
        (sizes, program), news = packing(14, 4, seed, row_unit, price), []
        least = (
            choices[(choices @ sizes.T * row_unit <= program.limits).all(axis=1)] @ program.objective
        ).min()
        answer = minimise(program, open_search(), heard=news.append)
        assert answer.completed
        assert [answer.solution @ program.objective, answer.bound] == pytest.approx(
            [least] * 2, abs=0, rel=1e-6
        )
        assert len(news) > 1
        assert max(each.bound for each in news) <= least + 1e-6 * price
    beyond = minimise(attrs.evolve(program, cutoff=least - price), open_search())
    assert (beyond.bound, beyond.completed) == (least - price, True)


def test_ctrl_c_keeps_the_solution_and_the_bound_that_were_sent():
    (sizes, program), search, news = packing(120, 25, seed=1), open_search(), []

    def heard(answer):
        news.append(answer)
        has_both = answer.bound > -math.inf and any(each.solution is not None for each in news)
        if has_both:
            search.limits.interrupt()

    answer = minimise(program, search, heard=heard)
    assert not answer.completed
    assert (sizes @ answer.solution <= program.limits).all()
    assert -math.inf < answer.bound < answer.solution @ program.objective


def test_an_unbounded_program_proves_nothing():
    program = packing(5, 1, seed=0)[1]
    answer = minimise(
        attrs.evolve(program, entries=-program.entries, upper=np.full(5, math.inf)), open_search()
    )
    assert (answer.bound, answer.completed) == (-math.inf, False)
