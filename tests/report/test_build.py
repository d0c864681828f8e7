import html
import re
from dataclasses import replace
from functools import cache

import pytest

from refpoints.config.report import ReportSettings
from refpoints.report.build import write_report
from refpoints.report.document import compose
from refpoints.report.frameworks import dfo
from refpoints.report.model.content import Figure, Paragraph, Section, Table, walk
from refpoints.report.model.quantities import stated
from refpoints.report.sections import discussion
from refpoints.tables.storage import read_result, write_result
from refpoints.text import caution, grave, note
from tests.report.cases import CASES, EVERY_CASE, PROVENANCE, analysis, everything, part, said, with_selection
from tests.report.stored_page import RAW_VALUE


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The folder of a case's report, which is written once."""

    @cache
    def folder_of(case):
        build(analysis(case), folder := tmp_path_factory.mktemp("report"))
        return folder

    return folder_of


def build(of, folder, formats=("html", "pdf")):
    write_report(
        "cod", of.stock, of.settings, of.results, ReportSettings(formats=formats), PROVENANCE, folder
    )
    return (folder / "report.en.html").read_text(encoding="utf-8")


def squeezed(text):
    return re.sub(r"[\s_,]", "", str(text))


def prose(case):
    document = compose(analysis(case), PROVENANCE)
    return " ".join(str(block.text) for block in walk(document.sections) if isinstance(block, Paragraph))


