"""Every registered problem and strategy runs through the kit."""

import attrs
import numpy as np
import pytest

from interdiction import registry
from interdiction.testing import check_problem, check_strategy

# A new problem needs an entry here only if it has a further field without a default.
REQUIRED = {"source": "s", "sink": "t"}


def built_in(kinds):
    return {
        name: kind for name, kind in kinds.load_all().items() if kind.__module__.startswith("interdiction")
    }


def delays(network):
    return network.weights[::-1] * 2


def amounts(network):
    each = np.arange(network.vertex_count)
    return {"supply": 6.0 * (each % 2 == 0), "demand": 1.5 * each, "capacity": network.weights}


def places(network):
    each = np.arange(network.vertex_count)
    return {"demand": 1.5 * each, "facility": each == 0}


def makers(kind):
    fields = attrs.fields_dict(kind)
    if "reactance" in fields:
        yield lambda network, budget: kind(
            network, budget=budget, reactance=delays(network), **amounts(network)
        )
        return
    if "supply" in fields:
        yield lambda network, budget: kind(network, budget=budget, **amounts(network))
        return
    if "trips" in fields:
        cap = {"penalty" if "penalty" in fields else "within": 12}
        yield lambda network, budget: kind(network, budget=budget, **places(network), **cap)
        return
    given = {name: value for name, value in REQUIRED.items() if name in fields}
    for more in [{}, {"penalty": 12}] if "penalty" in fields else [{}]:
        yield lambda network, budget, more=more: kind(network, budget=budget, **given, **more)
    if "delay" in fields:
        yield lambda network, budget: kind(network, budget=budget, delay=delays(network), **given, penalty=12)
        yield lambda network, budget: kind(network, budget=budget, delay=delays(network), **given)


PROBLEMS, STRATEGIES = built_in(registry.problems), built_in(registry.strategies)


def test_the_registry_has_the_built_ins():
    assert {"mst", "tsp", "mcp", "bgd", "shortest-path", "max-flow"} <= set(PROBLEMS)
    assert {"auto", "zenklusen", "tree-knapsack", "branch-and-bound", "enumerate", "dual-program"} <= set(
        STRATEGIES
    )


@pytest.mark.parametrize("name", PROBLEMS)
def test_problem(name):
    for make in makers(PROBLEMS[name]):
        checks = check_problem(make, count=12)
        assert {"bounds", "exactness"} <= checks
        assert ("monotonicity" in checks) == (name != "power-flow")


def test_delays_get_the_checks_of_a_linear_oracle():
    *_, make = makers(PROBLEMS["shortest-path"])
    assert {"worths", "hedge", "program", "dual-program"} <= check_problem(make, count=3)


@pytest.mark.parametrize("name", STRATEGIES)
def test_strategy(name):
    made, failures = set(), []
    for seed, kind in enumerate(PROBLEMS.values(), start=1):
        for make in makers(kind):
            try:
                made |= check_strategy(name, make, count=5, seed=seed)
            except AssertionError as error:
                failures.append(str(error))
    # No strategy need apply to every problem.
    assert [failure for failure in failures if not failure.startswith("Nothing was checked.")] == []
    assert {"budgets", "bounds", "stopping"} <= made
    assert ("exactness" in made) == STRATEGIES[name].exact
    assert "guarantees" in made or name not in ("zenklusen", "tree-knapsack")
