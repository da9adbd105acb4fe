"""Fish populations and dam releases in regulated rivers.

The names in `__all__`, and those of `riversim.estimators`, are the public API. Everything else is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from riversim.errors import InputError

if TYPE_CHECKING:
    from riversim.decisions.results import Results, simulate
    from riversim.study.loading import Study, load_study

__version__ = "0.1.0"
__all__ = ["InputError", "Results", "Study", "load_study", "simulate"]

# Imported on first use, so that `riversim --help` loads nothing heavy.
_HOMES = {
    "Results": "riversim.decisions.results",
    "simulate": "riversim.decisions.results",
    "Study": "riversim.study.loading",
    "load_study": "riversim.study.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'riversim' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
