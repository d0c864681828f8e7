import ast
import html
import re

import pytest

from refpoints.config.report import ReportSettings
from refpoints.pipeline.layout import library_files
from refpoints.registry.curves import model_name
from refpoints.report.build import write_report
from refpoints.report.document import compose
from refpoints.report.locale import FOLDER, catalogue, glossary, load_language
from refpoints.report.locale.audit import english_of, faults, missing, templates, text_calls, words
from refpoints.report.model.content import See, Verbatim
from refpoints.report.render.edition import Edition
from refpoints.report.render.inline import runs
from refpoints.report.render.maths import layout
from refpoints.text import Text
from tests import helpers
from tests.report.cases import CASES, PROVENANCE, analysis

FRENCH = load_language("fr")
ENTRIES = catalogue("fr")
TEMPLATES = templates()
ENGLISH_WORDS = "the|and|of|is|are|with|from|than|which|for|SSB|MSY|[BF] ?msy|B ?usr"


def shown(text, labels=None):
    """As a reader sees it, with _ before a subscript and ~ for a no-break space."""
    parts = ["_" * (run.style == "subscript") + run.text for run in runs(text, FRENCH, labels or {})]
    return "".join(parts).replace("\N{NBSP}", "~")


@pytest.mark.slow
def test_every_template_is_a_literal():
    # These rebuild a Text from another's template.
    copies = {
        ("text.py", "value['template']"),
        ("text.py", "template"),
        ("text.py", "text.template"),
        ("inline.py", "value.template"),
        ("authoring.py", "line.template"),
    }
    others = {(path.name, ast.unparse(node)) for path, node in text_calls() if type(node) is not ast.Constant}
    assert others <= copies


def test_every_template_has_a_translation():
    assert missing(TEMPLATES, ENTRIES) == []


def test_no_entry_is_stale():
    assert [key for key in ENTRIES if english_of(key) not in TEMPLATES] == []


def test_translations_keep_their_fields_and_follow_the_glossary():
    assert list(faults(ENTRIES, glossary("fr"))) == []


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("{n} years", "{m} ans"),
        ("{p:.0%}", "{p}"),
        ("the cautious zone", "la zone d’alerte"),
        ("above Fmsy", "au-dessus de Frms"),
        ("low SSB", "faible SSB"),
    ],
)
def test_a_changed_field_or_a_stray_term_is_a_fault(english, french):
    assert list(faults({english: french}, glossary("fr")))


def test_the_catalogue_has_french_punctuation():
    english = r"[\"“”']|\S:(?!\S)|«\S|\S»|(?<![\w,])\d+(%|\.\d)"
    assert [french for french in ENTRIES.values() if re.search(english, words(french))] == []


def test_a_missing_translation_falls_back_to_english_with_french_numbers():
    assert shown(Text("Untranslated {x} at {share:.1%}", x=12_345.0, share=0.051)) == (
        "Untranslated 12~300 at 5,1~%"
    )


def test_a_sentence_that_only_stored_results_hold_is_still_translated():
    retired = "the lengths linf and lc are not both set"
    assert retired not in TEMPLATES
    assert FRENCH.template(retired) != retired


def test_a_list_of_decimals_is_unambiguous():
    assert shown(Text("{x:g}", x=[0.2, 1, 1.5])) == "0,2; 1 et 1,5"
    assert shown(Text("{x}", x=[2, 1, 5])) == "2, 1 et 5"
    assert "text=';'" in repr(layout("min(a, 0.5)", FRENCH))


def test_symbols_are_localised_as_values_and_in_equations():
    names = ["Fmsy", "MSY", "SSB", "Blim", "Bmsy_p80", "MSYBtrigger", "F0.1"]
    assert [shown(Text("{name}", name=name)) for name in names] == (
        ["F_RMD", "RMD", "BSR", "B_lim", "B_RMD,p80", "RMD~B_décl", "F_0,1"]
    )
    assert re.findall(r"text='(\w+)'", repr(layout("SSB == B_msy", FRENCH))) == ["BSR", "B", "RMD"]


def test_a_users_words_are_never_localised():
    assert shown(Verbatim("SSB")) == "SSB"
    assert shown(Text("{scenario}", scenario="MSY")) == "MSY"
    rejected = Text("The analyst rejected {name}: “{why}”.", name="MSY", why="SSB: 0.5 of MSY, 5%")
    assert shown(rejected) == "L’analyste a rejeté RMD~: «~SSB: 0.5 of MSY, 5%~»."


def test_a_fragment_takes_the_form_that_its_sentence_asks_for():
    curves = [model_name(model) for model in ("ricker_hfree", "hockey_stick", "spline")]
    assert [shown(Text("{names} with the {model} curve", names="F", model=curve)) for curve in curves] == [
        "F avec la courbe de Ricker (h libre)",
        "F avec la courbe en bâton de hockey",
        "F avec la courbe spline",
    ]
    assert shown(See("t"), {"t": Text("Table {number}", number="1")}) == "tableau~1"


def test_the_catalogue_counts_in_the_reports_fingerprint():
    assert set((FOLDER / "fr").iterdir()) <= set(library_files().values())


@pytest.mark.slow
def test_each_report_has_the_stocks_name_and_notes_in_its_own_language(tmp_path):
    of, report = analysis("no methods"), ReportSettings(formats=["html"], languages=["en", "fr"])
    french = {"name": "Morue grise", "notes": ["Un doute."]}
    settings = helpers.settings(methods=[], name="Grey cod", notes=["A doubt."], french=french)
    write_report("cod", of.stock, settings, of.results, report, PROVENANCE, tmp_path)
    for code, own in {"en": {"Grey cod", "A doubt."}, "fr": {"Morue grise", "Un doute."}}.items():
        page = (tmp_path / f"report.{code}.html").read_text(encoding="utf-8")
        assert set(re.findall(r"Grey cod|A doubt\.|Morue grise|Un doute\.", page)) == own


def test_a_note_cannot_be_left_out_of_the_french():
    with pytest.raises(ValueError, match="differ in length"):
        helpers.settings(notes=["One.", "Two."], french={"notes": ["Une."]})


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_a_french_report_holds_no_english_and_its_references_agree_in_gender(case, tmp_path):
    of, report = analysis(case), ReportSettings(formats=["html"], languages=["fr"])
    write_report("cod", of.stock, of.settings, of.results, report, PROVENANCE, tmp_path)
    page = (tmp_path / "report.fr.html").read_text(encoding="utf-8")
    assert '<html lang="fr"' in page
    # Publications keep their own titles, and settings their keys.
    left_out = r'<(style|script|code)\b.*?</\1>|<section id="references".*?</section>'
    text = html.unescape(re.sub(r"<[^>]+>", " ", re.sub(left_out, " ", page, flags=re.DOTALL)))
    assert re.findall(rf".{{0,30}}\b(?:{ENGLISH_WORDS})\b.{{0,30}}", text) == []
    discord = (
        r"\b(?:(?:le|du|au)\s+(?:figure|annexe|équation)|la\s+(?:tableau|annexe|équation)|l’\s*(?:fig|tab))"
    )
    assert re.findall(discord, text, re.IGNORECASE) == []


def test_the_glossary_is_in_french_order():
    edition = Edition(compose(analysis(next(iter(CASES))), PROVENANCE), load_language("fr"))
    (section,) = (section for section in edition.sections if section.key == "appendix-glossary")
    symbols = [edition.plain(row[0]) for row in section.blocks[0].rows]
    assert symbols.index("BSR") < symbols.index("F")
    assert symbols == sorted(symbols, key=str.casefold)
