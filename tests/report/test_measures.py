"""A stock whose SSB is in eggs is the stock in tonnes, with every SSB multiplied and named anew."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from refpoints.config.report import ReportSettings
from refpoints.registry.stages import METHODS
from refpoints.report import display
from refpoints.report.build import write_report
from refpoints.report.document import compose
from refpoints.report.locale import load_language
from refpoints.report.model.content import Figure, Table, _all_texts, walk
from refpoints.report.model.context import Dossier
from refpoints.report.plotting.canvas import draw_figure
from refpoints.stages.running import analyse
from refpoints.tables.storage import all_tables
from refpoints.text import Text
from tests import every_method, helpers
from tests.report.cases import PROVENANCE

# So many that no catch can be taken for an SSB. A power of two leaves the arithmetic as it was.
EGGS_PER_TONNE = 2.0**20
BY_WEIGHT = r"(?<![\w’'/-])(t|kt|Mt|tonnes?|kg)\b(?![-’.]\w|\.-)"
AN_SSB = r"SSB|BSR|\bB(lim|msy|RMD|usr|PRS|pa|trigger|décl|tar|cible|loss|0)|SPR|[Bb]reakpoint|rupture|R/S"


@cache
def in_eggs():
    stock, settings = helpers.stock(), helpers.settings(**every_method.KEYS)
    weight = stock.at_age.stock_weight
    stock = helpers.with_at_age(stock, stock_weight=EGGS_PER_TONNE * weight, body_weight=weight)
    series = replace(stock.series, ssb=EGGS_PER_TONNE * stock.series.ssb)
    stock = replace(stock, series=series, ssb_measure="eggs")
    return Dossier("cod", stock, settings, analyse(stock, settings))


def ssbs_by_weight(words):
    """Where tonnes follow a number that only an SSB can be, or stand in the heading of one."""
    huge = rf"(?:\d{{1,3}}(?:[,\xa0]\d{{3}}){{3,}}|× 10\S+)\s{BY_WEIGHT}"
    heading = rf"(?:{AN_SSB})[^.,;()]{{0,25}}\([^()]*{BY_WEIGHT}\)"
    found = [match[0] for match in re.finditer(f"{huge}|{heading}", words)]
    return found if not re.match("MSY from|RMD depuis", words) else []


@pytest.mark.parametrize(
    "words", ["Blim = 70,000,000,000 t", "SSB in 2020 (t)", "BSR (kt)", "SSB per recruit (kg)", "Bmsy (t)"]
)
def test_the_search_for_tonnes_finds_them(words):
    assert ssbs_by_weight(words)


def test_a_sentence_takes_its_unit_from_the_language_or_else_is_in_tonnes():
    text = Text("the spline rises to a plateau at {ssb} {ssb_unit}", ssb=1500.0)
    assert str(text).endswith("1,500 t")
    assert text.render(load_language("fr", "million_eggs")).endswith("500 millions d’œufs")


def test_a_sentence_that_was_stored_with_its_tonnes_is_still_translated():
    text = Text("the spline rises to a plateau at {ssb} t", ssb=15.0)
    assert text.render(load_language("fr")) == "la spline atteint un plateau à 15,0 t"


@pytest.mark.slow
def test_an_estimate_is_in_eggs_exactly_if_it_grows_with_the_eggs_per_tonne():
    powers = {"eggs": 1, "eggs/thousand": 1, "1/eggs": -1, "thousands/eggs": -1}
    eggs, tonnes = in_eggs().selection, every_method.results()["selection"]
    assert {row.method for row in eggs.estimates} >= set(METHODS) - {"robustness"}
    for own, other in zip([*eggs.estimates, *eggs.points], [*tonnes.estimates, *tonnes.points], strict=True):
        expected = other.value * EGGS_PER_TONNE ** powers.get(own.unit, 0)
        np.testing.assert_allclose(own.value, expected, rtol=1e-3, err_msg=repr(own))


@pytest.mark.slow
def test_no_table_gives_an_ssb_in_tonnes():
    for result in in_eggs().results.values():
        for table in all_tables(result).values():
            cells = table.select_dtypes(exclude="number").to_numpy().ravel()
            assert [found for cell in set(map(str, cells)) for found in ssbs_by_weight(cell)] == []
            if "unit" in table:
                assert not any("SSB" in unit for unit in table.unit)
                assert not (table[table.unit == "t"].select_dtypes("number") > 1e8).any(axis=None)


@pytest.mark.slow
def test_eggs_give_no_tac_and_the_tables_say_why():
    for name in ("harvest_rule", "status"):
        table = in_eggs().selection.tables[name]
        assert table.tac.isna().all() and table.f.notna().all() and set(table.ssb_unit) == {"eggs"}
        assert str(table.reason.iloc[0]) == "SSB is in eggs, so a share of it is no catch"
    assert re.search(r"SSB [\d,]+ eggs in", display.of_analysis(in_eggs()).text())


@pytest.mark.slow
@pytest.mark.parametrize("code", ["en", "fr"])
def test_no_sentence_or_heading_gives_an_ssb_in_tonnes(code):
    document, language = compose(in_eggs(), PROVENANCE), load_language(code, "eggs")
    blocks = [*document.sections, *document.appendices]
    texts = {text.render(language) for text in _all_texts(blocks)}
    assert [found for words in texts for found in ssbs_by_weight(words)] == []
    assert [words for words in texts if re.search(r"\btonnes?\b", words)] == []
    for table in (block for block in walk(blocks) if isinstance(block, Table)):
        for row in table.rows:
            cells = [cell.render(language) for cell in row]
            for column, cell in zip(table.columns, cells, strict=True):
                if re.search(r"\((t|kg)\)", column.header.render(language) + cells[0]):
                    assert not ssbs_by_weight(f"{cell} t"), (table.key, cells)


@pytest.mark.slow
def test_no_axis_gives_an_ssb_in_tonnes():
    document = compose(in_eggs(), PROVENANCE)
    titles = set()
    for figure in (
        one for one in walk([*document.sections, *document.appendices]) if isinstance(one, Figure)
    ):
        for axes in draw_figure(figure.draw, load_language("en", "eggs")).axes:
            for axis in (axes.xaxis, axes.yaxis):
                title = re.sub(r"\$_\{\\mathrm\{(\w+)\}\}\$", r"\1", axis.get_label_text().replace("\n", " "))
                titles.add(title)
                if re.search(BY_WEIGHT, title):
                    assert not re.search(AN_SSB, title) and max(axis.get_view_interval()) < 1e8, figure.key
    assert "SSB (10⁹ eggs)" in titles


@pytest.mark.slow
def test_the_written_report_names_the_measure(tmp_path):
    stock = replace(helpers.series_only(*helpers.hockey_pairs()), ssb_measure="female_t")
    settings, report = helpers.settings(methods=[]), ReportSettings(formats=["html"], languages=["fr"])
    (page,) = write_report("cod", stock, settings, analyse(stock, settings), report, PROVENANCE, tmp_path)
    assert "BSR (t de femelles)" in page.read_text(encoding="utf-8")
