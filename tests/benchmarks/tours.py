"""The shortest walk of a TSPLIB instance, and its interdiction."""

from interdiction import Limits, read, solve
from interdiction_plugins.tsp import TSPInterdiction
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, outcome, row, timed


def solved(path, budget, penalty, time_limit):
    result = solve(TSPInterdiction(read(path), budget=budget, penalty=penalty), time_limit=time_limit)
    return result.value, *outcome(result)


def report(paths, budget, penalty, time_limit, release=None):
    theirs = ["Release: value", "Gap", "Seconds"] if release else []
    header("Instance", "Intact walk", "Seconds", f"Value at budget {budget}", "Gap", "Seconds", *theirs)
    for path in paths:
        problem = TSPInterdiction(read(path), budget=budget, penalty=penalty)
        problem.warm_up()
        walk, seconds = timed(lambda problem=problem: problem.oracle().respond_within([], Limits(time_limit)))
        length = walk.value if walk.at_worst is None else f"{walk.value:,.0f} to {walk.at_worst:,.0f}"
        asked = str(path), budget, penalty, time_limit
        theirs = in_release(release, solved, *asked) if release else []
        row(path.stem, length, f"{seconds:.2f}", *solved(*asked), *theirs)
