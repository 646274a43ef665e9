import os
import pathlib
import subprocess
import sys

import pytest

from interdiction import curves, read_result
from interdiction.cli._many import parse_budgets

MSTI = "problem_type {}\nn_verts 3\nn_edges 3\n{}\nedge 0 1 1 1\nedge 1 2 2 1\nedge 0 2 5 1\n"


def test_the_json_of_a_solve_is_the_contract(run):
    printed = run("solve square.csv --budget 2 --json").json
    assert 0 < printed.pop("seconds") < 60
    assert printed.pop("wording")["cut_price"] == "penalty"
    assert printed == {
        "format": 1,
        "problem": "mst",
        "strategy": "auto",
        "status": "optimal",
        "budget": 2,
        "cost": 2,
        "baseline": 6,
        "value": 15,
        "bound": 15,
        "gap": 0,
        "guarantee": 1,
        "penalty": None,
        "findings": [],
        "removed": [
            {"index": 0, "from": "A", "to": "B", "weight": 1, "cost": 1, "id": "n"},
            {"index": 1, "from": "B", "to": "C", "weight": 2, "cost": 1, "id": "e"},
        ],
    }


def test_the_report_names_the_columns_the_edges_and_the_proof(run):
    report = run("solve square.csv --budget 2").out
    assert "'length'" in report
    assert ["0", "n", "A", "B", "1", "1"] in [line.split() for line in report.splitlines()]
    assert "from 6 to 15" in report
    assert "proved best" in report


def test_a_disconnection_is_a_result(run):
    printed = run("solve square.csv --budget 4 --json").json
    assert (printed["status"], printed["value"], printed["bound"]) == ("disconnected", None, None)
    assert "--penalty" in run("solve square.csv --budget 4").out
    assert run("solve square.csv --budget 4 --penalty 100 --json").json["penalised_pieces"] == 1


def test_a_file_brings_its_own_question_and_an_option_overrides_it(run):
    pathlib.Path("a.msti").write_text(MSTI.format("msti", "cap 1"))
    pathlib.Path("b.msti").write_text(MSTI.format("mebsp", "target_weight 7"))
    assert run("solve a.msti --json").json["value"] == 7
    assert run("solve a.msti --budget 0 --json").json["value"] == 3
    assert [run("solve b.msti --json").json[key] for key in ("target", "cost", "bound")] == [7, 1, 1]
    assert "proved cheapest" in run("solve a.msti --target 6").out


def test_a_table_is_arcs_for_a_problem_that_takes_them(run):
    line = "solve square.csv --problem shortest-path --source A --sink D --budget 0 --json"
    assert (run(line).json["value"], run(f"{line} --undirected").json["value"]) == (6, 4)


def test_the_result_is_saved_and_drawn(run):
    printed = run("solve square.csv --budget 2 --json --output best.json --plot best.png").json
    assert read_result("best.json").value == printed["value"]
    assert pathlib.Path("best.png").read_bytes().startswith(b"\x89PNG")


def test_front(run):
    printed = run("front square.csv --budget 2 --json --plot front.svg").json
    assert (printed["proved"], printed["cut_cost"], printed["answer"]["value"]) == (True, 4, 15)
    assert [(p["cost"], p["value"], [e["id"] for e in p["removed"]]) for p in printed["points"]] == [
        (0, 6, []),
        (3, 21, ["n", "e", "s"]),
    ]
    assert "A budget of 4 cuts the network" in run("front square.csv").out
    assert "<svg" in pathlib.Path("front.svg").read_text()


def test_a_front_too_long_to_list_says_so(run, monkeypatch):
    monkeypatch.setattr(curves, "_MOST_LISTED_EDGES", 3)
    ran = run("front square.csv --penalty 20 --json")
    assert [point["removed"] is None for point in ran.json["points"]][::2][:2] == [False, True]
    assert "--up-to" in ran.err


