import pytest
from small_studies import run


@pytest.fixture
def paths(tmp_path):
    """Run a study of one replicate. Gives each measure's yearly values, under the alternative that is listed last."""

    def simulate(data):
        table = run(tmp_path, data).timeseries
        last = table[table.alternative == table.alternative.iloc[-1]]
        return {name: rows["mean"].to_numpy() for name, rows in last.groupby("measure")}

    return simulate
