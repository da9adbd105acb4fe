"""The methods of `riversim estimate` that count fish. The samples are made up."""

from riversim.cli.estimate_spec import COUNT, LENGTH, Column, Form, Method, Option, numbers

_PLACES = ("site", "unit", "station", "area", "location")
_SURVEYS = (*_PLACES, "survey", "date")
_RUNS = numbers("marked", "caught", "recaptured")
_RUNS_MEAN = "caught is the whole recapture run, marked fish included"
_SIZE_GROUPS = "length,marked,caught,recaptured 175,120,110,8 225,210,190,21 275,180,170,27 325,90,100,19 375,40,45,10"

_CENSUS = (
    Form(
        (
            *numbers("caught", "recaptured"),
            Column("occasion", optional=True),
            Column("released_marked", optional=True, perhaps="marked|marks|m"),
            Column("marked_at_large", optional=True, perhaps="marked|marks|m"),
        ),
        "one row a run, in order; every fish is taken to go back marked unless a column says otherwise",
        reader="census",
    ),
)
_CENSUS_SAMPLE = "occasion,caught,recaptured 1,60,0 2,72,10 3,55,8 4,68,22 5,61,19"

_HISTORIES = (
    Form((Column("history", "capture_history|ch", kind="text"), COUNT), "one row a fish, as 01001", reader="histories"),
    Form((Column("occasion", kind="series"), COUNT), "one row a fish, 1 if caught and 0 if not", reader="histories"),
)
_HISTORY_SAMPLE = "history,count 100,52 010,61 001,47 110,9 101,7 011,8 111,2"
_F = Column("f", kind="series", argument="frequencies")
_F_MEANS = "one row a survey: f1 fish were caught once, f2 twice"
_WITH_CATCHES = Form(
    (_F, Column("n", kind="series", argument="catches")), _F_MEANS + "; n1 were caught on occasion 1", each_row=True
)

_PASS, _CATCH = Column("pass", "pass_number|run"), Column("catch", "caught")
_WIDE_PASSES = Column("pass", "catch|c|p", kind="series", argument="catch")
_REMOVAL = (Form((_PASS, _CATCH), "one row a pass", reader="passes"), Form((_WIDE_PASSES,), "one row a survey", True))
_REMOVAL_SAMPLE = "pass,catch 1,64 2,27 3,12"
_UNIT = Column("unit", "site|station", kind="text", optional=True)
_TOTAL_UNITS = Option("total_units", float, "How many units the section holds.", in_table=True, required=True)

MARK_RECAPTURE = (
    Method(
        "chapman",
        "Abundance from one marking run and one recapture run.",
        (Form(_RUNS, f"one row, or one for each size group; {_RUNS_MEAN}", reader="size_groups"),),
        "marked,caught,recaptured 420,380,52",
        (
            Option("pooled", bool, "Add up the size groups' counts, not their estimates."),
            Option("interval", str, "auto (to suit the counts; the default) or normal (± 1.96 SE)."),
        ),
        splits=_SURVEYS,
    ),
    Method(
        "efficiency-curve",
        "The same, with efficiency a smooth curve in length.",
        (Form((LENGTH, *_RUNS), f"one row a size group; {_RUNS_MEAN}"),),
        _SIZE_GROUPS,
        splits=_SURVEYS,
    ),
    Method(
        "schnabel",
        "Abundance from several runs, marking on each.",
        _CENSUS,
        _CENSUS_SAMPLE,
        (Option("plain", bool, "Leave out Chapman's correction."),),
        splits=_PLACES,
    ),
    Method("schumacher-eschmeyer", "The same, by regression.", _CENSUS, _CENSUS_SAMPLE, splits=_PLACES),
    Method(
        "m0",
        "Abundance from capture histories, with one capture probability.",
        (*_HISTORIES, Form((_F,), _F_MEANS + ", with a column for as many as there were occasions", each_row=True)),
        _HISTORY_SAMPLE,
        (Option("occasions", int, "How many occasions, if more than the f columns.", in_table=True),),
        splits=_PLACES,
    ),
    Method(
        "darroch-mt",
        "Capture probability varies by occasion.",
        (*_HISTORIES, _WITH_CATCHES),
        _HISTORY_SAMPLE,
        splits=_PLACES,
    ),
    Method(
        "chao-mt",
        "Capture probability varies by occasion, and recaptures are few.",
        (
            *_HISTORIES,
            Form(
                (_F, Column("z", kind="series", argument="singles")),
                _F_MEANS + "; z1 were caught on occasion 1 only",
                each_row=True,
            ),
        ),
        "f1,f2,f3,z1,z2,z3 160,24,2,52,61,47",
        splits=_PLACES,
    ),
    Method(
        "chao-mh",
        "Capture probability varies among fish.",
        (*_HISTORIES, Form((_F,), _F_MEANS, each_row=True)),
        _HISTORY_SAMPLE,
        splits=_PLACES,
    ),
    Method(
        "chao-mth",
        "Capture probability varies among fish and by occasion.",
        (*_HISTORIES, _WITH_CATCHES),
        _HISTORY_SAMPLE,
        splits=_PLACES,
    ),
)

