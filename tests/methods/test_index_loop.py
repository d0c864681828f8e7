import numpy as np
import pytest

from refpoints.config.index_rules import ClosedLoopSettings, IndexRulesSettings
from refpoints.errors import InputError
from refpoints.methods.index_rules.loop import Loop
from refpoints.methods.index_rules.rules import RULES, Rules
from refpoints.methods.index_rules.trial import performance
from refpoints.methods.production import production_points
from refpoints.population.by_age.engine import State
from refpoints.tables import Result
from tests import helpers
from tests.caveats import warned

A, B = 3.0, 2e-5
BIOLOGY = helpers.biology().averaged()
FMSY = production_points(BIOLOGY, helpers.curves(("beverton_holt", A, B)))["Fmsy"][0]


def equilibrium(f):
    """SSB, catch and numbers, from S = (a·SPR − 1)/b."""
    (spr, _, catch), numbers = BIOLOGY.per_recruit(np.array([f]))
    ssb = (A * spr[0] - 1) / B
    return ssb, catch[0] * ssb / spr[0], numbers[0] * ssb / spr[0]


def overfished(sigma, replicates, **keys):
    curves = helpers.curves(("beverton_holt", A, B), sigma=sigma, copies=replicates)
    loop = Loop(BIOLOGY, curves, 1, np.cbrt(BIOLOGY.catch_weight[0]), ClosedLoopSettings(**keys), seed=1)
    ssb, _, numbers = equilibrium(2 * FMSY)
    bmsy, msy, _ = equilibrium(FMSY)
    start = loop.after_fishing(State(numbers, np.array([ssb])), 2 * FMSY)
    return loop, start, Rules(IndexRulesSettings(), 1.2, msy / bmsy, 0.8 * bmsy)


@pytest.mark.slow
def test_without_noise_the_fproxy_rule_settles_on_the_analytic_equilibrium():
    loop, start, rules = overfished(0, 1, index_cv=0, years=100)
    outcome, (bmsy, msy, _) = loop.run(start, rules), equilibrium(FMSY)
    last = [outcome[name][RULES.index("fproxy"), 0, -1] for name in ("ssb", "catch", "f")]
    assert last == pytest.approx([bmsy, msy, FMSY], rel=1e-3)


def test_the_trend_rule_leaves_an_overfished_stock_low_and_a_rule_with_a_target_rebuilds_it():
    # The paper's design: 25 years at twice Fmsy, and no noise but a CV of 20% in the index.
    loop, start, rules = overfished(0, 500)
    bmsy = equilibrium(FMSY)[0]
    found = Result(performance(loop.run(start, rules), 0.4 * bmsy, 0.8 * bmsy))
    for rule in ("hcr1", "two_over_three"):
        assert not found.one(name="rebuilding_years", model=rule).exists
    assert found.one(name="risk", model="hcr1").value > 0.05
    assert found.one(name="final_SSB", model="hcr1").value < 0.6 * bmsy
    assert found.one(name="rebuilding_years", model="fproxy").value < 15
    assert found.one(name="risk", model="fproxy").value < 0.05


def test_advice_takes_two_years_to_reach_the_catch_and_the_buffer_applies_once():
    loop, start, rules = overfished(0, 1, index_cv=0)
    outcome, past = loop.run(start, rules), start.catch[0, -1]
    catch, ssb = outcome["catch"][0, 0], outcome["ssb"][0, 0]
    assert ssb[0] == pytest.approx(start.ssb[0, -1], rel=1e-4)
    assert catch[:4] / past == pytest.approx([1, 0.8, 1, 2.8 / 3], rel=1e-3)


def test_rfb_and_rb_scale_their_own_last_advice_every_second_year_and_chr_advises_yearly():
    loop, start, rules = overfished(0, 1, index_cv=0)
    catch = dict(zip(RULES, loop.run(start, rules)["catch"][:, 0], strict=True))
    # The past is flat, so r = 1, and the index is at its lowest, so b = 1/1.4 and no clause applies.
    past, b, f = start.catch[0, -1], 1 / 1.4, start.mean_length[0] / rules.reference_length
    assert catch["rb"][1] == pytest.approx(past * b * 0.5, rel=1e-3)
    assert catch["rfb"][1] == pytest.approx(past * f * b * 0.9, rel=1e-3)
    assert catch["chr"][1] == pytest.approx(start.ssb[0, -1] * rules.target * b * 0.5, rel=1e-3)
    for rule in ("rfb", "rb"):
        assert catch[rule][2::2] == pytest.approx(catch[rule][1:-1:2], rel=1e-3)
    # Once the stock is above the trigger, the stability clause sets the pace.
    assert catch["rb"][-1] / catch["rb"][-2] == pytest.approx(0.7, rel=1e-3)
    assert (catch["chr"][1:] / catch["chr"][:-1] > 1.1).sum() >= 3


def test_the_mean_length_is_that_of_the_baranov_catch():
    loop, start, _ = overfished(0, 1)
    f = 2 * FMSY * BIOLOGY.selectivity[0]
    z = f + BIOLOGY.m[0]
    caught = equilibrium(2 * FMSY)[2] * f / z * (1 - np.exp(-z))
    assert start.mean_length[0] == pytest.approx(np.average(loop.lengths, weights=caught), rel=1e-4)


@pytest.mark.parametrize("growth", [{}, {"growth_k": 0.25}])
def test_a_closed_loop_runs_when_asked_for_and_warns_without_a_growth_curve(growth):
    options = {"linf": 100, "closed_loop": {"replicates": 20, "years": 10, **growth}}
    found = helpers.quick_results(methods=["index_rules"], fixed={"Blim": 5e4}, index_rules=options)[
        "index_rules"
    ]
    assert len(found.select(name="risk")) == len(RULES)
    assert all(row.exists for row in found.select(name="risk") + found.select(name="mean_yield"))
    assert warned(found, "growth_assumed") != bool(growth)


def test_a_closed_loop_without_data_at_age_is_refused():
    with pytest.raises(InputError, match="closed_loop"):
        helpers.quick_results(helpers.series_only(*helpers.hockey_pairs()), index_rules={"closed_loop": {}})
