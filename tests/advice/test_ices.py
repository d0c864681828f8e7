import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from refpoints.advice.frameworks import ices, ices_fishing
from refpoints.advice.frameworks.base import with_draws
from refpoints.advice.msy import Findings
from refpoints.stages import limits as limits_stage
from refpoints.tables import Estimate, Point, Result
from refpoints.text import Text
from tests import helpers
from tests.caveats import the_warning, warned

F = np.linspace(0, 1, 1001)
WHY = Text("it is not reached")
PEAKED = (F * (1 - F), {"Fmsy": 0.5, "Flower": 0.39, "Fupper": 0.61})
RISING = (F / (0.1 + F), dict.fromkeys(PEAKED[1], math.nan))
FLAT_TOPPED = (np.minimum(F, 0.3), {"Fmsy": 0.3, "Flower": 0.285, "Fupper": math.nan})


def adopt(fp05, curve=PEAKED, too_risky=False, fbar=(0.9,), fixed=None, last_ssb=2e5, sd=None, **options):
    """ICES's points from an EqSim result whose curves are known exactly."""
    stock, (landings, points) = helpers.stock(), curve
    history = np.concatenate([np.full(stock.series.year.size - len(fbar), 0.9), fbar])
    ssb, sds = np.append(stock.series.ssb[:-1], last_ssb), sd and np.full(history.size, sd)
    stock = replace(stock, series=replace(stock.series, fbar=history, ssb=ssb, ssb_log_sd=sds))
    settings = helpers.settings(
        framework="ices", methods=[], fixed={"Blim": 1e4} | (fixed or {}), ices=options
    )
    rows = [Estimate("eqsim", name, f, credible=f > 0, reason=WHY) for name, f in points.items()]
    runs = [
        pd.DataFrame(
            {
                "run": run,
                "f": F,
                "landings_p50": landings,
                "ssb_p05": top * (1 - F),
                "ssb_p50": 2 * top * (1 - F),
            }
        )
        for run, top in (("error", 5e4), ("neither", 1e5))
    ]
    risks = {"name": ["Fp05", "F50_Blim"], "value": [fp05, 0.95], "too_risky": [too_risky, False]}
    tables = {"curves": pd.concat(runs), "as_ices": pd.DataFrame(risks).assign(mc_error=0.01, reason=WHY)}
    upstream = {"limits": limits_stage.run(stock, settings, {}, 1), "eqsim": Result(rows, tables=tables)}
    screened = Result([*rows, Estimate("per_recruit", "F0.1", 0.2, scenario="base")])
    result = ices.adopt(Findings(stock, settings, upstream, screened))
    assert ices.later_trigger(stock, settings, *upstream.values()) == result.point("MSYBtrigger")
    return result


def fmsy_range(result):
    return [result.point(name) for name in ("Flower", "Fmsy", "Fupper")]


@pytest.mark.parametrize(
    ("fp05", "expected"),
    [
        (0.7, [0.39, 0.5, 0.61]),
        (0.55, [0.39, 0.5, 0.55]),
        (0.45, [0.39, 0.45, 0.45]),
        (0.2, [0.5 - math.sqrt(0.25 - 0.95 * 0.16), 0.2, 0.2]),
    ],
)
def test_fpa_caps_fmsy_and_its_range(fp05, expected):
    result = adopt(fp05)
    assert fmsy_range(result) == pytest.approx(expected, abs=1e-4)
    assert result.tables["fmsy_range"].uncapped.tolist() == [0.5, 0.39, 0.61]
    assert (result.point("Fpa"), result.point("Flim"), result.warnings) == (fp05, 0.95, [])


def test_a_fixed_fpa_caps_but_a_fixed_fmsy_stands_with_a_warning():
    assert adopt(0.7, fixed={"Fpa": 0.4}).point("Fmsy") == 0.4
    result = adopt(0.45, fixed={"Fmsy": 0.6})
    assert result.point("Fmsy") == 0.6
    assert warned(result, "fmsy_above_fp05")


def drawn(name, value, draws=None):
    return Point(name, value, "1/year", WHY, draws=draws)


def test_no_draw_of_flower_is_above_that_of_a_capped_fmsy():
    spread = np.linspace(0.5, 1.5, 101)
    uncapped = ices_fishing._Uncapped({name: drawn(name, f, f * spread) for name, f in PEAKED[1].items()})
    points = ices_fishing._capped(None, uncapped, drawn("Fpa", 0.45, 0.45 * spread[::-1]), pd.Series())
    assert points["Flower"].value == 0.39
    assert points["Flower"].draws == pytest.approx(np.minimum(0.39 * spread, 0.45 * spread[::-1]))


def test_a_bound_that_decides_every_draw_leaves_no_interval():
    floor, estimate = drawn("Fmsy", 1.0), drawn("Fmsy", 0.5, np.linspace(0.1, 0.9, 101))
    point = with_draws(floor, np.maximum, estimate, floor)
    assert point.draws is None and math.isnan(point.lower) and math.isnan(point.upper)


def test_an_fmsy_with_no_cap_says_so():
    result = adopt(math.nan)
    assert result.point("Fmsy") == 0.5
    assert warned(result, "fmsy_uncapped")


