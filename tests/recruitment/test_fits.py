import numpy as np
import pytest
from scipy import optimize, stats

from refpoints.errors import InputError
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.recruitment.models import MODELS
from refpoints.recruitment.pairs import fitted_pairs
from refpoints.recruitment.samples import Samples
from refpoints.stock import Stock
from tests import helpers
from tests.caveats import warned

SHAPES = {
    "ricker": lambda s, b: s * np.exp(-b * s),
    "beverton_holt": lambda s, b: s / (1 + b * s),
    "hockey_stick": np.minimum,
}


def least_squares_by_brute_force(model, ssb, recruits):
    grid = np.linspace(ssb.min(), ssb.max(), 20_000)
    if model != "hockey_stick":
        grid = np.geomspace(1e-11, 1e-3 if model == "ricker" else 10, 20_000)
    return (np.log(recruits / SHAPES[model](ssb, grid[:, None])).var(axis=1) * ssb.size).min()


def fit(ssb, recruits, **keys):
    return fit_recruitment(helpers.series_only(ssb, recruits), helpers.settings(recruitment=keys))


@pytest.mark.parametrize("model", SHAPES)
def test_every_resample_is_fitted_at_its_global_optimum(model):
    random = np.random.default_rng(0)
    for seed in range(25):
        ssb, recruits = helpers.hockey_pairs(n=20, sigma=0.9, seed=seed)
        ssb = ssb.round(-4)  # with ties
        counts = random.multinomial(20, np.full(20, 1 / 20))
        found = MODELS[model].fit(Samples.of(ssb, recruits, counts))
        ssb, recruits = ssb.repeat(counts), recruits.repeat(counts)
        residuals = np.log(recruits / (found.a[0] * SHAPES[model](ssb, found.b[0])))
        assert found.squares[0] == pytest.approx((residuals**2).sum())
        assert found.squares[0] <= least_squares_by_brute_force(model, ssb, recruits) + 1e-4


def test_diagnostics_agree_with_scipy():
    ssb, recruits = helpers.hockey_pairs()
    result = fit(ssb, recruits, models=["beverton_holt"])
    value = {row.name: row.value for row in result.estimates}
    (log_a, b), _ = optimize.curve_fit(
        lambda s, log_a, b: log_a + np.log(s / (1 + b * 1e-5 * s)), ssb, np.log(recruits)
    )
    assert (value["a"], value["b"]) == pytest.approx((np.exp(log_a), b * 1e-5), rel=1e-4)
    residuals = np.log(recruits / (value["a"] * SHAPES["beverton_holt"](ssb, value["b"])))
    assert value["loglik"] == pytest.approx(stats.norm.logpdf(residuals, scale=residuals.std()).sum())
    assert value["AICc"] == pytest.approx(-2 * value["loglik"] + 6 + 24 / 36)
    assert value["rho"] == pytest.approx(np.corrcoef(residuals[1:], residuals[:-1])[0, 1])


def test_model_averaging_favours_the_true_curve_whatever_the_order_of_models():
    pairs = helpers.hockey_pairs(sigma=0.1)
    first = fit(*pairs, models=["ricker", "hockey_stick", "beverton_holt"])
    assert first.one(model="hockey_stick", name="weight").value > 0.8
    assert first.tables["draws"].equals(
        fit(*pairs, models=["beverton_holt", "hockey_stick", "ricker"]).tables["draws"]
    )


@pytest.mark.parametrize(
    ("power", "model", "word"), [(1.3, "ricker", "straight"), (-0.3, "beverton_holt", "flat")]
)
def test_a_fit_with_no_interior_optimum_says_so(power, model, word):
    ssb = np.linspace(1e4, 1e5, 20)
    result = fit(ssb, ssb**power * np.exp(0.05 * np.sin(ssb)), models=[model])
    b = result.one(name="b")
    assert b.credible is False
    assert word in str(b.reason)
    assert warned(result, "no_interior_optimum", fault=str(b.reason))


def test_draws_without_a_ceiling_are_capped_with_a_warning():
    ssb = np.linspace(1e4, 1e5, 20)
    result = fit(ssb, ssb**1.2, models=["ricker"])
    assert result.tables["draws"].cap.unique() == pytest.approx([10 * 1e5**1.2])
    assert warned(result, "recruitment_capped", cap=10)


def test_recruits_are_paired_with_the_ssb_that_spawned_them():
    ssb, recruits = helpers.hockey_pairs()
    stock = Stock(series=helpers.series(ssb, recruits, lag=3))
    pairs = fitted_pairs(stock, helpers.settings(recruitment={"year_classes": [1985, 2000]}).recruitment)
    assert pairs.year_class.tolist() == list(range(1985, 2001))
    assert (pairs.ssb.tolist(), pairs.recruits.tolist()) == (ssb[5:21].tolist(), recruits[5:21].tolist())


def test_too_few_pairs_name_the_setting_that_cut_them():
    with pytest.raises(InputError, match=r"recruitment\.year_classes: there are too few .* 3, .*1980–2019"):
        fit(*helpers.hockey_pairs(), year_classes=[1990, 1992])


@pytest.mark.parametrize("c", [0.7, 1, 2.5])
@pytest.mark.slow
def test_shepherds_curve_is_recovered_from_exact_data(c):
    ssb = np.linspace(10_000, 300_000, 30)
    stock = helpers.series_only(ssb, 2 * ssb / (1 + (1.2e-5 * ssb) ** c))
    result = helpers.quick_results(
        stock, methods=["limits"], recruitment={"models": ["shepherd"], "draws": 20}
    )["recruitment"]
    assert [result.one(name=name).value for name in "abc"] == pytest.approx([2, 1.2e-5, c], rel=1e-3)


def test_a_given_curve_is_not_fitted():
    options = {"models": ["ricker"], "given": {"ricker": {"a": 1.1, "b": 3e-6, "sigma": 0.5}}}
    result = helpers.quick_results(methods=["eqsim"], recruitment=options)["recruitment"]
    assert result.tables["draws"][["a", "b", "sigma"]].drop_duplicates().to_numpy().tolist() == [
        [1.1, 3e-6, 0.5]
    ]
    assert np.isnan(result.one(name="a").lower)
    assert warned(result, "curve_given")


@pytest.mark.slow
def test_the_spline_stays_out_of_the_model_averaging_unless_it_is_alone():
    def weight(*models):
        results = helpers.quick_results(methods=["eqsim"], recruitment={"models": models})
        assert results["eqsim"].one(name="Fmsy").exists
        return results["recruitment"].one(model="spline", name="weight").value

    assert (weight("spline", "ricker"), weight("spline")) == (0, 1)
