"""HiGHS on networks that are too large for brute force, and the process that it runs in."""

import functools
import math
import random
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from interdiction import InterdictionWarning, Network, StrategyError, solve
from interdiction.strategies.highs import _process as _highs
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction, _cut_program, _sides
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.grids import plain_program
from tests.plugins.max_flow.two_terminal import grid


def on_grid(size, budget, **options):
    """A budget that cannot be spent in full leaves the Lagrangian bound a gap."""
    network = grid(
        size, 1, weight=lambda rng: rng.randint(90, 100), cost=lambda rng: rng.choice([4, 5]), **options
    )
    return MaxFlowInterdiction(network, source="s", sink="t", budget=budget)


by_highs = functools.partial(solve, strategy="dual-program")


@pytest.mark.parametrize("first_nodes", [0, 300])
@pytest.mark.parametrize("directed", [False, True])
def test_it_closes_the_lagrangian_gap_in_silence(monkeypatch, directed, first_nodes, capfd):
    monkeypatch.setattr(_cut_program, "_FIRST_NODES", first_nodes)
    problem = on_grid(4, 11, directed=directed)
    assert solve(problem, "lagrangian").status == "feasible"
    result = solve(problem, "cut-program")
    assert (result.status, result.value) == ("optimal", solve(problem, "enumerate").value)
    assert capfd.readouterr() == ("", "")


def test_threads_do_not_share_a_process():
    problems = [on_grid(4, budget) for budget in (6, 7, 11)]
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(by_highs, problems)) == list(map(by_highs, problems))


def test_ctrl_c_ends_highs_and_keeps_the_bound(monkeypatch):
    problem, workers, solve_in = on_grid(20, 11, directed=True), [], _highs._Worker.solve

    def interrupted(worker, program, *rest):
        workers.append(worker)
        signal.raise_signal(signal.SIGINT)
        return solve_in(worker, program, *rest)

    monkeypatch.setattr(_highs._Worker, "solve", interrupted)
    monkeypatch.setattr(_cut_program, "_FIRST_NODES", 1)
    monkeypatch.setattr(_sides, "_RETRIES", 0)
    result = solve(problem, time_limit=None)
    assert result.status == "feasible"
    assert 0 < result.bound < result.value < result.baseline
    assert [worker.process.poll() is None for worker in workers] == [False]


@pytest.mark.parametrize("seconds", [0, 0.02, 0.1])
def test_a_time_limit_leaves_a_true_bound(seconds):
    problem = on_grid(7, 11, directed=True)
    hurried = solve(problem, "cut-program", time_limit=seconds)
    assert hurried.bound <= solve(problem).value <= hurried.value


def test_a_waiting_process_that_died_is_replaced():
    problem = on_grid(4, 11)
    expected = by_highs(problem)
    waiting = [worker.process for workers in _highs._idle.values() for worker in workers]
    assert waiting
    for process in waiting:
        process.kill()
        process.wait()
    assert by_highs(problem) == expected


def test_enumeration_takes_over_if_highs_cannot_start(monkeypatch, tmp_path):
    problem = on_grid(4, 11)
    expected = solve(problem, "enumerate").value
    _highs._stop_idle_workers()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with pytest.warns(InterdictionWarning, match="enumeration takes over"):
        result = by_highs(problem)
    assert (result.status, result.value) == ("optimal", expected)


def test_it_objects_to_other_problems():
    triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)] * 2)
    with pytest.raises(StrategyError, match="operator of max-flow"):
        solve(MSTInterdiction(triangle, budget=2), "cut-program")


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_plain_program(seed):
    rng = random.Random(seed)
    ends = [
        (at, rng.randrange(max(at - 6, 0), at)) for at in [*range(1, 40), *rng.choices(range(1, 40), k=25)]
    ]
    problem = SupplyInterdiction(
        Network.from_edges([(*pair, 1, rng.randint(1, 3)) for pair in ends]),
        capacity=[rng.choice([math.inf, rng.randint(20, 300) / 4]) for _ in ends],
        supply=[rng.choice([0, 0, 0, rng.randint(50, 200)]) for _ in range(40)],
        demand=[rng.randint(0, 300) / 10 for _ in range(40)],
        budget=rng.randint(3, 9),
    )
    result = solve(problem, "cut-program")
    assert (result.status, result.value) == ("optimal", plain_program(problem, 60)[0])
