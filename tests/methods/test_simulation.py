from dataclasses import replace

import numpy as np
import pytest

from refpoints.config.eqsim import EqsimSettings
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.population.by_age import engine as driver
from refpoints.population.noise import lognormal_ar1
from tests import helpers


def scan(threads=1, seed=1, f=None):
    curves = helpers.curves(("ricker", 2.0, 5e-6), sigma=0.5, rho=0.3, copies=300)
    eqsim = Eqsim(helpers.biology(), curves, 1, 1e5, EqsimSettings(), seed, threads, blim=5e4)
    return eqsim.scan(np.linspace(0, 1, 21) if f is None else f, slice(0, 300)).table()


def test_results_depend_on_the_seed_but_not_on_threads_or_memory(monkeypatch):
    expected = scan()
    assert not scan(seed=2).equals(expected)
    assert scan(threads=3).equals(expected)
    monkeypatch.setattr(driver, "_MEMORY", 1)
    assert scan().equals(expected)


def test_all_f_values_share_the_same_random_numbers():
    alone = scan(f=np.array([0.9]))
    assert alone.iloc[0].tolist() == pytest.approx(scan().iloc[18].tolist())


def test_residuals_have_the_stated_spread_correlation_and_clip():
    noise = np.log(lognormal_ar1(0.5, 0.7, (2000, 200), np.random.default_rng(0), clip=(-3, 3)))
    assert noise[:, 0].std() == pytest.approx(0.5, rel=0.05)
    assert noise.std() == pytest.approx(0.5, rel=0.01)
    assert np.corrcoef(noise[:, 1:].ravel(), noise[:, :-1].ravel())[0, 1] == pytest.approx(0.7, abs=0.01)
    assert np.abs(noise).max() == pytest.approx(1.5)


def test_futures_that_are_kept_give_the_same_results_and_are_drawn_once(monkeypatch):
    curves = helpers.curves(("ricker", 2.0, 5e-6), sigma=0.5, rho=0.3, copies=300)
    eqsim, drawn = Eqsim(helpers.biology(), curves, 1, 1e5, EqsimSettings(), 1, blim=5e4), {}
    eqsim.scan(np.array([0.2]), slice(0, 300), drawn)
    expected = scan()
    monkeypatch.delattr(Eqsim, "future")
    assert eqsim.scan(np.linspace(0, 1, 21), slice(0, 300), drawn).table().equals(expected)


def test_runs_that_share_their_shocks_give_what_each_gives_alone():
    curves = helpers.curves(("ricker", 2.0, 5e-6), sigma=0.5, rho=0.3, copies=130)
    options = EqsimSettings(years=30, kept_years=10, ssb_cv=0.2)
    first, shocks = Eqsim(helpers.biology(), curves, 1, 1e5, options, 1, trigger=2e5), {}
    for change in (
        {},
        {"seed": 2},
        {"error": False},
        {"curves": helpers.curves(("ricker", 2.0, 5e-6), sigma=0.2, rho=0.6, copies=130)},
        {"biology": first.biology.averaged()},
        {"settings": options.model_copy(update={"f_phi": 0.1, "years": 40})},
    ):
        alone, shared = (replace(first, **change, shocks=store) for store in (None, shocks))
        tables = [one.scan(np.array([0.3]), slice(0, 130)).table() for one in (alone, shared)]
        assert tables[0].equals(tables[1])
