import io
import math
import pickle

import attrs
import openpyxl
import pandas as pd
import polars as pl
import pytest

from interdiction import (
    InputError,
    InterdictionWarning,
    Network,
    Trips,
    edge_field,
    read,
    trips_field,
    vertex_field,
)
from interdiction_plugins.mst import MSTInterdiction

ROADS = Network.from_edges([("1", "2"), ("2", "3")])
ROWS = [(3, 1, 0.1), (1, 2, 5), (2, 2, 7), (3, 1, 0.2), (1, 3, 0)]
BODY = "".join(f"{a},{b},{amount}\n" for a, b, amount in ROWS)
TNTP = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 12.3
<END OF METADATA>

Origin \t1
  2 :  5.0;  3 : 0;
Origin 2
 2:7
Origin 3 ~ the last
 1 : 0.3 ;
"""


@attrs.frozen(eq=False)
class Town(MSTInterdiction):
    trips: Trips | None = trips_field()
    facility: object = vertex_field(default="facility", yes_no=True, optional=True)
    reactance: object = edge_field(default="x", missing=math.nan, negative=True, optional=True)


def named(problem):
    trips, names = problem.trips, problem.network.vertices
    rows = zip(trips.origins, trips.destinations, trips.amounts, strict=True)
    return sorted((names[a], names[b], amount) for a, b, amount in rows)


@pytest.mark.filterwarnings("error")
def test_every_form_gives_the_same_trips(saved, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["from", "to"])
    sheet = book.create_sheet("Trips")
    for row in [("Origin", "Destination", "Trips"), *ROWS]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    forms = [
        ROWS,
        iter(ROWS),
        saved(BODY, "bare.txt"),
        str(saved("o_zone_id,d_zone_id,volume\n" + BODY, "demand.csv")),
        io.StringIO("Survey\nFrom;To;Amount\n" + BODY.replace(",", ";").replace(".", ",")),
        saved(TNTP, "a_trips.tntp"),
        tmp_path / "a.xlsx",
        pd.DataFrame(ROWS),
        pl.DataFrame(ROWS, schema=["origin", "destination", "flow"], orient="row"),
    ]
    for form in forms:
        problem = Town(ROADS, trips=form)
        assert named(problem) == [("1", "2", 5), ("3", "1", 0.3)]
        assert "own origin were left out: 1 row, with an amount of 7" in " ".join(problem.trips.notes)
    assert named(Town(ROADS, trips=[("1", "3"), ("1", "3")])) == [("1", "3", 2)]
    assert named(Town(ROADS, trips=Trips([2], [0], [4]))) == [("3", "1", 4)]
    assert Town(ROADS).trips is None


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("origin,destination\n1,2\n2,9\n", "line 3: The destination '9' is no vertex"),
        ("origin,destination,amount\n1,2,-1\n", "line 2: The amount"),
        ("origin,destination,amount\n1,2,3\n1,2,many\n", "line 3: The amount is 'many'"),
        ("origin,destination,trips,flow\n1,2,3,4\n", "Several columns"),
        (TNTP.replace("2:7", "2 7"), "line 8: '2 7' is out of place"),
        ([(1, 2), (7, 2)], "row 2: The origin '7'"),
        ([(1, 2, math.nan)], "row 1: The amount"),
        (["12"], "row 1: It is '12'"),
        ([(1, 1)], "No trip"),
        (3, "Give a file"),
    ],
)
def test_faults_give_the_row(given, words):
    with pytest.raises(InputError, match=words):
        Town(ROADS, trips=io.StringIO(given) if isinstance(given, str) else given)


@pytest.mark.parametrize(
    ("text", "words"),
    [("from,to,hour\n1,2,8\n", "call it amount"), (TNTP.replace("12.3", "99"), "announces 99")],
)
def test_doubts(text, words):
    with pytest.warns(InterdictionWarning, match=words):
        Town(ROADS, trips=io.StringIO(text))


def test_trips_survive_copies_and_follow_their_names():
    problem = Town(ROADS, trips=ROWS)
    assert attrs.evolve(problem, budget=1).trips is problem.trips
    copy = pickle.loads(pickle.dumps(problem))
    assert not copy.trips.amounts.flags.writeable
    assert named(attrs.evolve(copy, network=Network.from_edges([("3", "2"), ("2", "1")]))) == named(problem)
    with pytest.raises(InputError, match="'3' is no vertex"):
        attrs.evolve(problem, network=Network.from_edges([("1", "2")]))


def test_fields_of_yes_and_no_and_of_blanks():
    places = "id,facility\na,Yes\nb,\nc,1\nd,false\n"
    lines = "from,to,length,x\na,b,1,-0.5\nb,c,1,\nc,d,1,2\n"
    problem = attrs.evolve(Town(read(io.StringIO(lines), vertices=io.StringIO(places))), budget=1)
    assert problem.facility.tolist() == [True, False, True, False]
    assert problem.reactance.tolist() == pytest.approx([-0.5, math.nan, 2], nan_ok=True)
    bare = attrs.evolve(Town(ROADS), budget=1)
    assert (bare.facility, bare.reactance) == (None, None)
    with pytest.raises(InputError, match="vertex 'c', on line 4 of the open file, is '2', which is neither"):
        Town(read(io.StringIO(lines), vertices=io.StringIO(places.replace("1", "2"))))
    with pytest.raises(InputError, match="no vertex column 'clinic'"):
        Town(ROADS, facility="clinic")


def test_an_absent_default_column_is_filled_with_a_warning():
    @attrs.frozen(eq=False)
    class Wells(MSTInterdiction):
        oil: object = vertex_field(default="oil", missing=0)

    with pytest.warns(InterdictionWarning, match="no vertex column 'oil'.*--oil"):
        assert Wells(ROADS).oil.tolist() == [0, 0, 0]
