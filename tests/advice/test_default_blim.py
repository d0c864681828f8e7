import math

import numpy as np
import pytest
import yaml

from refpoints.advice.blim_candidates import blim_candidates, unfished_ssb
from refpoints.errors import InputError
from refpoints.stages.running import run_stage
from tests import helpers
from tests.caveats import the_warning
from tests.limits.test_stock_type import NOISE, PAIRS, SSB

MARGIN = math.exp(1.645 * 0.2)


def selection(pairs, **keys):
    return helpers.quick_selection(helpers.series_only(*pairs), framework="ices", methods=["limits"], **keys)


def codes(result):
    return {warning.code for warning in result.warnings}


def empirical(ssb, recruits):
    return np.sort(ssb[recruits > np.median(recruits)])[:3].mean()


def test_a_stock_with_no_plateau_gets_the_empirical_blim_and_is_told_that_it_is_not_firm():
    result = selection(PAIRS[3])
    assert result.point("Blim") == pytest.approx(empirical(*PAIRS[3]))
    assert "no plateau" in str(the_warning(result, "blim_not_firm").values["doubts"])


def test_the_default_is_firm_where_the_breakpoint_and_a_large_year_class_agree_with_it():
    recruits = np.minimum(SSB, 80_000) * NOISE
    recruits[np.abs(SSB - 85_000).argmin()] *= 1.5
    assert "blim_firm" in codes(selection((SSB, recruits)))


def test_the_default_is_never_below_a_tenth_of_the_highest_ssb():
    ssb = np.random.default_rng(0).permutation(np.geomspace(1000, 200_000, 40))
    result = selection((ssb, 1e4 * NOISE))
    assert empirical(ssb, NOISE) < result.point("Blim") == pytest.approx(20_000)
    assert "blim_not_firm" in codes(result)


@pytest.mark.slow
def test_a_narrow_range_has_its_lowest_ssb_for_bpa_and_a_blim_only_by_default():
    default, typed = selection(PAIRS[6]), selection(PAIRS[6], ices={"stock_type": 6})
    assert default.point("Bpa") == pytest.approx(105_000) == typed.point("MSYBtrigger")
    assert default.point("Blim") == pytest.approx(105_000 / MARGIN)
    assert math.isnan(typed.point("Blim"))
    assert math.isnan(selection(PAIRS[6], ices={"blim": "by_type"}).point("Bpa"))


@pytest.mark.slow
def test_the_limits_can_have_year_classes_of_their_own():
    ssb, recruits = PAIRS[2]
    recent, whole = {"year_classes": [2005, 2019]}, empirical(ssb, recruits)
    moved = selection(PAIRS[2], recruitment=recent)
    assert moved.point("Blim") == pytest.approx(empirical(ssb[25:], recruits[25:]))
    (warning,) = (one for one in moved.warnings if one.code == "year_classes_move_blim")
    assert warning.values["ssb"] == pytest.approx(whole)
    apart = selection(PAIRS[2], recruitment=recent, limits={"year_classes": [1980, 2019]})
    assert apart.point("Blim") == pytest.approx(whole)
    assert "year_classes_move_blim" not in codes(apart)


def test_a_wrong_year_class_of_the_limits_is_named_by_its_own_key():
    with pytest.raises(InputError, match=r"limits\.exclude"):
        selection(PAIRS[2], limits={"exclude": [1900]})


@pytest.mark.parametrize("framework", ["ices", "nafo"])
@pytest.mark.slow
def test_each_candidates_line_of_config_adopts_it(framework):
    keys = {"framework": framework, "recruitment": {"draws": 20}, "proxies": {"Fmsy": "F40%"}}
    stock, settings = helpers.stock(), helpers.settings(methods=["limits"], **keys)
    results = helpers.analyse(stock, settings)
    adopted = results["selection"].points
    unfished = unfished_ssb(stock, settings, adopted, results["limits"])
    candidates = blim_candidates(stock, settings, results["limits"], adopted, unfished)
    by_name = {one.name: one for one in candidates}
    for name in ("auto", "type 2", "HS50", "0.2 B0", "0.4 Bmsy"):
        ((block, line),) = yaml.safe_load(by_name[name].line).items()
        typed = helpers.settings(methods=["limits"], **keys | {block: keys.get(block, {}) | line})
        assert typed == by_name[name].adopted_in(settings)
        blim = run_stage("limits", stock, typed, {}).point("Blim")
        assert blim == pytest.approx(by_name[name].point.value, rel=1e-5)
