from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import refpoints as rp
from refpoints.advice.status_risk import status_risks
from refpoints.stock.model import AssessmentError
from refpoints.tables import Point
from refpoints.text import Text
from tests import helpers

FIXED = {"Blim": 80_000, "Busr": 150_000, "Flim": 0.5, "Ftar": 0.3}


def frame(**more):
    """The last year has an SSB of 100,000 t and no F. The year before has an F of 0.4."""
    ssb, recruits = helpers.hockey_pairs()
    totals = {"ssb": [*ssb[1:], 1e5], "recruits": recruits, "fbar": [0.4] * 39 + [np.nan]}
    return pd.DataFrame({"year": 1981 + np.arange(40), **totals, **more})


def analysed(**keys):
    return rp.analyse(rp.read_stock(frame(), recruitment_age=1, **keys), methods=[], fixed=FIXED)


def uncertain():
    stock = helpers.stock()
    return replace(stock, series=replace(stock.series, ssb_log_sd=np.full(41, 0.3)))


def test_against_fixed_points_the_probabilities_are_those_of_the_lognormal():
    run = analysed(assessment_cv={"ssb": 0.25, "fbar": 0.2})
    status, ssb, f = run.status.iloc[0], *(NormalDist(0, np.log1p(cv**2) ** 0.5) for cv in (0.25, 0.2))
    found = status[["p_below_blim", "p_below_busr", "p_above_flim", "p_above_ftar"]].tolist()
    expected = [*map(ssb.cdf, np.log([0.8, 1.5])), *map(f.cdf, np.log([0.4 / 0.5, 0.4 / 0.3]))]
    assert found == pytest.approx(expected, abs=0.015)
    assert (status.year, status.f_year) == (2020, 2019)
    assert status.ssb_lower == pytest.approx(1e5 * np.exp(ssb.inv_cdf(0.05)))
    assert f"SSB in 2020 was below Blim: {found[0]:.0%}" in repr(run)
    assert {"cv_stated", "error_correlation_assumed"} <= set(run.warnings.code)


def test_without_an_error_of_the_assessment_no_probability_is_stated():
    run = analysed()
    assert run.status[["p_below_blim", "p_above_flim", "ssb_lower"]].isna().all(axis=None)
    assert "gives no error" in run.status.p_basis[0]
    assert "assessment_error_unknown" in set(run.warnings.code)


def test_an_error_of_scale_cancels_against_an_estimated_limit_and_not_against_a_fixed_one():
    stock = helpers.stock()
    shared = np.random.default_rng(1).normal(0, 0.3, (2000, 1, 1)) * np.ones((1, 3, 41))
    stock = replace(stock, error=AssessmentError(series_draws=shared))
    level = 0.9 * stock.series.ssb[-1]
    estimated, fixed = (
        status_risks(stock, helpers.settings(), [Point("Blim", level, "t", Text("SSB"), draws=draws)])[
            "p_below_blim"
        ]
        for draws in (np.full(100, level), None)
    )
    assert estimated == 0
    assert fixed == pytest.approx(NormalDist(0, 0.3).cdf(np.log(0.9)), abs=0.03)


def test_chances_come_in_the_order_of_the_points_and_agree_with_the_zone_whatever_the_points_draws():
    stock = uncertain()
    ssb = stock.series.ssb[-1]
    points = [
        Point(name, share * ssb, "t", Text("SSB"), draws=np.full(100, drawn * ssb))
        for name, share, drawn in (("Blim", 1.3, 0.5), ("Busr", 1.6, 0.1))
    ]
    risks = status_risks(stock, helpers.settings(), points)
    assert 0.5 < risks["p_below_blim"] < risks["p_below_busr"] < 1
