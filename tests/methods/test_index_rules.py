import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

from refpoints.config.index_rules import CATEGORY_3, IndexRulesSettings
from refpoints.errors import InputError
from refpoints.methods.index_rules.advice import advise
from refpoints.methods.index_rules.rules import RULES, Observed, Rules, smoothed
from refpoints.stock import Survey
from tests.caveats import warned

NAN = np.nan
CATCH = [700, 800, 900, 1000, 1400]


def result(index, catch=CATCH, length=NAN, cv=NAN, **keys):
    n = len(index)
    survey = Survey(
        2025 - n + np.arange(n), *(np.broadcast_to(x, n) * 1.0 for x in (index, catch, cv, length))
    )
    return advise(survey, IndexRulesSettings(**keys))


def catch_by(rule, *args, **keys):
    return result(*args, **keys).one(model=rule).value


@pytest.mark.parametrize(
    ("recent", "expected"),
    [
        ((10, 12), 1100 * 1.1 * 0.8),
        ((4, 6), 1100 * 0.8 * 0.8),
        ((15, 15), 1100 * 1.2 * 0.8),
        ((15, 17), 1100 * 1.2),
    ],
)
def test_two_over_three_limits_the_change_and_waives_the_buffer_above_a_ratio_of_one_and_a_half(
    recent, expected
):
    # The first three average 10, and the last three catches 1,100.
    assert catch_by("two_over_three", [8, 10, 12, *recent]) == pytest.approx(expected)


def test_the_limit_the_buffer_and_the_years_of_catch_are_settings():
    keys = {"change_limit": None, "buffer": 0, "catch_years": 1}
    assert catch_by("two_over_three", [8, 10, 12, 4, 6], **keys) == pytest.approx(1400 * 5 / 10)


def test_hcr_1_to_4_match_a_worked_example():
    found = result([12, 10, 11, 9, 3], length=36, linf=70, lc=30)
    # The mean is 9 and the sd √12.5, so the interval is 9 ± 2.326 × 3.536/√5 = 5.32 to 12.68.
    ratio, step, length = 6 / 11, 0.85, 36 / (0.75 * 30 + 0.25 * 70)
    expected = [1400 * ratio, 1400 * ratio * length, 1400 * step, 1400 * step * length]
    assert [found.one(model=f"hcr{n}").value for n in (1, 2, 3, 4)] == pytest.approx(expected)
    assert set(found.tables["advice"].year) == {2026}


@pytest.mark.parametrize(
    ("index", "step"), [([6, 8, 7, 9, 15], 1.15), ([6, 8, 7, 12, 11], 1), ([0.1] * 7, 1)]
)
def test_hcr_3_steps_only_outside_the_interval(index, step):
    assert catch_by("hcr3", index, 1000) == pytest.approx(1000 * step)


def test_the_fproxy_rule_cuts_its_rate_below_the_trigger():
    index, raw = [10, 10, 20, 9, 6], {"smooth": []}
    assert catch_by("fproxy", index, fproxy_target=50, trigger=5, **raw) == pytest.approx(50 * 6)
    assert catch_by("fproxy", index, fproxy_target=50, trigger=8, **raw) == pytest.approx(6 / 8 * 50 * 6)
    assert catch_by("fproxy", index, fproxy_years=(2020, 2022), **raw) == pytest.approx(2400 / 40 * 6)
    with pytest.raises(InputError, match="fproxy_years"):
        result(index, fproxy_years=(1990, 2022))


@pytest.mark.slow
def test_the_smoother_is_scipys_spline_at_a_third_as_many_degrees_of_freedom():
    x, index = np.arange(21.0), np.random.default_rng(1).lognormal(3, 0.3, 21)
    penalties = np.geomspace(0.5, 3, 30)
    traces = [
        sum(make_smoothing_spline(x, unit, lam=lam)(x) @ unit for unit in np.eye(21)) for lam in penalties
    ]
    expected = make_smoothing_spline(x, index, lam=np.interp(-7, -np.array(traces), penalties))(x)
    np.testing.assert_allclose(smoothed(index), expected, rtol=1e-3)


def test_an_imprecise_outlier_barely_moves_the_smoothed_advice():
    index, keys = [10] * 11 + [30], {"catch": 500, "fproxy_target": 50}
    assert catch_by("fproxy", index, **keys) > 900
    assert catch_by("fproxy", index, cv=[0.1] * 11 + [2], **keys) == pytest.approx(500, rel=0.02)


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule not in CATEGORY_3])
def test_replicates_get_the_advice_that_each_would_alone(rule):
    index, catch, length = np.random.default_rng(2).lognormal(3, 0.4, (3, 20, 9))
    rules = Rules(IndexRulesSettings(), 20, 3, 22)
    alone = [rules.advise(rule, Observed(index[i], catch[i], length[i, 0])) for i in range(20)]
    np.testing.assert_allclose(rules.advise(rule, Observed(index, catch, length[:, 0])), alone)


def test_a_gap_leaves_the_mean_of_the_other_years_and_a_zero_counts():
    gap, zero = result([8, NAN, 12, 11, NAN]), result([8, 10, 12, 0, 18])
    assert gap.one(model="hcr1").value == pytest.approx(1400 * 1.1)
    assert warned(gap, "index_years_missing", years=[2021, 2024])
    assert zero.one(model="hcr1").value == pytest.approx(1400 * 0.9)
    assert warned(zero, "index_of_zero", years=[2023])


def test_a_survey_one_year_ahead_of_the_catch_is_used():
    found = result([99, 8, 10, 12, 10, 12], [*CATCH, NAN])
    assert found.one(model="hcr1").value == pytest.approx(1400 * 1.1)
    assert set(found.tables["advice"].year) == {2025}


@pytest.mark.parametrize(
    ("rule", "index", "keys", "reason"),
    [
        ("two_over_three", [5, 6, 7, 8], {}, "fewer than 5 years"),
        ("two_over_three", [0, 0, 0, 7, 8], {}, "zero or missing"),
        ("two_over_three", [5, 6, 7, NAN, NAN], {}, "no survey"),
        ("hcr1", [5] * 5, {"catch": [1, 1, 1, NAN, NAN]}, "no catch"),
        ("hcr3", [5, 6, NAN, 7, 8], {}, "fewer than five surveys"),
        ("hcr2", [5] * 5, {}, "no mean length"),
        ("hcr4", [5] * 5, {"length": 40}, "not both given"),
        ("hcr4", [5] * 5, {"length": 400, "linf": 70, "lc": 30}, "units"),
        ("fproxy", [5], {}, "no target"),
    ],
)
def test_a_rule_that_lacks_its_inputs_is_empty_with_the_reason(rule, index, keys, reason):
    row = result(index, **{"catch": 100} | keys).one(model=rule)
    assert not row.exists
    assert reason in str(row.reason)
