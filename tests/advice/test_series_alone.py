import re

import numpy as np
import pytest
from pydantic import ValidationError

from refpoints.config.proxies import Proxies
from refpoints.config.report import ReportSettings
from refpoints.errors import InputError
from refpoints.ingest.reading import read_stock
from refpoints.report.build import write_report
from refpoints.stages.running import analyse
from tests import helpers

VALUES = [80, 100, 90, 85, 95, 60, 30, 10, 20, 55, 24, 18, 45]


def run(tmp_path, heading="index", columns=None, values=VALUES, **keys):
    """From 2000. Each further column has one value for all years."""
    columns = columns or {}
    rows = [["year", heading, *columns], *([2000 + i, x, *columns.values()] for i, x in enumerate(values))]
    path = tmp_path / "series.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    settings = helpers.settings(data=path, **keys)
    stock = read_stock(settings)
    return stock, settings, analyse(stock, settings)


def final(*args, **keys):
    return run(*args, **keys)[2]["selection"]


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    ("recipe", "value"),
    [
        ("mean 2000-2002", 90),
        ("median 2005-2007", 30),
        ("geometric_mean 2006-2007", 300**0.5),
        ("2 year 2008", 40),
        ("50% max", 50),
        ("0.3 max 3", 28.5),
        ("recovery", 10),
    ],
)
def test_a_recipe_is_its_statistic_of_the_series(tmp_path, recipe, value):
    assert final(tmp_path, proxies={"Blim": recipe}).point("Blim") == pytest.approx(value)


@pytest.mark.parametrize(("framework", "expected"), [("dfo", [20, 40, 50]), ("nafo", [15, 37.5, 50])])
def test_the_defaults_are_provisional_shares_of_half_the_highest(tmp_path, framework, expected):
    result = final(tmp_path, framework=framework)
    assert [point.value for point in result.points[:3]] == pytest.approx(expected)
    assert "points_provisional" in codes(result)


def test_shares_of_a_fixed_b0_are_not_said_to_rest_on_the_highest(tmp_path):
    result = final(tmp_path, framework="us_pacific", fixed={"B0": 200})
    assert result.point("MSST") == 50
    assert "points_provisional" not in codes(result)


@pytest.mark.parametrize("framework", ["dfo", "nafo"])
def test_a_high_limit_lifts_the_default_points_above_it(tmp_path, framework):
    result = final(tmp_path, framework=framework, fixed={"Blim": 70})
    limit, trigger, bmsy = (point.value for point in result.points[:3])
    assert 70 == limit < trigger < bmsy and "trigger_provisional" in codes(result)


def test_the_removal_reference_and_the_production_come_from_the_catch(tmp_path):
    stock, _, results = run(tmp_path, "Biomass (kt)", {"catch (t)": 9000})
    result, rate = results["selection"], np.mean(9 / np.array(VALUES[:5]))
    assert stock.ssb_measure == "biomass_t" and result.point("Flim") == pytest.approx(rate)
    assert result.tables["status"].tac[0] == pytest.approx(2 / 3 * rate * 45_000)
    assert results["limits"].tables["surplus_production"].production[:2].tolist() == [29_000, -1000]


def test_a_stock_that_only_declined_has_no_removal_reference(tmp_path):
    assert np.isnan(final(tmp_path, "biomass", {"catch": 9}, values=range(100, 0, -10)).point("Flim"))


def test_the_zone_and_every_probability_rest_on_the_mean_of_the_status_years(tmp_path):
    result = final(tmp_path, columns={"cv": 0.5}, status_years=3, fixed={"Blim": 29.01})
    now, table = result.tables["status"].iloc[0], result.tables["decision_table"]
    assert (now.first_year, now.ssb, str(now.zone)) == (2010, 29, "critical")
    assert now.p_below_blim == pytest.approx(0.5, abs=0.005) and "rebuilding_plan_needed" in codes(result)
    assert now.p_below_blim == table.p_below_blim[table.adopted].item()
    assert ((table.p_below_blim > 0.5) == (table.zone.map(str) == "critical")).all()


def test_each_line_of_the_decision_table_adopts_its_row(tmp_path):
    table = final(tmp_path).tables["decision_table"]
    for row in table[~table.adopted].itertuples():
        result = final(tmp_path, proxies={"Blim": re.fullmatch(r"proxies: {Blim: (.*)}", row.config)[1]})
        assert (result.point("Blim"), result.point("Busr")) == pytest.approx((row.Blim, row.Busr))


@pytest.mark.parametrize(
    ("proxies", "message"),
    [({"Bmsy": "mean 1990-2005"}, "only from 2000 to 2012"), ({"Fmsy": "year 2001"}, "no such series")],
)
def test_a_recipe_beyond_the_data_is_refused(tmp_path, proxies, message):
    with pytest.raises(InputError, match=message):
        final(tmp_path, proxies=proxies)


@pytest.mark.parametrize("recipe", ["mean 2010-2005", "0 max", "average 2000-2005", "year"])
def test_a_malformed_recipe_is_refused(recipe):
    with pytest.raises(ValidationError):
        Proxies(Blim=recipe)


def test_under_ices_an_index_keeps_to_its_catch_advice(tmp_path):
    result = final(tmp_path, columns={"catch": 9}, framework="ices")
    assert not result.points and result.estimates


@pytest.mark.parametrize(
    ("heading", "columns", "framework"),
    [("biomass", {"cv": 0.2, "catch": 9}, "dfo"), ("cpue", {}, "dfo"), ("biomass", {"catch": 9}, "ices")],
)
def test_the_report_has_no_word_of_spawners_or_recruits(tmp_path, heading, columns, framework):
    stock, settings, results = run(tmp_path, heading, columns, framework=framework)
    provenance = {"version": "1", "seed": 1, "packages": {}, "inputs": {}}
    report = ReportSettings(formats=["html"], languages=["en", "fr"])
    for path in write_report("stock", stock, settings, results, report, provenance, tmp_path):
        page = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", path.read_text(encoding="utf-8"))
        assert not re.findall(r".{30}(?:SSB|BSR|[Rr]ecru|[Ss]pawn|EqSim|by age|par âge).{30}", page)
