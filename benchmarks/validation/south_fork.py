"""South Fork Snake River trout."""

import numpy as np
import pandas as pd
from common import ROOT, Figure, field_data, shown, yearly_means

from riversim import estimators as e
from riversim.study.document import read_document

TITLE = "South Fork Snake River trout"
SOURCE = "High, Schrader, Garren and Fredericks 2008, Idaho Fish and Game report 08-134."


SPECIES = ("cutthroat", "rainbow", "brown")


def figures() -> list[Figure]:
    return [*chapman(), *indices(), *exploitation(), *flows(), *calibrated()]


def chapman() -> list[Figure]:
    marks = field_data("south_fork/mark_recapture.csv")
    rows = field_data("south_fork/autumn_abundance.csv").query("method == 'chapman'").merge(marks)
    found = []
    for row in rows.itertuples():
        result = e.chapman(row.marked, row.caught, row.recaptured, interval="normal")
        half_width = 1.96 * result.se
        found.append(
            Figure(
                f"Chapman estimate ± 1.96 SE: {row.section.title()}, {row.species}, {row.year}",
                f"{shown(row.estimate)} ± {shown(row.ci95_half_width)}",
                f"{shown(result.estimate)} ± {shown(half_width)}",
                f"Rounding: it is {half_width:.2f}." if 0.5 < abs(half_width - row.ci95_half_width) < 1 else "",
            )
        )
    return found


def yearlings() -> pd.DataFrame:
    """A row a year, with columns (estimate or method, species)."""
    table = field_data("south_fork/autumn_abundance.csv").query("section == 'conant' and ages == '1'")
    return table.pivot(index="year", columns="species")


def indices() -> list[Figure]:
    last = yearlings().estimate.loc[2007]
    sites = field_data("south_fork/spring_2007_density.csv")
    totals = [e.trapezoids(rows.km_below_dam, rows.fish_per_km) for _, rows in sites.groupby("species", sort=False)]
    weirs = e.weir_efficiency(caught=475, marked=466), e.weir_efficiency(caught=71, marked=14)
    return [
        Figure(
            "YCT index, 2007", "0.933", shown(e.yct_index(last.cutthroat, last.rainbow, 279, 1096).estimate, digits=3)
        ),
        Figure(
            "Cutthroat, rainbow and brown trout in 64 km, by trapezoids",
            "43,805; 49,145; 36,187",
            shown(*(total.estimate for total in totals)),
            "The printed densities are rounded to whole fish.",
        ),
        Figure(
            "Palisades and Pine Creek weirs, 2007, per cent",
            "98.1; 19.7",
            shown(*(100 * one.estimate for one in weirs), digits=1),
        ),
    ]


def exploitation() -> list[Figure]:
    def corrected(tag_removal: float) -> str:
        result = e.exploitation(1000, 59, reporting=0.62, tag_loss=0.162, tagging_deaths=0.15, tag_removal=tag_removal)
        return f"{result.estimate:.1%}"

    by_equation = 18 / 0.62 / 456
    return [
        Figure("Rainbow exploitation, 2007, with no term for tags that anglers removed", "13.4%", corrected(0)),
        Figure(
            "The same with the printed removal of 39.1%",
            "13.4%",
            corrected(0.391),
            "The report's equation 11 has this term, but its result leaves it out.",
        ),
        Figure(
            "The same with removal by the report's equation 10",
            "13.4%",
            corrected(by_equation),
            f"18 tags of 456, at a reporting rate of 0.62, are {by_equation:.1%} and not 39.1%.",
        ),
    ]


def slope(flow: pd.Series, response: pd.Series) -> str:
    both = pd.concat([flow, response], axis=1).dropna().to_numpy(dtype=float)
    fit = e.flow_response(*both.T)
    return f"{fit.estimate:.2f} ± {fit.se:.2f} (n = {len(both)})"


def flows() -> list[Figure]:
    metrics, fish = field_data("south_fork/flow_metrics.csv").set_index("year"), yearlings()
    printed = field_data("south_fork/freshets.csv").set_index("year").heise_max_min_ratio.loc[2004:2006]
    at_birth, measured = metrics.heise_max_min_ratio.shift(1), fish.method != "cohort_analysis"
    ratio = fish.estimate.cutthroat / fish.estimate.rainbow
    recorded = metrics.heise_max_min_ratio[printed.index]
    return [
        Figure(
            "Max:min flow ratio at Heise, 2004 to 2006",
            shown(*printed, digits=1),
            shown(*recorded, digits=1),
            f"Within {np.abs(recorded / printed - 1).max():.0%}. The report used USGS's record and the project uses "
            "Reclamation's. The report's results section gives 11.4 for 2006; its discussion shows that to be 2007's.",
        ),
        Figure(
            "Power of the flow ratio in cutthroat over rainbow yearlings, ± SE, all years",
            "–",
            slope(at_birth, ratio),
            "The report expects an effect, and gives no coefficient.",
        ),
        Figure(
            "The same without the years filled in by cohort analysis",
            "–",
            slope(at_birth, ratio[measured.cutthroat & measured.rainbow]),
            "The effect rests on those years. The [calibrations](south-fork.md#the-freshet) estimate it both ways.",
        ),
        Figure(
            "Power of first-winter flow in cutthroat yearlings, measured years to 2006",
            "–",
            slope(metrics.irwin_preceding_dec_feb_m3s.loc[:2006], fish.estimate.cutthroat[measured.cutthroat]),
            "The report gives no coefficient.",
        ),
    ]


def replay(quantity: str, **keys: str) -> pd.DataFrame:
    """The calibrated river's mean by year and species, from its fitted start, with year classes left to chance."""
    calibration = read_document(ROOT / "calibration/south_fork/calibration.yaml").data
    best = field_data("south_fork/fitted/parameters.csv").set_index("parameter").best
    initial = [
        rule | {"numbers": [float(best[f"initial.{index}.numbers.0"]), *[float(best[f"older_{rule['species']}"])] * 3]}
        for index, rule in enumerate(calibration["initial"])
    ]
    survey = {"quantity": quantity, "section": "conant", "season": "autumn"} | keys
    means = yearly_means(
        "calibration/south_fork/fitted/river.yaml",
        replicates=400,
        hydrology={"sequence": "historical"},
        initial=initial,
        measures={name: survey | {"species": name} for name in SPECIES},
        **{key: calibration[key] for key in ("start_year", "years", "management")},
    )
    return pd.DataFrame(means, index=range(1984, 2008))


def calibrated() -> list[Figure]:
    surveys = field_data("south_fork/autumn_abundance.csv").query("section == 'conant' and ages == '1+'")
    counted, fish = surveys.pivot(index="year", columns="species", values="estimate"), replay("abundance", ages="1+")
    sizes = field_data("south_fork/size_structure.csv").query("section == 'conant'")
    periods = (slice(1989, 1991), slice(2002, 2007))
    return [
        *(
            Figure(
                f"{name.title()} trout at Conant, means of 1989–91 and 2002–07",
                shown(*(counted[name].loc[years].mean() for years in periods)),
                shown(*(round(fish[name].loc[years].mean(), -2) for years in periods)),
                "The calibrated river run from 1984, without its fitted year classes."
                if name == SPECIES[0]
                else "As above.",
            )
            for name in SPECIES
        ),
        Figure(
            "Mean QSD at Conant, 1986–2007: cutthroat, rainbow, brown",
            shown(*sizes.groupby("species").qsd_percent.mean()[list(SPECIES)]),
            shown(*replay("qsd").loc[1986:, list(SPECIES)].mean()),
            "Growth is assumed, and QSD was not fitted.",
        ),
    ]
