from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from refpoints.config.rule_test import RuleTestSettings
from refpoints.kernel.engine import BY_TAC
from refpoints.methods import rule_test as measures
from refpoints.population.by_age.ensemble import EnsembleByAge
from refpoints.population.by_age.today import today
from refpoints.population.rules import rules
from refpoints.report.document import compose
from refpoints.report.model.context import Dossier
from refpoints.stages.running import analyse
from refpoints.stock.biology import select_biology
from tests import helpers
from tests.caveats import codes, warned

A, B = 3.0, 2e-5
QUIET = {"assessment_sd": 0, "process_error": False, "years": 200}
CURVE = {"models": ["beverton_holt"], "given": {"beverton_holt": {"a": A, "b": B}}}
DFO = {"Blim": 30_000, "Busr": 60_000, "Btar": 1e6, "Flim": 3, "Ftar": 0.15}


def settings(fixed=DFO, methods=("rule_test",), **keys):
    return helpers.settings(methods=list(methods), fixed=fixed, **keys)


def run(stock=None, **keys):
    return helpers.unchecked(stock or helpers.stock(), settings(**keys))["rule_test"]


def equilibrium(biology, f):
    """SSB and landings under R = aS/(1 + bS)."""
    spr, ypr, _ = biology.per_recruit(biology.multiplier(np.array([f])))[0][:, 0]
    ssb = (A * spr - 1) / B
    return ssb, ssb / spr * ypr


@pytest.mark.parametrize(
    ("table", "extra_lag"),
    [({}, 0), ({"first_age": 0, "spawning": 0.5}, 0), ({"fbar_weighting": "numbers"}, 2)],
)
def test_without_noise_each_option_settles_on_the_analytic_equilibrium(table, extra_lag):
    stock = helpers.stock(noise=0, **table)
    result = run(stock, rule_test=QUIET, recruitment=CURVE | {"extra_lag": extra_lag})
    last, biology = result.tables["years"].groupby("option").last(), select_biology(stock, settings())
    # With recruits at age 0, this stock's series ends with its table, whose F then counts.
    last_f = stock.at_age.f[-1, 2:5].mean() if stock.recruitment_age == 0 else 0.4
    for option, f in {"rule": 0.15, "todays_f": last_f, "no_fishing": 0}.items():
        row = last.loc[option]
        np.testing.assert_allclose([row.ssb, row.landings, row.f], [*equilibrium(biology, f), f], rtol=1e-4)


@pytest.mark.parametrize("framework", ["dfo", "ices", "nafo"])
def test_without_noise_a_stock_on_the_ramp_settles_where_the_rule_meets_the_equilibrium(framework):
    fixed = {
        "dfo": {"Busr": 9e5, "Btar": 1e6, "Flim": 1, "Ftar": 0.5},
        "ices": {"Bpa": 9e5, "MSYBtrigger": 9e5, "Fmsy": 0.5},
        "nafo": {"Btrigger": 9e5, "Bmsy": 1e6, "Flim": 1, "Ftarget": 0.5},
    }[framework] | {"Blim": 1e5}
    stock = helpers.stock(noise=0)
    result = run(stock, framework=framework, fixed=fixed, rule_test=QUIET, recruitment=CURVE)
    last, foot = result.tables["years"].groupby("option").last(), 0 if framework == "ices" else 1e5
    for option, x in (
        {"rule": 0.5} | {"lower_edge": 0.75, "upper_edge": 0.25} if framework == "nafo" else {"rule": 0.5}
    ).items():
        u = (last.ssb[option] - foot) / (9e5 - foot)
        f = 0.5 * u * (1 - x) / (x + u * (1 - 2 * x))
        assert 0 < u < 1
        assert last.ssb[option] == pytest.approx(
            equilibrium(select_biology(stock, settings()), f)[0], rel=1e-4
        )


def test_the_biology_is_that_of_the_adopted_scenario():
    stock = helpers.stock(noise=0)
    keys = {"scenarios": {"low": {}, "high": {"natural_mortality": 0.3}}, "preferred_scenario": "high"}
    result = run(stock, methods=["equilibrium", "rule_test"], rule_test=QUIET, recruitment=CURVE, **keys)
    expected = equilibrium(select_biology(stock, settings(**keys), "high"), 0.15)[1]
    assert result.one(name="yield_long", model="rule", scenario="high").value == pytest.approx(
        expected, rel=1e-4
    )


def ensemble(gap=1, assumed_sd=0):
    stock, biology = helpers.stock(noise=0), helpers.biology(noise=0)
    start, curves = (
        today(stock, biology, 1),
        helpers.curves(("hockey_stick", 1, 1e4), sigma=0.5, rho=0.8, copies=4000),
    )
    pairs = pd.DataFrame({"year_class": [start.year - 1 - gap], "ssb": 5e4, "recruits": 1e4 * np.exp(-0.5)})
    return EnsembleByAge(biology, curves, 1, start, pairs, 50, 1, assumed_sd=assumed_sd)


@pytest.mark.parametrize("gap", [1, 4])
def test_recruitment_goes_on_from_the_last_residual(gap):
    residuals, memory = np.log(ensemble(gap).future.recruitment), 0.8 ** (gap + np.arange(50))
    np.testing.assert_allclose(residuals.mean(axis=0), -0.5 * memory, atol=0.03)
    np.testing.assert_allclose(residuals.std(axis=0), 0.5 * np.sqrt(1 - memory**2), atol=0.03)


