"""SPiCT and JABBA fits, from the file to the advice."""

import gzip
import math
import re
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from refpoints.config import StockSettings
from refpoints.config.source import Source
from refpoints.errors import InputError
from refpoints.ingest.files import expected_kind
from refpoints.ingest.parsing import r_data_stream
from refpoints.ingest.reading import read_stock
from refpoints.pipeline.request import request_from
from refpoints.population import dynamics_of
from refpoints.registry.populations import POPULATIONS
from refpoints.report.document import compose
from refpoints.report.model.context import Dossier
from refpoints.report.sections.glossary import _texts
from refpoints.stages.running import analyse
from refpoints.stock.storage import load_stock, write_stock
from tests.ingest.production_fits import jabba, spict, with_scenarios
from tests.ingest.r_files import rds, workspace

SHARED = Path(__file__).parents[3] / "shared/reference/production"
ALL = ["catch_options", "rule_test", "rebuilding"]
Z35 = NormalDist().inv_cdf(0.35)


@pytest.fixture
def settings(write):
    def of(fit, **keys):
        data = fit if isinstance(fit, Path) else write(rds(fit), "fit.rds")
        return StockSettings.model_validate({"data": data, "framework": "ices"} | keys)

    return of


@pytest.fixture
def run(settings):
    def of(fit, **keys):
        own = settings(fit, **keys)
        return analyse(read_stock(own), own)

    return of


def saved(fit, name):
    """The values and standard errors under that name."""
    places = np.array(fit["value"].attributes["names"]) == name
    return fit["value"].value[places], fit["sd"][places]


def changed(fit, name, factor):
    places = np.array(fit["value"].attributes["names"]) == name
    return fit | {"value": fit["value"]._replace(value=fit["value"].value * np.where(places, factor, 1))}


def codes(results):
    return {warning.code for warning in results["selection"].warnings}


def options(results):
    return results["catch_options"].tables["options"].set_index("option")


@pytest.mark.parametrize(
    ("framework", "limit", "trigger"), [("dfo", 0.4, 0.8), ("ices", 0.3, 0.5), ("nafo", 0.3, 0.75)]
)
def test_no_safeguard_moves_the_models_points_and_they_have_its_intervals(run, framework, limit, trigger):
    fit = spict()
    # The highest biomass is then four times Bmsy, which would displace the Bmsy of a stock by age.
    fit["value"].value[fit["value"].attributes["names"].index("logBBmsy")] = math.log(4)
    found = run(fit, framework=framework, methods=[])["selection"]
    bmsy, sd = saved(fit, "Bmsy")[0].item(), saved(fit, "logBmsy")[1].item()
    assert found.points[0].value == pytest.approx(limit * bmsy)
    assert found.points[0].upper == pytest.approx(limit * bmsy * math.exp(1.645 * sd), rel=1e-3)
    assert found.tables["harvest_rule"].query("f == f.max()").ssb.min() == pytest.approx(trigger * bmsy)
    assert all(warning.severity == "note" for warning in found.warnings)


def test_status_is_that_of_the_ratio_unless_the_limit_is_fixed_in_tonnes(run):
    fit = spict(depletion=0.16)
    (ratio, sd), bmsy = (part[40] for part in saved(fit, "logBBmsy")), saved(fit, "Bmsy")[0].item()
    status = run(fit, methods=[])["selection"].tables["status"].iloc[0]
    assert (status.year, status.ssb) == (2010, pytest.approx(bmsy * math.exp(ratio)))
    assert status.p_below_blim == pytest.approx(NormalDist(ratio, sd).cdf(math.log(0.3)), abs=0.015)
    absolute = NormalDist(*(part[40] for part in saved(fit, "logIpred")))
    fixed = run(fit, methods=[], fixed={"Blim": 0.3 * bmsy})["selection"].tables["status"].iloc[0]
    assert fixed.p_below_blim == pytest.approx(absolute.cdf(math.log(0.3 * bmsy)), abs=0.015)


@pytest.mark.parametrize(
    ("covariance", "last_index", "within"),
    [(True, 40, 1e-4), (True, 41, 1e-4), (True, 43, 1e-4), (False, 40, 0.01)],
)
def test_the_advice_is_a_percentile_of_the_catch_that_spict_foresaw(run, covariance, last_index, within):
    """The last index is in the last step of 2009, at the very start of 2010, or in its middle."""
    fmsy = saved(spict(), "Fmsy")[0].item()
    fit = spict(f=fmsy, covariance=covariance, iiin=last_index)
    results, (catch, sd) = run(fit), saved(fit, "logCp")
    assert set(options(results).year) == {2011}
    assert options(results).catch["percentile_50"] == pytest.approx(np.exp(catch).item(), rel=1e-6)
    assert options(results).catch["rule"] == pytest.approx(np.exp(catch + Z35 * sd).item(), rel=within)
    assert ("covariance_inferred" in codes(results)) != covariance


