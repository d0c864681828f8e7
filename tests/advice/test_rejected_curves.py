import pytest

from tests import helpers

NO_RICKER = {"reject": {"ricker": "no cannibalism"}}
PLOTMSY = {"draws": 100, "vary_biology": False}


def ricker_stock():
    ssb, noisy = helpers.hockey_pairs(sigma=0.2, b=1)
    return helpers.stock((ssb, noisy * ssb * 2.72 ** (-ssb / ssb.mean())))


def values(result, method, **where):
    return {row.name: row.value for row in result.select(method=method, **where) if row.exists}


@pytest.mark.slow
def test_rejecting_a_curve_gives_the_numbers_of_a_run_without_it():
    keys = {"methods": ["eqsim", "projection", "plotmsy"], "fixed": {"Blim": 30_000}}
    assert (
        helpers.quick_selection(ricker_stock(), methods=["equilibrium"])
        .one(model="ricker", name="weight")
        .value
        > 0.5
    )
    rejected = helpers.quick_selection(ricker_stock(), credibility=NO_RICKER, plotmsy=PLOTMSY, **keys)
    without = helpers.quick_selection(
        ricker_stock(),
        recruitment={"models": ["beverton_holt", "hockey_stick"]},
        plotmsy=PLOTMSY | {"models": ["beverton_holt", "smooth_hockey_stick"]},
        **keys,
    )
    for method, model in (("eqsim", ""), ("projection", ""), ("plotmsy", "weighted")):
        assert "Fmsy" in values(without, method, model=model)
        assert values(rejected, method, model=model) == pytest.approx(values(without, method, model=model))
    assert rejected.one(method="eqsim", name="Fmsy").upper == pytest.approx(
        without.one(method="eqsim", name="Fmsy").upper
    )
    assert [row.value for row in rejected.select(model="ricker", name="weight")] == [0, 0]


@pytest.mark.slow
def test_a_rejection_reaches_limits_steepness_and_scenarios_that_name_the_curve():
    keys = {
        "methods": ["limits", "steepness", "projection"],
        "scenarios": {"a": {"recruitment_model": "ricker"}},
    }
    assert helpers.quick_selection(ricker_stock(), methods=["limits"]).one(name="RK50").credible
    result = helpers.quick_selection(ricker_stock(), credibility=NO_RICKER, **keys)
    fits = [row for row in result.select(method="steepness", name="Fmsy") if "ricker" in row.model]
    for row in (result.one(name="RK50"), result.one(method="projection", name="Fmsy"), *fits):
        assert not row.credible
        assert "rests on the Ricker curve, which the analyst rejected" in str(row.reason)


def test_a_verdict_on_the_estimate_itself_comes_before_one_on_its_curve():
    verdicts = NO_RICKER | {"accept": {"RK50": "only the ascending limb matters"}}
    assert (
        helpers.quick_selection(ricker_stock(), methods=["limits"], credibility=verdicts)
        .one(name="RK50")
        .credible
    )


def test_rejected_curves_leave_a_file_of_draws(tmp_path):
    path = tmp_path / "draws.csv"
    path.write_text("model,a,b,sigma\n" + "ricker,2,1e-5,0.3\nhockey_stick,1.5,80000,0.3\n" * 20)
    keys = {"methods": ["equilibrium"], "recruitment": {"draws_file": path}}
    draws = helpers.quick_results(credibility=NO_RICKER, **keys)["recruitment"].tables["draws"]
    assert set(draws.model) == {"hockey_stick"}
    both = {"reject": {"ricker": "a", "hockey_stick": "b"}}
    warnings = helpers.quick_selection(credibility=both, **keys).warnings
    assert "all_curves_rejected" in {warning.code for warning in warnings}


@pytest.mark.parametrize(
    ("method", "model", "keys"),
    [
        ("eqsim", "", {"recruitment": {"models": ["ricker"]}}),
        ("plotmsy", "weighted", {"plotmsy": PLOTMSY | {"weights": {"ricker": 1}}}),
    ],
)
def test_a_method_with_only_rejected_curves_runs_and_is_not_credible(method, model, keys):
    result = helpers.quick_selection(ricker_stock(), methods=[method], credibility=NO_RICKER, **keys)
    row = result.one(method=method, model=model, name="Fmsy")
    assert row.exists
    assert not row.credible
    assert "which the analyst rejected" in str(row.reason)
