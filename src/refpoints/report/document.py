"""The order of the report."""

from collections.abc import Mapping
from dataclasses import replace
from pkgutil import resolve_name
from typing import Any, cast

from refpoints.report.chapters import chapters_of
from refpoints.report.model.content import Code, Document, Items, Section, Verbatim, pruned, sources
from refpoints.report.model.context import Advice, Chapter, Dossier
from refpoints.report.sections import (
    comparison,
    data,
    decisions,
    discussion,
    glossary,
    index_advice,
    printed_points,
    production_fit,
    rejections,
    series_alone,
    settings,
    summary,
    summary_page,
)
from refpoints.text import Text

# The title, the main sections, and the appendices that hold data and results.
_Contents = tuple[Text, list[Section], list[Section]]


def compose(analysis: Dossier, provenance: Mapping[str, Any]) -> Document:
    by_stage = chapters_of(analysis)
    title, body, supporting = resolve_name(analysis.kind.contents)(analysis, by_stage)
    back = [
        *supporting,
        *_with_content(
            Section(Text("Settings"), settings.blocks(analysis), "appendix-settings"),
            Section(Text("Glossary"), [glossary.table(analysis, [*body, *supporting])], "appendix-glossary"),
            Section(Text("Provenance"), settings.provenance(provenance), "appendix-provenance"),
        ),
    ]
    cited = Items([Verbatim(source.entry) for source in sources([*body, *back])], bullets=False)
    version = Code(str(provenance["version"]))
    return Document(
        title=title,
        series=analysis.framework.series,
        paper=analysis.framework.paper,
        imprint=[
            Text("Version {version}, computed and written by refpoints.", version=version),
            Text("Cite as: {title}. Research document, version {version}.", title=title, version=version),
        ],
        sections=[*body, *_with_content(Section(Text("References cited"), [cited], "references"))],
        appendices=back,
    )


def of_assessment(analysis: Dossier, by_stage: Mapping[str, Chapter]) -> _Contents:
    chapters = list(by_stage.values())
    before = {stage: chapter for stage, chapter in by_stage.items() if not chapter.tests_points}
    tests = [
        Section(chapter.title, [*chapter.methods, *chapter.results], f"tests-{stage}")
        for stage, chapter in by_stage.items()
        if chapter.tests_points
    ]
    advice = resolve_name(analysis.framework.chapter)(analysis)
    body = _with_content(
        summary_page.of_assessment(analysis, by_stage, advice),
        Section(Text("Abstract"), summary.abstract(analysis, chapters, advice), "abstract"),
        Section(Text("Introduction"), summary.introduction(analysis, chapters, advice), "introduction"),
        Section(Text("Data"), data.blocks(analysis), "data"),
        Section(Text("Methods"), _parts(before, "methods"), "methods"),
        Section(Text("Results"), _parts(before, "results"), "results"),
        Section(Text("What was rejected, and why"), rejections.blocks(analysis, chapters), "rejected"),
        Section(Text("Reference points"), summary.reference_points(analysis, advice), "reference-points"),
        Section(Text("The choice of {limit_name}"), decisions.blocks(analysis), "decision"),
        Section(Text("The reference points in use"), tests, "tests"),
        Section(Text("Comparison"), comparison.blocks(analysis), "comparison"),
        Section(Text("The assessment's own points"), printed_points.blocks(analysis), "printed-points"),
        Section(Text("Discussion"), discussion.blocks(analysis, advice), "discussion"),
    )
    supporting = _with_content(
        Section(Text("Assessment data"), data.tables(analysis), "appendix-data"),
        _details(
            analysis,
            by_stage,
            advice,
            Section(Text("Comparison"), comparison.details(analysis), "details-comparison"),
        ),
    )
    title = Text("Precautionary reference points for {stock}", stock=analysis.name)
    return title, body, supporting


