import numpy as np
import pandas as pd
import pytest

from refpoints.errors import InputError
from refpoints.methods.production import production_curve
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.report.chapters.recruitment.text import chapter
from refpoints.report.model.content import Paragraph, walk
from refpoints.report.model.context import Dossier
from refpoints.tables import Result
from tests import helpers
from tests.caveats import warned

SSB, RECRUITS = helpers.hockey_pairs()
SMOOTH = "smooth_hockey_stick"


def smooth(ssb, a, b, c):
    """WGMG 2013, A7.2.8."""
    return a / 2 * (ssb + np.hypot(b, c / 2) - np.hypot(ssb - b, c / 2))


def fit(recruits=RECRUITS, draws=None, **keys):
    stock, settings = helpers.series_only(SSB, recruits), helpers.settings(recruitment=keys)
    result = fit_recruitment(stock, settings, draws, blim=70_000)
    written = chapter(Dossier("cod", stock, settings, {"recruitment": result, "selection": Result()}))
    blocks = walk([*written.methods, *written.results, *written.details])
    return result, " ".join(str(block.text) for block in blocks if isinstance(block, Paragraph))


@pytest.mark.slow
def test_the_smooth_hockey_stick_is_fitted_at_its_global_optimum():
    grid = np.linspace(SSB.min(), SSB.max(), 20_000)[:, None]
    for seed in range(5):
        recruits = RECRUITS * np.random.default_rng(seed).lognormal(0, 0.8, SSB.size)
        result, prose = fit(recruits, models=[SMOOTH])
        least = np.log(recruits / smooth(SSB, 1, grid, 0.01 * SSB.mean())).var(axis=1).min()
        assert result.one(name="MSE").value == pytest.approx(least, rel=1e-6)
    assert "1% of the mean SSB" in prose


@pytest.mark.parametrize("c", [1000, 60_000])
def test_the_smooth_hockey_sticks_equilibrium_replaces_itself_until_the_slope_cannot(c):
    table = pd.DataFrame([{"model": SMOOTH, "a": 1.5, "b": 8e4, "c": c, "sigma": 0, "rho": 0, "cap": np.nan}])
    biology, f = helpers.biology(), np.linspace(0, 3, 301)
    found = production_curve(biology, Curves.from_table(table), f)
    np.testing.assert_allclose(found.recruits, smooth(found.ssb, 1.5, 8e4, c), rtol=1e-9)
    viable = smooth(1.0, 1.5, 8e4, c) * biology.per_recruit(f)[0][0] > 1
    assert (found.ssb > 0).tolist() == viable.tolist()
    assert 0 < viable.sum() < f.size


@pytest.mark.parametrize("model", ["hockey_stick", SMOOTH])
@pytest.mark.parametrize(("setting", "b"), [(90_000, 90_000), ("Blim", 70_000), ("lowest", SSB.min())])
def test_a_fixed_breakpoint_is_in_every_draw_and_is_not_an_estimate(model, setting, b):
    result, prose = fit(models=[model], breakpoint=setting)
    shape = np.minimum(SSB, b) if model == "hockey_stick" else smooth(SSB, 1, b, 0.01 * SSB.mean())
    assert result.one(name="a").value == pytest.approx(np.exp(np.log(RECRUITS / shape).mean()))
    assert result.one(name="AICc").value == pytest.approx(-2 * result.one(name="loglik").value + 4 + 12 / 37)
    assert {*result.tables["draws"].b, *result.tables["model_draws"].b, result.one(name="b").value} == {b}
    assert np.isnan([result.one(name="b").lower, result.one(name="b").upper]).all()
    assert "not an estimate" in prose
    assert not result.warnings


def test_a_breakpoint_fixed_beyond_the_data_gives_a_warning():
    assert warned(fit(breakpoint=1e6)[0], "breakpoint_outside_data")


def test_an_excluded_year_class_has_no_effect_and_leaves_a_gap_in_the_autocorrelation():
    result, prose = fit(exclude=[1990])
    assert (
        result.estimates == fit(RECRUITS * np.where(np.arange(40) == 10, 100, 1), exclude=[1990])[0].estimates
    )
    residuals = result.tables["residuals"].query("model == 'ricker'").set_index("year_class").residual
    rho = residuals.reindex(range(1980, 2020)).autocorr()
    assert result.one(model="ricker", name="rho").value == pytest.approx(rho)
    assert "spawned in 1990" in prose
    with pytest.raises(InputError, match=r"no year class 1900 .* from 1980 to 2019"):
        fit(exclude=[1900])


def test_an_extra_lag_pairs_recruits_with_earlier_spawners():
    result, prose = fit(extra_lag=2)
    pairs = result.tables["pairs"]
    assert (pairs.ssb.tolist(), pairs.recruits.tolist()) == (SSB[:-2].tolist(), RECRUITS[2:].tolist())
    assert "2 years earlier" in prose


@pytest.mark.parametrize("off", ["off", False, 0])
def test_autocorrelation_that_is_turned_off_is_still_reported(off):
    result, prose = fit(RECRUITS * np.exp(np.sin(np.arange(40) / 3)), models=["ricker"], autocorrelation=off)
    assert {*result.tables["draws"].rho, result.one(name="rho").value} == {0}
    assert result.one(name="rho_observed").value > 0.5
    assert "as independent, whatever" in prose
    assert "come in runs" in prose


def test_the_text_says_where_the_residuals_are_larger():
    noise = np.random.default_rng(0).standard_normal(40) * (SSB.min() / SSB)
    assert "larger at low SSB" in fit(np.minimum(SSB, 8e4) * np.exp(noise))[1]
    assert "no clear trend with SSB" in fit()[1]


@pytest.mark.slow
def test_the_order_of_models_changes_nothing():
    models = ["spline", "ricker", SMOOTH, "shepherd", "hockey_stick", "beverton_holt"]
    (first, prose), (second, other) = fit(models=models), fit(models=models[::-1])
    assert (repr(first.estimates), prose) == (repr(second.estimates), other)
    assert all(table.equals(second.tables[name]) for name, table in first.tables.items())


def test_draws_from_a_file_get_the_smooth_corner_and_cannot_be_shepherds():
    draws = pd.DataFrame({"model": [SMOOTH], "a": 1.5, "b": 8e4, "sigma": 0.3})
    found = Curves.from_table(fit(draws=draws)[0].tables["draws"]).recruits(SSB)[0]
    assert found == pytest.approx(smooth(SSB, 1.5, 8e4, 0.01 * SSB.mean()))
    with pytest.raises(InputError, match="shepherd"):
        fit(draws=draws.assign(model="shepherd"))
