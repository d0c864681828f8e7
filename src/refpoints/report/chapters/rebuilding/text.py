"""The numbers of a rebuilding plan."""

import math
from functools import partial

import pandas as pd

from refpoints.report.chapters import production_forecast
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.chapters.option_names import scenario_used
from refpoints.report.chapters.rebuilding import findings
from refpoints.report.chapters.rebuilding.figures import draw_years
from refpoints.report.model.content import Block, Column, Figure, Source, Table, cited, paragraph
from refpoints.report.model.context import Chapter, Dossier
from refpoints.report.model.quantities import BLANK, MISSING, rounded, whole
from refpoints.tables import Result
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

GUIDELINES = Source(
    ["DFO"],
    2021,
    "DFO. 2021. Science guidelines to support development of rebuilding plans for Canadian fish stocks. DFO "
    "Can. Sci. Advis. Sec. Sci. Advis. Rep. 2021/006.",
)
_NOTES = {"highest": Text("Highest"), "last": Text("Last known")}


def chapter(analysis: Dossier) -> Chapter:
    result = analysis.results["rebuilding"]
    finding = findings.headline(result)
    lead = cited(findings.timeline(result, analysis), "figure-rebuilding")
    highest = findings.highest(result, analysis) or Text(
        "No highest constant catch that meets the timeline was found."
    )
    levels = analysis.limit, result.one(name="Brebuild").value
    figure = Figure(
        "figure-rebuilding",
        Text(
            "Median SSB, and the chance that SSB is at or above the rebuilding target. The band holds 90% of "
            "the replicates with no fishing. The highest catch and F are those that meet the timeline, if "
            "any do."
        ),
        Text("Line charts of SSB and of the chance of being at the rebuilding target, by year."),
        partial(draw_years, result.tables["years"], *levels, analysis.settings.rebuilding.reach_probability),
    )
    blocks: list[Block] = [
        paragraph(findings.headline(result, with_timeline=False), findings.breach(result)),
        paragraph(findings.target(result, analysis), lead),
        paragraph(cited(highest, "table-rebuilding-catch", "table-rebuilding-f")),
        *(_table(result, control, analysis) for control in ("catch", "f")),
        figure,
    ]
    return Chapter(
        Text("Rebuilding"),
        Text("a rebuilding analysis"),
        [_methods(result, analysis)],
        blocks,
        finding,
        tests_points=True,
    )


def _methods(result: Result, analysis: Dossier) -> Block:
    return paragraph(
        Text(
            "Following {source}, the limit is breached if SSB is more likely than not to be at or below "
            "{limit_name}, in the last assessed year or after one year with no catch.",
            source=GUIDELINES,
        )
        if "by_status" not in result.tables["plan"]
        else None,
        Text(
            "The stock was projected in {n:,d} replicates. Each has its own stock–recruit curve, its own run "
            "of recruitment from the last residual, and its own draw of the assessment's error.",
            n=int(result.tables["plan"].replicates.iloc[0]),
        )
        if not analysis.kind.by_model
        else production_forecast.rebuilt(analysis, result),
        scenario_used(result.estimates[0].scenario),
        Text(
            "The stock counts as at the target when SSB is at or above it with a chance of {needed:.0%}. "
            "Tmin is the time that this takes with no fishing.",
            needed=analysis.settings.rebuilding.reach_probability,
        ),
    )


def _table(result: Result, control: str, analysis: Dossier) -> Table:
    plan, options = result.tables["plan"].iloc[0], result.tables["options"]
    rows, first = options[options.control == control], int(plan.first_year)
    years = {
        "first": first,
        "end": int(plan.deadline),
        "soon": first + analysis.settings.rebuilding.decline_years,
    }
    if control == "catch":
        own = (Column(Text("Catch (t)"), numeric=True), [rounded(value) for value in rows.value])
        last = _percents(Text("Catch taken (%)"), rows.p_taken)
        caption = Text(
            "Chances under each constant catch from {first}: that SSB is at the target and above "
            "{limit_name} in {end}, that it is lower in {soon} than in {first}, and that the stock yields "
            "the catch in every year. A decline is preventable if it would not happen without fishing. A "
            "dash means that the target is not reached within the timeline. The highest option is the most "
            "that meets it.",
            **years,
        )
    else:
        own = (Column(Text("F"), numeric=True), [rounded(value, PER_YEAR) for value in rows.value])
        last = (Column(Text("Mean catch (t)"), numeric=True), [rounded(value) for value in rows.mean_catch])
        caption = Text(
            "The same chances under each constant F from {first}. The mean catch is that of the years before "
            "{end}, in the median replicate.",
            first=first,
            end=years["end"],
        )
    reached = [MISSING if math.isnan(year) else whole(year) for year in rows.year_reached]
    columns: Columns = [
        (Column(Text("Option")), [_NOTES.get(option, BLANK) for option in rows.option]),
        own,
        _percents(Text("At target (%)"), rows.p_target),
        (Column(Text("Year reached"), numeric=True), reached),
        _percents(Text("Above {limit_name} (%)"), rows.p_above_blim),
        _percents(Text("Decline (%)"), rows.p_decline),
        _percents(Text("Preventable (%)"), rows.p_preventable_decline),
        last,
    ]
    return by_columns(f"table-rebuilding-{control}", caption, columns, keep=len(columns))


def _percents(header: Text, shares: pd.Series) -> tuple[Column, list[Text]]:
    return Column(header, numeric=True), [whole(round(100 * share)) for share in shares]
