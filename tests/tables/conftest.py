import pytest

from riversim.tables import TableOptions, read_table


@pytest.fixture
def table(tmp_path):
    """Save text or bytes, and read them as a table."""

    def read(content, expect=(), **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, expect=expect, options=TableOptions(**options))

    return read
