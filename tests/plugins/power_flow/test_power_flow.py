"""Power flow on small grids, against a program that shares no code with the plugin."""

import functools
import math
import pickle
import random

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    InputError,
    Network,
    UnreachableTargetError,
    cheapest_removal,
    front,
    harden,
    rank,
    read,
    read_result,
    removing_groups,
    removing_vertices,
    solve,
    sweep,
    write_result,
)
from interdiction.cli import main
from interdiction.search import Search
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction
from tests import brute
from tests.plugins.power_flow.grids import grid, served

near = functools.partial(pytest.approx, abs=1e-6)


def random_grid(rng):
    """With islands, loops, parallel lines, DC lines, and reactances of 0 and below."""
    count = rng.randint(3, 5)
    capacities, reactances = [1, 2.5, 4, 7, 20, math.inf], [0, 0.1, 0.1, 0.25, 0.7, -0.03, math.nan]
    lines = [
        (rng.randrange(count), rng.randrange(count), rng.choice(capacities), rng.choice(reactances))
        for _ in range(rng.randint(4, 6))
    ]
    supply = [rng.choice([15, math.inf]), *(rng.choice([0, 0, 3]) for _ in range(count - 1))]
    demand = [*(rng.choice([0, 2, 6.5]) for _ in range(count - 1)), 9]
    costs = [rng.choice([1, 1, 1, 0, 2, math.inf]) for _ in lines]
    return grid(lines, supply, demand, costs, budget=rng.choice([1, 2, 3]))


