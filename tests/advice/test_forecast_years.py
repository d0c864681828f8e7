"""The forecast over several years, the spawning that its rule sees, and its medians."""

from dataclasses import replace

import numpy as np
import pytest

from refpoints.population import dynamics_of
from refpoints.stock import AssessmentError
from tests import helpers
from tests.advice.test_catch_options import Oracle, ices, run


def with_error(stock, sd=0.2):
    return replace(stock, series=replace(stock.series, ssb_log_sd=np.full(stock.series.year.size, sd)))


def test_each_years_advice_follows_the_fixed_catches_and_the_advice_before_it():
    stock, catches = helpers.stock(), [20_000, 25_000]
    tables = run(stock, intermediate_catch=catches, ahead=3).tables
    oracle = Oracle(stock)
    for catch in catches:
        oracle.fish(oracle.f_for(catch))
    assert tables["advice"].year.tolist() == [stock.series.year[-1] + 3 + step for step in range(3)]
    for row in tables["advice"].itertuples():
        assert row.f == pytest.approx(0.5 * (oracle.ssb(0) - 30_000) / 870_000, rel=1e-5)
        assert row.catch == pytest.approx(oracle.catch(row.f), rel=1e-5)
        oracle.fish(row.f)
    course = tables["years"].query("option == 'rule'")
    np.testing.assert_allclose(course.catch[:3], tables["advice"].catch)
    assert course.ssb.iloc[3] == pytest.approx(oracle.ssb(0), rel=1e-5)


def test_the_table_of_years_holds_each_catch_or_f_and_opens_with_the_options_own_risk():
    stock = with_error(helpers.stock())
    fixed = {"Blim": Oracle(stock).ssb(0), "Busr": 9e5, "Btar": 1e6, "Flim": 1, "Ftar": 0.5}
    tables = run(stock, fixed, ahead=3, catches=[30_000], f=[0.3]).tables
    years, options = tables["years"].set_index("option"), tables["options"].set_index("option")
    np.testing.assert_allclose(years.catch["catch_30000"][:3], 30_000, rtol=1e-5)
    np.testing.assert_allclose(years.f["f_0.3"][:3], 0.3, rtol=1e-6)
    second = years[years.year == options.year.iloc[0] + 1]
    np.testing.assert_allclose(second.p_below_blim, options.p_below_blim[second.index], atol=1e-3)
    assert 0.05 < second.p_below_blim["f_0.3"] < 0.95
    assert (years.p_below_busr >= years.p_below_blim).all()


def test_a_rule_that_sees_its_own_years_spawning_gives_the_f_which_that_spawning_asks():
    row = ices(helpers.stock(spawning=0.67), rule_ssb="same_year").loc["rule"]
    assert row.f == pytest.approx(0.5 * row.ssb / 900_000, rel=1e-5)


def test_a_stochastic_table_has_the_median_of_the_resampled_recruits():
    stock = helpers.stock(first_age=0, noise=0.5)
    stock = helpers.with_at_age(stock, n=stock.at_age.n * np.r_[np.ones(9), 20][:, None])
    median = np.median(stock.at_age.n[-9:, 0])
    drawn, plain = (
        ices(stock, points={"MSYBtrigger": 4e5}, recruit_years=9, **keys).catch["Fmsy"]
        for keys in ({"stochastic": True, "recruitment": "mean"}, {"recruitment": median})
    )
    assert drawn == pytest.approx(plain, rel=1e-5)


def test_a_stochastic_forecast_has_the_assessments_process_error_in_each_year():
    stock = replace(helpers.stock(), error=AssessmentError(process_sd=np.full(10, 0.2)))
    population = dynamics_of(stock, helpers.settings(catch_options={"stochastic": True}))
    best, drawn = (population.forecast(drawn=one).at_f(np.array([0.3]), 2)[1] for one in (False, True))
    errors = np.log(drawn.state.numbers[0, :, 3:-1] / best.state.numbers[0, :, 3:-1])
    years = drawn.year - stock.at_age.years[-1]
    assert (np.median(errors), errors.std()) == pytest.approx((0, 0.2 * np.sqrt(years)), abs=0.005)
