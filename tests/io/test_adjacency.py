import io

import pytest

from interdiction import InputError, InterdictionWarning, read

RING = "4 \r\n0: 1 3 \r\n1: 0 2\r\n2: 1 3\r\n3: 0 2"


def ends(network):
    return [(edge.tail, edge.head) for edge in map(network.edge, range(network.edge_count))]


@pytest.mark.parametrize("text", [RING, RING[4:], "# ring\n" + RING.replace("1 3", "1, 3")])
def test_a_ring(saved, text):
    network = read(saved(text, "ring.txt"), directed=True)
    assert ends(network) == [("0", "1"), ("0", "3"), ("1", "2"), ("2", "3")]
    assert (network.vertices, network.directed) == (("0", "1", "2", "3"), False)


def test_isolated_vertices_and_parallel_links_stay():
    network = read(io.StringIO("3\na: b b\nb: a a\nc:\n"))
    assert (network.vertices, ends(network)) == (("a", "b", "c"), [("a", "b")] * 2)


def test_neighbours_that_one_end_lists():
    once = "a: b c\nb: c\n"
    assert not read(io.StringIO(once)).directed
    assert read(io.StringIO(once), directed=True).directed
    with pytest.warns(InterdictionWarning, match="Line 1 lists a neighbour that does not"):
        mixed = read(io.StringIO("a: b c\nb: a\n"), directed=True)
    assert mixed.two_way.tolist() == [True, False]


def test_faults_give_the_line():
    for old, new, words in [
        ("2: 1 3", "2: 1 9", "line 4: '9'"),
        ("2:", "1:", "line 4: '1'"),
        ("2:", "2", "line 4"),
    ]:
        with pytest.raises(InputError, match=words):
            read(io.StringIO(RING.replace(old, new)))
    with pytest.warns(InterdictionWarning, match="announces 7"):
        read(io.StringIO("7" + RING[1:]))


def test_a_table_with_colons_is_no_list():
    assert ends(read(io.StringIO("8:30 a\n9:00 a\n"))) == [("8:30", "a"), ("9:00", "a")]


def test_metis_is_named(saved):
    for text, name in [
        ("% ring\n4 4\n2 4\n1 3\n2 4\n1 3\n", "a.txt"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", "a.graph"),
    ]:
        with pytest.raises(InputError, match=r"METIS.*awk"):
            read(saved(text, name))
    assert read(saved("1 2\n2 3\n3 1\n", "edges.graph")).edge_count == 3
