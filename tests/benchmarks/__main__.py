"""The benchmark, run by hand: python -m tests.benchmarks --help"""

import itertools
import pathlib
import sys

import click

from tests.benchmarks import (
    ablation,
    city,
    closures,
    critical_nodes,
    exact,
    grids,
    hardening,
    instances,
    knapsack,
    linear,
    on_time,
    outages,
    page,
    paths,
    power_flow,
    sample,
    scale,
    start,
    stubborn,
    tours,
    trips,
)

seed_option = click.option("--seed", default=1, show_default=True)
release_option = click.option(
    "--release", metavar="PYTHON", help="One that has an earlier release installed."
)


@click.group()
def benchmark():
    """Print Markdown tables of timings."""


@benchmark.command("exact")
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option(
    "--mstisolver", type=click.Path(exists=True, dir_okay=False, resolve_path=True), help="Its binary."
)
@click.option("--blocker", is_flag=True, help="Ask the inverse question of each instance that has a budget.")
@click.option("--time-limit", default=120.0, show_default=True)
@click.option("--mstisolver-limit", default=60.0, show_default=True)
@release_option
@seed_option
def exact_command(folders, mstisolver, blocker, time_limit, mstisolver_limit, release, seed):
    """Solve the .msti files of FOLDERS, or else generated instances. Exit 1 if the optima differ."""
    chosen = itertools.chain(*map(exact.from_folder, folders)) if folders else instances.suite(seed)
    if blocker:
        chosen = (each if each.budget is None else exact.as_blocker(each) for each in chosen)
    sys.exit(0 if exact.compare(chosen, mstisolver, time_limit, release, mstisolver_limit) else 1)


@benchmark.command("scale")
@click.argument("vertices", nargs=-1, type=int)
@click.option("--points", multiple=True, type=int, help="Those of a complete graph.")
@click.option("--budget", type=int, help="By default 6 for points, and a 300th of the vertices.")
@seed_option
def scale_command(vertices, points, budget, seed):
    """Solve geometric networks of so many VERTICES: by default 30,000 and 300,000, and 2,000 points.

    2,830,000 vertices give 10 million edges.
    """
    scale.report(*((vertices, points) if vertices or points else ((30_000, 300_000), (2000,))), budget, seed)


@benchmark.command("tours")
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=pathlib.Path))
@click.option("--budget", default=3, show_default=True)
@click.option("--penalty", type=float)
@click.option("--time-limit", default=15.0, show_default=True)
@release_option
def tours_command(files, budget, penalty, time_limit, release):
    """Solve the TSPLIB instances, or other networks, in FILES."""
    tours.report(files, budget, penalty, time_limit, release)


@benchmark.command("knapsack")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option("--time-limit", default=20.0, show_default=True)
def knapsack_command(folder, time_limit):
    """Solve the .ki files that FOLDER/optima.csv lists. Exit 1 if an optimum differs."""
    sys.exit(0 if knapsack.report(folder, time_limit) else 1)


@benchmark.command("paths")
@click.option("--rome", type=click.Path(exists=True, dir_okay=False), help="rome99.gr, instead of grids.")
@click.option("--time-limit", default=15.0, show_default=True)
@seed_option
def paths_command(rome, time_limit, seed):
    """Delay the arcs of grids, beside a plain dual program."""
    paths.roads(rome, time_limit) if rome else paths.grids(seed, time_limit)


@benchmark.command("linear")
@click.argument("budgets", nargs=-1, type=int)
@click.option("--time-limit", default=10.0, show_default=True)
@release_option
@seed_option
def linear_command(budgets, time_limit, release, seed):
    """Attack a flow of two goods and an assignment at BUDGETS, beside a plain dual program."""
    linear.report(budgets or (3, 6, 10, 15), time_limit, release, seed)


@benchmark.command("responses")
@release_option
@seed_option
def responses_command(release, seed):
    """Time many responses of a LinearOracle, and the conformance kit on one."""
    linear.repeated(release, seed)