def titles(case):
    return [str(section.title) for section in compose(analysis(case), PROVENANCE).sections]


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_any_stock_gets_a_report_with_every_point_and_warning_and_no_nan(case, built):
    page = (built(case) / "report.en.html").read_text(encoding="utf-8")
    words = html.unescape(re.sub(r"<style>.*</style>|<script.*</script>|<[^>]+>", "", page, flags=re.DOTALL))
    selection = analysis(case).selection
    for text in [*selection.warnings, *(point.basis for point in selection.points)]:
        assert squeezed(text.render()) in squeezed(words)
    assert not re.search(RAW_VALUE, words)
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    assert not re.search(r'<script(?! data-words)|(src|href)="(?!#|data:)', page)
    assert (built(case) / "report.en.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_stored_results_give_the_same_report_as_those_in_memory(tmp_path, built):
    whole = analysis("whole")
    for stage, result in whole.results.items():
        write_result(result, tmp_path / stage)
    stored = replace(whole, results={stage: read_result(tmp_path / stage) for stage in whole.results})
    assert build(stored, tmp_path / "stored", ["html"]) == (built("whole") / "report.en.html").read_text(
        "utf-8"
    )
    assert [path.name for path in (tmp_path / "stored").iterdir()] == ["report.en.html"]


def test_the_abstract_is_short_and_holds_the_answer():
    whole = analysis("whole")
    abstract = said(whole, "abstract")
    assert len(abstract.split()) <= 400
    assert all(str(stated(point)) in abstract for point in whole.selection.points)
    assert f"{whole.selection.tables['status'].zone[0]} zone" in abstract


@pytest.mark.slow
def test_the_abstract_says_which_points_were_fixed():
    assert "The analyst fixed Blim, Bpa and Fmsy." in prose("ices")


@pytest.mark.slow
def test_a_method_that_did_not_run_is_not_described():
    assert "EqSim" in prose("whole")
    assert "EqSim" not in prose("series only")
    assert "Ricker" not in prose("at-age only")
    assert not {"Methods", "Results"} & set(titles("no methods"))


@pytest.mark.parametrize("case", EVERY_CASE)
def test_the_text_refers_to_every_figure_and_table(case):
    blocks = everything(analysis(case))
    text = " ".join(str(block.text) for block in blocks if isinstance(block, Paragraph))
    keys = {block.key for block in blocks if isinstance(block, Figure | Table) and "summary" not in block.key}
    assert {key for key in keys if key not in text} <= {"table-inputs"}


@pytest.mark.slow
def test_the_eqsim_text_follows_its_settings():
    text = prose("eqsim options")
    assert "for 120 years" in text
    assert "keeps the last 30 years" in text
    assert "no error about" in text
    assert "maximises the median catch" in text


@pytest.mark.parametrize("case", EVERY_CASE)
def test_every_section_has_content_and_a_key_of_its_own(case):
    sections = [block for block in everything(analysis(case)) if isinstance(block, Section)]
    assert all(section.blocks and section.key for section in sections)
    assert len({section.key for section in sections}) == len(sections)


def test_the_sections_keep_their_keys_and_order():
    keys = " ".join(section.key for section in compose(analysis("whole"), PROVENANCE).sections)
    assert keys == (
        "summary abstract introduction data methods results rejected reference-points decision tests "
        "comparison discussion references"
    )
    assert all(part(analysis("whole"), f"{name}-eqsim") for name in ("methods", "results", "details"))


def test_the_body_of_a_default_stock_leaves_the_diagnostics_to_the_appendices():
    sections = compose(analysis("whole"), PROVENANCE).sections
    decision = [block.key for block in part(analysis("whole"), "decision").blocks[1:]]
    assert decision == ["table-decision", "figure-decision"]
    body = list(walk([section for section in sections if section.key not in ("summary", "decision")]))
    on_productivity = ["figure-productivity", "table-years"]
    body = [block for block in body if getattr(block, "key", "") not in on_productivity]
    assert sum(isinstance(block, Figure) for block in body) <= 8
    assert sum(isinstance(block, Table) for block in body) <= 6
    assert len(prose("whole").split()) <= 2000


@pytest.mark.parametrize("case", ["whole", "ices", "nafo"])
@pytest.mark.slow
def test_each_framework_shows_the_history_the_phase_plot_and_the_rule(case):
    keys = {
        block.key for block in walk([part(analysis(case), "reference-points")]) if isinstance(block, Figure)
    }
    assert keys == {"figure-history", "figure-phases", "figure-rule"}


def test_the_main_caveat_is_the_gravest_and_data_assumptions_stand_apart():
    assumed = note(
        "numbers_unit_assumed", "The data do not give the unit of numbers; thousands of fish were assumed."
    )
    default = caution(
        "policy_default", "No credible estimate gives Busr, so the policy's default of 0.8 Bmsy is used."
    )
    order = grave("points_out_of_order", "Blim (2) is above Busr (1). Review both before they are used.")
    of = with_selection(analysis("no methods"), warnings=[assumed, default, order])
    of = replace(of, stock=replace(of.stock, warnings=(assumed,)))
    abstract = said(of, "abstract")
    assert [str(text) in abstract for text in (assumed, default, order)] == [False, False, True]
    assert part(of, "caveats").blocks[0].items == [order, default]
    assert part(of, "assumptions").blocks[0].items == [assumed]


@pytest.mark.parametrize("case", EVERY_CASE)
def test_the_abstract_stays_within_400_words_however_much_the_analyst_writes(case):
    long = "word " * 500
    of = with_selection(
        analysis(case), warnings=[caution("analyst_accepted", "The analyst accepted Bloss: {why}", why=long)]
    )
    abstract = said(replace(of, settings=of.settings.model_copy(update={"notes": [long]})), "abstract")
    assert len(abstract.split()) <= 400
    assert "The analyst's notes" in abstract


@pytest.mark.slow
def test_one_table_gives_the_reason_for_every_rejected_limit_and_fmsy():
    of = analysis("nothing credible")
    rows = [*of.selection.select(method="limits"), *of.selection.select(name="Fmsy")]
    reasons = {row.reason for row in rows if row.credible is False}
    assert reasons
    assert reasons <= {row[-1] for row in part(of, "table-rejected").rows}


@pytest.mark.parametrize(("ssb", "words"), [(0.5, "below every"), (1, "lies among them"), (2, "above every")])
def test_the_discussion_sets_the_stock_against_the_credible_limits(ssb, words):
    of = analysis("whole")
    rows = [
        replace(row, value=value, credible=True)
        for row, value in zip(of.selection.select(method="limits"), (0.8, 1.2), strict=False)
    ]
    others = [row for row in of.selection.estimates if row.method != "limits"]
    tables = {**of.selection.tables, "status": of.selection.tables["status"].assign(ssb=ssb)}
    changed = with_selection(of, estimates=[*rows, *others], tables=tables)
    blocks = discussion.blocks(changed, dfo.advice(changed))
    assert words in str(blocks[0].text)


@pytest.mark.slow
def test_the_appendices_hold_only_the_settings_and_symbols_in_use():
    settings = [[str(cell) for cell in row] for row in part(analysis("eqsim options"), "table-settings").rows]
    assert any(row[:2] == ["eqsim", "Set"] and "years: 120" in row[2] for row in settings)
    assert "plotmsy" not in {row[0] for row in settings}
    symbols = {
        case: {str(row[0]) for row in part(analysis(case), "table-glossary").rows}
        for case in ("whole", "series only")
    }
    assert {"Fcrash", "Fmax"} <= symbols["whole"] - symbols["series only"]


def test_only_the_papers_of_the_methods_that_ran_are_cited():
    authors = [
        str(item).split(",")[0].split(".")[0] for item in part(analysis("ices"), "references").blocks[0].items
    ]
    assert authors == ["Buckland", "ICES"]
