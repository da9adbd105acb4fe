"""`riversim estimate`: groups, columns, messages and what it writes."""

import inspect
import shlex

import pytest
import yaml
from pytest import approx

from riversim import estimators as e
from riversim.cli.estimate import METHODS

SURVEYS = """year,section,species,season,marked,caught,recaptured
2023,canyon,rainbow,autumn,99,79,9 2023,flats,rainbow,autumn,5,20,6
2024,canyon,rainbow,autumn,49,39,19 2024,flats,rainbow,autumn,40,3O,8"""


@pytest.fixture
def sample(table, tmp_path, monkeypatch):
    """A method's sample file and the flags that go with it."""
    monkeypatch.chdir(tmp_path)

    def write(name):
        method = METHODS[name]
        if method.second and method.second.sample:
            table(method.second.sample, f"{method.second.option}.csv")
        return table(method.sample), *shlex.split(method.example)

    return write


def test_alone_it_lists_the_methods(cli):
    outcome = cli("estimate")
    assert outcome.code == 0
    assert all(f"  {name} " in outcome.out for name in METHODS)
    assert "Did you mean 'zippin'" in cli("estimate", "zipin", "x.csv").err


@pytest.mark.parametrize("name", METHODS)
def test_each_method_shows_a_sample_that_works(name, cli, estimate, sample):
    assert METHODS[name].sample.split()[0] in cli("estimate", name, "--help").out
    for result in estimate(name, *sample(name)):
        assert result.keys() >= {"estimate", "se", "lower95", "upper95", "flags"}
        assert result["estimate"] is not None and result["method"] == name
        assert not any(flag.startswith("unreliable") for flag in result["flags"])


def test_each_method_is_a_public_function():
    assert all(inspect.getdoc(getattr(e, name.replace("-", "_"))) for name in METHODS)
    assert {name.replace("-", "_") for name in METHODS} <= set(e.__all__)


def test_bad_groups_do_not_lose_the_others(cli, table, records, tmp_path):
    outcome = cli("estimate", "chapman", table(SURVEYS), "--out", tmp_path / "new/observed.csv")
    assert outcome.code == 0 and "2 of 4 results were refused" in outcome.err
    rows = records(tmp_path / "new/observed.csv")
    assert ",".join(rows[0]) == "year,section,species,season,quantity,estimate,se,lower95,upper95,method,flags"
    assert [row["estimate"] for row in rows] == ["799.0", "", "99.0", ""]
    assert {row["quantity"] for row in rows} == {"abundance"}
    assert "line 3, column 'recaptured': more recaptures than marked fish" in rows[1]["flags"]
    assert "line 5, column 'caught': '3O' is not a number" in rows[3]["flags"]


def test_rows_are_pooled_only_on_request(estimate):
    data = "year,species,pass,catch 1,a,1,40 1,a,2,10 1,b,2,5 1,b,1,30"
    assert [(r["year"], r["species"]) for r in estimate("zippin", data, "--by", "year")] == [(1, "a"), (1, "b")]
    (pooled,) = estimate("zippin", data, "--combine", "species", "--label", "section=canyon")
    assert pooled["estimate"] == e.zippin([70, 15]).estimate
    assert pooled["section"] == "canyon" and "species" not in pooled


def test_size_groups_add_up_and_other_rows_say_so(estimate):
    rows = "marked,caught,recaptured small,99,79,9 large,49,39,19"
    (sizes,) = estimate("chapman", f"size_group,{rows} Total,148,118,28")
    assert (sizes["estimate"], sizes["flags"]) == (898, [])
    assert "use --by" in estimate("chapman", f"crew,{rows}")[0]["flags"][0]
    assert [r["input_method"] for r in estimate("chapman", f"method,{rows}", "--by", "method")] == ["small", "large"]


def test_spellings_of_one_name_are_one_group(estimate):
    (result,) = estimate("zippin", "year,species,pass,catch 2024.0,Rainbow,1,40 2024,rainbow,2,10")
    assert (result["year"], result["species"], result["flags"]) == (2024, "Rainbow", [])


def test_merged_cells_do_not_pass_for_a_whole_survey(estimate):
    named, blank = estimate("chapman", "year,size,marked,caught,recaptured 2024,small,99,79,9 ,large,49,39,19")
    assert "the row below line 2 has no year" in named["flags"][0]
    assert blank["flags"] == ["year is blank"]


