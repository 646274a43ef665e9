"""Time to a proved optimum, beside mstisolver."""

import statistics

import attrs

from interdiction import cheapest_removal, read, solve
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.instances import Instance, complete
from tests.benchmarks.rival import run_mstisolver


def from_folder(folder):
    for path in sorted(path for path in folder.iterdir() if path.suffix in (".msti", ".mebsp")):
        network = read(path)
        yield Instance(path.stem, network, network.origin.budget, network.origin.target)


def as_blocker(instance):
    """The inverse question, for three quarters of the damage that the instance's budget can do."""
    found = solve(MSTInterdiction(instance.network, budget=instance.budget), "lagrangian")
    return attrs.evolve(instance, budget=None, target=found.baseline + max(3 * found.damage // 4, 1))


def answer(instance, time_limit):
    if instance.target is None:
        result = solve(MSTInterdiction(instance.network, budget=instance.budget), time_limit=time_limit)
        return result, result.value
    result = cheapest_removal(MSTInterdiction(instance.network), instance.target, time_limit=time_limit)
    return result, result.cost


def compare(instances, binary, time_limit):
    """Print a Markdown table, and return whether the two solvers agree wherever both finished."""
    answer(complete(12, 0, plane=False, costly=False), None)  # Loads the kernels.
    header = ["Instance", "Edges", "Answer", "Gap", "Seconds", *(["mstisolver", "Ratio"] if binary else [])]
    print("|", " | ".join(header), "|\n|---|" + "--:|" * (len(header) - 1))
    ours, theirs, agree = [], [], True
    for instance in instances:
        result, found = answer(instance, time_limit)
        gap = f"{result.gap:.2%}" if result.gap else "proved"
        cells = [
            instance.name,
            f"{instance.network.edge_count:,}",
            f"{found:,}",
            gap,
            f"{result.seconds:.3f}",
        ]
        ours.append(result.seconds)
        if binary:
            optimum, seconds = run_mstisolver(binary, instance)
            theirs.append(seconds)
            more = ">" if optimum is None else ""
            cells += [f"{more}{seconds:.3f}".removesuffix(".000"), f"{more}{seconds / result.seconds:,.1f}"]
            if optimum is not None and not min(found, result.bound) <= optimum <= max(found, result.bound):
                agree, cells[2] = False, f"{found:,} BUT mstisolver has {optimum:,}"
        print("|", " | ".join(cells), "|", flush=True)
    if theirs:
        pairs = list(zip(ours, theirs, strict=True))
        print(
            f"\nMedian seconds: {statistics.median(ours):.3f} against {statistics.median(theirs):.3f}. "
            f"Least ratio: {min(rival / own for own, rival in pairs):,.1f}. "
            f"Furthest behind: {max(0, *(own - rival for own, rival in pairs)):.3f} s."
        )
    return agree
