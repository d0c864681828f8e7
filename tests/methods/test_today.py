from dataclasses import replace

import numpy as np
import pytest

from refpoints.errors import UnsupportedError
from refpoints.population.by_age.engine import Recent
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.population.by_age.today import today
from refpoints.stock import LastNumbers
from refpoints.stock.biology import select_biology
from refpoints.stock.error import deviations
from tests import helpers
from tests.caveats import warned


def ending_in(year, **keys):
    """A stock whose table ends in 2019, and whose series ends in `year`."""
    stock = helpers.stock(**keys)
    series = stock.series
    return replace(stock, series=replace(series, year=series.year - series.year[-1] + year))


def start(stock, lag=1):
    return today(stock, select_biology(stock, helpers.settings()), lag)


def survivors(numbers, z):
    alive = numbers * np.exp(-z)
    return np.append(alive[:-2], alive[-2:].sum())


def test_the_survivors_of_the_last_year_start_the_next():
    stock = ending_in(2019)
    table, now = stock.at_age, start(stock, lag=3)
    assert (now.year, now.warnings, now.state.resumed, now.state.quota) == (2020, (), True, 33_000)
    np.testing.assert_allclose(now.state.numbers[1:], survivors(table.n[-1], table.f[-1] + table.m[-1]))
    np.testing.assert_array_equal(now.state.spawners, stock.series.ssb[-3:])
    assert now.f == pytest.approx(table.f[-1, 2:5].mean())


def test_a_last_year_with_no_fishing_yet_gives_its_recruits():
    stock = ending_in(2020)
    open_year = np.append(np.ones(stock.series.year.size - 1), np.nan)
    unknown = {name: getattr(stock.series, name) * open_year for name in ("fbar", "catch", "landings")}
    now = start(replace(stock, series=replace(stock.series, **unknown)))
    assert (now.year, now.state.resumed, now.state.numbers[0]) == (2020, False, stock.series.recruits[-1])


def test_a_fished_year_past_the_table_is_bridged():
    stock = ending_in(2020, noise=0)
    table, now = stock.at_age, start(stock)
    first = np.append(stock.series.recruits[-1], survivors(table.n[-1], table.f[-1] + 0.2))
    z = 0.4 * table.f[-1] / table.f[-1, 2:5].mean() + 0.2
    assert now.year == 2021
    np.testing.assert_allclose(now.state.numbers[1:], survivors(first, z))


@pytest.mark.parametrize("with_numbers", [False, True])
def test_without_recent_numbers_the_stock_is_scaled_to_the_last_ssb(with_numbers):
    stock = ending_in(2025, noise=0)
    nothing = np.full(stock.series.year.size, np.nan)
    stock = replace(stock, series=replace(stock.series, fbar=nothing, catch=nothing, landings=nothing))
    now = start(stock if with_numbers else helpers.with_at_age(stock, n=None))
    ssb = now.state.numbers @ (stock.at_age.maturity * stock.at_age.stock_weight)[0]
    assert (now.year, ssb) == (2025, pytest.approx(stock.series.ssb[-1]))
    assert warned(now, "numbers_scaled_to_ssb" if with_numbers else "numbers_from_unfished", year=2025)


def test_one_row_of_numbers_starts_the_year_after_the_series_and_is_checked_against_it():
    stock = helpers.with_at_age(ending_in(2019, years=1), years=None)
    now = start(helpers.with_at_age(stock, n=1000 * stock.at_age.n))
    assert (now.year, now.state.resumed) == (2020, False)
    np.testing.assert_array_equal(now.state.numbers, 1000 * stock.at_age.n[0])
    assert warned(now, "numbers_contradict_ssb")


def test_there_is_no_today_without_an_ssb():
    with pytest.raises(UnsupportedError):
        start(replace(helpers.with_at_age(helpers.stock(), n=None), series=None))


def test_without_numbers_a_strong_year_class_is_rebuilt_from_the_recruits():
    stock = helpers.with_at_age(ending_in(2019, noise=0), n=None)
    recruits = np.where(stock.series.year == 2016, 5e5, 1e5)
    even, strong = (
        start(replace(stock, series=replace(stock.series, recruits=values)))
        for values in (np.full(recruits.size, 1e5), recruits)
    )
    ratio = strong.state.numbers / even.state.numbers
    np.testing.assert_allclose(ratio[2:] / ratio[2], [1, 1, 5, 1, 1, 1, 1, 1])
    assert warned(strong, "numbers_from_recruits", first=1979)


