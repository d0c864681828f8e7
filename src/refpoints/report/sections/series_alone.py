"""The sections of a stock whose points come from an index or a biomass alone."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from refpoints.advice.harvest_rule import status_span
from refpoints.methods.history import DECLINE, SHORTEST_PERIOD
from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.frameworks.status import zone_in_doubt
from refpoints.report.model.content import (
    Block,
    Column,
    Figure,
    See,
    Verbatim,
    cited,
    paragraph,
)
from refpoints.report.model.context import Advice, Chapter, Dossier
from refpoints.report.model.quantities import MISSING, as_given, rounded, span, whole, with_unit
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas
from refpoints.report.sections.index_advice import RULES_ASSUME, caveat_sections
from refpoints.stock.error import has_error
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Text


def _by_year(analysis: Dossier) -> pd.DataFrame:
    return analysis.results["limits"].tables["surplus_production"]


def _has_catch(analysis: Dossier) -> bool:
    return bool(_by_year(analysis).catch.notna().any())


def introduction(analysis: Dossier, advice: Advice) -> list[Block]:
    return [
        paragraph(
            Text(
                "The precautionary approach holds a stock against reference points: limits to avoid, and "
                "targets to aim for. With no model of the stock's productivity, they are proxies, taken from "
                "the history of its SSB. This document sets out such points for {stock}, for review.",
                stock=analysis.name,
            ),
            Text(
                "{glossary} explains the symbols, and {provenance} records what the document was built from.",
                glossary=See("table-glossary"),
                provenance=See("appendix-provenance"),
            ),
        ),
        *advice.introduction,
    ]


def data(analysis: Dossier) -> list[Block]:
    rows = _by_year(analysis)
    known, caught = rows.dropna(subset="ssb"), rows.dropna(subset="catch")
    low, high = known.loc[known.ssb.idxmin()], known.loc[known.ssb.idxmax()]
    extent = Text(
        "SSB is known in {n} of the years {years}. It ranges from {low} in {low_year} to {high} in "
        "{high_year}.",
        n=len(known),
        years=span(known.year.to_numpy()),
        low=rounded(low.ssb),
        low_year=int(low.year),
        high=with_unit(high.ssb, SSB),
        high_year=int(high.year),
    )
    catch = Text("The data hold no catch, so there is no removal reference.")
    if len(caught):
        catch = Text(
            "The catch of {years} ranges from {low} to {high}.",
            years=span(caught.year.to_numpy()),
            low=rounded(caught.catch.min()),
            high=Text("{number} {unit}", number=rounded(caught.catch.max()), unit=TONNES),
        )
    notes = [paragraph(Verbatim(note)) for note in analysis.settings.notes]
    return [paragraph(cited(extent, "table-series"), catch), *notes]


def tables(analysis: Dossier) -> list[Block]:
    rows, survey = _by_year(analysis), analysis.stock.survey
    assert survey is not None
    shown = [
        (Text("SSB ({ssb_unit})"), as_given(rows.ssb.to_numpy())),
        (Text("CV"), [Text("{value:sig2}", value=cv) if cv >= 0 else rounded(cv) for cv in survey.cv]),
        (Text("Catch (t)"), as_given(rows.catch.to_numpy())),
        (Text("F"), [rounded(f, PER_YEAR) for f in rows.f]),
        (Text("Surplus production (t)"), [rounded(value) for value in rows.production]),
    ]
    columns = [
        (Column(Text("Year")), [whole(year) for year in rows.year]),
        *((Column(header, numeric=True), _dashed(cells)) for header, cells in shown),
    ]
    return [by_columns("table-series", Text("The series by year."), columns, keep=2)]


def _dashed(cells: list[Text]) -> list[Text]:
    return [MISSING if str(cell) == str(MISSING) else cell for cell in cells]


def chapter(analysis: Dossier) -> Chapter:
    """It stands where the methods of estimation would."""
    title = Text("Proxies from the series")
    return Chapter(title, title, _methods(analysis), _production(analysis) if _has_catch(analysis) else [])


def _methods(analysis: Dossier) -> list[Block]:
    stock = analysis.stock
    # Not every framework has defaults for a series.
    by_default = analysis.selection.point(analysis.framework.bmsy) > 0
    biomass = paragraph(
        Text(
            "A point is a statistic of the series, such as the mean of a productive period, a named year, or "
            "the low from which the stock recovered."
        ),
        Text(
            "Where the analyst chose none, Bmsy is taken as half the highest SSB, and the other points as "
            "the framework's shares of it."
        )
        if by_default
        else None,
        Text("{table} gives each one's basis.", table=See("table-points")),
    )
    fishing = paragraph(
        Text("F is here a year's catch over its SSB, and not an instantaneous rate."),
        Text(
            "Unless the analyst chose it, the removal reference is the mean F of a productive period without "
            "decline: at least {n} years whose trend loses less than {loss:.0%} of their mean. The period of "
            "Bmsy is tried first. Next comes the longest whose mean is at least half the highest SSB, with "
            "no year below a quarter of it.",
            n=SHORTEST_PERIOD,
            loss=DECLINE,
        )
        if by_default
        else None,
    )
    status = paragraph(
        Text("The status rests on the mean SSB of {years}.", years=status_span(stock))
        if stock.status_places.size > 1
        else Text("The status rests on the SSB of {year}.", year=status_span(stock)),
        Text(
            "Intervals and probabilities come from random draws of the series' errors. They leave out the "
            "doubt about whether a proxy is the right one, which is often the greater."
        )
        if has_error(stock)
        else None,
    )
    return [biomass, *[fishing] * _has_catch(analysis), status]


def _production(analysis: Dossier) -> list[Block]:
    rows = _by_year(analysis)
    if not (is_production := rows.production.notna().any()):
        lead = Text(
            "Surplus production needs a biomass in the unit of the catch. The yearly change of SSB stands in "
            "for it: a productive period is one in which the stock held steady or grew while it was fished."
        )
        caption = Text("The catch, and the change of SSB from each year to the next.")
        said = []
    else:
        lead = Text(
            "A year's surplus production is its catch plus the change of SSB to the next year. A period in "
            "which it stayed high is a candidate for Bmsy, although errors in the series exaggerate its "
            "swings."
        )
        caption = Text("The catch, and the surplus production by year and against SSB.")
        said = _best_years(rows)
    figure = Figure(
        "figure-surplus",
        caption,
        Text("Bar charts of the catch and of the stock's growth by year."),
        partial(_draw_production, rows, bool(is_production)),
    )
    return [paragraph(cited(lead, figure.key), *said), figure]


def _best_years(rows: pd.DataFrame) -> list[Text]:
    means = rows.production.rolling(SHORTEST_PERIOD).mean()
    if means.isna().all():
        return []
    best = rows.loc[: means.idxmax()].tail(SHORTEST_PERIOD)
    return [
        Text(
            "It averaged {mean} t a year. The best {n} years running were {years}, with {best} t a year at a "
            "mean SSB of {ssb}.",
            mean=rounded(rows.production.mean()),
            n=SHORTEST_PERIOD,
            years=span(best.year.to_numpy()),
            best=rounded(means.max()),
            ssb=with_unit(best.ssb.mean(), SSB),
        )
    ]


def _draw_production(rows: pd.DataFrame, is_production: bool, canvas: Canvas) -> None:
    growth = rows.production if is_production else rows.change
    scale = (
        scales.tonnes(Text("Production"), growth.abs())
        if is_production
        else replace(scales.ssb(growth.abs(), Text("Change")), ssb=False)
    )
    axes = [(scales.YEAR, scales.tonnes(Text("Catch"), rows.catch)), (scales.YEAR, scale)]
    axes += [(scales.ssb(rows.ssb), scale)] * is_production
    catch, by_year, *against = canvas.panels(axes, height=1.35, above=0.1)
    for panel, values, colour in ((catch, rows.catch, style.GREY), (by_year, growth, style.BLUE)):
        known = np.isfinite(values)
        panel.axes.bar(rows.year[known], values[known], color=colour)
        panel.axes.set_xlim(rows.year.min() - 1, rows.year.max() + 1)
    for panel in against:
        panel.dated(rows.ssb, growth, scales.YEAR, rows.year, color=style.BLUE, marker="o", linestyle="none")
        panel.axes.set_xlim(0, None)
    for panel in (by_year, *against):
        panel.axes.axhline(0, color=style.INK, linewidth=0.6, gid=style.GUIDE)


def discussion(analysis: Dossier) -> list[Block]:
    scope = Text(
        "The points assume that the series is in proportion to the stock in every year, and that the stock "
        "is as productive now as in the years that they come from. They are in the series' own unit, and "
        "must be worked out again whenever it is revised."
    )
    return [
        paragraph(zone_in_doubt(analysis), scope, RULES_ASSUME if analysis.ran("index_rules") else None),
        *caveat_sections(analysis),
    ]
