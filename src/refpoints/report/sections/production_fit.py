"""A production model's fit: its data, its equation, its checklist and its estimates."""

from functools import partial
from typing import Any

import numpy as np

from refpoints.arrays import Floats
from refpoints.methods.fitted import FITTED
from refpoints.report.chapters.estimate_tables import Columns, by_columns
from refpoints.report.model.content import (
    Block,
    Column,
    Equation,
    Figure,
    Items,
    Section,
    See,
    Source,
    Table,
    Verbatim,
    cited,
    paragraph,
)
from refpoints.report.model.context import Advice, Chapter, Dossier
from refpoints.report.model.quantities import (
    MISSING,
    headed,
    interval,
    literal,
    rounded,
    span,
    whole,
    with_unit,
)
from refpoints.report.plotting import scales, style
from refpoints.report.plotting.canvas import Canvas
from refpoints.report.sections import caveats
from refpoints.stock import Series, error
from refpoints.stock.production import BMSY, FMSY, SHAPE, SIGMA, ProductionFit
from refpoints.stock.production_paths import production_curve
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, TONNES
from refpoints.text import Text

_PAPERS = {
    "SPiCT": Source(
        ["Pedersen", "Berg"],
        2017,
        "Pedersen, M.W., and Berg, C.W. 2017. A stochastic surplus production model in continuous time. Fish "
        "and Fisheries 18: 226–243.",
    ),
    "JABBA": Source(
        ["Winker", "Carvalho", "Kapur"],
        2018,
        "Winker, H., Carvalho, F., and Kapur, M. 2018. JABBA: Just Another Bayesian Biomass Assessment. "
        "Fisheries Research 204: 275–288.",
    ),
}
_ANSWERS = {True: Text("yes"), False: Text("no"), None: MISSING}


def _parts(analysis: Dossier) -> tuple[ProductionFit, Series]:
    fit, series = analysis.stock.production, analysis.stock.series
    assert fit is not None and series is not None
    return fit, series


def introduction(advice: Advice) -> list[Block]:
    opening = Text(
        "The precautionary approach holds a stock's biomass and its fishing mortality (F) against reference "
        "points: limits to avoid, and targets to aim for. Here they follow from the biomass and the F that "
        "give the maximum sustainable yield (MSY) in a surplus-production model."
    )
    guide = Text(
        "{glossary} explains the symbols, and {provenance} records what the document was built from.",
        glossary=See("table-glossary"),
        provenance=See("appendix-provenance"),
    )
    return [paragraph(opening, guide), *advice.introduction]


def data(analysis: Dossier) -> list[Block]:
    fit, series = _parts(analysis)
    known = np.isfinite(series.catch)
    source = Text(
        "The stock was assessed with the surplus-production model {program} ({paper}). Its fit is used as it "
        "was saved, and was not made again.",
        program=fit.program,
        paper=_PAPERS[fit.program],
    )
    catches = Text(
        "The catches of {years} ran from {low} to {high}.",
        years=span(series.year[known] if known.any() else series.year),
        low=rounded(series.catch[known].min(initial=np.inf)),
        high=with_unit(scales.highest(series.catch), TONNES),
    )
    figure = Figure(
        "figure-catch",
        Text("The catch by year."),
        Text("A line chart of the catch by year."),
        partial(_draw_catch, series, analysis.selection.one(method=FITTED, name="MSY").value),
    )
    meaning = Text("Biomass is the part of the stock that can be fished, at the start of the year.")
    return [
        paragraph(source, cited(catches, figure.key, "table-series"), meaning),
        *(paragraph(Verbatim(note)) for note in analysis.settings.notes),
        figure,
    ]


