import re

import numpy as np
import pytest
import yaml
from pytest import approx

from refpoints.errors import InputError
from tests.caveats import warned
from tests.ingest.table_folders import MATURITY, SSB, WEIGHT, YEARS, F, N, save, save_stock


@pytest.fixture
def stock(tmp_path, read):
    return lambda keys=None, **tables: read(
        save_stock(tmp_path / "stock", **tables), fbar_ages=[2, 4], **keys or {}
    )


def assert_true_stock(stock):
    assert stock.series.ssb == approx(SSB)
    assert stock.series.recruits == approx(N[:, 0])
    assert stock.at_age.n == approx(N)
    assert stock.at_age.stock_weight[0] == approx(WEIGHT)
    assert stock.at_age.catch_weight[0] == approx(WEIGHT)


@pytest.mark.parametrize(
    ("tables", "code", "values"),
    [
        ({"weight": WEIGHT * 1000}, "unit_inferred", {"unit": "grams"}),
        ({"weight": WEIGHT * 1000, "ssb": None}, "unit_inferred", {"unit": "grams"}),
        ({"ssb": SSB / 1000}, "unit_inferred", {"unit": "thousands of tonnes"}),
        ({"ssb": SSB * 1000}, "unit_inferred", {"column": "ssb", "unit": "kilograms"}),
        ({"n": N / 1000}, "unit_inferred", {"unit": "millions of fish"}),
        ({"maturity": MATURITY * 100}, "maturity_in_percent", {}),
    ],
)
def test_what_is_certain_is_corrected_with_a_warning(stock, tables, code, values):
    assert_true_stock(stock(**tables))
    assert warned(stock(**tables), code, **values)


@pytest.mark.parametrize("tables", [{"n": N * 1000}, {"n": N * 1000, "recruits": N[:, 0]}])
def test_what_is_ambiguous_is_refused_with_settings_that_work(stock, tables):
    with pytest.raises(InputError, match=r"^units") as refusal:
        stock(**tables)
    options = [yaml.safe_load(text) for text in re.findall("`(.*?)`", refusal.value.cure)]
    stocks = {keys["units"]["numbers"]: stock(keys, **tables) for keys in options}
    assert len(stocks) > 1
    assert_true_stock(stocks["individuals"])


def test_herring_in_grams_are_not_taken_for_tuna(stock):
    grams = np.array([50, 140, 180, 220, 250, 290])
    herring = {"n": N * 30, "weight": grams}
    assert stock(**herring, ssb=30 * N @ (grams * MATURITY) / 1000).at_age.stock_weight.max() == approx(0.29)
    with pytest.raises(InputError, match=r"^units\.weight"):
        stock(**herring, ssb=None)
    assert stock({"units": {"weight": "g"}}, **herring, ssb=None).at_age.stock_weight.max() == approx(0.29)


@pytest.mark.parametrize(
    ("n", "weight"), [(N / 100, WEIGHT * 40), (N * 1e4, WEIGHT / 1000)], ids=["tuna", "sandeel"]
)
@pytest.mark.parametrize("reported", [True, False])
def test_sound_files_of_extreme_fish_are_left_alone(stock, n, weight, reported):
    read = stock(n=n, weight=weight, ssb=n @ (weight * MATURITY) if reported else None)
    assert read.at_age.stock_weight[0] == approx(weight)
    assert read.at_age.n == approx(n)


@pytest.mark.parametrize("tables", [{"ssb": SSB * 40}, {"n": N * 1000, "ssb": None}])
def test_an_inexplicable_size_is_refused_until_the_units_are_set(stock, tables):
    with pytest.raises(InputError, match=r"^units"):
        stock(**tables)
    keys = {"units": {"biomass": "t", "numbers": "thousands", "weight": "kg"}}
    assert stock(keys, **tables).at_age.n == approx(tables.get("n", N))


def test_weights_in_two_units_are_brought_together(tmp_path, read):
    folder = save_stock(tmp_path, weight=WEIGHT / 100, ssb=SSB / 100)
    save(folder / "data/wcatch.csv", WEIGHT * 10)
    assert read(folder).at_age.catch_weight[0] == approx(WEIGHT / 100)


def test_a_unit_that_changes_midway_is_refused(stock):
    mixed = np.where(YEARS[:, None] < 2004, 1000 * WEIGHT, WEIGHT)
    with pytest.raises(InputError, match="change its unit in 2004"):
        stock(weight=mixed)
    assert stock({"years": [2004, 2011]}, weight=mixed).series.ssb == approx(SSB[4:])


def test_a_wrong_multiplier_in_a_sum_is_corrected(cod, read):
    true = read(cod).series.ssb
    summary = cod.with_suffix(".sum")
    summary.write_text(re.sub(r"(SSB.*\n\s*1000)", r"\g<1>000", summary.read_text(), count=1))
    assert read(cod).series.ssb == approx(true)
    assert warned(read(cod), "unit_inferred", column="ssb", unit="thousands of tonnes")


def test_reported_recruits_show_their_age(stock):
    assert stock(recruits=N[:, 1]).recruitment_age == 2
    assert warned(
        stock({"recruitment_age": 1}, recruits=N[:, 3]), "totals_contradict_ages", column="recruits"
    )


@pytest.mark.parametrize(
    ("f", "message"),
    [(F * 100, "percentage"), (F / F.max(axis=1)[:, None], "selectivity"), (1 - np.exp(-F), "harvest rates")],
)
def test_f_that_is_something_else_is_refused(stock, f, message):
    with pytest.raises(InputError, match=message):
        stock(f=f)


def test_f_of_another_assessment_is_flagged(stock):
    assert warned(stock(f=2 * F), "cohorts_contradict_f")


def test_the_tiny_catches_of_a_closed_fishery_keep_their_unit(read, write):
    series = write("year,ssb,recruits,catch\n2000,2500,1000,1\n2001,2600,900,1\n", "series.csv")
    table = write("age,f,m,maturity,stock_weight,catch_weight\n1,0.4,0.2,1,1,1\n2,0.4,0.2,1,2,2\n")
    assert read({"series": series, "at_age": table}, fbar_ages=[1, 2]).series.catch.tolist() == [1, 1]
