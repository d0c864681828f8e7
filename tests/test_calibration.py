"""A small seeded version of `python -m benchmarks.calibration`."""

import ast
from pathlib import Path

import numpy as np
import pytest

from benchmarks import assessments, calibration, population, scores

KEYS = {"methods": ["equilibrium"], "recruitment": {"draws": 200, "models": ["hockey_stick"]}}


@pytest.mark.parametrize("module", [population, assessments])
def test_the_simulator_shares_no_code_with_refpoints(module):
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))))
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert "numpy" in imported
    assert not [name for name in imported if name.startswith("refpoints")]


@pytest.mark.parametrize("curve", population.COMPENSATION)
def test_a_simulated_stock_fished_at_fmsy_stays_at_bmsy_and_yields_msy(curve):
    fish = population.Population(population.LIFE_HISTORIES["cod"], curve, 6, 0)
    truth = fish.equilibrium_msy
    numbers = fish.equilibrium_recruits(truth["Fmsy"]) * fish.survivors(truth["Fmsy"])
    catch, following = fish.next_year(numbers, np.array(truth["Fmsy"]), np.array(0))
    assert following == pytest.approx(numbers)
    assert (fish.ssb(following), catch) == pytest.approx((truth["Bmsy"], truth["MSY"]))


@pytest.mark.parametrize("rho", [0, 0.6])
@pytest.mark.slow
def test_the_intervals_hold_the_true_points(rho):
    cases = assessments.assessments(30, rho, curves=["hockey_stick"], histories=["recovery", "collapse"])
    table = scores.coverage(calibration.trial(cases, KEYS)).xs(("plain", rho), level=["recruits", "rho"])
    assert set(table.index) == {"breakpoint", "equilibrium Fmsy", "equilibrium Bmsy"}
    # Intervals that truly hold 90% of the time hold at least 24 of 30 with a chance of 97%.
    assert (table["coverage %"] >= 80).all()
    assert (table["log width"] < 1.5).all()


def test_a_decline_is_reported_with_smooth_recruits():
    plain, smooth = (
        next(assessments.assessments(1, 0, histories=["decline"], smoothed=smoothed)).series
        for smoothed in (False, True)
    )
    assert smooth.ssb.equals(plain.ssb)
    assert np.log(smooth.recruits[10]) == pytest.approx(np.log(plain.recruits[8:13]).mean())
