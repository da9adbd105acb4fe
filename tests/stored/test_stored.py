"""Files that users saved with an earlier release still open, and mean what they meant.

The folders here are never edited, except to correct a result that was wrong.
"""

from pathlib import Path

import pandas as pd
import pytest

from riversim import simulate
from riversim.calibration.loading import load_calibration

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "stored", sorted(HERE.glob("*/*.summary.csv")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_a_stored_study_gives_its_stored_summary(stored):
    expected = pd.read_csv(stored)
    summary = simulate(stored.with_name(stored.name.replace(".summary.csv", ".yaml")), replicates=40, years=16).summary
    pd.testing.assert_frame_equal(summary[expected.columns], expected, check_dtype=False, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("stored", sorted(HERE.glob("*/calibration.yaml")), ids=lambda path: path.parent.name)
def test_a_stored_calibration_opens(stored):
    assert load_calibration(stored).study.spec.title == "Example Creek, autumn surveys"
