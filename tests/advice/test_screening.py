import numpy as np
import pytest

from refpoints.advice.frameworks import dfo
from refpoints.advice.precision import limits_disagree, wide_points, with_doubt
from refpoints.config.advice import CredibilitySettings
from refpoints.limits.shuffling import shuffle_in_runs
from refpoints.tables import Estimate, Point
from refpoints.text import Text
from tests import helpers
from tests.caveats import warned
from tests.limits.running import limits

TESTS = CredibilitySettings()
DOWN_AND_UP = np.concatenate([np.geomspace(2e5, 8e3, 20), np.geomspace(9e3, 1.9e5, 20)])


def test_shuffles_in_runs_are_orders_that_keep_the_autocorrelation():
    random, years = np.random.default_rng(1), np.arange(200)
    values = random.standard_normal(200)
    orders = shuffle_in_runs(values, 0.7 ** np.abs(years[:, None] - years), random)
    assert (np.sort(orders, axis=1) == years).all()
    assert np.corrcoef(values[orders[:, 1:]].ravel(), values[orders[:, :-1]].ravel())[0, 1] == pytest.approx(
        0.7, abs=0.04
    )


def test_pairs_that_show_a_curve_show_none_if_their_residuals_come_in_runs():
    years = np.arange(40)
    ssb = np.linspace(2e5, 4e4, 40)
    recruits = np.minimum(ssb, 9e4) * np.exp(0.45 * np.sin(years / 2))
    mixed = np.random.default_rng(1).permutation(years)
    assert limits(ssb[mixed], recruits[mixed]).one(name="HS50").credible
    in_runs = limits(ssb, recruits)
    assert not in_runs.one(name="HS50").credible
    assert warned(in_runs, "limit_set_aside", name="HS50")


@pytest.mark.parametrize(("breakpoint", "credible"), [(80_000, False), (5_000, True)])
def test_bloss_is_credible_only_if_recruitment_held_up_there(breakpoint, credible):
    noise = np.exp(0.2 * np.random.default_rng(1).standard_normal(DOWN_AND_UP.size))
    bloss = limits(DOWN_AND_UP, np.minimum(DOWN_AND_UP, breakpoint) * noise).one(name="Bloss")
    assert bloss.credible is credible
    assert "recruitment near this SSB" in str(bloss.reason)


def test_a_steepness_that_the_data_refute_is_not_credible_and_the_best_stays():
    stock = helpers.stock(helpers.hockey_pairs(sigma=0.1))
    result = helpers.quick_selection(
        stock, framework="nafo", methods=["steepness"], steepness={"values": [0.25, 0.9]}
    )
    best = min(result.select(method="steepness", name="AIC"), key=lambda row: row.value).model
    assert result.point("Flim") == result.one(model=best, name="Fmsy").value
    assert "fits worse than the best one" in str(result.one(model="beverton_holt_h0.9", name="Fmsy").reason)


@pytest.mark.parametrize(
    ("lower", "upper", "rivals", "words"),
    [
        (0.15, 0.28, [0.2, 0.25], "fine"),
        (np.nan, np.nan, [], "fine"),
        (0.1, 0.28, [], "poorly determined, as its 90% interval reaches a factor of 2.0 from it; fine"),
        (0.15, np.nan, [], "poorly determined, as its 90% interval is open; fine"),
        (
            0.15,
            0.28,
            [0.2, 0.4],
            "poorly determined, as the curves that fit the data give 0.20 to 0.40; fine",
        ),
    ],
)
def test_an_estimate_that_may_be_far_off_says_so_and_stays_credible(lower, upper, rivals, words):
    row = Estimate(
        "eqsim", "Fmsy", 0.2, "1/year", lower=lower, upper=upper, credible=True, reason=Text("fine")
    )
    judged = with_doubt(row, TESTS, rivals)
    assert judged.credible
    assert str(judged.reason) == words


@pytest.mark.parametrize(("ssb", "names"), [(20, None), (110, ["Blim", "Ftar"]), (900, ["Ftar"])])
def test_the_warning_names_only_the_wide_points_that_change_the_zone_or_the_catch(ssb, names):
    ends = {
        "Blim": (100, 40, 120),
        "Busr": (200, 180, 220),
        "Btar": (250, 100, 900),
        "Ftar": (0.2, 0.09, 0.3),
    }
    points = [Point(name, value, "", Text("x"), *pair) for name, (value, *pair) in ends.items()]
    found = list(wide_points([*points, Point("Fcz", 0, "", Text("x"))], dfo.rule, ssb, TESTS))
    assert [list(warning.values["names"]) for warning in found] == ([names] if names else [])


@pytest.mark.parametrize(("high", "warnings"), [(150, 0), (900, 1)])
def test_a_blim_that_is_the_mean_of_widely_spread_limits_says_so(high, warnings):
    values = {"HS50": (100, True), "RK50": (high, True), "BH50": (5000, False)}
    rows = [Estimate("limits", name, value, credible=credible) for name, (value, credible) in values.items()]
    found = list(limits_disagree(rows, Point("Blim", (100 + high) / 2, "t", Text("x")), TESTS))
    assert len(found) == warnings


@pytest.mark.slow
def test_a_noisy_stock_still_gets_its_points_with_the_caveat():
    result = helpers.quick_selection(
        helpers.stock(helpers.hockey_pairs(n=15, sigma=0.8)), methods=["limits", "equilibrium"]
    )
    assert result.point("Blim") > 0 < result.point("Flim")
    assert {"poorly_determined", "curves_disagree"} & {warning.code for warning in result.warnings}