def of_series(analysis: Dossier, by_stage: Mapping[str, Chapter]) -> _Contents:
    if not analysis.selection.points:
        return of_index(analysis, by_stage)
    advice = resolve_name(analysis.framework.chapter)(analysis)
    if analysis.selection.tables["harvest_rule"].empty:
        kept = [block for block in advice.blocks if getattr(block, "key", "") != "harvest-rule"]
        advice = replace(advice, blocks=kept)
    chapters = {"limits": series_alone.chapter(analysis), **by_stage}
    # The abstract gives the finding of each such chapter, and so any catch advice.
    found = [replace(chapter, tests_points=True) for chapter in chapters.values()]
    body = _with_content(
        summary_page.of_assessment(analysis, by_stage, advice),
        Section(Text("Abstract"), summary.abstract(analysis, found, advice), "abstract"),
        Section(Text("Introduction"), series_alone.introduction(analysis, advice), "introduction"),
        Section(Text("Data"), series_alone.data(analysis), "data"),
        Section(Text("Methods"), _parts(chapters, "methods"), "methods"),
        Section(Text("Results"), _parts(chapters, "results"), "results"),
        Section(Text("Reference points"), summary.reference_points(analysis, advice), "reference-points"),
        Section(Text("The choice of {limit_name}"), decisions.blocks(analysis), "decision"),
        Section(Text("Discussion"), series_alone.discussion(analysis), "discussion"),
    )
    supporting = _with_content(
        Section(Text("The series"), series_alone.tables(analysis), "appendix-data"),
        _details(analysis, chapters, advice),
    )
    return Text("Precautionary reference points for {stock}", stock=analysis.name), body, supporting


def of_production(analysis: Dossier, by_stage: Mapping[str, Chapter]) -> _Contents:
    advice, model = resolve_name(analysis.framework.chapter)(analysis), production_fit.chapter(analysis)
    chapters = [model, *by_stage.values()]
    tests = [
        Section(one.title, [*one.methods, *one.results], f"tests-{name}") for name, one in by_stage.items()
    ]
    body = _with_content(
        summary_page.of_assessment(analysis, by_stage, advice),
        Section(Text("Abstract"), summary.abstract(analysis, chapters, advice), "abstract"),
        Section(Text("Introduction"), production_fit.introduction(advice), "introduction"),
        Section(Text("Data"), production_fit.data(analysis), "data"),
        Section(Text("Methods"), model.methods, "methods"),
        Section(Text("Results"), model.results, "results"),
        Section(Text("Reference points"), summary.reference_points(analysis, advice), "reference-points"),
        Section(Text("The choice of {limit_name}"), decisions.blocks(analysis), "decision"),
        Section(Text("The reference points in use"), tests, "tests"),
        Section(Text("Comparison"), comparison.blocks(analysis), "comparison"),
        Section(Text("Discussion"), production_fit.discussion(analysis), "discussion"),
    )
    others = Section(Text("Comparison"), comparison.details(analysis), "details-comparison")
    supporting = _with_content(
        Section(Text("Assessment data"), [production_fit.series_table(analysis)], "appendix-data"),
        _details(analysis, by_stage, advice, others),
    )
    return Text("Precautionary reference points for {stock}", stock=analysis.name), body, supporting


def _details(analysis: Dossier, chapters: Mapping[str, Chapter], advice: Advice, *more: Section) -> Section:
    return Section(
        Text("Detailed results"),
        [
            *_parts(chapters, "details"),
            Section(Text("Reference points"), advice.details, "details-reference-points"),
            Section(Text("The choice of {limit_name}"), decisions.details(analysis), "details-decision"),
            *more,
        ],
        "appendix-details",
    )


def of_index(analysis: Dossier, by_stage: Mapping[str, Chapter]) -> _Contents:
    body = _with_content(
        summary_page.of_index(analysis),
        Section(Text("Abstract"), index_advice.abstract(analysis), "abstract"),
        Section(Text("Introduction"), index_advice.introduction(analysis), "introduction"),
        Section(Text("Data"), index_advice.data(analysis), "data"),
        Section(Text("Methods"), _parts(by_stage, "methods"), "methods"),
        Section(Text("Results"), _parts(by_stage, "results"), "results"),
        Section(Text("Discussion"), index_advice.discussion(analysis), "discussion"),
    )
    details = Section(Text("Detailed results"), _parts(by_stage, "details"), "appendix-details")
    return Text("Catch advice for {stock}", stock=analysis.name), body, _with_content(details)


def _parts(chapters: Mapping[str, Chapter], part: str) -> list[Section]:
    return [
        Section(chapter.title, getattr(chapter, part), f"{part}-{stage}")
        for stage, chapter in chapters.items()
    ]


def _with_content(*sections: Section) -> list[Section]:
    return cast(list[Section], pruned(sections))
