import numpy as np
import pytest
import small_studies

pytest.importorskip("SALib")

RECRUITS, SURVIVAL = "river.species.trout.recruitment.fixed", "river.species.trout.survival.0.annual"


def product(recruits=1000.0, survival=0.5, **top):
    """Yearlings are (recruits + fry stocked) × survival."""
    trout = {"max_age": 1, "plus_group": False, "recruitment": {"fixed": recruits}, "survival": [{"annual": survival}]}
    measures = {"yearlings": {"quantity": "abundance", "ages": 1}}
    return small_studies.study(river={"species": {"trout": trout}}, years=2, evaluate=2002, measures=measures, **top)


def stocked(*numbers):
    return {"none": {}} | {f"add_{one}": {"stocking": {"age": 0, "number": one}} for one in numbers}


def shares_of_product(*moments):
    """First-order and total indices of X × Y, from each one's mean and variance."""
    (mean_x, var_x), (mean_y, var_y) = moments
    alone = np.array([var_x * mean_y**2, var_y * mean_x**2])
    variance = alone.sum() + var_x * var_y
    return alone / variance, (alone + var_x * var_y) / variance


def test_the_indices_of_a_product(search, drawn):
    """Recruits are triangular on 0, 500 and 2,000, and survival is even from 0.1 to 0.9."""
    done = search("sensitivity", product({"value": 500, "range": [0, 2000]}), "--vary", f"{SURVIVAL}=0.1:0.9")
    table = done.table("sensitivity").set_index("parameter").loc[[RECRUITS, SURVIVAL]]
    alone, total = shares_of_product((2500 / 3, (2000**2 + 500**2 - 2000 * 500) / 18), (0.5, 0.8**2 / 12))
    assert table.first_order.to_numpy() == pytest.approx(alone, abs=0.02)
    assert table.total.to_numpy() == pytest.approx(total, abs=0.02)
    assert "Learn “Recruitment, fixed” first" in done.out


def test_what_drives_the_level_need_not_drive_the_difference(search):
    uncertain = {"value": 1000, "range": [0, 9000]}, {"value": 0.5, "range": [0.45, 0.55]}
    done = search("sensitivity", product(*uncertain, alternatives=stocked(100, 300, 200)))
    assert done.table("sensitivity").set_index("parameter").total.to_dict() == pytest.approx(
        {SURVIVAL: 1, RECRUITS: 0}, abs=0.02
    )
    assert [done.record["sensitivity"][key] for key in ("alternative", "against")] == ["add_300", "none"]
    assert "the size, not the sign" in done.out


def test_a_list_of_values_is_a_factor(search):
    done = search("sensitivity", product({"value": 1000, "range": [0, 2000]}), "--vary", f"{SURVIVAL}=0.2,0.6")
    row = done.table("sensitivity").set_index("parameter").loc[SURVIVAL]
    assert row.first_order == pytest.approx(shares_of_product((1000, 1e6 / 6), (0.4, 0.04))[0][1], abs=0.02)
    assert (row.mean_at_low, row.mean_at_high) == pytest.approx((200, 600), rel=0.02)


def test_a_value_that_could_reverse_the_choice_is_named(search, ponds):
    ponds["alternatives"] = {
        name: {"stocking": {"section": name, "age": 0, "number": 900}} for name in ("small", "large")
    }
    done = search("sensitivity", ponds, "--vary", "river.species.trout.capacity.1.fish=500:1500")
    assert "higher in 50%" in done.out and "could reverse the choice" in done.out
    rarely = search("sensitivity", ponds, "--vary", "river.species.trout.capacity.1.fish=970:1970")
    assert "lower in 3%" in rarely.out and "could reverse the choice" in rarely.out


def test_a_calibration_s_draws_stay_whole(tmp_path, search):
    """The data fix recruits × survival within 10%. Drawn apart, the two would spread it sixteenfold."""
    random = np.random.default_rng(1)
    survival, yearlings = random.uniform(0.2, 0.8, 400), random.uniform(450, 550, 400)
    rows = [(1000.0, 0.5), *zip(yearlings / survival, survival, strict=True)]
    (tmp_path / "draws.csv").write_text(f"{RECRUITS},{SURVIVAL}\n" + "".join(f"{a},{b}\n" for a, b in rows))
    data = product(alternatives=stocked(100))
    data["river"]["posterior"] = {"draws": "draws.csv"}
    difference = search("sensitivity", data).table("sensitivity").set_index("parameter").first_order
    assert difference[SURVIVAL] == pytest.approx(1, abs=0.03) and difference[RECRUITS] > 0.9
    level = search("sensitivity", data | {"alternatives": stocked()})
    assert level.table("samples").outcome.between(450, 550).all()
    shares = level.table("sensitivity").set_index("parameter").first_order
    assert shares["calibration"] == pytest.approx(1, abs=0.1) and shares[SURVIVAL] == pytest.approx(0, abs=0.04)


def test_a_rule_repeated_in_an_alternative_is_one_factor(search, creek):
    rule = creek["management"]["fishing"][0] | {"hooking_mortality": {"value": 0.1, "range": [0, 0.3]}}
    creek |= {"management": {"fishing": [rule]}, "alternatives": {"now": {}, "copy": {"fishing": [rule]}}}
    done = search("sensitivity", creek, "--samples", 64, "--replicates", 2)
    assert "is 0 fish, whatever the uncertain values are" in done.out and len(done.table("sensitivity")) == 3


def test_the_same_seed_gives_the_same_table(search, creek):
    flags = ["--samples", 64, "--replicates", 4, "--measure", "kept", "--vary", "hydrology.scale=0.8:1.2"]
    one, other = (search("sensitivity", creek, *flags, "--threads", count, out=f"out{count}") for count in (1, 3))
    assert one.table("sensitivity").equals(other.table("sensitivity"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "no value of this study is uncertain"),
        (("--vary", f"{SURVIVAL}=0.5:1.5"), "not a share"),
        (("--alternative", "add_2"), "Did you mean 'add_1'"),
        (("--alternative", "none", "--against", "none"), "with itself"),
        (("--samples", 3), "too small"),
    ],
)
def test_wrong_input_is_refused(search, flags, words):
    assert words in search("sensitivity", product(alternatives=stocked(1)), *flags, code=2).err
