"""A published figure beside riversim's, and the project's data."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from riversim import simulate
from riversim.study.document import dump_document
from riversim.study.loading import study_from_text

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Figure:
    """Values are text, to the digits shown. Where the two differ, `why` must say why."""

    what: str
    published: str
    riversim: str
    why: str = ""

    def __post_init__(self) -> None:
        if self.published != self.riversim and not self.why:
            raise ValueError(f"{self.what}: {self.riversim} is not the published {self.published}. Say why.")


def shown(*values: float, digits: int = 0) -> str:
    """A half is rounded up, as in the studies."""
    return "; ".join(f"{value * (1 + 1e-12):,.{digits}f}".replace("-", "−") for value in values)


def field_data(path: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "calibration" / path)


def yearly_means(river: str, changes: dict[str, Any] | None = None, **study: Any) -> dict[str, np.ndarray]:
    """Each measure's mean by year, for a river file of the project and the other keys of a study."""
    text = dump_document({"format": 1, "river": river, "years": 1, "replicates": 1} | study)
    table = simulate(study_from_text(text, ROOT / "study.yaml").changed(changes or {})).timeseries
    return {str(name): rows["mean"].to_numpy() for name, rows in table.groupby("measure")}
