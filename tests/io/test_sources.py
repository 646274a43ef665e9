import gzip
import io
import subprocess
import sys

import pandas as pd
import polars as pl
import pytest

from interdiction import registry
from interdiction.errors import InputError, InterdictionWarning, PluginError
from interdiction.io import EdgeTable, Format, read
from tests.io.samples import EDGES, SAMPLES, rows


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_by_suffix_content_gzip_and_stream(saved, monkeypatch, name):
    text = SAMPLES[name]
    packed = gzip.compress(text.encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    stream = io.StringIO(text)
    for source in (saved(text, name), str(saved(text, "x.txt")), saved(packed, name + ".gz"), "-", stream):
        assert sorted(rows(read(source))) == sorted(EDGES)
    assert not stream.closed


def test_a_named_format_beats_the_suffix(saved):
    assert read(saved(SAMPLES["a.gr"], "a.csv"), format="dimacs").origin.name == "a.csv"
    with pytest.raises(PluginError, match="Did you mean 'gml'"):
        read(saved(SAMPLES["a.gml"]), format="gmll")


def test_sources_that_cannot_be_read(saved, tmp_path):
    path = saved(SAMPLES["a.csv"])
    for source, options, message in [
        (tmp_path / "line.csv", {}, "no such file. Did you mean 'lines.csv'"),
        (tmp_path, {}, "cannot be read"),
        (saved(gzip.compress(path.read_bytes())[:-9], "cut.gz"), {}, "cut short"),
        (path, {"encoding": "klingon"}, "no text encoding"),
        (io.StringIO("a b"), {"encoding": "cp1252"}, "open as text"),
        (pl.DataFrame({"u": [1], "v": [2]}), {"format": "table"}, "not a file"),
        (pl.LazyFrame({"u": [1], "v": [2]}), {}, "collect"),
        ([("a", "b")], {}, "from_edges"),
    ]:
        with pytest.raises(InputError, match=message):
            read(source, **options)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames(frame):
    columns = {"Source": ["7", "NA"], "Target": [7.0, 8.0], "km": [0.1, 2.0], "protected": [True, None]}
    assert rows(read(frame(columns))) == [("7", "7", 0.1, float("inf")), ("NA", "8", 2, 1)]
    for change, message in [
        ({"Source": ["a", None]}, "row 2: The vertex"),
        ({"km": [1.0, None]}, "row 2: The weight in column 'km' is missing"),
        ({"km": [True, False]}, "row 1: .*'True', which is not a number"),
        ({"km": [1, 2**53 + 1]}, r"row 2: .* beyond 2\^53"),
    ]:
        with pytest.raises(InputError, match=message):
            read(frame(columns | change))


def test_single_precision_keeps_its_decimals():
    frame = pd.DataFrame({"u": [1], "v": [2], "w": pd.Series([0.1], dtype="float32")})
    assert read(frame).weights.tolist() == [0.1]


def test_pandas_frames_with_an_index_or_no_names():
    assert rows(read(pd.DataFrame(EDGES))) == EDGES
    assert rows(read(pd.DataFrame(EDGES, columns=["u", "v", "w", "cost"]).set_index(["u", "v"]))) == EDGES


class Arrows(Format):
    suffixes = (".arrows",)

    def parse(self, file):
        tails, heads, spans = zip(*(line.replace("->", " ").split() for line in file), strict=True)
        return EdgeTable({"from": tails, "to": heads, "span": spans}, vertices=["alone"], directed=True)


class Broken(Arrows):
    suffixes = ".t"

    def recognises(self, start):
        raise RuntimeError("oops")


def test_a_new_format_gets_gzip_options_and_errors(saved, monkeypatch):
    monkeypatch.setattr(registry.formats, "_registered", {})
    registry.register(Arrows)
    network = read(saved(gzip.compress(b"a->b 3\nb->a 3\n"), "x.ARROWS.gz"), weight="span", directed=False)
    assert (network.vertices, rows(network)) == (("alone", "a", "b"), [("a", "b", 3, 1)])
    with pytest.raises(InputError, match=r"x\.arrows: It is not valid Arrows"):
        read(saved("a b\n", "x.arrows"))
    registry.register(Broken)
    with pytest.warns(InterdictionWarning, match="'Broken' is broken"):
        assert read(saved(SAMPLES["a.gr"], "x.txt")).directed


def test_reading_a_table_loads_nothing_heavy(saved):
    script = "import sys, interdiction.io as i; i.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, saved(SAMPLES["a.csv"])], text=True)
    assert not {"igraph", "scipy", "numba", "xml", "pandas", "polars"} & set(loaded.split())
