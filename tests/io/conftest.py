import pytest


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file of this name, and give its path."""

    def save(content, name="lines.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
