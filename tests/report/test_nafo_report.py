from dataclasses import replace

import numpy as np
import pytest

from refpoints.advice.frameworks import nafo
from refpoints.report.chapters.steepness.figures import adopted_curve
from refpoints.report.model.context import Dossier
from tests import helpers
from tests.report.stored_page import raw_values, stored_page

SSB = np.linspace(2e4, 2e5, 30)
LEAF = f"{nafo.UPPER_EDGE} for the upper edge, 0.5 for the midrib and {nafo.LOWER_EDGE} for the lower"
CASES = {
    "recent biology": (
        helpers.stock(),
        # Leaves are compared only among credible fits, and at 5% these data refute all but one.
        {"biology_years": 3, "steepness": {"values": [0.7, 1.1]}, "credibility": {"significance": 0.005}},
        ["figure-steepness-biology", "figure-leaves", "needs a steepness below 1", LEAF],
    ),
    "nothing credible": (
        helpers.stock((SSB, 5 * SSB * (SSB / 1e5) ** 0.3)),
        {"biology_years": 3},
        ["gives no credible", "is a provisional proxy"],
    ),
    "fixed, without a series": (
        replace(helpers.stock(), series=None),
        {"methods": [], "fixed": {"Bmsy": 1e5, "Flim": 0.2}},
        [LEAF],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_report_tells_what_the_stored_results_hold(case, tmp_path):
    stock, keys, expected = CASES[case]
    keys = {"framework": "nafo", "methods": ["steepness"]} | keys
    page = stored_page(stock, keys, tmp_path)
    assert [words for words in expected if words not in page] == []
    assert raw_values(page) == []


def test_the_summary_draws_the_fit_that_gives_the_points_and_none_if_they_are_fixed():
    def analysed(**keys):
        stock, keys = helpers.stock(), {"framework": "nafo", "methods": ["steepness"]} | keys
        return Dossier("cod", stock, helpers.settings(**keys), helpers.results(stock, **keys))

    analysis = analysed()
    (model,) = adopted_curve(analysis).model.unique()
    (fmsy,) = analysis.selection.select(method="steepness", name="Fmsy", model=model)
    assert fmsy.value == analysis.selection.point("Flim")
    assert adopted_curve(analysed(fixed={"Bmsy": 1e5, "Flim": 0.2})) is None
