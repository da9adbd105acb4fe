"""The methods of `riversim estimate` for mortality, movement, growth and trends. The samples are made up."""

from riversim.cli.estimate_spec import COUNT, LENGTH, Column, Form, Method, Option, SecondTable, numbers

_TOTAL_SURVIVAL = "In the species. This survival includes fishing: if anglers kill fish, use split-mortality."
_IN_SPECIES = "In the species."

_AGE = Column("age", "age_years?|age_yrs?")
_AT_AGE = (Form((_AGE, Column("catch", "count|frequency")), "one row an age", reader="catch_at_age"),)
_AT_AGE_SAMPLE = "age,catch 2,210 3,118 4,57 5,33 6,14 7,8"
_AGES = Option("ages", str, "The ages to use, as 2-6 or 3+. All by default.")

_WEIGHT = Column("weight", "(mean_)?weight|wt|mass", dimension="weight", unit="g")
_GROWTH = (
    Form(
        (_AGE, LENGTH, Column("date", kind="date", optional=True)),
        "one row a fish; with --birthday, a date adds the time since the birthday to a whole age",
        reader="growth",
    ),
)
_BIRTHDAY = "The start of the species' recruitment season, as MM-DD."
_MEANS = Option("means", bool, "The lengths are means, so they say nothing of the spread among fish.")

_STOCK = (Form((Column("stock", "spawners|eggs"), Column("recruits")), "one row a year class"),)
_STOCK_SAMPLE = (
    "eggs,recruits 100000,830 200000,1500 300000,1650 500000,2700 700000,2600 1000000,3600 1400000,3300 2000000,4200"
)
_EGGS = (Option("eggs_per_spawner", float, "Turns the stock into eggs for the river file.", in_table=True),)
_PER_EGG = "In the species' recruitment. Right only if the stock is eggs or --eggs-per-spawner was given."
_YEARLY = (Form((Column("year"), Column("count", "redds|estimate|spawners")), "one row a year"),)
_YEARLY_SAMPLE = "year,count 2010,12 2011,19 2012,24 2013,41 2014,49 2015,72 2016,78 2017,95 2018,92 2019,104"
_WEIGHT_SE = Column("weight_se", optional=True, dimension="weight", unit="g")

MORTALITY = (
    Method(
        "catch-curve",
        "Total mortality Z from the slope of the catch at age.",
        _AT_AGE,
        _AT_AGE_SAMPLE,
        (_AGES, Option("weighted", bool, "Give the scarce old ages less weight.")),
        fragment_note=_TOTAL_SURVIVAL,
    ),
    Method(
        "chapman-robson",
        "Total mortality Z from the mean age of the catch.",
        _AT_AGE,
        _AT_AGE_SAMPLE,
        (_AGES, Option("variant", str, "smith (the default), hoenig or original.")),
        fragment_note=_TOTAL_SURVIVAL,
    ),
    Method(
        "tag-survival",
        "Survival from one release's tag returns in two years.",
        (Form(numbers("first_year", "second_year"), "one row a release: the tags returned in each year", True),),
        "first_year,second_year 64,23",
        fragment_note=_TOTAL_SURVIVAL,
    ),
    Method(
        "two-release-survival",
        "Survival from two releases of tags, a year apart.",
        (
            Form(
                numbers("first_tagged", "second_tagged", "first_returned", "second_returned"),
                "one row a pair of releases; both returns are those made after the second",
                each_row=True,
            ),
        ),
        "first_tagged,second_tagged,first_returned,second_returned 500,450,21,52",
        fragment_note=_TOTAL_SURVIVAL,
    ),
    Method(
        "abundance-survival",
        "Apparent survival between two estimates of abundance.",
        (Form(numbers("before", "after") + numbers("before_se", "after_se", optional=True), "one row a pair", True),),
        "before,before_se,after,after_se 42000,3900,9100,1100",
    ),
    Method(
        "exploitation",
        "The share of fish harvested, from tag returns.",
        (
            Form(
                numbers("tagged", "returned") + numbers("reward_tagged", "reward_returned", optional=True),
                "one row a release; returned counts the tags of fish that were kept",
                each_row=True,
            ),
        ),
        "tagged,returned 600,48",
        (
            Option("reporting", float, "The share of tags that anglers report.", in_table=True),
            Option("reporting_se", float, "Its standard error.", in_table=True),
            Option("tag_loss", float, "The share of tags shed.", in_table=True),
            Option("tag_loss_se", float, "Its standard error.", in_table=True),
            Option("tagging_deaths", float, "The share of fish that die of tagging.", in_table=True),
            Option("tagging_deaths_se", float, "Its standard error.", in_table=True),
            Option("tag_removal", float, "The share of tags taken off fish that were released.", in_table=True),
        ),
        "--reporting 0.55 --tag-loss 0.1",
    ),
    Method(
        "split-mortality",
        "Fishing mortality F, and M, from Z and exploitation.",
        (
            Form(
                numbers("z", "exploitation") + numbers("z_se", "exploitation_se", optional=True),
                "one row a population; exploitation is a share, as 0.15",
                each_row=True,
            ),
        ),
        "z,z_se,exploitation,exploitation_se 0.9,0.08,0.16,0.02",
        fragment_note="In the species. This is survival without fishing.",
    ),
    Method(
        "movement",
        "Movement and apparent survival between sections.",
        (
            Form(
                (
                    *(Column(name, kind="text") for name in ("recapture_season", "marked_in", "recaptured_in")),
                    Column("recaptures"),
                    Column("parameter", kind="text", optional=True),
                ),
                "one row a route; a route with no row had none; rows that name the same parameter share it",
                reader="movement",
            ),
        ),
        "recapture_season,marked_in,recaptured_in,recaptures autumn,upper,upper,71 autumn,upper,lower,6 "
        "autumn,lower,lower,38 autumn,lower,upper,5",
        (
            Option("stay", str, "Staying differs by section and period (section, the default), or by period."),
            Option("move", str, "Moving has one chance (one, the default), or differs by period or by route."),
            Option("variant", str, "hilborn (the default), or mitro for the bookkeeping of Mitro (1999)."),
            Option("add_one", bool, "Add 1 to every count and prediction, as Mitro did."),
        ),
        "--releases releases.csv",
        second=SecondTable(
            "releases",
            Form(
                (
                    *(Column(name, kind="text") for name in ("release_season", "recapture_season", "section")),
                    *numbers("marks_released", "capture_probability_at_recapture"),
                ),
                "one row a section and period",
            ),
            required=True,
            sample="release_season,recapture_season,section,marks_released,capture_probability_at_recapture "
            "summer,autumn,upper,900,0.1 summer,autumn,lower,700,0.08",
        ),
        fragment_note="In the species; add the ages marked. A section with too few recaptures has no rule.",
    ),
)

