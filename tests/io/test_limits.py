import gzip
import io
import json
import random
import re
import tracemalloc

import pytest

from interdiction.errors import InputError
from interdiction.io import read
from interdiction.io._files import limits
from tests.io.samples import FIELD_SAMPLES, SAMPLES

ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
TOO_MUCH = {
    "vertices.msti": lambda: "n_verts 99999999999999999999999\nn_edges 0\n",
    "edges.msti": lambda: "n_verts 2\nn_edges 2000000000\n",
    "declared.gr": lambda: "p sp 2000000000 1\n",
    "declared.tsp": lambda: "DIMENSION: 85900\nEDGE_WEIGHT_TYPE: EUC_2D\n",
    "declared.max": lambda: "p max 2 2000000000\nn 1 s\n",
    "declared.mtx": lambda: "%%MatrixMarket matrix coordinate real general\n9000000 9000000 1\n",
    "declared.net": lambda: "*Vertices 2000000000\n",
    "declared.tntp": lambda: "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2000000000\n",
    "line.m": lambda: "mpc.bus = [" + "1 " * 5_000_000,
    "sparse.geojson": lambda: json.dumps(
        {"features": [{"type": "Feature", "properties": dict.fromkeys(map(str, range(20_001)))}]}
    ),
    "bomb.graphml": lambda: f'<!DOCTYPE graphml [<!ENTITY e0 "x">{ENTITIES}]><graphml>&e9;</graphml>',
    "deep.graphml": lambda: "<graphml>" + "<a>" * 1000,
    "tag.graphml": lambda: '<graphml a="' + "x" * 7_000_000,
    "deep.gml": lambda: "graph [ " * 1000,
    "objects.json": lambda: "[" + "{}," * 16_000_000,
    "rows.csv": lambda: "a,b\n" * 10_200_000,
    "line.csv": lambda: "a," * 5_000_000,
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_too_much_is_refused_in_little_memory(saved, name):
    path = saved(gzip.compress(TOO_MUCH[name]().encode(), 1), name)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_the_limit_on_bytes_holds_after_unpacking(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    text = b"a,b\n" * 300
    for source in (saved(text), io.BytesIO(text), io.BytesIO(gzip.compress(text))):
        with pytest.raises(InputError, match="more than 1,000 bytes"):
            read(source)


PIECES = [
    *"\n\r\t ,;|\"'#[]{}<>&=:-\0é²٣",
    *[
        "",
        "0",
        "-1",
        "1e999",
        "nan",
        "9" * 5000,
        "null",
        "[]",
        "{}",
        "true",
        "\\ud800",
        "&#0;",
        "1,234",
        "sep=",
    ],
]


def mutated(text, rng):
    tokens = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.choice([0, 1, 1, 1, 5, 999])] = [
            rng.choice(rng.choice([PIECES, tokens or PIECES]))
        ]
    data = bytearray("".join(tokens).encode(rng.choice(["utf-8"] * 9 + ["utf-16"])))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::interdiction.errors.InterdictionWarning")
@pytest.mark.parametrize("name", SAMPLES | FIELD_SAMPLES)
def test_only_our_own_error_comes_from_a_mangled_file(name):
    rng = random.Random(name)
    refusals = []
    rounds = 400 if name in SAMPLES else 200
    for _ in range(rounds):
        file = io.BytesIO(mutated((SAMPLES | FIELD_SAMPLES)[name], rng))
        file.name = rng.choice([name, name, "unknown"])
        try:
            read(file, **rng.choice([{}, {}, {"directed": False}, {"lengths": "planar"}]))
        except InputError as error:
            refusals.append(error)
    assert 0 < len(refusals) < rounds
    # A cause would be a crash that was caught by the net for third-party parsers.
    assert [error for error in refusals if error.__cause__] == []