def test_the_first_quota_is_set_on_the_assessed_stock_while_the_true_one_varies():
    made = ensemble(assumed_sd=0.3)
    made = replace(made, start=replace(made.start, state=replace(made.start.state, resumed=False)))
    seen = measures.seen_by_rule(made, RuleTestSettings(assessment_sd=0.3), made.seed)
    first = {name: values[0, :, 0] for name, values in made.managed(rules(0.2, 0.2), BY_TAC, seen).items()}
    np.testing.assert_allclose(first["catch"], first["catch"][0], rtol=1e-4)
    assert np.log(first["ssb"]).std() == pytest.approx(0.3, rel=0.05)


def test_a_change_limit_steadies_the_catch():
    free, limited = (
        run(rule_test=options).one(name="catch_change_long", model="rule").value
        for options in ({}, {"change_limit": 0.05, "limit_above": "zero"})
    )
    assert limited < 0.05 < free


def test_the_three_risks_match_a_worked_example():
    below = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]], bool)
    risks = measures.risks(below)
    assert [risk.value for risk in risks.values()] == pytest.approx([4 / 12, 3 / 4, 2 / 4])
    assert risks["risk3"].mc_error == pytest.approx(0.25)


def test_the_change_of_catch_is_a_share_of_the_catch_before_it():
    catch = np.array([[100, 150, 120], [40, 0, 10]], np.float32)
    assert measures.catch_change(catch).value == pytest.approx((50 + 30 + 40 + 10) / (100 + 150 + 40))


def test_the_time_to_rebuild_is_never_the_horizon():
    ssb = np.array([[1, 5, 9], [1, 1, 5], [1, 1, 1]])
    assert measures.years_to_rebuild(ssb, 5).value == 2
    missing = measures.years_to_rebuild(ssb, 9)
    assert np.isnan(missing.value)
    assert "33%" in str(missing.reason)


@pytest.mark.parametrize(
    ("risk", "unfished", "verdict"),
    [
        ([0, 0, 0.05, 0], [0, 0, 0, 0], "precautionary"),
        ([0, 0.1, 0, 0], [0, 0, 0, 0], "too_risky"),
        ([1, 0, 0.1, 0], [1, 0, 0, 0], "too_risky"),
        ([1, 0.1, 0, 0], [1, 0, 0, 0], "slow"),
        ([1, 0, 0, 0], [1, 0, 0, 0], "rebuilding"),
        ([1, 1, 1, 0], [1, 1, 1, 0], "out_of_reach"),
    ],
)
def test_a_verdict_blames_the_rule_only_for_what_no_fishing_avoids(risk, unfished, verdict):
    assert measures.verdict(np.array(risk), np.array(unfished), 2, 0.05) == verdict


@pytest.mark.parametrize(
    ("fixed", "words"),
    [
        ({}, "The rule is precautionary"),
        ({"Ftar": 2.5, "Fcz": 2}, "The rule is not precautionary"),
        ({"Blim": 2.5e5, "Busr": 9e5}, "The stock starts below Blim. Even with no fishing"),
        ({"Blim": 8e6, "Busr": 9e6, "Btar": 1e7}, "The stock starts below Blim. No rule could be"),
    ],
)
@pytest.mark.slow
def test_the_abstract_gives_the_verdict_and_the_test_follows_the_points(fixed, words):
    stock, chosen = helpers.stock(), settings(DFO | fixed, ["rule_test", "catch_options"])
    provenance = {"version": "1", "seed": 1, "packages": {}, "inputs": {}}
    sections = compose(Dossier("cod", stock, chosen, analyse(stock, chosen)), provenance).sections
    assert words in " ".join(str(block.text) for block in sections[1].blocks)
    keys = [section.key for section in sections]
    assert keys[keys.index("reference-points") + 1 :][:2] == ["decision", "tests"]


@pytest.mark.parametrize(("framework", "tolerance"), [("dfo", 0.25), ("nafo", 0.1), ("ices", 0.05)])
def test_a_stored_config_holds_its_frameworks_tolerance(framework, tolerance):
    assert helpers.settings(framework=framework).model_dump()["rule_test"]["risk_tolerance"] == tolerance


def test_a_risk_that_dfo_accepts_fails_a_tolerance_of_five_percent():
    fixed = DFO | {"Blim": 100_000, "Busr": 101_000}
    own, strict = (run(fixed=fixed, rule_test=keys) for keys in ({}, {"risk_tolerance": 0.05}))
    assert 0.05 < own.one(name="risk3", model="rule").value <= 0.25
    assert own.tables["verdicts"].verdict[0] == "precautionary" != strict.tables["verdicts"].verdict[0]
    assert warned(strict, "rule_risk_unfished", tolerance="5%")


def test_an_incomplete_rule_is_not_tested():
    result = run(fixed={"Blim": 30_000})
    assert not result.estimates
    assert codes(result) == ["method_unsupported"]


def test_threads_change_nothing():
    stock, chosen = helpers.stock(), settings(recruitment={"draws": 300})
    one, two = (analyse(stock, chosen, threads)["rule_test"].tables["years"] for threads in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)
