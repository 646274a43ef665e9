import io
import random
from itertools import combinations

import pytest
from hypothesis import given

from interdiction import InputError, Network, harden, read, solve
from interdiction_plugins.max_flow import SupplyInterdiction, _flow
from tests import brute
from tests.plugins.max_flow import two_terminal


class SupplyCase(two_terminal.Case):
    sign = -1

    def __init__(self, edges, directed, budget, penalty=None, links=(), zones=()):
        super().__init__(edges, directed, budget, None, links)
        rng, names = random.Random(str(edges)), self.network.vertices
        amounts = [edge[2] for edge in edges]
        self.supply = {name: rng.choice([0, rng.choice(amounts)]) for name in names} | {"s": max(amounts) + 1}
        self.demand = {name: rng.choice([0, rng.choice(amounts)]) for name in names} | {"t": max(amounts) + 1}

    @property
    def problem(self):
        amounts = {"supply": [*self.supply.values()], "demand": [*self.demand.values()]}
        return SupplyInterdiction(self.network, capacity=self.network.weights, budget=self.budget, **amounts)

    def value(self, removed=(), lost=()):
        """The least of all cuts."""
        arcs, names = self.arcs(removed), [*self.supply]
        return min(
            sum(arc[2] for arc in arcs if arc[0] in near and arc[1] not in near)
            + sum(
                brute.exact((self.demand if name in near else self.supply)[name])
                for name in names
                if name not in lost
            )
            for size in range(len(names) + 1)
            for near in combinations(names, size)
        )

    exact_value = value


def supply_cases():
    return two_terminal.cases(SupplyCase, most_edges=8, weights=("ties", "whole", "decimal"))


@pytest.mark.parametrize("strategy", ["auto", "cut-program", "enumerate", "dual-program"])
@given(supply_cases())
def test_against_brute_force(strategy, case):
    result = solve(case.problem, strategy)
    two_terminal.check_result(case, result)
    assert result.status == "optimal"
    lost = dict(result.details["lost_demand"])
    assert sum(lost.values()) == pytest.approx(result.damage)
    # A vertex may gain, where the flows shift.
    assert all(0 < abs(amount) <= case.demand[name] + 1e-9 for name, amount in lost.items())


@given(two_terminal.cases(SupplyCase, most_edges=8, weights=("ties", "decimal", "huge and small")))
def test_flows_that_take_several_rounds(monkeypatch, case):
    monkeypatch.setattr(_flow, "KERNEL_BITS", 12)
    result = solve(case.problem, "enumerate")
    two_terminal.check_result(case, result)
    assert sum(amount for _, amount in result.details["lost_demand"]) == pytest.approx(result.damage)


VERTICES = "name,supply,demand\nplant,10,\ntown,,8\n"


@pytest.mark.parametrize(
    ("columns", "options", "served"),
    [
        ("length\nplant,town,3", {}, 8),
        ("rating,length\nplant,town,5,3", {}, 5),
        ("size\nplant,town,4", {"weight": "size"}, 4),
        ("capacity\nplant,town,", {}, 8),
    ],
)
def test_what_counts_as_a_capacity(columns, options, served):
    edges = io.StringIO(f"from,to,{columns}\n")
    network = read(edges, vertices=io.StringIO(VERTICES), weighted=bool(options), **options)
    assert solve(SupplyInterdiction(network, budget=0)).baseline == served


def test_a_network_without_demands_says_where_to_give_them():
    with pytest.raises(InputError, match=r"No vertex has any supply.*--vertices"):
        SupplyInterdiction(Network.from_edges([("a", "b")]))


def test_a_run_without_time_is_bounded_by_what_cannot_be_cut_off():
    line = Network.from_edges([("plant", "town"), ("town", "farm")])
    problem = SupplyInterdiction(line, supply=[9, 0, 0], demand=[1, 5, 2], budget=1)
    assert solve(problem, time_limit=0).bound == 1
    assert harden(problem, 1, time_limit=0).value == 1
