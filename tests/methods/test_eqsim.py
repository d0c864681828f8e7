import math

import numpy as np
import pytest

from refpoints.config.eqsim import EqsimSettings
from refpoints.methods.eqsim.runs import explore, first_scan
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.methods.production import production_points
from tests import helpers
from tests.caveats import warned

LIMITS = {"Blim": 40_000, "Bpa": 56_000}
CALM = {"process_error": False, "f_cv": 0, "constant_biology": True, "constant_selectivity": True}


def eqsim(stock=None, recruitment=None, fixed=LIMITS, seed=1, **options):
    keys = {"methods": ["eqsim"], "framework": "ices", "fixed": fixed, "recruitment": recruitment or {}}
    return helpers.quick_results(stock, eqsim=options, seed=seed, **keys)["eqsim"]


def value(result, name):
    return result.one(name=name).value


@pytest.mark.parametrize(
    ("table", "curve", "about"),
    [
        ({"first_age": 0}, ("beverton_holt", 3.0, 2e-5), (0.1, 0.3)),
        ({"first_age": 1, "spawning": 0.5}, ("ricker", 2.0, 5e-6), (0.2, 0.6)),
        ({"first_age": 4}, ("hockey_stick", 0.3, 80_000), (0.05, 0.3)),
        ({"first_age": 3, "ages": 30, "m": 0.05, "growth": 0.1}, ("beverton_holt", 0.4, 2e-5), (0.02, 0.07)),
        ({"first_age": 1, "m": 0.9, "growth": 0.8}, ("beverton_holt", 200.0, 2e-3), (1, 4)),
    ],
)
def test_without_noise_the_chosen_range_finds_the_analytic_points(table, curve, about):
    biology, curves = helpers.biology(**table).averaged(), helpers.curves(curve, copies=20)
    model = Eqsim(biology, curves, table["first_age"], 1e5, EqsimSettings(years=2000, **CALM), 1)
    found, expected = explore(model, first_scan(model), True).points, production_points(biology, curves)
    assert about[0] < expected["Fmsy"][0] < about[1]
    assert found["Fmsy"] == pytest.approx(expected["Fmsy"][0], rel=0.02)
    assert found["MSY"] == pytest.approx(expected["MSY"][0], rel=0.003)
    assert found["Flower"] < found["Fmsy"] < found["Fupper"]


@pytest.mark.slow
def test_a_coarse_scan_is_refined_to_the_answer_of_a_fine_one():
    coarse, fine = eqsim(f_max=4, f_steps=9), eqsim(f_max=1.5, f_steps=200)
    for name in ("Flower", "Fupper", "MSY", "F05", "F50", "Fp05"):
        assert value(coarse, name) == pytest.approx(value(fine, name), rel=0.015), name


def test_with_noise_each_point_lies_on_the_percentile_that_defines_it():
    result = eqsim(years=100)
    runs = dict(list(result.tables["curves"].sort_values("f").groupby("run")))
    for f, column, expected in [
        ("Fmsy", "ssb_p50", value(result, "Bmsy")),
        ("Fmsy", "landings_p50", value(result, "MSY")),
        ("Flower", "landings_p50", 0.95 * value(result, "MSY")),
        ("Fupper", "landings_p50", 0.95 * value(result, "MSY")),
        ("F05", "ssb_p05", LIMITS["Blim"]),
        ("F50", "ssb_p50", LIMITS["Blim"]),
    ]:
        curves = runs["neither" if f == "F50" else "error"]
        assert np.interp(value(result, f), curves.f, curves[column]) == pytest.approx(expected, rel=0.01), f


def test_the_edge_of_the_range_is_never_an_answer():
    result = eqsim(f_max=0.1)
    assert not any(
        result.one(name=name).exists for name in ("Fmsy", "MSY", "Fupper", "F05", "F50", "Fcrash50")
    )
    assert str(result.one(name="F05").reason) == "it is not reached by F = 0.100"


def test_a_yield_curve_that_only_levels_off_has_no_fmsy():
    stock = helpers.stock(pairs=helpers.hockey_pairs(b=1, a=1e5), m=0.8, growth=2, discards=False)
    stock = helpers.with_at_age(stock, maturity=np.ones((10, 10)))
    result = eqsim(stock, {"models": ["hockey_stick"], "breakpoint": 100})
    assert "no maximum" in str(result.one(name="Fmsy").reason)
    assert warned(result, "eqsim_without_fmsy")


def test_a_flat_yield_curve_gets_a_warning():
    stock = helpers.stock(pairs=helpers.hockey_pairs(b=1, a=1e5), m=0.5, discards=False)
    result = eqsim(stock, {"models": ["hockey_stick"], "breakpoint": 100})
    assert result.one(name="Fmsy").exists
    assert warned(result, "eqsim_flat_yield")


def test_a_risk_above_five_percent_without_fishing_gives_no_f05():
    result = eqsim(fixed={"Blim": 3e6})
    assert all("even without fishing" in str(result.one(name=name).reason) for name in ("F05", "Fp05"))
    assert result.tables["as_ices"].too_risky[0]
    assert warned(result, "eqsim_risk_unfished")


