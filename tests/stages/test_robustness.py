from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from refpoints.config import StockSettings
from refpoints.ingest.reading import read_stock
from refpoints.report.document import compose
from refpoints.report.model.content import walk
from refpoints.report.model.context import Dossier
from refpoints.report.sections.caveats import main_caveat
from refpoints.stages import reruns
from refpoints.stages.robustness.cases import cases
from refpoints.stages.running import analyse
from refpoints.stock.biology import mean_mortality
from tests import helpers

NONE = {"last_years": 0, "year_classes": False, "windows": [], "m_change": 0, "curves": False}
QUICK = {"eqsim": {"years": 60, "kept_years": 20}, "projection": {"years": 50, "replicates": 20}}
PROVENANCE = {"version": "v", "seed": 1, "packages": {}, "inputs": {}}


def robustness(stock, methods=("limits",), threads=1, **keys):
    settings = helpers.settings(methods=[*methods, "robustness"], **QUICK, **keys)
    return Dossier("cod", stock, settings, analyse(stock, settings, threads))


def tables(analysis):
    own = analysis.results["robustness"].tables
    return own["cases"], own["changes"].merge(own["cases"], on="case")


def words(analysis):
    blocks = walk(compose(analysis, PROVENANCE).sections)
    return " ".join(str(block.text) for block in blocks if hasattr(block, "sentences"))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Twenty year classes, and biology that varies in the last ten of their years."""
    folder = tmp_path_factory.mktemp("stock")
    series, table = helpers.series(*helpers.hockey_pairs(20), lag=1, first_year=1999), helpers.at_age()
    totals = {"year": series.year, "ssb": series.ssb, "recruits": series.recruits, "fbar": 0.05}
    pd.DataFrame(totals).to_csv(folder / "series.csv", index=False)
    columns = {"year": table.years.repeat(10), "age": np.tile(table.ages, 10), "m": 0.2}
    columns |= {key: getattr(table, key).ravel() for key in ("f", "maturity", "stock_weight", "catch_weight")}
    pd.DataFrame(columns).to_csv(folder / "at_age.csv", index=False)
    return {"series": folder / "series.csv", "at_age": folder / "at_age.csv"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("framework", "methods"),
    [
        ("ices", ["limits", "equilibrium", "eqsim"]),
        ("dfo", ["limits", "equilibrium", "eqsim"]),
        ("dfo", ["limits", "equilibrium", "projection"]),
        ("nafo", ["steepness", "equilibrium"]),
    ],
)
def test_each_case_gives_what_the_same_change_in_the_config_gives(files, framework, methods):
    def case_of(recruitment=None, **keys):
        recruitment = {"draws": 100, "exclude": [2018], "year_classes": [2007, 2018]} | (recruitment or {})
        usual = {"data": files, "fbar_ages": [3, 5], "recruitment_age": 1, "selectivity_years": [2012, 2019]}
        own = {"framework": framework, "methods": methods, "recruitment": recruitment}
        settings = StockSettings.model_validate(usual | QUICK | own | keys)
        return read_stock(settings), settings

    by_hand = {
        ("last_years", "2"): {
            "years": [1999, 2017],
            "selectivity_years": [2012, 2017],
            "recruitment": {"exclude": []},
        },
        ("year_class", "2009"): {"recruitment": {"exclude": [2018, 2009]}},
        ("year_class", "2014"): {"recruitment": {"exclude": [2018, 2014]}},
        ("biology_years", "2017-2019"): {"biology_years": 3},
        ("selectivity_years", "2017-2019"): {"selectivity_years": 3},
        ("m", "0.8"): {"natural_mortality": 0.8 * 0.2},
        ("m", "1.2"): {"natural_mortality": 1.2 * 0.2},
    }
    if framework != "nafo":
        by_hand["curve", "ricker"] = {"recruitment": {"models": ["ricker"]}}
    asked = {"methods": [*methods, "robustness"], "robustness": {"last_years": 2, "windows": [3]}}
    found = helpers.unchecked(*case_of(**asked))["robustness"]
    assert list(found.tables["cases"].reason.dropna()) == []
    changes = found.tables["changes"].merge(found.tables["cases"]).set_index(["kind", "level"]).sort_index()
    for case, keys in by_hand.items():
        own = changes.loc[case]
        points = {point.name: point for point in helpers.adopted(*case_of(**keys)).points}
        assert own.value.notna().sum() >= 4
        assert list(own.value) == pytest.approx([points[n].value for n in own.name], rel=1e-9, nan_ok=True)
        assert list(map(str, own.basis)) == [str(points[name].basis) for name in own.name]


@pytest.mark.slow
def test_the_results_do_not_depend_on_the_threads():
    keys = {"framework": "ices", "robustness": NONE | {"last_years": 1, "m_change": 0.2}}
    one, three = (tables(robustness(helpers.stock(), ["limits", "eqsim"], n, **keys))[1] for n in (1, 3))
    pd.testing.assert_frame_equal(one, three, check_exact=True)


@pytest.mark.slow
def test_another_m_refits_nothing_and_runs_only_the_method_that_is_adopted(monkeypatch):
    ran, run = [], reruns._Stages._run
    monkeypatch.setattr(
        reruns._Stages, "_run", lambda *args: ran.append((args[0].case.kind, args[1])) or run(*args)
    )
    robustness(helpers.stock(), ["limits", "equilibrium", "eqsim"], robustness=NONE | {"m_change": 0.2})
    assert [name for kind, name in ran if kind != reruns.OTHER_YEARS] == ["limits", "eqsim"] * 2


@pytest.mark.slow
def test_a_series_alone_has_only_the_cases_that_can_move_its_points_and_a_fixed_point_is_not_tested():
    analysis = robustness(helpers.series_only(*helpers.hockey_pairs(12)), fixed={"Busr": 150_000})
    table, changes = tables(analysis)
    assert table.kind.value_counts().to_dict() == {"year_class": 12, "last_years": 5}
    assert set(changes.name) == {"Blim"}
    assert list(map(str, table.reason.dropna())) == ["fewer than 8 stock–recruit pairs are left"]
    assert "Of the 17 cases, 1 could not run" in words(analysis)


@pytest.mark.slow
def test_a_point_that_rests_on_one_year_is_flagged_and_may_change_the_zone():
    ssb, recruits = helpers.hockey_pairs(12)
    ssb[3], ssb[-1] = 5000, 10_000
    analysis = robustness(helpers.series_only(ssb, recruits), framework="ices", ices={"stock_type": 5})
    told = "With year class 1983 left out, the change is +100% in Blim, Bpa and MSYBtrigger."
    assert told in str(main_caveat(analysis))
    ssb[-1], ssb[3] = 5000, 10_000
    analysis = robustness(helpers.series_only(ssb, recruits), framework="ices", ices={"stock_type": 5})
    table = tables(analysis)[0]
    assert set(map(str, table.zone[table.other_zone])) == {"below Blim"}
    assert "is another in 5 of 16 cases" in words(analysis)


@pytest.mark.slow
def test_a_point_that_vanishes_is_a_finding():
    stock, keys = (
        helpers.stock(),
        {"robustness": NONE | {"m_change": 0.2}, "recruitment": {"models": ["ricker"]}},
    )
    # With a scenario, no proxy stands in for an Fmsy that is not credible.
    keys["scenarios"] = {"usual": {}}
    flim = helpers.selection(stock, methods=["equilibrium"], **keys).point("Flim")
    analysis = robustness(stock, ["equilibrium"], credibility={"max_fmsy": 1.0001 * flim}, **keys)
    table, changes = tables(analysis)
    assert table.reason.isna().all()
    assert sorted(changes.finding[changes.name == "Flim"]) == ["", "vanishes"]
    assert "In 1 of 2 cases, a point has no value" in words(analysis)


def test_a_rejected_curve_is_no_case_and_stops_none():
    keys = {"credibility": {"reject": {"ricker": "no cannibalism"}}, "robustness": NONE | {"curves": True}}
    table, changes = tables(robustness(helpers.stock(), ["equilibrium"], **keys))
    assert table.reason.isna().all()
    assert {"ricker", "beverton_holt"} & set(changes.level) == {"beverton_holt"}


def test_every_m_of_the_scenarios_changes():
    random = {"beta": [1.6, 30], "min": 0.2, "max": 0.4}
    scenarios = {"a": {"natural_mortality": 0.3}, "b": {"natural_mortality": random}, "c": {}}
    settings = helpers.settings(scenarios=scenarios, robustness=NONE | {"m_change": 0.2})
    stock = replace(helpers.stock(), scenario_at_age={"c": helpers.at_age(m=0.5, noise=0)})
    lower, _ = cases(stock, settings)
    a, b, c = (scenario.natural_mortality for scenario in lower.settings.scenarios.values())
    assert (a, c) == (pytest.approx(0.24), None)
    assert mean_mortality(b) == pytest.approx(0.8 * mean_mortality(settings.scenarios["b"].natural_mortality))
    assert lower.stock.scenario_at_age["c"].m == pytest.approx(0.4)


@pytest.mark.slow
def test_another_m_in_the_preferred_scenario_gives_what_the_config_gives():
    def keys(m):
        scenarios = {"first": {}, "second": {"natural_mortality": m, "recruitment_model": "hockey_stick"}}
        return {"scenarios": scenarios, "preferred_scenario": "second"}

    analysis = robustness(helpers.stock(), ["equilibrium"], robustness=NONE | {"m_change": 0.2}, **keys(0.25))
    found = tables(analysis)[1].set_index(["level", "name"]).value["1.2", "Flim"]
    assert found == pytest.approx(helpers.selection(methods=["equilibrium"], **keys(0.3)).point("Flim"))


def test_a_curve_cannot_stand_alone_where_the_draws_come_from_a_file(tmp_path):
    (tmp_path / "draws.csv").write_text("model,a,b,sigma\n" + "hockey_stick,1.5,80000,0.3\n" * 40)
    keys = {"recruitment": {"draws_file": tmp_path / "draws.csv"}}
    keys["robustness"] = NONE | {"curves": True, "last_years": 1}
    table, _ = tables(robustness(helpers.stock(), ["eqsim"], **keys))
    assert list(table.reason.notna()) == [False, True, True, True]


def test_a_shift_in_productivity_is_reported_even_where_every_point_is_fixed():
    ssb, recruits = helpers.hockey_pairs(sigma=0.15)
    recruits[25:] /= 3
    analysis = robustness(helpers.series_only(ssb, recruits), fixed={"Blim": 4e4, "Busr": 8e4})
    assert analysis.selection.one(name="shift_year_class").value == 2005
    assert "productivity shifted" in str(main_caveat(analysis))
    assert "No estimated point could be tested" in words(analysis)
