"""The two sentences that open a page or a notebook, and the names and units in them."""

import html
import math
import pathlib
import re

import attrs
import numpy as np
import pandas
import pytest

from interdiction import Network, Status, cheapest_removal, harden, rank, read, solve, sweep, to_json
from interdiction_plugins.disconnection import BudgetedDisconnection
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction

EXAMPLES = pathlib.Path(__file__).parent.parent / "docs/examples"


def streets(places=EXAMPLES / "people.csv"):
    return read(
        EXAMPLES / "town.geojson", weight="minutes", places=places, facilities=EXAMPLES / "hospitals.csv"
    )


def town(within=10):
    return ReachInterdiction(streets(), within=within, budget=2)


def lead(answer):
    return html.unescape(re.sub("</?b>", "", re.search("<p>(.*?)</p>", answer._repr_html_())[1]))


def test_an_attack_in_the_users_own_words():
    assert lead(solve(town())) == (
        "Closing Harbour Bridge (at Quayside) and Old Bridge (at Quayside) lowers the population within 10 "
        "minutes of the nearest hospital by 4,660 people (32.4%), from 14,387 to 9,727. "
        "This is proved to be the worst case with up to 2 closures."
    )


def test_a_defence_and_a_ranking_say_what_is_at_stake():
    defence, ranking = harden(town(), 2), rank(town())
    assert f"saves {defence.undefended_attack.damage - defence.attack.damage:,.0f} people" in lead(defence)
    assert all(edge.name in lead(defence) for edge in defence.edges)
    assert f"by {ranking[0].damage:,.0f} people" in lead(ranking)
    assert lead(sweep(town(), [1, 2])) == lead(solve(town()))


def test_a_budget_is_a_count_only_where_everything_costs_one():
    problem = town()
    assert lead(harden(problem, 1)).endswith("if no more than 1 can be protected.")
    # The answer's own edges cost 1, but the others might have been cheaper.
    costs = np.ones(problem.network.edge_count)
    costs[0] = 0.5
    assert lead(harden(problem, 1, defence_costs=costs)).endswith("best defence at a cost of up to 1.")
    priced = attrs.evolve(problem, network=attrs.evolve(problem.network, costs=costs))
    assert lead(solve(priced)).endswith("worst case at a cost of up to 2.")


def test_a_ranking_names_a_tie_and_a_penalty():
    path = Network.from_edges([("a", "b", 1), ("b", "c", 1), ("c", "d", 2)], edge_data={"name": [*"XYZ"]})
    first = lead(rank(MSTInterdiction(path, penalty=9)))
    assert "(with a penalty of 9 for any longer or missing edge) by 8" in first
    assert "and so does removing Y (b - c)." in first
    assert "any of the next 2 in the list" in lead(rank(MSTInterdiction(path)))


@pytest.mark.parametrize("part", [0.13, 0.29, 0.37, 0.5, 0.71])
def test_whole_people_add_up(part):
    people = pandas.read_csv(EXAMPLES / "people.csv").eval(f"population = population + {part}")
    problem = ReachInterdiction(streets(people), within=10, budget=2)

    def numbers(answer):
        return [int(each.replace(",", "")) for each in re.findall(r"\d+,\d{3}\b(?!\.\d)", lead(answer))]

    lost, before, after = numbers(solve(problem))
    saved, left, undefended = numbers(harden(problem, 1))
    assert (before - after, saved + left) == (lost, undefended)


def test_nearly_all_is_not_called_all():
    grid = Network.from_edges([("plant", "town")])
    assert "(99.99%)" in lead(solve(SupplyInterdiction(grid, supply=[1e4, 0], demand=[1, 9999], budget=1)))


def junctions(names):
    """A path from a hospital, whose junctions have only long numbers."""
    rows = [(10**9 + at, 10**9 + at + 1) for at in range(len(names))]
    network = Network.from_edges(rows, edge_data={"name": names})
    demand = np.arange(network.vertex_count)
    return ReachInterdiction(network, demand=demand, facility=demand == 0, budget=1)


def test_a_place_without_a_street_goes_by_the_nearest():
    problem = junctions(["Mill Lane", "Weir Road", "", "", ""])
    report = " ".join(str(solve(problem)).split())
    assert "vertex lost near Weir Road 5 near Weir Road 4" in report
    assert not re.search(r"\d{10}", report + str(rank(problem)))


def test_the_greatest_loss_is_listed_even_if_it_has_no_name():
    problem = attrs.evolve(junctions(["Mill Lane", *[""] * 25]), demand=[0, 1, *[0] * 24, 9])
    assert "vertex lost 1000000026 9 Mill Lane 1" in " ".join(str(solve(problem)).split())


def test_vertices_that_are_cut_off_and_weights_have_the_users_words():
    network = Network.from_edges(
        [(1, 2), (2, 3)], edge_data={"rating (MW)": [5, 5]}, vertex_data={"name": ["Dam", "Dale", "Elm"]}
    )
    report = str(solve(SupplyInterdiction(network, supply=[2, 0, 0], demand=[0, 1, 1], budget=1)))
    assert "This cuts off 2 vertices: Dale, Elm" in report
    assert "capacity (MW)" in report


