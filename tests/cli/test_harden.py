import pathlib

import attrs
import pytest

from interdiction import Hardening, harden, read, read_result, registry
from interdiction_plugins.max_flow import MaxFlowInterdiction
from interdiction_plugins.mst import MSTInterdiction
from tests.plot.drawn import EXAMPLE
from tests.test_items import Depots

PRICED = "from,to,length,defence_cost\na,b,1,inf\nb,c,2,0.5\na,c,5,1\n"


def test_the_report_and_the_files(run):
    ran = run("harden square.csv --budget 1 --defense 1 --output o.json --plot o.svg")
    assert "Harden 1 edge, at a cost of 1 of the defence budget of 1:" in ran.out
    assert "within a budget of 1 takes it to 9.\nDefended, the worst attack takes it to 8." in ran.out
    assert "prevents 33.3% of the damage.\nThis is proved best" in ran.out
    saved = read_result("o.json", Hardening)
    assert ([edge.id for edge in saved.edges], saved.attack.removed) == (["n"], (1,))
    assert ran.out.endswith(f"{saved}\n")
    assert "9 undefended, 8 defended" in pathlib.Path("o.svg").read_text()


def test_the_column_of_defence_costs_serves_for_nothing_else(run):
    pathlib.Path("p.csv").write_text(PRICED)
    found = run("harden p.csv --budget 1 --defence 2 --defense-cost defence_cost --json").json
    assert (found["hardened"], found["value"], found["attack"]["cost"]) == ([], 7, 1)
    assert "buys nothing" in run("harden p.csv --budget 1 --defence 2 --defence-cost defence_cost").out
    pathlib.Path("q.csv").write_text("from,to,defence_cost\na,b,2\nb,c,3\n")
    found = run("harden q.csv --budget 1 --defence 5 --defence-cost defence_cost --json").json
    assert (found["baseline"], found["undefended"], found["value"], found["cost"]) == (2, None, 2, 5)
    assert run("harden q.csv --budget 1 --defence 5 --json").json["cost"] == 2


@pytest.mark.parametrize(("options", "cost"), [("length", 3), ("cost --cost cost", 2)])
def test_a_column_may_serve_both_sides(run, options, cost):
    found = run(f"harden square.csv --budget 1 --defence {cost} --defence-cost {options} --json").json
    assert (found["cost"], found["baseline"], found["value"]) == (cost, 6, 7)


def test_a_cut_that_no_defence_prevents(run):
    out = run("harden square.csv --budget 9 --defence 2").out
    assert "No defence within 2 prevents a disconnection" in out
    assert "prevents every cut" in run("harden square.csv --budget 9 --defence 3").out


def test_a_list_gives_the_curve(run):
    found = run("harden square.csv --budget 1 --defence 0..3 --json --output o.csv --plot o.svg").json
    assert (list(found), found["budget"]) == (["format", "problem", "budget", "results"], 1)
    assert [each["value"] for each in found["results"]] == [9, 8, 7, 6]
    assert pathlib.Path("o.csv").read_text().splitlines()[3] == '2,"optimal",1,2,6,9,7,7,0,2,"n; e","s",""'
    assert "Defence budget" in pathlib.Path("o.svg").read_text()
    last = run("harden square.csv --budget 1 --defence 0,2").out.splitlines()[-1]
    assert last.split() == ["2", "2", "7", "7", "0%", "optimal", "n,", "e"]


def test_named_items_from_a_file_of_their_own(run, monkeypatch):
    monkeypatch.setattr(registry.problems, "get", lambda _: Depots)
    pathlib.Path("d.json").write_text('{"north": [1, 9], "south": [5, 2]}')
    line = "harden d.json --problem depots --budget 1 --defence 1"
    assert "Harden 1 facility" in run(f"{line} --output o.json").out
    saved = read_result("o.json", Hardening)
    assert ([item.name for item in saved.items], saved.undefended, saved.value) == (["south"], 10, 7)
    run(f"{line} --output o.csv")
    assert pathlib.Path("o.csv").read_text().splitlines()[1:] == [
        '0,"north",1,"facility",False,"",False,True',
        '1,"south",1,"facility",True,1,True,False',
    ]
    assert "cannot be drawn" in run(f"{line} --plot o.png").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--defence 1", "Give the attacker's with --budget"),
        ("--budget 1 --defence 3..1", "--defence has '3..1'"),
        ("--budget 1 --defence -1", "The defence"),
        ("--budget 1 --defence 1,2 --defence-cost price", "'price'"),
        ("--budget 1 --defence 1 --output o.geojson", "needs places"),
    ],
)
def test_bad_options(run, options, message):
    ran = run(f"harden square.csv {options}")
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_what_is_not_proved_is_said_and_rounded_to_stay_true():
    exact = harden(MSTInterdiction(read(EXAMPLE), budget=6), 3)
    loose = attrs.evolve(
        exact,
        status="feasible",
        value=1360.001,
        bound=1340.999,
        gap=0.27146,
        attack=attrs.evolve(exact.attack, bound=1360.001, gap=0.1),
        undefended_attack=attrs.evolve(exact.undefended_attack, bound=1390.001, gap=0.1),
    )
    for words in ("beyond 1,390.01.", "beyond 1,360.01.", "than 1,340.99.", "least 25.53%", "most 27.15%"):
        assert words in str(loose)
    assert "No gain from hardening is proved" in str(attrs.evolve(loose, value=1385))


def test_the_bound_of_a_falling_value_is_rounded_up(run):
    exact = harden(MaxFlowInterdiction(read("square.csv", weight="cost"), source="A", sink="C", budget=1), 1)
    assert "better than 3.124." in str(attrs.evolve(exact, status="feasible", bound=3.1231, gap=0.1))
