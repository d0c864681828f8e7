from math import exp

import numpy as np
import pytest
from pytest import approx

from refpoints.errors import InputError
from tests.caveats import warned

TABLE = """year,age,n,f,m,maturity,stock_weight,catch_weight,landings_weight,landed_fraction
2000,1,1000,0.1,0.3,0,0.5,0.6,0.7,0.5
2000,2,400,0.4,0.2,0.5,1,1.2,1.3,0.9
2000,3,100,0.6,0.2,1,2,2.2,2.2,1
2001,1,900,0.2,0.3,0,0.5,0.6,0.9,0.5
2001,2,600,0.5,0.2,0.5,1,1.2,1.3,0.9
2001,3,200,0.7,0.2,1,2,2.2,2.2,1
"""
SURVIVORS = "2002,1,800,,,0,,,,\n2002,2,500,,,0.5,1,,,\n2002,3,300,,,1,2,,,\n"
CONSTANT = (
    "age,selectivity,m,maturity,stock_weight,catch_weight\n1,0.5,0.2,0,1,1\n2,1,0.2,1,2,2\n3+,1,0.2,1,3,3\n"
)


@pytest.fixture
def stock(read, write):
    return lambda text=TABLE, **keys: read(write(text), **{"fbar_ages": [2, 3], **keys})


def test_the_series_is_derived_at_spawning_time_and_by_baranov(stock):
    series = stock(f_before_spawning=0.25, m_before_spawning=0.5).series
    caught = np.array([250 * (1 - exp(-0.4)), 400 / 1.5 * (1 - exp(-0.6)), 75 * (1 - exp(-0.8))])
    assert series.ssb[0] == approx(200 * exp(-0.2) + 200 * exp(-0.25))
    assert series.catch[0] == approx(caught @ [0.6, 1.2, 2.2])
    assert series.landings[0] == approx(caught @ [0.35, 1.17, 2.2])
    assert (series.recruits[0], series.fbar[0], series.lag) == (1000, 0.5, 1)


def test_fbar_can_be_weighted_by_numbers(stock):
    assert stock(fbar_weighting="numbers").series.fbar[0] == approx(0.44)


def test_units_are_converted(stock, read, write):
    series = stock(units={"numbers": "individuals", "weight": "g"}).series
    assert (series.ssb[0], series.recruits[0]) == approx((400e-6, 1))
    path = write("year_class,ssb,recruits,catch\n2000,2,3,4\n")
    series = read(path, units={"biomass": "kt", "numbers": "millions"}).series
    assert (series.ssb[0], series.recruits[0], series.catch[0], series.lag) == (2000, 3000, 4000, 0)


def test_each_assumption_is_a_warning_until_the_config_settles_it(stock):
    for what in ("numbers_unit", "weight_unit", "plus_group", "spawning_time", "recruitment_age"):
        assert warned(stock(), f"{what}_assumed")
    keys = {"recruitment_age": 1, "plus_group": False, "f_before_spawning": 0, "m_before_spawning": 0}
    settled = stock(units={"numbers": "thousands", "weight": "kg"}, **keys)
    assert (settled.warnings, settled.plus_group) == ((), False)


def test_older_recruits_start_the_table_but_past_totals_keep_all_ages(stock):
    older = stock(recruitment_age=2)
    assert older.at_age.ages.tolist() == [2, 3]
    assert (older.series.recruits.tolist(), older.series.lag) == ([400, 600], 2)
    assert np.array_equal(older.series.catch, stock().series.catch)


def test_years_drops_rows_before_they_are_checked(stock):
    cut = stock(TABLE.replace("1000", "-1"), years=[2001, 2005])
    assert cut.series.year.tolist() == cut.at_age.years.tolist() == [2001]
    assert warned(cut, "years_not_covered")


def test_a_last_year_without_f_gives_recruits_and_ssb_but_no_biology(stock):
    longer = stock(TABLE + SURVIVORS)
    assert longer.at_age.years.tolist() == [2000, 2001]
    assert (longer.series.recruits[-1], longer.series.ssb[-1]) == approx((800, 850))
    assert np.isnan([longer.series.fbar[-1], longer.series.catch[-1]]).all()
    assert np.isnan(stock(TABLE + SURVIVORS, f_before_spawning=0.5).series.ssb[-1])