def test_a_yield_curve_with_no_maximum_takes_fpa_or_else_a_proxy():
    capped, proxy = adopt(0.4, RISING), adopt(math.nan, RISING)
    assert fmsy_range(capped) == pytest.approx([0.076 / 0.24, 0.4, 0.4], abs=1e-4)
    assert proxy.point("Fmsy") == 0.2
    assert warned(capped, "landings_without_maximum")
    assert "F0.1" in str(the_warning(proxy, "landings_without_maximum").values["basis"])


def test_the_range_of_a_flat_topped_curve_ends_at_fpa():
    assert fmsy_range(adopt(0.6, FLAT_TOPPED)) == [0.285, 0.3, 0.6]


@pytest.mark.parametrize(
    ("fbar", "fixed", "trigger"),
    [
        ([0.5] * 5, {}, 5e4),
        ([0.5] * 5 + [math.nan], {}, 5e4),
        ([0.5] * 4, {}, 13_896),
        ([0.5, 0.5, 0.5, math.nan, 0.5, 0.5], {}, 13_896),
        ([0.5] * 5, {"Bpa": 6e4}, 6e4),
        ([0.5] * 5, {"MSYBtrigger": 2e4}, 2e4),
        ([0.3] * 5, {"Fmsy": 0.3}, 7e4),
    ],
)
def test_the_trigger_rises_above_bpa_only_after_five_years_at_fmsy(fbar, fixed, trigger):
    assert adopt(0.7, fbar=fbar, fixed=fixed).point("MSYBtrigger") == pytest.approx(trigger, abs=1)


@pytest.mark.parametrize(
    ("keys", "trigger"),
    [
        ({"trigger": "Bpa"}, 13_896),
        ({"trigger": "percentile", "fbar": [0.9], "last_ssb": 1e3}, 5e4),
        ({"last_ssb": 4e4}, 4e4 / math.exp(0.329)),
        ({"last_ssb": 1e3}, 13_896),
        ({"last_ssb": 4e4, "trigger_in_force": 3.5e4}, 3.5e4),
        ({"trigger_in_force": 3.5e4}, 5e4),
        ({"trigger_in_force": 6e4}, 6e4),
        ({"trigger_in_force": 6e4, "fbar": [0.9]}, 13_896),
    ],
)
def test_the_trigger_follows_the_chosen_rule_and_the_decision_tree(keys, trigger):
    result = adopt(0.7, **{"fbar": [0.5] * 5} | keys)
    assert result.point("MSYBtrigger") == pytest.approx(trigger, abs=1)
    assert warned(result, "trigger_raised") == ("trigger" not in keys and trigger > 13_896)


@pytest.mark.parametrize(("sd", "sigma"), [(0.3, 0.3), (0.1, 0.2), (None, 0.2)])
def test_sigma_can_be_the_assessments_with_a_floor(sd, sigma):
    result = adopt(0.7, sd=sd, sigma="assessment")
    assert result.point("Bpa") == pytest.approx(1e4 * math.exp(1.645 * sigma))
    assert warned(result, "sigma_not_given") == (sd is None)
    assert warned(adopt(0.7, sd=sd), "sigma_below_assessment") == (sd == 0.3)


def test_the_older_fpa_follows_flim_and_the_lower_of_it_and_fp05_is_the_cap():
    older = 0.95 * math.exp(-1.645 * 0.5)
    for fp05 in (0.7, 0.3):
        result = adopt(fp05, fpa="from_Flim", sigma=0.5)
        assert (result.point("Fpa"), result.point("Fmsy")) == pytest.approx((older, min(older, fp05)))


def test_bmsy_is_the_median_ssb_at_the_capped_fmsy_and_b0_that_without_fishing():
    result = adopt(0.2)
    assert (result.point("Bmsy"), result.point("B0")) == pytest.approx((8e4, 1e5))


def test_a_stock_at_risk_without_fishing_gets_no_fmsy():
    result = helpers.quick_selection(framework="ices", methods=["equilibrium", "eqsim"], fixed={"Blim": 1e8})
    assert result.one(method="eqsim", name="Fmsy").exists
    assert np.isnan(fmsy_range(result)).all()
    assert warned(result, "no_precautionary_f")


def test_every_point_is_estimated_from_the_data_alone():
    result = helpers.quick_selection(framework="ices")
    assert all(point.exists for point in result.points)
    fmsy, fp05 = (result.one(method="eqsim", name=name).value for name in ("Fmsy", "Fp05"))
    assert result.point("Fmsy") == min(fmsy, fp05)
    assert result.point("Fpa") == fp05 < result.point("Flim")


@pytest.mark.slow
def test_the_interval_of_bmsy_follows_a_capped_fmsy():
    result = helpers.quick_selection(framework="ices", fixed={"Fpa": 0.1})
    bmsy, b0 = result.points[-2:]
    assert result.one(method="eqsim", name="Bmsy").value < bmsy.lower < bmsy.value < bmsy.upper < b0.upper


def test_without_eqsim_fmsy_is_uncapped_and_another_frameworks_point_is_named():
    result = helpers.quick_selection(framework="ices", methods=["equilibrium"], fixed={"Busr": 1e5})
    assert result.point("Fmsy") in [row.value for row in result.select(method="equilibrium", name="Fmsy")]
    assert warned(result, "fmsy_uncapped")
    assert warned(result, "fixed_unused", name="Busr")
