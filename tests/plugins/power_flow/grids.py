"""Grids to test on, and a program on loops that shares no code with the plugin."""

import math

import numpy as np
from scipy import linalg, optimize

from interdiction import Network
from interdiction_plugins.power_flow import PowerFlowInterdiction


def served(problem, lost_lines=(), lost_vertices=()):
    """There are no angles: round each loop of lines that have a reactance, the drops add up to 0."""
    network, count = problem.network, problem.network.vertex_count
    lines = [at for at in range(network.edge_count) if at not in lost_lines]
    into = np.zeros((count, len(lines)))
    for column, line in enumerate(lines):
        into[network.heads[line], column] += 1
        into[network.tails[line], column] -= 1
    tied = [column for column, line in enumerate(lines) if not math.isnan(problem.reactance[line])]
    rows = [*np.hstack([into, np.eye(count), -np.eye(count)])]
    for loop in linalg.null_space(into[:, tied]).T if tied else ():
        rows.append(np.zeros(len(lines) + 2 * count))
        rows[-1][tied] = loop * problem.reactance[lines][tied]
    backward, forward = (
        np.minimum(problem.capacity, math.inf if limit is None else limit)
        for limit in (problem.max_backward, problem.max_forward)
    )
    bounds = [(-backward[line], forward[line]) for line in lines]
    for amounts in (problem.supply, problem.demand):
        bounds += [(0, 0 if at in lost_vertices else amounts[at]) for at in range(count)]
    objective = [0] * (len(lines) + count) + [-1] * count
    return -optimize.linprog(objective, A_eq=rows, b_eq=[0] * len(rows), bounds=bounds).fun


def grid(lines, supply, demand, costs=None, **more):
    """Each line is (from, to, capacity, reactance), between vertices that are numbered from 0."""
    tails, heads, capacity, reactance = zip(*lines, strict=True)
    names, ones = [*map(str, range(len(supply)))], [1] * len(lines)
    network = Network(names, tails, heads, ones, costs or ones)
    return PowerFlowInterdiction(
        network, supply=supply, demand=demand, capacity=capacity, reactance=reactance, **more
    )


def stressed_grid(rng, count, **more):
    """A mesh with spurs, whose ratings are near the flows. A few lines are of an odd kind."""
    ends = [(at, rng.randrange(at)) for at in range(1, count) if rng.random() < 0.95]
    ends += [(rng.randrange(count), rng.randrange(count)) for _ in range(count // 2 + 1)]
    ends += rng.sample(ends, 2)
    odd = rng.choice([[0.3], [0], [0, 0, math.nan], [-0.04], [math.nan], [1e-4, 300]])
    reactances = [rng.choice(odd) if rng.random() < 0.25 else rng.uniform(0.05, 1) for _ in ends]
    stress = rng.choice([8, 20, 60])
    ratings = [
        rng.choices([round(rng.uniform(0.3, 2) * stress, 1), math.inf, 0], [30, 3, 1])[0] for _ in ends
    ]
    supply = [rng.choice([40, 90]), *(rng.choice([0, 0, 12, 35]) for _ in range(count - 1))]
    demand = [*(rng.choice([0, 4, 7.5, 13]) for _ in range(count - 1)), 9]
    if rng.random() < 0.3:
        more["max_backward"] = [rng.choice([math.inf, math.inf, 0, 5]) for _ in ends]
    lines = [(*pair, *numbers) for pair, *numbers in zip(ends, ratings, reactances, strict=True)]
    return grid(lines, supply, demand, **more)