def open_year(stock, **last):
    """The series' last year has only these totals."""
    series = stock.series
    names = ("ssb", "recruits", "fbar", "catch", "landings")
    totals = {name: np.append(getattr(series, name)[:-1], last.get(name, np.nan)) for name in names}
    return replace(stock, series=replace(series, **totals))


def test_a_last_year_with_numbers_and_no_f_is_where_a_projection_starts():
    stock = open_year(ending_in(2020))
    now = start(replace(stock, last_numbers=LastNumbers(2020, np.linspace(9e4, 1e3, 10))))
    assert (now.year, now.state.resumed, now.warnings) == (2020, False, ())
    np.testing.assert_array_equal(now.state.numbers, np.linspace(9e4, 1e3, 10))


@pytest.mark.parametrize("spawning", [0, 0.5])
@pytest.mark.parametrize("recruits", [1e5, np.nan])
@pytest.mark.slow
def test_status_forecast_and_test_of_the_rule_all_have_the_assessments_last_ssb(spawning, recruits):
    stock = open_year(ending_in(2020, spawning=spawning), ssb=90_000, recruits=recruits)
    quiet = {"assessment_sd": 0, "years": 5, "short_years": 2, "long_years": 2}
    keys = {"fixed": {"Blim": 90_001, "Busr": 2e5, "Flim": 0.3}, "rule_test": quiet, "selectivity_years": 1}
    results = helpers.quick_results(stock, methods=["catch_options", "rule_test"], **keys)
    options = results["catch_options"].tables["options"].set_index("option")
    first = results["rule_test"].tables["years"].set_index(["option", "year"]).loc["todays_f", 2020]
    assert results["selection"].tables["status"].ssb[0] == 90_000
    assert [options.ssb["todays_f"], first.ssb_p05, first.ssb_p95] == pytest.approx([90_000] * 3, rel=1e-5)
    assert options.catch["rule"] == 0


@pytest.mark.parametrize("total", ["catch", "landings"])
def test_a_last_catch_with_no_f_is_taken_from_the_stock(total):
    stock = ending_in(2020, noise=0)
    table, now = stock.at_age, start(open_year(stock, recruits=1e5, **{total: 70_000}))
    numbers = np.append(1e5, survivors(table.n[-1], table.f[-1] + 0.2))
    f = now.state.f * table.f[-1] / table.f[-1, 2:5].mean()
    weight = table.catch_weight if total == "catch" else table.landed_fraction * table.landings_weight
    assert (numbers * f / (f + 0.2) * -np.expm1(-f - 0.2)) @ weight[-1] == pytest.approx(70_000)
    np.testing.assert_allclose(now.state.numbers[1:], survivors(numbers, f + 0.2))
    assert (now.year, now.warnings[-1].code) == (2021, "f_from_catch")


def test_a_last_catch_beyond_the_stock_is_a_grave_warning():
    assert start(open_year(ending_in(2020), catch=1e9)).warnings[-1].code == "catch_exceeds_stock"


def with_error(stock):
    sd = np.full(stock.series.year.size, 0.25)
    return replace(stock, series=replace(stock.series, ssb_log_sd=sd, recruits_log_sd=sd, fbar_log_sd=sd))


@pytest.mark.parametrize("with_numbers", [False, True])
def test_each_replicate_starts_from_the_ssb_of_its_draw(with_numbers):
    stock = with_error(open_year(ending_in(2020, spawning=0.3), ssb=90_000, recruits=1e5))
    now = start(stock if with_numbers else helpers.with_at_age(stock, n=None))
    states, ssb = now.replicates(20, 1), stock.series.ssb * np.exp(deviations(stock, 20, 1).ssb)
    np.testing.assert_allclose(now.spawning_biomass(states), ssb[:, -1])
    np.testing.assert_allclose(states.spawners[:, 0], ssb[:, -2])


def test_the_test_of_the_rule_starts_from_the_assessments_error_and_sees_the_assessment():
    stock = with_error(open_year(ending_in(2020, noise=0), ssb=90_000, recruits=1e5))
    keys = {"fixed": {"Blim": 80_000, "Busr": 2e5, "Flim": 0.3}, "rule_test": {"assessment_sd": 0.05}}
    years = helpers.quick_results(stock, methods=["rule_test"], **keys)["rule_test"].tables["years"]
    first = years[years.option == "rule"].iloc[0]
    assert first.risk == np.mean(90_000 * np.exp(deviations(stock, 100, 1).ssb[:, -1]) < 80_000) > 0.2
    assert first.catch_p95 / first.catch_p05 < 1.3 < 2 < first.ssb_p95 / first.ssb_p05


