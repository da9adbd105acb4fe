import pytest

from riversim.hydrology.record import read_flow


@pytest.fixture
def saved(tmp_path):
    def save(text, name="flows.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def flow(saved):
    """Save text, and read it as a flow record."""
    return lambda text, **arguments: read_flow(saved(text), **arguments)
