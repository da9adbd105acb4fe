"""The water that an alternative takes, beside the baseline, in words."""

from dataclasses import dataclass

from riversim.decisions.evidence import Evidence
from riversim.study.display import number, shown

_ROUNDING = 1e-6  # of the volume moved


@dataclass(frozen=True)
class WaterCost:
    """Yearly means in the study's units, over all the flows that rules change."""

    added: float
    held_back: float
    unit: str
    known: bool  # False if a rule changes a yearly metric, which has no volume
    stored: bool  # a reservoir supplies it: what is released early is not there later, so the net says little

    @property
    def net(self) -> float:
        net = self.added - self.held_back
        return 0.0 if abs(net) <= _ROUNDING * self.added else net

    @property
    def is_nil(self) -> bool:
        return self.known and not (self.added or self.held_back)

    @property
    def takes_more(self) -> bool:
        return not self.known or self.net > 0

    @property
    def cell(self) -> str:
        """For a table whose heading gives the unit."""
        if not self.known:
            return "not known"
        if self.stored and not self.is_nil:
            return f"{number(self.added)}\nand {number(self.held_back)} less on other days"
        moved = min(self.added, self.held_back)
        return (number(self.net, signed=True) if self.net else "none") + (f"\n{number(moved)} moved" if moved else "")

    @property
    def clause(self) -> str:
        """To follow "it"."""
        added, held, net = (f"{number(abs(volume))} {self.unit}" for volume in (self.added, self.held_back, self.net))
        if not self.known:
            return "has a cost in water that is not known"
        if self.is_nil:
            return "takes no extra water"
        if self.stored:
            return f"releases {added} a year more on some days and {held} less on others"
        if not self.net:
            return f"moves {added} of water a year but takes no more in all"
        return f"takes {net} {'more' if self.net > 0 else 'less'} water a year"


def water_cost(evidence: Evidence, alternative: str) -> WaterCost:
    spec, volumes = evidence.spec, evidence.accounts.volumes
    own, (unit, factor) = volumes[volumes.alternative == alternative], shown(spec, "hm³")
    added, held = (round(float(own[column].sum()), 9) * factor for column in ("added_hm3", "held_back_hm3"))
    yearly = [
        [rule.model_dump(exclude={"source", "basis"}) for rule in spec.managed(name).release if rule.metric]
        for name in (alternative, evidence.baseline)
    ]
    return WaterCost(added, held, unit, yearly[0] == yearly[1], spec.river.reservoir is not None)


def water_differs(evidence: Evidence) -> bool:
    """Whether water is part of the decision."""
    spec = evidence.spec
    return len(spec.alternatives) > 1 and any(spec.managed(name).release for name in spec.alternatives)
