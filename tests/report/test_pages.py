"""Where things stand on the pages, read from the finished PDF."""

import csv
import io
import random
import re
import shutil
import subprocess
from functools import cache, partial
from itertools import groupby

import docx
import pytest

from refpoints.report.document import compose
from refpoints.report.model.content import Column, Figure, Section, Table, Verbatim, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.render.docx import render_docx
from refpoints.report.render.edition import Edition
from refpoints.report.render.html import render_html
from refpoints.report.render.pdf import render_pdf
from refpoints.text import ENGLISH
from tests import helpers
from tests.report import chart
from tests.report.specimen import PROVENANCE

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
MARGIN = 72


def pages_of(document):
    """For each page, its size and its words above the footer, each with the height of its foot."""
    pdf = render_pdf(Edition(document, ENGLISH))
    listing = subprocess.check_output(["pdftotext", "-tsv", "-", "-"], input=pdf).decode()
    rows = csv.DictReader(io.StringIO(listing), delimiter="\t", quoting=csv.QUOTE_NONE)
    pages = []
    for _, (page, *parts) in groupby(rows, key=lambda row: row["page_num"]):
        size = round(float(page["width"])), round(float(page["height"]))
        words = [
            (float(row["top"]) + float(row["height"]), row["text"]) for row in parts if row["level"] == "5"
        ]
        pages.append((size, sorted(word for word in words if word[0] < size[1] - MARGIN + 10)))
    return pages


def blank(inches, canvas):
    canvas.figure.set_size_inches(6.5, inches)


def filler(word, count):
    return paragraph(Verbatim(f"{word} " * count))


@cache
def crowded(paper):
    """Every word tells its kind and its section, as in figure-7-2."""
    rng, sections = random.Random(paper), []
    for section in range(24):
        blocks = [filler(f"text-{section}", rng.randint(10, 90))]
        for place in range(rng.randint(1, 4)):
            kind = rng.choice(["figure", "row", "text"])
            key = Verbatim(f"{kind}-{section}-{place}")
            if kind == "figure":
                blocks.append(Figure(key.content, key, key, partial(blank, rng.uniform(1.8, 3.2))))
            elif kind == "row":
                caption, rows = Verbatim(f"caption-{section}"), [[key]] * rng.choice([3, 6, 12, 45])
                blocks.append(Table(key.content, caption, [Column(Verbatim("Head"))], rows))
            else:
                blocks.append(filler(key, rng.randint(10, 90)))
        inner = Section(Verbatim(f"heading-{section}"), blocks)
        sections.append(inner if section % 3 else Section(inner.title, [inner]))
    pages = pages_of(chart.document(*sections, paper=paper))
    start = next(index for index, (_, words) in enumerate(pages) if any("text-" in word for _, word in words))
    return [
        (size, [word for word in words if re.match(r"[a-z]+-\d", word[1])]) for size, words in pages[start:]
    ]


@needs_poppler
@pytest.mark.parametrize("paper", ["letter", "a4"])
class TestACrowdedReport:
    def test_everything_stands_under_its_own_heading(self, paper):
        words = [word for _, words in crowded(paper) for _, word in words]
        sections = [int(word.split("-")[1]) for word in words]
        assert sections == sorted(sections)
        assert all(words[sections.index(number)] == f"heading-{number}" for number in range(24))
        assert sum(word.startswith("figure") for word in words) > 10

    def test_nothing_stands_between_the_rows_of_a_table(self, paper):
        runs = [word for word, _ in groupby(word for _, words in crowded(paper) for _, word in words)]
        tables = [word for word in runs if word.startswith("row")]
        assert len(tables) == len(set(tables)) > 10

    def test_no_page_ends_on_a_heading_or_a_tables_caption(self, paper):
        assert {words[-1][1].split("-")[0] for _, words in crowded(paper)} <= {"text", "figure", "row"}

    def test_no_page_has_a_large_hole(self, paper):
        holes = [
            (high - MARGIN - words[-1][0]) / (high - 2 * MARGIN) for (_, high), words in crowded(paper)[:-1]
        ]
        assert max(holes) < 1 / 3
        assert sum(holes) / len(holes) < 0.1


@needs_poppler
def test_a_tall_figure_takes_the_page_break_that_its_section_has_anyway():
    name = Verbatim("tall")
    blocks = [*[filler("before", 100)] * 8, Figure("f", name, name, partial(blank, 7.6))]
    pages = pages_of(chart.document(Section(name, blocks)))[2:]
    assert all(words[-1][0] > 600 for _, words in pages[:-1])


@needs_poppler
@pytest.mark.parametrize(("paper", "size"), [("letter", (612, 792)), ("a4", (595, 842))])
def test_an_overfull_sheet_is_one_page_between_the_title_and_the_contents(paper, size):
    rest = Section(Verbatim("Rest"), [filler("body", 1)])
    pages = pages_of(chart.document(chart.sheet(lines=24), rest, paper=paper))
    title, sheet, contents, body = ({word: foot for foot, word in words} for _, words in pages)
    assert {own for own, _ in pages} == {size}
    assert ("Cod" in title, "Contents" in contents, "body" in body) == (True, True, True)
    assert sheet["Summary"] < sheet["Candidates."] < sheet["Pairs."] < sheet["23."]


@needs_poppler
def test_a_sheet_alone_is_one_page_under_the_title():
    ((_, words),) = pages_of(chart.document(chart.sheet()))
    assert words[0][1] == "Cod"
    assert {"Version", "History.", "Pairs.", "Finding"} <= {word for _, word in words}


def test_word_and_html_have_the_paper_and_open_on_the_sheet_with_its_figures_abreast():
    rest = Section(Verbatim("Rest"), [filler("body", 1)])
    edition = Edition(chart.document(chart.sheet(), rest, paper="a4"), ENGLISH)
    word = docx.Document(io.BytesIO(render_docx(edition)))
    (page,), headings = word.sections, [one.text for one in word.paragraphs if "Heading" in one.style.name]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert headings == ["Summary", "Contents", "Rest"]
    assert [cell.text.strip() for cell in word.tables[1].rows[0].cells] == [
        "Figure 1. History.",
        "Figure 2. Pairs.",
    ]
    room = page.page_width - page.left_margin - page.right_margin
    assert sum(picture.width for picture in word.inline_shapes) < room
    assert [sum(column.width for column in table.columns) <= room for table in word.tables] == [True, True]
    html = render_html(edition).decode()
    assert html.index("size: a4") < html.index('id="summary"') < html.index('"abreast"') < html.index("<nav")


@pytest.mark.parametrize(
    ("framework", "paper", "csas"),
    [("dfo", "letter", True), ("ices", "a4", False), ("nafo", "letter", False)],
)
def test_the_framework_names_the_paper_and_only_dfo_is_csas_style(framework, paper, csas):
    stock, keys = helpers.stock(), {"framework": framework, "methods": []}
    analysis = Dossier("cod", stock, helpers.settings(**keys), helpers.results(stock, **keys))
    document = compose(analysis, PROVENANCE)
    assert (document.paper, "CSAS" in str(document.series)) == (paper, csas)
