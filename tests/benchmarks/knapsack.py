"""Knapsack interdiction, by the manual's plugin."""

import csv
import runpy
import statistics

from interdiction import solve
from tests.benchmarks.tables import header, outcome, row


def report(folder, time_limit):
    """Return whether the bounds agree with the folder's optima.csv."""
    kind = runpy.run_path("docs/examples/knapsack/interdiction_knapsack.py")["KnapsackInterdiction"]
    header("Instance", "Published", "Value", "Gap", "Seconds")
    results, agree = [], True
    with (folder / "optima.csv").open() as file:
        for entry in csv.DictReader(file):
            results.append(result := solve(kind.from_file(folder / entry["file"]), time_limit=time_limit))
            agree &= result.bound <= int(entry["optimum"]) <= result.value
            row(entry["file"], entry["optimum"], result.value, *outcome(result))
    print(
        f"\nProved: {sum(not result.gap for result in results)} of {len(results)}. "
        f"Median seconds: {statistics.median(result.seconds for result in results):.2f}. "
        f"Largest gap: {max(result.gap for result in results):.1%}."
    )
    return agree
