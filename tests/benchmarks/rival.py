"""Running mstisolver (Weninger and Fukasawa, 2024) on an instance."""

import pathlib
import re
import subprocess
import tempfile

import numpy as np

CUT_OFF = 60


def run_mstisolver(binary, instance):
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
                timeout=CUT_OFF,
                start_new_session=True,
            )
        except subprocess.TimeoutExpired:
            return None, CUT_OFF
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
