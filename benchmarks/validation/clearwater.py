"""North Fork Clearwater bull trout."""

import math
from typing import Any

import numpy as np
from common import Figure, shown, yearly_means

from riversim import estimators as e

TITLE = "North Fork Clearwater bull trout"
SOURCE = """\
Erhardt and Scarnecchia 2014, North American Journal of Fisheries Management 34:482–492. Its text gives t0 the opposite
sign to its table 1, and swaps the doubling and halving of β. riversim follows the table."""

MEASURES = {"adults": {"quantity": "abundance", "ages": "5+"}}
MODELS = (7.73e-7, 1.23e-6)  # beta
GOAL = 5000


def figures() -> list[Figure]:
    return [*age_model(), *logistic_curve()]


def without_chance(changes: dict[str, Any], **study: Any) -> dict[str, np.ndarray]:
    own = {f"river.species.bull.{key}": value for key, value in ({"recruitment.sd": 0} | changes).items()}
    return yearly_means("scenarios/rivers/clearwater.yaml", own, **({"measures": MEASURES} | study))


def equilibria(*, plus_group: bool) -> list[float]:
    return [without_chance({"recruitment.beta": beta, "plus_group": plus_group})["adults"][0] for beta in MODELS]


def eggs_at_500_mm() -> float:
    """Of two spawners, one of them female, in a river where every fish is that long."""
    measures = {"eggs": {"quantity": "eggs", "over": "spawners"}, "spawners": {"quantity": "spawners"}}
    return 2 * without_chance({"growth.l_inf": 500, "growth.k": 20}, measures=measures)["eggs"][0]


def age_model() -> list[Figure]:
    accumulating, dying = equilibria(plus_group=True), equilibria(plus_group=False)
    rising = without_chance({}, start_year=2005, years=60, initial={"total": 2550, "ages": "5+"})["adults"]
    return [
        Figure("Eggs of a 500 mm female", "2,316", shown(eggs_at_500_mm())),
        Figure(
            "Adults at equilibrium, models 1 and 2",
            "5,716; 3,592",
            shown(*accumulating),
            f"{accumulating[0] / 5716 - 1:.1%} above, with age 12 accumulating. The paper's bookkeeping is not stated.",
        ),
        Figure(
            "The same if fish die after age 12",
            "5,716; 3,592",
            shown(*dying),
            "The published values lie between the two.",
        ),
        Figure(
            "Model 1 over model 2", shown(5716 / 3592, digits=3), shown(accumulating[0] / accumulating[1], digits=3)
        ),
        Figure(
            "Model 1 passes 5,000 adults",
            "2019",
            str(2005 + int(np.argmax(rising >= GOAL))),
            "The ages of 2005 are not printed. This starts 2,550 adults at the ages of the equilibrium; "
            "a growing stock has more young fish, and gets there sooner.",
        ),
    ]


def logistic_curve() -> list[Figure]:
    years = np.arange(1994, 2009)
    spawners = e.logistic_curve(years, rate=0.354, capacity=3911, known_year=2004, known_count=1977)
    adults = e.logistic_trend(years, spawners / 0.75, goal=GOAL)
    return [
        Figure(
            "Logistic curve: spawners in 1994",
            "112",
            shown(spawners[0], digits=1),
            "The printed rate has three digits.",
        ),
        Figure("Logistic curve: adults at capacity", "5,215", shown(adults.estimate)),
        Figure(
            "The logistic curve passes 5,000 adults",
            "by 2015",
            str(math.ceil(adults.parameters["goal_year"])),
            "The printed curve gets there two years before the date in the text.",
        ),
    ]
