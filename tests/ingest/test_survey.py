from pathlib import Path

import numpy as np
import pytest

from refpoints.cli.check import check_stocks
from refpoints.cli.init import start_analysis
from refpoints.config.report import ReportSettings
from refpoints.errors import InputError
from refpoints.ingest.reading import read_stock
from refpoints.pipeline.request import read_request
from refpoints.registry.populations import POPULATIONS, kind_of
from refpoints.report.build import write_report
from refpoints.stages.running import analyse
from refpoints.stock.storage import load_stock, write_stock
from tests import helpers

COD = Path(__file__).parents[2] / "resources/north_sea_cod/cod.sen"
PLAIN = "year,index,catch\n2020,8,700\n2021,10,800\n2022,12,900\n2023,10,1000\n2024,12,1400\n"


def written(tmp_path, text):
    (tmp_path / "survey.csv").write_text(text, encoding="utf-8")
    return tmp_path / "survey.csv"


def test_french_headings_units_and_a_missing_year_are_understood_and_stored(tmp_path):
    text = "Année;Indice (kg/trait);CV (%);Captures (kt)\n2020;8,5;20;1,5\n2022;9,5;30;2\n2023;;;\n"
    write_stock(read_stock(helpers.settings(data=written(tmp_path, text))), tmp_path / "stock.json")
    stock = load_stock(tmp_path / "stock.json")
    assert kind_of(stock) is POPULATIONS["index"]
    np.testing.assert_array_equal(stock.survey.year, [2020, 2021, 2022])
    found = [stock.survey.index, stock.survey.cv, stock.survey.catch]
    np.testing.assert_allclose(found, [[8.5, np.nan, 9.5], [0.2, np.nan, 0.3], [1500, np.nan, 2000]])


def test_bounds_give_the_cv_of_a_lognormal_index(tmp_path):
    text = f"year,index,lower,upper,catch\n2020,10,{10 * np.exp(-0.392)},{10 * np.exp(0.392)},5\n"
    survey = read_stock(helpers.settings(data=written(tmp_path, text))).survey
    assert survey.cv[0] == pytest.approx(np.sqrt(np.exp(0.04) - 1), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace(",10,800", ",-9,800"), "3.*negative"),
        (PLAIN + "2024,3,4\n", "also on line 6"),
        ("year,index,catch\n2020,0,3\n", "above zero"),
        ("year,index,cv,catch\n2020,3,25,3\n", "percent"),
    ],
)
def test_bad_data_are_refused_with_the_cure(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_stock(helpers.settings(data=written(tmp_path, text)))


def test_an_index_beside_an_assessment_takes_its_catches_and_adds_the_method(tmp_path):
    settings = helpers.settings(
        data={"path": COD, "index": written(tmp_path, "year,index\n2000,3\n2001,4\n")}
    )
    stock = read_stock(settings)
    np.testing.assert_array_equal(
        stock.survey.catch, stock.series.catch[np.isin(stock.series.year, [2000, 2001])]
    )
    assert settings.chosen_methods() == ["limits", "equilibrium", "eqsim", "index_rules"]


@pytest.mark.parametrize(
    ("rows", "answer"), [(6, "the advised catch for 2026 is 968 t"), (4, "covers fewer than 5 years")]
)
def test_an_index_alone_gives_a_report_with_no_other_key(tmp_path, capsys, rows, answer):
    start_analysis(tmp_path, None, written(tmp_path, "\n".join(PLAIN.splitlines()[:rows])))
    check_stocks(tmp_path / "config.yaml", [])
    assert "two_over_three" in capsys.readouterr().out
    (settings,) = read_request(tmp_path / "config.yaml").stocks.values()
    assert settings.chosen_methods() == ["limits", "index_rules"]
    stock = read_stock(settings)
    results = analyse(stock, settings)
    assert not results["selection"].points
    provenance = {"version": "1", "seed": 1, "packages": {}, "inputs": {}}
    write_report("survey", stock, settings, results, ReportSettings(formats=["html"]), provenance, tmp_path)
    page = (tmp_path / "report.en.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert answer in page
    assert "SSB" not in page.partition("<script")[0]
