"""The page of a large street map: writing it, opening it, and moving about in it.

`written` uses only what e0a69f7 has, since a release runs it too.
"""

import itertools
import pathlib
import statistics
import sys
import tempfile
from collections import defaultdict

import attrs
import numpy as np

from interdiction import solve
from interdiction.plot import write_page
from tests.benchmarks import trips
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, row, timed
from tests.plot.browser import chromium

BENDS, MOVES, ROUNDS = 4, 7, 5
# It shows this share of the network's width, a little further right each time, and waits for the paint.
MOVE = """(async (share, step) => {
  const map = document.getElementById("map"), began = performance.now();
  const whole = map.layout.updatemenus[0].buttons[1].args[0], ranges = {};
  for (const [axis, [low, high]] of Object.entries(whole)) {
    const middle = (low + high) / 2, half = share * (high - low) / 2;
    ranges[axis] = [middle - half, middle + half].map((end) => end + step * half / 50);
  }
  await Plotly.relayout(map, ranges);
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  return (performance.now() - began) / 1000;
})"""


def winding_city(edges):
    problem = trips.city(edges, 1)
    network = problem.network
    tails, heads = (network.coordinates[ends][:, None] for ends in (network.tails, network.heads))
    lines = tails + np.linspace(0, 1, BENDS + 2)[:, None] * (heads - tails)
    sideways = np.random.default_rng(1).normal(0, 0.05, (network.edge_count, BENDS, 1))
    lines[:, 1:-1] += sideways * (heads - tails)[..., ::-1] * (-1, 1)
    columns = {
        "geometry": [f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})" for line in lines.tolist()],
        "name": [f"Street {at // 5}" for at in range(network.edge_count)],
    }
    return attrs.evolve(problem, network=attrs.evolve(network, edge_data=columns), budget=1)


def written(edges, path):
    problem = winding_city(edges)
    result = solve(problem)
    return timed(lambda: write_page(problem, result, path))[1]


def redrawn(browser, share):
    return statistics.median(browser.run(f"{MOVE}({share}, {step})") for step in range(MOVES))


def in_browser(browser, page):
    browser.open(page)
    opening = browser.run("performance.getEntriesByType('navigation')[0].loadEventEnd / 1000")
    return opening, redrawn(browser, 1), redrawn(browser, 0.1)


def report(edges, release):
    header("Version", "MB", "Seconds to write", "To open", "To redraw all", "To redraw a tenth")
    pythons = {"this": sys.executable} | ({"release": release} if release else {})
    with tempfile.TemporaryDirectory() as folder, chromium(pathlib.Path(folder, "profile")) as browser:
        pages, seconds = {name: pathlib.Path(folder, f"{name}.html") for name in pythons}, defaultdict(list)
        # By turns, since a shared machine's speed drifts.
        for _, (name, python) in itertools.product(range(ROUNDS), pythons.items()):
            writing = in_release(python, written, edges, str(pages[name]))
            seconds[name].append((writing, *in_browser(browser, pages[name])))
        for name, page in pages.items():
            medians = np.median(seconds[name], axis=0)
            row(name, f"{page.stat().st_size / 1e6:.0f}", *(f"{each:.2f}" for each in medians))
