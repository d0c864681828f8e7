import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares, minimize_scalar

from refpoints.recruitment import steepness
from refpoints.registry.curves import model_name
from tests import helpers
from tests.caveats import warned

PAIRS = helpers.hockey_pairs(a=0.3)


def analyse(stock=None, **keys):
    return helpers.quick_results(stock, methods=["steepness"], framework="nafo", **keys)


def value(results, model, name):
    return results["selection"].one(method="steepness", model=model, name=name)


def paper_curve(curve, h, r0, spr0, ssb):
    if curve == "ricker":
        return ssb / spr0 * (5 * h) ** (1.25 * (1 - ssb / (r0 * spr0)))
    return 4 * r0 * h * ssb / ((1 - h) * r0 * spr0 + (5 * h - 1) * ssb)


def per_recruit(f, ages=20):
    """SSB and landings per recruit, as in the paper's appendices."""
    mean, at = helpers.biology().table(), np.minimum(np.arange(ages), 9)
    mean = {name: column.to_numpy()[at] for name, column in mean.items()}
    z = f * mean["selectivity"] + mean["m"]
    alive = np.exp(z - np.cumsum(z))
    landed = f * mean["selectivity"] / z * -np.expm1(-z) * mean["landed_fraction"] * mean["landings_weight"]
    return alive @ (mean["maturity"] * mean["stock_weight"]), alive @ landed


@pytest.fixture(scope="module")
def usual():
    return analyse(helpers.stock(PAIRS))


@pytest.mark.parametrize("curve", steepness.CURVES)
@pytest.mark.parametrize("h", [0.5, 0.9, "free"])
def test_fits_and_msy_points_agree_with_the_papers_own_equations(usual, curve, h):
    (ssb, recruits), spr0 = PAIRS, per_recruit(0)[0]

    def recruitment(p, at):
        return paper_curve(curve, p[1] if h == "free" else h, np.exp(p[0]), spr0, at)

    start = [10, 0.8] if h == "free" else [10]
    fit = least_squares(lambda p: recruitment(p, ssb) - recruits, start, xtol=1e-13, ftol=1e-13)

    def equilibrium(f):
        spr, ypr = per_recruit(f)
        if recruitment(fit.x, 1.0) * spr <= 1:
            return 0.0, -f
        biomass = brentq(lambda s: recruitment(fit.x, s) * spr - s, 1, 1e9)
        return biomass, biomass / spr * ypr

    fmsy = minimize_scalar(lambda f: -equilibrium(f)[1], bounds=(0, 1), options={"xatol": 1e-8}).x
    expected = {
        "h": fit.x[1] if h == "free" else h,
        "logR0": fit.x[0],
        "RMSE": np.sqrt(np.mean(fit.fun**2)),
        "Fmsy": fmsy,
        **dict(zip(("Bmsy", "MSY"), equilibrium(fmsy), strict=True)),
    }
    assert {name: value(usual, f"{curve}_h{h}", name).value for name in expected} == pytest.approx(
        expected, 1e-4
    )


@pytest.mark.parametrize("curve", steepness.CURVES)
def test_standard_errors_match_linear_theory_where_the_noise_is_small(curve):
    ssb, spr0 = np.linspace(2e4, 9e5, 40), per_recruit(0)[0]
    recruits = paper_curve(curve, 0.7, 1e5, spr0, ssb) + 50 * np.sin(np.arange(40) ** 2)
    fit = least_squares(lambda p: paper_curve(curve, p[0], np.exp(p[1]), spr0, ssb) - recruits, [0.7, 11.5])
    expected = np.sqrt(np.mean(fit.fun**2) * np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    fits = analyse(helpers.stock((ssb, recruits)))["steepness"].tables["fits"].set_index("model")
    assert fits.loc[f"{curve}_hfree", ["se_h", "se_logR0"]].tolist() == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("rmse", "free", "printed"),
    [
        (93_910, False, 879),
        (86_015, False, 873),
        (101_479, False, 884),
        (90_660, True, 879),
        (85_078, True, 874),
    ],
)
def test_the_papers_aic_follows_from_its_rmse(rmse, free, printed):
    assert round(steepness.aic(rmse, 34, free)) == printed