def test_the_variants_of_the_rule_differ_below_the_trigger_and_below_blim(run):
    def f(fit, **keys):
        return (
            options(run(fit, ices={"catch_percentile": 50} | keys)).f["rule"] / saved(fit, "Fmsy")[0].item()
        )

    low, lower = spict(depletion=0.18), spict(depletion=0.08)
    (b, sd), b_lower = (part[44] for part in saved(low, "logBBmsy")), saved(lower, "logBBmsy")[0][44]
    assert f(low, below_blim="ramp") == pytest.approx((math.exp(b) - 0.3) / 0.2)
    both = math.exp(b + Z35 * sd) / 0.5 * math.exp(Z35 * saved(low, "logFFmsy")[1][44])
    assert f(low, biomass_percentile=35, f_percentile=35) == pytest.approx(both, rel=1e-4)
    assert (f(lower), f(lower, below_blim="proportional")) == (0, pytest.approx(math.exp(b_lower) / 0.5))


def test_a_known_intermediate_catch_replaces_the_unchanged_f(run):
    found = run(spict(), catch_options={"intermediate_catch": 500})["catch_options"]
    assert found.tables["intermediate"][["year", "catch"]].to_numpy().tolist() == [[2010, pytest.approx(500)]]
    with pytest.raises(InputError, match="data from within 2010"):
        run(spict(iiin=42), catch_options={"intermediate_catch": 500})


def test_the_status_the_forecast_the_rules_test_and_rebuilding_give_one_risk(run):
    results = run(spict(depletion=0.12, gap=0), methods=ALL)
    years = results["rule_test"].tables["years"].set_index("option")
    first, second = years.risk["no_fishing"].iloc[:2]
    assert 0.5 < first == pytest.approx(results["selection"].tables["status"].p_below_blim[0], abs=0.04)
    assert 0.05 < second == pytest.approx(options(results).p_below_blim["no_fishing"], abs=0.04)
    assert results["rebuilding"].one(name="p_below_Blim_unfished").value == second
    assert years.catch_p95["rule"].iloc[0] == 0
    assert years.ssb["rule"].iloc[-1] == pytest.approx(results["selection"].point("Bmsy"), rel=0.15)


def test_the_rule_that_is_tested_gives_the_advice_in_its_first_year(run):
    keys = {"ices": {"biomass_percentile": 35, "f_percentile": 35}, "rule_test": {"years": 30}}
    results = run(spict(depletion=0.2, gap=0), methods=ALL[:2], **keys)
    first = results["rule_test"].tables["years"].query("option == 'rule'").iloc[0]
    assert first.catch == pytest.approx(options(results).catch["rule"], rel=0.01)


def test_jabbas_forecast_first_takes_the_last_catch(run):
    fit = jabba()
    found, draws = run(fit, framework="dfo"), fit["pars_posterior"]
    k, r, share = np.median(draws["K"]), np.median(draws["r"]), np.median(fit["kobe"]["stock"]) / 2
    first = k * share * (1 + r * (1 - share) - np.median(fit["kobe"]["harvest"]) * r / 2)
    row = options(found).loc["Flim"]
    assert (row.year, row.ssb, row.catch) == pytest.approx((2025, first, first * r / 2))
    assert row.ssb_after == pytest.approx(first * (1 + r * (1 - first / k)) - row.catch)
    below = np.mean(fit["kobe"]["stock"] < 0.8)
    assert found["selection"].tables["status"].p_below_busr[0] == pytest.approx(below)


@pytest.mark.parametrize(
    ("fit", "why"),
    [
        (changed(spict(), "Fmsy", -1), "Fmsy is −0.1"),
        (spict() | {"opt": {"convergence": np.ones(1)}}, "did not converge"),
        (spict() | {"pdHess": np.zeros(1)}, "standard errors"),
    ],
)
@pytest.mark.parametrize("framework", ["dfo", "ices"])
def test_a_fit_that_fails_gives_no_points_and_a_reason(run, fit, why, framework):
    results = run(fit, framework=framework)
    assert not any(point.value > 0 for point in results["selection"].points)
    assert why in str(results["selection"].points[0].basis)
    assert "fit_rejected" in codes(results)
    assert not results["catch_options"].tables


def test_the_analysts_ceiling_on_fmsy_holds_for_a_fit(run):
    above, below = (run(spict(), methods=[], credibility={"max_fmsy": limit}) for limit in (0.01, 5))
    assert not any(point.exists for point in above["selection"].points)
    assert "fit_rejected" in codes(above)
    assert below["selection"].point("Fmsy") > 0


@pytest.mark.parametrize(
    "keys", [{"fleet_catch": {"a": 3}}, {"recruits": {2020: 5}}, {"recruitment": 5}, {"mohns_rho": 0.3}]
)
def test_a_step_of_the_forecast_that_a_fit_cannot_take_is_refused(run, keys):
    with pytest.raises(InputError, match=f"catch_options.{next(iter(keys))}"):
        run(spict(), catch_options=keys)


