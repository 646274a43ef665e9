"""The matching example, installed as any other package would be."""

import csv
import itertools
import json
import pathlib
import shutil

import pytest

pytestmark = pytest.mark.slow

DOCS = pathlib.Path(__file__).parents[2] / "docs"
EXAMPLE = DOCS / "examples/matching"


def subsets(rows):
    return (part for size in range(len(rows) + 1) for part in itertools.combinations(rows, size))


def heaviest_matching(rows):
    matchings = (
        s for s in subsets(rows) if len({row[end] for row in s for end in ("from", "to")}) == 2 * len(s)
    )
    return max(sum(int(row["weight"]) for row in matching) for matching in matchings)


@pytest.mark.parametrize("min_weight", [None, 6])
def test_the_command_solves_it_with_its_own_option(with_matching, min_weight):
    rows = list(csv.DictReader((EXAMPLE / "crews.csv").read_text().splitlines()))
    usable = [row for row in rows if int(row["weight"]) >= (min_weight or 0)]
    affordable = (gone for gone in subsets(usable) if sum(int(row["cost"]) for row in gone) <= 2)
    least = min(heaviest_matching([row for row in usable if row not in gone]) for gone in affordable)

    option = ["--min-weight", min_weight] if min_weight else []
    command = ["solve", EXAMPLE / "crews.csv", "--problem", "matching", "--budget", 2, "--json", *option]
    result = json.loads(with_matching.python("-m", "interdiction", *command).stdout)
    assert (result["problem"], result["status"]) == ("matching", "optimal")
    assert (result["baseline"], result["value"]) == (heaviest_matching(usable), least)


def test_the_command_lists_it_and_explains_its_option(with_matching):
    assert "maximum-weight matching" in with_matching.python("-m", "interdiction", "list").stdout
    usage = with_matching.python("-m", "interdiction", "solve", "--problem", "matching", "--help").stdout
    assert "--min-weight" in usage
    assert "Never match a lighter edge." in usage


def test_its_own_tests_pass(with_matching):
    shutil.copy(EXAMPLE / "test_matching.py", with_matching.home)
    assert "2 passed" in with_matching.python("-m", "pytest", "test_matching.py").stdout


def test_the_guide_shows_its_real_source():
    assert (EXAMPLE / "interdiction_matching.py").read_text() in (DOCS / "extending.md").read_text()
    knapsack = DOCS / "examples/knapsack/interdiction_knapsack.py"
    assert knapsack.read_text() in (DOCS / "oracles.md").read_text()
