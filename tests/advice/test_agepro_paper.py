"""Tables 1 and 2 of Duplisea's ageproR paper."""

import numpy as np
import pytest

from refpoints.advice.credibility import judge
from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.msy_tests import MSY_TESTS
from refpoints.config.advice import CredibilitySettings
from refpoints.config.load import load_config
from refpoints.ingest.reading import read_stock
from refpoints.tables import Estimate
from tests import helpers
from tests.workflow.commands import ROOT

FIVE = [0.2, 0.25, 0.3, 0.4, 0.25]
M = [*FIVE, 0.15, *FIVE * 3]
FMSY = [0.36, 0.26, 0.14, 0.02, 0.24, 0.47, *[0.56, 0.43, 0.3, 0.08, 0.39] * 2, 0.95, 0.96, 0.93, 0.92, 0.92]
BMSY = [203908, 199070, 209099, 820, 208928, 24390, 187144, 186109, 190333, 191461, 193174]
BMSY += [187144, 186109, 190333, 191461, 192944, 60830, 51205, 44887, 33639, 33639]
SSB = np.array([116_000, *range(120_000, 250_001, 5_000)])
F = [0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.11, 0.12, 0.13, 0.14, 0.15, *[0.16] * 15]
RATE = [0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.10, 0.11, 0.12, 0.13, 0.14, *[0.15] * 15]
TAC_KT = [2.5, 3.5, 5, 6.5, 8, 10, 11.5, 13.5, 15.5, 17.5, 20, 22, 24.5, 27]
TAC_KT += [27.5, 28.5, 29, 30, 30.5, 31.5, 32, 32.5, 33.5, 34, 35, 35.5, 36.5, 37]


@pytest.mark.parametrize("limit", [0.45, None])
def test_the_screen_leaves_the_papers_credible_runs(limit):
    def credible(f, bmsy, m):
        evidence = {"bmsy": bmsy, "busr": 180_000, "highest_ssb": 350_958, "m": m, "projected": 1}
        return judge(
            Estimate("projection", "Fmsy", f), evidence, MSY_TESTS, CredibilitySettings(max_fmsy=limit)
        ).credible

    runs = [run for run, printed in enumerate(zip(FMSY, BMSY, M, strict=True), 1) if credible(*printed)]
    assert runs == [1, 2, 3, 5, 8, 9, 10, 11, 13, 14, 15, 16]


def test_the_rule_gives_the_papers_tac_table():
    points = {"Blim": 116_000, "Busr": 180_000, "Btar": 209_000, "Ftar": 0.16, "Fcz": 0.02}
    table = rules_of("dfo").rule(points).advice(SSB)
    np.testing.assert_allclose(table.tac / 1000, TAC_KT, atol=0.5)
    np.testing.assert_allclose(table.f, F, atol=0.005)
    np.testing.assert_allclose(table.exploitation_rate, RATE, atol=0.005)


@pytest.mark.slow
def test_the_example_chooses_the_papers_run_5_unprompted():
    (settings,) = load_config(ROOT / "resources/northern_gulf_scenarios/config.yaml").stocks.values()
    result = helpers.adopted(read_stock(settings), settings)
    assert settings.preferred_scenario is None
    assert result.point("Flim") == result.one(scenario="HS_Mrandom", name="Fmsy").value
    assert result.point("Ftar") == pytest.approx(0.16, abs=0.005)
    assert result.one(scenario="HS_Mrandom", name="MSY").value == pytest.approx(50_971, rel=0.01)