@benchmark.command("harden")
@click.argument("data", required=False, type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option("--time-limit", default=40.0, show_default=True)
@click.option("--branching-limit", default=10.0, show_default=True)
@seed_option
def harden_command(data, time_limit, branching_limit, seed):
    """Harden the published networks in DATA, or else generated grids. Exit 1 if the optima differ."""
    cases = hardening.published(data) if data else hardening.grids(seed)
    sys.exit(0 if hardening.report(cases, time_limit, branching_limit) else 1)


@benchmark.command("grids")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option("--time-limit", default=30.0, show_default=True)
@release_option
def grids_command(data, time_limit, release):
    """Cut demand off in the power grids in DATA, take vertices, and harden."""
    grids.supply(data, time_limit, release)
    grids.vertices(data, time_limit)


@benchmark.command("flows")
@click.option("--time-limit", default=10.0, show_default=True)
@release_option
@seed_option
def flows_command(time_limit, release, seed):
    """Lower the maximum flow of generated layered grids."""
    grids.layers(seed, time_limit, release)


@benchmark.command("closures")
@click.argument("shared", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option("--problem", multiple=True, help="Only those whose name has this.")
@release_option
def closures_command(shared, problem, release):
    """Close and harden the roads of the cities in SHARED, and of a generated one."""
    closures.report(shared, problem, release)


@benchmark.command("pairs")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
def pairs_command(data):
    """Take vertices from the road maps in DATA, so as to leave the fewest pairs within a distance."""
    trips.pairs_within(data)


@benchmark.command("critical-nodes")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@click.option("--size", multiple=True, type=click.Choice(["small", "large"]), default=["small", "large"])
@click.option("--time-limit", default=10.0, show_default=True)
@release_option
def critical_nodes_command(data, size, time_limit, release):
    """Solve the critical node problems in DATA, beside the package cndetector if it is installed."""
    critical_nodes.report(data / "critical-nodes", size, time_limit, release)


@benchmark.command("power-flow")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
def power_flow_command(data):
    """Attack and rank the power grids in DATA under DC power flow. Exit 1 if a damage falls short."""
    sys.exit(0 if power_flow.report(data / "matpower") else 1)


@benchmark.command("outages")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=pathlib.Path))
@release_option
def outages_command(data, release):
    """Rank all lines of the grids in DATA, and prove the worst pairs. It needs PyPSA."""
    outages.rankings(data / "matpower", release)
    outages.loadings(data / "matpower")
    outages.proofs(data / "matpower")


@benchmark.command("city")
@click.argument("extract", type=click.Path(exists=True, dir_okay=False, path_type=pathlib.Path))
def city_command(extract):
    """Read an OpenStreetMap extract, beside pyrosm and OSMnx, which must be installed."""
    city.report(extract)


@benchmark.command("page")
@click.option("--edges", default=50_000, show_default=True)
@release_option
def page_command(edges, release):
    """Write the page of a generated city, and move about in it. It needs Chromium."""
    page.report(edges, release)


@benchmark.command("stubborn")
@click.option("--complete", is_flag=True, help="Instead, random-100-unit with the seeds 1 to 12.")
@click.option("--time-limit", default=10.0, show_default=True)
@release_option
@seed_option
def stubborn_command(complete, time_limit, release, seed):
    """Solve generated instances on which prices alone stall. Exit 1 if the release contradicts a bound."""
    problems = stubborn.complete_graphs(range(1, 13)) if complete else stubborn.problems(seed)
    sys.exit(0 if stubborn.report(problems, release, time_limit) else 1)


@benchmark.command("start")
@release_option
def start_command(release):
    """Time the manual's examples as whole processes."""
    start.report(release)


shared_argument = click.argument("shared", type=click.Path(exists=True, file_okay=False))
problem_option = click.option("--problem", "words", multiple=True, help="Only those whose name has this.")


def named(names, words):
    return [name for name in names if not words or any(word in name for word in words)]


@benchmark.command("on-time")
@shared_argument
@problem_option
@click.option("--question", multiple=True, type=click.Choice(list(on_time.QUESTIONS)))
@click.option("--time-limit", multiple=True, default=(2.0, 10.0), show_default=True)
@release_option
def on_time_command(shared, words, question, time_limit, release):
    """Ask every question of the largest networks in SHARED. Exit 1 if one is late, or finds no damage."""
    names, questions = named(on_time.PROBLEMS, words), question or list(on_time.QUESTIONS)
    sys.exit(0 if on_time.report(shared, names, questions, time_limit, release) else 1)


@benchmark.command("largest")
@shared_argument
@problem_option
@click.option("--budget", multiple=True, default=(1, 2, 3, 5), show_default=True)
@click.option("--time-limit", default=10.0, show_default=True)
@release_option
def largest_command(shared, words, budget, time_limit, release):
    """Solve the same networks at several budgets."""
    on_time.by_budget(shared, named(on_time.PROBLEMS, words), budget, time_limit, release)


family_option = click.option(
    "--family", multiple=True, type=click.Choice(list(sample.FAMILIES)), default=list(sample.FAMILIES)
)


@benchmark.command("sample")
@shared_argument
@family_option
@click.option("--time-limit", default=4.0, show_default=True)
@release_option
def sample_command(shared, family, time_limit, release):
    """Ask a few questions from each of the other tables."""
    sample.report(shared, family, time_limit, release)


@benchmark.command("ablation")
@shared_argument
@family_option
@click.option("--time-limit", default=4.0, show_default=True)
@click.option("--without", multiple=True, help="Only this turn or remedy.")
def ablation_command(shared, family, time_limit, without):
    """Ask the same questions with each turn and each remedy switched off."""
    ablation.report(shared, family, time_limit, without)


if __name__ == "__main__":
    benchmark()
