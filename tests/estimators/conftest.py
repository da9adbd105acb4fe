import csv
import json
from pathlib import Path

import pytest


@pytest.fixture
def field_data():
    return Path(__file__).resolve().parents[2] / "calibration"


@pytest.fixture
def records():
    """The rows of a CSV file, read without riversim."""

    def read(path):
        with path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture
def table(tmp_path):
    """Write a table whose rows are separated by spaces."""

    def write(text, name="data.csv"):
        path = tmp_path / name
        path.write_text("\n".join(text.split()) + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def estimate(cli, table):
    """The strict JSON of `riversim estimate`, for a file or the text of a table."""

    def run(method, data, *flags):
        outcome = cli("estimate", method, table(data) if isinstance(data, str) else data, "--json", *flags)
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))

    return run
