import numpy as np
import pytest

from refpoints.advice.managed import managed_stock
from tests import helpers

KEYS = {"framework": "ices", "methods": ["eqsim"], "fixed": {"Blim": 40_000}, "eqsim": {"years": 80}}
STICK = {"breakpoint": "Blim"}


def preferring(**scenario):
    return {"scenarios": {"other": {}, "own": scenario}, "preferred_scenario": "own", **KEYS}


def values(results):
    return [(point.value, point.lower, point.upper) for point in results["selection"].points]


def codes(results):
    return {warning.code for warning in results["selection"].warnings}


@pytest.mark.slow
def test_a_preferred_scenario_gives_the_points_of_a_stock_that_is_like_it():
    keys = preferring(natural_mortality=0.3, selectivity_years=3, recruitment_model="hockey_stick")
    found = helpers.quick_results(recruitment=STICK, **keys)
    alike = helpers.with_at_age(helpers.stock(), m=np.full((10, 10), 0.3))
    expected = helpers.quick_results(
        alike, selectivity_years=3, recruitment={"models": ["hockey_stick"], **STICK}, **KEYS
    )
    np.testing.assert_allclose(values(found), values(expected))
    assert "eqsim_takes_scenario" in codes(found)
    assert "eqsim_ignores_scenarios" not in codes(found)
    upstream = {name: result for name, result in found.items() if name in ("recruitment", "limits", "eqsim")}
    assert managed_stock(helpers.stock(), helpers.settings(**keys), upstream).scenario == "own"


def test_what_eqsim_cannot_follow_of_a_scenario_is_said():
    assert "eqsim_simplifies_scenario" in codes(
        helpers.quick_results(**preferring(recruitment_model="resample"))
    )
