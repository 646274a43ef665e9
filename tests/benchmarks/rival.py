"""Running mstisolver (Weninger and Fukasawa, 2024) or an earlier release."""

import json
import pathlib
import re
import subprocess
import tempfile

import numpy as np

from interdiction import read_result

CUT_OFF = 60


def run_mstisolver(binary, instance, cut_off=CUT_OFF):
    """Its optimum and its own measure of the seconds taken, or None and the cut-off."""
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "instance.msti")
        path.write_text(as_msti(instance))
        try:
            # It ends by signalling itself, so it gets a session of its own and its exit code says nothing.
            ran = subprocess.run(
                [binary, "-q", "-f", path],
                capture_output=True,
                text=True,
                timeout=cut_off,
                start_new_session=True,
            )
        except subprocess.TimeoutExpired:
            return None, cut_off
    value, milliseconds = (
        re.search(rf"{key}\s+([\d.]+)", ran.stdout) for key in ("sol_val", "wallclock_time")
    )
    if not (value and milliseconds):
        raise RuntimeError(f"mstisolver gave no optimum for {instance.name}: {ran.stdout}{ran.stderr}")
    return int(value[1]), float(milliseconds[1]) / 1000


def as_msti(instance):
    network = instance.network
    question = (
        ("msti", f"cap {instance.budget:.0f}")
        if instance.target is None
        else ("mebsp", f"target_weight {instance.target:.0f}")
    )
    lines = [
        f"problem_type {question[0]}",
        f"n_verts {network.vertex_count}",
        f"n_edges {network.edge_count}",
        question[1],
    ]
    rows = np.column_stack([network.tails, network.heads, network.weights, network.costs]).astype(int)
    lines += ["edge {} {} {} {}".format(*row) for row in rows[np.argsort(network.weights, kind="stable")]]
    return "\n".join(lines) + "\n"


def run_release(python, problem, time_limit, target=None):
    """The result of the release that this interpreter has installed, by its command."""
    network = problem.network
    question = ["--budget", repr(problem.budget)] if target is None else ["--target", repr(target)]
    if getattr(problem, "penalty", None) is not None:
        question += ["--penalty", repr(problem.penalty)]
    with tempfile.TemporaryDirectory() as folder:
        rows = np.column_stack([network.tails, network.heads, network.weights, network.costs])
        np.savetxt(
            f"{folder}/network.csv", rows, "%d,%d,%.17g,%.17g", header="from,to,weight,cost", comments=""
        )
        options = ["--problem", problem.name, "--time-limit", str(time_limit), "--output", "result.json"]
        command = [python, "-m", "interdiction", "solve", "network.csv", *question, *options]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        return read_result(f"{folder}/result.json")


def in_release(python, function, *arguments):
    """What a function of the benchmark returns with the release that this interpreter has installed."""
    code = f"""
import json, sys
import interdiction, interdiction_plugins  # Before this checkout joins the path.
sys.path.insert(0, {str(pathlib.Path(__file__).parents[2])!r})
from {function.__module__} import {function.__name__} as function
print(json.dumps(function(*json.loads(sys.argv[1]))))
"""
    ran = subprocess.run([python, "-P", "-c", code, json.dumps(arguments)], capture_output=True, check=True)
    return json.loads(ran.stdout)
