import csv
import json
import math
import os
import stat
from pathlib import Path

import attrs
import igraph
import networkx as nx
import numpy as np
import pytest

from interdiction.errors import InputError, PluginError
from interdiction.io import read, read_result, to_json, write_result
from interdiction.io._files.atomic import atomically
from interdiction.network import Network
from interdiction.result import Result, Status
from tests.io.samples import rows

STORED = Path(__file__).with_name("result-format-1.json")
NETWORK = attrs.evolve(
    Network.from_edges([("Köln", "007", 3, 2), ("007", "7", 4, math.inf), ("Köln", "7", 7.5, 0.5)]),
    edge_ids=("L1", "L2", "L3"),
    coordinates=np.array([[7, 51], [8.5, 50], [math.nan, math.nan]]),
    geographic=True,
)
RESULT = Result(
    problem="mst",
    strategy="auto",
    status=Status.DISCONNECTED,
    removed=(0, 2),
    edges=(NETWORK.edge(0), NETWORK.edge(2)),
    cost=2.5,
    budget=math.inf,
    baseline=7.0,
    value=math.inf,
    bound=2.5,
    gap=0.0,
    guarantee=None,
    target=100.0,
    seconds=0.25,
    details={"pieces": [["Köln"], ["007", "7"]], "walk": {"range": [3, math.inf], "edges": None}},
)
HOSTILE = [
    "=1+1",
    "+cmd",
    "-2+3",
    "@SUM(A1)",
    " =1",
    "\t=1",
    "a;=1",
    "\x1b[2J",
    "\\x1b[2J",
    '<&">',
    "\0\ud800",
]


def removing_all(network):
    edges = tuple(map(network.edge, range(network.edge_count)))
    return attrs.evolve(RESULT, removed=tuple(range(network.edge_count)), edges=edges)


STAR = Network.from_edges([(name, "-5") for name in HOSTILE])


def test_format_1_keeps_opening_and_is_what_we_write():
    assert read_result(STORED) == RESULT
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    written = to_json(RESULT)
    assert (written.pop("findings"), written.pop("wording")["attack"]) == ([], "remove")
    assert json.dumps(written, allow_nan=False) == json.dumps(stored)


@pytest.mark.parametrize(
    "result",
    [
        attrs.evolve(RESULT, edges=(), details={}),
        attrs.evolve(RESULT, removed=(), edges=(), target=None, guarantee=14.0, value=0.1 + 0.2),
        attrs.evolve(RESULT, target=math.inf, bound=math.inf, baseline=math.inf),
        removing_all(STAR),
    ],
)
def test_json_loads_back(tmp_path, result):
    write_result(result, tmp_path / "r.JSON")
    assert read_result(tmp_path / "r.JSON") == result


def test_details_cannot_hide_the_contract():
    with pytest.raises(PluginError, match="'value'"):
        to_json(attrs.evolve(RESULT, details={"value": 1}))


def test_a_damaged_result_is_refused(saved):
    data = to_json(RESULT)
    damaged = [[], data | {"status": "great"}, data | {"removed": data["removed"][::-1]}]
    # In a file of version 0.1, `findings` and `wording` may be missing, or be a problem's own details.
    for key in data.keys() - {"pieces", "walk", "target", "infinite_details", "findings", "wording"}:
        damaged += [{k: v for k, v in data.items() if k != key}, data | {key: [True]}, data | {key: True}]
    damaged.append(data | {"walk": None})
    for text in [*map(json.dumps, damaged), json.dumps(data)[:-9]]:
        with pytest.raises(InputError, match=r"r\.json.*(damaged|not a result|not valid JSON)"):
            read_result(saved(text, "r.json"))
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        read_result(saved(json.dumps(data | {"format": 2})))


def test_csv_lists_the_removed_edges(tmp_path):
    write_result(RESULT, tmp_path / "r.csv")
    network = read(tmp_path / "r.csv")
    assert (rows(network), network.edge_ids) == (rows(NETWORK)[::2], ("L1", "L3"))


def test_nothing_comes_alive_in_csv(tmp_path):
    write_result(removing_all(STAR), tmp_path / "r.csv")
    lines = (tmp_path / "r.csv").read_text(encoding="utf-8").splitlines()
    assert all(map(str.isprintable, lines))
    table = list(csv.DictReader(lines))
    assert [row["to"] for row in table] == ["-5"] * len(HOSTILE)
    assert not any(row["from"].lstrip().startswith(tuple("=+-@")) for row in table)


@pytest.mark.filterwarnings("error")
def test_graphml_opens_everywhere(tmp_path):
    path = tmp_path / "r.graphml"
    write_result(RESULT, path, network=NETWORK)
    ours = read(path)
    assert (rows(ours), ours.edge_ids, ours.geographic) == (rows(NETWORK), NETWORK.edge_ids, True)
    np.testing.assert_array_equal(ours.coordinates, NETWORK.coordinates)
    theirs = nx.read_graphml(path)
    assert sorted(data["index"] for *_, data in theirs.edges(data=True) if data["removed"]) == [0, 2]
    assert theirs.graph["value"] == math.inf
    other = igraph.Graph.Read_GraphML(str(path))
    assert (other.es["removed"], other.es["cost"]) == ([True, False, True], [2, math.inf, 0.5])
    write_result(RESULT, path)
    assert rows(read(path)) == rows(NETWORK)[::2]


def test_graphml_is_well_formed_for_any_name(tmp_path):
    path = tmp_path / "r.graphml"
    write_result(removing_all(STAR), path, network=STAR)
    counts = (
        len(nx.read_graphml(path)),
        igraph.Graph.Read_GraphML(str(path)).vcount(),
        read(path).vertex_count,
    )
    assert counts == (STAR.vertex_count,) * 3


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "r.graphml"
    path.write_text("old")
    for result, target, network, message in [
        (RESULT, path, STAR, "network that was solved"),
        (attrs.evolve(RESULT, edges=()), path, None, "no network"),
        (RESULT, tmp_path / "r.xlsx", None, r"Use \.json"),
        (RESULT, tmp_path / "absent" / "r.json", None, "cannot be written"),
    ]:
        with pytest.raises(InputError, match=message):
            write_result(result, target, network=network)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_writing_keeps_permissions_and_links(tmp_path):
    ordinary, new, link = tmp_path / "ordinary", tmp_path / "new", tmp_path / "link"
    ordinary.touch()
    with atomically(new) as file:
        file.write(b"1")
    assert new.stat().st_mode == ordinary.stat().st_mode
    new.chmod(0o640)
    link.symlink_to(new)
    with atomically(link) as file:
        file.write(b"2")
    assert (new.read_bytes(), stat.S_IMODE(new.stat().st_mode), link.is_symlink()) == (b"2", 0o640, True)
