"""The answer on one sheet. It is also a document of its own, so it refers to nothing beyond itself."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from refpoints.registry.stages import STAGES
from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.chapters.index_rules import advice_sheet
from refpoints.report.chapters.index_rules import text as index_rules
from refpoints.report.chapters.rebuilding import findings as rebuilding
from refpoints.report.chapters.recruitment.figures import draw_overview
from refpoints.report.chapters.steepness.figures import adopted_curve
from refpoints.report.frameworks.harvest import by_harvest_rate
from refpoints.report.frameworks.status import Landmarks, history_figure, latest, without_risks, zone_in_doubt
from refpoints.report.frameworks.status_figures import Marks
from refpoints.report.headlines import FORECAST, advised, rows_of
from refpoints.report.model.content import (
    Abreast,
    Block,
    Column,
    Figure,
    Listing,
    Section,
    Table,
    Verbatim,
    cited,
    paragraph,
    sentences,
)
from refpoints.report.model.context import Advice, Chapter, Dossier
from refpoints.report.model.quantities import headed, interval, rounded
from refpoints.report.sections import agenda, summary
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text

KEY = "summary"
# What the sheet has room for: decisions, characters of a note or of a point's basis, and inches of a panel.
_MOST_DECISIONS, _LONGEST_NOTE, _LONGEST_BASIS = 5, 400, 200
_WHOLE_HEIGHT, _HALF_HEIGHT = 1.6, 0.8


def of_assessment(analysis: Dossier, chapters: Mapping[str, Chapter], advice: Advice) -> Section:
    table = _points(analysis, advice)
    status = advice.status or Text("The data hold no series of SSB, so the stock's status is unknown.")
    scope = summary.scope(analysis, advice)
    return _page(
        analysis,
        paragraph(
            status,
            zone_in_doubt(analysis),
            without_risks(analysis),
            cited(scope, table.key) if table.rows else None,
        ),
        table,
        *_figures(
            analysis, Landmarks(advice.trigger, advice.target, (analysis.framework.limit_f,)).marks(analysis)
        ),
        Section(Text("Catch"), [paragraph(*_catch(analysis, chapters))], "summary-catch"),
    )


def of_index(analysis: Dossier) -> Section:
    unknown = Text("With no assessment, the stock has no reference points, and its status is unknown.")
    if not analysis.ran("index_rules"):
        return _page(analysis, paragraph(Text("No method of estimation was run."), unknown))
    sheet = advice_sheet.of_advised_rule(analysis)
    steps = [] if sheet is None else [replace(advice_sheet.table(analysis, sheet), key="table-summary")]
    return _page(
        analysis,
        paragraph(index_rules.advised(analysis), *index_rules.working(analysis), unknown),
        replace(index_rules.index_figure(analysis), key="figure-summary-index"),
        *steps,
    )


def _page(analysis: Dossier, *blocks: Block) -> Section:
    decisions = agenda.decisions(analysis)
    shown, rest = decisions[:_MOST_DECISIONS], decisions[_MOST_DECISIONS:]
    # Those without room for their evidence are still put to the meeting.
    items = [[paragraph(one.text)] for one in shown]
    items += [[paragraph(*dict.fromkeys(one.asks for one in rest))]] if rest else []
    asked = [Listing(items, start=1)] if items else []
    return Section(
        Text("Summary"),
        [
            paragraph(_note(analysis)),
            *blocks,
            Section(Text("Decisions for the meeting"), asked, "summary-decisions"),
        ],
        KEY,
        one_sheet=True,
    )


def _note(analysis: Dossier) -> Text | None:
    """The first may say that the results are no advice, so it comes before them."""
    if not (notes := analysis.settings.notes):
        return None
    if len(notes[0]) > _LONGEST_NOTE:
        return Text("The analyst's notes, which the report gives with the data, qualify this page.")
    return Verbatim(notes[0])


def _points(analysis: Dossier, advice: Advice) -> Table:
    points = advice.in_order(analysis.selection.points)
    bases = [p.basis if len(str(p.basis)) <= _LONGEST_BASIS else Text("Given in the report") for p in points]
    columns = [
        (Column(Text("Point")), [headed(point) for point in points]),
        (Column(Text("Value"), numeric=True), [rounded(point.value, point.unit) for point in points]),
        (Column(Text("90% interval"), numeric=True), [interval(point) for point in points]),
        (Column(Text("Basis"), prose=True), bases),
    ]
    return by_columns("table-summary", Text("The reference points. F is per year."), columns, keep=2)


def _figures(analysis: Dossier, marks: Marks) -> list[Block]:
    figures = []
    if (series := analysis.stock.series) is not None and latest(analysis) is not None:
        # Beside the figure of recruits, F has its panel below that of SSB.
        stacked = np.isfinite(series.fbar).any() and np.isfinite(series.recruits).any()
        height = _HALF_HEIGHT if stacked else _WHOLE_HEIGHT
        figures.append(history_figure(analysis, marks, "figure-summary-history", height))
    tables = analysis.results["recruitment"].tables if "recruitment" in analysis.results else {}
    if "pairs" in tables and len(tables["pairs"]):
        shown = analysis.results["recruitment"]
        caption = Text("Recruits against SSB.")
        if len(tables.get("curves", ())):
            caption = Text("Recruits against SSB, with the stock–recruit curves.")
        if (curve := adopted_curve(analysis)) is not None:
            shown = replace(shown, tables={**tables, "curves": curve})
            caption = Text("Recruits against SSB, with the curve that gives the reference points.")
        figures.append(
            Figure(
                "figure-summary-recruitment",
                sentences(
                    caption,
                    None if tables["pairs"].used.all() else Text("Open points were not fitted."),
                ),
                Text("A scatter plot of recruits against SSB, with the curves and the biomass points."),
                partial(draw_overview, shown, marks.lines(SSB), _WHOLE_HEIGHT),
            )
        )
    return [Abreast(*figures)] if len(figures) == 2 else [*figures]


def _catch(analysis: Dossier, chapters: Mapping[str, Chapter]) -> list[Text | None]:
    """The one catch that the terminal and the index quote too. A depleted stock's rebuilding comes first."""
    row, plan = advised(partial(rows_of, analysis.results)), agenda.breached(analysis)
    said = [chapters["rebuilding"].finding] if plan else []
    if row is not None:
        said.append(chapters["catch_options" if row["rule"] == FORECAST else "index_rules"].finding)
    elif plan:
        said.append(rebuilding.highest_catch(analysis.results["rebuilding"]))
    else:
        said += _without_forecast(analysis)
    # A rule that fails its test is among the decisions.
    if "rule_test" in chapters and not agenda.raised(analysis, agenda.FAILED_RULE):
        said.append(chapters["rule_test"].finding)
    return said


def _without_forecast(analysis: Dossier) -> list[Text]:
    """That no catch was computed is not advice to catch nothing."""
    if analysis.unsound:
        return [Text("No catch is stated, because the points are not sound.")]
    if analysis.ran("catch_options"):
        why = Text("The forecast gives no figure for the catch under the rule.")
    elif "catch_options" in analysis.results or STAGES["catch_options"].lacks(analysis.kind):
        why = Text("The data do not support a forecast, so next year's catch was not computed.")
    else:
        why = Text("No forecast was run, so next year's catch was not computed.")
    now = latest(analysis)
    if analysis.kind.by_proxies:
        return [] if now is None or not now.f >= 0 else by_harvest_rate(analysis, now)
    if now is None or not now.f >= 0:
        return [why]
    rule = Text("At the SSB of {year}, the rule gives F = {f}.", year=now.period, f=rounded(now.f, PER_YEAR))
    return [rule, why]
