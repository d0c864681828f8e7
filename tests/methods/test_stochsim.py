from dataclasses import replace

import numpy as np
import pytest

from refpoints.config.eqsim import EqsimSettings
from refpoints.errors import InputError
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.production import production_curve
from refpoints.methods.stochsim import Stochsim, weight_noise
from tests import helpers

NOISY = {"assessment_cv": 0.25, "assessment_rho": 0.7, "weight_cv": 0.1, "weight_rho": 0.7, "years": 90}


def stochsim(blim=60_000, draws=250, seed=1, **options):
    recruitment = {"models": ["hockey_stick"], "autocorrelation": 0.6, "draws": draws}
    keys = {"fixed": {"Blim": blim, "Busr": 2 * blim}} if blim else {}
    return helpers.quick_selection(
        methods=["stochsim"], recruitment=recruitment, stochsim=NOISY | options, seed=seed, **keys
    )


def value(result, name):
    return result.one(method="stochsim", name=name).value


@pytest.mark.parametrize("table", [{"first_age": 0}, {"first_age": 3, "spawning": 0.5, "plus_group": False}])
def test_without_noise_a_harvest_rate_settles_on_the_analytic_equilibrium(table):
    biology, curves = helpers.biology(**table).averaged(), helpers.curves(("beverton_holt", 3.0, 2e-5))
    stock = Eqsim(biology, curves, table["first_age"], 3e4, EqsimSettings(f_cv=0), 1)
    model, f = (
        Stochsim(stock, biology.stock_weight[0] * (np.arange(10) >= 2), (0, 0), (0, 0)),
        np.array([0.1, 0.3, 0.6]),
    )
    found, expected = model.scan(model.rate_at(f)).query("sample == 0"), production_curve(biology, curves, f)
    np.testing.assert_allclose(found.landings, expected.landings, rtol=2e-4)
    np.testing.assert_allclose(found.ssb_p50, expected.ssb, rtol=2e-4)


@pytest.mark.slow
def test_correlated_noise_lowers_hpa_and_a_trigger_raises_it():
    result = stochsim()
    assert value(result, "Hpa") < 0.9 * value(result, "Hpa_white")
    assert value(result, "Hpa_trigger") < value(result, "Hpa_trigger_white")
    assert value(result, "Hpa") < value(result, "Hpa_trigger")


@pytest.mark.slow
def test_hpa_is_set_by_the_worst_year_and_not_by_the_mean():
    assert value(stochsim(kept_years=1, trigger=None), "Hpa") > value(stochsim(trigger=None), "Hpa")


@pytest.mark.slow
def test_the_monte_carlo_error_is_the_spread_between_seeds():
    results = [stochsim(seed=seed, draws=125, trigger=None, years=70, kept_years=20) for seed in range(10)]
    for name in ("Hmsy", "Hpa"):
        rows = [result.one(name=name) for result in results]
        assert (
            0.4 < np.std([row.value for row in rows], ddof=1) / np.mean([row.mc_error for row in rows]) < 2.5
        )


@pytest.mark.parametrize(("blim", "reason"), [(None, "there is no Blim"), (5e6, "even without fishing")])
def test_a_missing_hpa_has_its_reason_and_hmsy_stands(blim, reason):
    result = stochsim(blim, draws=50, reference_biomass="ssb")
    assert reason in str(result.one(name="Hpa").reason)
    assert value(result, "Hmsy") > 0


def test_a_reference_age_beyond_the_table_is_refused():
    with pytest.raises(InputError, match=r"stochsim\.reference_biomass"):
        stochsim(reference_biomass=30)


def test_the_year_factor_of_weights_is_recovered():
    random, factor = np.random.default_rng(1), [0.0]
    for _ in range(499):
        factor.append(0.6 * factor[-1] + 0.08 * random.standard_normal())
    stock = helpers.stock(years=500, noise=0)
    weights = stock.at_age.stock_weight * np.exp(factor)[:, None]
    stock = replace(stock, at_age=replace(stock.at_age, stock_weight=weights))
    expected = np.std(factor, ddof=1), np.corrcoef(factor[1:], factor[:-1])[0, 1]
    assert weight_noise(stock, helpers.biology()) == pytest.approx(expected, rel=0.01)
