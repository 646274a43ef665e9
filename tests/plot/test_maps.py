"""What makes a picture a map: names, courses, a scale, and a view of the harm."""

import io
import itertools
import math
import re

import attrs
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from interdiction import InterdictionWarning, Network, Origin, harden, rank, read, solve
from interdiction.plot import draw_network, write_page
from interdiction.plot._labels import write_names
from interdiction.plot._layout import places_of
from interdiction.plot._scale import scale_of
from interdiction.plot._strokes import Strokes
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.trips import ReachInterdiction
from tests.plot.browser import CHROMIUM, chromium
from tests.plot.drawn import lattice
from tests.plot.test_page import traces
from tests.test_leads import EXAMPLES, town


def named(drawn, name):
    (trace,) = (each for each in drawn if each.get("name") == name and each["mode"] == "markers")
    return trace


@pytest.mark.parametrize("line", ["0 0, 0 3, 1 3", "1 3, 0 3, 0 0"])
def test_an_edge_follows_its_line_whichever_way_that_is_drawn(line):
    shapes = ["LINESTRING (50 50, 60 60, 70 50)", f"LINESTRING ({line})", None]
    network = Network.from_edges([("a", "b")] * 3, edge_data={"geometry": shapes})
    network = attrs.evolve(network, coordinates=[(0, 0), (1, 3)])
    strokes = Strokes(network, places_of(network))
    assert strokes.of(np.array([1]))[0].tolist() == [[0, 0], [0, 3], [1, 3]]
    assert strokes.at(np.array([1]), 0.5)[0] == pytest.approx([0, 2])
    # A line that lies elsewhere is not the edge's.
    assert np.abs(strokes.of(np.array([0]))[0]).max() < 4


def winding(side):
    """A lattice with a bend in each edge, and the points of its lines."""
    network = lattice(side)
    ends = zip(network.coordinates[network.tails], network.coordinates[network.heads], strict=True)
    lines = [[tuple(a), tuple((a + b) / 2 + 0.25), tuple(b)] for a, b in ends]
    shapes = [f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})" for line in lines]
    return MSTInterdiction(attrs.evolve(network, edge_data={"geometry": shapes}), budget=0), lines


def test_the_joined_strokes_of_a_large_network_keep_to_its_lines(tmp_path):
    problem, lines = winding(30)
    (stroke,) = (
        each for each in traces(tmp_path, problem, solve(problem)) if each.get("name") == "All edges"
    )
    points = zip(stroke["x"], stroke["y"], strict=True)
    steps = {frozenset(pair) for pair in itertools.pairwise(points) if (None, None) not in pair}
    assert steps == {frozenset(pair) for line in lines for pair in itertools.pairwise(line)}


def test_a_scale_is_true_on_the_ground():
    network = Network.from_edges([("a", "b")])
    assert scale_of(network, places_of(network)) is None
    # At 60 degrees north, a metre of Web Mercator is half a metre.
    web = attrs.evolve(network, coordinates=[(0, 8399738), (900, 8399738)], origin=Origin(crs="EPSG:3857"))
    degrees = attrs.evolve(network, coordinates=[(0, 60), (1, 60)], geographic=True)
    assert scale_of(web, places_of(web)).bar(5000) == (pytest.approx(4000, rel=0.01), "2 km")
    assert scale_of(degrees, places_of(degrees)).length == pytest.approx(55_600, rel=0.01)
    guessed = read(EXAMPLES / "lines.csv", vertices=EXAMPLES / "towns.csv", weighted=False)
    assert not scale_of(guessed, places_of(guessed)).in_metres
    city = attrs.evolve(guessed, coordinates=guessed.coordinates / 1000 + (-122, 37))
    assert scale_of(city, places_of(city)).in_metres
    plain = attrs.evolve(web, origin=Origin())
    assert scale_of(plain, places_of(plain)).bar(70) == (50, "50 map units")


def test_demand_that_was_never_served_and_demand_that_is_saved_have_layers(tmp_path):
    problem = town(within=6)
    result = solve(problem)
    hovers = named(traces(tmp_path, problem, result), "Not served even before")["hovertext"]
    unserved = sum(float(text.split("even before: ")[1].split("<")[0]) for text in hovers)
    assert unserved == problem.demand.sum() - result.baseline > 0
    assert named(traces(tmp_path, town(), harden(town(), 2)), "Saved by the defence")["x"]


def test_the_traffic_does_not_outshine_a_defence(tmp_path):
    for answer, visible in ((solve(town()), True), (harden(town(), 1), "legendonly")):
        drawn = traces(tmp_path, town(), answer)
        assert {each["visible"] for each in drawn if each.get("name") == "Added load"} == {visible}


def test_the_page_has_the_warnings_and_the_assumptions(tmp_path):
    people = (EXAMPLES / "people.csv").read_text() + "-29,51,5\n"
    with pytest.warns(InterdictionWarning, match="from any vertex"):
        network = read(
            EXAMPLES / "town.geojson",
            weight="minutes",
            places=io.StringIO(people),
            facilities=EXAMPLES / "hospitals.csv",
        )
    problem = ReachInterdiction(network, within=10, budget=1)
    write_page(problem, rank(problem), tmp_path / "map.html")
    side = (tmp_path / "map.html").read_text(encoding="utf-8").split("</aside>")[0]
    for words in ("<h1>The first to protect", "from any vertex", "at most 10 minutes", "Columns used"):
        assert words in side


