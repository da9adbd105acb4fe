"""The keys of a study that have a control, and what each is called. Limits are the schema's business."""

from dataclasses import dataclass, replace
from typing import Any, Literal

Kind = Literal[
    "flow", "length", "volume", "share", "percent", "number", "whole", "level",
    "text", "date", "switch", "one", "some", "group",
]  # fmt: skip
ENTERED = {"basis": "assumed", "source": "Entered in the workbench"}


@dataclass(frozen=True)
class Setting:
    """One key. `start` is what it is given when added; a flow's is a multiple of the river's mean flow."""

    key: str | int
    label: str
    kind: Kind
    start: Any = None
    always: bool = False  # shown even if the file leaves it out, with `start` as its value
    slider: float = 0  # the least that a slider reaches; 0 for no slider
    unit: str = ""
    hint: str = ""
    choices: str = ""  # the names that it takes: species, sections, seasons, flows, metrics or measures
    parts: tuple["Setting", ...] = ()
    many: bool = False  # a list of such parts
    replaces: tuple[str, ...] = ()  # the keys that go when this one is added
    required: bool = False  # it can be replaced, but not removed
    needs: tuple[str, ...] = ()  # it is offered only if the rule has one of these keys


@dataclass(frozen=True)
class RuleKind:
    heading: str
    one: str
    settings: tuple[Setting, ...]


def _one_of(*settings: Setting, also: tuple[str, ...] = (), required: bool = True) -> tuple[Setting, ...]:
    """Settings that take each other's place."""
    keys = (*(str(one.key) for one in settings), *also)
    return tuple(replace(one, replaces=(*one.replaces, *keys), required=required) for one in settings)


def _slot(key: str, label: str) -> Setting:
    ends = (Setting(0, "From", "length", always=True, slider=1), Setting(1, "To", "length", always=True, slider=1))
    return Setting(key, label, "group", [304.8, 406.4], parts=ends, replaces=_BANS)


_FROM = Setting("from", "From", "date", always=True, needs=("flow",))
_TO = Setting("to", "To", "date", always=True, needs=("flow",))
_YEARS = Setting("years", "Only in the years", "text", hint="Such as 2030-2035, or 2030+")
_SPECIES = Setting("species", "Species", "some", choices="species")
_SECTION = Setting("section", "Sections", "some", choices="sections")
_SEASON = Setting("season", "Seasons", "some", choices="seasons")
_AGES = Setting("ages", "Ages", "text", "2+", hint="Such as 2, 2-4 or 2+")
_MEASURE = Setting("measure", "Measure", "one", always=True, choices="measures")
_WHEN = Setting(
    "when",
    "Only after a survey finds",
    "group",
    {"measure": None, "below": None},
    parts=(
        _MEASURE,
        *_one_of(Setting("below", "Below", "level", slider=1), Setting("above", "Above", "level", slider=1)),
        Setting("delay", "Years until the action", "whole", 1),
        Setting("error_cv", "The survey's error (CV)", "number", 0.2),
        Setting("permanent", "Once in force, it stays", "switch", True),
    ),
)
_WHERE = (_SPECIES, _SECTION, _SEASON, _YEARS, _WHEN)

_MOVE = (
    Setting("from", "Taken from", "date", always=True),
    Setting("to", "Taken until", "date", always=True),
    *_one_of(
        Setting("rate", "Cut the flow then by", "flow", 0.2, slider=1),
        Setting("share", "Share to move", "share", 0.2, slider=1),
        Setting("volume", "Volume to move", "volume", 1.0, slider=1),
    ),
    Setting("leave", "Cut no day below", "flow", 0, always=True, slider=1),
)
_POINT = (
    Setting("storage", "At a storage of", "volume", always=True, slider=1),
    Setting("release", "Release", "flow", always=True, slider=1),
)
_BY_STORAGE = (
    Setting("date", "Decided on", "date", always=True),
    Setting("points", "Point", "group", always=True, parts=_POINT, many=True),
)
_PULSE = (
    Setting("peak", "Peak", "flow", always=True, slider=1),
    Setting("date", "Day of the peak", "date"),
)
_LIMITS, _FIXED = ("at_least", "at_most"), ("set", "move")
_RELEASE = (
    Setting("flow", "Flow", "one", always=True, choices="flows", needs=("flow",)),
    Setting("metric", "Yearly metric", "one", always=True, choices="metrics", needs=("metric",)),
    _FROM,
    _TO,
    Setting("at_least", "Release at least", "flow", 1, slider=1, replaces=_FIXED),
    Setting("at_most", "Release at most", "flow", 2, slider=1, replaces=_FIXED),
    *_one_of(
        Setting("set", "Release exactly", "flow", 1, slider=1, replaces=_LIMITS),
        Setting("scale", "Scale the flow to", "percent", 1, slider=2),
        Setting(
            "move",
            "Move water into these dates",
            "group",
            {"from": None, "to": None, "rate": 0.2},
            parts=_MOVE,
            replaces=_LIMITS,
            needs=("from",),
        ),
        Setting("pulse", "Freshet", "group", {"peak": 3}, parts=_PULSE, needs=("from",)),
        Setting("by_storage", "Set by storage", "group", parts=_BY_STORAGE, needs=("by_storage",)),
        required=False,
    ),
    _YEARS,
)

