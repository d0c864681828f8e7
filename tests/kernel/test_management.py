import numpy as np
import pytest

from refpoints.config.eqsim import EqsimSettings
from refpoints.kernel.engine import BY_F, BY_QUOTA, BY_RATE, BY_TAC, Future
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.population.by_age.engine import Simulation, State, for_engine
from refpoints.population.noise import constant
from refpoints.population.rules import rules
from tests import helpers

YEARS, REPLICATES = 30, 130


def project(control, chosen, quota=0, lag=1, ssb_cv=0, growth=1, years=slice(0, YEARS), state=None):
    biology = helpers.biology(first_age=lag)
    curves = helpers.curves(("beverton_holt", 3.0, 2e-5), sigma=0.5, copies=REPLICATES)
    options = EqsimSettings(years=YEARS, kept_years=1, f_cv=0, ssb_cv=ssb_cv)

    def future(block):
        drawn = Eqsim(biology, curves, lag, 1, options, 1).future(block)
        drawn = drawn._replace(growth=constant(growth, drawn.curve.shape))
        return Future(*(values[:, years] for values in drawn))

    kept = len(range(YEARS)[years])
    simulation = Simulation(for_engine(biology, curves, lag), future, REPLICATES, kept, control=control)
    start = State(1e5 * biology.per_recruit(np.array([0.3]))[1][0], np.array([2e5]), quota)
    return simulation.advance(chosen, state or start)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_a_quota_set_from_f_without_error_gives_that_f(lag):
    ramp = rules(0.02, np.array([0.1, 0.4, 1.5]), 5e4, 3e5)
    by_f, by_tac = (project(control, ramp, lag=lag)[0] for control in (BY_F, BY_TAC))
    for name, values in by_f.items():
        np.testing.assert_allclose(by_tac[name], values, rtol=1e-4, err_msg=name)


def test_the_leaf_in_the_engine_follows_nafos_equation():
    outcome, _ = project(BY_F, rules(0, 0.6, 5e4, 4e5, bend=0.25))
    along = np.clip((outcome["ssb"].ravel().astype(float) - 5e4) / (4e5 - 5e4), 0, 1)
    assert ((along > 0) & (along < 1)).any()
    expected = 0.6 * along * (1 - 0.25) / (0.25 + along * (1 - 2 * 0.25))
    np.testing.assert_allclose(outcome["f"].ravel(), expected, rtol=1e-5)


def test_a_harvest_rate_takes_that_share_of_the_biomass_whatever_the_weights():
    outcome, _ = project(BY_RATE, rules(0.2, 0.2), growth=1.3)
    np.testing.assert_allclose(outcome["catch"], 0.2 * outcome["ssb"], rtol=1e-5)
    assert outcome["ssb"][0, 0, 0] == pytest.approx(
        1.3 * project(BY_RATE, rules(0.2, 0.2))[0]["ssb"][0, 0, 0]
    )


def test_assessment_error_passes_into_the_catch():
    outcome, _ = project(BY_RATE, rules(0.1, 0.1), ssb_cv=0.3)
    assert np.log(outcome["catch"] / outcome["ssb"] / 0.1).std() == pytest.approx(0.3, rel=0.05)


def test_a_quota_is_taken_in_full_unless_the_stock_cannot_yield_it():
    outcome, _ = project(BY_QUOTA, rules(np.zeros(3), 0), quota=np.array([[0], [2e4], [1e7]]))
    assert not outcome["catch"][0].any()
    np.testing.assert_allclose(outcome["catch"][1], 2e4, rtol=1e-5)
    assert (outcome["f"][2] == 5).all()


def test_the_change_limit_holds_only_above_its_ssb_and_lets_a_closed_fishery_open():
    limited = rules(0.2, 0.2, change_limit=0.05, limited_above=np.array([0, 1e9]))
    catch = project(BY_TAC, limited, quota=5e4, ssb_cv=0.3)[0]["catch"]
    change = np.abs(catch[..., 1:] / catch[..., :-1] - 1).max(axis=(1, 2))
    assert change[0] == pytest.approx(0.05, rel=1e-3)
    assert change[1] > 1
    assert project(BY_TAC, limited, quota=0)[0]["f"][0, 0, 0] == pytest.approx(0.2, rel=1e-5)


@pytest.mark.parametrize("lag", [0, 3])
def test_a_projection_can_be_resumed_exactly(lag):
    chosen = rules(0, np.linspace(0.1, 0.6, 18), 0, 2e5, change_limit=0.2)
    whole, _ = project(BY_TAC, chosen, lag=lag)
    _, state = project(BY_TAC, chosen, lag=lag, years=slice(0, 2))
    rest, _ = project(BY_TAC, chosen, lag=lag, years=slice(2, YEARS), state=state)
    np.testing.assert_array_equal(rest["ssb"], whole["ssb"][..., 2:])
