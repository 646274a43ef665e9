import io
from itertools import combinations

import pytest

from interdiction.errors import InputError
from interdiction.io import read
from tests.io.samples import rows


def instance(size, kind, body):
    return f"NAME : t\nTYPE: TSP (ours)\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE: {kind}\n{body}\n"


def load(text):
    return read(io.StringIO(text))


@pytest.mark.parametrize(
    ("kind", "point", "weight"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -2.3", 4),
        ("MAX_2D", "1.3 -2.6", 3),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
        ("ATT", "30 40", 16),
        ("ATT", "10 30", 10),
        # 1 degree 30 minutes, and 50 minutes, at 111.32 km a degree, rounded up.
        ("GEO", "1.30 0", 167),
        ("GEO", "0 -0.50", 93),
    ],
)
def test_distance_functions(kind, point, weight):
    origin = " 0" * len(point.split())
    network = load(instance(2, kind, f"NODE_COORD_SECTION\n2 {point}\n1{origin}\n EOF"))
    assert rows(network) == [("1", "2", weight, 1)]
    assert network.coordinates[0].tolist() == [0, 0]


def test_geo_coordinates_become_longitude_and_latitude():
    network = load(instance(1, "GEO", "NODE_COORD_SECTION\n1 10.30 -20.45"))
    assert network.geographic
    assert network.coordinates[0].tolist() == pytest.approx([-20.75, 10.5])


TRIANGLES = [f"{s}{d}_{o}" for s in ("UPPER", "LOWER") for d in ("", "_DIAG") for o in ("ROW", "COL")]


@pytest.mark.parametrize("layout", ["FULL_MATRIX", *TRIANGLES])
def test_matrix_layouts(layout):
    def held(row, column):
        side = "DIAG" if row == column else "UPPER" if row < column else "LOWER"
        return layout == "FULL_MATRIX" or side in layout

    cells = [(b, a) if layout.endswith("COL") else (a, b) for a in range(1, 6) for b in range(1, 6)]
    numbers = " ".join(str(10 * min(cell) + max(cell)) for cell in cells if held(*cell))
    network = load(instance(5, "EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout} \nEDGE_WEIGHT_SECTION\n{numbers}"))
    assert rows(network) == [(str(a), str(b), 10 * a + b, 1) for a, b in combinations(range(1, 6), 2)]


POINTS = instance(3, "EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4")


@pytest.mark.parametrize(("form", "edges"), [("EDGE_LIST", "1 2\n3 1\n-1"), ("ADJ_LIST", "1 2 3 -1\n-1")])
def test_a_graph_that_is_not_complete(form, edges):
    network = load(f"{POINTS}EDGE_DATA_FORMAT: {form}\nEDGE_DATA_SECTION\n{edges}")
    assert rows(network) == [("1", "2", 3, 1), ("1", "3", 5, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (POINTS.replace("TSP", "ATSP"), "line 2: The instance is asymmetric"),
        (POINTS.replace("3 3 4", "3 3"), "has 8 numbers, but DIMENSION 3 needs 9"),
        (POINTS.replace("3 3 4", "2 3 4"), "lacks node 3"),
        (POINTS.replace("3 3 4", "3 x 4"), "line 8"),
        (POINTS.replace("EUC_2D", "XRAY1"), "'XRAY1', which cannot be read"),
        (
            instance(2, "EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2 0"),
            "asymmetric: from 1 to 2 is 1, and back is 2",
        ),
    ],
)
def test_what_cannot_be_read(text, message):
    with pytest.raises(InputError, match=message):
        load(text)
