"""The command runs light kernels without compiling them. Python checks every index, which numba does not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import compiled, rank, solve
from tests.plugins.trips.test_trips import towns

pytestmark = pytest.mark.filterwarnings("ignore::interdiction.InterdictionWarning")


def answers(problem, strategy):
    result = solve(problem, strategy)
    return result.removed, result.value, result.status, result.findings, rank(problem).damages.tolist()


@given(towns(), st.sampled_from(["auto", "enumerate"]))
def test_the_answers_are_the_same(monkeypatch, town, strategy):
    expected = answers(town.problem, strategy)
    with monkeypatch.context() as patch:
        patch.setattr(compiled._Light, "__call__", plainly)
        assert answers(town.problem, strategy) == expected


def plainly(kernel, *given):
    with np.errstate(all="ignore"):
        return kernel._function(*given)