def test_the_closed_loop_starts_from_the_same_replicates():
    stock = with_error(open_year(ending_in(2020), ssb=90_000, recruits=1e5))
    loop = {"closed_loop": {"replicates": 100, "target_f": 0.2}}
    course = helpers.quick_results(stock, methods=["index_rules"], index_rules=loop)["index_rules"].tables
    expected = np.percentile(90_000 * np.exp(deviations(stock, 100, 1).ssb[:, -1]), [5, 95])
    assert course["trajectories"].loc[0, ["ssb_lower", "ssb_upper"]].tolist() == pytest.approx(expected, 1e-5)


def test_forecast_test_of_the_rule_and_rebuilding_share_the_recent_biology():
    stock = helpers.stock()
    lighter = stock.at_age.stock_weight * np.linspace(2, 1, 10)[:, None]
    quiet = {"assessment_sd": 0, "years": 5, "short_years": 2, "long_years": 2}
    results = helpers.quick_results(
        helpers.with_at_age(stock, stock_weight=lighter),
        methods=["catch_options", "rule_test", "rebuilding"],
        fixed={"Blim": 3e4, "Busr": 2e5, "Flim": 0.3},
        rule_test=quiet,
    )
    forecast = results["catch_options"].tables["options"].set_index("option")
    for stage, option in (("rule_test", "todays_f"), ("rebuilding", "no_fishing")):
        years = results[stage].tables["years"].set_index("option").loc[option, ["ssb_p05", "ssb_p95"]]
        expected = [[forecast.ssb[option]] * 2, [forecast.ssb_after[option]] * 2]
        np.testing.assert_allclose(years.head(2), expected, rtol=1e-5)


def test_recent_biology_fades_into_the_long_term_also_where_a_projection_is_resumed():
    long_term = helpers.biology().averaged()
    recent = replace(long_term, stock_weight=long_term.stock_weight / 2)
    plain = ForecastByAge(long_term, 1e5, 1, today(helpers.stock(), long_term, 1).state, 0)
    mixed, f = replace(plain, state=replace(plain.state, recent=Recent(recent))), np.array([0.3])
    first, later = mixed.at_f(f, 4)
    ssb = np.append(first["ssb"], later.at_f(f, 6)[0]["ssb"])
    expected = np.array([6, 6, 6, 7, 8, 9, 10, 11, 12, 12]) / 12
    np.testing.assert_allclose(ssb / plain.at_f(f, 10)[0]["ssb"][0], expected, rtol=1e-5)


def test_recent_selectivity_is_that_before_a_closure_and_no_longer_than_the_long_terms():
    stock = helpers.stock()
    closed = helpers.with_at_age(stock, f=stock.at_age.f * (stock.at_age.years < 2016)[:, None])
    recent = select_biology(closed, helpers.settings(biology_years=1), recent=True)
    assert (recent.biology_years.tolist(), recent.selectivity_years.tolist()) == ([2019], [2013, 2014, 2015])


def test_a_last_year_far_from_the_recent_mean_weights_is_a_warning():
    stock = ending_in(2019, noise=0)
    thin = stock.at_age.stock_weight * np.where(stock.at_age.years == 2019, 0.5, 1)[:, None]
    found = []
    for one in (stock, helpers.with_at_age(stock, stock_weight=thin)):
        long_term, recent = (select_biology(one, helpers.settings(), recent=kind) for kind in (False, True))
        found.append(today(one, long_term, 1, recent))
    assert not found[0].warnings
    assert warned(found[1], "last_biology_differs", year=2020, ratio=pytest.approx(5 / 3, abs=0.005))


def test_with_no_f_and_no_numbers_the_warning_says_that_the_start_is_unfished():
    stock = ending_in(2025)
    unknown = {name: getattr(stock.series, name) * np.nan for name in ("fbar", "catch", "landings")}
    at_age = replace(
        stock.at_age,
        n=None,
        years=None,
        **{
            name: value[-1:]
            for name, value in vars(stock.at_age).items()
            if name != "n" and np.ndim(value) == 2
        },
    )
    now = start(replace(stock, series=replace(stock.series, **unknown), at_age=at_age))
    assert warned(now, "numbers_from_unfished") and not warned(now, "numbers_from_equilibrium")
