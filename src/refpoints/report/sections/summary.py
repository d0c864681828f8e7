"""The abstract, the introduction and the adopted points."""

from collections.abc import Sequence

from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.model.content import Block, Column, See, Verbatim, cited, paragraph
from refpoints.report.model.context import Advice, Chapter, Dossier
from refpoints.report.model.quantities import BLANK, headed, interval, rounded, stated
from refpoints.report.sections.caveats import main_caveat
from refpoints.text import Text

# The limit is 400 words, and French runs about a fifth longer.
_MOST_WORDS = 320


def abstract(analysis: Dossier, chapters: Sequence[Chapter], advice: Advice) -> list[Block]:
    caveat = main_caveat(analysis)
    opening = paragraph(
        Text(
            "This document reports reference points for {stock} under {framework}.",
            stock=analysis.name,
            framework=advice.name,
        ),
        None if chapters else Text("No method of estimation was run."),
    )
    answer = [advice.status, *_answer(analysis)]
    closing: list[Text] = []

    def fits(text: Text | None) -> bool:
        """The analyst's own words, in a note or a verdict, can be of any length."""
        return len(str(paragraph(opening.text, *answer, *closing, text).text).split()) <= _MOST_WORDS

    for chapter in chapters:
        if chapter.tests_points and fits(chapter.finding):
            answer.append(chapter.finding)
    if caveat is not None:
        told = Text("One caveat matters most. {caveat}", caveat=caveat)
        closing.append(
            told if fits(told) else Text("The discussion lists caveats that qualify these results.")
        )
    elif analysis.kind.by_proxies:
        closing.append(Text("The main caveat is that the points are proxies, which no model has tested."))
    elif chapters:
        closing.append(
            Text("The main caveat is that the estimates take the assessment's model and biology as given.")
        )
    if notes := analysis.settings.notes:
        note = Verbatim(notes[0])
        closing.append(note if fits(note) else Text("The analyst's notes, given with the data, also apply."))
    # What the methods found matters most where the framework could not adopt it all.
    if not all(point.exists for point in analysis.selection.points):
        for chapter in chapters:
            if not chapter.tests_points and fits(chapter.finding):
                answer.append(chapter.finding)
    return [paragraph(*opening.sentences, *answer), *map(paragraph, closing)]


def _answer(analysis: Dossier) -> list[Text | None]:
    points = analysis.selection.points
    defined = [stated(point) for point in points if point.exists]
    undefined = [point.name for point in points if not point.exists]
    fixed = [point.name for point in points if analysis.is_fixed(point.name)]
    if not defined:
        return [Text("No reference point is defined.")]
    return [
        Text("The adopted values are {points} ({table}).", points=defined, table=See("table-points"))
        if len(defined) > 1
        else Text(
            "The only adopted value is {point} ({table}).", point=defined[0], table=See("table-points")
        ),
        Text("The analyst fixed {names}.", names=fixed) if fixed else None,
        Text("No value is adopted for {names}.", names=undefined) if undefined else None,
    ]


def introduction(analysis: Dossier, chapters: Sequence[Chapter], advice: Advice) -> list[Block]:
    return [
        paragraph(
            Text(
                "The precautionary approach holds a stock's spawning stock biomass (SSB) and its fishing "
                "mortality (F) against reference points: limits to avoid, and targets to aim for, which are "
                "often tied to the maximum sustainable yield (MSY)."
            ),
            Text("The analysis comprises {methods}.", methods=[chapter.summary for chapter in chapters])
            if chapters
            else None,
            Text(
                "{glossary} explains the symbols, and {provenance} records what the document was built from.",
                glossary=See("table-glossary"),
                provenance=See("appendix-provenance"),
            ),
        ),
        *advice.introduction,
    ]


def reference_points(analysis: Dossier, advice: Advice) -> list[Block]:
    points = advice.in_order(analysis.selection.points)
    if not points:
        return list(advice.blocks)
    columns = [
        (Column(advice.role_header), [advice.roles[point.name] for point in points]),
        (Column(Text("Reference point")), [headed(point) for point in points]),
        (Column(Text("Value"), numeric=True), [rounded(point.value, point.unit) for point in points]),
        (
            Column(Text("90% interval"), numeric=True),
            [interval(point) if advice.intervals else BLANK for point in points],
        ),
        (Column(Text("Technical basis"), prose=True), [point.basis for point in points]),
    ]
    caption = Text("Reference points under {framework}. F is per year.", framework=advice.name)
    table = by_columns("table-points", caption, columns, keep=3)
    missing = [point.name for point in points if not point.exists]
    lead = cited(scope(analysis, advice), table.key)
    lacking = Text("No value is adopted for {names}.", names=missing) if missing else None
    return [paragraph(lead, lacking), table, *advice.blocks]


def scope(analysis: Dossier, advice: Advice) -> Text:
    if any(analysis.is_fixed(p.name) for p in analysis.selection.points):
        return Text(
            "The points follow {framework}, except where the analyst fixed them.", framework=advice.name
        )
    return Text("The points follow {framework}.", framework=advice.name)
