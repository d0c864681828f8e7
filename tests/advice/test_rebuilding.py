from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from refpoints.advice.breach import breach
from refpoints.advice.status_risk import status_risks
from refpoints.config.rebuilding import RebuildingSettings
from refpoints.methods.rebuilding import highest_that, safe_ssb, timeline
from refpoints.population.base import Last
from refpoints.population.by_age.dynamics import generation_time
from refpoints.population.by_age.forecast import ForecastByAge
from refpoints.population.by_age.today import today
from refpoints.report.document import compose
from refpoints.report.frameworks.status import zone_in_doubt
from refpoints.report.model.context import Dossier
from tests import helpers

LOW = {"Blim": 400_000, "Busr": 600_000}


def uncertain(ssb=None):
    stock = helpers.stock()
    series = replace(stock.series, ssb_log_sd=np.full(stock.series.year.size, 0.25))
    return replace(
        stock, series=series if ssb is None else replace(series, ssb=np.append(series.ssb[:-1], ssb))
    )


def run(stock=None, fixed=LOW, methods=("rebuilding",), **keys):
    stock, settings = stock or uncertain(), helpers.settings(methods=list(methods), fixed=fixed, **keys)
    return Dossier("cod", stock, settings, helpers.unchecked(stock, settings))


depleted = cache(run)


def codes(analysis):
    return {warning.code for warning in analysis.selection.warnings}


def abstract(analysis):
    sections = compose(analysis, {"version": "1", "seed": 1, "packages": {}, "inputs": {}}).sections
    return " ".join(str(block.text) for block in sections[1].blocks)


@pytest.mark.parametrize("fixed", [{"Blim": 150_000}, {}])
@pytest.mark.slow
def test_todays_probability_is_that_of_the_status_and_a_stock_at_the_target_is_safe(fixed):
    analysis = run(uncertain(150_000 if fixed else 45_000), fixed, ["limits", "rebuilding"])
    result, status = analysis.results["rebuilding"], analysis.selection.tables["status"]
    assert 0 < result.one(name="p_below_Blim").value == status.p_below_blim[0] < 1
    rebuilt = uncertain(result.one(name="Brebuild").value)
    risk = status_risks(rebuilt, analysis.settings, analysis.selection.points)["p_below_blim"]
    assert risk == pytest.approx(0.25, abs=0.001)


def test_tmin_is_the_first_year_at_the_target_unfished_and_the_timeline_is_twice_that():
    result = depleted().results["rebuilding"]
    years, tmin = result.tables["years"], int(result.one(name="Tmin").value)
    chances = years[(years.control == "f") & (years.option == "no_fishing")].p_target.fillna(0).to_numpy()
    assert chances[:tmin].max() < 0.5 <= chances[tmin]
    assert result.one(name="timeline").value == 2 * tmin
    assert "is breached, which calls for a rebuilding plan" in abstract(depleted())


@pytest.mark.parametrize(
    ("control", "name", "key"), [("catch", "catch_rebuild", "catches"), ("f", "Frebuild", "f")]
)
@pytest.mark.slow
def test_the_highest_fishing_rebuilds_and_a_little_more_does_not(control, name, key):
    highest = depleted().results["rebuilding"].one(name=name).value
    options = run(rebuilding={key: [highest / 2, 1.01 * highest]}).results["rebuilding"].tables["options"]
    rows = options[options.control == control]
    assert 1.01 * highest in rows.value.tolist()
    assert (rows.rebuilds == (rows.value <= highest)).all()
    assert rows.p_target.is_monotonic_decreasing
    assert rows.p_decline.is_monotonic_increasing
    np.testing.assert_allclose(rows.p_preventable_decline, rows.p_decline - rows.p_decline.iloc[0])


@pytest.mark.parametrize(("stock", "limit"), [(helpers.stock, LOW), (lambda: uncertain(30_000), {})])
def test_every_year_unfished_is_that_of_the_test_of_the_rule(stock, limit):
    fixed = limit | {"Busr": 600_000, "Flim": 0.3}
    results = run(stock(), fixed, ["limits", "rule_test", "rebuilding"]).results
    tested, rebuilt = (
        results[name].tables["years"].query("option == 'no_fishing'") for name in ("rule_test", "rebuilding")
    )
    both = rebuilt.dropna().merge(tested, on="year")
    assert len(both) > 10
    np.testing.assert_allclose(1 - both.p_above_blim, both.risk, atol=1e-12)
    np.testing.assert_allclose(both.ssb_x, both.ssb_y, rtol=1e-5)


def test_a_stock_that_cannot_rebuild_unfished_is_told_so():
    analysis = run(fixed={"Blim": 2e7})
    result = analysis.results["rebuilding"]
    assert not any(result.one(name=name).exists for name in ("Tmin", "catch_rebuild", "Frebuild"))
    assert result.one(name="timeline").value == np.ceil(2 * result.one(name="generation_time").value)
    assert "cannot_rebuild" in codes(analysis)
    assert "even with no fishing" in abstract(analysis)


