"""Time to a proved optimum, beside mstisolver."""

import statistics

import attrs

from interdiction import cheapest_removal, read, solve
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.instances import Instance, complete
from tests.benchmarks.rival import CUT_OFF, run_mstisolver, run_release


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


def compare(instances, binary, time_limit, release=None, cut_off=CUT_OFF):
    """Print a Markdown table, and return whether the two solvers agree wherever both finished."""
    answer(complete(12, 0, plane=False, costly=False), None)  # Loads the kernels.
    header = ["Instance", "Edges", "Answer", "Gap", "Seconds", *(["mstisolver", "Ratio"] if binary else [])]
    header += ["Release", "Ratio"] * bool(release)
    print("|", " | ".join(header), "|\n|---|" + "--:|" * (len(header) - 1))
    ours, theirs, gains, agree = [], [], [], True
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
            optimum, seconds = run_mstisolver(binary, instance, cut_off)
            theirs.append(seconds)
            more = ">" if optimum is None else ""
            cells += [f"{more}{seconds:.3f}".removesuffix(".000"), f"{more}{seconds / result.seconds:,.1f}"]
            if optimum is not None and not min(found, result.bound) <= optimum <= max(found, result.bound):
                agree, cells[2] = False, f"{found:,} BUT mstisolver has {optimum:,}"
        if release:
            problem = MSTInterdiction(instance.network, budget=instance.budget or 0)
            old = run_release(release, problem, time_limit, instance.target)
            gains.append((old.seconds, old.seconds / result.seconds))
            cells += [f"{old.seconds:.3f}", f"{gains[-1][1]:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
    if theirs:
        pairs = list(zip(ours, theirs, strict=True))
        print(
            f"\nMedian seconds: {statistics.median(ours):.3f} against {statistics.median(theirs):.3f}. "
            f"Least ratio: {min(rival / own for own, rival in pairs):,.1f}. "
            f"Furthest behind: {max(0, *(own - rival for own, rival in pairs)):.3f} s."
        )
    for least in (0, 0.1) if release else ():
        if ratios := [ratio for seconds, ratio in gains if seconds > least]:
            mean = statistics.geometric_mean(ratios)
            print(f"Release over {least} s: {mean:.2f} times as fast, and {min(ratios):.2f} at least.")
    return agree
