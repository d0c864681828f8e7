"""The forecast, made from a stock's past and held against what then happened."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import gmean

import refpoints
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.population.by_age.history import history, recent_recruits
from refpoints.population.by_age.today import today
from refpoints.stock.biology import select_biology
from tests import helpers

REAL = Path(__file__).parents[3] / "shared" / "reference" / "eqsim"
FBAR_AGES = {"cod": [2, 4], "herring": [2, 6], "plaice": [2, 6], "saithe": [3, 6]}


def errors(stock, window=None, starts=15, average=gmean):
    """[start, (catch, SSB)]: log errors of the advice year's catch and the next SSB, at the true F.

    The recruits are the `average` of the last ten, or with None the true ones.
    """
    table, found = stock.at_age, []
    settings = helpers.settings(catch_options={"biology_years": window, "selectivity_years": window})
    truth = history(replace(stock, series=None), select_biology(stock, settings))
    by_year = [field.name for field in fields(table) if field.name != "ages"]
    by_year = [name for name in by_year if getattr(table, name) is not None]
    for end in range(table.years.size - starts - 2, table.years.size - 2):
        cut = replace(table, **{name: getattr(table, name)[:end] for name in by_year})
        past = replace(stock, at_age=cut, series=None, last_numbers=None)
        biology = select_biology(past, settings).averaged()
        now = today(past, biology, 1, select_biology(past, settings, recent=True))
        recent, true = recent_recruits(past, biology, 10), truth.recruits.loc[now.year :].to_numpy()
        forecast = ForecastByAge(biology, average(recent) if average else true, 1, now.state, now.year)
        outcomes = []
        for year in table.years[end : end + 3]:
            outcome, forecast = forecast.at_f(np.array([truth.f[year]]), 1)
            outcomes.append(outcome)
        catch, ssb = outcomes[1]["catch"].item(), outcomes[2]["ssb"].item()
        found.append([catch / truth.catch[now.year + 1], ssb / truth.ssb[now.year + 2]])
    return np.log(found)


def simulated(shrinking):
    """Forty years of a stock whose weights fall by that share each year."""
    table, random = helpers.at_age(years=40, noise=0), np.random.default_rng(3)
    f, n = table.f * random.uniform(0.5, 1.5, (40, 1)), table.n.copy()
    for year in range(1, 40):
        alive = n[year - 1] * np.exp(-f[year - 1] - table.m[year - 1])
        n[year, 1:] = [*alive[:-2], alive[-2:].sum()]
    trend = np.exp(-shrinking * np.arange(40))[:, None]
    weights = {name: getattr(table, name) * trend for name in ("stock_weight", "catch_weight")}
    return replace(helpers.stock(), at_age=replace(table, f=f, n=n, **weights))


def test_a_hindcast_is_exact_where_biology_and_recruitment_are_steady():
    np.testing.assert_allclose(errors(simulated(0), starts=5), 0, atol=1e-5)


@pytest.mark.parametrize(("window", "middle"), [(None, 1), (10, 4.5)])
def test_where_weights_fall_a_hindcast_errs_by_the_fall_since_the_middle_of_its_window(window, middle):
    expected = 0.02 * (middle + np.array([2, 3]))
    np.testing.assert_allclose(errors(simulated(0.02), window, starts=5).mean(axis=0), expected, atol=0.002)


@pytest.mark.skipif(not REAL.is_dir(), reason="the real stocks of ../shared are absent")
@pytest.mark.slow
def test_on_real_stocks_the_defaults_err_less_than_a_plain_mean_or_ten_years_of_biology():
    ways = {"default": {}, "mean": {"average": np.mean}, "ten": {"window": 10}, "true": {"average": None}}
    found = {way: [] for way in ways}
    for name, ages in FBAR_AGES.items():
        stock = refpoints.read_stock(REAL / name / "at_age.csv", fbar_ages=ages)._stock
        for way, keys in ways.items():
            found[way].append(errors(stock, **keys))
            print(name, way, np.expm1(found[way][-1].mean(axis=0)).round(2))
    rms = {way: np.sqrt(np.square(logs).mean(axis=(0, 1))) for way, logs in found.items()}
    print(rms)
    assert (rms["true"] < rms["default"]).all()
    assert (rms["default"] < np.minimum(rms["mean"], rms["ten"])).all()
