"""The uncertain values of a sensitivity analysis."""

import itertools
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from riversim.decisions.dials import Dial, as_text, key_of, make_dials, short_label, turned
from riversim.decisions.points import batch_key
from riversim.engine.parameters import draw_parameters, parameter_stream, triangular
from riversim.study.document import Key, dotted
from riversim.study.loading import Study
from riversim.study.paths import value_at
from riversim.study.searches import Sensitivity

LEVELS = 5  # for a range of a value that the kernel cannot vary by replicate
MAX_BUILDS = 1000


@dataclass(frozen=True)
class Factor:
    """One column of the design.

    range: triangular, as `run` draws it; a rule's copies in the alternatives move with it.
    even: any value between a dial's ends. levels: one of a dial's values. calibration: one of its draws, whole.
    """

    name: str
    label: str
    kind: Literal["range", "even", "levels", "calibration"]
    keys: tuple[Key, ...] = ()
    ends: tuple[float, float] = (0.0, 1.0)  # in metric units
    mode: float = 0.0
    dial: Dial | None = None

    def values(self, shares: np.ndarray) -> np.ndarray:
        """The quantiles at `shares`; for levels, their positions."""
        low, high = self.ends
        if self.kind == "levels":
            return np.minimum(shares * len(self.levels), len(self.levels) - 1).astype(int)
        if self.kind == "range":
            return triangular(shares, low, self.mode, high)
        return low + shares * (high - low)

    @property
    def levels(self) -> tuple[Any, ...]:
        return self.dial.values if self.dial else ()

    @property
    def level_names(self) -> list[str]:
        return list(map(as_text, self.levels))


@dataclass(frozen=True)
class Uncertainty:
    factors: list[Factor]
    calibrated: dict[Key, np.ndarray]  # [draw] of each parameter that the calibration's factor carries


def uncertainty_of(study: Study, base: Study, block: Sensitivity) -> Uncertainty:
    """Every range and calibrated parameter of the study, with the block's own values in place of any that it names."""
    own = [_from_dial(base, dial) for dial in make_dials(study, base, block.vary)]
    taken = [key for factor in own for key in factor.keys]

    def is_free(key: Key) -> bool:
        return not any(key[: len(other)] == other for other in taken)

    drawn = draw_parameters(replace(base, ranges={}))
    calibrated = {key: values for key, values in drawn.values.items() if is_free(key) and np.ptp(values)}
    copies: dict[str, list[Key]] = {}
    for key in (key for key in base.ranges if is_free(key) and key not in drawn.values):
        copies.setdefault(parameter_stream(key), []).append(key)
    ranges = [
        Factor(
            dotted(key), parameter_label(base, key), "range", (key, *rest), base.ranges[key], value_at(base.spec, key)
        )
        for key, *rest in copies.values()
    ]
    whole = bool(calibrated) or (
        drawn.rows is not None and base.spec.initial == "calibrated" and np.ptp(drawn.rows) > 0
    )
    factors = [*own, *ranges, *[Factor("calibration", "The calibration, as a whole", "calibration")] * bool(whole)]
    if not factors:
        mend = "Give some parameters a `range`, calibrate the river, or give --vary PATH=LOW:HIGH."
        raise study.document.error(("sensitivity",), "no value of this study is uncertain", mend)
    if (builds := int(np.prod([len(one.levels) for one in own if one.kind == "levels"], dtype=float))) > MAX_BUILDS:
        problem = f"the values that go by steps have {builds:,} combinations, past the limit of {MAX_BUILDS:,}"
        raise study.document.error(("sensitivity", "vary"), problem, "Use fewer of them, or fewer `steps`.")
    _check_corners(base, [one.dial for one in own if one.dial and one.kind == "even"])
    return Uncertainty(factors, calibrated)


def _from_dial(base: Study, dial: Dial) -> Factor:
    stepped = dial.stepped(LEVELS)
    studies = [turned(base, [dial], [value]) for value in stepped.values]
    keys = tuple(key for path in dial.paths if (key := key_of(studies[0], path.removesuffix(".value"))))
    label = (
        parameter_label(studies[0], keys[0])
        if keys and dial.label in (dial.paths[0], short_label(dial.name))
        else dial.label
    )
    if dial.values or dial.kind != "number" or not all(batch_key(studies[0], path) for path in dial.paths):
        return Factor(dial.name, label, "levels", keys, dial=stepped)
    low, high = (value_at(study.spec, keys[0]) for study in (studies[0], studies[-1]))
    return Factor(dial.name, label, "even", keys, (low, high), dial=dial)


def _check_corners(base: Study, dials: list[Dial]) -> None:
    """Values of one rule must be allowed together, as length_50 below length_95."""
    for pair in itertools.combinations(dials, 2):
        if len({dial.paths[0].rpartition(".")[0] for dial in pair}) == 1:
            for ends in itertools.product(*((dial.written(dial.low), dial.written(dial.high)) for dial in pair)):
                turned(base, pair, ends)


def parameter_label(study: Study, key: Key) -> str:
    """Its path in words, with whom and where its rule is for: `survival, seasonal (age 0, flats)`."""
    species = [str(key[2])] * (len(study.spec.river.species) > 1) if key[:2] == ("river", "species") else None
    words = [*species, *key[3:]] if species is not None else list(key[key[0] in ("river", "management") :])
    chosen = []
    for depth in range(1, len(key)):
        part = value_at(study.spec, key[:depth])
        if isinstance(key[depth - 1], int):
            chosen += [f"age {part.ages}"] if getattr(part, "ages", None) else []
            for selector in ("species", "season", "section", "metric"):
                names = getattr(part, selector, None) or ()
                chosen += [names] if isinstance(names, str) else ["/".join(names)] * bool(names)
    text = ", ".join(str(word) for word in words if not isinstance(word, int) and word != "effects")
    text = (text + f" ({', '.join(dict.fromkeys(chosen))})" * bool(chosen)).replace("_", " ")
    return text[:1].upper() + text[1:]
