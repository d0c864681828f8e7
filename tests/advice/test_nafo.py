from dataclasses import replace

import numpy as np
import pytest

from refpoints.advice.frameworks import nafo
from tests import helpers
from tests.caveats import warned

FIXED = {"Blim": 1e5, "Btrigger": 2e5, "Ftarget": 0.2}


def selection(stock=None, methods=("steepness",), **keys):
    return helpers.quick_selection(stock, framework="nafo", methods=list(methods), **keys)


@pytest.mark.slow
def test_the_steepness_fit_of_lowest_aic_gives_the_points():
    result = selection(methods=["equilibrium", "steepness"])
    best = min(result.select(method="steepness", name="AIC"), key=lambda row: row.value).model
    fmsy, bmsy = (result.one(model=best, name=name).value for name in ("Fmsy", "Bmsy"))
    assert {point.name: point.value for point in result.points} == pytest.approx(
        {"Blim": 0.3 * bmsy, "Btrigger": 0.75 * bmsy, "Bmsy": bmsy, "Flim": fmsy, "Ftarget": 0.85 * fmsy}
    )
    own = result.tables["points_by_fit"].set_index("model").loc[best]
    assert all(own[name] == result.point(name) for name in ("Blim", "Btrigger", "Ftarget"))


@pytest.mark.slow
def test_the_analyst_chooses_a_fit_by_rejecting_the_better_one():
    best = min(selection().select(method="steepness", name="AIC"), key=lambda row: row.value).model
    result = selection(credibility={"reject": {best: "too steep"}})
    assert result.point("Flim") != result.one(model=best, name="Fmsy").value
    assert result.point("Flim") > 0


def test_fixed_bmsy_and_flim_give_the_papers_table_7():
    result = selection(methods=[], fixed={"Bmsy": 33_590, "Flim": 0.169})
    assert [result.point("Blim"), result.point("Btrigger")] == pytest.approx([10_077, 25_192], abs=0.5)
    assert round(result.point("Ftarget"), 3) == 0.144


def test_undefined_points_keep_their_rows_and_another_frameworks_point_is_named():
    result = selection(methods=[], fixed={"Fmsy": 0.3})
    assert [point.name for point in result.points] == ["Blim", "Btrigger", "Bmsy", "Flim", "Ftarget"]
    assert all(not point.exists and "Not defined" in str(point.basis) for point in result.points)
    assert result.tables["harvest_rule"].empty
    assert warned(result, "fixed_unused", name="Fmsy")


def test_the_leaf_is_closed_at_both_ends_and_half_way_up_at_its_bend():
    table = nafo.rule(FIXED | {"Bmsy": 3e5}).advice(np.array([0, 1, 1.25, 1.5, 1.75, 2, 9]) * 1e5)
    assert table.f_upper.tolist() == pytest.approx([0, 0, 0.1, 0.15, 0.18, 0.2, 0.2])
    assert table.f.tolist() == pytest.approx([0, 0, 0.05, 0.1, 0.15, 0.2, 0.2])
    assert table.f_lower.tolist() == pytest.approx([0, 0, 0.02, 0.05, 0.1, 0.2, 0.2])


@pytest.mark.parametrize(
    ("ssb", "fbar", "zone", "position"),
    [
        (5e4, 0.01, "critical", "above the leaf"),
        (1.5e5, 0.04, "cautious", "below the leaf"),
        (1.5e5, 0.14, "cautious", "on the leaf"),
        (1.5e5, 0.16, "cautious", "above the leaf"),
        (2e5, 0.2, "healthy", "on the leaf"),
        (1.5e5, np.nan, "cautious", "None"),
    ],
)
def test_the_stock_is_placed_on_the_leaf(ssb, fbar, zone, position):
    stock = helpers.series_only([3e4, ssb], [1e4, 1e4])
    stock = replace(stock, series=replace(stock.series, fbar=np.array([0.4, fbar])))
    status = selection(stock, methods=[], fixed=FIXED).tables["status"].iloc[0]
    assert (str(status.zone), str(status.position)) == (zone, position)