def test_a_name_keeps_clear_of_an_inset_and_of_the_attack():
    figure = Figure(figsize=(8, 6))
    ax = figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    inset = ax.inset_axes((0.5, 0, 0.5, 1))
    attack = np.array([[0.42, 0.5]])
    write_names(ax, [("A long name", np.array([0.48, 0.5]), True)], np.empty((0, 2)), attack, size=9, gap=9)
    FigureCanvasAgg(figure).draw()
    (name,) = ax.texts
    assert not name.get_window_extent().overlaps(inset.get_window_extent())
    assert not name.get_window_extent().contains(*ax.transData.transform(attack)[0])


def test_the_title_and_the_legend_fit_a_small_figure():
    problem = town()
    long = attrs.evolve(problem.network.origin, name="the streets of the whole district, 2030.geojson")
    problem = attrs.evolve(problem, network=attrs.evolve(problem.network, origin=long))
    figure = Figure(figsize=(8, 6))
    ax = draw_network(problem, solve(problem), figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    for part in (ax.title, ax.get_legend()):
        assert all(figure.bbox.contains(*corner) for corner in part.get_window_extent().corners())


@pytest.mark.slow
@pytest.mark.skipif(CHROMIUM is None, reason="The page is tested in Chromium. Put chromium on the PATH.")
def test_the_map_in_a_browser(tmp_path):
    problem = town()
    view = "(({xaxis, yaxis}) => [xaxis.range, yaxis.range])(map.layout)"

    def boxes(selector):
        return browser.run(
            f"[...document.querySelectorAll('{selector}')].filter(it => it.style.visibility != 'hidden')"
            ".map(it => it.getBoundingClientRect()).map(it => [it.left, it.top, it.right, it.bottom])"
        )

    def overlap(one, other):
        return all(one[at] < other[at + 2] - 1 and other[at] < one[at + 2] - 1 for at in (0, 1))

    with chromium(tmp_path / "profile") as browser:
        for answer in (rank(problem), harden(problem, 2), solve(problem)):
            write_page(problem, answer, tmp_path / "map.html")
            browser.open(tmp_path / "map.html")
            names, (area,), (side,) = boxes(".textpoint text"), boxes(".nsewdrag"), boxes("aside")
            assert names
            assert not any(overlap(*pair) for pair in itertools.combinations(names, 2))
            assert not any(overlap(area, box) for box in boxes(".legend, #scale, .updatemenu-button"))
            assert max(box[2] for box in boxes("td")) <= side[2]
        (left, right), (low, high) = browser.run(view)
        lost = browser.run("map.data.find(it => it.name == 'Lost demand')")
        assert all(left < x < right and low < y < high for x, y in zip(lost["x"], lost["y"], strict=True))

        browser.click(browser.middle_of("[...document.querySelectorAll('tr[data-place]')][2]"))
        browser.until("map.data[0].x.length")
        (near, far), _ = browser.run(view)
        assert browser.run("map.data[0].x") == [pytest.approx((near + far) / 2)]
        assert lost["x"].count(browser.run("map.data[0].x[0]")) == 1
        number, unit = browser.run("document.querySelector('#scale span').textContent").split()
        (bar,), (area,) = boxes("#scale div"), boxes(".nsewdrag")
        metres = (far - near) * (bar[2] - bar[0]) / (area[2] - area[0]) * 111_195 * math.cos(math.radians(51))
        assert float(number) * {"m": 1, "km": 1000}[unit] == pytest.approx(metres, rel=0.02)

        browser.call(
            "Emulation.setDeviceMetricsOverride", width=390, height=700, deviceScaleFactor=1, mobile=False
        )
        browser.open(tmp_path / "map.html")
        row = "[...document.querySelectorAll('tr[data-place]')].at(-1)"
        browser.run(f"{row}.scrollIntoView()")
        assert boxes(".nsewdrag")[0][1] < 0
        browser.click(browser.middle_of(row))
        assert boxes(".nsewdrag")[0][1] >= 0
        assert browser.run("document.documentElement.scrollWidth") <= 390
        assert browser.heard("Runtime.exceptionThrown") == []


@pytest.mark.slow
@pytest.mark.skipif(CHROMIUM is None, reason="The page is tested in Chromium. Put chromium on the PATH.")
def test_a_close_view_of_a_large_network_has_every_bend(tmp_path):
    problem, lines = winding(130)
    (stroke,) = (
        each for each in traces(tmp_path, problem, solve(problem)) if each.get("name") == "All edges"
    )
    near = {point for line in lines for point in line if min(point) > 120 and max(point) < 126}
    assert not near <= {*zip(stroke["x"], stroke["y"], strict=True)}
    with chromium(tmp_path / "profile") as browser:
        browser.open(tmp_path / "map.html")
        browser.run(
            "Plotly.relayout(map, {'xaxis.range': [119, 127], 'yaxis.range': [119, 127]}).then(() => 0)"
        )
        (left, right), (low, high) = browser.run("[map.layout.xaxis.range, map.layout.yaxis.range]")
        area = browser.run("map.querySelector('.nsewdrag').getBoundingClientRect().toJSON()")
        path = f"map.querySelector('.trace{stroke['uid']} .js-line')"
        corner = browser.run(f"(({{e, f}}) => [e, f])({path}.getScreenCTM())")
        pixels = np.array(
            re.findall(r"[ML]([^,]+),([^ML]+)", browser.run(f"{path}.getAttribute('d')")), float
        )
        assert browser.heard("Runtime.exceptionThrown") == []
    shares = (pixels + corner - (area["x"], area["y"])) / (area["width"], area["height"])
    places = (left, high) + shares * (right - left, low - high)
    assert near <= {*map(tuple, (np.round(places * 20) / 20).tolist())}
