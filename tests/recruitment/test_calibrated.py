"""The calibrated draws, and the intervals and risks that come from them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from refpoints.population.noise import even_ar1
from refpoints.recruitment.pairs import Pairs
from refpoints.recruitment.posterior import draw_curve, weights_of
from refpoints.recruitment.steepness import fit_free
from refpoints.stock import AssessmentError
from refpoints.stock.error import deviations
from refpoints.summaries import interval, interval_about
from tests import helpers

FEW = {"f_steps": 16}


def runs(random, rho, size, sigma=0.5):
    noise = sigma * random.standard_normal(size)
    for year in range(1, size):
        noise[year] = rho * noise[year - 1] + np.sqrt(1 - rho**2) * noise[year]
    return noise


def stock_with_runs(rho=0.7, seed=3):
    ssb = np.linspace(220_000, 30_000, 45)
    noise = runs(np.random.default_rng(seed), rho, 45)
    return helpers.stock((ssb, 0.6 * np.minimum(ssb, 80_000) * np.exp(noise)))


def test_the_slope_follows_students_t_for_the_effective_number_of_pairs():
    n, ssb = 60, np.linspace(1e4, 2e5, 60)
    y = runs(np.random.default_rng(1), 0.5, n)
    pairs = Pairs(np.arange(n), ssb, np.minimum(ssb, 5e4) * np.exp(y))
    rho = (n * np.corrcoef(y[1:], y[:-1])[0, 1] + 2) / (n - 4)
    effective = n * (1 - rho) / (1 + rho)
    draws = draw_curve(pairs, "hockey_stick", 20_000, 1, b=(5e4, 5e4)).draws
    expected = stats.t.interval(0.9, effective - 1, y.mean(), y.std() / np.sqrt(effective - 1))
    assert 6 < effective < n / 2
    assert interval(np.log(draws.a.to_numpy())) == pytest.approx(expected, abs=0.01)
    assert (draws.rho.median(), draws.rho.std()) == pytest.approx((rho, np.sqrt((1 - rho**2) / n)), abs=0.01)


def test_a_decline_with_smooth_recruits_is_not_read_as_a_random_walk():
    ssb = np.geomspace(220_000, 15_000, 45)
    pairs = Pairs(np.arange(45), ssb, np.minimum(ssb, 80_000) * np.exp(0.15 * np.sin(np.arange(45) / 3)))
    lower, upper = interval(draw_curve(pairs, "hockey_stick", 1000, 1).draws.b.to_numpy())
    assert 50_000 < lower < 80_000 < upper < 130_000


def test_draws_on_the_natural_scale_lie_about_the_least_squares_fit():
    ssb = np.linspace(1e4, 2e5, 200)
    # The few poor year classes at low SSB pull a fit of logarithms far more.
    recruits = 2 * ssb * np.exp(-1e-5 * ssb + 0.1 * np.random.default_rng(1).standard_normal(200))
    recruits[:40:2] /= 20
    pairs = Pairs(np.arange(200), ssb, recruits)
    fit = fit_free("ricker", pairs)
    natural, logs = (draw_curve(pairs, "ricker", 2000, 1, log_scale=log).draws for log in (False, True))
    assert (natural.a.median(), natural.b.median()) == pytest.approx((fit.a, fit.b), rel=0.02)
    assert logs.a.quantile(0.95) < fit.a


def test_the_true_curve_has_most_of_the_weight():
    ssb = np.linspace(1e4, 4e5, 45)
    pairs = Pairs(np.arange(45), ssb, ssb * np.exp(-1e-5 * ssb + runs(np.random.default_rng(1), 0, 45, 0.2)))
    weights = weights_of([draw_curve(pairs, name, 20, 1) for name in ("ricker", "hockey_stick")])
    assert weights[0] > 100 * weights[1]


@pytest.mark.parametrize("value", [-9, -2, 0, 0.7, 9])
def test_an_interval_holds_its_value_and_nine_tenths_of_the_draws(value):
    draws = np.random.default_rng(1).standard_normal(1000)
    lower, upper = interval_about(value, draws)
    assert lower <= value <= upper
    assert ((lower <= draws) & (draws <= upper)).mean() == pytest.approx(0.9, abs=0.003)


def test_an_interval_about_the_median_has_equal_tails_and_may_be_open():
    draws = np.linspace(0, 1, 1001)
    assert interval_about(0.5, draws) == pytest.approx((0.05, 0.95), abs=0.001)
    assert np.isnan(interval_about(0.5, np.where(draws > 0.9, np.inf, draws))[1])


@pytest.mark.parametrize("rho", [0, 0.6])
def test_the_interval_of_a_breakpoint_holds_the_truth_nine_times_in_ten(rho):
    random, ssb, held = np.random.default_rng(1), np.geomspace(220_000, 25_000, 45), []
    for _ in range(150):
        pairs = Pairs(np.arange(45), ssb, np.minimum(ssb, 80_000) * np.exp(runs(random, rho, 45)))
        lower, upper = draw_curve(pairs, "hockey_stick", 200, len(held)).draws.b.quantile([0.05, 0.95])
        held.append(lower < 80_000 < upper)
    assert 0.85 <= np.mean(held) <= 0.97


def test_the_grid_narrows_to_a_curve_that_the_data_fix():
    ssb = np.linspace(1e4, 2e5, 40)
    recruits = 2 * ssb * np.exp(-1e-5 * ssb + runs(np.random.default_rng(1), 0, 40, sigma=0.001))
    lower, upper = draw_curve(Pairs(np.arange(40), ssb, recruits), "ricker", 500, 1).draws.b.quantile(
        [0.01, 0.99]
    )
    assert 0.998e-5 < lower < 1e-5 < upper < 1.002e-5


def test_even_noise_has_the_mean_variance_and_correlation_of_its_process():
    sigma, rho = np.full(200, 0.5), np.full(200, 0.6)
    logs = np.log(even_ar1(sigma, rho, 200, 120, np.random.default_rng(1), (-9, 9)))[:, -120:]
    np.testing.assert_allclose(logs.mean(axis=1), 0, atol=1e-5)
    np.testing.assert_allclose(logs.std(axis=1), 0.5, rtol=1e-4)
    assert (logs[:, 1:] * logs[:, :-1]).mean() / 0.25 == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("framework", ["dfo", "ices", "nafo"])
@pytest.mark.slow
def test_every_estimated_point_has_an_interval_that_holds_it(framework):
    points = helpers.quick_selection(
        helpers.stock(helpers.hockey_pairs(b=100_000)), framework=framework, eqsim=FEW
    ).points
    assert [point.name for point in points if not point.lower < point.value < point.upper] in ([], ["Fcz"])


@pytest.mark.slow
def test_an_error_of_scale_reaches_biomass_with_its_own_draw_and_leaves_f_alone():
    exact = helpers.stock()
    size = exact.series.year.size
    unsure = replace(exact, error=AssessmentError(series_covariance=np.full((2 * size, 2 * size), 0.09)))
    before, after = (helpers.quick_selection(one, eqsim=FEW) for one in (exact, unsure))
    scale = np.exp(deviations(unsure, 100, helpers.settings().seed).ssb[:, -1])
    for where, factor in (
        ({"name": "HS50"}, scale),
        ({"method": "equilibrium", "model": "ricker", "name": "Bmsy"}, scale),
        ({"method": "eqsim", "name": "Bmsy"}, scale),
        ({"method": "eqsim", "name": "Fmsy"}, 1),
    ):
        assert after.one(**where).value == before.one(**where).value
        np.testing.assert_allclose(after.one(**where).draws, factor * before.one(**where).draws, rtol=1e-3)
    assert before.one(name="Bloss").draws is None
    np.testing.assert_allclose(
        after.one(name="Bloss").draws, after.one(name="Bloss").value * scale, rtol=1e-5
    )


@pytest.mark.slow
def test_the_yearly_spread_of_ssb_has_its_own_columns():
    bmsy = helpers.quick_selection(eqsim=FEW, recruitment={"models": ["hockey_stick"]}).one(
        method="eqsim", name="Bmsy"
    )
    assert bmsy.yearly_p05 < bmsy.lower < bmsy.value < bmsy.upper < bmsy.yearly_p95


@pytest.mark.slow
def test_runs_raise_the_risk_at_fpa_until_the_calibrated_draws_are_adopted():
    def analysed(resampling):
        keys = {"framework": "ices", "fixed": {"Blim": 60_000}, "eqsim": FEW}
        found = helpers.quick_selection(
            stock_with_runs(), recruitment={"draws": 400, "resampling": resampling}, **keys
        )
        warned = "real_risk_high" in [warning.code for warning in found.warnings]
        return found.point("Fpa"), found.one(name="risk_Fpa").value, warned, found.point("Flim")

    (published, risk, warned, flim), (calibrated, own_risk, still_warned, same_flim) = map(
        analysed, ("pairs", "autocorrelated")
    )
    assert calibrated < published
    assert same_flim == pytest.approx(flim, rel=1e-3)
    assert risk > 0.075
    assert own_risk == pytest.approx(0.05, abs=0.015)
    assert (warned, still_warned) == (True, False)


@pytest.mark.slow
def test_each_draw_of_fmsy_is_capped_by_its_own_fpa():
    found = helpers.quick_selection(stock_with_runs(0.5), framework="ices", eqsim=FEW)
    draws = {point.name: point.draws for point in found.points}
    uncapped = found.one(method="eqsim", name="Fmsy")
    assert found.point("Fmsy") == uncapped.value < found.point("Fpa")
    assert (uncapped.draws > draws["Fpa"]).any()
    np.testing.assert_array_equal(draws["Fmsy"], np.minimum(uncapped.draws, draws["Fpa"]))
    assert not (draws["Fupper"] > draws["Fpa"]).any()
    assert not (draws["Flower"] > draws["Fmsy"]).any()


def test_a_rejected_curve_has_no_calibrated_draws_in_the_average():
    found = helpers.quick_results(
        methods=["equilibrium"], credibility={"reject": {"hockey_stick": "No plateau."}}
    )
    assert set(found["recruitment"].tables["calibrated_draws"].model) <= {"ricker", "beverton_holt"}
