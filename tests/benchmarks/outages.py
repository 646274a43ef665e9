"""Power flow on the grids of whole countries: rankings, their loadings, and proofs for pairs and triples."""

import json
import logging
import re
import resource
import subprocess
import time

import numpy as np

from interdiction import harden, rank, read, solve
from interdiction_plugins.power_flow import PowerFlowInterdiction
from tests.benchmarks.tables import header, outcome, row

CASES = ("pglib_opf_case240_pserc__api", "case1354pegase", "case2383wp", "case_ACTIVSg2000", "case6468rte")
RELEASE_SECONDS = 20
IN_RELEASE = f"""
import sys
from interdiction import rank, read
from interdiction_plugins.power_flow import PowerFlowInterdiction
ranking = rank(PowerFlowInterdiction(read(sys.argv[1])), time_limit={RELEASE_SECONDS})
print([len(ranking), ranking.seconds])
"""


def posed(folder, case, budget=1):
    return PowerFlowInterdiction(read(folder / f"{case}.m"), budget=budget)


def rankings(folder, release):
    """The release gets a short time, which is scaled up to all lines."""
    header(
        "Ranked case", "Lines", "Sum of damages", "Seconds", "The release: lines", "Seconds", "Times as fast"
    )
    for case in CASES:
        ranking, theirs = rank(posed(folder, case), time_limit=120), []
        if release is not None:
            command = [release, "-c", IN_RELEASE, folder / f"{case}.m"]
            count, seconds = json.loads(subprocess.check_output(command, cwd=folder, timeout=600))
            theirs = [count, f"{seconds:.1f}", round(seconds / count * len(ranking) / ranking.seconds)]
        row(case, len(ranking), round(ranking.damages.sum(), 2), f"{ranking.seconds:.2f}", *theirs)


def loadings(folder):
    """Our whole ranking, against PyPSA's study of the same outages."""
    logging.disable(logging.WARNING)
    header("Case", "Outages", "Greatest difference, in points", "Seconds", "PyPSA's")
    for case in CASES[:4]:
        problem = posed(folder, case)
        ranking = rank(problem, time_limit=120)
        ours = dict(zip(ranking.edges.tolist(), ranking.columns["worst_loading"], strict=True))
        lost = [line for line in sorted(ours) if ours[line] is not None]
        flows, theirs = in_pypsa(folder / f"{case}.m", lost)
        peaks = 100 * (np.abs(flows) / problem.capacity[:, None]).max(axis=0)
        difference = np.abs(peaks - [ours[line] for line in lost]).max()
        row(case, len(lost), f"{difference:.1g}", f"{ranking.seconds:.2f}", f"{theirs:.2f}")


def in_pypsa(path, lost):
    """The flows after each loss, and the seconds of the study alone. All branches must be in service."""
    import pypsa

    def table(name):
        body = re.search(rf"mpc\.{name} = \[(.*?)\];", re.sub("%.*", "", path.read_text()), re.DOTALL)[1]
        return np.array(
            [line.split() for line in body.replace(";", "\n").splitlines() if line.strip()], float
        ).T

    bus, gen, branch, network = table("bus"), table("gen"), table("branch"), pypsa.Network()
    gen, names = gen[:, gen[7] > 0], [f"T{at}" for at in range(branch.shape[1])]
    network.set_snapshots([0])
    network.add("Bus", bus[0].astype(str))
    network.add("Load", bus[0].astype(str), bus=bus[0].astype(str), p_set=bus[2] + bus[4])
    control = np.where(np.isin(gen[0], bus[0, bus[1] == 3]), "Slack", "PV")
    network.add(
        "Generator", [*map(str, range(len(control)))], bus=gen[0].astype(str), p_set=gen[1], control=control
    )
    ends = {"bus0": branch[0].astype(str), "bus1": branch[1].astype(str)}
    taps = np.where(branch[8] == 0, 1, branch[8])
    network.add("Transformer", names, **ends, x=branch[3], s_nom=100, tap_ratio=taps, phase_shift=branch[9])
    began = time.perf_counter()
    flows = network.lpf_contingency(0, [("Transformer", names[at]) for at in lost])
    seconds = time.perf_counter() - began
    return flows.loc["Transformer"].loc[names].to_numpy()[:, 1:], seconds


def proofs(folder):
    header("Case, budget", "MW lost", "Gap", "Seconds", "Peak GB so far")
    for case, budget in [*((case, 2) for case in CASES), (CASES[0], 3)]:
        result = solve(posed(folder, case, budget), time_limit=600)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        row(f"{case}, {budget}", round(result.damage, 2), *outcome(result), f"{peak:.1f}")
    defended = harden(posed(folder, CASES[1], 2), 2, time_limit=60)
    row(f"{CASES[1]}, 2, hardening 2", round(defended.attack.damage, 2), *outcome(defended), "")
