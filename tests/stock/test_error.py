from dataclasses import replace

import numpy as np
import pytest

from refpoints.ingest.assemble.estimation_error import with_stated_cv
from refpoints.stock import AssessmentError
from refpoints.stock.error import deviations, error_warnings, last_deviations, log_sds
from tests import helpers
from tests.caveats import warned

YEARS, AGES = 41, 10


def uncertain(error=None, **sds):
    """A stock whose series and table both end in 2019."""
    stock = helpers.stock()
    columns = {f"{total}_log_sd": np.broadcast_to(sd, YEARS) for total, sd in sds.items()}
    return replace(stock, series=replace(stock.series, year=stock.series.year - 1, **columns), error=error)


def by_covariance():
    """Log SSB has an sd of 0.2, and log recruits of 0.3, with a correlation of 0.5 in the same year."""
    at_age = 0.02 + 0.05 * np.eye(2 * AGES)
    series = np.kron([[0.04, 0.03], [0.03, 0.09]], np.eye(YEARS))
    return uncertain(AssessmentError(series, last_year=2019, last_covariance=at_age))


def by_draws():
    rows = np.random.default_rng(1).normal(0, 0.2, (30, 1, 1))
    at_age = np.tile(rows[:, 0], 2 * AGES)
    return uncertain(AssessmentError(None, np.tile(rows, (3, YEARS)), 2019, None, at_age))


KINDS = [uncertain(ssb=0.2, recruits=0.3, fbar=0.1), by_covariance(), by_draws()]


def test_without_an_error_there_are_no_draws_and_a_warning_says_so():
    stock = uncertain()
    assert deviations(stock, 5, 1) is None and last_deviations(stock, 5, 1) is None
    assert [warning.code for warning in error_warnings(stock)] == ["assessment_error_unknown"]


@pytest.mark.parametrize("stock", KINDS)
def test_a_draw_is_the_same_whatever_the_number_of_draws(stock):
    for draw, names in ((deviations, ("ssb", "recruits", "fbar")), (last_deviations, ("n", "f"))):
        few, many, other = draw(stock, 7, 1), draw(stock, 100, 1), draw(stock, 7, 2)
        for name in names:
            np.testing.assert_array_equal(getattr(few, name), getattr(many, name)[:7])
        assert not np.array_equal(getattr(few, names[0]), getattr(other, names[0]))


@pytest.mark.parametrize("stock", KINDS)
def test_the_last_numbers_of_a_draw_give_the_ssb_of_that_draw(stock):
    table = stock.at_age
    biomass = (table.n * table.maturity * table.stock_weight)[-1]
    implied = np.exp(last_deviations(stock, 50, 1).n) @ biomass / biomass.sum()
    np.testing.assert_allclose(implied, np.exp(deviations(stock, 50, 1).ssb[:, -1]))


def test_a_covariance_is_reproduced_and_needs_no_warning():
    drawn = deviations(by_covariance(), 4000, 1)
    found = np.cov(drawn.ssb[:, 5], drawn.recruits[:, 5])
    np.testing.assert_allclose(found, [[0.04, 0.03], [0.03, 0.09]], rtol=0.1)
    assert not drawn.fbar.any() and not error_warnings(by_covariance())


def test_standard_deviations_alone_get_the_correlations_that_the_warning_states():
    stock = uncertain(ssb=np.append(np.full(YEARS - 1, 0.2), np.nan), fbar=0.1)
    drawn = deviations(stock, 4000, 1)
    totals = np.array([drawn.ssb[:, -1], drawn.ssb[:, -2], drawn.fbar[:, -1]])
    np.testing.assert_allclose(totals.std(axis=1), [0.2, 0.2, 0.1], rtol=0.05)
    np.testing.assert_allclose(np.corrcoef(totals)[0, 1:], [0.8, -0.6], atol=0.03)
    assert warned(error_warnings(stock), "error_correlation_assumed", ssb=0.8, f=-0.6)


def test_a_stated_cv_fills_only_what_the_assessment_lacks():
    stock = with_stated_cv(by_covariance(), 0.5)
    np.testing.assert_allclose(log_sds(stock)[:, -1], [0.2, 0.3, np.log(1.25) ** 0.5])
    assert [warning.code for warning in stock.warnings] == ["cv_stated", "cv_unused"]
