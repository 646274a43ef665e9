import pytest

from interdiction import read
from tests.plot.drawn import EXAMPLE


@pytest.fixture
def ax():
    from matplotlib.figure import Figure

    return Figure(figsize=(9, 8), layout="constrained").add_subplot()


@pytest.fixture(scope="session")
def example():
    return read(EXAMPLE)