_BANS = ("catch_and_release", "closed")
_SIZES = ("min_length", "max_length", "protected_slot", "harvest_slot", "bag", "bag_over")
_BAG_OVER = (
    Setting("length", "Length", "length", always=True, slider=1),
    Setting("bag", "Fish a day", "whole", always=True, slider=6),
)
_REGULATION = (
    Setting("bag", "Bag limit", "whole", 2, slider=12, unit="a day", replaces=_BANS),
    Setting("min_length", "Minimum length", "length", 304.8, slider=1, replaces=_BANS),
    Setting("max_length", "Maximum length", "length", 508.0, slider=1, replaces=_BANS),
    _slot("protected_slot", "Protected slot"),
    _slot("harvest_slot", "Harvest slot"),
    Setting(
        "bag_over",
        "Bag of large fish",
        "group",
        {"length": 406.4, "bag": 1},
        parts=_BAG_OVER,
        many=True,
        replaces=_BANS,
    ),
    *_one_of(
        Setting("catch_and_release", "Catch and release", "switch", True),
        Setting("closed", "Closed to fishing", "switch", True),
        also=_SIZES,
        required=False,
    ),
    _AGES,
    *_WHERE,
)

_CURVE = (
    Setting("length_50", "Half as catchable at", "length", always=True),
    Setting("length_95", "95% as catchable at", "length", always=True),
)
_FISHING = (
    Setting("effort", "Effort", "number", slider=1000, unit="hours a year", needs=("effort",)),
    Setting("catchability", "Captures per fish per angler hour", "number", needs=("catchability",)),
    *_one_of(
        Setting("catch_rate", "Captures per fish a year", "number", 0.5, slider=2),
        Setting("exploitation", "Legal fish kept a year", "share", 0.2, slider=0.9),
        also=("catchability",),
    ),
    Setting("voluntary_release", "Legal fish released by choice", "share", 0, always=True, slider=1),
    Setting("hooking_mortality", "Released fish that die", "share", 0, always=True, slider=0.5),
    Setting("noncompliance", "Illegal fish kept", "share", 0.05, slider=0.5),
    Setting("hours_per_trip", "Hours a trip", "number", 4, needs=("effort",)),
    Setting("vulnerability", "Small fish", "group", {"length_50": 203.2, "length_95": 254.0}, parts=_CURVE),
    _AGES,
    *_WHERE,
)

_YEARLY_COST = Setting("cost", "Cost a year", "number", 0)
_COST_PER_FISH = Setting("cost", "Cost per fish", "number", 1)
_NUMBER = Setting("number", "Fish a year", "number", always=True, slider=1000)
_STOCKING = (
    _NUMBER,
    Setting("age", "Age", "whole", always=True),
    Setting("survival", "Fish that survive release", "share", 1, always=True),
    _COST_PER_FISH,
    *_WHERE,
)
_REMOVAL = (_NUMBER, Setting("min_length", "Minimum length", "length", 203.2), _COST_PER_FISH, _AGES, *_WHERE)
_WEIR = (Setting("efficiency", "Spawners stopped", "share", always=True, slider=1), _YEARLY_COST, _SPECIES, _SECTION)
_HABITAT = (Setting("capacity", "Scale the capacity to", "percent", always=True, slider=3), _YEARLY_COST, *_WHERE)

RULES = {
    "release": RuleKind("Releases", "release window", _RELEASE),
    "regulations": RuleKind("Regulations", "regulation", _REGULATION),
    "fishing": RuleKind("Anglers", "fishing rule", _FISHING),
    "stocking": RuleKind("Stocking", "stocking", _STOCKING),
    "removals": RuleKind("Removals", "removal", _REMOVAL),
    "weirs": RuleKind("Weirs", "weir", (*_WEIR, _YEARS, _WHEN)),
    "habitat": RuleKind("Habitat work", "habitat work", _HABITAT),
}
GOAL = (
    Setting("label", "Name", "text", always=True),
    _MEASURE,
    *_one_of(
        Setting("at_least", "Reaches at least", "level", slider=1),
        Setting("above", "Rises above", "level", slider=1),
        Setting("at_most", "Is at most", "level", slider=1),
        Setting("below", "Falls below", "level", slider=1),
    ),
    Setting("by", "By the year", "whole", always=True, hint="Blank for the end of the run"),
    Setting("for_years", "Years running", "whole", 1, always=True),
)
RUN = (
    Setting("title", "Title", "text", always=True),
    Setting("years", "Years", "whole", 30, always=True),
    Setting("replicates", "Replicates", "whole", 1000, always=True),
    Setting("seed", "Seed", "whole", 1, always=True),
)