@pytest.mark.slow
def test_the_monte_carlo_error_is_the_spread_between_seeds():
    results = [eqsim(seed=seed, recruitment={"draws": 200}) for seed in range(16)]
    for name in ("Fmsy", "MSY", "F05", "Fp05", "F50", "Fmsy_mean"):
        rows = [result.one(name=name) for result in results]
        ratio = np.std([row.value for row in rows], ddof=1) / np.mean([row.mc_error for row in rows])
        assert 0.5 < ratio < 2, name


@pytest.mark.slow
def test_a_long_lived_stock_is_told_when_it_has_not_settled():
    stock = helpers.stock(helpers.hockey_pairs(a=0.03), first_age=8, ages=30, m=0.03, growth=0.08)
    options = {"recruitment": {"models": ["beverton_holt"]}, "start_recruits": 50}
    assert warned(eqsim(stock, **options), "eqsim_unsettled")
    assert not warned(eqsim(stock, years=3000, **options), "eqsim_unsettled")


@pytest.mark.slow
def test_the_order_of_models_changes_nothing():
    models = ["ricker", "hockey_stick", "beverton_holt"]
    one, other = (eqsim(recruitment={"models": order}).tables["curves"] for order in (models, models[::-1]))
    assert one.equals(other)


def test_the_points_fall_in_their_natural_order():
    result = eqsim()
    assert value(result, "F05") < value(result, "F10") < value(result, "F50")
    assert value(result, "F05") < value(result, "Fp05")
    assert value(result, "Fcrash05") < value(result, "Fcrash50")
    assert result.one(name="Fmsy").lower < value(result, "Fmsy_replicates") < result.one(name="Fmsy").upper


@pytest.mark.slow
def test_maximising_catch_adopts_the_catch_points_and_msy_stays_landings():
    landings, catch = eqsim(), eqsim(maximise="catch")
    assert value(catch, "Fmsy") == value(catch, "Fmsy_catch") > value(landings, "Fmsy")
    assert value(catch, "MSY") < value(landings, "MSY") < value(catch, "MSY_catch")


def test_a_trimmed_mean_is_the_mean_of_the_trajectories_between_its_quantiles():
    result = eqsim(f_max=1, f_steps=11, trim=[0.05, 0.8], trajectories=[0.5], trajectory_replicates=100)
    paths, curves = (
        result.tables["trajectories"].query("run == 'error' and year > 150"),
        result.tables["curves"],
    )
    kept = paths.landings[paths.landings.between(*paths.landings.quantile([0.05, 0.8], "nearest"))]
    assert curves.query("run == 'error' and f == 0.5").landings_mean.item() == pytest.approx(
        kept.mean(), rel=1e-4
    )
    assert np.log(paths.realised_f / 0.5).std() == pytest.approx(0.212 / math.sqrt(1 - 0.423**2), rel=0.05)


@pytest.mark.slow
def test_the_trigger_cuts_the_realised_f_and_ssb_error_blurs_the_cut():
    def share(**options):
        paths = eqsim(f_cv=0, trajectories=[1.5], **options).tables["trajectories"].query("run != 'error'")
        return paths.realised_f / 1.5 / np.minimum(1, paths.ssb / 56_000)

    np.testing.assert_allclose(share(), 1, rtol=1e-4)
    assert share(ssb_cv=0.3).std() > 0.1


@pytest.mark.slow
def test_an_extra_lag_delays_recruits_in_the_projection():
    def recruits(lag):
        options = {"models": ["ricker"], "given": {"ricker": {"a": 2, "b": 5e-6}}, "extra_lag": lag}
        paths = eqsim(recruitment=options, trajectories=[0.3], trajectory_replicates=1, process_error=False)
        paths = paths.tables["trajectories"].query("run == 'error'")
        return paths.recruits.to_numpy()[1 + lag :], paths.ssb.to_numpy()[: -1 - lag]

    for lag in (0, 2):
        found, ssb = recruits(lag)
        np.testing.assert_allclose(found, 2 * ssb * np.exp(-5e-6 * ssb), rtol=1e-4)


@pytest.mark.parametrize(("setting", "rho"), [(False, 0), (0.6, 0.6)])
def test_the_autocorrelation_that_was_used_is_reported(setting, rho):
    assert value(eqsim(recruitment={"autocorrelation": setting}), "rho") == rho


@pytest.mark.slow
def test_more_draws_than_one_chunk_shrink_the_error():
    few, many = (
        eqsim(recruitment={"draws": draws}, years=80, kept_years=20).one(name="F05") for draws in (250, 4010)
    )
    assert many.mc_error < few.mc_error / 2
    assert many.value == pytest.approx(few.value, abs=4 * few.mc_error)


def test_every_replicate_is_in_exactly_one_chunk():
    for count in (1, 1000, 1019, 1020, 2500):
        model = Eqsim(None, helpers.curves(("ricker", 2, 1e-5), copies=count), 1, 1, EqsimSettings(), 1)
        assert [i for chunk in model.chunks() for i in range(count)[chunk]] == list(range(count))
