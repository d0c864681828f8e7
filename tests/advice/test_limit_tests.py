import numpy as np
import pytest

from refpoints.advice.limit_tests import LIMIT_TESTS
from refpoints.config.advice import CredibilitySettings
from refpoints.errors import InputError
from refpoints.report.chapters.limits.text import chapter
from refpoints.report.model.content import Items, Paragraph, Table, walk
from refpoints.report.model.context import Dossier
from refpoints.report.sections import rejections
from tests import helpers
from tests.limits.running import limits, northern_gulf

PLATEAU = {"plateau": 50, "highest_ssb": 100, "pairs_below": 9, "pairs_above": 9, "dip": 0}


@pytest.mark.parametrize(
    ("test", "evidence", "words"),
    [
        ("significant_parameters", {"p_a": 0.01, "p_b": 0.11}, "b is not significant, p = 0.11"),
        ("within_observed_ssb", {"lowest_ssb": 1, "highest_ssb": 9.0}, "highest observed SSB, 9.00 t"),
        ("breakpoint_inside", {"breakpoint": 20, "pairs_below": 2, "pairs_above": 9}, "below it: 2"),
        ("beats_constant_recruitment", {"p_constant": 0.3}, "p = 0.30"),
        ("rises_to_plateau", PLATEAU | {"plateau": 90}, "at 90% of the highest"),
        ("rises_to_plateau", PLATEAU | {"pairs_above": 1}, "above it: 1"),
        ("rises_to_plateau", PLATEAU | {"dip": 0.4}, "dips by 40%"),
        ("established_method", {"experimental": 1}, "experimental"),
        ("line_is_supported", {"pairs_over_line": 3}, "above it: 3, needed: 5"),
        ("counted_once", {"second_estimate": 1}, "second estimate"),
        ("recovery_seen", {"year": 1990, "later_peak": 11}, "only 1.10 times"),
    ],
)
def test_a_failed_test_gives_its_number(test, evidence, words):
    verdict = LIMIT_TESTS[test](10, evidence, CredibilitySettings())
    assert not verdict.passed
    assert words in str(verdict.reason)


@pytest.mark.slow
def test_recruitment_that_ignores_ssb_seldom_gives_a_credible_curve():
    runs = [limits(*helpers.hockey_pairs(n=25, sigma=0.5, b=1e4, seed=seed)) for seed in range(20)]
    for name in ("HS50", "NP50"):
        assert sum(result.one(name=name).credible for result in runs) <= 2


def reported(pairs, **keys):
    """The selection, and the words of the report's results on the limits."""
    stock, keys = helpers.series_only(*pairs), {"methods": ["limits"], **keys}
    analysis = Dossier("cod", stock, helpers.settings(**keys), helpers.results(stock, **keys))
    found = chapter(analysis)
    blocks = list(walk([*found.results, *found.details, *rejections.blocks(analysis, [found])]))
    texts = [block.text for block in blocks if isinstance(block, Paragraph)]
    texts += [item for block in blocks if isinstance(block, Items) for item in block.items]
    texts += [cell for block in blocks if isinstance(block, Table) for row in block.rows for cell in row]
    return analysis.selection, " ".join(map(str, texts))


def test_the_analysts_verdicts_change_blim_and_are_shown():
    verdicts = {"accept": {"RK50": "It agrees"}, "reject": {"NP50": "Too few points"}}
    result, words = reported(northern_gulf(), credibility=verdicts)
    hs50 = result.one(name="HS50").value
    assert result.point("Blim") == pytest.approx((result.one(name="RK50").value + hs50) / 2)
    assert result.point("Busr") == pytest.approx(2 * hs50)
    assert "accepted by the analyst: “It agrees”, although b is not significant, p = 0.11" in words
    assert "rejected by the analyst: “Too few points”" in words
    assert "The analyst accepted RK50. The analyst rejected NP50." in words


@pytest.mark.parametrize("name", ["HS5O", "Bloss", "Binfl_uniqueness", "NP95"])
@pytest.mark.slow
def test_only_a_limit_that_exists_can_be_accepted(name):
    with pytest.raises(InputError, match=name):
        reported(northern_gulf(), credibility={"accept": {name: "Why not"}})


def test_a_method_and_its_variant_share_one_vote_in_blim():
    result = limits(*northern_gulf(), credibility={"accept": {"SB90/90": "a", "SB90/90_qr": "b"}})
    value = {row.name: row.value for row in result.estimates}
    serebryakov = (value["SB90/90"] + value["SB90/90_qr"]) / 2
    assert result.point("Blim") == pytest.approx((value["HS50"] + value["NP50"] + serebryakov) / 3)


def test_the_report_says_when_nothing_is_credible():
    ssb = np.linspace(2e5, 1e4, 30)
    result, words = reported((ssb, ssb**1.1))
    assert result.point("Blim") == pytest.approx(0.2 * ssb.max())
    assert "None of the candidate biomass limits is credible (" in words


@pytest.mark.parametrize("pairs", [northern_gulf(), helpers.hockey_pairs(sigma=0.1, b=100_000)])
def test_busr_is_the_lower_of_the_two_plateaus(pairs):
    result = limits(*pairs)
    assert result.point("Busr") == min(result.one(name="NP95").value, 2 * result.one(name="HS50").value)