@st.composite
def attacks(draw):
    """A problem by lines, vertices or groups, and the true value after each of its removals."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    problem, kind = random_grid(rng), draw(st.sampled_from(["lines", "vertices", "groups"]))
    network = problem.network
    open_lines = [at for at in range(network.edge_count) if network.costs[at] < math.inf]
    groups = [rng.sample(range(network.edge_count), 2) for _ in range(4)]
    if kind == "vertices":
        ends = [*zip(network.tails, network.heads, strict=True)]
        groups = [[at for at in open_lines if vertex in ends[at]] for vertex in range(network.vertex_count)]

    @functools.cache
    def value(removed):
        lost = removed if kind == "lines" else {at for it in removed for at in groups[it] if at in open_lines}
        return served(problem, lost, removed if kind == "vertices" else ())

    if kind == "groups":
        return removing_groups(problem, {f"g{at}": each for at, each in enumerate(groups)}), value
    return removing_vertices(problem) if kind == "vertices" else problem, value


def least(problem, value, hardened=()):
    removals = brute.removals(problem.costs.tolist(), problem.budget)
    return min(value(removed) for removed, _ in removals if not {*removed} & {*hardened})


@given(attacks())
def test_solving_and_ranking(case):
    problem, value = case
    result = solve(problem)
    assert (result.status, result.baseline) == ("optimal", near(value(())))
    assert result.value == near(least(problem, value)) == value(result.removed)
    assert sum(result.measures["lost_demand"].values) == near(result.damage)
    assert all(loss.value == near(value((loss.index,))) for loss in rank(problem))


@given(attacks(), st.sampled_from([0.1, 0.55, 0.93]))
def test_targets_fronts_and_defences(case, share):
    problem, value = case
    points = [(cost, value(removed)) for removed, cost in brute.removals(problem.costs.tolist())]
    target = share * value(()) + 1e-4
    if reaching := [cost for cost, left in points if left <= target]:
        result = cheapest_removal(problem, target)
        assert (result.cost, result.status) == (min(reaching), "optimal")
        assert value(result.removed) <= target
    else:
        with pytest.raises(UnreachableTargetError, match="out of reach"):
            cheapest_removal(problem, target)
    for corner in front(problem).points:
        assert corner.value == near(min(left for cost, left in points if cost <= corner.cost))
    defended = harden(problem, 1)
    best = max(least(problem, value, [at]) for at in range(len(problem.costs)))
    assert defended.status == "optimal"
    assert defended.value == near(best) == least(problem, value, defended.hardened)


def ring(**more):
    """Two thirds of the flow take the weak direct line, which holds all the rest back."""
    return grid([(0, 1, 10, 1), (0, 2, 50, 1), (2, 1, 50, 1)], [99, 0, 0], [0, 99, 0], **more)


def test_opening_a_line_helps():
    ranking = rank(ring())
    assert [(loss.index, loss.damage) for loss in ranking] == [(1, 5), (2, 5), (0, -35)]
    assert "Losses that help the operator come last, with a negative damage: 1." in str(ranking)
    result = solve(ring(costs=[1, math.inf, math.inf], budget=1))
    assert (result.removed, result.value, result.status) == ((), 15, "optimal")


@pytest.mark.parametrize(
    ("reactances", "value"), [((1, 3), 40 / 3), ((1e-9, 3e-9), 40 / 3), ((0, 3), 10), ((0, 0), 20)]
)
def test_parallel_lines_share_by_reactance_and_an_island_runs_on_its_own(reactances, value):
    lines = [(0, 1, 10, reactances[0]), (1, 0, 10, reactances[1]), (2, 3, 9, reactances[1])]
    assert solve(grid(lines, [99, 0, 4, 0], [0, 99, 0, 7], budget=0)).value == near(value + 4)


def test_only_lines_that_must_be_are_at_their_rating():
    # Either plant can fill its own line, but only the farm's line has to be full.
    lines = [(0, 2, 10, 1), (1, 2, 10, 1), (2, 3, 4, 1)]
    result = solve(grid(lines, [99, 99, 0, 0], [0, 0, 8, 5], budget=0))
    assert result.measures["at_rating"].positions == (2,)
    assert "No line" in str(solve(grid(lines, [99, 99, 0, 0], [0, 0, 8, 3], budget=0)))


def test_demand_that_only_the_attack_lets_through_is_a_loss_below_zero():
    # Serving the hill loads the weak line half as much as serving the town, until it is cut off.
    lines = [(0, 1, 10, 1), (0, 2, 50, 1), (2, 1, 50, 1), (2, 3, 50, 1)]
    result = solve(grid(lines, [99, 0, 0, 0], [0, 99, 0, 30], [math.inf] * 3 + [1], budget=1))
    assert (result.damage, result.details["lost_demand"]) == (15, [["3", 30], ["1", -15]])
    assert "A loss below 0" in str(result)


@pytest.mark.parametrize("pose", [lambda it: it, removing_vertices, lambda it: removing_groups(it, GROUPS)])
def test_the_search_starts_from_the_optimum_of_supply(pose):
    network = read("docs/examples/lines.csv", vertices="docs/examples/towns.csv", weighted=False)
    problem = pose(PowerFlowInterdiction(network, reactance=range(1, 14), budget=2))
    search = Search(problem)
    search.run(*problem.own_strategies())
    assert search.baseline - search.damage <= solve(pose(SupplyInterdiction(network, budget=2))).value + 1e-6
    assert search.damage > 0


def test_a_rival_of_that_optimum_may_be_worse_under_power_flow():
    # Without the first of three parallel lines, the weak second one takes most of the flow.
    lines = [(0, 1, 60, 0.01), (0, 1, 10, 1), (0, 1, 60, 9), (0, 2, 20, 1), (0, 3, 1, 1)]
    search = Search(problem := grid(lines, [999, 0, 0, 0], [0, 75, 20, 1], [2, 9, 9, 2, 1], budget=3))
    search.run(*problem.own_strategies())
    assert search.best.tolist() == [0, 4]


GROUPS = {"a": [0, 2], "b": [1, 2, 3], "c": [7, 8], "none": []}


def test_a_variant_with_its_own_operator_inherits_no_proof():
    @attrs.frozen(eq=False)
    class Variant(PowerFlowInterdiction):
        def oracle(self):
            return super().oracle()

    problem = Variant(**attrs.asdict(ring(), recurse=False))
    assert (problem.own_strategies(), problem.with_vertex_loss()) == ((), problem)


def test_a_problem_pickles_and_its_result_loads(tmp_path):
    result = solve(pickle.loads(pickle.dumps(ring(budget=1))))
    write_result(result, tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == result


CASE = """function mpc = ring
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 99 0 0 0 1 1 0 230 1 1.1 0.9
3 1 0 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 99 0];
mpc.branch = [1 2 0 0.1 0 10 0 0 2 0 1; 1 3 0 0.1 0 50 0 0 0 5 1; 3 2 0 0.1 0 0 0 0 0 0 1];
"""


@pytest.fixture
def command(capsys):
    def output(*words):
        with pytest.raises(SystemExit):
            main(["solve", *map(str, words), "--problem", "power-flow", "--budget", "1"])
        return "".join(capsys.readouterr())

    return output


def test_a_matpower_case_runs_as_it_is(command, tmp_path):
    (tmp_path / "ring.m").write_text(CASE)
    output = command(tmp_path / "ring.m")
    assert "falls from 20 to 10" in output
    assert "Phase shifts are ignored, on 1 line." in output


def test_a_table_names_its_reactances(command, tmp_path):
    (tmp_path / "lines.csv").write_text("from,to,rating,x\na,b,10,1\nb,a,10,3\na,c,5,\nc,b,5,1\n")
    (tmp_path / "buses.csv").write_text("name,supply,demand\na,99,\nb,,99\n")
    files = tmp_path / "lines.csv", "--vertices", tmp_path / "buses.csv"
    assert "falls from 18.33 to 13.33" in command(*files, "--reactance", "x")
    assert "no column 'reactance'. Name another with --reactance" in command(*files)


def test_arcs_are_refused():
    arcs = Network.from_edges([("a", "b")], directed=True)
    with pytest.raises(InputError, match="needs undirected links"):
        PowerFlowInterdiction(arcs, supply=[1, 0], demand=[0, 1], reactance=[1])


@pytest.mark.parametrize("huge", [1e9, 1e12, 1e15])
@pytest.mark.parametrize("supply", [10, math.inf])
def test_a_huge_demand_costs_no_digits(huge, supply):
    result = solve(grid([(0, 1, 1.875, 1), (0, 1, 3, 1)], [supply, 0], [0, huge], budget=1))
    assert (result.baseline, result.value, result.status) == (3.75, 1.875, "optimal")
    assert result.details["lost_demand"] == [["1", 1.875]]


def test_a_huge_demand_that_is_served_hides_no_small_loss():
    result = solve(grid([(0, 1, 2, 1), (0, 1, 3, 1)], [1e12 + 10, 0], [1e12, 9], budget=1))
    assert (result.damage, result.removed, result.status) == (2, (1,), "optimal")


def test_the_flows_before_and_after_obey_both_laws():
    result = solve(ring(budget=1, costs=[math.inf, 1, math.inf]))
    network = ring().network
    flows = {name: result.measures[name].over(network).tolist() for name in FLOWS}
    assert flows == {"flow_before": [10, 5, 5], "flow_after": [10, 0, 0], "loading_after": [100, 0, 0]}


FLOWS = "flow_before", "flow_after", "loading_after"


def test_the_flows_start_from_the_models_own_dispatch():
    lines = [(0, 2, 50, 1), (1, 2, 50, 1)]
    problem = grid(lines, [99, 99, 0], [0, 0, 60], scheduled_supply=[45, 15, 0], budget=1)
    assert solve(problem).measures["flow_before"].over(problem.network).tolist() == [45, 15]


def test_every_report_says_what_the_model_assumes(tmp_path):
    (tmp_path / "ring.m").write_text(CASE)
    problem = PowerFlowInterdiction(read(tmp_path / "ring.m"), budget=1)
    for answer in (solve(problem), rank(problem), sweep(problem, [1]), front(problem), harden(problem, 1)):
        write_result(answer, tmp_path / "answer.json")
        for each in (answer, read_result(tmp_path / "answer.json")):
            assert "The damage is what is left after the best redispatch." in each._repr_html_()
            assert "Phase shifts are ignored, on 1 line." in each._repr_html_()


@pytest.mark.parametrize(
    ("column", "cells", "voltages", "warning"),
    [
        ("x_ohm_per_km", [0.4] * 5, [20, 20], "for each unit of length"),
        ("x_ohm", [0.4] * 5, [110, 20], "in ohms, which do not compare across the voltage levels in 'vn_kv'"),
        ("x", [12] * 5, [380, 220], "in ohms"),
        ("x", [0, 0, 0, 0, 0.1], [20, 20], "4 of the 5 lines is 0"),
        ("x", [0.1, 0.1, 0.1, 0.1, 1e7], [20, 20], "too wide a range"),
        ("x_ohm", [12] * 5, [380, 400], None),
        ("x_pu", [12] * 5, [110, 20], None),
        ("x", [0.02] * 5, [110, 20], None),
    ],
)
def test_reactances_that_cannot_be_right(tmp_path, recwarn, column, cells, voltages, warning):
    (tmp_path / "lines.csv").write_text(f"from,to,{column}\n" + "".join(f"a,b,{cell}\n" for cell in cells))
    (tmp_path / "buses.csv").write_text("name,supply,demand,vn_kv\na,9,0,{}\nb,0,9,{}\n".format(*voltages))
    network = read(tmp_path / "lines.csv", vertices=tmp_path / "buses.csv", weighted=False)
    PowerFlowInterdiction(network, reactance=column)
    assert [warning in str(each.message) for each in recwarn] == ([True] if warning else [])