def test_histories_without_their_counts_are_flagged(estimate):
    assert "'count' missing" in estimate("m0", "history 100 010 001 110 101 011 111")[0]["flags"][-1]


def test_passes_across_the_page(estimate):
    results = estimate("carle-strub", "place,Pass_1,Pass_2,Pass_3 a,30,12,4 b,25,6,")
    assert [(r["place"], r["estimate"]) for r in results] == [("a", e.carle_strub([30, 12, 4]).estimate), ("b", 32)]


def test_histories_that_a_spreadsheet_took_for_numbers(estimate):
    (result,) = estimate("chao-mt", "history,count 100,30 10,40 1,20 110,6 11,4")
    assert result["estimate"] == e.chao_mt(frequencies=[90, 10], singles=[30, 40, 20]).estimate
    (wide,) = estimate("chao-mt", "occasion1,occasion2,occasion3,count 1,0,0,30 0,1,0,40 ,,1,20 1,1,0,6 0,1,1,4")
    assert wide["estimate"] == result["estimate"]


def test_single_passes_feed_the_section_total(cli, estimate, table, tmp_path):
    passes = table("year,unit,pass,catch 2024,a,1,15 2024,b,1,30 2024,c,1,0")
    assert (
        cli("estimate", "single-pass", passes, "--capture-probability", 0.75, "--out", tmp_path / "units.csv").code == 0
    )
    (total,) = estimate("section-total", tmp_path / "units.csv", "--total-units", 30)
    assert (total["year"], total["estimate"]) == (2024, 600)


def test_doubts_about_one_estimate_carry_into_the_next(cli, estimate, table, tmp_path):
    passes = table("site,pass1,pass2 a,40,9 b,30,8 c,9,11")
    assert cli("estimate", "carle-strub", passes, "--out", tmp_path / "units.csv").code == 0
    (total,) = estimate("section-total", tmp_path / "units.csv", "--total-units", 30)
    assert "1 of the 3 estimates" in total["flags"][-1]


def test_a_column_gives_each_group_its_option(estimate):
    results = estimate("quadrats", "section,total_units,count a,10,1 a,,3 b,100,2 b,100,4")
    assert [result["estimate"] for result in results] == [20, 300]


def test_units(estimate):
    metric = e.length_weight([254, 304.8, 406.4], [453.59237 * lb for lb in (0.4, 0.7, 1.6)]).parameters["a"]
    rows = "10,0.4 12,0.7 16,1.6"
    assert estimate("length-weight", f"Total_Length_(in),Weight_(lbs) {rows}")[0]["a"] == approx(metric)
    flags = ("--column", "length=size", "--length-unit", "in", "--weight-unit", "lb")
    assert estimate("length-weight", f"size,weight {rows}", *flags)[0]["a"] == approx(metric)
    assert estimate("qsd", "length_in 8 12 12 16", "--quality", "12 in", "--stock", "8in")[0]["estimate"] == 75
    assert estimate("trapezoids", "river_mile,fish_per_mile 0,100 10,300")[0]["estimate"] == approx(2000)
    warm = "date,temperature_f 2024-04-01,50 2024-04-02,50 2024-04-03,50"
    assert estimate("emergence", warm, "--spawned", "2024-04-01", "--degree-days", 25)[0]["estimate"] == approx(2.5)