def test_a_timeline_shorter_than_tmin_cannot_be_met():
    assert "cannot_rebuild_in_time" in codes(run(rebuilding={"timeline": 1}))


def test_without_an_error_there_is_no_probability_and_the_targets_error_is_assumed():
    analysis = run(helpers.stock())
    result = analysis.results["rebuilding"]
    assert not result.one(name="p_below_Blim").exists
    assert result.one(name="Brebuild").value == pytest.approx(400_000 * np.exp(0.6745 * 0.23), rel=1e-4)
    assert "rebuilding_target_assumed" in codes(analysis)
    assert "is breached" in abstract(analysis)


@pytest.mark.slow
@pytest.mark.parametrize("centre", [0.7, 1.3])
def test_a_stock_assessed_at_the_target_is_safe_even_where_the_error_is_lopsided(centre):
    true_over_assessed = centre * np.linspace(0.5, 1.5, 1001)
    target = safe_ssb(1000, true_over_assessed, 0.75)
    assert np.mean(target * true_over_assessed >= 1000) == pytest.approx(0.75, abs=0.002)


def test_a_chosen_target_too_near_the_limit_is_warned_of():
    assert "rebuilding_target_low" in codes(run(rebuilding={"target": 410_000}))
    safe = run(rebuilding={"target": "trigger"})
    assert safe.results["rebuilding"].one(name="Brebuild").value == 600_000
    assert "rebuilding_target_low" not in codes(safe)


@pytest.mark.parametrize(
    ("framework", "blim", "told"), [("dfo", 400_000, True), ("dfo", 1000, False), ("nafo", 400_000, False)]
)
def test_a_dfo_stock_below_its_limit_is_told_of_the_analysis(framework, blim, told):
    analysis = run(fixed={"Blim": blim}, methods=[], framework=framework)
    assert ("rebuilding_plan_needed" in codes(analysis)) == told
    assert "rebuilding_plan_needed" not in codes(depleted())


def test_a_stock_whose_own_ssb_is_the_limit_has_breached_it():
    assert breach(Last(2020, 5e4), 5e4, None).needs_plan
    assert not breach(Last(2020, 5.1e4), 5e4, None).needs_plan


@pytest.mark.parametrize("methods", [[], ["limits"]])
def test_a_stock_that_falls_below_its_limit_unfished_needs_a_plan_whatever_the_methods(methods):
    # So high an SSB is far above what the numbers at age can keep up.
    stock, fixed = uncertain(900_000), {"Blim": 700_000}
    plan = run(stock, fixed).results["rebuilding"].tables["plan"].iloc[0]
    assert plan.breached and not plan.breached_now
    assert "rebuilding_plan_needed" in codes(run(stock, fixed, methods))


def test_the_summary_says_when_the_zone_would_differ_at_an_end_of_blims_interval():
    def said(*shares):
        analysis = depleted()
        value, lower, upper = np.array(shares) * analysis.stock.series.ssb[-1]
        limit = replace(analysis.selection.points[0], value=value, lower=lower, upper=upper)
        results = analysis.results | {"selection": replace(analysis.selection, points=[limit])}
        return str(zone_in_doubt(replace(analysis, results=results)))

    assert "lower end" in said(1.2, 0.9, 2)
    assert "upper end" in said(0.8, 0.5, 1.1) == said(0.8, 0.5, np.nan)
    assert said(1.2, 1.1, 2) == said(0.8, 0.5, 0.9) == said(0.8, np.nan, np.nan) == "None"


def test_generation_time_is_that_of_a_life_table_without_a_plus_group():
    biology, ages = helpers.biology(noise=0), np.arange(1, 400)
    mature = (biology.maturity * biology.stock_weight)[0]
    ssb = np.exp(-0.2 * ages) * mature[np.minimum(ages, 10) - 1]
    assert generation_time(biology) == pytest.approx(np.average(ages, weights=ssb))


def test_the_timeline_is_rounded_up():
    assert timeline(5, 7.2, RebuildingSettings(tmin_multiple=2.5)) == (13, "tmin")
    assert timeline(0, 7.2, RebuildingSettings(generations=1.5)) == (11, "generations")


def test_a_catch_is_in_real_tonnes_whatever_the_scale_of_the_state():
    stock, biology = helpers.stock(noise=0), helpers.biology(noise=0).averaged()
    start = today(stock, biology, 1)

    def outcome(scale):
        state = replace(start.state, numbers=start.state.numbers / scale, scale=scale)
        return ForecastByAge(biology, 5e4 / scale, 1, state, start.year).at_catch(np.array([20_000.0]), 5)[0]

    np.testing.assert_allclose(outcome(2.0)["catch"], 20_000, rtol=1e-3)
    np.testing.assert_allclose(2 * outcome(2.0)["ssb"], outcome(1.0)["ssb"], rtol=1e-4)


def test_the_search_finds_a_bound_far_below_its_top():
    assert highest_that(lambda values: values <= 3.7, 1e4) == pytest.approx(3.7, rel=0.005)
    assert np.isnan(highest_that(lambda values: values < 2, 1))
