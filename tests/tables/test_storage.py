import math

import numpy as np
import pandas as pd
import pytest

from refpoints.summaries import interval_about
from refpoints.tables import Estimate, Point, Result
from refpoints.tables.storage import read_result, write_result
from refpoints.text import Language, Text, grave


def test_a_result_comes_back_whole_and_a_formula_stays_text(tmp_path):
    reason = Text("{who} said {p:p}", who="{x} =1", p=0.11)
    row = Estimate(
        "limits",
        "HS50",
        0.1 + 0.2,
        scenario="=SUM(A1)",
        lower=1,
        upper=2,
        credible=False,
        reason=reason,
        mc_error=0.01,
        yearly_p05=0.1,
        yearly_p95=3,
        replicate_p05=0.2,
        replicate_p95=4,
    )
    table = pd.DataFrame({"name": ["007", "NA", "'"], "n": [1, 2, 3], "x": [1e-300, math.nan, 2.0]})
    warning = grave("too_low", "It is {why}.", why=reason)
    write_result(Result([row], tables={"table": table}, warnings=[warning]), tmp_path)
    found = read_result(tmp_path)
    assert (found.estimates, found.warnings) == ([row], [warning])
    assert pd.read_csv(tmp_path / "warnings.csv").to_dict("records") == [
        {"warning": str(warning), "code": "too_low", "severity": "grave"}
    ]
    assert found.tables["table"].equals(table)
    assert "limits,'=SUM(A1),,HS50,0.30000000000000004," in (tmp_path / "estimates.csv").read_text()


def test_a_missing_value_needs_a_reason():
    with pytest.raises(ValueError, match="neither a finite value nor a reason"):
        Estimate("eqsim", "Fmsy", math.nan)


def test_text_is_set_in_a_languages_words_and_number_marks():
    french = Language("fr", ",", " ", {"{x} t at {f} in {year}": "{x} t à {f} en {year}"})
    text = Text("{x} t at {f} in {year}", x=184_547.0, f=0.29996, year=1974)
    assert (str(text), text.render(french)) == ("185,000 t at 0.300 in 1974", "185 000 t à 0,300 en 1974")


def test_an_infinite_draw_is_empty_in_the_file_and_comes_back(tmp_path):
    table = pd.DataFrame({"draw": [1, 2, 3, 4], "b": [math.inf, math.nan, 2.0, -math.inf]})
    write_result(Result(tables={"draws": table}), tmp_path)
    assert (tmp_path / "draws.csv").read_text() == "draw,b\n1,\n2,\n3,2.0\n4,\n"
    pd.testing.assert_frame_equal(read_result(tmp_path).tables["draws"], table)


def test_draws_set_the_interval_and_come_back_to_the_last_bit(tmp_path):
    draws = np.array([*np.arange(99) / 7, math.nan, math.inf, -math.inf])
    rows = [Estimate("limits", "Bloss", 1.0), Estimate("limits", "HS50", 7.0, draws=draws)]
    write_result(Result(rows, [Point("Blim", 14.0, "t", Text("Bpa"), draws=2 * draws[:50])]), tmp_path)
    found = read_result(tmp_path)
    assert (found.estimates[1].lower, found.estimates[1].upper) == interval_about(7.0, draws)
    assert found.estimates[0].draws is None
    np.testing.assert_array_equal(found.estimates[1].draws, draws)
    np.testing.assert_array_equal(found.points[0].draws, 2 * draws[:50])


def test_a_number_of_any_size_is_written_as_python_writes_it(tmp_path):
    random = np.random.default_rng(1)
    values = [
        *(random.normal(size=5000) * 10.0 ** random.integers(-20, 20, 5000)).tolist(),
        0.0,
        -0.0,
        1e-4,
        1e16,
        7.0,
    ]
    write_result(Result(tables={"draws": pd.DataFrame({"model": "ricker", "a": values})}), tmp_path)
    assert (tmp_path / "draws.csv").read_text().split()[1:] == [f"ricker,{value!r}" for value in values]
