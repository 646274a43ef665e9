import pathlib

import pytest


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
