"""Spawn Creek trout."""

import numpy as np
from common import Figure, field_data, shown, yearly_means

from riversim import estimators as e

TITLE = "Spawn Creek trout"
SOURCE = """\
Bernard 1976, MS thesis, Utah State University. Weights are in grams. The daily temperatures and the catches by pass are
not printed, so its dates of emergence and its two-pass estimates cannot be worked out again."""

SEASON_1973 = {"start": 15, "end": 47}  # weeks from 1 January 1973: 13 April to 20 November
W_INF = {"cutthroat": 622, "brown": 504, "brook": 353}


def figures() -> list[Figure]:
    return [*export(), *asymptotic_weights(), printed_curves(), *refitted_production(), *river_file()]


def export() -> list[Figure]:
    trap = field_data("spawn_creek/trap.csv")

    def net(rows: str) -> str:
        chosen = trap.query(rows).itertuples()
        return shown(*(e.net_export([row.emigrant_biomass_g], [row.immigrant_biomass_g]).estimate for row in chosen))

    return [
        Figure(
            "Net export of cutthroat, year classes 1974 to 1968",
            "269; 67; 135; 2,790; −150; −434; −1,028",
            net("species == 'cutthroat'"),
        ),
        Figure(
            "Net export of brown trout, 1972 to 1970", "−170; −222; −292", net("species == 'brown' and cohort <= 1972")
        ),
    ]


def asymptotic_weights() -> list[Figure]:
    """From lengths at a condition factor of 1, as in the river file."""
    found = []
    for species, birthday, day in (("cutthroat", "06-20", 170), ("brook", "04-01", 90)):
        rows = field_data("spawn_creek/weights.csv").query(f"species == '{species}'")
        age = 1973 - rows.cohort + (7 * (rows.week - 0.5) - day) / 365
        fit = e.seasonal_growth(age, np.cbrt(rows.mean_weight_g / 1e-5), birthday=birthday, means=True)
        grams, low, high = (shown(1e-5 * length**3) for length in (fit.estimate, fit.lower95, fit.upper95))
        why = f"Bernard averaged Walford plots. This is one curve through all the weights; 95% limits {low} to {high}."
        found.append(Figure(f"W∞ of {species} trout", str(W_INF[species]), grams, why))
    return found


def printed_curves() -> Figure:
    """Tables 16 and 22."""
    grown = e.production_integral(
        lambda t: 60.8 * np.exp(-0.03674 * t),
        lambda t: 353 * (1 + 0.402 * np.sin(2 * np.pi * (t - 25.3) / 49.6)) * (1 - np.exp(-0.0027 * (t + 225))) ** 3,
        **SEASON_1973,
    )
    return Figure(
        "Production of the 1971 brook trout in the season of 1973, from the printed curves",
        "696",
        shown(grown),
        "The printed coefficients do not give table 24, even before 128 g of eggs are added. "
        "The integral is tested on closed forms.",
    )


def refitted_production() -> list[Figure]:
    """The year classes that were counted and weighed from April 1973 on."""
    published = field_data("spawn_creek/published_production.csv").set_index(["species", "cohort"]).season_1973_g
    eggs = field_data("spawn_creek/eggs_shed.csv").query("year == 1973").set_index(["species", "cohort"]).eggs_shed_g
    weights = field_data("spawn_creek/weights.csv").groupby(["species", "cohort"])
    found: list[Figure] = []
    for key, counts in field_data("spawn_creek/abundance.csv").groupby(["species", "cohort"]):
        if counts.week.min() <= SEASON_1973["start"]:
            weighed, shed = weights.get_group(key), eggs.get(key, 0)
            result = e.production(
                counts.week,
                counts.estimate,
                weighed.mean_weight_g,
                weight_week=weighed.week,
                eggs_shed=shed,
                **SEASON_1973,
            )
            why = "Follows the samples, where Bernard integrated curves fitted through both years."
            why = "As above." if found else why
            why += f" Includes {shown(shed)} g of eggs." if shed else ""
            if result.parameters["end"] < SEASON_1973["end"]:
                why += f" The samples end in week {result.parameters['end']:.0f}."
            found.append(
                Figure(
                    f"Production in 1973 from the observations: {key[0]}, {key[1]}",
                    shown(published[key]),
                    shown(result.estimate),
                    why,
                )
            )
    return found


def river_file() -> list[Figure]:
    creek = {"species": "cutthroat", "section": "creek"}
    measures = {
        "fry": {"quantity": "emigrants", "ages": 0} | creek,
        "eggs": {"quantity": "eggs"} | creek,
        "by_fry": {"quantity": "production", "section": "creek", "ages": 0},
        "production": {"quantity": "production", "section": "creek"},
    }
    found = yearly_means("scenarios/rivers/spawn_creek.yaml", years=20, replicates=200, measures=measures)
    totals = field_data("spawn_creek/published_production.csv").query("species != 'brown'")
    eggs = field_data("spawn_creek/eggs_shed.csv").query("species == 'cutthroat'").groupby("year").eggs_shed_g.sum()
    return [
        Figure(
            "Cutthroat fry that leave the creek in a year",
            "229",
            shown(round(found["fry"].mean(), -1)),
            "The mean of the river file, whose values were chosen to match. It is no test.",
        ),
        Figure(
            "Cutthroat eggs shed, 1973 and 1974",
            shown(*eggs),
            shown(round(found["eggs"].mean() * 0.054, -2)),
            "The mean of the river file, in which half the adults are female and all spawn each year.",
        ),
        Figure(
            "Production of cutthroat and brook trout, 1973 and 1974",
            shown(totals.season_1973_g.sum(), totals.season_1974_g.sum()),
            shown(round(1000 * found["production"].mean(), -3)),
            f"The river file runs high. Its fry make {shown(round(1000 * found['by_fry'].mean(), -3))} of this, "
            "and most die before they could be caught; Bernard calls his own figures for fry too low. "
            "Its fish never lose weight.",
        ),
    ]
