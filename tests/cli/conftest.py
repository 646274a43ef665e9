import json

import attrs
import pytest

from interdiction.cli import main

SQUARE = """\
id,from,to,length,cost
n,A,B,1,1
e,B,C,2,1
s,C,D,3,1
w,D,A,4,2
x,A,C,9,2
y,B,D,8,2
"""


@attrs.frozen
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds square.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "square.csv").write_text(SQUARE)

    def run(line):
        with pytest.raises(SystemExit) as left:
            main(line.split())
        return Ran(left.value.code, *capsys.readouterr())

    return run