def test_what_is_not_proved_is_not_called_so():
    result = solve(MSTInterdiction(read(EXAMPLES / "network.csv"), budget=6), "greedy")
    assert result.gap
    assert "not proved" in lead(result)
    assert "This is proved" not in lead(result)


def test_people_stay_whole_and_other_units_come_from_the_columns():
    people = pandas.read_csv(EXAMPLES / "people.csv").eval("population = population + 0.37")
    assert "by 4,664 people" in lead(solve(ReachInterdiction(streets(people), within=10, budget=2)))
    grid = read(EXAMPLES / "grid.csv", vertices=EXAMPLES / "buses.csv", weighted=False)
    assert "by 950 MW" in lead(solve(SupplyInterdiction(grid, budget=2)))


@pytest.mark.parametrize("nothing", [float("nan"), None, "nan", ""])
def test_nan_is_no_name(nothing):
    edges = [("a", "b", 1), ("b", "c", 1), ("a", "c", 9), ("a", "b", 5), ("b", "c", 2)]
    network = Network.from_edges(edges, edge_data={"name": [nothing, "Mill Lane", nothing, nothing, nothing]})
    report = str(rank(MSTInterdiction(network)))
    assert "Mill Lane" in report
    assert not re.search("nan|None", report)


def test_a_report_has_no_bare_ids_or_penalty_and_json_gets_no_new_keys():
    result = solve(TravelInterdiction(streets(), penalty=60, budget=3))
    assert result.cut_off
    assert not re.search(r"-29\.9|Penalty: ", str(result))
    assert set(to_json(result)["removed"][0]) <= {"index", "id", "from", "to", "weight", "cost"}


def test_a_stopped_run_claims_no_saving_and_no_safety():
    problem = MSTInterdiction(read(EXAMPLES / "network.csv"), budget=9)
    assert "No affordable defence helps" in lead(harden(problem, 3))
    for budget in (6, 9):
        stopped = harden(attrs.evolve(problem, budget=budget), 3)
        unseen = attrs.evolve(stopped.attack, value=stopped.baseline, bound=math.inf, gap=1)
        stopped = attrs.evolve(stopped, attack=unseen, value=math.inf, gap=1, status=Status.FEASIBLE)
        assert not re.search("saves|prevents|is proved to", lead(stopped))
    nothing = rank(town(within=100))
    assert lead(nothing).startswith("No edge harms")
    assert lead(attrs.evolve(nothing, complete=False)).startswith("No edge that was tried harms")


def test_the_ends_of_ranges_are_not_given_as_harm():
    result = solve(MSTInterdiction(read(EXAMPLES / "network.csv"), budget=6))
    inexact = lead(attrs.evolve(result, details={**result.details, "exact": False}))
    assert "to at least 1,384" in inexact
    assert not re.search("94|This is proved", inexact)
    problem = MSTInterdiction(read(EXAMPLES / "network.csv"), budget=0)
    for unharmed in (solve(problem), cheapest_removal(problem, 5)):
        assert "1,290" in lead(unharmed)
        assert "1,290" not in lead(attrs.evolve(unharmed, details={"exact": False}))


def test_a_part_of_a_person_is_kept_where_it_decides():
    people = {"population": [0, 1000.4, 1000.2]}
    star = Network.from_edges([("h", "a"), ("h", "b")], vertex_data=people)
    problem = ReachInterdiction(star, demand="population", facility=[1, 0, 0], budget=1)
    assert "saves 0.2 people" in lead(harden(problem, 1))
    assert "takes it to 1,000.3 people or beyond" in lead(cheapest_removal(problem, 1000.3))


def test_an_id_is_not_taken_for_a_position_and_long_ids_are_not_listed():
    network = attrs.evolve(Network.from_edges([("a", "b")]), edge_ids=("7",))
    assert lead(solve(BudgetedDisconnection(network, budget=1))).startswith(
        "Removing the edge called 7 (a - b) raises the number of pieces by 1"
    )
    pieces = str(solve(BudgetedDisconnection(junctions(["Mill Lane", "Weir Road"]).network, budget=1)))
    assert "Pieces (2): --json lists the ids." in pieces


def test_a_target_that_is_met_a_penalty_and_a_protected_edge_are_called_so():
    edges = [("a", "b", 1, math.inf), ("b", "c", 1, 1), ("a", "c", 5, 1), ("c", "d", 1, math.inf)]
    problem = MSTInterdiction(Network.from_edges(edges), budget=2, penalty=50)
    assert lead(cheapest_removal(problem, 2)).startswith("The target needs no")
    assert "with a penalty of 50" in lead(solve(problem))
    assert lead(rank(problem)).startswith("The first to protect is b - c")


@pytest.mark.parametrize(("name", "unit"), [("length (2019)", ""), ("a [old]", ""), ("flow (m3/h)", "m3/h")])
def test_brackets_need_not_hold_a_unit(name, unit):
    network = Network.from_edges([("a", "b")], edge_data={name: [2]})
    assert network.unit_of(network.edge_column(name)) == unit
