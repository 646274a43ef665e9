import html
import itertools
import json
import re

import attrs
import numpy as np
import pytest

from interdiction import InputError, Origin, harden, rank, removing_groups, removing_vertices, solve
from interdiction.plot import write_page
from tests.depots import ROADS, Depots
from tests.plot.browser import CHROMIUM, chromium
from tests.plot.drawn import lattice

PROBLEM = Depots(ROADS, depots=(0, 3), budget=1)


def traces(tmp_path, problem, answer):
    write_page(problem, answer, tmp_path / "map.html")
    text = (tmp_path / "map.html").read_text(encoding="utf-8")
    return json.JSONDecoder().raw_decode(text, re.search(r'newPlot\(\s*"map",\s*', text).end())[0]


@pytest.mark.parametrize(
    ("problem", "ask", "layers", "hover"),
    [
        (
            PROBLEM,
            solve,
            {"Closed", "Added time", "Added load", "Busy", "Depot"},
            "<b>a</b><br>added time: 5",
        ),
        (PROBLEM, lambda it: harden(it, 1), {"Hardened", "Attack that is left"}, "undefended added time: 5"),
        (
            PROBLEM,
            rank,
            {"Damage", "The worst", "Head office"},
            "minutes: 1<br>cost: 1<br>rank: 1<br>damage: 8",
        ),
        (removing_vertices(PROBLEM), rank, {"Its loss cuts the network"}, "<b>a</b><br>rank: 1"),
        (removing_groups(PROBLEM, {"north": [0, 3]}), rank, {"Damage"}, "group: north"),
    ],
)
def test_the_layers_and_numbers_of_each_answer(tmp_path, problem, ask, layers, hover):
    drawn = traces(tmp_path, problem, ask(problem))
    assert layers <= {trace.get("name") for trace in drawn}
    assert any(hover in text for trace in drawn for text in trace.get("hovertext", ()))


def test_a_large_network_is_a_few_lines_along_all_its_edges_and_no_others(tmp_path):
    full = lattice(50)
    kept = np.random.default_rng(0).random(full.edge_count) < 0.7
    network = attrs.evolve(
        full, **{key: getattr(full, key)[kept] for key in ("tails", "heads", "weights", "costs")}
    )
    problem = Depots(network, depots=(0,), budget=0)
    nothing = attrs.evolve(solve(attrs.evolve(PROBLEM, budget=0)), findings=())
    (stroke,) = (trace for trace in traces(tmp_path, problem, nothing) if trace.get("name") == "All edges")
    points = [None if x is None else 50 * x + y for x, y in zip(stroke["x"], stroke["y"], strict=True)]
    steps = {frozenset(pair) for pair in itertools.pairwise(points) if None not in pair}
    assert steps == {*map(frozenset, zip(network.tails.tolist(), network.heads.tolist(), strict=True))}
    assert points.count(None) < network.edge_count / 10


def test_what_does_not_belong_together_is_refused(tmp_path):
    for answer in (rank(removing_vertices(PROBLEM)), [solve(PROBLEM)]):
        with pytest.raises(InputError, match="Give"):
            write_page(PROBLEM, answer, tmp_path / "map.html")


@pytest.mark.slow
@pytest.mark.skipif(CHROMIUM is None, reason="The page is tested in Chromium. Put chromium on the PATH.")
def test_in_a_browser(tmp_path):
    name = '</script><script>window.ran = 1</script><a href="x.html">&amp;</a>'
    network = lattice(12, np.random.default_rng(0).integers(1, 99, 264))
    names = {"name": [name] * network.edge_count}
    network = attrs.evolve(network, edge_data=names, origin=Origin("<i>.csv"), edge_ids=tuple(names["name"]))
    problem, page = Depots(network, depots=(60,), budget=1), tmp_path / "map.html"
    write_page(problem, solve(problem, "greedy"), page)
    width = "(([left, right]) => right - left)(document.getElementById('map').layout.xaxis.range)"
    points = "document.querySelectorAll('.scatterlayer .point')"

    def with_text(selector, text):
        return f"[...document.querySelectorAll('{selector}')].find(each => each.textContent == '{text}')"

    with chromium(tmp_path / "profile") as browser:
        browser.open(page)
        assert browser.run("document.title").startswith("depots on <i>.csv: 1 edge closed")
        assert html.escape(name, quote=False) in browser.run("document.querySelector('aside').innerHTML")
        cross = f"[...{points}].find(each => each.style.fill == 'rgb(201, 70, 10)')"
        browser.mouse(browser.middle_of(cross), "mouseMoved")
        hover = browser.until("document.querySelector('.hovertext')?.textContent")
        assert hover.startswith(name)
        assert "minutes: " in hover
        assert browser.run("[window.ran, document.querySelectorAll('a[href], a[*|href]').length]") == [
            None,
            0,
        ]

        browser.click(browser.middle_of(with_text(".legendtext", "Closed")))
        browser.until(f"!{cross}")

        opening = browser.run(width)
        browser.mouse((900, 400), "mouseWheel", deltaX=0, deltaY=-300)
        close = browser.until(f"{width} < {opening} && {width}")
        browser.click(browser.middle_of(with_text(".updatemenu-item-text", "Whole network")))
        browser.until(f"{width} > {close}")

        asked = {each["request"]["url"] for each in browser.heard("Network.requestWillBeSent")}
        assert {url for url in asked if not url.startswith("data:")} == {page.as_uri()}
        assert browser.heard("Runtime.exceptionThrown") == browser.heard("Log.entryAdded") == []
