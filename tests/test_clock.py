"""One clock: a time limit and Ctrl-C reach every step. Here time passes only where a test says so."""

import math
import signal

import attrs
import numpy as np
import pytest
from scipy import sparse

from interdiction import (
    InterdictionProblem,
    Limits,
    LinearOracle,
    LinearProgram,
    Network,
    Oracle,
    Response,
    Search,
    Strategy,
    cheapest_removal,
    front,
    harden,
    rank,
    solve,
)
from interdiction._engine.clock import Clock
from interdiction.limits import in_force
from interdiction.strategies.highs import WarmProgram
from interdiction.testing import check_problem, check_strategy, check_time_limit
from interdiction_plugins.max_flow import MaxFlowInterdiction

QUESTIONS = {
    "solve": lambda problem, seconds: solve(problem, time_limit=seconds).damage,
    "target": lambda problem, seconds: cheapest_removal(problem, 1700, time_limit=seconds).damage,
    "rank": lambda problem, seconds: rank(problem, time_limit=seconds)[0].damage,
    "front": lambda problem, seconds: 1830 - front(problem, up_to=4, time_limit=seconds).points[-1].value,
    "harden": lambda problem, seconds: harden(problem, 2, time_limit=seconds).undefended_attack.damage,
}


def heeding(watch, seconds):
    """Work that has no partial answer."""
    for _ in range(round(10 * seconds)):
        Limits.current().checkpoint()
        watch.wait(0.1)


def deaf(watch, seconds):
    watch.wait(seconds)


@attrs.frozen(eq=False)
class Slow(InterdictionProblem):
    """Item i carries i + 1, and claims to be worth far more. Each of the `seconds` is spent by `wait`."""

    lowers_value = True

    watch: object
    seconds: dict
    wait: object = heeding
    monotone: bool = True
    count: int = 60

    @property
    def costs(self):
        return np.ones(self.count)

    def oracle(self):
        return Carrier(self) if self.monotone else ErraticCarrier(self)

    def spend(self, name):
        self.wait(self.watch, self.seconds.get(name, 0))

    def describe(self, removed, before, after):
        self.spend("describe")
        return {"described": True}

    def findings(self, removed, before, after, details):
        yield "This is quick to say."
        self.spend("findings")
        yield "This is slow to say."


@attrs.frozen
class Carrier(Oracle):
    problem: Slow
    utmost_value = 0.0

    def respond(self, removed):
        self.problem.spend("respond")
        left = np.delete(np.arange(self.problem.count), removed)
        return Response((left + 1).sum(), left, worths=100 + left)

    def hedge(self, chances):
        self.problem.spend("hedge")
        each = np.arange(self.problem.count)
        return Response((each + 1).sum(), each, worths=100 + each)


class ErraticCarrier(Carrier):
    monotone = False


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("monotone", [True, False])
@pytest.mark.parametrize("wait", [heeding, deaf])
@pytest.mark.parametrize(("response", "limit"), [(0.1, 0), (0.3, 2), (3, 2), (3, 10), (2, 61)])
def test_every_question_ends_on_time_with_some_damage(watch, question, monotone, wait, response, limit):
    damage = QUESTIONS[question](Slow(watch, {"respond": response}, wait, monotone, budget=3), limit)
    assert damage >= 60
    assert watch.now <= limit + 1 + 2 * response


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("slow", ["hedge", "describe", "findings"])
def test_a_checkpoint_stops_any_method(watch, question, slow):
    assert QUESTIONS[question](Slow(watch, {"respond": 0.1, slow: 500}, budget=3), 5) >= 60
    assert watch.now <= 5 + 1 + 0.2


def test_findings_that_were_stopped_keep_what_was_found_and_say_so(watch):
    result = solve(Slow(watch, {"findings": 500}, count=5, budget=1), time_limit=5)
    assert (result.status, result.details) == ("optimal", {"described": True})
    assert result.findings[0] == "This is quick to say."
    assert "stopped before all the details" in result.findings[1]


def test_findings_get_all_the_time_that_the_search_left(watch):
    result = solve(Slow(watch, {"findings": 50}, count=5, budget=1), time_limit=60)
    assert result.findings[-1] == "This is slow to say."


@pytest.mark.parametrize("pressed_in", ["respond", "hedge", "describe", "findings"])
def test_ctrl_c_is_heard_in_every_step(watch, pressed_in):
    pressed_at, seconds = [], {"respond": 0.1, pressed_in: 30}

    def wait(watch, spent):
        # The first response is the baseline, which must end.
        if spent == 30 and watch.now and not pressed_at:
            pressed_at.append(watch.now)
            signal.raise_signal(signal.SIGINT)
        heeding(watch, spent if pressed_at else min(spent, 0.1))

    result = solve(Slow(watch, seconds, wait, count=8, budget=2), time_limit=None)
    one_response = 30 if pressed_in == "respond" else 0
    assert result.damage >= 8
    assert watch.now <= pressed_at[0] + 1 + one_response


def test_a_stopped_run_has_a_finite_bound_even_if_a_loss_may_help(watch):
    result = solve(Slow(watch, {"respond": 5}, monotone=False, budget=3), time_limit=1)
    assert (result.removed, result.bound) == ((59,), 0)


def test_the_first_worths_bound_a_stopped_run(watch):
    result = solve(Slow(watch, {"respond": 5}, budget=2), time_limit=1)
    assert result.baseline - result.bound == pytest.approx(159 + 158)