def test_dates_add_the_time_since_the_birthday(estimate):
    rows = " ".join(f"{age},{length},2024-09-12" for age, length in enumerate([90, 200, 280, 330, 370]))
    whole, dated = (
        estimate("von-bertalanffy", f"age,length,date {rows}", *f)[0] for f in ([], ["--birthday", "07-01"])
    )
    assert dated["t0"] - whole["t0"] == approx(73 / 365, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "data", "flags", "words"),
    [
        ("chapman", "marked,caught,recaptured 5,20,6", [], "line 2, column 'recaptured': more recaptures"),
        ("chapman", "marked,caught,recaps 5,20,1", [], "--column recaptured=HEADING"),
        ("chapman", "marked,caught,recaptured 50,20,6", ["--by", "yaer"], "--by: there is no column 'yaer'"),
        ("zippin", "pass,catch 1,20 3,4", [], "line 3, column 'pass': the passes do not run from 1"),
        ("zippin", "crew,pass,catch a,1,20 a,2,4 b,1,9 b,2,3", [], "line 4, column 'pass': 1 appears more than once"),
        ("zippin", "pass,catch 1,20 2,", [], "line 3, column 'catch': the value is missing"),
        ("zippin", "pass1,pass2,pass3 20,,3", [], "line 2, column 'pass2'"),
        ("schnabel", "occasion,caught,recaptured 2,20,9 1,5,0", [], "line 2, column 'recaptured'"),
        ("catch-curve", "age,catch 1,20 2,4", ["--ages", "old"], "--ages: 'old' is not a range"),
        ("quadrats", "count 1 2", [], "--total-units: this is needed"),
        ("exploitation", "tagged,returned 100,9", ["--reporting", "62"], "--reporting: 62 is more than 1"),
        ("qsd", "length_mm 300", ["--length-unit", "in"], "both mm and in"),
        ("qsd", "fork_length,total_length 300,310", [], "--column length=fork_length"),
        ("qsd", "length 300", ["--out", "data.csv"], "would overwrite the field data"),
        ("qsd", "length 300", ["--plot", "plot.doc"], ".png or .svg or .pdf"),
    ],
)
def test_wrong_input_says_where_and_what(cli, table, tmp_path, monkeypatch, method, data, flags, words):
    monkeypatch.chdir(tmp_path)
    outcome = cli("estimate", method, table(data), *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_printed_fragments_make_a_river(cli, sample, tmp_path):
    from riversim.study.loading import study_from_text

    def fragment(name):
        printed = cli("estimate", name, *sample(name)).out
        return yaml.safe_load(printed[printed.index("# For the river file") :])

    moves = fragment("movement")
    species = {
        "max_age": 8,
        "maturity": {"age": 2},
        "spawning": {"season": "autumn", "female_fraction": 0.5} | fragment("fecundity"),
    }
    species |= fragment("length-weight") | moves
    species["survival"] = (
        fragment("split-mortality")["survival"] + fragment("catch-curve")["survival"] + moves["survival"]
    )
    species["capacity"] = [{"ages": 0, "fish": 8000} | fragment("flow-response")]
    river = {
        "seasons": {"summer": "07-01", "autumn": "10-01"},
        "sections": {"upper": {}, "lower": {}},
        "flows": {"dam": {"file": "dam.csv"}},
        "flow_metrics": {"late_winter": {"flow": "dam", "statistic": "mean", "from": "01-15", "to": "03-31"}},
    }
    (tmp_path / "dam.csv").write_text("start,end,flow_m3s\n2000-01-01,2009-12-31,18\n", encoding="utf-8")
    for growth, recruitment in (("von-bertalanffy", "ricker"), ("seasonal-growth", "beverton-holt")):
        trout = species | fragment(growth) | fragment(recruitment)
        trout["recruitment"]["season"] = "summer"
        text = yaml.safe_dump({"format": 1, "river": river | {"species": {"trout": trout}}}, sort_keys=False)
        loaded = study_from_text(text, tmp_path / "study.yaml").spec.river.species["trout"]
        assert (loaded.growth.l_inf, loaded.recruitment.alpha) == (
            trout["growth"]["l_inf"],
            trout["recruitment"]["alpha"],
        )


def test_users_text_stays_text(cli, table, tmp_path):
    data = table("section,age,catch " + " ".join(f"=$\\frac{{<b>$,{age},{80 // age**2}" for age in (1, 2, 3)))
    outcome = cli("estimate", "catch-curve", data, "--out", tmp_path / "z.csv", "--plot", tmp_path / "z.svg")
    assert outcome.code == 0 and "=$\\frac{<b>$" in outcome.out
    assert "\n'=$" in (tmp_path / "z.csv").read_text(encoding="utf-8")
    assert "=$\\frac{&lt;b&gt;$" in (tmp_path / "z.svg").read_text(encoding="utf-8")


def test_plots_show_refusals_and_run_on_to_more_pages(cli, table, tmp_path):
    removal = table("site,pass1,pass2 a,20,4 b,0,0 c,1,9")
    assert cli("estimate", "zippin", removal, "--plot", tmp_path / "fits.svg").code == 0
    drawn = (tmp_path / "fits.svg").read_text(encoding="utf-8")
    assert "refused: no fish were caught" in drawn and "refused: the catches do not fall" in drawn
    years = table("year,marked,caught,recaptured " + " ".join(f"{1950 + n},90,80,{n}" for n in range(46)))
    assert cli("estimate", "chapman", years, "--plot", tmp_path / "all.svg").code == 0
    assert "1995" in (tmp_path / "all-2.svg").read_text(encoding="utf-8")
