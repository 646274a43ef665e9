import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from interdiction.errors import InputError, InterdictionWarning
from interdiction.io import read
from tests.io.samples import notes, rows

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "from,to,weight,cost\nKöln,Ulm,1234.5,2\nUlm,Bonn,0.25,1\nBonn,Köln,7,3\n"
BODY = CLEAN.partition("\n")[2]
ROWS = [("Köln", "Ulm", 1234.5, 2), ("Ulm", "Bonn", 0.25, 1), ("Bonn", "Köln", 7, 3)]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def each_line(form, text=CLEAN):
    return "".join(form.format(*line.split(","), n=n) + "\n" for n, line in enumerate(text.splitlines()))


SAVED_AS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decomposed once": CLEAN.replace("ö", "o\u0308", 1),
    "decimal commas": GERMAN,
    "decimal commas, no header": GERMAN.partition("\n")[2],
    "decimal commas and spaces": GERMAN.partition("\n")[2].replace(";", " "),
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "thousands points": GERMAN.replace("1234", "1.234"),
    "thousands spaces": GERMAN.replace("1234", "1\u202f234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "aligning tabs": CLEAN.replace(",", "\t").replace("Ulm\t", "Ulm\t\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": each_line("  {:8}{:8}{:>8}{:>6} "),
    "spaces and tabs": each_line("{} {} {}\t{}", BODY),
    "sep line": "sep=;\n" + GERMAN,
    "unusual sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "double quotes": each_line('"{}","{}","{}","{}"'),
    "single quotes": each_line("'{}','{}',{},{}"),
    "padded quotes": each_line(' "{}" , "{}" , {} , "{}" '),
    "padded": each_line(" {} , {} ,\t{} , {}\xa0"),
    "title": 'Lines from Köln to Ulm, 2024\n"Draft\nExported,2024\n\n' + CLEAN,
    "padded title": "Lines,,,\n,,,\n" + CLEAN,
    "title over spaces": "Lines from A to B\n" + CLEAN.replace(",", " "),
    "title, no header": "Lines from A to B\n" + BODY,
    "comments": "# from,to,weight,cost\n% b\n" + CLEAN.replace("Ulm,Bonn", "# west, south\nUlm,Bonn"),
    "header in a comment": "# Nodes: 3\n# FromNodeId\tToNodeId\tlength\tcost\n" + BODY.replace(",", "\t"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "letter case": "FROM,To,Length (km),Removal_Cost\n" + BODY,
    "column order": each_line("{3},{1},{2},{0}"),
    "index": each_line("{n},{},{},{},{}").removeprefix("0"),
    "index called #": "#" + each_line("{n},{},{},{},{}").removeprefix("0"),
    "index of R": each_line("{n} {} {} {} {}").removeprefix("0 "),
    "index, no header": each_line("{n},{},{},{},{}", BODY),
    "header of pandas": "0,1,2,3\n" + BODY,
    "header and index of pandas": ",0,1,2,3\n" + each_line("{n},{},{},{},{}", BODY),
    "empty margins": each_line(",{},{},{},{},"),
    "no header": BODY,
    "no header, trailing commas": each_line("{},{},{},{},", BODY),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_table_as_people_save_it_reads_as_the_clean_one(saved, content):
    assert rows(read(saved(content), weighted=True)) == ROWS


def test_a_code_page_is_assumed_aloud_or_given(saved):
    with pytest.warns(InterdictionWarning, match="Windows-1252.*Köln.*--encoding"):
        assert rows(read(saved(CLEAN.encode("cp1252")))) == ROWS
    assert read(saved("from,to\nТула,Орёл".encode("cp1251")), encoding="cp1251").vertices == ("Тула", "Орёл")  # noqa: RUF001


@pytest.mark.parametrize(
    "names",
    [
        ("NA", "007", "7"),
        ("1", "1.00", "1e0"),
        ("#1", "#2", "%"),
        ("u", "v", "w"),
        ("source", "sink", "x"),
        ("'s-Hertogenbosch", "'t Zand", "O'Hare"),
        ("exactly8", "exactly8+", "e"),
    ],
)
@pytest.mark.parametrize("header", ["", "from,to,weight\n"])
def test_names_stay_text(saved, header, names):
    a, b, c = names
    network = read(saved(f"{header}{a},{b},1\n{b},{c},2\n{a},{c},3\n"))
    assert network.vertices == names
    assert network.weights.tolist() == [1, 2, 3]


@pytest.mark.parametrize("text", ["u v\nv w\nw u\n", "j;i\ni;2\nj;2\n", "Start,End\nStart,B\nB,End\n"])
def test_an_edge_that_looks_like_a_header_is_kept_with_a_warning(saved, text):
    with pytest.warns(InterdictionWarning, match="If it is a header"):
        assert read(saved(text)).edge_count == 3


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,b\nu,v\nb,a\n", {}),
        ("s,t\ns,1\nt,2\n", {}),
        ("from,to\nto,be\nbe,or\nor,to\n", {}),
        ("u,v\nu,a\na,v\nv,b\n", {"from_column": "u", "to_column": "v"}),
    ],
)
def test_two_columns_of_names_keep_their_three_edges(saved, text, options):
    assert read(saved(text), **options).edge_count == 3


def test_a_first_row_that_may_be_a_header_is_doubted(saved):
    path = saved("person,friend\nAda,Bo\nBo,Cy\n")
    with pytest.warns(InterdictionWarning, match="If it is a header"):
        assert read(path).edge_count == 3
    assert read(path, from_column="person", to_column="friend").vertices == ("Ada", "Bo", "Cy")


