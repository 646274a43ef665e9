"""Programs keep working: whatever a release offered is still there. A record is never edited."""

import json
import pathlib

import pytest

from interdiction import read_result, to_json
from tests.released.offered import offered

RECORDS = sorted(pathlib.Path(__file__).parent.glob("*.json"))
STORED = sorted(pathlib.Path(__file__).parent.glob("stored/*.json"))


def lost(record, now):
    gone = [subject for subject in record if subject not in now]
    return gone + [
        f"{subject}: {use}"
        for subject in record.keys() & now
        for use in record[subject]
        if use not in now[subject]
    ]


@pytest.fixture(scope="module")
def now():
    return offered()


def test_every_released_name_parameter_flag_and_key_is_still_offered(now):
    assert RECORDS
    for path in RECORDS:
        assert lost(json.loads(path.read_text()), now) == [], path.name


def test_a_loss_is_noticed(now):
    record = {"interdiction.solve": ["gap=", "patience="], "interdiction.gone": []}
    assert lost(record, now) == ["interdiction.gone", "interdiction.solve: patience="]


def holds(now, stored):
    """Whether today's JSON has all that was stored. It may have further keys."""
    if isinstance(stored, dict):
        return all(key in now and holds(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_what_a_release_stored_opens_whole(path):
    assert holds(to_json(read_result(path)), json.loads(path.read_text()))
