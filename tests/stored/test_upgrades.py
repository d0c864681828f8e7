"""`verify` names the changes that apply to a difference, and no others."""

from dataclasses import replace

import pytest

from refpoints.archive.comparing import Difference
from refpoints.archive.upgrades import causes, signs_of
from refpoints.tables import Result
from tests import helpers

LIMITS, INTERVALS = "Two more tests of a biomass limit", "Intervals are calibrated"
ABOUT = "Intervals lie about their own value"


@pytest.mark.parametrize(
    ("cell", "signs", "expected"),
    [
        (("estimates", "limits NP50", "credible"), {"ices", "limit_set_aside"}, [LIMITS]),
        (("reference_points", "Blim", "value"), {"ices", "limit_set_aside"}, []),
        (("reference_points", "Blim", "value"), {"dfo", "limit_set_aside"}, [LIMITS]),
        (("estimates", "robustness Blim_change", "value"), {"dfo"}, [LIMITS]),
        (("estimates", "recruitment ricker a", "value"), {"ices", "eqsim_takes_scenario"}, []),
        (("reference_points", "Blim", "value"), {"dfo", "heading_interpreted", "analyst_rejected"}, []),
    ],
)
def test_a_change_is_named_only_for_what_it_can_move(cell, signs, expected):
    item = Difference(*cell, "1", "2", 0.5)
    later = causes(item, 2, signs)
    assert [cause for cause in causes(item, 1, signs) if cause not in later] == expected
    assert not causes(item, 3, signs)


def test_the_new_draws_move_intervals_and_real_risks_and_points_only_if_projections_take_them():
    bound, value = (Difference("reference_points", "Fpa", key, "1", "2", 0.5) for key in ("lower", "value"))
    assert causes(bound, 1, set()) == [ABOUT, INTERVALS]
    assert causes(Difference("estimates", "eqsim risk_Fpa", "value", "1", "2", 0.5), 2, set()) == [ABOUT]
    assert (causes(value, 2, set()), causes(value, 2, {"autocorrelated"})) == ([], [ABOUT])
    assert not causes(bound, 3, set())


def test_a_change_in_reading_applies_only_if_the_data_now_read_differently():
    stock, settings = helpers.stock(), helpers.settings()
    other = replace(stock, at_age=replace(stock.at_age, m=2 * stock.at_age.m))
    assert signs_of(other, stock, settings, Result()) - signs_of(stock, stock, settings, Result()) == {
        "read_differently"
    }