GROWTH = (
    Method(
        "von-bertalanffy",
        "Growth in length. The estimate is L∞.",
        _GROWTH,
        "age,length 1,148 1,165 2,251 2,238 3,322 3,305 4,361 5,402 6,431 7,440",
        (Option("birthday", str, _BIRTHDAY, in_table=True), _MEANS),
        fragment_note="In the species. Right only if age was years since the birthday, with its fraction.",
    ),
    Method(
        "seasonal-growth",
        "The same, faster in one season.",
        _GROWTH,
        "age,length 0.25,80 0.5,98 0.75,110 1,151 1.25,192 1.5,206 1.75,218 2,243 2.25,275 2.75,292 3.25,333 4.25,376",
        (Option("birthday", str, _BIRTHDAY, in_table=True, required=True), _MEANS),
        "--birthday 07-01",
        fragment_note=_IN_SPECIES,
    ),
    Method(
        "length-weight",
        "Weight as a power of length. The estimate is the exponent.",
        (Form((LENGTH, _WEIGHT), "one row a fish"),),
        "length,weight 150,38 205,91 260,197 310,305 365,530 420,760",
        fragment_note=_IN_SPECIES,
    ),
    Method(
        "fecundity",
        "Eggs as a power of length. The estimate is the exponent.",
        (Form((LENGTH, Column("eggs", "fecundity")), "one row a female"),),
        "length,eggs 280,790 320,1010 350,1480 390,1700 430,2450 470,2790",
        fragment_note="In the species' spawning.",
    ),
    Method(
        "age-length-key",
        "The share of each age, from the ages of some fish.",
        (Form((LENGTH, _AGE, COUNT), "one row a fish, or a count of fish alike; no age if it was not aged"),),
        "length,age,count 160,1,10 160,,85 210,1,6 210,2,4 210,,52 260,2,9 260,3,1 260,,31 310,3,8",
        (
            Option(
                "bin_width", str, "The width of a length class, as 10 or '1 in'. 25 mm by default.", dimension="length"
            ),
        ),
    ),
    Method(
        "age-split",
        "The length that separates two ages.",
        (Form((LENGTH, _AGE), "one row a fish"),),
        "length,age 120,0 135,0 148,0 160,0 171,0 184,0 166,1 179,1 192,1 205,1 221,1",
        (Option("younger", float, "The oldest age below the split. The youngest present by default."),),
    ),
    Method(
        "qsd",
        "Quality stock density, in percent.",
        (Form((LENGTH, COUNT), "one row a fish, or a count of fish alike"),),
        "length,count 180,40 230,66 300,51 370,28 420,17 460,6",
        (
            Option("quality", str, "Quality length, as 406 or '16 in'. 406 mm by default.", dimension="length"),
            Option("stock", str, "Stock length. 203 mm by default.", dimension="length"),
        ),
    ),
)

