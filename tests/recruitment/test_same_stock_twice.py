"""Two ways to describe one stock must give one answer, in every method that the description reaches."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from refpoints.stock import AssessmentError, Benchmark, OwnCurve
from refpoints.text import Text
from tests import helpers

SIGMA = 0.6
# StochSim takes its recruits from EqSim.
SIMULATIONS = ["eqsim", "index_rules", "rule_test", "rebuilding", "catch_options"]


def rows_of(result, *fields):
    """The index rules rebuild to the equilibrium of the curve as it is given, so that bar differs."""
    return {
        (row.method, row.name, row.scenario, row.model, field): getattr(row, field)
        for row in result.estimates
        if (row.method, row.name) != ("index_rules", "rebuilding_years")
        for field in fields
    }


@cache
def simulated(is_mean):
    """A lognormal's median is exp(−σ²/2) of its mean, so both curves give the same recruits."""
    stock = helpers.stock(noise=0)
    a = 3.0 if is_mean else 3.0 * np.exp(-(SIGMA**2) / 2)
    curve = OwnCurve("beverton_holt", np.array([a, 2e-5, np.nan, np.nan]), SIGMA, is_mean=is_mean)
    last = {name: x[-1:] for name, x in vars(stock.at_age).items() if np.ndim(x) == 2}
    biology = replace(stock.at_age, **last | {"years": None, "n": None})
    return helpers.quick_results(
        replace(stock, benchmark=Benchmark("invented", biology, (), Text("the mean"), curve=curve)),
        methods=SIMULATIONS,
        recruitment={"models": ["assessment"], "draws": 40, "autocorrelation": 0.7},
        fixed={"Blim": 150_000, "Busr": 300_000, "Btar": 400_000, "Flim": 0.3, "Ftar": 0.2},
        eqsim={"years": 60, "kept_years": 20, "f_max": 1},
        index_rules={"closed_loop": {"replicates": 20, "years": 10, "target_f": 0.2}},
        rule_test={"years": 30},
        catch_options={"recruitment": "curve"},
    )


@pytest.mark.parametrize("stage", SIMULATIONS)
def test_a_curve_of_mean_recruits_is_simulated_as_its_median_curve(stage):
    by_mean, by_median = (
        rows_of(simulated(kind)[stage], "value", "lower", "upper") for kind in (True, False)
    )
    assert np.isfinite(list(by_median.values())).any()
    assert by_mean == pytest.approx(by_median, rel=1e-3, nan_ok=True)


ESTIMATES = ["recruitment", "limits", "equilibrium", "steepness", "eqsim"]


@cache
def estimated(size, error):
    """The stock is assessed at `size` times the usual, and is known to be `error` times what was assessed."""
    ssb, recruits = helpers.hockey_pairs()
    stock = helpers.stock((size * ssb, size * recruits))
    draws = np.log(error) + np.multiply.outer([-1e-9, 1e-9], np.ones((3, stock.series.year.size)))
    return helpers.quick_results(
        replace(stock, error=AssessmentError(series_draws=draws)),
        methods=ESTIMATES[1:],
        recruitment={"draws": 40},
        eqsim={"years": 60, "kept_years": 20},
        steepness={"values": [0.7]},
    )


@pytest.mark.parametrize("stage", ESTIMATES)
def test_a_stock_known_to_be_twice_its_assessment_has_the_intervals_of_one_assessed_at_twice_the_size(stage):
    """So biomass doubles, a quantity per SSB halves, and rates and recruits per SSB stay."""
    by_error, by_size = (
        {
            (row.name, row.model, row.scenario, row.unit): row.draws
            for row in estimated(*keys)[stage].estimates
            if row.draws is not None
        }
        for keys in ((1, 2), (2, 1))
    )
    assert by_size and by_error.keys() == by_size.keys()
    wrong = [key for key, x in by_size.items() if not np.allclose(by_error[key], x, 1e-3, 0, equal_nan=True)]
    assert wrong == []
