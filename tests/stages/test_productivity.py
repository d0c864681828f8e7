from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import yaml

from refpoints.report import headlines
from refpoints.report.chapters.productivity.text import chapter
from refpoints.report.model.context import Dossier
from tests import helpers

KEYS = {"eqsim": {"years": 60, "kept_years": 20}}


def shifted(first=25, **table):
    ssb, recruits = helpers.hockey_pairs(sigma=0.15)
    recruits[first:] /= 2
    return helpers.stock((ssb, recruits), **table)


@cache
def results(framework):
    return helpers.results(shifted(), framework=framework, **KEYS)


def codes(found):
    return [warning.code for warning in found["selection"].warnings]


@pytest.mark.parametrize("framework", ["ices", "dfo"])
@pytest.mark.slow
def test_the_printed_config_gives_the_recent_regimes_points(framework):
    tables = results(framework)["productivity"].tables
    (line,) = headlines.recent_regime(tables["regimes"].to_dict("records"))
    keys = yaml.safe_load(line.partition("config: ")[2])
    assert keys["recruitment"] == {"year_classes": [2005, 2019]}
    adopted = helpers.selection(shifted(), framework=framework, **KEYS, **keys)
    recent = tables["points"].query("regime == 'recent'")
    np.testing.assert_allclose(recent.value, [adopted.point(name) for name in recent.name], rtol=1e-9)
    assert adopted.point("Blim") == results(framework)["selection"].point("Blim")


def test_a_shift_is_said_once_and_its_regimes_join_the_choice_of_years():
    found = results("ices")
    assert codes(found).count("productivity_shift") == codes(found).count("years_matter") == 1
    table = chapter(Dossier("cod", shifted(), helpers.settings(framework="ices"), found)).results[-2]
    assert [(str(row[0]), str(row[1])) for row in table.rows] == [
        ("In use", "1980–2019"),
        ("Last 20 years", "2000–2019"),
        ("Last 10 years", "2010–2019"),
        ("Last 5 years", "2012–2019"),
        ("Earlier regime", "1980–2004"),
        ("Recent regime", "2005–2019"),
    ]


def adopted_by(line, stock, **keys):
    return helpers.adopted(stock, helpers.settings(**keys, **yaml.safe_load(f"{{{line}}}")))


@pytest.mark.parametrize(
    "keys",
    [
        {"framework": "ices", **KEYS},
        {"framework": "dfo", "methods": ["limits", "equilibrium"]},
        {"framework": "nafo", "methods": ["steepness"]},
        {"methods": ["equilibrium"], "proxies": {"Fmsy": "F40%", "Blim": "0.2 dynamic B0"}},
    ],
    ids=["eqsim", "equilibrium", "steepness", "proxies"],
)
def test_a_window_holds_what_its_line_of_config_gives(keys):
    found = results("ices") if keys.get("framework") == "ices" else helpers.results(shifted(), **keys)
    windows = found["productivity"].tables["windows"].set_index("window")
    names = [point.name for point in found["selection"].points if point.name in windows]
    for window in ("last_20", "last_5"):
        own = adopted_by(windows.config[window], shifted(), **keys)
        expected = [own.point(name) for name in names]
        np.testing.assert_allclose(windows.loc[window, names].astype(float), expected, rtol=1e-9)
        assert windows.zone[window] == own.tables["status"].zone[0]
    assert np.isfinite(windows.loc["last_20", names].astype(float)).all()
    assert windows.replicates.isna().all()


def test_a_row_with_fewer_replicates_than_the_run_says_so():
    found = helpers.results(recruitment={"draws": 120}, fixed={"Blim": 4e4}, methods=["eqsim"], **KEYS)
    assert list(found["productivity"].tables["windows"].replicates.fillna(0)) == [0, 100, 100, 100]


def test_years_that_move_neither_the_zone_nor_the_target_are_no_decision():
    keys = {"methods": ["equilibrium"], "proxies": {"Fmsy": "F40%"}, "fixed": {"Blim": 1e4, "Busr": 2e4}}
    found = helpers.results(shifted(), **keys)
    assert "productivity_shift" in codes(found)
    assert "years_matter" not in codes(found)


def test_a_target_that_moves_by_over_a_fifth_is_a_decision():
    keys = {"methods": ["equilibrium"], "proxies": {"Fmsy": "F40%"}, "fixed": {"Blim": 1e4, "Busr": 2e4}}
    stock = helpers.stock()
    stock = helpers.with_at_age(stock, m=stock.at_age.m * np.repeat([1, 2.5], 5)[:, None])
    found = helpers.results(stock, **keys)
    assert list(found["productivity"].tables["windows"].query("matters").window) == ["last_5"]
    assert "years_matter" in codes(found)


def test_results_of_format_2_keep_their_regimes_in_the_report():
    found = results("ices")
    old = {name: found["productivity"].tables[name] for name in ("shift", "regimes", "points")}
    tables = [
        chapter(Dossier("cod", shifted(), helpers.settings(framework="ices"), found | own)).results[-2]
        for own in ({}, {"productivity": replace(found["productivity"], tables=old)})
    ]
    now, stored = ([[str(cell) for cell in (*row[:4], row[-1])] for row in table.rows] for table in tables)
    assert stored == [now[0], *now[-2:]]


def test_a_series_alone_has_only_the_test():
    found = helpers.results(helpers.series_only(*helpers.hockey_pairs()), methods=["limits"])
    assert list(found["productivity"].tables) == ["shift"]
    assert "productivity_shift" not in codes(found)


def test_a_regime_too_short_to_fit_has_a_reason_and_no_config():
    regimes = helpers.results(shifted(34), methods=["equilibrium"])["productivity"].tables["regimes"]
    assert "fewer than 8" in str(regimes.reason.iloc[-1])
    assert headlines.recent_regime(regimes.to_dict("records")) == []


@pytest.mark.parametrize(
    ("first_age", "spawning", "options", "hinted"),
    [
        (0, 0.67, {}, True),
        (0, 0.67, {"extra_lag": 1}, False),
        (0, 0.67, {"already_paired": True}, False),
        (0, 0.5, {}, False),
        (1, 0.67, {}, False),
    ],
)
@pytest.mark.slow
def test_recruits_that_precede_their_spawners_get_a_hint(first_age, spawning, options, hinted):
    stock = helpers.stock(first_age=first_age, spawning=spawning)
    found = helpers.results(stock, methods=["limits"], recruitment=options)
    assert ("recruits_before_spawning" in codes(found)) == hinted
