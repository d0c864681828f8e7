"""The sections of a stock that has catch advice from a survey index, and no reference points."""

from refpoints.report.chapters.index_rules.text import advised, working
from refpoints.report.model.content import Block, Items, Section, See, Verbatim, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import span
from refpoints.report.sections import caveats
from refpoints.text import Text

# The most words of the analyst's first note that the abstract has room for.
_NOTE_WORDS = 150
RULES_ASSUME = Text(
    "The rules assume that the index is proportional to the stock, and that the catches are complete. "
    "Their advice is not an estimate of the maximum sustainable yield, and its risk to this stock is "
    "not known."
)


def abstract(analysis: Dossier) -> list[Block]:
    opening = Text(
        "This document gives catch advice for {stock} from a survey index and catches. With no assessment, "
        "the stock has no reference points, and its status is unknown.",
        stock=analysis.name,
    )
    ran, caveat = analysis.ran("index_rules"), caveats.main_caveat(analysis)
    answer = [advised(analysis), *working(analysis)] if ran else [Text("No method of estimation was run.")]
    notes = [
        Verbatim(note)
        if len(note.split()) <= _NOTE_WORDS
        else Text("The analyst's notes, given with the data, also apply.")
        for note in analysis.settings.notes[:1]
    ]
    return [
        paragraph(opening, *answer),
        paragraph(caveat and Text("One caveat matters most. {caveat}", caveat=caveat)),
        paragraph(*notes),
    ]


def introduction(analysis: Dossier) -> list[Block]:
    return [
        paragraph(
            Text(
                "Where the data cannot support an assessment, a rule can adjust the catch to the changes in "
                "a survey index. This document applies such rules to {stock}, for review.",
                stock=analysis.name,
            ),
            Text("{provenance} records what it was built from.", provenance=See("appendix-provenance")),
        )
    ]


def data(analysis: Dossier) -> list[Block]:
    assert analysis.stock.survey is not None
    years = Text("The survey index and the catches cover {years}.", years=span(analysis.stock.survey.year))
    return [paragraph(years), *(paragraph(Verbatim(note)) for note in analysis.settings.notes)]


def discussion(analysis: Dossier) -> list[Block]:
    return [paragraph(RULES_ASSUME), *caveat_sections(analysis)]


def caveat_sections(analysis: Dossier) -> list[Section]:
    warnings = [*caveats.on_results(analysis), *caveats.unsupported(analysis)]
    return [
        Section(Text("Caveats on the results"), [Items(warnings)], "caveats"),
        Section(Text("Assumptions about the data"), [Items(caveats.assumptions(analysis))], "assumptions"),
    ]
