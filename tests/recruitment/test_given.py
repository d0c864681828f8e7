import numpy as np
import pytest
from pydantic import ValidationError

from refpoints.recruitment.curves import Curves
from tests import helpers
from tests.caveats import warned


@pytest.mark.parametrize("model", ["beverton_holt", "ricker"])
def test_a_curve_given_by_steepness_gives_r0_at_b0_and_that_share_at_a_fifth(model):
    given = {"models": [model], "given": {model: {"steepness": 0.75, "r0": 1.2e5, "b0": 9e5}}}
    result = helpers.quick_results(methods=["equilibrium"], recruitment=given)["recruitment"]
    recruits = Curves.from_table(result.tables["fits"]).recruits(np.array([9e5, 1.8e5]))
    np.testing.assert_allclose(recruits[0], [1.2e5, 9e4])
    assert warned(result, "curve_given_by_steepness", h=0.75, r0=120_000)


@pytest.mark.parametrize("curve", [{"steepness": 0.7, "r0": 1}, {"a": 1, "b": 1, "steepness": 0.7}, {"a": 1}])
def test_half_a_curve_or_two_forms_of_it_are_refused(curve):
    with pytest.raises(ValidationError, match="one of two forms"):
        helpers.settings(recruitment={"given": {"beverton_holt": curve}})