def test_the_papers_table_4_follows_from_its_table_3_and_one_ratio_of_spr0():
    ratio = steepness.slope_at_origin("ricker", 1.534, 1) / steepness.slope_at_origin("ricker", 1.091, 1)
    a = steepness.slope_at_origin("beverton_holt", 0.744, 1)
    h, log_r0 = steepness.unfished("beverton_holt", a, (a - 1) / math.exp(11.89), ratio)
    assert (round(h, 3), round(log_r0, 2)) == (0.817, 11.92)


@pytest.mark.slow
def test_the_years_of_biology_move_a_free_h_and_not_its_rmse():
    results = analyse(biology_years=3, selectivity_years=3)
    fits = results["steepness"].tables["fits"].set_index(["model", "biology"]).loc["ricker_hfree"]
    assert fits.RMSE["whole"] == fits.RMSE["configured"]
    assert fits.h["whole"] != pytest.approx(fits.h["configured"], rel=1e-3)
    assert value(results, "ricker_hfree", "h").value == fits.h["configured"]
    everything = analyse(biology_years="all", selectivity_years="all")
    assert value(everything, "ricker_hfree", "Fmsy").value == fits.Fmsy["whole"]
    assert set(everything["steepness"].tables["fits"].biology) == {"configured"}


def test_a_steepness_of_one_or_more_suits_ricker_alone():
    results = analyse(steepness={"values": [1, 1.2]})
    assert value(results, "ricker_h1.2", "Fmsy").exists
    for model in ("beverton_holt_h1", "beverton_holt_h1.2"):
        row = value(results, model, "Fmsy")
        assert (row.exists, row.credible) == (False, False)
        assert "below 1" in str(row.reason)


def test_a_flat_fit_has_no_steepness_and_no_credible_fmsy():
    ssb = np.linspace(2e4, 2e5, 30)
    results = analyse(helpers.stock((ssb, 1e5 - 0.1 * ssb)))
    assert not value(results, "beverton_holt_hfree", "h").exists
    assert "flat line" in str(value(results, "beverton_holt_hfree", "h").reason)
    assert value(results, "beverton_holt_hfree", "Fmsy").credible is False


@pytest.mark.parametrize("model", ["ricker_hfree", "beverton_holt_hfree", "ricker_h0.5"])
@pytest.mark.slow
def test_a_straight_line_has_no_r0_or_msy(model):
    ssb = np.linspace(2e4, 2e5, 30)
    results = analyse(helpers.stock((ssb, 2 * ssb * (ssb / 1e5) ** 0.3)))
    for name in ("logR0", "Fmsy", "Bmsy"):
        row = value(results, model, name)
        assert (row.exists, row.credible) == (False, False)
        assert "straight line" in str(row.reason)


def test_a_stock_that_cannot_replace_itself_has_no_free_steepness():
    ssb, recruits = helpers.hockey_pairs()
    row = value(analyse(helpers.stock((ssb, recruits / 100))), "ricker_hfree", "h")
    assert not row.exists
    assert "cannot replace itself" in str(row.reason)


@pytest.mark.slow
def test_ages_beyond_max_age_are_kept_and_a_lost_plus_group_is_named():
    result = analyse(steepness={"max_age": 5})["steepness"]
    assert result.tables["fits"].SPR0[0] == pytest.approx(per_recruit(0, ages=10)[0])
    assert warned(result, "steepness_age_kept", last=10) and warned(result, "steepness_ages_cut")


def test_extending_a_stock_without_a_plus_group_gets_a_warning():
    result = analyse(replace(helpers.stock(), plus_group=False))["steepness"]
    assert warned(result, "steepness_ages_added", last=10, age=20)


def test_models_have_readable_names():
    assert str(model_name("beverton_holt_h0.75")) == "Beverton–Holt (h = 0.75)"
    assert str(model_name("ricker_hfree")) == "Ricker (free h)"
    assert str(model_name("beverton_holt")) == "Beverton–Holt"
