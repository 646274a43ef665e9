"""The shortest walk of a TSPLIB instance, and its interdiction."""

from interdiction import read, solve
from interdiction_plugins.tsp import TSPInterdiction
from tests.benchmarks.tables import header, outcome, row, timed


def report(paths, budget, time_limit):
    header("Instance", "Intact walk", "Seconds", f"Value at budget {budget}", "Gap", "Seconds")
    for path in paths:
        problem = TSPInterdiction(read(path), budget=budget)
        problem.warm_up()
        walk, seconds = timed(lambda problem=problem: problem.oracle().respond([]))
        length = walk.value if walk.at_worst is None else f"{walk.value:,.0f} to {walk.at_worst:,.0f}"
        result = solve(problem, time_limit=time_limit)
        row(path.stem, length, f"{seconds:.2f}", result.value, *outcome(result))