def test_outside_a_run_the_limits_never_expire():
    assert Limits.current().seconds_left == math.inf
    Limits(0).checkpoint()


def test_compiling_within_a_pause_is_not_taken_off_twice(watch):
    limits = Limits(10)
    with limits.paused(), limits.paused():
        watch.wait(7)
    assert limits.seconds_left == 10


def assignment(size):
    profits = np.random.default_rng(0).integers(1, 100, size * size)
    each, ones = sparse.eye_array(size), np.ones((1, size))
    return profits, sparse.vstack([sparse.kron(each, ones), sparse.kron(ones, each)])


def test_highs_is_left_between_two_pivots_and_can_be_used_again(watch, monkeypatch):
    profits, once = assignment(60)
    best = WarmProgram(-profits, once, row_upper=1).solve().values @ profits
    program, clock, looks = WarmProgram(-profits, once, row_upper=1), Clock(1), []
    checkpoint = clock.checkpoint
    monkeypatch.setattr(clock, "checkpoint", lambda: (looks.append(watch.wait(1)), checkpoint()))
    with in_force(clock), clock.dispensable():
        program.solve()
        pytest.fail("It was solved after the time was up.")
    assert len(looks) == 3
    assert program.solve().values @ profits == pytest.approx(best)


def test_a_linear_hedge_gives_up_when_the_limits_have_expired():
    profits, once = assignment(30)

    class Pairing(LinearOracle):
        def program(self):
            return LinearProgram(profits, charges=profits, inequalities=(once, np.ones(60)), maximise=True)

    oracle, chances = Pairing(), np.random.default_rng(0).random(900)
    with in_force(Limits(0)):
        assert oracle.hedge(chances) is None
    assert oracle.hedge(chances) is not None


@pytest.mark.parametrize("slow", ["hedge", "describe", "findings"])
def test_the_kit_names_a_method_that_does_not_heed_the_clock(watch, slow):
    assert "time limits" in check_problem([Slow(watch, {slow: 1.2}, heeding, count=2, budget=1)])
    with pytest.raises(
        AssertionError, match=rf"time limits.\nWith the time up, .*{slow}.* went on for 1.20 s"
    ):
        check_problem([Slow(watch, {slow: 1.2}, deaf, count=2, budget=1)])


def test_the_kit_names_a_strategy_that_does_not_heed_the_clock(watch):
    class Stubborn(Strategy):
        def run(self, search):
            watch.wait(3)

    with pytest.raises(AssertionError, match=r"With the time up, Stubborn went on for 3.00 s"):
        check_strategy(Stubborn(), [Slow(watch, {}, count=3, budget=1)])


def test_the_kit_times_a_problem_of_any_size(watch):
    class Lingering(Strategy):
        def run(self, search):
            if not search.finished:
                watch.wait(9)

    problem = Slow(watch, {"respond": 0.5}, deaf, budget=3)
    check_time_limit(problem, 2)
    with pytest.raises(AssertionError, match=r"limit of 2 s, a solve went on .* Lingering 9.00 s"):
        check_time_limit(problem, 2, Lingering())


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_free_edge_adds_no_third_response(watch, question):
    class WithFreeEdge(Slow):
        costs = np.append(0, np.ones(59))

    assert QUESTIONS[question](WithFreeEdge(watch, {"respond": 3}, deaf, budget=3), 1) > 0
    assert watch.now <= 1 + 1 + 2 * 3


def test_what_a_strategy_offers_as_it_stops_is_kept(watch):
    class InRounds(Strategy):
        def run(self, search):
            while not search.finished:
                watch.wait(0.7)
            search.offer([0, 58, 59])

    assert solve(Slow(watch, {"respond": 0.1}, budget=3), InRounds(), time_limit=2.6).removed == (0, 58, 59)


def test_a_stopped_front_keeps_its_corners(watch, monkeypatch):
    pipes = Network.from_edges([("s", "t", capacity) for capacity in range(1, 41)])
    problem = MaxFlowInterdiction(pipes, source="s", sink="t")
    kind = type(problem.oracle())
    best_tradeoff = kind.best_tradeoff
    monkeypatch.setattr(kind, "best_tradeoff", lambda *given: (watch.wait(1), best_tradeoff(*given))[1])
    traced = front(problem, time_limit=10.5)
    assert (traced.proved, len(traced.points)) == (False, 12)


@attrs.frozen(eq=False)
class Pair(InterdictionProblem):
    """Only two of the items do damage, and only together. Ctrl-C comes with the response `pressed_at`."""

    watch: object
    pressed_at: int
    asked: list = attrs.field(factory=list)
    costs = np.ones(30)

    def oracle(self):
        return PairOperator(self)


@attrs.frozen
class PairOperator(Oracle):
    problem: Pair

    def respond(self, removed):
        self.problem.watch.wait(1)
        self.problem.asked.append(removed)
        if len(self.problem.asked) == self.problem.pressed_at:
            signal.raise_signal(signal.SIGINT)
        return Response(50 * ({3, 17} <= {*removed}))


@pytest.mark.parametrize("pressed_at", range(4, 60, 5))
def test_ctrl_c_loses_no_cheap_removal_for_a_target(watch, pressed_at):
    reported = []
    result = cheapest_removal(Pair(watch, pressed_at), 50, time_limit=None, progress=reported.append)
    assert result.value == 50
    assert result.cost == min(each.value for each in reported) < 30


def test_a_search_that_an_oracle_runs_for_itself_is_not_cut_short():
    with in_force(Limits(0)):
        assert not Search(Pair(None, 0)).limits.expired
