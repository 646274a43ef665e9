import pathlib

import pytest

from interdiction import Front, read_result


def test_rank_and_sweep_are_saved(run):
    assert len(run("rank square.csv --top 2 --json --output r.csv --plot r.svg").json["edges"]) == 2
    assert len(pathlib.Path("r.csv").read_text().splitlines()) == 7
    assert "n (A - B)" in pathlib.Path("r.svg").read_text()
    assert "cut off" in run("sweep square.csv --budgets 2,4 --output s.csv").out
    assert pathlib.Path("s.csv").read_text().splitlines()[1].startswith('2,"optimal",2,6,15,9,15,0,2,"n; e"')


@pytest.mark.parametrize("command", ["solve --budget 1", "rank", "sweep --budgets 1"])
def test_geojson_without_places_fails_before_the_work(run, command):
    ran = run(f"{command} square.csv --output r.geojson")
    assert (ran.code, ran.out) == (2, "")
    assert "--vertices" in ran.err


def test_the_whole_network_and_a_front_are_saved(run):
    run("solve square.csv --budget 2 --output all.csv --whole-network")
    run("front square.csv --output front.json")
    lines = pathlib.Path("all.csv").read_text().splitlines()
    assert len(lines) == len(pathlib.Path("square.csv").read_text().splitlines())
    assert "removed" in lines[0].split(",")
    assert read_result("front.json", Front).cut_cost == 4
    assert "--output" in run("solve square.csv --budget 2 --whole-network").err


def test_which_questions_have_a_page(run):
    for question in ("solve --budget 2", "rank", "harden --budget 2 --defence 1"):
        run(f"{question} square.csv --plot map.html")
        assert "Plotly.newPlot" in pathlib.Path("map.html").read_text(encoding="utf-8")
        pathlib.Path("map.html").unlink()
    for question in ("front", "sweep --budgets 1", "harden --budget 2 --defence 1,2"):
        assert "Only solve, rank and one defence" in run(f"{question} square.csv --plot map.html").err