def test_rank(run):
    edges = run("rank square.csv --json").json["edges"]
    assert [(edge["id"], edge["damage"], edge["replacement"]) for edge in edges[:4]] == [
        ("n", 3, 3),
        ("e", 2, 3),
        ("s", 1, 3),
        ("w", 0, None),
    ]
    pathlib.Path("tail.csv").write_text("from,to,length\na,b,1\na,b,9\nb,c,1\n")
    assert ["2", "b", "c", "1", "1", "bridge"] in [
        line.split() for line in run("rank tail.csv --top 1").out.splitlines()
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_sweep(run, jobs):
    results = run(f"sweep square.csv --budgets 0..2,4 --jobs {jobs} --json").json["results"]
    assert [(result["budget"], result["value"]) for result in results] == [(0, 6), (1, 9), (2, 15), (4, None)]


def test_ranges_of_budgets_are_exact():
    assert parse_budgets("0.1..0.3:0.1, 7, 10..25:10") == [0.1, 0.2, 0.3, 7, 10, 20]


def test_list(run):
    listed = run("list --json").json
    assert {"mst", "tsp", "mcp", "bgd", "shortest-path", "max-flow"} <= set(listed["problems"])
    assert all(text for kind in ("problems", "strategies", "formats") for text in listed[kind].values())
    assert "branch-and-bound" in run("list").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.csv --budget 1", ["missing.csv"]),
        ("solve bad.csv --budget 1", ["bad.csv", "line 3", "-2"]),
        ("solve square.csv", ["--budget", "--target"]),
        ("solve square.csv --budget 1 --target 9", ["only one"]),
        ("solve square.csv --budget -1", ["budget is -1"]),
        ("solve square.csv --budget many", ["not a number"]),
        ("solve square.csv --budget 1 --penalty nan", ["penalty is nan"]),
        ("solve square.csv --budget 1 --gap 5", ["0.01 for 1%"]),
        ("solve square.csv --budget 1 --problem mts", ["Did you mean 'mst'"]),
        ("solve square.csv --budget 1 --strategy zenklussen", ["Did you mean 'zenklusen'"]),
        ("solve square.csv --budget 1 --source A", ["--problem max-flow or shortest-path"]),
        ("solve square.csv --budget 1 --problem max-flow", ["--source"]),
        (
            "solve square.csv --budget 1 --problem max-flow --source A --sink D --strategy zenklusen",
            ["enumerate"],
        ),
        ("solve square.csv --target 99 --penalty 10", ["out of reach", "30"]),
        ("solve square.csv --budget 1 --output square.csv", ["the input"]),
        ("solve square.csv --budget 1 --output best.xls", [".graphml"]),
        ("solve square.csv --budget 1 --plot nowhere/a.png", ["folder"]),
        ("sweep square.csv --budgets 5..1", ["rising"]),
        ("sweep square.csv --budgets 0..1e9", ["10,000"]),
        ("sweep square.csv --budgets 0..inf", ["rising"]),
    ],
)
def test_bad_input_exits_2_with_the_cause(run, line, words):
    pathlib.Path("bad.csv").write_text("from,to,length\na,b,1\nb,c,-2\n")
    ran = run(line)
    assert (ran.code, ran.out) == (2, "")
    assert [word for word in words if word not in ran.err] == []


@pytest.mark.parametrize(
    "command", ["solve --budget 1", "solve --budget 1 --problem mcp", "rank", "sweep --budgets 1"]
)
def test_names_stay_text(run, command):
    pathlib.Path("odd.csv").write_text("from,to,length\n\x1b[31mred,[bold]b,1\n")
    report = run(f"{command} odd.csv").out
    assert "\x1b" not in report
    assert r"\x1b[31mred" in report
    assert "[bold]b" in report


def test_the_report_says_when_a_problem_sets_its_own_costs(run):
    assert "mcp sets its own costs" in run("solve square.csv --budget 1 --problem mcp").out
    assert "own costs" not in run("solve square.csv --budget 1 --problem bgd").out


def test_a_front_that_ends_at_a_cut_suggests_a_penalty(run):
    assert "--penalty" in run("front square.csv").out
    assert "--penalty" not in run("front square.csv --penalty 20").out


def test_standard_input_and_a_closed_pipe(run):
    command = [sys.executable, "-m", "interdiction", "solve", "-", "--budget", "2", "--output", "best.csv"]
    reading, writing = os.pipe()
    os.close(reading)
    ran = subprocess.run(
        command, input=pathlib.Path("square.csv").read_bytes(), stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert len(pathlib.Path("best.csv").read_text().splitlines()) == 3


@pytest.mark.parametrize(
    ("command", "step"),
    [
        ("solve square.csv --budget 2", "first prices"),
        ("solve square.csv --budget 2 --strategy greedy", "greedy"),
        ("solve square.csv --target 12", "budget 1"),
        ("harden square.csv --budget 2 --defence 1", "undefended: first prices"),
    ],
)
def test_explain_lists_the_steps_on_standard_error_alone(run, command, step):
    plain, explained = run(f"{command} --json"), run(f"{command} --json --explain")
    assert plain.json.keys() == explained.json.keys()
    title, header, *rows = explained.err.removeprefix(plain.err).strip().splitlines()
    assert title == "Steps:"
    assert header.split() == ["step", "seconds", "damage", "bound"]
    steps = {name.strip(): numbers for name, *numbers in (row.rsplit(maxsplit=3) for row in rows)}
    assert step in steps
    assert float(rows[-1].split()[-2]) == plain.json["value"] - plain.json["baseline"]