@pytest.mark.parametrize("gap", ["0", "", "NA"])
def test_an_absent_weight_takes_the_mean_of_the_other_years(stock, gap):
    later = "".join(row.replace("2000", "2002") for row in TABLE.splitlines(True)[1:4])
    filled = stock(TABLE + later.replace("0.6,0.7", f"0.6,{gap}"))
    assert filled.at_age.landings_weight[:, 0] == approx([0.7, 0.9, 0.8])
    assert warned(filled, "weights_filled", column="landings_weight")


def test_an_age_with_no_landings_weight_takes_its_catch_weight(stock):
    filled = stock(TABLE.replace("1.2,1.3", "1.2,0"))
    assert filled.at_age.landings_weight[:, 1].tolist() == [1.2, 1.2]
    assert warned(filled, "weights_borrowed_at_age", ages=[2])


def test_natural_mortality_supplies_or_overrides_m(stock):
    assert stock(natural_mortality=[0.5, 0.4, 0.3]).at_age.m[1].tolist() == [0.5, 0.4, 0.3]
    assert warned(stock(natural_mortality=0.4), "natural_mortality_replaced")
    without = CONSTANT.replace(",m,", ",").replace("0.2,", "")
    assert stock(without, natural_mortality=0.4).at_age.m.tolist() == [[0.4] * 3]


def test_constant_biology_has_one_row_and_no_series(stock):
    constant = stock(CONSTANT)
    assert constant.series is constant.at_age.years is constant.at_age.n is None
    assert constant.at_age.f.tolist() == [[0.5, 1, 1]]
    assert constant.plus_group and not warned(constant, "plus_group_assumed")


def test_a_given_series_is_kept_supplemented_and_compared(read, write):
    data = {"series": write("year,ssb,recruits\n2001,350,900\n2002,400,0\n", "s.csv"), "at_age": write(TABLE)}
    both = read(data, fbar_ages=[2, 3])
    assert both.series.ssb.tolist() == [350, 400]
    assert both.series.fbar == approx([0.6, np.nan], nan_ok=True)
    assert np.isnan(both.series.recruits[1])
    assert warned(both, "ssb_contradicts_ages", ratio=approx(0.5)) and warned(both, "zero_taken_as_unknown")


def test_a_scenarios_table_gets_the_stocks_settings(stock, write):
    scenarios = {"other": {"at_age": write(CONSTANT, "other.csv")}, "plain": {"biology_years": 1}}
    tables = stock(scenarios=scenarios, units={"weight": "g"}, recruitment_age=2).scenario_at_age
    assert list(tables) == ["other"]
    assert tables["other"].stock_weight[0] == approx([0.002, 0.003])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5,1,1.2", "0.5,-1,1.2", "line 3: stock_weight is -1"),
        ("0.5,1,1.2", "0.5,0,1.2", "line 3: stock_weight is 0. Fish of this age are mature"),
        ("2001,2,", "2001,1,", "line 6: year 2001, age 1 is also on line 5"),
        ("2001,", "2002,", "line 4: there is no row for year 2001, age 1"),
        ("2001,3,", "2001,3.5,", "line 7: age is 3.5"),
        ("2001,2,", "2001,2+,", "line 6: the plus group is age 2"),
        ("600,0.5", "600,", "line 6: f is missing"),
        ("600,0.5", "600,high", "line 6: f is 'high'"),
        ("0.4,0.2,0.5", "0.4,0,0.5", "line 3: m is 0"),
        ("0.4,0.2,0.5", "0.4,0.2,50", "line 3: maturity is 50"),
        ("landed_fraction", "landed_fracton", "line 1: .*Rename it to `landed_fraction`"),
        (",n,", ",count,", "no column `n`"),
        (",m,", ",f,", "two columns `f`"),
        (",f,", ",selectivity,", "no column `f`"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(stock, old, new, message):
    with pytest.raises(InputError, match=f"data.csv.*{message}"):
        stock(TABLE.replace(old, new))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("fbar_ages", None),
        ("fbar_ages", [2, 4]),
        ("recruitment_age", 0),
        ("recruitment_age", 9),
        ("natural_mortality", [0.2, 0.2]),
        ("years", [1980, 1990]),
    ],
)
def test_a_setting_that_does_not_fit_the_data_is_named(stock, key, value):
    with pytest.raises(InputError, match=f"^{key}: .*data.csv"):
        stock(**{key: value})


def test_a_series_alone_needs_the_age_of_its_recruits(read, write):
    path = write("year,ssb,recruits\n2000,1,2\n")
    assert read(path, recruitment_age=3).series.lag == 3
    with pytest.raises(InputError, match=r"^recruitment_age"):
        read(path)
