from dataclasses import replace

import numpy as np
import pytest

from refpoints.config.scenarios import RandomMortality
from refpoints.errors import InputError
from refpoints.methods.projection.scenario import KEPT_YEARS
from refpoints.methods.projection.setup import prepare, starting_numbers
from refpoints.population.noise import random_mortality
from refpoints.stages.running import analyse, run_stage
from refpoints.stock.biology import mean_mortality
from tests import helpers, numpy_engine
from tests.caveats import warned

RANDOM_M = {"beta": [1.6, 30], "min": 0.2, "max": 0.4, "autocorrelation": 0.5}
FEW = {"replicates": 40}


def depensatory():
    ssb = np.random.default_rng(1).permutation(np.linspace(8_000, 300_000, 40))
    return helpers.stock(pairs=(ssb, 1e5 / (1 + (1.3e5 / ssb) ** 5) + 0.02 * ssb))


@pytest.mark.parametrize("model", ["beverton_holt", "shepherd", "spline"])
def test_without_noise_a_projection_finds_the_analytic_msy(model):
    result = helpers.quick_selection(
        helpers.stock(fbar_weighting="numbers"),
        methods=["projection", "equilibrium"],
        recruitment={"models": [model]},
    )
    for name, tolerance in {"Fmsy": 0.01, "Bmsy": 0.01, "MSY": 1e-3}.items():
        projected, analytic = (
            result.one(method=method, name=name).value for method in ("projection", "equilibrium")
        )
        assert projected == pytest.approx(analytic, rel=tolerance)


def test_random_m_a_mixture_and_resampling_match_plain_numpy():
    stock = helpers.stock()
    scenario = {"natural_mortality": RANDOM_M, "recruitment_model": ["shepherd", "hockey_stick", "resample"]}
    settings = helpers.settings(
        methods=["projection"],
        scenarios={"mix": scenario},
        projection=FEW,
        recruitment={"models": ["shepherd", "hockey_stick"]},
    )
    projection = prepare("mix", stock, settings, run_stage("recruitment", stock, settings, {}), 1)
    future, f = projection.future(slice(0, 40)), np.array([0.1, 0.3])
    assert set(future.curve.ravel()) == {0, 1, 2}
    ssb, landings, *_ = numpy_engine.project(
        projection.biology, projection.recruits.curves, 1, future, f, 0, 1e5, KEPT_YEARS
    )
    found = projection.outcome(f, starting_numbers("mix", stock, settings, projection))
    for name, values in (("ssb", ssb), ("landings", landings)):
        np.testing.assert_allclose(
            found[name], np.quantile(values.reshape(2, -1), 0.5, axis=1, method="nearest"), rtol=2e-4
        )


def test_a_random_m_keeps_its_bounds_mean_and_autocorrelation():
    m = RandomMortality(**RANDOM_M)
    series = random_mortality(m, (400, 300), np.random.default_rng(1))
    assert 0.2 <= series.min() < series.max() <= 0.4
    assert series.mean() == pytest.approx(mean_mortality(m), abs=5e-4)
    assert np.corrcoef(series[:, 10:-1].ravel(), series[:, 11:].ravel())[0, 1] == pytest.approx(0.5, abs=0.02)


def test_depensation_makes_the_answer_depend_on_the_start():
    scenarios = {name: {"start_ssb": ssb} for name, ssb in (("low", 5_000), ("high", 280_000))}
    results = helpers.quick_results(
        depensatory(), methods=["projection"], scenarios=scenarios, recruitment={"models": ["spline"]}
    )
    runs, selection = results["projection"].tables["runs"], results["selection"]
    assert runs.depends_on_start.all()
    assert runs.threshold_ssb.between(5_000, 130_000).all()
    assert "collapses even without fishing" in str(selection.one(name="Fmsy", scenario="low").reason)
    assert selection.one(name="MSY", scenario="high").value > 10_000
    assert warned(selection, "depends_on_start") and warned(selection, "depensation")


def test_a_compensatory_curve_gets_no_warning_about_the_start():
    results = helpers.quick_results(methods=["projection"])
    assert not results["projection"].warnings


def test_a_given_curve_needs_no_series():
    stock = replace(helpers.stock(), series=None)
    keys = {
        "recruitment": {"given": {"beverton_holt": {"a": 2, "b": 2e-5}}},
        "methods": ["projection", "equilibrium"],
    }
    result = helpers.quick_selection(stock, scenarios={"one": {"start_ssb": 1e5}}, **keys)
    projected, analytic = (result.one(method=method, name="MSY").value for method in keys["methods"])
    assert projected == pytest.approx(analytic, rel=1e-3)
    with pytest.raises(InputError, match="Set `start_ssb`"):
        helpers.quick_selection(stock, **keys)


def test_a_start_year_takes_that_years_ssb_and_must_be_in_the_series():
    stock = helpers.stock()
    runs = helpers.quick_results(stock, scenarios={"then": {"start_year": 1985}}, methods=["projection"])[
        "projection"
    ].tables["runs"]
    assert runs.start_ssb[0] == pytest.approx(stock.series.ssb[5])
    with pytest.raises(InputError, match="no SSB for 1900"):
        helpers.quick_results(stock, scenarios={"then": {"start_year": 1900}}, methods=["projection"])


def test_a_rejected_projection_is_not_replaced_by_the_equilibrium_of_its_scenario():
    result = helpers.quick_selection(
        methods=["projection", "equilibrium"], scenarios={"one": {}}, fixed={"Blim": 1e6, "Busr": 2e6}
    )
    assert result.one(method="equilibrium", model="ricker", name="Fmsy").credible
    assert np.isnan(result.point("Flim"))


@pytest.mark.slow
def test_threads_do_not_change_a_projection():
    settings = helpers.settings(methods=["projection"], scenarios={"one": {"natural_mortality": RANDOM_M}})
    one, two = (
        analyse(helpers.stock(), settings, threads)["projection"].tables["curves"] for threads in (1, 2)
    )
    assert one.equals(two)


def test_a_grid_names_its_scenarios_by_what_varies():
    grids = [
        {
            "recruitment_model": {"HS": "hockey_stick"},
            "natural_mortality": [0.2, RANDOM_M],
            "start_ssb": [2e4],
        },
        {"knife_edge_age": [3]},
    ]
    scenarios = helpers.settings(scenario_grid=grids).scenarios
    assert list(scenarios) == ["HS_M0.2", "HS_Mrandom", "age3"]
    assert scenarios["HS_Mrandom"].start_ssb == 2e4