def series_table(analysis: Dossier) -> Table:
    fit, series = _parts(analysis)
    lower, upper = error.bounds(analysis.stock)

    def cells(header: Text, values: Floats, unit: str = "") -> tuple[Column, list[Text]]:
        return Column(header, numeric=True), [MISSING if np.isnan(x) else rounded(x, unit) for x in values]

    bmsy, fmsy = (np.nan, np.nan) if fit.faults else fit.values[[BMSY, FMSY]]
    columns: Columns = [
        (Column(Text("Year")), [whole(year) for year in series.year]),
        cells(Text("Catch (t)"), series.catch),
        cells(Text("SSB ({ssb_unit})"), series.ssb),
        cells(literal("5%"), lower[error.SSB]),
        cells(literal("95%"), upper[error.SSB]),
        cells(Text("B / Bmsy"), series.ssb / bmsy),
        cells(Text("F"), series.fbar, PER_YEAR),
        cells(Text("F / Fmsy"), series.fbar / fmsy),
    ]
    return by_columns("table-series", Text("The catch, and the model's estimates, by year."), columns, keep=3)


def chapter(analysis: Dossier) -> Chapter:
    fit, _ = _parts(analysis)
    rows = analysis.selection.select(method=FITTED)
    results = [*_checklist(fit), *(_estimates(analysis, rows) if rows[0].exists else [])]
    summary = Text("the screening of a saved {program} fit", program=fit.program)
    return Chapter(Text("The production model"), summary, _methods(fit), results)


def _methods(fit: ProductionFit) -> list[Block]:
    growth = Text(
        "Biomass B grows by the surplus production g·B ({equation}), where K is the unfished biomass, r sets "
        "the rate of growth, and n the shape of the curve.",
        equation=See("equation-growth"),
    )
    if fit.continuous:
        step = "B[t + d] == B[t] * exp((g - F[t] - sigma**2 / 2) * d + epsilon[t])"
        words = Text(
            "The year has {steps} steps of length d ({equation}), and the catch of each is F·B·d. The "
            "process error ε is normal, with the variance σ²·d.",
            steps=fit.steps,
            equation=See("equation-step"),
        )
    else:
        step = "B[t + 1] == B[t] * (1 + g - F[t]) * exp(epsilon[t])"
        words = Text(
            "The model steps by whole years ({equation}), so F is the share of the biomass that is caught. "
            "The process error ε is normal, with the variance σ².",
            equation=See("equation-step"),
        )
    reduced = Text("Below {share:g} K, g falls in proportion to biomass.", share=fit.reduced_below)
    relative = Text(
        "Such a model knows B / Bmsy and F / Fmsy far better than B and F, because an error of scale moves "
        "the stock and its points together. So biomass here is its ratio times the estimate of Bmsy, and F "
        "is its ratio times that of Fmsy. Their intervals are those of the ratios, and the error of scale is "
        "in the intervals of the points."
    )
    return [
        paragraph(growth, words, reduced if fit.reduced_below else None),
        Equation("equation-growth", "g == r / (n - 1) * (1 - (B / K) ** (n - 1))"),
        Equation("equation-step", step),
        paragraph(None if fit.faults else relative),
    ]


def _checklist(fit: ProductionFit) -> list[Block]:
    answers = [check.passed for check in fit.checks]
    table = Table(
        "table-checklist",
        Text("ICES's checklist for accepting a production model. A dash is a question that is left open."),
        [Column(Text("Question"), prose=True), Column(Text("Met")), Column(Text("Finding"), prose=True)],
        [[check.question, _ANSWERS[check.passed], check.finding] for check in fit.checks],
    )
    count = Text(
        "The fit meets {met} of the {asked} conditions that its file can answer.",
        met=answers.count(True),
        asked=len(answers) - answers.count(None),
    )
    closing = (
        Text("The others are for the meeting to judge from the assessment.") if None in answers else None
    )
    rejected = Text("It is rejected, and gives no reference point.") if fit.faults else None
    return [paragraph(cited(count, table.key), rejected or closing), table]