def test_the_report_says_that_rebuilding_takes_no_intermediate_catch(run):
    for methods, said in ((["catch_options"], False), (["catch_options", "rebuilding"], True)):
        found = run(
            spict(), methods=methods, catch_options={"intermediate_catch": 10}, rebuilding={"years": 5}
        )
        assert ("intermediate_year_unused" in codes(found)) == said


def test_saved_residuals_and_peels_are_screened(run):
    fit = spict() | {"diagn": {"LBoxI1.p": np.array([0.01])}, "retro": (spict(), spict(9, depletion=0.7))}
    (warning,) = (one for one in run(fit, methods=[])["selection"].warnings if one.severity != "note")
    assert warning.code == "fit_fails_checklist"
    assert "LBoxI1" in str(warning)
    assert "Mohn" in str(warning)


@pytest.mark.parametrize(
    "fit", [spict(nseasons=4, seasontype=1), spict(effortmodel=2), changed(spict(), "m", 1.1)]
)
def test_a_fit_with_other_steps_has_points_and_status_but_no_catches(run, fit):
    results = run(fit)
    assert results["selection"].tables["status"].p_below_msybtrigger[0] > 0
    assert "fit_not_projected" in codes(results)
    assert not results["catch_options"].tables


@pytest.mark.parametrize("key", ["timevaryinggrowth", "logmcovflag", "noms"])
def test_a_fit_whose_productivity_changes_is_refused(settings, key):
    with pytest.raises(InputError, match="no one Bmsy"):
        read_stock(settings(spict(**{key: 2})))


def test_scenarios_are_passed_over_and_a_covariance_on_disk_is_the_same(settings, write, monkeypatch):
    fit = spict(steps=16)
    whole = read_stock(settings(fit)).production.covariance
    monkeypatch.setattr(r_data_stream, "MOST_BYTES", 3_000_000)
    own = settings(write(gzip.compress(workspace(fit=with_scenarios(fit, 1)), 1), "fit.RData"))
    assert expected_kind(own) is POPULATIONS["production"]
    assert np.array_equal(read_stock(own).production.covariance, whole)


def test_a_config_needs_no_other_method_to_give_a_fit_its_bmsy(write, tmp_path):
    keys = {"framework": "ices", "methods": ["rule_test"], "proxies": {"Blim": "0.4 Bmsy"}}
    data = str(write(rds(spict()), "fit.rds"))
    stocks = {"ray": {"data": data, **keys}, "skate": {"data": data, "methods": ["rebuilding"]}}
    own = request_from(Source(tmp_path / "config.yaml", {"stocks": stocks}, {})).stocks["ray"]
    found = analyse(read_stock(own), own)["selection"]
    assert found.point("Blim") == pytest.approx(0.4 * found.point("Bmsy"))


def test_a_stored_fit_in_thousands_of_tonnes_has_its_points_in_tonnes(settings, tmp_path):
    write_stock(read_stock(own := settings(jabba(), units={"biomass": "kt"})), tmp_path / "stock.json")
    found = analyse(load_stock(tmp_path / "stock.json"), own)["selection"]
    assert found.point("Bmsy") == pytest.approx(1000 * jabba()["refpts"]["bmsy"].item())


@pytest.mark.parametrize(("fit", "framework"), [(spict(), "ices"), (jabba(), "dfo"), (jabba(), "nafo")])
def test_the_report_has_no_word_of_recruits_or_ages(settings, fit, framework):
    own = settings(fit, framework=framework, methods=ALL)
    analysis = Dossier("ray", stock := read_stock(own), own, analyse(stock, own))
    document = compose(analysis, {"version": "1", "seed": 1, "packages": {}, "inputs": {}})
    blocks = [*document.sections, *(one for one in document.appendices if one.key != "appendix-settings")]
    texts = [text.render(analysis.language()) for text in _texts(blocks)]
    assert not [text for text in texts if re.search(r"recruit|spawn|SSB|by age|all ages|selectivity", text)]


@pytest.mark.skipif(not SHARED.exists(), reason="the real fits are not part of the repository")
def test_real_fits_give_their_authors_forecasts(run, settings):
    catches = options(run(SHARED / "spict_blonde_ray.rds")).catch
    percentiles = catches[["percentile_50", "rule", "percentile_20", "percentile_10"]].tolist()
    assert percentiles == pytest.approx([280.8, 259.56, 236.5, 216.2], rel=3e-4)
    own, theirs = settings(SHARED / "jabba_crab.rds"), pd.read_csv(SHARED / "jabba_crab_forecast.csv")
    drawn = dynamics_of(read_stock(own), own).forecast(drawn=True)
    ours = np.median(drawn.at_catch(np.array([10.0, 12, 14, 16]), len(theirs))[0]["ssb"], axis=1)
    assert pytest.approx(theirs.to_numpy()[:, 1:], rel=0.015) == ours.T
