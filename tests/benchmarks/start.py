"""The manual's examples as whole processes: the first run, which has no compiled kernels, and later ones."""

import os
import statistics
import subprocess
import sys
import tempfile

from tests.benchmarks.tables import header, row, timed

EXAMPLES = {
    "mst": "network.csv --budget 6",
    "travel": "roads.csv --vertices places.csv --weight minutes --problem travel --penalty 60 --budget 2",
}


def seconds(python, arguments, later_runs=7):
    with tempfile.TemporaryDirectory() as cache:
        command = [python, "-m", "interdiction", "solve", *arguments.split()]
        # An installed package has its bytecode.
        settings = {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}

        def run():
            subprocess.run(
                command, cwd="docs/examples", env=os.environ | settings, capture_output=True, check=True
            )

        first, *later = (timed(run)[1] for _ in range(1 + later_runs))
    return f"{first:.2f}", f"{statistics.median(later):.2f}"


def report(release):
    header("Example", "First run", "Later runs", *(["Release: first run", "Later runs"] if release else []))
    for name, arguments in EXAMPLES.items():
        row(name, *seconds(sys.executable, arguments), *(seconds(release, arguments) if release else []))
