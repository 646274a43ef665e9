import os
import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).parents[2]


class Site:
    """A folder of installed packages, outside the checkout, that comes first on the path."""

    def __init__(self, folder):
        self.home, self.packages = folder, folder / "packages"

    def python(self, *arguments, status=0):
        environment = {name: value for name, value in os.environ.items() if name != "MYPYPATH"}
        ran = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.home,
            env=environment | {"PYTHONPATH": str(self.packages)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert ran.returncode == status, ran.stdout + ran.stderr[-4000:]
        return ran

    def pip(self, command, *arguments):
        offline = ("--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check")
        self.python("-m", "pip", command, "--no-cache-dir", *offline, *arguments)

    def install(self, source):
        self.pip("install", "--no-compile", "--target", self.packages, source)


@pytest.fixture(scope="session")
def with_wheel(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("wheel"))
    site.pip("wheel", ROOT)
    site.install(*site.home.glob("*.whl"))
    return site


@pytest.fixture(scope="session")
def with_matching(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("matching"))
    site.install(ROOT / "docs/examples/matching")
    return site