def _estimates(analysis: Dossier, rows: list[Estimate]) -> list[Block]:
    fit, series = _parts(analysis)
    columns: Columns = [
        (Column(Text("Estimate")), [headed(row) for row in rows]),
        (Column(Text("Value"), numeric=True), [rounded(row.value, row.unit) for row in rows]),
        (Column(Text("90% interval"), numeric=True), [interval(row) for row in rows]),
    ]
    caption = Text("The estimates of {program}. B0 is the model's K.", program=fit.program)
    table = by_columns("table-production", caption, columns, keep=3)
    figure = Figure(
        "figure-production",
        Text(
            "The production curve, with each year's catch against its biomass. The stock tends to fall where "
            "its catch is above the curve."
        ),
        Text("A dome of production against biomass, with the path of the catches."),
        partial(_draw_curve, fit, series),
    )
    lead = Text(
        "The model puts MSY at {msy}. The shape n is {n:sig2}, and the process error σ is {sigma:sig2}.",
        msy=with_unit(fit.msy, TONNES),
        n=fit.values[SHAPE],
        sigma=fit.values[SIGMA],
    )
    return [paragraph(cited(lead, table.key, figure.key)), table, figure]


def discussion(analysis: Dossier) -> list[Block]:
    return [
        _scope(*_parts(analysis)),
        Section(Text("Caveats on the results"), [Items(caveats.on_results(analysis))], "caveats"),
        Section(Text("Methods that could not run"), [Items(caveats.unsupported(analysis))], "unsupported"),
        Section(Text("Assumptions about the data"), [Items(caveats.assumptions(analysis))], "assumptions"),
    ]


def _scope(fit: ProductionFit, series: Series) -> Block:
    if fit.faults:
        return paragraph(Text("The model must be fitted again before it can give advice."))
    ratios = series.ssb / fit.values[BMSY]
    contrast = Text(
        "Biomass has been between {low:sig2} and {high:sig2} times Bmsy. Outside that range, the production "
        "curve rests on its assumed shape.",
        low=np.nanmin(ratios),
        high=np.nanmax(ratios),
    )
    scope = Text(
        "The points take the model and its priors as given. They hold while the stock's productivity and the "
        "sizes that the fishery takes stay as they were, and they move with each new fit, as the biomass "
        "does."
    )
    return paragraph(contrast, scope)


def _draw_catch(series: Series, msy: float, canvas: Canvas) -> None:
    top = 1.08 * scales.highest([*series.catch, msy])
    axes = [(scales.YEAR, scales.tonnes(Text("Catch"), top))]
    (panel,) = canvas.panels(axes, height=1.3, above=0.1, right=0.6)
    panel.axes.plot(series.year, series.catch, color=style.INK, marker="o", markersize=1.5, linewidth=1.1)
    panel.limits(top=top)
    panel.horizontals([(literal("MSY"), msy)] if msy > 0 else [])


def _draw_curve(fit: ProductionFit, series: Series, canvas: Canvas) -> None:
    biomass, f = (values[::20] for values in production_curve(fit))
    known = np.isfinite(series.ssb + series.catch)
    curve: dict[str, Any] = {"color": style.BLUE}
    path: dict[str, Any] = {"color": style.GREY, "marker": "o", "linewidth": 0.5, "mew": 0, "ms": 3.5}
    last: dict[str, Any] = {"color": style.ORANGE, "marker": "o", "mec": style.INK, "ms": 7, "ls": "none"}
    right, top = scales.highest([*biomass, *series.ssb]), scales.highest([*(biomass * f), *series.catch])
    years, ssb, catch = series.year[known], series.ssb[known], series.catch[known]
    legend = [
        (Text("Production"), curve),
        (Text("Catch"), path),
        *((whole(year), last) for year in years[-1:]),
    ]
    axes = [(scales.ssb(right), scales.tonnes(Text("Production"), top))]
    (panel,) = canvas.panels(axes, height=1.7, legend=legend)
    panel.axes.plot(biomass, biomass * f, **curve)
    panel.dated(ssb, catch, scales.YEAR, years, **path)
    panel.axes.plot(ssb[-1:], catch[-1:], zorder=5, **last)
    panel.limits(right=1.04 * right, top=1.08 * top)
    panel.verticals([(literal("Bmsy"), fit.values[BMSY])])
