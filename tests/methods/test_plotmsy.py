from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

from refpoints.config.plotmsy import CURVES, PlotmsySettings
from refpoints.ingest.reading import read_stock
from refpoints.kernel.per_recruit import LANDED_WEIGHT, MATURE_WEIGHT, SELECTIVITY, M
from refpoints.methods.per_recruit import per_recruit_points
from refpoints.methods.plotmsy import averaging, convergence
from refpoints.methods.plotmsy.biology import draw_schedules, variation
from refpoints.methods.plotmsy.points import Lives
from refpoints.methods.plotmsy.posterior import Posterior, sample
from refpoints.methods.production import production_curve, production_points
from refpoints.recruitment.pairs import Pairs
from refpoints.stages.plotmsy import run
from refpoints.stock.biology import select_biology
from refpoints.tables import Point, Result
from refpoints.text import Text
from tests import helpers
from tests.caveats import warned

RESOURCES = Path(__file__).parents[2] / "resources"


def plotmsy(stock=None, blim=60_000.0, seed=1, **keys):
    limits = Result(points=[Point("Blim", blim, "t", Text("fixed"))])
    settings = helpers.settings(seed=seed, plotmsy={"draws": 600} | keys)
    return run(stock or helpers.stock(), settings, {"limits": limits}, 1)


def example(name):
    return read_stock(helpers.settings(data=RESOURCES / f"north_sea_{name}" / f"{name}.sen"))


@pytest.mark.parametrize("log_priors", [False, True])
@pytest.mark.parametrize("model", CURVES)
def test_the_draws_match_numerical_integration_of_the_posterior(model, log_priors):
    ssb, recruits = helpers.hockey_pairs(n=12, sigma=0.5)
    posterior = Posterior(model, Pairs(np.arange(12), ssb, recruits), log_priors)
    shape = np.geomspace(*posterior.shape_range(), 400)[:, None, None, None]
    level = np.geomspace(recruits.min(), recruits.max(), 70)[:, None, None]
    sigma = np.geomspace(0.1, 3, 50)[:, None]
    s, g = ssb / ssb.mean(), 0.01**2 / 4
    curve = {
        "ricker": s * np.exp(-shape * s),
        "beverton_holt": s / (1 - shape + shape * s),
        "smooth_hockey_stick": s + np.sqrt(shape**2 + g) - np.sqrt((s - shape) ** 2 + g),
    }[model]
    fitted = np.log(level * curve) - np.log(curve).mean(axis=-1, keepdims=True)
    squares = ((np.log(recruits) - fitted) ** 2).sum(axis=-1, keepdims=True)
    mass = sigma**-12.0 * np.exp(-squares / (2 * sigma**2)) * (1 if log_priors else shape * level)
    mass[[0, -1]] /= 2
    draws = sample(posterior, 8000, np.random.default_rng(1))
    for name, values in {"shape": shape, "level": level, "sigma": sigma}.items():
        mean = (mass * values).sum() / mass.sum()
        sd = np.sqrt((mass * (values - mean) ** 2).sum() / mass.sum())
        assert draws[name].mean() == pytest.approx(mean, abs=4 * sd / np.sqrt(8000))
        assert draws[name].std() == pytest.approx(sd, rel=0.06)


def test_the_effective_size_of_an_autoregression_is_known():
    random, draws = np.random.default_rng(1), np.zeros((5000, 4))
    for step in range(1, 5000):
        draws[step] = 0.6 * draws[step - 1] + random.standard_normal(4)
    chains = convergence.split_chains(draws.ravel())
    assert convergence.effective_size(chains) == pytest.approx(20_000 * 0.4 / 1.6, rel=0.15)
    assert convergence.r_hat(chains) < 1.01
    draws[:, 0] += 2
    assert convergence.r_hat(convergence.split_chains(draws.ravel())) > 1.1


def test_few_draws_earn_a_warning():
    assert warned(plotmsy(draws=100), "plotmsy_unconverged")


def test_the_trim_rule_picks_the_papers_value_in_table_a7_5_6():
    table = [
        [0.088663, 0.130909, 0.780428],
        [0.131281, 0.134228, 0.734491],
        [0.130347, 0.137496, 0.732156],
        [0.123402, 0.137162, 0.739436],
        [0.123313, 0.140223, 0.736464],
        [0.123407, 0.141064, 0.735530],
    ]
    assert averaging.automatic_trim(np.array(table).T, 1000) == 4


def test_trimming_drops_the_least_likely_draws_from_the_harmonic_mean():
    likelihood = np.array([[1, 4, 2, 4], [3, 3, 0.1, 3]])
    means = np.array([3 / (1 / 4 + 1 / 2 + 1 / 4), 3])
    assert averaging.trimmed_weights(np.log(likelihood) - 900)[:, 1] == pytest.approx(means / means.sum())


