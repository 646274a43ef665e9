import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import attrs
import pytest

from interdiction import Failure, PluginError, Result, solve, solve_many, sweep
from interdiction.cli._workers import Workers
from interdiction_plugins.mst import MSTInterdiction
from tests.cases import complete_graph

PROBLEM = complete_graph(7, 0).problem


def one_by_one(budgets):
    return [solve(attrs.evolve(PROBLEM, budget=budget)) for budget in budgets]


@attrs.frozen(eq=False)
class Faulty(MSTInterdiction):
    def oracle(self):
        if self.budget == 2:
            raise RuntimeError("no operator today")
        return super().oracle()


def test_a_sweep_is_the_solves_in_order():
    seen = []
    assert sweep(PROBLEM, [3, 1, 6], done=seen.append) == one_by_one([3, 1, 6]) == seen


@pytest.mark.parametrize("threads", [0, 2])
def test_one_failure_loses_no_other(threads):
    with ThreadPoolExecutor(threads or 1) as pool:
        outcomes = sweep(Faulty(PROBLEM.network), [1, 2, 3], executor=pool if threads else None)
    assert [type(outcome) for outcome in outcomes] == [Result, Failure, Result]
    assert (outcomes[1].budget, str(outcomes[1])) == (2, "RuntimeError: no operator today")


def test_a_process_that_dies_loses_no_other():
    with Workers(1) as workers:
        death, survivor = workers.submit(os._exit, 1), workers.submit(abs, -3)
        assert survivor.result() == 3
        assert "terminated abruptly" in str(death.exception())


def test_settings_that_would_fail_every_solve_are_raised():
    with pytest.raises(PluginError, match="Did you mean 'greedy'"):
        solve_many([PROBLEM], "gredy")


def test_ctrl_c_keeps_what_is_done_and_starts_no_more():
    @attrs.frozen(eq=False)
    class Interrupted(MSTInterdiction):
        def reduce(self, search):
            if self.budget == 2:
                signal.raise_signal(signal.SIGINT)
            return super().reduce(search)

    first, second, third = sweep(Interrupted(PROBLEM.network), [1, 2, 3])
    assert (first.status, second.status) == ("optimal", "feasible")
    assert "Ctrl-C" in str(third)


def test_ctrl_c_in_a_worker_that_had_no_answer_yet_loses_no_other():
    @attrs.frozen(eq=False)
    class Loading(MSTInterdiction):
        def warm_up(self):
            if self.budget == 2:
                raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        first, second = sweep(Loading(PROBLEM.network), [1, 2], executor=pool)
    assert (first.status, str(second)) == ("optimal", "Ctrl-C came before there was an answer.")


@pytest.mark.slow
def test_the_same_sweep_on_a_dask_cluster():
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**settings, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        assert sweep(PROBLEM, range(1, 7), executor=client.get_executor()) == one_by_one(range(1, 7))


@attrs.frozen(eq=False)
class Marking(MSTInterdiction):
    """Leaves a file for each solve that starts, and meets Ctrl-C in the first."""

    folder: object = None

    def reduce(self, search):
        (self.folder / f"{self.budget:g}").touch()
        if self.budget == 2:
            signal.raise_signal(signal.SIGINT)
        return super().reduce(search)


def test_a_pool_of_processes_starts_no_solve_after_ctrl_c(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        first, *others = sweep(Marking(PROBLEM.network, tmp_path), [2, 3, 4, 5], executor=pool)
    assert [path.name for path in tmp_path.iterdir()] == ["2"]
    assert (first.status, [type(other) for other in others]) == ("feasible", [Failure] * 3)


def test_a_pool_of_processes_gets_every_solve():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert sweep(PROBLEM, range(1, 7), executor=pool) == one_by_one(range(1, 7))
