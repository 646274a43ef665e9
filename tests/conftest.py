import os

import pytest
from hypothesis import HealthCheck, settings

from interdiction import limits

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=200)
settings.register_profile(
    "thorough",
    settings.get_profile("quick"),
    derandomize=False,
    max_examples=int(os.environ.get("EXAMPLES", 2000)),
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


class Watch:
    """A time that passes only when told to."""

    now = 0.0

    def perf_counter(self):
        return self.now

    def wait(self, seconds):
        self.now += seconds


@pytest.fixture
def watch(monkeypatch):
    monkeypatch.setattr(limits, "time", stopped := Watch())
    return stopped