TRENDS = (
    Method(
        "beverton-holt",
        "Recruits that level off as the stock grows. The estimate is alpha.",
        _STOCK,
        _STOCK_SAMPLE,
        _EGGS,
        spans=("year",),
        fragment_note=_PER_EGG,
    ),
    Method(
        "ricker",
        "Recruits that fall again at high stock. The estimate is alpha.",
        _STOCK,
        _STOCK_SAMPLE,
        _EGGS,
        spans=("year",),
        fragment_note=_PER_EGG,
    ),
    Method("trend", "The log-linear yearly rate of change in a count.", _YEARLY, _YEARLY_SAMPLE, spans=("year",)),
    Method(
        "logistic-trend",
        "The level at which a rising count will settle.",
        _YEARLY,
        _YEARLY_SAMPLE,
        (Option("goal", float, "Also give the year in which the curve passes this count.", in_table=True),),
        spans=("year",),
    ),
    Method(
        "flow-response",
        "The response of fish to a flow metric, and the range it rests on.",
        (
            Form(
                (Column("flow", "discharge|release", dimension="flow", unit="m3/s"), Column("response", "estimate")),
                "one row a year",
            ),
        ),
        "flow,response 12,4100 14,5900 15,5600 17,8200 18,8100 20,11000 21,10400 23,13900",
        (
            Option("form", str, "power (the default) or linear."),
            Option("metric", str, "The flow metric's name in the river file."),
            Option("reference", str, "The flow at which the effect is 1. The mean by default.", dimension="flow"),
            Option("predict", str, "Also predict one year at this flow, as 20 or '700 cfs'.", dimension="flow"),
        ),
        "--metric late_winter",
        spans=("year",),
        fragment_note="In the capacity, survival or recruitment it acts on, whose own value goes with the reference.",
    ),
    Method(
        "production",
        "The grams of fish that a cohort grows.",
        (
            Form(
                (
                    Column("week"),
                    Column("number", "estimate"),
                    Column("number_se", "se", optional=True),
                    Column("weight", _WEIGHT.also, optional=True, dimension="weight", unit="g"),
                    _WEIGHT_SE,
                ),
                "one row a sample of a cohort; the mean weights are here, or in --weights",
                reader="production",
            ),
        ),
        "week,number,number_se,weight,weight_se 14,220,25,12,0.8 26,170,19,27,1.3 38,120,15,46,2.1 46,105,14,50,2.4",
        (
            Option("start", float, "The first week of the period.", in_table=True),
            Option("end", float, "The last week of the period.", in_table=True),
            Option("eggs_shed", float, "The grams of eggs shed in the period.", in_table=True),
            Option("w_inf", float, "Fit Bernard's curves, with this asymptotic weight in grams.", in_table=True),
            Option("weight_period", float, "The weeks in their cycle of weight. 52 by default.", in_table=True),
            Option("number_period", float, "The weeks in a cycle of migration. None by default.", in_table=True),
        ),
        spans=("year", "season", "ages"),
        splits=("cohort", "year_class"),
        second=SecondTable(
            "weights", Form((Column("week", argument="weight_week"), _WEIGHT, _WEIGHT_SE), "mean weights")
        ),
    ),
    Method(
        "net-export",
        "The grams of fish that left through a trap, less those that came in.",
        (
            Form(
                tuple(Column(name, dimension="weight", unit="g") for name in ("emigrant_biomass", "immigrant_biomass")),
                "one row a cohort, or several that add up",
            ),
        ),
        "emigrant_biomass,immigrant_biomass 2400,650",
        splits=("cohort", "year_class"),
    ),
    Method(
        "emergence",
        "The days from spawning to emergence, from water temperature.",
        (
            Form(
                (Column("date", "datetime|date_time", kind="date"), Column("temperature", "(water_)?temp(erature)?.*")),
                "one row a day or a reading, in °C; head the column temperature_f for °F",
                reader="temperatures",
            ),
        ),
        "date,temperature 2024-04-01,9.5 2024-04-02,10.1 2024-04-03,10.4 2024-04-04,11.0 2024-04-05,10.8",
        (
            Option("spawned", str, "The day of peak spawning, as 2024-04-01.", in_table=True, required=True),
            Option("degree_days", float, "The °C·days that development takes; about 600 for rainbow trout.", True),
            Option("base", float, "The °C below which nothing develops. 0 by default."),
            Option("days_at", str, "Or the days it takes at some temperatures, as 5=95,8=62,11=41."),
            Option("cv", float, "How well that requirement is known, as 0.1. It sets the interval."),
        ),
        "--spawned 2024-04-01 --degree-days 40",
        spans=("year", "season"),
        splits=("site", "station"),
    ),
    Method(
        "yct-index",
        "The South Fork Snake's index of cutthroat recruitment.",
        (
            Form(
                numbers("cutthroat", "rainbow", "cutthroat_caught", "all_caught")
                + numbers("cutthroat_se", "rainbow_se", optional=True),
                "one row a year: yearlings estimated in the section, then yearlings caught",
                each_row=True,
            ),
        ),
        "cutthroat,cutthroat_se,rainbow,rainbow_se,cutthroat_caught,all_caught 2600,310,1900,280,300,950",
    ),
    Method(
        "weir-efficiency",
        "The share of a spawning run that a weir stops.",
        (
            Form(
                numbers("caught", "marked"),
                "one row a run: spawners caught above the weir, and those marked at it",
                True,
            ),
        ),
        "caught,marked 140,112",
    ),
)
