"""Facts that hold only if two methods, or a method and a framework, agree."""

import numpy as np
import pytest

from refpoints.advice.frameworks.base import out_of_order
from refpoints.errors import InputError
from refpoints.kernel.curves import TABLE, TABULATED
from refpoints.methods.production import production_curve, production_points
from refpoints.recruitment.curves import Curves
from refpoints.tables import Point
from tests import helpers
from tests.caveats import warned

PLOTMSY = {"methods": ["limits", "plotmsy"], "plotmsy": {"draws": 100}}


@pytest.mark.parametrize(("blim", "capped"), [(1e4, False), (3e5, True)])
@pytest.mark.slow
def test_without_eqsim_plotmsys_f05_caps_its_fmsy(blim, capped):
    result = helpers.adopted(
        helpers.stock(), helpers.settings(framework="ices", fixed={"Blim": blim}, **PLOTMSY)
    )
    fmsy, f05 = (result.one(method="plotmsy", model="weighted", name=name).value for name in ("Fmsy", "F05"))
    point = next(point for point in result.points if point.name == "Fmsy")
    assert point.value == min(fmsy, f05)
    assert (f05 < fmsy) == ("capped at PlotMSY's F05" in str(point.basis)) == capped
    assert warned(result, "fmsy_held_to_f05")
    assert not warned(result, "fmsy_uncapped")


@pytest.mark.slow
def test_an_f05_against_another_frameworks_blim_caps_nothing():
    result = helpers.selection(fixed={"Blim": 3e5}, **PLOTMSY)
    as_ices = result.tables["frameworks"].set_index(["framework", "name"]).value["ices", "Fmsy"]
    assert as_ices == result.one(method="plotmsy", model="weighted", name="Fmsy").value
    assert as_ices > result.one(method="plotmsy", name="F05").value


@pytest.mark.parametrize("keys", [{"fixed": {"Fmsy": 0.2}}, {"credibility": {"max_fmsy": 0.01}}])
@pytest.mark.slow
def test_eqsims_fpa_beside_a_scenario_is_flagged_whatever_gives_fmsy(keys):
    result = helpers.selection(framework="ices", scenarios={"high_m": {"natural_mortality": 0.3}}, **keys)
    assert result.point("Fpa") > 0
    assert warned(result, "eqsim_ignores_scenarios")


def test_a_projected_fmsy_at_the_corner_of_a_hockey_stick_is_flagged():
    recruitment = {"models": ["hockey_stick"], "given": {"hockey_stick": {"a": 0.2, "b": 80_000}}}
    result = helpers.selection(methods=["projection"], recruitment=recruitment)
    assert result.point("Flim") == result.one(method="projection", name="Fmsy").value
    assert warned(result, "fmsy_near_fcrash")


@pytest.mark.parametrize(
    ("fmsy", "words"),
    [(0.4123, "Fmsy (0.41) is above Fpa (0.35)"), (0.3523, "(0.3523) is above Fpa (0.3512)")],
)
def test_points_out_of_order_are_rounded_as_in_the_tables_unless_they_would_look_equal(fmsy, words):
    points = [Point("Fmsy", fmsy, "", None), Point("Fpa", 0.3512, "", None)]
    assert words in str(out_of_order(points, ("Fmsy", "Fpa"))[0])


@pytest.mark.parametrize("framework", ["dfo", "ices", "nafo"])
def test_a_short_series_still_gives_per_recruit_points(framework):
    result = helpers.selection(helpers.stock(helpers.hockey_pairs(6)), framework=framework)
    assert result.one(name="F0.1").exists
    assert warned(
        result, "method_unsupported", reason="there are too few stock–recruit pairs: 6, where a fit needs 8"
    )


def test_a_short_series_with_nothing_else_is_an_error():
    with pytest.raises(InputError, match="too few stock–recruit pairs: 6"):
        helpers.selection(helpers.series_only(*helpers.hockey_pairs(6)))


def test_a_shepherd_curve_that_is_all_but_straight_has_no_bmsy():
    ssb = np.linspace(10_000, 300_000, 30)
    stock = helpers.stock((ssb, 2 * ssb / (1 + (1e-8 * ssb) ** 2)))
    result = helpers.selection(stock, methods=["equilibrium"], recruitment={"models": ["shepherd"]})
    assert not result.one(name="Bmsy").exists
    assert "straight line" in str(result.one(name="Bmsy").reason)


@pytest.mark.slow
def test_the_higher_of_a_splines_two_yield_peaks_is_found():
    biology, ssb, f = helpers.biology(), np.linspace(0, 1e6, 501), np.linspace(0.001, 1, 20_000)
    for upper in np.linspace(138_000, 146_000, 26):
        recruits = np.interp(ssb, [0, 2e4, 7.8e5, 8e5], [0, 1e5, 1e5, upper])
        parameters = np.concatenate([np.full(TABLE, ssb[1]), recruits])[None]
        curve = Curves(np.array([TABULATED]), parameters, np.zeros(1), np.zeros(1), np.array([np.inf]))
        highest = production_curve(biology, curve, f).landings.max()
        assert production_points(biology, curve)["MSY"][0] == pytest.approx(highest, rel=2e-3)
