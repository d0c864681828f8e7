from functools import cache

import numpy as np
import pytest
import yaml

from refpoints.report import headlines
from refpoints.report.chapters.productivity import chapter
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


def test_a_shift_is_said_once_and_the_report_sets_the_regimes_side_by_side():
    found = results("ices")
    assert codes(found).count("productivity_shift") == 1
    table = chapter(Dossier("cod", shifted(), helpers.settings(framework="ices"), found)).results[-1]
    headers = [str(column.header) for column in table.columns[1:]]
    assert headers == ["Adopted, 1980–2019", "Earlier, 1980–2004", "Recent, 2005–2019"]


def test_without_a_shift_nothing_is_rerun():
    found = helpers.results(methods=["limits"])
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
