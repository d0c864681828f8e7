"""The US councils' points, status and catch limits, against their rules as worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from refpoints.advice.frameworks import us, us_northeast, us_pacific
from refpoints.config.rebuilding import RebuildingSettings
from refpoints.methods.rebuilding import timeline
from refpoints.registry.frameworks import FRAMEWORKS, compared
from refpoints.registry.stages import stages_of
from refpoints.report.document import compose
from refpoints.report.model.content import Table, walk
from refpoints.report.model.context import Dossier
from refpoints.stock import Benchmark, OwnCurve, PrintedPoint
from refpoints.stock.own_curve import by_steepness
from refpoints.text import Text
from tests import helpers
from tests.caveats import the_warning, warned

COUNCILS = [name for name in FRAMEWORKS if name.startswith("us_")]
STOCK = helpers.stock()
SSB = float(STOCK.series.ssb[-1])


def run(council, stock=STOCK, methods=("catch_options",), **keys):
    recruitment = {"draws": 20} | keys.pop("recruitment", {})
    return helpers.results(stock, framework=f"us_{council}", methods=methods, recruitment=recruitment, **keys)


def by_year(results, column="catch"):
    return results["catch_options"].tables["advice"].pivot(index="year", columns="option", values=column)


def status(results):
    return results["selection"].tables["status"].iloc[0]


def with_own_curve(b0):
    table = STOCK.at_age
    last = {name: x[-1:] for name, x in vars(table).items() if getattr(x, "ndim", 0) == 2}
    curve = OwnCurve("beverton_holt", by_steepness("beverton_holt", 0.7, 90_000, b0), 0.6, is_mean=True)
    printed = (PrintedPoint("unfished", ssb=b0),)
    biology = replace(table, **last | {"years": None, "n": None})
    return replace(STOCK, benchmark=Benchmark("A model", biology, printed, Text("Fbar"), curve=curve))


@pytest.mark.parametrize(
    ("years", "expected"), [(0, 0.939), (1, 0.939), (2, 0.935), (11, 0.896), (60, 0.778)]
)
def test_the_pacific_buffer_shrinks_with_the_age_of_the_assessment_down_to_that_of_category_3(
    years, expected
):
    assert round(us.buffer(us_pacific.sigma_after(years, 0.5, 0.075), 0.45), 3) == expected


@pytest.mark.parametrize(("m", "growth"), [(0.1, 0.075), (0.15, 0.075), (0.3, 0.156)])
def test_sigma_grows_faster_in_a_short_lived_stock(m, growth):
    assert us_pacific.sigma_growth(helpers.biology(m=m, noise=0)) == pytest.approx(growth)


@pytest.mark.parametrize(("flatfish", "target", "cutoff"), [(False, 0.4, 0.1), (True, 0.25, 0.05)])
def test_the_pacific_ramp_acts_on_the_catch_of_the_acl_alone(flatfish, target, cutoff):
    keys = {"us": {"flatfish": flatfish, "sigma": 1, "p_star": 0.4}, "catch_options": {"years": 1}}
    results = run("pacific", fixed={"B0": SSB / 0.2}, **keys)
    first = by_year(results).iloc[0]
    assert pytest.approx(math.exp(-0.253347), rel=1e-3) == first.ABC / first.OFL
    seen = by_year(results, "ssb_seen").ACL.iloc[0] * 0.2 / SSB
    assert (
        pytest.approx(target / seen * (seen - cutoff) / (target - cutoff), rel=1e-3) == first.ACL / first.ABC
    )


def test_the_pacific_limits_follow_the_years_of_fixed_catch_during_which_sigma_grows():
    stock, options = helpers.stock(m=0.1), {"intermediate_catch": [9000, 8000], "years": 2}
    results = run("pacific", stock, catch_options=options)
    limits = by_year(results)
    assert list(limits.index - results["catch_options"].tables["intermediate"].year[0]) == [2, 3]
    assert list(limits.ABC / limits.OFL) == pytest.approx([0.9347, 0.9303], abs=3e-4)


def test_the_pacific_takes_the_assessments_own_b0_curve_and_biology_unless_the_config_chooses_curves():
    stock = with_own_curve(500_000)
    own, fitted = run("pacific", stock), run("pacific", stock, recruitment={"models": ["ricker"]})
    assert own["selection"].point("MSST") == fitted["selection"].point("MSST") == 125_000
    assert set(own["recruitment"].tables["fits"].model) == {"assessment"}
    assert set(fitted["recruitment"].tables["fits"].model) == {"ricker"}
    last_year = run("pacific", stock, methods=(), biology_years=1, selectivity_years=1)
    assert own["selection"].point("MFMT") == pytest.approx(last_year["selection"].point("MFMT"))
    assert not warned(own["selection"], "b0_not_the_assessments")
    assert warned(run("pacific", methods=())["selection"], "b0_not_the_assessments")


def test_the_pacific_forecast_follows_the_assessments_curve_but_for_recruits_that_are_given():
    stock, options = with_own_curve(500_000), {"years": 4}
    usual = by_year(run("pacific", stock, catch_options=options), "ssb").ACL
    year = int(usual.index[1])
    a, b = stock.benchmark.curve.parameters[:2]
    on_curve = a * usual[year - 1] / (1 + b * usual[year - 1])
    same, more = (
        by_year(run("pacific", stock, catch_options=options | {"recruits": {year: n}}), "ssb_after").ACL
        for n in (on_curve, 2 * on_curve)
    )
    assert list(same[:-1]) == pytest.approx(list(usual[1:]), rel=1e-5)
    assert more.iloc[-1] > 1.01 * same.iloc[-1]


def test_the_north_pacific_cuts_both_f_by_the_ssb_of_the_same_year():
    results = run("north_pacific", helpers.stock(spawning=0.4), fixed={"B0": 8 * SSB})
    f, ssb, point = by_year(results, "f"), by_year(results, "ssb"), results["selection"].point
    for option, name in (("OFL", "MFMT"), ("ABC", "Fabc")):
        share = (ssb[option] / point("B40") - 0.05) / 0.95
        assert (share < 1).all()
        assert list(f[option]) == pytest.approx(list(share * point(name)), rel=1e-4)


@pytest.mark.parametrize(("recruits", "overfished"), [(1e3, True), (1e6, False)])
def test_a_north_pacific_stock_above_msst_is_overfished_if_ten_years_do_not_restore_it(recruits, overfished):
    keys = {"fixed": {"B0": SSB / 0.25}, "catch_options": {"recruitment": recruits}}
    results = run("north_pacific", methods=(), **keys)
    now = status(results)
    assert now.ssb > results["selection"].point("MSST")
    assert (now.overfished, str(now.zone) == "overfished") == (overfished, overfished)
    assert warned(results["selection"], "stock_overfished") == overfished


def test_year_classes_from_before_1977_are_pointed_out_with_their_effect():
    ssb, recruits = helpers.hockey_pairs()
    stock = replace(STOCK, series=helpers.series(ssb, recruits, lag=1, first_year=1970))
    stock = replace(stock, at_age=replace(stock.at_age, years=np.arange(2001, 2011)))
    every = run("north_pacific", stock, ())["selection"]
    later = run("north_pacific", stock, (), recruitment={"year_classes": [1977, 2009]})["selection"]
    ratio = the_warning(every, "recruits_before_1977").values["ratio"]
    assert later.point("Bmsy") == pytest.approx(ratio * every.point("Bmsy"))
    assert not warned(later, "recruits_before_1977")


def test_tier_3_says_that_it_needs_ages_and_keeps_b40_in_step_with_a_fixed_bmsy():
    stock = helpers.series_only(*helpers.hockey_pairs())
    selection = run("north_pacific", stock, (), fixed={"Bmsy": 70_000})["selection"]
    assert warned(selection, "tier_3_needs_ages")
    assert selection.point("B40") == pytest.approx(80_000)


def test_new_england_has_the_proxies_of_f40_and_an_abc_at_three_quarters_of_it():
    results = run("new_england")
    point, f = results["selection"].point, by_year(results, "f")
    proxy = helpers.selection(
        framework="nafo", methods=[], proxies={"Fmsy": "F40%"}, biology_years=5, selectivity_years=5
    )
    assert (point("MFMT"), 2 * point("MSST")) == pytest.approx((proxy.point("Flim"), proxy.point("Bmsy")))
    assert list(f.ABC) == list(f.ACL) == pytest.approx([0.75 * point("MFMT")] * 3)


@pytest.mark.parametrize(("size", "risk"), [(0.05, 0), (0.55, 0.225), (1, 0.45), (1.25, 0.47), (3, 0.49)])
def test_the_mid_atlantics_p_star_follows_the_stocks_size(size, risk):
    assert us_northeast.p_star(helpers.settings(), size) == pytest.approx(risk)


@pytest.mark.parametrize(("bmsy", "share"), [(SSB / 50, math.exp(-0.025069 * 0.554513)), (50 * SSB, 0)])
def test_the_mid_atlantics_abc_is_a_quantile_of_a_lognormal_ofl(bmsy, share):
    first = by_year(run("mid_atlantic", fixed={"Bmsy": bmsy}, us={"cv": 0.6})).iloc[0]
    assert pytest.approx(share, rel=1e-3) == first.ABC / first.OFL


def test_no_fixed_value_lifts_the_abc_above_the_ofl():
    results = run("new_england", fixed={"Fabc": 2})
    assert by_year(results).ABC.equals(by_year(results).OFL)
    assert warned(results["selection"], "points_out_of_order")


@pytest.mark.parametrize(("msst", "mfmt"), [(0.9, 0.5), (1.1, 0.3)])
def test_overfished_and_overfishing_are_judged_against_msst_and_mfmt(msst, mfmt):
    now = status(run("new_england", methods=(), fixed={"MSST": msst * SSB, "MFMT": mfmt}))
    assert (now.overfished, now.overfishing) == (msst > 1, mfmt < 0.4)


@pytest.mark.parametrize(("tmin", "tmax"), [(0, 10), (10, 10), (11, 18), (math.nan, 10)])
def test_tmax_is_ten_years_or_tmin_plus_a_generation(tmin, tmax):
    assert timeline(tmin, 6.5, RebuildingSettings(timeline="Tmax"))[0] == tmax


def test_a_council_rebuilds_an_overfished_stock_to_bmsy():
    result = run("new_england", methods=["rebuilding"], fixed={"Bmsy": 2.2 * SSB})["rebuilding"]
    assert result.tables["plan"].breached[0]
    assert (result.one(name="Brebuild").value, result.one(name="Tmax").value) == (2.2 * SSB, 10)


@pytest.mark.parametrize("name", COUNCILS)
def test_a_council_runs_no_long_term_simulation_and_joins_no_comparison(name):
    assert "eqsim" not in stages_of(helpers.settings(framework=name))
    assert [other for other in FRAMEWORKS if name in compared(other)] == [name]


@pytest.mark.parametrize("name", COUNCILS)
def test_the_report_has_the_councils_table_and_a_series_alone_has_a_reason_for_each_missing_point(name):
    settings = helpers.settings(framework=name, methods=["usual", "rule_test"], recruitment={"draws": 20})
    provenance = {"version": "v", "seed": 1, "packages": {}, "inputs": {}}
    for stock, has_table in ((STOCK, True), (helpers.series_only(*helpers.hockey_pairs()), False)):
        results = helpers.analyse(stock, settings)
        document = compose(Dossier("x", stock, settings, results), provenance)
        keys = {block.key for block in walk(document.sections) if isinstance(block, Table)}
        assert ("table-specifications" in keys) == has_table
        assert all(p.exists or str(p.basis).startswith("Not defined") for p in results["selection"].points)
