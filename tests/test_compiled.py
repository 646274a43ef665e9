"""Whatever state numba's cache is in, a kernel runs."""

import importlib.util
import os
import pickle
import subprocess
import sys

import numba
import pytest

from interdiction.compiled import kernel

SOURCE = """
from interdiction.compiled import kernel

@kernel
def twice(number: int) -> int:
    return 2 * number
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "doubling.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
        monkeypatch.setitem(sys.modules, "doubling", importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sys.modules["doubling"])
        return sys.modules["doubling"].twice.load()

    return load


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_damaged_cache_is_made_anew(load, tmp_path, suffix, share):
    load()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert load()(4) == 8
    assert sum(load().stats.cache_hits.values()) == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_that_cannot_be_written_is_done_without(load, tmp_path, suffix):
    load()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.unlink()
    path.mkdir()
    assert load()(4) == 8


def test_the_command_runs_without_the_compiler():
    command = [sys.executable, "-m", "interdiction", "solve", "docs/examples/network.csv", "--budget", "6"]
    ran = subprocess.run(
        command, env={**os.environ, "NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True
    )
    assert ran.stderr == ""
    assert "from 1,290 to 1,384" in ran.stdout


def test_the_command_answers_a_small_town_without_loading_numba():
    script = (
        "import atexit, sys; from interdiction import cli, compiled; compiled._PLAIN_SECONDS = 60; "
        "atexit.register(lambda: print('numba' in sys.modules)); cli.main()"
    )
    town = ["docs/examples/roads.csv", "--problem", "travel", "--penalty", "60", "--weight", "minutes"]
    command = [
        sys.executable,
        "-c",
        script,
        "solve",
        "--budget",
        "2",
        *town,
        "--vertices",
        "docs/examples/places.csv",
    ]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "optimal" in ran.stdout
    assert ran.stdout.endswith("False\n")


def test_a_kernel_that_is_defined_in_a_function_can_be_pickled():
    @kernel
    def thrice(number: int) -> int:
        return 3 * number

    assert pickle.loads(pickle.dumps(thrice))(4) == 12


def test_an_edit_to_a_step_in_another_file_reaches_the_kernel_that_was_cached(tmp_path):
    start = "from interdiction.compiled import inlined, kernel\n"
    files = {
        "outer": "from middle import step\n@kernel\ndef run(x: int) -> int:\n    return step(x)\n",
        "middle": "from inner import last\n@inlined\ndef step(x):\n    return last(x)\n",
    }
    answers = []
    for factor in (2, 30):
        files["inner"] = f"@inlined\ndef last(x):\n    return {factor} * x\n"
        for name, text in files.items():
            (tmp_path / f"{name}.py").write_text(start + text)
        command = [sys.executable, "-B", "-c", "import outer; print(outer.run(1))"]
        answers.append(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout)
        files = {}
    assert answers == ["2\n", "30\n"]
