import numpy as np
import pytest

from refpoints.config.methods import MaskingSettings
from refpoints.errors import InputError
from refpoints.methods.masking import Experiment, refit
from refpoints.methods.production import production_curve
from tests import helpers
from tests.caveats import codes

RICKER = ("ricker", 0.8, 5e-6)


def experiment(first_age=3, **options):
    biology = helpers.biology(first_age=first_age).averaged()
    settings = MaskingSettings(replicates=20, **options)
    return Experiment(biology, "ricker", helpers.curves(RICKER), first_age, 100_000, settings, seed=1)


def masking(**options):
    return helpers.quick_results(methods=["masking"], masking={"replicates": 60, **options})["masking"]


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_without_noise_the_refit_recovers_the_true_curve_at_any_lag(first_age):
    trial = experiment(first_age)
    (outcome,) = trial.simulate(np.array([0.8]), 0)
    curves, _ = refit("ricker", *trial.pairs(outcome))
    assert outcome["ssb"][0, 0] == pytest.approx(100_000, rel=1e-5)
    assert curves.parameters[0, :2] == pytest.approx(RICKER[1:], rel=1e-3)


def test_without_noise_the_stock_settles_at_its_equilibrium_yield():
    trial, f = experiment(years=200), np.array([0.2, 0.3])
    last = [outcome["landings"][0, -1] for outcome in trial.simulate(f, 0)]
    assert last == pytest.approx(list(production_curve(trial.biology, trial.truth, f).landings), rel=1e-3)


def test_all_levels_share_their_normal_variates():
    trial = experiment()

    def variates(f, sigma):
        ssb, recruits = trial.pairs(trial.simulate(np.array([f]), sigma)[0])
        return np.log(recruits / (RICKER[1] * ssb * np.exp(-RICKER[2] * ssb))) / sigma

    np.testing.assert_allclose(variates(0.2, 0.1), variates(1.0, 0.5), atol=1e-3)
    assert variates(0.2, 0.1).std() == pytest.approx(1, abs=0.1)


def test_noise_and_a_narrow_range_of_ssb_hide_the_relation():
    result = masking(f=[0.4, 2], sigma=[0.1, 0.5], start_ssb=200_000)

    def value(level, name="detected"):
        return result.one(scenario=level, name=name).value

    assert value("F2_sigma0.1") == 1
    assert value("F0.4_sigma0.5") < 0.5
    assert value("F0.4_sigma0.1", "SSB_range") < value("F2_sigma0.1", "SSB_range")


def test_the_default_levels_of_f_follow_the_stock():
    results = helpers.quick_results(methods=["equilibrium", "masking"], masking={"replicates": 10})
    f01 = results["equilibrium"].one(name="F0.1").value
    assert results["masking"].tables["levels"].f.unique() == pytest.approx(
        f01 * np.array([1, 3, 5]), rel=0.05
    )


@pytest.mark.slow
def test_a_true_curve_that_was_not_fitted_is_reported():
    keys = {"recruitment": {"models": ["ricker"]}, "masking": {"model": "hockey_stick"}}
    result = helpers.quick_results(methods=["masking"], **keys)["masking"]
    assert not result.estimates
    assert codes(result) == ["method_unsupported"]


def test_too_few_years_for_a_fit_are_refused():
    with pytest.raises(InputError, match="fewer than 8"):
        helpers.quick_results(helpers.stock(first_age=3), methods=["masking"], masking={"years": 10})