def test_a_comment_that_looks_like_an_edge_is_skipped_aloud(saved):
    with pytest.warns(InterdictionWarning, match="Line 5 was skipped as a comment"):
        assert rows(read(saved(CLEAN + "# Ulm,Bonn,1,1\n"))) == ROWS


@pytest.mark.parametrize(("one", "other"), [("Mill", "MILL"), ("2", "2.0")])
def test_names_that_are_nearly_alike_stay_apart_with_a_warning(saved, one, other):
    with pytest.warns(InterdictionWarning, match=f"'{one}' and '{other}'"):
        assert read(saved(f"from,to\n{one},a\n{other},A")).vertex_count == 4


def test_the_header_of_pandas_above_numbered_vertices_is_doubted_and_can_be_declared(saved):
    path = saved("0,1,2\n5,6,3\n6,7,4\n")
    with pytest.warns(InterdictionWarning, match="give 0 to --from"):
        assert read(path).edge_count == 3
    assert rows(read(path, from_column=0)) == [("5", "6", 3, 1), ("6", "7", 4, 1)]


def test_a_first_column_that_may_be_an_index_is_doubted_unless_it_is_a_path(saved):
    with pytest.warns(InterdictionWarning, match="If it is an index"):
        read(saved("0,5,6,3\n1,6,7,4\n2,5,7,9\n"))
    assert read(saved("0,1,5\n1,2,4\n2,0,9\n")).vertex_count == 3


def test_a_table_of_both_directions_is_doubted_and_can_be_merged(saved):
    both = CLEAN + each_line("{1},{0},{2},{3}", BODY)
    with pytest.warns(InterdictionWarning, match="opposite twin.*--undirected"):
        assert read(saved(both)).edge_count == 6
    assert read(saved(both), directed=True).edge_count == 6
    assert rows(read(saved(both), directed=False)) == ROWS
    with pytest.warns(InterdictionWarning, match="--merge-opposite"):
        partly = read(saved(both + "Ulm,Kiel,1,1\n"), directed=False)
    assert read(saved(both + "Ulm,Kiel,1,1\n"), merge_opposite=True).edge_count == 4
    assert partly.edge_count == 7
    assert "both rows of 3 opposite pairs" in notes(partly)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,b,-1,1", "The weight is -1"),
        ("a,b,nan,1", "The weight is nan"),
        ("a,b,inf,1", "The weight is inf"),
        ("a,b,,1", "The weight is missing"),
        ("a,b,1,n/a", "The cost is 'n/a'"),
        ("a,b,1_0,1", "not a number"),
        ("a,b,10²,1", "not a number"),
        ('a,b,"1,5",1', "not a number"),
        ("a,b,9007199254740993,1", r"beyond 2\^53"),
        ("Total,,9,9", "vertex in column 'to' is missing"),
        ("a,b,1", "It has 3 cells"),
        ("a,b,1,5,1", "It has 5 cells"),
        ('"a,b,1,1', "does not end"),
        ("a\0,b,1,1", "NUL"),
        ("from,to,weight,cost", "repeats the header"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(saved, row, message):
    above = CLEAN + '\n"two\nlines",Ulm,1,1\n' + BODY * 200
    with pytest.raises(InputError, match=rf"lines\.csv, line 608: .*{message}"):
        read(saved(f"{above}{row}\n{BODY}"))


def test_a_stray_byte_in_utf8_is_refused(saved):
    with pytest.raises(InputError, match=r"line 5: .*--encoding"):
        read(saved(CLEAN.encode() + b"\xe9,a,1,1"))


def test_a_number_that_could_be_thousands(saved):
    with pytest.raises(InputError, match=r"could be 1234 or 1\.234"):
        read(saved('from,to,weight\na,b,"1,234"'))
    assert read(saved('from,to,weight\na,b,"1,234"\nb,c,2.5')).weights.tolist() == [1234, 2.5]
    assert read(saved("from;to;weight\na;b;1.234\nb;c;2,5")).weights.tolist() == [1234, 2.5]
    network = read(saved("from;to;weight\na;b;1,234"))
    assert network.weights.tolist() == [1.234]
    assert "read as decimals" in notes(network)
    with pytest.warns(InterdictionWarning, match="thousands"):
        assert read(saved("from;to;weight\na;b;1.234")).weights.tolist() == [1.234]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("from,to\n", "no edges"),
        ("a\nb\n", "two cells"),
        ("%%MatrixMarket matrix\n3 3 1\n1 2 5\n", "Matrix Market"),
        ("0,3,9\n3,0,4\n9,4,0\n", "matrix of distances"),
        (",a,b,c\na,,3,9\nb,,,4\nc,,,\n", "matrix of distances"),
        (b"PK\x03\x04", "spreadsheet"),
    ],
)
def test_what_is_no_table_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


NAMES = st.text("ab7 ,;|'\"#é\n", min_size=1, max_size=10).filter(
    lambda name: name == name.strip() and not name.lstrip("#").startswith(" ")
)


@pytest.mark.filterwarnings("ignore:.*are two vertices")
@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(NAMES, NAMES, st.integers(0, 2**53), st.floats(0, 1e9)), min_size=1, max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
)
def test_what_the_csv_module_writes_comes_back(edges, delimiter, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("u", "v", "weight", "cost"), *edges])
    assert rows(read(io.StringIO(text.getvalue()))) == edges