REMOVAL = (
    Method("zippin", "Abundance from falling catches.", _REMOVAL, _REMOVAL_SAMPLE, splits=_SURVEYS),
    Method(
        "carle-strub",
        "The same, steadier when catches are small.",
        _REMOVAL,
        _REMOVAL_SAMPLE,
        (Option("variance", str, "zippin (the default) or alternative."),),
        splits=_SURVEYS,
    ),
    Method(
        "two-pass",
        "Two passes, with fish leaving between them.",
        _REMOVAL,
        "pass,catch 1,48 2,14",
        (Option("emigrants", float, "The fish that left between the passes.", in_table=True),),
        "--emigrants 3",
        splits=_SURVEYS,
    ),
    Method(
        "single-pass",
        "Abundance from one pass, calibrated on units with several.",
        (
            Form((_WIDE_PASSES, _UNIT), "one row a unit; a pass not made is empty", reader="units"),
            Form((_CATCH, Column("pass", optional=True), _UNIT), "one row a pass of a unit", reader="units"),
        ),
        "unit,pass1,pass2,pass3 a,31,9,2 b,18,6,1 c,44,10,4 d,12,5,1 e,25,, f,16,,",
        (
            Option("model", str, "mean (capture probability; the default) or regression."),
            Option("capture_probability", float, "A known capture probability to use instead.", in_table=True),
            Option("capture_probability_sd", float, "Its standard deviation among units.", in_table=True),
        ),
    ),
)

SECTIONS = (
    Method(
        "section-total",
        "From estimates in sampled units to the whole section.",
        (
            Form(
                (Column("estimate", "count"), *numbers("se", "size", optional=True)),
                "one row a unit; if the units differ in size, --total-units is the section's size in the same measure",
            ),
        ),
        "unit,estimate,se a,43,1.2 b,25,0.9 c,59,1.6 d,18,1.0 e,35,4.9 f,22,3.6",
        (_TOTAL_UNITS, Option("interval", str, "t (the default) or normal (± 1.96 SE).")),
        "--total-units 120",
    ),
    Method(
        "quadrats",
        "From counts in quadrats to the whole section.",
        (
            Form(
                (Column("count"), Column("frequency", "quadrats", optional=True)),
                "one row a quadrat, or one for each count with how many quadrats had it",
            ),
        ),
        "count,frequency 0,140 1,22 2,9 3,4",
        (_TOTAL_UNITS,),
        "--total-units 1500",
    ),
    Method(
        "trapezoids",
        "From densities at sites to the river between them.",
        (
            Form(
                (
                    Column("km", "river_km|rkm|km_below_dam|miles?|river_mile"),
                    Column("density", "fish_per_km|fish_per_mile"),
                    Column("se", optional=True),
                ),
                "one row a site, in fish per km; or river_mile and fish_per_mile",
                reader="sites",
            ),
        ),
        "km,density 0,1200 5,950 12,870 20,610 26,540",
    ),
    Method(
        "redd-distance",
        "Redds from line transects, by half-normal distance sampling.",
        (
            Form(
                (
                    Column("transect", kind="text"),
                    Column("transect_length", "length", dimension="distance", unit="m"),
                    Column("distance", dimension="distance", unit="m"),
                ),
                "one row a redd, in metres; a transect with none has one row with no distance",
            ),
        ),
        "transect,transect_length,distance 1,50,0.4 1,50,2.9 1,50,1.1 2,55, 3,48,5.2 3,48,0.8 3,48,3.3 3,48,1.9 "
        "4,60,7.0 4,60,0.2 4,60,2.4 5,52,4.1",
        (
            Option("area", float, "The area of the section, in m².", in_table=True, required=True),
            Option("truncate", float, "Leave out redds farther than this from the line, in metres."),
        ),
        "--area 12000",
    ),
)
