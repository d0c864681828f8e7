import numpy as np
import pytest

from tests import helpers
from tests.caveats import warned


def points(result):
    return {point.name: point for point in result.points}


@pytest.mark.slow
def test_blim_is_the_mean_of_the_credible_limits_and_ftar_two_thirds_of_fmsy():
    result = helpers.quick_selection(helpers.stock(helpers.hockey_pairs(b=100_000)))
    credible = [row.value for row in result.select(method="limits") if row.credible]
    assert len(credible) > 1
    assert result.point("Blim") == pytest.approx(np.mean(credible))
    assert result.point("Flim") == result.one(method="eqsim", name="Fmsy").value
    assert result.point("Btar") == result.one(method="eqsim", name="Bmsy").value
    assert result.point("Ftar") == pytest.approx(2 / 3 * result.point("Flim"))
    assert "EqSim" in str(points(result)["Flim"].basis)


def test_with_no_credible_limit_the_policy_defaults_are_used_and_named():
    result = helpers.quick_selection(methods=["equilibrium"])
    assert result.point("Blim") == pytest.approx(0.4 * result.point("Btar"))
    assert result.point("Busr") == pytest.approx(0.8 * result.point("Btar"))
    assert warned(result, "policy_default", share=0.4)


@pytest.mark.slow
def test_the_preferred_scenario_gives_fmsy():
    scenarios = {"one": {}, "two": {"natural_mortality": 0.3}}
    result = helpers.quick_selection(
        scenarios=scenarios, preferred_scenario="two", recruitment={"models": ["ricker"]}
    )
    assert result.point("Flim") == result.one(method="equilibrium", scenario="two", name="Fmsy").value


def test_a_rejected_fmsy_is_not_adopted():
    result = helpers.quick_selection(methods=["equilibrium"], credibility={"max_fmsy": 0.01})
    assert not points(result)["Flim"].exists
    assert "no estimate of Fmsy is credible" in str(points(result)["Flim"].basis)
    assert result.tables["harvest_rule"].empty


@pytest.mark.parametrize(
    ("last_ssb", "zone", "f"), [(5e4, "critical", 0.02), (1.5e5, "cautious", 0.11), (2e5, "healthy", 0.2)]
)
def test_the_stock_is_placed_on_the_ramp(last_ssb, zone, f):
    stock = helpers.series_only([3e4, last_ssb], [1e4, 1e4])
    result = helpers.quick_selection(
        stock, methods=[], fixed={"Blim": 1e5, "Busr": 2e5, "Ftar": 0.2, "Fcz": 0.02}
    )
    status = result.tables["status"].iloc[0]
    assert (status.year, str(status.zone), status.f) == (1981, zone, pytest.approx(f))
    assert status.tac == pytest.approx(last_ssb * (1 - np.exp(-f)))
    assert {1e5, 2e5} <= set(result.tables["harvest_rule"].ssb)


def test_points_in_the_wrong_order_get_a_warning():
    result = helpers.quick_selection(methods=["equilibrium"], fixed={"Blim": 5e6}, proxies={"Fmsy": "F40%"})
    assert warned(result, "points_out_of_order", low="Blim", high="Busr")
    assert result.tables["harvest_rule"].empty


def test_an_fmsy_at_the_corner_of_a_hockey_stick_gets_a_warning():
    stock = helpers.stock(helpers.hockey_pairs(a=0.3))
    result = helpers.quick_selection(stock, methods=["equilibrium"], recruitment={"models": ["hockey_stick"]})
    assert result.point("Flim") == pytest.approx(result.one(name="Fcrash").value)
    assert warned(result, "fmsy_near_fcrash")


def test_an_fmsy_from_curves_that_the_data_do_not_determine_gets_a_warning():
    ssb = np.linspace(20_000, 200_000, 30)
    result = helpers.quick_selection(
        helpers.stock((ssb, 0.5 * ssb * (ssb / 1e5) ** 0.3 * np.exp(0.1 * np.sin(ssb))))
    )
    assert warned(result, "curves_undetermined")


def test_busr_and_btar_follow_a_blim_that_is_too_high_for_bmsy():
    result = helpers.quick_selection(methods=["equilibrium"], fixed={"Blim": 3e5})
    assert [result.point(name) for name in ("Busr", "Btar")] == pytest.approx([6e5, 7.5e5])


def test_a_limit_from_recruitment_is_no_lower_than_the_policys_last_proxy():
    result = helpers.quick_selection(
        helpers.series_only(*helpers.hockey_pairs(b=70_000, sigma=0.1)), methods=["limits"]
    )
    assert [result.point(name) for name in ("Blim", "Busr")] == pytest.approx([0.2 * 220_000, 0.4 * 220_000])
    assert "points_safeguarded" in {warning.code for warning in result.warnings}
