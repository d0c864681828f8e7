"""Groups that share one recruitment."""

from dataclasses import replace

import numpy as np
import pytest

from refpoints.methods.steepness import extended
from refpoints.population import dynamics_of
from refpoints.stages.running import analyse
from refpoints.stock.storage import load_stock, write_stock
from tests import helpers

MALES = {"m": 0.35, "growth": 0.15}
F = np.array([0, 0.2, 0.7])


def dated(**table):
    """The table ends with the series."""
    stock = helpers.stock(**table)
    return helpers.with_at_age(stock, years=stock.series.year[-10:])


@pytest.mark.parametrize("plus_group", [True, False])
def test_a_recruit_gives_what_each_group_would_alone_times_its_share(plus_group):
    both = helpers.biology(males=MALES, plus_group=plus_group)
    females, males = (helpers.biology(plus_group=plus_group, **table) for table in ({}, MALES))
    for change in (lambda biology: biology, lambda biology: extended(biology, 14)):
        sums, numbers = change(both).per_recruit(F)
        her, his = change(females).per_recruit(F), change(males).per_recruit(F)
        assert sums == pytest.approx(0.6 * her[0] + 0.4 * his[0])
        assert numbers == pytest.approx(np.hstack([0.6 * her[1], 0.4 * his[1]]))


def test_each_group_ages_into_its_own_plus_group_and_takes_its_share_of_recruits():
    biology, survivors = helpers.biology(ages=3, males={}), np.array([1.0, 2, 3, 10, 20, 30])
    assert biology.aged(survivors, 100, True) == pytest.approx([60, 1, 5, 40, 10, 50])
    assert biology.aged(survivors, 100, False) == pytest.approx([60, 1, 2, 40, 10, 20])


def test_a_group_counts_in_fbar_by_its_share_of_the_recruits():
    assert helpers.biology(males={}).fbar(np.repeat([0.1, 0.6], 10)) == pytest.approx(0.3)


def test_the_forecast_of_two_sexes_is_the_sum_of_their_own():
    def catch(stock):
        forecast = dynamics_of(replace(stock, series=None), helpers.settings()).forecast()
        return forecast.at_f(F, 3)[0]["catch"]

    expected = 0.6 * catch(dated()) + 0.4 * catch(dated(**MALES))
    assert catch(dated(males=MALES)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_splitting_a_stock_into_like_groups_moves_no_estimate(tmp_path):
    methods = ["equilibrium", "steepness", "catch_options", "rule_test", "rebuilding"]
    settings = helpers.settings(methods=methods, recruitment={"draws": 30, "models": ["beverton_holt"]})
    write_stock(dated(males={}, spawning=0.3), tmp_path / "stock.json")
    one, two = (
        [estimate.value for estimate in analyse(stock, settings)["selection"].estimates]
        for stock in (dated(spawning=0.3), load_stock(tmp_path / "stock.json"))
    )
    assert two == pytest.approx(one, rel=2e-3, nan_ok=True)
