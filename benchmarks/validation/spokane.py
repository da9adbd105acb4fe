"""Spokane River rainbow trout."""

from common import Figure, field_data, shown, yearly_means

from riversim import estimators as e

TITLE = "Spokane River rainbow trout"
SOURCE = """\
"Effects of fluctuating flows on the population dynamics of rainbow trout in the Spokane River of Idaho", accepted in
1992."""


def figures() -> list[Figure]:
    return [*mortality(), *growth_and_flow(), *abundance(), standing_crop()]


def mortality() -> list[Figure]:
    def split(exploitation: float) -> str:
        result = e.split_mortality(1.35, exploitation)
        return f"{result.estimate:.3f}; {result.parameters['natural_mortality']:.2f}"

    table, rounded = field_data("spokane/tag_returns.csv"), "Z is printed to three digits."
    tags = table.reward_released
    returned = (tags * table.reward_returned_percent / 100).round().sum()
    return [
        Figure(
            "Exploitation from reward tags",
            "9.2%",
            f"{e.exploitation(tags.sum(), returned, reporting=1).estimate:.1%}",
            f"The rows of its table 3 give {returned:.0f} returns of {tags.sum()} tags.",
        ),
        Figure("F and M from Z 1.35 and exploitation 0.092", "0.167; 1.18", split(0.092), rounded),
        Figure("The same with exploitation 0.188", "0.342; 1.01", split(0.188), rounded),
    ]


def growth_and_flow() -> list[Figure]:
    means = field_data("spokane/length_at_age.csv").query("sample_year == 1985")
    fit = e.von_bertalanffy(means.age, means.mean_fork_length_mm, means=True)
    ratios = yearly_means(
        "scenarios/rivers/spokane.yaml",
        start_year=1984,
        years=3,
        hydrology={"sequence": "historical"},
        measures={"ratio": {"quantity": "flow_metric", "metric": "spring_flow"}},
    )["ratio"]
    return [
        Figure(
            "L∞ in mm, k and t0 from the mean lengths of 1985",
            "–",
            f"{fit.estimate:.1f}; {shown(fit.parameters['k'], fit.parameters['t0'], digits=3)}",
            "The study prints the means, and no curve.",
        ),
        Figure(
            "Year classes of 1984, 1985 and 1986",
            "strong; weaker; weakest",
            shown(*ratios, digits=2),
            "The study only ranks them. These are incubation flow over spawning flow, at a gauge below the reach.",
        ),
    ]


def abundance() -> list[Figure]:
    fry = e.quadrats([0, 1, 2], frequency=[188, 7, 15], total_units=1694)  # any spread of the 37 gives the same total
    return [
        Figure(
            "Fish of age 1 and older, from 1,014 marked, 1,950 examined and 111 recaptured",
            "19,029",
            shown(e.chapman(1014, 1950, 111).estimate),
            "The study sums size groups that it does not print. This pools them.",
        ),
        Figure(
            "Fry in 1986, from 37 seen in 210 of 1,694 quadrats",
            "315",
            shown(fry.estimate),
            "The study sums six strata that it does not print. This pools them. Both are far below the 10,000 needed.",
        ),
    ]


def standing_crop() -> Figure:
    survey = {"ages": "1+", "season": "autumn"}
    found = yearly_means(
        "calibration/spokane/fitted/river.yaml",
        start_year=1980,
        years=6,
        replicates=400,
        hydrology={"sequence": "historical"},
        measures={"fish": {"quantity": "abundance"} | survey, "kg": {"quantity": "biomass", "over": "fish"} | survey},
    )
    grams = 1000 * found["kg"][-1]
    return Figure(
        "Standing crop in autumn 1985, g/m²",
        "5.2",
        shown(19029 * grams / (7900 * 58.8), digits=1),
        f"19,029 fish in 7.9 km by 58.8 m, at the calibrated river's mean weight of {shown(grams)} g. "
        "Weight was not fitted, and this run has no fishing and leaves year classes to chance.",
    )