def test_drawn_biology_has_the_means_and_cvs_of_the_sen_file():
    stock = example("cod")
    biology, given = select_biology(stock, helpers.settings()), stock.at_age.uncertainty
    cvs, warnings = variation(biology, given, PlotmsySettings())
    drawn, _ = draw_schedules(biology, cvs, 20_000, 1)
    assert not warnings
    for row in (SELECTIVITY, M, MATURE_WEIGHT):
        assert drawn[:, row].mean(axis=0) == pytest.approx(biology.schedule()[row], rel=0.015)
    assert drawn[:, M].std(axis=0) / biology.m[0] == pytest.approx(given.m_cv, rel=0.03)
    landed = drawn[:, SELECTIVITY] * drawn[:, LANDED_WEIGHT]
    assert landed.mean(axis=0) == pytest.approx(
        biology.schedule()[[SELECTIVITY, LANDED_WEIGHT]].prod(axis=0), rel=0.015
    )
    expected = np.hypot(given.fleets[0].f_cv, given.fleets[0].weight_cv)
    assert landed.std(axis=0) / landed.mean(axis=0) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("keys", [{}, {"fbar_weighting": "numbers"}, {"ages": 30, "m": 0.05}])
def test_the_points_of_a_draw_are_those_of_the_equilibrium_analysis(keys):
    biology, curve = helpers.biology(**keys), helpers.curves(("ricker", 2.0, 4e-6))
    lives = Lives.of(biology, biology.schedule()[None])
    for name, f in per_recruit_points(biology).items():
        assert lives.per_recruit_points()[name][0] == pytest.approx(f, rel=0.003)
    for name, value in lives.msy_points(curve).items():
        assert value == pytest.approx(production_points(biology, curve)[name], rel=1e-5)
    f = biology.multiplier(lives.f_at_ssb(curve, 90_000))
    assert production_curve(biology, curve, f).ssb[0] == pytest.approx(90_000, rel=0.005)


def test_north_sea_cod_agrees_with_the_paper():
    result = plotmsy(example("cod"), blim=70_000, draws=1500)
    assert result.one(model="weighted", name="Fmsy").value == pytest.approx(0.24, abs=0.025)
    assert result.one(name="F05").value == pytest.approx(0.69, abs=0.04)
    assert result.tables["convergence"].effective.min() >= 1000
    assert warned(result, "plotmsy_priors_matter", model="Beverton–Holt")
    assert not warned(result, "plotmsy_priors_matter", model="smooth hockey-stick")


def test_an_fmsy_above_f05_earns_a_warning():
    herring = plotmsy(example("herring"), blim=800_000)
    assert herring.one(model="weighted", name="Fmsy").value > herring.one(name="F05").value
    assert warned(herring, "plotmsy_risk_high")
    assert not warned(plotmsy(example("cod"), blim=70_000), "plotmsy_risk_high")


@pytest.mark.slow
def test_the_monte_carlo_error_is_the_spread_among_seeds():
    runs = [plotmsy(seed=seed, draws=300, hairs=0) for seed in range(12)]
    for name in ("Fmsy", "F05"):
        rows = [result.one(model="weighted", name=name) for result in runs]
        ratio = np.std([row.value for row in rows], ddof=1) / np.mean([row.mc_error for row in rows])
        assert 0.5 < ratio < 2


def test_the_order_of_the_models_does_not_matter():
    first, second = (plotmsy(models=list(order)).estimates for order in (CURVES, CURVES[::-1]))
    assert repr(first) == repr(second)


def test_a_single_weight_by_hand_gives_that_curve():
    result = plotmsy(weights={"ricker": 3})
    assert result.one(model="weighted", name="Bmsy").value == result.one(model="ricker", name="Bmsy").value
    assert list(result.tables["weights"].weighting) == ["equal", "harmonic_mean", "aic", "by_hand"]


@pytest.mark.parametrize(
    "keys", [{"weights": {"ricker": 0}}, {"weights": {"ricker": 1}, "models": CURVES[1:]}]
)
def test_weights_that_choose_nothing_are_refused(keys):
    with pytest.raises(ValidationError, match="weight"):
        PlotmsySettings(**keys)


def test_without_a_series_there_are_only_per_recruit_points():
    result = plotmsy(replace(helpers.stock(), series=None))
    assert repr(result.estimates) == repr(plotmsy(per_recruit_only=True).estimates)
    assert {row.model for row in result.estimates} == {""}
    assert warned(result, "plotmsy_without_series") and warned(result, "plotmsy_cvs_from_years")


@pytest.mark.parametrize(("blim", "reason"), [(np.nan, "no Blim"), (1e9, "even without fishing")])
def test_f05_says_why_it_is_missing(blim, reason):
    row = plotmsy(blim=blim).one(name="F05")
    assert not row.exists and reason in str(row.reason)


def test_draws_beyond_the_bound_are_counted_and_never_returned():
    stock = helpers.stock(m=0.9, growth=3)
    stock = helpers.with_at_age(stock, maturity=np.ones((10, 10)))
    result = plotmsy(stock, models=["smooth_hockey_stick"], vary_biology=False)
    counts = result.tables["summary"].set_index("name").loc["Fmsy"]
    assert counts.at_bound > 300 and counts.n + counts.at_bound == 600
    assert not any(result.one(model="weighted", name=name).exists for name in ("Fmsy", "Bmsy", "MSY"))


def test_the_framework_adopts_the_mixture():
    found = helpers.quick_selection(methods=["equilibrium", "plotmsy"], plotmsy={"draws": 600})
    assert found.point("Flim") == found.one(method="plotmsy", model="weighted", name="Fmsy").value
