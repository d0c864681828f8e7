"""The page that answers first, and a body that is written for a reviewer."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from refpoints.config import StockSettings
from refpoints.config.report import DOCUMENTS, ReportSettings
from refpoints.report import headlines
from refpoints.report.build import write_report
from refpoints.report.document import compose
from refpoints.report.locale.audit import SOURCE, text_calls, words
from refpoints.report.model.content import Code, Items, Paragraph, Table, references, walk
from refpoints.report.model.quantities import as_given, interval, rounded
from refpoints.report.sections import agenda
from refpoints.tables.storage import read_result, write_result
from refpoints.text import Text, caution, grave
from tests import helpers
from tests.report.cases import EVERY_CASE, PROVENANCE, analysis, part, said, with_selection

HINTED = caution("stock_type_suggested", "The type is a judgement.", hint=Text("Set ices.stock_type."))


def config_keys():
    """Those that cannot be taken for plain words: any with an underscore, and any under its block."""
    schema = StockSettings.model_json_schema()
    blocks = [schema, *schema["$defs"].values()]
    names = {name for block in blocks for name in block.get("properties", {})}
    dotted = rf"(?:{'|'.join(schema['properties'])})\.(?:{'|'.join(names)})"
    return re.compile(rf"\b(?:{dotted}|{'|'.join(n for n in names if '_' in n)}|config|configured)\b")


KEYS = config_keys()


@pytest.mark.slow
def test_no_sentence_of_a_result_names_a_key_unless_it_is_a_hint():
    named = [
        (path, node)
        for path, node in text_calls()
        if path.parts[0] != "report" and KEYS.search(words(str(getattr(node, "value", ""))))
    ]

    def opening(path, node):
        lines = (SOURCE / path).read_text(encoding="utf-8").splitlines()
        return " ".join(lines[node.lineno - 2 : node.lineno])

    assert len(named) > 10
    assert [node.value for path, node in named if "hint=Text(" not in opening(path, node)] == []


@pytest.mark.parametrize("case", EVERY_CASE)
@pytest.mark.slow
def test_the_body_names_no_key(case):
    of = analysis(case)
    texts = []
    for block in walk(
        compose(with_selection(of, warnings=[*of.selection.warnings, HINTED]), PROVENANCE).sections
    ):
        texts += (
            [block.text] if isinstance(block, Paragraph) else block.items if isinstance(block, Items) else []
        )
        texts += [cell for row in block.rows for cell in row] if isinstance(block, Table) else []
        texts += [block.caption] if hasattr(block, "caption") else []
    assert HINTED in texts
    # A reference to another block renders as that block's key.
    assert [text for text in texts if KEYS.search(re.sub(r"\w+(-\w+)+", "", text.render()))] == []
    assert not any(isinstance(text, Code) for text in texts)


def test_a_hint_reaches_the_csv_file_and_the_settings_appendix_and_survives_storage(tmp_path):
    of = with_selection(analysis("no methods"), warnings=[HINTED])
    write_result(of.selection, tmp_path)
    assert "The type is a judgement. Set ices.stock_type." in (tmp_path / "warnings.csv").read_text("utf-8")
    assert read_result(tmp_path).warnings[0].hint == HINTED.hint
    assert [list(row) for row in part(of, "table-hints").rows] == [[HINTED, HINTED.hint]]


@pytest.mark.parametrize("case", EVERY_CASE)
def test_the_page_comes_first_holds_every_point_and_refers_to_nothing_beyond_itself(case):
    of = analysis(case)
    page = compose(of, PROVENANCE).sections[0]
    assert (page.key, page.one_sheet) == ("summary", True)
    assert references([page]) <= {getattr(block, "key", "") for block in walk([page])}
    cells = {cell for row in part(of, "table-summary").rows for cell in row}
    for point in of.selection.points:
        assert rounded(point.value, point.unit) in cells
        assert interval(point) in cells or not point.lower > 0


def test_a_grave_warning_of_any_code_is_the_first_decision():
    shift, fault = caution("years_matter", "It shifted."), grave("new", "The data are wrong.")
    found = agenda.decisions(with_selection(analysis("whole"), warnings=[shift, fault]))
    assert [str(decision.asks)[:12] for decision in found] == ["Resolve a fa", "Adopt Blim, ", "Decide which"]
    assert (found[0].evidence, found[2].evidence) == (fault, shift)


@pytest.mark.parametrize(
    ("case", "why"), [("whole", "No forecast was run"), ("series only", "The data do not support a forecast")]
)
def test_a_catch_that_was_not_computed_is_not_advice_to_catch_nothing(case, why):
    page = said(analysis(case), "summary")
    assert why in page
    assert "No catch is advised" not in page


def crowded(of):
    """With a long warning behind every question."""
    warnings = [caution(code, "{why}", why="Longish words. " * 20) for code in sorted(agenda.CODES)]
    return with_selection(of, warnings=warnings)


def test_a_decision_without_room_for_its_evidence_is_still_asked():
    of = crowded(analysis("whole"))
    assert all(str(question.asks) in said(of, "summary-decisions") for question in agenda.QUESTIONS)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_a_crowded_french_page_fits_one_sheet_alone_and_in_the_report_even_with_a_link_out(tmp_path):
    of = crowded(analysis("ices"))
    own = {"sections": {"summary": {"text": "See [](#table-points)."}}}
    settings = of.settings.model_copy(
        update={"notes": ["Longish words. " * 26], "document": helpers.settings(document=own).document}
    )
    report = ReportSettings(formats=["pdf"], languages=["fr"])
    paths = write_report(
        "cod", of.stock, settings, of.results, report, PROVENANCE, tmp_path, documents=DOCUMENTS
    )
    whole, alone = (
        subprocess.check_output(["pdftotext", path, "-"], text=True).split("\f")[:-1] for path in paths
    )
    assert [path.name for path in paths] == ["report.fr.pdf", "summary.fr.pdf"]
    assert len(alone) == 1
    assert all("Points de référence." in page and "See tableau" in page for page in (alone[0], whole[1]))


def test_a_whole_template_that_knows_no_pair_of_figures_still_gets_both(tmp_path):
    (tmp_path / "report.html.jinja").write_text(
        "{% for block in edition.sections[0].blocks %}{{ block | kind }} {% endfor %}"
    )
    of, own = analysis("series only"), helpers.settings(document={"templates": str(tmp_path)}).document
    settings, report = of.settings.model_copy(update={"document": own}), ReportSettings(formats=["html"])
    (page,) = write_report(
        "cod", of.stock, settings, of.results, report, PROVENANCE, tmp_path / "out", documents=["summary"]
    )
    assert "Table Figure Figure Section" in page.read_text()


def test_the_tac_table_keeps_the_corners_and_few_steps():
    of = analysis("whole")
    shown = [row[1] for row in part(of, "table-tac").rows]
    assert 5 <= len(shown) <= 13 < len(of.selection.tables["harvest_rule"])
    assert {rounded(of.selection.point(name)) for name in ("Blim", "Busr")} <= set(shown)


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([227823, 96150, np.nan], ["227,823", "96,150", "–"]),
        ([0.5, 0.0123, 0], ["0.5000", "0.0123", "0.0000"]),
        ([151.9 * 1000, 0.3 * 3 * 1000], ["151,900", "900"]),
        ([1 / 3, 2 / 3], ["0.333333", "0.666667"]),
    ],
)
def test_input_keeps_the_precision_that_it_came_in(values, shown):
    assert [str(text) for text in as_given(np.array(values, dtype=float))] == shown


@pytest.mark.parametrize(("until", "years"), [({"until": 2027}, "each of 2026 and 2027"), ({}, "2026")])
def test_the_headline_names_both_years_of_biennial_advice(until, years):
    row = {"rule": "rfb", "year": 2026, "catch": 2210.0, "adopted": True} | until
    lines = headlines.catch(lambda stage, _: [row] if stage == "index_rules" else [])
    assert lines == [f"Advised catch for {years}: 2,210 t (rule rfb)"]
