from dataclasses import replace

import numba
import numpy as np
import pytest

from refpoints.config.eqsim import EqsimSettings
from refpoints.kernel.engine import QUANTITIES
from refpoints.kernel.lanes import WIDTH, load, store
from refpoints.kernel.maths import exp
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.production import production_curve
from tests import helpers, numpy_engine

THREE = [("ricker", 2.0, 5e-6), ("beverton_holt", 3.0, 2e-5), ("hockey_stick", 1.5, 80_000)]


def engine(eqsim, target, trigger=0, error=True, kept=20):
    eqsim = replace(eqsim, error=error, trigger=trigger)
    parts = list(eqsim.project(target, eqsim.chunks()[0], kept, "f"))
    return {name: np.concatenate([part[name] for part in parts]) for name in QUANTITIES}


@pytest.mark.parametrize(
    ("table", "trigger"),
    [
        ({"first_age": 0}, 0),
        ({"first_age": 0, "spawning": 0.67}, 120_000),
        ({"first_age": 1, "plus_group": False}, 120_000),
        ({"first_age": 3, "spawning": 0.3}, 0),
        ({"first_age": 5, "ages": 30, "m": 0.05}, 120_000),
        ({"first_age": 0, "spawning": 0.3, "males": {"m": 0.3, "growth": 0.15}}, 120_000),
        ({"first_age": 2, "plus_group": False, "males": {"m": 0.3}}, 0),
    ],
)
@pytest.mark.parametrize("timing", ["current", "previous"])
def test_the_engine_matches_plain_numpy_on_the_same_random_numbers(table, trigger, timing):
    biology, lag = helpers.biology(**table), table["first_age"]
    biology = replace(biology, catch_trend=(0.1, 0.3)) if biology.groups else biology
    curves = helpers.curves(*THREE, sigma=0.5, rho=0.4, cap=130_000, copies=4)
    eqsim = Eqsim(biology, curves, lag, 1e5, EqsimSettings(ssb_cv=0.2, spawning_f=timing), seed=3)
    target = np.linspace(0, 0.9, 19)
    future = eqsim.future(slice(0, len(curves)))
    expected = numpy_engine.project(biology, curves, lag, future, target, trigger, 1e5, 20, timing)
    found = engine(eqsim, target, trigger)
    for name, values in zip(QUANTITIES, expected, strict=True):
        np.testing.assert_allclose(found[name], values, rtol=2e-4, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("curve", THREE)
@pytest.mark.parametrize(
    "table",
    [
        {"first_age": 0, "spawning": 0.5},
        {"first_age": 3, "plus_group": False},
        {"first_age": 1, "males": {"m": 0.3}},
    ],
)
def test_without_noise_the_engine_settles_on_the_analytic_equilibrium(curve, table):
    biology, curves = helpers.biology(**table).averaged(), helpers.curves(curve)
    target = np.array([0.25, 0.3, 0.4])  # At lower F this Ricker stock cycles for centuries.
    found = engine(Eqsim(biology, curves, table["first_age"], 3e4, EqsimSettings(), 1), target, error=False)
    expected = production_curve(biology, curves, target)
    for name in ("ssb", "landings", "catch", "recruits"):
        np.testing.assert_allclose(found[name][:, 0, -1], expected[name], rtol=2e-4)


def test_a_collapsed_stock_stays_clear_of_denormal_numbers():
    eqsim = Eqsim(helpers.biology(ages=30), helpers.curves(*THREE), 1, 1e5, EqsimSettings(), 1)
    found = engine(eqsim, np.array([5.0, 50.0]))
    assert found["ssb"].max() < 1e-6
    assert found["ssb"].min() > np.finfo(np.float32).tiny * 1e20


def test_the_vector_exp_is_as_accurate_as_single_precision_allows():
    @numba.njit
    def exponentiate(values):
        for row in range(len(values)):
            store(values, row, exp(load(values, row)))

    x = np.linspace(-10, 0, 500 * WIDTH, dtype=np.float32).reshape(-1, WIDTH)
    found = x.copy()
    exponentiate(found)
    np.testing.assert_allclose(found, np.exp(x.astype(float)), rtol=1e-6)
    assert found[-1, -1] == 1
