"""Henrys Fork rainbow trout."""

import numpy as np
from common import Figure, field_data, shown, yearly_means

from riversim import estimators as e

TITLE = "Henrys Fork rainbow trout"
SOURCE = "Mitro 1999, PhD thesis, Montana State University. Flows are in m³/s."


def figures() -> list[Figure]:
    return [*flow_relation(), *calibrated(), *flow_record(), *movement(), *abundance()]


def winter_flows(window: str) -> np.ndarray:
    table = field_data("henrys_fork/winter_discharge.csv")
    return table[table.window == window].mean_m3s.to_numpy()


def spring_fish() -> np.ndarray:
    table = field_data("henrys_fork/age0_abundance.csv")
    return table.query("season == 'spring' and section == 'box_canyon'").estimate.to_numpy()


def line(fit: e.Estimate) -> str:
    values = ((fit.parameters["r2"], 4), (fit.estimate, 1), (fit.parameters["intercept"], 0))
    return "; ".join(shown(value, digits=digits) for value, digits in values)


def flow_relation() -> list[Figure]:
    late, fish = winter_flows("01-15/03-31"), spring_fish()
    three = e.flow_response(late[:3], fish[:3], form="linear", predict=late[3])
    early = e.flow_response(winter_flows("11-01/01-14")[:3], fish[:3], form="linear")
    more, less = (e.flow_response(late, fish, form="linear", predict=flow) for flow in (22.7, 18.7))
    return [
        Figure(
            "Spring fish on late-winter release, three winters: r², slope, intercept",
            "0.9997; 1,213.0; −12,887",
            line(three),
        ),
        Figure("That line's forecast for 1999", "11,980", shown(three.parameters["prediction"])),
        Figure("The same line through four winters", "0.9783; 1,177.9; −12,410", line(more)),
        Figure("On early-winter release, three winters: r²", "0.11", shown(early.parameters["r2"], digits=2)),
        Figure(
            "As a power of release; with the Buffalo River's 6 m³/s",
            "–",
            shown(*(e.flow_response(flow, fish).estimate for flow in (late, late + 6)), digits=2),
            "The river file uses a power, because the line falls below zero in most years.",
        ),
        Figure(
            "Spring fish had 1997–98 run at 17.0 then 22.7, as a multiple of those at 21.1 then 18.7",
            "–",
            shown(more.parameters["prediction"] / less.parameters["prediction"], digits=2),
            "The same water, moved to late winter, by the four-winter line.",
        ),
    ]


def calibrated() -> list[Figure]:
    spring = "quantity == 'abundance' and season == 'spring' and section == 'box_canyon'"
    fit, forecast = (field_data(f"henrys_fork/fitted/{name}.csv").query(spring) for name in ("fit", "hindcast"))
    inside, last = fit.predicted.between(fit.lower95, fit.upper95).sum(), forecast.iloc[-1]
    return [
        Figure(
            "Young trout in Box Canyon in spring, 1996 to 1999",
            shown(*fit.observed),
            shown(*fit.predicted.round(-2)),
            f"The shipped calibration. Inside the published intervals: {inside} of {len(fit)}.",
        ),
        Figure(
            "The same in 1999, forecast without that winter",
            shown(*forecast.observed),
            shown(round(last.forecast, -2)),
            f"The shipped hindcast. Its 90% interval is {shown(round(last.survey_p05, -2))} to "
            f"{shown(round(last.survey_p95, -2))}.",
        ),
    ]


def flow_record() -> list[Figure]:
    measures = {"late": {"quantity": "flow_metric", "metric": "late_winter"}}
    late = yearly_means(
        "scenarios/rivers/henrys_fork.yaml",
        start_year=1965,
        years=55,
        hydrology={"sequence": "historical"},
        measures=measures,
    )["late"]
    studied = winter_flows("01-15/03-31")
    fit = e.flow_response(studied, spring_fish(), form="linear")
    return [
        Figure(
            "Late-winter release, 1996 to 1999",
            shown(*studied, digits=1),
            shown(*late[30:34], digits=1),
            "Mitro used the gauge. The project's record is the reservoir's inflow less its change in storage.",
        ),
        Figure(
            "Of the 55 winters since 1965: as wet as the driest studied; with a negative number on the line",
            "–",
            shown(np.sum(late >= studied.min()), np.sum(fit.estimate * late + fit.parameters["intercept"] < 0)),
            "A comparison on the whole record is mostly extrapolation, and its report says so.",
        ),
    ]


def movement() -> list[Figure]:
    releases = field_data("henrys_fork/movement_releases.csv").to_dict("records")
    recaptures = field_data("henrys_fork/movement_recaptures.csv").to_dict("records")
    for row in recaptures:  # Mitro gives the one fish that wintered in Pinehaven the parameter for moving
        stayed = (row["recapture_season"], row["marked_in"], row["recaptured_in"]) == (
            "spring",
            "pinehaven",
            "pinehaven",
        )
        row["parameter"] = "move" if stayed else ""

    def fit(*, add_one: bool) -> str:
        results = e.movement(releases, recaptures, variant="mitro", stay="period", add_one=add_one)
        found = {one.labels["parameter"]: one.estimate for one in results}
        return shown(found["stay, summer to autumn"], found["stay, autumn to spring"], found["move"], digits=4)

    published = "1.0099; 0.0776; 0.0092"
    return [
        Figure(
            "Chance of staying to autumn; of staying the winter; of moving",
            published,
            fit(add_one=True),
            "One in the last digit. Both add 1 to every count.",
        ),
        Figure(
            "The same by the plain Poisson likelihood", published, fit(add_one=False), "Nothing is added to the counts."
        ),
    ]


def abundance() -> list[Figure]:
    table = field_data("henrys_fork/capture_frequencies.csv")
    chao = [
        e.chao_mt(
            frequencies=row.filter(regex=r"^f\d").dropna().tolist(), singles=row.filter(regex=r"^z\d").dropna().tolist()
        )
        for _, row in table.iterrows()
    ]
    limits = np.array([(one.lower95, one.upper95) for one in chao])
    apart = np.abs(limits - table[["published_lower95", "published_upper95"]].to_numpy()).max()
    return [
        Figure("Chao's Mt, 14 surveys", shown(*table.published_estimate), shown(*(one.estimate for one in chao))),
        Figure(
            "Their standard errors", shown(*table.published_se, digits=1), shown(*(one.se for one in chao), digits=1)
        ),
        Figure(
            "Their 95% limits: the largest difference, in fish",
            "0",
            shown(apart, digits=1),
            "The printed limits are whole fish, and seem to come from rounded estimates.",
        ),
        Figure(
            "Single-pass removal: fish for each 100 caught",
            shown(100 / 0.7334, digits=1),
            shown(e.single_pass(100, capture_probability=0.7334).estimate, digits=1),
        ),
    ]
